"""Plain text keeps the meaning of formulae: different ones differ, and numbers stay apart."""

import random
import re

import pytest
from lxml import etree

from st32.content.text import plain_text

LEAVES = ("a", "b", "2", "10")
#: Each operation in ST.32 and in MathML. An operand that is no single token is given as a row.
OPERATIONS = {
    "fraction": ("<FRAC>{}<OVER>{}</OVER></FRAC>", "<mfrac>{}{}</mfrac>"),
    "power": ("<POWER>{1}<OF>{0}</OF></POWER>", "<msup>{}{}</msup>"),
    "root": ("<ROOT>{1}<OF>{0}</OF></ROOT>", "<mroot>{}{}</mroot>"),
    "square root": ("<SQRT>{}</SQRT>", "<msqrt>{}</msqrt>"),
    "index": ("x<SUB>{}</SUB>", "<msub><mi>x</mi>{}</msub>"),
    "prescript": (
        '<FENCE TYPE="NONE"><SUP POS="PRE">{}</SUP>y</FENCE>',
        "<mmultiscripts><mi>y</mi><mprescripts/><none/>{}</mmultiscripts>",
    ),
    "bar": ("<OV>{}</OV>", "<mover>{}<mo>‾</mo></mover>"),
    "underbar": ('<OV POS="BELOW">{}</OV>', "<munder>{}<mo>_</mo></munder>"),
    "vector": ("<VEC>{}</VEC>", "<mover>{}<mo>→</mo></mover>"),
    "modulus": ('<FENCE TYPE="BRACKET">{}</FENCE>', '<mfenced open="[" close="]">{}</mfenced>'),
    "column": (
        "<FENCE><PILE>{}<ABOVE>{}</ABOVE></PILE></FENCE>",
        "<mfenced><mtable><mtr><mtd>{}</mtd></mtr><mtr><mtd>{}</mtd></mtr></mtable></mfenced>",
    ),
}


def formula(chance, depth):
    """A row of terms, each a leaf, a plus sign or an operation on rows."""
    row = []
    for _ in range(chance.choice((1, 1, 2, 3))):
        if depth and chance.random() < 0.55:
            name = chance.choice(list(OPERATIONS))
            count = OPERATIONS[name][0].count("{")
            term = (name, *(formula(chance, depth - 1) for _ in range(count)))
        else:
            term = chance.choice(LEAVES)
        # Typed side by side, two numbers are one.
        if row and (chance.random() < 0.3 or (str(row[-1]) + str(term)).isdigit()):
            row.append("+")
        row.append(term)
    return tuple(row)


def markup(row, in_mathml):
    parts = []
    for term in row:
        if isinstance(term, str):
            tag = "mo" if term == "+" else "mn" if term.isdigit() else "mi"
            parts.append(f"<{tag}>{term}</{tag}>" if in_mathml else term)
        else:
            operands = (markup(operand, in_mathml) for operand in term[1:])
            parts.append(OPERATIONS[term[0]][in_mathml].format(*operands))
    return f"<mrow>{''.join(parts)}</mrow>" if in_mathml else "".join(parts)


def text_of(row, in_mathml):
    tag = "math" if in_mathml else "DF"
    return plain_text(etree.fromstring(f"<P><{tag}>{markup(row, in_mathml)}</{tag}></P>"))


@pytest.mark.parametrize("in_mathml", [False, True], ids=["ST.32", "MathML"])
def test_different_formulae_give_different_texts(in_mathml):
    chance, seen = random.Random(32), {}
    formulae = {formula(chance, chance.choice((1, 1, 2))) for _ in range(4000)}
    assert len(formulae) > 1500
    for row in sorted(formulae, key=str):
        text = text_of(row, in_mathml)
        assert seen.setdefault(text, row) == row, text


#: Each sets its numbers apart from one another and from the numbers on either side.
SETTINGS = (
    *("<SP>#</SP>", "<SB>#</SB>", '<SP POS="PRE">#</SP>C', '<SB POS="MID">#</SB>'),
    *("<CHF>#<CHFBR>#</CHFBR></CHF>", '<CHF>#<CHFBR TYPE="VEC">#</CHFBR></CHF>'),
    *("<F>#</F>", "<F>#<SUP>#</SUP>#</F>", "<F><SQRT>#</SQRT>#</F>", '<DF NUM="#">#</DF>'),
    *("<F><FRAC>#<OVER>#</OVER></FRAC>#</F>", "<F>#<SQUARE>#</SQUARE></F>"),
    *("<F><ROOT>#<OF>#</OF></ROOT></F>", "<F><SUM><FROM>#</FROM><TO>#</TO><OF>#</OF></SUM></F>"),
    *("<F><MATRIX><COL>#<ABOVE>#</ABOVE></COL><COL>#<ABOVE>#</ABOVE></COL></MATRIX></F>",),
    *("<math><mn>#</mn><mn>#</mn></math>", "<math><mn>#</mn><mo>,</mo><mn>#</mn></math>"),
    "<math><mmultiscripts><mn>#</mn><mn>#</mn><none/><mprescripts/><mn>#</mn></mmultiscripts></math>",
    *('<CHE NUM="#">#</CHE>', '<CRF REFID="none"/>', "<CUSTOM-CHARACTER/>", "<GAI/>", "<EMI/>"),
    *("<RTI>#</RTI>", "<FOR>#</FOR>", "<FOO>#</FOO>", "<BR/>", "<DP/>", "<OFFICE>#</OFFICE>"),
    *("<CIT><DNUM>#</DNUM><DATE>#</DATE></CIT>", "<SL><LI>#</LI><LI>#</LI></SL>"),
    *("<TAB><ROW/><CEL>#</CEL><CEL>#</CEL></TAB>", "<DL><DT>#</DT><DD>#</DD></DL>"),
)


def test_two_numbers_never_run_together():
    chance = random.Random(32)
    for _ in range(1500):
        settings = chance.sample(SETTINGS, chance.randint(1, 3))
        parts = [chance.choice(("#", "x", "")) + setting for setting in settings]
        source = "".join(parts) + chance.choice(("#", ".#", ""))
        numbers = [str(number) for number in range(101, 101 + source.count("#"))]
        source = source.replace("#", "{}").format(*numbers)
        text = plain_text(etree.fromstring(f"<P>{source}</P>"))
        found = sorted(number for number in re.findall(r"\d+(?:[.,]\d+)*", text) if number != "2")
        assert found == numbers, (source, text)


CASES = {
    "10<SP>n</SP> x<SP>2</SP> x<SB>2</SB> (a+b)<SP>2</SP>": "10^n x^2 x2 (a+b)^2",
    "2<SP>n-1</SP> 2<SP>n</SP>-1 a<SB>i+1</SB> a<SB>i</SB>+1": "2^(n-1) 2^n-1 a_(i+1) ai+1",
    "cm<SP>3</SP> Ca<SP>2+</SP> SO<SB>4</SB><SP>2-</SP> C<SB>1-6</SB>": "cm3 Ca2+ SO4^2- C1-6",
    "Velcro<SP>®</SP> 1<SP>er</SP> 10<SP>-</SP><SP>3</SP>": "Velcro® 1er 10^-3",
    'with <SP>14</SP>C, Cl<SP POS="PRE">35</SP><SB POS="PRE">17</SB>': "with ^14C, ^35_17Cl",
    "CuSO<SB>4</SB>.5H<SB>2</SB>O": "CuSO4 .5H2O",
    "<O>A</O><O>B</O> <O>AB</O> <U>AB</U>": "A\u0305B\u0305 ‾(AB) AB",
    '<O TYPE="VEC">v</O> <O TYPE="HAT">a</O> <U TYPE="TILDE">x</U>': "v\u20d7 â x\u0330",
    "<F><SQRT>2</SQRT>x + <SQRT>2x</SQRT></F>": "√2 x + √(2x)",
    "<F><SQUARE>2x</SQUARE> + <POWER>3<OF>ab</OF></POWER></F>": "(2x)^2 + (ab)^3",
    "<F><FRAC>x<OVER>y</OVER></FRAC><SUP>2</SUP> a/<FRAC>b<OVER>c</OVER></FRAC></F>": (
        "(x/y)^2 a/(b/c)"
    ),
    "<F><SUM><OF>a+b</OF></SUM> <SUM><OF>a</OF></SUM>+b</F>": "∑(a+b) ∑a+b",
    '<CHE ID="c" NUM="(I)">ROH</CHE> and <DF ID="d" NUM="2">x=1</DF>: <CRF REFID="C"/>, '
    '(<DFREF REFID="d"/>)': "ROH (I) and x=1 (2) : (I), (2)",
    '10<CUSTOM-CHARACTER/>20 <EMI ID="1" TI="FF"/> <EMR ID="1"/>': "10\ufffd20 \ufffd \ufffd",
    "<math><mo>(</mo><mi>sin</mi><mo>&#x2061;</mo><mi>x</mi><mo>)</mo></math>": "(sin x)",
    "<math><mmultiscripts><mi>F</mi><mn>1</mn><none/><mprescripts/><mn>2</mn><none/>"
    "</mmultiscripts></math>": "_2F_1",
    "<math><munder><mi>lim</mi><mi>n</mi></munder><mover><mi>x</mi><mi>n</mi></mover></math>": (
        "lim_n x^^n"
    ),
    "<math><mtable><mtr><mtd><mi>y</mi></mtd><mtd><mo>=</mo><mi>x</mi></mtd>"
    "<mtd><mtext>(3)</mtext></mtd></mtr></mtable></math>": "y =x (3)",
    "<math><apply><times/><apply><plus/><ci>a</ci><cn>1</cn></apply><ci>b</ci></apply></math>": (
        "(a+1)×b"
    ),
    "<F><PTEXT><PDAT>a</PDAT><HIL><SB><PDAT>i</PDAT></SB></HIL><PDAT>j+H</PDAT>"
    "<HIL><SB><PDAT>2</PDAT></SB></HIL><PDAT>O</PDAT></PTEXT></F>": "a_i j+H2O",
    "<X>one</X><Y>two</Y>": "one two",
}


@pytest.mark.parametrize(("source", "expected"), CASES.items(), ids=CASES.values())
def test_notation(source, expected):
    assert plain_text(etree.fromstring(f"<P>{source}</P>")) == expected


def test_the_marks_themselves_in_a_text_lose_no_word():
    marks = "".join(map(chr, range(0xFDD0, 0xFDF0)))
    text = plain_text(etree.fromstring(f"<P>one {' two '.join(marks)}<SP>{marks}</SP> end</P>"))
    assert re.findall("[a-z]+", text) == ["one", *["two"] * 31, "end"]
