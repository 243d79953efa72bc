"""Marks insertions and deletions: ST.32's CHG, BCHG and ECHG, and those of a US reissue.

A change may begin in one element and end in another, which HTML's ins and del cannot. So while
one is open, each run of text is wrapped by itself.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager

from lxml.etree import _Element

from st32.content.changes import is_withdrawn
from st32.content.front.dates import first_day, iso_date
from st32.html.markup import escape, quote
from st32.html.writer import Rule, Writer

_ENDS = {"BCHG": "ECHG", "DEL-S": "DEL-E", "INS-S": "INS-E"}
#: More changes than this are open at once only by mistake, and each repeats its tags on all text.
_MOST_OPEN = 4


def _open(writer: Writer, name: str, mark: _Element) -> None:
    """Begin to mark text as inserted or deleted, until `_close` is called with the same name."""
    if len(writer.changes) >= _MOST_OPEN:
        return
    deleted = mark.tag == "DEL-S" or is_withdrawn(mark)
    date, status = iso_date(mark.get("DATE", "")), mark.get("STATUS", "")
    words = writer.labels["deleted" if deleted else "inserted"], writer.labels.date(date)
    title = " ".join(filter(None, (*words, f"({status})" if len(status) > 1 else "")))
    attributes = f' title="{quote(title)}"'
    if len(date) == 10 and first_day(date):
        attributes += f' datetime="{date}"'
    if deleted:
        writer.changes[name] = f"<del{attributes} data-pagefind-ignore>", "</del>"
    else:
        writer.changes[name] = f"<ins{attributes}>", "</ins>"
    writer.text = lambda text: writer.marked(escape(text)) if text.strip() else text


def _close(writer: Writer, name: str) -> None:
    writer.changes.pop(name, None)
    if not writer.changes:
        writer.text = escape


@contextmanager
def changed(writer: Writer, change: _Element) -> Iterator[None]:
    """Mark all that is written inside this block as inserted or deleted, as the CHG says."""
    name = f"CHG {len(writer.changes)}"
    _open(writer, name, change)
    yield
    _close(writer, name)


def all_changed(writer: Writer, changes: Iterable[_Element]) -> ExitStack:
    """Open these changes in order, as `changed` does. Use the result in a ``with`` block."""
    stack = ExitStack()
    for change in changes:
        stack.enter_context(changed(writer, change))
    return stack


def _change(writer: Writer, element: _Element) -> str:
    with changed(writer, element):
        return writer.content(element)


def _change_key(end: str, mark: _Element) -> str:
    """Return the key that pairs the two marks of a change: the end's tag and the mark's ID."""
    return f"{end} {mark.get('ID', '').upper()}"


def _start(writer: Writer, mark: _Element) -> str:
    """Open a change at its start marker.

    A change that has no end marker marks nothing, as in the record.
    """
    if writer.change_ends is None:
        ends = writer.document.xml.iter(*_ENDS.values())
        writer.change_ends = {_change_key(str(end.tag), end) for end in ends}
    if (name := _change_key(_ENDS[str(mark.tag)], mark)) in writer.change_ends:
        _open(writer, name, mark)
    return writer.content(mark)


def _end(writer: Writer, mark: _Element) -> str:
    _close(writer, _change_key(str(mark.tag), mark))
    return writer.content(mark)


RULES: dict[str, Rule] = {
    "CHG": _change,
    **dict.fromkeys(_ENDS, _start),
    **dict.fromkeys(_ENDS.values(), _end),
}
