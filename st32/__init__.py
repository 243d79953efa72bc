"""Patent documents in WIPO ST.32 SGML, and the ST.35 and ST.33 volumes that carry them.

Only the names in ``__all__`` are public.
"""

from st32.api.documents import parse, read, render
from st32.api.feeding import FeedResult, feed, feed_schema
from st32.api.options import Callbacks, Options
from st32.api.publishing import convert, publish
from st32.api.results import Counts, Progress, Result
from st32.api.searching import SearchResult, index, search
from st32.api.validating import validate
from st32.api.volumes import Inspection, inspect, pack, unpack
from st32.diagnostics import Diagnostic, Error, Failure, ReadWarning, UsageError
from st32.dialects.supplement import Supplement, Tag
from st32.document import Document, Image
from st32.record import Record
from st32.version import VERSION

__all__ = [
    "Callbacks",
    "Counts",
    "Diagnostic",
    "Document",
    "Error",
    "Failure",
    "FeedResult",
    "Image",
    "Inspection",
    "Options",
    "Progress",
    "ReadWarning",
    "Record",
    "Result",
    "SearchResult",
    "Supplement",
    "Tag",
    "UsageError",
    "convert",
    "feed",
    "feed_schema",
    "index",
    "inspect",
    "pack",
    "parse",
    "publish",
    "read",
    "render",
    "search",
    "unpack",
    "validate",
]
__version__ = VERSION
