"""An open index that answers queries."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from st32.export.search import hits
from st32.export.search.index import open_index
from st32.export.search.results import Facet, SearchResult, Sort


class Searcher:
    """Stays open across queries. Threads may share one."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._index = open_index(folder)

    def reload(self) -> None:
        """See what has been committed since the index was opened."""
        self._index.reload()

    def __len__(self) -> int:
        return self._index.searcher().num_docs

    def search(
        self,
        query: str,
        *,
        sort: Sort = "relevance",
        offset: int = 0,
        limit: int = 10,
        filters: Mapping[Facet, Iterable[str]] | None = None,
        facets: Iterable[Facet] = (),
        facet_limit: int = 10,
    ) -> SearchResult:
        """One page of hits. Raises `Error` if the query cannot be read, or costs too much."""
        total, found = hits.search(self._folder, query, offset + limit)
        return SearchResult(total, found[offset:], {facet: [] for facet in facets})
