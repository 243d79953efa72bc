"""Searches and extends a full-text index of version 1, which release 1.0.0 wrote.

Such an index cannot be converted, because it did not store its numbers and classes. Its schema and
analysers must not change, since tantivy refuses a schema that differs from the one on disk.
"""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import ClassVar

import tantivy
from tantivy import TextAnalyzer, TextAnalyzerBuilder, Tokenizer

from st32.diagnostics import Diagnostic, Error, refusal
from st32.export import fields
from st32.export.entry import compact
from st32.export.words import LANGUAGES, OTHER, SUFFIXES, with_scripts_joined
from st32.fulltext.analysis import with_filters
from st32.fulltext.query.clauses import (
    AllOf,
    AnyOf,
    Clause,
    Code,
    Leaf,
    Span,
    Wildcard,
    is_truncated,
)
from st32.fulltext.query.field_names import ANYWHERE, QueryField
from st32.fulltext.query.parser import QueryValue
from st32.fulltext.query.planner import Planner
from st32.fulltext.schema import IndexFormat, day_numbers
from st32.patterns import regex
from st32.record import Record

_NAMES = ("inventor", "applicant", "assignee", "agent", "examiner", "keyword")
_CODES = ("office", "number", "kind", "language", "ipc", "class", "locarno", "state", "cites")
_ANALYSED = {
    **{f"{name}_{suffix}": suffix for name in fields.TEXTS for suffix in SUFFIXES},
    **dict.fromkeys(_NAMES, OTHER),
}
_UNSPACED = r"\p{Han}\p{Hiragana}\p{Katakana}\p{Hangul}"
_WORD = rf"[{_UNSPACED}]|[\p{{L}}\p{{N}}\p{{M}}--[{_UNSPACED}]]+"
#: A number with its kind but no office, such as 6337117B1. This version indexed no such spelling.
_WITHOUT_OFFICE = regex("([0-9]+)([A-Z][0-9]?)")
_REBUILD = "index the documents again into a new folder"


class Version1Planner(Planner):
    """Plans for an index that has fewer fields, has only stems, and runs its names together."""

    anywhere: ClassVar[dict[str, float]] = {
        name: weight for name, weight in ANYWHERE.items() if name not in ("note", "application")
    }

    def _phrase(self, query_field: QueryField, value: QueryValue, *, any_order: bool) -> Clause:
        """Take a wildcard inside quotes for punctuation, and keep the words of a name in order."""
        if value.token.kind == "phrase":
            text = re.sub(r"\*(?!$)|\?", " ", value.token.text)
            value = replace(value, token=value.token._replace(text=text))
        return super()._phrase(query_field, value, any_order=False)


def outdated_note(folder: Path) -> Diagnostic:
    """Make the note that tells the user what a new index would add."""
    gains = (
        "facets, application and priority numbers, more spellings of numbers, names in either "
        "order, truncation of unstemmed words at either end, and better French stems"
    )
    message = f"{folder} is an index of version 1; for {gains}, {_REBUILD}"
    return Diagnostic("index-outdated", "note", message)


def missing_feature(what: str) -> Error:
    """Make the error for a query that needs something which this version does not have."""
    return refusal("index-version", f"an index of version 1 has no {what}: {_REBUILD}")


def _adapted(leaf: Leaf) -> Clause:
    """Rewrite a leaf for this version's fields. Raises `Error` if they cannot answer it."""
    field = leaf.field.removesuffix("_exact")
    if field in ("application", "priority_number"):
        raise missing_feature("application or priority numbers")
    if field in fields.FACETS.values():
        raise missing_feature("facets")
    if field == "note":
        raise missing_feature("notes")
    match leaf:
        case Wildcard(_, pattern) if field in _ANALYSED:
            return Wildcard(field, _on_stems(field, pattern))
        case Wildcard(_, pattern):
            return Wildcard("cites" if field == "cited_numbers" else field, pattern.upper())
        case Span(_, first, second):
            one, other = (
                tuple(tuple(_on_stems(field, word) for word in slot) for slot in run)
                for run in (first, second)
            )
            return replace(leaf, field=field, first=one, second=other)
        case Code("numbers", value) if match := _WITHOUT_OFFICE.fullmatch(_key(field, value)):
            return AllOf((Code("numbers", match[1]), Code("kind", match[2])))
        case Code("cited_numbers"):
            return AnyOf(())
        case Code("cites", value):
            return Code(field, re.sub("(?<=[0-9])[A-Z][0-9]?$", "", value))
    return replace(leaf, field=field)


def _on_stems(field: str, word: str) -> str:
    """Rewrite a truncated word for an index of stems: ``optical*`` becomes ``optic*``."""
    if not is_truncated(word) or field not in fields.UNSTEMMED:
        return word
    if is_truncated(word.removesuffix("*")):
        raise missing_feature("unstemmed words, so only a * at the end of a word works in it")
    return "".join(_terms(field, word)[:1] or word[:-1]) + "*"


@cache
def _schema() -> tantivy.Schema:
    builder = tantivy.SchemaBuilder()
    for name in ("id", "shown", "numbers", *_CODES):
        builder.add_text_field(
            name, stored=name in ("id", "shown"), tokenizer_name="raw", index_option="basic"
        )
    for name in fields.DATES:
        builder.add_integer_field(name, indexed=True, fast=True)
    for name, suffix in _ANALYSED.items():
        builder.add_text_field(name, stored=True, tokenizer_name=f"st32_{suffix}")
    return builder.build()


@cache
def _analyser(suffix: str) -> TextAnalyzer:
    tokenizer = Tokenizer.simple() if LANGUAGES.get(suffix) else Tokenizer.regex(_WORD)
    return with_filters(TextAnalyzerBuilder(tokenizer), suffix)


def _terms(field: str, text: str) -> list[str]:
    return _analyser(_ANALYSED[field]).analyze(with_scripts_joined(text))


def _key(field: str, value: str) -> str:
    return "".join(value.upper().replace(",", "").split())


def _store(record: Record) -> bytes:
    document: dict[str, object] = {"id": record.id}
    for name, values in fields.flat_fields(record).items():
        if name in fields.DATES:
            document[name] = day_numbers(values)
        elif name in _CODES or name == "numbers":
            document[name] = [_key(name, value) for value in values]
        elif name in _ANALYSED:
            document[name] = list(map(with_scripts_joined, values))
    title = record.title.get(record.language or "") or next(iter(record.title.values()), "")
    return compact(document | {"shown": [record.date or "", with_scripts_joined(title)]}).encode()


def _shown(document: tantivy.Document) -> fields.FlatFields:
    stored = document.to_dict()
    date, title = stored.pop("shown")
    titles = (s for s in SUFFIXES if title in stored.get(f"title_{s}", ()))
    owners = [*stored.get("applicant", ()), *stored.get("assignee", ())]
    shown = {"published": [date], "language": [next(titles, OTHER)], "facet_owner": owners}
    return stored | shown


FORMAT = IndexFormat(
    version=1,
    schema=_schema,
    tokenizers=lambda: {f"st32_{suffix}": _analyser(suffix) for suffix in SUFFIXES},
    store=_store,
    terms=_terms,
    key=_key,
    shown=_shown,
    adapted=_adapted,
)
