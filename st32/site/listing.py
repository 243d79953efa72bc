"""The index of a site: its documents by date and by number, so many to a page."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from st32.content.front.dates import first_day
from st32.html.entries import Entry, read_entry
from st32.html.labels import labels_in
from st32.html.templates import fill

PAGE_LENGTH = 100
#: The names of all the index's pages but the first.
LATER_PAGE = re.compile(r"by-(?:date|number)(?:-\d+)?\.html")

_DIGITS = re.compile(r"\d+")


class Card(NamedTuple):
    """All that has to be held of each document to put a site in order."""

    date: str
    number: str
    folder: str


def card(entry: Entry, folder: str) -> Card:
    natural = _DIGITS.sub(lambda digits: digits[0].zfill(12), entry.id)
    return Card(entry.date if first_day(entry.date) else "", natural, folder)


def _name(order: str, page: int) -> str:
    if page > 1:
        return f"by-{order}-{page}.html"
    return "index.html" if order == "date" else f"by-{order}.html"


def _pager(order: str, page: int, pages: int) -> list[tuple[int, str]]:
    """The first and last pages, those near this one, and steps of ten, a hundred... from it."""
    steps = [1, 2, *(10**power for power in range(1, len(str(pages))))]
    near = {1, page, pages, *(page + step for step in steps), *(page - step for step in steps)}
    return [(count, _name(order, count)) for count in sorted(near) if 1 <= count <= pages]


def index_pages(
    site: Path, cards: list[Card], templates: Path | None, search: bool
) -> Iterator[tuple[str, list[str]]]:
    """The name and the pieces of each page."""
    by_number = sorted(cards, key=lambda card: card[1:])
    by_date = sorted(by_number, key=lambda card: card.date, reverse=True)
    pages = max(1, -(-len(cards) // PAGE_LENGTH))
    for order, ordered in (("date", by_date), ("number", by_number)):
        for page in range(1, pages + 1):
            shown = ordered[(page - 1) * PAGE_LENGTH : page * PAGE_LENGTH]
            yield (
                _name(order, page),
                fill(
                    "index.html",
                    templates,
                    standalone=False,
                    root="",
                    labels=labels_in("en"),
                    language="en",
                    entries=[(quote(c.folder), read_entry(site / c.folder)) for c in shown],
                    total=len(cards),
                    order=order,
                    page=page,
                    pages=pages,
                    pager=_pager(order, page, pages),
                    search=search,
                ),
            )
