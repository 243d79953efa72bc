"""Walks the inputs down to their texts and volumes, through folders, compression and archives.

Every file takes the same way, wherever it lies: ``_visit`` opens it and turns any failure into a
notice, and ``_stream`` recognises it. A compressed stream or an archive leads back to ``_visit``.
"""

from __future__ import annotations

import posixpath
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from hashlib import sha256
from itertools import chain
from pathlib import Path
from typing import IO, TYPE_CHECKING, NamedTuple, Protocol, cast

from st32.diagnostics import Diagnostic, Error, Loss, refusal
from st32.files import limits, stores
from st32.files.lookup import SearchFolder
from st32.files.stores import Store
from st32.sources import kinds, order, skipped_files, splitting
from st32.sources.duplicates import DuplicateFilter
from st32.sources.identifiers import TextIdentifiers
from st32.sources.orphan_images import OrphanImages
from st32.sources.ranges import TextRange
from st32.sources.source import InputFile, Notice, Source, VolumeFile
from st32.sources.streams import ByteCounter, ChunkStream
from st32.sources.windows import ShareOut, WindowSplitter

if TYPE_CHECKING:
    import st35

#: A file or folder, "-" for standard input, or a binary file that is read once and left open.
Input = Path | IO[bytes]
Found = Source | VolumeFile | Notice
_ADVICE_ON_TIFF = "; --ocr reads a TIFF file that is named by its publication number"


class _File(NamedTuple):
    """A file that the walk has come to: on disk, in an archive, or in a compressed stream."""

    name: str
    open: Callable[[], AbstractContextManager[IO[bytes]]]
    #: Where its texts and images are noted: with those of its folder or its archive.
    orphans: OrphanImages
    #: The file, if it is on disk as it is.
    path: Path | None = None
    beside: SearchFolder | None = None
    #: Whether the user named it, as opposed to a folder or an archive that holds it.
    named: bool = False
    #: How many archives and compressed streams lie around it.
    depth: int = 0
    compressed: bool = False
    in_archive: bool = False
    duplicates: DuplicateFilter | None = None
    #: The file on disk that it is or lies in, unless that is a pipe.
    outermost: Path | None = None


class EarlierOutput(Protocol):
    """An output folder of st32 that the walk meets among the inputs."""

    def sources(self) -> Iterator[Source | Notice]:
        """Yield the documents that the folder's catalogue lists."""

    def owns(self, name: str) -> bool:
        """Say whether st32 wrote this file or sub-folder. Any other is read as usual."""


class ScanReader(Protocol):
    """Makes a facsimile of an image file."""

    def takes(self, name: str) -> bool:
        """Say whether an image file of this name is a document."""

    def read(self, name: str, chunks: Iterable[bytes]) -> st35.Document:
        """Return the file's facsimile, or raise ``Error``."""


class Walk:
    """One pass over the inputs of a call."""

    def __init__(
        self,
        encoding: str | None = None,
        avoid: Path | None = None,
        share_out: ShareOut | None = None,
        open_output: Callable[[Path], EarlierOutput | None] = lambda folder: None,
        on_input: Callable[[InputFile], object] | None = None,
        scanned: ScanReader | None = None,
    ) -> None:
        """Set up a walk. ``avoid`` is the output, which may lie inside a folder that is read.

        With ``share_out``, workers cut the texts on disk, which then come as ranges.
        ``open_output`` tells whether a folder is an output of st32. ``on_input`` is given each file
        with its checksum, once the file has been gone through. With ``scanned``, an image file may
        be a document of its own.
        """
        self.meter = ByteCounter()
        #: Whether the inputs are known to have both ST.33 volumes and texts.
        self.may_pair = False
        self._open_output, self._on_input = open_output, on_input
        self._encoding, self._scanned = encoding, scanned
        self._avoid = avoid and avoid.resolve()
        self._window_splitter = WindowSplitter(share_out, encoding) if share_out else None
        self._images: Path | None = None
        self._only_volumes = False
        self._into_compressed_archives = True
        #: The names of the archives that ``volumes`` has looked into.
        self._searched: set[str] = set()
        #: Whether the look ahead has met anything that may have a text.
        self._has_texts = False
        #: Whether it has met an image file that is a document.
        self._has_scans = False

    def volumes(self, inputs: Sequence[Input]) -> list[VolumeFile]:
        """Look ahead for volumes. Pipes, and archives within archives, are not looked into."""
        paths = [path for path in inputs if isinstance(path, Path) and _can_reread(path)]
        search = Walk(
            self._encoding, self._avoid, open_output=self._open_output, scanned=self._scanned
        )
        search._only_volumes, search._searched = True, self._searched
        search._window_splitter = self._window_splitter
        # A .tar.gz is not unpacked twice if there is no other input to put it in order with.
        search._into_compressed_archives = len(inputs) > 1 or any(map(Path.is_dir, paths))
        volumes = [found for found in search.over(paths) if isinstance(found, VolumeFile)]
        kinds_met = {volume.kind for volume in volumes}
        has_texts = search._has_texts or len(paths) < len(inputs) or len(kinds_met) > 1
        self.may_pair = ("st33" in kinds_met and has_texts) or (
            search._has_scans and (has_texts or bool(volumes))
        )
        return volumes

    def over(self, inputs: Iterable[Input], images: Path | None = None) -> Iterator[Found]:
        """Yield all that the inputs hold, in order. Files under ``images`` need no text nearby."""
        self._images, orphans = images, OrphanImages()
        for path in inputs:
            if not isinstance(path, Path):
                yield from self._visit(_open_file(path, orphans))
            elif str(path) == "-":
                yield from self._visit(_File("-", _standard_input, orphans, named=True))
            elif path.is_dir():
                yield from self._folder(path, orphans)
            else:
                beside = SearchFolder.folder_at(path.parent)
                yield from self._visit(_on_disk(path, beside, orphans)._replace(named=True))
        yield from (Notice(found, False) for found in orphans.diagnostics())

    def _folder(
        self, folder: Path, above: OrphanImages, entered: tuple[Path, ...] = ()
    ) -> Iterator[Found]:
        """Yield what a folder holds. ``entered`` has the folders that the walk is already in."""
        entered = (*entered, folder)
        try:
            output = None if folder.resolve() == self._avoid else self._open_output(folder)
            every = (path.name for path in folder.iterdir())
            names = order.in_folder(name for name in every if not (output and output.owns(name)))
        except OSError as error:
            yield _failure(str(folder), "input-unreadable", stores.reason(error))
            return
        except Error as error:
            yield Notice(error.diagnostic, True)
            return
        if output:
            self._has_texts = True
            yield from () if self._only_volumes else output.sources()
        beside, orphans, stem, duplicates = (
            SearchFolder.folder_at(folder),
            OrphanImages(),
            None,
            None,
        )
        for path in (folder / name for name in names if not name.startswith(".")):
            if self._avoid and path.name == self._avoid.name and path.resolve() == self._avoid:
                continue
            if not path.is_dir():
                if order.stem(path.name) != stem:
                    stem, duplicates = order.stem(path.name), DuplicateFilter()
                if path.is_file() or not path.exists():
                    yield from self._visit(
                        _on_disk(path, beside, orphans)._replace(duplicates=duplicates)
                    )
            elif path.is_symlink() and any(
                each.resolve().is_relative_to(path.resolve()) for each in entered
            ):
                yield Notice(
                    skipped_files.skipped(str(path), "it links back to its own folder"), False
                )
            else:
                yield from self._folder(path, orphans, entered)
        if not (self._images and folder.resolve().is_relative_to(self._images)):
            above.take_from(orphans)

    def _visit(self, file: _File) -> Iterator[Found]:
        """Open one file and yield what it holds. Any failure becomes a notice."""
        if not file.depth:
            self.meter.begin_input()
        is_pipe, summed = self._on_input and not (file.depth or file.path), [InputFile(file.name)]
        try:
            with file.open() as stream:
                chunks = self.meter.chunks(stream, file.depth > 0)
                yield from self._stream(file, _summed(chunks, summed) if is_pipe else chunks)
        except Error as error:
            if file.depth and self.meter.is_overrun:
                raise  # The whole archive is refused, not each of its members.
            yield Notice(replace(error.diagnostic, source=file.name), True)
        except stores.READ_ERRORS as error:
            yield _failure(file.name, "input-unreadable", stores.reason(error))
        if self._on_input and not file.depth:
            self._on_input(InputFile.at(file.path) if file.path else summed[0])

    def _stream(self, file: _File, chunks: Iterator[bytes]) -> Iterator[Found]:
        """Recognise a file by its first chunk, and hand it to the reader of its kind."""
        head = next(chunks)
        if self._only_volumes and b"\0" not in head:
            self._has_texts = True
            if self._window_splitter and file.path:
                self._window_splitter.expect(file.path, head)
            return
        kind = kinds.recognise(head[: kinds.HEAD], self._encoding)
        is_scan = bool(kind == "image" and self._scanned and self._scanned.takes(file.name))
        self._has_scans |= is_scan
        if self._only_volumes and not self._is_searched(file, kind, head):
            return
        chunks = chain([head], chunks)
        if kind == "other" and file.named and kinds.has_patent_tags(head, self._encoding):
            kind = "text"
        if (
            kind in kinds.ARCHIVES
            or kind in kinds.VOLUMES
            or kinds.may_hide_zip(kind, file.name, head)
        ):
            yield from self._seekable(file, kind, head, chunks)
        elif kind == "text":
            yield from self._texts(file, head, chunks)
        elif is_scan and self._scanned:
            record = self._scanned.read(file.name, chunks)
            yield Source(file.name, None, logical_record=record)
        elif kind in kinds.COMPRESSED:
            from st32.files.compression import decompress  # Late: loose texts need none.

            stream = cast("IO[bytes]", ChunkStream(decompress(kind, chunks)))
            yield from self._visit(_inside(file)._replace(open=lambda: stream, compressed=True))
        else:
            if file.depth and kind in ("other", "empty"):
                deque(chunks, 0)  # If damage is why it is not recognised, that is raised here.
            yield from self._unread(file, kind, head)

    def _unread(self, file: _File, kind: str, head: bytes) -> Iterator[Notice]:
        """Report a file that gives no document, unless it is one that belongs to a text."""
        if file.named:
            advice = _ADVICE_ON_TIFF * (kind == "image" and head[:2] in (b"II", b"MM"))
            yield _failure(file.name, "input-not-recognised", kinds.describe(kind, head) + advice)
        elif diagnostic := skipped_files.passed_over(file.name, kind, head, self._encoding):
            yield Notice(diagnostic, isinstance(diagnostic, Loss))
        elif kind == "image" or file.name.lower().endswith(stores.IMAGES):
            file.orphans.add_image(file.name)

    def _is_searched(self, file: _File, kind: str, head: bytes) -> bool:
        """Say whether the look ahead for volumes goes into this file."""
        if kind in kinds.ARCHIVES or kinds.may_hide_zip(kind, file.name, head):
            return not file.in_archive and (self._into_compressed_archives or not file.depth)
        return kind in kinds.VOLUMES or kind in kinds.COMPRESSED

    def _texts(self, file: _File, head: bytes, chunks: Iterator[bytes]) -> Iterator[Found]:
        repeated = 0
        is_alone = file.beside is None or (not file.depth and file.beside.listing().has_only_texts)
        if self._window_splitter and file.path and self._window_splitter.can_cut(head):
            pieces = self._window_splitter.split(file.path, head)
        else:
            pieces = splitting.split(chunks, self._encoding, with_images=not is_alone)
        read_before = self.meter.read - len(head)
        for index, piece in enumerate(pieces):
            if isinstance(piece.data, TextRange):
                self.meter.read = read_before + piece.data.start + piece.data.size
            if piece.wrapper and not index:
                message = f"its documents stand inside a collection's own <{piece.wrapper}>"
                repair = "passed over all that is outside <PATDOC>"
                note = Diagnostic("collection-unwrapped", "note", message, file.name, repair=repair)
                yield Notice(note, False)
            if not (is_alone and index):
                file.orphans.add_text(
                    file.name, TextIdentifiers() if is_alone else piece.identifiers
                )
            if piece.data is None:
                refused = limits.too_large("the document's text").diagnostic
                yield Notice(replace(refused, source=file.name, line=piece.line), True)
            elif file.duplicates and file.duplicates.has_seen(file.name, piece.identifiers):
                repeated += 1
            else:
                first = piece.line, piece.column
                yield Source(
                    file.name,
                    piece.data,
                    piece.encoding,
                    first,
                    file.beside,
                    file=file.outermost,
                    offset=piece.offset,
                )
        if repeated:
            reason = f"{repeated} of its documents were already read in another form"
            yield Notice(skipped_files.skipped(file.name, reason), False)

    def _seekable(
        self, file: _File, kind: str, head: bytes, chunks: Iterator[bytes]
    ) -> Iterator[Found]:
        """Read a volume or an archive. Both are read out of order, so a stream is copied first."""
        from st32.files import scratch, zips  # Late: loose texts need neither.

        path, damage = file.path, None
        if path is None:
            path, damage = scratch.spool(chunks)
        if kind in kinds.VOLUMES:
            self.may_pair |= kind == "st33" and not file.outermost
            yield VolumeFile(file.name, path, kind, is_copy=file.path is None)
        elif kind in kinds.ARCHIVES or zips.has_members(path):
            root = path if file.path is None else path.absolute()
            yield from self._archive(file, Store(root, kinds.ARCHIVES.get(kind, "zip")))
        else:
            yield from self._unread(file, kind, head)
        if damage:
            raise damage

    def _archive(self, file: _File, store: Store) -> Iterator[Found]:
        inner = _inside(file, is_tar=store.kind == "tar")
        inner = inner._replace(
            named=False, in_archive=True, duplicates=DuplicateFilter(), orphans=OrphanImages()
        )
        members = store.members()
        size = max(0, store.root.stat().st_size - kinds.HEAD) if file.path else 0
        self.meter.allow_for(size)
        names = order.in_archive(members)
        if self._only_volumes:
            self._searched.add(file.name)
        elif file.name not in self._searched:
            self.may_pair |= any(map(order.is_facsimile, members.values()))
        for name in names:
            self.meter.read += size // len(members)
            if posixpath.basename(name).startswith("._"):  # What macOS adds for each file.
                continue
            if any(part.startswith(".st32-") for part in name.split("/")):
                if posixpath.basename(name) == ".st32-catalogue":
                    yield Notice(skipped_files.packed_output(f"{file.name}/{name}"), False)
                continue
            beside = SearchFolder(store, posixpath.dirname(name), deep=True)
            member = inner._replace(name=f"{file.name}/{name}", beside=beside)
            yield from self._visit(member._replace(open=members[name].open))
        for offset, message in store.damage():
            yield Notice(Loss("input-unreadable", "error", message, file.name, offset=offset), True)
        yield from (Notice(found, False) for found in inner.orphans.diagnostics())


def name_of(input: Input) -> str:
    """Return the name that messages give an input."""
    name = input if isinstance(input, Path) else getattr(input, "name", None)
    return str(name) if isinstance(name, str | Path) else "-"


def _summed(chunks: Iterator[bytes], summed: list[InputFile]) -> Iterator[bytes]:
    """Pass on the chunks of a pipe, and at their end put its size and checksum in ``summed``."""
    checksum, size = sha256(), 0
    for chunk in chunks:
        checksum.update(chunk)
        size += len(chunk)
        yield chunk
    summed[0] = InputFile(summed[0].path, size, checksum.hexdigest())


def _inside(file: _File, is_tar: bool = False) -> _File:
    """Describe what is packed in this file. Raises ``Error`` if that is nested too deep."""
    depth = file.depth + (not (is_tar and file.compressed))  # A .tar.gz is one archive.
    if depth > limits.ARCHIVE_DEPTH:
        message = f"archives are nested deeper than the limit of {limits.ARCHIVE_DEPTH}"
        raise refusal("limit-exceeded", message)
    return file._replace(path=None, depth=depth, compressed=False)


def _on_disk(path: Path, beside: SearchFolder, orphans: OrphanImages) -> _File:
    seekable = path if path.is_file() else None
    return _File(str(path), lambda: path.open("rb"), orphans, seekable, beside, outermost=seekable)


def _can_reread(path: Path) -> bool:
    return str(path) != "-" and (path.is_file() or path.is_dir())


def _open_file(file: IO[bytes], orphans: OrphanImages) -> _File:
    """Wrap the caller's file, which stays open. Images are looked for beside a file on disk."""
    name = name_of(file)
    beside = SearchFolder.folder_at(Path(name).parent) if Path(name).is_file() else None
    return _File(name, lambda: nullcontext(file), orphans, beside=beside, named=True)


def _standard_input() -> IO[bytes]:
    return open(sys.stdin.fileno(), "rb", closefd=False)


def _failure(name: str, code: str, message: str) -> Notice:
    kind = Loss if code == "input-unreadable" else Diagnostic
    return Notice(kind(code, "error", message, name), True)
