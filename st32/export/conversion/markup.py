"""Converts running text. Each element of either dialect has a handler in the table at the end."""

import re

from lxml import etree
from lxml.etree import _Element

from st32.content.changes import is_withdrawn
from st32.content.text import all_text, one_line, plain_text
from st32.export.conversion import formulae
from st32.export.conversion.context import Conversion, element_with_id
from st32.export.conversion.flow import Flow, Handlers
from st32.export.conversion.lists import write_definitions, write_list
from st32.export.conversion.tables import write_table
from st32.patterns import regex

_HIGHLIGHTS = {"B": "b", "I": "i", "SP": "sup", "SB": "sub"}
_HIGHLIGHTS |= {"BOLD": "b", "ITALIC": "i", "SMALLCAPS": "smallcaps", "ULINE": "u", "DULINE": "u"}
_LINES = {"SINGLE": "single", "DOUBLE": "double", "DASH": "dash", "DOTS": "dots"}
_ARROWS = {"VEC": "rightarrow", "RVEC": "leftarrow", "DYAD": "leftrightarrow"}
_FRACTION_RULES = {"BAR": "/", "VEC": " → ", "RVEC": " ← "}
_LITERATURE = ("ARTCIT", "BOOKCIT", "DBASECIT", "OTHCIT", "NCIT")
#: The elements that only wrap others. Blanks between their children are indentation.
_WRAPPERS = "PTEXT STEXT HIL IMG CWU LST TABLE-US TABLE-CALS DNUM INS-S INS-E DEL-S DEL-E"
#: The items of the USPTO's sequence listings: S210 in the form of 1998, S-2-XI in that of 1990.
_SEQUENCE_ITEM = regex(r"S(\d{3})|S-([12](?:-[A-Z]+)*)")


def flow_of(container: _Element, context: Conversion) -> Flow:
    """Returns a new flow that writes into a paragraph or a claim."""
    return Flow(container, context, _HANDLERS)


def write_footnotes(flow: Flow) -> None:
    """Ends a paragraph or a claim with the footnotes that stood in it."""
    while flow.context.footnotes:
        note = flow.context.footnotes.pop(0)
        flow.context.register_target(note, flow.container)
        _block(note, flow)


def _block(source: _Element, flow: Flow) -> None:
    """Writes a block, such as a paragraph inside a claim, on lines of its own."""
    flow.context.register_target(source, flow.container)
    flow.new_line()
    flow.add_content(source, keep_blanks=source.tag not in ("PARA", "CLM"))
    flow.end_line()


def _wrapper(source: _Element, flow: Flow) -> None:
    flow.add_content(source, keep_blanks=False)


def _step(source: _Element, flow: Flow) -> None:
    """Writes an indented step of a claim."""
    if not flow.can_hold("claim-text"):
        _block(source, flow)
        return
    step = etree.Element("claim-text")
    flow.begin_block(step)
    flow.nested(step).add_content(source, keep_blanks=False)


def _highlight(source: _Element, flow: Flow) -> None:
    style = {"style": "double"} if source.tag == "DULINE" else {}
    with flow.highlight(_HIGHLIGHTS[str(source.tag)], **style):
        flow.add_content(source, keep_blanks=not (len(source) and source[0].tag in ("PDAT", "HIL")))


def _underline_or_overline(source: _Element, flow: Flow) -> None:
    """Writes a U or an O. A kind of line that the standard lacks becomes a plain line."""
    over, kind = source.tag == "O", source.get("TYPE", "BAR")
    line = _LINES.get(source.get("STYLE", "SINGLE")) if kind == "BAR" else None
    style = line or (_ARROWS.get(kind) if over else None)
    if not style or source.get("POS") == "MID":
        flow.context.report.simplified(f"this kind of {source.tag!s}", "drew a plain line")
    attribute = {"ostyle" if over else "style": style or "single"}
    with flow.highlight("o" if over else "u", **attribute):
        flow.add_content(source)


def _fraction(source: _Element, flow: Flow) -> None:
    """Writes a character fraction (CHF) on one line.

    Blanks part a stacked pair from its neighbours, and a fraction from an adjacent digit.
    """
    previous, parent = source.getprevious(), source.getparent()
    if previous is not None:
        before = previous.tail or "".join(previous.itertext())
    else:
        before = "" if parent is None else parent.text or ""
    is_stack = any(rule.get("TYPE", "BAR") != "BAR" for rule in source.iterchildren("CHFBR"))
    left, right = (
        " " * (sign.isdigit() or (is_stack and not sign.isspace()))
        for sign in (before[-1:], (source.tail or "")[:1])
    )
    flow.add_text(left)
    flow.add_content(source)
    flow.add_text(right)


def _denominator(source: _Element, flow: Flow) -> None:
    flow.context.report.simplified("CHFBR", "wrote the fraction on one line")
    flow.add_text(_FRACTION_RULES.get(source.get("TYPE", "BAR"), " "))
    flow.add_content(source)


def _floating_accent(source: _Element, flow: Flow) -> None:
    flow.context.report.simplified("FLAC", "set it as a superscript or a subscript")
    with flow.highlight("sub" if source.get("POS") == "BELOW" else "sup"):
        flow.add_content(source)


def _literal(source: _Element, flow: Flow) -> None:
    """Writes an LTL as preformatted text if the standard has that, or else line by line."""
    if flow.can_hold("pre") and not len(source):
        literal = etree.Element("pre", {"listing-type": "other"})
        literal.text = source.text
        flow.add_element(literal)
    elif all(inner.tag == "PDAT" for inner in source.iterdescendants()):
        flow.context.report.simplified("LTL", "kept its lines")
        _write_lines(source, flow)
    else:
        flow.unwrap(source)


def _write_lines(source: _Element, flow: Flow) -> None:
    """Writes text and keeps its line ends and blanks."""
    for at, line in enumerate("".join(source.itertext()).split("\n")):
        if at:
            flow.new_line(even_if_empty=True)
        flow.add_text_of(source, line)


def _change(source: _Element, flow: Flow) -> None:
    """Writes a CHG. Deleted text is written only if the standard can mark it as deleted."""
    if flow.context.marks_changes:
        flow.context.report.marked_changes.add(source)
    if flow.context.marks_changes or not is_withdrawn(source):
        flow.add_content(source)


def _footnote(source: _Element, flow: Flow) -> None:
    flow.context.report.simplified("FOO", "put its text at the end of the paragraph")
    flow.context.footnotes.append(source)


def page_break(source: _Element) -> _Element:
    """Returns the comment that stands for a page break, in the form that the EPO uses."""
    return etree.Comment(f' <DP n="{re.sub("-+", "-", source.get("N", ""))}"> ')


def _reference(source: _Element, flow: Flow) -> None:
    """Writes a reference to a figure, a formula, a table, a claim or the like."""
    tag = "figref" if source.tag == "FGREF" else "crossref"
    names = (source.get("REFID") or source.get("ID", "")).split()
    has_words = bool(len(source) or source.text)
    if source.tag == "CLREF" and flow.can_hold("claim-ref"):
        _wrapper(source, flow)  # `claims` finds the whole phrase, of which this is only a part.
    elif (
        not names
        or flow.context.change_at(source) == "del"
        or (has_words and not flow.can_hold(tag))
    ):
        flow.unwrap(source)
    else:
        reference = etree.Element(tag, {"kind": str(source.tag)})
        flow.context.references[reference] = names
        flow.add_element(reference)
        flow.nested(reference).add_content(source, keep_blanks=False)


def _citation(source: _Element, flow: Flow) -> None:
    flow.context.report.simplified("the fields of CIT", "kept their text")
    is_literature = next(source.iterchildren(*_LITERATURE), None) is not None
    tag = "nplcit" if is_literature else "patcit"
    text = one_line(plain_text(source))
    if flow.can_hold(tag) and flow.context.change_at(source) != "del":
        citation = element_with_id(tag)
        etree.SubElement(citation, "text").text = text
        flow.add_element(citation)
    else:
        flow.add_text_of(source, text)
    formulae.write_images_in(source, flow)
    # A citation with no end tag takes in the blank that parts it from the next word.
    if "".join(source.itertext())[-1:].isspace():
        flow.add_text(" ")


def _deposit(source: _Element, flow: Flow) -> None:
    """Writes a deposit in running text as plain text. Its fields are on the front page."""
    flow.add_text_of(source, one_line(plain_text(source)))


def _sequence_listing(source: _Element, flow: Flow) -> None:
    flow.context.report.simplified("a sequence listing", "wrote a line for each item")
    for child in source.iterchildren("*"):
        if child.tag in ("SEQ-LST-NEW", "SEQ-LST-OLD"):
            _sequence_item(child, flow)
        else:
            flow.write(child)
    flow.context.register_target(source, flow.container)


def _sequence_item(source: _Element, flow: Flow) -> None:
    """Writes an item after the code that the printed listing has: ``<210>`` or ``(2)(xi)``."""
    flow.new_line()
    if item := _SEQUENCE_ITEM.fullmatch(str(source.tag)):
        code = f"<{item[1]}>" if item[1] else f"({item[2].lower().replace('-', ')(')})"
        flow.add_text_of(source, " ".join(filter(None, (code, source.get("SEQ-NO")))) + " ")
    flow.add_text_of(source, one_line(source.text))
    for child in source.iterchildren("*"):
        if _SEQUENCE_ITEM.fullmatch(str(child.tag)):
            _sequence_item(child, flow)
        elif child.tag == "PDAT" and not len(child):
            _write_lines(child, flow)
        elif child.tag in _HANDLERS:
            flow.write(child)
        else:
            flow.add_text_of(child, f"{one_line(all_text(child))} ")
        flow.add_text_of(source, one_line(child.tail))
    flow.end_line()


_HANDLERS: Handlers = {
    **formulae.HANDLERS,
    **dict.fromkeys(_HIGHLIGHTS, _highlight),
    **dict.fromkeys(_WRAPPERS.split(), _wrapper),
    **dict.fromkeys(("O", "U"), _underline_or_overline),
    **dict.fromkeys(("P", "PC", "PARA", "CLM", "H", "LI", "DT", "DD", "ELE", "TTI"), _block),
    **dict.fromkeys(("CRF", "DFREF", "CLREF", "FGREF", "FOR"), _reference),
    **dict.fromkeys(("LSTREF", "PAREF", "SEQREF", "TBLREF"), _reference),
    **dict.fromkeys(("OL", "SL", "UL"), write_list),
    **dict.fromkeys(("TAB", "table"), write_table),
    **dict.fromkeys(("PDAT", "DFG"), lambda source, flow: flow.add_content(source)),
    "DL": write_definitions,
    "B830": _deposit,
    "BR": lambda source, flow: flow.new_line(even_if_empty=True),
    "DP": lambda source, flow: flow.add_element(page_break(source)),
    "CHF": _fraction,
    "CHFBR": _denominator,
    "CHG": _change,
    "CIT": _citation,
    "CLMSTEP": _step,
    "FLAC": _floating_accent,
    "FOO": _footnote,
    "LTL": _literal,
    "SEQLST-US": _sequence_listing,
}
