"""An office's own elements, loose text and deleted sub-documents, in every output alike."""

import gc
from pathlib import Path

import lxml.html
import pytest
from lxml import etree

import st32
from st32.checks.validation import check_document
from st32.content.body import read_body
from st32.dialects.supplement import Supplement
from st32.export.st36 import files
from tests.patents import patent


def page_of(document):
    return lxml.html.fromstring(st32.render(document))


def st36_of(document):
    return etree.fromstring(files(document)[0][f"{document.id}.xml"])


def texts(root, path):
    return [" ".join("".join(found.itertext()).split()) for found in root.xpath(path)]


@pytest.mark.parametrize(
    "claims",
    [
        "<CLAIM N=1><P>A lid,<P>With a catch.</CLAIM><CLAIM N=2><P>The lid of claim 1.</CLAIM>",
        "<SET><ITEM N=1><P>A lid,</P><P>With a catch.</P></ITEM>"
        "<ITEM N=2><P>The lid of claim 1.</P></ITEM></SET>",
        "<OURCLAIM>A lid,<BR>With a catch.</OURCLAIM><OURCLAIM>The lid of claim 1.</OURCLAIM>",
        "<BODY><OL><LI>A lid,<BR>With a catch.<LI>The lid of claim 1.</OL></BODY>",
        "<BODY><P>1. A lid,</P><P>With a catch.</P><P>2. The lid of claim 1.</P></BODY>",
        "<LINE>1. A lid,</LINE><LINE>With a catch.</LINE><LINE>2. The lid of claim 1.</LINE>",
    ],
)
def test_claims_in_unknown_elements(claims):
    document = st32.parse(patent(f"<SDOCL LA=EN><H>We claim</H>{claims}</SDOCL>"))
    assert [(c.number, c.text, c.depends_on) for c in document.record.claims] == [
        (1, "A lid,\nWith a catch.", []),
        (2, "The lid of claim 1.", [1]),
    ]
    assert document.record.claim_headings == {"en": "We claim"}
    page = page_of(document)
    assert texts(page, "//*[@id='claim-2']") == ["2. The lid of claim 1."]
    assert page.xpath("//a[@class='claim-reference']/@href") == ["#claim-1"]
    assert st36_of(document).xpath("claims/claim/@num") == ["0001", "0002"]


def test_the_checks_see_such_claims():
    claims = "<CLAIM N=1><P>A lid.</CLAIM><CLAIM N=2><P>The lid of claim 7.</CLAIM>"
    found = check_document(st32.parse(patent(f"<SDOCL>{claims}</SDOCL>")))
    assert "claim-unknown" in [diagnostic.code for diagnostic, _ in found]


@pytest.mark.parametrize("holder", ["SDOCL", "DEMANDS"])
def test_a_supplement_names_claims_and_paragraphs(holder):
    body = (
        "<SDODE LA=EN><P>First</P><NOTE N=2>Second</NOTE></SDODE>"
        f"<{holder}><WISH>A lid<NOTE>with a catch.</NOTE></WISH><WISH>a pot.</WISH></{holder}>"
    )
    document = st32.parse(patent(body))
    own = Supplement(name="xx", dtd=Path(), claims=("wish",), paragraphs=("NOTE",))
    document.supplements = (own,)
    assert [claim.text for claim in document.record.claims] == ["A lid\nwith a catch.", "a pot."]
    assert document.record.description == {"en": "First\nSecond"}
    assert texts(page_of(document), "//p[@id='p0002']") == ["[0002] Second"]
    assert len(page_of(document).xpath("//div[starts-with(@class, 'claim ')]")) == 2
    assert texts(st36_of(document), "description/p[@num='0002']") == ["Second"]
    assert texts(st36_of(document), "claims/claim") == ["A lid with a catch.", "a pot."]


def test_wrapped_sub_documents_and_text_in_none():
    source = patent(
        "<SDOAB LA=EN><P>Gist.</P></SDOAB></FILE>"
        "<STORY><NAME>Lid</NAME><TELLING><H>Use</H><P>It closes.</P></TELLING></STORY>"
    )
    document = st32.parse(source.replace("<SDOBI>", "<FILE><SDOBI>"))
    assert document.id == "XX1A1"
    assert document.record.abstract == {"en": "Gist."}
    assert document.record.description == {"en": "Lid\nUse\nIt closes."}
    page, export = page_of(document), st36_of(document)
    assert texts(page, "//*[@id='description']//*[self::p or self::h3]") == [
        "Lid",
        "Use",
        "It closes.",
    ]
    assert texts(export, "abstract/p") == ["Gist."]
    assert texts(export, "description/*") == ["Lid", "Use", "It closes."]


def test_a_deleted_sub_document():
    document = st32.parse(
        patent(
            "<SDOAB STATUS=D><P>Old gist.<SDOCL STATUS=deleted><OL><LI>Old claim.</OL>"
            "<SDOCL STATUS=A><OL><LI>New claim.</OL>"
        )
    )
    record, page, export = document.record, page_of(document), st36_of(document)
    assert record.abstract == {}
    assert [(claim.set, claim.number, claim.text) for claim in record.claims] == [
        (1, 1, "New claim.")
    ]
    assert texts(page, "//del") == ["Old gist.", "Old claim."]
    assert texts(page, "//*[@id='claim-1']") == ["1. New claim."]
    assert texts(export, "abstract | claims") == ["New claim."]
    assert 'left out "Old gist."' in [found.repair for found in files(document)[1]]


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ("<SDOAB STATUS=O><P>one", "one"),
        ("<SDOAB STATUS=O><P>one<SDOAB STATUS=A><P>two", "two"),
        ("<SDOAB STATUS=DRAFT><P>one<SDOAB STATUS=OK><P>two", "one\ntwo"),
    ],
)
def test_an_original_stands_until_something_takes_its_place(parts, expected):
    assert st32.parse(patent(parts)).record.abstract == {"und": expected}


def test_subheadings_are_a_second_line_of_the_head():
    table = (
        "<TAB CO=3><ROW><TCH>Run<TCH CB=2 CE=3>Yield<TSH>raw<TSH>pure<ROW><CEL>1<CEL>8<CEL>6</TAB>"
    )
    document = st32.parse(patent(f"<SDODE><P>{table}"))
    assert not [found for found, _ in check_document(document) if found.code.startswith("table")]
    rows = page_of(document).xpath("//thead/tr")
    assert [texts(row, "*") for row in rows] == [["Run", "Yield"], ["", "raw", "pure"]]
    assert document.record.description == {"und": "Run Yield\nraw pure\n1 8 6"}


def test_no_cycle_keeps_a_tree_alive():
    """The command puts off the collector, so a cycle would hold each document's tree in memory."""
    source = patent("<SDODE><P><F>x<SUP>2</SUP></F><SDOCL><H>Claims</H><OL><LI>A lid.</OL>")
    assert st32.parse(source).record.claims
    document = st32.parse(source)
    gc.collect()
    gc.set_debug(gc.DEBUG_SAVEALL)
    try:
        read_body(document.xml)
        gc.collect()
        assert [found for found in gc.garbage if etree.iselement(found)] == []
    finally:
        gc.set_debug(0)
        gc.garbage.clear()
