"""Notices the images that have no text, as when one was lost from a delivery.

A text finds its images in its own folder and below it, or anywhere in its archive. So a folder's
images are orphans if there is no text in it or above it. They are orphans too if they are named for
a document, as in ``EP0484564A1/00010001.tif``, and the texts there are others of that office.

The walk does not parse, so numbers are compared loosely. In case of doubt nothing is reported.
"""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from st32.diagnostics import Diagnostic
from st32.patterns import regex
from st32.sources.identifiers import TextIdentifiers

_NAMED_FOR = regex(r"(?i)([A-Z]{2})(?:D|PP|RE|H)?[-_]?([0-9]{6,})")
_DIGITS = regex(r"[0-9]+")
#: Offices pad a number and write its year in many ways, but its last digits stay.
_COMPARED = 5
#: The formats of drawings. A GIF or a JPEG may be the logo of a read-me.
_DRAWING = regex(r"(?i)(?:\.(?:tiff?|g4|cgm|igs)|(?:^|/)[0-9]{8}\.\w+)\Z")

#: The USPTO's weekly delivery has pictures of its special characters (Red Book, Annex E).
_GLYPHS = regex(r"(?i)(?:^|/)(?:entities|dtds)(?:/|\Z)")


class _Owner(NamedTuple):
    """The document that an image or its folder is named for."""

    name: str
    office: str
    last_digits: str


class OrphanImages:
    """Collects the texts and images of one folder or archive, to find images that have no text."""

    def __init__(self) -> None:
        self._images: Counter[tuple[str, _Owner | None]] = Counter()
        self._has_text = False
        self._offices: set[str] = set()
        self._numbers: set[str] = set()

    def add_image(self, name: str) -> None:
        """Note an image file, unless it is more likely a logo or a glyph than a drawing."""
        path = name.replace("\\", "/")
        folder, _, file = path.rpartition("/")
        if _GLYPHS.search(folder):
            return
        by_folder = _NAMED_FOR.match(folder.rpartition("/")[2])
        if by_folder or _DRAWING.search(path):
            named = _NAMED_FOR.match(file) or by_folder
            owner = _Owner(named[0], named[1].upper(), named[2][-_COMPARED:]) if named else None
            self._images[folder, owner] += 1

    def add_text(self, name: str, identifiers: TextIdentifiers) -> None:
        """Note a text, and the numbers that its images may be named for."""
        self._has_text = True
        if identifiers.office:
            self._offices.add(identifiers.office.upper())
        # Images may also be named for the text's file or folder, or as its FILE attributes say.
        places = [*name.replace("\\", "/").split("/")[-2:], identifiers.file]
        joined = re.sub(r"[A-Za-z][0-9]?\s*\Z|[^0-9A-Za-z]", "", identifiers.number)
        runs = _DIGITS.findall(" ".join([identifiers.number, joined, *places]))
        self._numbers.update(run.zfill(_COMPARED)[-_COMPARED:] for run in runs)

    def take_from(self, below: "OrphanImages") -> None:
        """Take over the images that no text of a sub-folder has claimed."""
        self._images.update(below._unclaimed())

    def diagnostics(self) -> Iterator[Diagnostic]:
        """Yield a warning for each folder or document whose images no text has claimed."""
        for (folder, owner), count in self._unclaimed().items():
            images = "1 image" if count == 1 else f"{count:,} images"
            whose = f"of {owner.name}" if owner else "here or in a folder above"
            message = f"it has {images}, but no text {whose} was read"
            yield Diagnostic("images-without-text", "warning", message, folder or ".")

    def _unclaimed(self) -> dict[tuple[str, _Owner | None], int]:
        return {key: count for key, count in self._images.items() if not self._may_claim(key[1])}

    def _may_claim(self, owner: _Owner | None) -> bool:
        """Say whether any text here could be the one that an image of this owner belongs to."""
        if owner and owner.office in self._offices:
            return owner.last_digits in self._numbers
        return self._has_text
