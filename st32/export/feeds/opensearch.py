"""The bulk format of OpenSearch and Elasticsearch. The source of a document is its record.

The actions name no index: the path of the request does, so one feed serves any index.
"""

import json
from dataclasses import is_dataclass
from typing import Any, get_args, get_origin, get_type_hints

from st32.export.entry import compact
from st32.export.feeds.format import FeedFormat, Rejection
from st32.export.fields import LANGUAGES
from st32.record import SCHEMA, Claim, Record

_DEFAULT_INDEX = "patents"
#: A claim names its language in a value, where a mapping cannot see it, so its text is analysed
#: as each of the languages that European claims are published in.
_CLAIM_LANGUAGES = ("de", "en", "fr")
#: A date that could not be normalised stays in the source, and only goes unindexed.
_DATE = {
    "type": "date",
    "format": "strict_date||strict_year_month||strict_year",
    "ignore_malformed": True,
}
_KEYWORD = {"type": "keyword", "ignore_above": 256}
_NAME = {"type": "text", "fields": {"keyword": _KEYWORD}}
_PROSE = ("text", "note", "notes", "street")
_NAMES = ("name", "given_name", "surname", "organisation", "city", "keywords", "latin_name")


def _store(record: Record) -> str:
    return f"{compact({'index': {'_id': record.id}})}\n{record.to_json()}\n"


def _delete(id: str) -> str:
    return compact({"delete": {"_id": id}}) + "\n"


def _endpoint(path: str, query: str) -> tuple[str, str]:
    index = path.rstrip("/").removesuffix("/_bulk") or f"/{_DEFAULT_INDEX}"
    return f"{index}/_bulk", query


def _rejections(reply: Any) -> list[Rejection]:
    """To delete what is not there gives status 404 but no error, and is no fault."""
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


def _mapping() -> str:
    """The body of the request that creates an index, derived from the record's own classes."""
    mappings = {"_meta": {"st32_schema": SCHEMA}, "date_detection": False, **_object(Record)}
    return json.dumps({"mappings": mappings}, indent=2) + "\n"


def _object(cls: Any) -> dict[str, Any]:
    properties = {name: _field(name, hint) for name, hint in get_type_hints(cls).items()}
    if cls is Claim:
        properties["text"] = {"type": "text", "fields": _by_language(_CLAIM_LANGUAGES)}
    return {"properties": properties}


def _field(name: str, hint: Any) -> dict[str, Any]:
    if get_origin(hint) is dict:
        return {"properties": _by_language(tuple(LANGUAGES))}
    kind = next(iter(get_args(hint)), hint)  # a list or an optional value is mapped as its item
    if is_dataclass(kind):
        return _object(kind)
    if kind is not str:
        return {"type": "boolean" if kind is bool else "integer"}
    if name.endswith("date"):
        return _DATE
    return {"type": "text"} if name in _PROSE else _NAME if name in _NAMES else _KEYWORD


def _by_language(languages: tuple[str, ...]) -> dict[str, Any]:
    return {code: {"type": "text", "analyzer": LANGUAGES[code].opensearch} for code in languages}


FORMAT = FeedFormat(
    store=_store,
    delete=_delete,
    schema=_mapping,
    content_type="application/x-ndjson",
    endpoint=_endpoint,
    rejections=_rejections,
)
