"""Whatever is done to a document's tags, its text comes through."""

import re
from collections import Counter

from hypothesis import assume, given, settings
from hypothesis import strategies as st
from lxml import etree

import st32
from st32.dialects import WIPO
from st32.sgml import cache, schemas, sgml_input
from st32.sgml.external import External
from st32.sgml.normaliser import Normalised
from tests.patents import codes, patent, text_of
from tests.sgml.generator import Generator

GRAMMAR = schemas.own_grammar(WIPO.document_type)
KINDS = ["drop", "double", "swap", "misspell", "cut"]


def damaged(source, damage):
    pieces = re.split("(<[^>]*>)", source)
    for kind, one, other in sorted(damage, key=lambda each: each[0] == "cut"):
        count = len(pieces) // 2
        here, there = 2 * (one % count) + 1, 2 * (other % count) + 1
        if kind == "drop":
            pieces[here] = ""
        elif kind == "double":
            pieces[here] *= 2
        elif kind == "swap":
            pieces[here], pieces[there] = pieces[there], pieces[here]
        elif kind == "misspell":
            pieces[here] = re.sub(r"(?<=\w)(?=[ >])", "X", pieces[here], count=1)
        else:
            pieces[here:] = [pieces[here][: other % 9].partition(">")[0], ""]
    return "".join(pieces)


def words(text):
    return Counter(re.findall(r"w\d+w", text))


numbers = st.integers(0, 10**6)


@settings(max_examples=300)
@given(
    numbers, st.lists(st.tuples(st.sampled_from(KINDS), numbers, numbers), min_size=1, max_size=5)
)
def test_damaged_documents_keep_all_their_text(seed, damage):
    source = damaged(Generator(GRAMMAR, seed, plain=True, size=40).document(), damage)
    found = Normalised(source, WIPO.document_type, External())
    root = etree.fromstring(found.tree.xml)
    assert words(text_of(root)) == words(source)
    assert found.valid or any(fault.severity == "error" for fault in found.faults)
    assert not [
        node for node in root.iter("*") if any(n[0] == "_" for n in (node.tag, *node.attrib))
    ]


@settings(max_examples=40)
@given(numbers)
def test_the_cache_and_the_plain_engine_agree(seed):
    found = Normalised(Generator(GRAMMAR, seed).document(), WIPO.document_type, External())
    twin = sgml_input.parse(found.context, found.text, is_xml=False, with_offsets=True).tree.root
    etree.strip_attributes(twin, "_at")
    assert etree.tostring(twin) == etree.tostring(found.tree.root)


def test_a_full_cache_starts_afresh(monkeypatch):
    source = Generator(GRAMMAR, 1, plain=True).document()
    expected = st32.parse(source)
    monkeypatch.setattr(cache, "CAPACITY", 20)
    assert st32.parse(source).xml_file == expected.xml_file
    assert len(cache._transitions[GRAMMAR].nodes) <= 20


def test_a_text_that_is_cut_short_is_one_fault():
    document = st32.parse("<PATDOC><SDOBI><B100><B110>7<B130>A1<B140><DATE>19990101")
    assert codes(document) == ["document-cut-short"]
    assert document.valid
    assert text_of(document.xml) == "7A119990101"


def test_lists_that_are_never_closed_do_not_nest():
    document = st32.parse(patent("<SDODE>" + "<P>a<OL><LI>b\n<P>c\n" * 100))
    assert len(document.xml.findall("SDODE/P")) == 200
    assert [found.line for found in document.diagnostics] == list(range(3, 203, 2))


PIECES = (
    *("A", "B", "P", "I", "a", "b", "p", "i", "x", "pH", "Tmax", "AT", "T", "www.host.example"),
    *("1", "2", "15", "0.5", "and", "or", "l", "min", "=", ";", ".", ",", "-"),
    *(" ", " ", " ", "/", "/", '"', "'", "<", "<", ">", "&", "[", "]", "(", ")"),
)
ordinary = st.lists(st.sampled_from(PIECES), min_size=1, max_size=10).map("".join)
#: What a value may hold if nobody quotes it. A bracket or a blank would end it.
unquoted = ordinary.map(lambda value: re.sub(r"""[<> "'=]""", "", value) or "1")
values = st.one_of(
    unquoted.map(lambda value: f"1{value}"),
    ordinary.map(lambda value: '"{}"'.format(value.replace('"', ""))),
    ordinary.map(lambda value: "'{}'".format(value.replace("'", ""))),
)
#: What is markup however it was meant: a whole tag, an empty one, or a reference to a character.
MARKUP = re.compile(
    r"(?i)</?>|</?[BIP]\s*[/>]|</?P\s*<|</[BIP]\b|[>.]<(?-i:P)"
    r"|</?(?-i:[A-Z0-9-]+)>|<[\w-]*[0-9][\w-]*>|&(?:pi|ap|or|and|ii|min)"
)


@settings(max_examples=500)
@given(st.sampled_from(["FILE", "DATE"]), values, values, ordinary, ordinary)
def test_ordinary_values_never_lose_a_character_of_text(name, value, number, title, text):
    assume(not MARKUP.search(f"{title}<") and not MARKUP.search(f"{text}<"))
    body = f"<SDODE><P N={number}>It is {text} so.<P>Add 1/2 cup and/or 5 mg/kg."
    source = patent(body, front=f"<B500><B540><B542>The {title} lid")
    document = st32.parse(source.replace("<PATDOC>", f"<PATDOC {name}={value}>"))
    assert document.id == "XX1A1"
    assert text_of(document.xml.find(".//B542")) == f"The {title} lid"
    first, second = map(text_of, document.xml.iter("P"))
    assert first.endswith(f"It is {text} so.")
    assert second == "Add 1/2 cup and/or 5 mg/kg."
