"""Search an index, and show the best hits first.

Fields: title, abstract, claims, description, inventor, applicant, assignee, agent, examiner,
keyword, id, office, number, kind, language, ipc, class, locarno, state, cites; and, with ranges
such as [1995 TO 1998-06], date, filed and priority. Needs the extra "search".

Example: st32 search index 'claims:"optical disk" AND ipc:G11B'
"""

from __future__ import annotations

import json
import sys
from argparse import Namespace
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import st32
from st32.cli.arguments import (
    CommandParser,
    count,
)
from st32.cli.console import takes_colour

if TYPE_CHECKING:
    from st32.export.search.results import Hit, Snippet


def declare(parser: CommandParser) -> None:
    parser.usage = "%(prog)s DIR QUERY... [options]"
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help="An index made by `st32 index`.")
    add(
        "query",
        nargs="+",
        metavar="QUERY",
        help='Words, "phrases", field:word, AND, OR, NOT, prefix*.',
    )
    add("--limit", type=count, default=10, metavar="N", help="How many hits to show.")
    add("--json", action="store_true", help="Print the hits as JSON.")


def run(arguments: Namespace) -> int:
    result = st32.search(arguments.folder, " ".join(arguments.query), limit=arguments.limit)
    total, found = result.total, result.hits
    if arguments.json:
        reply = {"schema": _SCHEMA, "total": total, "hits": [asdict(hit) for hit in found]}
        print(json.dumps(reply, ensure_ascii=False))
        return 0
    coloured = takes_colour(sys.stdout)
    for hit in found:
        _show(hit, ("\x1b[1;33m", "\x1b[0m") if coloured else ("**", "**"))
    sys.stdout.flush()
    shown = f"; showing {len(found):,}" if len(found) < total else ""
    print(f"Found {total:,} document{'' if total == 1 else 's'}{shown}.", file=sys.stderr)
    return 0


def _show(hit: Hit, marks: tuple[str, str]) -> None:
    print(_harmless("  ".join(filter(None, (hit.id, hit.date, hit.title)))))
    if hit.snippet:
        print(f"    {hit.snippet.field}: {_highlighted(hit.snippet, *marks)}")


def _highlighted(snippet: Snippet, before: str, after: str) -> str:
    text = _harmless(snippet.text)
    for start, end in reversed(snippet.highlights):
        text = f"{text[:start]}{before}{text[start:end]}{after}{text[end:]}"
    return text.replace(after + before, "")


def _harmless(text: str) -> str:
    """A document's text must not be able to drive the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


#: The version of what ``--json`` prints.
_SCHEMA = 1
