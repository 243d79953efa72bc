"""Writes each document's files to the output folder: whole, once, and never over another's.

Workers make the files; only this process writes them, in the order of the inputs, so the result
does not depend on how the work was shared out.
"""

import errno
import os
import shutil
from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from st32.batch import runner, work
from st32.batch.ledger import Ledger, LedgerEntry
from st32.batch.products import Files, Product
from st32.batch.runner import Item, Job, Parallelism
from st32.batch.work import Outcome
from st32.diagnostics import Diagnostic, Severity
from st32.document import Document
from st32.files.atomic import numbered, write_whole, write_whole_folder
from st32.settings import Settings
from st32.sources.source import Notice, Source
from st32.version import VERSION


class RenderedFiles(NamedTuple):
    #: A digest of the document's XML and images; empty where the output is just the XML.
    content: str
    #: None if the content is as an earlier run found it.
    files: Files | None


def _digest(parts: Iterable[bytes]) -> str:
    digest = sha256()
    for part in parts:
        digest.update(b"%d:" % len(part))
        digest.update(part)
    return digest.hexdigest()[:32]


@dataclass(frozen=True)
class RenderFiles:
    """The task that makes a document's files, unless its content has the digest ``known``."""

    product: Product
    known: str | None = None

    def __call__(self, document: Document) -> RenderedFiles:
        if document.status == "deletion":
            return RenderedFiles("", {})
        parts = (document.xml_file, *(image.picture.data for image in document.images))
        content = _digest(parts) if self.product.uses_images else ""
        files = None if content == self.known else self.product.make(document)
        return RenderedFiles(content, files)


def _origin(source: Source, input: str) -> str:
    """Standard input is a different file each time, so there only the same bytes are the same."""
    return input if source.name.partition("/")[0] == "-" else _path_digest(source.name)


@lru_cache(maxsize=1)
def _path_digest(name: str) -> str:
    return _digest([os.fsencode(Path(name).absolute())])


class Destination:
    def __init__(self, folder: Path, product: Product, settings: Settings) -> None:
        self._folder, self._product = folder, product
        self._settings = settings._replace(link_images=product.uses_images)
        grammar = (path.read_bytes() for path in (settings.dtd, settings.catalog) if path)
        options = VERSION, product.name, settings.encoding, settings.strict, settings.audit
        self._options = _digest([repr(options).encode(), *grammar]).encode()
        self._opened: Ledger | None = None

    def write(
        self, sources: Iterator[Source | Notice], parallelism: Parallelism
    ) -> Generator[Outcome[RenderedFiles], None, None]:
        try:
            for job, outcome in runner.run(map(self._plan, sources), parallelism):
                yield self._commit(job, outcome) if job else outcome
        finally:
            if self._opened:
                self._opened.close()

    @property
    def _ledger(self) -> Ledger:
        """Opened for the first document, so that a run with no input leaves nothing behind."""
        if self._opened is None:
            if self._folder.exists() and not self._folder.is_dir():
                raise NotADirectoryError(errno.ENOTDIR, "not a directory", str(self._folder))
            self._folder.mkdir(parents=True, exist_ok=True)
            self._opened = Ledger(self._folder)
            for draft in self._folder.glob(".*.part"):
                _remove(draft)
        return self._opened

    def _plan(self, source: Source | Notice) -> Item[RenderedFiles]:
        if isinstance(source, Notice):
            return work.noticed(source)
        images = [c.data for record in source.records for c in record.components if not c.is_text]
        stated = [repr((r.status, r.name, r.faults)).encode() for r in source.records]
        input = _digest([self._options, source.text or b"", *images, *stated])
        entry = self._done(input, source)
        task = RenderFiles(self._product, entry.content if entry else None)
        known = None
        # Image files beside a text may have changed, and only reading it tells which they are.
        if entry and not self._product.uses_images:
            known = Outcome(source.name, id=entry.id, value=RenderedFiles(entry.content, None))
        return Job(source, task, self._settings, input, known)

    def _done(self, input: str, source: Source) -> LedgerEntry | None:
        entry = self._ledger.current(input)
        if not entry or entry.origin != _origin(source, input) or not entry.size:
            return None
        return entry if entry.size == _size(self._folder / entry.name) else None

    def _commit(
        self, job: Job[RenderedFiles], outcome: Outcome[RenderedFiles]
    ) -> Outcome[RenderedFiles]:
        source, input = job.source, job.key
        if outcome.value and outcome.value.files is None:
            if entry := self._done(input, source):
                self._ledger.confirm(entry)
                outcome.unchanged = True
                return outcome
            # An earlier record has replaced it.
            outcome = work.process_source(RenderFiles(self._product), self._settings, source)
        if outcome.value:
            origin = _origin(source, input)
            # A damaged document is never counted as done, so the next run fails as this one does.
            input = "" if outcome.failed else input
            entry = LedgerEntry("", outcome.id, origin, input, outcome.value.content, 0)
            if outcome.status == "deletion":
                self._delete(entry, outcome)
            else:
                self._store(entry, outcome, outcome.value.files or {})
        return outcome

    def _names(self, id: str, files: Files) -> Iterator[str]:
        for stem in numbered(id):
            if self._product.has_own_folder:
                yield stem
            else:  # Files that name each other cannot be renamed, so they get a folder.
                yield f"{stem}.xml" if stem == id or len(files) < 2 else stem

    def _store(self, entry: LedgerEntry, outcome: Outcome[RenderedFiles], files: Files) -> None:
        first = ""
        for name in self._names(entry.id, files):
            first, path = first or name, self._folder / name
            if not os.access(path, os.F_OK):  # ``exists``, without the cost of an exception.
                if self._product.is_reserved(name):
                    continue
                break
            if outcome.status == "update":
                outcome.diagnostics.append(work.update_skipped(outcome))
                outcome.unchanged = True
                return
            history, is_of_this_run = self._ledger.history(name)
            is_same = _holds(path, files)
            if is_same and is_of_this_run:
                message = "the same document has come before"
                _tell(outcome, "document-repeated", "note", message, "wrote it once")
                outcome.unchanged = True
                return
            # A source that has been edited since an earlier run takes its own place again.
            had_it = not is_of_this_run and any(e.origin == entry.origin for e in history)
            replaces = outcome.status == "replacement" and name == first
            if is_same or had_it or (replaces and _is_ours(path)):
                break
        if name != first:
            message = f"the name {entry.id} is taken by a different document or file"
            _tell(outcome, "id-taken", "warning", message, f"wrote this one as {name}")
        self._ledger.record(entry._replace(name=name, size=_write(path, files)))

    def _delete(self, entry: LedgerEntry, outcome: Outcome[RenderedFiles]) -> None:
        name = next(self._names(entry.id, {}))
        path = self._folder / name
        found = _is_ours(path)
        if found:
            attached = () if self._product.has_own_folder else self._folder.glob(f"{entry.id}-*.*")
            for image in [other for other in attached if other.suffix != ".xml"]:
                image.unlink()
            _remove(path.rename(self._folder / f".{name}.part"))
            self._ledger.record(entry._replace(name=name))
        done = f"removed {name}" if found else "there was nothing to remove"
        _tell(outcome, "document-deleted", "note", "the volume deletes this document", done)


def _tell(
    outcome: Outcome[RenderedFiles], code: str, severity: Severity, message: str, done: str
) -> None:
    place = outcome.source, outcome.id
    outcome.diagnostics.append(Diagnostic(code, severity, message, *place, repair=done))


def _holds(path: Path, files: Files) -> bool:
    """Whether these files are there already. A page may differ, having gained links since."""
    expected = {path: next(iter(files.values()))}
    if path.is_dir():
        expected = {path / name: data for name, data in files.items() if name != "index.html"}
    return all(file.is_file() and file.read_bytes() == data for file, data in expected.items())


def _is_ours(path: Path) -> bool:
    """Whether it looks like a document that was written here, and not like the user's own."""
    return (path if path.suffix == ".xml" else path / "document.xml").is_file()


def _write(path: Path, files: Files) -> int:
    """Write the files under this name, and return what ``_size`` will be."""
    if not path.name.endswith(".xml"):
        write_whole_folder(path, files)
        return len(files)
    (_, xml), *others = files.items()
    for name, data in others:
        write_whole(path.with_name(name), data)
    write_whole(path, xml)
    return len(xml)


def _size(path: Path) -> int:
    """The size of a file; for a folder, whose pages may gain links later, how many files it has."""
    if path.is_dir():
        return sum(len(names) for _, _, names in os.walk(path))
    return path.stat().st_size if path.exists() else 0


def _remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink()
