"""Defines what each feed format provides: how to write an entry, and how to talk to its server."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from st32.export.entry import FeedEntry
from st32.record import Record

if TYPE_CHECKING:  # A feed to a file does not wait for urllib3 to be imported.
    from st32.export.feeds.connection import Connection

#: ``blank`` is an index with no fields yet. ``other`` has fields that are not this version's.
#: ``unknown`` is what remains if the server does not let us look.
IndexState = Literal["absent", "blank", "current", "other", "unknown"]


class Rejection(NamedTuple):
    """A document that the server rejected, although it accepted the request as a whole."""

    id: str
    reason: str
    #: The server was only too busy, and may take it later.
    is_temporary: bool = False


@dataclass(frozen=True, kw_only=True)
class IndexSetup:
    """The functions that inspect and create an index on a server. They take the index's path."""

    #: That path, from the path of the URL that the user gave.
    path: Callable[[str], str]
    state: Callable[[Connection, str], IndexState]
    #: Gives an absent or a blank index our fields.
    create: Callable[[Connection, str, IndexState], None]
    #: An entry's data without the fields that the first version did not send.
    as_version1: Callable[[bytes], bytes]
    #: What to add to the path for the request that makes all that was sent visible.
    refresh: str


@dataclass(frozen=True, kw_only=True)
class FeedFormat:
    """Describes one format of feed.

    An entry either stores a record under its id, replacing any other record, or deletes an id.
    ``store`` and ``delete`` are sent to worker processes, so they cannot be lambdas.
    """

    store: Callable[[Record], bytes]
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
    setup: IndexSetup | None = None

    def chunks(self, entries: Iterable[FeedEntry]) -> Iterator[bytes]:
        """Yields the bytes of a whole feed, or of the body of one request."""
        yield self.opening
        separator = b""
        for entry in entries:
            yield separator + entry.data
            separator = self.separator
        yield self.closing
