"""Defines the tables, and makes the rows that a document gives to each.

Every table begins with the document's ``id``. The id is added only when the rows are written,
because a worker cannot know whether another document has taken the same id.
"""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from st32.content.front.applications import application_key
from st32.content.front.filings import PUBLICATION_RELATIONS
from st32.content.front.numbers import normalise, patentsview_id
from st32.content.front.parties import folded_name
from st32.diagnostics import Diagnostic, encodable
from st32.document import Document
from st32.export.entry import compact
from st32.export.tables.columns import Cell, Column, columns_of
from st32.record import Application, Citation, Claim, Event, Paragraph, Party, Record, Related

Row = list[Cell]


class DocumentData(NamedTuple):
    """The data that the tables take from one document."""

    record: Record
    paragraphs: Sequence[Paragraph] = ()
    #: The name of the input that the document came from.
    source: str | None = None
    diagnostics: Sequence[Diagnostic] = ()


class RecordTable(NamedTuple):
    """One table: its name, its columns, and the function that makes a document's rows."""

    name: str
    columns: list[Column]
    #: The rows lack their first cell, the id.
    rows: Callable[[DocumentData], Iterable[Row]]


#: The record's lists of parties and of classes, and what a row from each says that it is.
_PARTIES = {
    "inventors": "inventor",
    "applicants": "applicant",
    "assignees": "assignee",
    "agents": "agent",
    "examiners": "examiner",
    "other_parties": "other",
}
_CLASSES = {
    "ipc": "ipc",
    "national_classes": "national",
    "locarno": "locarno",
    "udc": "udc",
    "field_of_search": "field_of_search",
}
#: The record has these by language.
_TEXTS = ("title", "abstract", "description")
_LISTS = ("claims", "citations", "priorities", "related", "events", *_PARTIES, *_CLASSES)

_DOCUMENT = [*columns_of(Record, omit=("id", *_TEXTS, *_LISTS), whole=("search_report",))]
_CLAIM = [*columns_of(Claim, rename={"set": "claim_set"})]
_CITATION = [*columns_of(Citation, rename={"id": "cited_id"})]
_PARTY = [*columns_of(Party, rename={"id": "party_id"})]
_RELATED = [*columns_of(Related, rename={"id": "related_id"})]
_EVENT = [*columns_of(Event)]
_PARAGRAPH = [*columns_of(Paragraph, omit=("id",))]


def _documents(data: DocumentData) -> Iterator[Row]:
    record = data.record
    yield [*_cells(_DOCUMENT, record), *_keys(record), *_quality(data), *_texts(record)]


def _keys(record: Record) -> Row:
    """Return the keys by which a document is joined to other data, in `_KEY_COLUMNS`."""
    filing = record.application or Application()
    return [
        application_key(filing.office or record.office, filing.number),
        application_key("WO", record.pct.number) if record.pct else None,
        patentsview_id(record.office, record.number),
    ]


def _quality(data: DocumentData) -> Row:
    """Return a document's input, its number of repairs, and whether it has lost anything."""
    return [
        data.source and encodable(data.source),
        sum(diagnostic.effect == "repair" for diagnostic in data.diagnostics),
        any(diagnostic.effect == "loss" for diagnostic in data.diagnostics),
    ]


def _texts(record: Record) -> Row:
    """Return each text in the language of publication, or else in its first language.

    The texts in other languages go into one cell of JSON.
    """
    chosen: Row = []
    translations = {}
    for name in _TEXTS:
        texts = dict(getattr(record, name))
        language = record.language if record.language in texts else next(iter(texts), None)
        chosen += [language, texts.pop(language, None)]
        if texts:
            translations[name] = texts
    return [record.title.get("en"), compact(translations) if translations else None, *chosen]


def _paragraphs(data: DocumentData) -> Iterator[Row]:
    return (_cells(_PARAGRAPH, paragraph) for paragraph in data.paragraphs)


def _claims(data: DocumentData) -> Iterator[Row]:
    return _numbered(_CLAIM, data.record.claims)


def _citations(data: DocumentData) -> Iterator[Row]:
    return _numbered(_CITATION, data.record.citations)


def _parties(data: DocumentData) -> Iterator[Row]:
    for field, type in _PARTIES.items():
        for position, party in enumerate(getattr(data.record, field), 1):
            yield [type, position, *_cells(_PARTY, party), folded_name(party.name) or None]


def _classes(data: DocumentData) -> Iterator[Row]:
    for field, scheme in _CLASSES.items():
        for position, symbol in enumerate(getattr(data.record, field), 1):
            yield [scheme, position, symbol]


def _related(data: DocumentData) -> Iterator[Row]:
    """Yield a row for each priority, and then for each related document.

    Only a priority can have states.
    """
    record = data.record
    parts = [
        *((Related("priority", p.office, p.number, p.date), p.states) for p in record.priorities),
        *((related, ()) for related in record.related),
    ]
    for position, (related, states) in enumerate(parts, 1):
        key = None if _is_publication(related) else application_key(related.office, related.number)
        child_key = application_key(record.office, related.child)
        yield [position, *_cells(_RELATED, related), list(states), key, child_key]


def _is_publication(related: Related) -> bool:
    """Tell whether the number of a related document is that of a publication."""
    if related.relation in PUBLICATION_RELATIONS:
        return True
    if related.kind and not related.id:  # A stroke shows an application, whatever its kind.
        return "/" not in (related.number or "")
    as_publication = normalise(related.office or "", related.number or "", related.kind or "")
    return related.id is not None and related.id == as_publication.id


def _events(data: DocumentData) -> Iterator[Row]:
    return _numbered(_EVENT, data.record.events)


def _cells(columns: list[Column], part: object) -> Row:
    return [column.cell(part) for column in columns]


def _numbered(columns: list[Column], parts: Sequence[object]) -> Iterator[Row]:
    return ([position, *_cells(columns, part)] for position, part in enumerate(parts, 1))


def _text_columns(*names: str) -> list[Column]:
    return [Column(name, "VARCHAR") for name in names]


_ID, _POSITION = Column("id", "VARCHAR"), Column("position", "BIGINT")
#: The long texts come last, where they are not in the way of someone who looks at a row.
_TEXT_COLUMNS = _text_columns(
    "title_en", "translations", *(name + end for name in _TEXTS for end in ("_language", ""))
)

_KEY_COLUMNS = _text_columns("application_key", "pct_key", "patent_id")
_QUALITY_COLUMNS = [*_text_columns("input"), Column("repairs", "BIGINT"), Column("loss", "BOOLEAN")]
_RELATED_EXTRAS = [Column("states", "VARCHAR[]"), *_text_columns("application_key", "child_key")]

TABLES = (
    RecordTable(
        "documents", [_ID, *_DOCUMENT, *_KEY_COLUMNS, *_QUALITY_COLUMNS, *_TEXT_COLUMNS], _documents
    ),
    RecordTable("claims", [_ID, _POSITION, *_CLAIM], _claims),
    RecordTable("citations", [_ID, _POSITION, *_CITATION], _citations),
    RecordTable(
        "parties",
        [_ID, *_text_columns("type"), _POSITION, *_PARTY, *_text_columns("name_key")],
        _parties,
    ),
    RecordTable(
        "classes", [_ID, *_text_columns("scheme"), _POSITION, *_text_columns("symbol")], _classes
    ),
    RecordTable("related", [_ID, _POSITION, *_RELATED, *_RELATED_EXTRAS], _related),
    RecordTable("events", [_ID, _POSITION, *_EVENT], _events),
    RecordTable("paragraphs", [_ID, *_PARAGRAPH], _paragraphs),
)


def store(document: Document) -> bytes:
    """Return a document's entry: for each table, a line of JSON that lists its rows."""
    return encoded(
        DocumentData(document.record, document.paragraphs, document.source, document.diagnostics)
    ).encode()


def encoded(data: DocumentData) -> str:
    """Return the rows of a document, as a line of JSON for each table."""
    return "\n".join(compact(list(table.rows(data))) for table in TABLES)


def delete(id: str) -> str:
    """Return the entry of a deleted document, which has no rows in any table."""
    return "\n".join("[]" for _ in TABLES)


def schema() -> str:
    """Return the type of each column of each table, as JSON."""
    types = {table.name: {column.name: column.type for column in table.columns} for table in TABLES}
    return json.dumps(types, indent=2) + "\n"
