"""Writes Solr's JSON update commands from the flat fields, and sets up a collection.

The commands are the members of one object, so "add" and "delete" repeat as keys. That is Solr's own
syntax, and the only one that keeps additions and deletions in their order.
"""

from __future__ import annotations

import json
import re
from typing import TYPE_CHECKING, Any
from urllib.parse import quote, unquote

from st32.content.front.dates import first_day
from st32.diagnostics import refusal
from st32.export import fields
from st32.export.entry import compact
from st32.export.feeds import solr_schema
from st32.export.feeds.format import FeedFormat, IndexSetup, IndexState, Rejection
from st32.record import SCHEMA, Record

if TYPE_CHECKING:
    from st32.export.feeds.connection import Connection

_ADD = '"add":'
#: Without a commit of some kind, Solr as it is installed shows nothing that it was sent.
_COMMIT = "commitWithin=10000"


def _add(record: Record) -> bytes:
    document: dict[str, object] = {"id": record.id, "schema": SCHEMA}
    for name, values in fields.flat_fields(record).items():
        if name in fields.DATES:
            # A date field takes only whole instants: a partial date counts as its first day.
            values = [f"{day}T00:00:00Z" for day in map(first_day, values) if day]
        if values:
            document[name] = values[0] if name in solr_schema.SINGLE_VALUED else values
    return (_ADD + compact({"doc": document})).encode()


def _as_version1(data: bytes) -> bytes:
    if not data.startswith(_ADD.encode()):
        return data
    document = json.loads(data[len(_ADD) :])["doc"]
    kept = {name: value for name, value in document.items() if name not in fields.SINCE_VERSION2}
    return (_ADD + compact({"doc": kept})).encode()


def _delete(id: str) -> str:
    return '"delete":' + compact({"id": id})


def _collection_path(path: str) -> str:
    return re.sub(r"/update(/json)?$", "", path.rstrip("/"))


def _endpoint(path: str, query: str) -> tuple[str, str]:
    path = path.rstrip("/")
    if not path.endswith(("/update", "/update/json")):
        path += "/update"
    return path, query if "commit" in query.lower() else f"{query}&{_COMMIT}".lstrip("&")


def _rejections(reply: Any) -> list[Rejection]:
    """Returns the documents that a successful reply rejects.

    Only an update chain with TolerantUpdateProcessorFactory lists any.
    """
    errors = dict(reply["responseHeader"]).get("errors", [])
    return [Rejection(error["id"], str(error["message"])) for error in errors]


def _state(connection: Connection, collection: str) -> IndexState:
    reply = connection.request("GET", f"{collection}/schema")
    if reply.status == 404:
        is_solr = connection.request("GET", f"{collection.rpartition('/')[0]}/admin/info/system").ok
        return "absent" if is_solr else "unknown"
    if not reply.ok:
        return "unknown"
    schema = connection.read(collection, reply)["schema"]
    if any(each["name"] == solr_schema.WORDS_TYPE for each in schema["fieldTypes"]):
        return "current"
    if any(
        each["name"] in fields.WORDS or each["name"] in fields.CODES for each in schema["fields"]
    ):
        return "other"
    reply_body = connection.call("GET", f"{collection}/select?q=*:*&rows=0")
    return "other" if reply_body["response"]["numFound"] else "blank"


def _create(connection: Connection, collection: str, state: IndexState) -> None:
    if state == "absent":
        root, _, name = collection.rpartition("/")
        name = unquote(name)
        if connection.call("GET", f"{root}/admin/info/system")["mode"] != "solrcloud":
            # Over HTTP, a new core could only share its schema with every other.
            missing = f"{connection.printable_url(collection)} is no core of this Solr"
            raise refusal("server-refused", f"{missing}; make it with: solr create -c {name}")
        creation = f"action=CREATE&numShards=1&name={quote(name, safe='')}"
        connection.call("GET", f"{root}/admin/collections?{creation}")
    connection.call("POST", f"{collection}/schema", solr_schema.commands())


SETUP = IndexSetup(
    path=_collection_path,
    state=_state,
    create=_create,
    as_version1=_as_version1,
    refresh="/update?softCommit=true",
)
FORMAT = FeedFormat(
    store=_add,
    delete=_delete,
    schema=solr_schema.as_json,
    content_type="application/json",
    opening=b"{\n",
    separator=b",\n",
    closing=b"\n}\n",
    endpoint=_endpoint,
    rejections=_rejections,
    batch_statuses=(400, 413),
    setup=SETUP,
)
