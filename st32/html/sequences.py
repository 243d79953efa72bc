"""Writes the USPTO's sequence listings, in the forms of 1990 and 1998, as labelled items."""

from __future__ import annotations

from lxml.etree import _Element

from st32.html.labels import labels_in
from st32.html.markup import escape, has_block, inline
from st32.html.values import value_html
from st32.html.writer import Rule, Writer
from st32.patterns import regex

_ITEM = regex(r"S\d{3}|S-[12](?:-[A-Z]+)*")


def _item(writer: Writer, element: _Element) -> str:
    tag = str(element.tag)
    code = escape(writer.labels.codes.get(tag, ""))
    label = f"{writer.labels[tag]} {escape(element.get('SEQ-NO', ''))}".strip()
    if tag in ("S400", "S-2-XI"):
        # Residues are laid out in columns with blanks.
        html = f'<div class="scroll">{inline("span", writer.content(element), "residues")}</div>'
    elif any(isinstance(child.tag, str) and _ITEM.fullmatch(child.tag) for child in element):
        html = writer.content(element)
    else:
        html = value_html(writer, element)
    return (
        f'<div class="sequence-item{" group" * has_block(html)}"><span class="label">'
        f'<span class="inid">{code}</span> {label}</span> <div>{html}</div></div>'
    )


def _listing(writer: Writer, element: _Element) -> str:
    return (
        f'<div class="sequences" id="{writer.anchors.of(element)}">{writer.content(element)}</div>'
    )


def _sequence_placeholder(writer: Writer, element: _Element) -> str:
    """Write a BIOSEQ. In Annex B that element is empty, and only marks the place of a sequence."""
    label = f"{writer.labels['S210']} {escape(element.get('N', ''))}".strip()
    return f'<span class="unresolved">{label}</span>{writer.content(element)}'


RULES: dict[str, Rule] = {
    "BIOSEQ": _sequence_placeholder,
    "SEQLST-US": _listing,
    **dict.fromkeys(("SEQ-LST-NEW", "SEQ-LST-OLD"), Writer.content),
    **dict.fromkeys(filter(_ITEM.fullmatch, labels_in("en").words), _item),
}
