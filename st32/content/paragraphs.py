"""The abstract and the description as a sequence of headings, paragraphs, tables and formulae.

``paragraphs.xsl`` writes the plain text of a sub-document with a mark where each block begins and
ends. `paragraphs` follows the marks to give each block its section, heading, kind and number.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Protocol

from st32.content.text import block_mark, one_line, text_of_lines
from st32.record import Paragraph, ParagraphKind, SectionName

#: The USPTO's elements for the parts of a description. ST.32 has none.
_SECTIONS: dict[str, SectionName] = {
    "RELAPP": "related",
    "GOVINT": "government",
    "BRFSUM": "summary",
    "DRWDESC": "drawings",
    "DETDESC": "detailed",
}
#: The blocks that interrupt the paragraph in which they stand.
_DISPLAYS: dict[str, ParagraphKind] = {
    **dict.fromkeys(("TAB", "TABLE-US", "table"), "table"),
    **dict.fromkeys(("DF", "DFG", "CHR", "MATH-US", "CHEM-US"), "formula"),
    "SEQLST-US": "sequence",
}


class LineReader(Protocol):
    """Returns the lines of one text in UTF-8, as `text.lines_in` does."""

    def __call__(self, with_marks: bool) -> list[bytes]: ...


@dataclass(frozen=True)
class TextPart:
    """The text of one sub-document, or of what stands between two sub-documents."""

    section: SectionName
    language: str
    #: Reads the part's lines. That is put off, since the record needs no marks of blocks.
    lines: LineReader

    def text(self) -> str:
        """Return the plain text, with a line for each paragraph, heading, item and table row."""
        return text_of_lines(self.lines(with_marks=False))


@dataclass(frozen=True, eq=False)
class _Block:
    """A block that has begun. A block with no kind only holds other blocks, or loose text."""

    section: SectionName
    kind: ParagraphKind | None = None
    number: str | None = None


def paragraphs(parts: Iterable[TextPart], id: str) -> list[Paragraph]:
    """Return the paragraphs of the parts, in order, for the document with this id."""
    result: list[Paragraph] = []
    for part in parts:
        section, heading = part.section, None
        for block, lines in _blocks_with_text(part):
            text = text_of_lines(lines)
            if block.section != section:
                section, heading = block.section, None
            if block.kind == "heading":
                heading = one_line(text)
            kind, position = block.kind or "paragraph", len(result) + 1
            result.append(
                Paragraph(id, position, part.language, section, heading, kind, block.number, text)
            )
    return result


def paragraph_number(tag: str, written: str) -> str | None:
    """Return a paragraph's number as the page has it, with at least four digits.

    `written` is the N of a P, or the ID of the USPTO's PARA, such as ``P-00012``. An N that is more
    than digits is returned as it is.
    """
    number = written.rpartition("-")[2] if tag == "PARA" else written.strip()
    if number.isascii() and number.isdigit():
        return number.lstrip("0").zfill(4)
    return None if tag == "PARA" else number or None


def _blocks_with_text(part: TextPart) -> Iterator[tuple[_Block, list[bytes]]]:
    """Yield each block with its lines. A block that a table interrupts is yielded twice."""
    open_blocks = [_Block(part.section)]
    last_block, lines = open_blocks[0], list[bytes]()
    for line in part.lines(with_marks=True):
        mark = block_mark(line)
        if mark is None:
            if lines and open_blocks[-1] is not last_block:
                yield last_block, lines
                lines = []
            last_block = open_blocks[-1]
            lines.append(line)
        elif mark:
            open_blocks.append(_opened(mark, open_blocks[-1]))
        elif len(open_blocks) > 1:
            open_blocks.pop()
    if lines:
        yield last_block, lines


def _opened(mark: str, outer: _Block) -> _Block:
    """Return the block that a mark opens, or `outer` if its text is only a part of that block."""
    tag, _, number = mark.partition(" ")
    if tag in _DISPLAYS and outer.kind in (None, "paragraph"):
        return replace(outer, kind=_DISPLAYS[tag])
    if outer.kind is not None:
        return outer
    if tag in ("P", "PARA"):
        return _Block(outer.section, "paragraph", paragraph_number(tag, number))
    return _Block(_SECTIONS.get(tag, outer.section), "heading" if tag == "H" else None)
