"""Plain text: blanks where a reader sees a gap and nowhere else, and nothing that was deleted."""

import pytest
from lxml import etree

from st32.content.text import all_text, block_mark, lines_in, plain_text
from st32.dialects import DOCUMENT_TYPES
from st32.sgml.schemas import own_grammar

CASES = {
    "subscript": ("<P>H<SB>2</SB>O</P>", "H2O"),
    "USPTO subscript": (
        "<PTEXT><PDAT>H</PDAT><HIL><SB><PDAT>2</PDAT></SB></HIL><PDAT>O</PDAT></PTEXT>",
        "H2O",
    ),
    "exponent": ("<P>10<SP>-3</SP> m<SP>2</SP>, 46<SP>th</SP></P>", "10^-3 m2, 46th"),
    "blocks": ("<SDODE><H>A</H><P>b\n  c<BR/>d</P><P>e</P></SDODE>", "A\nb c\nd\ne"),
    "page break in a word": ('<P>con<DP N="2"/>tinued</P>', "continued"),
    "image": ('<P>formula<EMI ID="1.1"/>wherein</P>', "formula wherein"),
    "lists": (
        "<P>a<SL><LI>b</LI><LI>c</LI></SL><DL><DT>d</DT><DD>e</DD><DT>f</DT><DD>g</DD></DL></P>",
        "a\nb\nc\nd e\nf g",
    ),
    "table": (
        "<TAB><ROW/><TCH>a</TCH><TCH>b</TCH><ROW/><TSB>1</TSB><CEL>2</CEL></TAB>",
        "a b\n1 2",
    ),
    "CALS": (
        "<tbody><row><entry>1</entry><entry>2</entry></row><row><entry>3</entry></row></tbody>",
        "1 2\n3",
    ),
    "CALS in a sentence": ("<P>before<table>one</table>after</P>", "before\none\nafter"),
    "formula beside a reissue's mark": (
        "<PTEXT><PDAT>a</PDAT><CWU><INS-S/><MATH-US>x</MATH-US></CWU><PDAT>b</PDAT></PTEXT>",
        "a\nx\nb",
    ),
    "footnote": ("<P>steel<FOR>1</FOR> is<FOO>1 Or iron.</FOO></P>", "steel 1 is 1 Or iron."),
    "citation": (
        "<P>see <CIT><ARTCIT><ATL>Inks</ATL><JNL><JTL>Paint</JTL><DATE>1982</DATE></JNL></ARTCIT>"
        "</CIT></P>",
        "see Inks Paint 1982",
    ),
    "fraction": (
        "<DF>n = <FRAC>2x + y<SUP>2</SUP><OVER>11</OVER></FRAC></DF>",
        "n = (2x + y^2)/11",
    ),
    "arrow": ('<P>A<CHF>heat<CHFBR TYPE="VEC">Pt</CHFBR></CHF>B</P>', "A heat → Pt B"),
    "words over an arrow": (
        '<CHR>A<CHF>heat<CHFBR TYPE="NONE">→</CHFBR></CHF>B</CHR>',
        "A heat → B",
    ),
    "mixed number": ("<P>1<CHF>1<CHFBR>2</CHFBR></CHF> inch</P>", "1 1/2 inch"),
    "fraction before a number": ("<F>(<FRAC>1<OVER>2</OVER></FRAC>3)</F>", "(1/2 3)"),
    "fraction before a factor": ("<F><FRAC>1<OVER>2</OVER></FRAC>x</F>", "1/2 x"),
    "mixed number in MathML": (
        "<math><mn>2</mn><mfrac><mn>1</mn><mn>4</mn></mfrac></math>",
        "2 1/4",
    ),
    "floating accents": (
        '<P>ch<FLA>a<FLAC>ˆ</FLAC></FLA>teau fa<FLA>c<FLAC POS="BELOW">¸</FLAC></FLA>ade '
        '<FLA>a<FLAC>•</FLAC></FLA> <FLA>O<FLAC POS="MID">/</FLAC></FLA></P>',
        "château façade ȧ O\u0338",
    ),
    "one-sided fence": ('<DF><FENCE TYPE="BAR" OPEN="{">a</FENCE></DF>', "{a"),
    "tensors": (
        '<DF><TENSOR SUFFIX="ij k l">T</TENSOR>+<TENSOR POSF="SUB" SUFFIX="i j">g</TENSOR></DF>',
        "T^(ij)_k^l+g_i^j",
    ),
    "sum": (
        "<DF><SUM><FROM>i=1</FROM><TO>n</TO><OF>x<SUB>i</SUB></OF></SUM></DF>",
        "∑_(i=1)^n x_i",
    ),
    "roots": (
        "<DF><SQRT>a+b</SQRT>+<ROOT>3<OF>x</OF></ROOT>+<POWER>n<OF>a+b</OF></POWER></DF>",
        "√(a+b)+∛x+(a+b)^n",
    ),
    "matrix": (
        '<DF><FENCE TYPE="BRACKET"><MATRIX><COL>1<ABOVE>2</ABOVE></COL><COL>3<ABOVE>4</ABOVE></COL>'
        "</MATRIX></FENCE></DF>",
        "[1, 3; 2, 4]",
    ),
    "MathML": (
        "<math>\n <mfrac>\n  <mrow> <mi>a</mi> <mo>-</mo> <msub><mi>b</mi> <mn>0</mn></msub></mrow>"
        "\n <msqrt> <mi>c</mi> </msqrt></mfrac>"
        "<mo>&#x2062;</mo><mfenced><mi>x</mi></mfenced></math>",
        "(a-b_0)/(√c) (x)",
    ),
    "unknown element": ("<P>a <X>b<?skip this?></X>c</P>", "a bc"),
    "changes": (
        '<P>is <CHG STATUS="O">red</CHG><CHG STATUS="D">pink</CHG><CHG STATUS="A">blue</CHG></P>',
        "is blue",
    ),
    "reissue": (
        '<BTEXT><PARA><PDAT>a <DEL-S ID="D"/>b</PDAT></PARA><PARA><PDAT>c</PDAT></PARA>'
        '<PARA><PDAT>d<DEL-E ID="D"/><INS-S ID="I"/>e<INS-E ID="I"/></PDAT></PARA></BTEXT>',
        "a\ne",
    ),
    "deletion with no end": ('<PDAT>a <DEL-S ID="D"/>b</PDAT>', "a b"),
}


@pytest.mark.parametrize(("markup", "expected"), CASES.values(), ids=CASES)
def test_plain_text(markup, expected):
    assert plain_text(etree.fromstring(markup)) == expected


def test_deleted_text_stays_in_the_document():
    element = etree.fromstring(CASES["reissue"][0])
    plain_text(element)
    assert all_text(element) == "a b\nc\nde"


def test_text_after_an_element_is_not_its_own():
    assert plain_text(etree.fromstring("<P><B>a<I>b</I></B>c</P>")[0]) == "ab"


@pytest.mark.parametrize("tag", ["B", "FRAC", "SQRT", "msqrt", "CIT"])
def test_deepest_nesting(tag):
    assert "x" in plain_text(etree.fromstring(f"<{tag}>" * 200 + "x" + f"</{tag}>" * 200))


@pytest.mark.parametrize(
    ("marked", "written"),
    [
        ("12 cm<SP>2</SP> of", "12 cm2 of"),
        ("of <SP>14</SP>C", "of ^14C"),
        ("123456789012345678<SP POS='PRE'>2</SP>", "^(2)123456789012345678"),
        ("1<DP/>.5 g", "1 .5 g"),
        ("<O>a " + "long " * 9 + "<BR/>bar</O>", "a " + "long " * 8 + "long\nbar"),
    ],
)
def test_marks_are_resolved_alike_in_the_middle_of_a_long_line(marked, written):
    before, after = "Wörter davor " * 20, " Wörter danach" * 20
    assert all_text(etree.fromstring(f"<P>{marked}</P>")) == written
    assert all_text(etree.fromstring(f"<P>{before}{marked}{after}</P>")) == before + written + after


@pytest.mark.parametrize("parent", ["P", "PTEXT", "CWU"])
def test_the_marks_of_blocks_change_no_text_wherever_an_element_stands(parent):
    """The record is written without the marks, and the paragraphs with them."""
    tags = {tag for each in DOCUMENT_TYPES for tag in own_grammar(each).elements}
    for tag in (*tags, *map(str.lower, tags)):
        inside = f"<INS-S/>one<{tag}>two</{tag}>three"
        part = etree.fromstring(f"<SDODE>a<{parent}>{inside}</{parent}>b</SDODE>")
        marked = [
            line for line in lines_in(part, part, (), with_marks=True) if block_mark(line) is None
        ]
        assert marked == lines_in(part, part, (), with_marks=False), tag
