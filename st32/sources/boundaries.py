"""Finds where each document begins in a stream of bytes, by a few landmarks and without parsing."""

import codecs
import re
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from st32.files import limits
from st32.patterns import regex

# EBCDIC is looked at as page 037, in which the "!" of page 500 is "|".
_LANDMARK = regex(
    rb"<(?=[PpSs?!|][AaDdXxSs\[-][TtOoMmGgC-])"  # Only for speed: most tags fail here.
    rb"(?:[Pp](?i:ATDOC)\b|[Ss](?i:DOBI)\b|\?xml\s|[!|](?:--|\[CDATA\[|(?i:DOCTYPE|SGML)\s))"
)
_LONGEST_LANDMARK = 16
_ONLY_ROOT_TAG = regex(rb"""<PATDOC\b(?>(?:"[^"<]*"|'[^'<]*'|[^<>])*)>\s*""", re.IGNORECASE)
#: The tag as a banner may mention it, or a CDATA element may hold it.
_MENTION = regex(
    rb"<PATDOC>(?:\s*+[^<]++<(?:PATDOC|!DOCTYPE|\?xml)|[^<]*+</(?!PATDOC))", re.IGNORECASE
)
_AFTER_ROOT = regex(rb"</PATDOC>\s*\Z", re.IGNORECASE)
#: A document's end, before zeros that have wiped the start of the next and left some of the rest.
_BEFORE_REMAINS = regex(rb"</PATDOC>\s*+(?=\0++[^\0]*?</(?:PATDOC|SDO))", re.IGNORECASE)
_HAS_BODY = regex(rb"<(?:SDO|B1)", re.IGNORECASE)
#: A comment that is not closed within this many bytes is taken to be cut short.
_REACH = 65536
_LOOKS_BACK = 200
#: Whether a document begins at a place is settled once this many bytes after it have been read.
LOOKS_AHEAD = _REACH + 2 * _LONGEST_LANDMARK


class Role(Enum):
    """Says whether a segment is a whole document, or belongs to one that is too large to read."""

    DOCUMENT = auto()
    START_OF_TOO_LARGE = auto()
    PART_OF_TOO_LARGE = auto()


class Segment(NamedTuple):
    """A run of the stream's bytes, which is usually one whole document."""

    data: bytes
    role: Role


class Splitter:
    """Cuts a stream into documents.

    A document ends where the next one begins, so one that is cut short costs no other.
    """

    def __init__(self, is_boundary: bool = True, is_first: bool = True) -> None:
        """Prepare to cut a stream that may start anywhere in its file.

        ``is_boundary`` says that the stream starts where a document does, and ``is_first`` that it
        starts at the beginning of the file.
        """
        self._follows_root = is_boundary and not is_first
        self._buffer = bytearray()
        self._scanned = 0
        #: Where the root's start tag is, if the current document has had it.
        self._root: int | None = None if is_boundary else 0
        self._has_doctype = False
        self._too_large = False

    def segments(self, chunks: Iterator[bytes]) -> Iterator[Segment]:
        """Yield all the stream's bytes, cut where each document begins."""
        try:
            for chunk in chunks:
                self._buffer += chunk
                yield from self._cut(len(self._buffer) - _REACH - _LONGEST_LANDMARK)
                if self._too_large or self._scanned > limits.TEXT + _LONGEST_LANDMARK:
                    yield from self._drop()
        except Exception:  # A damaged archive: what came before the damage is still good.
            yield from self._rest()
            raise
        yield from self._rest()

    def _rest(self) -> Iterator[Segment]:
        yield from self._cut(len(self._buffer))
        if self._buffer.strip():
            yield from self._take(len(self._buffer))

    def _drop(self) -> Iterator[Segment]:
        """Hand on the scanned part of a document that is too large, to keep the buffer small."""
        if not self._too_large:
            yield Segment(b"", Role.START_OF_TOO_LARGE)
        self._too_large, self._root = True, 0
        while self._scanned > _LOOKS_BACK + 1:
            size = min(self._scanned - _LOOKS_BACK, 2**20)
            size -= self._buffer.endswith(b"\r", 0, size)  # CR LF must count as one line end.
            yield Segment(bytes(self._buffer[:size]), Role.PART_OF_TOO_LARGE)
            del self._buffer[:size]
            self._scanned -= size

    def _take(self, end: int) -> Iterator[Segment]:
        """Remove the current document from the buffer, up to ``end``, and yield it."""
        if end > limits.TEXT and not self._too_large:
            self._too_large = True
            yield Segment(b"", Role.START_OF_TOO_LARGE)
        data = bytes(memoryview(self._buffer)[:end])
        del self._buffer[:end]
        was_too_large, self._too_large = self._too_large, False
        self._root, self._has_doctype = None, False
        if not was_too_large and b"\0" in data and (first := _BEFORE_REMAINS.search(data)):
            yield Segment(data[: first.end()], Role.DOCUMENT)
            data = data[first.end() :]
        yield Segment(data, Role.PART_OF_TOO_LARGE if was_too_large else Role.DOCUMENT)

    def _cut(self, safe: int) -> Iterator[Segment]:
        """Yield the documents that end before ``safe``. Beyond it, a comment may be incomplete."""
        buffer = self._buffer
        while found := _LANDMARK.search(buffer, self._scanned, safe + _LONGEST_LANDMARK):
            if found.start() >= safe:
                break
            start, self._scanned = found.span()
            kind = found[0][1:3].upper().replace(b"|", b"!")
            if kind in (b"!-", b"!["):
                self._pass_over(bytes(found[0]), b"-->" if kind == b"!-" else b"]]>")
                continue
            if kind == b"SD":  # It begins a document that has lost its root's start tag.
                is_known = self._follows_root and not start and self._root is None
                if not (is_known or _AFTER_ROOT.search(buffer, max(0, start - _LOOKS_BACK), start)):
                    continue
                kind = b"PA"
            elif kind == b"PA" and _MENTION.match(buffer, start, start + 2000):
                continue
            if self._begins_another(start, kind):
                end = start - 3 * buffer.endswith(codecs.BOM_UTF8, 0, start)
                yield from self._take(end)
                start, self._scanned, safe = start - end, self._scanned - end, safe - end
            self._has_doctype |= kind == b"!D"
            self._root = start if kind == b"PA" else self._root
        self._scanned = max(self._scanned, safe)

    def _begins_another(self, start: int, kind: bytes) -> bool:
        """Say whether the landmark at ``start`` begins a new document."""
        if self._root is not None:
            doubled = kind == b"PA" and _ONLY_ROOT_TAG.fullmatch(self._buffer, self._root, start)
            return not doubled
        if kind != b"PA" and self._has_doctype:
            return True
        # A document that has lost its start, as opposed to a banner or a swapped tag.
        return (
            bool(self._buffer.startswith(b"\0") or _HAS_BODY.search(self._buffer, 0, start))
            and b"</" in self._buffer[:start]
            and (not self._has_doctype)
        )

    def _pass_over(self, opening: bytes, closing: bytes) -> None:
        """Move the scan past a comment or a CDATA section, if it is closed within reach."""
        end = self._buffer.find(closing, self._scanned, self._scanned + _REACH)
        if end >= 0 and self._buffer.find(opening, self._scanned, end) < 0:
            self._scanned = end
