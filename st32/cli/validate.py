"""Check documents and volumes against the standards; report every fault.

The report goes to standard output. The exit status is 1 if it has an error. --select and --ignore
may be repeated, or take several codes with commas; st32 explain lists the codes.

Example: st32 validate week19.aws --format html > report.html
"""

import sys
from argparse import Namespace

import st32
from st32.cli.arguments import (
    CommandParser,
    add_inputs,
    add_reading,
)
from st32.cli.console import Console, takes_colour
from st32.cli.explain import known_code


def declare(parser: CommandParser) -> None:
    parser.usage = "%(prog)s INPUT... [options]"
    add = parser.add_argument
    add_inputs(parser)
    add("--format", choices=("text", "json", "html"), default="text", help="The report's form.")
    add("--select", action="append", metavar="CODE", help="Report only these rules.")
    add("--ignore", action="append", metavar="CODE", help="Do not report these rules.")
    add_reading(parser)


def run(arguments: Namespace) -> int:
    with Console(arguments) as console:
        result = st32.validate(
            arguments.inputs,
            output=sys.stdout.buffer,
            format=arguments.format,
            select=_codes(arguments.select),
            ignore=_codes(arguments.ignore),
            errors_only=arguments.quiet,
            colour=takes_colour(sys.stdout),
            **console.options,
        )
    return console.finish(result)


def _codes(given: list[str] | None) -> list[str]:
    return [known_code(code) for codes in given or () for code in codes.split(",")]
