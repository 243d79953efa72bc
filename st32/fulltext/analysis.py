"""Turns text into the terms of the embedded index, by the rules of `st32.export.words`.

tantivy's analysers do most of the work. `prepare` does beforehand what their filters cannot do.
"""

import re
from functools import cache

from tantivy import Filter, TextAnalyzer, TextAnalyzerBuilder, Tokenizer

from st32.export.words import ENDINGS, LANGUAGES, UNSPACED, substituted
from st32.patterns import regex

#: tantivy drops a word of this many bytes or more.
LONGEST_WORD = 120
#: The end of a longer word, such as a gene's sequence, is cut off so that its start can be found.
_TOO_LONG = regex(rf"\b([0-9A-Za-z]{{{LONGEST_WORD - 1}}})[0-9A-Za-z]+", re.ASCII)
_UNSPACED = regex(f"[{UNSPACED}]")
_ENDINGS = {language: regex(ending, re.IGNORECASE) for language, ending in ENDINGS.items()}


def prepare(text: str, language: str) -> str:
    """Make the changes to a text that the analyser of its language cannot make itself."""
    text = _TOO_LONG.sub(r"\1", substituted(text))
    if not text.isascii():
        text = _UNSPACED.sub(r" \g<0> ", text)
    return _ENDINGS[language].sub("", text) if language in _ENDINGS else text


@cache
def analyser(language: str) -> TextAnalyzer:
    """Return the analyser for text that `prepare` has changed. It stems if the language can."""
    return with_filters(TextAnalyzerBuilder(Tokenizer.simple()), language)


def with_filters(builder: TextAnalyzerBuilder, language: str) -> TextAnalyzer:
    """Finish an analyser with the filters that drop long words, fold letters and stem."""
    return _folding(builder.filter(Filter.remove_long(LONGEST_WORD)), language)


def terms_of(words: list[str], language: str) -> list[str]:
    """Return the index's term for each of the words. One call for all of them is much quicker."""
    text = substituted(" ".join(words))
    if language in _ENDINGS:
        text = _ENDINGS[language].sub("", text)
    return _word_by_word(language).analyze(text)


@cache
def _word_by_word(language: str) -> TextAnalyzer:
    return _folding(TextAnalyzerBuilder(Tokenizer.whitespace()), language)


def _folding(builder: TextAnalyzerBuilder, language: str) -> TextAnalyzer:
    builder = builder.filter(Filter.lowercase()).filter(Filter.ascii_fold())
    stemmer = LANGUAGES.get(language)
    return (builder.filter(Filter.stemmer(stemmer)) if stemmer else builder).build()
