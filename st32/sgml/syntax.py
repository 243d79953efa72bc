"""The pieces of the reference concrete syntax that DTDs and documents share."""

import re

from st32.patterns import regex

#: XML's ``_`` and ``:`` are let in, since XML DTDs and documents go through the same code.
NAME = r"[A-Za-z][A-Za-z0-9._:-]*"
LITERAL = r""""[^"]*"|'[^']*'"""
COMMENT = r"--(?>(?:[^-]++|-(?!-))*)--"
COMMENT_DECLARATION = rf"<!(?:{COMMENT}(?>(?:\s|{COMMENT})*))?>"
#: As people write comments, with "--" inside; but one that is left open ends before the next.
LOOSE_COMMENT = r"<!--(?>(?:[^<-]++|<(?!!--)|-(?!-\s*>))*)--\s*>"
SECTION_START = rf"<!\[((?>(?:\s|{COMMENT}|%?{NAME};?)*))\["

_SECTION_DELIMITER = regex(r"<!\[|\]\]>")
_NOT_XML = (range(9), (11, 12), range(14, 32), range(0xD800, 0xE000), (0xFFFE, 0xFFFF))


def section_status(keywords: str) -> str | None:
    """Return the ruling keyword of a marked section (ISO 8879, 10.4.2), or None if unknown."""
    words = set(re.sub(COMMENT, " ", keywords).upper().split()) - {"TEMP"}
    order = ("IGNORE", "CDATA", "RCDATA", "INCLUDE")
    return next((w for w in order if w in words), "INCLUDE") if words <= set(order) else None


def ignored_section_end(text: str, start: int) -> int | None:
    """Return the offset after the ignored marked section whose content begins at ``start``."""
    depth = 1
    if text.find("]]>", start) < 0:
        return None
    for delimiter in _SECTION_DELIMITER.finditer(text, start):
        depth += 1 if delimiter[0] == "<![" else -1
        if not depth:
            return delimiter.end()
    return None


def numbered_character(number: str) -> str | None:
    """Return the character with a number such as ``233`` or ``xE9``, if XML can hold it."""
    digits, base = (number[1:], 16) if number[0] in "xX" else (number, 10)
    if not re.fullmatch("0*[0-9A-Fa-f]{1,7}" if base == 16 else "0*[0-9]{1,7}", digits):
        return None
    point = int(digits[-7:], base)
    return None if point > 0x10FFFF or any(point in gap for gap in _NOT_XML) else chr(point)


def escape(text: str) -> str:
    """Return character data as XML."""
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return text.replace("\r", "&#13;")


def escape_value(text: str) -> str:
    """Return an attribute value as XML, to stand between double quotes."""
    return escape(text).replace('"', "&quot;").replace("\n", "&#10;").replace("\t", "&#9;")
