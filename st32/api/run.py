"""One call of a job: its inputs and settings, the caller's callbacks, and the running counts.

Every job that reads documents opens a ``Run``. The run finds the sources, has ``batch.process``
take them into a stream or an output folder, and reports each outcome to the caller and the receipt.
"""

from __future__ import annotations

import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeVar

from st32.api.inputs import Inputs, listed, refuse_to_replace_data
from st32.api.options import Options, refuse_unknown, set_up
from st32.api.results import Counts, Progress, Result
from st32.batch.drafts import INCOMING, Draft
from st32.batch.outcome import Outcome, outcome_of_notice
from st32.batch.pool import Workers
from st32.batch.process import Processor
from st32.batch.stream import Stream, with_halves_joined
from st32.batch.worker import Task
from st32.diagnostics import Diagnostic, Failure, UsageError
from st32.reader.discovery import find_sources
from st32.sources.source import InputFile, Notice, Source
from st32.sources.walk import Walk, name_of

if TYPE_CHECKING:
    from st32.batch.folder_input import FolderInput, Removals
    from st32.batch.output_folder import OutputFolder
    from st32.batch.page_reader import PageReader
    from st32.batch.receipt import Receipt

T = TypeVar("T")


class Run:
    """One call of a job. Use it in a ``with`` block, which always ends the workers."""

    def __init__(
        self,
        inputs: Iterable[Inputs],
        options: Options,
        ocr: bool = False,
        ocr_language: str | None = None,
    ) -> None:
        refuse_unknown(options, Options.__annotations__)
        jobs = options.get("jobs")
        if jobs is not None and jobs < 1:
            raise UsageError(f"jobs is {jobs}, and must be a number from 1 up")
        self.inputs = listed(inputs)
        self.setup = set_up(options)
        self.settings, config = self.setup.settings, self.setup.config
        scheduler = options.get("scheduler") or (None if jobs else config.scheduler)
        self.workers = Workers(jobs or config.jobs, scheduler)
        if ocr_language and not ocr:
            raise UsageError("--ocr-language needs --ocr")
        self._pages = self._page_reader(ocr_language) if ocr else None
        self.counts = Counts()
        #: Whether anything was lost or refused.
        self.failed = False
        #: Whether an input could not be opened, or not be read to its end.
        self.has_unread_input = False
        #: The codes that are of no interest to this job.
        self.unwanted: set[str] = set()
        #: Which removed documents an output folder among the inputs passes on as deletions.
        self.removals: Removals = "none"
        #: Each of these is given every input file with its checksum, once the file has been read.
        self.on_input: list[Callable[[InputFile], object]] = []
        self._output: Path | None = None
        self._diagnostics: list[Diagnostic] = []
        self._on_diagnostic = options.get("on_diagnostic") or self._diagnostics.append
        self._on_progress = options.get("on_progress")
        self._has_error = False
        self._open = ExitStack()
        self._open.callback(self.workers.close)
        self._receipt_path = None if (path := options.get("receipt")) is None else Path(path)
        self._receipt = self._receipt_path and self._open_receipt(self._receipt_path)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: object, *error: object) -> None:
        self._open.close()
        if error_type and self._receipt:
            self._receipt.close()

    def _page_reader(self, language: str | None) -> PageReader:
        """Set up OCR. Raises ``UsageError`` if Tesseract or the language is missing."""
        from st32.batch.page_reader import PageReader  # Late, like all of OCR.
        from st32.ocr.engine import find_engine

        return PageReader(find_engine(language or ""), self.workers, self._tell_of_page)

    def _tell_of_page(self, done: int, met: int) -> None:
        """Tell the caller of a page. The total is estimated from how much of the input is read."""
        if self._on_progress:
            size, read = self._input_size, self._walk.meter.read
            self.progress(
                "reading scanned pages", done, size and max(met * size // max(read, 1), met)
            )

    def _open_receipt(self, path: Path) -> Receipt:
        """A receipt that cannot be written is refused now, and not after hours of work."""
        from st32.batch.receipt import Receipt, may_replace  # Late: few calls ask for one.

        if path.is_dir() or not path.parent.is_dir():
            raise UsageError(f"the receipt {path} must be a file in a folder that exists")
        refuse_to_replace_data(path, self.inputs)
        if not may_replace(path):
            raise UsageError(f"{path} exists, and is no receipt; choose another name")
        receipt = Receipt(path)
        self.on_input.append(receipt.add_input)
        self.settings = self.settings._replace(for_receipt=True)
        return receipt

    def set_output(self, output: Path | None) -> None:
        """Name the job's output, which is then not read even if it lies among the inputs."""
        self._output = output
        if output and self._receipt and self._receipt_path:
            if output.resolve() == self._receipt_path.resolve():
                raise UsageError(f"{output} cannot be both the output and the receipt")
            self._receipt.watch_output(output)

    def sources(self) -> Iterator[Source | Notice] | None:
        """Return the sources of the inputs, in order.

        Returns None if the inputs hold no document, so that a mistaken call touches no output.
        """
        if self.workers.scheduler:
            self.workers.start()  # A cluster that does not answer ends the call at once.
        sources = self._find_sources()
        for first in sources:
            if isinstance(first, Source):
                return chain([first], sources)
            self.take(outcome_of_notice(first))
        return None

    def _find_sources(self) -> Iterator[Source | Notice]:
        """Yield the sources. Raises ``UsageError`` if OCR has no language for the first one."""
        is_first = True
        for each in find_sources(self.inputs, self.settings, self._walk):
            if is_first and isinstance(each, Source):
                is_first = False
                if self._pages and each.logical_record:
                    self._pages.require_language(each.logical_record)
            yield each

    def stream(
        self,
        task: Task[T],
        sources: Iterator[Source | Notice] | None = None,
        catalogue: sqlite3.Connection | None = None,
        report: bool = True,
    ) -> Iterator[Outcome[T]]:
        """Yield each outcome with the value that the task has made of its document, in order.

        The history is kept in ``catalogue``, or else lasts for this call alone. Without ``report``,
        it is left to the job to report the diagnostics.
        """
        connection = catalogue or self._temporary_catalogue()
        output = Stream(task, self.settings, connection, is_kept=bool(catalogue))
        sources = sources or self._find_sources()
        for outcome in with_halves_joined(self._process(output, sources)):
            self.take(outcome, report)
            yield outcome

    def _temporary_catalogue(self) -> sqlite3.Connection:
        return self._open.enter_context(closing(sqlite3.connect("", check_same_thread=False)))

    @contextmanager
    def open_folder(self, path: Path, is_site: bool) -> Iterator[OutputFolder]:
        """Open an output folder for this call. The workers end before their drafts are cleared."""
        from st32.batch.output_folder import open_folder  # Late: a stream needs no folder.

        with open_folder(path, is_site) as folder, closing(self.workers):
            for diagnostic in folder.diagnostics + self.workers.share_folder(path / INCOMING):
                self.report(diagnostic)
            yield folder
            if self._receipt:
                folder.journal.commit()
                self._receipt.add_document_files(folder.files_named)

    def write(
        self, folder: OutputFolder, sources: Iterator[Source | Notice]
    ) -> Iterator[Outcome[Draft]]:
        """Take the sources into an output folder, and yield each outcome."""
        outcomes: Iterator[Outcome[Draft]] = self._process(folder, sources)
        for outcome in outcomes:
            self.take(outcome)
            yield outcome

    def _process(
        self, output: OutputFolder | Stream[T], sources: Iterator[Source | Notice]
    ) -> Iterator[Outcome[T]]:
        outcomes = Processor(output, self.workers, self._pages).process(sources)
        for outcome in self._open.enter_context(closing(outcomes)):
            yield outcome
            if self._on_progress:
                self.progress("reading", self._walk.meter.read, self._input_size)

    def take(self, outcome: Outcome[Any], report: bool = True) -> None:
        """Count one outcome, put it on the receipt and, with ``report``, report its diagnostics."""
        self.failed |= outcome.failed
        if outcome.failed and not outcome.is_document:
            self.has_unread_input |= any(d.code == "input-unreadable" for d in outcome.diagnostics)
        self._count(outcome)
        if self.unwanted:
            outcome.diagnostics = [d for d in outcome.diagnostics if d.code not in self.unwanted]
        if report:
            for diagnostic in outcome.diagnostics + outcome.messages:
                self.report(diagnostic)
        if self._receipt:
            self._receipt.add_outcome(outcome)

    def report(self, diagnostic: Diagnostic, failed: bool = False) -> None:
        """Tell the caller of a diagnostic. ``failed`` says that something was lost or refused."""
        is_error = diagnostic.severity == "error"
        self.failed |= failed
        self._has_error |= is_error
        diagnostic = Failure.of(diagnostic) if failed and is_error else diagnostic
        if self._receipt:
            self._receipt.count(diagnostic)
        self._on_diagnostic(diagnostic)

    def progress(self, stage: str, done: int, total: int | None) -> None:
        """Tell the caller how far the job has come."""
        if self._on_progress:
            self._on_progress(Progress(stage, done, total, self.counts.documents))

    def result(self, expects_documents: bool = True) -> Result:
        """End the job, and write its receipt. Inputs that held no document get an error here."""
        if expects_documents and not self.counts.documents:
            if not self._has_error:
                names = ", ".join(map(name_of, self.inputs[:3])) or None
                self.report(Diagnostic("no-documents", "error", "no patent was found", names), True)
            self.failed = True
        if self._receipt:
            with closing(self._receipt):
                self._receipt.write(is_ok=not self.failed)
        return Result(ok=not self.failed, counts=self.counts, diagnostics=self._diagnostics)

    def _count(self, outcome: Outcome[Any]) -> None:
        counts = self.counts
        has_error = any(each.severity == "error" for each in outcome.diagnostics)
        self._has_error |= has_error
        if not outcome.is_document or outcome.is_second_half:
            return
        counts.documents += 1
        if outcome.ending == "failed":
            counts.failed += 1
        elif outcome.ending == "deleted":
            counts.deleted += 1
        elif outcome.is_stored:
            counts.done += 1
            counts.with_faults += has_error
        else:
            counts.unchanged += 1

    @cached_property
    def _walk(self) -> Walk:
        """The pass over the inputs. It leaves the cutting of large files to the workers, if any."""
        return Walk(
            self.settings.encoding,
            self._output,
            self.workers.map if self.workers.are_several else None,
            self._open_earlier_output,
            self.input_listener,
            self._pages.tiffs if self._pages else None,
        )

    def _open_earlier_output(self, folder: Path) -> FolderInput | None:
        """Return a folder among the inputs as an output of st32, or None if it is not one."""
        from st32.batch.folder_input import open_output  # Late: most inputs are files.

        return open_output(self.removals, folder)

    @property
    def input_listener(self) -> Callable[[InputFile], None] | None:
        """What a walk calls with each input file. It is None if nobody wants the checksums."""
        return self._tell_of_input if self.on_input else None

    def _tell_of_input(self, file: InputFile) -> None:
        if not (self._receipt_path and Path(file.path).resolve() == self._receipt_path.resolve()):
            for callback in self.on_input:
                callback(file)

    @cached_property
    def _input_size(self) -> int | None:
        """The bytes of all the inputs, or None if one of them is a stream."""
        paths = [each for each in self.inputs if isinstance(each, Path) and str(each) != "-"]
        if len(paths) < len(self.inputs) or any(path.is_fifo() for path in paths):
            return None
        files = (file for path in paths for file in (path.rglob("*") if path.is_dir() else [path]))
        return sum(file.stat().st_size for file in files if file.is_file())
