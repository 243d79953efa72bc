"""Edits of a source text, and the way back from the edited text's offsets to the source's."""

from collections.abc import Sequence
from typing import NamedTuple

from st32.sgml.faults import MarkupFault


class Edit(NamedTuple):
    """Puts ``text`` in the place of ``length`` characters."""

    offset: int
    length: int
    text: str


class Correction(NamedTuple):
    """The edits that put one mistake right, last in the text first, and what to report of it."""

    edits: tuple[Edit, ...]
    faults: tuple[MarkupFault, ...]


def insertion(offset: int, text: str, fault: MarkupFault) -> Correction:
    return Correction((Edit(offset, 0, text),), (fault,))


def edited(text: str, edits: Sequence[Edit]) -> str:
    """The text after the edits of one correction."""
    pieces, end = [], len(text)
    for edit in edits:
        pieces += [text[edit.offset + edit.length : end], edit.text]
        end = edit.offset
    return text[:end] + "".join(reversed(pieces))


def offset_before(edits: Sequence[Edit], offset: int) -> int:
    """Where an offset was before these edits were made, one after the other."""
    for edit in reversed(edits):
        if offset > edit.offset:
            offset = max(edit.offset, offset + edit.length - len(edit.text))
    return offset
