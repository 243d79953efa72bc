"""How plain text writes what print sets in two dimensions: scripts, fractions, roots and accents.

Formulae, highlighted text and the USPTO's brace codes all go through these functions, so they
share one notation. An operand is in brackets unless it is one symbol or one number. Where a blank
is needed depends on the neighbours, so the functions leave gap marks for `resolve_gaps`.
"""

import re
import unicodedata
from typing import Literal

from st32.patterns import regex

#: Gap marks are Unicode non-characters. This one is a blank between any two operands.
GAP = "\ufdd2"
#: The same before an operand, where an operator or a bracket needs no blank after it.
LEADING_GAP = "\ufdd0"
#: A blank between two numbers only.
NUMBER_GAP = "\ufdd3"
#: A blank after anything but an opening bracket, so that a prescript cannot pass for an exponent.
_PRESCRIPT = "\ufdd4"
#: Around a fraction: brackets beside a sign that binds more tightly, and otherwise `GAP`.
_FRACTION, _END = "\ufdd5", "\ufdd6"

Place = Literal["above", "below", "through"]

_MARKS = "\u0300-\u036f\u20d0-\u20f0"
_CHARACTER = regex(rf"\S[{_MARKS}]*")
_SYMBOL = regex(rf"\d+(?:[.,]\d+)*|\.\d+|{_CHARACTER.pattern}")
_WORD = regex(rf"(?:[^\W\d_][{_MARKS}]*)+")
_SIGNED = regex(r"[-+−–±](?:\d+(?:\.\d+)?|[^\W\d_])|\d?[-+−–]+")
_PAIRS = {"(": ")", "[": "]", "{": "}", "⟨": "⟩", "|": "|", "‖": "‖", "⟦": "⟧"}
_ANY_GAP = "[\ufdd0\ufdd2-\ufdd6]"
#: Written without "+", since the search is then several times quicker.
_GAPS = regex(f"{_ANY_GAP}{_ANY_GAP}*([.,](?=[0-9]))?")
_WHOLE_FRACTION = regex("\ufdd5([^\ufdd5\ufdd6]*)\ufdd6")
#: What begins an operand, besides letters and digits.
_OPENERS = "√∛∜∑∏∫‾▁▭∞∂∇\ufffd"


def _table(*entries: str) -> dict[str, str]:
    """Map signs to combining characters. Each entry is some signs, and then their character."""
    return {sign: entry[-1] for entry in entries for sign in entry[:-1]}


_COMBINING: dict[Place, dict[str, str]] = {
    "above": _table(
        *("`\u0300", "´\u0301", "ˆ^\u0302", "˜~∼\u0303", "¯\u0304", "‾_―\u0305", "˘\u0306"),
        *("˙•.·\u0307", "¨\u0308", "˚∘°\u030a", "˝\u030b", "ˇ\u030c", "⌢\u0311", "¸\u0327"),
        *("˛\u0328", "↼\u20d0", "⇀\u20d1", "←\u20d6", "→⟶\u20d7", "⋯…\u20db", "↔\u20e1"),
    ),
    "below": _table(
        *("`\u0316", "´\u0317", "˙•.·\u0323", "¨\u0324", "˚∘°\u0325", ",\u0326", "¸\u0327"),
        *("˛\u0328", "ˇ\u032c", "ˆ^\u032d", "˘\u032e", "˜~∼\u0330", "¯\u0331", "‾_―\u0332"),
        *("*\u0359", "←\u20ee", "→⟶\u20ef"),
    ),
    "through": _table("˜~\u0334", "‾_-―\u0336", "/\u0338", "◯\u20dd", "▭\u20de"),
}
#: A line along several characters is written before them, like a root.
_LINES = {"\u0305": "‾", "\u0332": "▁", "\u20de": "▭"}
_STACKED: dict[Place, str] = {"above": "^^", "below": "__", "through": "^_"}


def resolve_gaps(text: str) -> str:
    """Replace each gap mark in a text by a blank or by nothing."""
    if text.isascii():
        return text
    if _FRACTION in text:
        text = _WHOLE_FRACTION.sub(_bracketed_if_needed, text)
    return _GAPS.sub(_gap, text)


def _bracketed_if_needed(fraction: re.Match[str]) -> str:
    """Put a fraction in brackets if it stands beside a sign that would take only a part of it."""
    text, start, end = fraction.string, fraction.start(), fraction.end()
    before, after = text[max(start - 2, 0) : start].rstrip()[-1:], text[end : end + 1]
    is_tight = before in ("/", "÷", "^", "_", "√") or after in ("!", "′", "″", "^", "_")
    return f"({fraction[1]})" if is_tight else fraction[0]


def _gap(gap: re.Match[str]) -> str:
    """Return the blank, if any, that a run of gap marks needs between its neighbours."""
    text, start, end = gap.string, gap.start(), gap.end()
    before, after, point = text[start - 1 : start], text[end : end + 1], gap[1] or ""
    if not before or before.isspace():
        return point
    if point:  # 4 and .5, as in a hydrate, are not 4.5.
        return point if not before.isnumeric() else ", " if point == "," else " ."
    if _PRESCRIPT in gap[0]:
        return "" if before in "([{" else " "
    if not gap[0].strip(NUMBER_GAP):
        return " " if before.isnumeric() and after.isnumeric() else ""
    ends = before.isalnum() or before in ")]}!′″∞\ufffd" or unicodedata.category(before)[0] == "M"
    begins = after.isalnum() or (after != "" and after in _OPENERS)
    if _FRACTION in gap[0] or _END in gap[0]:
        begins = begins or after in ("(", "[", "{")
    return " " if begins and (ends or GAP in gap[0] or _END in gap[0]) else ""


def tidy(text: str) -> str:
    """Return a part of a formula on one line, with its gap marks resolved."""
    return " ".join(resolve_gaps(text).split())


def is_symbol(text: str) -> bool:
    """Tell whether a text is one character, with any accents, or one number."""
    return _SYMBOL.fullmatch(text) is not None


def is_bracketed(text: str) -> bool:
    """Tell whether a text opens with a bracket that only its last character closes."""
    opening, closing = text[:1], _PAIRS.get(text[:1])
    if len(text) < 2 or text[-1] != closing:
        return False
    depth = 0
    for character in text[1:-1]:
        depth += -1 if character == closing else character == opening
        if depth < 0:
            return False
    return depth == 0


def operand(text: str, words: bool = False) -> str:
    """Put a text in brackets, unless it has them or is one symbol or number.

    With `words`, a single word needs no brackets either.
    """
    text = tidy(text)
    if is_symbol(text) or is_bracketed(text) or (words and _WORD.fullmatch(text)):
        return text
    return f"({text})"


def script(mark: str, text: str) -> str:
    """Write a superscript (``^``) or a subscript (``_``). A doubled mark is right over or under."""
    if not (text := tidy(text)):
        return ""
    is_charge = mark == "^" and _SIGNED.fullmatch(text)
    return mark + (text if is_charge else operand(text, words=mark[0] == "_")) + GAP


def prescripts(scripts: list[tuple[str, str]], base: str) -> str:
    """Write scripts in front of their base, as in ``^14C``. Each pair is a mark and a text."""
    written = ""
    for mark, text in scripts:
        if text := tidy(text):
            is_plain = text.isdecimal() and not base[:1].isnumeric()
            written += mark + (text if is_plain else f"({text})")
    return _PRESCRIPT + written + base if written else base


def fraction(numerator: str, denominator: str) -> str:
    """Write a fraction. It gets a blank after a whole number, so that 1 1/2 is not 11/2."""
    return f"{_FRACTION}{operand(numerator, words=True)}/{operand(denominator, words=True)}{_END}"


def root(radicand: str, sign: str = "√") -> str:
    """Write a root that has a sign of its own, such as the square root."""
    return f"{sign}{operand(radicand)}{GAP}"


def accented(base: str, sign: str, place: Place = "above") -> str:
    """Write `base` with an accent. The accent joins a single letter, so that a word stays whole."""
    base, sign = tidy(base), tidy(sign)
    mark = _COMBINING[place].get({"..": "¨", "...": "⋯"}.get(sign, sign))
    if not (base and sign):
        return base or sign
    if mark is None:
        return operand(base, words=True) + script(_STACKED[place], sign)
    if _CHARACTER.fullmatch(base):
        return unicodedata.normalize("NFC", base + mark)
    group = base if is_bracketed(base) else f"({base})"
    return _LINES[mark] + group if mark in _LINES else group + mark
