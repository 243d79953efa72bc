"""Finds the structure of the text: headings, numbered paragraphs, and the sets of claims."""

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from typing import Literal

from st32.ocr.flow import PlacedPicture
from st32.ocr.forms import as_digits
from st32.ocr.paragraphs import LABEL, NUMBER, TextBlock
from st32.patterns import regex

#: The heading of the claims, or the words that lead up to them.
_CLAIMS_HEADING = regex(
    r"""(?: (?:^|(?<=[.:]\ )) (?: what\ (?:is|i|we)\ claim(?:ed)?\b.{0,120} | (?:i|we|[l1|])\ ?claim
              | (?:the\ invention|that\ which\ is|it\ is|what\ is)\ claimed(?:\ is)?
              | having\ .{0,120}claim\b.{0,80} | the\ embodiments\ .{0,120}claimed\ .{0,40} )
          | ^\W*(?: (?:the\ |patent\ |amended\ )?claims? | (?:patent|schutz)?anspr\w{1,3}che?
                  | revendications? | reivindicaciones | rivendicazioni | conclusies )
            (?: \ (?:for|f\w{1,2}r|pour)\ .{0,160} )?
        ) \W*$""",
    re.VERBOSE | re.IGNORECASE,
)
_DESCRIPTION = regex(r"(?i)description|beschreibung|descripci[oó]n|descrizione")
_NAMES_A_CLAIM = regex(r"(?i)\b(?:claims?|anspr\w+ch\w*|revendications?) \d")
#: The row of stars that ends a US patent.
_STARS = regex(r"(?:[*#%x«®ke+=]{1,2} ?){3,7}")
_LONGEST_HEADING = 130


@dataclass(slots=True)
class TextPassage:
    """A heading, a paragraph or a claim, made of blocks between which a line break stands."""

    kind: Literal["heading", "paragraph", "claim"]
    blocks: list[TextBlock]
    number: int | None = None
    #: How many characters of the first line are the printed number.
    label_length: int = 0


@dataclass(slots=True)
class TextBody:
    """The description, and a list of passages for each set of claims."""

    description: list[TextPassage] = field(default_factory=list)
    claim_sets: list[list[TextPassage]] = field(default_factory=list)


def read_body(blocks: Sequence[TextBlock], claim_pages: Container[int]) -> TextBody:
    """Return the structure of the text.

    ``claim_pages`` are the pages that the prefix flags as claims.
    """
    blocks = [b for b in blocks if not (len(b.items) == 1 and _STARS.fullmatch(b.text))]
    body = TextBody()
    description: list[TextBlock] = []
    starts = _starts_of_claims(blocks, claim_pages)
    description += blocks[: starts[0]] if starts else blocks
    for start, end in zip(starts, [*starts[1:], len(blocks)], strict=False):
        # Some offices print the claims first, and then the description under its heading.
        resumed = (i for i in range(start, end) if _DESCRIPTION.fullmatch(blocks[i].text))
        cut = next(resumed, end)
        body.claim_sets.append(_claims(blocks[start:cut]))
        description += blocks[cut:end]
    body.description = passages([b for b in map(_without_title, description) if b.items])
    return body


def _without_title(block: TextBlock) -> TextBlock:
    """Drop the heading "Description", which the sub-document implies, but keep its pictures."""
    if not _DESCRIPTION.fullmatch(block.text):
        return block
    return TextBlock([item for item in block.items if isinstance(item, PlacedPicture)])


def passages(blocks: Sequence[TextBlock]) -> list[TextPassage]:
    """Return the headings and paragraphs of a description."""
    numbers = _in_sequence([block.number for block in blocks])
    found: list[TextPassage] = []
    for index, (block, number) in enumerate(zip(blocks, numbers, strict=True)):
        following = blocks[index + 1] if index + 1 < len(blocks) else None
        last = found[-1] if found else None
        if number is not None and (label := NUMBER.match(block.lines[0].text)):
            found.append(TextPassage("paragraph", [block], number, label.end()))
        elif _is_heading(block, last, following):
            found.append(TextPassage("heading", [block]))
        elif last and last.number is not None:
            last.blocks.append(block)  # A numbered paragraph lasts until the next number.
        else:
            found.append(TextPassage("paragraph", [block]))
    return found


def _in_sequence(numbers: list[int | None]) -> list[int | None]:
    """Return the numbers, with each one corrected that its neighbours show to be misread."""
    known = [(index, number) for index, number in enumerate(numbers) if number is not None]
    corrected, before = list(numbers), 0
    for (index, number), (_, after) in zip(known, [*known[1:], (0, 0)], strict=False):
        # A slashed or dotted zero is read as an 8 or a 9.
        if number >= 8000 > before + 1000:
            number %= 1000
        corrected[index] = before = before + 1 if after % 1000 == (before + 2) % 1000 else number
    return corrected


def _is_heading(block: TextBlock, last: TextPassage | None, following: TextBlock | None) -> bool:
    text = block.text
    if not following or len(text) > _LONGEST_HEADING * (2 if text.isupper() else 1):
        return False
    if not re.search(r"[^\W\d]{3}", text) or text[0].islower() or text[-1] in ",;":
        return False
    if text.isupper() and re.search(r"[^\W\d]{5}", text):
        return True
    if len(block.lines) > 2 or text[-1] in ".:" or following.text[:1].islower():
        return False
    if last and last.number is not None:
        # Inside a numbered paragraph, a short line is more likely an item of a list.
        return (following.number is not None and last.blocks[-1].ends_sentence) or (
            last.blocks[-1].ends_sentence and len(following.lines) == 1
        )
    return not last or last.kind == "heading" or last.blocks[-1].ends_sentence or _has_picture(last)


def _has_picture(passage: TextPassage) -> bool:
    return len(passage.blocks[-1].items) > len(passage.blocks[-1].lines)


def _label_of(block: TextBlock) -> int | None:
    label = LABEL.match(block.text)
    return int(as_digits(label[1])) if label else None


def _starts_of_claims(blocks: Sequence[TextBlock], claim_pages: Container[int]) -> list[int]:
    """Return the index of the block with which each set of claims begins."""
    starts: list[int] = []
    for index, block in enumerate(blocks[:-1]):
        heading = _CLAIMS_HEADING.search(block.text)
        is_alone = heading and heading.start() == 0
        if heading and (is_alone or _label_of(blocks[index + 1]) == 1):
            start = index if is_alone else index + 1
            # "Claims" may be followed by "What is claimed is:".
            if not starts or starts[-1] != start - 1:
                starts.append(start)
    if starts:
        return starts
    # With no heading, the claims are the last list whose items name claims or are flagged so.
    for index in reversed(range(len(blocks))):
        if _label_of(blocks[index]) == 1 and (
            blocks[index].items[0].page in claim_pages
            or any(_NAMES_A_CLAIM.search(block.text) for block in blocks[index:])
        ):
            return [index]
    return []


def _claims(blocks: Sequence[TextBlock]) -> list[TextPassage]:
    """Return one set of claims, after its headings. A misread or lost number is corrected."""
    found: list[TextPassage] = []
    labels = [_label_of(block) for block in blocks]
    number = 0
    for index, block in enumerate(blocks):
        if not number and _CLAIMS_HEADING.match(block.text):
            found.append(TextPassage("heading", [block]))
            continue
        later = [label for label in labels[index + 1 :] if label is not None]
        begins = not number or blocks[index - 1].ends_sentence
        own = _claim_number(labels[index], number, later, begins and block.text[:1].isupper())
        if own is None and labels[index] is not None and begins:
            own = _claim_number(None, number, later, may_be_unnumbered=True)
        if own is None and number:
            found[-1].blocks.append(block)
            continue
        number = own or 1
        label = LABEL.match(block.lines[0].text) if block.lines else None
        found.append(TextPassage("claim", [block], number, label.end() if label else 0))
    return found


def _claim_number(
    label: int | None, last: int, later: list[int], may_be_unnumbered: bool
) -> int | None:
    """Return the number of the claim that a block begins, or None if it continues ``last``."""
    if label == last + 1:
        return label
    if label is None:
        is_missing = last + 1 not in later and later[:1] == [last + 2]
        return last + 1 if may_be_unnumbered and is_missing else None
    # A claim may be missing for good: it was cancelled, or its page is lost.
    is_next = last + 1 not in later and (label + 1 in later[:3] or label <= last + 3)
    return label if label > last and is_next and later[:1] != [last + 2] else None
