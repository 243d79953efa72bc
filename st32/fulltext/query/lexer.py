"""Cuts a query into tokens.

Most of the work is to tell syntax from text that looks like it. The brackets of
``(meth)acrylate`` and the colon of ``3:1`` are text, and the blanks in ``EP-A-0 484 564`` and
``G11B 7/24`` do not end the value.
"""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from st32.export.words import SCRIPT_SIGN
from st32.fulltext.query.errors import invalid
from st32.fulltext.query.field_names import BY_NAME, Kind, query_fields
from st32.patterns import regex

TokenKind = Literal[
    "(", ")", "and", "or", "not", "near", "field", "suffix", "boost", "slop",
    "word", "spaced", "phrase", "range", "end",
]  # fmt: skip


class QueryToken(NamedTuple):
    """A piece of a query, with its offset. ``spaced`` is a number or a class with blanks."""

    kind: TokenKind
    text: str
    at: int


_QUOTES = {'"': '"“”', "“": '”“"', "”": '”"', "„": '“”"', "«": "»", "'": "'’", "‘": "’'"}
_NAMES = r"[A-Za-z][A-Za-z_]*(?:,[A-Za-z_]+)*"
_SUFFIX = rf"\.({_NAMES})\.(?=[\s)^]|$)"
_END = rf"(?=[,;.]?(?:[\s)^]|$)|{_SUFFIX})"

_SKIPPED = regex(r"(?:\s+|[-–—+&/,.;:]+(?!\S))*")
_OPERATOR = regex(r"(?:(?i:(and|or|not))|(?:NEAR|ADJ)(?:/?[0-9]+)?)(?=[\s(\"“]|$)")
_FIELD = regex(rf"@?({_NAMES})(\s*(?==[<>](?!=))|\s*=\s*|:\s*|\s*(?=[<>]))")
_AFTER_VALUE = regex(rf"\^(?P<boost>[0-9]{{1,6}}(?:\.[0-9]+)?)|~(?P<slop>[0-9]+)|{_SUFFIX}")
_RANGE = regex(r"[\[{][^\]}]*\sTO\s[^\]}]*[\]}]|=?[<>]=?\s*\"?[^\s()\"]+\"?", re.IGNORECASE)
_DAY = r"(?:\*|[0-9]{4}(?:[-./]?[0-9]{1,2}){0,2})"
#: A range of dates that has blanks but no brackets, such as 2006 TO 2008.
_BARE_RANGE = regex(rf"{_DAY}\s+(?:(?:to|[-–]|\.\.)\s+{_DAY}|TO\s+[^\s()]+?){_END}")
#: A number after NEAR and a blank was probably meant as the distance, if another term follows.
_LOOSE_DISTANCE = regex(
    r"(NEAR|ADJ)\s+\(?([0-9]{1,2})\)?\s+(?!(?i:and|or|not)\b|NEAR|ADJ)(?=[^\s)])"
)
_PLAIN = regex(rf"(?:\\.|(?!{_SUFFIX})[^\s()\"“”„«^])+")
_BASE = regex(r"(?:[0-9][0-9.,x×]*|.)?")
_POWER = regex(r"\^\(?[-+]?\w")
_WEIGHT = regex(r"\^[0-9.]+(?!\w)")
_BRACKETS = regex(r"[()]")
_WORD_GOES_ON = regex(r"-?(?!(?i:and|or|not)\b|NEAR|ADJ)[^\W_]")

_DIGITS = (
    r"[0-9]+(?:[-.,/][0-9]+)*"
    r"(?:(?<![0-9]{5})(?:[ ][0-9]{2})*(?:[ ][0-9]{3})+(?:\.[0-9X])?|(?<![0-9]{5})[ ][0-9]{5,7})?"
)
_SPACED_NUMBER = regex(
    rf"""(?: (?i:U\.?S\.?[ ]Pat(?:ent|\.)?(?:[ ]No\.?)?) | U\.S\. | (?:PCT/)?[A-Z]{{2}}
           | (?i:us|ep|wo|de|jp|gb|fr) | Des\. | Re\. | D )
         [-\s]* (?: [ABCUabcu][0-9]?[-\s]+ )? (?: (?:D|Des\.|RE|Re\.|PP|P|H|S)[ ]? )?
         (?=(?:[-.,/ ]?[0-9]){{5}}) {_DIGITS}
         (?: [-\s]?[ABCEPSTU][0-9]? | [-\s]?[abc][0-9] )? {_END}""",
    re.VERBOSE,
)
#: Where a number is expected, any two letters are an office.
_EXPECTED_NUMBER = regex(_SPACED_NUMBER.pattern, re.VERBOSE | re.IGNORECASE)
_IN_THREES = regex(rf"[0-9]{{1,2}}(?:[ ][0-9]{{3}}){{2}}(?:\.[0-9])?{_END}")
_SPACED_DIGITS = regex(rf"{_DIGITS}(?: [ABCEPSTU][0-9]?)?{_END}")
_WITH_KIND = regex(rf"(?:D|RE|PP|H)?(?=(?:[-.,/ ]?[0-9]){{5}}){_DIGITS} [ABCEPSTU][0-9]?{_END}")
#: A number of a list that has no blanks, such as US6337117,US6336130.
_LISTED_NUMBER = regex(r"[A-Za-z]{0,4}[0-9]{5,}(?:[A-Za-z][0-9]?)?[,;](?=[A-Za-z]{0,4}[0-9]{5})")
_SUBCLASS = r"[A-Ha-h] ?[0-9]{2} ?[A-Za-z]"
_GROUP = r" *[0-9]{1,4}(?: ?[/:] ?|[-–.])[0-9*?$]+"
_SPACED_SYMBOL = regex(rf"{_SUBCLASS}{_GROUP}{_END}")
_SPACED_LEVEL = regex(
    rf"{_SUBCLASS}(?:{_GROUP}| *[0-9]{{1,3}} [0-9]{{2,6}}| +[0-9]{{1,5}}[*$]?)?{_END}"
)

_FIELD_NAMES = "|".join(name for name in BY_NAME if name != "in")
_DATE_NAMES = "|".join(name for name, query_field in BY_NAME.items() if query_field.kind == "date")
#: The syntax of other search systems and some common slips, each with what to write here.
_FOREIGN = {
    r"(?i:near/?[0-9]+|adj/?[0-9]*)(?!\S)": "NEAR and ADJ are written in capitals",
    r"(?:XOR|ANDNOT|&&|\|\|?|!)(?!\S)|![^\W_]": "write AND, OR or NOT",
    r"(?:(?:SAME|WITH|ONEAR|NEXT|PRE)/?[0-9]+|ONEAR|(?i:w|pre)/[0-9]+|prox/\S+|\([0-9]+[WN]\)"
    r"|(?:NEAR|ADJ)[^\w\s]\S*)(?!\S)": "write NEAR5 for any order, or ADJ5 for this order",
    r"(?:(?i:TTL|ABST|ACLM|ICL|CCL|ISD|APD)|SPEC|PN|IN|AN)/": "write a field as in title:winch",
    rf"(?i:{_DATE_NAMES})\s*[≤≥]": "write <= or >=",
    r"(?:pd|ti|ab|ta|txt|pa|ipc) (?:within|any|all) \"": "write ti=(a OR b), or pd=[1995 TO 1998]",
    r"[^\W\d_]{4,}[+!#](?![^\s)])|[^\W\d_]{2,}#[^\W\d_]|\w+\$[0-9]": "truncate with * or ?",
    r"[^\W\d_]+~[0-9.]*(?![^\s)])": "there is no fuzzy search; truncate with * or ?",
    # The "in" of sq.in and lb.in is an inch.
    rf"(?i:[^\s()]*\.(?:{_FIELD_NAMES})(?:,[a-z]+)*|[^\s()]{{4,}}\.in)(?![^\s)])": (
        "end the field with a stop, as in winch.ti."
    ),
}
_FOREIGN_SYNTAX = [(regex(pattern), advice) for pattern, advice in _FOREIGN.items()]
_DATE_SUFFIX = regex(rf"\.(?i:{_DATE_NAMES})\.")
_SENTENCE_OPERATOR = regex(r"(?:SAME|WITH)(?!\S)")


def tokens(query: str) -> Iterator[QueryToken]:
    """Yield the tokens of a query, and then one of the kind ``end``.

    Raises `Error` for syntax that is not understood.
    """
    at = 0
    previous = QueryToken("(", "", 0)
    #: The kind of field that each open bracket follows, as "id" for ``id:(``.
    groups: list[Kind | None] = [None]
    while True:
        if previous.kind in ("word", "spaced", "phrase", "range", ")", "slop", "suffix") and (
            mark := _AFTER_VALUE.match(query, at)
        ):
            kind: TokenKind = "boost" if mark["boost"] else "slop" if mark["slop"] else "suffix"
            previous, at = QueryToken(kind, mark[0].strip("^~."), at), mark.end()
        else:
            at = _end_of(_SKIPPED, query, at)
            if at == len(query):
                yield QueryToken("end", "", at)
                return
            if query[at] == "+":  # Every term is required anyway.
                at += 1
                continue
            is_value = previous.kind == "field"
            expected = query_fields(previous.text, previous.at)[0].kind if is_value else groups[-1]
            previous, at = _token(query, at, is_value, expected)
            if previous.kind == "(":
                groups.append(expected)
            elif previous.kind == ")" and len(groups) > 1:
                groups.pop()
        yield previous


def _token(query: str, at: int, is_value: bool, expected: Kind | None) -> tuple[QueryToken, int]:
    """Read the token that begins at an offset, and return it with the offset of its end.

    ``is_value`` says that the token directly follows a field's name. ``expected`` is the kind of
    that field, or of the field before the brackets that the token is in.
    """
    first = query[at]
    if first in _QUOTES and (phrase := _phrase(query, at)):
        return phrase
    if not is_value:
        if slip := _LOOSE_DISTANCE.match(query, at):
            advice = f'write {slip[1]}{slip[2]}, or "{slip[2]}" in quotes to search for the number'
            raise invalid(at, f"a distance follows {slip[1]} with no blank; {advice}")
        if operator := _OPERATOR.match(query, at):
            kinds: dict[str, TokenKind] = {"and": "and", "or": "or", "not": "not"}
            return QueryToken(
                kinds.get(operator[0].lower(), "near"), operator[0], at
            ), operator.end()
        if first == "-":
            return QueryToken("not", "-", at), at + 1
        if (field := _FIELD.match(query, at)) and _is_field(field):
            return QueryToken("field", field[1], at), field.end()
    _refuse_foreign(query, at)
    if (bounds := _RANGE.match(query, at)) and (is_value or first in "[{" or _is_date(bounds[0])):
        return QueryToken("range", bounds[0], at), bounds.end()
    bounds = _BARE_RANGE.match(query, at)
    if bounds and (expected == "date" or _DATE_SUFFIX.match(query, bounds.end())):
        return QueryToken("range", bounds[0], at), bounds.end()
    if spaced := _spaced(query, at, expected):
        return QueryToken("spaced", spaced, at), at + len(spaced)
    if expected in (None, "id", "filing") and (listed := _LISTED_NUMBER.match(query, at)):
        return QueryToken("word", listed[0], at), listed.end()
    end = _end_of_word(query, at)
    if end > at:
        return QueryToken("word", re.sub(r"\\(.)", r"\1", query[at:end]), at), end
    if first in "()":
        return QueryToken("(" if first == "(" else ")", first, at), at + 1
    if suffix := re.compile(_SUFFIX).match(query, at):
        raise invalid(at, f"{suffix[0]} follows its word with no blank, as in winch.ti.")
    raise invalid(at, f"{first} needs a word before it and a number after it, as in winch^2")


def _end_of(pattern: re.Pattern[str], query: str, at: int) -> int:
    match = pattern.match(query, at)
    return match.end() if match else at


def _is_date(bound: str) -> bool:
    return bool(re.fullmatch(r"[<>=\s\"]*(?:1[6-9]|20)[0-9]{2}(?:-?[0-9]{2}){0,2}\"?", bound))


def _is_field(match: re.Match[str]) -> bool:
    """Tell whether the name before a sign is meant as a field. ``n=3`` and ``pH>7`` are text."""
    name, sign = match[1].lower(), match[2]
    if name in BY_NAME:
        return True
    return sign.startswith(":") or not (len(name) == 1 or name == "ph" or sign[:1].isspace())


def _phrase(query: str, at: int) -> tuple[QueryToken, int] | None:
    """Read the phrase whose quotation mark is at an offset, and return it with its end.

    Returns None for an apostrophe that nothing closes, as in ``'t``.
    """
    is_single = query[at] in "'‘"
    closing = f"[{_QUOTES[query[at]]}]" + (r"(?!\w)" if is_single else "")
    match = re.compile(rf"((?:\\.|[^\\])*?){closing}(\*?)", re.DOTALL).match(query, at + 1)
    if match:
        text = re.sub(r"\\(.)", r"\1", match[1]).strip() + match[2]
        return QueryToken("phrase", text, at), match.end()
    if is_single:
        return None
    raise invalid(at, "these quotes are not closed; end the phrase with another quotation mark")


def _refuse_foreign(query: str, at: int) -> None:
    """Raise `Error` if another search system's syntax, or a common slip, begins at an offset."""
    for pattern, advice in _FOREIGN_SYNTAX:
        if match := pattern.match(query, at):
            raise invalid(at, f"{match[0]} is not understood; {advice}, or put text in quotes")
    # In a title that was pasted in capitals, these are words.
    if not query.isupper() and (match := _SENTENCE_OPERATOR.match(query, at)):
        raise invalid(at, f"there is no {match[0]}; write NEAR15, or the word in lower case")


def _spaced(query: str, at: int, expected: Kind | None) -> str | None:
    """Read a number or a class symbol that has blanks in it, if one begins at the offset."""
    patterns = []
    if expected in (None, "date"):  # The field "priority" takes numbers too.
        patterns = [_SPACED_NUMBER, _WITH_KIND, _IN_THREES, _SPACED_SYMBOL]
    elif expected == "class":
        patterns = [_SPACED_LEVEL]
    elif expected in ("id", "cited", "filing"):
        patterns = [_EXPECTED_NUMBER, _WITH_KIND, _SPACED_DIGITS]
    matches = (pattern.match(query, at) for pattern in patterns)
    return next((match[0] for match in matches if match and " " in match[0]), None)


def _end_of_word(query: str, start: int) -> int:
    """Find the end of a word. Brackets belong to the word if it touches them from outside."""
    at = start
    while True:
        at = _end_of(_PLAIN, query, at)
        if _is_superscript(query, start, at):
            at += 1
            continue
        end = _after_brackets(query, at)
        if not end:
            return at
        inside = query[at + 1 : end - 1]
        if at == start and (" " in inside or not _WORD_GOES_ON.match(query, end)):
            return at
        if re.search(r"\s(?:OR|AND|NOT)\s", inside):
            return at
        at = end


def _is_superscript(query: str, start: int, at: int) -> bool:
    """Tell whether a ^ is text rather than a weight, as in 10^6, x^2, ^14C and COOR^a."""
    if _BASE.fullmatch(query, start, at):
        return bool(_POWER.match(query, at))
    return bool(SCRIPT_SIGN.match(query, at)) and not _WEIGHT.match(query, at)


def _after_brackets(query: str, at: int) -> int | None:
    """Find the end of the pair of brackets that opens at an offset, if a pair opens there."""
    if query[at : at + 1] != "(":
        return None
    depth = 0
    for bracket in _BRACKETS.finditer(query, at):
        depth += 1 if bracket[0] == "(" else -1
        if not depth:
            return bracket.end()
    return None
