"""Reads the values of a front page from its fields. What fits no field is kept as a remark."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

from st32.content.front.numbers import Number
from st32.ocr.forms import application_number, find_date, ipc_symbols
from st32.ocr.hyphens import Vocabulary
from st32.ocr.inid import PrintedField
from st32.ocr.paragraphs import TextBlock, blocks_of
from st32.ocr.parties import PrintedParty, parties_in
from st32.ocr.results import mean_confidence
from st32.patterns import regex

#: The B tags of the parties under each code. (76) is an inventor who is also the applicant.
_ROLES = {
    "71": ["B711"],
    "72": ["B721"],
    "73": ["B731"],
    "74": ["B741"],
    "75": ["B721"],
    "76": ["B711", "B721"],
}
#: Dates on a page whose own date is unknown are taken to be no later than this.
_LATEST_YEAR = 2050
#: The dots that lead the eye across a column, as Tesseract reads them.
_LEADER = regex(r"(?:\s+[.«]+)+(?=\s|$)|\.{2,}")
#: The codes of the document's own number, and how many of its digits may be misread.
_NUMBER_CODES, _MISREAD_DIGITS = ("10", "11"), 2
_OFFICE_IN_PRIORITY = regex(r"[(\[]([A-Z]{2})[)\]]|\b([A-Z]{2})\b")


class PrintedPriority(NamedTuple):
    """An earlier application whose priority is claimed."""

    number: str
    date: str
    office: str


@dataclass(slots=True)
class FrontValues:
    """What a front page says. Dates are YYYYMMDD, and what was not found is empty."""

    published: str = ""
    application: str = ""
    filed: str = ""
    priorities: list[PrintedPriority] = field(default_factory=list)
    ipc: list[str] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    #: The parties by their B tag.
    parties: dict[str, list[PrintedParty]] = field(default_factory=dict)
    #: Each abstract, with the length of the code and caption that its first line opens with.
    abstracts: list[tuple[list[TextBlock], int]] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    #: The number that the page prints, if that is clearly not the document's.
    other_number: str = ""


def read_front(
    fields: Sequence[PrintedField], number: Number, published: str, words: Vocabulary
) -> FrontValues:
    """Return the values in the fields. ``published`` is the date that the prefix gives, if any."""
    values = FrontValues(published)
    for printed in fields:
        is_used_up = bool(printed.values) and _store_field(values, printed, number, words)
        is_noise = not printed.code and mean_confidence(n.line for n in printed.lines) < 40
        if not is_used_up and not is_noise:
            values.remarks.append(_LEADER.sub("", words.joined(printed.printed)))
    texts = (" ".join(each.values) for each in fields if each.code in _NUMBER_CODES)
    numbers = [text for text in texts if len(re.findall(r"\d", text)) >= 5]
    if numbers and not any(_may_be_same(number.number, text) for text in numbers):
        values.other_number = numbers[0]
    return values


def _may_be_same(number: str, printed: str) -> bool:
    """Say whether the digits of one text are in the other, in order, but for a misread few."""
    shorter, longer = sorted((re.sub(r"\D", "", text) for text in (number, printed)), key=len)
    for digits in combinations(shorter, max(len(shorter) - _MISREAD_DIGITS, 0)):
        rest = iter(longer)
        if all(digit in rest for digit in digits):
            return True
    return False


def _store_field(
    values: FrontValues, printed: PrintedField, number: Number, words: Vocabulary
) -> bool:
    """Add a field's value to ``values``, and return whether all of the field's text was used."""
    code, lines = printed.code, [_LEADER.sub("", line) for line in printed.values]
    text = " ".join(lines)
    year = int(values.published[:4]) if values.published[:4].isdecimal() else _LATEST_YEAR
    if code in _NUMBER_CODES:  # The prefix decides, so only a number that differs is worth keeping.
        return re.sub(r"\D", "", number.number).lstrip("0") in re.sub(r"\D", "", text)
    if code == "21" and not values.application:
        values.application = application_number(text, number.office) or ""
        return bool(values.application)
    if code == "22" and not values.filed:
        values.filed, rest = find_date(text, year) or ("", text)
        return not rest or bool(re.fullmatch(r"\([\d. ]+\)", rest))  # WIPO prints it twice.
    if code in ("43", "45"):
        found, rest = find_date(text, year) or ("", text)
        # A granted patent also gives the date of its application's publication, under (43).
        if not values.published and (code == "45" or number.kind[:1] not in ("B", "C")):
            values.published = found
        return found == values.published and len(rest) < 2
    if code == "30":
        found_priorities = [_priority(line, year) for line in lines]
        values.priorities += filter(None, found_priorities)
        return all(found_priorities)
    if code == "51":
        symbols, is_whole = ipc_symbols(text)
        values.ipc += [symbol for symbol in dict.fromkeys(symbols) if symbol not in values.ipc]
        return is_whole and bool(symbols)
    if code == "54":
        values.titles += _titles(printed, words)
        return True
    if code == "57":
        values.abstracts.append((blocks_of(printed.lines), printed.label_length))
        return True
    parties = parties_in(lines, number.office, words) if code in _ROLES else []
    if code == "74" and number.office == "US":  # Firms of several partners, with no address.
        parties = [PrintedParty(name) for name in words.joined(lines).split("; ") if name]
    for tag in _ROLES[code] if parties else ():
        values.parties.setdefault(tag, []).extend(parties)
    return bool(parties)


def _priority(line: str, latest_year: int) -> PrintedPriority | None:
    date, rest = find_date(line, latest_year) or ("", line)
    office = _OFFICE_IN_PRIORITY.search(rest)
    if not date or not office:
        return None
    # Old US patents print the country's name after its code.
    number = re.search(
        r"(?:\b[A-Z]{1,3}[ /]?)?\d[\dA-Z ./,-]*[\dA-Z]", rest.replace(office[0], " ", 1)
    )
    return PrintedPriority(number[0], date, office[1] or office[2]) if number else None


def _titles(printed: PrintedField, words: Vocabulary) -> list[str]:
    """Return the title, or its versions in several languages, which stand apart from each other."""
    titles: list[list[str]] = []
    for line, text in zip(printed.lines[-len(printed.values) :], printed.values, strict=True):
        if not titles or line.spacing > 1.25:
            titles.append([])
        titles[-1].append(text)
    return [words.joined(lines) for lines in titles]
