"""Cuts out the piece of source that a report shows under a diagnostic."""

from dataclasses import dataclass

from st32.diagnostics import printable
from st32.patterns import regex

#: A whole document may be one line, so only this much is shown on either side of the fault.
_BEFORE, _AFTER = 50, 60
_CULPRIT = regex(r"<[^<>]*>|&#?[\w.-]+;?|[^\s<&]+|.|")


@dataclass(frozen=True, slots=True)
class Excerpt:
    """A source line in three parts. The culprit is the tag, reference or word at the column."""

    before: str
    culprit: str
    after: str


def excerpt(line: str, column: int) -> Excerpt:
    """Return the part of a line around a column, which is counted from 1."""
    at = min(column - 1, len(line))
    start, end = max(0, at - _BEFORE), at + _AFTER
    before = "…" * (start > 0) + line[start:at]
    rest = line[at:end] + "…" * (end < len(line))
    culprit = _CULPRIT.findall(rest)[0]
    return Excerpt(printable(before), printable(culprit), printable(rest[len(culprit) :]))
