"""Which figure is on which sheet, so that "FIG. 2" can be a link.

Neither dialect says so outright. A legend may name its figures. Otherwise the figures are known
only if there is one sheet, or just as many sheets as figures, when each must have its own.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from st32.html.drawings import Drawing
from st32.html.markup import Runs, plain

_LABEL = r"\d{1,3}(?:[A-Za-z](?![A-Za-z])|\([a-zA-Z]\))?(?![\d°%]|[.,]\d)"
_THROUGH = r"[-–—]|to|through|bis|à"
#: Searching is many times quicker for a pattern that does not begin with a choice.
_STARTS = [re.compile(start) for start in ("F(?:ig|IG)", "fig")]
_MENTION = re.compile(
    rf"[Ff](?:ig|IG)(?P<word>[sS]|ures?|URES?|ur|UR|uren)?\.?\s*(?P<first>{_LABEL})"
    rf"(?P<more>(?:\s*(?:,?\s*(?:and|or|und|oder|et|ou)|,|{_THROUGH})\s*{_LABEL})*)"
)
_FURTHER = re.compile(rf"(?P<through>{_THROUGH})?\s*(?P<label>{_LABEL})")

#: A figure's number and its letter, if any.
Figure = tuple[int, str]
#: The start and end of a figure's name in a text, the figure, and whether it ends a range.
_Mention = tuple[int, int, Figure, bool]
#: An FGREF that names only the drawings as a whole.
_TO_DRAWINGS = re.compile(r'<a class="figure-reference" href="#drawings">(.*?)</a>', re.DOTALL)


def _figure(label: str) -> Figure:
    letter = label.lstrip("0123456789")
    return int(label.removesuffix(letter)), letter.strip("()").upper()


def _starts(text: str) -> list[int]:
    return sorted([found.start() for start in _STARTS for found in start.finditer(text)])


def _mentions(text: str) -> Iterator[_Mention]:
    for at in _starts(text):
        mention = _MENTION.match(text, at)
        # Any other letter may stand before it, since blocks run together in an element's text.
        if not mention or text[max(at - 3, 0) : at].lower() == "con":
            continue
        yield at, mention.end("first"), _figure(mention["first"]), False
        if not mention["more"]:
            continue
        plural = (mention["word"] or "").lower() in ("s", "ures", "uren")
        for further in _FURTHER.finditer(text, *mention.span("more")):
            # In "FIG. 1, 10 denotes a frame", 10 is no figure.
            if not plural and "," in text[mention.end("first") : further.start("label")]:
                break
            yield *further.span("label"), _figure(further["label"]), bool(further["through"])


def _named(mentions: Iterable[_Mention]) -> list[Figure]:
    """The figures that are mentioned, in their order, with those inside its ranges."""
    found: set[Figure] = set()
    last: Figure = 0, ""
    for _, _, figure, through in mentions:
        if through and last[0] == figure[0] and last[1] and figure[1]:
            found.update((last[0], chr(at)) for at in range(ord(last[1]), ord(figure[1])))
        elif through:
            found.update((count, "") for count in range(last[0] + 1, figure[0]))
        found.add(last := figure)
    lettered = {count for count, letter in found if letter}
    return sorted(figure for figure in found if figure[1] or figure[0] not in lettered)


def _by_count(named: list[Figure], sheets: list[Drawing]) -> dict[Figure, Drawing]:
    if len(sheets) == 1:
        return dict.fromkeys(named, sheets[0])
    complete = len(named) == len(sheets) and named[-1][0] == len({count for count, _ in named})
    return dict(zip(named, sheets, strict=True)) if complete else {}


def _sheet(located: dict[Figure, Drawing], figure: Figure) -> Drawing | None:
    """Where a figure is. "Fig. 2" finds 2A, and "Fig. 2A" finds 2, if there is no better."""
    return located.get(figure) or located.get((figure[0], "")) or located.get((figure[0], "A"))


class _Passage(NamedTuple):
    """A paragraph of some HTML that may mention figures. Most do not, and are never taken apart."""

    start: int
    end: int
    runs: Runs
    mentions: list[_Mention]


def _passages(html: str) -> list[_Passage]:
    found, end = [], 0
    for at in _starts(html):
        if at >= end:
            start, end = max(html.rfind("<p ", end, at), end), html.find("</p>", at)
            end = end if end >= 0 else len(html)
            runs = Runs(html[start:end])
            found.append(_Passage(start, end, runs, list(_mentions(runs.text))))
    return found


def _linked(html: str, passages: list[_Passage], located: dict[Figure, Drawing]) -> str:
    def narrowed(reference: re.Match[str]) -> str:
        known = any(_sheet(located, found[2]) for found in _mentions(plain(reference[1])))
        return reference[1] if known else reference[0]

    parts, done = [], 0
    for start, end, runs, mentions in passages:
        if _TO_DRAWINGS.search(html, start, end):
            runs = Runs(_TO_DRAWINGS.sub(narrowed, html[start:end]))
        spans = [(a, b, f"#{at.anchor}") for a, b, f, _ in mentions if (at := _sheet(located, f))]
        parts += [html[done:start], runs.linked(spans, "figure-reference")]
        done = end
    return "".join([*parts, html[done:]])


def link_figures(texts: list[str], sheets: list[Drawing], stated: int) -> list[str]:
    """`texts`, which are HTML, with links. Each sheet learns its figures.

    `stated` is the number of figures that the front page gives, or 0.
    """
    described = [sheet for sheet in sheets if sheet.description]
    located = {f: sheet for sheet in described for f in _named(_mentions(sheet.description))}
    if not (located or len(sheets) == 1 or (sheets and stated in (0, len(sheets)))):
        return texts
    scans = [_passages(html) for html in texts]
    mentions = (mention for scan in scans for passage in scan for mention in passage.mentions)
    located = located or _by_count(_named(mentions), sheets)
    for (count, letter), holder in located.items():
        holder.figures.append(f"{count}{letter}")
    if not located:
        return texts
    return [_linked(html, scan, located) for html, scan in zip(texts, scans, strict=True)]
