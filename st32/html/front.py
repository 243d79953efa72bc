"""Lays out the values of a front page or a search report as labelled fields.

`values.Printer` prints each value. Here they are gathered under their labels and put in order. An
office's own tag that has no label stands under its name, so that nothing is left off the page.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import lru_cache

from lxml.etree import _Element

from st32.content.front.page import fields_in
from st32.content.front.table import Row
from st32.content.front.values import Classes, Title, Value
from st32.html.markup import escape, inline, word_set
from st32.html.values import Printer, label_of
from st32.html.writer import Writer
from st32.patterns import regex

#: Fields that are a note on another, which they may come before.
_EDITIONS = {"B516": "B511", "B526": "B521", "B527": "B521"}
#: Tags whose values are listed with those of another.
_MERGED = {
    **dict.fromkeys(("B512", "CLASSIFICATION-IPCR"), "B511"),
    **dict.fromkeys(("B320", "B330"), "B310"),
    "B522": "B521",
    "B583US": "B582",
}
#: As in print, the main class is bold.
_BOLD = ("B511", "B521")
#: Fields of short values, which run on in a line, as all classes do.
_LISTED = word_set("B552 B578US B598 B845EP B849EP")
#: The most characters that stand on the line of their label.
_BRIEF = 10
_IDENTITY = {"B190": "office", "B110": "number", "B130": "kind"}
#: The order of the fields, by how their tags begin: who, when, whence, what about, and the rest.
_ORDER = ("B7", "B21", "B22", "B3", "B86", "B87", "B6", "B4", "B8", "B51", "B52", "B58", "B2", "B5")
_LANGUAGE_TAG = regex(r"[a-z]{2,3}(?:-[a-z]{2})?")


@dataclass(slots=True)
class Field:
    """The values, as HTML, that stand under one label."""

    tag: str
    code: str
    label: str
    values: list[str] = field(default_factory=list)
    #: HTML that goes with all of the values, such as the edition of a classification.
    note: str = ""
    #: What the values were printed from.
    sources: list[Value] = field(default_factory=list)

    @property
    def html(self) -> str:
        """Return the values as HTML that goes between ``<dd>`` and ``</dd>``."""
        return "</dd> <dd>".join(self.values)

    @property
    def layout(self) -> str:
        """Return how the values are arranged.

        "brief" is on the label's line, "listed" is side by side, and "field" is one below the
        other.
        """
        first = self.sources[0] if self.sources else None
        if first and not self.code and len(self.values) == 1 and _is_brief(first):
            return "brief"
        is_class = first is not None and first.kind in ("ipc", "class")
        return "listed" if is_class or self.tag in _LISTED else "field"


def _is_brief(value: Value) -> bool:
    return not (value.parts or value.details or value.markup) and len(value.text) <= _BRIEF


def language_tag(language: str | None) -> str:
    """Return a value for HTML's ``lang``, which is empty if the language is not known."""
    known = language and language != "und" and _LANGUAGE_TAG.fullmatch(language)
    return language or "" if known else ""


class Fields:
    """Collects the printed fields of an SDOBI or SDOSR by tag.

    The caller takes each field out as it finds a place for it on the page.
    """

    def __init__(self, writer: Writer) -> None:
        #: The language and the HTML of each title.
        self.titles: list[tuple[str, str]] = []
        #: The HTML of what is no field: running text, images, tables.
        self.other: list[str] = []
        self._writer = writer
        self._fields: dict[str, Field] = {}
        self._is_number_amended = False

    @property
    def figures(self) -> int:
        """Return the number of figures that the front page states, or 0."""
        return self._writer.document.summary_record.figures or 0

    def read(self, part: _Element) -> None:
        """Print the values of a sub-document, and add them to the fields."""
        reading = self._writer.document.front_page.read(part)
        printer = Printer(self._writer, reading)
        values = list(fields_in(reading.value))
        # A title's language is shown beside the title.
        title_languages = {
            title.stated_by for title in values if isinstance(title, Title) and title.text
        }
        for value in values:
            if (
                value in title_languages
                and language_tag(value.text)
                and not printer.leaves.is_marked(value)
            ):
                self._writer.coded[value.written.strip()] = value.text.upper()
            else:
                self._place(value, printer)

    def _place(self, value: Value, printer: Printer) -> None:
        """Print a value, and add it to its field, to the titles or to the other content."""
        tag = value.tag
        if tag in _EDITIONS:
            self._field(_EDITIONS[tag]).note += printer.labelled(value)
            return
        if tag in _IDENTITY and printer.leaves.is_marked(value):
            self._is_number_amended = True
        is_text = not value.row.is_listed and not value.parts and tag in self._writer.built_in
        for entry in printer.entries(value):
            if not (html := printer.html(entry)):
                continue
            if isinstance(value, Title):
                self.titles.append((language_tag(value.language), html))
            elif not tag or is_text or value.kind == "group":
                self.other.append(html)
            else:
                target = self._field(_MERGED.get(tag, tag))
                target.values.append(inline("b", html) if tag in _BOLD else html)
                target.sources.append(entry)

    def _field(self, tag: str) -> Field:
        if tag not in self._fields:
            self._fields[tag] = Field(tag, "", "")
        return self._fields[tag]

    def titles_in(self, language: str) -> list[tuple[str, str]]:
        """Return the language and HTML of each title, with the titles in `language` first."""
        titles = [(own or language, html) for own, html in self.titles]
        return sorted(titles, key=lambda title: title[0] != language)

    def number(self, id: str, name: str) -> str:
        """Return the document's number as HTML, and remove the fields that it is made from.

        These are the office, the number and the kind. A field that disagrees with the document's
        identity is not removed, and so is shown among the other fields.
        """
        if self._is_number_amended:  # Show the old and the new.
            return " ".join(filter(None, map(self.text, _IDENTITY)))
        front, written = self._writer.document.front_page, []
        for tag, part in _IDENTITY.items():
            sources = self._fields[tag].sources if tag in self._fields else []
            leaves = [leaf for value in sources for leaf in value.leaves()]
            if all(front.matches_identity(leaf, part) for leaf in leaves):
                self.take(tag)
                written += [leaf.text for leaf in leaves]
        if written and "".join(written) != id:
            self._writer.coded[" ".join(written)] = name
        return escape(name)

    def text(self, tag: str) -> str:
        """Remove a field that the page shows in a place of its own, and return its HTML."""
        return " ".join(html for taken in self.take(tag) for html in taken.values)

    def take(self, *tags: str) -> list[Field]:
        """Remove the fields with these tags, and return them with their labels."""
        return [self._labelled(self._fields.pop(tag)) for tag in tags if tag in self._fields]

    def rest(self) -> list[Field]:
        """Remove all the fields that are left, and return them in the order of the page."""
        return self.take(*sorted(self._fields, key=_rank))

    def _labelled(self, printed: Field) -> Field:
        writer, key = self._writer, printed.tag
        first = printed.sources[0] if printed.sources else None
        if key == "B731" and writer.document.dialect.has_assignees:
            key = "assignee"
        elif isinstance(first, Classes) and first.is_locarno and key == "B511":
            key = "locarno"
        if len(printed.values) > 1 and f"{key}+" in writer.labels.words:
            key += "+"
        if key == printed.tag:
            row = writer.document.front_page.table.get(key) or Row(key)
            printed.code, printed.label = escape(row.inid), escape(label_of(writer, row))
        else:
            printed.code, printed.label = (
                writer.labels.codes.get(key, ""),
                escape(writer.labels[key]),
            )
        return printed


@dataclass(frozen=True, slots=True)
class WrittenReport:
    """A search report for the templates: its running text and images, then its lists."""

    html: str
    citations: list[Field]
    fields: list[Field]


def search_report(writer: Writer, part: _Element) -> WrittenReport:
    """Write an SDOSR, and return its text, its citations and its other fields."""
    fields = Fields(writer)
    fields.read(part)
    html = " ".join((*fields.other, *(f"<div>{title}</div>" for _, title in fields.titles)))
    return WrittenReport(html, fields.take("B561", "B562"), fields.rest())


@lru_cache(maxsize=512)
def _rank(tag: str) -> int:
    return next((at for at, start in enumerate(_ORDER) if tag.startswith(start)), len(_ORDER))
