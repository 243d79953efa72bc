"""Classification symbols (IPC, US, Locarno), from each way of writing them to the usual one."""

import re
from collections.abc import Iterator
from functools import lru_cache

from lxml.etree import _Element

from st32.content.subdocuments import sub_documents
from st32.patterns import regex

# The EPO puts the edition first, spaces the symbol out, and adds a qualifier: 7B 60L   7/26   A.
_IPC = regex(
    r"""[\s(),;/]*
        (?: \d? \s* (?P<subclass>[A-H] \s* \d\s?\d \s* [A-Z]) \s* )?
        (?P<group>\d{1,4}) \s* (?P<mark>[/:]) \s* (?P<subgroup>\d{2,6})
        (?: \s+ \d{8}[A-Z0-9 ]* | \s+ (?:[A-Z]|-) (?!\s*\d\d\s*[A-Z]) )? [\s),;.]*""",
    re.VERBOSE | re.ASCII,
)
_IPC_COLUMNS = regex(r"([A-H][0-9]{2}[A-Z])([ 0-9]{2}[0-9])([0-9]{2,7})")
_IPC_SQUEEZED = regex(r"([A-H][0-9]{2}[A-Z]) *([0-9]{1,3}) ?([0-9]{2})")
_US_CLASS = r"(?P<main>[ 0-9][0-9]{2}|  [0-9]|D[ 0-9][0-9]| D[0-9]|PLT)"
_US_WHOLE = regex(r"([ D1-9][0-9]{2}|[ D] [0-9])([ 1-9][ 0-9][0-9])")
_US = regex(_US_CLASS + r"(?P<first>[^-/]+)(?:-(?P<last>[^-/]+))?")
_US_SUBCLASS = regex(r"([ 0-9]{2}[0-9]|E[0-9]{2})([0-9]{0,3})(?: *([A-Z]{1,2}?))??( +U?XR?)?")
_US_COLLECTION = regex(r" *(DIG|FOR)\.? *([0-9]+)")
_US_TAGS = ("B521", "B522", "B522US", "B523", "B524", "B525", "B528US", "B582", "B583US", "PNC")
#: A class and a subclass with nothing but blanks between them, as opposed to a class alone.
_US_RUN_TOGETHER = regex(r"D?[0-9][ 0-9]{2,}[0-9](?: *[A-Z]{1,2})?|[0-9]{1,2} *(?:DIG|FOR).*")
_LOCARNO = regex(r"([0-9]{2})[- ]?([0-9]{2})")


def ipc(written: str) -> list[str]:
    """Return the symbols in one field, such as ``B60L 7/26``. An indexing code keeps its colon."""
    written = written.strip()
    # Red Book 220: no stroke, and the group ends at the seventh column.
    fixed = _IPC_COLUMNS.fullmatch(written) or _IPC_SQUEEZED.fullmatch(written)
    if fixed:
        return [f"{fixed[1]} {fixed[2].lstrip(' 0')}/{fixed[3]}"]
    symbols: list[str] = []
    subclass, at = "", 0
    words = " ".join(written.split())
    capitals = words.upper()
    while match := _IPC.match(capitals, at):
        subclass = "".join((match["subclass"] or subclass).split())
        symbols.append(f"{subclass} {int(match['group'])}{match['mark']}{match['subgroup']}")
        at = match.end()
    if at == len(capitals) and not any(symbol[0] == " " for symbol in symbols):
        return symbols
    return [words]


@lru_cache(maxsize=1024)  # Each class is read twice: for a warning, and for its value.
def us_class(written: str) -> str:
    """Return ``428/64.1`` for ``428 641``: three columns of class, three of subclass, decimals.

    Leading blanks count (Red Book 237). A range in a field of search becomes ``15/28-29``.
    """
    if whole := _US_WHOLE.fullmatch(written):  # the commonest form, quickly
        return f"{whole[1]}/{whole[2]}".replace(" ", "")
    if match := _US.fullmatch(written.rstrip().lstrip("\r\n")):
        main, first, last = match.groups()
        subclass = _us_subclass(first)
        end = last and _us_subclass(last)
        if subclass and (end or not last):
            main = main.replace(" ", "").lstrip("0")
            return f"{main}/{subclass}-{end}" if end else f"{main}/{subclass}"
    return " ".join(written.split())


def _us_subclass(columns: str) -> str | None:
    if match := _US_SUBCLASS.fullmatch(columns):
        whole, decimals, letters, cross_reference = match.groups("")
        number = (whole.lstrip(" 0") or "0") + (decimals and f".{decimals}")
        return number + letters + (cross_reference and f" {cross_reference.strip()}")
    match = _US_COLLECTION.fullmatch(columns)
    return match and match[1] + match[2]


def ambiguous_us_classes(xml: _Element) -> Iterator[tuple[_Element, str]]:
    """Yield the first class of a US document that has lost its columns, with a message.

    ``4675`` may have been 4/675 or 46/75. This is quick enough for every document that is read.
    """
    ambiguous = []
    for front in sub_documents(xml, "SDOBI"):
        if any("".join(office.itertext()).strip() != "US" for office in front.iter("B527")):
            continue
        for element in front.iter(*_US_TAGS):
            written = (element[0] if len(element) else element).text or ""
            if not _US_WHOLE.fullmatch(written) and _US_RUN_TOGETHER.fullmatch(us_class(written)):
                ambiguous.append((element, written.strip()))
    for element, written in ambiguous[:1]:
        others = f" (and {len(ambiguous) - 1} more like it)" if len(ambiguous) > 1 else ""
        problem = "does not fill its columns, so it is ambiguous, and is kept as written"
        yield element, f'{element.tag!s} "{written[:40]}" {problem}{others}'


def locarno(written: str) -> str | None:
    """Return ``02-01`` for ``0201``, or None if the text is no Locarno class."""
    match = _LOCARNO.fullmatch(written.strip())
    return match and f"{match[1]}-{match[2]}"
