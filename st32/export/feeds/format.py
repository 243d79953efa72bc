"""What a feed format has to say: how to write an entry, and how to talk to its server."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from st32.export.entry import FeedEntry
from st32.record import Record


class Rejection(NamedTuple):
    """A document that the server turned down in a reply that was a success as a whole."""

    id: str
    reason: str
    #: The server was only too busy, and may take it later.
    passing: bool = False


@dataclass(frozen=True, kw_only=True)
class FeedFormat:
    """An entry either stores a record under its id, replacing any other, or deletes an id.

    ``store`` and ``delete`` run in worker processes, so they are functions with names.
    """

    store: Callable[[Record], str]
    delete: Callable[[str], str]
    #: What a server needs to be told before the first feed, as JSON.
    schema: Callable[[], str]
    content_type: str
    opening: bytes = b""
    separator: bytes = b""
    closing: bytes = b""
    #: The path and query to post to, from those of the URL that the user gave.
    endpoint: Callable[[str, str], tuple[str, str]] = lambda path, query: (path, query)
    #: Reads a reply's JSON. Raises KeyError or TypeError if it is not this server's.
    rejections: Callable[[Any], list[Rejection]] | None = None
    #: The statuses with which one bad or large document fails its whole batch.
    batch_statuses: tuple[int, ...] = (413,)

    def chunks(self, entries: Iterable[FeedEntry]) -> Iterator[bytes]:
        """A whole feed, or the body of one request."""
        yield self.opening
        separator = b""
        for entry in entries:
            yield separator + entry.data
            separator = self.separator
        yield self.closing
