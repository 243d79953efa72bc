"""The jobs of the embedded index: to build it, and to search it."""

from __future__ import annotations

from pathlib import Path
from typing import Unpack

from st32.api.inputs import Inputs, PathName
from st32.api.options import Options
from st32.api.results import Result
from st32.api.run import Run
from st32.export.search import require_tantivy
from st32.export.search.results import SearchResult as SearchResult


def index(*inputs: Inputs, output: PathName, **options: Unpack[Options]) -> Result:
    """Build or extend the full-text index in the folder ``output``."""
    require_tantivy()
    from st32.api.entries import entries
    from st32.export.search.index import update
    from st32.export.search.schema import delete, store

    with Run(inputs, options) as run:
        run.settings = run.settings._replace(link_images=False)
        if found := entries(run, store, delete):
            update(Path(output), found)
    return run.result()


def search(index: PathName, query: str, *, limit: int = 10) -> SearchResult:
    """The documents of an index that answer a query, the best first."""
    require_tantivy()
    from st32.export.search import hits

    return SearchResult(*hits.search(Path(index), query, limit))
