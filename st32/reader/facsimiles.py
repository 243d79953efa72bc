"""Gives each text the pages of its facsimile, from the ST.33 volumes of the same call."""

import pickle
import tempfile
import weakref
from collections.abc import Iterator
from dataclasses import dataclass

from st32.diagnostics import Diagnostic, Error
from st32.reader.pairing import partner_among
from st32.reader.reading import prefix_id, read_source
from st32.settings import Settings
from st32.sources.source import Notice, Source, VolumeFile
from st32.sources.volumes import documents
from st35.updates import is_update


@dataclass
class _Facsimile:
    #: Where its latest state is in the temporary file; None if no text may have it.
    offset: int | None
    #: The id of the text that has claimed it.
    text: str | None = None


class Facsimiles:
    """The documents of a call's ST.33 volumes, for texts to claim.

    When the first text asks, they are read and set aside in a temporary file, to keep memory flat.
    Without ``merge``, changes are left for the caller to apply, so a facsimile that comes more
    than once is given to no text.
    """

    def __init__(self, settings: Settings, merge: bool) -> None:
        self._settings = settings._replace(link_images=False, audit=False)
        self._merge = merge
        self._volumes: list[VolumeFile] = []
        #: How many of the volumes have been set aside.
        self._volumes_read = 0
        #: By id, and then by the Japanese era, which an id leaves out.
        self._facsimiles: dict[str, dict[str, _Facsimile]] = {}
        self._file = tempfile.TemporaryFile()  # noqa: SIM115 - closed with this object
        weakref.finalize(self, self._file.close)

    def add(self, volume: VolumeFile) -> None:
        self._volumes.append(volume)

    def paired(self, text: Source) -> Iterator[Source | Notice]:
        """The text with its facsimile, if it has one, after a note if their kinds differ."""
        self._set_aside()
        id = self._id_of(text)
        partner = id and partner_among(id, self._facsimiles)
        found = self._in_era(partner, text) if partner else None
        # A facsimile of kind A that went to the text A2 is not that of A3 as well.
        if found and found.offset is not None and (partner == id or found.text in (None, id)):
            found.text = id
            self._file.seek(found.offset)
            pages: Source = pickle.load(self._file)
            origins = text.origins + pages.origins
            text = text._replace(facsimile=pages.logical_record, origins=origins)
            if partner != id:
                message = f"the facsimile {partner} was taken for this document's, despite its kind"
                yield Notice(Diagnostic("facsimile-paired", "note", message, text.name, id), False)
        yield text

    def unclaimed(self) -> Iterator[Source | Notice]:
        """The facsimiles that no text has claimed, and the faults of the volumes."""
        for found in documents(self._volumes, None, self._merge):
            id, era = _identity(found)
            known = self._facsimiles.get(id, {}).get(era)
            if not (known and known.text):
                yield found

    def _id_of(self, text: Source) -> str | None:
        if text.logical_record and text.logical_record.is_revisory:
            return None
        try:
            return read_source(text, self._settings).id
        except Error:  # It is reported when the text has its turn.
            return None

    def _in_era(self, id: str, text: Source) -> _Facsimile | None:
        own = text.logical_record.era if text.logical_record else ""
        eras = self._facsimiles[id].items()
        fitting = [found for era, found in eras if era == own or not (era and own)]
        return fitting[0] if len(fitting) == 1 else None

    def _set_aside(self) -> None:
        new, self._volumes_read = self._volumes[self._volumes_read :], len(self._volumes)
        for found in documents(new, None, self._merge) if new else ():
            id, era = _identity(found)
            if not (id and isinstance(found, Source) and (record := found.logical_record)):
                continue
            eras = self._facsimiles.setdefault(id, {})
            is_change = not self._merge and (era in eras or is_update(record))
            if is_change or record.status == "D":
                eras[era] = _Facsimile(None)
            else:
                eras[era] = _Facsimile(self._file.seek(0, 2))
                pickle.dump(found, self._file)


def _identity(found: Source | Notice) -> tuple[str, str]:
    """A facsimile's id and era. A revisory one gets none: it is not the document that it names."""
    record = found.logical_record if isinstance(found, Source) else None
    if record is None or record.is_revisory:
        return "", ""
    return prefix_id(record) or "", record.era
