"""Removes from an amended document the text that is marked as deleted or superseded.

ST.32 gives a sub-document a STATUS, wraps changed text in CHG, and brackets changed front-page
data with BCHG and ECHG (tags 2 to 5). The USPTO brackets what a reissue deletes with DEL-S and
DEL-E, across any element boundary.
"""

import re
from copy import deepcopy
from itertools import islice, pairwise

from lxml import etree
from lxml.etree import _Element

from st32.content.subdocuments import SUB_DOCUMENTS
from st32.patterns import regex

#: The standard recommends the letters D and O, and leaves the values open.
_DELETED = regex(r"\s*(?:d|del|delet\w+|withdrawn|cancell?ed)\b", re.IGNORECASE)
_ORIGINAL = regex(r"\s*(?:o|old|orig\w*)\b", re.IGNORECASE)
#: A document has one sub-document of a kind for each language and state. The rest cost time.
_MOST_KINDRED = 100
#: These show something even when they have no text.
_SIGNS = ("math", "F", "DF", "CHE", "CHR", "CRF", "DFREF", "CUSTOM-CHARACTER", "GAI", "EMR")


def is_withdrawn(element: _Element) -> bool:
    """Tell whether a CHG, a BCHG or a sub-document is deleted, or is the original of a change.

    A sub-document that is marked as the original counts as withdrawn only if another of its kind
    takes its place. The same holds for a deleted front page, since a document needs one.
    """
    if not _is_old(element):
        return False
    if element.tag not in SUB_DOCUMENTS:
        return element.tag in ("CHG", "BCHG")
    if element.tag != "SDOBI" and _DELETED.match(element.get("STATUS", "")):
        return True
    kindred = islice(element.getroottree().iter(element.tag), _MOST_KINDRED)
    language = element.get("LA")
    return any(
        not _is_old(other) and (element.tag == "SDOBI" or other.get("LA", language) == language)
        for other in kindred
    )


def _is_old(element: _Element) -> bool:
    status = element.get("STATUS")
    return status is not None and bool(_DELETED.match(status) or _ORIGINAL.match(status))


def is_inside_withdrawn(element: _Element) -> bool:
    """Tell whether an element is part of old text that a CHG or a sub-document holds."""
    return any(map(is_withdrawn, element.iterancestors("CHG", *SUB_DOCUMENTS)))


def current(element: _Element) -> _Element:
    """Return a copy of an element without its deleted text, or the element if it has none."""
    marks = element.iter("DEL-S", "CHG", "BCHG", *SUB_DOCUMENTS)
    if not any(mark.tag == "DEL-S" or is_withdrawn(mark) for mark in marks):
        return element
    copy = deepcopy(element)
    for old in list(filter(is_withdrawn, copy.iter("CHG", *SUB_DOCUMENTS))):
        old.clear(keep_tail=True)
    _empty_brackets(copy)
    return copy


def _empty_brackets(root: _Element) -> None:
    """Remove the text between each mark that begins a deletion and the mark that ends it."""
    closing = closing_marks(root)
    open_marks: set[_Element] = set()
    signs = []
    for event, node in etree.iterwalk(root, events=("start", "end", "pi")):
        if event == "start":
            if node in closing:
                open_marks.add(closing[node])
            open_marks.discard(node)
            if open_marks:
                node.text = None
                if node.tag == "CLREF":
                    node.attrib.clear()
                elif node.tag in _SIGNS:
                    signs.append(node)
        elif open_marks:
            node.tail = None
    for sign in signs:
        if not "".join(sign.itertext()).strip():  # The deletion may end inside it.
            sign.clear(keep_tail=True)
            sign.tag = "CHG"


def closing_marks(root: _Element) -> dict[_Element, _Element]:
    """Return the mark that ends each deletion, by the mark that begins it.

    A deletion that never ends deletes nothing.

    Where two BCHG share an ECHG, as old and new data may, the second ends the first.
    """
    closing: dict[_Element, _Element] = {}
    waiting: dict[str, list[_Element]] = {}
    for mark in root.iter("DEL-S", "DEL-E", "BCHG", "ECHG"):
        begun = waiting.setdefault(mark.get("ID", "").upper(), [])
        begun.append(mark)
        if mark.tag in ("DEL-E", "ECHG"):
            closing |= {a: b for a, b in pairwise(begun) if a.tag == "DEL-S" or is_withdrawn(a)}
            begun.clear()
    return closing
