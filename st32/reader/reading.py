"""Takes one source all the way to a document."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import PurePath
from typing import TYPE_CHECKING

from lxml import etree

from st32 import dialects
from st32.content.front import numbers
from st32.diagnostics import Diagnostic, Error
from st32.document import Document, Status
from st32.files import limits
from st32.files.lookup import SearchFolder
from st32.reader import mathml_2001
from st32.reader.links import Links
from st32.settings import Settings
from st32.sgml import decoding, prolog
from st32.sgml.external import External
from st32.sgml.faults import MarkupFault, Refused
from st32.sgml.grammar import Entity
from st32.sgml.normaliser import Normalised
from st32.sgml.positions import Positions
from st32.sources import kinds
from st32.sources.loose import LooseFiles
from st32.sources.source import Source

if TYPE_CHECKING:
    import st35

_NAMING_TAGS = ("B190", "B110", "B130")
_STATUSES: dict[str, Status] = {"R": "replacement", "D": "deletion"}


def read_source(source: Source, settings: Settings) -> Document:
    """Raises ``Error`` for a document that cannot be read at all."""
    files: dict[str, Entity] = {}
    if source.logical_record and (source.text is None or source.logical_record.status == "D"):
        document = _from_prefix(source.name, source.logical_record)
    elif source.logical_record and _is_plain(source):
        document = _from_plain_text(source, source.logical_record)
    else:
        document, files = _from_text(source, settings)
    document.xml_file = document.xml_file or _xml_file(
        etree.tostring(document.xml, encoding="utf-8")
    )
    if source.logical_record:
        status = _STATUSES.get(source.logical_record.status, "new")
        document.status = (
            "update" if source.logical_record.partial and status != "deletion" else status
        )
    for record in source.records:
        from st32.sources.volumes import as_diagnostic

        document.logical_record = document.logical_record or record
        document.diagnostics[:0] = [as_diagnostic(fault, document.id) for fault in record.faults]
    if settings.link_images and document.status != "deletion":
        _link(document, source, settings, files)
    return document


def _from_text(source: Source, settings: Settings) -> tuple[Document, dict[str, Entity]]:
    text, faults = _decode(source)
    dialect = dialects.choose(prolog.doctype_of(text), text)
    fallback = prefix_id(source.logical_record) if source.logical_record else None
    try:
        outside = External(settings.dtd, settings.catalog, source.beside)
        found = Normalised(text, dialect.document_type, outside)
    except Refused as refused:
        positions = Positions(text, first=source.first)
        raise Error(_located(refused.fault, source, likely_id(source), positions)) from None
    faults += found.faults
    if settings.audit:
        from st32.sgml.audit import audit

        faults += audit(found)
    if dialect.prefixes_mathml_values and not found.is_xml and b"<math" in found.xml:
        mathml_2001.respell(found.root)
        found.xml = etree.tostring(found.root, encoding="utf-8")
    id = numbers.own_number(found.root).id or fallback or _file_id(source.name)
    positions = Positions(text, found.offsets, source.first)
    files = {
        name: entity for name, entity in found.context.entities.items() if entity.kind == "NDATA"
    }
    document = Document(id, found.root, dialect, source.name, positions, valid=found.valid)
    document.supplements = tuple(
        each for each in settings.supplements if each.applies_to(dialect, id[:2])
    )
    document.xml_file = _xml_file(found.xml, dialect.doctype(files))
    faults.sort(key=lambda fault: fault.offset)
    document.diagnostics = [_located(fault, source, id, positions) for fault in faults]
    return document, files


def _xml_file(xml: bytes, doctype: str = "") -> bytes:
    return b"".join((b'<?xml version="1.0" encoding="UTF-8"?>\n', doctype.encode(), xml, b"\n"))


def _decode(source: Source) -> tuple[str, list[MarkupFault]]:
    data = source.text or b""
    if len(data) > limits.TEXT:
        raise Error(replace(limits.too_large("the document's text").diagnostic, source=source.name))
    return decoding.decode(data, source.encoding)


def _located(
    fault: MarkupFault, source: Source, id: str | None, positions: Positions
) -> Diagnostic:
    line, column = positions.at(fault.offset)
    offset = source.logical_record.offset if source.logical_record else None
    place = source.name, id, line, column, offset
    return Diagnostic(fault.code, fault.severity, fault.message, *place, fault.repair)


def _from_prefix(name: str, record: st35.Document) -> Document:
    """A facsimile or a deletion has no text, and is known only by what its prefix says."""
    stated = {"CY": record.office, "DNUM": record.number, "KIND": record.kind, "DATE": record.date}
    stated = {key: "".join(filter(str.isprintable, value)) for key, value in stated.items()}
    root = etree.Element("PATDOC", {key: value for key, value in stated.items() if value})
    group = etree.SubElement(etree.SubElement(root, "SDOBI"), "B100")
    etree.SubElement(group, "B110").text = stated["DNUM"]
    etree.SubElement(group, "B130").text = stated["KIND"]
    etree.SubElement(etree.SubElement(group, "B140"), "DATE").text = stated["DATE"]
    etree.SubElement(group, "B190").text = stated["CY"]
    id = prefix_id(record) or _file_id(name)
    return Document(id, root, dialects.WIPO, name, Positions(), has_text=False)


def _is_plain(source: Source) -> bool:
    if kinds.has_patent_tags((source.text or b"")[:4096], source.encoding):
        return False
    return not re.search(r"</?(?:PATDOC|SDO[A-Z]{2}|P)[\s>]", _decode(source)[0], re.IGNORECASE)


def _from_plain_text(source: Source, record: st35.Document) -> Document:
    """ST.35 recommends SGML but does not demand it. Plain text becomes a description."""
    text, faults = _decode(source)
    document = _from_prefix(source.name, record)
    document.has_text, document.positions = True, Positions(text)
    description = etree.SubElement(document.xml, "SDODE")
    for paragraph in re.split(r"\n\s*\n", text.strip()):
        etree.SubElement(description, "P").text = paragraph
    message, done = "the text has no ST.32 markup", "made paragraphs of it"
    faults.append(MarkupFault(0, "text-not-sgml", message, done, "warning"))
    document.diagnostics = [_located(f, source, document.id, document.positions) for f in faults]
    return document


def prefix_id(record: st35.Document) -> str | None:
    """The id that a volume's prefix gives its document."""
    return numbers.document_id(record.office, record.number, record.kind)


def _file_id(name: str) -> str:
    """The id of a document with no number: its file's name, made safe for any file system."""
    stem = PurePath(re.sub(r"\.(gz|bz2|xz)$", "", name, flags=re.IGNORECASE)).stem
    return re.sub(r"[^\w-]+", "_", stem).strip("-_")[:60] or "document"


def _link(document: Document, source: Source, settings: Settings, files: dict[str, Entity]) -> None:
    roots = [settings.images and SearchFolder.folder_at(settings.images, deep=True), source.beside]
    loose = LooseFiles([root for root in roots if root], document.id, source.name)
    tags = list(document.xml.iter("EMR", *document.dialect.image_tags))
    links = Links(tags, source.records, files, loose)
    links.add_unnamed(document.has_text)
    document.images, document.links = links.images, links.by_element
    for diagnostic, element in links.problems:
        position = None if element is None else document.positions.of(element)
        line, column = position or (None, None)
        document.diagnostics.append(
            replace(diagnostic, source=source.name, document=document.id, line=line, column=column)
        )


def likely_id(source: Source) -> str | None:
    """A name for a document that could not be read, from its prefix or from its first tags."""
    if source.logical_record:
        return prefix_id(source.logical_record)
    head = (source.text or b"")[:100_000].decode("latin-1")
    found = (re.search(rf"(?i)<{tag}>\s*(?:<\w+>\s*)*([^<]*)", head) for tag in _NAMING_TAGS)
    office, number, kind = (match[1].strip() if match else "" for match in found)
    return numbers.document_id(office, number, kind)
