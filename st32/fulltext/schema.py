"""Defines the fields of the embedded index, and turns a record into one of its documents."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import tantivy
from tantivy import Filter, TextAnalyzer, TextAnalyzerBuilder, Tokenizer

from st32.content.front.dates import first_day
from st32.export import fields
from st32.export.entry import compact
from st32.export.spellings import fold
from st32.export.words import OTHER, SUFFIXES
from st32.fulltext.analysis import analyser, prepare
from st32.fulltext.hits import SHOWN_FIELDS
from st32.fulltext.query.clauses import Clause, Leaf
from st32.fulltext.query.parser import FARTHEST
from st32.record import Record

VERSION = fields.VERSION

#: The one stored field beside the id: the flat fields that a hit is made from, as JSON.
_SHOWN = "shown"
#: The language that each field of words is analysed as.
_ANALYSED = fields.WORDS | dict.fromkeys(fields.UNSTEMMED.values(), OTHER)
#: tantivy moves on one position for each value, even an empty one. These keep a proximity from
#: reaching from one claim or name into the next.
_GAP = [""] * FARTHEST


@dataclass(frozen=True, kw_only=True)
class IndexFormat:
    """The functions in which the versions of an index differ."""

    version: int
    schema: Callable[[], tantivy.Schema]
    tokenizers: Callable[[], dict[str, TextAnalyzer]]
    #: A record's document, as JSON. It runs in worker processes.
    store: Callable[[Record], bytes]
    #: The terms of some text in a field of words.
    terms: Callable[[str, str], list[str]]
    #: The term of a value in a field of codes.
    key: Callable[[str, str], str]
    #: The flat fields that a stored document has kept.
    shown: Callable[[tantivy.Document], fields.FlatFields]
    #: A leaf of a query, on the fields that this version has.
    adapted: Callable[[Leaf], Clause] = lambda leaf: leaf


def store(record: Record) -> bytes:
    """Return the index's document for a record, as JSON."""
    flat = fields.flat_fields(record)
    shown = {name: values for name, values in flat.items() if name in SHOWN_FIELDS}
    document: dict[str, object] = {"id": record.id, _SHOWN: compact(shown)}
    for name, values in flat.items():
        if name in fields.DATES:
            document[name] = day_numbers(values)
        elif name in fields.WORDS:
            for each in {name, fields.UNSTEMMED.get(name, name)}:
                apart = ([*_GAP, prepare(value, _ANALYSED[each])] for value in values)
                document[each] = [part for parts in apart for part in parts][len(_GAP) :]
        else:
            document[name] = [_key(name, value) for value in values]
    return compact(dict(sorted(document.items()))).encode()


def delete(id: str) -> str:
    """Return the data of the entry that deletes a document, which is empty for any id."""
    return ""


def day_numbers(dates: list[str]) -> list[int]:
    """Turn dates into numbers of the form YYYYMMDD. tantivy's own dates do not reach far back."""
    days = filter(None, map(first_day, dates))
    return [day.year * 10000 + day.month * 100 + day.day for day in days]


@cache
def _schema() -> tantivy.Schema:
    builder = tantivy.SchemaBuilder()
    builder.add_text_field(_SHOWN, stored=True, tokenizer_name="st32_none", index_option="basic")
    for name in ("id", *fields.CODES, *fields.LITERALS):
        is_facet = name in fields.FACETS.values()
        builder.add_text_field(
            name, stored=name == "id", fast=is_facet, tokenizer_name="raw", index_option="basic"
        )
    for name in fields.DATES:
        builder.add_integer_field(name, indexed=True, fast=True)
    for name, language in _ANALYSED.items():
        builder.add_text_field(name, tokenizer_name=f"st32_{language}")
    return builder.build()


def _tokenizers() -> dict[str, TextAnalyzer]:
    nothing = TextAnalyzerBuilder(Tokenizer.raw()).filter(Filter.remove_long(0)).build()
    return {"st32_none": nothing, **{f"st32_{suffix}": analyser(suffix) for suffix in SUFFIXES}}


def _terms(field: str, text: str) -> list[str]:
    return analyser(_ANALYSED[field]).analyze(prepare(text, _ANALYSED[field]))


def _key(field: str, value: str) -> str:
    return fold(fields.CODES[field], value) if field in fields.CODES else value


FORMAT = IndexFormat(
    version=VERSION,
    schema=_schema,
    tokenizers=_tokenizers,
    store=store,
    terms=_terms,
    key=_key,
    shown=lambda document: json.loads(document[_SHOWN][0]),
)
