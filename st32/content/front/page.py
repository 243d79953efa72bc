"""The values of one document's front page, and of its search report."""

from __future__ import annotations

import re
from dataclasses import dataclass

from lxml.etree import _Element

from st32.content.front.numbers import Number, normalise, own_number
from st32.content.front.reader import Reading, read
from st32.content.front.table import Row, Table, table_for
from st32.content.front.values import Value
from st32.content.languages import UNDETERMINED, document_language, language_code
from st32.content.subdocuments import sub_documents
from st32.dialects import Dialect
from st32.dialects.supplement import Supplement
from st32.patterns import regex

_PARTS = {tag: Row(tag, "group") for tag in ("SDOBI", "SDOSR")}
#: The USPTO uses STATUS for the version of the program that made the file.
_BUILD = regex(r"build\b", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class FrontPage:
    """All that the front page says, superseded values included if the XML has them."""

    xml: _Element
    dialect: Dialect
    table: Table
    number: Number
    #: The office whose numbers need no country, and the language of publication.
    office: str
    language: str | None
    #: Each SDOBI and SDOSR.
    readings: dict[_Element, Reading]

    @property
    def status(self) -> str | None:
        """What the root says of the document, such as that it is withdrawn."""
        written = " ".join(self.xml.get("STATUS", "").split())
        return None if _BUILD.match(written) else written or None

    @property
    def leaves(self) -> list[Value]:
        """Every text of the front page and the search report, in the order of the source."""
        return [leaf for reading in self.readings.values() for leaf in reading.leaves]

    def fields(self, part: str = "SDOBI") -> list[Value]:
        """Return the fields of the front page, or of the search report, without their groups."""
        readings = (
            part_reading for element, part_reading in self.readings.items() if element.tag == part
        )
        return [field for reading in readings for field in fields_in(reading.value)]

    def matches_identity(self, leaf: Value, part: str) -> bool:
        """Tell whether a leaf only repeats the document's office, number, kind or language."""
        if part == "number":
            read = normalise(self.office, leaf.text, "").number
            return bool(read) and read == self.number.number
        own = {"office": self.number.office, "kind": self.number.kind, "language": self.language}
        return leaf.text.upper() == (own[part] or "").upper()

    def read(self, element: _Element, row: Row | None = None) -> Reading:
        """Read the value of any element, such as a citation in the description."""
        if element in self.readings:
            return self.readings[element]
        tag = str(element.tag)
        row = row or _PARTS.get(tag) or self.table.get(tag) or Row(tag, "parts")
        return read(element, row, self.table, self.office, self.language or UNDETERMINED)


def read_front_page(
    xml: _Element, dialect: Dialect, supplements: tuple[Supplement, ...] = ()
) -> FrontPage:
    """Read the front page of a document."""
    table, number = table_for(supplements), own_number(xml)
    office, language = dialect.office or number.office, dialect.language or document_language(xml)
    readings = {}
    for part in sub_documents(xml, *_PARTS):
        own = dialect.language or language_code(part.get("LA")) or language or UNDETERMINED
        readings[part] = read(part, _PARTS[str(part.tag)], table, office, own)
    return FrontPage(xml, dialect, table, number, office, language, readings)


def fields_in(value: Value) -> list[Value]:
    """Return the fields in a group and in the groups inside it. Any other value is one field."""
    if value.kind != "group" or not value.parts:
        return [value]
    fields: list[Value] = []
    for part in value.parts:
        fields += fields_in(part) if part.kind == "group" else (part,)
    return fields
