"""Writes the bulk format of OpenSearch and Elasticsearch, and sets up an index.

The source of a document is its record and its flat fields. The actions name no index, since the
path of the request does, and so one feed serves any index.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from st32.export import fields
from st32.export.entry import compact
from st32.export.feeds import opensearch_mapping
from st32.export.feeds.format import FeedFormat, IndexSetup, IndexState, Rejection
from st32.export.feeds.opensearch_mapping import FLAT, IN_RECORD
from st32.record import Record, json_line

if TYPE_CHECKING:
    from st32.export.feeds.connection import Connection

_DEFAULT_INDEX = "patents"
_BEFORE_FLAT = f',"{FLAT}":{{'


def _store(record: Record) -> bytes:
    flat = fields.flat_fields(record).items()
    sent = compact({name: values for name, values in flat if name not in IN_RECORD})
    action = compact({"index": {"_id": record.id}})
    unclosed = json_line(record).removesuffix(b"}\n")
    return f"{action}\n".encode() + unclosed + f"{_BEFORE_FLAT}{sent[1:]}}}\n".encode()


def _as_version1(data: bytes) -> bytes:
    """Removes the flat fields from an entry.

    Quotes inside a text are escaped, so no text can be mistaken for the key of the flat fields.
    """
    record, separator, _ = data.rpartition(_BEFORE_FLAT.encode())
    return record + b"}\n" if separator else data


def _delete(id: str) -> str:
    return compact({"delete": {"_id": id}}) + "\n"


def _index_path(path: str) -> str:
    return path.rstrip("/").removesuffix("/_bulk") or f"/{_DEFAULT_INDEX}"


def _endpoint(path: str, query: str) -> tuple[str, str]:
    return f"{_index_path(path)}/_bulk", query


def _rejections(reply: Any) -> list[Rejection]:
    """Returns the documents that a bulk reply rejects.

    Deleting an absent document gives status 404 without an error, and is no rejection.
    """
    if not reply["errors"]:
        return []
    results = (result for item in reply["items"] for result in dict(item).values())
    return [
        Rejection(result["_id"], _reason(result["error"]), result.get("status") in (429, 503))
        for result in results
        if "error" in result
    ]


def _reason(error: Any) -> str:
    if not isinstance(error, dict):
        return str(error)
    cause = f" ({_reason(error['caused_by'])})" if "caused_by" in error else ""
    return f"{error.get('type')}: {error.get('reason')}{cause}"


def _state(connection: Connection, index: str) -> IndexState:
    reply = connection.request("GET", f"{index}/_mapping")
    if reply.status == 404 and b"index_not_found_exception" in reply.body:
        return "absent"
    if not reply.ok:
        return "unknown"
    # An alias may stand for several indexes.
    mappings = [each["mappings"] for each in connection.read(index, reply).values()]
    versions = {mapping.get("_meta", {}).get("st32_fields") for mapping in mappings}
    if versions == {fields.VERSION}:
        return "current"
    return "blank" if mappings == [{}] else "other"


def _create(connection: Connection, index: str, state: IndexState) -> None:
    definition = opensearch_mapping.index_definition()
    if state == "absent":
        connection.call("PUT", index, definition)
        return
    connection.call("POST", f"{index}/_close")  # Only a closed index takes new analysers.
    try:
        connection.call("PUT", f"{index}/_settings", definition["settings"])
    finally:
        connection.call("POST", f"{index}/_open")
    connection.call("PUT", f"{index}/_mapping", definition["mappings"])


SETUP = IndexSetup(
    path=_index_path, state=_state, create=_create, as_version1=_as_version1, refresh="/_refresh"
)
FORMAT = FeedFormat(
    store=_store,
    delete=_delete,
    schema=opensearch_mapping.as_json,
    content_type="application/x-ndjson",
    endpoint=_endpoint,
    rejections=_rejections,
    setup=SETUP,
)
