"""What the walk over the inputs yields: documents, volumes, and diagnostics on the inputs."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from st32.diagnostics import Diagnostic
from st32.files.lookup import SearchFolder

if TYPE_CHECKING:
    import st35


class Source(NamedTuple):
    """One document, not yet read. It can be sent to another process."""

    #: The file as the user knows it; a member of an archive follows the archive's name.
    name: str
    #: None for a facsimile or a deletion.
    text: bytes | None
    encoding: str | None = None
    #: The line and column at which it begins in its file.
    first: tuple[int, int] = (1, 1)
    #: The folder of its file, where its images and its DTD are looked for.
    beside: SearchFolder | None = None
    #: The logical record that it came in.
    logical_record: st35.Document | None = None
    #: The ST.33 document that was given with it, and has its images.
    facsimile: st35.Document | None = None
    #: For each of ``records``, a digest that tells its volume from others, whatever their names.
    volumes: tuple[str, ...] = ()

    @property
    def records(self) -> list[st35.Document]:
        return [record for record in (self.logical_record, self.facsimile) if record]

    @property
    def size(self) -> int:
        parts = (part for record in self.records for part in record.components if not part.is_text)
        return len(self.text or b"") + sum(len(part.data) for part in parts)


class VolumeFile(NamedTuple):
    """A volume, not yet read: the file itself, or a temporary copy of it."""

    name: str
    path: Path
    #: One of ``kinds.VOLUMES``.
    kind: str


class Notice(NamedTuple):
    """A diagnostic that belongs to an input and to none of its documents."""

    diagnostic: Diagnostic
    #: Whether something could not be read.
    failed: bool
