"""``st32 explain``."""

import re
import textwrap
from difflib import get_close_matches
from itertools import groupby
from typing import Annotated

from st32.checks.catalogue import Explanation, catalogue
from st32.cli.arguments import UsageError, positional

_WIDTH = 80


def explain(
    code: Annotated[str | None, positional("A diagnostic's code.", "CODE")] = None,
) -> int:
    """Say what a diagnostic means, and how to mend it.

    Without a code, list them all.

    Example: st32 explain element-out-of-order
    """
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
