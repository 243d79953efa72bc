import st32
from st32.document import record_of
from tests.outside import ROOT
from tests.patents import grant, patent


def test_the_record_and_the_page_follow_an_edit_of_the_tree():
    document = st32.parse(patent(number="1"))
    document.xml.find("SDOBI/B100/B110").text = "42"
    assert document.record.number == "42"
    assert '<meta name="citation_patent_number" content="42">' in st32.render(document)


def test_a_record_that_spends_the_tree_is_the_same():
    def documents():
        return [*st32.read(ROOT / "examples/patents.aws"), st32.parse(grant())]

    kept = [document.record for document in documents()]
    assert [record_of(document, spend_xml=True) for document in documents()] == kept
