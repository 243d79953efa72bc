"""Writes a laid-out table as HTML, with its head, spans, rules, decimal alignment and notes."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import defaultdict
from dataclasses import replace

from lxml.etree import _Element

from st32.content.attributes import number
from st32.content.tables.faults import HARMLESS, causes
from st32.content.tables.layout import Cell, Grid, TableFault, lay_out
from st32.content.text import characters, one_line
from st32.diagnostics import Diagnostic
from st32.html.markup import escape, inline
from st32.html.phrases import PagePhrase, Passage
from st32.html.writer import Rule, Writer
from st32.patterns import regex

#: A cell with more characters than this holds prose, not a value.
_PROSE = 32
#: In em. A ``ch`` is wider inside a bold value, whose point would then stand out of line.
_DIGIT_WIDTH = 0.6
#: One term of a CALS ``colwidth``, which may have two: "2*+3pt".
_WIDTH = regex(r"(?=[\d.*])(\d{0,6}(?:\.\d+)?)\s*(\*|%|[a-z]*)")
#: The width in points of a table that has both fixed and proportional columns.
_TABLE_WIDTH = 468
#: The points in each unit. A number alone is in points.
_POINTS = {"in": 72, "cm": 72 / 2.54, "mm": 72 / 25.4, "pi": 12, "pc": 12, "px": 0.75, "em": 10}
_POINTS["%"] = _TABLE_WIDTH / 100


def _table(writer: Writer, element: _Element) -> str:
    table = lay_out(element)
    if table.faults:
        writer.table_faults += [fault for fault in causes(element, table) if fault.repair]
    # Footnotes inside a table belong right below it (ST.32, element 47).
    outer, writer.footnotes = writer.footnotes, []
    titles = [_title(writer, title) for title in table.titles]
    name = element.get("ID", "").strip()
    if name and name.casefold() not in one_line(" ".join(map(characters, table.titles))).casefold():
        titles.insert(0, f'<div class="name">{escape(name)}</div>')
    grids = "".join(_grid(writer, grid) for grid in table.grids)
    below = [_title(writer, caption) for caption in table.captions]
    below += [writer.text(n) if isinstance(n, str) else writer.element(n) for n in table.notes]
    notes, writer.footnotes = " ".join(below + writer.footnotes), outer
    landscape = (element.get("OR") or element.get("orient", "")).upper() in ("L", "LAND")
    return (
        f'<figure class="table{" landscape" * landscape}">'
        + (f"<figcaption>{''.join(titles)}</figcaption>" if titles else "")
        + f'<div class="scroll">{grids}</div>'
        + (f'<div class="table-notes">{notes}</div>' if notes else "")
        + "</figure>"
    )


def table_diagnostics(writer: Writer) -> list[Diagnostic]:
    """Return one diagnostic for each kind of repair that the page's tables needed.

    `validate` lists every single fault.
    """
    document, diagnostics = writer.document, []
    by_code: dict[str, list[TableFault]] = defaultdict(list)
    for fault in writer.table_faults:
        by_code[fault.code].append(fault)
    for code, (first, *others) in by_code.items():
        message = first.message + (f" (and {len(others)} more like it)" if others else "")
        diagnostic = Diagnostic(code, "warning", message, document.source, document.id)
        # To find a line costs a second parse, and harmless faults are common in US grants.
        if code not in HARMLESS:
            line, column = document.positions.of(first.element) or (None, None)
            diagnostic = replace(diagnostic, severity="error", line=line, column=column)
        diagnostics.append(replace(diagnostic, repair=first.repair))
    return diagnostics


def _title(writer: Writer, title: _Element) -> str:
    html = writer.inside(title) if title.tag == "TTI" else writer.element(title)
    align = {"L": " left", "R": " right"}.get(title.get("AL", "").upper(), "")
    return f'<div class="title{align}">{html}</div>'


def _grid(writer: Writer, grid: Grid) -> str:
    """Write one grid of cells as an HTML table. A US table has a grid for each tgroup."""
    # HTML allows no row or column in which no cell begins, so those are left out.
    rows = [at for at, row in enumerate(grid.rows) if row]
    if not rows:
        return ""
    cells = [cell for row in grid.rows for cell in row]
    columns = sorted({cell.column for cell in cells})
    styles = _align_points(writer, cells)
    contents = {cell.element: _content(writer, cell.element) for cell in cells}
    for element, style in styles.items():
        contents[element] = inline("span", contents[element], "value", style)
    prose = {cell.column for cell in cells if _is_prose(cell)}
    head = grid.head
    if any(at + cell.rows > head for at in range(head) for cell in grid.rows[at]):
        head = 0  # A span cannot cross from thead into tbody.
    parts: tuple[list[str], list[str]] = [], []
    taken = [0] * len(columns)
    for line, at in enumerate(rows):
        written, position = [], 0
        for cell in grid.rows[at]:
            first = bisect_left(columns, cell.column)
            if first > position:
                written += ["<td></td>" for skipped in taken[position:first] if skipped <= line]
            position = bisect_left(columns, cell.column + cell.columns)
            height = 1 if cell.rows == 1 else bisect_left(rows, at + cell.rows) - line
            taken[first:position] = [line + height] * (position - first)
            last = position == len(columns), line + height == len(rows)
            kind = _classes(cell, cell.column in prose, *last)
            written.append(_cell(cell, contents[cell.element], kind, position - first, height))
        if position < len(columns):
            written += ["<td></td>" for skipped in taken[position:] if skipped <= line]
        # The USPTO draws a rule as a row of empty cells.
        blank = not any(contents[cell.element] for cell in grid.rows[at])
        start = '<tr class="blank">' if blank else "<tr>"
        parts[at >= head].append(f"{start}{''.join(written)}</tr>\n")
    body = "".join(
        f"<{tag}>{''.join(part)}</{tag}>"
        for tag, part in zip(("thead", "tbody"), parts, strict=True)
        if part
    )
    return f'<table class="{_frame(grid, cells)}">{_widths(grid, columns)}{body}</table>'


def _content(writer: Writer, cell: _Element) -> str:
    # The USPTO lines its figures up with en and em spaces, which have to stay.
    return _table(writer, cell) if cell.tag == "entrytbl" else writer.inside(cell).strip(" \n")


def _is_prose(cell: Cell) -> bool:
    element = cell.element
    if element.tag != "CEL" or len(characters(element)) <= _PROSE:
        return False
    return len(one_line(Passage([element], without=("FOO",)).text)) > _PROSE


def _frame(grid: Grid, cells: list[Cell]) -> str:
    sides = [f"{side}-{rule}" for side, rule in zip("trbl", grid.frame, strict=True) if rule]
    ruled = sides or any(cell.rule_below or cell.rule_right for cell in cells)
    return " ".join(["ruled" if ruled else "open", *sides, *(["measured"] if grid.widths else [])])


def _widths(grid: Grid, columns: list[int]) -> str:
    """Write the columns' widths as percentages, which keeps the tgroups of a table in line."""
    widths = _in_points(grid.widths)
    if not (total := sum(widths)):
        return ""
    edges = zip(columns, [*columns[1:], grid.columns], strict=True)
    shares = (f'<col style="width:{sum(widths[a:b]) / total:.1%}">' for a, b in edges)
    return f"<colgroup>{''.join(shares)}</colgroup>"


def _in_points(colwidths: tuple[str, ...]) -> list[float]:
    """Return the columns' widths. Proportional ones share the room that the fixed ones leave."""
    fixed, shares = [0.0] * len(colwidths), [0.0] * len(colwidths)
    for at, colwidth in enumerate(colwidths):
        terms = [term for term in _WIDTH.findall(colwidth.lower()) if any(term)]
        for amount, unit in terms or [("", "*")]:
            if unit == "*":
                shares[at] += float(amount or 1)
            else:
                fixed[at] += float(amount or 0) * _POINTS.get(unit, 1)
    room = max(_TABLE_WIDTH - sum(fixed), _TABLE_WIDTH / 4)
    return [
        own + room * share / (sum(shares) or 1) for own, share in zip(fixed, shares, strict=True)
    ]


def _classes(cell: Cell, prose: bool, last_column: bool, last_row: bool) -> str:
    element, kind = cell.element, cell.align
    # A CEL is set flush right unless it says otherwise, which suits values but not sentences.
    if prose and kind == "right" and element.tag == "CEL" and element.get("AL") is None:
        kind = "left"
    if cell.rule_below and not (last_row and element.tag != "entry"):
        kind += f" b-{cell.rule_below}"
    if cell.rule_right and not last_column:
        kind += f" r-{cell.rule_right}"
    if cell.valign:
        kind += f" {cell.valign}"
    if turn := element.get("ROTATION") or (element.get("rotate") == "1") * "90":
        kind += {90: " turned-90", 180: " turned-180", 270: " turned-270"}.get(number(turn), "")
    return kind


def _cell(cell: Cell, html: str, kind: str, columns: int, rows: int) -> str:
    attributes = f' class="{kind}"'
    if columns > 1:
        attributes += f' colspan="{columns}"'
    if rows > 1:
        attributes += f' rowspan="{rows}"'
    if " turned" in kind:
        html = f"<div>{html}</div>"
    if cell.role == "data" or not html:
        return f"<td{attributes}>{html}</td>"
    return f'<th{attributes} scope="{"row" if cell.role == "stub" else "col"}">{html}</th>'


def _point(text: str, point: str, language: str) -> int:
    """Return the offset at which a value is aligned.

    That is its decimal point or exponent, or else the end of its first number.
    """
    if point == "E":
        match = re.search(r"(?<=\d)(?=\s*[Ee×x·]\s*[-+−]?\d)", text)
    elif point == ".":
        comma = r",\d(?!\d\d\b)" if language == "en" else r",\d"
        match = re.search(r"(?=\.\d+(?![\d,]*,\d))", text) or re.search(f"(?={comma})", text)
    else:
        match = re.search(f"(?={re.escape(point)})", text)
    match = match or re.search(r"\d(?:[\d,.]*\d)?", text)
    return match.end() if match else len(text)


def _align_points(writer: Writer, cells: list[Cell]) -> dict[_Element, str]:
    """Give the whole parts in each column one width, so that their points stand in line.

    Returns the style attribute for each cell that is so aligned.
    """
    columns: dict[int, list[tuple[_Element, int, int]]] = defaultdict(list)
    for cell in cells:
        if cell.point and cell.columns == 1:
            passage = Passage([cell.element], without=("FOO",))
            text = passage.text.strip()
            if 0 < len(text) <= _PROSE:
                at = _point(text, cell.point, writer.language)
                columns[cell.column].append((cell.element, at, len(text) - at))
                _mark_whole_part(writer, passage, at)
    styles = {}
    for values in columns.values():
        whole = max(value[1] for value in values) * _DIGIT_WIDTH
        part = max(value[2] for value in values)
        for element, _, _ in values:
            styles[element] = f' style="--whole:{whole:.1f}em;--part:{part}ch"'
    return styles


def _mark_whole_part(writer: Writer, passage: Passage, length: int) -> None:
    """Wrap the part of a value before its point in a span.

    If highlights divide that part, it cannot be given one width, and is left as it is.
    """
    run = next(run for run in passage.runs if run.text.strip())
    start = len(run.text) - len(run.text.lstrip())
    if run.is_open and start + length <= len(run.text):
        phrase = PagePhrase(start, start + length, '<span class="whole">', "</span>")
        writer.phrases.add_to(run.element, run.is_tail, phrase)


def _stray_part(writer: Writer, element: _Element) -> str:
    """Write a part of a table that an invalid document has outside a table."""
    return writer.content(element) + " "


RULES: dict[str, Rule] = {
    "TAB": _table,
    "entrytbl": _table,
    "table": _table,
    "TABLE-CALS": Writer.content,
    "TABLE-US": lambda w, element: f'<div id="{w.anchors.of(element)}">{w.content(element)}</div>',
    "title": Writer.content,
    # Annex B only reserves this name.
    "CALSTAB": Writer.content,
    **dict.fromkeys(("CEL", "ROW", "TCH", "TSB", "TSH", "TTI"), _stray_part),
    **dict.fromkeys(("colspec", "entry", "row", "spanspec", "tgroup"), _stray_part),
    **dict.fromkeys(("tbody", "tfoot", "thead"), _stray_part),
}
