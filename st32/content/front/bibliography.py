"""The front-page fields of the record: what the B tags mean in both dialects."""

import re
from collections.abc import Callable

from lxml.etree import _Element

from st32.content.changes import current
from st32.content.front import filings
from st32.content.front.citations import citations
from st32.content.front.classes import ipc, locarno, us_class
from st32.content.front.dates import iso_date
from st32.content.front.numbers import own_number
from st32.content.front.page import FrontPage, date_in, fields, value
from st32.content.front.parties import EXAMINERS, OTHER_PARTIES, parties
from st32.content.languages import UNDETERMINED, document_language, language_code
from st32.content.text import all_text, one_line
from st32.dialects import Dialect
from st32.record import Application, Deposit, Event, Plant, Record, Term

_EVENTS = {
    "B231": "exhibition",
    "B232": "complete-specification-filed",
    "B233": "received-by-national-office",
    "B234": "received-by-international-office",
    "B235": "refused",
    "B236": "withdrawn",
    "B237": "deemed-withdrawn",
    "B238": "rights-restored",
    "B238EP": "restoration-requested",
    "B239": "revoked",
    "B241": "examination-requested",
    "B242": "first-examination-report",
    "B243": "maintained-as-amended",
    "B244": "conversion-requested",
    "B245": "proceedings-suspended",
    "B246": "proceedings-resumed",
    "B248": "rights-confirmed",
    "B405": "bulletin",
    "B410": "unexamined-laid-open",
    "B420": "examined-laid-open",
    "B430": "unexamined-published",
    "B440": "examined-published",
    "B450": "grant-published",
    "B451EP": "grant-announced",
    "B460": "claims-published",
    "B470": "granted-laid-open",
    "B475": "lapsed",
    "B476": "invalidated",
    "B477": "amended-published",
    "B565": "search-completed",
    "B565EP": "supplementary-search-completed",
    "B566": "search-report-sent",
    "B568": "search-report-published",
    "B787": "opposition-rejected",
    "B788": "opposition-ended",
    "B880": "search-report-published",
    "B910": "ceased",
}
#: Statements that the office prints on the front page.
_NOTES = ("B121EP", "B122US", "B222US", "B645US", "B053EP", "B668")
_STATE = re.compile(r"[^\s,;]+")


def bibliography(whole: _Element, id: str, dialect: Dialect, images: list[str]) -> Record:
    """A record with no abstract, description or claims."""
    xml = current(whole)
    language = dialect.language or document_language(xml)
    page = FrontPage(xml, in_place=xml is not whole)
    own = own_number(whole)
    home, national = dialect.office, _national(page, dialect)
    international = _symbols(page, "B511", "B512", "B513", "B514", "B515")
    designs = [found for symbol in international if (found := locarno(symbol))]
    return Record(
        id=id,
        office=own.office or None,
        number=own.number or None,
        kind=own.kind or None,
        date=page.date("B140") or iso_date(xml.get("DATE", "")) or None,
        language=language,
        designation=page.text("B121"),
        title=_titles(page, language, dialect),
        application=_application(page),
        priorities=filings.priorities(page),
        pct=filings.pct(page),
        ipc=_ipc(page, international),
        ipc_edition=None if designs else page.text("B516"),
        national_classes=[
            national(symbol)
            for symbol in _symbols(page, "B521", "B522", "B522US", "B523", "B524", "B525", "B528US")
        ],
        locarno=designs,
        field_of_search=[found for symbol in _symbols(page, "B581") for found in ipc(symbol)]
        + [national(symbol) for symbol in _symbols(page, "B582", "B583US", "B584US")],
        keywords=page.texts("B552"),
        designated_states=_states(page, "B840", "B810", "B820"),
        extension_states=_states(page, "B845EP"),
        inventors=parties(page, ["B721"], home),
        applicants=parties(page, ["B711"], home),
        assignees=parties(page, ["B731"], home),
        agents=parties(page, ["B741"], home),
        examiners=parties(page, EXAMINERS, home),
        other_parties=parties(page, OTHER_PARTIES, home),
        art_unit=page.text("B748US"),
        citations=citations(page, own.office, national),
        related=filings.related(page, own.office),
        events=_events(page),
        term=_term(page),
        deposits=[_deposit(element) for element in page.all("B830")],
        plant=Plant(page.text("LATIN-NAME"), page.text("VARIETY"))
        if "BOTANIC" in page.tags
        else None,
        claim_count=page.count("B577"),
        exemplary_claims=page.counts("B578US"),
        drawing_sheets=page.count("B595"),
        figures=page.count("B596"),
        notes=page.texts(*_NOTES),
        images=images,
    )


def _titles(page: FrontPage, language: str | None, dialect: Dialect) -> dict[str, str]:
    """Each B542, in the language of the B541 before it, or else in that of the front page."""
    if dialect.language:  # With one language, B540 holds the title itself.
        return {dialect.language: text} if (text := page.text("B540")) else {}
    titles: dict[str, str] = {}
    for element in page.all("B542"):
        before = element.getprevious()
        stated = value(before) if before is not None and before.tag == "B541" else None
        part = next(element.iterancestors("SDOBI"))
        own = language_code(stated or part.get("LA")) or language or UNDETERMINED
        if title := value(element):
            titles[own] = f"{titles[own]}; {title}" if own in titles else title
    return titles


def _national(page: FrontPage, dialect: Dialect) -> Callable[[str], str]:
    return (
        us_class if (dialect.office or page.text("B527") or page.text("B190")) == "US" else one_line
    )


def _symbols(page: FrontPage, *tags: str) -> list[str]:
    """Classification symbols as written, since their blanks may be columns."""
    written = [all_text(e) if len(e) else e.text or "" for e in page.all(*tags)]
    return list(filter(str.strip, written))


def _ipc(page: FrontPage, written: list[str]) -> list[str]:
    symbols = [found for symbol in written if not locarno(symbol) for found in ipc(symbol)]
    # B517EP repeats the additional information in the form in which it is printed.
    printed = [found for symbol in page.texts("B517EP") for found in ipc(symbol)]
    return symbols + [symbol for symbol in printed if symbol not in symbols]


def _application(page: FrontPage) -> Application | None:
    number, date = page.text("B210"), page.date("B220")
    language = language_code(page.text("B250"))
    return Application(None, number, date, language) if number or date else None


def _states(page: FrontPage, *tags: str) -> list[str]:
    """One CTRY may list many states, as in the standards' own samples."""
    if page.tags.isdisjoint(tags):
        return []
    texts = (e.text or "" for group in page.all(*tags) for e in (group, *group.iter("CTRY")))
    return list(dict.fromkeys(_STATE.findall(" ".join(texts).upper())))


def _events(page: FrontPage) -> list[Event]:
    if page.tags.isdisjoint(_EVENTS):
        return []
    events = (
        Event(_EVENTS[str(element.tag)], date_in(element), fields(element).get("BNUM"))
        for element in page.all(*_EVENTS)
    )
    return [event for event in events if event.date or event.bulletin]


def _term(page: FrontPage) -> Term | None:
    if page.tags.isdisjoint(("B473", "B473US", "B474", "B474US")):
        return None
    return Term(
        length=_with_unit(page.text("B474"), "year"),
        extension=_with_unit(page.text("B474US"), "day"),
        disclaimer_date=page.date("B473"),
        terminal_disclaimer="B473US" in page.tags,
    )


def _with_unit(amount: str | None, unit: str) -> str | None:
    if not amount or not amount.isdigit():
        return amount
    amount = amount.lstrip("0") or "0"
    return f"{amount} {unit}" if amount == "1" else f"{amount} {unit}s"


def _deposit(element: _Element) -> Deposit:
    parts = fields(element)
    return Deposit(parts.get("B831"), parts.get("B832"), iso_date(parts.get("B833", "")) or None)
