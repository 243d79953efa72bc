"""Prints typed values: dates, numbers, classes, names, addresses and citations.

ST.32 gives these as bare parts and leaves punctuation to the publisher. A value that is shown in
another form than the source's is noted in `Writer.coded`, which the page lists. The same printing
serves the front page and a citation or a deposit in running text.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import ExitStack
from itertools import pairwise
from typing import NamedTuple

from lxml.etree import _Element

from st32.content.front.dates import first_day
from st32.content.front.numbers import Number, spaced, spaced_application, spaced_bulletin
from st32.content.front.reading import Reading
from st32.content.front.table import Row, standard_table
from st32.content.front.values import NamedDocument, Value
from st32.html.changes import changed
from st32.html.markup import escape, inline, names
from st32.html.writer import Rule, Writer

__all__ = ["RULES", "Printer", "joined", "spaced"]

#: The parts that follow their label, and those that do so on a line of their own, as fields do.
_WORDED = names("ANO BNUM CDN EDN FAX INO ISBN ISSN MILS PP SRT SYN TEL VID")
_APART = names("CDOC NCTRY PDOC PPUB PSTA RCTRY RESIDENCE SDOC SPUB")
_OFFICE_CODES = names("DID IID IRF OID")
_CITED_BY = names("CITED-BY-EXAMINER CITED-BY-OTHER")
#: The HTML element and class around a part.
_STYLES = {
    "ADR": ("span", "apart address"),
    "ATL": ("span", "article"),
    **dict.fromkeys(("PIC", "PNC"), ("span", "class")),
    **dict.fromkeys(("JABT", "JTL", "TI"), ("cite", "")),
}
#: Details that run on after their field with no label.
_RUN_ON = names("B310 B320 B330")
#: Neighbours that only a blank divides.
_CLOSE = {
    *(("FNM", "SNM"), ("TTL", "FNM"), ("TTL", "SNM")),
    *(("CTRY", "CTRY"), ("STATE", "PCODE"), ("DATE", "TIME")),
}
#: The order of a party's parts: the name as it is spoken, then the rest, then the address.
_PARTY_ORDER = {"TTL": 0, "FNM": 1, "SNM": 2, "SFX": 3, "DNUM": 5, "DATE": 5, "KIND": 5}
#: Markup that may stand inside a link.
_LINKABLE = names("B I U SB SP PDAT STEXT HIL BOLD ITALIC BCHG ECHG CHG INS-S INS-E DEL-S DEL-E")


class _Piece(NamedTuple):
    """One printed part of a value."""

    tag: str
    html: str
    #: Its words, where they are known, for the punctuation around it.
    text: str = ""
    is_apart: bool = False


class Printer:
    """Prints the values of one reading.

    Its leaves are written at once, in the order of the source, since a change that opens in one
    marks those that follow. They may then be put together in any order.
    """

    def __init__(self, writer: Writer, reading: Reading) -> None:
        self._writer = writer
        #: The leaves that have markup in them, or a change around them.
        self._marked: set[Value] = set()
        #: The elements that a user's template is writing. The caller sees to the outermost.
        self._templated = {reading.value.element}
        self._leaves = {leaf: self._amended(leaf) for leaf in reading.leaves}

    def is_marked(self, value: Value) -> bool:
        """Whether any of its text is highlighted, inserted or deleted."""
        return not self._marked.isdisjoint(value.leaves())

    def html(self, value: Value) -> str:
        """A value with its parts and its details, but without its own label."""
        if value.row.tag in self._writer.templates and value.element not in self._templated:
            self._templated.add(value.element)
            html = self._writer.inside(value.element, lambda *_: self._content(value))
        else:
            html = self._content(value)
        for detail in value.details:
            if detail.tag not in _RUN_ON:
                html += f" {self.labelled(detail)}"
            elif more := self.html(detail):
                html += f", {more}" if html else more
        return html

    def labelled(self, value: Value, style: str = "apart") -> str:
        """A value after its label, by default on a line of its own."""
        html = self.html(value)
        if not html and value.kind != "flag":
            return ""
        label = escape(label_of(self._writer, value.row))
        return inline("span", f'<span class="label">{label}</span> {html}', style)

    def entries(self, value: Value) -> Sequence[Value]:
        """The values to print for one element: each document of a list, or else the whole."""
        return [value] if value.details or value.tag in self._writer.templates else value.entries()

    def _content(self, value: Value) -> str:
        html = self._joined(self._pieces(value)) if value.parts else self._leaves[value].strip()
        if isinstance(value, NamedDocument) and value.kind == "citation" and not value.numbered_by:
            return self._linked(value.number, html, list(value.leaves()))
        return html

    def _amended(self, leaf: Value) -> str:
        if not leaf.changes:
            return self._leaf(leaf)
        with ExitStack() as open_changes:
            for change in leaf.changes:
                open_changes.enter_context(changed(self._writer, change))
            return self._leaf(leaf)

    def _leaf(self, leaf: Value) -> str:
        writer = self._writer
        if leaf.markup or writer.changes:
            self._marked.add(leaf)
        if not leaf.row.is_listed and leaf.tag in writer.built_in:  # Such as an image or a table.
            return writer.element(leaf.element)
        shown = leaf.text if leaf.kind == "text" else self._readable(leaf)
        if leaf.markup:
            # Marks of a change may stand around a value. If they divide it, it stays as written.
            whole = leaf.written.strip()
            html = "".join(
                writer.element(node)
                if not isinstance(node, str)
                else writer.text(shown if shown != whole == node.strip() != "" else node)
                for node in leaf.markup
            )
        else:
            html = writer.text(shown) if shown else ""
        if leaf.kind == "date" and first_day(leaf.text):
            return inline("time", html, "", f' datetime="{leaf.text}"')
        if leaf.kind == "flag" and not leaf.text and leaf.tag not in _CITED_BY:
            return html + writer.marked(writer.labels["yes"])
        return html

    def _readable(self, leaf: Value) -> str:
        """The normal form as people write it."""
        labels, shown = self._writer.labels, leaf.text
        if leaf.kind == "date":
            shown = labels.date(shown)
        elif leaf.kind == "language":
            shown = labels.words.get(f"LA={shown}", shown)
        elif leaf.kind == "code":
            shown = labels.words.get(f"{leaf.tag}={shown}", shown)
        elif leaf.kind == "application":
            shown = spaced_application(self._writer.document.front_page.office, shown)
        elif leaf.kind == "bulletin":
            shown = spaced_bulletin(shown)
        elif leaf.kind == "years":  # The label has the unit.
            shown = shown.removesuffix(" years") if leaf.written.strip().isdigit() else shown
        self._note(leaf.written, shown)
        return shown

    def _note(self, written: str, shown: str) -> None:
        if shown != written and shown.split() != written.split():
            self._writer.coded[written.strip()] = shown

    def _pieces(self, value: Value) -> list[_Piece]:
        parts, number = list(value.parts), None
        if (
            isinstance(value, NamedDocument)
            and value.numbered_by
            and len(dnum := value.find("DNUM")) == 1
        ):
            number, said = self._number(value)
            parts = [part for part in parts if part not in dnum and part not in said]
        elif value.kind == "party" and len(value.find("SNM")) == 1:
            parts.sort(key=lambda part: _PARTY_ORDER.get(part.tag, 4))
        pieces = [piece for part in parts if (piece := self._piece(part)).html]
        if number:  # Only the words that lead up to a citation come before its number.
            pieces.insert(int(bool(value.parts[0].text and not value.parts[0].tag)), number)
        if value.kind == "party":  # An office's numbers should not part name from address.
            pieces.sort(key=lambda piece: (piece.is_apart, piece.tag in _OFFICE_CODES))
        elif value.find("PDOC"):  # After "Continuation of", the parent has to come first.
            pieces.sort(key=lambda piece: piece.tag == "CDOC")
        return pieces

    def _piece(self, part: Value) -> _Piece:
        tag = part.row.tag
        if tag in _OFFICE_CODES or tag in _CITED_BY:
            style = "apart cited-by" if tag in _CITED_BY else "apart code"
            return _Piece(tag, self.labelled(part, style), is_apart=True)
        if tag in _APART or (part.row.is_field and part.kind != "group" and tag != "SIBLING"):
            entries = map(self.labelled, self.entries(part))
            return _Piece(tag, " ".join(filter(None, entries)), is_apart=True)
        # "vol 22" and "pp. 31-42" bring their own label.
        if tag in _WORDED and not (tag in ("INO", "PP", "VID") and part.text[:1].isalpha()):
            return _Piece(tag, self.labelled(part, "worded"))
        html = self.html(part)
        if html and tag in _STYLES:
            html = inline(_STYLES[tag][0], html, _STYLES[tag][1])
        return _Piece(tag, html, part.text, tag in ("ADR", "SIBLING"))

    def _joined(self, pieces: list[_Piece]) -> str:
        html = pieces[0].html if pieces else ""
        for last, piece in pairwise(pieces):
            html += _separator(last, piece) + piece.html
        return html

    def _number(self, value: NamedDocument) -> tuple[_Piece, list[Value]]:
        """A document's DNUM, CTRY and KIND as one piece, and the parts that this stands for."""
        number, source = value.number, value.numbered_by
        assert source is not None
        # A parent that has a kind of publication, such as that of a reissue, is a patent.
        is_patent = source.tag == "PNUM" or (value.tag == "PDOC" and bool(number.kind))
        if (is_patent or value.kind != "filing") and (said := value.number_parts()):
            html = self._linked(number, self._recoded(said, spaced(number, source.text)), said)
        else:
            said, text = value.as_application(self._writer.document.front_page.office)
            html = self._recoded(said, text)
        # An application's number may stand beside that of its publication.
        shown = (
            html if leaf is source else self._leaves[leaf].strip()
            for leaf in value.find("DNUM")[0].leaves()
        )
        return _Piece("DNUM", inline("span", ", ".join(filter(None, shown)), "document")), said

    def _recoded(self, leaves: list[Value], shown: str) -> str:
        """Some leaves as one text, unless they have markup, which has to stay where it is."""
        leaves = sorted(leaves, key=lambda leaf: {"CTRY": 0, "KIND": 2}.get(leaf.row.tag, 1))
        if not self._marked.isdisjoint(leaves):
            return " ".join(self._leaves[leaf].strip() for leaf in leaves)
        self._note(" ".join(leaf.text for leaf in leaves), shown)
        return escape(shown)

    def _linked(self, number: Number, html: str, leaves: list[Value]) -> str:
        """A link with no address yet. The site gives it one if it has the cited document."""
        nodes = [node for leaf in leaves for node in leaf.markup if not isinstance(node, str)]
        if not number.office or not number.number or not all(leaf.row.is_listed for leaf in leaves):
            return html
        if any(inner.tag not in _LINKABLE for node in nodes for inner in node.iter()):
            return html
        name = f"{number.office}{number.number}-{number.kind}"
        self._writer.cited.add(name)
        return f'<a data-cites="{name}">{html}</a>'


def label_of(writer: Writer, row: Row) -> str:
    """What the page calls a tag. An office's own has one label for all languages."""
    return writer.labels[row.tag] if row is standard_table().get(row.tag) else row.label


def _separator(last: _Piece, piece: _Piece) -> str:
    if piece.tag == "PPL":
        return "–"
    if last.is_apart or piece.is_apart:
        return " "
    if piece.text.startswith((",", ".", ";", ":", ")")):
        return ""
    is_close = not last.tag or not piece.tag or (last.tag, piece.tag) in _CLOSE
    return " " if is_close or last.text.endswith((",", ":")) else ", "


def joined(writer: Writer, element: _Element) -> str:
    """The value of an element that stands outside the front page."""
    reading = writer.document.front_page.read(element)
    return Printer(writer, reading).html(reading.value)


def _in_text(writer: Writer, element: _Element) -> str:
    """A value in running text, which keeps the blanks at its ends."""
    reading = writer.document.front_page.read(element)
    printer, value = Printer(writer, reading), reading.value
    html = (
        printer.labelled(value) if value.row.is_field and value.row.labels else printer.html(value)
    )
    if element.tag == "CIT":
        html = inline("span", html, "citation")
    text = "".join(element.itertext())
    return " " * text[:1].isspace() + html + " " * text[-1:].isspace()


#: These apply in running text. On the front page, `front` prints the values.
RULES: dict[str, Rule] = dict.fromkeys(
    (*map(str, standard_table()), "DOC", "NAM", "PARTY-US", "PCIT"), _in_text
)
