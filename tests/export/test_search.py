"""`st32 index` and `st32 search`."""

import json
import subprocess
import sys

import pytest

from st32 import read
from st32.diagnostics import Error
from st32.export.entry import FeedEntry
from tests.outside import SAMPLES, needs_shared, st32

pytest.importorskip("tantivy")

from st32.export.search.hits import search
from st32.export.search.index import update
from st32.export.search.schema import store


@pytest.fixture(scope="module")
def index(documents, tmp_path_factory):
    folder = tmp_path_factory.mktemp("search") / "index"
    assert st32("index", documents, "-o", folder).returncode == 0
    return folder


def entry(record):
    return FeedEntry(record.id, store(record).encode())


def found(index, query):
    """The last digits of the numbers, best first."""
    return "".join(hit.id[8] for hit in search(index, query, 10)[1])


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ('claims:"optical disk" AND ipc:G11B', "1"),
        ("claims:optical claims:disk", "13"),
        ('claims:"disk optical"~1', "3"),
        ("title:disk", "1"),
        ("Haus", "2"),
        ("claims:Docht", "2"),
        ("title:ollampen", "2"),
        ("abstract_de:Häusern", "2"),
        ("ディスク", "4"),
        ("optic*", "13"),
        ("inventor:O'Sample", "1"),
        ("inventor:muster", "2"),
        ("ipc:g", "134"),
        ("ipc:G11B7", "1"),
        ('ipc:"G11B 5/00"', "3"),
        ("ipc:G11B7/2*", "1"),
        ("EP0000002", "2"),
        ("id:ep0000003a1", "3"),
        ("cites:US2000001 language:de", "2"),
        ("date:1993", "2"),
        ("date:[1992-05-13 TO 1995]", "124"),
        ("date:{1992 TO 1995-12-31}", "2"),
        ("date:>=19930201", "24"),
        ("date:[* TO 1992]", "1"),
        ("filed:1990-01", "1234"),
        ("disk -title:lamp", "1"),
        ("disk AND NOT title:lamp", "1"),
        ("NOT disk", "24"),
        ("ipc:G11B title:lamp OR title:Öllampe", "3"),
        ("title:(lamp OR disk)", "13"),
        ("disk - optical", "13"),
        ("zeppelin", ""),
    ],
)
def test_queries(index, query, expected):
    assert "".join(sorted(found(index, query))) == expected


def test_a_title_counts_for_more_than_an_abstract(index):
    assert found(index, "lamp").startswith("3")


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ('"open', "quotes"),
        ("colour:red", 'no field "colour"; there are id, title'),
        ("date:yesterday", "not a date"),
        ("title:[a TO b]", "take a range"),
        ("", "empty"),
        ("(" * 500 + "a" + ")" * 500, "nested"),
    ],
)
def test_bad_queries(index, query, message):
    with pytest.raises(Error, match=message):
        search(index, query, 10)


def test_the_command(index):
    reply = json.loads(st32("search", index, "Haus", "--json").stdout)
    (hit,) = reply["hits"]
    assert (reply["schema"], reply["total"]) == (1, 1)
    assert (hit["id"], hit["date"], hit["title"]) == ("EP0000002A1", "1993-02", "Öllampe")
    assert [hit["snippet"]["text"][a:b] for a, b in hit["snippet"]["highlights"]] == ["Häuser"]
    shown = st32("search", index, "lamp", "--limit", "1").stdout
    assert "EP0000003A1" in shown
    assert "**Lamp**" in shown
    assert "EP0000001A1" not in shown


def test_extending_replacing_and_deleting(documents, tmp_path):
    entries = [entry(document.record) for document in read(documents)]
    steps = {"12": entries[:2], "1234": entries, "234": [FeedEntry("EP0000001A1", b"")]}
    for expected, changes in steps.items():
        update(tmp_path, changes)
        assert found(tmp_path, "*") == expected


def test_a_killed_run_leaves_the_old_index(documents, tmp_path):
    st32("index", documents, "-o", tmp_path)
    script = """
import os, pathlib, sys
from st32.export.search.index import update
def changes():
    yield "EP0000001A1", b""
    yield "X", b'{"id": "X", "title_en": "disk"}'
    os._exit(9)
update(pathlib.Path(sys.argv[1]), changes())
"""
    assert subprocess.run([sys.executable, "-c", script, tmp_path]).returncode == 9
    assert found(tmp_path, "title:disk") == "1"
    update(tmp_path, [])
    assert found(tmp_path, "*") == "1234"


def test_two_writers(documents, tmp_path):
    def changes():
        with pytest.raises(Error, match="another `st32 index`"):
            update(tmp_path, [])
        yield entry(next(read(documents)).record)

    update(tmp_path, changes())
    assert found(tmp_path, "*") == "1"


def test_folders_that_hold_no_index_of_ours(documents, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    result = st32("index", documents, "-o", tmp_path)
    assert (result.returncode, "index-missing" in result.stderr) == (2, True)
    assert [path.name for path in tmp_path.iterdir()] == ["notes.txt"]
    (tmp_path / "st32-index.json").write_text('{"schema": 2}')
    result = st32("search", tmp_path, "lamp")
    assert (result.returncode, "version 2" in result.stderr) == (2, True)


@pytest.mark.parametrize("arguments", [["index", "in.sgm", "-o", "out"], ["search", "out", "a"]])
def test_without_the_extra(arguments, tmp_path):
    (tmp_path / "in.sgm").touch()
    script = "import sys; sys.modules['tantivy'] = None; from st32.cli import main; main()"
    command = [sys.executable, "-c", script, *arguments]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 2
    assert 'pip install ".[search]"' in result.stderr


@needs_shared
def test_every_sample_is_found(tmp_path):
    paths = [*SAMPLES.glob("[sd]*/EP*.sgm"), *SAMPLES.glob("uspto/*.[xs][mg][lm]")]
    records = [document.record for path in paths for document in read(path)]
    update(tmp_path, map(entry, records))

    def ids(query):
        return [hit.id for hit in search(tmp_path, query, 100)[1]]

    for record in records:
        phrases = [("title", title) for title in record.title.values()]
        phrases += [("inventor", record.inventors[0].name), *(("ipc", s[:4]) for s in record.ipc)]
        for field, phrase in phrases:
            assert record.id in ids(f'{field}:"{phrase.replace(chr(34), " ")}"'), phrase
    assert ids("title:Nutzungsgebühr") == ["EP1326188A2"]
    assert ids('claims:"optical memory" AND ipc:B32B') == ["US6337117B1"]
