"""Takes the ledger of release 1.0.0, and the folders of a site with no catalogue, into a catalogue.

The ledger has a line for each document that was written or deleted. All is read in one transaction,
no document is touched, and the ledger is removed last. So an interrupted migration is done again.
"""

import os
import re
import sqlite3
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from st32.diagnostics import Diagnostic, Error
from st32.files.atomic import remove
from st32.history.catalogue import Catalogue
from st32.history.recovery import document_folders, site_state, xml_state
from st32.history.rules import DocumentState
from st32.history.states import SITE_TABLE, XML_TABLE, StateTable
from st32.patterns import regex

LEDGER = ".st32-ledger"
_HEADING = b"st32 ledger, version 1\n"
#: What release 1.0.0 left behind when it was killed.
_DRAFT = regex(r"\..*\.part")


class _LedgerLine(NamedTuple):
    #: The document's file or folder.
    name: str
    id: str
    #: Digests: of the input's path; of the source and the options; of the XML and the images.
    origin: str
    input: str
    content: str
    #: "0" for a deletion.
    size: str


def migrate(catalogue: Catalogue, as_site: bool) -> list[Diagnostic]:
    """Read the ledger if there is one, and a site's folders if it is new to the catalogue."""
    folder, ledger = catalogue.folder, catalogue.folder / LEDGER
    has_ledger, diagnostics = ledger.exists(), []
    if not has_ledger and (not as_site or catalogue.setting("site")):
        return []
    tables = {
        in_site: StateTable(catalogue.connection, SITE_TABLE if in_site else XML_TABLE)
        for in_site in (False, True)
    }
    if has_ledger:
        _read_ledger(catalogue, tables)
        catalogue.remember("migrated", True)
    for name in document_folders(folder):
        if not tables[True].named(name) and (state := site_state(folder, name)):
            tables[True].save(state)
        catalogue.note_changes([(name, True)])
    has_pages = bool(tables[True].count())
    if has_pages and not catalogue.setting("site"):
        from st32.compat.old_style import adopt_style  # Late: it needs the site's packages.

        diagnostics += adopt_style(catalogue)
    if as_site or has_pages:
        catalogue.remember("site", True)
    catalogue.connection.commit()
    ledger.unlink(missing_ok=True)
    return diagnostics


def _read_ledger(catalogue: Catalogue, tables: dict[bool, StateTable]) -> None:
    folder, connection = catalogue.folder, catalogue.connection
    connection.execute(f"CREATE TEMP TABLE ledger ({', '.join(_LedgerLine._fields)})")
    connection.executemany("INSERT INTO ledger VALUES (?, ?, ?, ?, ?, ?)", _lines(folder / LEDGER))
    _list_images(folder, connection)
    query = "SELECT * FROM ledger ORDER BY length(name), name, rowid"  # ID comes before ID-2.
    for name, group in groupby(
        map(_LedgerLine._make, connection.execute(query)), lambda line: line.name
    ):
        lines = list(group)
        is_st36_folder = (folder / name / f"{lines[-1].id}.xml").is_file()
        in_site = not name.endswith(".xml") and not is_st36_folder
        table = tables[in_site]
        state = _ledger_state(folder, name.removesuffix(".xml"), in_site, lines, connection)
        if state and not table.ever_named(state.name):
            table.save(state)
            if in_site:
                catalogue.note_changes([(name, state.is_present)])


def _lines(ledger: Path) -> Iterator[_LedgerLine]:
    with ledger.open("rb") as lines:
        if not _HEADING.startswith(lines.readline().rstrip()):
            message = "it was written by a later release of st32"
            raise Error(Diagnostic("format-too-new", "error", message, str(ledger)))
        for line in lines:
            fields = line.decode("utf-8", "replace").rstrip("\r\n").split("\t")
            is_whole = len(fields) == len(_LedgerLine._fields) and fields[-1].isdecimal()
            if is_whole and re.fullmatch(r"[\w-]+(\.xml)?", fields[0]):
                yield _LedgerLine._make(fields)


def _list_images(folder: Path, connection: sqlite3.Connection) -> None:
    """Note the files beside the XML, which ST.36 names ``ID-NAME.tif``, and remove old drafts."""
    connection.execute("CREATE TEMP TABLE images (name TEXT PRIMARY KEY)")
    for name in os.listdir(folder):  # noqa: PTH208 - a million Paths take too much memory
        if _DRAFT.fullmatch(name):
            remove(folder / name)
        elif re.fullmatch(r"[\w-]+-[\w-]+\.(?!xml|html)\w+", name):
            connection.execute("INSERT INTO images VALUES (?)", (name,))


def _ledger_state(
    folder: Path, name: str, in_site: bool, lines: list[_LedgerLine], connection: sqlite3.Connection
) -> DocumentState | None:
    """The row for all that the ledger says of one name. None if its files were removed by hand."""
    last = lines[-1]
    if last.size == "0":
        state = DocumentState(last.id, name, standing="deleted")
    elif not in_site and not last.name.endswith(".xml"):
        xml = folder / name / f"{last.id}.xml"
        files = sorted(f"{name}/{path.name}" for path in xml.parent.iterdir() if path != xml)
        attachments = "\n".join((f"{name}/{xml.name}", *files))
        state = DocumentState(last.id, name, has_text=True, size=1, attachments=attachments)
    elif not (found := (site_state if in_site else xml_state)(folder, name, last.id)):
        return None
    else:
        query = "SELECT name FROM images WHERE name > ?1 || '-' AND name < ?1 || '.'"
        is_st36 = not in_site and bool(last.content) and name == last.id
        images = [image for (image,) in connection.execute(query, (name,))] if is_st36 else []
        state = found._replace(attachments="\n".join((last.name, *images)) if images else "")
    # The path that the document came from last may still edit it.
    others = [line for line in lines[:-1] if line.origin != last.origin or last.size == "0"]
    history = {each: 0 for line in others for each in (line.origin, line.input, line.content)}
    history |= {line.input: 0 for line in lines[:-1]}
    history |= dict.fromkeys((*state.history, last.input, last.content), 1)
    history.pop("", None)
    return state._replace(revision=1, origin=last.origin * state.is_present, history=history)
