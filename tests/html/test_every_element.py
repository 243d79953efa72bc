"""Whatever a document holds, valid or not, its page has all of its words and nothing that runs."""

import random
import re

import pytest
from lxml import etree, html

import st32
from st32.content.formulae.content_markup import CONTENT
from st32.content.front.table import standard_table
from st32.dialects import DIALECTS
from st32.html.labels import LANGUAGES, labels_in
from st32.html.mathml import ELEMENTS
from st32.html.rules import RULES
from st32.sgml.schemas import own_grammar
from tests.html.pages import HERE, dead_anchors, lost_words, page, sgml, unparsed
from tests.outside import ROOT, SAMPLES, needs_shared
from tests.sgml.generator import Generator


def declared(dialect):
    """Each element of a dialect's XML DTD, with the names of its attributes."""
    dtd = etree.DTD(str(ROOT / "dtd" / "xml" / f"{dialect}.dtd"))
    return {e.name: [a.name for a in e.iterattributes()] for e in dtd.iterelements()}


@pytest.mark.parametrize("dialect", ["wipo", "uspto"])
def test_every_element_of_the_dtd_has_a_rendering(dialect):
    elements = declared(dialect)
    assert len(elements) > 400
    assert sorted(set(elements) - set(RULES) - set(ELEMENTS) - CONTENT) == []


def test_every_field_of_annex_b_has_its_label_in_three_languages():
    own = {tag for tag, row in standard_table().items() if len(row.labels) == len(LANGUAGES)}
    fields = {tag for tag in declared("wipo") if tag in labels_in("en").words and tag[0] == "B"}
    assert len(fields) > 150
    assert {tag for tag in fields - own if not tag.endswith("US")} == set()


def word(count):
    return "w" + "".join("abcdefghij"[int(digit)] for digit in str(count)) + "z"


HOSTILE = ['"><script>alert(1)</script>', "javascript:alert(1)", "' onclick='alert(1)"]
VALUES = ["1", "2", "3", "", "x", "-1", "D", "²", "CENTER", "1.1", *HOSTILE]
COMMON = "P B OL LI TAB ROW CEL DF FOO FOR H CHG CLM PARA EMI math mrow mtable mtr table tgroup row"


def jumble(seed, elements):
    """A document of elements put together at random, with a word of its own at every place."""
    chance, names = random.Random(seed), sorted(elements)
    common = [name for name in COMMON.split() if name in elements]
    words = map(word, range(10**6))
    root = etree.Element("PATDOC")
    parts = ("SDOBI", "SDOAB", "SDODE", "SDOCL", "SDODR", "SDOSR")
    nodes = [root, *(etree.SubElement(root, part) for part in parts)]
    for _ in range(120):
        parent = chance.choice(nodes if chance.random() < 0.4 else nodes[-3:])
        name = chance.choice(names if chance.random() < 0.6 else common)
        given = {a: chance.choice(VALUES) for a in elements[name] if chance.random() < 0.5}
        node = etree.SubElement(parent, name, {a: v for a, v in given.items() if ":" not in a})
        node.text = chance.choice([None, f"{next(words)} ", f"{next(words)} {HOSTILE[0]} "])
        node.tail = chance.choice([None, None, f" {next(words)} "])
        nodes.append(node)
    return root


def assert_inert(tree):
    assert [script.get("src") for script in tree.iter("script")] == ["../document.js"]
    assert tree.xpath('//@*[starts-with(name(), "on")]') == []
    addresses = tree.xpath("//@href | //@src")
    assert [a for a in addresses if not re.fullmatch(r"[#./\w~-]+|data:,", a)] == []


@pytest.mark.parametrize("dialect", ["wipo", "uspto"])
def test_any_jumble_of_elements_keeps_its_words_and_stays_inert(dialect):
    elements, model = declared(dialect), unparsed("<PATDOC/>", dialect)
    for seed in range(150):
        model.xml = jumble(seed, elements)
        tree = page(model)
        assert (seed, lost_words(model.xml, tree), dead_anchors(tree)) == (seed, [], [])
        assert_inert(tree)


def test_script_in_text_mathml_and_id_is_text():
    attack = "&lt;script>alert(1)&lt;/script>"
    math = (
        '<math href="javascript:alert(1)"><maction actiontype="statusline" onclick="alert(1)">'
        f'<mi style="x" href="javascript:alert(1)">{attack}</mi></maction><script>alert(2)</script>'
        '<annotation-xml encoding="text/html"><img src="x" onerror="alert(3)"/></annotation-xml>'
        "</math>"
    )
    document = unparsed(
        f"<PATDOC><SDODE><PARA><F>{math}</F>{attack}</PARA></SDODE></PATDOC>", "uspto"
    )
    document.id = '"><script>alert(4)</script>'
    tree = page(document)
    assert_inert(tree)
    assert tree.body.text_content().count("<script>alert(1)</script>") == 2
    assert tree.findtext(".//title") == document.id


def test_an_unknown_element_keeps_its_text_and_an_unknown_field_its_name():
    tree = page(sgml("<SDODE><P>a <NOVEL>new</NOVEL> b</SDODE>", "<B999XX>local</B999XX>"))
    assert "a new b" in tree.text_content()
    assert tree.xpath('string(//dt[contains(., "B999XX")]/following-sibling::dd)') == "local"


@pytest.mark.parametrize(
    "nest",
    [
        "B",
        "P",
        "OL LI",
        "TAB CEL",
        "DF SQRT",
        "SUM OF",
        "CHF",
        "CIT",
        "B711",
        "CHG",
        "FOO",
        "mtable",
    ],
)
@pytest.mark.parametrize("part", ["SDOBI", "SDODE", "SDOCL"])
def test_elements_nested_to_the_limit_are_written(nest, part):
    root = etree.Element("PATDOC")
    node = etree.SubElement(etree.SubElement(root, part), "math" if nest.islower() else "P")
    for name in (nest.split() * 197)[:197]:
        node = etree.SubElement(node, name)
    node.text = "bottom"
    assert "bottom" in st32.render(unparsed(root))


@pytest.mark.parametrize("name", ["wipo.sgm", "uspto.xml"])
def test_the_specimens_are_valid_and_whole(name):
    document = st32.parse((HERE / name).read_bytes())
    assert [str(found) for found in document.diagnostics if "image" not in found.code] == []
    assert lost_words(document.xml, html.fromstring(st32.render(document))) == []


@needs_shared
@pytest.mark.parametrize("folder", ["standard", "derived", "uspto", "volumes"])
def test_every_word_of_the_samples_is_on_their_pages(folder):
    paths = [p for p in sorted((SAMPLES / folder).glob("*.*")) if p.suffix != ".txt"]
    documents = [document for path in paths for document in st32.read(path)]
    assert len(documents) >= 3
    for document in documents:
        tree = page(document)
        assert (document.id, lost_words(document.xml, tree)) == (document.id, [])
        assert tree.xpath("//@data-element") == []


@pytest.mark.parametrize("dialect", DIALECTS, ids=lambda dialect: dialect.name)
def test_random_valid_documents_keep_their_words_and_their_links(dialect):
    for seed in range(100):
        document = st32.parse(Generator(own_grammar(dialect.document_type), seed).document())
        tree = page(document)
        assert (seed, lost_words(document.xml, tree), dead_anchors(tree)) == (seed, [], [])
