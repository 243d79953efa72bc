"""Finds the files that a document names, among those that it is allowed to reach."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from st32.files.stores import Listing, Store


class SearchFolder(NamedTuple):
    """A folder, on disk or in an archive."""

    store: Store
    folder: str = ""
    #: Whether a file may also be found by its name alone, anywhere in the store.
    deep: bool = False

    @classmethod
    def folder_at(cls, path: Path, deep: bool = False) -> SearchFolder:
        return cls(Store(path.absolute()), deep=deep)

    def listing(self) -> Listing:
        return self.store.listing(self.folder)

    def has(self, *names: str) -> bool:
        """Whether it holds files of exactly these names."""
        return all(self.store.has(posixpath.join(self.folder, name)) for name in names)

    def below(self, name: str) -> SearchFolder | None:
        folder = self.listing().folders.get(name.lower())
        return None if folder is None else self._replace(folder=folder)

    def among(self, names: Iterable[str]) -> list[SearchFolder]:
        """Those of these sub-folders, named in lower case, that exist."""
        folders = self.listing().folders
        return [self._replace(folder=folders[name]) for name in names if name in folders]

    def find(self, written: str) -> FoundFile | None:
        """The file for a path written on another machine, such as ``d:\\img\\1.TIF``.

        The longest end of the path that exists here is taken, in any letter case.
        """
        parts = re.split(r"[\\/:]+", written.strip().lower())
        for first in range(max(0, len(parts) - 8), len(parts)):
            place: SearchFolder | None = self
            for name in parts[first:-1]:
                place = place and place.below(name)
            if place and (path := place.listing().files.get(parts[-1])):
                return FoundFile(self, path)
        path = self.store.everything().files.get(parts[-1]) if self.deep else None
        return FoundFile(self, path) if path else None


class FoundFile(NamedTuple):
    found_from: SearchFolder
    path: str

    @property
    def name(self) -> str:
        return posixpath.basename(self.path)

    @property
    def beside(self) -> SearchFolder:
        return self.found_from._replace(folder=posixpath.dirname(self.path))

    def read(self) -> bytes:
        return self.found_from.store.read(self.path)


def on_disk(path: Path) -> FoundFile:
    """A file that the user has named."""
    path = path.resolve()
    return FoundFile(SearchFolder.folder_at(path.parent), path.name)
