"""Feeds for indexers: written to a file, or sent to a server.

Each format fills a `FeedFormat`. Those of OpenSearch and Solr also say how to look at an index and
set it up, with `opensearch_mapping` and `solr_schema`. `server` sends any format in batches over a
`connection`.
"""

from st32.export.feeds import jsonl, opensearch, solr
from st32.export.feeds.format import FeedFormat

FORMATS: dict[str, FeedFormat] = {
    "jsonl": jsonl.FORMAT,
    "opensearch": opensearch.FORMAT,
    "solr": solr.FORMAT,
}
