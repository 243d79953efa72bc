"""Rewrites the copy of a page that Pagefind reads, so that it sees the words that a searcher sees.

Pagefind parts words only at blanks and at some ASCII punctuation, and folds only accents. So the
copy gets a blank between any two words, and plain letters for ligatures and for letters such as ß.
`search-parts.js` does the same to a query, by the `RULES` that the site gives it.

Excerpts and titles are quoted from this copy. Each change that a reader would notice is therefore
marked with a private-use character, which Pagefind ignores and by which the script undoes it.
"""

import html
import re
import unicodedata
from functools import cache

from st32.export.words import PLAIN_LETTERS, UNSPACED
from st32.patterns import regex

#: What the script needs to know. Parts that were built under another ``version`` are built again.
RULES = {"version": 1, "plain": PLAIN_LETTERS, "unspaced": UNSPACED}

#: A marker is this number plus the code of the character that was replaced.
_MARKERS = 0xF0000
_ADDED_BLANK, _REMOVED_BLANK = chr(_MARKERS) + " ", chr(_MARKERS + ord(" "))
_TAG = regex("(<[^<>]*>)")
#: Stands for a tag while the text is rewritten. A word goes on across a tag, as H<sub>2</sub> does.
_FOR_TAG = "\0"
_NOT_ASCII = regex("[^\0-\x7f]")
#: A soft hyphen and the joiners are no part of a word, and a blank of no width parts two words.
_INVISIBLE = dict.fromkeys("\xad\u200c\u200d\u2060", "") | {"\u200b": " "}


def with_plain_words(page: bytes) -> bytes:
    """Return the copy of a page that Pagefind is to index."""
    pieces = _TAG.split(page.decode(errors="replace").replace(_FOR_TAG, ""))
    text = html.unescape(_FOR_TAG.join(pieces[::2]))
    text = unicodedata.normalize("NFC", _NOT_ASCII.sub(lambda match: _usual(match[0]), text))
    blank_before_sign, word_boundary = _patterns()
    text = blank_before_sign.sub(_REMOVED_BLANK, text)
    text = word_boundary.sub(rf"\g<0>{_ADDED_BLANK}", text)
    text = _NOT_ASCII.sub(lambda match: _plain(match[0]), text)
    pieces[::2] = html.escape(text, quote=False).split(_FOR_TAG)
    return "".join(pieces).encode()


def _usual(character: str) -> str:
    """Return the usual form of a letter or a digit: "fi" for its ligature, or μ for "micro"."""
    if character.isalpha() or character.isdecimal():
        return unicodedata.normalize("NFKC", character)
    return _INVISIBLE.get(character, character)


def _plain(letter: str) -> str:
    plain = PLAIN_LETTERS.get(letter.lower())
    return plain + chr(_MARKERS + ord(letter)) if plain else letter


@cache
def _patterns() -> tuple[re.Pattern[str], re.Pattern[str]]:
    """Return the patterns of a blank to take out, and of the place for a blank to put in.

    Pagefind counts a sign between blanks as a word, which would break the phrase "5 % by weight".
    A stop, a comma or a stroke between digits does not end a word, so 6,337,117 is also 6337117.
    """
    characters = map(chr, range(0x300, 0x10000))
    accents = "".join(each for each in characters if unicodedata.category(each)[0] == "M")
    sign = rf"(?:[^\w\s\0{accents}]|_)"
    between_words = (
        rf"(?=\W|_)(?:(?<=[^\W_])|(?<=[{accents}]))(?!(?<=[0-9])[.,/][0-9])(?:\0*{sign})+\0*",
        rf"(?<=[{UNSPACED}])\0*",
        rf"(?=[\0{UNSPACED}])(?<=[^\W_])\0*(?=[{UNSPACED}])",
    )
    return (
        re.compile(rf"\s(?<=\S\s)(?={sign}+\s)"),
        re.compile(rf"(?:{'|'.join(between_words)})(?=[^\W_])"),
    )
