"""The USPTO's brace codes, such as ``{acute over (e)}`` and ``{fraction (1/16)}``, as characters.

The codes stand in the text for what the office's entities cannot say. They nest, and run across
highlights: ``{square root over (x<SP>2</SP>+1)}``. So the text of a paragraph is decoded as a
whole, with a mark where one node ends, and then shared out again. An unknown code stays as it is.
"""

import re
from copy import deepcopy

from lxml import etree
from lxml.etree import _Element

from st32.content import notation
from st32.patterns import regex

#: Where one node of text ends and the next begins. XML cannot hold this character.
_EDGE = "\0"
#: A code with none inside it. Some grants lack the closing bracket, or have "+L" before it.
_CODE = regex(
    r"(?P<radical>√\0*)?\{(?P<name>[a-z][a-z ]{2,30})\("
    r"(?P<body>(?>(?:[^{}]|\{[^{}()]*\}){0,2000}))\}"
)
_BODY_END = regex(r"(?:\+L\s*)?\)?(\0*)\Z")
_IN_ONE_NODE = regex(r"([\0 ]*+)([^\0]*?)([\0 ]*)")
_NAME = regex(r"(.*?)(?: (over|above|under|below|around|through))?")
_ROOTS = {"square root": "√", "cube root": "∛", "cubic root": "∛", "fourth root": "∜"}
_SIGNS = {
    "´": "acute",
    "`": "grave",
    "^": "circumflex, caret, hat",
    "~": "tilde",
    "¯": "macron",
    "‾": "overscore, overline, bar, underscore, underline",
    "˘": "breve",
    "˙": "dot",
    "¨": "umlaut, dieresis, diaeresis, double dot",
    "⋯": "triple dot",
    "˚": "ring, angstrom",
    "˝": "double acute",
    "ˇ": "hacek, haeck, caron",
    "¸": "cedilla",
    "˛": "ogonek",
    ",": "comma",
    "*": "asterisk",
    "→": "right arrow, arrow, vector",
    "←": "left arrow",
    "↔": "left right arrow, double arrow",
    "/": "slash, stroke",
    "◯": "circle",
}
_SIGN_OF = {name: sign for sign, names in _SIGNS.items() for name in names.split(", ")}
#: The characters that Unicode has ready made.
_READY = {
    ("underscore", ">"): "≥",
    ("underscore", "<"): "≤",
    ("underscore", "+"): "±",
    ("circle", "×"): "⊗",
    ("circle", "+"): "⊕",
    ("circle", "·"): "⊙",
    ("circle", "."): "⊙",
    **{("circle", str(count + 1)): chr(ord("①") + count) for count in range(20)},
    **{("circle", chr(ord("A") + count)): chr(ord("Ⓐ") + count) for count in range(26)},
    **{("circle", chr(ord("a") + count)): chr(ord("ⓐ") + count) for count in range(26)},
}
#: The elements whose text is decoded as a whole.
_PASSAGES = ("PTEXT", "STEXT")
_DEEPEST = 8


def decoded(xml: _Element) -> _Element:
    """Return a copy of the tree with its brace codes as characters, or the tree if it has none."""
    if not re.search(r"\{[a-z][a-z ]{2,30}\(", etree.tostring(xml, method="text", encoding=str)):
        return xml
    copy = deepcopy(xml)
    passages: dict[_Element, None] = {}
    for text in copy.xpath(".//text()[contains(., '{')]"):
        holder = text.getparent().getparent() if text.is_tail else text.getparent()
        passages[next(holder.iterancestors(*_PASSAGES), holder)] = None
    for passage in passages:
        nodes = passage.xpath(".//text()")
        for node, text in zip(nodes, _decode(_EDGE.join(nodes)).split(_EDGE), strict=True):
            if text != node:
                setattr(node.getparent(), "tail" if node.is_tail else "text", text)
    return copy


def _decode(text: str) -> str:
    """Replace the codes in a text, from the innermost outwards."""
    for _ in range(_DEEPEST):
        text, before = _CODE.sub(_characters, text), text
        if text == before:
            break
    return text


def _characters(code: re.Match[str]) -> str:
    """Return the characters that a code stands for, with all the edges that were in the code."""
    parts = _NAME.fullmatch(" ".join(code["name"].split()))
    assert parts is not None
    name, place, radical = parts[1], parts[2] or "", code["radical"] or ""
    body = _BODY_END.sub(r"\1", code["body"], count=1)
    if name not in (*_ROOTS, "fraction") and name.removeprefix("double ") not in _SIGN_OF:
        return code[0]
    # What lies in one node stays there, and so in its highlight.
    if whole := _IN_ONE_NODE.fullmatch(body):
        before, body, after = whole[1].replace(" ", ""), whole[2], whole[3].replace(" ", "")
    else:
        before = after = ""
    if name in _ROOTS:  # The office often sets a radical sign before the code as well.
        radical, written = radical[1:], notation.root(body, _ROOTS[name])
    elif name == "fraction":
        written = _fraction(body, bracketed=bool(radical))
    elif _is_on_each_letter(code, name, body):
        written = "".join(each if each == _EDGE else _accented(each, name, place) for each in body)
    else:
        written = _accented(body, name, place)
    return radical + before + _beside(code, written) + after


def _fraction(body: str, bracketed: bool) -> str:
    """Write the body of a fraction's code, cut at the first stroke that is outside brackets."""
    depth = 0
    for at, character in enumerate(body):
        depth += (character in "([") - (character in ")]")
        if character == "/" and not depth:
            written = notation.fraction(body[:at], body[at + 1 :])
            return f"({written})" if bracketed else written
    return f"({body})"


def _is_on_each_letter(code: re.Match[str], name: str, body: str) -> bool:
    """Tell whether an accent over several letters stands on each, as in ``J{umlaut over (aa)}``.

    A line or an arrow spans its letters. So may a hat or a tilde, unless they are part of a word.
    """
    sign = _SIGN_OF.get(name, "‾")
    if sign in "‾→←↔◯/*" or not body.replace(_EDGE, "").isalpha():
        return False
    return sign not in "^~¯˙" or any(map(str.isalpha, _neighbours(code)))


def _accented(body: str, name: str, place: str) -> str:
    """Return `body` with the named accent. `place` is the code's last word, such as "over"."""
    is_below = place in ("under", "below") or name.rpartition(" ")[2].startswith("under")
    sign = "˚" if (name, place) == ("circle", "over") else _SIGN_OF.get(name)
    if sign is None:  # Such as "double overscore".
        once = name.removeprefix("double ")
        return _accented(_accented(body, once, place), once, place)
    where: notation.Place = "below" if is_below else "through" if sign in "/◯" else "above"
    if sign != "˚" and (name, body) in _READY:
        return _READY[name, body]
    # Over nothing, it is the sign itself: the office writes a power as a circumflex over a blank.
    return notation.accented(body, sign, where)


def _neighbours(code: re.Match[str]) -> tuple[str, str]:
    """Return the character before a code and the character after it."""
    before = code.string[max(code.start() - 20, 0) : code.start()].rstrip(_EDGE)[-1:]
    after = code.string[code.end() : code.end() + 20].lstrip(_EDGE)[:1]
    return before, after


def _beside(code: re.Match[str], written: str) -> str:
    """Settle the gaps against the characters on either side of the code."""
    before, after = _neighbours(code)
    whole = notation.resolve_gaps(before + written + after)
    return whole[len(before) : len(whole) - len(after)]
