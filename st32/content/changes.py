"""The current wording of an amended document: what is marked as deleted or superseded goes.

ST.32 wraps changed text in CHG and brackets changed front-page data with BCHG and ECHG (tags 3
to 5). The USPTO brackets what a reissue deletes with DEL-S and DEL-E, across any element boundary.
"""

from copy import deepcopy

from lxml import etree
from lxml.etree import _Element


def is_withdrawn(change: _Element) -> bool:
    """Whether a CHG or BCHG marks old text: its STATUS is D (deleted) or O (original)."""
    return change.get("STATUS", "").lstrip()[:1].upper() in ("D", "O")


def is_inside_withdrawn(element: _Element) -> bool:
    """Whether an element is part of old text that a CHG wraps."""
    return any(map(is_withdrawn, element.iterancestors("CHG")))


def current(element: _Element) -> _Element:
    """The element itself if nothing in it is deleted, or else a copy with that text emptied."""
    marks = element.iter("DEL-S", "CHG", "BCHG")
    if not any(mark.tag == "DEL-S" or is_withdrawn(mark) for mark in marks):
        return element
    copy = deepcopy(element)
    for change in list(copy.iter("CHG")):
        if is_withdrawn(change):
            change.clear(keep_tail=True)
    _empty_brackets(copy)
    return copy


def _empty_brackets(root: _Element) -> None:
    closing = _closing_marks(root)
    open_marks: set[_Element] = set()
    for event, node in etree.iterwalk(root, events=("start", "end", "pi")):
        if event == "start":
            if node in closing:
                open_marks.add(closing[node])
            open_marks.discard(node)
            if open_marks:
                node.text = None
                if node.tag == "CLREF":
                    node.attrib.clear()
        elif open_marks:
            node.tail = None


def _closing_marks(root: _Element) -> dict[_Element, _Element]:
    """The end of each deletion, by its start. One that never ends deletes nothing."""
    closing = {}
    waiting: dict[str | None, _Element] = {}
    for mark in root.iter("DEL-S", "DEL-E", "BCHG", "ECHG"):
        name = mark.get("ID")
        if mark.tag == "DEL-S" or (mark.tag == "BCHG" and is_withdrawn(mark)):
            waiting[name] = mark
        elif name in waiting:
            closing[waiting.pop(name)] = mark
    return closing
