"""The site: its index, the links between documents, and house styles."""

import json
import shutil

import pytest
from lxml import html

import st32
from st32.diagnostics import Error
from st32.site import listing, search
from st32.site.building import finish, is_reserved
from tests.html.pages import dead_links, publish, sgml, specimens, texts


def add(site, cites="", **identity):
    front = f"<B500><B560><B561>{cites}</B500>" if cites else ""
    publish([st32.parse(sgml(front=front, **identity))], site)


def read(path):
    return html.fromstring(path.read_bytes())


def listed(path):
    return read(path).xpath("//li/@data-id")


def contents(site):
    return {path: path.read_bytes() for path in site.rglob("*") if path.is_file()}


def test_a_site_has_no_dead_link_and_finishing_it_again_changes_nothing(tmp_path):
    site = tmp_path / "site"
    publish(st32.read(specimens(tmp_path / "in")), site)
    assert finish(site, None, search=False) == []
    assert dead_links(site) == []
    assert texts(read(site / "index.html"), "//h2") == ["Boiling H2O", "Kettle with a whistle"]
    before = contents(site)
    finish(site, None, search=False)
    assert contents(site) == before
    assert all(
        is_reserved(path.name) != (path / "index.html").exists() for path in site.glob("[!.]*")
    )


def test_the_index_is_by_date_and_by_number_in_pages_that_come_and_go(tmp_path, monkeypatch):
    monkeypatch.setattr(listing, "PAGE_LENGTH", 2)
    for number, date in (("1000", "19990101"), ("999", "19980101"), ("20", "20000101")):
        add(tmp_path, office="GB", number=number, date=date)
        finish(tmp_path, None, search=False)
    assert listed(tmp_path / "index.html") == ["GB20A1", "GB1000A1"]
    assert listed(tmp_path / "by-date-2.html") == ["GB999A1"]
    assert listed(tmp_path / "by-number.html") == ["GB20A1", "GB999A1"]
    assert dead_links(tmp_path) == []
    shutil.rmtree(tmp_path / "GB20A1")
    finish(tmp_path, None, search=False)
    assert sorted(path.name for path in tmp_path.glob("*.html")) == ["by-number.html", "index.html"]


def test_a_citation_is_linked_while_the_cited_document_is_in_the_site(tmp_path):
    def address():
        finish(tmp_path, None, search=False)
        return read(tmp_path / "EP9000001A1/index.html").xpath("//a[@data-cites]/@href")

    add(tmp_path, "EP-A- 9 000 002")
    assert address() == []
    unlinked = contents(tmp_path / "EP9000001A1")
    add(tmp_path, number="9000002", kind="B1")
    assert address() == []
    add(tmp_path, number="9000002", kind="A2")
    assert address() == ["../EP9000002A2/index.html"]
    (tmp_path / "EP9000002A2").rename(tmp_path / "moved #2")
    assert address() == ["../moved%20%232/index.html"]
    shutil.rmtree(tmp_path / "moved #2")
    assert address() == []
    assert contents(tmp_path / "EP9000001A1") == unlinked


@pytest.mark.parametrize(
    ("change", "words"), [({"version": 2}, "version 2"), ({"x": 1}, "damaged")]
)
def test_an_entry_that_cannot_be_read_is_reported_and_left_out(tmp_path, change, words):
    add(tmp_path)
    entry = tmp_path / "EP9000001A1/entry.json"
    entry.write_text(json.dumps(json.loads(entry.read_bytes()) | change))
    (found,) = finish(tmp_path, None, search=False)
    assert (found.code, words in found.message) == ("site-version", True)
    assert listed(tmp_path / "index.html") == []


def test_without_pagefind_a_note_says_so_and_no_old_search_is_left(tmp_path, monkeypatch):
    monkeypatch.setattr(search, "find_spec", lambda name: None)
    add(tmp_path)
    (tmp_path / search.FOLDER).mkdir()
    assert [found.code for found in finish(tmp_path, None, search=True)] == ["site-search-absent"]
    assert read(tmp_path / "index.html").xpath("//@data-index") == []


def test_a_house_style_extends_a_template_and_brings_its_files(tmp_path):
    house, site = tmp_path / "house", tmp_path / "site"
    house.mkdir()
    banner = '{% block banner %}<img src="{{ root }}logo.png" alt="Ours">{% endblock %}'
    (house / "base.html").write_text('{% extends "st32/base.html" %}' + banner)
    (house / "house.css").write_text(":root { --accent: teal }")
    (house / "logo.png").write_bytes(b"logo")
    add(site)
    finish(site, house, search=False)
    assert read(site / "index.html").xpath("//img/@alt") == ["Ours"]
    assert "teal" in (site / "house.css").read_text()
    assert dead_links(site) == []
    alone = st32.render(st32.parse(sgml()), templates=house)
    assert "teal" in alone and "Ours" in alone


@pytest.mark.parametrize(
    "mistake", ["{% if %}", "{{ no_such_value }}", '{% include "gone.html" %}']
)
def test_a_mistake_in_a_template_is_named_with_its_line(tmp_path, mistake):
    (tmp_path / "document.html").write_text(f"\n{mistake}")
    with pytest.raises(Error, match=r"document\.html:2: error\[template-error\]"):
        st32.render(st32.parse(sgml()), templates=tmp_path)
