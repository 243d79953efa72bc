"""Writes the four kinds of list (ST.32, elements 29-35).

Markers are text, so they can be copied.
"""

from __future__ import annotations

from lxml.etree import _Element

from st32.content.attributes import number
from st32.content.lists import marker
from st32.content.text import characters
from st32.dtd.entities import character
from st32.html.markup import escape, inline
from st32.html.writer import Rule, Writer
from st32.patterns import regex

_OWN_MARKER = regex(r"[(\[]?(?:\d{1,3}|[a-zA-Z]|[ivx]+|[IVX]+)(?:[)\]]|\.(?!\d))")


def _items(writer: Writer, element: _Element, tags: tuple[str, ...]) -> list[tuple[str, str]]:
    """Return the tag and HTML of each item of a list.

    Anything between two items, such as a page break, joins the second.
    """
    items: list[tuple[str, str]] = []
    loose = writer.head(element).strip()
    for child in element:
        if child.tag in tags:
            items.append((str(child.tag), loose + writer.inside(child)))
            loose = ""
        else:
            loose += writer.element(child)
        if (tail := child.tail) and not tail.isspace():
            loose += writer.tail(child)
    if loose:
        tag, html = items.pop() if items else (tags[-1], "")
        items.append((tag, f"{html} {loose}"))
    return items


def _list(writer: Writer, element: _Element) -> str:
    items = [html for _, html in _items(writer, element, ("LI",))]
    kind, markers = "simple", [""] * len(items)
    if element.tag == "UL":
        # Annex B takes any text for ST; element 34 takes a name, such as that of an entity.
        sign = element.get("ST", "").strip() or "•"
        sign = (len(sign) > 1 and character(sign.lower())) or sign
        kind = "marked"
        markers = [f'<span class="marker" aria-hidden="true">{escape(sign)} </span>'] * len(items)
    elif element.tag == "OL" and not all(map(_has_marker, element.iterchildren("LI"))):
        labels = [marker(element, count + 1) for count in range(len(items))]
        kind, markers = "marked", [f'<span class="marker">{escape(at)} </span>' for at in labels]
    body = "".join(
        f"<li>{at}<div>{html}</div></li>" for at, html in zip(markers, items, strict=True)
    )
    tag = "ol" if element.tag == "OL" else "ul"
    return f'<{tag} class="list {kind}{_compact(element)}">{body}</{tag}>'


def _has_marker(item: _Element) -> bool:
    return _OWN_MARKER.match(characters(item).lstrip()) is not None


def _compact(element: _Element) -> str:
    return " compact" if "COMPACT" in element.attrib else ""


def _definitions(writer: Writer, element: _Element) -> str:
    rows, last = [], "DD"
    for tag, html in _items(writer, element, ("DT", "DD")):
        if tag == last:
            rows.append("<dt></dt>" if tag == "DD" else "<dd></dd>")
        rows.append(f"<dt>{html}</dt>" if tag == "DT" else f"<dd>{html}</dd>")
        last = tag
    rows.append("<dd></dd>" if last == "DT" else "")
    size = min(number(element.get("TSIZE")), 40)
    style = f' style="--term:{size}ch"' if size else ""
    return f'<dl class="definitions{_compact(element)}"{style}>{"".join(rows)}</dl>'


def _stray_item(writer: Writer, element: _Element) -> str:
    return inline("span", writer.content(element), "item")


RULES: dict[str, Rule] = {
    "DL": _definitions,
    "LST": lambda w, element: f'<div id="{w.anchors.of(element)}">{w.content(element)}</div>',
    **dict.fromkeys(("OL", "SL", "UL"), _list),
    **dict.fromkeys(("DD", "DT", "LI"), _stray_item),
}
