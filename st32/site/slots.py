"""Fills in what a page cannot know when it is written: its links to the rest of the site.

A page declares two kinds of slot, which no text of a document can imitate, since ``<`` is escaped:

- ``<a data-cites="EP0460575-A">`` gains an address while the cited document is in the site.
- ``<!--st32:NAME LANGUAGE-->`` and ``<!--/st32-->`` enclose what the macro NAME of ``links.html``
  gives, with its labels in that language.

The links are in the file itself, so readers need no script.
"""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from st32.html.entries import Entry
from st32.html.labels import labels_in
from st32.html.templates import call_macro
from st32.site.citations import Relations
from st32.site.files import put
from st32.site.headings import Link, listed_under
from st32.site.options import SiteOptions

_CITATION = re.compile(rb'<a data-cites="([-A-Z0-9]+)"(?: href="[^"]*")?>')
_SLOT = re.compile(rb"(<!--st32:(head|contents|related) ([a-z]*)-->).*?(<!--/st32-->)", re.DOTALL)


class PageLinks(NamedTuple):
    """What the macros of ``links.html`` are given. Folders are quoted for an address."""

    canonical: str
    citing: list[tuple[str, Entry]]
    same_application: list[tuple[str, Entry]]
    listings: list[Link]


def fill_slots(site: Path, options: SiteOptions, relations: Relations) -> None:
    name = f"{relations.folder}/index.html"
    links = PageLinks(
        options.address_of(name),
        with_entries(relations.citing),
        with_entries(relations.same_application),
        listed_under(Entry.from_json(relations.entry)),
    )

    def citation(slot: re.Match[bytes]) -> bytes:
        cited = slot[1].decode()
        folder = relations.cited.get(cited)
        address = f' href="../{quote(folder)}/index.html"' if folder else ""
        return f'<a data-cites="{cited}"{address}>'.encode()

    def macro(slot: re.Match[bytes]) -> bytes:
        labels = labels_in(slot[3].decode())
        html = call_macro("links.html", slot[2].decode(), options.templates, links, labels)
        return slot[1] + html.encode() + slot[4]

    try:
        page = (site / name).read_bytes()
    except FileNotFoundError:  # Removed by hand. That is no reason to hold up the other pages.
        return
    put(site, name, _SLOT.sub(macro, _CITATION.sub(citation, page)))


def with_entries(stored: list[tuple[str, str]]) -> list[tuple[str, Entry]]:
    """Folders and entries as the tables have them, made ready for a template."""
    return [(quote(folder), Entry.from_json(entry)) for folder, entry in stored]


def with_empty_slots(page: bytes, language: str | None) -> bytes:
    """A page from before there were slots, with one at the end of its head and of its text."""
    if _SLOT.search(page):
        return page
    for name, end in (("head", b"</head>"), ("related", b"</main>")):
        slot = f"<!--st32:{name} {labels_in(language).language}--><!--/st32-->\n"
        page = page.replace(end, slot.encode() + end, 1)
    return page
