"""The front page as labelled fields. The B tags of a search report are read the same way.

A B tag is a group, a field, or a detail of the field before it. Any other element, an office's own
tag too, becomes a field under its name, so that nothing is left off the page.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import lru_cache

from lxml.etree import _Element

from st32.content.attributes import number
from st32.content.front.classes import locarno
from st32.content.languages import language_code
from st32.html.labels import labels_in
from st32.html.markup import escape, inline, names, plain
from st32.html.values import VALUES, apart, joined
from st32.html.writer import Rule, Writer

_GROUPS = names(
    "B000 EPTAGS USTAGS JPTAGS XXTAGS B100 B120 B200 B230 B240 B300 B400 B472 B500 B510 B520 "
    "B540 B550 B560 B570 B580 B590 BOTANIC B600 B630 B700 B710 B720 B730 B740 B745 B780 B790 "
    "B800 B844EP B860 B870 B890 B900"
)
#: Details that need no label, and details that do, with the fields that they belong to.
_RUN_ON = {"B320": "B310", "B330": "B310"}
_DETAILS = {
    **dict.fromkeys(("B310EP", "B340"), ("B310",)),
    **dict.fromkeys(("B563", "B564"), ("B561", "B562")),
    **dict.fromkeys(("B862", "B863", "B864", "B864US"), ("B861",)),
    "B211US": ("B210",),
    "B712US": ("B711",),
    "B732US": ("B731",),
    "B872": ("B871",),
    "B892": ("B891",),
}
#: Details that may come before their field.
_EDITIONS = {"B516": "B511", "B526": "B521", "B527": "B521"}
#: Tags whose values are listed with those of another.
_MERGED = {"B512": "B511", "B522": "B521", "B583US": "B582"}
#: Fields of short values, which run on in a line.
_LISTED = names(
    "B511 B513 B514 B515 B517EP B521 B522US B523 B524 B525 B528US B552 B578US B581 B582 B584US "
    "B598 B845EP"
)
_BRIEF = 10
_FLAGS = ("B221US", "B473US", "B597US", "B712US")
#: The order of the fields, by how their tags begin: who, when, whence, what about, and the rest.
_ORDER = ("B7", "B21", "B22", "B3", "B86", "B87", "B6", "B4", "B8", "B51", "B52", "B58", "B2", "B5")
_LANGUAGE_TAG = re.compile(r"[a-z]{2,3}(?:-[a-z]{2})?")


@dataclass(slots=True)
class Field:
    """The values, as HTML, that stand under one label."""

    tag: str
    code: str
    label: str
    values: list[str] = field(default_factory=list)
    #: HTML that goes with all of the values, such as the edition of a classification.
    note: str = ""

    @property
    def html(self) -> str:
        """The values, to stand between the start and the end of a dd."""
        return "</dd> <dd>".join(self.values)

    @property
    def layout(self) -> str:
        """brief: on its label's line; listed: side by side; field: one below the other."""
        if not self.code and len(self.values) == 1 and len(self.values[0]) <= _BRIEF:
            return "brief"
        return "listed" if self.tag in _LISTED else "field"


def language_tag(language: str | None) -> str:
    """A value for HTML's lang, which is empty for a language that is not known."""
    known = language and language != "und" and _LANGUAGE_TAG.fullmatch(language)
    return language or "" if known else ""


class Fields:
    """The fields of SDOBI or SDOSR, by tag, and the titles with their languages."""

    def __init__(self, writer: Writer) -> None:
        self.titles: list[tuple[str, str]] = []
        self._writer = writer
        self._fields: dict[str, Field] = {}
        self._last: Field | None = None
        self._title_language = ""

    def take(self, *tags: str) -> list[Field]:
        """Remove the fields that the page shows in a place of their own."""
        return [self._labelled(self._fields.pop(tag)) for tag in tags if tag in self._fields]

    def values(self, tag: str) -> list[str]:
        return self._fields[tag].values if tag in self._fields else []

    @property
    def figures(self) -> int | None:
        """The number of figures that the front page states."""
        return number(plain("".join(self.values("B596"))))

    def rest(self) -> list[Field]:
        return self.take(*sorted(self._fields, key=_rank))

    def read(self, group: _Element) -> None:
        self._loose(group.text)
        for child in group[:]:
            if isinstance(tag := child.tag, str):
                self._element(child, tag)
            if text := child.tail:
                self._loose(text)

    def _loose(self, text: str | None) -> None:
        if text and not text.isspace():
            self._add("", self._writer.text(text))

    def _element(self, element: _Element, tag: str) -> None:
        writer, last = self._writer, self._last
        if tag == "B540" and element.find("B542") is None:  # The USPTO's holds the title itself.
            self.titles.append(("", writer.content(element).strip()))
        elif tag in _GROUPS:
            self.read(element)
        elif tag == "B541":
            self._read_language(writer.content(element))
        elif tag == "B542":
            self.titles.append((self._title_language, writer.content(element).strip()))
            self._title_language = ""
        elif tag in _EDITIONS:
            self._field(_EDITIONS[tag]).note += apart(writer, element)
        elif last and last.tag == _RUN_ON.get(tag):
            last.values[-1] += f", {joined(writer, element)}"
        elif last and last.tag in _DETAILS.get(tag, ()):
            last.values[-1] += f" {apart(writer, element)}"
        elif writer.rules.get(tag) in (apart, None):
            html = VALUES.get(tag, joined)(writer, element)
            self._add(tag, html or writer.marked(writer.labels["yes"]) * (tag in _FLAGS))
        else:
            self._add("", writer.element(element))

    def _read_language(self, html: str) -> None:
        self._title_language = language_tag(language_code(plain(html)))
        if self._title_language and "<" not in html:
            self._writer.coded[html.strip()] = self._title_language.upper()
        else:
            self._add("B541", html)

    def _field(self, tag: str) -> Field:
        if tag not in self._fields:
            self._fields[tag] = Field(tag, "", "")
        return self._fields[tag]

    def _add(self, tag: str, html: str) -> None:
        if html.strip():
            found = self._field(_MERGED.get(tag, tag))
            # As in print, the main class is bold.
            found.values.append(
                inline("b", html) if tag in _MERGED.values() and tag != "B582" else html
            )
            self._last = found if tag else self._last

    def _labelled(self, found: Field) -> Field:
        labels, key = self._writer.labels, found.tag
        if key == "B731" and self._writer.document.dialect.has_assignees:
            key = "assignee"
        elif key == "B511" and found.values and locarno(plain(found.values[0])):
            key = "locarno"
        plural = len(found.values) > 1 and f"{key}+" in labels.words
        found.code, found.label = labels.codes.get(key, ""), escape(labels[key + "+" * plural])
        return found


@dataclass(frozen=True, slots=True)
class WrittenReport:
    """A search report for the templates: its running text and images, then its lists."""

    html: str
    citations: list[Field]
    fields: list[Field]


def search_report(writer: Writer, part: _Element) -> WrittenReport:
    """Write an SDOSR."""
    fields = Fields(writer)
    fields.read(part)
    html = "".join(html for other in fields.take("") for html in other.values)
    html += "".join(f"<div>{title}</div>" for _, title in fields.titles)
    return WrittenReport(html, fields.take("B561", "B562"), fields.rest())


@lru_cache(maxsize=512)
def _rank(tag: str) -> int:
    return next((at for at, start in enumerate(_ORDER) if tag.startswith(start)), len(_ORDER))


_B_TAG = re.compile(r"B\d{3}(?:EP|US)?|LATIN-NAME|VARIETY")

#: A field's rule applies where it stands inside another field, or outside the front page.
RULES: dict[str, Rule] = {
    **dict.fromkeys(filter(_B_TAG.fullmatch, labels_in("en").words), apart),
    **dict.fromkeys(_GROUPS, joined),
}
