"""Writes the front page of ST.36, which keeps the B tags and has the other tags in lower case.

ST.36 fixes the order of all children. The table of tags says which B tags each element may hold,
and in what order. The kind of a value says which other parts it may have.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache

from lxml import etree
from lxml.etree import _Element

from st32.content.front.citations import in_cited_order, wording
from st32.content.front.table import is_b_tag, standard_table
from st32.content.front.values import Value
from st32.content.languages import UNDETERMINED, language_code
from st32.document import Document
from st32.export.conversion.report import ExportReport
from st32.patterns import regex

_NAME = "TTL FNM SNM SFX IID IRF ONM SYN OID ODV|DID"
_PARTY = f"{_NAME} ADR DTXT RCTRY NCTRY"
_DOCUMENT = "DNUM DATE CTRY KIND BNUM DTXT"
#: The parts of each kind of value in their order. Those joined by a bar keep the order they have.
_PARTS_OF_KIND = {
    "date": "DATE",
    "states": "CTRY",
    "party": _PARTY,
    "address": f"{_NAME} OMC PBOX STR CITY CNTY STATE CTRY PCODE EAD TEL FAX",
    "relation": "PARENT",
    "publication": _DOCUMENT,
    "filing": _DOCUMENT,
}
#: The elements whose parts are not those of their kind.
_PARTS_OF_TAG = {
    "DNUM": "ANUM PNUM",
    "PARENT": "DNUM",
    "B011EP": "DATE DNUM CTRY",
    "B244": "DATE CTRY",
    "B4530EP": "KIND DATE BNUM",
    "B225": f"DNUM DATE {_PARTY}",
    **dict.fromkeys(("DATE", "CTRY"), ""),
    **dict.fromkeys(("B009EP", "B725EP", "CLASSIFICATION-IPCR"), "TEXT"),
    **dict.fromkeys(("B569", "B746", "B747"), _NAME),
    **dict.fromkeys(("B650", "B655"), "PARENT"),
    **dict.fromkeys(("B781", "B791"), f"DNUM DATE KIND {_PARTY}"),
    **dict.fromkeys(("B845EP", "B849EP"), "CTRY DATE"),
}
#: The element that has to be around a bare text.
_CARRIER = {"date": "date", "states": "ctry"}
_WRAPPED = ("B009EP", "B725EP", "CLASSIFICATION-IPCR", "DNUM")
#: Where one CTRY may list several states.
_STATES = ("B011EP", "B244", "B716EP", "B717EP", "B736EP", "B737EP", "B796", "B810", "B820", "B840")
#: The attributes that are kept, each with whether ST.36 requires it.
_ATTRIBUTES = {
    "B0750EP": {"review-number": True},
    "B0900EP": {"limitation-sequence": True, "lang": False, "begin-date": False, "end-date": False},
    "B4530EP": {"sequence": False, "limitation-sequence": False},
    **{tag: {"sequence": False} for tag in ("B132EP", "B510EP", "CLASSIFICATION-IPCR")},
}
_DECLARATION = regex("d[ée]claration|erklärung", re.IGNORECASE)
#: `ExportReport.add_unhandled_markup` reports these.
_CHANGE_MARKS = ("BCHG", "ECHG", "CHG")


def front_page(document: Document, report: ExportReport) -> _Element:
    """Returns the SDOBI element of the export."""
    front, target = document.current_front_page, etree.Element("SDOBI")
    for source, reading in front.readings.items():
        if source.tag == "SDOBI" and (len(source) or source.text or not len(target)):
            target.set("lang", language_code(source.get("LA")) or front.language or UNDETERMINED)
            value = reading.value
            _write_parts("SDOBI", "group", value.parts or [value], target, report)
    for deposit in target.iter("B830"):
        _reorder_deposit(deposit)
    return target


def _reorder_deposit(deposit: _Element) -> None:
    """Swaps the fields of a deposit.

    ST.32 has the number in B831 and the depositary in B832, and the EPO's DTD has them the other
    way round. The EPO's declaration of the expert solution stands in B831 in both.
    """
    first, second = ([e.text or "" for e in deposit.findall(tag)] for tag in ("B831", "B832"))
    declarations = [text for text in first if _DECLARATION.search(text)]
    numbers = [text for text in first if text not in declarations]
    etree.strip_elements(deposit, "B831", "B832")
    for at, (tag, texts) in enumerate((("B831", second + declarations), ("B832", numbers))):
        if texts or tag == "B831":
            deposit.insert(at, etree.Element(tag))
            deposit[at].text = "; ".join(texts)


def leave_out(value: Value, report: ExportReport) -> None:
    """Reports a value of the front page that ST.36 has no place for."""
    if value.tag and value.kind != "group":
        report.left_out(value.element)
    elif value.parts:
        for part in _with_details(value.parts):
            leave_out(part, report)
    else:
        report.left_out(value.element, value.written)
        for tag in _markup(value):
            report.simplified(tag, "left out")


@cache
def _ranks(tag: str, kind: str) -> dict[str, int]:
    """Returns the position of each child that an element may have: parts first, then B tags."""
    parts = _PARTS_OF_TAG.get(tag, _PARTS_OF_KIND.get(kind, "")).split()
    ranks = {name: rank for rank, names in enumerate(parts) for name in names.split("|")}
    rank, alternates = len(parts), False
    for row in standard_table().values():
        if tag in row.parents:
            rank += not (alternates and row.alternates)
            ranks[row.tag], alternates = rank, row.alternates
    return ranks


def _with_details(parts: Sequence[Value]) -> Iterator[Value]:
    return (value for part in parts for value in (part, *part.details))


def _write_parts(
    tag: str, kind: str, parts: Sequence[Value], target: _Element, report: ExportReport
) -> None:
    ranks, values = _ranks(tag, kind), list(_with_details(parts))
    if kind == "date" and any(value.tag == "DATE" and value.carried() for value in values):
        # A superseded date has left an empty element beside the new one.
        values = [value for value in values if value.tag != "DATE" or value.parts or value.text]
    for value in values:
        if value.tag not in ranks:
            leave_out(value, report)
    for value in sorted((each for each in values if each.tag in ranks), key=lambda v: ranks[v.tag]):
        _write(value, target, report)


def _write(value: Value, parent: _Element, report: ExportReport) -> None:
    tag, ranks = value.tag, _ranks(value.tag, value.row.kind)
    target = etree.SubElement(parent, tag if is_b_tag(tag) else tag.lower())
    for name, required in _ATTRIBUTES.get(tag, {}).items():
        if (stated := value.element.get(name.upper())) or required:
            target.set(name, stated or "")
    if value.kind in ("citation", "literature"):
        write_citation(value, target, report)
    elif value.parts and (not ranks or (tag in _WRAPPED and not value.find(*ranks))):
        _write_text(value, target, report)
    elif value.parts:
        for entry in value.entries():
            _write_parts(tag, value.row.kind, entry.parts, target, report)
    elif tag == "CTRY" and parent.tag in _STATES:
        target.text, *others = value.text.replace(",", " ").split() or [""]
        for other in others:
            etree.SubElement(parent, "ctry").text = other
    elif ranks and tag not in _WRAPPED and value.kind not in _CARRIER:
        report.left_out(value.element, value.written)
    else:
        _write_text(value, target, report)


def _write_text(value: Value, target: _Element, report: ExportReport) -> None:
    """Writes a simple value as the source has it. Only a language is changed, to its code."""
    leaves = value.carried()
    for leaf in value.leaves():
        if leaf in leaves:
            _note_markup(leaf, report)
        elif leaf is not value:
            leave_out(leaf, report)
    text = " ".join(leaf.text if leaf.kind == "language" else leaf.written for leaf in leaves)
    if value.tag in _WRAPPED:
        etree.SubElement(target, "text").text = text.strip()
    elif value.kind in _CARRIER and value.tag not in ("DATE", "CTRY"):
        etree.SubElement(target, _CARRIER[value.kind]).text = text.strip()
    else:
        target.text = text.strip()


def write_citation(value: Value, target: _Element, report: ExportReport) -> None:
    """Writes a citation as one text, since ST.36 has no fields for its parts here."""
    if tags := dict.fromkeys(part.tag for part in value.parts if part.tag):
        report.simplified(f"{', '.join(tags)} inside {value.tag}", "kept the text")
    leaves = in_cited_order(value)
    for leaf in leaves:
        _note_markup(leaf, report)
    etree.SubElement(target, "text").text = wording(leaves)


def _note_markup(leaf: Value, report: ExportReport) -> None:
    if tags := _markup(leaf):
        report.simplified(f"{', '.join(tags)} inside {leaf.element.tag!s}", "kept the text")


def _markup(leaf: Value) -> list[str]:
    """Returns the tags of the highlights, images and other elements inside a text."""
    tags = dict.fromkeys(node.tag for node in leaf.markup if not isinstance(node, str))
    return [tag for tag in tags if isinstance(tag, str) and tag not in _CHANGE_MARKS]
