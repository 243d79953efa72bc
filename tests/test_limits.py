"""Hostile documents get a quick refusal, and reach nothing outside their own folder."""

import io
import sys
import tarfile

import pytest

import st32
from tests import outside
from tests.patents import codes, grant, patent, tiff


def laughs(percent):
    mark, sign = ("% ", "%") if percent else ("", "&")
    levels = (f'<!ENTITY {mark}e{n} "{f"{sign}e{n - 1};" * 10}">' for n in range(1, 12))
    return f'<!DOCTYPE PATDOC [<!ENTITY {mark}e0 "ha">{"".join(levels)}]>'


HOSTILE = {
    "general entities": (laughs(False) + patent("<SDODE><P>&e11;"), "10 MiB"),
    "empty entities": (laughs(False).replace("ha", "") + patent("<SDODE><P>&e11;"), "10 MiB"),
    "entities in a value": (laughs(False) + patent('<SDODE STATUS="&e11;"><P>'), "10 MiB"),
    "entities in XML": ('<?xml version="1.0"?>' + laughs(False) + "<PATDOC>&e11;</PATDOC>", "MiB"),
    "parameter entities": (laughs(True) + patent(), "10 MiB"),
    "an entity in itself": ('<!DOCTYPE PATDOC [<!ENTITY e "&e;">]>' + patent("&e;"), "itself"),
    "nesting": (patent("<SDODE><P>" + "<SB>a" * 100_000), "limit of 200"),
    "nesting in XML": (
        '<?xml version="1.0"?><PATDOC>' + "<SB>" * 300 + "</SB>" * 300 + "</PATDOC>",
        "200",
    ),
    "a span": (patent("<SDODE><P><TAB CO=999999999><ROW><CEL CB=1 CE=999999999>a</TAB>"), "slots"),
}


def capped():
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))  # Room for measuring coverage.


@pytest.mark.parametrize("name", HOSTILE)
def test_a_limit_is_named_and_costs_no_other_document(tmp_path, name):
    source, limit = HOSTILE[name]
    (tmp_path / "a.sgm").write_text(source)
    (tmp_path / "b.sgm").write_text(patent(number="2"))
    cap = capped if sys.platform == "linux" else None
    arguments = "publish", "a.sgm", "b.sgm", "-o", "site", "--no-search", "-q", "-j1"
    done = outside.st32(*arguments, cwd=tmp_path, preexec_fn=cap)
    assert done.returncode == 1
    assert limit in done.stderr
    assert done.stderr.count("\n") == 1
    assert (tmp_path / "site/XX2A1/index.html").exists()


def test_elements_200_deep_are_published():
    document = st32.parse(patent("<SDODE><P>" + "<SB>a" * 197 + "</SB>" * 197))
    assert st32.render(document).count("<sub") == 197


@pytest.fixture
def inside(tmp_path):
    """A folder for a document, with secrets above it and links that lead to them."""
    (tmp_path / "in").mkdir()
    (tmp_path / "secret.ent").write_text("<!ENTITY e 'SECRET'>")
    (tmp_path / "secret.tif").write_bytes(tiff())
    for name in ("ent", "tif"):
        (tmp_path / f"in/link.{name}").symlink_to(tmp_path / f"secret.{name}")
    (tmp_path / "in/up").symlink_to(tmp_path)
    return tmp_path / "in"


PATHS = ["../secret", "..\\secret", "{above}/secret", "file://{above}/secret", "link", "up/secret"]


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("head", ["", '<?xml version="1.0"?>'])
@pytest.mark.parametrize(
    "doctype",
    [
        '<!DOCTYPE PATDOC [<!ENTITY e SYSTEM "{}.ent">]>',
        '<!DOCTYPE PATDOC [<!ENTITY % p SYSTEM "{}.ent">%p;]>',
        '<!DOCTYPE PATDOC SYSTEM "{}.ent">',
    ],
)
def test_no_entity_is_read_from_outside(inside, path, head, doctype):
    prolog = head + doctype.format(path.format(above=inside.parent))
    (inside / "a.sgm").write_text(prolog + "<PATDOC><SDODE><P>&e;</P></SDODE></PATDOC>")
    news = []
    documents = list(st32.read(inside / "a.sgm", on_diagnostic=news.append))
    assert "SECRET" not in repr([(d.xml_file, d.diagnostics) for d in documents] + news)
    assert news or {"entity-not-found", "entity-undeclared"} & set(codes(documents[0]))


def test_an_entity_beside_the_document_is_read(inside):
    (inside / "part.ent").write_text("<B>near</B>")
    source = '<!DOCTYPE PATDOC [<!ENTITY e SYSTEM "PART.ENT">]>' + patent("<SDODE><P>&e;")
    (inside / "a.sgm").write_text(source)
    assert next(st32.read(inside / "a.sgm")).xml.findtext(".//B") == "near"


@pytest.mark.parametrize("path", PATHS)
def test_no_image_is_read_from_outside(inside, path):
    path = path.format(above=inside.parent) + ".tif"
    (inside / "a.sgm").write_text(patent(f'<SDODR><EMI ID=1 HE=1 WI=1 FILE="{path}">'))
    (inside / "b.sgm").write_text(grant(files=["D1"]).replace('SYSTEM "D1"', f'SYSTEM "{path}"'))
    assert [d.images for d in st32.read(inside / "a.sgm", inside / "b.sgm")] == [[], []]


def test_an_archive_cannot_link_or_write_outside(inside):
    with tarfile.open(inside / "a.tar", "w") as archive:
        link = tarfile.TarInfo("1.tif")
        link.type, link.linkname = tarfile.SYMTYPE, str(inside.parent / "secret.tif")
        archive.addfile(link)
        text = patent("<SDODR><EMI ID=1 HE=1 WI=1>", number="../../x").encode()
        entry = tarfile.TarInfo("../../escape.sgm")
        entry.size = len(text)
        archive.addfile(entry, io.BytesIO(text))
    before = set(inside.parent.iterdir())
    done = outside.st32("publish", "a.tar", "-o", "site", "--no-search", cwd=inside)
    assert done.returncode == 0
    assert set(inside.parent.iterdir()) == before
    assert [path.parent.name for path in inside.glob("site/*/document.xml")] == ["escape"]
    assert not list(inside.glob("site/*/images/*"))
