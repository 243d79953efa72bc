"""Joins a flow of lines into paragraphs, across columns and pages."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from st32.ocr.flow import FlowItem, PlacedLine
from st32.ocr.forms import DIGIT, as_digits
from st32.patterns import regex

#: A paragraph's number, such as [0012]. A bracket, or one or two of the figures, may be misread.
NUMBER = regex(
    rf"""(?: \[\ ?({DIGIT}{{4,5}})\ ?[\])}}|J]? | [({{|f]([0O]{DIGIT}{{3}})[\])}}]
           | \[((?=\S?\S?\d\d)[^\s\]]{{4,5}})\] ) [\s_—=]*""",
    re.VERBOSE,
)
#: The number that opens a claim, or an item of a list.
LABEL = regex(rf"({DIGIT}{{1,3}}) ?(?:[.,:]\)?|\)|°\)?|/| -)(?:[\s_—]+|(?=[A-Z][a-z ]))")
_END_OF_SENTENCE = regex(r"[.!?][\"'”’)\]]*$")
_END_OF_CLAUSE = regex(r"(?:[.!?:;]|[;,] (?:and|or|und|oder|et|ou))[\"'”’)\]]*$")


@dataclass(slots=True)
class TextBlock:
    """The lines of one paragraph or heading, with the pictures that stand in or after it."""

    items: list[FlowItem] = field(default_factory=list)

    @property
    def lines(self) -> list[PlacedLine]:
        return [item for item in self.items if isinstance(item, PlacedLine)]

    @property
    def text(self) -> str:
        """The lines as they were read, with their hyphens."""
        return " ".join(line.text for line in self.lines)

    @property
    def ends_sentence(self) -> bool:
        return bool(_END_OF_SENTENCE.search(self.text))

    @property
    def number(self) -> int | None:
        """The paragraph number that the block opens with.

        A character that is no digit counts as 0.
        """
        found = NUMBER.match(self.text)
        figures = found and as_digits(found[1] or found[2] or found[3])
        return int(re.sub("[^0-9]", "0", figures)) if figures else None


def blocks_of(flow: Sequence[FlowItem]) -> list[TextBlock]:
    """Split the flow into blocks, wherever a new paragraph or a heading begins."""
    lines = [item for item in flow if isinstance(item, PlacedLine)]
    neighbours = zip([None, *lines], [*lines[1:], None], strict=False)
    blocks: list[TextBlock] = []
    after_picture = False
    for item in flow:
        begins = not blocks
        if isinstance(item, PlacedLine):
            before, after = next(neighbours)
            if after_picture and not item.text[0].islower():
                begins = True
            elif before and not after_picture:
                begins = _begins_block(before, item, after)
        if begins:
            blocks.append(TextBlock())
        blocks[-1].items.append(item)
        after_picture = not isinstance(item, PlacedLine)
    return blocks


def _begins_block(before: PlacedLine, line: PlacedLine, after: PlacedLine | None) -> bool:
    text = line.text
    ends_sentence = bool(_END_OF_SENTENCE.search(before.text))
    ends_clause = bool(_END_OF_CLAUSE.search(before.text))
    # Whether the line's first word would have fitted on the line before, with room to spare.
    is_short = before.room > line.line.words[0].box.width / line.size + 1.5
    if NUMBER.match(text) and (ends_clause or is_short or line.spacing > 1.4 or text[0] == "["):
        return not re.search(r"(?i)\b(?:paragraphs?|absatz|paragraphes?|and|to|in)$", before.text)
    if re.search(r"\w-$", before.text) and line.spacing < 1.4:
        return False
    if line.spacing > 1.4:
        return True
    if before.text.isupper() and text.isupper() and not ends_clause:
        return False  # A heading of several lines.
    if ends_sentence and _opens_item(before, line):
        return True
    if ends_sentence and line.room > 8 and text[0].isupper() and text[-1].isalpha():
        return True  # A heading, which at the top of a column has no space above it.
    if is_short and (ends_clause or not text[0].islower()):
        return True
    # Margins are compared within a column only, since a page of claims may be indented as a whole.
    is_indented = line.spacing > 0 and line.indent > before.indent + 0.6
    overhangs = after is not None and after.spacing > 0 and line.indent > after.indent + 0.6
    hangs = line.spacing > 0 and line.indent < before.indent - 0.6 and not ends_sentence
    if text[0].islower():
        return ends_clause and not ends_sentence and (is_indented or hangs)
    return ends_clause and (is_indented or overhangs or hangs)


def _opens_item(before: PlacedLine, line: PlacedLine) -> bool:
    """Say whether a line opens with a claim's number, and not a figure's or a part's."""
    label = LABEL.match(line.text)
    is_abbreviation = re.search(r"(?i)\b(?:figs?|nos?|nr|abb|bzw|ca|e\.g|i\.e)\.$", before.text)
    return bool(label and line.text[label.end() :][:1].isupper() and not is_abbreviation)
