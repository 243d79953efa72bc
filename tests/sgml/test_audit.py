import pytest

from st32.dialects import WIPO
from st32.sgml.audit import audit
from st32.sgml.external import External
from st32.sgml.normaliser import Normalised
from tests.outside import SAMPLES, needs_shared, st32
from tests.patents import patent


def normalised(body):
    return Normalised(patent(f"<SDODE><P>{body}"), WIPO.document_type, External())


@pytest.mark.parametrize(
    "body",
    [
        "a &amp; &agr; &#233; AT&T &no; a < b",
        "<B>a<P>b</I><!-- c -->",
        "<LTL>&amp;</LTL>",
        "<B>a</>",
    ],
)
def test_a_whole_text_passes(body):
    assert audit(normalised(body)) == []


def test_a_loss_is_found():
    found = normalised("one <B>gearwheel</B> two")
    found.tree.root.find(".//B").text = ""
    (fault,) = audit(found)
    assert (fault.code, fault.severity) == ("audit-failed", "error")
    assert '9 characters of the source\'s text, such as "gearwheel"' in fault.message


@pytest.mark.parametrize(
    ("body", "construct"),
    [
        ("<![CDATA[a]]>", "marked section"),
        ('<UL ST=">"><LI>a</UL>', "attribute value"),
        ("<B/a/", "null end tag"),
        ("<BR/>", "null end tag"),
        ("<B><I>a</I</>", "unclosed end tag"),
        ("<LTL>a <x> b</LTL>", "CDATA element"),
        ("a<b and c>d", "malformed tag"),
    ],
)
def test_it_says_what_it_cannot_read(body, construct):
    (fault,) = audit(normalised(body))
    assert fault.code == "audit-incomplete"
    assert construct in fault.message


def test_the_option(tmp_path):
    (tmp_path / "a.sgm").write_text(patent("<SDODE><P><![CDATA[a]]>"))
    assert "audit-incomplete" not in st32("xml", tmp_path).stderr
    assert "warning[audit-incomplete]" in st32("xml", tmp_path, "--audit").stderr


@needs_shared
def test_the_samples_pass(tmp_path):
    folders = [SAMPLES / name for name in ("standard", "derived", "uspto")]
    done = st32("xml", *folders, "--audit", "-o", tmp_path)
    assert (done.returncode, "audit-" in done.stderr) == (0, False), done.stderr
