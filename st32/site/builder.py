"""Builds a site: first each document's own folder, and then the pages that join the documents."""

from __future__ import annotations

import json
import re
import shutil
import sqlite3
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from st32.diagnostics import Diagnostic, UsageError
from st32.html import entries, templates
from st32.html.page import write_page
from st32.patterns import regex
from st32.site import (
    assets,
    headings,
    home,
    listings,
    lookup,
    ownership,
    pagefind,
    search,
    tables,
    thumbnails,
)
from st32.site.changed_folders import apply_changes
from st32.site.citations import relations_to_write
from st32.site.files import DRAFTS
from st32.site.keys import ROOTS
from st32.site.options import Progress, RunTasks, SiteOptions
from st32.site.slots import fill_slots, with_own_links
from st32.site.tables import SiteTables
from st32.site.tree import paginate_tree
from st32.site.update import Update
from st32.version import VERSION

if TYPE_CHECKING:
    from st32.document import Document

#: `st32 serve` answers for the first two.
_RESERVED = frozenset(
    (
        "search",
        "search.json",
        "index.html",
        headings.FOLDER,
        pagefind.FOLDER,
        *templates.assets(None),
    )
)
_SITEMAP = regex(r"sitemap(?:-.*)?\.xml")


def is_reserved(name: str) -> bool:
    """Tell whether the site needs a name for itself, so that no document's folder may have it."""
    name = name.lower()
    return name in _RESERVED or any(each.fullmatch(name) for each in (home.LATER_PAGE, _SITEMAP))


def check_options(options: SiteOptions) -> None:
    """Raise `UsageError` for a bad base URL, and `Error` for a template that does not compile."""
    if options.base_url and not _is_base_url(options.base_url):
        example = "https://patents.example/archive/"
        raise UsageError(f"the base URL {options.base_url} is not an address such as {example}")
    templates.check_templates(options.templates)


def check_folder(folder: Path, options: SiteOptions) -> None:
    """Raise an `Error` if a folder that is not yet a site has files that a site would replace."""
    pages = [*ownership.files_named_like_listings(folder), *folder.glob("by-*.html")]
    pages = [path for path in pages if path.parent != folder or is_reserved(path.name)]
    pages += folder.glob(lookup.SITEMAP) if options.base_url else ()
    in_the_way = [path for path in pages if not ownership.has_signature(path)]
    in_the_way += assets.clashes(folder, templates.assets(options.templates))
    in_the_way += filter(Path.exists, map(folder.joinpath, templates.own_pages(options.templates)))
    index = folder / pagefind.FOLDER
    if index.exists() and not (index / "pagefind.js").exists():
        in_the_way.append(index)
    ownership.refuse_to_replace(folder, in_the_way)


def _is_base_url(address: str) -> bool:
    try:
        parts = urlsplit(address)
    except ValueError:
        return False
    is_web = parts.scheme in ("http", "https") and bool(parts.hostname)
    return is_web and address.isprintable() and not re.search(r"[\s?#]", address)


def document_files(
    document: Document, options: SiteOptions | None
) -> tuple[dict[str, bytes], list[Diagnostic]]:
    """Return the files of a document's folder by their paths in it, and the diagnostics.

    `document.xml` is not among the files.
    """
    style = options.templates if options else None
    page = write_page(document, style, standalone=False)
    html = with_own_links(templates.encoded(page.pieces), page.entry, style)
    files, entry = {"index.html": html, **page.files}, page.entry
    if entry.picture:
        entry = replace(entry, thumbnail=thumbnails.FILE)
        files[entry.thumbnail] = thumbnails.thumbnail(files[entry.picture])
    return files | {entries.FILE: entry.to_json().encode()}, page.diagnostics


def update_site(
    folder: Path,
    connection: sqlite3.Connection,
    options: SiteOptions,
    run_tasks: RunTasks,
    progress: Progress,
    force: bool = False,
) -> Iterator[Diagnostic]:
    """Update the listings, links and search for the folders in the catalogue's ``changes``.

    With ``force``, and after a change of templates or base URL, every folder counts as changed.
    The order keeps the site whole for its readers: a page is written before any that links to
    it, and removed after. So the folder of a deleted document must stay until this has ended.
    """
    update = Update(folder, SiteTables(connection), options, run_tasks, progress)
    if update.tables.state("made with") is None and not (folder / "index.html").exists():
        check_folder(folder, options)
    for name in (DRAFTS, headings.FOLDER):
        (folder / name).mkdir(exist_ok=True)
    try:
        afresh = _reset_if_needed(update, force)
        yield from apply_changes(update)
        unused_assets = assets.copy_assets(update)
        listings.write_pending(update)
        # A canonical link names the page's folder, which is chosen after the page is written.
        every_page = bool(options.base_url or update.tables.state("unknown links"))
        gather = partial(relations_to_write, every_page=every_page)
        update.run_pending("slots", "links", gather, fill_slots, 64)
        state = yield from search.update_search(update)
        home.write_home(update, state, afresh)
        lookup.write_sitemap_index(folder, update.tables, options)
        _remove_unused(update, afresh)
        if force:  # Until all pages have been made again, some may use an earlier style's files.
            assets.remove_assets(update, unused_assets)
    finally:
        shutil.rmtree(folder / DRAFTS, ignore_errors=True)


def _reset_if_needed(update: Update, force: bool) -> bool:
    """Reset the site's tables if every folder has to be read again.

    Returns whether such a reset, by this call or by an interrupted call, is still to be finished.
    """
    state, options = update.tables, update.options
    made_with = [
        VERSION,
        tables.VERSION,
        templates.digest(options.templates),
        options.address_of(""),
    ]
    with state.transaction():
        if state.state("inherited pages") is None:
            state.set_state("inherited pages", home.numbered_pages(update.site))
            state.set_state("inherited site", (update.site / "index.html").exists())
        if force and pagefind.is_installed():  # Without it, the parts could not be made again.
            search.dissolve_all(state)
        if force or state.state("made with") != json.dumps(made_with):
            had_pages = state.state("made with") is not None or state.state("inherited site")
            state.set_state("unknown links", had_pages)
            state.reset()
            state.set_state("made with", json.dumps(made_with))
            state.set_state("afresh", True)
            for root in ROOTS:
                paginate_tree(state, root, [])
    return bool(state.state("afresh"))


def _remove_unused(update: Update, afresh: bool) -> None:
    """Remove the listings and the parts of the search index that nothing links to any more."""
    site, state = update.site, update.tables
    search.remove_old_parts(update)
    for paths in state.pending("removal", 4096):
        for path in paths:
            listings.remove_unused(site, state, update.options, path)
    if afresh:  # If the catalogue was lost, only the disk knows the old pages.
        for file in filter(ownership.has_signature, ownership.files_named_like_listings(site)):
            listings.remove_unused(site, state, update.options, file.stem)
        if state.state("inherited site"):
            shutil.rmtree(site / ".linked", ignore_errors=True)  # Release 1.0.0 wrote this.
        with state.transaction():
            state.set_state("afresh", False)
            state.set_state("unknown links", False)
