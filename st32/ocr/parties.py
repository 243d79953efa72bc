"""Reads the names and addresses in a field of applicants, inventors, proprietors or agents."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from st32.ocr.hyphens import Vocabulary
from st32.patterns import regex

_COUNTRY = regex(r"[,\s]*(?:[({\[] ?([A-Z]{2}) ?[)}\]]|(?<=, )([A-Z]{2}))[.;,]?$")
#: What Tesseract makes of the bullet before a name in a list.
_BULLET = regex(r"^(?:[^\w(\"“]{1,2}|[eo]) +")
#: In a PCT publication, nationality and residence stand between a name and its address.
_NATIONALITY = regex(r" ?[\[(][A-Z-]{2}/[A-Z-]{2}[\])];? ?")
#: A semicolon, or what it was misread as after a country.
_NEXT_PARTY = regex(r";|(?<=\([A-Z]{2}\))[:,.] ")
#: What follows a comma and still belongs to the name.
_END_OF_NAME = regex(
    r"(?i)(?:inc|incorporated|ltd|limited|l\.?l\.?[cp]|l\.?p|p\.?l\.?l?\.?c|p\.?[ac]|co|corp|gmbh"
    r"|s\.?a|n\.?v|b\.?v|jr|sr|ii|iii|iv|esq|et al)\.?"
)


class PrintedParty(NamedTuple):
    """A person or a firm. The address and the country are empty if they are not printed."""

    name: str
    address: str = ""
    country: str = ""


def parties_in(lines: Sequence[str], office: str, words: Vocabulary) -> list[PrintedParty]:
    """Return the parties in the lines of one field, which may be printed in three styles."""
    text = words.joined(lines)
    if office == "WO" or _NATIONALITY.search(text):
        entries = re.split(r"(?<=\([A-Z]{2}\))[.,;] ", text)
        parties = [_party(*_NATIONALITY.sub("; ", entry).split("; ")) for entry in entries]
    elif office in ("US", "DE") or ";" in text:
        parties = [_run_in_party(entry.strip(), office) for entry in _NEXT_PARTY.split(text)]
    else:
        parties = [_party(*entry) for entry in _entries_by_line(lines)]
    return [party for party in parties if re.search(r"[^\W\d]{2}", party.name)]


def _entries_by_line(lines: Sequence[str]) -> list[list[str]]:
    """Group the lines by party, in the EPO's style.

    The EPO prints a name on a line of its own, and ends each address with its country.
    """
    entries: list[list[str]] = []
    for line in lines:
        if not entries or _BULLET.match(line) or _COUNTRY.search(entries[-1][-1]):
            entries.append([])
        entries[-1].append(_BULLET.sub("", line))
    return entries


def _run_in_party(entry: str, office: str) -> PrintedParty:
    """Read a name and an address that have only commas between them.

    The USPTO prints the given name first. Other offices print "Surname, Given name, 1234 Town".
    """
    parts = re.sub(r"(?<= [A-Z]), (?=[A-Z][a-z]+,)", ". ", entry).split(", ")  # "John Q, Doe,"
    if office == "US":
        count = 1
        while count < len(parts) and _END_OF_NAME.fullmatch(parts[count]):
            count += 1
    else:
        numbered = (index for index, part in enumerate(parts) if index and re.search(r"\d", part))
        places = 2 if re.fullmatch("[A-Z]{2}", parts[-1]) else 1
        count = next(numbered, max(len(parts) - places, 1))
    # In an old US patent, two capitals at the end are a state and no country.
    return _party(", ".join(parts[:count]), *parts[count:], bare_country=office != "US")


def _party(name: str, *address: str, bare_country: bool = True) -> PrintedParty:
    place = ", ".join(part.strip(" ,") for part in address)
    country = _COUNTRY.search(place or name)
    if not country or (country[2] and not (bare_country and place)):
        return PrintedParty(name.strip(" ,"), place)
    if place:
        return PrintedParty(name.strip(" ,"), place[: country.start()], country[1] or country[2])
    return PrintedParty(name[: country.start()], "", country[1])
