"""Takes the sources of a call through their history and into an output, in input order.

Workers first read each source by itself, and make the output of a document that depends on nothing
earlier. The coordinator takes their work in input order, and asks the history what each source
does. Usually the source is a new document, and the work can be used as it is.

A source that changes an existing document goes to a worker a second time, now with the document's
earlier parts. Such sources wait in a group, so that their second tasks run side by side. No two
sources of a group concern the same document, so the result is that of taking them one by one.

With OCR, a facsimile that is to be stored waits in a group too. The pages of the whole group are
shared among the workers, and each such source then goes to a worker a third time, with its words.
"""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, suppress
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from st32.batch import messages
from st32.batch.outcome import Outcome, outcome_of_death, outcome_of_notice
from st32.batch.pool import Workers
from st32.batch.worker import WorkOrder, WorkResult, work_on
from st32.diagnostics import Error, Failure
from st32.history.change import Change
from st32.history.matching import concerned_document
from st32.history.rules import Action, ChangeEvent, Decision, DocumentState, Seen, half_of, step
from st32.reader.pairing import partner_ids
from st32.reader.sharing import SharedImages
from st32.sources.source import Notice, Source

if TYPE_CHECKING:
    from st32.batch.output_folder import OutputFolder
    from st32.batch.page_reader import PageReader
    from st32.batch.stream import Stream

T = TypeVar("T")

#: A group is full at this many sources, or at this many bytes of them.
_GROUP_SOURCES, _GROUP_BYTES = 256, 64 * 2**20


class _Decided(NamedTuple):
    """A source, and what the history has decided about it."""

    source: Source
    work: WorkResult[Any]
    change: Change
    before: DocumentState
    decision: Decision
    #: What a worker still has to do before the decision can be carried out.
    second_order: WorkOrder | None


class Processor(Generic[T]):
    """The coordinator of one call. Its only public method is ``process``."""

    def __init__(
        self, output: OutputFolder | Stream[T], workers: Workers, pages: PageReader | None = None
    ) -> None:
        """With ``pages``, facsimiles get their texts by OCR."""
        self._output, self._workers, self._pages = output, workers, pages
        self._setup = output.setup._replace(engine=pages.engine if pages else None)
        self._shared_images = SharedImages()
        #: Set once a worker could not open an input. From then on, workers are sent the bytes.
        self._sends_bytes = False
        self._group: list[_Decided | Outcome[T]] = []
        self._group_ids: set[str] = set()
        self._group_bytes = 0

    def process(self, sources: Iterable[Source | Notice]) -> Generator[Outcome[T], None, None]:
        """Yield the outcome of each source, in order."""
        orders = (s if isinstance(s, Notice) else self._output.first_order(s) for s in sources)
        with closing(self._run(orders)) as results:
            for order, work in results:
                if isinstance(order, Notice) or work.change is None:
                    self._group.append(work.outcome)
                else:
                    ids = _related_ids(work.change)
                    if not self._group_ids.isdisjoint(ids):
                        yield from self._finish_group()
                    self._group.append(self._decide(order.source, work, work.change))
                    self._group_ids.update(ids)
                    self._group_bytes += order.source.size
                if not self._can_wait():
                    yield from self._finish_group()
        yield from self._finish_group()

    def _can_wait(self) -> bool:
        """Say whether the group has a task for a worker, and room for more sources."""
        first = self._group[0]
        has_room = len(self._group) < _GROUP_SOURCES and self._group_bytes < _GROUP_BYTES
        if self._pages:
            waiting = (s for s in self._group if isinstance(s, _Decided) and s.second_order)
            has_room &= not self._pages.is_enough(sum(len(s.work.unread_pages) for s in waiting))
        return isinstance(first, _Decided) and first.second_order is not None and has_room

    def _decide(self, source: Source, work: WorkResult[Any], change: Change) -> _Decided:
        """Ask the history what the source does, and the output what that takes."""
        before = concerned_document(self._output.candidates(change), change)
        if self._output.forget_if_missing(before):
            return self._decide(source, work, change)
        decision, order = step(before, change), None
        if decision.action in (Action.WRITE, Action.JOIN):
            order = self._output.second_order(source, work, before, decision)
            if work.unread_pages and not decision.state.has_text:
                order = order or WorkOrder(source)
        return _Decided(source, work, change, before, decision, order)

    def _finish_group(self) -> Iterator[Outcome[T]]:
        """Have the workers do the group's second tasks, and carry out each decision in order."""
        group, self._group, self._group_ids, self._group_bytes = self._group, [], set(), 0
        orders = [s.second_order for s in group if isinstance(s, _Decided) and s.second_order]
        results: Iterator[WorkResult[Any]] = (work for _, work in self._run(orders))
        if self._pages:
            results = self._with_pages_read(self._pages, orders, list(results))
        for each in group:
            if not isinstance(each, _Decided):
                yield each
                continue
            yield self._finish(each, next(results) if each.second_order else each.work)

    def _with_pages_read(
        self, reader: PageReader, orders: list[WorkOrder], works: list[WorkResult[Any]]
    ) -> Iterator[WorkResult[Any]]:
        """Yield the works, with each one done again that had unread pages, once those are read."""
        pages = iter(reader.read([page for work in works for page in work.unread_pages]))
        again = [
            order._replace(pages_read=tuple(islice(pages, len(work.unread_pages))))
            for order, work in zip(orders, works, strict=True)
            if work.unread_pages
        ]
        results = self._run(again)
        for work in works:
            yield next(results)[1] if work.unread_pages else work

    def _finish(self, decided: _Decided, work: WorkResult[Any]) -> Outcome[T]:
        """Carry out one decision.

        If the worker has found other drawings, the source may be another document, so the history
        is asked again.
        """
        source, first_work, change, before, decision, _ = decided
        if work.redraws:
            change = change._replace(differs_from=change.differs_from | {before.row})
            if step(before, change).event is ChangeEvent.UNRELATED:
                self._output.discard(work)
                again = self._decide(source, first_work, change)
                for _, redone in self._run([again.second_order] if again.second_order else []):
                    return self._finish(again, redone)
                return self._finish(again, first_work)
        if work is not first_work:
            self._output.discard(first_work)
        outcome = work.outcome
        outcome.messages += self._shared_images.warnings(source, change.id, work.shareable_files)
        if decision.action is Action.SKIP or not work.is_applied:
            self._skip(decided, work)
        elif outcome.value is not None and decision.action is Action.REMOVE:
            self._remove(decided, outcome)
        elif outcome.value is not None:
            self._store(decided, work)
        self._output.end_document(work)
        return outcome

    def _skip(self, decided: _Decided, work: WorkResult[Any]) -> None:
        """Leave the output as it is. Of the source's own faults, only losses still matter."""
        outcome, before, (after, action, event) = work.outcome, decided.before, decided.decision
        self._output.discard(work)
        if action is Action.SKIP and after != before:
            self._output.states.save(after)
        if event in (ChangeEvent.SUPERSEDED, ChangeEvent.PREDATES):
            losses = outcome.diagnostics[: work.read_diagnostics]
            outcome.diagnostics = [each for each in losses if isinstance(each, Failure)]
            outcome.id = decided.change.id
            outcome.ending, message = "outdated", messages.outdated(outcome, before, event)
        elif event is ChangeEvent.DAMAGED_TEXT:
            del outcome.diagnostics[work.read_diagnostics :]
            outcome.ending, message = (
                "skipped",
                messages.damaged_text_skipped(outcome, decided.change),
            )
        elif decided.change.kind == "deletion":
            outcome.ending, message = "unchanged", messages.repeated(outcome)
        else:
            outcome.ending, message = "skipped", messages.update_skipped(outcome, before)
        outcome.name = before.name
        outcome.messages.append(message)

    def _remove(self, decided: _Decided, outcome: Outcome[Any]) -> None:
        change, before, after = decided.change, decided.before, decided.decision.state
        outcome.ending, outcome.name = "deleted", self._output.name_to_remove(before, change)
        if change.copied_name and not outcome.name:  # This output never had it, or has lost it.
            outcome.is_document = False
            return
        outcome.messages.append(messages.deleted(outcome, is_copy=bool(change.copied_name)))
        self._save(decided, self._output.remove(after) if before.is_present else after, outcome)

    def _store(self, decided: _Decided, work: WorkResult[Any]) -> None:
        source, _, change, before, (after, _, event), _ = decided
        outcome, output = work.outcome, self._output
        if event is ChangeEvent.OTHER_HALF and before.id != change.id:
            facsimile_id = before.id if change.has_text else change.id
            outcome.messages.append(messages.paired(outcome, after.id, facsimile_id))
        if output.is_current(before, work, event) and after.id == before.id:
            output.leave_unchanged(work)
            outcome.ending, outcome.name = "unchanged", before.name
            if event is ChangeEvent.REPEAT and before.seen & half_of(change):
                outcome.messages.append(messages.repeated(outcome))
        else:
            after = self._with_name(decided, outcome)._replace(loss=_lasting_loss(decided, work))
            after = output.put(after, source, work)
            outcome.ending = "replaced" if before.is_present else "added"
        if event in (ChangeEvent.REPEAT, ChangeEvent.OTHER_HALF) and before.seen:
            outcome.completes = Seen.WRITTEN in before.seen
            is_news = outcome.is_stored and not outcome.completes
            outcome.is_second_half = not (before.seen & half_of(change) or is_news)
        self._save(decided, after._replace(place=output.input_position(source)), outcome)

    def _with_name(self, decided: _Decided, outcome: Outcome[Any]) -> DocumentState:
        """Return the new state with the document's name, which a new document does not have yet."""
        before, after, output = decided.before, decided.decision.state, self._output
        outcome.name = before.name
        wanted = output.usual_name(decided.change.copied_name or after.id)
        keeps_name = after.id == before.id or wanted == before.name or output.keeps_names
        if before.is_present and keeps_name:
            return after
        if before.is_present:  # Its text gives the number otherwise than its facsimile did.
            outcome.former_name, after = before.name, output.remove(after)
        outcome.name = output.free_name(wanted)
        if outcome.name != wanted:
            other = output.states.named(wanted)
            outcome.messages.append(
                messages.id_taken(outcome, (other and output.states.source_of(other)) or None)
            )
        return after._replace(name=outcome.name)

    def _save(self, decided: _Decided, state: DocumentState, outcome: Outcome[Any]) -> None:
        row = state.row if state == decided.before else self._output.save(state)
        seen = state.seen | half_of(decided.change)
        seen |= Seen.WRITTEN if outcome.is_stored else Seen.NOTHING
        self._output.states.mark_seen(row or 0, seen, decided.source.name)

    def _run(
        self, orders: Iterable[WorkOrder | Notice]
    ) -> Generator[tuple[WorkOrder | Notice, WorkResult[Any]], None, None]:
        """Yield each order with the work that a worker has done for it, in order."""
        work = partial(work_on, self._setup)
        for order, done in self._workers.map_with_items(
            work, orders, _died, _size, self._for_sending
        ):
            if done.is_unread:
                self._sends_bytes = True
                (done,) = self._workers.map(work, [self._for_sending(order)], _died)
            yield order, done

    def _for_sending(self, order: WorkOrder | Notice) -> WorkOrder | Notice:
        """A worker is told where a document lies, and reads it itself, unless it cannot."""
        if isinstance(order, Notice):
            return order
        if not self._sends_bytes:
            return order._replace(source=order.source.without_bytes())
        with suppress(Error):  # The worker meets the same error, and reports it.
            return order._replace(source=order.source.with_bytes())
        return order


def _lasting_loss(decided: _Decided, work: WorkResult[Any]) -> str:
    """Return the code of a loss that a document has once it is stored, or else nothing."""
    outcome, change = work.outcome, decided.change
    if change.is_cut and not change.is_machine_read:
        return "document-cut-short"
    of_reading = outcome.diagnostics[: work.read_diagnostics]
    codes = [each.code for each in of_reading if each.effect == "loss"]
    codes += [each.code for each in outcome.diagnostics if each.code == "image-broken"]
    if codes:
        return codes[0]
    is_incomplete = outcome.lacks_images or decided.decision.state.is_cut
    return decided.before.loss if decided.before.is_present and is_incomplete else ""


def _related_ids(change: Change) -> list[str]:
    """Return the ids, in lower case, of all the documents that a change may concern."""
    return [id.lower() for id in (*partner_ids(change.id), change.alias or change.id)]


def _size(order: WorkOrder | Notice) -> int:
    return 0 if isinstance(order, Notice) else order.source.size


def _died(order: WorkOrder | Notice) -> WorkResult[Any]:
    if isinstance(order, Notice):
        return WorkResult(outcome_of_notice(order))
    return WorkResult(outcome_of_death(order.source))
