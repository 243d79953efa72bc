"""Decodes a source's text, chooses its dialect, and parses it into a document.

The parser knows a fault by its offset in the text. Here it gains its file, line and column.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

from lxml import etree
from lxml.etree import _Element

from st32 import dialects
from st32.content.front import classes, dates, numbers
from st32.diagnostics import Diagnostic, Error, Loss
from st32.dialects import Dialect
from st32.dialects.supplement import Supplement
from st32.document import Document, as_lazy_root
from st32.files import limits
from st32.reader import encodings, mathml_2001
from st32.settings import Settings
from st32.sgml import card_images, prolog
from st32.sgml.external import External
from st32.sgml.faults import MarkupFault, Refused
from st32.sgml.grammar import Entity
from st32.sgml.normaliser import Normalised
from st32.sgml.positions import Positions
from st32.sources.source import Source

_NAMING_TAGS = ("B190", "B110", "B130")


class ParsedSource(NamedTuple):
    """A document that has just been parsed, and the image files that its DOCTYPE declares."""

    #: The document, with no images yet.
    document: Document
    #: The files that it declares as NDATA entities, by the entity's name.
    files: dict[str, Entity]


def parse_source(source: Source, settings: Settings, prefix_id: str | None) -> ParsedSource:
    """Parse the text of a source. ``prefix_id`` is the id that its volume gives it, if any.

    Raises ``Error`` for a document that cannot be read at all.
    """
    text, faults = decode(source)
    text, folds, of_lines = card_images.restore(text)
    faults += of_lines
    dialect = dialects.choose(prolog.doctype_of(text), text)
    office = dialect.office or dialects.stated_office(text) or (prefix_id or "")[:2]
    supplements = dialects.supplements(dialect, office, settings.supplements)
    try:
        found = _normalise(text, dialect, supplements, source, settings)
        own_id = numbers.own_number(found.tree.partial_root("SDOBI")).id or prefix_id
        # Where the office's tag is faulty, only the repaired tree tells which supplements apply.
        applying = dialects.supplements(dialect, (own_id or office)[:2], settings.supplements)
        if applying != supplements:
            found = _normalise(text, dialect, applying, source, settings)
    except Refused as refused:
        id = prefix_id if source.logical_record else id_in_first_tags(source)
        positions = Positions(text, first=source.first, folds=folds)
        raise Error(located(refused.fault, source, id, positions)) from None
    faults += found.faults
    if settings.audit:
        from st32.sgml.audit import audit

        faults += audit(found)
    tree = found.tree
    if dialect.prefixes_mathml_values and not found.is_xml and b"<math" in tree.xml:
        mathml_2001.respell(tree.root)
        tree.xml = etree.tostring(tree.root, encoding="utf-8")
    id = own_id or file_id(source.name)
    positions = Positions(text, found.offsets, source.first, folds)
    files = {
        name: entity for name, entity in found.context.entities.items() if entity.kind == "NDATA"
    }
    document = Document(id, as_lazy_root(tree), dialect, source.name, positions, valid=found.valid)
    document.supplements = applying
    document.xml_file = xml_file(tree.xml, dialect.doctype(files))
    faults.sort(key=lambda fault: fault.offset)
    document.diagnostics = [located(fault, source, id, positions) for fault in faults]
    is_us = dialect.office == "US" or id.startswith("US")
    if any(_ambiguous_values(document.front_xml, is_us)):
        # Only the elements of the whole tree have positions.
        for code, element, message in _ambiguous_values(document.xml, is_us):
            line, column = positions.of(element) or (None, None)
            warning = Diagnostic(code, "warning", message, source.name, id, line, column)
            document.diagnostics.append(warning)
    return ParsedSource(document, files)


def _ambiguous_values(xml: _Element, is_us: bool) -> Iterator[tuple[str, _Element, str]]:
    """Yield a code, an element and a message for each front-page value that may be misread."""
    for element, message in dates.unclear_dates(xml):
        yield "date-unclear", element, message
    for element, message in classes.ambiguous_us_classes(xml) if is_us else ():
        yield "class-ambiguous", element, message


def _normalise(
    text: str,
    dialect: Dialect,
    supplements: tuple[Supplement, ...],
    source: Source,
    settings: Settings,
) -> Normalised:
    dtds = tuple(each.dtd for each in supplements if each in settings.supplements)
    outside = External(settings.dtd, settings.catalog, source.beside, dtds)
    document_type = dialects.document_type(dialect, supplements)
    needs_tree = settings.needs_tree or settings.strict or settings.audit
    return Normalised(text, document_type, outside, needs_tree)


def xml_file(xml: bytes, doctype: str = "") -> bytes:
    """Return a serialised tree as a whole file, with its XML declaration."""
    return b"".join((b'<?xml version="1.0" encoding="UTF-8"?>\n', doctype.encode(), xml, b"\n"))


def decode(source: Source) -> tuple[str, list[MarkupFault]]:
    """Return the decoded text of a source, and the faults of its bytes."""
    data = source.text or b""
    if len(data) > limits.TEXT:
        raise Error(replace(limits.too_large("the document's text").diagnostic, source=source.name))
    if b"\0" not in data:
        return encodings.decode(data, source.encoding)
    from st32.reader import zeros  # Late: it needs st35, which other loose texts do not.

    data, outside = zeros.without_padding(data, source)
    text, faults = encodings.decode(data, source.encoding)
    for start, count in outside:
        message = (
            f"{count:,} zeros stand at byte {source.offset + start:,}, where another document"
            " may have been; they do not fill a block as padding would"
        )
        faults.append(MarkupFault(start and len(text.rstrip()), "document-zeroed", message))
    return text, faults


def located(fault: MarkupFault, source: Source, id: str | None, positions: Positions) -> Diagnostic:
    """Return the fault as a diagnostic, with its file, document, line and column."""
    line, column = positions.at(fault.offset)
    offset = source.logical_record.offset if source.logical_record else None
    place = source.name, id, line, column, offset
    kind = Loss if fault.is_loss else Diagnostic
    return kind(fault.code, fault.severity, fault.message, *place, fault.repair)


def file_id(name: str) -> str:
    """Return an id for a document with no number: its file's name, safe for any file system."""
    stem = PurePath(re.sub(r"\.(gz|bz2|xz)$", "", name, flags=re.IGNORECASE)).stem
    return re.sub(r"[^\w-]+", "_", stem).strip("-_")[:60] or "document"


def id_in_first_tags(source: Source) -> str | None:
    """Return the id that a text seems to have, without parsing the text."""
    head = (source.text or b"")[:100_000].decode("latin-1")
    found = (re.search(rf"(?i)<{tag}>\s*(?:<\w+>\s*)*([^<]*)", head) for tag in _NAMING_TAGS)
    office, number, kind = (match[1].strip() if match else "" for match in found)
    return numbers.document_id(office, number, kind)
