"""Works out which figure is on which sheet, so that "FIG. 2" can be a link.

Neither dialect says so outright. A legend may name its figures. Otherwise the figures are known
only if there is one sheet, or just as many sheets as figures, when each must have its own.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from lxml import etree
from lxml.etree import _Element

from st32.content.subdocuments import top_level
from st32.html.anchors import key
from st32.html.phrases import Passage, link_phrase
from st32.html.writer import Writer
from st32.patterns import regex

_LABEL = r"\d{1,3}(?:[A-Za-z](?![A-Za-z])|\([a-zA-Z]\))?(?![\d°%]|[.,]\d)"
_THROUGH = r"[-–—]|to|through|bis|à"
#: Searching is many times quicker for a pattern that does not begin with a choice.
_STARTS = [regex(start) for start in ("F(?:ig|IG)", "fig")]
_MENTION = regex(
    rf"[Ff](?:ig|IG)(?P<word>[sS]|ures?|URES?|ur|UR|uren)?\.?\s*(?P<first>{_LABEL})"
    rf"(?P<more>(?:\s*(?:,?\s*(?:and|or|und|oder|et|ou)|,|{_THROUGH})\s*{_LABEL})*)"
)
_FURTHER = regex(rf"(?P<through>{_THROUGH})?\s*(?P<label>{_LABEL})")

#: A patent's number as a text cites it: "U.S. Pat. No. 4,000,000", "EP-A-0 460 575".
_PATENT = (
    r"(?:U\.\s?S\.|(?!FIG)[A-Z]{2,3}(?![A-Za-z])|[Pp]at(?:ent|\.)|[Bb]revet|Patentschrift)"
    r"(?>[-\s./°]|[A-Z][A-Z]?\d?\b|Pat(?:ent)?|[Nn][or]?s?\b|Appl(?:ication)?|Pub(?:lication)?|Ser)*"
    r"\d(?:[\s,./-]?\d){4,}(?:[-\s]?[A-C]\d?\b)?"
)
_A_DOCUMENT = (
    r"(?:patent|publication|document|reference|article|paper|citation|brevet|Druckschrift"
    r"|Dokument|Schrift|Patent|Offenlegungsschrift|Entgegenhaltung)"
)
#: What follows a figure that is another document's: "of US 4,000,000", "of the '123 patent".
_CITATION_AFTER = regex(
    r"\s*(?:thereof\b|(?:of|in|from|de[rs]?|du|dudit|dans|aus|von|dieser|dieses)\s+"
    r"(?![^.,;]{0,20}\b(?:present|instant|our|présente?|vorliegenden)\b|this\b|the\s+patent\s+drawing)"
    r"(?:(?![Ff]ig|FIG|which\b|and\b|is\b|are\b|shows?\b)[^\s,;.]+\s+){0,4}?"
    rf"(?:{_PATENT}|{_A_DOCUMENT}(?:s|es)?\b(?!\s+(?:num|sign|char|feed|tray))|et\s+al\b|D\d\b))"
)
#: What stands before such a figure: "US 4,000,000 (see", "EP-A-0 460 575 shows in".
_CITATION_BEFORE = regex(
    rf"(?:{_PATENT}[\s,(]*(?:(?:see|cf\.|siehe|vgl\.|voir|at|shows|discloses|zeigt|in|its)[\s,]+)*"
    r"|\b(?:its|their|deren|dessen|dortigen?)\s+)\Z"
)

#: A figure's number and its letter, if any.
Figure = tuple[int, str]
#: The start and end of a figure's name in a text, the figure, and whether it ends a range.
_Mention = tuple[int, int, Figure, bool]
#: The elements whose text is searched as a whole. Most mention no figure, and are never read.
_PASSAGES = ("P", "PC", "H", "PARA", "CLMSTEP", "LI", "DD", "CEL", "entry", "FOO", "ELE")
_CANDIDATES = etree.XPath(
    "descendant::text()[contains(., 'FIG') or contains(., 'Fig') or contains(., 'fig')]"
)


def _figure(label: str) -> Figure:
    letter = re.sub(r"^\d+", "", label)  # Japanese texts have digits of full width.
    return int(label.removesuffix(letter)), letter.strip("()").upper()


def _starts(text: str) -> list[int]:
    return sorted([match.start() for start in _STARTS for match in start.finditer(text)])


def _is_of_another_document(text: str, start: int, end: int) -> bool:
    """Tell whether the words around the mention of a figure put it in a cited document."""
    return bool(
        _CITATION_AFTER.match(text, end) or _CITATION_BEFORE.search(text, max(start - 60, 0), start)
    )


def is_cited_figure(reference: _Element) -> bool:
    """Tell whether the words after an FGREF put its figure in a cited document."""
    after = reference.tail
    if not after and (following := reference.getnext()) is not None:
        after = following.text
    return bool(after and _CITATION_AFTER.match(after))


def _mentions(text: str) -> Iterator[_Mention]:
    """Yield each of the document's own figures that a text mentions."""
    for at in _starts(text):
        mention = _MENTION.match(text, at)
        # Any other letter may stand before it: a legend may begin with no blank.
        if not mention or text[max(at - 3, 0) : at].lower() == "con":
            continue
        if _is_of_another_document(text, *mention.span()):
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


def _figures_named(mentions: Iterable[_Mention]) -> list[Figure]:
    """Return the mentioned figures in order, including those that lie inside a range."""
    figures: set[Figure] = set()
    last: Figure = 0, ""
    for _, _, figure, through in mentions:
        if through and last[0] == figure[0] and last[1] and figure[1]:
            figures.update((last[0], chr(at)) for at in range(ord(last[1]), ord(figure[1])))
        elif through:
            figures.update((count, "") for count in range(last[0] + 1, figure[0]))
        figures.add(last := figure)
    lettered = {count for count, letter in figures if letter}
    return sorted(figure for figure in figures if figure[1] or figure[0] not in lettered)


def _by_count(named: list[Figure], sheets: list[str]) -> dict[Figure, str]:
    """Return the sheet of each figure if there is one sheet, or one for each figure."""
    if len(sheets) == 1:
        return dict.fromkeys(named, sheets[0])
    complete = len(named) == len(sheets) and named[-1][0] == len({count for count, _ in named})
    return dict(zip(named, sheets, strict=True)) if complete else {}


def _sheet(located: dict[Figure, str], figure: Figure) -> str | None:
    """Return the anchor of a figure's sheet.

    Failing an exact match, "Fig. 2" finds figure 2A, and "Fig. 2A" finds figure 2.
    """
    return located.get(figure) or located.get((figure[0], "")) or located.get((figure[0], "A"))


def _passages(xml: _Element) -> Iterator[Passage]:
    """Yield the paragraphs that may mention figures.

    The search report is left out, because its figures are those of other documents.
    """
    containers: dict[_Element, None] = {}
    for part in top_level(xml):
        if not isinstance(part, str) and part.tag not in ("SDOBI", "SDOSR", "SDODR"):
            for text in _CANDIDATES(part):
                inner = text.getparent().getparent() if text.is_tail else text.getparent()
                if inner.tag not in _PASSAGES:
                    inner = next(inner.iterancestors(*_PASSAGES), inner)
                containers[inner] = None
    return (Passage([container], without=_PASSAGES) for container in containers)


def link_figures(writer: Writer, stated: int | None) -> dict[str, list[str]]:
    """Note the mentions of figures as links, and return the figures on each sheet by its anchor.

    `stated` is the number of figures that the front page gives.
    """
    sheets, legends = list(writer.sheets.values()), writer.anchors.legends
    located = {
        figure: anchor
        for sheet, anchor in writer.sheets.items()
        if (legend := legends.get(key(sheet.get("ID"))))
        for figure in _figures_named(_mentions(legend))
    }
    if not (located or len(sheets) == 1 or (sheets and stated in (None, 0, len(sheets)))):
        return {}
    mentioned = [
        (passage, list(_mentions(passage.text))) for passage in _passages(writer.document.xml)
    ]
    located = located or _by_count(
        _figures_named(m for _, mentions in mentioned for m in mentions), sheets
    )
    for passage, mentions in mentioned if located else ():
        links = [
            link_phrase(start, end, f"#{anchor}", "figure-reference")
            for start, end, figure, _ in mentions
            if (anchor := _sheet(located, figure))
        ]
        writer.phrases.add(passage, links)
    figures: dict[str, list[str]] = {}
    for (count, letter), anchor in located.items():
        figures.setdefault(anchor, []).append(f"{count}{letter}")
    return figures
