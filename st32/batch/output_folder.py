"""An output folder that is open for writing: where its documents' files are, and how they change.

In a site, each document has a folder of its own. A folder of XML has ``NAME.xml`` for each
document, with any images beside it, and the catalogue lists those as the document's attachments.
One folder may be both. Every change takes effect with the journal's next batch.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from st32.batch.drafts import INCOMING, Draft, DraftTarget, options_digest
from st32.batch.journal import Journal
from st32.batch.products import Product
from st32.batch.worker import WorkerSetup, WorkOrder, WorkResult, builds_on_earlier
from st32.compat import ledger
from st32.diagnostics import Failure
from st32.files.atomic import numbered
from st32.files.names import unreserved
from st32.history import catalogue, recovery, stored_parts
from st32.history.catalogue import Catalogue
from st32.history.change import Change, digest, origin
from st32.history.rules import ChangeEvent, Decision, DocumentState
from st32.history.states import SITE_TABLE, XML_TABLE, StateTable
from st32.reader.reading import prefix_id
from st32.settings import Settings
from st32.sources.source import Source, StoredPlace

_DOCUMENT_FILES = (
    *("index.html", "entry.json", "thumbnail.png", "document.xml", "document.pdf"),
    stored_parts.NAME,
)


class OutputFolder:
    """Carries out the history's decisions on the files of a site or of a folder of XML."""

    def __init__(self, opened: Catalogue, is_site: bool) -> None:
        self.catalogue, self.path, self.is_site = opened, opened.folder, is_site
        self._execute = opened.connection.execute
        self.journal = Journal(opened)
        #: The folders of documents that have gone, which stay until nothing links to them.
        self._execute("CREATE TABLE IF NOT EXISTS removals (name TEXT PRIMARY KEY COLLATE NOCASE)")
        #: What the user has to be told of a migration.
        self.diagnostics = ledger.migrate(opened, is_site)
        self.states = StateTable(opened.connection, SITE_TABLE if is_site else XML_TABLE)
        self._is_migrated = bool(opened.setting("migrated"))
        self._has_identity = bool(opened.setting(catalogue.IDENTITY))
        #: Every address of a site of release 1.0.0 has to go on answering.
        self.keeps_names = self._is_migrated and is_site
        #: The ids of the documents that the journal's open batch concerns.
        self._in_batch = self.journal.ids

    def prepare(self, product: Product, settings: Settings) -> None:
        """Set what the workers are to make of each document. Call this before any is processed."""
        self.target = DraftTarget(self.path.absolute(), product, options_digest(product, settings))
        self.setup: WorkerSetup[Draft] = WorkerSetup(
            product.reader_settings(settings), self.target, is_migrated=self._is_migrated
        )

    def first_order(self, source: Source) -> WorkOrder:
        """Return the order for a source's first reading.

        If the folder probably has the document already, the worker is asked to write nothing yet.
        That only saves time: the history decides what the source does, either way.
        """
        if record := source.logical_record:
            return WorkOrder(source, writes=not self.states.named(prefix_id(record) or ""))
        state = self.states.at_input_position(self.input_position(source))
        if not state or state.options != self.target.options:
            return WorkOrder(source)
        is_plain_xml = not (self.target.product.uses_images or source.stored)
        is_plain_xml &= not self.setup.settings.for_receipt  # That counts the text's image tags.
        return WorkOrder(source, writes=False, known=state if is_plain_xml else None)

    def input_position(self, source: Source) -> str:
        """Return where a loose text stands in the inputs, in a form that holds no path."""
        if source.logical_record:
            return ""
        return "{}:{}:{}".format(origin(source.name)[:12], *source.first)

    def candidates(self, change: Change) -> list[DocumentState]:
        """Return the documents that a change may concern, with their files in place on disk."""
        states = self.states.candidates(change) or self._adopted(change)
        if any(state.id in self._in_batch for state in states):
            self.journal.commit()
        return states

    def _adopted(self, change: Change) -> list[DocumentState]:
        """Add to the catalogue the XML files with this id that it does not know, and return them.

        A file may be its owner's. So it is added only if the folder has lost its catalogue, or if
        it has the very bytes that would be written now.
        """
        adopted = False
        for name in () if self.is_site else numbered(unreserved(change.id)):
            if not (state := recovery.xml_state(self.path, name, change.id)):
                break
            is_input = origin(str(self.path / f"{name}.xml")) in change.origin.split()
            is_same = state.parts_digest == change.content and not self.target.product.uses_images
            is_ours = not is_input and (is_same or self.catalogue.setting("lost"))
            if is_ours and not self.states.ever_named(name):
                adopted = bool(self.states.save(state))
        return self.states.candidates(change) if adopted else []

    def forget_if_missing(self, state: DocumentState) -> bool:
        """Forget a document whose files were removed by hand, and say whether that was so."""
        main = f"{state.name}/document.xml" if self.is_site else files_of(state)[0]
        if not state.is_present or os.access(f"{self.path}/{main}", os.F_OK):
            return False
        self.states.forget(self.remove(state))
        self.journal.commit()
        return True

    def second_order(
        self, source: Source, work: WorkResult[Any], before: DocumentState, decision: Decision
    ) -> WorkOrder | None:
        """Return what a worker still has to do for a source that is to be stored, if anything."""
        draft, change = work.outcome.value, work.change
        if self.is_current(before, work, decision.event) and decision.state.id == before.id:
            return None
        is_whole_text = change and change.has_text and change.kind != "update"
        needs_earlier = self.target.product.uses_images or not is_whole_text
        if needs_earlier and builds_on_earlier(before, decision):
            earlier = StoredPlace(self.target.folder, self.is_site, before.name, before.id)
            is_reusable = decision.state.id == before.id and self._is_intact(before)
            return WorkOrder(
                source, earlier, current_digest=before.parts_digest if is_reusable else ""
            )
        is_written = draft is None or draft.path or draft.unwritable
        return None if is_written else WorkOrder(source)

    def is_current(self, state: DocumentState, work: WorkResult[Any], event: ChangeEvent) -> bool:
        """Say whether the folder has the very files that a worker's draft stands for."""
        draft = work.outcome.value
        is_same = (
            draft is not None and state.is_present and draft.parts_digest == state.parts_digest
        )
        return is_same and self._is_intact(state)

    def _is_intact(self, state: DocumentState) -> bool:
        """Say whether a document's files are as this call would write them, by their sizes."""
        if state.options != self.target.options:
            return False
        if not self.is_site:
            main, *others = (self.path / name for name in files_of(state))
            return main.stat().st_size == state.size and all(path.exists() for path in others)
        folder = self.path / state.name
        sizes = {
            name: (folder / name).lstat().st_size for name in _files_in(folder) if _is_ours(name)
        }
        # A page only grows when its links to other documents are filled in.
        is_page_whole = sizes.get("index.html", -1) >= state.page_size
        return is_page_whole and sum(map(bool, sizes.values())) >= state.size

    def leave_unchanged(self, work: WorkResult[Any]) -> None:
        """Throw away the draft of a document that is in the folder already.

        The diagnostics from making the files are dropped, and for plain XML those from parsing too.
        Whether a worker did either depends on timing, and the messages must not.
        """
        self.discard(work)
        of_reading = work.outcome.diagnostics[: work.read_diagnostics]
        work.outcome.diagnostics = [
            each
            for each in of_reading
            if isinstance(each, Failure)
            or (self.target.product.uses_images and each.code != "update-unmatched")
        ]

    def usual_name(self, id: str) -> str:
        """Return the name that a document has unless another has taken it."""
        return unreserved(id)

    def free_name(self, wanted: str) -> str:
        """Return a name that no document has, that the site does not need, and that no file has."""
        return self.states.free_name(wanted, self._is_vacant)

    def _is_vacant(self, name: str) -> bool:
        if not self.is_site:
            is_removed = self.journal.removes(f"{name}.xml")
            return is_removed or not os.path.lexists(f"{self.path}/{name}.xml")
        from st32.site.builder import is_reserved  # Late: XML needs nothing of the site.

        is_free = not os.path.lexists(f"{self.path}/{name}") or self.is_being_removed(name)
        return is_free and not is_reserved(name)

    def is_being_removed(self, name: str) -> bool:
        """Say whether a document has gone whose folder is still to be swept away."""
        return bool(self._execute("SELECT 1 FROM removals WHERE name = ?", (name,)).fetchone())

    def put(
        self, state: DocumentState, source: Source | None, work: WorkResult[Any]
    ) -> DocumentState:
        """Put a worker's draft in the place of a document's files. Returns the state to save."""
        draft: Draft = work.outcome.value or Draft()
        if error := draft.unwritable:  # The call ends, with all that came before in place.
            self.journal.commit()
            raise OSError(error.errno, error.strerror, str(self.path / error.filename))
        # A damaged document is never counted as done, so the next call fails as this one does.
        options = "" if work.outcome.failed else self.target.options
        state = state._replace(parts_digest=draft.parts_digest, options=options)
        if self.is_site:
            self._put_folder(state.name, draft)
            return state._replace(size=len(draft.files), page_size=draft.main_size)
        attachments = self._put_files(state, draft)
        return state._replace(size=draft.main_size, attachments=attachments)

    def _put_folder(self, name: str, draft: Draft) -> None:
        self.journal.note_change(name, True)
        self._execute("DELETE FROM removals WHERE name = ?", (name,))
        if not os.access(f"{self.path}/{name}", os.F_OK):
            self.journal.put(draft.path, name)
            return
        # File by file, and the page after all that it shows, so that readers never miss anything.
        for file in sorted(draft.files, key=lambda file: file == "index.html"):
            self.journal.put(f"{draft.path}/{file}", f"{name}/{file}")
        ignores_case = (self.path / catalogue.NAME.upper()).exists()
        written = {file.lower() if ignores_case else file for file in draft.files}
        for file in filter(_is_ours, _files_in(self.path / name)):
            if (file.lower() if ignores_case else file) not in written:
                self.journal.remove(f"{name}/{file}")
        self.journal.remove(f"{INCOMING}/{draft.path}")

    def _put_files(self, state: DocumentState, draft: Draft) -> str:
        """Put a draft's files into a folder of XML, and return the list of attachments."""
        old = files_of(state) if state.size else []
        places = _places(state.name, draft.files, apart=False)
        if any(os.path.lexists(self.path / each) for each in places[1:] if each not in old):
            is_ours = all(self.journal.removes(each) for each in places[1:] if each not in old)
            places = _places(state.name, draft.files, apart=not is_ours)
        if len(places) == 1:
            self.journal.put(draft.path, places[0])
        else:
            for name, place in reversed(list(zip(draft.files, places, strict=True))):
                self.journal.put(f"{draft.path}/{name}", place)
            self.journal.remove(f"{INCOMING}/{draft.path}")
        # Of release 1.0.0's ST.36 no parts were kept, so its images cannot be made again.
        has_only_files = self._is_migrated and not any(stored_parts.NAME in each for each in old)
        for place in (each for each in old if each not in places):
            if has_only_files and self.target.product.uses_images:
                places.append(place)
            else:
                self.journal.remove(place)
        return "" if places == [f"{state.name}.xml"] else "\n".join(places)

    def name_to_remove(self, state: DocumentState, change: Change) -> str:
        """Return the name of the document that a deletion removes, if that document is there."""
        return state.name if state.is_present else ""

    def remove(self, state: DocumentState) -> DocumentState:
        """Take a document's files away, and return its state. A site's folder goes later."""
        if self.is_site:
            self._execute("REPLACE INTO removals VALUES (?)", (state.name,))
            self.journal.note_change(state.name, False)
        else:
            for place in files_of(state):
                self.journal.remove(place)
        return state._replace(
            parts_digest="", options="", size=0, page_size=0, attachments="", place=""
        )

    def save(self, state: DocumentState) -> int:
        """Write a document's state as part of the open batch, and return its row."""
        self._in_batch.add(state.id)
        if not self._has_identity:
            identity = digest(each.encode() for each in (state.origin, *state.history))
            self.catalogue.remember(catalogue.IDENTITY, identity)
            self._has_identity = True
        return self.states.save(state)

    def discard(self, work: WorkResult[Any]) -> None:
        """Throw a draft away now, so that a call which changes nothing needs no room."""
        if (draft := work.outcome.value) and draft.path:
            self.journal.discard(draft.path)
            work.outcome.value = draft._replace(path="")

    def end_document(self, work: WorkResult[Any]) -> None:
        """Tell the journal that its batch may end here."""
        self.journal.end_document(work.outcome.value.size if work.outcome.value else 0)
        if work.has_pages_read:  # They took minutes, which an interruption must not undo.
            self.journal.commit()

    def files_named(self, name: str) -> list[Path]:
        """Return the files that st32 has written for the document of this name."""
        if not (state := self.states.named(name)):
            return []
        if self.is_site:
            folder = self.path / state.name
            return [folder / file for file in _files_in(folder) if _is_ours(file)]
        return [self.path / file for file in files_of(state)]

    def delete_removed_folders(self) -> None:
        """Remove the folders of the documents that have gone, but for files that are not ours."""
        for (name,) in self._execute("SELECT name FROM removals").fetchall():
            files = _files_in(self.path / name)
            ours = [f"{name}/{file}" for file in files if _is_ours(file)]
            for path in ours if len(ours) < len(files) else [name]:
                self.journal.remove(path)
            self.journal.note_change(name, False)
        self._execute("DELETE FROM removals")
        self.journal.commit()


@contextmanager
def open_folder(path: Path, is_site: bool) -> Iterator[OutputFolder]:
    """Open an output folder once no other call has it, and make or migrate it if need be.

    However the block ends, the catalogue and the files agree afterwards, and no draft is left.
    """
    is_lost = (path / catalogue.LOCK).exists() and not (path / catalogue.NAME).exists()
    with catalogue.writing(path, is_site) as opened:
        if is_lost:
            opened.remember("lost", True)
            opened.connection.commit()
        folder = OutputFolder(opened, is_site)
        try:
            yield folder
            folder.journal.commit()
        except BaseException:
            with suppress(Exception):  # The next call will try again, and the first error counts.
                folder.journal.recover()
            raise
        folder.journal.recover()


def files_of(state: DocumentState) -> list[str]:
    """Return the files of a document in a folder of XML, the XML itself first."""
    return state.attachments.split("\n") if state.attachments else [f"{state.name}.xml"]


def _places(name: str, files: tuple[str, ...], apart: bool) -> list[str]:
    """Return where each of a draft's files goes in a folder of XML.

    The XML names its images, so they cannot be renamed. If the document cannot have its usual name,
    or with ``apart``, they all go into a folder of their own.
    """
    main, *images = (file for file in files if file != stored_parts.NAME)
    if images and (apart or main != f"{name}.xml"):
        places = [f"{name}/{file}" for file in (main, *images)]
    else:
        places = [f"{name}.xml", *images]
    return places + [f"{stored_parts.NAME}/{name}"] * (stored_parts.NAME in files)


def _is_ours(file: str) -> bool:
    """Say whether st32 writes a file of this path into a document's folder in a site."""
    return file.startswith("images/") or file in _DOCUMENT_FILES


def _files_in(folder: Path) -> list[str]:
    """Return the paths of all the files below a folder, counted from that folder."""
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if not p.is_dir())
