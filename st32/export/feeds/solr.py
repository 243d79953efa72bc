"""Solr's JSON update commands, on flat fields.

The commands are the members of one object, so "add" and "delete" repeat as keys. That is Solr's
own syntax, and the only one that keeps additions and deletions in their order.
"""

import json
from typing import Any

from st32.content.front.dates import first_day
from st32.export import fields
from st32.export.entry import compact
from st32.export.feeds.format import FeedFormat, Rejection
from st32.record import SCHEMA, Record

_SINGLE = ("office", "number", "kind", "language", "date", "filed")
#: Without a commit of some kind, Solr as it is installed shows nothing that it was sent.
_COMMIT = "commitWithin=10000"


def _add(record: Record) -> str:
    document: dict[str, object] = {"id": record.id, "schema": SCHEMA}
    for name, values in fields.flat_fields(record).items():
        if name in fields.DATES:
            # A date field takes only whole instants: a partial date counts as its first day.
            values = [f"{day}T00:00:00Z" for day in map(first_day, values) if day]
        if values:
            document[name] = values[0] if name in _SINGLE else values
    return '"add":' + compact({"doc": document})


def _delete(id: str) -> str:
    return '"delete":' + compact({"id": id})


def _endpoint(path: str, query: str) -> tuple[str, str]:
    path = path.rstrip("/")
    if not path.endswith(("/update", "/update/json")):
        path += "/update"
    return path, query if "commit" in query.lower() else f"{query}&{_COMMIT}".lstrip("&")


def _rejections(reply: Any) -> list[Rejection]:
    """Only an update chain with TolerantUpdateProcessorFactory lists errors in a good reply."""
    errors = dict(reply["responseHeader"]).get("errors", [])
    return [Rejection(error["id"], str(error["message"])) for error in errors]


def _definitions() -> str:
    """A request for the Schema API. The types are those of Solr's _default configuration."""
    analysed = {code: analysers.solr for code, analysers in fields.LANGUAGES.items()}
    types = {
        "schema": "pint",
        **dict.fromkeys(fields.CODES, "string"),
        **dict.fromkeys(fields.DATES, "pdate"),
        **dict.fromkeys(fields.NAMES, "text_general"),
        **{
            f"{name}_{suffix}": kind
            for name in fields.TEXTS
            for suffix, kind in (analysed | {fields.OTHER: "text_general"}).items()
        },
    }
    single = ("schema", *_SINGLE)
    definitions = [
        {"name": name, "type": kind, "stored": True, "multiValued": name not in single}
        for name, kind in types.items()
    ]
    return json.dumps({"add-field": definitions}, indent=2) + "\n"


FORMAT = FeedFormat(
    store=_add,
    delete=_delete,
    schema=_definitions,
    content_type="application/json",
    opening=b"{\n",
    separator=b",\n",
    closing=b"\n}\n",
    endpoint=_endpoint,
    rejections=_rejections,
    batch_statuses=(400, 413),
)
