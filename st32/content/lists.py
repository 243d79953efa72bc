"""The labels of an ordered list's items, which ST.32 leaves to the publisher (element 32)."""

from __future__ import annotations

import re
from collections.abc import Callable

from lxml.etree import _Element

from st32.patterns import regex

_NUMERALS = (
    *((1000, "m"), (900, "cm"), (500, "d"), (400, "cd"), (100, "c"), (90, "xc"), (50, "l")),
    *((40, "xl"), (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i")),
)
_SAMPLE = regex(r"(\W*)([1aAiI])(\W*)")


def _roman(count: int) -> str:
    numeral = ""
    for value, letters in _NUMERALS:
        times, count = divmod(count, value)
        numeral += letters * times
    return numeral


def _letters(count: int) -> str:
    rest, last = divmod(count - 1, 26)
    return (_letters(rest) if rest else "") + chr(ord("a") + last)


_COUNTERS: dict[str, Callable[[int], str]] = {
    "1": str,
    "a": _letters,
    "A": lambda count: _letters(count).upper(),
    "i": _roman,
    "I": lambda count: _roman(count).upper(),
}


def marker(ordered: _Element, count: int) -> str:
    """Return the label of the item of an OL that has the place `count`.

    The standard leaves NUMSTYLE open. It is read as a sample, like "(a)", or a name, like "roman".
    """
    style = ordered.get("NUMSTYLE", "").strip()
    if not style:
        before, counter, after = "", "1", ""
    elif sample := _SAMPLE.fullmatch(style):
        before, counter, after = sample.groups()
    else:
        name = style.lower()
        counter = "i" if "rom" in name else "a" if re.search("alph|letter|latin", name) else "1"
        is_lower = re.search("^l|lower|small", name)
        capitals = re.search("upper|cap|^uc", name) or (style.isupper() and not is_lower)
        before, counter, after = "", counter.upper() if capitals else counter, ""
    return f"{ordered.get('PREFIX', '')}{before}{_COUNTERS[counter](count)}{after or '.'}"
