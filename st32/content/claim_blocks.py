"""Cuts the claims of a sub-document without CLM into blocks, and says what each block may be.

Lists that hold claims are opened up, and so are changes and elements that no DTD of ours knows.
An office's own element for a claim is known from its supplement, or else by its name or number.
"""

import re
from collections.abc import Iterator
from typing import Literal

from lxml.etree import _Element

from st32.content.text import all_text, one_line
from st32.content.unknown import OwnTags, is_unknown
from st32.patterns import regex

#: The number that a claim's text opens with.
LABEL = regex(
    r"""(?: (?:claim|(?:patent)?anspruch|revendication|reivindicaci[óo]n|пункт) \s*
          | (?P<open> [(\[【] (?:請求項|청구항\s*)? | (?:請求項|청구항)\s* ) )?
        (?P<number>\d{1,4})
        (?P<close> ª?\s?[.\uff0e]\)? (?!\d) (?:\s?-\s)? | [)\]】:] | (?:°\)?|/|\s[-–]) (?=\s)
          | (?(open) (?=\n|$) | (?!) ) ) \s*""",
    re.VERBOSE | re.IGNORECASE,
)
#: Words that announce claims and are none: "What is claimed is:", "Patentansprüche für ES".
_LEAD_IN = regex(
    r"""(?: (?:what\s+(?:is|i|we)|i|we|i/we|it\s+is|the\s+invention|having\b.{0,80}?)\s+claim
          | (?:the\s+|patent\s+|amended\s+)?claims\b | claim\W*$
          | (?:geänderte\s+)?(?:patent|schutz)?anspr(?:ü|ue)che | (?:patent)?anspruch\W*$
          | (?:es\s+wird\s+|was\s+|wir\s+)?beanspruch(?:t|en)\b
          | revendications?\b | (?:ce\s+qui\s+est|nous)\s+revendiqu
          | reivindicaciones\b | (?:lo\s+que\s+)?se\s+reivindica\b
          | формула\s+(?:изобретения|полезной\s+модели)
          | \W*(?:(?:特許|実用新案登録)?請求の範囲|(?:특허\s?)?청구의?\s?범위)\W*$ ) .{0,160} $""",
    re.VERBOSE | re.IGNORECASE | re.DOTALL,
)
_LISTS = ("OL", "SL", "UL")
_NAMED_CLAIM = regex(r"(?:CLAIM|CLM)$", re.IGNORECASE)

#: ``claim`` is an office's element for one; ``more`` can only continue a claim.
Role = Literal["heading", "claim", "numbered item", "item", "paragraph", "more"]


def blocks(part: _Element, own: OwnTags) -> Iterator[tuple[Role, _Element]]:
    """Yield the blocks of a sub-document of claims, each with the role that it may have."""
    claims = _own_claims(part, own)
    holders = {outer for claim in claims for outer in claim.iterancestors()}
    return _blocks(part, own, claims, holders)


def _own_claims(part: _Element, own: OwnTags) -> set[_Element]:
    """Return the elements of an office's own that hold one claim each."""
    if own.claims and (declared := set(part.iter(*own.claims))):
        return declared
    unknown = [
        e for e in part.iterdescendants("*") if is_unknown(e) and e.tag not in own.paragraphs
    ]
    candidates = [e for e in unknown if _NAMED_CLAIM.search(str(e.tag))]
    candidates = candidates or [e for e in unknown if e.get("N", e.get("NUM", "")).isdecimal()]
    # One that holds several claims only wraps them.
    wrappers = {outer for element in candidates for outer in element.iterancestors()}
    return {
        element for element in candidates if element not in wrappers and _may_be_one_claim(element)
    }


def _may_be_one_claim(element: _Element) -> bool:
    """Tell whether an unknown element has the content of a single claim."""
    if not "".join(element.itertext()).strip() and element.find(".//EMI") is None:
        return False
    if not _NAMED_CLAIM.search(str(element.tag)) and element.find("P") is None:
        return False  # It is a numbered paragraph, or a reference to a claim.
    first, *_ = *element.iterchildren("P", *_LISTS), None
    if first is None or (element.text or "").strip():
        return True
    labels = (LABEL.match(all_text(paragraph)) for paragraph in element.iterchildren("P"))
    return first.tag == "P" and sum(bool(label and "." in label["close"]) for label in labels) < 2


def _holds_blocks(element: _Element, own: OwnTags) -> bool:
    """Tell whether an element only wraps blocks, and is not a block with words of its own."""
    if any(text and not text.isspace() for text in (element.text, *(c.tail for c in element))):
        return element.tag == "CHG" and any(child.tag in (*_LISTS, "P") for child in element)
    tags = (*_LISTS, "P", "H", "LI", "CHG", *own.paragraphs)
    return any(child.tag in tags or is_unknown(child) for child in element)


def _blocks(
    parent: _Element, own: OwnTags, claims: set[_Element], holders: set[_Element]
) -> Iterator[tuple[Role, _Element]]:
    in_paragraphs = False
    for child in parent.iterchildren("*"):
        tag = child.tag
        is_paragraph = tag == "P" or tag in own.paragraphs
        is_wrapper = not is_paragraph and (tag == "CHG" or is_unknown(child))
        if child in claims:
            yield "claim", child
        elif child in holders or (is_wrapper and _holds_blocks(child, own)):
            yield from _blocks(child, own, claims, holders)
        elif tag == "H":
            in_paragraphs = False
            yield "heading", child
        elif tag in _LISTS and not (in_paragraphs and _is_sublist(child)):
            yield from _items(child, "numbered item" if tag == "OL" else "item")
        elif (is_paragraph or is_wrapper) and tag != "CHG" and _introduces(child):
            # A list that follows a paragraph with no end tag is inside it.
            in_paragraphs = False
            yield "heading", child
            inside = _blocks(child, own, claims, holders)
            yield from (block for block in inside if block[0].endswith("item"))
        elif is_paragraph or tag == "LI" or (is_wrapper and (child.text or len(child))):
            in_paragraphs = in_paragraphs or (tag != "LI" and bool(LABEL.match(all_text(child))))
            yield "paragraph", child
        else:
            yield "more", child


def _items(listing: _Element, role: Role) -> Iterator[tuple[Role, _Element]]:
    """Yield the children of a list. Its items get `role`, and the rest only continue a claim."""
    for child in listing.iterchildren("*"):
        if child.tag == "LI":
            yield role, child
        elif (child.tag == "CHG" or is_unknown(child)) and child.find("LI") is not None:
            yield from _items(child, role)
        else:
            yield "more", child


def _is_sublist(listing: _Element) -> bool:
    """Tell whether a list among numbered paragraphs belongs to the claim before it."""
    label = LABEL.match(all_text(listing))
    return not label or label["number"] == "1"


def _introduces(paragraph: _Element) -> bool:
    """Tell whether a paragraph only announces the claims, as "What is claimed is:" does."""
    words = [paragraph.text or ""]
    for child in paragraph:
        if child.tag in _LISTS:
            lead = one_line("".join(words))
            return not lead or bool(_LEAD_IN.match(lead))
        words += [*(child.itertext() if isinstance(child.tag, str) else ()), child.tail or ""]
    return bool(_LEAD_IN.match(one_line("".join(words))))
