"""The page and the record say the same, and for the EPO's front pages what its own XML says."""

import re

import pytest
from lxml import etree, html

import st32
from st32.html.labels import labels_in
from tests.content.front.documents import exported, words
from tests.outside import ROOT, SAMPLES, SHARED, needs_shared

PARTIES = ("inventors", "applicants", "assignees", "agents", "examiners", "other_parties")
CLASSES = ("ipc", "national_classes", "locarno", "field_of_search", "classifications")
NUMBERS = ("number", "child", "publication", "child_id")


def facts(value, name=""):
    """Each text of a record, with the name of its field or member."""
    if isinstance(value, dict):
        for member, inner in value.items():
            yield from facts(inner, member)
    elif isinstance(value, list):
        for inner in value:
            yield from facts(inner, name)
    elif isinstance(value, str):
        yield name, value


def bare(text):
    return re.sub(r"[\W_]", "", text).upper()


def missing_from_the_page(document):
    page = html.fromstring(st32.render(document))
    for note in page.xpath('//*[@class="coded"] | //*[@hidden]'):  # These have the source's forms.
        note.drop_tree()
    text, labels = words(page.find(".//main")), labels_in(page.get("lang"))
    record = document.bibliography.to_dict()
    # A citation in running text is printed as it was written.
    record["citations"] = [
        {
            name: value
            for name, value in cited.items()
            if name != "number" or cited["text"] not in text
        }
        for cited in record["citations"]
    ]
    wanted = [(name, fact) for name, fact in facts(record) if name in (*CLASSES, "name", "names")]
    wanted += [(name, labels.date(fact)) for name, fact in facts(record) if name.endswith("date")]
    missing = [(name, fact) for name, fact in wanted if fact not in text]
    numbers, letters = [found for found in facts(record) if found[0] in NUMBERS], bare(text)
    return missing + [(name, fact) for name, fact in numbers if bare(fact) not in letters]


@pytest.mark.parametrize(
    "path",
    [
        *(ROOT / "tests/content" / name for name in ("wipo.sgm", "reissue.sgm")),
        *(ROOT / "tests/html" / name for name in ("wipo.sgm", "uspto.xml")),
        ROOT / "examples/sources",
        *(
            pytest.param(SAMPLES / name, marks=needs_shared)
            for name in ("uspto", "derived", "standard", "epo-front", "volumes/ebcdic.aws")
        ),
    ],
    ids=lambda path: path.name,
)
def test_each_number_date_class_and_name_of_the_record_is_on_the_page(path):
    documents = list(st32.read(path))
    assert documents
    for document in documents:
        assert (document.id, missing_from_the_page(document)) == (document.id, [])


@pytest.fixture(scope="module")
def publications():
    """Each of the EPO's front pages in SGML, with its own XML of the same publication."""
    parser = etree.XMLParser(load_dtd=False, resolve_entities=False)
    pairs = [
        (document, etree.parse(SAMPLES / "epo-st36" / f"{document.id}.xml", parser).find("SDOBI"))
        for document in st32.read(SAMPLES / "epo-front", encoding="cp437")
    ]
    assert len(pairs) == 8
    return pairs


def line(element, path):
    return " ".join((element.findtext(path) or "").split()) or None


def iso(digits):
    return f"{digits[:4]}-{digits[4:6]}-{digits[6:]}"


def their_party(element):
    return tuple(
        line(element, path)
        for path in ("snm", "sfx", "iid", "irf", "adr/str", "adr/city", "adr/ctry")
    )


def our_party(party):
    place = party.address
    address = (place.street, place.city, place.country) if place else (None,) * 3
    return party.name, party.suffix, party.id, party.reference, *address


@needs_shared
def test_lapses_and_divisionals_agree_with_the_epos_xml(publications):
    lapses = children = 0
    for document, theirs in publications:
        record = document.record
        dates, states = (theirs.xpath(f".//B475/{tag}/text()") for tag in ("date", "ctry"))
        lapsed = [(event.date, event.state) for event in record.events if event.type == "lapsed"]
        assert lapsed == list(zip(map(iso, dates), states, strict=True))
        divisionals = [(each.child, each.child_id, each.child_date) for each in record.related]
        assert divisionals == [
            (line(child, "dnum/anum"), f"EP{line(child, 'dnum/pnum')}", iso(line(child, "date")))
            for child in theirs.iter("cdoc")
        ]
        lapses, children = lapses + len(lapsed), children + len(divisionals)
    assert (lapses, children) == (31, 3)


@needs_shared
def test_parties_and_opponents_agree_with_the_epos_xml(publications):
    opponents = 0
    for document, theirs in publications:
        record = document.record
        for field, tag in zip(PARTIES, ("B721", "B711", "B731", "B741"), strict=False):
            assert list(map(our_party, getattr(record, field))) == list(
                map(their_party, theirs.iter(tag))
            )
        for ours, stated in zip(record.oppositions, theirs.iter("B781"), strict=True):
            assert our_party(ours.opponent) == their_party(stated)
            assert (ours.number, ours.date) == (
                line(stated, "dnum/text"),
                iso(line(stated, "date")),
            )
            agents = [our_party(ours.agent)] if ours.agent else []
            assert agents == list(map(their_party, stated.iter("B784")))
            opponents += 1
    assert opponents >= 5


@needs_shared
def test_the_epos_front_pages_come_back_whole_and_valid_in_st36(publications):
    dtd = etree.DTD(str(SHARED / "reference/epo-st36/ep-patent-document-v1-5.dtd"))
    for document, theirs in publications:
        root, warnings = exported(document)
        assert (dtd.validate(root), warnings) == (True, [])
        tags = [
            [e.tag for e in front.iter("*") if re.match(r"B\d", e.tag)]
            for front in (root[0], theirs)
        ]
        # The SGML has no IPC in the form of 2006.
        assert tags[0] == [tag for tag in tags[1] if tag != "B510EP"]
