"""The applications around a document: priorities, related applications and the PCT."""

from collections.abc import Iterator

from lxml.etree import _Element

from st32.content.front.dates import iso_date
from st32.content.front.numbers import normalise
from st32.content.front.page import Fields, FrontPage, date_in, value
from st32.content.languages import language_code
from st32.content.text import one_line
from st32.record import Application, Pct, Related

#: What this document, or the child named, is to the earlier one.
_RELATIONS = {
    "B610": "addition",
    "B620": "division",
    "B620EP": "division",
    "B631": "continuation",
    "B632": "continuation-in-part",
    "B633": "continuing-reissue",
    "B640": "reissue",
    "B641US": "divisional-reissue",
    "B645": "reexamination",
    "B646US": "reexamination",
    "B650": "prior-publication",
    "B655": "prior-publication",
    "B660": "substitute",
    "B666": "correction",
    "B670": "utility-model",
    "B680US": "provisional",
    "B690US": "prior-publication",
    "SIBLING": "sibling-reissue",
    "B345": "family",
    "B345EP": "family",
    "B891": "cmea",
}
#: The relations whose number is that of a publication, not of an application.
_PUBLISHED = {"prior-publication", "correction", "family"}
#: Red Book 114.
_STATUS = {"00": "pending", "01": "granted", "03": "abandoned", "04": "sir"}


def priorities(page: FrontPage) -> list[Application]:
    """Each B310 with the date and the office after it."""
    found: list[dict[object, str | None]] = []
    for group in page.all("B300"):
        found.append({})
        for element in group.iter("B310", "B320", "B330"):
            if element.tag in found[-1]:
                found.append({})
            found[-1][element.tag] = date_in(element) if element.tag == "B320" else value(element)
    return [
        Application(parts.get("B330") or None, parts.get("B310") or None, parts.get("B320"))
        for parts in found
        if any(parts.values())
    ]


def pct(page: FrontPage) -> Pct | None:
    """The international filing (B860) and publication (B870)."""
    if page.tags.isdisjoint(("B850", "B861", "B871")):
        return None
    filing, publication = (next(_documents(*page.all(tag)), {}) for tag in ("B861", "B871"))
    return Pct(
        number=_number(filing),
        date=_date(filing),
        language=language_code(page.text("B862")),
        publication=_id(publication, "WO"),
        publication_date=_date(publication),
        publication_language=language_code(page.text("B872")),
        national_phase_date=page.date("B863") or page.date("B864US") or page.date("B850"),
        prior_art_date=page.date("B864"),
    )


def related(page: FrontPage, office: str) -> list[Related]:
    """The related documents in the order of the front page, which is that of their chain."""
    groups = page.all("B600", "B300", "B890")
    return [
        entry
        for group in groups
        for element in group.iter("*")
        if element.tag in _RELATIONS
        for entry in _related(element, _RELATIONS[str(element.tag)], office)
    ]


def _related(element: _Element, relation: str, office: str) -> Iterator[Related]:
    holder = next(element.iterchildren("PARENT", "PARENT-US"), element)
    children = list(_documents(*holder.iterchildren("CDOC")))
    parents = list(_documents(*holder.iterchildren("PDOC", "SDOC", "B621EP", "B622EP")))
    parents = parents or list(_documents(holder))
    granted = next(_documents(*holder.iterchildren("PPUB", "SPUB")), {})
    status = one_line(holder.findtext("PSTA"))
    child = ", ".join(filter(None, map(_number, children)))
    for parent in parents or [{}]:
        published = relation in _PUBLISHED or "PNUM" in parent
        if parent or child or granted:
            yield Related(
                relation=relation,
                office=parent.get("CTRY") or office or None,
                number=_number(parent),
                date=_date(parent),
                status=_STATUS.get(status, status) or None,
                id=_id(granted, office) or (_id(parent, office) if published else None),
                child=child or None,
            )


def _documents(*holders: _Element) -> Iterator[Fields]:
    """The documents that elements identify. They follow each other with nothing around each."""
    for holder in holders:
        parts: Fields = {}
        for element in holder.iterchildren("DNUM", "DATE", "CTRY", "KIND"):
            if element.tag in parts:
                yield parts
                parts = {}
            parts[element.tag] = one_line(element.text)
            parts |= {number.tag: value(number) for number in element}
            if holder.tag == "B622EP" and element.tag == "DNUM":
                parts.setdefault("PNUM", parts["DNUM"])
        if any(parts.values()):
            yield parts


def _number(parts: Fields) -> str | None:
    return parts.get("ANUM") or parts.get("DNUM") or parts.get("PNUM") or None


def _date(parts: Fields) -> str | None:
    return iso_date(parts.get("DATE", "")) or None


def _id(parts: Fields, office: str) -> str | None:
    number = parts.get("PNUM") or _number(parts) or ""
    country = "WO" if number.upper().startswith("WO") else parts.get("CTRY") or office
    return normalise(country, number, parts.get("KIND", "")).id
