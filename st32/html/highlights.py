"""Writes highlights, accents and character fractions (ST.32, elements 12-24; the USPTO's HIL)."""

from __future__ import annotations

from typing import TypeGuard

from lxml.etree import _Element

from st32.content.attributes import keyword
from st32.content.formulae.tokens import ACCENTS, ACCENTS_BELOW, LINE_STYLES
from st32.content.text import characters
from st32.html.markup import inline
from st32.html.phrases import PagePhrase
from st32.html.writer import Rule, Writer
from st32.patterns import regex

_POSITIONS = {"MID": "mid", "PRE": "pre"}
_NOT_RUNNING_TEXT = ("SDOBI", "SDOSR", "CIT", "F", "DF")
_BASE = regex(r"(?:[A-Z][a-z]|\d+|[^\W_])\Z")


def _wrapped_in(tag: str, kind: str = "") -> Rule:
    return lambda writer, element: inline(tag, writer.content(element), kind)


def _line_style(element: _Element) -> str:
    # The standard's own sample writes <U ST=D> for a double line.
    style = keyword(element, "STYLE") or {"D": "DOUBLE"}.get(keyword(element, "ST"), "")
    return f" {style.lower()}" if style in LINE_STYLES else ""


def _embellishment(writer: Writer, element: _Element) -> str:
    """Write an O or U: a line in one of six styles, or an accent over or under the text."""
    html, kind, under = writer.content(element), keyword(element, "TYPE"), element.tag == "U"
    place = "below" if under else "mid" if keyword(element, "POS") == "MID" else "above"
    if kind == "NONE":
        return html
    if kind in ACCENTS and kind != "BAR":
        sign = (ACCENTS_BELOW if under else ACCENTS)[kind]
        return inline("span", html, f"accent {place} {kind.lower()}", f' data-sign="{sign}"')
    return inline("u" if under else "span", html, f"line {place}{_line_style(element)}")


def _script(writer: Writer, element: _Element) -> str:
    position = element.get("POS")
    kind = _POSITIONS.get(position.upper(), "") if position else ""
    html = inline("sub" if element.tag == "SB" else "sup", writer.content(element), kind)
    return html + writer.text(writer.bases.get(element, "")) if kind else html


def _is_prescript(element: _Element | None) -> TypeGuard[_Element]:
    return element is not None and keyword(element, "POS") == "PRE" and element.tag in ("SB", "SP")


def move_prescripts(writer: Writer) -> None:
    """Arrange for each script with POS=PRE to be written in front of its base character.

    In the source, a script follows the character that it belongs to (elements 18, 19). A script
    that follows a blank is in front of its base already.
    """
    placed = (each for each in writer.document.xml.iter("SB", "SP") if each.get("POS"))
    for script in filter(_is_prescript, placed):
        previous = script.getprevious()
        owner = script.getparent() if previous is None else previous
        if owner is None or any(True for _ in script.iterancestors(*_NOT_RUNNING_TEXT)):
            continue
        before = (owner.text if previous is None else owner.tail) or ""
        if base := _BASE.search(before, max(len(before) - 20, 0)):
            writer.phrases.add_to(owner, previous is not None, PagePhrase(*base.span()))
            while not script.tail and _is_prescript(following := script.getnext()):
                script = following
            writer.bases[script] = base[0]


def _halves(writer: Writer, element: _Element, second: str) -> tuple[str, str, _Element | None]:
    """Split an element at its first child named `second`.

    The result has the HTML before that child, the HTML from that child on, and the child.
    """
    halves, divider = [writer.head(element), ""], None
    for child in element:
        if divider is None and child.tag == second:
            divider = child
        halves[divider is not None] += writer.element(child) + writer.tail(child)
    return halves[0], halves[1], divider


def _fraction(writer: Writer, element: _Element) -> str:
    upper, lower, divider = _halves(writer, element, "CHFBR")
    kind = "NONE" if divider is None else keyword(divider, "TYPE") or "BAR"
    if kind == "BAR" and divider is not None:
        between = f'<span class="bar{_line_style(divider)}"> </span>'
    elif kind in ACCENTS:
        between = f'<span class="sign {kind.lower()}" data-sign="{ACCENTS[kind]}"> </span>'
    else:
        between = " "
    align = {"LEFT": " left", "RIGHT": " right"}.get(keyword(element, "ALIGN"), "")
    # The style sheet hides the outer blanks. They keep copied or searched words apart.
    stack = f" {inline('span', upper)}{between}{inline('span', lower)} "
    return inline("span", stack, f"fraction{align}")


def _floating_accent(writer: Writer, element: _Element) -> str:
    base, accent, divider = _halves(writer, element, "FLAC")
    position = "" if divider is None else keyword(divider, "POS")
    place = position.lower() if position in ("MID", "BELOW") else "above"
    # These signs are drawn high in their line already; a bullet or a letter has to be lifted.
    high = " high" if divider is not None and characters(divider).strip() in "´˘˝˙¨`ˇˆ¯˚˜‾^" else ""
    return inline("span", base + inline("span", accent, f"floating{high}"), f"accent {place}")


def _literal(writer: Writer, element: _Element) -> str:
    html = writer.content(element)
    lines = html.strip("\n")
    return (
        inline("span", lines, "literal lines") if "\n" in lines else inline("span", html, "literal")
    )


RULES: dict[str, Rule] = {
    "B": _wrapped_in("b"),
    "BAI": _wrapped_in("span", "expanded"),
    "BOLD": _wrapped_in("b"),
    "CHF": _fraction,
    "CHFBR": Writer.content,
    "DULINE": _wrapped_in("u", "line below double"),
    "FLA": _floating_accent,
    "FLAC": Writer.content,
    "HAN": _wrapped_in("span", "condensed"),
    "HIL": Writer.content,
    "I": _wrapped_in("i"),
    "ITALIC": _wrapped_in("i"),
    "LTL": _literal,
    "O": _embellishment,
    "SB": _script,
    "SMALLCAPS": _wrapped_in("span", "small-caps"),
    "SP": _script,
    "U": _embellishment,
    "ULINE": _wrapped_in("u", "line below"),
}
