"""The walk over a document's XML, and what its rules share while one page is written.

A rule takes the writer and an element and returns the element's HTML. `rules.py` lists them.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from lxml.etree import _Element

from st32.content.formulae.mathml import Formulae
from st32.html.markup import escape, inline, quote

if TYPE_CHECKING:
    from st32.content.tables.layout import TableFault
    from st32.document import Document
    from st32.html.anchors import Anchors
    from st32.html.gallery import Gallery
    from st32.html.labels import Labels

Rule = Callable[["Writer", _Element], str]


class Heading(NamedTuple):
    level: int
    anchor: str
    #: Its words, escaped, without their markup.
    html: str


@dataclass(eq=False, slots=True)
class Writer:
    document: Document
    rules: Mapping[object, Rule]
    labels: Labels
    anchors: Anchors
    gallery: Gallery
    #: Turns text into HTML. While a change is open, `changes` puts its own function here.
    text: Callable[[str], str] = escape
    #: The start and end tag of each open change, by the name that its end marker gives.
    changes: dict[str, tuple[str, str]] = field(default_factory=dict)
    #: The names of the document's end markers, once a change has needed them.
    change_ends: set[str] | None = None
    #: The anchor of each sheet of drawings.
    sheets: dict[_Element, str] = field(default_factory=dict)
    has_prescripts: bool = False
    formulae: Formulae = field(default_factory=Formulae)
    #: The tag, language, headings and unplaced footnotes of the sub-document being written.
    part: str = ""
    language: str = ""
    headings: list[Heading] = field(default_factory=list)
    footnotes: list[str] = field(default_factory=list)
    #: What did not fit in the tables so far.
    table_faults: list[TableFault] = field(default_factory=list)
    #: The ids of the patents that the page cites.
    cited: set[str] = field(default_factory=set)
    #: Each value that is shown in a more readable form than the source's, with that form.
    coded: dict[str, str] = field(default_factory=dict)

    def content(self, element: _Element) -> str:
        """The HTML of all that is in `element`. This is the hot loop of a page."""
        text, count = element.text, len(element)
        if not count:
            return self.text(text) if text else ""
        if count == 1 and not text and not (child := element[0]).tail:  # The USPTO's wrappers.
            return self.rules.get(child.tag, unknown)(self, child)
        parts = [self.text(text)] if text else []
        rule = self.rules.get
        for child in element[:]:  # A slice is quicker than lxml's iterator.
            parts.append(rule(child.tag, unknown)(self, child))
            if text := child.tail:
                parts.append(self.text(text))
        return "".join(parts)

    def element(self, element: _Element) -> str:
        return self.rules.get(element.tag, unknown)(self, element)

    def parts(self, element: _Element) -> list[tuple[str, str]]:
        """The tag and the HTML of each child that shows anything. Loose text has the tag ""."""
        text, rule = element.text, self.rules.get
        parts = [("", self.text(text).strip())] if text and not text.isspace() else []
        for child in element[:]:
            tag = child.tag
            if html := rule(tag, unknown)(self, child).strip():
                parts.append((str(tag), html))
            if (text := child.tail) and not text.isspace():
                parts.append(("", self.text(text).strip()))
        return parts

    def marked(self, html: str) -> str:
        """`html` as part of the insertions and deletions that are open."""
        for start, end in self.changes.values():
            html = f"{start}{html}{end}"
        return html


def unknown(writer: Writer, element: _Element) -> str:
    """An element of no DTD keeps its text. A processing instruction has none to show."""
    if not isinstance(element.tag, str):
        return ""
    return inline("span", writer.content(element), "", f' data-element="{quote(element.tag)}"')


def nothing(writer: Writer, element: _Element) -> str:
    """For an empty element that a page has no use for; an invalid one may still hold text."""
    return writer.content(element)
