"""Cuts a stream of concatenated documents into its documents, holding one at a time."""

import codecs
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from st32.files import charsets
from st32.sources import wrappers
from st32.sources.boundaries import Role, Splitter


class Piece(NamedTuple):
    """One document's bytes, and where they begin in their file."""

    #: None for a document past the limit of size.
    data: bytes | None
    encoding: str | None
    line: int
    column: int
    #: The element of a collection that the document stood in, and that has been taken away.
    wrapper: str | None = None


def split(chunks: Iterator[bytes], encoding: str | None) -> Iterator[Piece]:
    """The documents of a stream. One in UTF-16 or UTF-32 is handed on in UTF-8."""
    first = next(chunks, b"")
    family = charsets.family_of_codec(encoding) if encoding else charsets.family(first)
    chunks = chain([first], chunks)
    if family not in ("ascii", "ebcdic"):
        chunks, encoding = _as_utf8(chunks, encoding or family), "utf-8"
    elif family == "ebcdic":
        chunks = (chunk.translate(_TO_LATIN_1) for chunk in chunks)
    line, column, wrapper = 1, 1, None
    for data, role in Splitter().segments(chunks):
        if role is Role.START_OF_TOO_LARGE:
            yield Piece(None, encoding, line, column)
        elif role is Role.DOCUMENT:
            wrapper = wrappers.wrapping_element(data) if line == column == 1 else wrapper
            own = wrappers.unwrapped(data) if wrapper else data
            original = own.translate(_TO_EBCDIC) if family == "ebcdic" else own
            yield Piece(original, encoding, line, column, wrapper)
        seen = data.replace(b"\x85", b"\n") if family == "ebcdic" else data
        ends = len(seen) - len(seen.replace(b"\n", b""))  # Quicker than ``count``.
        if b"\r" in seen:
            ends += seen.count(b"\r") - seen.count(b"\r\n")
        last = seen[max(seen.rfind(b"\n"), seen.rfind(b"\r")) + 1 :]
        line, column = line + ends, len(last) + (1 if ends else column)


_TO_LATIN_1 = bytes(range(256)).decode("cp037").encode("latin-1")
_TO_EBCDIC = bytes(range(256)).decode("latin-1").encode("cp037")


def _as_utf8(chunks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    """The stream in UTF-8. What does not decode becomes 0xFF, which the reader then reports."""
    if encoding in ("utf-16", "utf-32"):  # These codecs insist on a byte order mark.
        first = next(chunks)
        found = charsets.family(first)
        encoding = found if found.startswith(encoding) else f"{encoding}-le"
        chunks = chain([first], chunks)
    decoder = codecs.getincrementaldecoder(encoding)("replace")
    for chunk in chunks:
        yield decoder.decode(chunk).encode("utf-8", "replace").replace("\ufffd".encode(), b"\xff")
    left = decoder.getstate()[0]
    yield b"\xff" if left.strip(b"\0\x1a") else b""
