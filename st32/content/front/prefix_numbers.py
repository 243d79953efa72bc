"""A document's number as a prefix states it (ST.35 items 4, 5 and 34)."""

import re
from typing import NamedTuple

from st32.content.front.numbers import JAPANESE_ERAS, normalise
from st32.patterns import regex

_JAPANESE = regex(r"(?:([MTSH])[A-Z]*\W*)?(?:([0-9]{1,2}) ?[-/] ?([0-9]{1,6})|([0-9]{7,8}))")
_PLAIN = regex(r"[A-Z]{0,2}[0-9]+")


class PrefixNumber(NamedTuple):
    """The two items of a prefix that hold a document's number."""

    number: str
    #: The code of a Japanese number's era; blank for any other.
    era: str = ""


def prefix_number(office: str, written: str, year: int | None) -> PrefixNumber:
    """Return a number without its office, its kind or any sign. `year` is that of publication."""
    written = written.upper().strip().removeprefix(office).lstrip(" -")
    if office == "JP" and (match := _JAPANESE.fullmatch(written)):
        letter, era_year, serial, joined = match.groups()
        number = joined.zfill(8) if joined else era_year.zfill(2) + serial.zfill(6)
        if letter:
            return PrefixNumber(number, JAPANESE_ERAS[letter].code)
        # Without a letter, the era is the one by which the number's year is that of publication.
        for code, start in JAPANESE_ERAS.values():
            if start + int(number[:2]) == year and len(joined or number) == 8:
                return PrefixNumber(number, code)
    if _PLAIN.fullmatch(written):  # Its leading zeros are kept.
        return PrefixNumber(written)
    return PrefixNumber(normalise(office, written, "").number or re.sub(r"[\W_]", "", written))
