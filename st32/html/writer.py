"""Walks a document's XML, and holds what the rules share while one page is written.

A rule takes the writer and an element and returns the element's HTML. `rules.py` lists them, and
a user's templates for elements stand in front of them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from lxml.etree import _Element

from st32.content.formulae.mathml import Formulae
from st32.content.unknown import OwnTags, follows_unknown, stands_apart
from st32.html.markup import escape, has_block, inline, quote
from st32.html.phrases import Phrases, with_phrases

if TYPE_CHECKING:
    from st32.content.tables.layout import TableFault
    from st32.document import Document
    from st32.html.anchors import Anchors
    from st32.html.gallery import Gallery
    from st32.html.labels import Labels

Rule = Callable[["Writer", _Element], str]
#: Like a rule, but also given the rule whose place it takes.
Template = Callable[["Writer", _Element, Rule], str]


class Heading(NamedTuple):
    """An entry in the page's contents."""

    level: int
    anchor: str
    #: Its words, escaped, without their markup.
    html: str


@dataclass(eq=False, slots=True)
class Writer:
    """Writes the text of one page."""

    document: Document
    built_in: Mapping[object, Rule]
    labels: Labels
    anchors: Anchors
    gallery: Gallery
    templates: Mapping[object, Template] = field(default_factory=dict)
    #: The rule for each tag: built in, or from the office's supplement, or a user's template.
    rules: Mapping[object, Rule] = field(init=False)
    own_tags: OwnTags = field(init=False)
    #: What each template has made of its element.
    templated: dict[_Element, str] = field(default_factory=dict)
    #: Turns text into HTML. While a change is open, `changes` puts its own function here.
    text: Callable[[str], str] = escape
    phrases: Phrases = field(default_factory=Phrases)
    #: The start and end tag of each open change, by the name that its end marker gives.
    changes: dict[str, tuple[str, str]] = field(default_factory=dict)
    #: The names of the document's end markers, once a change has needed them.
    change_ends: set[str] | None = None
    #: The anchor of each sheet of drawings, by its EMI and by that EMI's name.
    sheets: dict[_Element, str] = field(default_factory=dict)
    sheet_anchors: dict[str, str] = field(default_factory=dict)
    #: The character that is written after each prescript, though the source has it before.
    bases: dict[_Element, str] = field(default_factory=dict)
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

    def __post_init__(self) -> None:
        self.own_tags = OwnTags.of(self.document.supplements)
        if self.own_tags.paragraphs:
            rules = dict(self.built_in)
            for tag in self.own_tags.paragraphs:
                rules.setdefault(tag, rules["P"])
            self.built_in = rules
        self.rules = self.built_in
        if self.templates:
            self.rules = {**self.built_in, **dict.fromkeys(self.templates, _by_template)}

    def content(self, element: _Element) -> str:
        """Return the HTML of all that is in `element`. This is the hot loop of a page."""
        text, count = element.text, len(element)
        if text:
            if element in self.phrases.in_text:
                text = self.head(element)
            elif "&" in text or "<" in text or self.text is not escape:
                text = self.text(text)  # `escape` would return any other text as it is.
        if not count:
            return text or ""
        if count == 1 and not text and not (child := element[0]).tail:  # The USPTO's wrappers.
            return self.rules.get(child.tag, unknown)(self, child)
        parts, rules = [text] if text else [], self.rules
        for child in element[:]:  # A slice is quicker than lxml's iterator.
            parts.append(rules.get(child.tag, unknown)(self, child))
            if text := child.tail:
                parts.append(self.tail(child) if child in self.phrases.in_tail else self.text(text))
        return "".join(parts)

    def head(self, element: _Element) -> str:
        """Return the HTML of the text before an element's first child."""
        return with_phrases(element.text or "", self.phrases.in_text.get(element, []), self.text)

    def tail(self, element: _Element) -> str:
        """Return the HTML of the text after an element."""
        return with_phrases(element.tail or "", self.phrases.in_tail.get(element, []), self.text)

    def element(self, element: _Element) -> str:
        """Return the HTML of an element, as its rule writes it."""
        return self.rules.get(element.tag, unknown)(self, element)

    def inside(self, element: _Element, rule: Rule = content) -> str:
        """Return the content of an element whose own tags the caller writes, such as a cell.

        A user's template for the element takes the place of `rule`.
        """
        if self.templates and element.tag in self.templates:
            return self.templates[element.tag](self, element, rule)
        return rule(self, element)

    def marked(self, html: str) -> str:
        """Wrap HTML in the tags of the insertions and deletions that are open."""
        for start, end in self.changes.values():
            html = f"{start}{html}{end}"
        return html

    @contextmanager
    def dry_run(self) -> Iterator[None]:
        """Undo the effects of what is written inside this block, such as ids and footnotes.

        This lets the same content be written a second time.
        """
        before = self.footnotes, self.headings, self.table_faults, self.changes, self.text
        self.footnotes, self.table_faults = [], []
        self.headings, self.changes = self.headings.copy(), self.changes.copy()
        with self.anchors.temporary_ids():
            yield
        self.footnotes, self.headings, self.table_faults, self.changes, self.text = before


def _by_template(writer: Writer, element: _Element) -> str:
    return writer.inside(element, writer.built_in.get(element.tag, unknown))


def unknown(writer: Writer, element: _Element) -> str:
    """Write an element that no DTD declares by writing its content.

    A processing instruction has nothing to show.
    """
    if not isinstance(element.tag, str):
        return ""
    html, name = writer.content(element), f' data-element="{quote(element.tag)}"'
    if has_block(html):
        return f"<div{name}>{html}</div>"
    if html.strip() and stands_apart(element):
        return f'<p class="p"{name}>{html}</p>'
    return " " * follows_unknown(element) + inline("span", html, "", name)
