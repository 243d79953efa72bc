"""Turns numbers, classes and other codes into clauses on the fields that hold whole values.

A value is looked up as it was typed, and also as the record would write it. A value that cannot be
a code of its field is refused. A record keeps a faulty code as it was written, so a value in quotes
is never refused.
"""

import re
from collections.abc import Iterator

from st32.content.front import classes
from st32.export import fields
from st32.export.spellings import fold, lookup_spellings
from st32.fulltext.query.clauses import Clause, Code, Wildcard, is_truncated
from st32.fulltext.query.errors import invalid
from st32.fulltext.query.field_names import QueryField
from st32.fulltext.query.lexer import QueryToken
from st32.fulltext.query.phrases import with_stars
from st32.patterns import regex

#: An IPC symbol at any level, once it is folded. No main group has four digits.
_IPC = regex(r"[a-h](?:[0-9]{2}(?:[a-z](?:[0-9]{1,3}|[0-9]{1,4}/[0-9]{2,6})?)?)?")
#: An IPC group with something else in the place of its stroke, such as G06F17-30.
_IPC_WITHOUT_STROKE = regex(r"([A-H] ?[0-9]{2} ?[A-Z])[- ]*0*([0-9]{1,4})[-. ](?=[0-9*?]+$)")
_US_CLASS = regex(r"(D?)([0-9]{1,3}|PLT)(?:/((?:[0-9]{1,3}(?![0-9])|[DEF*?])[0-9A-Z.*?]*))?")
_LOCARNO = regex(r"([0-9]{1,2})(?:[-/.]([0-9]{1,2}))?")
#: The fields whose codes have two letters, each with an example.
_TWO_LETTERS = {"office": "US", "state": "DE", "language": "en"}
_MISTAKEN_COUNTRIES = {"UK": "GB"}
_MISTAKEN_LANGUAGES = {"JP": "ja", "CN": "zh", "KR": "ko", "DK": "da"}


def in_field(query_field: QueryField, token: QueryToken) -> Iterator[Clause]:
    """Yield alternative clauses that find a number or a code in a field.

    Raises `Error` if the field cannot have such a value.
    """
    text = _text_of(token)
    if query_field.kind not in ("code", "class"):
        yield from _numbers(query_field, token, text)
        return
    if token.kind != "phrase" and not is_truncated(text):
        _check(query_field.fields[0], token, text)
    for field in query_field.fields:
        for spelling in dict.fromkeys((text, _as_recorded(field, text))):
            if is_truncated(spelling):
                yield Wildcard(field, fold(fields.CODES[field], spelling))
            else:
                yield Code(field, spelling)
    if (
        query_field.fields == ("kind",)
        and token.kind != "phrase"
        and re.fullmatch("[A-Za-z]", text)
    ):
        yield Wildcard("kind", f"{text.lower()}*")


def might_be(query_field: QueryField, token: QueryToken) -> bool:
    """Tell whether a value that names no field has the shape of this kind of code."""
    text = _text_of(token)
    digits = sum(map(str.isdigit, text))
    if query_field.fields == ("ipc",):
        return bool(digits) and _is_ipc(re.sub(r"[-/]?[0-9]?[*?].*", "", text))
    if query_field.kind == "class":
        return "/" in text and bool(_US_CLASS.fullmatch(text.upper()))
    if query_field.fields == ("locarno",):
        return bool(re.fullmatch("[0-9]{2}-[0-9]{2}", text))
    if query_field.kind == "filing":
        # With fewer digits, US 6,337,117 would find the application 06/337,117.
        return digits >= 8 or (digits >= 6 and bool(re.search("(?i)/|^WO|^PCT", text)))
    return bool(digits) or len(text) > 2  # The id may be a file's name.


def _text_of(token: QueryToken) -> str:
    """Return a value without the punctuation of a sentence or a list after it."""
    text = with_stars(token.text)
    return text if token.kind == "phrase" else text.rstrip(",;.")


def _as_recorded(field: str, text: str) -> str:
    """Respell a class as the record writes it: G06F17-30 as G06F17/30, D07/350 as D7/350."""
    capitals = re.sub("[‐-―]", "-", text.upper())
    if field == "ipc":
        symbol = _IPC_WITHOUT_STROKE.sub(r"\1 \2/", capitals)
        if re.search("[A-Z] ?[1-9][0-9]{3,4}$", symbol):  # G06F1730 is too long for a main group.
            symbol = classes.ipc(symbol)[0]
        return symbol if symbol != text.upper() else text
    if field == "class" and (match := _US_CLASS.fullmatch(capitals)):
        design, main, subclass = match.groups("")
        if not is_truncated(subclass):  # The zeros of 64.100 and of 64.000 only fill columns.
            subclass = re.sub(r"\.0*(?![0-9])|(\.[0-9]*[1-9])0+(?![0-9])", r"\1", subclass)
        subclass = re.sub("^0+(?=[0-9])", "", subclass)
        return design + main.lstrip("0") + (subclass and f"/{subclass}")
    if field == "locarno" and (match := _LOCARNO.fullmatch(capitals)):
        return "-".join(part.zfill(2) for part in match.groups() if part)
    return text


def _is_ipc(text: str) -> bool:
    return bool(_IPC.fullmatch(fold("symbol", _as_recorded("ipc", text))))


def _check(field: str, token: QueryToken, text: str) -> None:
    """Raise `Error` if a text does not have the shape of this field's codes."""
    if field == "ipc" and not _is_ipc(text):
        raise invalid(token.at, f'"{text}" is no IPC symbol such as G11B, G11B7 or G11B 7/24')
    if field == "kind" and not re.fullmatch("[A-Za-z0-9]{1,2}", text):
        raise invalid(token.at, f'"{text}" is no kind code such as B or B1; join several with OR')
    if field not in _TWO_LETTERS:
        return
    if len(text) != 2:
        reason = f'"{text}" is no code of two letters such as {_TWO_LETTERS[field]}'
        raise invalid(token.at, reason + "; join several with OR" * (len(text) > 3))
    mistaken = _MISTAKEN_LANGUAGES if field == "language" else _MISTAKEN_COUNTRIES
    if right := mistaken.get(text.upper()):
        raise invalid(token.at, f'"{text}" is not the code that patents use; write {right}')


def _numbers(query_field: QueryField, token: QueryToken, text: str) -> Iterator[Clause]:
    """Yield the ways to find the number of a document, of a filing or of a citation."""
    if is_truncated(text):
        yield from _truncated_numbers(query_field, text)
    elif query_field.kind == "id" and (len(text) != 2 or not text.isalpha()):
        yield Code("id", text.upper())  # such as EP0484564A1-2
        yield from (Code("numbers", spelling) for spelling in lookup_spellings(text))
    elif not any(map(str.isdigit, text)):
        raise invalid(token.at, f'"{text}" is not a number or a date; for an office write {text}*')
    elif query_field.kind == "filing":
        spellings = lookup_spellings(text, is_filing=True)
        yield from (Code(query_field.fields[0], spelling) for spelling in spellings)
    else:
        for spelling in lookup_spellings(text):
            yield Code("cites", spelling)
            yield Code("cited_numbers", fold("kindless", spelling))


def _truncated_numbers(query_field: QueryField, text: str) -> Iterator[Clause]:
    """Yield the ways to find a truncated number. Its leading zeros count, and fix its length."""
    if query_field.kind == "id":
        yield Wildcard("id", fold("code", text).upper())
        yield Wildcard("number", fold("code", text))
    elif query_field.kind == "cited":
        yield Wildcard("cited_numbers", fold("code", text))
    else:
        yield from (
            Wildcard(field, fold(fields.CODES[field], text)) for field in query_field.fields
        )


_ANY_NUMBER = regex(
    r"(?:[A-Z][-A-Z. /]*(?:[0-9][- ]+)?)?(?:[0-9][-.,/ ]?){4,}[0-9][- ]?(?:[A-Z][0-9]?)?[,;.]?"
)


def looks_like_number(text: str) -> bool:
    """Tell whether a text has the shape of a patent's number, such as ``US 6,337,117 B1``."""
    return bool(_ANY_NUMBER.fullmatch(text.upper()))
