"""Pairs texts with the ST.33 volumes that were given with them."""

import pickle
import tempfile
import weakref
from collections.abc import Iterator
from functools import cached_property

import st35
from st32.diagnostics import Error
from st32.reader.reading import prefix_id, read_source
from st32.settings import Settings
from st32.sources.source import Notice, Source
from st32.sources.volumes import documents
from st32.sources.walk import VolumeFile


class Facsimiles:
    """Once a text asks for one, they are all set aside on disk, to keep memory flat."""

    def __init__(self, volumes: list[VolumeFile], settings: Settings) -> None:
        self._volumes = volumes
        self._settings = settings._replace(link_images=False, audit=False)
        self._claimed: set[str | None] = set()
        self._shelf = tempfile.TemporaryFile()  # noqa: SIM115 - closed with this object
        weakref.finalize(self, self._shelf.close)

    @cached_property
    def _offsets(self) -> dict[str | None, int]:
        offsets = {}
        for found in documents(self._volumes, None):
            if isinstance(found, Source) and found.logical_record:
                offsets[prefix_id(found.logical_record)] = self._shelf.tell()
                pickle.dump(found.logical_record, self._shelf)
        return offsets

    def claim(self, text: Source) -> st35.Document | None:
        """The facsimile of the document that has this text."""
        try:
            id = read_source(text, self._settings).id
        except Error:  # It is reported when the text has its turn.
            return None
        if id not in self._offsets:
            return None
        self._shelf.seek(self._offsets[id])
        record: st35.Document = pickle.load(self._shelf)
        if record.status == "D":
            return None
        self._claimed.add(id)
        return record

    def unclaimed(self) -> Iterator[Source | Notice]:
        for found in documents(self._volumes, None):
            record = found.logical_record if isinstance(found, Source) else None
            if record is None or prefix_id(record) not in self._claimed:
                yield found
