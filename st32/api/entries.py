"""What ``feed`` and ``index`` share: an entry for each document, under an id that is its own."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import chain

from st32.api.run import Run
from st32.batch.work import Outcome, update_skipped
from st32.diagnostics import Diagnostic, Severity
from st32.document import Document
from st32.export.entry import FeedEntry
from st32.files.atomic import numbered
from st32.record import Record

Store = Callable[[Record], str]
Delete = Callable[[str], str]


def entries(run: Run, store: Store, delete: Delete) -> Iterator[FeedEntry] | None:
    """None if the inputs give no entry at all, so that a mistaken call touches no output."""
    found = _distinct(run, run.outcomes(MakeEntry(store, delete)))
    first = next(found, None)
    return first and chain([first], found)


@dataclass(frozen=True)
class MakeEntry:
    """The task that turns a document into the entry that stores it, or deletes it."""

    store: Store
    delete: Delete

    def __call__(self, document: Document) -> FeedEntry:
        if document.status == "deletion":
            return FeedEntry(document.id, self.delete(document.id).encode())
        return FeedEntry(document.id, self.store(document.record).encode())


def _distinct(run: Run, outcomes: Iterator[Outcome[FeedEntry]]) -> Iterator[FeedEntry]:
    def tell(code: str, severity: Severity, message: str, done: str) -> None:
        run.report(Diagnostic(code, severity, message, outcome.source, outcome.id, repair=done))

    # A temporary table on disk, so that memory stays flat over millions of documents.
    with closing(sqlite3.connect("")) as seen:
        seen.execute("CREATE TABLE seen (id PRIMARY KEY, content)")
        for outcome in outcomes:
            if (entry := outcome.value) is None:
                continue
            if outcome.status == "update":
                run.report(update_skipped(outcome))
                continue
            content = None if outcome.status == "deletion" else hash(entry.data)
            for id in numbered(entry.id):
                row = seen.execute("SELECT content FROM seen WHERE id = ?", (id,)).fetchone()
                holder = row and row[0]
                if holder in (None, content) or outcome.status != "new":
                    break
            if content is not None and holder == content:
                tell("document-repeated", "note", "the same document has come before", "kept one")
                continue
            if id != entry.id:
                message = f"the id {entry.id} is taken by a different document"
                tell("id-taken", "warning", message, f"gave this one the id {id}")
            seen.execute("REPLACE INTO seen VALUES (?, ?)", (id, content))
            yield entry.under(id)
