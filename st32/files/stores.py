"""Reads folders and archives through one interface, which cannot reach outside their root."""

from __future__ import annotations

import os
import posixpath
import zlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path
from typing import IO, TYPE_CHECKING, Literal, NamedTuple

from st32.diagnostics import refusal
from st32.files import limits

if TYPE_CHECKING:
    from st32.files.members import ArchiveContents, ArchiveDamage, Member

ArchiveKind = Literal["zip", "tar", "disc"]

TEXTS = (".sgm", ".sgml", ".xml", ".txt")
#: In order of preference.
IMAGES = (
    ".tif",
    ".tiff",
    ".png",
    ".jpg",
    ".jpeg",
    ".gif",
    ".bmp",
    ".pcx",
    ".cgm",
    ".igs",
    ".eps",
    ".g4",
)
#: All that is raised for a damaged file or archive.
READ_ERRORS = (OSError, EOFError, RuntimeError, UnicodeError, zlib.error)


def _by_stem(files: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Return the path of each image by its stem. Of several formats, the preferred one is taken."""
    named = [(*posixpath.splitext(name), path) for name, path in files if name.endswith(IMAGES)]
    ranked = sorted((IMAGES.index(suffix), stem, path) for stem, suffix, path in named if suffix)
    return {stem: path for _, stem, path in reversed(ranked)}


@dataclass
class Listing:
    """The files and sub-folders of one folder: their paths, by their names in lower case."""

    files: dict[str, str] = field(default_factory=dict)
    folders: dict[str, str] = field(default_factory=dict)

    @cached_property
    def images(self) -> dict[str, str]:
        """The image files, by their stems."""
        return _by_stem(self.files.items())

    @cached_property
    def has_only_texts(self) -> bool:
        """Whether the folder has no sub-folder, and only files that are named like texts."""
        return not self.folders and all(name.endswith(TEXTS) for name in self.files)


class Store(NamedTuple):
    """A folder, an archive or a disc. It holds no open file, so another process can use it."""

    root: Path
    kind: ArchiveKind | Literal["folder"] = "folder"

    def listing(self, folder: str) -> Listing:
        """Return the files and sub-folders of one folder of the store."""
        if self.kind == "folder":
            path = f"{self.root}/{folder}"
            return _disk_listing(path, folder, _stamp(path))
        return _archive_listings(self, _stamp(self.root)).get(folder) or Listing()

    def has(self, path: str) -> bool:
        """Say whether there is a file at exactly this path, without listing any folder."""
        return (self.root / path).is_file() if self.kind == "folder" else path in self.members()

    def everything(self) -> Listing:
        """Return the files at any depth whose names no other file of the store has."""
        return _all_files(self, _stamp(self.root))

    def members(self) -> dict[str, Member]:
        """Return the files of an archive or a disc, by their paths."""
        return _contents(self, _stamp(self.root)).members

    def damage(self) -> list[ArchiveDamage]:
        """Return the places in an archive or a disc where members may have been lost."""
        return _contents(self, _stamp(self.root)).damage

    def read(self, path: str) -> bytes:
        """Return a file's bytes. Raises ``Error`` if the file is unreadable or too large."""
        try:
            with self._open(path) as file:
                data = file.read(2**20)
                while (more := file.read(len(data))) and len(data) <= limits.TEXT:
                    data += more
        except READ_ERRORS as error:
            raise refusal("input-unreadable", f"{path} cannot be read: {reason(error)}") from None
        if len(data) > limits.TEXT:
            raise limits.too_large(path)
        return data

    def _open(self, path: str) -> IO[bytes]:
        if self.kind != "folder":
            return self.members()[path].open()
        target = (self.root / path).resolve()
        if not target.is_relative_to(self.root.resolve()):
            raise PermissionError("it is a link that leads out of its folder")
        return target.open("rb")


def reason(error: Exception) -> str:
    """Return an error's own words, in a form that can stand inside a message."""
    text = error.strerror if isinstance(error, OSError) and error.strerror else str(error)
    text = text or "its data ends too early"  # zipfile's EOFError has no words.
    return text[:1].lower() + text[1:] if text[1:2].islower() else text


def _stamp(path: Path | str) -> tuple[int, int, int]:
    """Return a cache key that changes when the file does.

    It has the process's id too, since an open archive must not be shared with a forked process.
    """
    try:
        status = os.stat(path)  # noqa: PTH116 - it is called for every document
    except OSError:
        return 0, 0, 0
    return status.st_mtime_ns, status.st_size, os.getpid()


@lru_cache(maxsize=16)
def _disk_listing(path: str, folder: str, stamp: object) -> Listing:
    listing = Listing()
    try:
        with os.scandir(path) as found:
            entries = sorted(
                (entry.name, entry.is_file())
                for entry in found
                if not entry.name.startswith(".") and (entry.is_file() or entry.is_dir())
            )
    except OSError:
        return listing
    for name, is_file in entries:
        table = listing.files if is_file else listing.folders
        table.setdefault(name.lower(), f"{folder}/{name}" if folder else name)
    return listing


@lru_cache(maxsize=8)
def _contents(store: Store, stamp: object) -> ArchiveContents:
    from st32.files import discs, tars, zips  # Late: loose files need no reader of archives.

    readers = {"zip": zips.zip_contents, "tar": tars.tar_contents, "disc": discs.disc_contents}
    return readers[store.kind](store.root)


@lru_cache(maxsize=8)
def _archive_listings(store: Store, stamp: object) -> dict[str, Listing]:
    listings: dict[str, Listing] = {}
    for path in store.members():
        folder, name = posixpath.split(path)
        listings.setdefault(folder, Listing()).files.setdefault(name.lower(), path)
        while folder:
            above, name = posixpath.split(folder)
            listings.setdefault(above, Listing()).folders.setdefault(name.lower(), folder)
            folder = above
    return listings


@lru_cache(maxsize=4)
def _all_files(store: Store, stamp: object) -> Listing:
    paths: Iterable[str]
    if store.kind == "folder":
        found = (path for path in store.root.rglob("[!.]*") if path.is_file())
        paths = (path.relative_to(store.root).as_posix() for path in found)
    else:
        paths = store.members()
    files: dict[str, str | None] = {}
    for path in paths:
        name = posixpath.basename(path).lower()
        files[name] = None if name in files else path
    return Listing({name: path for name, path in files.items() if path})
