import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from st32.files.spreadsheets import csv_line


def read(line):
    (row,) = csv.reader(io.StringIO(line, newline=""))
    return row


@pytest.mark.parametrize("text", ["=1+1", "+1", "-A1", "@SUM(A1)", "\t=1", "  =1", "＝1"])
def test_text_that_could_be_a_formula_gets_an_apostrophe(text):
    assert read(csv_line([text])) == [f"'{text}"]


def test_numbers_and_absent_values():
    assert csv_line([-1, None, "a;=b"]) == '-1,,"a;=b"\r\n'


@given(st.lists(st.text(), min_size=1))
def test_taking_one_apostrophe_off_gives_the_true_value(cells):
    assert [cell.removeprefix("'") for cell in read(csv_line(cells))] == cells
