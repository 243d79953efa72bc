"""Joins the words that were broken at the end of a line, by how the document spells them."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

from st32.ocr.languages import likeliest_language
from st32.patterns import regex

_BROKEN = regex(r"(\w+)[-‐¬]$")
_COMPOUND = regex(r"\w+(?:-\w+)*")
#: After these a hyphen stands for the end of a later word, as in "Ein- und Ausgang".
_CONJUNCTIONS = {"en": {"and", "or"}, "de": {"und", "oder", "bzw", "sowie"}, "fr": {"et", "ou"}}
#: English words of four letters or more that are also the ends of longer words.
_ENDINGS = {"able", "ability", "less", "like", "wise", "ward", "wards", "over", "fore", "after"}
#: English words that begin longer words more often than compounds.
_BEGINNINGS = {"there", "where", "here", "with", "some", "over", "under", "through", "inter"}


class Vocabulary:
    """The words that a document prints whole, and the pairs that it prints with a hyphen."""

    def __init__(self, lines: Iterable[str], language: str) -> None:
        self._language = language
        self._words: Counter[str] = Counter()
        self._pairs: Counter[tuple[str, str]] = Counter()
        is_continued = False
        for line in lines:
            is_broken = bool(_BROKEN.search(line))
            compounds = [found.split("-") for found in _COMPOUND.findall(line.lower())]
            self._pairs.update(pair for parts in compounds for pair in pairwise(parts))
            words = [word for parts in compounds for word in parts]
            self._words.update(words[is_continued : len(words) - is_broken])
            is_continued = is_broken
        self._prefixes = {first for first, _ in self._pairs if len(first) > 2}

    def mended(self, lines: Sequence[str]) -> list[str]:
        """Return a paragraph's lines, with each broken word whole on the line where it begins."""
        result = list(lines)
        last, language = 0, likeliest_language(" ".join(lines), (self._language, *_CONJUNCTIONS))
        for index in range(1, len(result)):
            word, _, rest = result[index].partition(" ")
            broken, ending = _BROKEN.search(result[last]), re.match(r"\w*", word)
            if broken and ending and not self._is_conjunction(broken[1], ending[0], language):
                hyphen = "-" if self._keeps_hyphen(broken[1], ending[0], language) else ""
                result[last], result[index] = result[last][:-1] + hyphen + word, rest
            elif re.search(r"\w[/—]$", result[last]):
                result[last], result[index] = result[last] + word, rest
            last = index if result[index] else last
        return result

    def joined(self, lines: Sequence[str]) -> str:
        """Return the lines of a paragraph as one text."""
        return " ".join(filter(None, self.mended(lines)))

    def _is_conjunction(self, start: str, end: str, language: str) -> bool:
        """Say whether ``end`` is a conjunction, and not the end of a word such as "col-or"."""
        return end in _CONJUNCTIONS.get(language, ()) and start.lower() + end not in self._words

    def _keeps_hyphen(self, start: str, end: str, language: str) -> bool:
        if not (start[-1].isalpha() and end[:1].isalpha()):
            return True
        first, second = start.lower(), end.lower()
        with_hyphen, without = self._pairs[first, second], self._words[first + second]
        if with_hyphen or without:
            return with_hyphen > without
        if len(start) == 1 or start[-1].isupper() != end[0].isupper():
            return True
        # German runs its compounds together, so two words there are no reason for a hyphen.
        if language not in ("en", "fr") or second not in self._words or len(second) < 4:
            return False
        is_word = first in self._prefixes or (len(first) > 3 and first in self._words)
        return is_word and first not in _BEGINNINGS and second not in _ENDINGS
