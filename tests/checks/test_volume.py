"""Each rule on volumes fires on one fault, and not on the nearest thing that is allowed."""

import pytest

import st32
from st32.checks.rules.identity import sources_agree
from st32.checks.rules.volume import RULES
from tests.st35 import builders as b

DRAWING = b.drawing()
STREAM = b.group4(DRAWING)


def with_image(fields=(), **options):
    return b.document("1", b.text(b.sgml("1")), b.image(fields=fields, **options))


def with_tiff(data=None, fields=(), **tags):
    return with_image({137: "F", **dict(fields)}, data=data or b.profile_tiff(DRAWING, **tags))


def in_all(fields):
    return [b.put(record, fields) for record in b.document("1")]


def in_second(fields):
    first, second = b.document("1", b.image(), limit=len(STREAM) - 1)
    return [first, b.put(second, fields)]


def with_ids(*pairs):
    tags = "".join(f'<EMI ID="{tag}" HE=6 WI=10>' for tag, _ in pairs)
    return b.document("1", b.text(b.sgml("1", f"<P>{tags}")), *(b.image(id) for _, id in pairs))


def unnamed(flags):
    return b.document("1", b.image("00000001", fields={138: flags}), b.image("00020001"))


def long_text(size):
    return b.document("1", b.text(b.sgml("1").ljust(size)), limit=size)


# The code, records with the fault, and records with a near miss.
CASES = [
    ("item-missing", in_all({80: " " * 8}), in_all({100: " " * 21})),
    ("item-missing", with_image({210: " "}), with_image({201: " "})),
    ("item-missing", with_image({181: "  "}), with_image({181: " " * 30}, data=b"", status="M")),
    ("item-missing", [b.frame(fields={203: "    "})], [b.frame(fields={202: " "})]),
    ("item-invalid", in_all({88: "M"}), in_all({88: "R"})),
    ("item-invalid", in_all({80: "19950229"}), in_all({80: "19960229"})),
    ("item-invalid", in_all({78: "E1"}), in_all({78: "DD"})),
    ("item-invalid", in_all({19: "E"}), in_all({19: " "})),
    ("item-invalid", in_all({10: "       2"}), in_all({10: "00000001"})),
    ("item-invalid", in_all({101: "A4 "}), in_all({101: " 97"})),
    ("item-invalid", with_image({185: "10"}), with_image({183: "99 800901500720120"})),
    ("item-invalid", with_image({201: "5"}), [b.put(long_text(300)[0], {201: "5"})]),
    ("item-invalid", with_image(type="PIC"), with_image(type="GAI")),
    ("item-invalid", with_tiff(fields={137: "4"}), with_tiff()),
    ("item-invalid", [b.frame(fields={211: "D"})], [b.frame(fields={211: "R"})]),
    ("item-inconsistent", in_second({201: "2"}), in_second({101: "210"})),
    ("twin-mismatch", in_second({107: "0007"}), in_second({107: "    "})),
    ("twin-mismatch", in_second({38: b"\2\0"}), in_second({107: "   2"})),
    ("twin-mismatch", in_all({111: "000003"}), in_all({25: "  ", 111: "000003"})),
    ("twin-mismatch", in_second({20: "00002"}), in_second({20: "00001"})),
    ("count-wrong", in_all({94: b"\0\0\0\1", 111: "000001"}), in_all({94: "    ", 111: " " * 6})),
    ("count-wrong", in_second({98: b"\0\1", 117: "0001"}), in_second({})),
    (
        "count-wrong",
        [b.frame(fields={215: b"\0\0\0\1"})],
        [b.frame(fields={212: "   ", 215: "OURS"})],
    ),
    ("record-too-long", long_text(19741), long_text(19740)),
    (
        "id-scheme-mixed",
        with_ids(("1", "00000001"), ("2.1", "00020001")),
        with_ids(("0.1", "00000001"), ("2.1", "00020001")),
    ),
    (
        "id-scheme-mixed",
        with_ids(("1.1", "00010001"), ("0.2", "00000002")),
        with_ids(("1", "00000001"), ("2", "00000002")),
    ),
    ("id-scheme-mixed", unnamed("00100000"), unnamed("00000101")),
    ("frame-size-mismatch", with_image({193: "0071"}), with_image({193: "0072"})),
    ("frame-size-mismatch", with_tiff(fields={197: "0121"}), with_tiff(fields={201: "2"})),
    ("frame-size-mismatch", with_image({187: "012"}), with_image({187: "008"})),
    ("eofb-missing", with_image(data=STREAM[:-2]), with_image(data=STREAM + b"\0")),
    ("tiff-profile", with_tiff(order=">"), with_tiff(version=50, t279=15 * 72)),
    ("tiff-profile", with_tiff(t262=1), with_tiff(t293=0)),
    ("tiff-profile", with_tiff(t274=6), with_tiff(t274=4)),
    ("tiff-profile", with_tiff(b.tiff_file(DRAWING, compression="packbits")), with_tiff()),
    ("tiff-not-bilevel", with_tiff(b.tiff_file(DRAWING.convert("L"))), with_tiff()),
]


def findings(tmp_path, records):
    (path := tmp_path / "week.st35").write_bytes(b.rdw(records))
    (document,) = st32.read(path)
    assert not document.logical_record.faults
    return [(rule, finding) for rule in RULES for finding in rule(document)]


@pytest.mark.parametrize(("code", "faulty", "allowed"), CASES, ids=[case[0] for case in CASES])
def test_one_fault_gives_one_finding(tmp_path, code, faulty, allowed):
    found = [finding for _, finding in findings(tmp_path, faulty)]
    assert [finding.code for finding in found] == [code]
    assert found[0].offset in (0, len(b.word(faulty[0])), len(b.rdw(faulty[:2])))
    assert findings(tmp_path, allowed) == []


def test_every_rule_has_a_case(tmp_path):
    assert {rule for _, faulty, _ in CASES for rule, _ in findings(tmp_path, faulty)} == set(RULES)


def test_a_slip_in_every_record_is_reported_once(tmp_path):
    ((_, finding),) = findings(tmp_path, in_all({88: "X"}))
    assert finding.message == (
        'TXT 00000001: item 15 (document status) is "X", not N or R or D'
        " (and in 1 more of the document's records)"
    )


@pytest.mark.parametrize(
    ("in_prefix", "codes"), [("352000001", []), ("352000002", ["identity-mismatch"])]
)
def test_a_japanese_number_may_have_its_era_in_the_prefix(tmp_path, in_prefix, codes):
    """ST.33 Appendix V."""
    words = b.text(b.sgml("52000001").replace("EP", "JP"))
    (record,) = b.document(in_prefix[1:], words)
    (tmp_path / "volume").write_bytes(b.rdw([b.put(record, {6: "JP", 146: f"{in_prefix:>15}"})]))
    (document,) = st32.read(tmp_path / "volume")
    assert [finding.code for finding in sources_agree(document)] == codes
