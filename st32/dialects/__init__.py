"""The dialects of ST.32. Each is a DTD and data; no code elsewhere tests a dialect's name.

``wipo`` and ``uspto`` each fill a ``Dialect``, and ``choose`` tells which one a text is in. An
office adds tags of its own to a dialect with a ``supplement``. ``derive`` writes the XML DTDs.
"""

import re

from st32.dialects.dialect import Dialect
from st32.dialects.uspto import USPTO
from st32.dialects.wipo import WIPO
from st32.sgml.external import matches
from st32.sgml.grammar import Entity

__all__ = ["DIALECTS", "USPTO", "WIPO", "Dialect", "choose"]

DIALECTS = (WIPO, USPTO)
_FRONT_PAGE = re.compile(r"<[Bb]1[1-9]0\b")


def choose(doctype: Entity | None, text: str) -> Dialect:
    """By the DOCTYPE, or else by the USPTO's wrapping of all text in PDAT."""
    if doctype and matches(USPTO.document_type.identifiers, doctype):
        return USPTO
    first = _FRONT_PAGE.search(text)
    front = text[first.start() : first.start() + 4000] if first else text
    return USPTO if "<PDAT>" in front or "<pdat>" in front else WIPO
