from collections import Counter

import pytest
from lxml import etree

import st32
from tests.outside import SAMPLES, needs, needs_shared
from tests.patents import codes, text_of
from tests.sgml.opensp import GRAMMAR, compare, shape
from tests.sgml.osx import osx

pytestmark = needs("osx")


def test_generated_documents():
    differing, accepted, elements = [], 0, Counter()
    for first in range(0, 420, 140):
        seeds, count, used = compare(range(first, first + 140))
        differing, accepted, elements = differing + seeds, accepted + count, elements + used
    assert differing == []
    assert accepted > 400
    assert len(elements) >= 400


def test_values_with_a_closing_bracket_before_a_value_without_its_name():
    assert compare([322, 741, 1227])[:2] == ([], 3)


@needs_shared
@pytest.mark.parametrize("path", sorted(SAMPLES.glob("derived/EP*")), ids=lambda path: path.stem)
def test_european_samples(path):
    (document,) = st32.read(path)
    assert shape(document.xml, GRAMMAR) == shape(
        etree.fromstring(osx(path.read_text("cp437")).stdout)
    )
    assert codes(document) == []


@needs_shared
@pytest.mark.parametrize("name", ["US06336130", "US06337117", "USD0435854"])
def test_the_grants_of_2001_are_spelt_as_those_of_2002(name):
    (ours,), (office,) = (
        st32.read(SAMPLES / n) for n in (f"derived/{name}.sgm", f"uspto/{name}.xml")
    )
    assert codes(ours) == codes(office) == []
    # The samples' conversion to SGML left out claim references and some attributes.
    etree.strip_tags(ours.xml, "CLREF")
    etree.strip_tags(office.xml, "CLREF")
    for element, other in zip(
        ours.xml.iterdescendants(), office.xml.iterdescendants(), strict=True
    ):
        assert element.tag == other.tag
        assert set(element.items()) <= set(other.items())
    assert "".join(text_of(ours.xml).split()) == "".join(text_of(office.xml).split())


@needs_shared
def test_the_standards_own_examples():
    first, second, third = st32.read(SAMPLES / "standard")
    assert first.valid
    assert second.valid
    assert [agent.findtext("SNM") for agent in first.xml.iter("B741")] == ["Kraus"]
    assert [int(p.get("N")) for p in third.xml.findall("SDODE/P[@N]")] == list(range(1, 27))
    assert len(third.xml.findall("SDODE/P[@N='15']/TAB/ROW")) == 7
    assert len(third.xml.findall("SDOCL/OL/LI")) == 2
    assert third.xml.find("SDODR/EMI").get("ID") == "11.1"
    assert codes(st32.parse(third.xml_file)) == ["attribute-undeclared"]
