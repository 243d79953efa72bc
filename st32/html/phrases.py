"""Adds links and other markup to phrases that have no element of their own, such as "claim 1".

A phrase is found in the text of the tree, where highlights may divide it: ``FIG. <B>2</B>``. It
is noted, node by node, before the text is written, and the writer puts the tags in as it goes.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from lxml.etree import _Element

#: Their text is set as a formula, is an image's, or is a link already.
_CLOSED = frozenset(("F", "DF", "math", "RTI", "GAI", "FOR", "CLREF", "LTL", "ALTMATH"))
#: These end a line, so that the last word of one and the first of the next stay two.
_BREAKS = frozenset(("BR", "P", "PC", "PARA", "LI", "DT", "DD", "CLMSTEP", "CEL", "entry", "FOO"))


class PagePhrase(NamedTuple):
    """A stretch of text and the tags around it. With no tags, the text is not written."""

    start: int
    end: int
    opening: str = ""
    closing: str = ""


def link_phrase(start: int, end: int, address: str, kind: str) -> PagePhrase:
    """Return a phrase that is a link to `address`, with the class `kind`."""
    return PagePhrase(start, end, f'<a class="{kind}" href="{address}">', "</a>")


class _TextNode(NamedTuple):
    """The text in an element before its first child, or else the text after the element."""

    element: _Element
    is_tail: bool
    text: str
    is_open: bool


class Passage:
    """The joined text of some elements, with the node that each character comes from."""

    def __init__(self, elements: Iterable[_Element], without: Collection[str] = ()) -> None:
        """Join the text of the elements, without any inner element whose tag is in `without`."""
        self.runs: list[_TextNode] = []
        self._without = without
        for element in elements:
            self._add(element, is_open=True)
            self.runs.append(_TextNode(element, True, "\n", False))
        self.text = "".join([run.text for run in self.runs])

    def _add(self, element: _Element, is_open: bool) -> None:
        if text := element.text:
            self.runs.append(_TextNode(element, False, text, is_open))
        for child in element:
            tag = child.tag
            if tag in _BREAKS or tag in self._without:
                self.runs.append(_TextNode(child, False, "\n", False))
            if isinstance(tag, str) and tag not in self._without:
                self._add(child, is_open and tag not in _CLOSED)
            if text := child.tail:
                self.runs.append(_TextNode(child, True, text, is_open))


@dataclass(eq=False, slots=True)
class Phrases:
    """The phrases of a page, by the element whose text or whose tail they are in."""

    in_text: dict[_Element, list[PagePhrase]] = field(default_factory=dict)
    in_tail: dict[_Element, list[PagePhrase]] = field(default_factory=dict)

    def add(self, passage: Passage, phrases: Iterable[PagePhrase]) -> None:
        """Note phrases that were found in a passage's text.

        A phrase that spans several nodes is cut into parts, and each part gets the tags.
        """
        starts = [0]
        for run in passage.runs:
            starts.append(starts[-1] + len(run.text))
        for phrase in phrases:
            at = bisect_right(starts, phrase.start) - 1
            while at < len(passage.runs) and starts[at] < phrase.end:
                run = passage.runs[at]
                start = max(phrase.start - starts[at], 0)
                end = min(phrase.end - starts[at], len(run.text))
                if run.is_open and not run.text[start:end].isspace():
                    self.add_to(run.element, run.is_tail, PagePhrase(start, end, *phrase[2:]))
                at += 1

    def add_to(self, element: _Element, is_tail: bool, phrase: PagePhrase) -> None:
        """Note a phrase that lies in one node."""
        (self.in_tail if is_tail else self.in_text).setdefault(element, []).append(phrase)


def with_phrases(text: str, phrases: list[PagePhrase], write: Callable[[str], str]) -> str:
    """Return the HTML of one text node with its phrases.

    Text that a phrase hides is left out of any other phrase too. Of two phrases with tags that
    overlap, the first is kept.
    """
    if not phrases:
        return write(text)
    if len(phrases) == 1 and phrases[0].opening:  # The commonest case, such as a claim's number.
        start, end, opening, closing = phrases[0]
        if inner := write(text[start:end]):
            return f"{write(text[:start])}{opening}{inner}{closing}{write(text[end:])}"
    hidden = {at for each in phrases if not each.opening for at in range(each.start, each.end)}

    def shown(start: int, end: int) -> str:
        if not hidden:
            return write(text[start:end])
        return write("".join(c for at, c in enumerate(text[start:end], start) if at not in hidden))

    html: list[str] = []
    done = 0
    for start, end, opening, closing in sorted(phrases):
        if start >= done and (inner := shown(start, end)):
            html += shown(done, start), opening, inner, closing
            done = end
    return "".join(html) + shown(done, len(text))
