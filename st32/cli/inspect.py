"""List the labels, documents, components and prefixes of volumes.

Example: st32 inspect week19.aws --prefixes
"""

import sys
from argparse import Namespace

import st32
from st32.cli.arguments import (
    CommandParser,
    add_inputs,
    add_messages,
)
from st32.cli.console import Console


def declare(parser: CommandParser) -> None:
    parser.usage = "%(prog)s INPUT... [options]"
    add = parser.add_argument
    add_inputs(parser, "Volumes, or folders or archives of them; - is standard input.")
    add("--json", action="store_true", help="Print everything as one JSON object.")
    add("--prefixes", action="store_true", help="Show the items of every record's prefix.")
    add_messages(parser)


def run(arguments: Namespace) -> int:
    with Console(arguments) as console:
        result = st32.inspect(
            arguments.inputs,
            output=sys.stdout.buffer,
            format="json" if arguments.json else "text",
            prefixes=arguments.prefixes,
            **console.callbacks,
        )
    return int(not result.ok) if result.volumes else 2
