"""Finds the image files of a text that did not come in a volume."""

import re
from collections.abc import Iterator
from functools import cached_property

from st32.files.lookup import FoundFile, SearchFolder
from st32.files.stores import TEXTS, Listing
from st32.patterns import regex

_IMAGE_FOLDERS = ("images", "image", "img")
#: The files that tell a site, and those that tell a document's folder in a site.
_PUBLISHED = (("by-number.html", "site.css"), ("entry.json", "document.xml"))
_ID = regex(r"([0-9]{1,4})[.-]([0-9]{1,4})|([0-9]{1,8})")


def page_and_frame(id: str) -> tuple[int, int] | None:
    """Return the page and the frame of an id such as ``16.1``, ``00160001`` or ``3``."""
    found = _ID.fullmatch(id)
    if found is None:
        return None
    return divmod(int(found[3]), 10_000) if found[3] else (int(found[1]), int(found[2]))


def is_bare_id(stem: str) -> bool:
    """Say whether a file is named by an image's id alone, and so not for any one document."""
    return (
        page_and_frame(re.sub(r"(?i)\A(?:emi|rti|gai)[-_]", "", stem).replace("_", ".")) is not None
    )


def shared_folders(root: SearchFolder) -> list[SearchFolder]:
    """Return the folders in which every text under ``root`` looks for its images."""
    return [root, *_without_sites(root.among(_IMAGE_FOLDERS))]


def _without_sites(folders: list[SearchFolder]) -> list[SearchFolder]:
    """Leave out the folders that are a published site, or a document's folder in a site.

    A site's pictures are only thumbnails and logos, and a site may be too large to list.
    """
    return [each for each in folders if not any(each.has(*names) for names in _PUBLISHED)]


class LooseFiles:
    """Searches the folders around one document for its image files, the most specific first."""

    def __init__(self, roots: list[SearchFolder], id: str, source: str) -> None:
        self._roots = roots
        self._id = id.lower()
        self._source = _last_name(source)
        #: False where a search is sure to find nothing, as for a weekly file of texts.
        self.may_have_any = any(root.deep or not root.listing().has_only_texts for root in roots)

    @cached_property
    def _stems(self) -> list[str]:
        """The names that the document's images may be named after: its id, and its file's stem."""
        return list(dict.fromkeys([self._id, self._source.rpartition(".")[0] or self._source]))

    @cached_property
    def _folders(self) -> list[tuple[SearchFolder, Listing]]:
        shared = [found for root in self._roots for found in shared_folders(root)]
        own = [found for folder in shared for found in _without_sites(folder.among(self._stems))]
        return [(folder, folder.listing()) for folder in (*own, *shared)]

    @cached_property
    def _all_folders(self) -> list[tuple[SearchFolder, Listing]]:
        """The usual folders, and then the whole of an archive or of ``--images``."""
        return self._folders + [(r, r.store.everything()) for r in self._roots if r.deep]

    def named(self, written: str) -> FoundFile | None:
        """Find the file that a path names. A text is never taken for an image."""
        name = _last_name(written)
        if name.endswith(TEXTS) or name == self._source:
            return None
        for root in self._roots if len(name) < len(written) else ():
            if file := root.find(written):
                return file
        for folder, listing in self._all_folders:
            if name in listing.files:
                return FoundFile(folder, listing.files[name])
        return None

    def for_tag(self, kind: str, id: str, written: str) -> FoundFile | None:
        """Find the file for an image's tag, from the tag's name (``kind``), ID and FILE.

        ``written`` is the FILE attribute. It may name the image's file. It may also name the whole
        document, and then the tag's id names the file.
        """
        if "." in written and (file := self.named(written)):
            return file
        prefix = _last_name(written)
        folders = [folder for root in self._roots if prefix for folder in root.among([prefix])]
        named = [(folder, folder.listing()) for folder in _without_sites(folders)]
        if not named and not any(listing.images for _, listing in self._all_folders):
            return None
        forms = list(_id_forms(kind.lower(), id.lower()))
        owners = [prefix, *self._stems] if prefix else self._stems
        qualified = [
            f"{owner}{joint}{form}" for owner in owners for joint in "-_." for form in forms
        ]
        return (
            _first(self._all_folders, qualified)
            or _first(named, forms)
            or _first(self._all_folders, [prefix])
            or _first(self._folders, forms)
        )

    def own(self) -> Iterator[FoundFile]:
        """Yield the images in a folder that is named for the document."""
        for folder, listing in self._folders:
            is_named = _last_name(folder.folder or str(folder.store.root)) == self._id
            if is_named and _without_sites([folder]):
                yield from (FoundFile(folder, path) for path in sorted(listing.images.values()))


def _first(folders: list[tuple[SearchFolder, Listing]], stems: list[str]) -> FoundFile | None:
    for folder, listing in folders:
        if path := next(filter(None, map(listing.images.get, stems)), None):
            return FoundFile(folder, path)
    return None


def _last_name(path: str) -> str:
    return path.replace("\\", "/").rpartition("/")[2].rpartition(":")[2].strip().lower()


def _id_forms(kind: str, id: str) -> Iterator[str]:
    """Yield the ways in which an image's id may be written in a file's name."""
    forms = [id, id.replace(".", "_"), id.replace(".", "-")] if id else []
    if numbers := page_and_frame(id):
        page, frame = numbers
        forms += [f"{page:04}{frame:04}", f"{page:04}.{frame:04}", f"{page:04}{frame * 100:04}"]
    unique = dict.fromkeys(forms)
    yield from (f"{kind}{joint}{form}" for form in unique for joint in ("-", "_"))
    yield from unique
