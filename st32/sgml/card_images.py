"""Undoes what a transfer in records of fixed length does to a text.

Such a transfer may number each line, as punched cards were numbered, and may fold long lines at a
column, even inside a word. Both leave valid SGML with the wrong text in it. Every document comes
through here, so each test looks at a few lines before it looks at them all.
"""

import re
from itertools import accumulate, pairwise
from typing import NamedTuple

from st32.patterns import regex
from st32.sgml.faults import MarkupFault

#: The number field of a card has eight columns, and may begin with the name of the deck.
_NUMBER_AT_END = regex(r"[0-9]{4,8}\Z")
_NUMBER_AT_START = regex(r"[0-9]{4,8} ?")
_DECK = regex(r"[A-Z0-9]*\Z")
_FIELD = 8
_FEWEST_CARDS = 4
_NARROWEST = 40
#: A text that was wrapped between words has lines of all lengths within this of its width.
_RAGGED = 12
#: How many characters around the middle of a text are looked at first.
_WINDOW = 6000
_WORD = regex(r"[^\W_]+")
_WORD_AT_END = regex(r"[^\W_]{1,40}\Z")


class Restored(NamedTuple):
    """A text without card numbers and folds, and the warnings about what was undone."""

    text: str
    #: The offsets at which lines of the source were joined.
    folds: list[int]
    faults: list[MarkupFault]


def restore(text: str) -> Restored:
    """Take the card numbers out of a text, and join the lines that were folded."""
    text, faults = _without_numbers(text)
    folded = _unfolded(text)
    if not folded and faults:  # The blanks that fill each card are no part of the text.
        text = "\n".join(line.rstrip(" ") for line in text.split("\n"))
    return folded._replace(faults=faults + folded.faults) if folded else Restored(text, [], faults)


def _without_numbers(text: str) -> tuple[str, list[MarkupFault]]:
    head = text[:1000].split("\n", 3)[1:3]
    if not all(line[-4:].isdigit() or line[:4].isdigit() for line in head):
        return text, []
    lines = text.split("\n")
    # The document may begin and end in the middle of a card.
    whole = [line for line in lines[1:-1] if line]
    if len(whole) < _FEWEST_CARDS:
        return text, []
    width = len(whole[0])
    if (digits := _rising([_NUMBER_AT_END.search(line[-_FIELD:]) for line in whole])) and all(
        len(line) == width for line in whole
    ):
        fields = {line[-_FIELD:-digits] for line in whole}
        size = _FIELD if len(fields) == 1 and _DECK.fullmatch(min(fields)) else digits
        lines = [line[:-size] if line[-digits:].isdigit() else line for line in lines]
        columns = f"{width - size + 1} to {width}"
    elif size := _rising([_NUMBER_AT_START.match(line) for line in whole]):
        lines = [line[size:] if line[:4].isdigit() else line for line in lines]
        columns = f"1 to {size}"
    else:
        return text, []
    message = f"the lines are numbered like cards, in columns {columns}"
    fault = MarkupFault(0, "lines-numbered", message, "left the numbers out", "warning")
    return "\n".join(lines), [fault]


def _rising(numbers: list[re.Match[str] | None]) -> int:
    """Return the width of the numbers if each line has one above the last, and otherwise 0."""
    matches = [number for number in numbers if number]
    if len(matches) < len(numbers):
        return 0
    width = min(len(number[0]) for number in matches)
    is_at_end = matches[0].re.pattern == _NUMBER_AT_END.pattern
    values = [int(number[0][-width:] if is_at_end else number[0][:width]) for number in matches]
    return width if all(one < other for one, other in pairwise(values)) else 0


def _fold_column(lines: list[str]) -> int:
    """Return the column at which the lines seem to be folded, or 0.

    It is the length of the longest lines, provided that hardly any line is just short of it.
    """
    lengths = list(map(len, lines))
    width = max(lengths)
    full = lengths.count(width)
    if width < _NARROWEST or full < 2:
        return 0
    nearly_full = sum(map(lengths.count, range(width - _RAGGED, width)))
    return width if nearly_full * 2 <= full else 0


def _unfolded(text: str) -> Restored | None:
    middle = len(text) // 2
    if not _fold_column(text[max(0, middle - _WINDOW) : middle + _WINDOW].split("\n")):
        return None
    lines = text.split("\n")
    width = _fold_column(lines)
    full = [n for n, line in enumerate(lines[:-1]) if len(line) == width and line[-2:] != "  "]
    if not width or not _splits_words(lines, full):
        return None
    joined = set(full)
    pieces = [line if n in joined else line.rstrip(" ") + "\n" for n, line in enumerate(lines)]
    ends = list(accumulate(map(len, pieces)))
    message = f"the lines were folded at column {width}, even inside words"
    done = f"joined {len(full)} of them to the next"
    fault = MarkupFault(ends[full[0]] - 1, "lines-folded", message, done, "warning")
    return Restored("".join(pieces)[:-1], [ends[n] for n in full], [fault])


def _splits_words(lines: list[str], full: list[int]) -> bool:
    """Say whether these lines end inside words, as those of a justified text or a table do not.

    A word is known to be split if it stands whole elsewhere, and one of its parts does not.
    """
    folds, inner = set(full), set()
    for n, line in enumerate(lines):
        words = _WORD.findall(line.lower())
        is_cut_first = n - 1 in folds and line[:1].isalnum()
        is_cut_last = n in folds and line[-1].isalnum()
        inner.update(words[is_cut_first : len(words) - is_cut_last])
    split = 0
    for n in full:
        end, start = _WORD_AT_END.search(lines[n][-40:].lower()), _WORD.match(lines[n + 1].lower())
        if end and start and end[0] + start[0] in inner and not {end[0], start[0]} <= inner:
            split += 1
    return split >= max(2, len(full) // 20)
