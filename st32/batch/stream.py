"""Keeps the history for a feed, an index or a report, whose values ``Run.stream`` passes on.

A stream has a catalogue like any folder, and so has the same history. An index keeps its catalogue
from call to call, with the parts of the documents that came on volumes. Any other stream has a
temporary one, which notes where each document's source is, in case a later change needs it again.
"""

import pickle
import sqlite3
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any, Generic, TypeVar

from st32.batch.drafts import options_digest
from st32.batch.outcome import Outcome
from st32.batch.products import Product
from st32.batch.worker import Earlier, Task, WorkerSetup, WorkOrder, WorkResult, builds_on_earlier
from st32.files.stores import Store
from st32.history.change import Change
from st32.history.rules import ChangeEvent, Decision, DocumentState
from st32.history.states import SITE_TABLE, StateTable
from st32.reader.joining import is_of_text
from st32.settings import Settings
from st32.sources.source import Source
from st32.sources.walk import Walk

T = TypeVar("T")


class Stream(Generic[T]):
    """The history of a streamed output. It has the same methods as ``OutputFolder``."""

    keeps_names = False

    def __init__(
        self, task: Task[T], settings: Settings, connection: sqlite3.Connection, is_kept: bool
    ) -> None:
        """``is_kept`` says that the connection's catalogue outlasts the call."""
        self.setup = WorkerSetup(settings, task=task, returns_parts=is_kept)
        self._options = options_digest(Product("st32"), settings)
        self.states = StateTable(connection, SITE_TABLE)
        self._execute, self._is_kept = connection.execute, is_kept
        self._execute("CREATE TABLE IF NOT EXISTS parts (name TEXT PRIMARY KEY, data BLOB)")
        self._texts = _TextFinder(connection, settings)

    def first_order(self, source: Source) -> WorkOrder:
        return WorkOrder(source)

    def candidates(self, change: Change) -> list[DocumentState]:
        return self.states.candidates(change)

    def forget_if_missing(self, state: DocumentState) -> bool:
        return False

    def second_order(
        self, source: Source, work: WorkResult[Any], before: DocumentState, decision: Decision
    ) -> WorkOrder | None:
        """Return the order to join a source to its document's earlier parts, if that is needed."""
        if not builds_on_earlier(before, decision) or self.is_current(before, work, decision.event):
            return None
        earlier = self._earlier(before)
        if earlier is None and work.change and not work.change.has_text:
            # An index keeps nothing of a loose text, to whose entry images add nothing.
            record = source.logical_record
            if not (record and any(part.is_text for part in record.components)):
                work.adds_nothing = work.is_applied = True
            else:
                work.is_applied = False
        return (earlier and WorkOrder(source, earlier)) or None

    def _earlier(self, state: DocumentState) -> Earlier | None:
        row = self._execute("SELECT data FROM parts WHERE name = ?", (state.name,)).fetchone()
        if row is None or self._is_kept:
            return row and bytes(row[0])
        earlier: Earlier = pickle.loads(row[0])
        return self._texts.with_bytes(earlier) if isinstance(earlier, Source) else earlier

    def is_current(self, state: DocumentState, work: WorkResult[Any], event: ChangeEvent) -> bool:
        """Say whether the value that went out for the document still holds."""
        change = work.change
        if not change or not state.is_present:
            return False
        if not change.has_text and state.has_text and work.adds_nothing:
            return True
        is_known = state.history.get(change.delivery) == state.revision
        brings_nothing = is_known and not (change.is_loose and change.has_images)
        brings_nothing &= not (work.unread_pages or work.has_pages_read)
        is_same = work.adds_nothing or (
            brings_nothing and event in (ChangeEvent.REPEAT, ChangeEvent.COPY)
        )
        return is_same and state.options == self._options

    def leave_unchanged(self, work: WorkResult[Any]) -> None:
        """A stream has nothing to undo, since it passes on only the values that are stored."""

    def usual_name(self, id: str) -> str:
        return id

    def free_name(self, wanted: str) -> str:
        return self.states.free_name(wanted)

    def put(self, state: DocumentState, source: Source, work: WorkResult[Any]) -> DocumentState:
        """Keep what it takes to have the document's parts again. Returns the state to save."""
        data = work.parts
        if not self._is_kept:
            data = pickle.dumps(work.parts or self._texts.without_bytes(source))
        if data:
            self._execute("REPLACE INTO parts VALUES (?, ?)", (state.name, data))
        else:
            self.remove(state)
        return state._replace(options=self._options)

    def name_to_remove(self, state: DocumentState, change: Change) -> str:
        """Return the name that a deletion is for. An earlier feed may have sent the document."""
        if state.is_present:
            return state.name
        name = change.copied_name or state.name or change.id
        is_gone_already = state.standing == "deleted" and self._is_kept
        return "" if is_gone_already or self.states.named(name) else name

    def remove(self, state: DocumentState) -> DocumentState:
        self._execute("DELETE FROM parts WHERE name = ?", (state.name,))
        return state

    def save(self, state: DocumentState) -> int:
        return self.states.save(state)

    def input_position(self, source: Source) -> str:
        return ""

    def discard(self, work: WorkResult[Any]) -> None:
        """A value is only in memory, and needs no removal."""

    def end_document(self, work: WorkResult[Any]) -> None:
        """A stream's catalogue is committed once, by the job, when all has been written."""


def forget_all(connection: sqlite3.Connection) -> None:
    """Empty the catalogue of a stream that starts anew."""
    for table in (SITE_TABLE, f"{SITE_TABLE}_digests", "parts"):
        connection.execute(f"DROP TABLE IF EXISTS {table}")


class _TextFinder:
    """Finds a loose text again, so that a call need not keep a copy of all that it reads.

    When a text is first needed, its file is gone through once more, and all its texts are set aside
    in the temporary catalogue. Most calls never need one.
    """

    def __init__(self, connection: sqlite3.Connection, settings: Settings) -> None:
        self._execute, self._encoding = connection.execute, settings.encoding
        self._execute("CREATE TEMP TABLE texts (place TEXT PRIMARY KEY, source BLOB)")
        self._files_read: set[Path] = set()
        #: The temporary copy of an archive lasts only as long as something refers to it.
        self._archives: set[Store] = set()

    def without_bytes(self, source: Source) -> Source:
        """Return as little of a source as it takes to find it again."""
        if source.file and isinstance(source.content, bytes):
            return source._replace(content=None, beside=None)
        self._keep_archive(source)
        return source.without_bytes()

    def with_bytes(self, source: Source) -> Source:
        """Return the whole source. One whose file has changed comes back without its text."""
        if source.content is None and source.file:
            if source.file not in self._files_read:
                self._set_aside(source.file)
            query = "SELECT source FROM texts WHERE place = ?"
            row = self._execute(query, (_place(source),)).fetchone()
            return pickle.loads(row[0]) if row else source
        return source

    def _set_aside(self, file: Path) -> None:
        self._files_read.add(file)
        for each in Walk(self._encoding).over([file]):
            if isinstance(each, Source):
                self._keep_archive(each)
                self._execute(
                    "REPLACE INTO texts VALUES (?, ?)", (_place(each), pickle.dumps(each))
                )

    def _keep_archive(self, source: Source) -> None:
        if source.beside and source.beside.deep:
            self._archives.add(source.beside.store)


def _place(source: Source) -> str:
    return ascii((source.name, source.first))


def with_halves_joined(outcomes: Iterator[Outcome[T]]) -> Iterator[Outcome[T]]:
    """Merge the outcomes of a text and of its facsimile into the later of the two.

    If the inputs have both texts and facsimiles, the outcomes wait in a temporary file until all
    have come. The earlier outcome then keeps only the diagnostics of its volume and of the history.
    """
    for first in outcomes:
        if first.may_pair:
            break
        yield first
    else:
        return
    import tempfile  # Late: few calls have facsimiles.

    latest: dict[str, int] = {}
    overtaken: set[int] = set()
    with tempfile.TemporaryFile() as file:
        for index, outcome in enumerate(chain([first], outcomes)):
            earlier = latest.get(outcome.former_name or outcome.name)
            if outcome.is_second_half and outcome.is_stored and earlier is not None:
                overtaken.add(earlier)
                outcome.is_second_half, outcome.completes, outcome.former_name = False, False, ""
            if outcome.is_stored:
                latest[outcome.name] = index
            pickle.dump(outcome, file)
        file.seek(0)
        for number in range(index + 1):
            outcome = pickle.load(file)
            yield _without_document(outcome) if number in overtaken else outcome


def _without_document(outcome: Outcome[T]) -> Outcome[T]:
    faults = [each for each in outcome.diagnostics if not is_of_text(each)]
    return replace(outcome, diagnostics=faults, is_document=False, value=None, ending="unchanged")
