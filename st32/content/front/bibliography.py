"""Puts the values of a front page into the record, each in the fields that its row names.

A field's type says what it takes: one text or many, a number, a party, an event. `_compile` turns
each field of a row into a `_Target`, once for the process, and so chooses the method that fills it.
Whatever no field has taken at the end goes to ``other``, so no text of the front page can be lost.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache

from st32.content.front import filings
from st32.content.front.citations import citation
from st32.content.front.codes import days_in
from st32.content.front.dates import iso_date
from st32.content.front.field_types import (
    TEXT,
    FieldType,
    build_field,
    field_types,
    fill,
    has_only_optional_fields,
)
from st32.content.front.other import as_other
from st32.content.front.page import FrontPage
from st32.content.front.parties import party, whole_party
from st32.content.front.table import RecordPlace
from st32.content.front.used_leaves import Draft, UsedLeaves
from st32.content.front.values import Classes, NamedDocument, Title, Value
from st32.content.languages import UNDETERMINED
from st32.record import (
    Citation,
    Event,
    Licence,
    Opposition,
    Party,
    Record,
    Related,
    SearchReport,
)

#: No row can fill these. An office that names one gets a field of its own by that name.
_RESERVED = frozenset(
    {"schema", "id", "abstract", "description", "claims", "claim_headings", "images"}
    | {"government_interest", "office_fields", "other", "ocr"}
)
_FIELDS = {
    name: field_type for name, field_type in field_types(Record).items() if name not in _RESERVED
}
#: These are known beforehand, since the root and the dialect have a say in them.
_IDENTITY = ("office", "number", "kind", "language")
#: They give way to others: the searcher to the examiners, and B850 to a date of national law.
_LAST = ("B569", "B850")


def bibliography(
    front: FrontPage, id: str, images: list[str], only: frozenset[str] | None = None
) -> Record:
    """Return a record with no abstract, description or claims.

    `front` must have no superseded values. With `only`, just the named fields are filled from the
    front page's tags, and ``other`` stays empty. The number and the language are always there.
    """
    builder = _RecordBuilder(front, only)
    for value in sorted(front.fields(), key=lambda value: value.row.tag in _LAST):
        builder.add(value, None, {})
    builder.in_report = True
    for value in front.fields("SDOSR"):
        builder.add(value, None, {})
    # The USPTO states a deposit in the description.
    for element in front.xml.iter("B830"):
        if not any(above in front.readings for above in element.iterancestors()):
            builder.add(front.read(element).value, None, {})
    return builder.record(id, images)


#: By field, the entry that a value or one of its owners has begun, and that details are added to.
_OpenEntries = dict[str, Draft]


@dataclass(frozen=True, slots=True)
class _Target:
    """A place in the record, with its type and the method of `_RecordBuilder` that fills it."""

    fill: Callable[[_RecordBuilder, _Target, Value, Value | None, _OpenEntries], None]
    field: str
    field_type: FieldType = TEXT
    member: str = ""
    member_type: FieldType = TEXT
    role: str = ""


@cache
def _compile(places: tuple[RecordPlace, ...], only: frozenset[str] | None) -> list[_Target]:
    """Return the targets for the places that a row names, or for those in the fields `only`."""
    return [_target(place) for place in places if only is None or place.field in only]


def _target(place: RecordPlace) -> _Target:
    """Choose the method that fills a place, by the type that the record gives the place."""
    field, member, role = place
    field_type = _FIELDS.get(field)
    members = field_types(field_type.item) if field_type else {}
    if field_type is None or (member and member not in members):
        return _Target(_RecordBuilder.fill_office_field, f"{field}.{member}" if member else field)
    if member:
        return _Target(_RecordBuilder.fill_member, field, field_type, member, members[member])
    if members:
        return _Target(_RecordBuilder.fill_entries, field, field_type, role=role)
    if field in _IDENTITY:
        return _Target(_RecordBuilder.fill_identity, field)
    if field == "title":
        return _Target(_RecordBuilder.fill_title, field)
    return _Target(_RecordBuilder.fill_field, field, field_type)


class _RecordBuilder:
    """The record of one document, while its fields are being gathered.

    Each method that fills a target gets the value, the value that holds it, and the open entries.
    """

    def __init__(self, front: FrontPage, only: frozenset[str] | None) -> None:
        self.in_report = False
        self._front, self._only, self._used = front, only, UsedLeaves()
        own = (*(part or None for part in front.number), front.language)
        self._draft: Draft = dict(zip(_IDENTITY, own, strict=True))

    def add(self, value: Value, owner: Value | None, entries: _OpenEntries) -> None:
        """Add a value, and the fields in it, to the record."""
        for target in _compile(value.row.places, self._only):
            target.fill(self, target, value, owner, entries)
        for inner in (*value.parts, *value.details):
            # The entries of a list have the element of the list, which has added them.
            if (inner.parts or inner.row.places) and inner.element is not value.element:
                self.add(inner, value, entries.copy())

    def fill_field(self, target: _Target, value: Value, *_: object) -> None:
        """Fill a field that takes texts or numbers. A search report has classes of its own."""
        name = target.field
        if self.in_report and name in field_types(SearchReport):
            report = self._draft.setdefault("search_report", {})
            self._put_texts(value, report, name, field_types(SearchReport)[name])
        else:
            is_design = name == "ipc" and isinstance(value, Classes) and value.is_locarno
            self._put_texts(value, self._draft, "locarno" if is_design else name, target.field_type)

    def fill_member(self, target: _Target, value: Value, _: object, entries: _OpenEntries) -> None:
        """Fill a member of an entry. A citation or a party cannot begin with such a detail."""
        name = target.field
        if name not in entries:
            if not target.field_type.is_list:
                entries[name] = self._draft.setdefault(name, {})
            elif has_only_optional_fields(target.field_type.item):
                entries[name] = {}
                self._draft.setdefault(name, []).append(entries[name])
            else:
                return
        self._put_texts(value, entries[name], target.member, target.member_type)

    def fill_entries(
        self, target: _Target, value: Value, owner: Value | None, entries: _OpenEntries
    ) -> None:
        """Add the citations, parties, events or other entries that a value makes to their list."""
        for entry in self._drafts(target, value, owner) if target.field_type.is_list else ():
            self._draft.setdefault(target.field, []).append(entry)
            entries[target.field] = entry

    def fill_identity(self, target: _Target, value: Value, *_: object) -> None:
        """Take the texts that only repeat the document's office, number, kind or language."""
        for leaf in value.carried():
            if self._front.matches_identity(leaf, target.field):
                self._used.add(leaf)

    def fill_title(self, target: _Target, value: Value, *_: object) -> None:
        """Add a title under its language. Two in one language are joined."""
        titles = self._draft.setdefault(target.field, {})
        for leaf in value.carried():
            language = self._front.language or UNDETERMINED
            if isinstance(leaf, Title):
                language = leaf.language
                self._used.text(leaf.stated_by)
            both = (titles.get(language), self._used.text(leaf))
            titles[language] = "; ".join(filter(None, both))

    def fill_office_field(self, target: _Target, value: Value, *_: object) -> None:
        """Add a text to a field of an office's own. A party's address is part of its text."""
        texts = self._used.items([value]) or [self._used.joined_text(value.leaves()) or ""]
        if any(texts):
            self._draft.setdefault("office_fields", {}).setdefault(target.field, []).extend(texts)

    def _drafts(self, target: _Target, value: Value, owner: Value | None) -> Iterable[Draft]:
        """Return the entries that a value adds to a list of the record's classes."""
        used, home = self._used, self._front.dialect.office
        item, role = target.field_type.item, target.role
        if item is Citation:
            entry = citation(value, role or "literature", used)
            return [entry] if entry else []
        if item is Party:
            entry = party(value, used, home)
            return [entry | ({"role": role} if role else {})] if entry else []
        if item is Event:
            named = {"type": role or value.row.label}
            if value.tag == "B238":
                named = filings.restoration(self._front, used)
            return (entry | named for entry in filings.events(value, owner, used))
        if item is Related:
            named = {"relation": role or value.row.label}
            if value.find("B621EP", "B622EP"):  # ST.32 does not say how these are related.
                named = {"relation": "other"}
            office = self._front.number.office
            return (entry | named for entry in filings.related(value, role, used, office))
        if item in (Opposition, Licence):
            who = "opponent" if item is Opposition else "licensee"
            members = {"number": "DNUM", "date": "DATE", "kind": "KIND"}
            entry = {member: used.first_text(value, tag) for member, tag in members.items()}
            return [entry | {who: whole_party(value, used, home)}]
        return [{}]  # The fields in it fill it, as those of a deposit do.

    def _put_texts(self, value: Value, entry: Draft, name: str, field_type: FieldType) -> None:
        """Fill a field or a member that takes texts, numbers, a flag or one party."""
        used, earlier = self._used, entry.get(name)
        if field_type.item is Party:
            if earlier is None:
                entry[name] = whole_party(value, used, self._front.dialect.office)
        elif field_type.item is bool:
            entry[name] = True
            used.update([] if value.text else [value])
        elif isinstance(value, NamedDocument) and not field_type.is_list:
            if earlier is None:
                entry[name] = _of_reference(value.entries()[0], name, used)
        else:
            for leaf in _leaves_for(value):
                if fill(entry, name, field_type, leaf):
                    used.add(leaf)

    def record(self, id: str, images: list[str]) -> Record:
        """Return the finished record, with every text that no field has used in ``other``."""
        front, draft = self._front, self._draft
        draft.setdefault("date", iso_date(front.xml.get("DATE", "")) or None)
        draft.setdefault("status", front.status)
        draft.get("citations", []).sort(key=lambda gathered: gathered["type"] != "patent")
        if "locarno" in draft:
            draft["locarno_edition"] = draft.pop("ipc_edition", None)
        if extension := draft.get("term", {}).get("extension"):
            draft["term"]["extension_days"] = days_in(extension)
        fields = {
            name: build_field(field_types(Record)[name], gathered)
            for name, gathered in draft.items()
        }
        left = () if self._only else (leaf for leaf in front.leaves if leaf not in self._used)
        other = [as_other(leaf, front.table) for leaf in left if leaf.text or leaf.kind == "flag"]
        return Record(id=id, images=images, other=other, **fields)


def _of_reference(value: Value, name: str, used: UsedLeaves) -> str | None:
    """Return the part of a named document that the member `name` takes: date, id or number."""
    if name.endswith("date"):
        return used.first_text(value, "DATE")
    if name == "publication":
        return filings.publication_id(value, used)
    if isinstance(value, NamedDocument):
        used.update(value.qualifiers("WO"))
    return filings.filing_number(value, used)


def _leaves_for(value: Value) -> list[Value]:
    """Return the leaves of a value that go into a field of texts."""
    if value.kind == "entry":  # A state, which no longer counts once it is withdrawn.
        states = [] if value.find("B846EP") else value.find("CTRY")
        return [leaf for state in states for leaf in state.carried()]
    return value.carried()
