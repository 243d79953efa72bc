"""An empty site, short pages, and a browser for the tests whose ``site`` is a path."""

import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from st32.site import home, keys
from tests.site.sites import Site

OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path / "site")


@pytest.fixture
def short_pages(monkeypatch):
    """Three items to a page, so that a few documents are cut as a great many would be."""
    for name, listing in keys.LISTINGS.items():
        monkeypatch.setitem(keys.LISTINGS, name, listing._replace(capacity=3))
    monkeypatch.setattr(home, "PAGE_LENGTH", 3)


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    if not shutil.which("chromium"):
        pytest.skip("not installed: chromium")
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE)


@pytest.fixture
def visit(browser, site):
    """Opens a page, from file:// unless it is given a whole address. No script may fail."""
    errors = []

    def visit(path, width=1440, **options):
        tab = browser.new_page(viewport={"width": width, "height": 900}, **options)
        tab.set_default_timeout(20_000)
        tab.on("pageerror", lambda error: errors.append(error))
        tab.goto(path if "://" in path else f"{site.as_uri()}/{path}")
        return tab

    yield visit
    for context in browser.contexts:
        context.close()
    assert errors == []


@pytest.fixture
def served(site):
    server = ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=site.parent)
    )
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield f"http://127.0.0.1:{server.server_port}/{site.name}/"
    server.shutdown()
    server.server_close()
