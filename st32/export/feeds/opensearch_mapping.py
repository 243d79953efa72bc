"""Builds the mapping of an OpenSearch or Elasticsearch index.

An indexed document is its record, mapped from the record's own classes, and an object ``search``
with the flat fields. Titles, abstracts and descriptions are too long to send twice, so their flat
fields are read from the record: ``title_de`` is ``title.de``.
"""

import json
from dataclasses import is_dataclass
from typing import Any, get_args, get_origin, get_type_hints

from st32.export import fields, words
from st32.export.spellings import FOLDS, for_java
from st32.patterns import regex
from st32.record import SCHEMA, Claim, Record

#: The object that holds the flat fields.
FLAT = "search"
#: The flat fields that are not sent, and where the record has their text.
IN_RECORD = {
    f"{name}_{language}": f"{name}.{language}"
    for name in ("title", "abstract", "description")
    for language in words.LANGUAGES
}

#: All the words of a document, unstemmed, for a query that names no field.
_ALL_WORDS = f"{FLAT}.text"
#: The languages that European patents are published in. A query that names no field is stemmed in
#: these alone, since each further field shortens the longest query that the server takes.
_MAIN_LANGUAGES = ("de", "en", "fr")
#: A date that could not be normalised stays in the source, and only goes unindexed.
_DATE = {
    "type": "date",
    "format": "strict_date||strict_year_month||strict_year",
    "ignore_malformed": True,
}
_KEYWORD = {"type": "keyword", "ignore_above": 256}
_LITERAL = {"type": "keyword", "ignore_above": 4000}
_TEXT = {"type": "text", "analyzer": "st32_words"}
_NAME = {**_TEXT, "fields": {"keyword": _KEYWORD}}
_PROSE = ("text", "note", "notes", "street", "passages")
_NAMES = regex(r".*names?|organisation|city|keywords|synonyms")


def path_of(field: str) -> str:
    """Returns the name that a flat field has on the server."""
    stemmed = field.removesuffix("_exact")
    path = "id" if field == "id" else IN_RECORD.get(stemmed, f"{FLAT}.{stemmed}")
    return path if stemmed == field else f"{path}.exact"


def index_definition() -> dict[str, Any]:
    """Returns the body of the request that creates an index."""
    properties = _object(Record)["properties"] | {FLAT: {"properties": _flat_properties()}}
    for field, path in IN_RECORD.items():
        name, language = path.split(".")
        properties[name].setdefault("properties", {})[language] = _words(field)
    stemmed = (f"{name}_{language}" for name in fields.TEXTS for language in _MAIN_LANGUAGES)
    by_default = [_ALL_WORDS, *map(path_of, (*stemmed, "numbers", "ipc"))]
    return {
        "settings": {"analysis": _analysis(), "query": {"default_field": by_default}},
        "mappings": {
            "_meta": {"st32_schema": SCHEMA, "st32_fields": fields.VERSION},
            "date_detection": False,
            # For text in a language that has no field, and for what later records gain.
            "dynamic_templates": [{"words": {"match_mapping_type": "string", "mapping": _TEXT}}],
            "properties": properties,
        },
    }


def as_json() -> str:
    return json.dumps(index_definition(), indent=2) + "\n"


def _object(cls: Any) -> dict[str, Any]:
    properties = {name: _field(name, hint) for name, hint in get_type_hints(cls).items()}
    if cls is Claim:
        stemmed = {code: {"type": "text", "analyzer": _analyser(code)} for code in _MAIN_LANGUAGES}
        properties["text"] = {**_TEXT, "fields": stemmed}
    return {"properties": properties}


def _field(name: str, hint: Any) -> dict[str, Any]:
    if get_origin(hint) is dict:
        return {"type": "object"}
    if arguments := [each for each in get_args(hint) if each not in (type(None), ...)]:
        return _field(name, arguments[0])  # A list or an optional value is mapped as its item.
    if is_dataclass(hint):
        return _object(hint)
    if hint in (bool, int, float):
        return {"type": {bool: "boolean", int: "integer", float: "double"}[hint]}
    if name.endswith("date"):
        return _DATE
    return _TEXT if name in _PROSE else _NAME if _NAMES.fullmatch(name) else _KEYWORD


def _flat_properties() -> dict[str, Any]:
    return {
        "text": _TEXT,
        **{name: _words(name) for name in fields.WORDS if name not in IN_RECORD},
        **{
            name: {"type": "text", "analyzer": f"st32_{fold}", "norms": False}
            for name, fold in fields.CODES.items()
        },
        **dict.fromkeys(fields.DATES, _DATE),
        **dict.fromkeys(fields.LITERALS, _LITERAL),
    }


def _words(field: str) -> dict[str, Any]:
    mapping = {"type": "text", "analyzer": _analyser(fields.WORDS[field]), "copy_to": _ALL_WORDS}
    return mapping | ({"fields": {"exact": _TEXT}} if field in fields.UNSTEMMED else {})


def _analyser(language: str) -> str:
    return f"st32_{language}" if words.LANGUAGES.get(language) else "st32_words"


def _analysis() -> dict[str, Any]:
    filters: dict[str, object] = {
        "st32_cut": {"type": "truncate", "length": words.LONGEST_ON_SERVERS}
    }
    analysers: dict[str, object] = {}

    def define(name: str, tokenizer: str, before: list[str], steps: list[dict[str, str]]) -> None:
        named = {f"{name}_{number}": step for number, step in enumerate(steps, 1)}
        filters.update(named)
        analysers[name] = {"tokenizer": tokenizer, "filter": [*before, "st32_cut", *named]}

    folding = ["lowercase", "asciifolding"]
    spelling = [_substitution(*each) for each in words.SUBSTITUTIONS]
    define("st32_words", "st32_words", folding, spelling)
    for language, stemmer in words.LANGUAGES.items():
        if stemmer:
            ending = (
                [_substitution(words.ENDINGS[language], "")] if language in words.ENDINGS else []
            )
            steps = [*spelling, *ending, {"type": "snowball", "language": stemmer.title()}]
            define(f"st32_{language}", "st32_words", folding, steps)
    for name, fold in FOLDS.items():
        define(f"st32_{name}", "keyword", ["lowercase"], [_substitution(*each) for each in fold])
    tokenizer = {"type": "pattern", "pattern": words.JAVA_WORD, "group": 0}
    return {"tokenizer": {"st32_words": tokenizer}, "filter": filters, "analyzer": analysers}


def _substitution(pattern: str, replacement: str) -> dict[str, str]:
    return {"type": "pattern_replace", "pattern": pattern, "replacement": for_java(replacement)}
