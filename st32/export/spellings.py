"""Lets a search match the many spellings of a patent number or a class.

Three things work together. A *fold* is a list of substitutions that each engine applies both to
what it indexes and to a query, so it also helps the servers' own query languages. A document is
indexed under several spellings, such as with and without its kind. Rules that need more knowledge,
such as the lengths of WO numbers, are applied to the query by ``lookup_spellings``.
"""

from st32.content.front.applications import international_key, may_be_international, short_forms
from st32.content.front.numbers import normalise, split_office
from st32.patterns import regex
from st32.record import Application, Record

#: Each substitution is applied to lower case, and means the same to Python and to Java.
Fold = tuple[tuple[str, str], ...]

_PUNCTUATION = (r"[^a-z0-9*?]", "")
_NUMBER: Fold = (
    (r"^([a-z]{2})[-\s]*([abcu][0-9]?)[-\s]+([0-9].*)$", r"\1\3\2"),  # EP-A-0 484 564
    _PUNCTUATION,
    (r"^([a-z]*)0+(?=[0-9])", r"\1"),
)
FOLDS: dict[str, Fold] = {
    "code": ((r"[-\s,]", ""),),
    "number": _NUMBER,
    # Citations and priorities often omit or shorten the kind, so it is not compared.
    "kindless": (*_NUMBER, (r"(?<=[0-9])[a-z][0-9]?$", "")),
    "symbol": (
        (r"[-\s,]", ""),
        (":", "/"),
        (r"^([a-h][0-9]{2}[a-z][0-9]{4})([0-9]{2}[0-9]*?)0*$", r"\1/\2"),  # G11B0007240000
        (r"^([a-h][0-9]{2}[a-z])0+(?=[0-9])", r"\1"),
    ),
}
_COMPILED = {name: [(regex(old), new) for old, new in fold] for name, fold in FOLDS.items()}


def fold(name: str, value: str) -> str:
    """Applies the fold `name`, and so returns the key under which a value is indexed."""
    value = value.lower()
    for pattern, replacement in _COMPILED[name]:
        value = pattern.sub(replacement, value)
    return value


def for_java(replacement: str) -> str:
    """Returns the replacement of a substitution in Java's syntax, which the servers use."""
    return replacement.replace("\\", "$")


def own_numbers(record: Record) -> list[str]:
    """Returns the document's number with and without its office, and with each form of its kind."""
    number, kind = record.number or record.id, record.kind or ""
    offices, kinds = (record.office or "", ""), (kind, kind[:1], "")
    return [record.id, *(office + number + each for office in offices for each in kinds)]


def application_numbers(record: Record) -> list[str]:
    """Returns the spellings of the document's application number, and of its PCT numbers."""
    numbers = filing_numbers(record.application, record.office) if record.application else []
    if pct := record.pct:
        numbers += [international_key(pct.number or "") or pct.number or "", pct.publication or ""]
    return numbers


def filing_numbers(filing: Application, office: str | None = None) -> list[str]:
    """Returns the number of a filing with and without its office and its check digit."""
    office = filing.office or office or ""
    number = (filing.number or "").upper()
    if not number:
        return []
    if (office == "WO" or number.startswith("PCT")) and (key := international_key(number)):
        return [key, number]
    forms = short_forms(office, number.removeprefix(office).strip())
    return [start + form for start in (office, "") for form in forms]


def lookup_spellings(typed: str, *, is_filing: bool = False) -> list[str]:
    """Returns the spellings under which to look up a number that a user typed."""
    office, rest = split_office(typed)
    written, rest = office + rest, rest.strip()
    spellings = [typed, written]
    if written.startswith("PCT"):
        return list(dict.fromkeys([*spellings, international_key(written) or written]))
    # Without an office, the only prefixes are those of the US series: Des. 456,590.
    if number := normalise(office or "US", rest, "").id:
        spellings.append(number if office else number.removeprefix("US"))
    if is_filing:
        spellings += [office + form for form in short_forms(office, rest)]
        if may_be_international(written):
            spellings.append(f"PCT{written}")
    return list(dict.fromkeys(spellings))
