"""Searches an index: the best documents first, each with a passage that shows why."""

from functools import cache
from pathlib import Path

import tantivy

from st32.export import fields
from st32.export.search.index import open_index
from st32.export.search.query import parse
from st32.export.search.results import Hit, Snippet
from st32.export.search.schema import SHOWN, SUFFIXES, schema

#: The fields to quote from, the most telling first. The title is shown anyway.
_QUOTED = (
    *(f"{name}_{suffix}" for name in ("abstract", "claims", "description") for suffix in SUFFIXES),
    *(f"title_{suffix}" for suffix in SUFFIXES),
    *fields.NAMES,
)
_SNIPPET_LENGTH = 200


def search(folder: Path, text: str, limit: int) -> tuple[int, list[Hit]]:
    """How many documents match, and the best of them."""
    query = parse(text)
    searcher = open_index(folder).searcher()
    result = searcher.search(query, max(1, min(limit, searcher.num_docs)))

    @cache
    def generator(field: str) -> tantivy.SnippetGenerator:
        made = tantivy.SnippetGenerator.create(searcher, query, schema(), field)
        made.set_max_num_chars(_SNIPPET_LENGTH)
        return made

    hits = []
    for score, address in result.hits:
        document = searcher.doc(address)
        present = (field for field in _QUOTED if document.get_first(field) is not None)
        snippets = [_snippet(f, generator(f).snippet_from_doc(document)) for f in present]
        best = max(snippets, key=_distinct_matches, default=None)
        date, title = document[SHOWN]
        snippet = best if best and best.highlights else None
        hits.append(Hit(document["id"][0], date or None, title or None, round(score, 3), snippet))
    total: int = result.count  # type: ignore[attr-defined]
    return total, sorted(hits, key=lambda hit: (-hit.score, hit.id))


def _distinct_matches(snippet: Snippet) -> int:
    return len({snippet.text[start:end].lower()[:4] for start, end in snippet.highlights})


def _snippet(field: str, found: tantivy.Snippet) -> Snippet:
    data = found.fragment().encode()  # tantivy counts in bytes
    spans = sorted({(span.start, span.end) for span in found.highlighted()})
    highlights = [(len(data[:start].decode()), len(data[:end].decode())) for start, end in spans]
    return Snippet(field, found.fragment().replace("\n", " "), highlights)
