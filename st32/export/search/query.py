"""A user's query as a tantivy query.

tantivy parses the syntax. The fields that a user names are mapped here: ``claims`` stands for a
field in each language, each with its own stemmer, and a date may be a year or a month.
"""

import re
from itertools import accumulate
from typing import Any

import tantivy
from tantivy import FieldType, Occur, Query

from st32.content.front.dates import first_day, iso_date
from st32.diagnostics import Error, refusal
from st32.export import fields
from st32.export.search.schema import ANALYSED, NUMBERS, SUFFIXES, analyser, code, schema

#: The fields of the index behind each name that a query may use.
_FIELDS = {
    "id": [NUMBERS],
    **{name: [f"{name}_{suffix}" for suffix in SUFFIXES] for name in fields.TEXTS},
    **{name: [name] for name in (*fields.NAMES, *fields.CODES, *fields.DATES)},
}
#: Where a word with no field is looked for, and what a match there is worth.
_ANYWHERE = {
    "title": 3.0,
    "abstract": 1.5,
    "claims": 1.2,
    "description": 1.0,
    **dict.fromkeys(("id", "ipc", *fields.NAMES), 2.0),
}
#: In a pasted title, a lone dash would be an operator, and an apostrophe would open a phrase.
_PUNCTUATION = re.compile(r"(?<!\S)[-–—+&/,.;:]+(?!\S)")
_APOSTROPHE = re.compile(r"(?<=\w)'")
_DEEPEST = 12

Node = dict[str, Any]


def parse(text: str) -> Query:
    """Raises `Error` for bad syntax, an unknown field or a bad date."""
    if max(accumulate((mark == "(") - (mark == ")") for mark in f" {text}")) > _DEEPEST:
        raise _invalid(f"brackets may be nested {_DEEPEST} deep")
    try:
        tree = tantivy.parse_query(_PUNCTUATION.sub("", _APOSTROPHE.sub("’", text)))
    except ValueError:
        raise _invalid(
            "check its quotes, its brackets, and what follows AND, OR or a colon"
        ) from None
    return _query(tree)


def _invalid(reason: str) -> Error:
    return refusal("query-invalid", f"the query cannot be read: {reason}")


def _query(node: Node) -> Query:
    match node["type"]:
        case "all":
            return Query.all_query()
        case "bool":
            return _boolean(node["clauses"])
        case "boost":
            return Query.boost_query(_query(node["underlying"]), node["boost"])
        case "range":
            return _range(node)
        case "literal" if node["field_name"]:
            return _in_field(node["field_name"], node)
        case "literal":
            weighted = [Query.boost_query(_in_field(n, node), w) for n, w in _ANYWHERE.items()]
            return Query.disjunction_max_query(weighted, 0.3)
    raise _invalid("use words, phrases, prefixes such as optic*, and ranges of dates")


def _boolean(clauses: list[tuple[str | None, Node]]) -> Query:
    """Words side by side must all match, and so must one of those joined by OR."""
    if not clauses:
        raise _invalid("it is empty")
    required, either = [], []
    for occur, node in clauses:
        if occur == "should":
            either.append((Occur.Should, _query(node)))
        else:
            required.append((Occur.MustNot if occur == "must_not" else Occur.Must, _query(node)))
    if either:
        required.append((Occur.Must, Query.boolean_query(either)))
    if all(occur == "must_not" for occur, _ in clauses):
        required.append((Occur.Must, Query.const_score_query(Query.all_query(), 0.0)))
    return Query.boolean_query(required)


def _in_field(name: str, literal: Node) -> Query:
    name = name.lower()
    text: str = literal["phrase"]
    if name in fields.DATES:
        return _days(name, *_span(text))
    if name not in _FIELDS and name not in ANALYSED:
        raise _invalid(f'there is no field "{name}"; there are {", ".join(_FIELDS)}')
    prefix = literal["prefix"] or (literal["delimiter"] == "none" and text.endswith("*"))
    text = text.rstrip("*")
    return Query.disjunction_max_query(
        [
            _words(field, text, literal["slop"], prefix)
            if field in ANALYSED
            else _term(field, code(text), prefix)
            for field in _FIELDS.get(name, [name])
        ]
    )


def _term(field: str, term: str, prefix: bool) -> Query:
    if prefix:
        return Query.fuzzy_term_query(schema(), field, term, distance=0, prefix=True)
    return Query.term_query(schema(), field, term, "freq" if field in ANALYSED else "basic")


def _words(field: str, text: str, slop: int, prefix: bool) -> Query:
    words = analyser(ANALYSED[field]).analyze(text)
    if not words:
        return Query.empty_query()
    if len(words) == 1:
        # The whole word is asked for too, so that the snippet shows it.
        forms = [_term(field, words[0], as_prefix) for as_prefix in {False, prefix}]
        return Query.disjunction_max_query(forms)
    if prefix:
        return Query.phrase_prefix_query(schema(), field, [*words])
    return Query.phrase_query(schema(), field, [*words], slop)


def _range(node: Node) -> Query:
    name = (node["field"] or "").lower()
    if name not in fields.DATES:
        raise _invalid(f"only these fields take a range: {', '.join(fields.DATES)}")
    lower, upper = node["lower"], node["upper"]
    first, last = 0, 99999999
    if "value" in lower:
        start, end = _span(lower["value"])
        first = start if lower["type"] == "inclusive" else end + 1
    if "value" in upper:
        start, end = _span(upper["value"])
        last = end if upper["type"] == "inclusive" else start - 1
    return _days(name, first, last)


def _span(written: str) -> tuple[int, int]:
    """Bounds, as YYYYMMDD, for a year, a month or a day."""
    iso = iso_date(written)
    if not first_day(iso):
        raise _invalid(f'"{written}" is not a date such as 2002, 2002-01 or 2002-01-08')
    digits = iso.replace("-", "")
    return int(digits.ljust(8, "0")), int(digits.ljust(8, "9"))


def _days(field: str, first: int, last: int) -> Query:
    if first > last:
        return Query.empty_query()
    return Query.range_query(schema(), field, FieldType.Integer, first, last)
