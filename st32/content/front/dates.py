"""Dates, from ST.32's YYYYMMDD to ISO 8601. Zeros stand for an unknown day or month."""

import re
from datetime import date

_DATE = re.compile(r"(1[6-9][0-9]{2}|2[01][0-9]{2})(?:[-./ ]?([0-9]{2})(?:[-./ ]?([0-9]{2}))?)?")


def iso_date(written: str) -> str:
    """``2002-01-08``, ``1938-09`` or ``1982``; anything else stays as written."""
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
    """The day on which a date from ``iso_date`` begins, or None if it was kept as written."""
    if not iso or len(iso) not in (4, 7, 10) or not _DATE.fullmatch(iso):
        return None
    try:
        return date.fromisoformat((iso + "-01-01")[:10])
    except ValueError:
        return None
