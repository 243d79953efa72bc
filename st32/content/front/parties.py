"""Names and addresses: inventors, applicants, assignees, agents, examiners and the others."""

from collections.abc import Iterable

from lxml.etree import _Element

from st32.content.front.page import Fields, FrontPage, fields, value
from st32.content.text import one_line
from st32.record import Address, Party

#: Red Book 263.
_ASSIGNEE_TYPES = {
    "01": "unassigned",
    "02": "US company",
    "03": "foreign company",
    "04": "US individual",
    "05": "foreign individual",
    "06": "US federal government",
    "07": "foreign government",
    "08": "US county government",
    "09": "US state government",
}
_PLACES = ("ADR", "RESIDENCE")
EXAMINERS = {"B746": "primary", "B747": "assistant", "B569": "search"}
OTHER_PARTIES = {
    "LEGAL-REPRESENTATIVE": "legal representative",
    "B711EP": "correspondent",
    "B225": "receiving office",
    "B567": "searching authority",
    "B781": "opponent",
    "B784": "opponent's agent",
    "B791": "licensee",
    "B794": "licensee's agent",
}
_ROLES = {**EXAMINERS, **OTHER_PARTIES}


def parties(page: FrontPage, tags: Iterable[str], home: str | None) -> list[Party]:
    """The parties under these tags. ``home`` is the country of an address with only a state."""
    found = []
    for element in page.all(*tags):
        party = _party(element, _ROLES.get(str(element.tag)) or _assignee_type(element), home)
        if party.name or party.address:
            found.append(party)
    return found


def _assignee_type(party: _Element) -> str | None:
    code = party.getnext()
    if code is None or code.tag != "B732US":
        return None
    return _ASSIGNEE_TYPES.get(value(code).zfill(2), value(code)) or None


def _party(element: _Element, role: str | None, home: str | None) -> Party:
    places = {child.tag: fields(child) for child in element if child.tag in _PLACES}
    names = fields(element, skip=_PLACES)
    postal, residence = places.get("ADR"), places.get("RESIDENCE")
    given, surname = names.get("FNM"), names.get("SNM")
    organisation = _joined(names, "ONM", "ODV")
    person = f"{given} {surname}" if given and surname else given or surname
    return Party(
        name=person or organisation or one_line(element.text),
        address=_address(postal or residence, home),
        given_name=given,
        surname=surname if given or "TTL" in names else None,
        title=names.get("TTL"),
        suffix=names.get("SFX"),
        organisation=organisation,
        role=role,
        residence=names.get("RCTRY") or (_joined(residence, *residence) if residence else None),
        nationality=names.get("NCTRY"),
        note=names.get("DTXT"),
    )


def _address(parts: Fields | None, home: str | None) -> Address | None:
    if not parts:
        return None
    return Address(
        organisation=_joined(parts, "FNM", "SNM", "ONM", "ODV", "MILS"),
        street=_joined(parts, "OMC", "STR", "PBOX"),
        city=parts.get("CITY"),
        county=parts.get("CNTY"),
        state=parts.get("STATE"),
        postcode=parts.get("PCODE"),
        country=parts.get("CTRY") or (home if "STATE" in parts else None),
    )


def _joined(parts: Fields, *tags: str) -> str | None:
    return ", ".join(filter(None, map(parts.get, tags))) or None
