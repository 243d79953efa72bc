"""The commands `st32 index` and `st32 search`, and the index on disk."""

import csv
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from st32 import UsageError, read, search
from st32.diagnostics import Error
from st32.export.entry import FeedEntry
from st32.record import Party, Record
from tests.outside import SAMPLES, needs_shared, st32

pytest.importorskip("tantivy")

from st32.fulltext.index import update
from st32.fulltext.schema import store
from st32.fulltext.searcher import Searcher


@pytest.fixture(scope="module")
def index(documents, tmp_path_factory):
    folder = tmp_path_factory.mktemp("search") / "index"
    assert st32("index", documents, "-o", folder).returncode == 0
    return folder


def entry(record):
    return FeedEntry(record.id, store(record))


def found(index, query):
    """The last digits of the numbers."""
    return "".join(sorted(hit.id[8] for hit in search(index, query).hits))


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


def test_the_stars_of_a_text_stay_in_its_snippet(tmp_path):
    update(tmp_path, [entry(Record(id="X1", abstract={"en": "A kettle of grade ****."}))])
    assert "A **kettle** of grade ****." in st32("search", tmp_path, "kettle").stdout


def test_pages_facets_and_filters(index):
    options = ["--sort", "oldest", "--limit", "1", "--page", "2", "--facet", "class"]
    result = st32("search", index, "*", *options, "--filter", "year=1992", "--filter", "year=1993")
    assert result.stdout == "EP0000002A1  1993-02  Öllampe\n\nclass\n      1  F21V\n      1  G11B\n"
    assert result.stderr == "Found 2 documents; showing 2 to 2.\n"


@pytest.mark.parametrize(
    ("paging", "reason"),
    [
        ({"sort": "best"}, "not an order"),
        ({"offset": -1}, "cannot be negative"),
        ({"facets": ["colour"]}, "not a facet"),
    ],
)
def test_paging_that_cannot_be(index, paging, reason):
    with pytest.raises(UsageError, match=reason):
        search(index, "lamp", **paging)


def test_csv_stays_text(tmp_path):
    owners = [Party("@Example"), Party("Other")]
    update(tmp_path, [entry(Record(id="X1", title={"en": "=1+1, lamp"}, applicants=owners))])
    text = st32("search", tmp_path, "*", "--csv").stdout.removeprefix("\ufeff")
    (row,) = csv.DictReader(text.splitlines())
    assert (row["id"], row["title"], row["owners"]) == ("X1", "'=1+1, lamp", "'@Example; Other")


def test_a_fault_is_pointed_at(index):
    result = st32("search", index, "lamp near3 oil")
    assert result.returncode == 2
    assert result.stderr.splitlines()[1:] == ["    lamp near3 oil", "         ^"]


def test_a_searcher_stays_open(documents, tmp_path):
    first, *others = (entry(document.record) for document in read(documents))
    update(tmp_path, [first])
    searcher = Searcher(tmp_path)
    update(tmp_path, [*others, first.with_id("EP0000001A1-2")])
    searcher.reload()
    with ThreadPoolExecutor(3) as pool:
        results = pool.map(searcher.search, ["*", "EP0000001", "id:EP0000001A1-2"])
    assert (len(searcher), [result.total for result in results]) == (5, [5, 2, 1])


def test_counts_are_exact_across_segments(tmp_path, monkeypatch):
    monkeypatch.setattr("st32.fulltext.searcher._CANDIDATES", 1)
    for batch, owners in enumerate(["AAAAB", "ABB"]):
        records = (Record(id=f"X{batch}{n}", applicants=[Party(o)]) for n, o in enumerate(owners))
        update(tmp_path, map(entry, records))
    (counted,) = search(tmp_path, "*", facets=["owner"], facet_limit=1).facets["owner"]
    assert (counted.value, counted.count) == ("A", 5)


@pytest.mark.parametrize(
    "query",
    ["lamp " * 500, "*a*", " OR ".join(f'"a b{n}" NEAR50 c*' for n in range(9))],
    ids=["long", "leading wildcard", "many wildcards to prepare"],
)
def test_only_a_guarded_searcher_refuses_costly_queries(index, query):
    with pytest.raises(Error, match="query-too-costly"):
        Searcher(index).search(query)
    assert Searcher(index, guarded=False).search(query.replace("50", "")).total <= 4


def test_cost_is_judged_by_how_many_documents_have_a_word(tmp_path, monkeypatch):
    monkeypatch.setattr("st32.fulltext.cost._LEAST_BUDGET", 0)  # As for a large index.
    common = entry(Record(id="X", description={"en": "apparatus comprising several members"}))
    rare = entry(Record(id="Y", description={"en": "hot air in the cap"}))
    update(tmp_path, [rare, *(common.with_id(f"X{n}") for n in range(1000))])
    searcher = Searcher(tmp_path)
    assert searcher.search('"hot air" NEAR10 cap').total == 1
    with pytest.raises(Error, match="query-too-costly"):
        searcher.search('"apparatus comprising" NEAR10 members')


def test_a_snippet_shows_where_the_words_are_near(tmp_path):
    apart = "The temperature " + "x " * 30 + "range. "
    for filler in range(630, 830, 20):  # Somewhere, the match is at the end of a piece.
        text = apart + "word " * filler + "A range of low temperature. " + "More. " * 900
        update(tmp_path, [entry(Record(id=f"X{filler}", description={"en": text}))])
    hits = search(tmp_path, "temperature NEAR3 range").hits
    assert len(hits) == 10
    for hit in hits:
        (start, _), (_, end) = hit.snippet.highlights
        assert hit.snippet.text[start:end] == "range of low temperature"


def test_a_snippet_from_deep_in_a_long_text(tmp_path):
    text = "A winch. " + "Filler words go on. " * 900 + "The winch has a pawl. " + "More. " * 90
    update(tmp_path, [entry(Record(id="X1", description={"en": text}))])
    snippet = search(tmp_path, "winch pawl").hits[0].snippet
    assert [snippet.text[start:end] for start, end in snippet.highlights] == ["winch", "pawl"]
    assert len(snippet.text) <= 200
    assert f" {snippet.text} " in text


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
from st32.fulltext.index import update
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
    (tmp_path / "st32-index.json").write_text('{"schema": 3}')
    result = st32("search", tmp_path, "lamp")
    assert (result.returncode, "version 3" in result.stderr) == (2, True)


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
        return [hit.id for hit in search(tmp_path, query, limit=100).hits]

    for record in records:
        phrases = [("title", title) for title in record.title.values()]
        phrases += [("inventor", record.inventors[0].name), *(("ipc", s[:4]) for s in record.ipc)]
        for field, phrase in phrases:
            assert record.id in ids(f'{field}:"{phrase.replace(chr(34), " ")}"'), phrase
        if record.application and record.application.number:
            assert record.id in ids(f'ap="{record.application.number}"')
        for filing in filter(lambda filing: filing.number, record.priorities):
            assert record.id in ids(f'pr="{filing.office or ""} {filing.number}"'), filing
        for cited in filter(lambda cited: cited.id, record.citations[:5]):
            assert record.id in ids(f"cites:{cited.id}"), cited
    assert ids("title:Nutzungsgebühr") == ["EP1326188A2"]
    assert ids('claims:"optical memory" AND ipc:B32B') == ["US6337117B1"]
