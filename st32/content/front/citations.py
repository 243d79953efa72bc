"""The references cited on the front page or in the search report (B561, B562)."""

from collections.abc import Callable
from dataclasses import replace
from itertools import takewhile

from lxml.etree import _Element

from st32.content.front.classes import ipc
from st32.content.front.dates import iso_date
from st32.content.front.numbers import UNKNOWN, Number, cited_number, normalise
from st32.content.front.page import FrontPage, date_in, value
from st32.content.text import one_line
from st32.record import Citation

_RELEVANCE = ("B563", "B564")
_CITED_BY: dict[object, str] = {"CITED-BY-EXAMINER": "examiner", "CITED-BY-OTHER": "other"}
_US_SERIES = ("RE", "PP", "HD", "HP", "DES")


def citations(page: FrontPage, office: str, national: Callable[[str], str]) -> list[Citation]:
    """Patents, then other literature. A number with no country is one of ``office``."""
    found = [_patent(element, office, national) for element in page.all("B561")]
    found += map(_literature, page.all("B562"))
    if not page.tags.isdisjoint(_RELEVANCE):
        found = list(map(_with_relevance, found, page.all("B561", "B562")))
    return [citation for citation in found if citation.text]


def _patent(element: _Element, office: str, national: Callable[[str], str]) -> Citation:
    """A grant has dozens of these, and they are the largest cost of its record."""
    parts = {child.tag: child.text or "" for child in element[::-1]}
    name = one_line(parts.get("SNM") or parts.get("ONM"))
    if written := parts.get("DNUM"):
        country, kind = parts.get("CTRY", ""), parts.get("KIND", "")
        named = _with_office(written) if not country and written[:2].isalpha() else None
        number = named or normalise(country or office, written, kind)
        text = " ".join(f"{country} {written} {kind} {name} {parts.get('REL', '')}".split())
    else:
        text = value(element)
        number = cited_number(text) or UNKNOWN
    if "PNC" in parts:
        classification = national(parts["PNC"])
    else:
        classification = ", ".join(ipc(parts["PIC"])) if "PIC" in parts else ""
    return Citation(
        "patent",
        text,
        _CITED_BY.get(next(iter(parts), None)),  # the mark comes last
        number.id,
        number.office or None,
        number.number or None,
        number.kind or None,
        iso_date(parts.get("DATE", "").strip()) or None,
        name or None,
        classification or None,
    )


def _with_office(written: str) -> Number | None:
    """A number that brings its own country, which a US series such as RE or PP is not."""
    return None if written.upper().startswith(_US_SERIES) else cited_number(written)


def _literature(element: _Element) -> Citation:
    cited_by = _CITED_BY.get(element[-1].tag) if len(element) else None
    if cited_by:
        del element[-1]  # from the page, so that what is left is plain text
    dated = len(element) and element.find(".//DATE") is not None
    return Citation(
        "literature", value(element), cited_by, date=date_in(element) if dated else None
    )


def _with_relevance(citation: Citation, element: _Element) -> Citation:
    """The search report's category (B563) and the claims concerned (B564) follow the citation."""
    after = list(takewhile(lambda sibling: sibling.tag in _RELEVANCE, element.itersiblings()))
    category, claims = (", ".join(value(e) for e in after if e.tag == tag) for tag in _RELEVANCE)
    return replace(citation, category=category or None, claims=claims or None)
