"""OCR in the jobs and their history. A script stands in for Tesseract, and counts its calls."""

import io
import json
import os
import sys
from pathlib import Path

import pytest
from PIL import Image, ImageDraw

import st32
from tests import outside
from tests.ocr.typesetting import Style
from tests.st35 import builders

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")

#: It reads two words on every page. The second is made of the page's pixels.
STAND_IN = """#!/bin/sh
case "$1" in
--version) echo "tesseract 5.0.0" ;;
--list-langs) printf 'List of languages:\\neng\\nita\\n' ;;
*) sum=$(cksum | cut -d' ' -f1 | tr 0-9 a-j)
   echo "$4" >> "$0.calls"
   if [ -e "$0.fails" ]; then echo "out of order" >&2; exit 3; fi
   printf '5\\t1\\t1\\t1\\t1\\t1\\t16\\t16\\t150\\t30\\t%s\\tgudgeon\\n' "${CONFIDENCE:-95}"
   printf '5\\t1\\t1\\t1\\t1\\t2\\t190\\t16\\t150\\t30\\t%s\\t%s.\\n' "${CONFIDENCE:-95}" "$sum" ;;
esac
"""
ID = "EP0091492A1"


@pytest.fixture(autouse=True)
def calls(tmp_path, monkeypatch):
    """Put the stand-in on the PATH, and return what gives the languages of its new calls."""
    (tmp_path / "bin").mkdir()
    script, log = tmp_path / "bin/tesseract", tmp_path / "bin/tesseract.calls"
    script.write_text(STAND_IN)
    script.chmod(0o755)
    monkeypatch.setenv("PATH", f"{script.parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.chdir(tmp_path)

    def since_last_asked():
        languages = log.read_text().split() if log.exists() else []
        log.unlink(missing_ok=True)
        return languages

    return since_last_asked


def _page(words):
    image = Image.new("1", (480, 160), "white")
    ImageDraw.Draw(image).text((40, 60), words, font=Style().face)
    return image


def _write(name, data):
    Path(name).write_bytes(data)
    return name


def _tiff(name=f"{ID}.tif", *pages):
    first, *rest = map(_page, pages or ("first page", "second page"))
    options = {"compression": "group4", "dpi": (300, 300), "append_images": rest}
    return _write(name, builders.tiff_file(first, save_all=True, **options))


def _volume(name, *components, status="N"):
    return _write(name, builders.rdw(builders.document("0091492", *components, status=status)))


def _image(number, words, status="N"):
    return builders.image(f"{number:04}0001", _page(words), status=status, fields={137: "4000"})


def _office_text():
    return _write("office.sgm", builders.sgml("0091492", "<P>The office's own text.").encode())


def _records(*inputs, **options):
    st32.feed(*inputs, output=(output := io.BytesIO()), **options)
    return [json.loads(line) for line in output.getvalue().splitlines()]


def _publish(*inputs, **options):
    return st32.publish(*inputs, output="site", search=False, **options)


def _codes(result):
    return [each.code for each in result.diagnostics]


def test_a_site_keeps_what_was_read_for_every_later_call(calls, tmp_path):
    assert _publish(_tiff(), ocr=True).counts.done == 1
    assert calls() == ["eng", "eng"]
    page = (tmp_path / "site" / ID / "index.html").read_text("utf-8")
    assert "This text is machine-read" in page and 'id="scan-2"' in page and "gudgeon" in page
    pdf = (tmp_path / "site" / ID / "document.pdf").read_bytes()
    assert b"/Outlines" in pdf

    assert _publish(_tiff(), ocr=True).counts.unchanged == 1
    assert st32.rebuild("site").ok
    (record,) = _records("site", ocr=True)
    assert record["ocr"] == {"engine": "Tesseract 5.0.0", "confidence": 95}
    for format in ("st32", "st36", "st96"):
        result = st32.convert("site", output=format, format=format, audit=True)
        assert result.ok
        assert "gudgeon" in (tmp_path / format / f"{ID}.xml").read_text("utf-8")
        assert _records(format)[0]["description"] == record["description"]
    assert calls() == []
    assert (tmp_path / "site" / ID / "document.pdf").read_bytes() == pdf


def _index(*inputs, **options):
    return st32.index(*inputs, output="out", **options)


def _xml(*inputs, **options):
    return st32.convert(*inputs, output="out", **options)


def _site(*inputs, **options):
    return st32.publish(*inputs, output="out", search=False, **options)


def _has(job, word):
    if job is _index:
        return bool(st32.search("out", word).hits)
    return word in json.dumps(_records("out"))


@pytest.mark.parametrize("job", [_site, _xml, _index])
def test_each_output_reads_a_page_once_and_gives_way_to_the_office(job, calls):
    volume = _volume("scans.st35", _image(1, "first page"), _image(2, "second page"))
    job(volume)
    assert not _has(job, "gudgeon")
    assert job(volume, ocr=True).counts.done == 1
    assert len(calls()) == 2
    assert job(volume, ocr=True).counts.unchanged == job(volume).counts.unchanged == 1
    assert _has(job, "gudgeon") and not calls()

    update = _volume("update.st35", _image(2, "another page", "R"), status="R")
    assert job(update, ocr=True).ok
    assert len(calls()) == 1

    job(_office_text())
    job(volume, ocr=True)
    assert _has(job, "own") and not _has(job, "gudgeon") and not calls()


@pytest.mark.parametrize("is_text_first", [True, False])
def test_the_office_wins_within_one_call(is_text_first, calls, tmp_path):
    inputs = [_office_text(), _tiff()][:: 1 if is_text_first else -1]
    (record,) = _records(*inputs, ocr=True)
    assert (record["description"], record["ocr"]) == ({"und": "The office's own text."}, None)
    assert not (is_text_first and calls())
    result = _publish(*inputs, ocr=True)
    assert (result.counts.documents, result.counts.with_faults) == (1, 0)
    assert (tmp_path / "site" / ID / "document.pdf").exists()


def test_the_office_also_wins_over_a_text_that_was_exported():
    _xml(_tiff(), ocr=True)
    exported = f"out/{ID}.xml"
    for inputs in ([exported, _office_text()], [_office_text(), exported]):
        assert {record["id"]: record["ocr"] for record in _records(*inputs)} == {ID: None}


def test_an_ocr_component_is_used_as_it_is(calls):
    volume = _volume("v.st35", _image(1, "a page"), builders.text("Their words", "00010000", "OCR"))
    (record,) = _records(volume, ocr=True)
    assert "Their words" in json.dumps(record)
    assert record["ocr"] is None and not calls()


def test_the_workers_share_the_pages_and_give_the_same_result(calls):
    inputs = [_tiff(f"US{n}B1.tif", *(f"page {n} {m}" for m in "abc")) for n in (5000001, 5000002)]
    frame = builders.frame(picture=_page("a frame"), fields={134: "0000000"})
    inputs.append(_write("frames.st33", builders.rdw([frame])))
    seen = []
    alone = _records(*inputs, inputs[0], ocr=True, jobs=1, on_progress=seen.append)
    assert [p.done for p in seen if p.stage == "reading scanned pages"] == [*range(1, 8)]
    assert _records(*inputs, ocr=True, jobs=2) == alone
    assert [record["ocr"]["confidence"] for record in alone] == [95] * 3


def test_a_page_that_failed_is_a_loss_and_is_read_again(calls, tmp_path):
    (tmp_path / "bin/tesseract.fails").touch()
    result = _publish(_tiff(), _write("other.sgm", builders.sgml("0000001").encode()), ocr=True)
    (failure,) = result.diagnostics
    assert failure.message.startswith("pages 1 and 2 could not be read: tesseract ended with")
    assert not result.ok and result.counts.done == 2
    (tmp_path / "bin/tesseract.fails").unlink()
    assert _publish(_tiff(), ocr=True).ok
    assert _records("site")[0]["ocr"]


def test_a_page_that_is_replaced_without_ocr_loses_its_old_text():
    _publish(_volume("scans.st35", _image(1, "first page"), _image(2, "second page")), ocr=True)
    result = _publish(_volume("update.st35", _image(2, "another page", "R"), status="R"))
    assert _codes(result) == ["ocr-failed"]
    assert _records("site")[0]["description"]["en"].count("gudgeon") == 1


def test_a_doubtful_page_is_named(monkeypatch, tmp_path):
    monkeypatch.setenv("CONFIDENCE", "60")
    assert _codes(_publish(_tiff(), ocr=True)) == ["ocr-doubtful"] * 2
    assert "low confidence: 1, 2." in (tmp_path / "site" / ID / "index.html").read_text("utf-8")


def test_another_language_reads_the_pages_again(calls):
    for language, expected in ((None, ["eng"] * 2), ("en", []), ("it", ["ita"] * 2), (None, [])):
        _publish(_tiff(), ocr=True, ocr_language=language)
        assert calls() == expected


def test_a_broken_tiff_ends_nothing():
    broken = _write("US5000001A.tif", builders.tiff_file(_page("cut short"))[:40])
    result = _publish(broken, _tiff(), ocr=True)
    assert (_codes(result), result.counts.done) == (["input-unreadable"], 1)


def test_a_broken_page_of_a_tiff_costs_only_that_page():
    data = bytearray(Path(_tiff()).read_bytes())
    data[20:60] = b"\0\0\1" * 13 + b"\0"
    result = _publish(_write(f"{ID}.tif", data), ocr=True)
    assert sorted(_codes(result)) == ["image-broken", "ocr-failed"]
    assert _records("site")[0]["description"]["en"].count("gudgeon") == 1


@pytest.mark.parametrize(
    ("name", "options", "advice"),
    [
        (f"{ID}.tif", ["--ocr", "--ocr-language", "fr"], "apt install tesseract-ocr-fra"),
        (f"{ID}.tif", ["--ocr", "--ocr-language", "../eng -c x=$(y)"], "is not a language"),
        ("DE3000001A1.tif", ["--ocr"], "apt install tesseract-ocr-deu"),
        (f"{ID}.tif", ["--ocr-language", "en"], "--ocr-language needs --ocr"),
        (f"{ID}.tif", [], "--ocr reads a TIFF file that is named by its publication number"),
    ],
)
def test_what_is_missing_is_said_before_any_work(name, options, advice, tmp_path):
    done = outside.st32("publish", _tiff(name), "-o", "site", *options)
    assert done.returncode == 2 and advice in done.stderr
    assert not (tmp_path / "site").exists()


@pytest.mark.parametrize("command", ["feed", "xml"])
def test_a_stream_is_refused_too_if_the_first_office_has_no_language(command):
    done = outside.st32(command, _tiff("DE3000001A1.tif"), "--ocr")
    assert (done.returncode, done.stdout) == (2, "")
    assert "apt install tesseract-ocr-deu" in done.stderr


def test_a_missing_tesseract_is_named_with_its_package(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(st32.UsageError, match="apt install tesseract-ocr"):
        _publish(_tiff(), ocr=True)
