"""Turns the outcomes of a run into the entries of a feed, of tables or of an index."""

import sqlite3
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain

from st32.api.run import Run
from st32.batch import messages
from st32.batch.outcome import Outcome
from st32.document import Document
from st32.export.entry import FeedEntry
from st32.record import Record
from st32.sources.source import Notice, Source

#: These give the entry that stores a document, and the text of the one that deletes an id.
FormatDocument = Callable[[Document], bytes]
FormatDeletion = Callable[[str], str]

#: An entry that lacks images waits for them until this many bytes of entries have come after it.
_MOST_WAITING = 8 * 2**20


def entries(
    run: Run,
    store: FormatDocument,
    delete: FormatDeletion,
    sources: Iterator[Source | Notice] | None = None,
    catalogue: sqlite3.Connection | None = None,
) -> Iterator[FeedEntry] | None:
    """Return an entry for each change that the inputs make, in order, under the document's name.

    Returns None if there is no entry at all, so that a mistaken call touches no output.
    ``sources`` and ``catalogue`` are as in ``Run.stream``.
    """
    outcomes = run.stream(partial(_entry_of, store, run.settings.audit), sources, catalogue)
    in_order = _in_order(run, outcomes, delete)
    first = next(in_order, None)
    return first and chain([first], in_order)


def from_record(store: Callable[[Record], bytes]) -> FormatDocument:
    """Return a ``FormatDocument`` for a format that needs only the document's record."""
    return partial(_store_record, store)


def _store_record(store: Callable[[Record], bytes], document: Document) -> bytes:
    return store(document.record)


def _entry_of(store: FormatDocument, audits: bool, document: Document) -> FeedEntry:
    """Make a document's entry, in a worker. A deletion's entry is made once its name is known."""
    if document.status == "deletion":
        return FeedEntry(document.id, b"")
    if audits:
        from st32.checks.audit import audit_record

        document.diagnostics.extend(audit_record(document))
    return FeedEntry(document.id, store(document))


def _in_order(
    run: Run, outcomes: Iterator[Outcome[FeedEntry]], delete: FormatDeletion
) -> Iterator[FeedEntry]:
    queue = _EntryQueue()
    for outcome in outcomes:
        if gone := outcome.name if outcome.ending == "deleted" else outcome.former_name:
            queue.add(FeedEntry(gone, delete(gone).encode()), is_whole=True)
        if outcome.is_stored and outcome.value:
            entry = outcome.value.with_id(outcome.name)
            if not (outcome.completes and queue.exchange(entry)):
                queue.add(entry, is_whole=not outcome.lacks_images)
            elif not outcome.is_second_half:
                run.report(messages.repeated(outcome))
        yield from queue.due()
    yield from queue.due(at_end=True)


@dataclass
class _Waiting:
    entry: FeedEntry
    is_whole: bool


class _EntryQueue:
    """Keeps entries in order while one waits, in case its text comes again with its images.

    If they come too late for that, the entry goes out a second time, and so replaces the first.
    """

    def __init__(self) -> None:
        self._waiting: deque[_Waiting] = deque()
        self._latest: dict[str, _Waiting] = {}
        self._size = 0

    def add(self, entry: FeedEntry, is_whole: bool) -> None:
        self._waiting.append(_Waiting(entry, is_whole))
        self._latest[entry.id] = self._waiting[-1]
        self._size += len(entry.data)

    def exchange(self, entry: FeedEntry) -> bool:
        """Put an entry in the place of the one with its id, if that is still waiting."""
        if waiting := self._latest.get(entry.id):
            self._size += len(entry.data) - len(waiting.entry.data)
            waiting.entry = entry
        return waiting is not None

    def due(self, at_end: bool = False) -> Iterator[FeedEntry]:
        while self._waiting and (at_end or self._waiting[0].is_whole or self._size > _MOST_WAITING):
            first = self._waiting.popleft()
            self._size -= len(first.entry.data)
            if self._latest[first.entry.id] is first:
                del self._latest[first.entry.id]
            yield first.entry
