"""The highlights that carry meaning, as plain text: scripts, bars, accents and small fractions.

``plain.xsl`` brackets each with marks, since how it is written depends on its neighbours. What is
conventionally typed on the line stays a word that can be searched for: H2O, m2, Ca2+, 46th. Every
other script gets its sign: x^2, 10^n, a_(i+1), ^14C.
"""

import re

from st32.content import notation
from st32.content.formulae.tokens import ACCENTS
from st32.content.notation import NUMBER_GAP
from st32.patterns import regex

#: A subscript begins; a superscript; any other highlight, which then says what it is.
_SUB, _SUPER, _OTHER = "\ufde0", "\ufde1", "\ufde2"
_DIVIDER, _END = "\ufde6", "\ufde7"
#: Around a prescript, until it has been moved in front of its base.
_PRE, _PRE_END = "\ufde5", "\ufde4"
_MARKS = tuple(map(chr, range(0xFDE0, 0xFDE8)))
_INNERMOST = regex("([\ufde0-\ufde2])([^\ufde0-\ufde2\ufde7]*)\ufde7")
#: The USPTO often sets one script as two: a sign, then its digits.
_DIVIDED = regex("([\ufde0\ufde1])[^\ufde0-\ufde7]*(?:\ufde7\\1[^\ufde0-\ufde7]*)+")
#: The commonest case by far, which needs no call for each: the 2 of H2O.
_PLAIN_SUBSCRIPT = regex(
    "\ufde0(?<=[A-Za-z)\\]]\ufde0)([0-9A-Za-z]+)\ufde7(?![.,]?[0-9\ufdd0-\ufdef])"
)
_INDEX = regex(r"\w+(?:[.,] ?\w+)*|\d+ ?[-‐–] ?\d+")
_NUMBER = regex(r"\d+(?:\.\d+)?")
_RAISED_ANYWAY = regex(r"[®™©℠°º′″'’*†‡§]+|TM|SM")
_CHARGE = regex(r"\d?[-+−–⊕⊖]+")
_ORDINAL = regex("st|nd|rd|th|er|re|ère|ème|ième")
_UNIT_OF_LENGTH = regex(r"(?:(?<![^\W\d])[cdkmnµμ]m|(?<![^\W\d])(?:m|in|ft))\Z")
#: With POS=PRE, a script belongs in front of the character before it (elements 18 and 19).
_IN_FRONT = regex("([A-Z][a-z]|\\d{1,20}|[^\\W_])?((?:\ufde5[^\ufde4\ufde5]*\ufde4)+)(?=(.?))")
_ARROWS = {"VEC": "→", "RVEC": "←"}


def unclosed_count(text: str) -> int:
    """Return how many more highlights begin in a marked text than end in it."""
    return text.count(_SUB) + text.count(_SUPER) + text.count(_OTHER) - text.count(_END)


def resolve_highlights(text: str) -> str:
    """Write each marked highlight of a text in the plain notation. The gap marks stay."""
    if _END not in text:
        return text
    if _END + _SUB in text or _END + _SUPER in text:
        text = _DIVIDED.sub(lambda run: run[0].replace(_END + run[1], ""), text)
    text, count = "".join(_PLAIN_SUBSCRIPT.split(text)), 1
    while count and _END in text:
        text, count = _INNERMOST.subn(_highlight, text)
    if _PRE in text:
        text = _IN_FRONT.sub(_prescripts, text)
    for mark in _MARKS:  # Each is found many times quicker than a pattern finds any.
        text = text.replace(mark, "")
    return text


def _highlight(match: re.Match[str]) -> str:
    """Write one highlight that has no other inside it."""
    text, start = match.string, match.start()
    before, after = text[max(start - 4, 0) : start], text[match.end() : match.end() + 1]
    if match[1] != _OTHER:
        return _script("_" if match[1] == _SUB else "^", match[2], before, after)
    about, _, content = match[2].partition(_DIVIDER)
    tag, position, kind, style = [*about.split(" "), "", "", ""][:4]
    first, _, second = content.partition(_DIVIDER)
    second = second.replace(_DIVIDER, " ")
    if tag not in ("index", "_", "^", "SB", "SP", "CHF", "FLA", "O", "U"):
        return match[2]  # The document itself has these marks.
    if tag == "index" and _NUMBER.fullmatch(first):
        return _script("_", first, before, after)
    if tag in ("index", "_", "^"):
        return _padded(first, notation.script("^" if tag == "^" else "_", first))
    if tag in ("SB", "SP"):
        mark = "_" if tag == "SB" else "^"
        if position == "MID":
            return notation.script(mark * 2, first)
        return _PRE + mark + notation.tidy(first) + _PRE_END
    if tag == "CHF":
        return _stack(first, kind, second)
    place: notation.Place = "above"
    if position == "MID":
        place = "through"
    elif tag == "U" or position == "BELOW":
        place = "below"
    if tag == "FLA":
        return _padded(first, notation.accented(first, second, place))
    if kind == "NONE" or "\r" in first.strip():  # A line over whole paragraphs is no operator.
        return first
    written = first
    for _ in range({"DOUBLE": 2, "TRIPLE": 3}.get(style, 1)):
        written = notation.accented(written, ACCENTS.get(kind, "‾"), place)
    return _padded(first, written)


def _padded(source: str, written: str) -> str:
    """Give `written` the blanks that `source` has at its ends, since those still part the words."""
    return " " * source[:1].isspace() + written + " " * source[-1:].isspace()


def _stack(upper: str, kind: str, lower: str) -> str:
    """Write CHF as a fraction if its rule is a bar, and otherwise as words around an arrow."""
    if kind in ("", "BAR") and lower.strip():
        return notation.fraction(upper, lower)
    return f" {upper} {_ARROWS.get(kind, '')} {lower} "


def _script(mark: str, source: str, before: str, after: str) -> str:
    """Write a subscript or a superscript of running text, given the characters on either side."""
    words, base = notation.tidy(source), before.rstrip(NUMBER_GAP)[-1:]
    end = " " * source[-1:].isspace()
    if not words:
        return end
    if _is_typed_on_the_line(mark, words, before, after):
        return words + (end or NUMBER_GAP)
    if (not base or base.isspace() or base in "([{") and after.isalpha() and not end:
        return notation.prescripts([(mark, words)], "")
    return notation.script(mark, words) + end


def _is_typed_on_the_line(mark: str, words: str, before: str, after: str) -> bool:
    """Tell whether people type a script with no sign, as in H2O, m2, Ca2+ and 46th."""
    base = before[-1:]
    is_symbol = base.isalpha() or base in (")", "]", "′", "\ufffd")
    if mark == "_":
        return is_symbol and bool(_INDEX.fullmatch(words))
    if words in ("2", "3"):
        return bool(_UNIT_OF_LENGTH.search(before))
    if _CHARGE.fullmatch(words):
        return is_symbol and not after.isalnum()
    return bool(_RAISED_ANYWAY.fullmatch(words) or (base.isalnum() and _ORDINAL.fullmatch(words)))


def _prescripts(match: re.Match[str]) -> str:
    """Move the scripts that have POS=PRE in front of their base."""
    scripts = [(script[1], script[2:]) for script in match[2].split(_PRE_END)[:-1] if script[1:]]
    base = match[1] or ""
    return notation.prescripts(scripts, base or match[3]).removesuffix("" if base else match[3])
