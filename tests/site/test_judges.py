"""A published site before outside judges: Chromium, axe-core and the Nu HTML checker."""

import shutil
import subprocess
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

import st32
from st32.site.building import finish
from tests.html.pages import dead_links, publish, specimens
from tests.outside import ROOT, SAMPLES, needs

AXE = ROOT / ".tools/node_modules/axe-core/axe.min.js"
NU = ROOT / ".tools/node_modules/vnu-jar/build/dist/vnu.jar"
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
SPECIMEN = "EP9000010B1/index.html"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The specimens, the example and, where they are present, the samples."""
    site = tmp_path_factory.mktemp("site")
    samples = [
        path
        for folder in ("standard", "derived", "uspto", "volumes")
        for path in sorted((SAMPLES / folder).glob("*.*"))
        if path.suffix != ".txt"
    ]
    for path in (specimens(tmp_path_factory.mktemp("in")), ROOT / "examples/patents.aws", *samples):
        publish(st32.read(path), site)
    assert [found for found in finish(site, None, search=True) if found.severity != "note"] == []
    return site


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


def pages(site):
    """All but most of the fifty design patents, which are much alike."""
    designs = sorted(site.glob("USD*/index.html"))
    return sorted(set(site.rglob("*.html")) - set(designs[3:]))


def test_no_link_is_dead(site):
    assert dead_links(site) == []


@needs("java")
@pytest.mark.skipif(not NU.is_file(), reason="not installed: the npm package vnu-jar, in .tools")
def test_the_nu_checker_finds_no_error(site, tmp_path):
    (tmp_path / "alone.html").write_text(
        st32.render(next(st32.read(ROOT / "examples/patents.aws"))), "utf-8"
    )
    files = [*site.rglob("*.html"), tmp_path / "alone.html"]
    done = subprocess.run(
        ["java", "-jar", NU, "--errors-only", *files], capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.skipif(not AXE.is_file(), reason="not installed: the npm package axe-core, in .tools")
def test_axe_finds_nothing_serious(site, visit):
    def findings(tab):
        tab.add_script_tag(path=AXE)
        found = tab.evaluate("axe.run({resultTypes: ['violations']}).then(r => r.violations)")
        serious = [v for v in found if v["impact"] in ("serious", "critical")]
        return [(tab.url, v["id"], v["nodes"][0]["html"]) for v in serious]

    tab, found = visit("index.html"), []
    for path in pages(site):
        tab.goto(path.as_uri())
        found += findings(tab)
    for path in ("index.html", SPECIMEN, "US9000012B1/index.html"):
        found += findings(visit(path, 360, color_scheme="dark"))
    tab = visit(SPECIMEN)
    tab.click("aside a.zoom")
    assert found + findings(tab) == []


def test_every_image_is_decoded_and_no_page_is_wider_than_a_phone(site, visit):
    tab, decoded = visit("index.html", 360), 0
    for path in pages(site):
        tab.goto(path.as_uri())
        load = "all => Promise.all(all.map(i => (i.loading = 'eager', i.decode())))"
        decoded += len(tab.eval_on_selector_all("img", load))
        assert tab.evaluate("document.documentElement.scrollWidth") <= 360, path
    assert decoded >= 10


def in_view(tab, selector):
    return 0 <= tab.locator(selector).bounding_box()["y"] < 900


def test_links_and_the_order_of_claims_work_with_scripts_off(visit):
    tab = visit(SPECIMEN, java_script_enabled=False)
    tab.click("#claim-4 a.claim-reference")
    assert tab.inner_text(":target").split()[0] == "2."
    tab.click("#p0002 a.note-reference")
    assert "Unless it is watched" in tab.inner_text(":target") and in_view(tab, ":target")
    tab.click(":target a.back")
    assert in_view(tab, "#p0002")

    def order():
        return sorted("12345", key=lambda n: tab.locator(f"#claim-{n}").bounding_box()["y"])

    assert order() == list("12435")
    tab.check("#claims .order input")
    assert order() == list("12345")
    tab.click("#references a[href]")
    assert tab.title() == "US 9,000,012 B1 – Boiling H2O"


def test_a_figure_comes_into_view_beside_the_text(visit):
    tab = visit(f"{SPECIMEN}#p0002")
    before = tab.evaluate("scrollY")
    tab.click('#p0002 a[href="#drawing-2"]')
    assert in_view(tab, "#drawing-2.shown") and tab.evaluate("scrollY") == before
    assert (
        tab.locator("aside").bounding_box()["x"] > tab.locator("#p0002").bounding_box()["x"] + 600
    )


def test_the_points_of_a_column_stand_in_line(visit):
    wholes = visit(SPECIMEN).locator("table").first.locator("tbody tr td:first-of-type .whole")
    edges = [round(box["x"] + box["width"]) for box in (w.bounding_box() for w in wholes.all())]
    assert len(edges) == 3 and max(edges) - min(edges) <= 1


def test_the_viewer_by_keyboard(visit):
    tab = visit(SPECIMEN)
    tab.locator("#drawing-1 a.zoom").press("Enter")

    def after(key):
        tab.keyboard.press(key)
        box = tab.locator("#viewer img").bounding_box()
        return box["width"], box["height"]

    width, height = after("0")
    assert width / height == pytest.approx(1.5, abs=0.01)
    assert after("+")[0] == pytest.approx(1.4 * width, abs=1)
    width, height = after("r")
    assert height / width == pytest.approx(1.5, abs=0.01)
    after("PageDown")
    assert tab.get_attribute("#viewer img", "src").endswith("00060001.png")
    tab.keyboard.press("Escape")
    assert tab.is_hidden("#viewer")


def test_search_finds_a_document_by_its_text_and_filters_by_office(visit, served):
    pytest.importorskip("pagefind")
    tab = visit(f"{served}index.html")
    tab.get_by_role("searchbox").fill("Bouilloire")
    tab.wait_for_selector(".results mark")
    tab.select_option("select[name=Office]", "US")
    tab.get_by_text("0 documents found").wait_for()
    tab.select_option("select[name=Office]", "EP")
    tab.select_option('select[name="IPC section"]', "A")
    tab.select_option("select[name=Year]", "1997")
    tab.select_option("select[name=Kind]", "B1")
    tab.click(".results a")
    assert tab.url == served + SPECIMEN


def test_from_a_folder_the_search_box_filters_the_list(visit):
    tab = visit("index.html")
    tab.get_by_role("searchbox").fill("whistle kettles")
    assert tab.locator(".listing li:visible a").all_inner_texts() == ["Kettle with a whistle"]
