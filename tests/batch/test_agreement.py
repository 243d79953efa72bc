"""Short histories on which the outputs could disagree. Each is given to all of them."""

import shutil
import zipfile
from functools import partial

import pytest
from lxml import etree

import st32
from st32.history.states import StateTable
from st32.reader import reading
from tests.batch import deliveries as d
from tests.outside import ROOT
from tests.patents import grant, tiff

ONE, TWO = d.name(1), d.name(2)
ORIGINAL, NEW_IMAGE = d.whole(1, "old"), d.new_image(1, 1, 9)
#: Each input is a text, or the records of a volume. The result is the word of each document.
HISTORIES = {
    "deleted": ([ORIGINAL, d.deletion(1), 0, NEW_IMAGE], {}),
    "corrected": ([ORIGINAL, d.new_text(1, "new"), 0, NEW_IMAGE], {ONE: "new"}),
    "loose and corrected": ([d.sgml(1, "old"), d.new_text(1, "new")], {ONE: "new"}),
    "loose and deleted": ([d.whole(2, "other"), d.sgml(1, "old"), d.deletion(1)], {TWO: "other"}),
    "other drawings": ([ORIGINAL, d.whole(1, "old", (3, 4))], {ONE: "old", f"{ONE}-2": "old"}),
    "namesakes": ([ORIGINAL, d.whole(1, "other"), NEW_IMAGE], {ONE: "old", f"{ONE}-2": "other"}),
}


def written(folder, deliveries):
    """A number stands for a copy of the input at that place."""
    paths = [folder / f"input{at}" for at in range(len(deliveries))]
    for path, delivery in zip(paths, deliveries, strict=True):
        if isinstance(delivery, int):
            path.write_bytes(paths[delivery].read_bytes())
        elif isinstance(delivery, str):
            path.write_text(delivery)
        else:
            d.volume(path, delivery)
    return paths


def first_word(path):
    return etree.parse(path).findtext(".//P").split()[0]


@pytest.mark.parametrize("name", HISTORIES)
def test_every_output_has_the_same_documents(tmp_path, name):
    deliveries, expected = HISTORIES[name]
    inputs = written(tmp_path, deliveries)
    for label, calls in (("one", [inputs]), ("many", inputs)):
        site, xml, index = (tmp_path / label / each for each in ("site", "xml", "index"))
        for call in calls:
            d.publish(call, output=site)
            st32.convert(call, output=xml, jobs=1)
            st32.index(call, output=index, jobs=1)
        assert {p.parent.name: first_word(p) for p in site.glob("*/document.xml")} == expected
        assert {path.stem: first_word(path) for path in xml.glob("*.xml")} == expected
        assert d.indexed(index, ("old", "new", "other")) == expected
    for found in (d.fed(inputs), d.tabled(inputs, tmp_path / "tables")):
        assert {id: word for id, (word, _) in found.items()} == expected
    has_clash = f"{ONE}-2" in expected
    assert ("id-taken" in st32.validate(inputs, jobs=1).by_code) == has_clash


def test_a_clash_names_the_other_file(tmp_path):
    first, second = written(tmp_path, [d.sgml(1, "old"), d.sgml(1, "other")])
    (clash,) = (
        each for each in st32.validate(first, second).diagnostics if each.code == "id-taken"
    )
    assert (clash.source, str(first) in clash.message) == (str(second), True)


def weekly(path, *texts):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("week.xml", "".join(texts))
    return path


def test_a_revised_week_replaces_the_week_in_either_order(tmp_path):
    texts = (grant(body=f"<PDAT>{word}</PDAT>", xml=True) for word in ("stale", "revised"))
    weeks = [*map(weekly, (tmp_path / "pg030107.zip", tmp_path / "pg030107_r1.zip"), texts)]
    for order in (weeks, weeks[::-1], [tmp_path]):
        assert d.fed(order) == {"US9999991B1": ("revised", [])}


def test_a_stump_replaces_no_whole_text_and_gives_way_to_one(tmp_path):
    text = grant(body="<PDAT>whole</PDAT>", xml=True)
    whole, stump = written(tmp_path, [text, text[: text.index("<SDOCL>")]])
    for label, order in (("a", (whole, stump)), ("b", (stump, whole))):
        results = [st32.convert(each, output=tmp_path / label, jobs=1).ok for each in order]
        assert results == [each is whole for each in order]
        assert ["<SDOCL>" in path.read_text() for path in (tmp_path / label).glob("*.xml")] == [
            True
        ]
        for each in order:
            st32.index(each, output=tmp_path / f"{label}-index", jobs=1)
        assert st32.search(tmp_path / f"{label}-index", "claims:thing").total == 1


def test_a_stump_is_still_a_loss_when_its_folder_is_an_input(tmp_path):
    (stump,) = written(tmp_path, [grant(xml=True).partition("<SDOCL>")[0]])
    d.publish(stump, output=tmp_path / "site")
    result = st32.convert(tmp_path / "site", output=tmp_path / "xml", jobs=1)
    assert (result.ok, d.codes(result), result.counts.done) == (False, ["document-cut-short"], 1)


def test_many_texts_with_one_number_cost_no_more_lookups_each(tmp_path, monkeypatch):
    (path,) = written(tmp_path, ["".join(d.sgml(1, f"word{n}", tags="") for n in range(300))])
    rows, select = [], StateTable._select
    monkeypatch.setattr(StateTable, "_select", lambda *a: rows.extend(got := select(*a)) or got)
    assert st32.convert(path, output=tmp_path / "xml", jobs=1).counts.done == 300
    assert len(rows) < 300 * 25


def test_the_coordinator_parses_no_text_for_the_sake_of_a_loose_image(tmp_path, monkeypatch):
    written(tmp_path, [d.sgml(number, "word") for number in range(1, 9)])
    (tmp_path / "00010001.tif").write_bytes(tiff())
    parsed, parse = [], reading.parse_source
    monkeypatch.setattr(reading, "parse_source", lambda *a: parsed.append(a) or parse(*a))
    assert (len(d.fed(tmp_path, jobs=2)), parsed) == (8, [])
    assert (len(d.fed(tmp_path, jobs=1)), len(parsed)) == (8, 8)


def test_a_lost_drawing_is_a_loss_of_the_site_until_it_comes_again(tmp_path):
    site, whole = tmp_path / "site", d.volume(tmp_path / "whole", ORIGINAL)
    (tmp_path / "cut").write_bytes(d.b.rdw(ORIGINAL[:-1]))
    d.publish(tmp_path / "cut", d.volume(tmp_path / "other image", NEW_IMAGE), output=site)
    result = st32.inventory(site, output=tmp_path / "list", jobs=1)
    assert (result.ok, ",C," in (tmp_path / "list").read_text()) == (False, True)
    assert "image-missing" in d.codes(result)
    d.publish(d.volume(whole, d.new_image(1, 2, 2)), output=site)
    assert st32.inventory(site, output=tmp_path / "list", jobs=1).ok


def test_a_withdrawal_reaches_a_feed_for_a_server_and_the_xml_in_the_site(tmp_path):
    site, inputs = tmp_path / "site", written(tmp_path, [ORIGINAL, d.sgml(1, "other")])
    d.publish(inputs, output=site)
    st32.convert(inputs, output=site, jobs=1)
    assert st32.withdraw(site, f"{site}/{ONE}-2/").counts.deleted == 1
    assert sorted(path.name for path in site.glob("EP*")) == [ONE, f"{ONE}.xml"]
    st32.feed(site, output=tmp_path / "bulk", format="opensearch", jobs=1)
    assert f'{{"delete":{{"_id":"{ONE}-2"}}}}' in (tmp_path / "bulk").read_text()
    st32.inventory(site, output=tmp_path / "list", jobs=1)
    assert [line.split(",")[4] for line in (tmp_path / "list").read_text().splitlines()] == [""]


def test_a_withdrawal_removes_an_export_that_has_a_folder_of_its_own(tmp_path):
    site, example = tmp_path / "site", ROOT / "examples/sources/EP9000001A1"
    inputs = [shutil.copytree(example, tmp_path / name) for name in ("first", "namesake")]
    text = inputs[1] / "EP9000001A1.sgm"
    text.write_bytes(text.read_bytes().replace(b" the ", b" that "))
    d.publish(inputs, output=site)
    st32.convert(inputs, output=site, format="st36", jobs=1)
    assert (site / "EP9000001A1-2/EP9000001A1.xml").exists()
    st32.withdraw(site, "EP9000001A1-2")
    assert list(site.rglob("EP9000001A1-2")) == []
    assert (site / "EP9000001A1.xml").exists()


def test_the_stored_parts_of_a_site_in_an_archive_are_not_taken_for_volumes(tmp_path):
    d.publish(written(tmp_path, [ORIGINAL]), output=tmp_path / "site")
    archive = shutil.make_archive(tmp_path / "backup", "tar", tmp_path / "site")
    result = st32.convert(archive, output=tmp_path / "xml", jobs=1)
    assert (result.ok, result.counts.documents, "input-not-read" in d.codes(result)) == (
        True,
        1,
        True,
    )


@pytest.mark.parametrize("is_site", [True, False])
@pytest.mark.parametrize("change", ["moved", "copied", "made anew", "another"])
def test_a_derived_output_follows_its_folder_and_no_other(tmp_path, is_site, change):
    write = d.publish if is_site else partial(st32.convert, jobs=1)
    first, second, xml, index = (tmp_path / each for each in ("first", "second", "xml", "index"))
    old = d.volume(tmp_path / "old", d.whole(1, "word1"), d.whole(2, "word2"))
    new = d.volume(tmp_path / "new", d.new_text(1, "word3"), d.deletion(2))

    def derive(folder):
        st32.convert(folder, output=xml, jobs=1)
        st32.index(folder, output=index, jobs=1)

    write(old, output=first)
    derive(first)
    if change in ("moved", "copied"):
        (shutil.move if change == "moved" else shutil.copytree)(first, second)
    elif change == "made anew":
        shutil.rmtree(second := first)
    if change in ("made anew", "another"):
        old = shutil.copy(old, tmp_path / "again")
    write(old, new, output=second)
    derive(second)
    apart = {ONE: "word1", d.name(2): "word2", f"{ONE}-2": "word3"}
    expected = apart if change == "another" else {ONE: "word3"}
    assert d.indexed(index, ("word1", "word2", "word3")) == expected
    assert {id: word for id, (word, _) in d.fed(xml).items()} == expected


def test_the_inventory_of_a_site_does_not_call_a_joined_facsimile_deleted(tmp_path):
    inputs = written(tmp_path, [d.facsimile(1, {1: 1}, kind="A "), d.sgml(1, "word", tags="")])
    d.publish(inputs, output=tmp_path / "site")
    st32.inventory(tmp_path / "site", output=tmp_path / "list", jobs=1)
    assert (tmp_path / "list").read_text() == "EP,0000001,A1,19950621,,ABST-N,DESC-U,CLMS-N\n"


def test_a_derived_output_follows_a_name_that_passes_to_another_era(tmp_path):
    def japanese(era, word, status="N"):
        text = d.b.text(d.sgml(1, word, tags="").replace("<B190>EP", "<B190>JP"), status=status)
        return d.marked(d.b.document("1", text, status=status), {6: "JP", 18: era})

    site, xml = tmp_path / "site", tmp_path / "xml"
    for week in ([japanese("3", "showa")], [japanese("3", "", "D"), japanese("4", "heisei")]):
        d.publish(d.volume(tmp_path / "week", *week), output=site)
        st32.convert(site, output=xml, jobs=1)
    assert d.fed(xml) == d.fed(site) == {"JP1A1": ("heisei", [])}


def test_an_output_made_from_the_deliveries_goes_on_from_the_site(tmp_path):
    site, xml, index = (tmp_path / each for each in ("site", "xml", "index"))
    old = d.volume(tmp_path / "old", d.whole(1, "word1"), d.whole(2, "word2"))
    new = d.volume(tmp_path / "new", d.new_text(1, "word3"), d.deletion(2))
    for delivery, source in ((old, old), (old, site), (new, site)):
        d.publish(delivery, output=site)
        st32.convert(source, output=xml, jobs=1)
        st32.index(source, output=index, jobs=1)
    assert d.indexed(index, ("word1", "word2", "word3")) == {ONE: "word3"}
    assert [(path.stem, "word3" in path.read_text()) for path in xml.glob("*.xml")] == [(ONE, True)]
