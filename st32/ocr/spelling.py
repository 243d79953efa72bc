"""Corrects Tesseract's usual slips, where the rest of the document confirms the correction.

There is no dictionary, since a patent's rare words are the ones that matter most.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from st32.ocr.languages import likeliest_language
from st32.ocr.results import PageText, TextLine, Word
from st32.patterns import regex

#: Each pattern is tried on every word.
_SLIPS = [
    (regex(pattern), replacement)
    for pattern, replacement in (
        (r"^\|(?=[.,;:)]?$)", "I"),
        (r"^(FIGS?\.|Figs?\.)(?=\d)", r"\1 "),
        (r"^([^\[]*[a-z]{2}y)\](?=[-,.;)]*$)", r"\1l"),
        (r"^[.,'‘\"“_]+(?=\[\w{4}\]|\d{1,3}\.$)", ""),
    )
]
#: What a speck is read as, and the confidence from which such a mark is taken for a real one.
_SPECK = regex(r"[.,:;'‘’`\"“”°_\\]{1,2}")
_SURE = 93
#: Narrow words, after or before which the space is lost in a tightly set line.
_SHORT_WORDS = {"a", "an", "as", "at", "if", "in", "is", "it", "of", "on", "or", "the", "to"}
#: Those that seldom begin or end a longer word, as they do in "inactive", "detector" and "area".
_FIRST_WORDS, _LAST_WORDS = {"a", "an", "as", "at", "is", "of", "the"}, {"in", "of", "the", "to"}
#: Words that would fall into a short word and another word.
_WHOLE_WORDS = regex(
    r"a(?:back|board|broad|cross|cyclic|foot|gain|head|lign|like|live|long|lone|loft|mend|mid"
    r"|mine|mount|new|n?other|part|periodic|piece|rise|round|side|symmetr.*|synchron.*|top"
    r"|typical|void|wait|wake|way|ward|verse|wash|light|tactic|chiral|polar|protic|septic)"
    r"|an(?:ion.*|ode|isotrop.*|aerobic|hydr.*)|as(?:set|sure|sign)|at(?:tend|test|tribute)"
    r"|(?:there|where|here|with|in|on|up)(?:in|on|to|of|at|as)|theme|these|there"
)
_LETTERS = regex(r"[^\W\d]+(?:-[^\W\d]+)*")
_SIGN_WITH_B = regex(r"\b(\d{1,3})a,? (?:and |or |to )?\1([56])\b")


def corrected(pages: Sequence[PageText]) -> list[PageText]:
    """Return the pages with their words corrected. A word that is parted shares out its box."""
    speller = _Speller(" ".join(line.text for page in pages for line in page.lines))

    def lines(read: Sequence[TextLine]) -> tuple[TextLine, ...]:
        are_continued = [False, *(line.text.endswith("-") for line in read)]
        words = map(speller.words_of, read, are_continued)
        return tuple(TextLine(each) for each in words if each)

    return [
        replace(page, zones=tuple(replace(zone, lines=lines(zone.lines)) for zone in page.zones))
        for page in pages
    ]


class _Speller:
    """Knows how often the document has each word, and each pair of words."""

    def __init__(self, text: str) -> None:
        words = _LETTERS.findall(text.lower())
        self._words, self._pairs = Counter(words), Counter(pairwise(words))
        #: In "17a, 176" the second reference sign is 17b, there and wherever else it stands.
        self._signs = {sign + end: f"{sign}b" for sign, end in _SIGN_WITH_B.findall(text)}
        self._has_steps = len(re.findall(r"\bS\d", text)) > text.count("$")
        self._has_braces = text.count("{") > text.count("}") / 2
        self._is_english = likeliest_language(text, ("de", "fr", "en")) == "en"

    def words_of(self, line: TextLine, is_continued: bool) -> tuple[Word, ...]:
        """Return a line's words, corrected. A continued line opens with the end of a word."""
        words = list(line.words)
        while words and words[0].confidence < _SURE and _SPECK.fullmatch(words[0].text):
            del words[0]
        texts = (self._text(w.text, is_continued and not n) for n, w in enumerate(words))
        return tuple(part for pair in zip(words, texts, strict=True) for part in _parted(*pair))

    def _text(self, text: str, is_fragment: bool) -> str:
        for pattern, replacement in _SLIPS:
            text = pattern.sub(replacement, text)
        if self._has_steps:
            text = re.sub(r"^(\(?)\$(?=\d)", r"\1S", text)
        if not self._has_braces and "{" not in text:
            text = text.replace(")}", ")").replace("}", ")")
        text = re.sub(r"^\d+(?=[,.;)]*$)", lambda sign: self._signs.get(sign[0], sign[0]), text)
        if is_fragment or text.endswith("-") or not self._is_english:
            return text
        return _LETTERS.sub(lambda word: self._spaced(word[0]), text, count=1)

    def _spaced(self, word: str) -> str:
        """Part a word such as "athermal", if the document has "a thermal" too."""
        lower = word.lower()
        if _WHOLE_WORDS.fullmatch(lower) or word.isupper() or lower in _SHORT_WORDS:
            return word
        for cut in range(1, len(word)):
            first, second = lower[:cut], lower[cut:]
            are_both_short = first in _SHORT_WORDS and second in _SHORT_WORDS
            may_part = are_both_short or first in _FIRST_WORDS or second in _LAST_WORDS
            if may_part and self._pairs[first, second] >= self._words[lower] + (first != "a"):
                return f"{word[:cut]} {word[cut:]}"
        return word


def _parted(word: Word, text: str) -> Iterator[Word]:
    """Yield a word for each part of the corrected text, with its share of the box."""
    box = word.box
    for part in re.finditer(r"\S+", text):
        left, right = (box.left + box.width * at // len(text) for at in part.span())
        yield Word(part[0], box._replace(left=left, right=right), word.confidence)
