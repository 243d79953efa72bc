"""``st32 feed``."""

import sys
from contextlib import nullcontext
from enum import StrEnum
from pathlib import Path
from typing import Annotated, NoReturn

from st32.cli.arguments import Option, UsageError, output_option
from st32.cli.entries import entries
from st32.cli.session import Session
from st32.diagnostics import Error
from st32.export.feeds import FORMATS
from st32.export.feeds.format import FeedFormat
from st32.files.atomic import whole_file


class FormatName(StrEnum):
    JSONL = "jsonl"
    OPENSEARCH = "opensearch"
    SOLR = "solr"


def _print_schema(name: str) -> NoReturn:
    """Like --help, it answers at once, and needs no input."""
    if name not in FORMATS:
        raise UsageError(f"{name} is not one of {', '.join(FORMATS)}")
    sys.stdout.write(FORMATS[name].schema())
    sys.exit(0)


def feed(
    session: Session,
    output: Annotated[
        Path | None,
        output_option("Write to this file.", "FILE"),
    ] = None,
    format: Annotated[
        FormatName,
        Option("opensearch is also for Elasticsearch."),
    ] = FormatName.JSONL,
    url: Annotated[str | None, Option("Send to this index or collection.", "URL")] = None,
    schema: Annotated[
        str | None,
        Option(
            "Print the format's schema or mapping, and exit.",
            "FORMAT",
            convert=_print_schema,
        ),
    ] = None,
) -> None:
    """Write a record of each document for a search indexer, or send it to one.

    With neither -o nor --url, the feed goes to standard output. For --url, the credentials come
    from ST32_USER and ST32_PASSWORD, or a whole Authorization header from ST32_AUTHORIZATION.

    Example: st32 feed week19.aws -o week19.jsonl
    """
    chosen = FORMATS[format]
    session.console.unwanted.add("images-absent")  # A feed is complete without them.
    if url is not None and output:
        raise UsageError("give -o or --url, not both")
    if (
        output
        and output.exists()
        and any(p.exists() and output.samefile(p) for p in session.inputs)
    ):
        raise UsageError(f"{output} is one of the inputs")
    if url is not None:
        _send(session, chosen, url)
    elif found := entries(session, chosen.store, chosen.delete):
        target = whole_file(output) if output and str(output) != "-" else None
        with target or nullcontext(sys.stdout.buffer) as stream:
            stream.writelines(chosen.chunks(found))


def _send(session: Session, format: FeedFormat, url: str) -> None:
    from st32.export.feeds.connection import Connection
    from st32.export.feeds.server import send

    connection = Connection(url, format)
    found = entries(session, format.store, format.delete) or ()
    rejected = 0
    try:
        for rejection in send(found, format, connection):
            session.report(rejection, failed=True)
            rejected += 1
    except Error as error:
        session.report(error.diagnostic, failed=True)
        return
    session.verb = "Sent"
    if rejected:
        session.console.say(f"The server rejected {rejected:,}.")
