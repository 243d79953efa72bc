"""A document as a Python object: edits of its XML, pickling, and what it says of its source."""

import copy
import gc
import pickle
import weakref

import pytest
from lxml import etree

import st32
from st32.checks.validation import check_document
from tests.outside import ROOT

EXAMPLE = ROOT / "examples/sources/EP9000001A1"


def example():
    (document,) = st32.read(EXAMPLE)
    return document


def test_an_edit_before_first_use_shows_in_the_record_and_on_the_page():
    document = example()
    check_document(document)
    document.xml.find(".//B542").text = "An edited title"
    assert "An edited title" in document.record.title.values()
    assert "An edited title" in st32.render(document)


def test_each_page_shows_the_xml_as_it_then_stands():
    document = example()
    assert document.record.title["en"] in st32.render(document)
    document.xml.find(".//B542").text = "An edited title"
    assert "An edited title" in st32.render(document)


@pytest.mark.parametrize("copied", [lambda d: pickle.loads(pickle.dumps(d)), copy.deepcopy])
@pytest.mark.parametrize(
    "path", [EXAMPLE, ROOT / "examples/patents.aws", ROOT / "tests/html/uspto.xml"]
)
def test_a_copy_has_the_edits_images_and_lines_of_the_original(copied, path):
    document = next(iter(st32.read(path)))
    document.xml.set("STATUS", "edited")
    record, twin = document.record, copied(document)
    assert (twin.record, twin.record.status) == (record, "edited")
    assert st32.render(twin) == st32.render(document)
    assert (twin.dialect, twin.diagnostics) == (document.dialect, document.diagnostics)
    places = [each.positions.of(each.xml.find(".//B190")) for each in (twin, document)]
    assert places[0] == places[1] is not None


def test_a_repaired_document_is_valid_but_not_faultless():
    (repaired,) = st32.read(ROOT / "examples/sources/EP9000002B1")
    assert (repaired.valid, repaired.faultless, example().faultless) == (True, False, True)


def test_a_used_document_is_freed_without_the_garbage_collector():
    document = st32.parse((ROOT / "tests/html/uspto.xml").read_bytes())
    assert document.record.title
    alive = weakref.ref(document)
    gc.disable()
    try:
        del document
        assert alive() is None
    finally:
        gc.enable()


def live_elements():
    return sum(map(etree.iselement, gc.get_objects()))


@pytest.mark.parametrize(
    "path",
    [
        "examples/sources/EP9000001A1",
        "examples/sources/EP9000002B1",
        "examples/sources/EP9000003A1",
        "examples/patents.aws",
        "tests/html/uspto.xml",
    ],
)
def test_no_cycle_and_no_cache_keeps_a_dropped_tree_alive(path):
    """The command puts off the collector. A tree lives as long as one of its elements does."""

    def use():
        for document in st32.read(ROOT / path):
            assert document.record.to_json()
            assert document.positions.of(document.xml)
            assert st32.render(document)

    use()  # Stylesheets and the like are loaded once, and kept.
    gc.collect()
    before = live_elements()
    gc.disable()
    try:
        use()
        assert live_elements() == before
    finally:
        gc.enable()


def test_the_facts_for_the_listings_are_those_of_the_record():
    names = ("office", "number", "kind", "date", "title", "application", "assignees")
    names += ("applicants", "inventors", "ipc", "locarno", "figures")
    documents = list(st32.read(ROOT / "examples/sources"))
    assert any(document.record.citations for document in documents)
    for document in documents:
        listed, whole = document.summary_record, document.record
        assert [getattr(listed, name) for name in names] == [getattr(whole, name) for name in names]
        assert (listed.citations, listed.other) == ([], [])
