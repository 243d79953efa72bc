import re
import unicodedata

import pytest

from st32.dtd.entities import character, is_declared
from tests.dtd.grammars import DTD, REFERENCE
from tests.outside import SHARED, needs_shared


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("agr", "α"),
        ("mgr", "μ"),
        ("OHgr", "Ω"),
        ("eacute", "é"),
        ("hyphen", "-"),
        ("sub2", "₂"),
        ("supmin", "⁻"),
        ("litre", "ℓ"),
        ("Circlesolid", "●"),
        ("Quadbond", "≣"),
        ("Centerline", "℄"),
        ("LeftDoubleBracketingBar", "‖"),
        ("IndentingNewLine", " "),
        ("circlefl", "◐"),
        ("jnodot", "ȷ"),
        ("Parenopenst", "("),
        ("Brketclosest", "]"),
    ],
)
def test_a_name_gives_its_character(name, text):
    assert character(name) == text
    assert is_declared(name)


@pytest.mark.parametrize("name", ["ldurule", "benzenq", "hbenzen"])
def test_a_sign_that_unicode_lacks_is_declared_and_has_no_character(name):
    assert is_declared(name)
    assert character(name) is None


@pytest.mark.parametrize("name", ["nosuch", "AGR", "amp;", ""])
def test_other_names_are_unknown(name):
    assert not is_declared(name)
    assert character(name) is None


def test_each_code_point_in_our_table_is_the_character_described():
    rows = [line.split("\t") for line in (DTD / "entities.tsv").read_text().splitlines()]
    rows = [row for row in rows if len(row) == 3]
    assert len({name for name, _, _ in rows}) == len(rows)
    for name, points, description in rows:
        if points:
            assert " + ".join(map(unicodedata.name, character(name))) == description.upper()


@needs_shared
def test_the_reference_table_agrees():
    for line in (REFERENCE / "entities.tsv").read_text().splitlines():
        name, points = line.split("\t")
        assert character(name) == "".join(chr(int(point, 16)) for point in points.split()), name


@needs_shared
def test_all_of_annex_c_is_declared():
    standard = (SHARED / "standards" / "st32-v3.ru.txt").read_text("utf-8")
    names = re.findall(r"<!ENTITY (\w+) SDATA", standard)
    assert len(names) == 54
    assert [name for name in names if not is_declared(name)] == []
