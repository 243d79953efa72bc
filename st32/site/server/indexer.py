"""Keeps the server's index in step with the site's catalogue."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from threading import Event

from st32.diagnostics import Diagnostic, Error, Failure
from st32.export.entry import FeedEntry
from st32.fulltext.schema import store
from st32.history import catalogue
from st32.history.stored_parts import read_folder
from st32.html.entries import FILE as ENTRY_FILE
from st32.site.server.answers import SiteAnswer, find_answer
from st32.site.server.changes import Changes, ChangeSource, FolderChange
from st32.site.server.files import public_path
from st32.site.server.index import DEFAULT_FOLDER, Checkpoint, SiteIndex
from st32.site.server.request import SearchRequest
from st32.site.settings import site_options
from st32.sources.windows import ShareOut

#: How many changes are committed together, and after how many the progress is shown.
_COMMIT_SIZE, _PROGRESS_STEP = 2000, 25
#: If no more changes than this are missing, they are indexed before the first request is answered.
_INDEXED_AT_START = 200
#: The seconds between two looks at the catalogue, and between tries of what was left out or failed.
_POLL, _RETRY = 0.5, 30.0

#: A folder's entry for the index, or why it has none; None if the folder is not there.
Indexed = FeedEntry | Diagnostic | None


class ServedSite:
    """A site that is being served. One thread updates its index while other threads search it."""

    def __init__(
        self,
        site: Path,
        index: Path | None,
        on_diagnostic: Callable[[Diagnostic], object],
        on_progress: Callable[[int, int], object],
    ) -> None:
        self.folder = site.resolve()
        if not _is_site(self.folder):
            message = "this is no site; st32 publish makes one"
            raise Error(Diagnostic("site-missing", "error", message, str(site)))
        self._templates = site_options(self.folder).templates
        self._source = ChangeSource(self.folder, self.folder / catalogue.NAME, catalogue.token)
        self._index = SiteIndex(index.resolve() if index else self.folder / DEFAULT_FOLDER)
        self._on_diagnostic, self._on_progress = on_diagnostic, on_progress
        self._reported: set[Diagnostic] = set()
        self._next_retry = 0.0
        self._done = 0

    @property
    def templates(self) -> Path | None:
        """The folder of the house style. It is looked up again once a publisher has replaced it."""
        if self._templates and not self._templates.is_dir():
            self._templates = site_options(self.folder).templates
        return self._templates

    def search(self, request: SearchRequest) -> SiteAnswer:
        return find_answer(self.folder, self._source, self._index, request)

    def report(self, diagnostic: Diagnostic) -> None:
        """Pass a fault on to the caller, but only the first time that it is met."""
        if diagnostic not in self._reported:
            self._reported.add(diagnostic)
            self._on_diagnostic(Failure.of(diagnostic))

    def prepare(self) -> None:
        """Make the index if there is none, and complete it now if little is missing."""
        try:
            with self._index.lock() as is_ours:
                changes = self._source.changes()
                if (
                    is_ours
                    and changes.count_after(self._checkpoint(changes).serial) <= _INDEXED_AT_START
                ):
                    self._catch_up(None, Event())
        except TimeoutError:
            pass  # A publisher has the catalogue, and ``follow`` will try again.

    def follow(self, map_on_workers: ShareOut | None, stop: Event) -> None:
        """Index each change as it comes, until ``stop`` is set. Faults are reported, not raised."""
        while not stop.is_set():
            pause = _POLL
            try:
                self._templates = site_options(self.folder).templates
                with self._index.lock() as is_ours:
                    if is_ours:
                        self._catch_up(map_on_workers, stop)
            except TimeoutError:
                pass
            except Error as error:
                self.report(error.diagnostic)
                pause = _RETRY / 10
            except OSError as error:
                message = f"the index cannot follow the site: {error}"
                self.report(Diagnostic("index-unusable", "error", message))
                pause = _RETRY / 10
            stop.wait(pause)

    def _checkpoint(self, changes: Changes) -> Checkpoint:
        checkpoint = self._index.checkpoint()
        return (
            checkpoint
            if checkpoint and checkpoint.belongs_to(changes)
            else self._index.start_new(changes.token)
        )

    def _catch_up(self, map_on_workers: ShareOut | None, stop: Event) -> None:
        self._done = 0
        while not stop.is_set():
            changes = self._source.changes()
            checkpoint = self._checkpoint(changes)
            if batch := changes.after(checkpoint.serial, _COMMIT_SIZE):
                total = self._done + changes.count_after(checkpoint.serial)
                self._commit(checkpoint, batch, map_on_workers, total)
            elif checkpoint.left_out and time.monotonic() >= self._next_retry:
                again = [
                    FolderChange(checkpoint.serial, name, True) for name in checkpoint.left_out
                ]
                self._commit(checkpoint, again, map_on_workers, None)
                self._next_retry = time.monotonic() + _RETRY
            else:
                return

    def _commit(
        self,
        checkpoint: Checkpoint,
        batch: list[FolderChange],
        map_on_workers: ShareOut | None,
        total: int | None,
    ) -> None:
        """Index these folders and save the checkpoint. With a ``total``, also show progress."""
        left_out = set(checkpoint.left_out) - {change.folder for change in batch}

        def entries() -> Iterator[FeedEntry]:
            for change, indexed in zip(
                batch, _read_all(self.folder, batch, map_on_workers), strict=True
            ):
                if isinstance(indexed, Diagnostic):
                    self.report(indexed)
                if change.present and not isinstance(indexed, FeedEntry):
                    left_out.add(change.folder)
                yield indexed if isinstance(indexed, FeedEntry) else FeedEntry(change.folder, b"")
                self._done += total is not None
                if self._done % _PROGRESS_STEP == 0 and self._done != total:
                    self._show_progress(total)

        self._index.commit(checkpoint, entries())
        self._index.save_checkpoint(
            replace(checkpoint, serial=batch[-1].serial, left_out=sorted(left_out))
        )
        self._show_progress(total)

    def _show_progress(self, total: int | None) -> None:
        if total is not None:
            self._on_progress(self._done, total)


def _is_site(folder: Path) -> bool:
    if not (folder / "index.html").is_file():
        return False
    return (folder / catalogue.NAME).is_file() or any(folder.glob(f"*/{ENTRY_FILE}"))


def _read_all(
    site: Path, batch: list[FolderChange], map_on_workers: ShareOut | None
) -> Iterator[Indexed]:
    """Return each folder's entry for the index, in order. Workers read the folders if they can."""
    read = partial(_read, site)
    return (
        map_on_workers(read, batch, partial(_worker_died, site))
        if map_on_workers
        else map(read, batch)
    )


def _worker_died(site: Path, change: FolderChange) -> Indexed:
    return _left_out("worker-died", "the process that read it died", site / change.folder)


def _read(site: Path, change: FolderChange) -> Indexed:
    if not change.present:
        return None
    name = change.folder
    folder = site / name
    try:
        if not public_path(site, f"{name}/document.xml"):
            message = "it has no document.xml within the site"
            return _left_out("document-damaged", message, folder) if folder.exists() else None
        record = read_folder(folder).record
        return FeedEntry(record.id, store(record)).with_id(name)
    except Error as error:
        return _left_out(error.diagnostic.code, error.diagnostic.message, folder)
    except Exception as error:
        message = f"st32 itself failed on this document ({type(error).__name__}: {error})"
        return _left_out("internal-error", message, folder)


def _left_out(code: str, message: str, folder: Path) -> Diagnostic:
    return Diagnostic(code, "error", message, str(folder), repair="left it out of the search")
