"""The audit of outputs: it names the element of a text that is lost, and raises no false alarm."""

from dataclasses import replace

import pytest

import st32
from st32.checks.audit import audit_page, audit_record
from tests.outside import SAMPLES, needs_shared
from tests.patents import grant, patent

TITLE = "<B500><B540><B541>English<B542>Kettle whistle</B540></B500>"
BODY = """<SDODE><H>Background</H>
<P>Water, H<SB>2</SB>O, boils.
<P>See above.
<P>See above.
<SDOCL><P>Claim 1. A pot.<P>Claim 2. The pot of claim 1<CHG DATE=1 STATUS=D> in copper</CHG>."""


@pytest.fixture
def document():
    return st32.parse(patent(BODY, front=TITLE))


def told(diagnostics):
    assert {(found.code, found.severity) for found in diagnostics} <= {("audit-text-lost", "error")}
    return [(found.line, found.message) for found in diagnostics]


def test_whole_outputs_pass(document):
    assert audit_record(document) == audit_page(document, st32.render(document)) == []


def test_a_paragraph_that_the_record_lacks(document):
    text = {"en": document.record.description["und"].replace("boils", "")}
    document.record = replace(document.record, description=text)
    assert told(audit_record(document)) == [
        (3, 'the text of P did not reach the record: "O, boils."')
    ]


def test_one_of_two_paragraphs_that_are_alike(document):
    page = st32.render(document).replace("See above.", "", 1)
    assert told(audit_page(document, page)) == [
        (5, 'the text of P did not reach the page: "See above."')
    ]


def test_a_title_that_the_record_lacks(document):
    document.record = replace(document.record, title={"en": "Kettle"})
    assert told(audit_record(document)) == [
        (1, 'the text of B542 did not reach the record: "Kettle whistle"')
    ]


def test_the_contents_do_not_hide_a_lost_heading(document, tmp_path):
    (tmp_path / "elements").mkdir()
    (tmp_path / "elements/H.html").write_text("{% if built_in %}{% endif %}")
    page = st32.render(document, templates=tmp_path)
    assert "Background" in page
    assert told(audit_page(document, page)) == [
        (2, 'the text of H did not reach the page: "Background"')
    ]


def test_deleted_text_is_due_on_the_page(document):
    page = st32.render(document).replace("in copper", "")
    assert told(audit_page(document, page)) == [
        (6, 'the text of CHG did not reach the page: "in copper"')
    ]


def test_a_grant_names_the_paragraph_and_knows_brace_codes():
    document = st32.parse(grant(body="<PDAT>R{acute over (e)}my brews.</PDAT>"))
    page = st32.render(document)
    assert audit_record(document) == audit_page(document, page) == []
    (found,) = audit_page(document, page.replace("brews", ""))
    assert found.message == 'the text of PARA did not reach the page: "Rémy brews."'
    assert found.line == 14


def test_an_empty_page_names_twenty_texts_and_counts_the_rest():
    found = audit_page(st32.parse(patent("<SDODE>" + "<P>word" * 30)), "")
    assert len(found) == 20
    assert found[-1].message.endswith("(nor did 11 more)")


@needs_shared
@pytest.mark.parametrize("folder", ["standard", "uspto", "epo-front", "volumes"])
def test_no_false_alarm_on_real_documents(folder):
    documents = list(st32.read(SAMPLES / folder))
    assert documents
    for document in documents:
        assert audit_record(document) == audit_page(document, st32.render(document)) == []
