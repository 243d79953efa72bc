"""Describes what one source does to a document, in a few facts and digests.

A worker makes the ``Change`` when it has read the source. The change is small, so the coordinator
can decide about a document without ever seeing its text.
"""

from __future__ import annotations

import os
import re
import zlib
from collections.abc import Iterable
from functools import lru_cache
from hashlib import sha256
from typing import TYPE_CHECKING, Literal, NamedTuple

from st32.compat.catalogue1 import typed_path
from st32.content.machine_read import stated_ocr
from st32.document import Document
from st32.patterns import regex
from st32.reader.reading import prefix_id
from st32.sources.source import Source, StoredPlace

if TYPE_CHECKING:
    import st35

ChangeKind = Literal["new", "replacement", "update", "deletion", "withdrawal"]
#: What follows the id of a revisory document, which has the number of the one that it adds to.
REVISORY = "-revisory"
#: The USPTO's weekly files, such as pg030107.zip and pgb20030107_wk01_r1.zip.
_WEEKLY_FILE = regex(r"(?i)(?<![a-z])pg[a-z]?(?:20)?(\d{6})(?:_?wk\d+)?(?:_r(\d+))?")


class Change(NamedTuple):
    """What one source does to a document. An update changes single components of it."""

    id: str
    kind: ChangeKind
    has_text: bool = False
    #: A digest of the normalised text, or of a facsimile's images.
    content: str = ""
    #: A digest of the bytes as they were delivered.
    raw: str = ""
    #: A digest of those bytes and of their place on their volume. For a loose text it is ``raw``.
    delivery: str = ""
    #: A digest of the input's path. For a copy, a blank and a digest that outlasts a move follow.
    origin: str = ""
    #: The same as release 1.1.0 worked it out, if the path has ".." in it.
    typed_origin: str = ""
    #: False for an update that makes no document without the earlier one.
    stands_alone: bool = True
    #: Whether the text gives way to a whole one: some of it was lost, or it is machine-read.
    is_cut: bool = False
    #: Whether the text was made by OCR, and then exported.
    is_machine_read: bool = False
    has_images: bool = False
    #: The id that the record's prefix gives, if the text gives another.
    alias: str = ""
    #: The era of a Japanese number.
    era: str = ""
    #: When the record or the weekly file was produced. Such dates can be compared as texts.
    date: str = ""
    #: The images that a volume's replacement or update changes.
    changed_images: tuple[str, ...] = ()
    #: The document's name in the output folder that the change is copied from, if it is a copy.
    copied_name: str = ""
    #: A checksum of each image of the record, for an output that keeps no images to compare.
    drawings: dict[str, int] = {}  # noqa: RUF012 - never changed in place
    #: The rows of the documents that have the same text, and have proved to have other drawings.
    differs_from: frozenset[int | None] = frozenset()
    #: The digests by which the ledger of release 1.0.0 may have known this delivery.
    released: tuple[str, ...] = ()

    @property
    def is_loose(self) -> bool:
        """Whether the change came as a file of text, and not on a volume."""
        return self.delivery == self.raw


def digest(parts: Iterable[bytes]) -> str:
    """Hash the parts and their lengths, and return 32 hexadecimal digits."""
    hasher = sha256()
    for part in parts:
        hasher.update(b"%d:" % len(part))
        hasher.update(part)
    return hasher.hexdigest()[:32]


def change_of(source: Source, document: Document, with_image_checksums: bool) -> Change:
    """Describe a source, given the document that was read from that source alone."""
    content = digest([document.xml_file]) if document.has_text else ""
    record = document.logical_record
    if source.logical_record:
        change = _record_change(source, source.logical_record, document, content)
    elif record and not content:  # A facsimile in an output folder.
        change = change_from_text_file(source, document.id, _images_digest(record))._replace(
            has_text=False
        )
    else:
        change = change_from_text_file(source, document.id, content)
    is_machine_read = stated_ocr(document.front_xml) is not None
    return change._replace(
        is_cut=document.text_lost or is_machine_read,
        is_machine_read=is_machine_read,
        typed_origin=digest([path]) if (path := typed_path(source.name)) else "",
        has_images=bool(document.images),
        drawings=_checksums(record) if record and with_image_checksums else {},
    )


def change_from_text_file(source: Source, id: str, content: str) -> Change:
    """Describe a source that is not on a volume. The text need not have been parsed for this."""
    if source.stored:
        return change_from_output_folder(source, source.stored, content)
    raw = digest([b"delivered", source.text or b""])
    date, is_revised = _week_of(source.name)
    kind: ChangeKind = "replacement" if is_revised else "new"
    return Change(id, kind, True, content, raw, raw, origin(source.name), date=date)


def change_from_output_folder(source: Source, place: StoredPlace, content: str = "") -> Change:
    """Describe a document of an output folder that is an input, or the removal of one."""
    kind: ChangeKind = "new" if place.is_present else "deletion"
    raw = digest([b"copied", content.encode()])
    lasting = ascii((place.folder_identity or str(place.folder), place.is_site, place.name))
    origins = f"{origin(source.name)} {digest([lasting.encode()])}"
    change = Change(place.id, kind, place.is_present, content, raw, raw, origins)
    return change._replace(alias=place.alias, era=place.era, copied_name=place.name)


def _record_change(source: Source, record: st35.Document, document: Document, text: str) -> Change:
    from st35.updates import stands_alone  # Late: loose texts need nothing of st35.

    images = _images_digest(record)
    raw = digest([images.encode(), *_prefixes_and_texts(record)])
    volume = source.origin.volume if source.origin else ""
    suffix, stated = REVISORY * record.is_revisory, prefix_id(record) or document.id
    date = record.prefix["produced"] if record.prefix.has("produced") else ""
    return Change(
        document.id + suffix,
        document.status,
        has_text=bool(text),
        content=text or images,
        raw=raw,
        delivery=digest([f"{volume} {record.offset} {raw}".encode()]),
        origin=origin(record.source),
        stands_alone=document.status != "update" or stands_alone(record),
        alias="" if stated == document.id else stated + suffix,
        era=record.era,
        date=date if len(date) == 8 and date.isdecimal() else "",
        changed_images=() if document.status == "new" else tuple(_image_keys(record)),
    )


def _image_keys(record: st35.Document) -> Iterable[str]:
    return (f"{record.standard} {p.type}{p.id}" for p in record.components if not p.is_text)


def _images_digest(record: st35.Document) -> str:
    return digest(part.data for part in record.components if not part.is_text)


def _prefixes_and_texts(record: st35.Document) -> Iterable[bytes]:
    for part in record.components:
        yield part.prefix.raw
        yield part.data if part.is_text else b""


def _checksums(record: st35.Document) -> dict[str, int]:
    """Each key names the image's encoding too, since only like encodings can be compared."""
    return {
        f"{part.type}{part.id} {picture.format}{'L' * picture.lsb_first}": zlib.crc32(
            part.data.rstrip(b"\0")
        )
        for part in record.components
        if part.intact and (picture := part.picture)
    }


@lru_cache(maxsize=2)
def _week_of(name: str) -> tuple[str, bool]:
    """Return the date of the weekly file that a path names, and whether the file is a revision."""
    *folders, file = re.split(r"[/\\]", name)
    names = (each for each in folders if "." in each or _WEEKLY_FILE.fullmatch(each))
    found = _WEEKLY_FILE.findall("/".join((*names, file)))  # An archive counts as a folder here.
    weeks = ((week, int(revision or 0)) for week, revision in found)
    week, revision = max(weeks, key=lambda each: each[1], default=("", 0))
    return week and f"20{week}" + f", revision {revision:02}" * bool(revision), bool(revision)


@lru_cache(maxsize=2)
def origin(name: str) -> str:
    """Return a digest of an input's path. A stream has none, since it is a new file each time."""
    return "" if name.partition("/")[0] == "-" else digest([os.fsencode(os.path.abspath(name))])  # noqa: PTH100
