"""Defines how text is split into searchable words. Every engine is set up from these rules.

A word is a run of letters and digits, or one character of a script that is written without
blanks. It is put in lower case and loses its accents. Only then is it stemmed, because titles in
capitals are printed without accents. There are no stop words: "vitamin A" needs its "A".

A symbol and its superscript are one word, since searchers type R¹ as ``R1`` and the record writes
it ``R^1``. A number and its power stay two, or 10⁶ would be found as 106.
"""

import re
import unicodedata

from st32.patterns import regex

#: The languages that have fields of their own, each with its Snowball stemmer if there is one.
LANGUAGES = {
    "da": "danish",
    "de": "german",
    "en": "english",
    "es": "spanish",
    "fi": "finnish",
    "fr": "french",
    "it": "italian",
    "ja": None,
    "ko": None,
    "nl": "dutch",
    "no": "norwegian",
    "pt": "portuguese",
    "ru": "russian",
    "sv": "swedish",
    "zh": None,
}
#: Stands for any other language, and for none.
OTHER = "other"
SUFFIXES = (*LANGUAGES, OTHER)

#: Kana, Han and Hangul, as the inside of a character class.
UNSPACED = (
    "\u3005-\u3007\u3041-\u3096\u30a1-\u30fa\u30fc\u3400-\u9fff\uac00-\ud7a3\uf900-\ufaff"
    "\uff66-\uff9d\U00020000-\U0003ffff"
)
#: The sign between a symbol and its superscript: in R^1, COOR^a and Ar^(2b). Three small letters
#: before it are an ordinary word with a footnote's mark, which must still be found without it.
SCRIPT_SIGN = regex(r"\^(?<=[A-Za-z\u0391-\u03c9]\^)(?<![a-z]{3}\^)\(?(?=[0-9A-Za-z])")
_JAVA_LETTERS = rf"[\p{{L}}\p{{N}}\p{{M}}&&[^{UNSPACED}]]+"
#: The pattern of a word, for the servers.
JAVA_WORD = rf"[{UNSPACED}]|{_JAVA_LETTERS}(?:{SCRIPT_SIGN.pattern}{_JAVA_LETTERS}){{0,20}}"
#: A letter or a digit of a longer word. Python's \w lacks the combining marks.
LETTER = rf"(?:[^\W_{UNSPACED}]++|[\u0300-\u036f\u0900-\u0963\u0981-\u0dff\u0e31-\u0e4e])"
WORD = regex(rf"(?=\w)(?:(?:{LETTER}|{SCRIPT_SIGN.pattern})+|[{UNSPACED}])")

#: Keyboards have the micro sign where the entity sets have the Greek letter. An accent that has
#: no composed form with its letter stands after it.
_RESPELLINGS = (("\u00b5", "\u03bc"), ("[\u0300-\u036f]", ""))
#: What the servers do to each word that `JAVA_WORD` has found.
SUBSTITUTIONS = (*_RESPELLINGS, (r"\^\(?", ""))
#: Lucene refuses a whole document for one word of over 32,766 bytes, such as a gene's sequence. So
#: the servers cut each word and each code to this many characters.
LONGEST_ON_SERVERS = 8000
#: Endings to cut before stemming. Without its accent, the French stemmer does not know the
#: feminine in "caractérisée" or "première".
ENDINGS = {"fr": r"(?<=\w\w[eé]|i[eè]r)es?\b"}

#: The Latin letters that Unicode does not take apart into a letter and an accent.
PLAIN_LETTERS = {"ß": "ss", "æ": "ae", "œ": "oe", "þ": "th"}
PLAIN_LETTERS |= zip("øłđðıħ", "olddih", strict=True)
_UNDECOMPOSED = str.maketrans(PLAIN_LETTERS)


def suffix_of(language: str | None) -> str:
    """Returns the last part of the names of the fields for text in this language."""
    return language if language in LANGUAGES else OTHER


def with_scripts_joined(text: str) -> str:
    """Returns the text with each symbol joined to its superscript: ``R1`` for ``R^1``."""
    return SCRIPT_SIGN.sub("", text)


def substituted(text: str) -> str:
    """Returns a whole text with the changes that `SUBSTITUTIONS` make to each of its words."""
    text = with_scripts_joined(text)
    for pattern, replacement in () if text.isascii() else _RESPELLINGS:
        text = re.sub(pattern, replacement, text)
    return text


def folded(word: str) -> str:
    """Returns a word as the engines index it unstemmed: in lower case, without Latin accents."""
    letters = []
    for letter in substituted(word):
        lower = letter.lower().translate(_UNDECOMPOSED)
        plain = unicodedata.normalize("NFKD", lower)
        letters.append(plain.encode("ascii", "ignore").decode() or lower)
    return "".join(letters)
