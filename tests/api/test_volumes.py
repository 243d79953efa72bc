"""``st32.inspect``, ``st32.unpack`` and ``st32.pack``."""

import io
import json
import os

import pytest

import st32
import st35
from st35 import libtiff
from tests.outside import ROOT
from tests.st35 import builders as b

TAPE = ROOT / "examples/patents.aws"
RELEASED = ROOT / "tests/released/unpacked"


def test_inspect_returns_volumes_and_documents():
    found = st32.inspect(TAPE)
    assert [(volume.container, volume.serial) for volume in found.volumes] == [
        ("AWSTAPE", "SAMPLE")
    ]
    assert [each.id for each in found.documents] == ["EP9000001A1", "EP9000002B1", "EP9000003A1"]
    text, image, *_ = found.documents[0].components
    size = (ROOT / "examples/sources/EP9000001A1/EP9000001A1.sgm").stat().st_size
    assert (text.size, image.format, image.records[0].prefix["office"]) == (size, "G4", "EP")


@pytest.mark.parametrize("job", [st32.inspect, st32.unpack])
def test_damaged_documents_are_counted_and_progress_is_told(tmp_path, job):
    volume, steps = b.rdw(b.document("1") + b.document("2"))[:-9], []
    result = job(io.BytesIO(volume), output=tmp_path / "out", on_progress=steps.append)
    assert (result.ok, result.counts.done, result.counts.failed) == (False, 1, 1)
    assert [(step.documents, step.total) for step in steps] == [(1, len(volume)), (2, len(volume))]
    assert 0 < steps[0].done < steps[1].done <= len(volume)


def test_pack_counts_what_it_refuses_and_tells_its_progress():
    steps = []
    result = st32.pack(ROOT / "examples/sources", output=io.BytesIO(), on_progress=steps.append)
    assert (result.ok, result.counts.done, result.counts.failed) == (False, 1, 2)
    assert [step.documents for step in steps] == [1, 2, 3]


@pytest.mark.parametrize(
    ("job", "options"),
    [
        (st32.inspect, {"format": "xml"}),
        (st32.pack, {"format": "tar"}),
        (st32.pack, {"charset": "E"}),
    ],
)
def test_a_wrong_value_is_refused(tmp_path, job, options):
    with pytest.raises(st32.UsageError, match=f"{next(iter(options))} is"):
        job(TAPE, output=tmp_path / "out", **options)
    assert list(tmp_path.iterdir()) == []


def test_a_name_that_is_not_utf8_gives_valid_json(tmp_path):
    (tmp_path / os.fsdecode(b"caf\xe9")).write_bytes(b.rdw(b.document("1")))
    st32.inspect(tmp_path, output=(listing := io.BytesIO()), format="json")
    assert (
        json.dumps(json.loads(listing.getvalue()), ensure_ascii=False).encode().count(b"caf") == 2
    )


def test_without_libtiff_the_user_is_told_that_damage_passes(monkeypatch):
    monkeypatch.setattr(libtiff, "library", lambda: None)
    assert [found.code for found in st32.inspect(TAPE).diagnostics] == ["images-unchecked"]
    st32.validate(TAPE, output=(report := io.BytesIO()), jobs=1)
    assert b"warning[images-unchecked]" in report.getvalue()


def test_no_name_is_one_that_windows_reserves(tmp_path):
    record = b.put(b.document("", b.text("x"))[0], {6: "CON "})
    st32.unpack(io.BytesIO(b.rdw([record])), output=tmp_path / "out")
    assert sorted(path.name for path in (tmp_path / "out").rglob("C*")) == ["CON_", "CON_.sgm"]
    (tmp_path / "a.sgm").write_text(b.sgml("1", '<P><EMI ID="1.1" HE=6 WI=10 FILE="nul.png">'))
    b.drawing().save(tmp_path / "nul.png")
    assert [image.name for image in next(st32.read(tmp_path / "a.sgm")).images] == ["nul_"]


def test_a_folder_that_the_first_release_unpacked_gives_its_volume_again():
    assert st32.pack(
        RELEASED / "files", output=(again := io.BytesIO()), format="aws", serial="FIRST"
    ).ok
    assert again.getvalue() == (RELEASED / "volume.aws").read_bytes()


def test_a_volume_that_the_first_release_packed_opens_whole(tmp_path):
    (document,) = st35.read(RELEASED / "volume.aws", on_fault=pytest.fail)
    folder = RELEASED / "files/EP9000003A1"
    assert document.text.decode("cp037") == (folder / "EP9000003A1.sgm").read_text("utf-8")
    assert [b.pixels(part.picture.png()) for part in document.components[1:]] == [
        b.pixels(path.read_bytes()) for path in sorted(folder.glob("*.tif"))
    ]
    assert st32.unpack(RELEASED / "volume.aws", output=tmp_path).ok
    assert (tmp_path / folder.name / "manifest.json").read_bytes() == (
        folder / "manifest.json"
    ).read_bytes()
