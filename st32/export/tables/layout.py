"""The seven tables, and the rows that a record gives to each.

Every table begins with ``id``, the document's. It is put before the rows only as they are
written, because a worker cannot know whether another document has taken its id.
"""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from st32.export.entry import compact
from st32.export.tables.columns import Cell, Column, columns_of
from st32.record import Citation, Claim, Event, Party, Record, Related

Row = list[Cell]


class RecordTable(NamedTuple):
    name: str
    columns: list[Column]
    #: A record's rows, without their first cell, the id.
    rows: Callable[[Record], Iterable[Row]]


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


def _documents(record: Record) -> Iterator[Row]:
    """Each text in the language of publication, or else in its first. The others are JSON."""
    chosen: Row = []
    translations = {}
    for name in _TEXTS:
        texts = dict(getattr(record, name))
        language = record.language if record.language in texts else next(iter(texts), None)
        chosen += [language, texts.pop(language, None)]
        if texts:
            translations[name] = texts
    others = compact(translations) if translations else None
    yield [*_cells(_DOCUMENT, record), record.title.get("en"), others, *chosen]


def _claims(record: Record) -> Iterator[Row]:
    return _numbered(_CLAIM, record.claims)


def _citations(record: Record) -> Iterator[Row]:
    return _numbered(_CITATION, record.citations)


def _parties(record: Record) -> Iterator[Row]:
    for field, type in _PARTIES.items():
        yield from ([type, *row] for row in _numbered(_PARTY, getattr(record, field)))


def _classes(record: Record) -> Iterator[Row]:
    for field, scheme in _CLASSES.items():
        for position, symbol in enumerate(getattr(record, field), 1):
            yield [scheme, position, symbol]


def _related(record: Record) -> Iterator[Row]:
    """The priorities come first. They alone may have states."""
    parts = [
        *((Related("priority", p.office, p.number, p.date), p.states) for p in record.priorities),
        *((related, ()) for related in record.related),
    ]
    for position, (related, states) in enumerate(parts, 1):
        yield [position, *_cells(_RELATED, related), list(states)]


def _events(record: Record) -> Iterator[Row]:
    return _numbered(_EVENT, record.events)


def _cells(columns: list[Column], part: object) -> Row:
    return [column.cell(part) for column in columns]


def _numbered(columns: list[Column], parts: Sequence[object]) -> Iterator[Row]:
    return ([position, *_cells(columns, part)] for position, part in enumerate(parts, 1))


def _text(*names: str) -> list[Column]:
    return [Column(name, "VARCHAR") for name in names]


_ID, _POSITION = Column("id", "VARCHAR"), Column("position", "BIGINT")
#: The long texts come last, where they are not in the way of someone who looks at a row.
_TEXT_COLUMNS = _text(
    "title_en", "translations", *(name + end for name in _TEXTS for end in ("_language", ""))
)

TABLES = (
    RecordTable("documents", [_ID, *_DOCUMENT, *_TEXT_COLUMNS], _documents),
    RecordTable("claims", [_ID, _POSITION, *_CLAIM], _claims),
    RecordTable("citations", [_ID, _POSITION, *_CITATION], _citations),
    RecordTable("parties", [_ID, *_text("type"), _POSITION, *_PARTY], _parties),
    RecordTable("classes", [_ID, *_text("scheme"), _POSITION, *_text("symbol")], _classes),
    RecordTable("related", [_ID, _POSITION, *_RELATED, Column("states", "VARCHAR[]")], _related),
    RecordTable("events", [_ID, _POSITION, *_EVENT], _events),
)


def store(record: Record) -> str:
    """A document's entry: for each table, a line of JSON that lists its rows."""
    return "\n".join(compact(list(table.rows(record))) for table in TABLES)


def delete(id: str) -> str:
    """A deleted document is one that has no rows."""
    return "\n".join("[]" for _ in TABLES)


def schema() -> str:
    """The type of each column of each table, as JSON."""
    types = {table.name: {column.name: column.type for column in table.columns} for table in TABLES}
    return json.dumps(types, indent=2) + "\n"
