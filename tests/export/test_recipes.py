"""The recipes of docs/tables.md, on what makes a reader that guesses go wrong."""

import re

import pytest

from st32.export.entry import FeedEntry
from st32.export.feeds import FORMATS
from st32.export.tables import layout
from st32.export.tables.folder import TABLE_FORMATS, write_tables
from st32.record import Citation, Claim, Record
from tests.outside import ROOT

duckdb = pytest.importorskip("duckdb")
pd = pytest.importorskip("pandas")
pytest.importorskip("pyarrow")

PLAIN = 25_000
AWKWARD = ["=1+1", "'quoted'", "-40 °C", "NA", 'a "b", c\nd', "007", "@home", " +x", "null"]


def numbered(number, **fields):
    fields = {"date": "1999-01-05", "title": {"en": "Plain"}} | fields
    return Record(id=f"XX{number:07}", office="XX", number=f"{number:07}", **fields)


def cited(number, date):
    return Citation("patent", "Cited", office="XX", number=f"{number:07}", date=date)


LAST = numbered(
    PLAIN,
    date="1999-02",
    citations=[cited(1, "1938-09"), cited(1, "about 1900"), cited(2, "1650"), cited(3, None)],
    claims=[
        Claim(number, "en", text, [1] * (number > 1)) for number, text in enumerate(AWKWARD, 1)
    ],
    keywords=AWKWARD,
    description={"en": "A long text. " * 250_000},
)
#: A string is the id of a deletion.
HISTORY = [*map(numbered, range(PLAIN)), LAST, numbered(1, title={"en": "New"}), "XX0000002"]
MOST_CITED = [("XX0000001", "New", 2), ("XX0000003", "Plain", 1)]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recipes")
    feed = FORMATS["jsonl"]
    lines = (feed.delete(each) if isinstance(each, str) else feed.store(each) for each in HISTORY)
    (folder / "patents.jsonl").write_text("".join(lines), "utf-8")
    entries = [
        FeedEntry(each, layout.delete(each).encode())
        if isinstance(each, str)
        else FeedEntry(each.id, layout.store(each).encode())
        for each in HISTORY
    ]
    for format in TABLE_FORMATS.values():
        write_tables(folder / "tables", format, entries, lambda *_: None)
    return folder


@pytest.fixture
def recipe(folder, monkeypatch):
    """Runs the block of a section that imports a library, and returns its variables."""
    monkeypatch.chdir(folder)
    monkeypatch.setattr(duckdb, "sql", duckdb.connect().sql)

    def run(heading, library):
        page = (ROOT / "docs/tables.md").read_text("utf-8")
        section = page.split(f"\n## {heading}\n")[1].split("\n## ")[0]
        (block,) = (b for b in re.findall(r"(?s)```python\n(.*?)```", section) if library in b)
        variables = {}
        exec(block, variables)
        return variables

    return run


def test_parquet_in_pandas(recipe):
    found = recipe("Parquet", "pandas")
    assert len(found["documents"]) == PLAIN
    assert list(found["independent"]["text"]) == AWKWARD[:1]


@pytest.mark.parametrize("heading", ["Parquet", "JSON Lines"])
def test_the_most_cited_in_duckdb(recipe, heading):
    assert recipe(heading, "duckdb")["most_cited"].fetchall() == MOST_CITED


def test_json_lines_in_pandas(recipe):
    found = recipe("JSON Lines", "pandas")
    patents = found["patents"].set_index("id")
    assert (len(patents), "XX0000002" in patents.index) == (PLAIN, False)
    assert list(patents.loc["XX0000001", ["number", "title.en"]]) == ["0000001", "New"]
    assert patents.loc[LAST.id, "date"] == "1999-02"
    assert list(found["citations"]["citing_id"]) == [LAST.id] * 4


def test_csv_in_pandas_has_the_true_values(recipe):
    read_table = recipe("CSV", "pandas")["read_table"]
    assert list(read_table("claims")["text"]) == AWKWARD
    last = read_table("documents").set_index("id").loc[LAST.id]
    assert (last["number"], last["keywords"], last["date_text"]) == ("0025000", AWKWARD, "1999-02")
    dates = read_table("citations")["date"]
    assert [None if pd.isna(day) else day.year for day in dates] == [1938, None, 1650, None]
    assert len(read_table("events")) == 0


def test_csv_in_duckdb_is_the_same_as_parquet(recipe):
    recipe("CSV", "duckdb")
    assert [text for (text,) in duckdb.sql("SELECT text FROM claims").fetchall()] == AWKWARD
    for table in layout.TABLES:
        as_csv, as_parquet = (
            duckdb.sql(f"FROM {source}")
            for source in (table.name, f"'tables/{table.name}.parquet'")
        )
        assert as_csv.types == as_parquet.types
        assert as_csv.fetchall() == as_parquet.fetchall()
