"""Walks the inputs down to their texts and volumes, through folders, compression and archives."""

from __future__ import annotations

import posixpath
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import IO, Literal, NamedTuple

from st32.diagnostics import Diagnostic, Error, Severity, refusal
from st32.files import archives, limits, scratch, stores
from st32.files.lookup import SearchFolder
from st32.files.names import natural_key
from st32.files.stores import Store
from st32.sources import kinds, splitting
from st32.sources.source import Notice, Source, VolumeFile
from st32.sources.streams import Joined, Meter
from st32.sources.twins import Twins, is_xml

#: Files that travel with documents, and are passed over without a word.
_COMPANIONS = (
    *(".cdx", ".mol", ".nb", ".cgm", ".igs", ".g4", ".bin"),
    *(".dtd", ".ent", ".cat", ".dcl", ".dec", "manifest.json"),
)


#: A file or folder, "-" for standard input, or a binary file that is read once and left open.
Input = Path | IO[bytes]
Found = Source | VolumeFile | Notice


class _Input(NamedTuple):
    name: str
    open: Callable[[], AbstractContextManager[IO[bytes]]]
    #: The file, if it is on disk as it is.
    path: Path | None = None
    beside: SearchFolder | None = None
    #: Whether the user named it, as opposed to a folder or an archive that holds it.
    named: bool = False
    depth: int = 0
    compressed: bool = False
    in_archive: bool = False
    twins: Twins | None = None


class Walk:
    def __init__(self, encoding: str | None = None, avoid: Path | None = None) -> None:
        """``avoid`` is the output, which may lie inside a folder that is read."""
        self.meter = Meter()
        self._encoding = encoding
        self._avoid = avoid and avoid.resolve()
        self._only_volumes = False
        #: The names of the archives that ``volumes`` has looked into.
        self._searched: set[str] = set()

    def volumes(self, inputs: Sequence[Input]) -> list[VolumeFile]:
        """A quick look ahead, which leaves out pipes and archives within archives."""
        search = Walk(self._encoding, self._avoid)
        search._only_volumes, search._searched = True, self._searched
        found = search.over(filter(_can_reread, inputs))
        return [volume for volume in found if isinstance(volume, VolumeFile)]

    def over(self, inputs: Iterable[Input]) -> Iterator[Found]:
        for path in inputs:
            if not isinstance(path, Path):
                yield from self._visit(_open_file(path))
            elif str(path) == "-":
                yield from self._visit(_Input("-", _standard_input, named=True))
            elif path.is_dir():
                yield from self._folder(path)
            else:
                yield from self._visit(
                    _on_disk(path, SearchFolder.folder_at(path.parent), named=True)
                )

    def _folder(self, folder: Path) -> Iterator[Found]:
        try:
            names = sorted((path.name for path in folder.iterdir()), key=_reading_order)
        except OSError as error:
            yield _notice(str(folder), "input-unreadable", stores.reason(error))
            return
        beside, stem, twins = SearchFolder.folder_at(folder), None, None
        for path in (folder / name for name in names if not name.startswith(".")):
            if self._avoid and path.name == self._avoid.name and path.resolve() == self._avoid:
                continue
            if not path.is_dir():
                if _stem(path.name) != stem:
                    stem, twins = _stem(path.name), Twins()
                if path.is_file() or not path.exists():
                    yield from self._visit(_on_disk(path, beside)._replace(twins=twins))
            elif path.is_symlink() and folder.resolve().is_relative_to(path.resolve()):
                yield _notice(str(path), "input-skipped", "it links back to its own folder", "note")
            else:
                yield from self._folder(path)

    def _visit(self, entry: _Input) -> Iterator[Found]:
        if not entry.depth:
            self.meter.begin_input()
        try:
            with entry.open() as stream:
                yield from self._stream(entry, self.meter.chunks(stream, entry.depth > 0))
        except Error as error:
            if entry.depth and self.meter.is_overrun:
                raise  # The whole archive is refused, not each of its members.
            yield Notice(replace(error.diagnostic, source=entry.name), True)
        except stores.READ_ERRORS as error:
            yield _notice(entry.name, "input-unreadable", stores.reason(error))

    def _stream(self, entry: _Input, chunks: Iterator[bytes]) -> Iterator[Found]:
        head = next(chunks)
        if self._only_volumes and b"\0" not in head:
            return
        kind = kinds.recognise(head[: kinds.HEAD], self._encoding)
        archives = () if entry.in_archive else ("zip", "tar")
        if self._only_volumes and kind not in (*kinds.VOLUMES, *kinds.COMPRESSED, *archives):
            return
        if kind in ("other", "empty") and len(head) < kinds.HEAD:
            next(chunks, None)  # If damage is why it is so short, that is raised here.
        chunks = chain([head], chunks)
        if kind == "other" and entry.named and kinds.has_patent_tags(head, self._encoding):
            kind = "text"
        if kind == "text":
            yield from self._texts(entry, chunks)
        elif kind in kinds.COMPRESSED:
            yield from self._compressed(entry, kind, chunks)
        elif kind in ("zip", "tar", *kinds.VOLUMES):
            yield from self._seekable(entry, kind, chunks)
        elif entry.named:
            yield _notice(entry.name, "input-not-recognised", kinds.describe(kind, head))
        elif kind != "image" and not entry.name.lower().endswith(_COMPANIONS):
            yield _notice(entry.name, "input-skipped", kinds.describe(kind, head), "note")

    def _texts(self, entry: _Input, chunks: Iterator[bytes]) -> Iterator[Found]:
        repeated = 0
        for data, encoding, line, column in splitting.split(chunks, self._encoding):
            if data is None:
                refused = limits.too_large("the document's text").diagnostic
                yield Notice(replace(refused, source=entry.name, line=line), True)
            elif entry.twins and entry.twins.has_seen(entry.name, data):
                repeated += 1
            else:
                yield Source(entry.name, data, encoding, (line, column), entry.beside)
        if repeated:
            message = f"{repeated} of its documents were already read in another form"
            yield _notice(entry.name, "input-skipped", message, "note")

    def _compressed(self, entry: _Input, kind: str, chunks: Iterator[bytes]) -> Iterator[Found]:
        stream = archives.decompressed(kind, Joined(chunks))
        yield from self._visit(_inside(entry)._replace(open=lambda: stream, compressed=True))

    def _seekable(self, entry: _Input, kind: str, chunks: Iterator[bytes]) -> Iterator[Found]:
        path, damage = entry.path, None
        if path is None:
            path, damage = scratch.spool(chunks)
        if kind in kinds.VOLUMES:
            yield VolumeFile(entry.name, path, kind)
        else:
            yield from self._archive(entry, path, "zip" if kind == "zip" else "tar")
        if damage:
            raise damage

    def _archive(self, entry: _Input, path: Path, kind: Literal["zip", "tar"]) -> Iterator[Found]:
        inner = _inside(entry, is_tar=kind == "tar")
        inner = inner._replace(named=False, in_archive=True, twins=Twins())
        store = Store(path if entry.path is None else path.absolute(), kind)
        members = store.members()
        unread = max(0, path.stat().st_size - kinds.HEAD) if entry.path else 0
        self.meter.allow_for(unread)
        names = sorted(members, key=lambda n: (not is_xml(n), [*map(_reading_order, n.split("/"))]))
        if self._only_volumes:
            self._searched.add(entry.name)
        elif entry.name not in self._searched:  # A text must find a facsimile that follows it.
            names.sort(key=lambda name: not _is_facsimile(members[name]))
        for name in names:
            self.meter.read += unread // len(members)
            if posixpath.basename(name).startswith("._"):  # What macOS adds for each file.
                continue
            beside = SearchFolder(store, posixpath.dirname(name), deep=True)
            member = inner._replace(name=f"{entry.name}/{name}", beside=beside)
            yield from self._visit(member._replace(open=members[name].open))


def _reading_order(name: str) -> tuple[list[tuple[int, str]], bool, list[tuple[int, str]], str]:
    """Files that share a stem are kept together, the XML first, as ``twins`` needs them."""
    return natural_key(_stem(name)), not is_xml(name), natural_key(name), name


def _is_facsimile(member: archives.Member) -> bool:
    try:
        with member.open() as stream:
            head = stream.read(4096)
    except stores.READ_ERRORS:  # It is reported when the member has its turn.
        return False
    return b"\0" in head and kinds.recognise(head) == "st33"


def _inside(entry: _Input, is_tar: bool = False) -> _Input:
    depth = entry.depth + (not (is_tar and entry.compressed))  # A .tar.gz is one archive.
    if depth > limits.ARCHIVE_DEPTH:
        message = f"archives are nested deeper than the limit of {limits.ARCHIVE_DEPTH}"
        raise refusal("limit-exceeded", message)
    return entry._replace(path=None, depth=depth, compressed=False)


def _on_disk(path: Path, beside: SearchFolder, named: bool = False) -> _Input:
    seekable = path if path.is_file() else None
    return _Input(str(path), lambda: path.open("rb"), seekable, beside, named)


def volumes_among(inputs: Iterable[Input]) -> Iterator[VolumeFile | Notice]:
    """For a command that takes only volumes. A temporary copy lasts as long as its result."""
    last = None

    for found in Walk().over(inputs):
        if not isinstance(found, Source):
            yield found
        elif found.name != last:
            last = found.name
            yield _notice(found.name, "input-skipped", "it is a text, not a volume", "note")


def name_of(input: Input) -> str:
    """What messages call an input."""
    name = input if isinstance(input, Path) else getattr(input, "name", None)
    return str(name) if isinstance(name, str | Path) else "-"


def _can_reread(input: Input) -> bool:
    return isinstance(input, Path) and str(input) != "-" and (input.is_file() or input.is_dir())


def _open_file(file: IO[bytes]) -> _Input:
    """The caller's file stays open. Images are looked for beside it if it is one on disk."""
    name = name_of(file)
    beside = SearchFolder.folder_at(Path(name).parent) if Path(name).is_file() else None
    return _Input(name, lambda: nullcontext(file), beside=beside, named=True)


def _standard_input() -> IO[bytes]:
    return open(sys.stdin.fileno(), "rb", closefd=False)


def _stem(name: str) -> str:
    return name.lower().partition(".")[0]


def _notice(name: str, code: str, message: str, severity: Severity = "error") -> Notice:
    repair = "passed over it" if severity == "note" else None
    return Notice(Diagnostic(code, severity, message, name, repair=repair), severity == "error")
