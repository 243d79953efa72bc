"""Gives each document the keys that say where it is listed.

A key is a row of steps, each with a hyphen after it, such as ``ipc-a-47-j-1997-03-12-ep-07-9-…``.
Keys sort in the order of their listing. The first steps of a key, without the last hyphen, are a
*path*: they name the page of all the keys that begin so, and are safe as the name of its file.
"""

from __future__ import annotations

import hashlib
import re
from datetime import timedelta
from typing import NamedTuple

from st32.content.front.dates import first_day
from st32.content.front.parties import folded_name
from st32.html.entries import Entry
from st32.patterns import regex


class ListingShape(NamedTuple):
    """How one listing is cut into pages. The listing's name is the first step of its keys."""

    #: How many steps have pages however few documents there are: ``ipc-a-47-j`` has four.
    depth: int
    #: How many steps of the date come after those, and before the document's number.
    date_steps: int
    #: The most items on one page.
    capacity: int


LISTINGS = {
    "date": ListingShape(3, 2, 100),
    "ipc": ListingShape(4, 3, 100),
    "applicant": ListingShape(2, 3, 100),
    "number": ListingShape(1, 0, 100),
    # The directory of the applicants' listings.
    "names": ListingShape(1, 0, 200),
    # For the number box and the sitemaps: by the digits of the number alone.
    "lookup": ListingShape(1, 0, 1000),
}
#: The listings that are there in an empty site too. Each applicant has a tree of its own.
ROOTS = ("date", "ipc", "number", "names", "lookup")
#: Ends a run of steps of any length, so that no key is the beginning of another.
END = "00"
#: Stands for a year, or for a month and day, that is not known.
UNKNOWN = "0000"
#: The designs stand beside the sections of the IPC, under this step: ``ipc-locarno-07-02``.
LOCARNO = "locarno"

_LONGEST = 100
_SUBCLASS = regex(r"([A-H])([0-9]{2})([A-Z])(?![A-Z])")
_LOCARNO_SUBCLASS = regex(r"([0-9]{2})-([0-9]{2})")
_NUMBER_PARTS = regex(r"^[a-z]{2}|[0-9]+|.")


def document_keys(entry: Entry, folder: str) -> list[str]:
    """Return a document's keys in every listing."""
    year, month, day = [*known_date(entry).split("-"), "00", "00"][:3]
    number = number_steps(folder)
    dated = f"{year or UNKNOWN}-{month}-{day}-{number}"
    digits = re.sub("[^0-9]", "", entry.number or entry.id).lstrip("0")[:32]
    keys = [
        f"{week_path(entry)}-{month}-{day}-{number}",
        *(f"{path}-{dated}" for path in subclass_paths(entry)),
        *(f"{applicant_path(name)}-{dated}" for name in entry.parties),
        f"number-{number}",
        f"lookup-{_digit_steps(digits)}",
    ]
    return list(dict.fromkeys(keys))


def known_date(entry: Entry) -> str:
    """Return the date of publication, or "" if what the document states is no date."""
    return entry.date if first_day(entry.date) else ""


def week_path(entry: Entry) -> str:
    """Return the path of a document's week, which is made of the year and the Monday.

    A week that spans the new year is cut in two.
    """
    day = first_day(entry.date)
    if day is None or len(entry.date) < len("YYYY-MM-DD"):
        return f"date-{day.year if day else UNKNOWN}-{UNKNOWN}"
    start = max(day - timedelta(day.weekday()), day.replace(month=1, day=1))
    return f"date-{start:%Y-%m%d}"


def subclass_paths(entry: Entry) -> list[str]:
    """Return the path of each IPC or Locarno subclass that the document is in."""
    paths = []
    for symbol in entry.classes:
        if match := _SUBCLASS.match(symbol):
            paths.append("-".join(("ipc", *match.groups())).lower())
        elif _LOCARNO_SUBCLASS.fullmatch(symbol):
            paths.append(f"ipc-{LOCARNO}-{symbol}")
    return list(dict.fromkeys(paths))


def applicant_path(name: str) -> str:
    """Return the path of an applicant's listing.

    Names that differ only in case, accents and punctuation get the same path.
    """
    folded = folded_name(name)
    if not (folded.isascii() and 0 < len(folded) <= _LONGEST // 2):
        readable = "_".join(re.findall("[a-z0-9]+", folded))[: _LONGEST // 2]
        folded = f"{readable}__{_hashed(folded or name)}"
    return f"applicant-{folded}"


def name_key(name: str) -> str:
    """Return the key of an applicant in the directory of names."""
    letters = _cut("".join(map(_step, folded_name(name))))
    return f"names-{letters}{END}-{'-'.join(_hashed(applicant_path(name)))}-"


def letters_of(steps: list[str]) -> str:
    """Return the beginning of a name from its steps in the directory of names."""
    steps = steps[: steps.index(END)] if END in steps else steps
    return "".join(chr(int(s[1:], 16)) if len(s) > 1 else s for s in steps).replace("_", " ")


def number_steps(folder: str) -> str:
    """Return the steps by which a document sorts in the order of numbers.

    They are the office and then each character, and shorter numbers sort before longer ones.
    """
    parts = _NUMBER_PARTS.findall(folder.lower())
    steps = (_digit_steps(part) if "0" <= part[0] <= "9" else _step(part) for part in parts)
    return f"{_cut(''.join(steps))}{END}-"


def _digit_steps(digits: str) -> str:
    """Return the steps for a run of digits. `numbers.js` must make the same steps."""
    return "-".join((f"{len(digits):02}", *digits, ""))


def _step(letters: str) -> str:
    is_safe = letters.isascii() and (letters.isalnum() or letters == "_")
    return f"{letters}-" if is_safe else f"~{ord(letters):04x}-"


def _cut(steps: str) -> str:
    return steps[: steps.rfind("-", 0, _LONGEST) + 1]


def _hashed(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]
