"""Converts the sets of claims, with the same numbers and dependencies as in the record."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from lxml import etree
from lxml.etree import _Element

from st32.content.changes import current, is_inside_withdrawn, is_withdrawn
from st32.content.claim_references import references
from st32.content.claims import MarkedClaim, claims
from st32.content.languages import language_of
from st32.content.text import one_line, plain_text
from st32.export.conversion.context import Conversion
from st32.export.conversion.markup import flow_of, write_footnotes
from st32.export.conversion.prose import LooseText, Piece, contents_of, write_prose
from st32.patterns import regex
from st32.vocabulary import is_office

#: What leads up to the states in a heading: "Claims for the following Contracting States: DE, FR".
_BEFORE_STATES = regex(r".*(?:\b(?:states?|[ée]tats?|for|für|pour)\b|staat)", re.IGNORECASE)
_CODE = regex(r"\b[A-Z]{2}\b")


@dataclass(eq=False)
class ClaimSet:
    """One set of claims, and the ``claims`` element that it became."""

    element: _Element
    source: _Element
    language: str
    #: The states that it is for, and the heading that names them, if any does.
    states: list[str] = field(default_factory=list)
    heading: str = ""
    claims: list[tuple[MarkedClaim, _Element]] = field(default_factory=list)


def claim_sets(parts: list[_Element], context: Conversion) -> list[ClaimSet]:
    """Converts the sub-documents of claims. A sub-document with no claim gives an empty set."""
    marked_claims = _current_claims(context)
    by_start = {claim.elements[0]: claim for claim in marked_claims}
    used = {element for claim in marked_claims for element in claim.elements}
    ancestors = {outer for element in used for outer in element.iterancestors()}
    sets: list[ClaimSet] = []
    for part in parts:
        claim_set: ClaimSet | None = None
        between: list[Piece] = []
        for piece in _pieces(part, ancestors):
            if isinstance(piece, LooseText) or piece not in used:
                between.append(piece)
            elif claim := by_start.get(piece):
                if claim_set is None or claim_set.claims[-1][0].set != claim.set:
                    sets.append(claim_set := _new_set(part, between, context))
                _write_between(between, claim_set, context)
                _write_claim(claim, claim_set, context)
        if claim_set is None:
            sets.append(claim_set := _new_set(part, [], context))
        _write_between(between, claim_set, context)
    _assign_ids([each for each in sets if each.claims])
    if context.standard.can_hold("claim-text", "claim-ref"):
        for claim_set in sets:
            _link_claims(claim_set, context)
    return sets


def _current_claims(context: Conversion) -> list[MarkedClaim]:
    """Finds the claims in the current wording, and points them at the source's full elements.

    Deleted text must not affect the numbers and dependencies, but ST.96 still prints it.
    """
    xml = current(context.xml)
    marked_claims = claims(xml, context.own_tags)
    if xml is not context.xml:
        originals = dict(_element_pairs(xml, context.xml))
        for claim in marked_claims:
            first, *rest = (originals[element] for element in claim.elements)
            # A deleted claim is no part of the claim before it.
            claim.elements = [first, *(e for e in rest if not _is_deleted_block(e))]
    return marked_claims


def _element_pairs(copy: _Element, original: _Element) -> Iterator[tuple[_Element, _Element]]:
    """Yields each element of a copy together with the same element of the original."""
    yield copy, original
    for pair in zip(copy, original, strict=False):  # A deleted element is empty in the copy.
        yield from _element_pairs(*pair)


def _is_deleted_block(element: _Element) -> bool:
    return is_withdrawn(element) and next(element.iter("P", "LI"), None) is not None


def _pieces(parent: _Element, ancestors: set[_Element]) -> Iterator[Piece]:
    """Yields the content of `parent`, looking inside the `ancestors` of claims."""
    for piece in contents_of(parent):
        if not isinstance(piece, LooseText) and piece in ancestors:
            yield from _pieces(piece, ancestors)
        else:
            yield piece


def _new_set(part: _Element, before: list[Piece], context: Conversion) -> ClaimSet:
    """Starts a set of claims, and reads its states from the text `before` its first claim.

    ST.36 puts that heading into an attribute, so there it is removed from `before`.
    """
    claim_set = ClaimSet(etree.Element("claims"), part, language_of(part))
    for piece in reversed(before):
        text = one_line(piece.text if isinstance(piece, LooseText) else plain_text(piece))
        lead = _BEFORE_STATES.match(text)
        if lead and (states := list(filter(is_office, _CODE.findall(text, lead.end())))):
            claim_set.states, claim_set.heading = states, text
            if not context.standard.can_hold("claims", "p"):
                before.remove(piece)
            return claim_set
    claim_set.states = part.get("CY", "").upper().split()
    return claim_set


def _write_between(pieces: list[Piece], claim_set: ClaimSet, context: Conversion) -> None:
    """Writes or reports the text that belongs to no claim, and empties the list."""
    shown = [p for p in pieces if not isinstance(p, LooseText) or p.text.strip()]
    if shown and context.standard.can_hold("claims", "p"):
        between = etree.Element("claims")
        write_prose(between, pieces, context)
        claim_set.element.extend(between)
    else:
        for piece in shown:
            if isinstance(piece, LooseText):
                context.report.left_out(piece.parent, piece.text)
            elif isinstance(piece.tag, str) and not (
                is_withdrawn(piece) or is_inside_withdrawn(piece)
            ):
                context.report.left_out(piece)
    pieces.clear()


def _write_claim(claim: MarkedClaim, claim_set: ClaimSet, context: Conversion) -> None:
    element = etree.SubElement(claim_set.element, "claim", id="", num=str(claim.number))
    claim_set.claims.append((claim, element))
    context.register_target(claim.elements[0], element)
    flow = flow_of(etree.SubElement(element, "claim-text"), context)
    for block in claim.elements:
        flow.write(block)
    write_footnotes(flow)


def _assign_ids(sets: list[ClaimSet]) -> None:
    """Gives ids as the EPO does: ``c-en-0001``, or ``c-en-01-0001`` if there are several sets."""
    languages: list[str] = []
    for claim_set in sets:
        language = re.sub("[^a-z]", "", claim_set.language)
        languages.append(language)
        prefix = f"c-{language}-{languages.count(language):02}" if sets[1:] else f"c-{language}"
        for count, (_, element) in enumerate(claim_set.claims, 1):
            element.set("id", f"{prefix}-{count:04}")


def _link_claims(claim_set: ClaimSet, context: Conversion) -> None:
    """Gives each claim references to all the claims that it depends on."""
    numbered = {claim.number: element for claim, element in reversed(claim_set.claims)}
    for claim, element in claim_set.claims:
        depends_on = claim.depends_on
        if depends_on or claim.text:
            element.set("claim-type", "dependent" if depends_on else "independent")
        targets = {number: numbered[number] for number in depends_on if number in numbered}
        if absent := [str(number) for number in depends_on if number not in numbered]:
            what = f"the reference of claim {claim.number} to a claim that does not exist"
            context.report.warn(
                what, f"left out the link to {', '.join(absent)}", claim.elements[0]
            )
        unlinked = dict(targets)
        for text in list(element.iter("claim-text")) if targets else ():
            for before in (None, *text):
                for number in _link_phrases(text, before, claim.number, targets, context):
                    unlinked.pop(number, None)
        if unlinked:  # The phrase has markup in it, or stands where no reference can.
            context.references[etree.SubElement(element[0], "claim-ref")] = [*unlinked.values()]


def _link_phrases(
    parent: _Element,
    before: _Element | None,
    own: int,
    targets: dict[int, _Element],
    context: Conversion,
) -> Iterator[int]:
    """Wraps the phrases that name claims in one run of text, and yields the numbers that they name.

    The run is the tail of `before`, or else the opening text of `parent`.
    """
    text = (parent.text if before is None else before.tail) or ""
    for phrase in reversed(references(text)):
        runs = phrase.targets(own)
        if numbers := [number for number in targets if any(number in run for run in runs)]:
            reference = etree.Element("claim-ref")
            reference.text, reference.tail = text[phrase.start : phrase.end], text[phrase.end :]
            context.references[reference] = [targets[number] for number in numbers]
            text = text[: phrase.start]
            if before is None:
                parent.text = text
                parent.insert(0, reference)
            else:
                before.tail = text
                parent.insert(parent.index(before) + 1, reference)
            yield from numbers
