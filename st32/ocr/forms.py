"""Corrects misread characters by the format that a value must have, as in H04N for HO4N.

Each function returns only what fits its form, so that a caller can keep the rest as text.
"""

import re
from datetime import date

from st32.patterns import regex

_LIKE_DIGITS = {"0": "OoQD", "1": "Ili|!L", "2": "Z", "5": "S$", "6": "G", "8": "B"}
_TO_DIGITS = {ord(like): digit for digit, likes in _LIKE_DIGITS.items() for like in likes}
_TO_LETTERS = str.maketrans("48603", "ABGDB")
#: A digit, or a character that Tesseract often reads in place of one.
DIGIT = r"[0-9OoIl|]"
_ANY_DIGIT = r"[0-9OoQIli|!LZSGB]"

#: Tesseract sometimes gives both of its guesses at the figure 1, as in A6I1K.
_DOUBLED_ONE = regex(r"(?<=^[A-H][0-9O])[1Il][1IlL](?=[A-Z])")
_SUBCLASS = regex(rf"([A-H486])({_ANY_DIGIT}{{2}})([A-Z80])")
_IPC = regex(
    rf"""(?<![\w/]) (?P<subclass> [A-H486] \ ? {_ANY_DIGIT}{{2,3}} \ ? [A-Z80] (?=[ 1-9]) )? \ ?
        (?P<group> {DIGIT}{{1,4}} ) \ ? / \ ? (?P<subgroup> {DIGIT}{{2,6}} ) (?![\w/])""",
    re.VERBOSE,
)
#: The highest class of each section of the IPC, but for the class 99 that every section has.
_LAST_CLASSES = {"A": 63, "B": 82, "C": 40, "D": 21, "E": 21, "F": 42, "G": 21, "H": 10}

#: How the name of each month begins in English, German and French.
_MONTHS = (
    "jan|jän",
    "feb|f[eé]v",
    "m[aä]r",
    "apr|avr",
    "ma[yiv]",
    "jun|juin",
    "jul|juil",
    "aug|ao[uû]",
    "sep",
    "o[ck]t",
    "nov",
    "d[eé][cz]",
)
_DAY, _YEAR = rf"(?P<day>{DIGIT}{{1,2}})", rf"(?P<year>{DIGIT}{{4}}|{DIGIT}{{2}})(?!\w)"
_MONTH_NAME = r"(?P<month>[^\W\d]{3,9})"
_DATES = [
    regex(rf"(?<!\w){form}")
    for form in (
        rf"(?P<year>\d{{4}})[-./](?P<month>\d\d)[-./]{_DAY}(?!\w)",
        rf"{_DAY} ?[.,/-] ?(?P<month>{DIGIT}{{1,2}}) ?[.,/-] ?{_YEAR}",
        rf"{_MONTH_NAME}[.,]? ?{_DAY} ?[.,] ?{_YEAR}",
        rf"{_DAY}(?:\.|er)? ?{_MONTH_NAME}\.? {_YEAR}",
    )
]
_APPLICATION_FORMS = {
    "US": r"(?:\d\d/)?\d{1,3}[,.]?\d{3}",
    "EP": r"\d{8}[.,]\d",
}
_ANY_APPLICATION = r"(?:[A-Z]{1,3}/?){0,2}\d[\d./,-]{3,}\d"


def as_digits(text: str) -> str:
    """Return the text with each character that looks like a digit turned into that digit."""
    return text.translate(_TO_DIGITS)


def ipc_symbols(text: str) -> tuple[list[str], bool]:
    """Return the IPC symbols in a text, and whether all that looks like a symbol was one.

    A symbol that gives only a group has the subclass of the symbol before it.
    """
    symbols, subclass, end = [], "", 0
    found = list(_IPC.finditer(text))
    for match in found:
        if match["subclass"]:
            subclass = _subclass(match["subclass"])
        elif re.search(r"[A-Za-z]", text[end : match.start()]):
            subclass = ""  # A subclass stands there, but could not be read.
        group, end = as_digits(match["group"]).lstrip("0"), match.end()
        if subclass and group:
            symbols.append(f"{subclass} {group}/{as_digits(match['subgroup'])}")
    return symbols, len(symbols) == text.count("/")


def _subclass(written: str) -> str:
    found = _SUBCLASS.fullmatch(_DOUBLED_ONE.sub("1", written.replace(" ", "")))
    if not found:
        return ""
    section, number = found[1].translate(_TO_LETTERS), as_digits(found[2])
    exists = 1 <= int(number) <= _LAST_CLASSES[section] or number == "99"
    return section + number + found[3].translate(_TO_LETTERS) if exists else ""


def find_date(text: str, latest_year: int) -> tuple[str, str] | None:
    """Return the first real date in a text as YYYYMMDD, and the text without it.

    A year of two digits is the latest that is not after ``latest_year``.
    """
    matches = (match for form in _DATES for match in form.finditer(text))
    for match in sorted(matches, key=lambda match: match.start()):
        written = match["month"]
        named = (n for n, start in enumerate(_MONTHS, 1) if re.match(start, written.lower()))
        month = int(as_digits(written)) if len(written) < 3 else next(named, 0)
        year = int(as_digits(match["year"]))
        if len(match["year"]) == 2:
            year = latest_year - (latest_year - year) % 100
        try:
            day = date(year, month, int(as_digits(match["day"])))
        except ValueError:
            continue
        if 1790 <= year <= latest_year:
            return f"{day:%Y%m%d}", f"{text[: match.start()]} {text[match.end() :]}".strip()
    return None


def application_number(text: str, office: str) -> str | None:
    """Return an application's number as ST.32 has it, or None if it lacks the office's form."""
    text = text.strip(" .,")
    if office in _APPLICATION_FORMS:
        number = as_digits(text.replace(" ", ""))
        if not re.fullmatch(_APPLICATION_FORMS[office], number):
            return None
        return re.sub(r"\D", "", number) if office == "US" else number.replace(",", ".")
    number = re.sub(rf"{DIGIT}*\d{DIGIT}*", lambda run: as_digits(run[0]), text)
    return number if re.fullmatch(_ANY_APPLICATION, number.replace(" ", "")) else None
