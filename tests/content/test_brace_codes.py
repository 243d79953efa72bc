"""The USPTO's brace codes become characters in the record and on the page, and stay in the XML."""

import lxml.html
import pytest

import st32
from tests.patents import grant, patent

SQUARED = "</PDAT><HIL><SP><PDAT>2</PDAT></SP></HIL><PDAT>"
CODES = {
    "caf{acute over (e)} Ku{hacek over (c)}era M{umlaut(u)}ller": "café Kučera Müller",
    "{circumflex over (x)} {dot over ({tilde over (q)})}": "x\u0302 q\u0303\u0307",
    "{dot over ({tilde over (q)}} {tilde under (x)}": "q\u0303\u0307 x\u0330",
    "{right arrow over (v)} {right arrow over (AB)}": "v\u20d7 (AB)\u20d7",
    "{overscore (Q)} {overscore (RESET)} {double overscore (Q)}": "Q\u0305 ‾(RESET) Q\u0305\u0305",
    "3{fraction (5/32)} and {fraction (1/10+L )}x {fraction (a+b/2)}": "3 5/32 and 1/10 x (a+b)/2",
    "√{square root over (2)}x {square root over (2x)} {cube root over (8)}": "√2 x √(2x) ∛8",
    "{circle around (7)} {circle around (×)} {underscore (>)}5": "⑦ ⊗ ≥5",
    "10{circumflex over ( )}6": "10^6",
    "{a, b} {no such code (a)} {f(x)}": "{a, b} {no such code (a)} {f(x)}",
}


def shown(document):
    paragraph = lxml.html.fromstring(st32.render(document)).xpath("//*[@id='description']/p")[0]
    return paragraph.text_content()


@pytest.mark.parametrize(("source", "expected"), CODES.items(), ids=range(len(CODES)))
def test_codes(source, expected):
    document = st32.parse(grant(body=f"<PDAT>{source}</PDAT>"))
    assert document.record.description == {"en": expected}
    assert shown(document) == expected
    assert source in "".join(document.xml.itertext())


def test_a_code_runs_across_highlights():
    body = f"<PDAT>{{square root over (a{SQUARED}+b{SQUARED})}}</PDAT>"
    document = st32.parse(grant(body=body))
    assert document.record.description == {"en": "√(a^2+b^2)"}
    assert "√(a<sup>2</sup>+b<sup>2</sup>)" in st32.render(document)


def test_the_front_page_has_them_too():
    document = st32.parse(grant().replace("Made up", "Cr{grave over (e)}me"))
    assert document.record.title == {"en": "Crème"}


def test_they_are_only_the_usptos():
    document = st32.parse(patent("<SDODE><P>{acute over (e)}"))
    assert document.record.description == {"und": "{acute over (e)}"}
