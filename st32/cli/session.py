"""One run of a command over its inputs: messages, progress, the summary and the exit status."""

import time
from collections import Counter
from collections.abc import Generator, Iterable, Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Self, TypeVar

from st32.batch import runner, work
from st32.batch.products import Product
from st32.batch.runner import Item, Job, Parallelism
from st32.batch.work import Outcome, Task
from st32.cli.console import Console
from st32.diagnostics import Diagnostic
from st32.reader.discovery import find_sources
from st32.settings import Settings
from st32.sources.source import Notice, Source
from st32.sources.walk import Walk

T = TypeVar("T")

#: A run that takes this many seconds ends with a summary, whatever its command.
_LONG = 2.0


class Session:
    def __init__(
        self, inputs: list[Path], settings: Settings, parallelism: Parallelism, quiet: bool
    ) -> None:
        self.inputs, self.settings, self.parallelism = inputs, settings, parallelism
        self.quiet = quiet
        self.console = Console(inputs, quiet)
        #: Set it to say what was done with the documents, and there is always a summary.
        self.verb: str | None = None
        #: Set it where the command has found a failure of its own.
        self.failed = False
        self._counts: Counter[str] = Counter()
        self._started = time.monotonic()
        self._open = ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._open.close()
        self.console.close()

    def outcomes(self, task: Task[T], report: bool = True) -> Iterator[Outcome[T]]:
        """All outcomes, in order. With ``report``, their diagnostics go to standard error."""
        walk = Walk(self.settings.encoding)
        items: Iterator[Item[T]] = (
            work.noticed(found) if isinstance(found, Notice) else Job(found, task, self.settings)
            for found in self._sources(walk)
        )
        done = self._open.enter_context(closing(runner.run(items, self.parallelism)))
        return self._watch((outcome for _, outcome in done), walk, report)

    def write(self, folder: Path, product: Product) -> None:
        """Write each document's files to a folder."""
        from st32.batch.destination import Destination

        walk = Walk(self.settings.encoding, avoid=folder)
        destination = Destination(folder, product, self.settings)
        written = destination.write(self._sources(walk), self.parallelism)
        for _ in self._watch(self._open.enter_context(closing(written)), walk, report=True):
            pass

    def _sources(self, walk: Walk) -> Iterator[Source | Notice]:
        return find_sources(self.inputs, self.settings, walk)

    def _watch(
        self, outcomes: Iterable[Outcome[T]], walk: Walk, report: bool
    ) -> Generator[Outcome[T], None, None]:
        for outcome in outcomes:
            self.failed |= outcome.failed
            self._count(outcome)
            for diagnostic in outcome.diagnostics if report else ():
                self.console.report(diagnostic, outcome.failed)
            self.console.advance(walk.meter.read, self._counts["documents"])
            yield outcome

    def _count(self, outcome: Outcome[T]) -> None:
        counts = self._counts
        counts["documents"] += outcome.is_document
        counts["errors"] += any(found.severity == "error" for found in outcome.diagnostics)
        if not outcome.is_document:
            return
        if outcome.value is None:
            counts["failed"] += 1
        elif outcome.status == "deletion":
            counts["deleted"] += 1
        elif outcome.unchanged:
            counts["unchanged"] += 1
        else:
            counts["done"] += 1
            counts["with faults"] += any(d.severity == "error" for d in outcome.diagnostics)

    @property
    def documents(self) -> int:
        """How many documents have been met so far, those that failed included."""
        return self._counts["documents"]

    def report(self, diagnostic: Diagnostic, failed: bool = False) -> None:
        self.failed |= failed
        self.console.report(diagnostic, failed)

    def finish(self) -> int:
        """Print the summary, and return the exit status."""
        counts, seconds = self._counts, time.monotonic() - self._started
        if not counts["documents"]:
            if not counts["errors"]:
                names = ", ".join(map(str, self.inputs[:3]))
                self.report(Diagnostic("no-documents", "error", "no patent was found", names), True)
            return 2
        if self.verb or seconds > _LONG:
            done = f"{counts['done']:,} document{'' if counts['done'] == 1 else 's'}"
            rest = [
                f", {counts[name]:,} {name}"
                for name in ("with faults", "unchanged", "deleted", "failed")
                if counts[name]
            ]
            pace = f" in {seconds:.0f} s ({counts['documents'] / seconds:,.0f} a second)"
            self.console.say(
                f"{self.verb or 'Read'} {done}{''.join(rest)}{pace * (seconds > _LONG)}."
            )
        return int(self.failed)
