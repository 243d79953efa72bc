"""A site: a folder for each document, written on its own, and then all that joins them."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from st32.diagnostics import Diagnostic, Error
from st32.files.atomic import write_whole
from st32.html import entries
from st32.html.page import write_page
from st32.html.templates import assets, check_templates, encoded
from st32.site import search as pagefind
from st32.site.citations import CitationIndex, link_citations
from st32.site.listing import LATER_PAGE, card, index_pages
from st32.site.options import Progress, RunTasks, SiteOptions

if TYPE_CHECKING:
    from st32.document import Document

_RESERVED = frozenset(("index.html", pagefind.FOLDER, *assets(None)))


def is_reserved(name: str) -> bool:
    """Whether the site needs this name for itself, so that no document's folder may have it."""
    name = name.lower()
    return name in _RESERVED or bool(LATER_PAGE.fullmatch(name))


def document_files(
    document: Document, options: SiteOptions | Path | None
) -> tuple[dict[str, bytes], list[Diagnostic]]:
    """The files of a document's folder, by their paths in it, but for `document.xml`."""
    templates = options.templates if isinstance(options, SiteOptions) else options
    page = write_page(document, templates, standalone=False)
    files = {"index.html": encoded(page.pieces), entries.FILE: page.entry.to_json(), **page.files}
    return files, page.diagnostics


def check_options(options: SiteOptions) -> None:
    """Raise an error for options with which no page could be made, before any is tried."""
    check_templates(options.templates)


def update_site(
    folder: Path,
    connection: sqlite3.Connection,
    options: SiteOptions,
    run_tasks: RunTasks,
    progress: Progress,
    force: bool = False,
) -> Iterator[Diagnostic]:
    """Bring all that joins the documents into line with the catalogue's ``changes``."""
    gone = {name for (name,) in connection.execute("SELECT folder FROM changes WHERE NOT present")}
    yield from finish(folder, options.templates, options.search, frozenset(gone))


def finish(
    site: Path, templates: Path | None, search: bool, gone: frozenset[str] = frozenset()
) -> list[Diagnostic]:
    """Bring the index, the links between documents and the search into line with the folders."""
    diagnostics, shelf, cards = [], CitationIndex(), []
    for folder in sorted(site.iterdir(), key=str):
        if folder.name[0] != "." and folder.name not in gone and (folder / entries.FILE).is_file():
            try:
                entry = entries.read_entry(folder)
            except Error as error:
                diagnostics.append(error.diagnostic)
            else:
                shelf.add(entry, folder.name)
                cards.append(card(entry, folder.name))
    link_citations(site, (each.folder for each in cards), shelf)
    for name, path in assets(templates).items():
        _update(site / name, path.read_bytes())
    pagefind.remove_index(site)
    if search and cards:
        diagnostics += pagefind.build_index(site)
    stale = {path.name for path in site.glob("by-*.html") if LATER_PAGE.fullmatch(path.name)}
    for name, page in index_pages(site, cards, templates, (site / pagefind.FOLDER).is_dir()):
        _update(site / name, encoded(page))
        stale.discard(name)
    for name in stale:
        (site / name).unlink()
    return diagnostics


def _update(path: Path, data: bytes) -> None:
    """An unchanged file keeps its date, which spares a mirror from copying it again."""
    if not path.is_file() or path.read_bytes() != data:
        write_whole(path, data)
