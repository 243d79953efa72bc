"""What the walk over the inputs yields: documents, volumes, and diagnostics on the inputs."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from st32.diagnostics import Diagnostic
from st32.files.lookup import SearchFolder
from st32.sources.ranges import RecordRange, TextRange

if TYPE_CHECKING:
    import st35


class RecordOrigin(NamedTuple):
    #: A digest that tells the record's volume from others, whatever their names.
    volume: str
    #: None if the record cannot be read again on its own.
    range: RecordRange | None = None


class Source(NamedTuple):
    """One document, not yet read. It can be sent to another process."""

    #: The file as the user knows it; a member of an archive follows the archive's name.
    name: str
    #: Its text, or the range that has it. None for a facsimile or a deletion.
    content: bytes | TextRange | None
    encoding: str | None = None
    #: The line and column at which it begins in its file.
    first: tuple[int, int] = (1, 1)
    #: The folder of its file, where its images and its DTD are looked for.
    beside: SearchFolder | None = None
    #: The logical record that it came in.
    logical_record: st35.Document | None = None
    #: The ST.33 document that was given with it, and has its images.
    facsimile: st35.Document | None = None
    #: Where each of ``records`` came from.
    origins: tuple[RecordOrigin, ...] = ()

    @property
    def text(self) -> bytes | None:
        """A range is read each time, and raises ``Error`` if its file has changed."""
        return self.content.read() if isinstance(self.content, TextRange) else self.content

    @property
    def records(self) -> list[st35.Document]:
        return [record for record in (self.logical_record, self.facsimile) if record]

    @property
    def size(self) -> int:
        text = self.content
        own = text.size if isinstance(text, TextRange) else len(text or b"")
        parts = (part for record in self.records for part in record.components if not part.is_text)
        return own + sum(len(part.data) for part in parts)

    def with_bytes(self) -> Source:
        """The source with its text read, which needs its file no more."""
        return self._replace(content=self.text) if isinstance(self.content, TextRange) else self


class SourceReference(NamedTuple):
    """A source as it is sent to a worker: without the bytes that the worker can read for itself."""

    rest: Source
    logical_record: RecordRange | None
    facsimile: RecordRange | None

    @classmethod
    def to(cls, source: Source) -> SourceReference:
        ranges = [origin.range for origin in source.origins] or [None]
        own = ranges[0] if source.logical_record else None
        facsimile = ranges[-1] if source.facsimile else None
        if own:
            source = source._replace(content=None, logical_record=None)
        return cls(source._replace(facsimile=None) if facsimile else source, own, facsimile)

    def read(self) -> Source:
        """Raises ``Error`` if a file cannot be seen from here, or is not the same."""
        source = self.rest.with_bytes()
        if self.logical_record:
            record = self.logical_record.read()
            source = source._replace(content=record.text, logical_record=record)
        return source._replace(facsimile=self.facsimile.read()) if self.facsimile else source


class VolumeFile(NamedTuple):
    """A volume, not yet read: the file itself, or a temporary copy of it."""

    name: str
    path: Path
    #: One of ``kinds.VOLUMES``.
    kind: str
    is_copy: bool = False


class Notice(NamedTuple):
    """A diagnostic that belongs to an input and to none of its documents."""

    diagnostic: Diagnostic
    #: Whether something could not be read.
    failed: bool
