"""The front page and the claims."""

import pytest

from tests.html.pages import having, page, sgml, text, texts


def fields(tree):
    return {text(row[0]): texts(row, "dd") for row in tree.xpath('//dl[@class="fields"]/div')}


def test_fields_have_inid_codes_and_readable_values(wipo):
    shown = fields(wipo)
    assert shown["(22) Date of filing"] == ["1 February 1994"]
    assert shown["(30) Priority"] == ["9300001, 2 February 1993, GB", "4300002, 3 March 1993, DE"]
    assert shown["(45) Publication of the grant"] == ["12 March 1997, Bulletin 1997/11"]
    assert shown["(51) International classification"] == ["A47J 27/21", "G05D 23/19", "Edition 6"]
    assert shown["(72) Inventor"] == ["One Placeholder 1 Sample Street, Exampleton, GB"]
    assert shown["(73) Proprietor"] == [
        "Example Kettles Ltd Exampleton, GB Designated states DE FR"
    ]
    assert "6A 47J 27/21 A A47J 27/21" in texts(wipo, '//*[@class="coded"]//li')


def test_the_usptos_fields(uspto):
    shown = fields(uspto)
    assert shown["(21) Application number"] == ["09/000,001 Series 09"]
    assert shown["(52) National classification"] == ["126/64.1"]
    assert shown["(72) Inventor"] == ["Two Placeholder"]
    assert shown["(73) Assignee"] == ["Example Works Type US company"]
    assert shown["Subject to a terminal disclaimer"] == ["yes"]
    assert "Status granted Patent US 9,000,003" in shown["(63) Continuation of"][0]
    assert texts(uspto, "//h1/sub") == ["2"]
    assert texts(uspto, '//*[@class="publication"]') == ["(11) US 9,000,012 B1"]


@pytest.mark.parametrize(
    ("language", "label", "date", "lang"),
    [
        ("FR", "(22) Date de dépôt", "1er février 1994", "fr"),
        ("D", "(22) Anmeldetag", "1. Februar 1994", "de"),
        ("JA", "(22) Date of filing", "1 February 1994", "en"),
    ],
)
def test_labels_are_in_the_documents_language(language, label, date, lang):
    tree = page(sgml(front="<B200><B210>1<B220><DATE>19940201", la=language))
    assert (fields(tree)[label], tree.get("lang")) == ([date], lang)


def test_the_title_in_the_documents_language_comes_first(wipo):
    assert texts(wipo, '//h1[@lang="en"]') == ["Kettle with a whistle"]
    assert texts(wipo, '//header/*[@lang="de"]') == ["DE Wasserkocher"]
    assert wipo.findtext(".//title") == "EP 9 000 010 B1 – Kettle with a whistle"
    assert wipo.xpath('//meta[@name="description"]/@content') == [
        "A kettle whistles through two plates."
    ]


def test_citations_are_set_as_references(wipo, uspto):
    assert texts(wipo, '//*[@id="references"]//li') == [
        "EP-A- 9 000 011",
        "US 9,000,012 A, 2 January 1990, Example Works",
        "Placeholder, A., On boiling, Journal of Examples, 1982, vol. 22, pp. 31–42",
    ]
    assert texts(uspto, '//*[@id="references"]//li') == [
        "EP 9 000 010, March 1997 cited by examiner"
    ]


def test_a_search_report_gives_each_citation_its_category(wipo):
    report = wipo.get_element_by_id("search-report")
    assert texts(report, ".//li") == ["EP-A- 9 000 011 Category X Relevant to claims 1-3"]
    assert fields(wipo)["Search completed"] == ["7 June 1994"]


def tree_of(claims):
    return {int(item.get("value")): tree_of(item.xpath("ol/li")) for item in claims}


def claim_trees(tree):
    return [tree_of(claims) for claims in tree.xpath('//ol[@class="claims"]')]


def links(tree, anchor):
    found = tree.get_element_by_id(anchor).xpath('.//a[@class="claim-reference"]')
    return [(link.text_content(), link.get("href")) for link in found]


def test_each_language_has_its_own_tree(wipo):
    assert texts(wipo, f"//section[{having('claims')}]/h2") == [
        "Claims EN",
        "Patentansprüche DE",
        "Revendications FR",
    ]
    assert claim_trees(wipo) == [
        {1: {2: {4: {}}, 3: {}}, 5: {}},
        {1: {2: {3: {}}, 7: {}}},
        {1: {2: {}}},
    ]


def test_a_claim_has_the_sources_number_once(wipo, uspto):
    assert text(wipo.get_element_by_id("claim-5")) == "5. A method of making tea."
    assert text(wipo.get_element_by_id("claim-set2-7")) == "7. Wasserkocher nach Anspruch 1 bis 3."
    assert texts(uspto, '//*[@id="claim-1"]//a[@class="number"]') == ["1."]
    assert texts(wipo, f'//*[@id="claim-1"]/*[{having("step")}]') == ["a body; and", "a whistle."]


def test_references_are_linked_within_their_language(wipo, uspto):
    assert links(wipo, "claim-3") == [("claim ", "#claim-1"), ("1", "#claim-1"), ("2", "#claim-2")]
    assert links(wipo, "claim-set2-7") == [("Anspruch 1", "#claim-set2-1"), ("3", "#claim-set2-3")]
    assert links(wipo, "claim-set3-2") == [("revendications précédentes", "#claim-set3-1")]
    assert links(uspto, "claim-2") == [("claim 1", "#claim-1")]


def test_claims_that_name_themselves_or_no_claim_stand_at_the_top():
    claims = "<LI>As in claim 2.<LI>As in claim 2.<LI>As in claim 9."
    tree = page(sgml(f"<SDOCL><OL>{claims}</OL></SDOCL>"))
    assert claim_trees(tree) == [{1: {}, 2: {}, 3: {}}]
    assert links(tree, "claim-3") == []


def test_a_reference_is_linked_across_a_line_end():
    tree = page(sgml("<SDOCL><OL><LI>A thing.<LI>As in claim\n1, m<SP>2</SP>.</OL></SDOCL>"))
    assert links(tree, "claim-2") == [("claim\n1", "#claim-1")]


def test_a_long_chain_of_claims_stops_going_deeper():
    claims = "".join(f"<LI>As in claim {count}." for count in range(1, 1500))
    tree = page(sgml(f"<SDOCL><OL><LI>A thing.{claims}</OL></SDOCL>"))
    assert len(tree.xpath('//*[@id="claim-1500"]/ancestor::li')) == 7


def test_sets_for_different_states_stand_under_their_headings():
    one = "<OL><LI>A thing.<LI>As in claim 1.</OL>"
    tree = page(sgml(f"<SDOCL><H>For DE</H>{one}<H>For ES</H>{one}</SDOCL>"))
    assert [part.tag for part in tree.get_element_by_id("claims")][2:] == ["h3", "ol", "h3", "ol"]
    assert links(tree, "claim-set2-2") == [("claim 1", "#claim-set2-1")]
