"""The job that writes records for an indexer, or sends them to one."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal, Unpack

from st32.api.inputs import Inputs, Output, opened, path_of
from st32.api.options import Options
from st32.api.results import Result
from st32.api.run import Run
from st32.diagnostics import Error, UsageError

if TYPE_CHECKING:
    from st32.export.feeds.format import FeedFormat

FeedFormatName = Literal["jsonl", "opensearch", "solr"]


@dataclass(frozen=True, kw_only=True)
class FeedResult(Result):
    #: How many documents the server turned down; None unless the whole feed was sent to one.
    rejected: int | None = None


def feed(
    *inputs: Inputs,
    output: Output | None = None,
    url: str | None = None,
    format: FeedFormatName = "jsonl",
    **options: Unpack[Options],
) -> FeedResult:
    """Write a record of each document to ``output``, or send them to the index at ``url``."""
    from st32.api.entries import entries

    chosen, rejected = _format(format), None
    if (url is None) == (output is None):
        raise UsageError("give -o or --url, not both" if url else "give an output or a url")
    with Run(inputs, options) as run:
        run.unwanted.add("images-absent")  # A feed is complete without them.
        paths = [each for each in run.inputs if isinstance(each, Path) and each.exists()]
        if (file := path_of(output)) and file.exists() and any(map(file.samefile, paths)):
            raise UsageError(f"{file} is one of the inputs")
        if url is not None:
            rejected = _send(run, chosen, url)
        elif output is not None and (found := entries(run, chosen.store, chosen.delete)):
            with opened(output) as stream:
                stream.writelines(chosen.chunks(found))
    return FeedResult(**vars(run.result()), rejected=rejected)


def feed_schema(format: FeedFormatName) -> str:
    """The format's JSON Schema, or what its server has to be told before the first feed."""
    return _format(format).schema()


def _format(name: str) -> FeedFormat:
    from st32.export.feeds import FORMATS

    if name not in FORMATS:
        raise UsageError(f"{name} is not one of {', '.join(FORMATS)}")
    return FORMATS[name]


def _send(run: Run, format: FeedFormat, url: str) -> int | None:
    from st32.api.entries import entries
    from st32.export.feeds.connection import Connection
    from st32.export.feeds.server import send

    connection = Connection(url, format)
    found = entries(run, format.store, format.delete) or ()
    rejected = 0
    try:
        for rejection in send(found, format, connection):
            run.report(rejection, failed=True)
            rejected += 1
    except Error as error:
        run.report(error.diagnostic, failed=True)
        return None
    return rejected
