"""Publish documents as web pages, with their drawings and their XML.

Example: st32 publish week19.aws -o site
"""

from argparse import BooleanOptionalAction, Namespace

import st32
from st32.cli.arguments import (
    CommandParser,
    add_inputs,
    add_output,
    add_reading,
    existing_folder,
)
from st32.cli.console import Console


def declare(parser: CommandParser) -> None:
    parser.usage = "%(prog)s INPUT... -o DIR [options]"
    add_inputs(parser)
    add_output(parser, "DIR", "The site, new or to be added to.", required=True)
    parser.add_argument(
        "--templates",
        type=existing_folder,
        metavar="DIR",
        help="Templates and style sheets that take the place of the built-in ones.",
    )
    parser.add_argument(
        "--search",
        action=BooleanOptionalAction,
        default=True,
        help="Add full-text search, if the search extra is installed.",
    )
    add_reading(parser)


def run(arguments: Namespace) -> int:
    with Console(arguments) as console:
        result = st32.publish(
            arguments.inputs,
            output=arguments.output,
            templates=arguments.templates,
            search=arguments.search,
            **console.options,
        )
    return console.finish(result, "Published")
