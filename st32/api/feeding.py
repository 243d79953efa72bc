"""The job that writes records as a feed or as tables, or sends them to a search server."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Literal, Unpack, get_args

from st32.api.entries import entries, from_record
from st32.api.inputs import Inputs, Output, PathName, opened, path_of
from st32.api.options import Options
from st32.api.results import Result
from st32.api.run import Run
from st32.diagnostics import Diagnostic, Error, UsageError
from st32.export.feeds import FORMATS
from st32.export.feeds.format import FeedFormat
from st32.patterns import regex

FeedFormatName = Literal["jsonl", "opensearch", "solr", "csv", "parquet"]
_TABLE_FORMATS = ("csv", "parquet")
#: How a feed in any of the formats begins.
_FEED = regex(rb'\s*\{\s*"(?:schema":\s*\d+,\s*"id"|(?:index|delete|add)":\s*\{)')


@dataclass(frozen=True, kw_only=True)
class FeedResult(Result):
    """The result of ``feed``, with what a server has said of the documents."""

    #: How many documents the server stored, even if the feed was cut short; None without a URL.
    stored: int | None = None
    #: How many documents the server turned down; None unless the whole feed was sent to one.
    rejected: int | None = None


def feed(
    *inputs: Inputs,
    output: Output | None = None,
    url: str | None = None,
    format: FeedFormatName = "jsonl",
    ca_file: PathName | None = None,
    ocr: bool = False,
    ocr_language: str | None = None,
    **options: Unpack[Options],
) -> FeedResult:
    """Write a record of each document to ``output``, or send them to the index at ``url``.

    For ``csv`` and ``parquet``, ``output`` is a folder, which gets the tables. An earlier feed or
    earlier tables are replaced, whole or not at all. ``ca_file`` is a PEM file with the certificate
    authority to trust for an https ``url``. ``ocr`` and ``ocr_language`` are as in ``publish``.

    Returns a ``FeedResult``. Raises ``UsageError`` if ``output`` is an input or any other kind of
    file, and ``OSError`` if it cannot be written.
    """
    stored = rejected = None
    if format in _TABLE_FORMATS and (url is not None or path_of(output) is None):
        raise UsageError(f"{format} is a folder of tables; name it with -o")
    if (url is None) == (output is None):
        raise UsageError("give -o or --url, not both" if url else "give an output or a url")
    if ca_file and url is None:
        raise UsageError("--ca-file needs --url")
    with Run(inputs, options, ocr, ocr_language) as run:
        run.unwanted.add("images-absent")  # A feed is complete without them.
        run.set_output(path := path_of(output))
        # A server may have had a document that an input folder has lost since.
        run.removals = "names" if url is not None or format in ("opensearch", "solr") else "none"
        if format in _TABLE_FORMATS and path:
            _write_tables(run, format, path)
        elif output is not None:
            _write_feed(run, _format(format), output)
        elif url is not None:
            stored, rejected = _send(run, _format(format), url, ca_file)
    return FeedResult(**vars(run.result()), stored=stored, rejected=rejected)


def feed_schema(format: FeedFormatName) -> str:
    """Return a format's schema as JSON: the record's, a server's mapping, or the tables' columns.

    Raises ``UsageError`` for an unknown format.
    """
    if format in _TABLE_FORMATS:
        from st32.export.tables.layout import schema

        return schema()
    return _format(format).schema()


def _format(name: str) -> FeedFormat:
    if name not in FORMATS:
        raise UsageError(f"{name} is not one of {', '.join(get_args(FeedFormatName))}")
    return FORMATS[name]


def _write_feed(run: Run, format: FeedFormat, output: Output) -> None:
    if path := path_of(output):
        _refuse_input(run, path)
        _refuse_other_kind(run, path)
    if found := entries(run, from_record(format.store), format.delete):
        with opened(output) as stream:
            stream.writelines(format.chunks(found))


def _write_tables(run: Run, name: str, folder: Path) -> None:
    from st32.export.tables.folder import TABLE_FORMATS, check_output, write_tables
    from st32.export.tables.layout import delete, store

    _refuse_input(run, folder)
    format = TABLE_FORMATS[name]
    check_output(folder, format)
    if not (changes := entries(run, store, delete)):
        return
    show_progress = partial(run.progress, "writing tables")
    if not write_tables(folder, format, changes, show_progress, lambda: not run.has_unread_input):
        message, done = "an input could not be read", "left the earlier tables as they were"
        run.report(Diagnostic("tables-kept", "error", message, str(folder), repair=done), True)


def _input_paths(run: Run) -> list[Path]:
    return [each for each in run.inputs if isinstance(each, Path) and each.exists()]


def _refuse_input(run: Run, output: Path) -> None:
    if output.exists() and any(map(output.samefile, _input_paths(run))):
        raise UsageError(f"{output} is one of the inputs")


def _refuse_other_kind(run: Run, output: Path) -> None:
    """Raise ``UsageError`` unless the output is new, an earlier feed or an empty file."""
    if output.is_dir():
        raise UsageError(f"{output} is a folder; only --format csv and parquet write to one")
    if not output.is_file():
        return
    with output.open("rb") as file:
        head = file.read(256)
    if not head or _FEED.match(head):
        return
    for folder in _input_paths(run):
        if output.resolve().is_relative_to(folder.resolve()):
            raise UsageError(f"{output} is one of the inputs, in {folder}")
    raise UsageError(f"{output} is not a feed, and would be replaced; remove it or name another")


def _send(
    run: Run, format: FeedFormat, url: str, ca_file: PathName | None
) -> tuple[int, int | None]:
    """Send the feed, and return how many documents the server stored and how many it rejected.

    The second number is None if the feed was cut short.
    """
    from st32.export.feeds.server import FeedSender  # Late: urllib3 is slow to import.

    sender = FeedSender(url, format, Path(ca_file) if ca_file else None)
    found = entries(run, from_record(format.store), format.delete) or ()
    try:
        for diagnostic in sender.send(found):
            run.report(diagnostic, failed=diagnostic.severity == "error")
    except Error as error:
        run.report(error.diagnostic, failed=True)
        return sender.stored, None
    return sender.stored, sender.rejected
