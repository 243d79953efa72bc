"""Feeds for indexers. Each format fills a `FeedFormat`; `server` sends any of them."""

from st32.export.feeds import jsonl, opensearch, solr
from st32.export.feeds.format import FeedFormat

FORMATS: dict[str, FeedFormat] = {
    "jsonl": jsonl.FORMAT,
    "opensearch": opensearch.FORMAT,
    "solr": solr.FORMAT,
}
