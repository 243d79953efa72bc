"""Writes JSON Lines, with one record on each line.

A deletion is a line with only the schema, the id and ``"deleted": true``.
"""

from importlib.resources import files

from st32.export.entry import compact
from st32.export.feeds.format import FeedFormat
from st32.record import SCHEMA, json_line


def _delete(id: str) -> str:
    return compact({"schema": SCHEMA, "id": id, "deleted": True}) + "\n"


FORMAT = FeedFormat(
    store=json_line,
    delete=_delete,
    schema=lambda: (files("st32.export") / "record.schema.json").read_text("utf-8"),
    content_type="application/x-ndjson",
)
