"""Sends a feed to its server in bounded batches, and names each document that is turned down.

Every entry is idempotent, so a batch or any part of it may be sent again.
"""

import json
import time
from collections.abc import Iterable, Iterator

from st32.diagnostics import Diagnostic, Error, refusal
from st32.export.entry import FeedEntry
from st32.export.feeds.connection import PAUSES, Connection, Reply
from st32.export.feeds.format import FeedFormat, Rejection

#: A larger document goes alone.
BATCH_BYTES = 5 << 20


def send(
    entries: Iterable[FeedEntry], format: FeedFormat, connection: Connection
) -> Iterator[Diagnostic]:
    """Yields the rejections. Raises `Error` if the server takes no more at all."""
    for batch in _batches(entries, format):
        for rejection in _send_batch(batch, format, connection):
            message = f"{connection.name} rejected it: {connection.quote(rejection.reason)}"
            document = connection.quote(str(rejection.id))
            yield Diagnostic("document-rejected", "error", message, document=document)


def _batches(entries: Iterable[FeedEntry], format: FeedFormat) -> Iterator[list[FeedEntry]]:
    batch: dict[str, FeedEntry] = {}
    room = capacity = BATCH_BYTES - len(format.opening + format.closing)
    for entry in entries:
        size = len(entry.data) + len(format.separator)
        # With an id only once in a batch, sending an entry again cannot undo a later one.
        if batch and (size > room or entry.id in batch):
            yield list(batch.values())
            batch, room = {}, capacity
        batch[entry.id] = entry
        room -= size
    if batch:
        yield list(batch.values())


def _send_batch(
    batch: list[FeedEntry], format: FeedFormat, connection: Connection
) -> Iterator[Rejection]:
    for pause in (*PAUSES, None):
        reply = connection.post(b"".join(format.chunks(batch)))
        if reply.status in format.batch_statuses:
            yield from _send_halves(batch, reply, format, connection)
            return
        rejections = _rejections(reply, format, connection)
        again = {rejection.id for rejection in rejections if rejection.passing and pause}
        yield from (rejection for rejection in rejections if rejection.id not in again)
        batch = [entry for entry in batch if entry.id in again]
        if not batch or not pause:
            return
        time.sleep(pause)


def _send_halves(
    batch: list[FeedEntry], reply: Reply, format: FeedFormat, connection: Connection
) -> Iterator[Rejection]:
    """Find the documents that failed a whole batch, and get the others in."""
    if len(batch) == 1:
        yield Rejection(batch[0].id, _explanation(reply))
    else:
        middle = len(batch) // 2
        yield from _send_batch(batch[:middle], format, connection)
        yield from _send_batch(batch[middle:], format, connection)


def _rejections(reply: Reply, format: FeedFormat, connection: Connection) -> list[Rejection]:
    if not 200 <= reply.status < 300:
        raise _refused(connection, _explanation(reply))
    try:
        return format.rejections(json.loads(reply.body)) if format.rejections else []
    except (ValueError, KeyError, TypeError):
        raise _refused(connection, "something that is no reply to this --format") from None


def _refused(connection: Connection, answer: str) -> Error:
    return refusal("server-refused", f"{connection.name} answered {connection.quote(answer)}")


def _explanation(reply: Reply) -> str:
    if 300 <= reply.status < 400:
        return f"HTTP {reply.status}; redirects are not followed, so give --url {reply.location}"
    if reply.status in (401, 403):
        return f"HTTP {reply.status}; check ST32_USER and ST32_PASSWORD, or ST32_AUTHORIZATION"
    try:
        error = json.loads(reply.body)["error"]
        detail = error if isinstance(error, str) else error.get("msg") or error["reason"]
    except (ValueError, KeyError, TypeError, AttributeError):
        detail = reply.body.decode(errors="replace")
    return f"HTTP {reply.status}: {detail}".removesuffix(": ")
