"""Writes the sheets of drawings, and the USPTO's references to them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, nullcontext
from dataclasses import dataclass, field
from itertools import takewhile

from lxml.etree import _Element

from st32.content.subdocuments import sub_documents
from st32.content.text import shows_anything
from st32.content.unknown import is_unknown
from st32.html.anchors import key
from st32.html.changes import all_changed
from st32.html.figures import is_cited_figure
from st32.html.images import picture
from st32.html.markup import link
from st32.html.writer import Rule, Writer


@dataclass(slots=True)
class Drawing:
    """One sheet of drawings, for the templates. `image`, `place` and `legend` are HTML."""

    anchor: str
    image: str
    place: str
    supplied: bool
    #: The plain text of its legend, wherever in the document that stands.
    description: str
    legend: str = ""
    figures: list[str] = field(default_factory=list)


def is_front_drawing(image: _Element) -> bool:
    """Tell whether an EMI is the drawing of the front page.

    The USPTO puts that drawing among the sheets, as number 0 (Red Book, Annex E).
    """
    return "D00000" in image.get("ID", "") + image.get("FILE", "")


def _figure_reference(writer: Writer, element: _Element) -> str:
    """Write an FGREF as a link.

    An FGREF can name one EMI, but usually names only the drawings as a whole.
    """
    html = writer.content(element)
    if '<a class="figure-reference"' in html:  # The words have told the sheet.
        return html
    if anchor := writer.sheet_anchors.get(key(element.get("ID"))):
        return link(f"#{anchor}", html, "figure-reference")
    if not writer.sheets or is_cited_figure(element):
        return html
    return link("#drawings", html, "figure-reference", f' title="{writer.labels["unknown-sheet"]}"')


def name_sheets(writer: Writer) -> None:
    """Give the sheets their anchors.

    This must be done before any text that refers to them is written.
    """
    parts = sub_documents(writer.document.xml, "SDODR")
    images = [child for part in parts for child in _unwrapped_children(part) if child.tag == "EMI"]
    sheets = [image for image in images if not is_front_drawing(image)]
    writer.sheets = {s: writer.anchors.of(s, f"drawing-{at + 1}") for at, s in enumerate(sheets)}
    writer.sheet_anchors = {key(s.get("ID")): anchor for s, anchor in writer.sheets.items()}


def _is_wrapper(element: _Element) -> bool:
    """Tell whether an element is a change or an unknown element that holds only images."""
    if not (element.tag == "CHG" or is_unknown(element)) or element.find(".//EMI") is None:
        return False
    return not "".join(filter(None, (element.text, *(child.tail for child in element)))).strip()


def _unwrapped_children(parent: _Element) -> Iterator[_Element]:
    """Yield the children of an SDODR, and after each wrapper the elements in it."""
    for child in parent:
        yield child
        if _is_wrapper(child):
            yield from _unwrapped_children(child)


def _changes_around(writer: Writer, element: _Element, part: _Element) -> ExitStack:
    """Open each CHG that lies between an element and its SDODR."""
    wrappers = takewhile(lambda outer: outer is not part, element.iterancestors())
    return all_changed(writer, (outer for outer in wrappers if outer.tag == "CHG"))


def front_drawing(writer: Writer, part: _Element) -> str:
    """Return the HTML of the front page's drawing in an SDODR, or "" if it has none."""
    images = (
        child
        for child in _unwrapped_children(part)
        if child.tag == "EMI" and is_front_drawing(child)
    )
    return "".join(picture(writer, image, writer.labels["TI=AD"]) for image in images)


def drawings(writer: Writer, part: _Element) -> tuple[list[Drawing], str, str]:
    """Write an SDODR.

    The result has the sheets, the HTML of any running text, and the HTML of the page marks that
    follow the last sheet.
    """
    labels, anchors = writer.labels, writer.anchors
    sheets: dict[_Element | None, Drawing] = {}
    rest, marks = writer.head(part), ""
    for child in _unwrapped_children(part):
        name = key(child.get("ID"))
        with nullcontext() if child.getparent() is part else _changes_around(writer, child, part):
            if child in writer.sheets:
                place = f"{labels['sheet']} {len(sheets) + 1}"
                words = anchors.legends.get(name, "")
                alt = words or f"{labels['TI=DR']}, {place}"
                image = writer.marked(picture(writer, child, alt)) + writer.content(child)
                supplied = child in writer.document.links
                sheets[child] = Drawing(writer.sheets[child], image, marks + place, supplied, words)
                marks = ""
            elif child.tag == "ELE" and (sheet := sheets.get(anchors.images.get(name))):
                sheet.legend += f"{writer.inside(child)} "
            elif child.tag == "EMI" or _is_wrapper(child):
                rest += writer.content(child) if child.tag == "EMI" else ""
            elif isinstance(child.tag, str) and shows_anything(child):
                rest += writer.element(child)
            else:
                marks += writer.element(child)
        rest += writer.tail(child)
    return list(sheets.values()), rest.strip(), marks


RULES: dict[str, Rule] = {"FGREF": _figure_reference}
