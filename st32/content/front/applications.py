"""Application numbers, which sources write in many ways, reduced to keys that can be joined."""

import unicodedata

from st32.patterns import regex

#: ``PCT/US98/19910``, ``PCT/US1998/019910``, and the EPO's ``US9819910``.
_INTERNATIONAL = regex(r"(?:PCT\W*)?([A-Z]{2})\W*(?:(?:19|20)(?=\d\d\W*\d{5}))?(\d\d)\W*(\d{5,6})")
_CHECK_DIGIT = regex(r" ?\. ?[0-9X]$")
#: Only EP numbers have one length, by which a check digit is known without its full stop.
_EP_WITH_CHECK_DIGIT = regex(r"[0-9]{9}")
_US_SERIES_AND_SERIAL = regex(r"([0-9]{1,2}) ?[/-] ?([0-9]{1,3}),? ?([0-9]{0,3})")
#: The EPO leaves out the series 60 of a US provisional application, and adds a P.
_US_PROVISIONAL = regex(r"([0-9]{1,6}) ?P")
_JP_YEAR_AND_SERIAL = regex(r"(?:(?:HEI|SHO|H|S)\W*)?([0-9]{1,4}) ?- ?([0-9]{1,6})")
_US_IN_FULL = regex(r"([0-9]{2})/?([0-9]{3})([0-9]{3})")
_US_WITH_STROKE = regex(r"[0-9]{2}/([0-9]{3},?[0-9]{3})")
#: The EPO writes PCT/US98/19910 as US9819910.
_EPO_INTERNATIONAL = regex(r"[A-Z]{2}[0-9]{7}")
_PUNCTUATION = regex(r"[\W_]+")


def application_key(office: str | None, number: str | None) -> str | None:
    """Return the office and the number in one spelling, such as ``US09413215`` for ``09/413,215``.

    An international application is ``PCTUS9819910``, whichever office names it. A check digit is
    left out. The result is None if the number has no digit, or if the office is unknown.
    """
    office = (office or "").strip().upper()
    written = unicodedata.normalize("NFKC", number or "").upper().strip()
    if office == "WO" or written.startswith("PCT"):
        if key := international_key(written) or international_key(written.removeprefix("WO")):
            return key
        if written.startswith("PCT"):
            office = "PCT"
    if not office or not any(map(str.isdigit, written)):
        return None
    written = _bare(office, written.removeprefix(office).strip())
    if office == "US":
        return office + _us_number(written)
    if office == "JP" and (dated := _JP_YEAR_AND_SERIAL.fullmatch(written)):
        written = dated[1] + dated[2].zfill(6)
    compact = _PUNCTUATION.sub("", written)
    return office + (compact.zfill(8) if office == "EP" else compact.lstrip("0"))


def international_key(number: str) -> str | None:
    """Return ``PCTUS9819910`` for any spelling of that number, or None if it is not the PCT's."""
    match = _INTERNATIONAL.fullmatch(number.upper().strip())
    return match and f"PCT{match[1]}{match[2]}{int(match[3]):05}"


def may_be_international(number: str) -> bool:
    """Tell whether a number has the form in which the EPO writes an international application."""
    return _EPO_INTERNATIONAL.fullmatch(number) is not None


def short_forms(office: str, number: str) -> list[str]:
    """Return the number of an application, and the shorter forms that other sources give it."""
    forms = [number, without_check_digit(number).removeprefix("P ")]
    if office == "EP" and _EP_WITH_CHECK_DIGIT.fullmatch(number):
        forms.append(number[:8])
    if serial := _US_WITH_STROKE.fullmatch(number):  # Priorities often lack the series.
        forms.append(serial[1])
    if office == "US" and _US_PROVISIONAL.fullmatch(number):
        forms.append(_us_number(number))
    return forms


def spaced_application(office: str, number: str) -> str:
    """Return an application's number as its office prints it, such as the USPTO's 09/343,526."""
    parts = _US_IN_FULL.fullmatch(number) if office == "US" else None
    return "{}/{},{}".format(*parts.groups()) if parts else number


def without_check_digit(number: str) -> str:
    """Return a number without the check digit that follows its full stop."""
    return _CHECK_DIGIT.sub("", number)


def _bare(office: str, number: str) -> str:
    """Return a number without any check digit, and without the ``P`` of a German application."""
    if office == "EP" and _EP_WITH_CHECK_DIGIT.fullmatch(number):
        return number[:8]
    return without_check_digit(number).removeprefix("P ")


def _us_number(written: str) -> str:
    """Return eight digits, of which two are the series. Six digits have no series to give."""
    if provisional := _US_PROVISIONAL.fullmatch(written):
        return f"60{provisional[1]:0>6}"
    if parts := _US_SERIES_AND_SERIAL.fullmatch(written):
        return parts[1].zfill(2) + (parts[2] + parts[3]).zfill(6)
    compact = _PUNCTUATION.sub("", written)
    return compact.zfill(8 if len(compact) > 6 else 6) if compact.isdigit() else compact
