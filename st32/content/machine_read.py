"""Writes and reads the statement in B195 which says that a text was read by OCR.

The statement is part of the XML, so a text that is exported and read again is still known for
what it is.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from lxml.etree import _Element

from st32.patterns import regex

if TYPE_CHECKING:
    from st32.record import Ocr

_STATEMENT = regex(
    r"OCR by (.+), confidence ([0-9]{1,3})%(?:, doubtful pages ((?:[0-9]{1,4} ?)+))?"
)


def ocr_statement(ocr: Ocr) -> str:
    """Return the text of B195 for a machine-read document."""
    pages = " ".join(map(str, ocr.doubtful_pages))
    return f"OCR by {ocr.engine}, confidence {ocr.confidence}%" + (
        pages and f", doubtful pages {pages}"
    )


def stated_ocr(xml: _Element) -> Ocr | None:
    """Return what a document says of its reading by OCR, or None if it is not machine-read."""
    found = _STATEMENT.fullmatch(xml.findtext("SDOBI/B100/B195") or "")
    if not found:
        return None
    from st32.record import Ocr  # Late: plain XML asks this of each text, and needs no record.

    return Ocr(found[1], int(found[2]), tuple(map(int, (found[3] or "").split())))
