"""Both table models on one grid."""

import pytest
from lxml import etree

from st32.content.tables.layout import lay_out
from st32.diagnostics import Error


def tab(attributes, *rows):
    return lay_out(etree.fromstring(f"<TAB {attributes}><ROW/>{'<ROW/>'.join(rows)}</TAB>"))


def cals(inside, attributes=""):
    specs = '<colspec colname="offset"/><colspec colname="b" align="right"/><colspec colname="c"/>'
    source = f'<table {attributes}><tgroup cols="3">{specs}{inside}</tgroup></table>'
    return lay_out(etree.fromstring(source))


def picture(table):
    """The grid, with each cell's text in every slot that it takes."""
    (grid,) = table.grids
    slots = [["."] * grid.columns for _ in grid.rows]
    for top, row in enumerate(grid.rows):
        for cell in row:
            for line in slots[top : top + cell.rows]:
                assert set(line[cell.column : cell.column + cell.columns]) == {"."}
                line[cell.column : cell.column + cell.columns] = cell.element.text * cell.columns
    return " ".join(map("".join, slots))


def test_row_numbers_count_the_title_and_the_head():
    table = tab(
        'CO="3" RS="PB 2D AS"',
        "<TTI>title</TTI>",
        '<TCH>a</TCH><TCH CB="2" CE="3">b</TCH>',
        '<TSB RE="4">c</TSB><CEL>d</CEL><CEL AL="D">e</CEL>',
        "<CEL>f</CEL><CEL>g</CEL>",
        "<TTI>caption</TTI><P>note</P>",
    )
    (grid,) = table.grids
    assert (picture(table), grid.head, table.faults) == ("abb cde cfg", 1, [])
    assert [part[0].text for part in (table.titles, table.captions, table.notes)] == [
        "title",
        "caption",
        "note",
    ]
    assert [row[0].rule_below for row in grid.rows] == ["double", "single", "single"]
    assert [cell.align for cell in grid.rows[1]] == ["left", "right", "char"]
    assert grid.frame == ("bold", "", "", "")


@pytest.mark.parametrize(
    ("rows", "expected", "codes"),
    [
        (["<CEL>a</CEL><CEL>b</CEL><CEL>c</CEL>"], "abc", ["table-row-width"]),
        (["<CEL>a</CEL>"], "a.", ["table-row-short"]),
        (['<CEL CB="1" CE="999999999999">a</CEL>'], "aa", ["table-span-outside"]),
        (['<CEL CB="2" CE="1">a</CEL>'], ".a", ["table-span-outside", "table-row-short"]),
        (['<CEL RE="99">a</CEL><CEL CB="9">b</CEL>'], "ab", ["table-span-outside"] * 2),
        (['<CEL CB="1">a</CEL><CEL CB="1">b</CEL>'], "ab", ["table-span-overlap"]),
        (
            ['<CEL>a</CEL><CEL RE="2">b</CEL>', '<CEL CB="1" CE="2">c</CEL>'],
            "ab cb",
            ["table-span-overlap"],
        ),
        (['<CEL CB="x" RE="²">a</CEL><CEL>b</CEL>'], "ab", []),
    ],
)
def test_no_cell_is_lost_and_each_misfit_is_a_fault(rows, expected, codes):
    table = tab('CO="2"', *rows)
    assert (picture(table), [fault.code for fault in table.faults]) == (expected, codes)


def test_rules_in_both_spellings_and_a_wrong_one():
    spaced, close = (tab(f'CO="1" CS="{cs}"', "<CEL>a</CEL>") for cs in ("P DA F BL", "PDA FBL"))
    assert spaced.grids[0].frame == close.grids[0].frame == ("", "", "", "dashed")
    assert [f.code for f in tab('CO="1" CS="wavy"', "<CEL>a</CEL>").faults] == [
        "table-rule-unknown"
    ]


def test_the_limit_is_a_million_slots():
    assert tab('CO="500000"', "<CEL>a</CEL>", "<CEL>b</CEL>").grids[0].columns == 500_000
    with pytest.raises(Error, match="1,000,000 slots"):
        tab('CO="500001"', "<CEL>a</CEL>", "<CEL>b</CEL>")


def test_cals_names_spans_and_inherited_styles():
    table = cals(
        '<spanspec spanname="s" namest="b" nameend="c"/>'
        '<thead><row><entry namest="OFFSET" nameend="b">a</entry></row></thead>'
        '<tfoot><row><entry spanname="s">f</entry></row></tfoot>'
        '<tbody><row rowsep="1"><entry morerows="5">b</entry><entry>c</entry></row>'
        '<row><entry colname="z">d</entry><entry>e</entry></row></tbody>',
        'frame="topbot" rowsep="0"',
    )
    (grid,) = table.grids
    assert (picture(table), grid.head) == ("aa. bc. bde .ff", 1)
    assert [fault.code for fault in table.faults] == ["table-span-outside", "table-column-unknown"]
    assert [(cell.align, cell.rule_below) for cell in (grid.rows[1][1], grid.rows[2][1])] == [
        ("right", "single"),
        ("left", ""),
    ]
    assert grid.frame == ("single", "", "single", "")
