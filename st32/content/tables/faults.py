"""Reduces the faults of a table's layout to their causes, so that each cause is reported once."""

from __future__ import annotations

from copy import deepcopy
from typing import TYPE_CHECKING

from st32.content.tables.layout import Table, TableFault, lay_out

if TYPE_CHECKING:
    from lxml.etree import _Element

#: The faults that break no rule of the standard.
HARMLESS = ("table-filler-overlap", "table-row-short", "table-rule-unknown")


def causes(element: _Element, table: Table) -> list[TableFault]:
    """Return the faults to report for `table`, which is the layout of `element`."""
    if len(table.faults) > 1 and (miscounts := _miscounts(element, table)):
        return miscounts
    # A cell that had to be moved may then not fit, nor its row: that is one fault.
    firsts: dict[_Element | None, TableFault] = {}
    for fault in table.faults:
        firsts.setdefault(_row(fault.element), fault)
    return [_harmless_if_filler(fault) for fault in firsts.values()]


def _row(element: _Element) -> _Element | None:
    """Return the element that stands for the row of a cell, or any other element itself."""
    if element.tag == "entry":
        return element.getparent()
    if element.tag in ("TCH", "TSH", "TSB", "CEL"):
        return next(element.itersiblings("ROW", preceding=True), element)
    return element


def _harmless_if_filler(fault: TableFault) -> TableFault:
    """Return a fault as it is, or as a harmless one if the cell overlaps only empty entries.

    The USPTO rules an indented table by a span that begins under an empty entry.
    """
    cell = fault.element
    if fault.code == "table-span-overlap" and cell.tag == "entry":
        before = list(cell.itersiblings("entry", preceding=True))
        if before and not any(len(entry) or entry.attrib for entry in before):
            message = "entry begins in a column that an empty entry before it has taken"
            return TableFault("table-filler-overlap", message, cell, fault.repair)
    return fault


def _miscounts(element: _Element, table: Table) -> list[TableFault]:
    """Return a fault for each wrong number of columns, if those explain all the faults."""
    path = "tgroup" if element.tag == "table" else "."
    name = "CO" if element.tag == "TAB" else "cols"
    mended, faults = deepcopy(element), []
    groups = zip(element.findall(path), mended.findall(path), table.grids, strict=True)
    for group, copy, grid in groups:
        used = max((cell.column + cell.columns for row in grid.rows for cell in row), default=0)
        stated = group.get(name, "")
        if stated.lstrip("0") != str(used):
            copy.set(name, str(used))
            message = f'{group.tag!s} {name} is "{stated}", but the rows fill {used} columns'
            faults.append(TableFault("table-row-width", message, group, "showed every cell"))
    return faults if faults and not lay_out(mended).faults else []
