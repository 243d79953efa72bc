"""Dates, from ST.32's YYYYMMDD to ISO 8601. Zeros stand for an unknown day or month."""

from collections.abc import Iterator
from datetime import date
from functools import lru_cache

from lxml.etree import _Element

from st32.content.subdocuments import sub_documents
from st32.patterns import regex

_DATE = regex(r"(1[6-9][0-9]{2}|2[01][0-9]{2})(?:[-./ ]?([0-9]{2})(?:[-./ ]?([0-9]{2}))?)?")


def iso_date(written: str) -> str:
    """Return a date as ``2002-01-08``, ``1938-09`` or ``1982``. Other text stays as written."""
    match = _DATE.fullmatch(written)
    if not match:
        return written
    year, month, day = match.groups("00")
    if day == "00":
        return year if month == "00" else f"{year}-{month}" if month <= "12" else written
    whole = f"{year}-{month}-{day}"
    try:
        date.fromisoformat(whole)
    except ValueError:
        return written
    return whole


def first_day(iso: str | None) -> date | None:
    """Return the day on which a result of `iso_date` begins, or None if it is no date."""
    if not iso or len(iso) not in (4, 7, 10) or not _DATE.fullmatch(iso):
        return None
    try:
        return date.fromisoformat((iso + "-01-01")[:10])
    except ValueError:
        return None


def unclear_dates(xml: _Element) -> Iterator[tuple[_Element, str]]:
    """Yield each date of the root or the front page that may be misread, with a message.

    This is quick enough for every document that is read. A citation's date may be vague by right.
    """
    if problem := _problem_with(xml.get("DATE", "")):
        yield xml, f"PATDOC DATE {problem}"
    for front in sub_documents(xml, "SDOBI"):
        for element in front.iter("DATE"):
            if problem := _problem_with((element.text or "").strip() or _wrapped_text(element)):
                around = [outer.tag for outer in element.iterancestors()]
                if "B561" not in around and "B562" not in around:
                    yield element, f"{around[0]!s} DATE {problem}"


def _wrapped_text(element: _Element) -> str:
    return next((data.text or "" for data in element if data.tag == "PDAT"), "")


def _problem_with(text: str) -> str | None:
    """Return what is wrong with the text of a date, or None if nothing is."""
    written = " ".join(text.split())
    if not written or (len(written) == len("YYYYMMDD") and _is_date(written)):
        return None
    iso = iso_date(written)
    if not first_day(iso):
        return f'"{written[:40]}" is no date in the form YYYYMMDD, and is kept as written'
    if len(written) < len("YYYYMMDD"):
        return f'"{written}" is not written YYYYMMDD, and is read as {iso}'
    return None


@lru_cache(maxsize=8192)
def _is_date(written: str) -> bool:
    """Tell whether a text is a date. This is cached, since a delivery's documents share dates."""
    return first_day(iso_date(written)) is not None
