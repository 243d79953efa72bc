"""Say what a diagnostic means, and how to mend it.

Without a code, list them all.

Example: st32 explain element-out-of-order
"""

import textwrap
from argparse import Namespace
from itertools import groupby

import st32
from st32.cli.arguments import CommandParser, add_extensions

_WIDTH = 80


def declare(parser: CommandParser) -> None:
    parser.usage = "%(prog)s [CODE] [options]"
    parser.add_argument("code", nargs="?", metavar="CODE", help="A diagnostic's code.")
    add_extensions(parser)


def run(arguments: Namespace) -> int:
    plugins, config = [*st32.installed_plugins(), *arguments.plugins], arguments.config
    if arguments.code is not None:
        print(_explanation(st32.explain(arguments.code, plugins=plugins, config=config)))
        return 0
    known = st32.explanations(plugins=plugins, config=config)
    sections = (
        "\n".join((subject, *(f"  {entry.severity:<8} {entry.code}" for entry in entries)))
        for subject, entries in groupby(known, key=lambda entry: entry.subject)
    )
    print("\n\n".join(sections))
    return 0


def _explanation(entry: st32.Explanation) -> str:
    paragraphs = [
        f"{entry.severity}[{entry.code}]",
        entry.meaning,
        f"To mend it: {entry.mend}",
        *([f"Standard: {entry.standard}"] if entry.standard else []),
    ]
    return "\n\n".join(textwrap.fill(text, _WIDTH, break_on_hyphens=False) for text in paragraphs)
