"""Claims: numbered as in the source, nested under the claims they depend on, references linked."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass, field
from itertools import islice

from lxml.etree import _Element

from st32.content.claim_references import Reference, references
from st32.content.claims import MarkedClaim, claims
from st32.content.lists import marker
from st32.content.unknown import OwnTags
from st32.html.changes import changed
from st32.html.markup import Runs, Span, escape, has_block, plain
from st32.html.writer import Rule, Writer

#: Claims that depend on claims deeper than this stand beside them, to leave room for the text.
_DEEPEST = 6
_HOLDERS = ("CHG", "CL", "OL", "P", "SL", "UL")
_OPENING = re.compile(r"(?:\s|</?(?:p|div|span|ins|del)\b[^>]*>)*(<b>[^<]*</b>[.)]*|[^<\s]+)")


@dataclass(eq=False, slots=True)
class _ClaimNode:
    claim: MarkedClaim
    html: str = ""
    depth: int = 0
    dependants: list[_ClaimNode] = field(default_factory=list)


class Claims:
    """A document's claims. They have their anchors from the start, for CLREF in the text."""

    def __init__(self, writer: Writer) -> None:
        self._writer = writer
        self._nodes: dict[_Element, _ClaimNode] = {}
        self._holders: set[_Element] = set()
        self._addresses: dict[tuple[int, int], str] = {}
        for claim in claims(writer.document.xml, OwnTags.of(writer.document.supplements)):
            node = _ClaimNode(claim)
            for element in claim.elements:
                self._nodes[element] = node
            if claim.elements[0].getparent() not in self._holders:
                self._holders.update(claim.elements[0].iterancestors(*_HOLDERS))
            prefix = "claim" if claim.set == 1 else f"claim-set{claim.set}"
            anchor = writer.anchors.of(claim.elements[0], f"{prefix}-{claim.number}")
            self._addresses.setdefault((claim.set, claim.number), f"#{anchor}")

    def html(self, part: _Element) -> str:
        """An SDOCL: each set of claims as a tree, between whatever else it holds."""
        html, loose = "", ""
        nodes: list[_ClaimNode] = []
        for node, piece in self._pieces(part):
            if node is None:
                loose += piece
                continue
            if not nodes or node.claim.set != nodes[-1].claim.set:
                html, loose, nodes = html + self._tree(nodes) + loose, "", []
            if nodes:
                nodes[-1].html += loose.strip()
            if not nodes or node is not nodes[-1]:
                nodes.append(node)
            node.html, loose = node.html + piece, ""
        return html + self._tree(nodes) + loose

    def _pieces(self, parent: _Element) -> Iterator[tuple[_ClaimNode | None, str]]:
        """The HTML of what is in `parent`, in order, each piece with the claim it is part of."""
        writer = self._writer
        with changed(writer, parent) if parent.tag == "CHG" else nullcontext():
            yield None, writer.text(parent.text or "")
            for child in parent:
                if node := self._nodes.get(child):
                    own = child is node.claim.elements[0] or child.tag == "LI"
                    yield node, _steps(writer, child) if own else writer.element(child)
                elif child in self._holders:
                    yield from self._pieces(child)
                else:
                    yield None, writer.element(child)
                if tail := child.tail:
                    yield None, writer.text(tail)

    def _tree(self, nodes: list[_ClaimNode]) -> str:
        """A claim stands under the first of the earlier claims that it names."""
        roots: list[_ClaimNode] = []
        earlier: dict[int, tuple[_ClaimNode, list[_ClaimNode]]] = {}
        is_earlier = earlier.__contains__
        for order, node in enumerate(nodes):
            siblings = roots
            if named := [n for run in node.claim.named for n in islice(filter(is_earlier, run), 1)]:
                parent, beside = earlier[min(named)]
                node.depth = min(parent.depth + 1, _DEEPEST)
                siblings = parent.dependants if parent.depth < _DEEPEST else beside
            siblings.append(node)
            earlier.setdefault(node.claim.number, (node, siblings))
            node.html = self._text(node, order)
        return f'<ol class="claims">{_items(roots)}</ol>' if roots else ""

    def _text(self, node: _ClaimNode, order: int) -> str:
        claim, html = node.claim, node.html
        anchor = self._writer.anchors.of(claim.elements[0])
        if claim.references:
            runs = Runs(html)
            html = runs.linked(list(self._links(claim, runs.text)), "claim-reference")
        kind = "dependent" if claim.named else "independent"
        return (
            f'<div class="claim {kind}" id="{anchor}" style="order:{order}">'
            f"{_numbered(claim, html, anchor)}</div>"
        )

    def _links(self, claim: MarkedClaim, text: str) -> Iterator[Span]:
        for reference, shift in _located(claim, text):
            spans = [(at.start, at.end, at.number) for at in reference.mentions]
            if spans:
                spans[0] = reference.start, *spans[0][1:]
            else:
                runs = reference.targets(claim.number)
                spans = [(reference.start, reference.end, run.start) for run in runs]
            for start, end, count in spans:
                if address := self._addresses.get((claim.set, count)):
                    yield start + shift, end + shift, address


def _located(claim: MarkedClaim, text: str) -> list[tuple[Reference, int]]:
    """A claim's references, each with how much further on it stands in the page's text."""
    found, at = [], 0
    for reference in claim.references:
        at = text.find(claim.text[reference.start : reference.end], at)
        if at < 0:  # The two texts differ in their blanks.
            return [(again, 0) for again in references(text)]
        found.append((reference, at - reference.start))
        at += reference.end - reference.start
    return found


def _steps(writer: Writer, element: _Element) -> str:
    """The content of a claim. ST.32 sets its steps apart with BR, where the USPTO has CLMSTEP."""
    if not len(element):
        return writer.content(element)
    steps = [writer.text(element.text or "")]
    for child in element[:]:
        if child.tag == "BR":
            steps.append(writer.content(child) + writer.text(child.tail or ""))
        else:
            steps[-1] += writer.element(child) + writer.text(child.tail or "")
    first, *rest = steps
    opening = first if not rest or has_block(first) else f'<div class="p">{first}</div>'
    return opening + "".join([f'<div class="p step">{step}</div>' for step in rest if step.strip()])


def _numbered(claim: MarkedClaim, html: str, anchor: str) -> str:
    """Make the claim's own number a link to it, or supply the number that the source implies."""
    start = f'<a class="number" href="#{anchor}">'
    if not claim.label:
        parent = claim.elements[0].getparent()
        listed = parent is not None and parent.tag == "OL"
        label = (
            marker(parent, claim.number) if parent is not None and listed else f"{claim.number}."
        )
        return f"{start}{escape(label)}</a> {html}"
    found = _OPENING.match(html)
    if not found or plain(found[1]) != claim.label:
        return html
    return f"{html[: found.start(1)]}{start}{found[1]}</a>{html[found.end() :]}"


def _items(nodes: list[_ClaimNode]) -> str:
    parts = []
    for node in nodes:
        below = f"<ol>{_items(node.dependants)}</ol>" if node.dependants else ""
        parts.append(f'<li value="{node.claim.number}">{node.html}{below}</li>\n')
    return "".join(parts)


RULES: dict[str, Rule] = {
    # These apply only outside SDOCL, in an invalid document.
    "CL": Writer.content,
    "CLM": lambda w, element: f'<div id="{w.anchors.of(element)}">{w.content(element)}</div>',
}
