"""Volumes that depart from the standards' tables in ways that lose nothing."""

import pytest

import st32
from st32.checks.validation import check_document
from st35.packing import folder_records, read_manifest
from st35.unpacking import document_files
from tests.st35 import builders as b


def findings(tmp_path):
    found = st32.read(tmp_path / "volume1", on_diagnostic=pytest.fail)
    return [diagnostic.code for document in found for diagnostic, _ in check_document(document)]


def repacked(tmp_path, document):
    for name, data in document_files(document, "a", "cp437", 1, "AWSTAPE").items():
        (tmp_path / name).write_bytes(data)
    return b.rdw(folder_records(read_manifest(tmp_path)))


@pytest.mark.parametrize("order", ["big", "little"])
@pytest.mark.parametrize("length", [None, 256])
def test_version_v30_is_read_as_version_2(tmp_path, order, length):
    data = b.group4(b.drawing(160, 80)).ljust(length or 0, b"\0")
    version = {212: "V30", 215: len(data).to_bytes(4, order)}
    frames = [
        b.frame(data=data, fields=version | {6: "US", 10: "00091492", 34: f" {year}0091492"})
        for year in (2000, 2010)
    ]
    documents, faults = b.scanned(tmp_path, b"".join(frames))
    assert [(d.name, d.date) for d in documents] == [
        ("US20000091492A1", "19831019"),
        ("US20100091492A1", "19831019"),
    ]
    assert (documents[0].prefix.integer("component_length"), faults) == (len(data), [])
    assert findings(tmp_path) == []
    assert repacked(tmp_path, documents[0]) == b.rdw(frames[:1])


def padded(record, filling, charset):
    return b.put(record, {1: f"{len(record) + len(filling):05}"}, charset) + filling


@pytest.mark.parametrize(
    ("records", "filling", "charset"),
    [
        ([b.frame()], b"\0\0\0\0", "ebcdic"),
        ([b.frame()], b"junk", "ebcdic"),  # Item 43.2 bears item 45 out.
        (b.document("1", b.image(), limit=40), b"  ", "ascii"),
    ],
    ids=range(3),
)
def test_padded_records_keep_their_image(tmp_path, records, filling, charset):
    (plain,), _ = b.scanned(tmp_path, b.rdw(records))
    documents, faults = b.scanned(tmp_path, b.rdw([padded(r, filling, charset) for r in records]))
    assert b.contents(documents) == b.contents([plain])
    assert [(fault.code, fault.lost) for fault in faults] == [("record-padded", False)]
    assert repacked(tmp_path, documents[0]) == b.rdw(records)


def test_data_is_not_taken_for_padding(tmp_path):
    (record,) = b.document("1", b.text("Some words"))
    documents, faults = b.scanned(tmp_path, b.rdw([b.put(record, {20: "     ", 251: b"\0\4"})]))
    assert (documents[0].text, b.codes(faults)) == (b"Some words", ["record-length-wrong"])


def test_item_34_may_be_blank_in_a_texts_records(tmp_path):
    def records(full):
        text, image = b.document("02123456")
        return [b.put(text, {146: " " * 15}), b.put(image, {146: full.rjust(15)})]

    documents, faults = b.scanned(tmp_path, b.rdw(records("2002123456") + records("1902123456")))
    found = [(d.number, d.key[3], len(d.components)) for d in documents]
    assert (found, faults) == ([("2002123456",) * 2 + (2,), ("1902123456",) * 2 + (2,)], [])


@pytest.mark.parametrize("counted", [True, False])
def test_a_text_may_have_one_id_on_each_page(tmp_path, counted):
    whole = b.sgml("1", '<P><EMI ID="1.1" HE=6 WI=10> two <EMI ID="2.1" HE=6 WI=10>')
    first, _, second = whole.partition("two")
    parts = b.text(first), b.image(), b.text("two" + second), b.image("00020001")
    records = b.document("1", *parts, limit=90)
    if not counted:
        records = [b.put(record, {94: "    ", 111: " " * 6}) for record in records]
    (document,), faults = b.scanned(tmp_path, b.rdw(records))
    assert (document.text.decode(), b.codes(faults)) == (whole, ["text-id-repeated"])
    assert findings(tmp_path) == ["text-id-repeated"]
    (again,), _ = b.scanned(tmp_path, repacked(tmp_path, document))
    assert b.contents([again]) == b.contents([document])


def test_a_text_that_opens_again_is_another_issue_of_the_document(tmp_path):
    cut = b.document("1")[:1]
    documents, _ = b.scanned(tmp_path, b.rdw(cut + b.document("1", b.text(b.sgml("1")))))
    assert len(documents) == 2


@pytest.mark.parametrize("apart", [True, False])
def test_a_whole_facsimile_is_not_joined_to_the_change_before_it(tmp_path, apart):
    change = b.frame(2, pages=2, fields={76: "R", 211: "R"})
    whole = b.frame(1, pages=2, fields={76: "R"}) + b.frame(2, pages=2, fields={76: "R"})
    documents, _ = b.scanned(tmp_path, *([change, whole] if apart else [change + whole]))
    assert [[part.id[:4] for part in d.components] for d in documents] == [
        ["0002"],
        ["0001", "0002"],
    ]


def test_a_complete_document_does_not_go_on_in_the_next_volume(tmp_path):
    first, second = (b.document("1", b.image(id), status="R") for id in ("00010001", "00020001"))
    assert len(b.scanned(tmp_path, b.rdw(first), b.rdw(second))[0]) == 2
