"""The claims of a document, however they are marked up.

The USPTO has an element for a claim. ST.32 has none: a claim is an item of a list or a paragraph,
numbered by its place or in its text, and may run on into the blocks after it. A sub-document may
hold several sets, such as those for different states, each under a heading and numbered from 1.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Literal

from lxml.etree import _Element

from st32.content.changes import is_inside_withdrawn
from st32.content.claim_references import Reference, references
from st32.content.languages import language_of
from st32.content.text import all_text, all_texts, one_line

_LABEL = re.compile(
    r"""(?: (?:claim|(?:patent)?anspruch|revendication) \s* | (?P<open>[(\[]|【請求項) )?
        (?P<number>\d{1,4})
        (?P<close> \s?\.\)? (?!\d) (?:\s?-\s)? | [)\]】:] | (?:°\)?|/|\s[-–]) (?=\s) ) \s*""",
    re.VERBOSE | re.IGNORECASE,
)
#: Words that announce claims and are none: "What is claimed is:", "Patentansprüche für ES".
_LEAD_IN = re.compile(
    r"""(?: (?:what\s+(?:is|i|we)|i|we|i/we|it\s+is|the\s+invention|having\b.{0,80}?)\s+claim
          | (?:the\s+|patent\s+|amended\s+)?claims\b | claim\W*$
          | (?:geänderte\s+)?(?:patent|schutz)?anspr(?:ü|ue)che | (?:patent)?anspruch\W*$
          | (?:es\s+wird\s+|was\s+|wir\s+)?beanspruch(?:t|en)\b
          | revendications?\b | (?:ce\s+qui\s+est|nous)\s+revendiqu ) .{0,160} $""",
    re.VERBOSE | re.IGNORECASE | re.DOTALL,
)
_LISTS = ("OL", "SL", "UL")
_Text = Callable[[_Element], str]
_LAST_DIGITS = re.compile(r"[0-9]{1,9}$")


@dataclass(slots=True)
class MarkedClaim:
    """A claim and the elements that hold it: one CLM, LI or P, and any that continue it."""

    number: int
    language: str
    #: Counts the document's sets of claims from 1. References are to claims of the same set.
    set: int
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
        """As the claim states them, even if such a claim comes later or does not exist."""
        return list(self.named[0]) if len(self.named) == 1 else sorted(set().union(*self.named))

    @property
    def state(self) -> str | None:
        """The country that these claims are for, if the sub-document names one."""
        return next(self.elements[0].iterancestors("SDOCL")).get("CY")


def claims(
    xml: _Element, text_of: _Text = all_text, texts: dict[_Element, str] | None = None
) -> list[MarkedClaim]:
    """Every claim in the order of the document, those marked as deleted included.

    A caller that does not show `MarkedClaim.text` can give the quicker `rough_text` as `text_of`.
    One that has `all_texts` already gives them.
    """
    texts = all_texts(xml) if texts is None else texts
    found: list[MarkedClaim] = []
    for part in xml.iterchildren("SDOCL"):
        first_set = found[-1].set + 1 if found else 1
        marked = {claim: texts[claim] for claim in part.iter("CLM")}
        language = language_of(part)
        if marked:
            found += _marked_claims(marked, language, first_set)
        else:
            found += _unmarked_claims(part, language, first_set, text_of)
    return found


def _read_references(claim: MarkedClaim) -> None:
    claim.references = references(claim.text)
    claim.named = [run for found in claim.references for run in found.targets(claim.number)]


def _marked_claims(texts: dict[_Element, str], language: str, claim_set: int) -> list[MarkedClaim]:
    found: list[MarkedClaim] = []
    for element, text in texts.items():
        label = _LABEL.match(text)
        number = _number(element.get("ID")) or (found[-1].number + 1 if found else 1)
        found.append(_claim(element, text, label, number, language, claim_set))
    numbers = {claim.elements[0].get("ID"): claim.number for claim in found}
    for claim in found:
        links = [link.get("ID", "") for link in claim.elements[0].iter("CLREF")]
        linked = {numbers.get(link) or _number(link) for link in links} - {0}
        _read_references(claim)
        # Of "claims 1 to 3", the USPTO links only the first. Otherwise its links decide.
        runs = [range(number, number + 1) for number in linked]
        if runs != claim.named and not all(any(n in run for run in claim.named) for n in linked):
            claim.named = runs
    return found


def _number(value: str | None) -> int:
    """The number that an ID or an N ends in, or 0."""
    digits = _LAST_DIGITS.search(value or "")
    return int(digits[0]) if digits else 0


def _claim(
    element: _Element,
    text: str,
    label: re.Match[str] | None,
    implied: int,
    language: str,
    claim_set: int,
) -> MarkedClaim:
    if not label:
        return MarkedClaim(implied, language, claim_set, [element], "", text)
    number = int(label["number"])
    return MarkedClaim(
        number, language, claim_set, [element], label[0].strip(), text[label.end() :]
    )


_Role = Literal["heading", "numbered item", "item", "paragraph", "more"]


def _blocks(parent: _Element) -> Iterator[tuple[_Role, _Element]]:
    """The blocks of a sub-document, with the lists that hold claims opened up."""
    in_paragraphs = False
    for child in parent.iterchildren("*"):
        if child.tag == "H":
            in_paragraphs = False
            yield "heading", child
        elif child.tag in _LISTS and not (in_paragraphs and _is_sublist(child)):
            item: _Role = "numbered item" if child.tag == "OL" else "item"
            yield from ((item if i.tag == "LI" else "more", i) for i in child.iterchildren("*"))
        elif child.tag == "CHG" and any(block.tag in (*_LISTS, "P") for block in child):
            yield from _blocks(child)
        elif child.tag == "P" and _introduces(child):
            # A list that follows a paragraph with no end tag is inside it.
            in_paragraphs = False
            yield "heading", child
            yield from (block for block in _blocks(child) if block[0].endswith("item"))
        else:
            if child.tag == "P" and not in_paragraphs:
                in_paragraphs = bool(_LABEL.match(all_text(child)))
            yield "paragraph" if child.tag in ("P", "LI") else "more", child


def _is_sublist(listing: _Element) -> bool:
    label = _LABEL.match(all_text(listing))
    return not label or label["number"] == "1"


def _introduces(paragraph: _Element) -> bool:
    words = [paragraph.text or ""]
    for child in paragraph:
        if child.tag in _LISTS:
            lead = one_line("".join(words))
            return not lead or bool(_LEAD_IN.match(lead))
        words += [all_text(child) if isinstance(child.tag, str) else "", child.tail or ""]
    return bool(_LEAD_IN.match(one_line("".join(words))))


def _unmarked_claims(
    part: _Element, language: str, claim_set: int, text_of: _Text
) -> list[MarkedClaim]:
    blocks = [(role, element, text_of(element)) for role, element in _blocks(part)]
    listed = any(role == "numbered item" for role, _, _ in blocks)
    labels = [None if role in ("heading", "more") else _LABEL.match(t) for role, _, t in blocks]
    style = next((_style(label) for label in labels if label), None)
    found: list[MarkedClaim] = []
    after_heading, has_changes = False, next(part.iter("CHG"), None) is not None
    for (role, element, text), label in zip(blocks, labels, strict=True):
        if role == "heading":
            after_heading = True
            continue
        # Steps of a claim are numbered too, but in another style than the claims.
        label = label if label and _style(label) == style else None
        # Where nothing is numbered, each block that starts a sentence is a claim.
        by_place = not (listed or style or role == "more" or text[:1].islower())
        if label or by_place or role == "numbered item":
            before = found[-1].number if found and not after_heading else 0
            if before and has_changes:
                before = _number_before(element, found)
            implied = _paragraph_number(element, found) or before + 1
            claim = _claim(element, text, label, implied, language, claim_set)
            if found and claim.number == 1 and (after_heading or found[-1].number > 1):
                claim.set = claim_set = claim_set + 1
            found.append(claim)
            after_heading = False
        elif found and not after_heading:
            found[-1].elements.append(element)
            found[-1].text = f"{found[-1].text}\n{text}".strip()
    for claim in found:
        _read_references(claim)
    return found


def _number_before(element: _Element, earlier: list[MarkedClaim]) -> int:
    """A list that was struck out does not count for the one that takes its place."""
    is_old = is_inside_withdrawn(element)
    counted = (c for c in reversed(earlier) if is_old or not is_inside_withdrawn(c.elements[0]))
    return next((claim.number for claim in counted), 0)


def _paragraph_number(element: _Element, earlier: list[MarkedClaim]) -> int:
    """N numbers the claims if it starts from 1, and not on from the description's paragraphs."""
    if element.get("N") is None:
        return 0
    first = earlier[0].elements[0] if earlier else element
    return _number(element.get("N")) if _number(first.get("N")) == 1 else 0


def _style(label: re.Match[str]) -> tuple[str | None, bool]:
    return label["open"], label["close"] == ")"
