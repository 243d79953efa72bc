"""Reads the dates and the ranges of dates in a query."""

import re
from calendar import monthrange
from datetime import date

from st32.content.front.dates import first_day, iso_date
from st32.fulltext.query.clauses import Days
from st32.fulltext.query.errors import invalid
from st32.fulltext.query.lexer import QueryToken
from st32.patterns import regex

_EARLIEST, _LATEST = date(1600, 1, 1).toordinal(), date(2199, 12, 31).toordinal()
_BETWEEN = regex(r"([\[{])\s*(\S+)\s+TO\s+(\S+?)\s*([\]}])", re.IGNORECASE)
_COMPARISON = regex(r"(=?[<>]=?)\s*(.+)")
_SHORT_RANGE = regex(r"(\S+?)\s*(?:\.\.|:|–|\s(?i:TO|-)\s)\s*(\S+)|([0-9]{4})-([12][0-9]{3})")
_LIKE_A_DATE = regex(r"[0-9]{4}(?:[-./][0-9]{1,2}){0,2}")


def is_date(token: QueryToken) -> bool:
    """Tell whether a value is meant as a date, even a wrong one, rather than as a number."""
    text = token.text
    shaped = _LIKE_A_DATE.fullmatch(text) or _SHORT_RANGE.fullmatch(text)
    return bool(token.kind == "range" or shaped or first_day(iso_date(text)))


def days(field: str, token: QueryToken) -> Days:
    """Read the days that a value covers. Raises `Error` if it is no date, or an empty range."""
    first, last = _bounds(token.text.replace('"', ""), token.at)
    if first > last:
        advice = "put the earlier date first, as in [1995 TO 1998]"
        raise invalid(token.at, f"the range {token.text} holds no day; {advice}")
    return Days(field, *(int(f"{date.fromordinal(day):%Y%m%d}") for day in (first, last)))


def _bounds(text: str, at: int) -> tuple[int, int]:
    """Return the first and the last day of a date, a range or a comparison, as ordinals."""
    if between := _BETWEEN.fullmatch(text):
        opening, lower, upper, closing = between.groups()
        (start, after), (before, end) = _period(lower, at), _period(upper, at)
        first = start if opening == "[" or lower == "*" else after + 1
        return first, end if closing == "]" or upper == "*" else before - 1
    if comparison := _COMPARISON.fullmatch(text):
        sign, bound = comparison.groups()
        start, end = _period(bound, at)
        or_equal = "=" in sign  # Searchers write both >= and =>.
        if ">" in sign:
            return start if or_equal else end + 1, _LATEST
        return _EARLIEST, end if or_equal else start - 1
    if short := _SHORT_RANGE.fullmatch(text):
        lower, upper = filter(None, short.groups())
        return _period(lower, at)[0], _period(upper, at)[1]
    return _period(text, at)


def _period(written: str, at: int) -> tuple[int, int]:
    """Return the first and the last day of a year, a month or a day, as ordinals."""
    if written == "*":
        return _EARLIEST, _LATEST
    iso = iso_date(written)
    first = first_day(iso)
    if not first:
        raise invalid(at, f'"{written}" is not a date such as 2002, 2002-01 or 2002-01-08')
    month = 12 if len(iso) == 4 else first.month
    day = first.day if len(iso) == 10 else monthrange(first.year, month)[1]
    return first.toordinal(), date(first.year, month, day).toordinal()
