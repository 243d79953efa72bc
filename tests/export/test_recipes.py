"""The recipes of docs/tables.md, on what makes a reader that guesses go wrong."""

import re

import pytest

from st32.export.entry import FeedEntry
from st32.export.feeds import FORMATS
from st32.export.tables import layout
from st32.export.tables.folder import TABLE_FORMATS, write_tables
from st32.record import Application, Citation, Claim, Paragraph, Record, Related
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


def filed(number, application, *related):
    return Record(
        id=f"US{number}", office="US", application=Application(number=application), related=related
    )


FAMILY = [
    filed(1, "08000001"),
    filed(2, "09000002", Related("continuation-in-part", "US", "08/000,001")),
    filed(
        3,
        "09000003",
        Related("continuation", "US", "09/000002", child="09/000003"),
        Related("continuation-in-part", "US", "08/000001", child="09/000002"),
        Related("continuation", "US", None),
    ),
    filed(4, None),
]
#: The section, heading, kind and text of each paragraph.
OUTLINE = [
    ("abstract", None, "paragraph", "Gist."),
    ("detailed", "Example", "heading", "Example"),
    *(("detailed", "Example", "paragraph", letter * 1000) for letter in "abc"),
    ("detailed", "Example", "heading", "Example"),
    ("detailed", "Example", "table", "d"),
]


@pytest.fixture
def family(recipe, tmp_path, monkeypatch):
    """Like `recipe`, on the tables of a few documents that have paragraphs and parents."""
    paragraphs = [
        Paragraph("US1", position, "en", *fields, None, text)
        for position, (*fields, text) in enumerate(OUTLINE, 1)
    ]
    data = [layout.DocumentData(each, paragraphs * (each.id == "US1")) for each in FAMILY]
    entries = [FeedEntry(each.record.id, layout.encoded(each).encode()) for each in data]
    write_tables(tmp_path / "tables", TABLE_FORMATS["parquet"], entries, lambda *_: None)
    monkeypatch.chdir(tmp_path)
    return recipe


def rows_of(table):
    if isinstance(table, pd.DataFrame):
        return [tuple(None if pd.isna(cell) else cell for cell in row) for row in table.to_numpy()]
    return table.fetchall()


@pytest.mark.parametrize("library", ["import pandas", "import duckdb"])
def test_a_continuation_is_joined_to_its_parent(family, library):
    assert rows_of(family("From a continuation to its parent", library)["parents"]) == [
        ("US2", "continuation-in-part", "US1"),
        ("US3", "continuation", "US2"),
    ]


@pytest.mark.parametrize("library", ["import pandas", "import duckdb"])
def test_passages_keep_their_headings(family, library):
    assert rows_of(family("Passages with their headings", library)["passages"]) == [
        ("US1", 1, "abstract", None, "Gist."),
        ("US1", 3, "detailed", "Example", f"{'a' * 1000}\n{'b' * 1000}"),
        ("US1", 5, "detailed", "Example", "c" * 1000),
        ("US1", 7, "detailed", "Example", "d"),
    ]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recipes")
    feed = FORMATS["jsonl"]
    lines = (
        feed.delete(each).encode() if isinstance(each, str) else feed.store(each)
        for each in HISTORY
    )
    (folder / "patents.jsonl").write_bytes(b"".join(lines))
    entries = [
        FeedEntry(each, layout.delete(each).encode())
        if isinstance(each, str)
        else FeedEntry(each.id, layout.encoded(layout.DocumentData(each)).encode())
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
