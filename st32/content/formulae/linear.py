"""A formula as one line of plain text, in the notation of `st32.content.notation`.

Formulae that differ in more than layout give different lines. Rows, fonts and spacing are layout.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass

from lxml.etree import _Element

from st32.content import notation
from st32.content.depth import room_to_recurse
from st32.content.formulae.content_markup import CONTENT, present
from st32.content.formulae.mathml import CONSTRUCTS, Formulae
from st32.content.formulae.tokens import token
from st32.content.notation import GAP, LEADING_GAP, NUMBER_GAP
from st32.patterns import regex

_TOKENS = frozenset({"mi", "mn", "mo", "ms", "mtext"})
#: These only group or style what they hold.
_ROWS = frozenset(str.split("math mrow mstyle mpadded merror maction semantics mtd mtr"))
#: The invisible operators: times, comma, function application, and a fence's missing mate.
_INVISIBLE = str.maketrans({"\u2062": " ", "\u2063": ",", "\u2061": GAP, "\u200b": ""})
_LARGE_OPERATORS = frozenset("∑∏∫∬∭∮∪∩⋃⋂")
_OPENING, _CLOSING = frozenset("([{⟨|‖"), frozenset(")]}⟩|‖")
#: A cell that goes on from the one before it: the rest of an equation, or its number.
_GOES_ON = regex(r"[=<>≤≥≦≧≈≅≡]|(?:eq\w*\.? ?)?\([\w .′'-]{1,20}\)$", re.IGNORECASE)
_ENCLOSURES: dict[str, tuple[str, notation.Place]] = {
    "top": ("‾", "above"),
    "bottom": ("‾", "below"),
    "horizontalstrike": ("‾", "through"),
}


def linear(formula: _Element, text_of: Callable[[_Element], str]) -> str:
    """Return the text of a formula of ST.32 or MathML, or of a part of one, with its gap marks.

    `text_of` gives the text of any other element in the formula, such as a footnote.
    """
    formulae, tag = Formulae(verbatim=True), str(formula.tag)
    with room_to_recurse():
        if is_st32 := tag in ("F", "DF", *CONSTRUCTS):
            formula = CONSTRUCTS.get(tag, Formulae.mathml)(formulae, formula)
        return _LineWriter(formulae.guests, text_of, has_blanks=is_st32).of(formula)


def _children(element: _Element) -> list[_Element]:
    """Return the arguments of an element. Loose text, which is invalid, counts as one."""
    arguments = [token("mtext", text)] if (text := element.text) and not text.isspace() else []
    for child in element[:]:  # A slice is quicker than lxml's iterator.
        if isinstance(child.tag, str):
            arguments.append(child)
        if (text := child.tail) and not text.isspace():
            arguments.append(token("mtext", text))
    return arguments


def _operator_sign(element: _Element) -> str:
    """Return the sign of an operator, whatever scripts it has, or "" for any other element."""
    while len(element) and element.tag in _SCRIPTS:
        element = element[0]
    return (element.text or "").strip() if element.tag == "mo" else ""


def _terms(element: _Element) -> list[_Element]:
    """Return what stands side by side in an element, however its rows are nested."""
    if element.tag in CONTENT:
        element = present(element)
    if element.tag not in _ROWS:
        return [element]
    children = _children(element)
    if _is_summed(children):
        children[1:] = token("mo", "("), children[1], token("mo", ")")
    terms: list[_Element] = []
    for child in children:
        terms += (child,) if child.tag in _TOKENS else _terms(child)
    return terms


def _is_summed(row: list[_Element]) -> bool:
    """Tell whether a row is a large operator and an operand of several terms."""
    if len(row) != 2 or row[1].tag != "mrow" or _operator_sign(row[0]) not in _LARGE_OPERATORS:
        return False
    depth, signs = 0, set()
    for at, sign in enumerate(map(_operator_sign, row[1])):
        depth += (sign in ("(", "[", "{")) - (sign in (")", "]", "}"))
        signs.add(sign if at and not depth else "")
    return "=" not in signs and not signs.isdisjoint("+-−±")


@dataclass(frozen=True)
class _LineWriter:
    """Writes presentation MathML as one line of text."""

    #: The element of the document that each such mtext stands for.
    guests: dict[_Element, _Element]
    text_of: Callable[[_Element], str]
    #: ST.32's blanks are kept as typed. MathML has none, and "sin" must not run into "x".
    has_blanks: bool

    def of(self, element: _Element, in_cell: bool = False) -> str:
        """Write an element as a row of terms. A table gets brackets unless the row bounds it."""
        terms = _terms(element)
        parts = []
        for at, term in enumerate(terms):
            text = self._term(term)
            if term.tag == "mtable" or term.get("linethickness") == "0":
                opened = _operator_sign(terms[at - 1]) in _OPENING if at else not in_cell
                closed = at + 1 == len(terms) or _operator_sign(terms[at + 1]) in _CLOSING
                if not (opened and closed) and (", " in text or "; " in text):
                    text = f"⟦{text}⟧"
            elif text == NUMBER_GAP + "," and 0 < at < len(terms) - 1:
                text += " " * (terms[at + 1].tag == "mn")  # 1 and 2 are not 1,2.
            parts.append(text)
        return "".join(parts)

    def _term(self, element: _Element) -> str:
        tag = element.tag
        if tag in _TOKENS:
            return self._token(element)
        if tag in _SCRIPTS:
            return self._scripted(element)
        if tag in _LAYOUTS:
            return _LAYOUTS[str(tag)](self, element)
        return self.text_of(element)

    def _token(self, element: _Element) -> str:
        if element in self.guests:
            return LEADING_GAP + self.text_of(self.guests[element]) + GAP
        text = element.text or ""
        for child in element[:]:
            text += (self._term(child) if isinstance(child.tag, str) else "") + (child.tail or "")
        if text.isspace():
            return " "
        text = text if element.tag == "mtext" else text.strip()
        text = text if text.isascii() else text.translate(_INVISIBLE)
        is_word = len(text) > 1 and text.isalpha() and not self.has_blanks
        return LEADING_GAP + text + GAP if is_word else NUMBER_GAP + text

    def inside(self, element: _Element) -> str:
        """Write all that an element holds as one row."""
        return "".join(map(self.of, _children(element)))

    def arguments(self, element: _Element, count: int) -> list[str]:
        """Write `count` arguments. Missing ones are empty, and the last takes any that are over."""
        texts = [self.of(child) for child in _children(element)] + [""] * count
        return [*texts[: count - 1], " ".join(texts[count - 1 :])]

    def base(self, element: _Element) -> str:
        """Write what an element's scripts stand on, in brackets unless it is a single token."""
        first = _children(element)[:1]
        terms = _terms(first[0]) if first else []
        text = self.of(first[0]) if first else ""
        if not terms or (len(terms) == 1 and terms[0].tag in _TOKENS):
            return text.rstrip(GAP + " ")
        return NUMBER_GAP + notation.operand(text)

    def _scripted(self, element: _Element) -> str:
        """Write a base with its subscript, its superscript, its limits or its accents."""
        marks = _SCRIPTS[str(element.tag)]
        texts = [self.of(child) for child in _children(element)[1:]] + [""] * len(marks)
        texts[len(marks) - 1 :] = [" ".join(texts[len(marks) - 1 :])]
        scripts = list(zip(marks, texts, strict=True))
        base = self.base(element)
        if not notation.tidy(base):
            return notation.prescripts(scripts, "") + NUMBER_GAP
        has_limits = _operator_sign(element) in _LARGE_OPERATORS or notation.tidy(base) in _LIMITED
        if has_limits or len(marks[0]) == 1:
            written = "".join(notation.script(mark[0], text).rstrip(GAP) for mark, text in scripts)
            return base + written + (" " if has_limits else GAP)
        lead = base[: len(base) - len(base.lstrip(LEADING_GAP + NUMBER_GAP))]
        for mark, text in scripts:
            base = notation.accented(base, text, "above" if mark == "^^" else "below")
        return lead + base

    def multiscripts(self, element: _Element) -> str:
        """Write a base that has pairs of a subscript and a superscript after it and before it."""
        after: list[tuple[str, str]] = []
        before: list[tuple[str, str]] = []
        side = after
        for child in _children(element)[1:]:
            if child.tag == "mprescripts":
                side = before
            else:
                side.append(("_^"[len(side) % 2], self.of(child)))
        base = self.base(element).lstrip(LEADING_GAP + NUMBER_GAP)
        written = "".join(notation.script(mark, text).rstrip(GAP) for mark, text in after)
        return NUMBER_GAP + notation.prescripts(before, base) + written + GAP * bool(written)

    def table(self, element: _Element) -> str:
        """Write a table row by row, with commas between cells and semicolons between rows."""
        rows = []
        for row in _children(element):
            cells = _children(row) if row.tag == "mtr" else [row]
            line = ""
            for at, cell in enumerate(notation.tidy(self.of(c, in_cell=True)) for c in cells):
                goes_on = _GOES_ON.match(cell) and _is_layout(element)
                line += (" " if goes_on or not at else ", ") + cell
            rows.append(line.strip(" ,") if _is_layout(element) else line.strip())
        return NUMBER_GAP + "; ".join(rows) + NUMBER_GAP


def _is_layout(table: _Element) -> bool:
    """Tell whether a table is the whole formula, in which the USPTO sets an equation's number."""
    parent = table.getparent()
    return parent is not None and parent.tag == "math" and parent.getparent() is not None


def _fraction(line: _LineWriter, element: _Element) -> str:
    parts = line.arguments(element, 2)
    if element.get("linethickness") == "0":  # A binomial coefficient.
        return "; ".join(map(notation.tidy, parts))
    return notation.fraction(*parts)


def _root(line: _LineWriter, element: _Element) -> str:
    radicand, degree = line.arguments(element, 2)
    if sign := {"3": "∛", "4": "∜"}.get(notation.tidy(degree)):
        return notation.root(radicand, sign)
    return notation.prescripts([("^", degree)], notation.root(radicand))


def _fenced(line: _LineWriter, element: _Element) -> str:
    signs = "".join(element.get("separators", ",").split()) or " "
    text = ""
    for at, child in enumerate(_children(element)):
        text += (f"{signs[min(at, len(signs)) - 1]} " if at else "") + line.of(child)
    return element.get("open", "(") + text + element.get("close", ")")


def _enclosed(line: _LineWriter, element: _Element) -> str:
    sign, place = _ENCLOSURES.get(element.get("notation", ""), ("▭", "through"))
    text = line.inside(element)
    for _ in range({"double": 2, "triple": 3}.get(element.get("class", ""), 1)):
        text = notation.accented(text, sign, place)
    return NUMBER_GAP + text


#: The mark of each script. Doubled, it stands right over or under its base.
_SCRIPTS = {
    "msub": ("_",),
    "msup": ("^",),
    "msubsup": ("_", "^"),
    "munder": ("__",),
    "mover": ("^^",),
    "munderover": ("__", "^^"),
}
#: What stands under these words is a limit, like that of a sum.
_LIMITED = ("lim", "max", "min")
_LAYOUTS: dict[str, Callable[[_LineWriter, _Element], str]] = {
    "mfrac": _fraction,
    "msqrt": lambda line, element: notation.root(line.inside(element)),
    "mroot": _root,
    "mfenced": _fenced,
    "menclose": _enclosed,
    "mmultiscripts": _LineWriter.multiscripts,
    "mtable": _LineWriter.table,
    **dict.fromkeys(("mspace", "mphantom"), lambda line, element: " "),
    **dict.fromkeys(("maligngroup", "malignmark", "mprescripts", "none"), _LineWriter.inside),
    # Another notation for the same formula, set apart from it.
    **dict.fromkeys(("annotation", "annotation-xml"), lambda line, e: f" {line.inside(e)} "),
}
