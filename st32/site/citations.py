"""Links from citations to the cited documents, made or unmade each time that a site changes.

A page is written with `<a data-cites="EP0460575-A">` and no address, since the cited document
may come later or go away. Giving it one in the file itself means that readers need no script.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from urllib.parse import quote

from st32.files.atomic import write_whole
from st32.html.entries import Entry, read_entry

_CITATION = re.compile(rb'<a data-cites="([-A-Z0-9]+)"(?: href="[^"]*")?>')
#: A folder with an empty file for each page that has links, so that others need not be read.
_LINKED = ".linked"


class CitationIndex:
    """The folders of a site, by office and number."""

    def __init__(self) -> None:
        self._kinds: dict[str, list[tuple[str, str]]] = defaultdict(list)

    def add(self, entry: Entry, folder: str) -> None:
        self._kinds[entry.office + entry.number].append((entry.kind, folder))

    def find(self, cited: str) -> str | None:
        """The folder of the very kind cited, or else of one with its letter, such as A1 for A.

        Some offices give one number to different inventions under different letters. The US does
        not, and changed its letters in 2001.
        """
        number, _, wanted = cited.partition("-")
        letter = "" if number.startswith("US") else wanted[:1]
        found = [
            item
            for item in self._kinds.get(number, ())
            if item[0][:1] in (letter, "") or not letter
        ]
        return min(found, key=lambda item: (item[0] != wanted, item))[1] if found else None


def link_citations(site: Path, folders: Iterable[str], shelf: CitationIndex) -> None:
    marks = site / _LINKED
    stale = {mark.name for mark in marks.glob("*")}
    for folder in folders:
        targets = {cited: shelf.find(cited) for cited in read_entry(site / folder).cites}
        found = {cited: target for cited, target in targets.items() if target and target != folder}
        if found:
            marks.mkdir(exist_ok=True)
            (marks / folder).touch()
        if found or folder in stale:
            _rewrite(site / folder / "index.html", found)
        if found:
            stale.discard(folder)
    for folder in stale:
        (marks / folder).unlink()


def _rewrite(path: Path, targets: dict[str, str]) -> None:
    def citation(match: re.Match[bytes]) -> bytes:
        cited = match[1].decode()
        address = f' href="../{quote(targets[cited])}/index.html"' if cited in targets else ""
        return f'<a data-cites="{cited}"{address}>'.encode()

    page = path.read_bytes()
    if (linked := _CITATION.sub(citation, page)) != page:
        write_whole(path, linked)
