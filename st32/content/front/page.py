"""A front page made easy to read: the same shape in both dialects, and indexed by tag.

The USPTO keeps ST.32's B tags but wraps their content in elements of its own. With these and the
highlights stripped, which libxml2 does quickly, a value is its element's text.
"""

import re
from collections import defaultdict
from copy import copy
from typing import Any

from lxml import etree
from lxml.etree import _Element

from st32.content.front.dates import iso_date
from st32.content.text import all_text, one_line

_WRAPPERS = (
    *("PDAT", "STEXT", "DOC", "PCIT", "NCIT", "PARTY-US", "NAM", "HIL", "BOLD", "ITALIC"),
    *("INS-S", "INS-E", "DEL-S", "DEL-E", "BCHG", "ECHG", "CHG", "DP", "PCL", "PLN", "TXF"),
)
_VALUES = ("DNUM", "CTRY", "DATE")
_COUNT = re.compile(r"[0-9]{1,9}")

#: The values of an element's children, by tag.
Fields = dict[Any, str]


class FrontPage:
    """The elements of SDOBI, and the citations of a search report in text form."""

    def __init__(self, xml: _Element, in_place: bool) -> None:
        elements: dict[object, list[_Element]] = defaultdict(list)
        for part in xml.iterchildren("SDOBI", "SDOSR"):
            own = part if in_place else copy(part)  # lxml copies deep
            _unindent(own)
            etree.strip_tags(own, etree.PI, *_WRAPPERS)
            for element in own.iter() if part.tag == "SDOBI" else own.iter("B561", "B562"):
                elements[element.tag].append(element)
        self._elements = elements
        self.tags = elements.keys()

    def all(self, *tags: str) -> list[_Element]:
        """The elements with these tags, tag by tag."""
        found = []
        for tag in tags:
            if tag in self._elements:
                found += self._elements[tag]
        return found

    def texts(self, *tags: str) -> list[str]:
        """Their values, but for the empty ones."""
        return list(filter(None, map(value, self.all(*tags))))

    def text(self, tag: str) -> str | None:
        """The value of the first such element."""
        return value(self._elements[tag][0]) or None if tag in self._elements else None

    def date(self, tag: str) -> str | None:
        """The date in the first such element."""
        return date_in(self._elements[tag][0]) if tag in self._elements else None

    def count(self, tag: str) -> int | None:
        """The whole number that the first such element opens with."""
        digits = _COUNT.match(self.text(tag) or "")
        return int(digits[0]) if digits else None

    def counts(self, tag: str) -> list[int]:
        """All the whole numbers in such elements."""
        return list(map(int, _COUNT.findall(" ".join(self.texts(tag)))))


def _unindent(front: _Element) -> None:
    """In XML that was reformatted, blanks around PDAT would pass for columns of a class."""
    first = next(front.iter("PDAT"), None)
    if first is None or not first.tail:
        return
    for parent in front.iter("*"):
        if parent.tag != "PDAT" and len(parent):
            parent.text = (parent.text or "").strip()
            for child in parent:
                child.tail = (child.tail or "").strip()


def value(element: _Element) -> str:
    """An element's text, on one line."""
    if len(element) == 1 and element[0].tag in _VALUES and not (element.text or element[0].tail):
        element = element[0]
    return " ".join((all_text(element) if len(element) else element.text or "").split())


def fields(element: _Element, skip: tuple[str, ...] = ()) -> Fields:
    """The values of an element's children. Those of a repeated tag, such as STR, are joined."""
    found: Fields = {}
    for child in element:
        tag = child.tag
        if tag not in skip and (text := value(child)):
            found[tag] = f"{found[tag]}, {text}" if tag in found else text
    return found


def date_in(element: _Element) -> str | None:
    """The DATE in an element, without its TIME, or else the element's own text."""
    date = next(element.iter("DATE"), element)
    return iso_date(one_line(date.text)) or None
