"""Hits of equal date or score are in the order of their ids, however they were indexed."""

import io
import random

import pytest

import st32
from st32.export.entry import FeedEntry
from st32.record import Record
from tests.search.conftest import SERVERS
from tests.server.sites import patent

pytest.importorskip("tantivy")

from st32.fulltext import ordering
from st32.fulltext.index import update
from st32.fulltext.schema import store


def paged(index, query, total, size, **options):
    pages = (
        st32.search(index, query, offset=at, limit=size, **options) for at in range(0, total, size)
    )
    return [hit.id for page in pages for hit in page.hits]


@pytest.mark.parametrize("band", [3, 200], ids=["large groups", "small groups"])
def test_the_embedded_index(tmp_path, monkeypatch, band):
    monkeypatch.setattr(ordering, "_BAND", band)
    monkeypatch.setattr(ordering, "_MARGIN", 2)
    chance = random.Random(0)
    dates = {f"X{n:02}": chance.choice(["2001", "2002", "2002", None]) for n in range(50)}
    entries = [FeedEntry(id, store(Record(id=id, date=day))) for id, day in dates.items()]
    chance.shuffle(entries)
    for batch in (entries[:40], [*entries[30:], FeedEntry("X07", b"")]):
        update(tmp_path, batch)
    del dates["X07"]

    def of(*days):
        return [id for day in days for id in dates if dates[id] == day]

    assert paged(tmp_path, "*", 60, 7, sort="newest") == of("2002", "2001", None)
    assert paged(tmp_path, "*", 60, 7, sort="oldest") == of("2001", "2002", None)
    assert paged(tmp_path, "*", 60, 7) == list(dates)
    assert paged(tmp_path, "(date:2001)^5 OR date:2002", 60, 7) == of("2001", "2002")


@pytest.mark.parametrize("server", SERVERS)
def test_a_server(server, new_index):
    url, numbers = new_index(server), random.Random(0).sample(range(1, 10), 9)
    texts = io.BytesIO("".join(map(patent, numbers)).encode())
    assert st32.feed(texts, url=url, format=server).ok
    for sort in ("relevance", "newest"):
        assert paged(url, "kettle", 9, 4, sort=sort) == [f"EP{n:07}A1" for n in range(1, 10)]
