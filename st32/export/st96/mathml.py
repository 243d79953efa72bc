"""Converts MathML 1 and 2 to the MathML 3 of ST.96's schema, which is stricter than both DTDs.

Each layout element gets the number of arguments that it needs, implied rows and cells are written
out, and an attribute is kept only if the schema accepts its value.
"""

from collections.abc import Iterator

from lxml.etree import _Element

from st32.content.formulae.content_markup import CONTENT, present
from st32.content.formulae.tokens import ARGUMENT_COUNTS, node, token
from st32.export.conversion.report import ExportReport
from st32.export.conversion.standard import names_by_tag
from st32.export.st96.names import add
from st32.patterns import regex

_TOKENS = ("mi", "mn", "mo", "ms", "mtext")
_ROWS = ("math", "mrow", "msqrt", "mstyle", "merror", "mpadded", "mphantom", "mfenced", "menclose")
_EMPTY = ("mspace", "maligngroup", "malignmark")
_FONT = "mathvariant fontfamily fontsize fontweight fontstyle"
_FLAGS = "fence separator stretchy symmetric largeop movablelimits accent"
#: The attributes that are kept on each element, besides ``class``.
_ATTRIBUTES = names_by_tag(
    {
        "math": "display",
        "mi mn mtext": _FONT,
        "ms": f"{_FONT} lquote rquote",
        "mo": f"{_FONT} {_FLAGS} form lspace rspace minsize maxsize",
        "mstyle": f"{_FONT} displaystyle scriptlevel",
        "mspace": "width height depth linebreak",
        "mpadded": "width height depth lspace",
        "mfrac": "linethickness numalign denomalign",
        "mfenced": "open close separators",
        "menclose": "notation",
        "mover": "accent",
        "munder": "accentunder",
        "munderover": "accent accentunder",
        "mtable": "columnalign rowspacing columnspacing rowlines columnlines frame displaystyle",
        "mtr": "columnalign",
        "mtd": "columnalign rowspan columnspan",
    }
)
_LENGTH = r"-?[0-9]*\.?[0-9]+(e[mx]|in|cm|mm|p[xtc]|%)?"
#: The values that the schema accepts. An attribute that is not listed may have any.
_VALUES = {
    name: regex(pattern)
    for names, pattern in {
        f"{_FLAGS} accentunder displaystyle": "true|false",
        "fontsize lspace rspace minsize maxsize width height depth": _LENGTH,
        "rowspacing columnspacing": f"{_LENGTH}( {_LENGTH})*",
        "linethickness": f"{_LENGTH}|thin|medium|thick",
        "class": r"[A-Za-z0-9._-]+( [A-Za-z0-9._-]+)*",
        "columnalign": "(left|center|right)( (left|center|right))*",
        "numalign denomalign": "left|center|right",
        "rowlines columnlines": "(none|solid|dashed)( (none|solid|dashed))*",
        "frame": "none|solid|dashed",
        "rowspan columnspan": "[1-9][0-9]{0,3}",
        "scriptlevel": "[-+]?[0-9]{1,4}",
        "display": "block|inline",
        "form": "prefix|infix|postfix",
        "linebreak": "goodbreak|newline",
        "mathvariant": "normal|bold|italic|bold-italic",
        "fontweight": "normal|bold",
        "fontstyle": "normal|italic",
    }.items()
    for name in names.split()
}


def write_mathml(math: _Element, report: ExportReport) -> None:
    """Replaces a ``math`` element that has no namespace with one that the schema accepts."""
    parent = math.getparent()
    assert parent is not None
    _write(math, parent, report, "math")
    parent.replace(math, parent[-1])


def _write(source: _Element, parent: _Element, report: ExportReport, tag: str = "") -> None:
    if source.tag in CONTENT:
        report.simplified("content MathML", "wrote it as presentation MathML")
        source = present(source)
    tag = tag or _tag_of(source)
    target = add(parent, f"mathml:{tag}")
    for name, stated in source.items():
        value = " ".join(stated.split())
        is_listed = name == "class" or name in _ATTRIBUTES.get(tag, ())
        fits = name not in _VALUES or _VALUES[name].fullmatch(value)
        if is_listed and fits and not (tag == "mtd" and " " in value):
            target.set(name, value)
        else:
            report.simplified(f"{name} on {source.tag!s}", "left out")
    if tag in _TOKENS:
        target.text = "".join(source.itertext())
        return
    children = list(_children(source))
    if tag in ("mtable", "mtr"):
        # MathML 1 lets a row or a cell be implied.
        inner = "mtr" if tag == "mtable" else "mtd"
        for child in children:
            _write(child if child.tag == inner else node(inner, child), target, report, inner)
    elif tag == "mmultiscripts":
        _write_scripts(children, target, report)
    else:
        if count := ARGUMENT_COUNTS.get(tag):
            if len(children) > count:
                children[count - 1 :] = [node("mrow", *children[count - 1 :])]
            children += [node("mrow") for _ in range(count - len(children))]
        for child in children:
            _write(child, target, report)


def _tag_of(source: _Element) -> str:
    """Returns the tag to write. An element that the schema does not allow becomes ``mrow``."""
    tag = str(source.tag)
    if tag in _EMPTY:
        return "mrow" if len(source) or (source.text or "").strip() else tag
    is_kept = tag in (*_TOKENS, *_ROWS[1:], *ARGUMENT_COUNTS, "mtable", "mmultiscripts")
    return tag if is_kept else "mrow"


def _children(source: _Element) -> Iterator[_Element]:
    """Yields the child elements, and an ``mtext`` for each text that stands between them."""
    for child in (source, *source):
        text = source.text if child is source else child.tail
        if child is not source and isinstance(child.tag, str):
            child.tail = None
            yield child
        if text and not text.isspace():
            yield token("mtext", text)


def _write_scripts(children: list[_Element], target: _Element, report: ExportReport) -> None:
    """Writes a base, pairs of scripts, and perhaps ``mprescripts`` and more pairs."""
    base, *scripts = children or [node("mrow")]
    _write(base, target, report)
    marks = [at for at, script in enumerate(scripts) if script.tag == "mprescripts"]
    sides = [scripts[: marks[0]], scripts[marks[0] + 1 :]] if marks else [scripts]
    for at, side in enumerate(sides):
        if at:
            add(target, "mathml:mprescripts")
        for script in side + [node("none")] * (len(side) % 2):
            is_absent = script.tag == "none" and not len(script) and not script.text
            _write(script, target, report, "none" if is_absent else "")
