"""The order of names, and the names that Windows reserves."""

import pytest

from st32.files.names import natural_key, unreserved


def test_numbers_are_sorted_by_value_and_letters_in_any_case():
    names = ["9", "10", "a", "week", "Week2", "week09", "week10", "week10b", "week" + "9" * 5000]
    assert sorted(set(names), key=natural_key) == names


@pytest.mark.parametrize(
    ("name", "safe"),
    [("CON", "CON_"), ("nul.png", "nul_.png"), ("Com1.a.b", "Com1_.a.b"), ("LPT²", "LPT²_")],
)
def test_a_device_name_is_changed(name, safe):
    assert unreserved(name) == safe


@pytest.mark.parametrize("name", ["CONE", "COM10", "CON-2", "a.nul", "EP1A1"])
def test_any_other_name_is_kept(name):
    assert unreserved(name) == name
