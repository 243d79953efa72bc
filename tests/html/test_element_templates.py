"""A user's template for an element."""

import lxml.html
import pytest

import st32
from st32.html.page import render
from tests.patents import patent


@pytest.fixture
def rendered(tmp_path):
    def render_with(body, **templates):
        (tmp_path / "elements").mkdir(exist_ok=True)
        for tag, source in templates.items():
            (tmp_path / f"elements/{tag}.html").write_text(source + "\n")
        return st32.render(st32.parse(patent(body)), templates=tmp_path)

    return render_with


def test_what_a_template_is_given(rendered):
    page = rendered(
        "<SDODE><P>See <RISK LEVEL='a\"&lt;b'>H<SB>2</SB> &lt; 4%</RISK>.",
        risk='<mark title="{{ attributes.LEVEL }} {{ tag }} {{ text }}">{{ content }}</mark>',
    )
    assert 'See <mark title="a&#34;&lt;b RISK H2 &lt; 4%">H<sub>2</sub> &lt; 4%</mark>.</p>' in page


def test_it_can_wrap_the_built_in_rendering(rendered):
    body = "<SDODE><H>Use</H><P N=1>Text<FOO FN=1>Note.</FOO><DP N=2>"
    wrap = '<div class="ours" data-size="{{ content | length }}">{{ built_in }}</div>'
    page = lxml.html.fromstring(rendered(body, P=wrap, H=wrap))
    assert page.xpath("//div[@class='ours']/*/@id") == ["h-use", "p0001"]
    # Though the content was rendered as well, nothing is on the page twice or under another id.
    assert len(page.xpath("//div[@class='note']")) == len(page.xpath("//*[@id='page-2']")) == 1
    assert len(page.xpath("//a[@href='#h-use']")) == 1


@pytest.mark.parametrize(
    ("tag", "body", "path"),
    [
        ("LI", "<SDODE><P><SL><LI>word</SL>", "//li//em"),
        ("CEL", "<SDODE><P><TAB CO=1><ROW><CEL>word</TAB>", "//td/em"),
        ("LI", "<SDOCL><OL><LI>word</OL>", "//*[@id='claim-1']/em"),
        ("SDOAB", "<SDOAB><P>word", "//section[@id='abstract']/em"),
    ],
)
def test_a_part_of_a_list_a_table_or_the_document_keeps_its_frame(rendered, tag, body, path):
    page = lxml.html.fromstring(rendered(body, **{tag: "<em>{{ text }}</em>"}))
    assert [found.text for found in page.xpath(path)] == ["word"]


def test_references_still_lead_to_it(rendered):
    body = "<SDODE><P><CHE ID=a NUM=I>ROH</CHE> is <CRF REFID=a>"
    page = lxml.html.fromstring(rendered(body, CHE="<code>{{ content }}</code>"))
    (address,) = page.xpath("//a[@class='reference']/@href")
    assert page.get_element_by_id(address[1:]).getnext().text == "ROH"


def test_nested_elements_are_each_rendered_once(rendered):
    body = "<SDODE><P>" + "<SL><LI>" * 40 + "deep" + "</SL>" * 40
    assert rendered(body, LI="{{ built_in if content }}").count("deep") == 1


@pytest.mark.parametrize("mistake", ["{{ attributes.ABSENT }}", "{% if %}", "{{ 1 / 0 }}"])
def test_a_mistake_is_named_with_its_line(rendered, mistake):
    with pytest.raises(st32.Error, match=r"elements.B\.html:2: ") as raised:
        rendered("<SDODE><P><B>bold</B>", B=f"fine\n{mistake}")
    assert (raised.value.diagnostic.code, raised.value.diagnostic.document) == (
        "template-error",
        "XX1A1",
    )
    assert "plain" in rendered("<SDODE><P>plain")


def test_the_callers_template_comes_before_a_plug_ins(tmp_path):
    for folder, tags in {"own": "B", "plugin": "BI"}.items():
        (tmp_path / folder / "elements").mkdir(parents=True)
        for tag in tags:
            (tmp_path / folder / f"elements/{tag}.html").write_text(f"[{folder}]")
    document = st32.parse(patent("<SDODE><P><B>b</B><I>i</I>"))
    assert "[own][plugin]" in render(document, tmp_path / "own", [tmp_path / "plugin"])
