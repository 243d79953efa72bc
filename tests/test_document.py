import st32
from tests.patents import patent


def test_the_record_and_the_page_follow_an_edit_of_the_tree():
    document = st32.parse(patent(number="1"))
    document.xml.find("SDOBI/B100/B110").text = "42"
    assert document.record.number == "42"
    assert '<meta name="citation_patent_number" content="42">' in st32.render(document)
