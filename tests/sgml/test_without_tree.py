"""``st32 xml`` spares lxml's tree and its validation where it can, and loses no fault by that."""

import io
import pickle
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

import st32
from st32.dialects import DOCUMENT_TYPES, WIPO
from st32.reader.reading import read_source
from st32.settings import Settings
from st32.sgml import schemas, trees
from st32.sgml.external import External
from st32.sgml.normaliser import Normalised
from st32.sources.source import Source
from tests.patents import patent
from tests.sgml.generator import Generator
from tests.sgml.test_damage import GRAMMAR, KINDS, damaged, numbers


def converted(text, **options):
    output = io.BytesIO()
    result = st32.convert(io.BytesIO(text.encode()), output=output, **options)
    return output.getvalue(), [(each.code, each.line) for each in result.diagnostics]


@pytest.fixture
def parsed(monkeypatch):
    """The pieces of XML of which lxml has built a tree."""
    pieces, fromstring = [], etree.fromstring
    monkeypatch.setattr(
        trees.etree, "fromstring", lambda xml, parser: pieces.append(xml) or fromstring(xml, parser)
    )
    return pieces


@settings(max_examples=150)
@given(
    numbers,
    st.booleans(),
    st.lists(st.tuples(st.sampled_from(KINDS), numbers, numbers), max_size=2),
)
def test_lxml_would_have_added_no_fault(seed, is_plain, damage):
    source = damaged(Generator(GRAMMAR, seed, plain=is_plain, size=40).document(), damage)
    checked = Normalised(source, WIPO.document_type, External())
    spared = Normalised(source, WIPO.document_type, External(), needs_tree=False)
    assert (spared.tree.xml, spared.faults) == (checked.tree.xml, checked.faults)
    assert checked.valid or not spared.valid


def test_only_the_front_page_of_a_valid_text_becomes_a_tree(parsed):
    xml, diagnostics = converted(patent("<SDODE><P>A gear."))
    assert (b"<P>A gear.</P>" in xml, diagnostics) == (True, [])
    assert [(b"<B110>" in piece, b"gear" in piece) for piece in parsed] == [(True, False)]


@pytest.mark.parametrize("option", ["strict", "audit"])
def test_a_careful_call_validates_the_whole_tree(parsed, option):
    converted(patent("<SDODE><P>A gear."), **{option: True})
    assert any(b"gear" in piece for piece in parsed)


@pytest.mark.parametrize("fault", ["", "<P><B>Never closed."])
@pytest.mark.parametrize(
    ("formulae", "code"),
    [
        ("<DF ID=A1>x</DF>\n<DF ID=a1>y</DF>", "id-repeated"),
        ("<DF ID=A1>x</DF>\n<DFREF REFID=A2>", "id-not-found"),
    ],
)
def test_ids_are_checked_when_their_tags_come_from_the_cache_too(formulae, code, fault):
    for _ in range(2):
        xml, diagnostics = converted(patent(f"<SDODE><P>{formulae}{fault}"))
        assert (code, 3) in diagnostics
        assert b'<DF ID="A1">x</DF>' in xml


def test_the_end_of_a_marked_section_in_text_is_escaped():
    xml, _ = converted(patent("<SDODE><P>a[b[c]]> d"))
    assert etree.fromstring(xml).findtext("SDODE/P") == "a[b[c]]> d"


def test_the_end_of_a_marked_section_in_an_instruction_stays():
    xml, _ = converted('<!DOCTYPE PATDOC [<!ENTITY p PI "x a]]>b">]>' + patent("<SDODE><P>t&p;u"))
    assert b"<P>t<?x a]]>b?>u</P>" in xml


def test_an_unclear_date_on_the_front_page_has_its_line():
    text = patent().replace("<B140><DATE>19990101", "\n\n<B140><DATE>19991301")
    assert converted(text)[1] == [("date-unclear", 3)]


@pytest.mark.parametrize("document_type", DOCUMENT_TYPES, ids=lambda each: each.xml_dtd.stem)
def test_a_valid_document_has_one_front_page_and_has_it_first(document_type):
    """That is why its XML can be cut after the first one."""
    grammar = schemas.own_grammar(document_type)
    (root,) = grammar.parents["SDOBI"]
    first, *rest = root.term.members
    assert (root.key, first, "SDOBI" in repr(rest)) == ("PATDOC", "SDOBI", False)
    elements = grammar.elements.values()
    assert [e.key for e in elements if e.content == "ANY" or "SDOBI" in e.inclusions] == []


def test_a_document_builds_its_tree_once_it_is_asked_for():
    source = Source("a.sgm", patent("<SDODE><P>A gear.").encode())
    document = read_source(source, Settings(link_images=False, needs_tree=False))
    assert document.front_xml.find("SDODE") is None
    assert pickle.loads(pickle.dumps(document)).xml.findtext("SDODE/P") == "A gear."
    assert replace(document).xml is document.xml is document.front_xml
    assert document.positions.of(document.xml.find("SDODE")) == (2, 1)
