"""The values of the front page and of citations: dates, numbers, classes, names and addresses.

ST.32 gives these as bare parts and leaves punctuation to the publisher. A value that is shown in
another form than the source's is noted in `Writer.coded`, which the page lists.
"""

from __future__ import annotations

import re
from collections.abc import Callable

from lxml.etree import _Element

from st32.content.front.classes import ipc, locarno, us_class
from st32.content.front.dates import first_day, iso_date
from st32.content.front.numbers import Number, cited_number, normalise
from st32.content.languages import language_code
from st32.html.markup import escape, inline, names, plain
from st32.html.writer import Rule, Writer

_NUMBER_PARTS = ("CTRY", "DNUM", "KIND")
_ONE_RUN = re.compile(r"((?>(?:<[^>]*>)*))([^<&]*+)((?>(?:<[^>]*>)*)\s*)")
_US_APPLICATION = re.compile(r"(\d\d)/?(\d{3})(\d{3})")
#: The elements whose number is that of a US application, and of a publication that may be linked.
_APPLICATIONS = ("B680US", "CDOC", "PDOC", "SDOC")
_PUBLICATIONS = ("B561", "B650", "B690US", "CIT", "PCIT", "PPUB", "SPUB")
_BULLETIN = re.compile(r"((?:19|20)\d\d)([0-5]\d)")
_DIGITS = re.compile(r"([A-Z]*)(\d{4,8})")
#: Neighbours that only a blank divides.
_CLOSE = {("FNM", "SNM"), ("TTL", "FNM"), ("TTL", "SNM"), ("CTRY", "CTRY"), ("STATE", "PCODE")}
_OFFICE_CODES = ("DID", "IID", "IRF", "OID")
_TRAILING_TAGS = re.compile(r"\s*(?:</\w+>)+$")


def spaced(number: Number) -> str:
    """A document's number as its office prints it: US 6,337,117 B1, EP 1 019 261 B1."""
    digits = number.number
    if found := _DIGITS.fullmatch(digits):
        if number.office == "US":
            digits = f"{found[1]}{int(found[2]):,}"
        elif number.office == "EP" and len(digits) == 7:
            digits = f"{digits[0]} {digits[1:4]} {digits[4:]}"
    return " ".join(filter(None, (number.office, digits, number.kind)))


def recoded(writer: Writer, html: str, convert: Callable[[str], str]) -> str:
    """`html` in the readable form that `convert` gives, unless markup divides its text."""
    found = _ONE_RUN.fullmatch(html)
    if not found or not found[2].strip():
        return html
    before, written, after = found.groups()
    shown = convert(written)
    if shown != written and shown.split() != written.split():
        writer.coded[written.strip()] = shown
    return before + escape(shown) + after


def _converted(convert: Callable[[Writer, str], str]) -> Rule:
    return lambda writer, e: recoded(writer, writer.content(e), lambda text: convert(writer, text))


def _date(writer: Writer, element: _Element) -> str:
    html = writer.content(element)
    iso = iso_date(plain(html))
    shown = writer.labels.date(iso)
    if shown == iso and not first_day(iso):
        return html
    return f'<time datetime="{iso}">{recoded(writer, html, lambda _: shown)}</time>'


def _is_us(writer: Writer) -> bool:
    return writer.document.dialect.office == "US" or writer.document.id.startswith("US")


def _class(writer: Writer, written: str) -> str:
    return locarno(written) or ", ".join(ipc(written))


def _national_class(writer: Writer, written: str) -> str:
    return us_class(written) if _is_us(writer) else written


def _language(writer: Writer, written: str) -> str:
    return writer.labels.words.get(f"LA={language_code(written)}", written)


def _us_application(writer: Writer, written: str) -> str:
    """09/343,526: a series and a serial number."""
    found = _US_APPLICATION.fullmatch(written.strip()) if _is_us(writer) else None
    return "{}/{},{}".format(*found.groups()) if found else written


def _bulletin(writer: Writer, written: str) -> str:
    """The EPO's 200328 is week 28 of 2003."""
    found = _BULLETIN.fullmatch(written.strip())
    return f"{found[1]}/{found[2]}" if found else written.strip()


def _code(writer: Writer, element: _Element) -> str:
    def meaning(code: str) -> str:
        return writer.labels.words.get(f"{element.tag!s}={code.strip()}", code)

    return recoded(writer, writer.content(element), meaning)


def cite(writer: Writer, number: Number | None, html: str) -> str:
    """A link with no address yet. `citations.link_citations` gives it one if the site can."""
    if number is None or not number.office or not number.number or "<a " in html:
        return html
    name = f"{number.office}{number.number}-{number.kind}"
    writer.cited.add(name)
    return f'<a data-cites="{name}">{html}</a>'


def _document_number(writer: Writer, element: _Element, parts: dict[str, str]) -> str:
    """CTRY, DNUM and KIND as one number. The USPTO leaves out its own country."""
    office, digits, kind = (parts.get(tag, "") for tag in _NUMBER_PARTS)
    html = " ".join(filter(None, (office, digits, kind)))
    parent = element.getparent() if element.tag == "DOC" else element
    role = None if parent is None else parent.tag
    # A PDOC that has a kind of publication, such as that of a reissue, is a patent.
    if role in _APPLICATIONS and office in ("", "US") and kind in ("", "00") and _is_us(writer):
        return recoded(writer, html, lambda _: _us_application(writer, digits))
    if role not in _PUBLICATIONS:
        return html
    office = plain(office) or writer.document.dialect.office or ""
    number = normalise(office, plain(digits), plain(kind)) if office else cited_number(plain(html))
    if number and number.office in ("EP", "US") and number.number:
        html = recoded(writer, html, lambda _: spaced(number))
    return cite(writer, number, html)


def joined(writer: Writer, element: _Element) -> str:
    """The parts of a name, an address, a document's identification or a citation, punctuated."""
    if not len(element):
        return writer.content(element).strip()
    parts = writer.parts(element)
    if len(parts) == 1 and parts[0][0] != "DNUM":
        return parts[0][1]
    tags = [tag for tag, _ in parts]
    if "DNUM" in tags and all(tags.count(tag) <= 1 for tag in _NUMBER_PARTS):
        number = inline("span", _document_number(writer, element, dict(parts)), "document")
        first = min(tags.index(tag) for tag in (*_NUMBER_PARTS, "DATE") if tag in tags)
        rest = [part for part in parts[first:] if part[0] not in _NUMBER_PARTS]
        parts = [*parts[:first], ("DNUM", number), *rest]
    if "ADR" in tags:  # An office's own numbers for a party should not part name from address.
        parts.sort(key=lambda part: part[0] in _OFFICE_CODES)
    elif "PDOC" in tags:  # After "Continuation of", the parent has to come first.
        parts.sort(key=lambda part: part[0] == "CDOC")
    html, last = "", ""
    for tag, part in parts:
        html += (_separator(last, tag, html, part) if html else "") + part
        last = tag
    return html


def _separator(last: str, tag: str, before: str, after: str) -> str:
    if tag == "PPL":
        return "–"
    if after[0] in ",.;:)":
        return ""
    if not last or not tag or (last, tag) in _CLOSE or after.startswith('<span class="apart'):
        return " "
    end = _TRAILING_TAGS.sub("", before[-24:]) if before[-1] == ">" else before
    return " " if end.endswith((",", ":")) else ", "


def worded(writer: Writer, element: _Element, value: Rule = joined, kind: str = "worded") -> str:
    """A value after its label. "vol 22" and "pp. 31-42" bring their own."""
    html = value(writer, element)
    if element.tag in ("INO", "PP", "VID") and html[:1].isalpha():
        return html
    label = escape(writer.labels[str(element.tag)])
    return inline("span", f'<span class="label">{label}</span> {html}', kind)


def apart(writer: Writer, element: _Element) -> str:
    """A labelled value on a line of its own, inside another value."""
    return worded(writer, element, VALUES.get(str(element.tag), joined), "apart")


def _citation(writer: Writer, element: _Element) -> str:
    """A citation in running text, which keeps the blanks at its ends."""
    text, html = "".join(element.itertext()), joined(writer, element)
    return " " * text[:1].isspace() + inline("span", html, "citation") + " " * text[-1:].isspace()


def _patent_citation(writer: Writer, element: _Element) -> str:
    html = joined(writer, element)
    return html if "<a " in html else cite(writer, cited_number(plain(html)), html)


def _as(tag: str, kind: str = "") -> Rule:
    return lambda writer, element: inline(tag, joined(writer, element), kind)


def _number(writer: Writer, element: _Element) -> str:
    has_parts = any(child.tag in ("ANUM", "PNUM") for child in element)
    return joined(writer, element) if has_parts else writer.content(element)


#: The fields whose value is not simply their parts, joined.
VALUES: dict[str, Rule] = {
    "B110": Writer.content,
    "B210": _converted(_us_application),
    "B561": _patent_citation,
    "B732US": _code,
    "PSTA": _code,
    **dict.fromkeys(("B511", "B512", "B513", "B514", "B515", "B517EP", "B581"), _converted(_class)),
    **dict.fromkeys(("B521", "B522", "B522US", "B523", "B582"), _converted(_national_class)),
    **dict.fromkeys(
        ("B051EP", "B250", "B250EP", "B251EP", "B260", "B551", "B571", "B575", "B591"),
        _converted(_language),
    ),
    **dict.fromkeys(("B862", "B872"), _converted(_language)),
}

_PLAIN = names(
    "ANUM CITY CNM CNN CNP CNS CNTY CTRY DBN DBS DTXT EAD ED FNM KIND MSN MST NO ODV OMC ONM "
    "OTHCIT PART PBOX PCODE PNUM PPF PPL REL SBT SECT SFX SNM STATE STR TTL"
)
_JOINED = names(
    "ARTCIT AUTHOR BOOKCIT BOOKID CNG COAUTH COLLAB DBASECIT DOC JNL NAM NCIT PARENT PARENT-US "
    "PARTY-US PCIT PNM SIBLING"
)
_WORDED = names("ANO CDN EDN FAX INO ISBN ISSN MILS PP SRT SYN TEL VID")
_APART = names("CDOC LEGAL-REPRESENTATIVE NCTRY PDOC PPUB PSTA RCTRY RESIDENCE SDOC SPUB")

RULES: dict[str, Rule] = {
    "ADR": _as("span", "apart address"),
    "ATL": _as("span", "article"),
    "BNUM": lambda writer, element: worded(writer, element, _converted(_bulletin)),
    "CIT": _citation,
    "DATE": _date,
    "DNUM": _number,
    "PIC": lambda w, e: inline("span", _converted(_class)(w, e), "class"),
    "PNC": lambda w, e: inline("span", _converted(_national_class)(w, e), "class"),
    "TIME": lambda writer, element: " " + writer.content(element),
    **dict.fromkeys(("JABT", "JTL", "TI"), _as("cite")),
    **dict.fromkeys(_OFFICE_CODES, lambda w, e: worded(w, e, kind="apart code")),
    **dict.fromkeys(
        ("CITED-BY-EXAMINER", "CITED-BY-OTHER"), lambda w, e: worded(w, e, kind="apart cited-by")
    ),
    **dict.fromkeys(_PLAIN, Writer.content),
    **dict.fromkeys(_JOINED, joined),
    **dict.fromkeys(_WORDED, worded),
    **dict.fromkeys(_APART, apart),
}
