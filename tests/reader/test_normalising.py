"""From a text to its tree: which supplements and habits apply, and where the faults are."""

import pytest

import st32
from st32.diagnostics import Error
from st32.dialects.supplement import Supplement
from st32.reader.reading import read_source
from st32.settings import Settings
from st32.sources.source import Source
from tests.patents import codes, grant, patent

GRANTED = "<B400><B452EP><DATE>20030901<B480><DATE>20040707"


def read(text, **settings):
    return read_source(Source("a.sgm", text.encode()), Settings(link_images=False, **settings))


def of_office(office, front):
    return patent(front=front).replace("<B190>XX", f"<B190>{office}")


@pytest.fixture
def supplement(tmp_path):
    (tmp_path / "xx.dtd").write_text("<!ELEMENT B299XX - O (#PCDATA)>")
    return Supplement(name="xx", dtd=tmp_path / "xx.dtd", offices=("XX", "EP"))


def test_the_epos_tags_are_valid_in_its_documents_only():
    document = st32.parse(of_office("EP", GRANTED))
    assert (codes(document), document.valid) == ([], True)
    assert [each.name for each in document.supplements] == ["epo"]
    assert document.xml.findtext("SDOBI/B400/B452EP/DATE") == "20030901"
    assert codes(st32.parse(document.xml_file)) == []
    other = st32.parse(of_office("FR", GRANTED))
    assert (codes(other), other.supplements) == (["element-undeclared"] * 2, ())


def test_the_office_may_be_known_only_from_the_tree():
    document = st32.parse(of_office("<!-- the office -->EP", GRANTED))
    assert (codes(document), len(document.supplements)) == ([], 1)


@pytest.mark.parametrize(
    ("office", "names", "found"),
    [("XX", ["xx"], []), ("EP", ["xx", "epo"], []), ("FR", [], ["element-undeclared"])],
)
def test_a_users_supplement_is_read_for_its_offices(supplement, office, names, found):
    document = read(of_office(office, "<B299XX>ours"), supplements=(supplement,))
    assert [each.name for each in document.supplements] == names
    assert (codes(document), document.valid) == (found, not found)


def test_supplements_and_a_dtd_add_up(supplement, tmp_path):
    (tmp_path / "more.dtd").write_text("<!ELEMENT B400 - O (B499YY)><!ELEMENT B499YY - O EMPTY>")
    source = of_office("EP", "<B299XX>ours<B400><B499YY><B452EP><DATE>20030901")
    document = read(source, supplements=(supplement,), dtd=tmp_path / "more.dtd")
    assert (codes(document), document.valid) == ([], True)


def test_a_supplement_whose_dtd_is_absent_is_named(supplement):
    supplement.dtd.unlink()
    with pytest.raises(Error, match=r"xx\.dtd"):
        read(patent(), supplements=(supplement,))


def test_a_blank_in_a_reference_is_a_mistake_in_a_grant_and_text_elsewhere():
    document = st32.parse(grant(body="<PDAT>Beno&icirc ;t</PDAT>"))
    assert document.xml.findtext(".//DETDESC//PDAT") == "Benoît"
    assert [(d.code, d.severity) for d in document.diagnostics] == [("reference-split", "warning")]
    assert st32.parse(patent("<SDODE><P>20&deg ;")).xml.findtext("SDODE/P") == "20° ;"


def test_places_are_those_of_the_source_after_a_tag_is_corrected():
    document = st32.parse(patent("<SDODE><P>HSB>2</SB>O &nil; <I>x</I>"))
    assert [(d.code, d.column) for d in document.diagnostics] == [
        ("tag-malformed", 12),
        ("entity-undeclared", 23),
    ]
    assert document.positions.of(document.xml.find(".//I")) == (2, 29)
