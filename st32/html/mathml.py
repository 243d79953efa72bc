"""Rewrites MathML 1 and 2 as the MathML Core that browsers show.

Nothing is copied: each element, attribute and value is written afresh from the tables here, so
that a document cannot bring a script or a link with it.
"""

from __future__ import annotations

from collections.abc import Callable

from lxml.etree import _Element

from st32.content.formulae.content_markup import CONTENT, present
from st32.content.formulae.tokens import ARGUMENT_COUNTS, LINE_STYLES
from st32.html.markup import escape
from st32.html.writer import Writer
from st32.patterns import regex

_FLAG = regex("true|false")
_LENGTH = regex(r"-?\d{0,4}\.?\d{1,4}(?:em|ex|px|pt|mm|cm|in)|0")
_SPAN = regex(r"[1-9]\d?")
_OPERATOR_FLAGS = ("fence", "largeop", "movablelimits", "separator", "stretchy", "symmetric")

_ATTRIBUTES = {
    "mfrac": {"linethickness": _LENGTH},
    "mo": dict.fromkeys(_OPERATOR_FLAGS, _FLAG)
    | dict.fromkeys(("lspace", "rspace", "minsize", "maxsize"), _LENGTH)
    | {"form": regex("prefix|infix|postfix")},
    "mover": {"accent": _FLAG},
    "mpadded": dict.fromkeys(("width", "height", "depth", "lspace"), _LENGTH),
    "mspace": dict.fromkeys(("width", "height", "depth"), _LENGTH),
    "mstyle": {"displaystyle": _FLAG, "scriptlevel": regex(r"[-+]?\d")},
    "mtable": {"displaystyle": _FLAG},
    "mtd": {"columnspan": _SPAN, "rowspan": _SPAN},
    "munder": {"accentunder": _FLAG},
    "munderover": {"accent": _FLAG, "accentunder": _FLAG},
}
#: What MathML Core leaves to the style sheet: the class for each attribute and value.
_CLASSES = {
    ("fontstyle", "italic"): "italic",
    ("fontstyle", "normal"): "upright",
    ("fontweight", "bold"): "bold",
    ("mathvariant", "bold"): "bold",
    ("mathvariant", "italic"): "italic",
    ("mathvariant", "normal"): "upright",
    ("notation", "bottom"): "under",
    ("notation", "box"): "box",
    ("notation", "horizontalstrike"): "strike",
    ("notation", "top"): "over",
    ("numalign", "left"): "left",
    ("numalign", "right"): "right",
    ("rowspacing", "0em"): "close",
    **{("class", style.lower()): f"{style.lower()}-line" for style in LINE_STYLES},
}
_EMPTY = "<mrow></mrow>"
#: A formula of no more characters than this fits on a telephone's screen.
_SHORT = 16
_BREAK_BEFORE = frozenset("=≠≈≡<>≤≥≦≧→⇒+-−±∓×·⋅")
_BRACKETS = frozenset("()[]{}|‖⟨⟩〈〉⌊⌋⌈⌉")


def mathml(writer: Writer, math: _Element, block: bool) -> str:
    """Return a formula's HTML. A long one can break between its terms, and scrolls if it must."""
    is_long = len("".join("".join(math.itertext()).split())) > _SHORT
    row = _breakable_row(math) if is_long else None
    if row is not None:
        html = _terms(writer, row)
    else:
        html = "".join(_children(writer, math)) if math.tag == "math" else _convert(writer, math)
    attributes = ' display="block"' * block + ' class="terms"' * (row is not None)
    html = writer.marked(f"<math{attributes}>{html}</math>")
    return f'<span class="scroll inline">{html}</span>' if is_long and not block else html


def _breakable_row(math: _Element) -> _Element | None:
    """Return the outermost row of a formula, if a line may end in it.

    It may not where the row has brackets that grow with what stands between them.
    """
    row = math
    while len(row) == 1 and row[0].tag == "mrow" and not (row[0].attrib or _stray_text_in(row)):
        row = row[0]
    signs = row.findall("mo")
    if math.tag != "math" or not any(sign.text in _BREAK_BEFORE for sign in signs):
        return None
    stretches = any(sign.text in _BRACKETS and sign.get("stretchy") != "false" for sign in signs)
    return None if stretches else row


def _terms(writer: Writer, row: _Element) -> str:
    """Return the content of a row as one ``mrow`` for each term, with the operator before it."""
    terms, follows_operand = [_stray_text(row.text)], False
    for child in row:
        html = _convert(writer, child)
        if child.tag == "mo" and child.text in _BREAK_BEFORE and follows_operand:
            # At the start of its row, a browser would take the operator for a sign.
            terms.append([html if "form=" in html else html.replace("<mo", '<mo form="infix"', 1)])
        else:
            terms[-1].append(html)
        terms[-1] += _stray_text(child.tail)
        if child.tag != "mspace":
            follows_operand = child.tag != "mo" or child.text in (")", "]", "}", "!", "′")
    return "".join(f"<mrow>{''.join(term)}</mrow>" for term in terms)


def _convert(writer: Writer, element: _Element) -> str:
    if not isinstance(element.tag, str):
        return ""
    if element.tag in CONTENT:
        return _convert(writer, present(element))
    if element.tag in ELEMENTS:
        return ELEMENTS[element.tag](writer, element)
    if element.tag in writer.rules:
        return f"<mtext>{writer.element(element)}</mtext>"
    return _row(writer, element)


def _stray_text(text: str | None) -> list[str]:
    return [f"<mtext>{escape(text)}</mtext>"] if text and not text.isspace() else []


def _stray_text_in(element: _Element) -> str:
    """Return the text that an invalid table or row has outside its cells."""
    return "".join(_stray_text(" ".join(filter(None, (element.text, *(c.tail for c in element))))))


def _children(writer: Writer, element: _Element) -> list[str]:
    children = _stray_text(element.text)
    for child in element:
        children += [_convert(writer, child), *_stray_text(child.tail)]
    return [child for child in children if child]


def _tag(tag: str, source: _Element, html: str, kind: str = "") -> str:
    """Wrap HTML in a MathML element that has only the allowed attributes of `source`."""
    allowed, attributes, classes = _ATTRIBUTES.get(tag, {}), "", [kind] if kind else []
    for name, value in source.items():
        value = value.replace(" ", "").lower()
        if name in allowed and allowed[name].fullmatch(value):
            attributes += f' {name}="{value}"'
        elif (name, value) in _CLASSES:
            classes.append(_CLASSES[name, value])
    if classes:
        attributes += f' class="{" ".join(classes)}"'
    return f"<{tag}{attributes}>{html}</{tag}>"


def _token(writer: Writer, element: _Element) -> str:
    if (guest := writer.formulae.guests.get(element)) is not None:
        return f"<mtext>{writer.element(guest)}</mtext>"
    if len(element):  # An alignment mark, or something of the text's, such as a custom character.
        return _tag("mtext", element, writer.content(element))
    text = "−" if (element.tag, element.text) == ("mo", "-") else element.text or ""
    return _tag(str(element.tag), element, escape(text))


def _same_tag(writer: Writer, element: _Element) -> str:
    return _tag(str(element.tag), element, "".join(_children(writer, element)))


def _row(writer: Writer, element: _Element) -> str:
    return _tag("mrow", element, "".join(_children(writer, element)))


def _space(writer: Writer, element: _Element) -> str:
    return _tag("mspace", element, "") + "".join(_children(writer, element))


def _with_fixed_arguments(writer: Writer, element: _Element) -> str:
    """Write an element that takes a fixed number of arguments, such as a fraction.

    Missing arguments are left empty, and the last argument takes any extra ones.
    """
    tag, children = str(element.tag), _children(writer, element)
    count = ARGUMENT_COUNTS[tag]
    if len(children) > count:
        children[count - 1 :] = [f"<mrow>{''.join(children[count - 1 :])}</mrow>"]
    return _tag(tag, element, "".join(children) + _EMPTY * (count - len(children)))


def _multiscripts(writer: Writer, element: _Element) -> str:
    base, *scripts = _children(writer, element) or [_EMPTY]
    # Each child so far has given one string; mprescripts gave an empty row in its place.
    tags = [child.tag for child in element if isinstance(child.tag, str)][1:]
    at = tags.index("mprescripts") if "mprescripts" in tags else len(scripts)
    sides = [scripts[:at], scripts[at:][scripts[at : at + 1] == [_EMPTY] :]]
    after, before = ("".join(side) + _EMPTY * (len(side) % 2) for side in sides)
    return _tag("mmultiscripts", element, base + after + (before and f"<mprescripts/>{before}"))


def _fenced(writer: Writer, element: _Element) -> str:
    signs = "".join(element.get("separators", ",").split())
    html = ""
    for at, child in enumerate(_children(writer, element)):
        if at and signs:
            html += f'<mo separator="true">{escape(signs[min(at, len(signs)) - 1])}</mo>'
        html += child
    left, right = (
        sign and f'<mo fence="true">{escape(sign)}</mo>'
        for sign in (element.get("open", "("), element.get("close", ")"))
    )
    return f"<mrow>{left}{html}{right}</mrow>"


def _table(writer: Writer, table: _Element) -> str:
    """Write an mtable.

    MathML 1 lets rows and cells be implied, and sets their alignment on the table.
    """
    rows, loose = "", _stray_text_in(table)
    for row in table.iterchildren("*"):
        cells = ""
        loose += _stray_text_in(row) if row.tag == "mtr" else ""
        for at, cell in enumerate(row.iterchildren("*") if row.tag == "mtr" else [row]):
            stated = cell.get("columnalign") or row.get("columnalign") or table.get("columnalign")
            listed = (stated or "").lower().split() or [""]
            align = listed[min(at, len(listed) - 1)]
            html = "".join(_children(writer, cell)) if cell.tag == "mtd" else _convert(writer, cell)
            cells += _tag("mtd", cell, html, align if align in ("left", "right") else "")
        rows += f"<mtr>{cells}</mtr>"
    html, parent = _tag("mtable", table, rows), table.getparent()
    # The USPTO numbers an equation by putting it in a table, which would make its fractions small.
    if parent is not None and parent.tag == "math" and "displaystyle" not in table.attrib:
        html = html.replace("<mtable", '<mtable displaystyle="true"', 1)
    return f"<mrow>{html}{loose}</mrow>" if loose else html


ELEMENTS: dict[str, Callable[[Writer, _Element], str]] = {
    **dict.fromkeys(("mi", "mn", "mo", "ms", "mtext"), _token),
    **dict.fromkeys(("merror", "mpadded", "mphantom", "mrow", "msqrt", "mstyle"), _same_tag),
    **dict.fromkeys(ARGUMENT_COUNTS, _with_fixed_arguments),
    **dict.fromkeys(("maction", "math", "menclose", "mtd", "mtr"), _row),
    **dict.fromkeys(("annotation", "annotation-xml", "semantics"), _row),
    **dict.fromkeys(("maligngroup", "malignmark", "mprescripts", "none"), _row),
    "mfenced": _fenced,
    "mmultiscripts": _multiscripts,
    "mspace": _space,
    "mtable": _table,
}
