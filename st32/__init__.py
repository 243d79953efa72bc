"""Patent documents in WIPO ST.32 SGML, and the ST.35 and ST.33 volumes that carry them.

Only the names in ``__all__`` are public.
"""

from st32.api.documents import parse, read, render
from st32.api.feeding import FeedResult, feed, feed_schema
from st32.api.options import Callbacks, Options, ReadOptions
from st32.api.plugins import Plugin, installed_plugins
from st32.api.publishing import convert, publish
from st32.api.records import records
from st32.api.reports import Report
from st32.api.results import Counts, Progress, Result
from st32.api.searching import index, search
from st32.api.validating import explain, explanations, validate
from st32.api.volumes import Inspection, inspect, pack, unpack
from st32.checks.catalogue import Explanation
from st32.checks.findings import Finding, Rule
from st32.checks.rulebook import rule
from st32.diagnostics import Diagnostic, Error, Failure, ReadWarning, Severity, UsageError
from st32.dialects.supplement import Supplement, Tag
from st32.document import Document, Image
from st32.export.search.results import FacetCount, Hit, SearchResult, Snippet
from st32.record import Record
from st32.version import VERSION

__all__ = [
    "Callbacks",
    "Counts",
    "Diagnostic",
    "Document",
    "Error",
    "Explanation",
    "FacetCount",
    "Failure",
    "FeedResult",
    "Finding",
    "Hit",
    "Image",
    "Inspection",
    "Options",
    "Plugin",
    "Progress",
    "ReadOptions",
    "ReadWarning",
    "Record",
    "Report",
    "Result",
    "Rule",
    "SearchResult",
    "Severity",
    "Snippet",
    "Supplement",
    "Tag",
    "UsageError",
    "convert",
    "explain",
    "explanations",
    "feed",
    "feed_schema",
    "index",
    "inspect",
    "installed_plugins",
    "pack",
    "parse",
    "publish",
    "read",
    "records",
    "render",
    "rule",
    "search",
    "unpack",
    "validate",
]
__version__ = VERSION
