"""Tables of both models, ST.32's TAB and the USPTO's CALS, laid out on one grid.

Each model is read into rows of wanted places; `grid` then settles where every cell
stands. No cell is ever dropped: one that does not fit is moved or cut short, and a fault says so.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from st32.content.attributes import number
from st32.content.tables.grid import Cell, Grid, OuterRules, Placer, TableFault
from st32.patterns import regex

if TYPE_CHECKING:
    from lxml.etree import _Element

__all__ = ["Cell", "Grid", "Table", "TableFault", "lay_out"]

_EMPTY = ("ROW", "colspec", "spanspec")


@dataclass(slots=True)
class Table:
    """A laid-out table. Every child and every loose text of the source is in one of its lists."""

    titles: list[_Element] = field(default_factory=list)
    #: One grid for a TAB, one for each tgroup of a CALS table.
    grids: list[Grid] = field(default_factory=list)
    #: Titles that stand below the table (ST.32, element 42).
    captions: list[_Element] = field(default_factory=list)
    #: Paragraphs, footnotes, page breaks and stray text that stand between the rows.
    notes: list[_Element | str] = field(default_factory=list)
    faults: list[TableFault] = field(default_factory=list)


def lay_out(table: _Element) -> Table:
    """Lay out a TAB, a CALS table or an entrytbl. Raises `Error` past a million slots."""
    return _tab(table) if table.tag == "TAB" else _cals(table)


def _children(parent: _Element, table: Table) -> list[_Element]:
    """Return the child elements, and put any text that belongs to no cell among the notes."""
    children = parent[:]
    loose = (parent.text, *[child.tail for child in children])
    table.notes += [text for text in loose if text and not text.isspace()]
    table.notes += [c for c in children if c.tag in _EMPTY and (len(c) or c.text)]
    return [child for child in children if isinstance(child.tag, str)]


# ST.32, elements 41 to 47

#: The role and the default alignment of each kind of cell.
_CELLS = {
    "TTI": ("title", "center"),
    "TCH": ("head", "center"),
    "TSH": ("head", "center"),
    "TSB": ("stub", "left"),
    "CEL": ("data", "right"),
}
_ALIGNMENTS = {"L": "left", "R": "right", "C": "center", "D": "char", "E": "char"}
_POINTS = {"D": ".", "E": "E"}
_RULE_STYLES = {
    "BL": "",
    "DA": "dashed",
    "DT": "dotted",
    "S": "single",
    "D": "double",
    "T": "triple",
    "B": "bold",
}
_RULE = regex(rf"([PFA]|\d{{1,9}})\s*({'|'.join(_RULE_STYLES)})")


def _rules(tab: _Element, attribute: str, faults: list[TableFault]) -> dict[str, str]:
    """Read RS or CS, such as "P B F B A S" or "PS 2D", into a style for each place."""
    value = tab.get(attribute, "").upper()
    if _RULE.sub("", value).strip(" ,;\t\n"):
        message = f'{attribute}="{tab.get(attribute)}" is not a list of places and line styles'
        faults.append(
            TableFault("table-rule-unknown", message, tab, "used the part that could be read")
        )
    return {place.lstrip("0") or "P": _RULE_STYLES[style] for place, style in _RULE.findall(value)}


def _tab_rows(tab: _Element, table: Table) -> list[tuple[int, _Element, list[_Element]]]:
    """Return the rows of the grid, each with its number in the source, where titles count too.

    Subheadings that follow headings in one ROW are a second line of it, with the same number.
    """
    rows: list[tuple[int, _Element, list[_Element]]] = []
    for child in _children(tab, table):
        if child.tag == "ROW":
            rows.append((rows[-1][0] + 1 if rows else 1, child, []))
        elif child.tag in _CELLS:
            if not rows:
                rows.append((1, child, []))
            elif child.tag == "TSH" and rows[-1][2] and rows[-1][2][-1].tag == "TCH":
                rows.append((rows[-1][0], child, []))
            rows[-1][2].append(child)
        else:
            table.notes.append(child)
    body = [at for at, row in enumerate(rows) if any(cell.tag != "TTI" for cell in row[2])]
    first, last = (body[0], body[-1] + 1) if body else (len(rows), len(rows))
    table.titles = [title for row in rows[:first] for title in row[2]]
    table.captions = [title for row in rows[last:] for title in row[2]]
    return rows[first:last]


def _under_spans(headings: list[Cell], subheadings: list[_Element]) -> dict[_Element, int]:
    """Return the column of each subheading, if the wide headings have one column for each."""
    columns = [c.column + 1 + n for c in headings if c.columns > 1 for n in range(c.columns)]
    return dict(zip(subheadings, columns, strict=True)) if len(columns) == len(subheadings) else {}


def _tab(tab: _Element) -> Table:
    """Lay out a table of ST.32."""
    table = Table()
    rows = _tab_rows(tab, table)
    across, down = _rules(tab, "RS", table.faults), _rules(tab, "CS", table.faults)
    width = number(tab.get("CO")) or max((len(row[2]) for row in rows), default=1)
    placer = Placer(width, len(rows), table.faults)
    across_rest, down_rest = across.get("A", ""), down.get("A", "")
    for at, (count, row, cells) in enumerate(rows):
        is_second_line = at > 0 and rows[at - 1][0] == count
        has_second_line = at + 1 < len(rows) and rows[at + 1][0] == count
        columns_of = _under_spans(placer.row, cells) if is_second_line else {}
        placer.begin_row()
        for cell in cells:
            role, align = _CELLS[str(cell.tag)]
            first, last, height, point = columns_of.get(cell), None, 1, ""
            if role == "title":
                first, last = 1, width
            if wanted := dict(cell.items()):
                if "CB" in wanted or "CE" in wanted:
                    first = number(wanted.get("CB")) or first
                    last = number(wanted.get("CE")) or last
                if "RE" in wanted and (end := number(wanted["RE"])):
                    height = end - (number(wanted.get("RB")) or count) + 1
                code = wanted.get("AL", "").upper()
                align, point = _ALIGNMENTS.get(code, align), _POINTS.get(code, "")
            column, columns, height = placer.place(cell, first, last, height, len(rows))
            below = across and across.get(str(count + height - 1), across_rest)
            below = across_rest if has_second_line else below
            right = down and down.get(str(column + columns), down_rest)
            placer.row.append(
                Cell(cell, column, columns, height, role, align, point, below or "", right or "")
            )
        placer.end_row(row, exact=bool(cells) and not is_second_line)
    head = 0
    while head < len(rows) and (cells := rows[head][2]) and cells[-1].tag in ("TCH", "TSH"):
        head += 1
    frame = OuterRules(
        across.get("P", ""), down.get("F", ""), across.get("F", ""), down.get("P", "")
    )
    table.grids.append(Grid(placer.width, placer.rows, head, frame))
    return table


# CALS

#: In the order in which they are shown; the source has the foot before the body.
_SECTIONS = ("thead", "tbody", "tfoot")
#: Whether each value of `frame` draws the top, the sides and the bottom.
_FRAMES = {
    "all": (True, True, True),
    "top": (True, False, False),
    "bottom": (False, False, True),
    "topbot": (True, False, True),
    "sides": (False, True, False),
    "none": (False, False, False),
}


def _cals(source: _Element) -> Table:
    """Lay out a CALS table, or a table inside one of its entries."""
    table = Table()
    drawn = _FRAMES.get(source.get("frame", "all").lower(), _FRAMES["all"])
    top, sides, bottom = ("single" if side else "" for side in drawn)
    if source.tag == "entrytbl":
        table.grids.append(_tgroup(source, dict(source.items()), OuterRules("", "", "", ""), table))
        return table
    for child in _children(source, table):
        if child.tag == "tgroup":
            inherited = dict(source.items()) | dict(child.items())
            table.grids.append(
                _tgroup(child, inherited, OuterRules(top, sides, bottom, sides), table)
            )
        elif table.grids:
            table.notes.append(child)
        else:
            table.titles.append(child)
    return table


def _only(tags: tuple[str, ...], parent: _Element, table: Table) -> list[_Element]:
    """Return the children with these tags, and put the others among the table's notes."""
    children = _children(parent, table)
    table.notes += [child for child in children if child.tag not in tags]
    return [child for child in children if child.tag in tags]


class _Columns:
    """The colspecs and spanspecs of a tgroup, or the colspecs that its head or foot has instead."""

    def __init__(self, specs: list[_Element], inherited: dict[str, str], table: Table) -> None:
        self.styles: dict[int, dict[str, str]] = {}
        self._faults = table.faults
        at = 0
        for spec in specs:
            if spec.tag == "colspec":
                at = number(spec.get("colnum")) or at + 1
                self.styles[at] = inherited | dict(spec.items())
        # SGML folds the case of name tokens, so the office's namest="OFFSET" means "offset".
        self._names = {spec.get("colname", "").upper(): at for at, spec in self.styles.items()}
        self.spans = {spec.get("spanname", "").upper(): dict(spec.items()) for spec in specs}
        self.spans.pop("", None)

    def named(self, entry: _Element, name: str | None) -> int | None:
        """Return the number of the column with this name, and report a name that no column has."""
        if name is not None and name.upper() not in self._names:
            message = f'no colspec is named "{name}"'
            self._faults.append(
                TableFault("table-column-unknown", message, entry, "ignored the name")
            )
        return None if name is None else self._names.get(name.upper())


def _tgroup(group: _Element, inherited: dict[str, str], frame: OuterRules, table: Table) -> Grid:
    """Lay out one tgroup. `inherited` holds its attributes and those of its table."""
    children = _only(("colspec", "spanspec", *_SECTIONS), group, table)
    shared = _Columns([c for c in children if c.tag not in _SECTIONS], inherited, table)
    sections = []
    for section in (child for tag in _SECTIONS for child in children if child.tag == tag):
        inside = _only(("colspec", "row"), section, table)
        specs = [child for child in inside if child.tag == "colspec"]
        rows = [child for child in inside if child.tag == "row"]
        sections.append((section, _Columns(specs, inherited, table) if specs else shared, rows))
    width = number(group.get("cols")) or max(shared.styles, default=1)
    placer = Placer(width, sum(len(rows) for _, _, rows in sections), table.faults)
    for section, columns, rows in sections:
        role, end = "head" if section.tag == "thead" else "data", len(placer.rows) + len(rows)
        for row in rows:
            placer.begin_row()
            of_row = dict(section.items()) | dict(row.items())
            for entry in _only(("entry", "entrytbl"), row, table):
                own = dict(entry.items())
                own = shared.spans.get(own.get("spanname", "").upper(), {}) | own
                first = columns.named(entry, own.get("namest", own.get("colname")))
                last = columns.named(entry, own.get("nameend"))
                height = number(own.get("morerows")) + 1
                column, span, height = placer.place(entry, first, last, height, end)
                style = columns.styles.get(column + 1, inherited) | of_row | own
                placer.row.append(Cell(entry, column, span, height, role, *_cals_style(style)))
            placer.end_row(row, exact=False)
    head = sum(len(rows) for section, _, rows in sections if section.tag == "thead")
    widths = tuple(shared.styles.get(at + 1, {}).get("colwidth", "") for at in range(placer.width))
    return Grid(placer.width, placer.rows, head, frame, widths if all(widths) else ())


def _cals_style(style: dict[str, str]) -> tuple[str, str, str, str, str]:
    """Return an entry's alignment, its point, the rules below and to its right, and its valign."""
    align, valign = style.get("align", "").lower(), style.get("valign", "").lower()
    return (
        align if align in ("right", "center", "justify", "char") else "left",
        (style.get("char") or ".") if align == "char" else "",
        "" if style.get("rowsep") == "0" else "single",
        "" if style.get("colsep") == "0" else "single",
        valign if valign in ("middle", "bottom") else "",
    )
