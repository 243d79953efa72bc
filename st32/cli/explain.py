"""Say what a diagnostic means, and how to mend it.

Without a code, list them all.

Example: st32 explain element-out-of-order
"""

import re
import textwrap
from argparse import Namespace
from difflib import get_close_matches
from itertools import groupby

from st32 import UsageError
from st32.checks.catalogue import Explanation, catalogue
from st32.cli.arguments import (
    CommandParser,
)


def declare(parser: CommandParser) -> None:
    parser.usage = "%(prog)s [CODE]"
    parser.add_argument("code", nargs="?", metavar="CODE", help="A diagnostic's code.")


def run(arguments: Namespace) -> int:
    code = arguments.code
    if code is not None:
        print(_explanation(catalogue()[known_code(code)]))
        return 0
    subjects = groupby(catalogue().values(), key=lambda entry: entry.subject)
    sections = (
        "\n".join((subject, *(f"  {entry.severity:<8} {entry.code}" for entry in entries)))
        for subject, entries in subjects
    )
    print("\n\n".join(sections))
    return 0


def known_code(given: str) -> str:
    """The code, which may be copied from a report with its severity, as ``error[code]``."""
    code = re.sub(r"^\w*\[(.*)\]:?$", r"\1", given.strip()).lower()
    if code in catalogue():
        return code
    near = get_close_matches(code, catalogue(), n=1)
    advice = f"the nearest is {near[0]}" if near else "st32 explain lists them"
    raise UsageError(f"no diagnostic has the code {given!r}; {advice}")


def _explanation(entry: Explanation) -> str:
    paragraphs = [
        f"{entry.severity}[{entry.code}]",
        entry.meaning,
        f"To mend it: {entry.mend}",
        *([f"Standard: {entry.standard}"] if entry.standard else []),
    ]
    return "\n\n".join(textwrap.fill(text, _WIDTH, break_on_hyphens=False) for text in paragraphs)


_WIDTH = 80
