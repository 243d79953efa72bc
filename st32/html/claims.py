"""Writes claims with their numbers and links, each under the claim that it depends on."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass, field
from itertools import islice

from lxml.etree import _Element

from st32.content.claim_references import references
from st32.content.claims import MarkedClaim, claims, linked_claim
from st32.content.lists import marker
from st32.content.text import characters
from st32.html.changes import changed
from st32.html.markup import escape, has_block
from st32.html.phrases import PagePhrase, Passage, link_phrase
from st32.html.writer import Rule, Writer

#: Claims that depend on claims deeper than this stand beside them, to leave room for the text.
_DEEPEST = 6


@dataclass(eq=False, slots=True)
class _ClaimNode:
    """A claim in the tree of dependencies."""

    claim: MarkedClaim
    html: str = ""
    depth: int = 0
    dependants: list[_ClaimNode] = field(default_factory=list)


class Claims:
    """Writes a document's claims.

    The claims get their anchors first, since a CLREF in the description may name them.
    """

    def __init__(self, writer: Writer) -> None:
        self._writer = writer
        self._nodes: dict[_Element, _ClaimNode] = {}
        self._containers: set[_Element] = set()
        #: The claims whose number was taken out of their text.
        self._labelled: set[_Element] = set()
        self._addresses: dict[tuple[int, int], str] = {}
        self.marked = marked = claims(writer.document.xml, writer.own_tags)
        for claim in marked:
            node = _ClaimNode(claim)
            for element in claim.elements:
                self._nodes[element] = node
            if claim.elements[0].getparent() not in self._containers:
                self._containers.update(claim.elements[0].iterancestors())
            prefix = "claim" if claim.set == 1 else f"claim-set{claim.set}"
            anchor = writer.anchors.of(claim.elements[0], f"{prefix}-{claim.number}")
            self._addresses.setdefault((claim.set, claim.number), f"#{anchor}")
        for claim in marked:
            self._note_phrases(claim)
        self._link_into_groups()
        #: The sub-documents that have a dependent claim.
        self.with_dependants = {claim.part for claim in marked if claim.named}

    def _link_into_groups(self) -> None:
        """Make each CLREF to a CLM that holds several claims lead to the claim that it names."""
        groups: dict[_Element | None, list[MarkedClaim]] = {}
        for claim in self.marked:
            if (parent := claim.elements[0].getparent()) is not None and parent.tag == "CLM":
                groups.setdefault(parent, []).append(claim)
        anchors = self._writer.anchors
        for link in self._writer.document.xml.iter("CLREF") if groups else ():
            if group := groups.get(anchors.target(link.get("ID"))):
                anchors.claims_meant[link] = linked_claim(link, group).elements[0]

    def html(self, part: _Element) -> str:
        """Write an SDOCL: each set of claims as a tree, and any other content around the trees."""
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
        """Yield the HTML of all that is in `parent`, each piece with its claim or with None."""
        writer = self._writer
        with changed(writer, parent) if parent.tag == "CHG" else nullcontext():
            yield None, writer.head(parent)
            for child in parent:
                if node := self._nodes.get(child):
                    own = child is node.claim.elements[0] or child.tag == "LI"
                    yield node, writer.inside(child, _steps) if own else writer.element(child)
                elif child in self._containers:
                    yield from self._pieces(child)
                else:
                    yield None, writer.element(child)
                if child.tail:
                    yield None, writer.tail(child)

    def _tree(self, nodes: list[_ClaimNode]) -> str:
        """Write one set of claims.

        Each claim stands under the first of the earlier claims that it names.
        """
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
        claim = node.claim
        anchor = self._writer.anchors.of(claim.elements[0])
        label = claim.label if claim.elements[0] in self._labelled else _implied_label(claim)
        number = label and f'<a class="number" href="#{anchor}">{escape(label)}</a> '
        kind = "dependent" if claim.named else "independent"
        return (
            f'<div class="claim {kind}" id="{anchor}" style="order:{order}">'
            f"{number}{node.html}</div>"
        )

    def _note_phrases(self, claim: MarkedClaim) -> None:
        """Note the claim's own number and its references to other claims as links."""
        needs_links = bool(claim.references) and not _has_marked_references(claim)
        if not (claim.label or needs_links):
            return
        if not needs_links and (opening := _opening_with_label(claim)) is not None:
            address = f"#{self._writer.anchors.of(claim.elements[0])}"
            number = link_phrase(0, len(claim.label), address, "number")
            self._writer.phrases.add_to(opening, False, number)
            return
        passage = Passage(claim.elements)
        phrases = list(self._links(claim, passage.text)) if needs_links else []
        start = len(passage.text) - len(passage.text.lstrip())
        if claim.label and passage.text.startswith(claim.label, start):
            phrases += self._label(claim, passage, start)
        self._writer.phrases.add(passage, phrases)

    def _label(self, claim: MarkedClaim, passage: Passage, start: int) -> list[PagePhrase]:
        """Return the phrase that makes a claim's number a link.

        A number that highlights divide is hidden and written again, unless it may be part of a
        change.
        """
        element = claim.elements[0]
        first = next(run for run in passage.runs if run.text.strip())
        length = len(first.text.lstrip())
        is_whole = length >= len(claim.label)
        if is_whole or not first.is_open or [*element.iter("CHG", "DEL-S", "INS-S")]:
            address = f"#{self._writer.anchors.of(element)}"
            return [link_phrase(start, start + min(length, len(claim.label)), address, "number")]
        self._labelled.add(element)
        return [PagePhrase(start, start + len(claim.label))]

    def _links(self, claim: MarkedClaim, text: str) -> Iterator[PagePhrase]:
        for reference in references(text):
            spans = [(at.start, at.end, at.number) for at in reference.mentions]
            if spans:
                spans[0] = reference.start, *spans[0][1:]
            else:
                runs = reference.targets(claim.number)
                spans = [(reference.start, reference.end, run.start) for run in runs]
            for start, end, count in spans:
                address = self._addresses.get((claim.set, count))
                if address and any(count in run for run in claim.named):
                    yield link_phrase(start, end, address, "claim-reference")


def _has_marked_references(claim: MarkedClaim) -> bool:
    """Tell whether each of a claim's references is a CLREF, which is a link already."""
    marked = [characters(link) for element in claim.elements for link in element.iter("CLREF")]
    return marked == [claim.text[each.start : each.end] for each in claim.references]


def _opening_with_label(claim: MarkedClaim) -> _Element | None:
    """Return the first PDAT of a grant's claim, if it begins with the claim's whole number."""
    first = claim.elements[0]
    while len(first) and not (first.text or "").strip():
        first = first[0]
    has_label = first.tag == "PDAT" and (first.text or "").startswith(claim.label)
    return first if has_label else None


def _steps(writer: Writer, element: _Element) -> str:
    """Write the content of a claim.

    ST.32 sets the steps of a claim apart with BR, where the USPTO has CLMSTEP.
    """
    if not len(element):
        return writer.content(element)
    steps = [writer.head(element)]
    for child in element[:]:
        if child.tag == "BR":
            steps.append(writer.content(child) + writer.tail(child))
        else:
            steps[-1] += writer.element(child) + writer.tail(child)
    first, *rest = steps
    opening = first if not rest or has_block(first) else f'<div class="p">{first}</div>'
    return opening + "".join([f'<div class="p step">{step}</div>' for step in rest if step.strip()])


def _implied_label(claim: MarkedClaim) -> str:
    """Return the number to print for a claim, or "" if the claim's text already has it."""
    if claim.label:
        return ""
    parent = claim.elements[0].getparent()
    if parent is not None and parent.tag == "OL":
        return marker(parent, claim.number)
    return f"{claim.number}."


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
