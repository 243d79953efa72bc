"""Writes paragraphs, headings, and marks of the original's pages (ST.32, elements 6-9, 25-28)."""

from __future__ import annotations

from copy import copy

from lxml import etree
from lxml.etree import _Element

from st32.content.attributes import number
from st32.content.text import all_text, one_line
from st32.html.anchors import paragraph_anchor, serial
from st32.html.markup import escape, has_block, quote
from st32.html.writer import Heading, Rule, Writer

_ALIGNMENTS = {"CENTER": " center", "CENTRE": " center", "RIGHT": " right"}
#: The USPTO's LVL names a kind of paragraph: 2 to 6 are indented, 0, 1 and 7 are not.
_INDENTS = {str(level): f" indent-{level - 1}" for level in range(2, 7)}


def _alignment(element: _Element) -> str:
    stated = element.get("ALIGN")
    return _ALIGNMENTS.get(stated.upper(), "") if stated else ""


def _block(html: str, kind: str, attributes: str = "") -> str:
    tag = "div" if has_block(html) else "p"
    return f'<{tag} class="p{kind}"{attributes}>{html}</{tag}>'


def _numbered(anchor: str, label: str, html: str, kind: str) -> str:
    tag = "div" if has_block(html) else "p"
    return (
        f'<{tag} class="p{kind}" id="{anchor}">'
        f'<a class="number" href="#{anchor}" data-pagefind-ignore>{label}</a> {html}</{tag}>'
    )


def _paragraph(writer: Writer, element: _Element) -> str:
    html, kind, count = writer.content(element), _alignment(element), element.get("N", "").strip()
    if not count:
        return _block(html, kind)
    # Each sub-document may count from 1, and the description's numbers are the ones cited.
    letter = "a" if writer.part == "SDOAB" else "p"
    if count.isascii() and count.isdigit():
        count = count.lstrip("0").zfill(4)
        return _numbered(writer.anchors.new(letter + count), f"[{count}]", html, kind)
    return _numbered(writer.anchors.named(letter, count), f"[{escape(count)}]", html, kind)


def _us_paragraph(writer: Writer, element: _Element) -> str:
    """Write a PARA.

    A grant prints no paragraph numbers, so its sequence number is shown as ¶12 and not as [0012].
    """
    html, kind = writer.content(element), _INDENTS.get(element.get("LVL", ""), "")
    count, parent = serial(element), element.getparent()
    anchor = writer.anchors.of(element, paragraph_anchor(count))
    if len(element) == 1 and len(text := element[0]) == 1 and text[0].tag == "F":
        kind = " center"  # This is how the USPTO displays a formula that fits on a line.
    if count and writer.part == "SDODE" and parent is not None and parent.tag == "BTEXT":
        return _numbered(anchor, f"¶{count}", html, kind)
    return _block(html, kind, f' id="{anchor}"')


def _claim_step(writer: Writer, element: _Element) -> str:
    return _block(writer.content(element), f" step{_INDENTS.get(element.get('LVL', ''), '')}")


def _heading_text(heading: _Element) -> str:
    """Return a heading's plain text, without any footnote that stands in it."""
    if next(heading.iter("FOO"), None) is not None:
        heading = copy(heading)
        etree.strip_elements(heading, "FOO", with_tail=False)
    return one_line(all_text(heading))


def _heading(writer: Writer, element: _Element) -> str:
    """Write a heading as h3 or lower, since the title is the h1 and each section has an h2."""
    html, kind = writer.content(element), _alignment(element)
    if not (text := _heading_text(element)):
        return _block(html, kind)
    deepest = writer.headings[-1].level + 1 if writer.headings else 3
    level = min(max(number(element.get("LVL")), 1) + 2, deepest, 6)
    anchor = writer.anchors.named("h", text)
    writer.headings.append(Heading(level, anchor, escape(text)))
    attributes = f'id="{anchor}" class="heading{kind}{" capitals" * text.isupper()}"'
    if has_block(html):
        return f'<div {attributes} role="heading" aria-level="{level}">{html}</div>'
    return f"<h{level} {attributes}>{html}</h{level}>"


def _page_mark(word: str) -> Rule:
    """Return the rule for the start of a page, column or line.

    The style sheet draws the mark, so that no word is cut in two.
    """

    def rule(writer: Writer, element: _Element) -> str:
        count = element.get("N", "").strip()
        count = count.lstrip("0") or count
        # Like the printed page, the margin has room for every fifth line's number.
        label = "" if word == "line" and number(count) % 5 else f"{writer.labels[word]} {count}"
        anchor = writer.anchors.named(word, count)
        mark = f'<span class="place {word}" id="{anchor}" data-label="{quote(label)}"></span>'
        return mark + writer.content(element)

    return rule


RULES: dict[str, Rule] = {
    "BR": lambda writer, element: "<br>" + writer.content(element),
    "CLMSTEP": _claim_step,
    "DP": _page_mark("page"),
    "H": _heading,
    "P": _paragraph,
    "PARA": _us_paragraph,
    "PC": lambda writer, element: _block(writer.content(element), " continued"),
    "PCL": _page_mark("column"),
    "PLN": _page_mark("line"),
    # A text frame gives the place and font of text on paper; on a screen the text flows.
    "TXF": Writer.content,
    # The USPTO's containers of text, and the parts of its description, which bring their headings.
    **dict.fromkeys(("BTEXT", "CWU", "IMG", "PDAT", "PTEXT", "STEXT"), Writer.content),
    **dict.fromkeys(("BRFSUM", "DETDESC", "DRWDESC", "GOVINT", "RELAPP"), Writer.content),
}
