"""Arranges the values of a record so that ``front.tsv`` can place each by a simple path.

The record states some things twice, such as a party's name as a whole and in its parts. Here each
is stated once, so that whatever the table leaves over really is missing from the export. A field
that this module does not know passes through unchanged, and is therefore reported.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

from st32.content.front.numbers import split_id
from st32.content.front.page import FrontPage
from st32.content.languages import UNDETERMINED
from st32.document import Document
from st32.export.st96.names import TYPES
from st32.patterns import regex

#: Some part of the record in its JSON form.
_Data = dict[str, Any]

#: What follows the symbol in a classification of the reformed IPC (WIPO ST.8).
_IPCR = regex(
    r"""(?P<version>\d{8}) (?P<level>[ACS]) (?P<position>[FL])? \s? (?P<value>[IN])? \s?
        (?P<date>\d{8}) (?P<status>[BRVD]) (?P<source>[HMG]) (?P<office>[A-Z]{2}) \s* $""",
    re.VERBOSE | re.ASCII,
)
_WORD = regex(r"[^\W\d_]+|\d+")
#: The relations whose number is that of a publication, not of an application.
_PUBLISHED = ("prior-publication", "correction", "family")
#: The record has these parties a second time, in its oppositions and licences.
_REPEATED_ROLES = ("opponent", "opponent's agent", "licensee", "licensee's agent")
#: What the first letter of a kind says about the subject (WIPO ST.16).
_SUBJECTS = {"S": "Design", "P": "Plant"}


@dataclass(slots=True, eq=False)
class Fact:
    """One text, or a group of named members, each of which may repeat."""

    name: str
    text: str
    members: dict[str, list[Fact]]

    def select(self, paths: str) -> list[Fact]:
        """Returns the facts at paths such as ``address.city address.state``.

        An empty path selects this fact itself.
        """
        if not paths or paths in self.members:
            return self.members[paths] if paths else [self]
        selected = []
        for path in paths.split():
            facts = [self]
            for name in path.split("."):
                facts = [member for fact in facts for member in fact.members.get(name, ())]
            selected += facts
        return selected


def facts_of(document: Document) -> Fact:
    """Returns all that the front page and the search report of a document say."""
    data: _Data = document.bibliography.to_dict()
    front = document.current_front_page
    for name in ("schema", "images", "id", "government_interest"):
        del data[name]
    data["file"] = f"{document.id}.xml"
    data["title"] = [
        {"text": text, "language": None if language == UNDETERMINED else language}
        for language, text in data["title"].items()
    ]
    subject = "Plant" if data["plant"] else "Design" if data["locarno"] else None
    data["application"] = (data["application"] or {}) | {
        "subject": subject or _SUBJECTS.get((data["kind"] or "")[:1])
    }
    if data["pct"] and (id := data["pct"].get("publication")):
        data["pct"]["publication"] = _publication(id, data["pct"].pop("publication_date", None))
    data["citations"] = list(map(_citation, data["citations"]))
    data["related"] = _grouped([_relation(each, data) for each in data["related"]], "relation")
    data["keywords"] = "; ".join(data["keywords"])
    _arrange_other(data)
    _arrange_classes(data, front)
    _arrange_events(data)
    _arrange_parties(data, document.dialect.has_assignees)
    _arrange_term(data["term"] or {})
    if TYPES["region"](data["office"]):
        _arrange_states(data, front)
    return _fact("", data)


def _fact(name: str, value: object) -> Fact:
    if not isinstance(value, dict):
        return Fact(name, str(value), {})
    members = {
        key: [_fact(key, item) for item in (inner if isinstance(inner, list) else [inner])]
        for key, inner in value.items()
        if inner or type(inner) is int
    }
    return Fact(name, "", members)


def _grouped(entries: list[_Data], key: str) -> dict[str, list[_Data]]:
    """Groups entries by one of their members, such as events by their type."""
    groups: dict[str, list[_Data]] = {}
    for entry in entries:
        groups.setdefault(entry.pop(key, "other"), []).append(entry)
    return groups


def _publication(id: str, date: str | None) -> _Data:
    parts = {name: part for name, part in split_id(id)._asdict().items() if part}
    return parts | {"date": date}


def _has_other_words(text: str, *others: object) -> bool:
    """Returns whether a text has a word that the other values lack, ignoring leading zeros."""
    known = {word.lstrip("0") for word in _WORD.findall(" ".join(map(str, others)))}
    return any(word.lstrip("0") not in known for word in _WORD.findall(text))


def _citation(cited: _Data) -> _Data:
    """Arranges a citation for the table.

    Its classes go into the comment. So does its text, if the text has words that its fields lack.
    """
    is_patent = cited.pop("type") == "patent"
    for repeated in ("id", "name", "classification"):
        cited.pop(repeated, None)
    text, names = cited.pop("text", ""), cited.pop("names", [])
    comments = [f"class {symbol}" for symbol in cited.pop("classifications", [])]
    if is_patent and "number" in cited:
        fields = ("office", "number", "kind", "date")
        patent = {name: cited.pop(name, None) for name in fields} | {"name": "; ".join(names)}
        if _has_other_words(text, *patent.values(), *cited.get("passages", ())):
            comments.insert(0, text)
        cited["patent"] = patent
    else:
        # The text has all that the other members were read from, but for a patent's date.
        date = cited.pop("date", None)
        comments += [date] if is_patent and date else []
        for repeated in ("office", "number", "kind"):
            cited.pop(repeated, None)
        cited["patent_text" if is_patent else "literature"] = text
    if cited_by := cited.pop("cited_by", None):
        if cited_by in ("examiner", "applicant"):
            cited["cited_by"] = cited_by.capitalize()
        else:
            comments.append(f"cited by {cited_by}")
    if re.fullmatch("[A-Z&, ]+", category := cited.get("category", "")):
        cited["category"] = [c.replace("&", "Ampersand") for c in re.findall("[A-Z&]", category)]
    if "claims" in cited:
        runs = (
            re.split(r"\s*[-–]\s*", run.strip(), maxsplit=1) for run in cited["claims"].split(",")
        )
        cited["claims"] = [
            {"first": run[0], "last": run[1]} if run[1:] else {"number": run[0]} for run in runs
        ]
    return cited | {"comment": "; ".join(comments)}


def _relation(related: _Data, record: _Data) -> _Data:
    """Splits a relation into its parent and its child.

    If the relation names only one of the two, the other is the document itself. If it names
    neither, it is returned unchanged, and so is reported.
    """
    if not related.keys() & {"number", "date", "id", "child", "child_date", "child_id"}:
        return related
    office, number, date, id = (related.pop(n, None) for n in ("office", "number", "date", "id"))
    parent: _Data = {}
    if related["relation"] in _PUBLISHED and (id or number):
        stated = {"office": office, "number": number, "date": date}
        parent["publication"] = _publication(id, date) if id else stated
        parent["publication"]["kind"] = related.pop("kind", parent["publication"].get("kind"))
    else:
        if number or date or (office and not id):
            parent["application"] = {"office": office, "number": number, "date": date}
        if id:
            is_grant = "publication_date" in related or related.get("status") == "granted"
            named = _publication(id, related.pop("publication_date", None))
            parent["patent" if is_grant else "publication"] = named
            if related.get("kind") == named.get("kind"):
                related.pop("kind", None)
    child: _Data = {}
    number, date, id = (related.pop(n, None) for n in ("child", "child_date", "child_id"))
    if number or date:
        child["application"] = {"office": record["office"], "number": number, "date": date}
    if id:
        child["publication"] = _publication(id, None)
    filing = record["application"]
    own = (
        {"application": {"office": record["office"], "number": filing["number"]}}
        if "number" in filing
        else {"publication": {name: record[name] for name in ("office", "number", "kind")}}
    )
    has_child = bool(child) or related["relation"] not in (*_PUBLISHED, "provisional")
    return related | {"parent": parent or own, "child": (child or own) if has_child else None}


def _arrange_other(data: _Data) -> None:
    """Groups the record's other fields by label, and takes out those that have a place."""
    other: dict[str, list[str]] = {}
    for entry in data["other"]:
        number = data["application"].get("number", "")
        if entry["tag"] == "B527" and "classifier" not in data:
            data["classifier"] = entry["text"].upper()
        # The USPTO states the series of an application twice.
        elif not (entry["tag"] == "B211US" and number.startswith(entry["text"])):
            other.setdefault(f"{entry['label']} ({entry['tag']})", []).append(entry["text"])
    data["other"] = other


def _arrange_classes(data: _Data, front: FrontPage) -> None:
    """Parts the main class from the further ones, and the reformed IPC from the older editions."""
    data["ipcr"] = []
    for field in front.fields():
        for leaf in field.carried() if field.tag == "CLASSIFICATION-IPCR" else ():
            details = match.groupdict() if (match := _IPCR.search(leaf.written)) else {}
            for name in ("version", "date") if details else ():
                details[name] = re.sub(r"(....)(..)(..)", r"\1-\2-\3", details[name])
            data["ipcr"] += [{"symbol": symbol, **details} for symbol in leaf.items()]
    reformed = {entry["symbol"] for entry in data["ipcr"]}
    older = [symbol for symbol in data["ipc"] if symbol not in reformed]
    data["ipc"] = {"main": older[:1], "further": older[1:], "edition": data.pop("ipc_edition")}
    if national := data["national_classes"]:
        office = data.pop("classifier", data["office"])
        data["national_classes"] = {"office": office, "main": national[0], "further": national[1:]}


def _arrange_states(data: _Data, front: FrontPage) -> None:
    """Parts the contracting states of a regional office from the states of a PCT application."""
    pct, regional = _states_in(front, "B810", "B820"), _states_in(front, "B840")
    states = data["designated_states"]
    data["regional_states"] = [state for state in states if state in regional or state not in pct]
    data["designated_states"] = [state for state in states if state in pct]


def _states_in(front: FrontPage, *tags: str) -> set[str]:
    fields = (field for field in front.fields() if field.tag in tags)
    return {state for field in fields for leaf in field.carried() for state in leaf.items()}


def _arrange_events(data: _Data) -> None:
    """Groups the events by type. One that a gazette announced becomes a reference to it."""
    events, data["gazettes"] = [], []
    for event in data["events"]:
        is_announced = "bulletin" in event and "date" in event
        if is_announced:
            issue = {"number": event.pop("bulletin"), "date": event["date"], "text": event["type"]}
            data["gazettes"].append(issue)
        if not is_announced or len(event) > 2 or event["type"] == "grant-published":
            events.append(event)
    data["events"] = _grouped(events, "type")
    # These are among the events and the parties as well.
    for repeated in ("completed", "sent", "authority", "examiner"):
        (data["search_report"] or {}).pop(repeated, None)


def _arrange_parties(data: _Data, has_assignees: bool) -> None:
    """Arranges the name of every party, and groups examiners and other parties by role."""
    others = [each for each in data["other_parties"] if each.get("role") not in _REPEATED_ROLES]
    lists = ("inventors", "applicants", "assignees", "agents", "examiners")
    parties = [*others, *(party for name in lists for party in data[name])]
    for entry in (*data["oppositions"], *data["licences"]):
        parties += [entry[role] for role in ("opponent", "licensee", "agent") if role in entry]
    for party in parties:
        _arrange_party(party)
    data["examiners"] = _grouped(data["examiners"], "role")
    data["other_parties"] = _grouped(others, "role")
    # A party's reference for the case is the application's in ST.96, which has room for one.
    with_reference = (
        p for name in ("applicants", "assignees") for p in data[name] if "reference" in p
    )
    if first := next(with_reference, None):
        data["application"]["reference"] = first.pop("reference")
    if not has_assignees:
        data["owners"] = data.pop("assignees")


def _arrange_party(party: _Data) -> None:
    """Keeps a name in its parts if it has a surname, and as a whole if it has none."""
    name = party.pop("name")
    if "surname" not in party and name != party.get("organisation"):
        party.pop("given_name", None)
        words = (party.pop("title", None), name, party.pop("suffix", None))
        party["name"] = " ".join(filter(None, words))
    # The USPTO's residence stands for the address of an inventor who has none.
    residence = party.get("residence", "")
    if len(residence) > 2 and not _has_other_words(residence, *party.get("address", {}).values()):
        del party["residence"]


def _arrange_term(term: _Data) -> None:
    for name in ("length", "extension"):
        if stated := re.fullmatch(r"([0-9]+) (year|day)s?", term.get(name, "")):
            term[name] = {"amount": stated[1], "unit": f"{stated[2]}s"}
    term.pop("extension_days", None)
    if term.get("terminal_disclaimer"):
        term["terminal_disclaimer"] = "Subject to a terminal disclaimer"
