"""The server sends the site's own files, and nothing else."""

import os

import pytest
from lxml import html

from tests.server.sites import ids, patent, publish

SECRET = "not for visitors"


def test_files_come_as_they_are(client, site):
    for name, type in [
        ("EP0000001A1/index.html", "text/html"),
        ("site.css", "text/css"),
        ("numbers.js", "javascript"),
        ("EP0000001A1/document.xml", "xml"),
    ]:
        reply = client.get(f"/{name}")
        assert (reply.data, type in reply.mimetype) == ((site / name).read_bytes(), True)
    assert client.get("/EP0000001A1").location == "EP0000001A1/"
    assert client.get("/EP0000001A1/").data == (site / "EP0000001A1/index.html").read_bytes()
    assert client.get("/site.css", headers={"Range": "bytes=0-1"}).data == b"/*"


@pytest.mark.parametrize("address", ["/", "/site.css"])
def test_an_unchanged_file_is_not_sent_again(client, address):
    tag = client.get(address).headers["ETag"]
    assert client.get(address, headers={"If-None-Match": tag}).status_code == 304


def test_the_first_page_gets_a_search_box_that_needs_no_script(client):
    (form,) = html.fromstring(client.get("/").text).xpath("//form[@class='search']")
    assert (form.action, [*form.fields], form.get("hidden")) == ("search", ["q"], None)


@pytest.mark.parametrize("method", ["POST", "PUT", "DELETE", "PATCH"])
def test_it_is_read_only(client, method):
    for address in ("/index.html", "/search"):
        assert client.open(address, method=method).status_code == 405


def test_nothing_hidden_or_outside_is_sent(client_of, tmp_path):
    site = publish(tmp_path / "site", patent(1))
    for path in (tmp_path / "out.txt", tmp_path / "site-2/index.html", site / ".own/index.html"):
        path.parent.mkdir(exist_ok=True)
        path.write_text(SECRET)
    (site / "EP0000001A1/.note").write_text(SECRET)
    (site / "folder").mkdir()
    links = {
        "out": "../out.txt",
        "beside": "../site-2",
        "hidden": ".own",
        "loop": "loop",
        "folder/index.html": "../../out.txt",
        "inside.css": "site.css",
    }
    for name, target in links.items():
        (site / name).symlink_to(target)
    os.mkfifo(site / "pipe")
    client = client_of(site)
    addresses = [
        *("../out.txt", "%2e%2e/out.txt", "..%2fout.txt", "..%5cout.txt", "../site-2/"),
        *("EP0000001A1/../../out.txt", f"{tmp_path}/out.txt", f"%2f{tmp_path}/out.txt"),
        *(".st32-catalogue", "%2est32-catalogue", ".st32-search/st32-server.json", ".own/", ".own"),
        *("EP0000001A1/.note", "out", "beside", "beside/", "hidden/index.html", "loop", "folder/"),
        *("browse/", "pipe", "site.css/", "site.css%00", "%ff", "x" * 5000),
    ]
    replies = {
        name: client.get("http://localhost/" + name, follow_redirects=True) for name in addresses
    }
    assert [name for name, reply in replies.items() if reply.status_code != 404] == []
    assert client.get("/inside.css").status_code == 200


def test_a_document_that_is_linked_from_outside_is_not_searched(client_of, tmp_path):
    site, told = publish(tmp_path / "site", patent(1), patent(2)), []
    (site / "EP0000002A1").rename(tmp_path / "outside")
    (site / "EP0000002A1").symlink_to(tmp_path / "outside")
    client = client_of(site, on_diagnostic=told.append)
    reply = client.get("/search.json?q=kettle").json
    assert (ids(reply), reply["total"], reply["left_out"]) == (["EP0000001A1"], 1, 1)
    assert [found.code for found in told] == ["document-damaged"]
