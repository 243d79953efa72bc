"""Reads and writes the numbers of publications, so that a citation joins the cited document.

No module outside this package parses a patent number. `normalise` brings the parts of a number to
the form that patent databases use. The functions before it find those parts in a front page, a
citation, a list, a query or an id, and `spaced` prints them. `applications` does the same for the
numbers of filings, and `prefix_numbers` for the prefixes of a volume.
"""

import re
import unicodedata
from typing import NamedTuple

from lxml import etree
from lxml.etree import _Element

from st32.content.changes import current, is_withdrawn
from st32.content.subdocuments import sub_documents
from st32.patterns import regex

#: Offices whose numbers have no leading zeros, however a record pads them.
_UNPADDED = frozenset({"AT", "AU", "BE", "CA", "CH", "DD", "DE", "FR", "GB", "RU", "SU", "US"})
#: The prefixes of US series as citations spell them, where the Red Book (105) has another.
_US_SERIES = {"DES": "D", "P": "PP", "PLT": "PP", "PLANT": "PP", "R": "RE"}
#: The letters that open a US number and could be taken for an office's code.
_LIKE_AN_OFFICE = ("RE", "PP", "HD", "HP", "DES")
#: These open the numbers of old US patents: additional improvements, early reissues, plants.
_OLD_US_SERIES = ("AI", "RX", "RD", "PLT", "PLANT")
_LONGEST = 32

_PLAIN_US = regex(r"(D|PP|RE|)0*+([0-9]{1,8})")
_US_PATENT = regex(r"[A-Z]{0,2}[0-9]{1,8}")
_PUNCTUATION = regex(r"[^A-Z0-9]+")
_PARTS = regex(r"([A-Z]*)([0-9]+)([A-Z][0-9]?)?")
_USUAL = regex(r"[A-Z]{0,5}[0-9][A-Z0-9]*")
_KIND = regex(r"[A-Z][0-9]?")
_KIND_FIRST = regex(r"[-\s]*([ABCU][0-9]?)[-\s]+(?=[0-9])")
_ERA = regex(r"^(?:H|HEI|S|SHO|\w{0,3}(?:昭和?|平成?))\W*(?=[0-9])")
#: A prefix writes Showa 52-1 as 352000001 (ST.33 Appendix V). Heisei is 4.
_ERA_CODE = regex(r"^[34](?=(?!00)[0-6][0-9]{7}$)")
_YEAR_AND_SERIAL = regex(r"([0-9]{1,4}) ?[-/ ] ?([0-9]{1,7})(?![-/ ]?[0-9])")
_DIGITS = regex(r"([A-Z]*)([0-9]{4,11})")
_PCT = regex(r"PCT([A-Z]{2}(?:[0-9]{2}(?=[0-9]{5}$)|[0-9]{4}(?=[0-9]{6}$)))([0-9]+)")
#: Examiners cite the publication WO 99/24045 as PCT/WO99/24045. No receiving office is WO.
_PCT_AND_WO = regex(r"^\W*PCT\W*WO\W*")
_US_IN_WORDS = regex(r"^U\.? ?S\.? *(?:PAT(?:ENT|\.)? *)?(?:NO\.? *)?")
_OFFICE = regex(r"(?!RE|PP|DES)[A-Z]{2}")
_ID = regex(r"([A-Z]{2})?(.*?[0-9])([A-Z][0-9]?)?")
_BULLETIN = regex(r"((?:19|20)[0-9]{2})([0-5][0-9])")
_CITED = regex(
    r"""(?P<office>[A-Z]{2}) [-\s,]*
        (?: (?P<kind>(?!D\d|H\d)[A-Z]\d?) [-\s,]+ )?
        (?P<number> (?:D|Des|RE|Re|PP|H|S|PS|OS)? \.?\s?
                    \d+ (?: (?:[-.,]|\s?/\s?) \d+
                          | (?:\s\d\d)?\s\d{3}(?!\d) | (?<!\d{3})\s\d{4,} )* )
        (?: [-\s]? (?P<last>[A-Z]\d?) (?![\w.]\w|\w|\.\s\w) )?""",
    re.VERBOSE | re.ASCII,
)
#: A number in a list. It is freer than a citation: the office may be left out, or be in lower case.
_LISTED = regex(
    r"""(?: (?!RE\.?\s?\d|PP\s?\d|DES\W) (?P<office>[A-Z]{2}) [-_\s]* )?
        (?: (?P<kind>(?![DHST]\d)[A-Z]\d?) [-\s]+ (?<!D\s) (?<!H\s) )?
        (?P<number> (?: (?:DES|D|RE|PP|PLT|PLANT|HEI|H|SHO|S|T|X|AI|DM|PS|OS) [./]?\s?
                      | \w{0,3}(?:昭和?|平成?)\s? | (?<=[A-Z]{2}) [A-Z]{1,3} (?=\d{5}) )?
                    \d+ (?: (?:[-.,']|\s?/\s?) \d+
                          | (?:\s\d\d)?\s\d{3}(?![\d.]\d|\d) | (?<!\d{5})\s\d{4,7}(?![\d-]) )* )
        (?: [-_.\s]* \(? (?P<last>[A-Z]\d?) \)? )? (?![^\W_])""",
    re.VERBOSE,
)
#: Signs that no office prints in a number, two long numbers, or the letter O for a zero.
_NOT_ONE_NUMBER = regex(r"[^\w\s.,/'()‐-―−-]|\d{5}\D+\d{5}|\d{14}|(?<![A-Z])O+\d|\dO")
#: The forms of the offices whose numbers are known well enough, without the office and the kind.
_THOUSANDS = r"\d{1,3}(?:[\s.,']+\d{3}){1,2}"
_FORMS = {
    "EP": regex(rf"0*\d{{1,7}}|(?=0*\d(?:\D|$)|\d{{2,3}}\D+\d{{3}}$){_THOUSANDS}"),
    "US": regex(rf"[A-Z]*\W*(?:0*\d{{1,8}}|{_THOUSANDS})|20\d\d\W*\d{{1,7}}"),
}


class Number(NamedTuple):
    """The three parts of a document's id, each empty if unknown."""

    office: str
    number: str
    kind: str

    @property
    def id(self) -> str | None:
        """The document's id. It has only capitals and digits, and so is safe as a file's name."""
        return self.office + self.number + self.kind if self.number else None


UNKNOWN = Number("", "", "")


class Era(NamedTuple):
    """An era of the Japanese calendar."""

    #: Its code in item 5 of a prefix.
    code: str
    #: The western year before its first.
    year_zero: int


#: Meiji, Taisho, Showa and Heisei, by their first letters.
JAPANESE_ERAS = {"M": Era("1", 1867), "T": Era("2", 1911), "S": Era("3", 1925), "H": Era("4", 1988)}
_SHOWA, _HEISEI = JAPANESE_ERAS["S"].year_zero, JAPANESE_ERAS["H"].year_zero


def document_id(office: str, number: str, kind: str) -> str | None:
    """Return ``US6336130B1`` for ``US``, ``06336130`` and ``B1``, or None if there is no number."""
    return normalise(office, number, kind).id


def patentsview_id(office: str | None, number: str | None) -> str | None:
    """Return a US patent's normalised number, which is how PatentsView spells ``patent_id``.

    The result is None for another office, and for a published application, which is no patent.
    """
    return number if office == "US" and number and _US_PATENT.fullmatch(number) else None


def own_number(xml: _Element) -> Number:
    """Return a document's number from its front page, or else from the attributes of its root."""
    stated: dict[object, str] = {}
    fronts = [front for front in sub_documents(xml, "SDOBI") if not is_withdrawn(front)]
    for front in fronts:
        # B100 is enough, and much quicker, if it is whole and no change begins before it.
        is_first = len(front) and front[0].tag == "B100" and len(front[0]) > 2
        for element in current(front[0] if is_first else front).iter("B110", "B130", "B190"):
            if text := _text(element).strip():
                stated.setdefault(element.tag, text)
    offices = [code for code in (stated.get("B190"), xml.get("CY")) if code]
    # Only the USPTO wraps text in PDAT.
    if not offices and any(front.find(".//PDAT") is not None for front in fronts):
        offices = ["US"]
    office = min(offices, key=lambda code: len(code) != 2, default="")
    kind = _kind(stated.get("B130", "")) or xml.get("KIND", "")
    number = normalise(office, stated.get("B110", ""), kind)
    if _USUAL.fullmatch(number.number):
        return number
    # B110 may hold words, if a repair had to put stray text somewhere.
    of_root = normalise(office, xml.get("DNUM", ""), kind)
    return of_root if _USUAL.fullmatch(of_root.number) or not number.number else number


def is_well_formed(office: str, written: str) -> bool:
    """Say whether the text is one publication number, so that `normalise` need not guess.

    Only the numbers of the EPO and the USPTO are held to their office's own form.
    """
    text = unicodedata.normalize("NFKC", written).upper().strip().removeprefix(office)
    if _NOT_ONE_NUMBER.search(text) or not normalise(office, written, "").number:
        return False
    bare = re.sub(r"^[\W_]*(?:[ABCU]\d?[-\s]+)?|(?<=\d)[\W_]*(?:[A-Z]\d?\)?)?$", "", text)
    return office not in _FORMS or bool(_FORMS[office].fullmatch(bare))


def _text(element: _Element) -> str:
    if not len(element):
        return element.text or ""
    return etree.tostring(element, method="text", encoding=str, with_tail=False)


def tagged_number(written: str, country: str, kind: str, date: str, home: str) -> Number:
    """Return the number that the parts DNUM, CTRY, KIND and DATE of a reference give.

    DNUM may bring its own country, which a US series such as RE or PP is not. A number with no
    country is one of the office `home`.
    """
    if written[:2].isalpha():
        capitals = written.upper()
        is_series = capitals.startswith(_LIKE_AN_OFFICE + _OLD_US_SERIES * (home == "US"))
        if capitals.startswith(("WO", "PCT")):
            country = "WO"
        elif not (country or is_series) and (named := cited_number(written)):
            return named if named.kind else normalise(named.office, named.number, kind)
    return normalise(country or home, written, kind, date)


def cited_number(text: str) -> Number | None:
    """Return the number that a citation in running text opens with: ``EP-A- 0 460 575``."""
    match = _CITED.match(text)
    if not match or len(match["number"]) < 3:
        return None
    number = match["number"].removeprefix("PS").removeprefix("OS")
    return normalise(match["office"], number, match["kind"] or match["last"] or "")


def listed_number(text: str) -> tuple[Number, str] | None:
    """Split off the number that an entry of a list opens with, such as ``us 6,336,130 (B1)``.

    Returns its parts as they are written, and the rest of the text. The office and the kind may be
    empty. Pass the parts to ``normalise`` once the office is known.
    """
    text = unicodedata.normalize("NFKC", text).upper()
    if not (match := _LISTED.match(text)):
        return None
    number = match["number"].removeprefix("PS").removeprefix("OS")
    parts = Number(match["office"] or "", number, match["last"] or match["kind"] or "")
    return parts, text[match.end() :]


def split_office(typed: str) -> tuple[str, str]:
    """Split what a user typed, such as ``U.S. Pat. No. 6,336,130``, into an office and the rest.

    Both are in capitals. The office is empty if the text does not begin with one.
    """
    written = _US_IN_WORDS.sub("US", re.sub("[‐-―]", "-", typed.upper().strip()))
    office = written[:2] if _OFFICE.match(written) else ""
    return office, written.removeprefix(office)


def split_id(id: str) -> Number:
    """Return the parts from which `Number.id` was joined. They are not checked or changed."""
    parts = _ID.fullmatch(id)
    return Number(*parts.groups("")) if parts else Number("", id, "")


def number_of_id(id: str) -> Number:
    """Return the number of a document with this id, or `UNKNOWN` if the id is only a file's name.

    The suffix that tells two documents of one number apart is left out.
    """
    listed = listed_number(id.partition("-")[0])
    return normalise(*listed[0]) if listed and not listed[1] else UNKNOWN


def normalise(office: str, number: str, kind: str, date: str = "") -> Number:
    """Drop punctuation, pad as the office does, and find an office or a kind inside the number.

    The ISO `date` of a Japanese publication tells where the year ends in a number with no hyphen.
    """
    if office == "US" and (plain := _PLAIN_US.fullmatch(number)):  # Most citations.
        return Number(office, plain[1] + plain[2], kind and _kind(kind))
    office = _PUNCTUATION.sub("", office.upper())[:2]
    written = unicodedata.normalize("NFKC", number).upper().strip().removeprefix(office).strip()
    if first := _KIND_FIRST.match(written):
        written, kind = written[first.end() :], kind or first[1]
    if office == "WO":
        written = _PCT_AND_WO.sub("", written)
    if office == "JP":
        written = _ERA_CODE.sub("", _ERA.sub("", written))
    compact = _PUNCTUATION.sub("", written)
    if len(compact) > _LONGEST or compact.isalpha():
        return Number(office, "", _kind(kind))
    parts = _PARTS.fullmatch(compact)
    if not parts:
        return Number(office, compact, _kind(kind))
    series, digits, last = parts.groups("")
    if office == "US":
        series = _US_SERIES.get(series, series)
    # A series such as the Hague's DM or the PCT's is not numbered like the office's patents.
    if not series or office not in ("EP", "WO"):
        digits = _padded(office, digits, written, date)
    return Number(office, series + digits, _kind(kind) or last)


def _kind(kind: str) -> str:
    """Return a kind as a code of ST.16, or "". The USPTO's kind ``00`` for applications is none."""
    kind = kind.strip().upper()
    return kind if _KIND.fullmatch(kind) else ""


def _padded(office: str, digits: str, written: str, date: str) -> str:
    """Return the digits of a number with the leading zeros that its office uses."""
    if office == "EP":
        return digits.lstrip("0").zfill(7)
    dated = _YEAR_AND_SERIAL.match(written)
    if office == "WO":
        cut = 4 if len(digits) == 10 else 2
        year, serial = dated.groups() if dated else (digits[:cut], digits[cut:])
        return _international(year, serial) if len(year) in (2, 4) and serial else digits
    if office == "JP" and dated and " " not in dated[0].strip():
        return dated[1].lstrip("0") + dated[2].zfill(6)
    if office == "JP" and (year := _japanese_year(digits, date)):
        return year + digits.removeprefix(year).zfill(6)
    if office == "US" and dated and len(dated[1]) == 4:
        return dated[1] + dated[2].zfill(7)
    return digits.lstrip("0") if office in _UNPADDED or office == "JP" else digits


def _japanese_year(digits: str, date: str) -> str:
    """Return the year that opens a number whose serial has lost zeros, such as 6020731, or ""."""
    years = [digits[:4]] if len(digits) == 9 and digits.startswith("200") else []
    if date[:4].isdecimal() and (western := int(date[:4])) > _SHOWA:
        in_era = western - (_HEISEI if western > _HEISEI else _SHOWA)
        # Numbers have had the western year since 2000.
        years.append(str(western if western >= 2000 else in_era))
    # One digit would too often fit by chance.
    fitting = (year for year in years if len(year) > 1 and len(digits) - len(year) in (4, 5))
    return next((year for year in fitting if digits.startswith(year)), "")


def _international(year: str, serial: str) -> str:
    """Return the digits of a WO number, which gained a digit in mid-2002 and a century in 2004."""
    full = int(year) if len(year) == 4 else int(year) + (1900 if year >= "78" else 2000)
    if full >= 2004:
        return f"{full}{int(serial):06}"
    width = 6 if (full, int(serial)) > (2002, 51230) else 5
    return f"{full % 100:02}{int(serial):0{width}}"


def spaced(number: Number, written: str = "") -> str:
    """Return a number as its office prints it: US 6,337,117 B1, EP 1 019 261 B1, WO 99/49999 A.

    A Japanese number has a year only if it was `written` with one.
    """
    office, digits = number.office, number.number
    if office == "WO" and (filing := _PCT.fullmatch(digits)):
        return f"PCT/{filing[1]}/{filing[2]}"
    if match := _DIGITS.fullmatch(digits):
        series, serial = match.groups()
        if office == "US" and len(serial) == 11:
            digits = f"{series}{serial[:4]}/{serial[4:]}"
        elif office == "US" and len(serial) <= 8:
            digits = f"{series}{int(serial):,}"
        elif series == "DM":
            digits = f"DM/{serial}"
        elif office == "EP" and len(digits) == 7:
            digits = f"{digits[0]} {digits[1:4]} {digits[4:]}"
        elif office == "WO" and not series and len(digits) in (7, 8, 10):
            cut = 4 if len(digits) == 10 else 2
            digits = f"{digits[:cut]}/{digits[cut:]}"
        elif office == "JP" and len(serial) > 6 and "-" in written:
            digits = f"{digits[:-6]}-{digits[-6:]}"
    return " ".join(filter(None, (office, digits, number.kind)))


def spaced_bulletin(number: str) -> str:
    """Return the issue of a gazette as it is printed. The EPO's 200328 is 2003/28, for week 28."""
    match = _BULLETIN.fullmatch(number)
    return f"{match[1]}/{match[2]}" if match else number
