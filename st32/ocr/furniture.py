"""Drops what the printer added to a page: running heads, and page, column and line numbers."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from st32.ocr.languages import common_words
from st32.ocr.results import PageText, TextLine, Zone
from st32.patterns import regex

#: The share of a page's height, at the top and at the bottom, in which furniture may stand.
_MARGIN = 0.15
_MOST_ROWS = 3
#: One number or two, as Tesseract reads them: 7, - 7 -, 7/12, Page 7, and the 11 12 of two columns.
_PAGE_NUMBER = regex(r"(?i)(?:page|seite)?(?:[-–—~/(\s]*[\dlI|]{1,3}){1,2}[-–—~)\s]*")
_LINE_NUMBER = regex(r"[1-9]?[05]")
#: The distance, in tenths of a millimetre, within which two lines begin at the same place.
_ALIGNED = 15

Row = list[TextLine]


def without_furniture(pages: Sequence[PageText], number: str) -> list[PageText]:
    """Return the pages with only their text.

    ``number`` is the publication number, which heads repeat.
    """
    margins = [(_outer_rows(page, top=True), _outer_rows(page, top=False)) for page in pages]
    repeats = Counter(
        letters
        for top, bottom in margins
        for letters in {_head_signature(row) for row in top + bottom}
    )
    least = max(2, sum(bool(page.lines) for page in pages) / 2)
    running = {letters for letters, count in repeats.items() if count >= least and len(letters) > 5}
    digits = re.sub(r"\D", "", number).lstrip("0")[-6:]
    cleaned = []
    for page, ends in zip(pages, margins, strict=True):
        dropped: list[TextLine] = []
        for rows in ends:
            for row in rows:
                is_head = _head_signature(row) in running or _names_the_document(row, digits)
                if not (is_head or all(_is_page_number(line, page) for line in row)):
                    break
                dropped += row
        zones = (_cleaned_zone(zone, page, dropped) for zone in page.zones)
        cleaned.append(replace(page, zones=tuple(z for z in zones if z.lines or z.is_picture)))
    return cleaned


def head_of(page: PageText) -> str:
    """Return the text at the top of a page, which identifies a search report or a drawing."""
    return "\n".join(" ".join(line.text for line in row) for row in _outer_rows(page, top=True))


def _outer_rows(page: PageText, top: bool) -> list[Row]:
    """Return the first or the last rows of a page, from the edge inward.

    A row may span both columns.
    """

    def depth(line: TextLine) -> int:
        return line.box.top if top else page.height - line.box.bottom

    rows: list[Row] = []
    for line in sorted((n for n in page.lines if depth(n) < _MARGIN * page.height), key=depth):
        if rows and rows[-1][0].box.gap_down(line.box) < -line.box.height / 2:
            rows[-1].append(line)
        else:
            rows.append([line])
    return [sorted(row, key=lambda line: line.box.left) for row in rows[:_MOST_ROWS]]


def _head_signature(row: Row) -> str:
    """Return the letters of a row, which stay the same in a running head from page to page.

    The result is empty for a row of running text.
    """
    text = " ".join(line.text for line in row)
    return "" if common_words(text).total() > 1 else re.sub(r"[\W\d]", "", text)


def _names_the_document(row: Row, digits: str) -> bool:
    text = " ".join(line.text for line in row)
    return len(digits) > 3 and digits in re.sub(r"\D", "", text) and common_words(text).total() < 2


def _is_page_number(line: TextLine, page: PageText) -> bool:
    """Say whether a line is a bare number, and is not the last line of a paragraph."""
    box = line.box
    is_misread = len(line.text) < 4 and line.words[0].confidence < 70
    others = (other.box for other in page.lines if other is not line)
    return bool(_PAGE_NUMBER.fullmatch(line.text) or is_misread) and not any(
        abs(other.left - box.left) < _ALIGNED and 0 <= box.gap_down(other) < 1.5 * box.height
        for other in others
        if other.width > 4 * box.width
    )


def _cleaned_zone(zone: Zone, page: PageText, dropped: list[TextLine]) -> Zone:
    """Return the zone without the dropped lines, and without any remaining line numbers."""
    column = (line for z in page.zones if z.column == zone.column for line in z.lines)
    words = [word for line in column if line not in dropped for word in line.words]
    text = [word.box for word in words if not _LINE_NUMBER.fullmatch(word.text)]
    left = min((box.left for box in text), default=0)
    right = max((box.right for box in text), default=page.width)
    kept = (
        tuple(word for word in line.words if left < word.box.right and word.box.left < right)
        for line in zone.lines
        if line not in dropped
    )
    return replace(zone, lines=tuple(TextLine(words) for words in kept if words))
