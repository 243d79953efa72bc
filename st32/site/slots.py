"""Fills in the links from a document's page to other documents and to the listings.

A page declares two kinds of slot, which no text of a document can imitate, since ``<`` is escaped:

- ``<a data-cites="EP0460575-A">`` gains an address while the cited document is in the site.
- ``<!--st32:NAME LANGUAGE-->`` and ``<!--/st32-->`` enclose what the macro NAME of ``links.html``
  gives, with its labels in that language.

A page is first written with its slots filled as for a document that is related to no other. So
most pages are never opened again. The links are in the file itself, and readers need no script.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from st32.html.entries import Entry
from st32.html.labels import labels_in
from st32.html.templates import call_macro
from st32.patterns import regex
from st32.site.citations import Relations
from st32.site.files import write_if_changed
from st32.site.headings import Link, listed_under
from st32.site.options import SiteOptions

_CITATION = regex(rb'<a data-cites="([-A-Z0-9]+)"(?: href="([^"]*)")?>')
_SLOT_START = b"<!--st32:"
_SLOT = regex(rb"<!--st32:(head|contents|related) ([a-z]*)-->(.*?)<!--/st32-->", re.DOTALL)


class PageLinks(NamedTuple):
    """What the macros of ``links.html`` are given. Folders are quoted for an address."""

    canonical: str
    citing: list[tuple[str, Entry]]
    same_application: list[tuple[str, Entry]]
    listings: list[Link]


def with_own_links(page: bytes, entry: Entry, templates: Path | None) -> bytes:
    """Return a new page with the links that depend on no other document: those to its listings."""
    return with_macros(page, PageLinks("", [], [], listed_under(entry)), templates)


def fill_slots(site: Path, options: SiteOptions, relations: Relations) -> None:
    """Bring the links in a document's page up to date, on the disk."""
    name = f"{relations.folder}/index.html"
    try:
        page = (site / name).read_bytes()
    except FileNotFoundError:  # Removed by hand. That is no reason to hold up the other pages.
        return
    links = PageLinks(
        options.address_of(name),
        with_entries(relations.citing),
        with_entries(relations.same_application),
        listed_under(Entry.from_json(relations.entry)),
    )
    addresses = {
        citation.encode(): f"../{quote(folder)}/index.html".encode()
        for citation, folder in relations.cited.items()
    }
    write_if_changed(
        site, name, with_macros(_with_citations(page, addresses), links, options.templates)
    )


def with_links_of(old_page: bytes, new_page: bytes) -> bytes:
    """Return the new page of a document with the links that its old page has to the site.

    A page that is made again thus keeps "Cited by" until the site's update reaches it.
    """
    fillings = {slot[1]: slot[3] for slot in _SLOT.finditer(old_page) if slot[3]}
    page = _with_citations(new_page, dict(_CITATION.findall(old_page)))
    return _with_fillings(page, lambda slot: fillings.get(slot[1], slot[3]))


def with_macros(page: bytes, links: PageLinks, templates: Path | None) -> bytes:
    """Return the page with each slot filled by its macro of ``links.html``."""

    def filling(slot: re.Match[bytes]) -> bytes:
        labels = labels_in(slot[2].decode())
        return call_macro("links.html", slot[1].decode(), templates, links, labels).encode()

    return _with_fillings(page, filling)


def _with_fillings(page: bytes, filling: Callable[[re.Match[bytes]], bytes]) -> bytes:
    # Every page comes here, and `find` crosses its text much faster than a pattern would.
    pieces, copied, at = [], 0, page.find(_SLOT_START)
    while at >= 0:
        if slot := _SLOT.match(page, at):
            pieces += [page[copied : slot.start(3)], filling(slot)]
            copied = slot.end(3)
        at = page.find(_SLOT_START, max(at + 1, copied))
    return b"".join([*pieces, page[copied:]])


def _with_citations(page: bytes, addresses: dict[bytes, bytes]) -> bytes:
    def start_tag(citation: re.Match[bytes]) -> bytes:
        address = addresses.get(citation[1])
        return b'<a data-cites="%b"%b>' % (citation[1], b' href="%b"' % address if address else b"")

    return _CITATION.sub(start_tag, page)


def with_entries(stored: list[tuple[str, str]]) -> list[tuple[str, Entry]]:
    """Prepare folders and their stored entries for a template, by quoting and decoding them."""
    return [(quote(folder), Entry.from_json(entry)) for folder, entry in stored]


def with_empty_slots(page: bytes, language: str | None) -> bytes:
    """Add slots to a page of release 1.0.0, at the end of its head and of its text."""
    if _SLOT.search(page):
        return page
    for name, end in (("head", b"</head>"), ("related", b"</main>")):
        slot = f"<!--st32:{name} {labels_in(language).language}--><!--/st32-->\n"
        page = page.replace(end, slot.encode() + end, 1)
    return page
