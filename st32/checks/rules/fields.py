"""Reading the small coded values of a document, the same way in both dialects."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from st32.checks.findings import Finding
from st32.content.changes import current
from st32.sgml.faults import quote

if TYPE_CHECKING:
    from lxml.etree import _Element

SUB_DOCUMENTS = ("SDOBI", "SDOAB", "SDODE", "SDOCL", "SDODR", "SDOSR", "SDOCR")
_CITATIONS = ("B561", "B562", "CIT")


@dataclass(frozen=True, slots=True)
class CodedValue:
    """A value, what a message calls it, and where it stands: in an element, or in a volume."""

    name: str
    value: str
    element: _Element | None = None
    offset: int | None = None

    def __str__(self) -> str:
        return f"{self.name} {quote(self.value)}"

    def fault(self, code: str, complaint: str) -> Finding:
        return Finding(code, f"{self} {complaint}", self.element, self.offset)


def content(element: _Element) -> CodedValue:
    """An element's text. A DATE, CTRY or DNUM is named after the B tag that gives it meaning."""
    name = str(element.tag)
    if name in ("DATE", "CTRY", "DNUM"):
        owners = (str(above.tag) for above in element.iterancestors())
        name = next((f"{tag} {name}" for tag in owners if tag[1:4].isdigit()), name)
    # ST.32 has the value in the element itself, before any TIME; the USPTO has it in a PDAT.
    parts = (element.text, *(child.tail for child in element))
    own = "".join(part or "" for part in parts).strip()
    return CodedValue(name, own or "".join(current(element).itertext()).strip(), element)


def contents(root: _Element, *tags: str) -> Iterator[CodedValue]:
    """The text of each such element that has any."""
    return (field for element in root.iter(*tags) if (field := content(element)).value)


def attributes(root: _Element, name: str, *tags: str) -> Iterator[CodedValue]:
    """The attribute of each such element that has it."""
    for element in root.iter(*tags):
        if value := element.get(name, "").strip():
            yield CodedValue(f"{element.tag!s} {name}", value, element)


def is_within(field: CodedValue, *tags: str) -> bool:
    return field.element is not None and any(True for _ in field.element.iterancestors(*tags))


def is_cited(field: CodedValue) -> bool:
    """Whether the value describes a cited document, of which less may be known."""
    return is_within(field, *_CITATIONS)
