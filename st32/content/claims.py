"""The claims of a document, however they are marked up.

The USPTO has an element for a claim. ST.32 has none: a claim is an item of a list or a paragraph,
numbered by its place or in its text, and may run on into the blocks after it (`claim_blocks`). A
sub-document may hold several sets, such as those for different states, each under a heading and
numbered from 1.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from lxml.etree import _Element

from st32.content.changes import is_inside_withdrawn, is_withdrawn
from st32.content.claim_blocks import LABEL, blocks
from st32.content.claim_references import Reference, references
from st32.content.languages import language_of
from st32.content.subdocuments import SUB_DOCUMENTS, top_level
from st32.content.text import all_text, characters, claim_texts
from st32.content.unknown import NO_OWN_TAGS, OwnTags
from st32.patterns import regex

#: The most claims that one is said to depend on. With no limit, n claims on "any preceding claim"
#: would make a record of size n squared.
MOST_NAMED = 500
_LAST_DIGITS = regex(r"[0-9]{1,9}$")
#: The end of one claim and the beginning of the next.
_NEXT_CLAIM = regex(r"\n(?<=[.\]]\n)[0-9]{1,4} ?\. *[A-Z]")
#: What leads up to a reference, as opposed to "an insurance claim 30 days old".
_PREPOSITION = regex(r"\b(?:of|in|to|with|per|by|on|upon|from|as|or)\s+\Z", re.IGNORECASE)


@dataclass(slots=True)
class MarkedClaim:
    """A claim and the elements that hold it: one CLM, LI or P, and any that continue it.

    Where one CLM holds several claims, the elements of each are its own children of that CLM.
    """

    number: int
    language: str
    #: Counts the document's sets of claims from 1. References are to claims of the same set.
    set: int
    #: The sub-document that it is in.
    part: _Element
    elements: list[_Element]
    #: The number as the text opens with it, such as ``1.)``; empty if it is only implied.
    label: str
    #: The plain text after the label.
    text: str
    #: The claims that it names, as runs, since "any preceding claim" may mean thousands.
    named: list[range] = field(default_factory=list)
    #: Where `text` names claims.
    references: list[Reference] = field(default_factory=list)

    @property
    def depends_on(self) -> list[int]:
        """The first `MOST_NAMED` claims that the claim names, even those that do not exist."""
        return self._numbers(MOST_NAMED)

    @property
    def names_too_many(self) -> bool:
        """Whether the claim names more claims than `depends_on` lists."""
        return len(self._numbers(MOST_NAMED + 1)) > MOST_NAMED

    @property
    def state(self) -> str | None:
        """The country that these claims are for, if the sub-document names one."""
        return self.part.get("CY")

    def _numbers(self, most: int) -> list[int]:
        """Return the lowest numbers that the claim names, each once."""
        if len(self.named) < 2:
            return list(self.named[0][:most]) if self.named else []
        numbers: list[int] = []
        for run in sorted(self.named, key=lambda run: run.start):
            start = max(run.start, numbers[-1] + 1) if numbers else run.start
            numbers += range(start, run.stop)[: most - len(numbers)]
        return numbers


def claim_parts(xml: _Element, own: OwnTags) -> list[_Element]:
    """Return each SDOCL, and each element of an office's own that holds claims in its place."""
    return [
        part
        for part in top_level(xml)
        if not isinstance(part, str)
        if part.tag == "SDOCL"
        or (own.claims and part.tag not in SUB_DOCUMENTS and [*part.iterdescendants(*own.claims)])
    ]


def claims(xml: _Element, own: OwnTags = NO_OWN_TAGS) -> list[MarkedClaim]:
    """Return every claim in the order of the document, and then those of deleted sub-documents."""
    result: list[MarkedClaim] = []
    for part in sorted(claim_parts(xml, own), key=is_withdrawn):
        first_set = result[-1].set + 1 if result else 1
        if marked := part.tag == "SDOCL" and claim_texts(part, own.blocks):
            result += _marked_claims(part, marked, first_set)
        else:
            result += _unmarked_claims(part, own, first_set)
    return result


def outside_claims(part: _Element, marked: list[MarkedClaim]) -> Iterator[_Element | str]:
    """Yield the elements and the text of a sub-document that belong to none of these claims."""
    used = {element for claim in marked for element in claim.elements}
    holders: set[_Element] = set()
    for element in used:
        if element.getparent() not in holders:
            holders.update(element.iterancestors())
    return _outside(part, used, holders)


def _outside(
    parent: _Element, used: set[_Element], holders: set[_Element]
) -> Iterator[_Element | str]:
    yield parent.text or ""
    for child in parent:
        if child in used:
            yield "\n"
        elif child in holders:
            yield from _outside(child, used, holders)
        else:
            yield child
        yield child.tail or ""


def _claim(
    part: _Element, element: _Element, text: str, label: re.Match[str] | None, implied: int
) -> MarkedClaim:
    """Return a claim with the number in its label, or else with the number `implied`.

    The caller fills in the claim's language and set.
    """
    if not label:
        return MarkedClaim(implied, "", 1, part, [element], "", text)
    number, opening = int(label["number"]), label[0].strip()
    return MarkedClaim(number, "", 1, part, [element], opening, text[label.end() :])


def _keep_references(claim: MarkedClaim, phrases: list[Reference]) -> None:
    """Store the phrases in a claim that name other claims, and the claims that they name."""
    claim.references = phrases
    claim.named = [run for reference in phrases for run in reference.targets(claim.number)]


def _marked_claims(part: _Element, texts: dict[_Element, str], claim_set: int) -> list[MarkedClaim]:
    """Return the claims of a sub-document that has CLM elements, whose texts are given."""
    result: list[MarkedClaim] = []
    for element, text in texts.items():
        number = _number(element.get("ID")) or (result[-1].number + 1 if result else 1)
        result.append(_claim(part, element, text, LABEL.match(text), number))
    numbers = {claim.number for claim in result if claim.label}
    groups = [_split_group(claim, numbers) for claim in result]
    by_id = {
        claim.elements[0].get("ID"): group for claim, group in zip(result, groups, strict=True)
    }
    result = [claim for group in groups for claim in group]
    language, has_links = language_of(part), next(part.iter("CLREF"), None) is not None
    for claim in result:
        claim.language, claim.set = language, claim_set
        if not has_links:
            _keep_references(claim, references(claim.text))
            continue
        linked = {
            linked_claim(link, group).number if (group := by_id.get(id)) else _number(id)
            for element in claim.elements
            for link in element.iter("CLREF")
            for id in [link.get("ID", "")]
        }
        _follow_links(claim, linked - {0})
    return result


def _split_group(whole: MarkedClaim, numbers: set[int]) -> list[MarkedClaim]:
    """Return the claims in one CLM. The USPTO sometimes puts several there, above all in reissues.

    The steps of a claim may be numbered too. So a block begins a claim only if it follows a full
    stop, opens a sentence, and has a higher number that is not among the `numbers` of the CLMs.
    """
    if not whole.label or not _NEXT_CLAIM.search(whole.text):
        return [whole]
    container, style = whole.elements[0], whole.label.lstrip("0123456789")
    if any(text and text.strip() for text in (container.text, *(each.tail for each in container))):
        return [whole]
    group: list[MarkedClaim] = []
    for block in container.iterchildren("*"):
        text = all_text(block)
        label = LABEL.match(text)
        if not group and not text:
            continue
        if not group or (
            label
            and _NEXT_CLAIM.match(f"{group[-1].text[-1:] or '.'}\n{text}", 1)
            and label[0].strip().lstrip("0123456789") == style
            and group[-1].number < int(label["number"])
            and int(label["number"]) not in numbers
        ):
            group.append(_claim(whole.part, block, text, label, whole.number))
        else:
            group[-1].elements.append(block)
            group[-1].text = f"{group[-1].text}\n{text}".strip()
    return group if len(group) > 1 else [whole]


def linked_claim(link: _Element, group: list[MarkedClaim]) -> MarkedClaim:
    """Return the claim that a CLREF means, among those in the CLM that it points to."""
    if len(group) == 1:
        return group[0]
    number = _number(characters(link).rstrip(" ,.;"))
    return next((claim for claim in group if claim.number == number), group[0])


def _follow_links(claim: MarkedClaim, linked: set[int]) -> None:
    """Set the claims that a claim depends on, in a grant that marks its references with CLREF.

    The marks decide. The words add only what the USPTO leaves unmarked: the rest of
    "claims 1 to 3", and a plain "of claim 2" that it has missed.
    """

    def counts(reference: Reference) -> bool:
        """Tell whether a phrase is a true reference, although it may have no CLREF."""
        if reference.preceding or reference.mentions[0].number in linked:
            return True
        is_earlier = reference.mentions[0].number < claim.number
        start = reference.start
        return is_earlier and bool(_PREPOSITION.search(claim.text, max(start - 8, 0), start))

    _keep_references(claim, list(filter(counts, references(claim.text))))
    if not all(any(number in run for run in claim.named) for number in linked):
        claim.named = [range(number, number + 1) for number in linked]


def _number(value: str | None) -> int:
    """Return the number that an ID or an N ends in, or 0."""
    digits = _LAST_DIGITS.search(value or "")
    return int(digits[0]) if digits else 0


def _unmarked_claims(part: _Element, own: OwnTags, claim_set: int) -> list[MarkedClaim]:
    """Return the claims of a sub-document that has no CLM, from its lists and paragraphs."""
    read = [(role, element, all_text(element, own.blocks)) for role, element in blocks(part, own)]
    listed = any(role in ("claim", "numbered item") for role, _, _ in read)
    labels = [None if role in ("heading", "more") else LABEL.match(t) for role, _, t in read]
    style = next((_style(label) for label in labels if label), None)
    result: list[MarkedClaim] = []
    after_heading, has_changes = False, next(part.iter("CHG"), None) is not None
    language = language_of(part)
    for (role, element, text), label in zip(read, labels, strict=True):
        if role == "heading":
            after_heading = True
            continue
        stated = _number(element.get("N", element.get("NUM"))) if role == "claim" else 0
        # Steps of a claim are numbered too, but in another style than the claims.
        if label and (_style(label) != style or stated not in (0, int(label["number"]))):
            label = None
        # Where nothing is numbered, each block that starts a sentence is a claim.
        by_place = not (listed or style or role == "more" or text[:1].islower())
        if label or by_place or role in ("claim", "numbered item"):
            before = result[-1].number if result and not after_heading else 0
            if before and has_changes:
                before = _number_before(element, result)
            implied = stated or _paragraph_number(element, result) or before + 1
            claim = _claim(part, element, text, label, implied)
            if result and claim.number == 1 and (after_heading or result[-1].number > 1):
                claim_set += 1
            claim.language, claim.set = language, claim_set
            result.append(claim)
            after_heading = False
        elif result and not after_heading:
            result[-1].elements.append(element)
            result[-1].text = f"{result[-1].text}\n{text}".strip()
    for claim in result:
        _keep_references(claim, references(claim.text))
    return result


def _number_before(element: _Element, earlier: list[MarkedClaim]) -> int:
    """Return the number of the claim before `element`.

    A list that was struck out does not count for the list that takes its place.
    """
    is_old = is_inside_withdrawn(element)
    counted = (c for c in reversed(earlier) if is_old or not is_inside_withdrawn(c.elements[0]))
    return next((claim.number for claim in counted), 0)


def _paragraph_number(element: _Element, earlier: list[MarkedClaim]) -> int:
    """Return a paragraph's N if that numbers the claims, and otherwise 0.

    N numbers the claims if it starts from 1, and does not go on from the description.
    """
    if element.get("N") is None:
        return 0
    first = earlier[0].elements[0] if earlier else element
    return _number(element.get("N")) if _number(first.get("N")) == 1 else 0


def _style(label: re.Match[str]) -> tuple[str | None, bool]:
    """Return the style of a label: its opening sign, and whether a bracket closes it."""
    return label["open"], label["close"] == ")"
