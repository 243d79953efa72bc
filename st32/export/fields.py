"""Defines the flat fields that every search engine indexes, and gives a record's values for them.

The embedded index, the OpenSearch mapping and the Solr schema are all made from these tables.
"""

from collections.abc import Callable, Iterable

from st32.content.front.dates import first_day
from st32.export import spellings
from st32.export.words import LANGUAGES, OTHER, SUFFIXES, suffix_of
from st32.patterns import regex
from st32.record import Party, Record

#: The version of these fields and of their analysis. An index and a server's mapping record it.
VERSION = 2

#: Each of these has a field for each language: ``title_en``.
TEXTS = ("title", "abstract", "claims", "description")
#: Names and remarks, which are not stemmed.
OTHER_WORDS = ("inventor", "applicant", "assignee", "owner", "agent", "examiner", "keyword", "note")
#: The fields that hold words, each with the language that it is analysed as.
WORDS = {
    **{f"{name}_{suffix}": suffix for name in TEXTS for suffix in SUFFIXES},
    **dict.fromkeys(OTHER_WORDS, OTHER),
}
#: For each field that is stemmed, its twin that is not. Truncated words are looked for there.
UNSTEMMED = {name: f"{name}_exact" for name, suffix in WORDS.items() if LANGUAGES.get(suffix)}
#: The fields whose values are compared whole, each with its fold in `spellings`.
CODES = {
    **dict.fromkeys(("office", "number", "kind", "language", "state", "class", "locarno"), "code"),
    "ipc": "symbol",
    "numbers": "number",
    "application": "kindless",
    "priority_number": "kindless",
    "cites": "kindless",
    "cited_numbers": "code",
}
DATES = ("date", "filed", "priority")
#: The field behind each facet.
FACETS = {name: f"facet_{name}" for name in ("class", "owner", "year", "office", "kind")}
#: Values that are kept as they are. ``published`` is the date to show, which may be partial, and
#: ``languages`` are the suffixes of the fields of text that the document has.
LITERALS = (*FACETS.values(), "published", "languages")
#: What an index or a collection of the first version has no place for.
SINCE_VERSION2 = frozenset(
    ("owner", "note", "numbers", "application", "priority_number", "cited_numbers", *LITERALS)
)

#: The values of each field that has any.
FlatFields = dict[str, list[str]]

_IPC = regex(r"[A-H][0-9]{2}[A-Z](?: [0-9]+)?")


def flat_fields(record: Record) -> FlatFields:
    """Returns a record's values by field. A date may be partial, or a text that is no date."""
    application = record.application
    owners = [*record.applicants, *record.assignees]
    cited = [(each.office or "", each.number) for each in record.citations if each.id]
    day = first_day(record.date)
    texts = _texts(record)
    values: dict[str, Iterable[str | None]] = {
        "office": [record.office],
        "number": [record.number],
        "kind": [record.kind],
        "language": [record.language],
        "ipc": _with_broader(record.ipc, _ipc_levels),
        "class": _with_broader(record.national_classes, lambda symbol: symbol.split("/")[:1]),
        "locarno": _with_broader(record.locarno, lambda symbol: [symbol[:2]]),
        "state": record.designated_states,
        "numbers": spellings.own_numbers(record),
        "application": spellings.application_numbers(record),
        "priority_number": [
            number for each in record.priorities for number in spellings.filing_numbers(each)
        ],
        "cites": [f"{office}{number}" for office, number in cited],
        "cited_numbers": [
            spelling
            for office, number in cited
            if number
            for spelling in (office + number, number, number.lstrip("0"))
        ],
        "inventor": _names(record.inventors),
        "applicant": _names(record.applicants),
        "assignee": _names(record.assignees),
        "owner": _names(owners),
        "agent": _names(record.agents),
        "examiner": _names(record.examiners),
        "keyword": record.keywords,
        "note": [
            *record.notes,
            *(each.text for each in record.other),
            *(text for texts in record.office_fields.values() for text in texts),
        ],
        "date": [record.date],
        "filed": [application.date] if application else [],
        "priority": [priority.date for priority in record.priorities],
        "published": [record.date],
        "languages": [WORDS[name] for name in texts],
        "facet_class": [symbol[:4] for symbol in record.ipc if _IPC.match(symbol)],
        "facet_owner": [party.name for party in owners],
        "facet_year": [str(day.year)] if day else [],
        "facet_office": [record.office],
        "facet_kind": [record.kind],
    }
    distinct = {name: list(dict.fromkeys(filter(None, stated))) for name, stated in values.items()}
    return {name: stated for name, stated in distinct.items() if stated} | texts


def _texts(record: Record) -> FlatFields:
    texts: dict[str, Iterable[tuple[str, str]]] = {
        "title": record.title.items(),
        "abstract": record.abstract.items(),
        "claims": [
            *((claim.language, claim.text) for claim in record.claims),
            *record.claim_headings.items(),
        ],
        "description": record.description.items(),
    }
    fields: FlatFields = {}
    for name, parts in texts.items():
        for language, text in parts:
            fields.setdefault(f"{name}_{suffix_of(language)}", []).append(text)
    return fields


def _names(parties: list[Party]) -> list[str]:
    return [name for party in parties for name in (party.name, *party.synonyms)]


def _with_broader(symbols: list[str], broader: Callable[[str], list[str]]) -> list[str]:
    """Returns each symbol with its broader symbols, so that a subclass finds its groups."""
    return [level for symbol in symbols for level in (*broader(symbol), symbol)]


def _ipc_levels(symbol: str) -> list[str]:
    """Returns the section, class, subclass and main group of an IPC symbol."""
    match = _IPC.match(symbol)
    return [symbol[:1], symbol[:3], symbol[:4], match[0]] if match else []
