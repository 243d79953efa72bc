"""Picks a document's office and number out of its text by patterns, without parsing the text."""

import re
from typing import NamedTuple

from st32.patterns import regex

_OFFICE = regex(rb"<[Bb]190>\s*(?:<\w+>\s*)*([A-Za-z]{2})")
_NUMBER = regex(rb"<[Bb]110>\s*(?:<\w+>\s*)*([^<]{1,40})")
_FILE = regex(rb"FILE\s*=\s*[\"']?([^\s\"'>]{1,200})")
_PUBLICATION = regex(rb"<B110>.{1,400}?<B190>", re.DOTALL)
_MARKUP = regex(rb"<[^>]*>|\s")


class TextIdentifiers(NamedTuple):
    """A text's identifying values as they are written. A value that was not found is empty."""

    office: str = ""
    number: str = ""
    #: The first FILE attribute.
    file: str = ""
    #: The number, the kind and the date, without their tags.
    publication: bytes = b""


def identifiers_of(text: bytes, with_images: bool = True) -> TextIdentifiers:
    """Pick the values out of a text. Without ``with_images``, only ``publication`` is sought."""
    found = _PUBLICATION.search(text)
    publication = _MARKUP.sub(b"", found[0]) if found else b""
    if not with_images:
        return TextIdentifiers(publication=publication)
    return TextIdentifiers(
        _first(_OFFICE, text), _first(_NUMBER, text), _first(_FILE, text), publication
    )


def _first(pattern: re.Pattern[bytes], text: bytes) -> str:
    found = pattern.search(text)
    return found[1].decode("latin-1") if found else ""
