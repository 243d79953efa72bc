"""The typed values of a front page. Each knows its element and how it was written."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from lxml.etree import _Element

from st32.content.front.applications import spaced_application
from st32.content.front.numbers import UNKNOWN, Number
from st32.content.front.table import Row
from st32.patterns import regex

#: The parts that only carry the text of the field around them. "" is text with no tag of its own.
CARRIERS = frozenset({"", "DATE", "CTRY", "DNUM", "ANUM", "PNUM", "TEXT"})
#: The kind that the USPTO gives an application, which is no kind.
NO_KIND = "00"
_BaseFields: TypeAlias = """tuple[
    Row, str, _Element, str, str,
    Sequence[Value], Sequence[Value], Sequence[str | _Element], tuple[_Element, ...],
]"""
_STATE = regex(r"[^\s,;]+")


@dataclass(slots=True, eq=False)
class Value:
    """One element of a front page, or a run of text between elements.

    A *leaf* is a text. Any other value has `parts` and no text of its own.
    """

    row: Row
    #: The row's kind, except that a carrier such as DNUM takes that of its field.
    kind: str
    element: _Element
    #: The text as the source has it, blanks included, and in its normal form.
    written: str = ""
    text: str = ""
    parts: Sequence[Value] = ()
    #: The fields after it that say more about it, such as the date of a priority.
    details: Sequence[Value] = ()
    #: The text and elements of a leaf that has highlights, images or marks of a change in it.
    markup: Sequence[str | _Element] = ()
    #: The CHG elements around a leaf.
    changes: tuple[_Element, ...] = ()

    @property
    def tag(self) -> str:
        return self.row.tag

    def find(self, *tags: str) -> list[Value]:
        """Return the parts with these tags that have text, in the order of the source."""
        matching = []
        for part in self.parts:
            if part.row.tag in tags:
                if part.text or part.parts:
                    matching.append(part)
            elif part.parts and part.row.tag == "DNUM":
                matching += part.find(*tags)
        return matching

    def first(self, *tags: str) -> Value | None:
        """Return the first leaf that carries the text of a part with one of these tags."""
        for part in self.find(*tags):
            for leaf in part.carried():
                return leaf
        return None

    def carried(self) -> list[Value]:
        """Return the leaves with the value's own text: the DATE of B140, or each CTRY of B840."""
        if not self.parts:
            return [self] if self.text else []
        return [
            leaf
            for part in self.parts
            if part.kind == self.kind and part.row.tag in CARRIERS
            for leaf in part.carried()
        ]

    def leaves(self) -> Iterator[Value]:
        """Yield all the leaves in the value, however deep they are."""
        if not self.parts:
            yield self
        for part in self.parts:
            yield from part.leaves()
            for detail in part.details:
                yield from detail.leaves()

    def entries(self) -> Sequence[Value]:
        """Return each document that the value lists, as B475 lists lapses, or else the value."""
        first = self.parts[0] if self.parts else None
        is_list = first is not None and first.row is self.row and first.element is self.element
        return self.parts if is_list else [self]

    def items(self) -> list[str]:
        """Return what a leaf lists. One CTRY may hold many states, as in the standards' samples."""
        return _STATE.findall(self.text.upper()) if self.kind == "states" else [self.text]

    def base_fields(self) -> _BaseFields:
        """Return the fields of this class, which are the first arguments of a subclass."""
        own = self.row, self.kind, self.element, self.written, self.text
        return (*own, self.parts, self.details, self.markup, self.changes)


@dataclass(slots=True, eq=False)
class Classes(Value):
    """The symbols in one field of an international classification."""

    symbols: Sequence[str] = ()
    #: A design has a Locarno class in the place of the IPC's.
    is_locarno: bool = False

    def items(self) -> list[str]:
        return list(self.symbols)


@dataclass(slots=True, eq=False)
class Title(Value):
    """A title, in the language of the B541 before it, or else in that of the front page."""

    language: str = ""
    stated_by: Value | None = None


@dataclass(slots=True, eq=False)
class NamedDocument(Value):
    """Another document: a cited patent, a related application, or an issue of a gazette."""

    #: Its number as a publication. The office is the document's own, unless it states another.
    number: Number = UNKNOWN
    #: The leaf that `number` was read from.
    numbered_by: Value | None = None

    def number_parts(self) -> list[Value]:
        """Return the leaves that `number` stands for in full, or none if it could not be read."""
        number = self.number
        if not number.number or self.numbered_by is None:
            return []
        return [self.numbered_by, *self.qualifiers(number.office, number.kind)]

    def qualifiers(self, office: str, kind: str = "") -> list[Value]:
        """Return the parts CTRY and KIND, where they say no more than this office and this kind."""
        said = {"CTRY": (office,), "KIND": (kind, NO_KIND)}
        return [
            part
            for part in self.parts
            if part.text and part.text.upper() in said.get(part.row.tag, ())
        ]

    def as_application(self, home: str) -> tuple[list[Value], str]:
        """Return the leaves of an application's number, and that number as people write it."""
        source = self.numbered_by
        assert source is not None
        stated = {part.tag: part for part in reversed(self.parts) if part.text}
        country, kind = stated.get("CTRY"), stated.get("KIND")
        office = country.text.upper() if country else home
        number = spaced_application(office, source.text)
        # PCT/JP99/09999 names its office, and a US series is known by its form.
        is_known = number != source.text or number.upper().startswith(("PCT", office))
        unsaid = self.qualifiers(office if is_known else "")
        leaves = [leaf for leaf in (country, source, kind) if leaf]
        words = (number if leaf is source else leaf.text for leaf in leaves if leaf not in unsaid)
        return leaves, " ".join(words)
