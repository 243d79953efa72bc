"""The text of a formula as MathML tokens, and the signs that ST.32's attributes name."""

from __future__ import annotations

from lxml.etree import Element, _Element

from st32.patterns import regex

#: How many arguments each element of MathML takes, if that number is fixed.
ARGUMENT_COUNTS = {
    **dict.fromkeys(("mfrac", "mover", "mroot", "msub", "msup", "munder"), 2),
    **dict.fromkeys(("msubsup", "munderover"), 3),
}
#: The sign of each TYPE of O, U, OV and CHFBR (ST.32, elements 16, 17, 21 and 59).
ACCENTS = {
    "ACUTE": "´",
    "BAR": "‾",
    "BREVE": "˘",
    "CARET": "^",
    "CEDIL": "¸",
    "CIRCLE": "∘",
    "DBLAC": "˝",
    "DOT": "˙",
    "DOT3": "⋯",
    "DOT4": "····",
    "DOTDOT": "¨",
    "DPRIME": "″",
    "DYAD": "↔",
    "GRAVE": "`",
    "HACEK": "ˇ",
    "HAT": "ˆ",
    "MACRON": "¯",
    "OGONEK": "˛",
    "PLUS": "+",
    "PRIME": "′",
    "RING": "˚",
    "RVEC": "←",
    "TIE": "⌢",
    "TIEBRACE": "⏞",
    "TILDE": "˜",
    "VEC": "→",
}
#: The signs that turn over when they stand below.
ACCENTS_BELOW = ACCENTS | {"BAR": "_", "TIE": "⌣", "TIEBRACE": "⏟"}

#: The STYLE values that differ from the default, a single line.
LINE_STYLES = ("DOUBLE", "TRIPLE", "DASH", "DOTS", "BOLD")

#: The two sides of each TYPE of FENCE (element 68).
FENCES = {
    "PAREN": "()",
    "BRACKET": "[]",
    "BRACE": "{}",
    "BAR": "||",
    "ANGBRACK": "⟨⟩",
    "SOLIDUS": "//",
    "NONE": ("", ""),
}

_TOKEN = regex(
    r"(?P<space>\s+)|(?P<mtext>&[\w.-]+;)|(?P<mn>\d+(?:[.,]\d+)*|(?<![\w.)\]])\.\d+)"
    r"|(?P<mi>(?:[^\W\d_][\u0300-\u036f]*)+|[∞∂∇°%_])|(?P<mo>[<>:!]=|.)"
)
_OPERATORS = {"-": "−", "'": "′", "*": "∗"}
_BRACKETS = frozenset("()[]{}|/‖⟨⟩")


def node(tag: str, *children: _Element, **attributes: str) -> _Element:
    """Return a MathML element with these children."""
    element = Element(tag, attributes)
    element.extend(children)
    return element


def token(tag: str, text: str, **attributes: str) -> _Element:
    """Return a MathML element with this text."""
    element = Element(tag, attributes)
    element.text = text
    return element


def tokens(text: str | None, variant: str, verbatim: bool) -> list[_Element | None]:
    """Cut a text into identifiers, numbers and operators, with None for each run of blanks.

    A run of letters stays one identifier, so that a word is set upright and can be searched for.
    """
    result: list[_Element | None] = []
    for match in _TOKEN.finditer(text or ""):
        kind, word = str(match.lastgroup), match[0]
        if kind == "space":
            result.append(None)
        elif word in _BRACKETS:
            # Only a FENCE grows with what it holds.
            result.append(token(kind, word, stretchy="false"))
        elif kind == "mo":
            result.append(token(kind, word if verbatim else _OPERATORS.get(word, word)))
        else:
            result.append(token(kind, word, mathvariant=variant) if variant else token(kind, word))
    return result
