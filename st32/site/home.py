"""Writes the first page of a site, and keeps the addresses of the old numbered index working.

The index was once cut into pages of a hundred, ``by-date-N.html`` and ``by-number-N.html``, all
of which changed with each new document. Those addresses stay, and forward to the listings.
"""

from __future__ import annotations

from itertools import count
from pathlib import Path
from typing import NamedTuple

from st32.html.templates import encoded, fill
from st32.patterns import regex
from st32.site.files import write_if_changed
from st32.site.headings import address_of
from st32.site.listings import site_values, stored_entries
from st32.site.options import SiteOptions
from st32.site.search import SearchState
from st32.site.slots import with_entries
from st32.site.tree import items_under, read_node
from st32.site.update import Update

PAGE_LENGTH = 100
#: The names of all the numbered index's pages but the first.
LATER_PAGE = regex(r"by-(?:date|number)(?:-\d+)?\.html")

_FIRST_PAGES = {"date": "index.html", "number": "by-number.html"}


class FirstPage(NamedTuple):
    """All that a worker needs to write the first page of one order."""

    order: str
    #: Each document's folder, and its entry in JSON.
    documents: list[tuple[str, str]]
    total: int
    pages: int
    search: SearchState


def numbered_pages(site: Path) -> int:
    """Return how many pages of the numbered index are on the disk."""
    return next(page for page in count(2) if not (site / f"by-date-{page}.html").exists()) - 1


def write_home(update: Update, search: SearchState, afresh: bool) -> None:
    """Write the first page in both orders, and the pages that forward from the numbered index."""
    tables = update.tables
    top = read_node(tables, "number")
    total = top.size if top else 0
    pages = max(1, -(-total // PAGE_LENGTH))
    forwarded = max(pages, tables.state("inherited pages"))
    _write_forwards(update, forwarded, afresh)
    newest = "SELECT folder FROM site_entries ORDER BY day DESC, place, folder LIMIT ?"
    first_pages = [
        FirstPage(order, stored_entries(tables, folders), total, pages, search)
        for order, folders in (
            ("number", items_under(tables, "number", PAGE_LENGTH)),
            ("date", tables.column(newest, PAGE_LENGTH)),
        )
    ]
    list(update.map_on_workers(_write_first_page, first_pages, len(first_pages)))
    _remove_forwards(update.site, forwarded)


def _write_first_page(site: Path, options: SiteOptions, page: FirstPage) -> None:
    write_if_changed(site, _FIRST_PAGES[page.order], render_first_page(options, page))


def render_first_page(options: SiteOptions, page: FirstPage) -> bytes:
    """Return ``index.html``, or its twin in the order of the numbers."""
    name = _FIRST_PAGES[page.order]
    pieces = fill(
        "index.html",
        options.templates,
        **site_values(""),
        canonical=options.address_of(name),
        entries=with_entries(page.documents),
        total=page.total,
        order=page.order,
        page=1,
        pages=page.pages,
        pager=[(1, name), (2, f"by-{page.order}-2.html")][: page.pages],
        search=page.search is SearchState.READY,
        too_large=page.search is SearchState.TOO_LARGE,
    )
    return encoded(pieces)


def render_forward(options: SiteOptions, order: str) -> bytes:
    """Return a page that forwards its reader to the listing by date or by number."""
    values = site_values("") | {"address": address_of(order), "order": order}
    return encoded(fill("moved.html", options.templates, **values))


def _write_forwards(update: Update, pages: int, afresh: bool) -> None:
    """Write the forwarding pages that are missing.

    Pages are written in rising order, so only the last ones can be missing.
    """
    site, have = update.site, 1 if afresh else pages
    while have > 1 and not (site / f"by-date-{have}.html").exists():
        have -= 1
    for order in ("number", "date") if have < pages else ():
        page = render_forward(update.options, order)
        for number in range(have + 1, pages + 1):
            write_if_changed(site, f"by-{order}-{number}.html", page)


def _remove_forwards(site: Path, pages: int) -> None:
    """Remove the forwarding pages beyond the last.

    They go in falling order, so that an interruption leaves no gap behind which pages could hide.
    """
    end = next(page for page in count(pages + 1) if not (site / f"by-number-{page}.html").exists())
    for number in reversed(range(pages + 1, end)):
        for order in ("date", "number"):
            (site / f"by-{order}-{number}.html").unlink(missing_ok=True)
