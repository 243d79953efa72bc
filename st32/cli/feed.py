"""Write a record of each document for an indexer, or send it to one.

With neither -o nor --url, the feed goes to standard output. For --url, the credentials come from
ST32_USER and ST32_PASSWORD, or a whole Authorization header from ST32_AUTHORIZATION.

Example: st32 feed week19.aws -o week19.jsonl
"""

import sys
from argparse import ArgumentTypeError, Namespace
from typing import Any, NoReturn

import st32
from st32.cli.arguments import (
    CommandParser,
    add_inputs,
    add_output,
    add_reading,
)
from st32.cli.console import Console, output_of


def declare(parser: CommandParser) -> None:
    parser.usage = "%(prog)s INPUT... [options]"
    add = parser.add_argument
    add_inputs(parser)
    add_output(parser, "FILE", "Write to this file.")
    add(
        "--format",
        choices=("jsonl", "opensearch", "solr"),
        default="jsonl",
        help="opensearch is also for Elasticsearch.",
    )
    add("--url", metavar="URL", help="Send to this index or collection.")
    add(
        "--schema",
        type=_print_schema,
        metavar="FORMAT",
        help="Print the format's schema or mapping, and exit.",
    )
    add_reading(parser)


def run(arguments: Namespace) -> int:
    output = arguments.output if arguments.url is not None else output_of(arguments)
    with Console(arguments) as console:
        result = st32.feed(
            arguments.inputs,
            output=output,
            url=arguments.url,
            format=arguments.format,
            **console.options,
        )
    if result.rejected:
        console.say(f"The server rejected {result.rejected:,}.")
    return console.finish(result, None if result.rejected is None else "Sent")


def _print_schema(name: Any) -> NoReturn:
    """Like --help, it answers at once, and needs no input."""
    try:
        sys.stdout.write(st32.feed_schema(name))
    except st32.UsageError as error:
        raise ArgumentTypeError(error) from None
    sys.exit(0)
