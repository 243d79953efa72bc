"""Takes away the tags that a collection puts around each of its documents.

Test collections for searching, and exports from databases, have ``<DOC><DOCNO>7</DOCNO><TEXT>``
or the like before each ``<PATDOC>``. Left in, they would be taken for the document's own.
"""

import re
from itertools import islice

from st32.patterns import regex

_OPENING = regex(rb"<(?:[!|]DOCTYPE\s+)?PATDOC\b", re.IGNORECASE)
_CLOSING = regex(rb"</PATDOC\s*>", re.IGNORECASE)
_COMMENT = regex(rb"<[!|]--(?:(?!<[!|]--).)*?-->", re.DOTALL)
_START_TAG = regex(rb"<([A-Za-z][\w.:-]*)(?:\s[^<>]*)?>")
_PATENT_MARKUP = regex(rb"(?i)<[/!|]?(?:ENTITY|PATDOC|SDO[A-Z]{2}|B[0-9]{3}|P|PARA|CLM|EMI)\b")
_XML_DECLARATION = regex(rb"(?:\xef\xbb\xbf)?\s*(?:<\?xml\s[^<>]*>)?")
_PROLOG = regex(rb"(?:\xef\xbb\xbf)?\s*(?:<[?!|][^<>]*>\s*)*")
#: Zeros stay, since they may stand where a document was.
_BLANKS = bytes(byte if byte in b"\0\r\n" else 0x20 for byte in range(256))
#: A collection's own text between two documents is shorter than this.
_LONGEST = 65536


def wrapping_element(first: bytes) -> str | None:
    """Return the name of the element that is open around a file's first document, if any is."""
    lead = _COMMENT.sub(b"", _lead(first))
    for tag in islice(_START_TAG.finditer(lead), 8):
        # A banner may mention a tag, but does not open with it, and does not close it.
        if _PROLOG.fullmatch(lead, 0, tag.start()) or b"</%b>" % tag[1].lower() in first.lower():
            return tag[1].decode()
    return None


def unwrapped(data: bytes) -> bytes:
    """Remove a collection's tags from one document. Blanks keep its lines and columns right."""
    start = _XML_DECLARATION.match(data)
    kept, lead = start.end() if start else 0, _lead(data)
    if len(lead) > kept:
        data = lead[:kept] + lead[kept:].translate(_BLANKS) + data[len(lead) :]
    for closing in _CLOSING.finditer(data, max(0, len(data) - _LONGEST)):
        if not _PATENT_MARKUP.search(data, closing.end()):
            rest = data[closing.end() :]
            return data[: closing.end()] + (rest.translate(_BLANKS) if b"\0" in rest else b"\n")
    return data


def _lead(data: bytes) -> bytes:
    """Return the bytes before the document, or nothing if they may be a part of it."""
    head = data[:_LONGEST]
    opening = _OPENING.search(_COMMENT.sub(lambda found: b" " * len(found[0]), head))
    lead = head[: opening.start()] if opening else b""
    return b"" if _PATENT_MARKUP.search(_COMMENT.sub(b"", lead)) else lead
