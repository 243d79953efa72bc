"""ST.32's formula markup as MathML. Each case is a formula and its tree, in brief."""

import pytest
from lxml import etree

from st32.content.formulae.mathml import Formulae


def brief(node):
    if node.text:
        return node.text.replace("\N{NO-BREAK SPACE}", "_")
    return f"{node.tag.replace('mrow', '')}[{' '.join(map(brief, node))}]"


def converted(source, formulae=None):
    return (formulae or Formulae()).mathml(etree.fromstring(f"<DF>{source}</DF>"))


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("Brake force = 3.5x - 1", "[Brake _ force = 3.5 x − 1]"),
        ("x<SUP>2</SUP><SUB>i</SUB>", "msubsup[x i 2]"),
        ("t\n<SUB>Si</SUB>", "msub[t Si]"),
        ("e<SUP>x<SUP>2</SUP></SUP>", "msup[e msup[x 2]]"),
        ("<SUP>14</SUP>C", "mmultiscripts[C mprescripts[] none[] 14]"),
        ('a <SUB POS="PRE">n</SUB>P', "[a _ mmultiscripts[P mprescripts[] n none[]]]"),
        ('C<SUP POS="PRE">14</SUP>O', "[mmultiscripts[C mprescripts[] none[] 14] O]"),
        ('lim<SUB POS="MID">n</SUB>', "munder[lim n]"),
        ("<FRAC>a+b<OVER>c</OVER></FRAC>", "mfrac[[a + b] c]"),
        ("<FRAC><NUMER>a</NUMER><OVER>c</OVER></FRAC>", "mfrac[a c]"),
        ("<FRAC>a<OVER>c</OVER></FRAC><SUP>2</SUP>", "msup[[( mfrac[a c] )] 2]"),
        ("<POWER>3<OF>ab</OF></POWER>", "msup[[( ab )] 3]"),
        ("<ROOT>3<OF>x</OF></ROOT>", "mroot[x 3]"),
        ("<POWER>n<OF>x</OF></POWER>", "msup[x n]"),
        ("<SQUARE>a+b</SQUARE>", "msup[[( [a + b] )] 2]"),
        ("<SQUARE>(a+b)</SQUARE>", "msup[[( a + b )] 2]"),
        ("<SQUARE>(a)+(b)</SQUARE>", "msup[[( [( a ) + ( b )] )] 2]"),
        ("<SUM><TO>n</TO><FROM>i</FROM><OF>x</OF></SUM>", "[munderover[∑ [i] [n]] x]"),
        ("<INTEGRAL><FROM>C</FROM></INTEGRAL>", "[msub[∫ [C]]]"),
        ("<PLEX><OPERATOR>∪</OPERATOR><TO>n</TO></PLEX>", "[mover[∪ [n]]]"),
        ('<FENCE TYPE="BRACE">a<MIDDLE>|</MIDDLE>b</FENCE>', "[{ a | b }]"),
        ('<FENCE TYPE="BAR" STYLE="DOUBLE">a</FENCE>', "[| | a | |]"),
        ('<FENCE TYPE="BAR" OPEN="]" CLOSE="[">a</FENCE>', "[] a []"),
        ('<TENSOR SUFFIX="i jk">T</TENSOR>', "mmultiscripts[T none[] [i] [j k] none[]]"),
        ('<TENSOR POSF="SUB" SUFFIX="i">T</TENSOR>', "mmultiscripts[T [i] none[]]"),
        ('<VEC>v</VEC><OV TYPE="DOT" POS="BELOW">x</OV>', "[mover[v →] munder[x ˙]]"),
        ("<PILE>a<ABOVE>b</ABOVE></PILE>", "mtable[mtr[mtd[a]] mtr[mtd[b]]]"),
        (
            "<MATRIX><COL>a<ABOVE>b</ABOVE></COL><COL>c</COL></MATRIX>",
            "mtable[mtr[mtd[a] mtd[c]] mtr[mtd[b] mtd[[]]]]",
        ),
        ("a<BREAK/>b", "mtable[mtr[mtd[[a]]] mtr[mtd[[b]]]]"),
        ('a<BREAK TYPE="OPTIONAL"/>b', "[a mspace[] b]"),
    ],
)
def test_constructs(source, expected):
    assert brief(converted(source)[0]) == expected


def test_roman_and_italic_reach_the_letters_inside():
    letters = converted("<ITALIC>a<ROMAN>b</ROMAN></ITALIC>c").iter("mi")
    assert [letter.get("mathvariant") for letter in letters] == ["italic", "normal", None]


def test_a_markref_is_indented_by_what_leads_up_to_its_mark():
    formulae = Formulae()
    converted('z + 1 <MARK ID="m"/> = x', formulae)
    assert brief(converted('<MARKREF REFID="M"/> = y', formulae)[0]) == "[mphantom[z + 1] = y]"


def test_other_elements_keep_their_text_and_can_be_traced():
    formulae = Formulae()
    guest = converted('x<FOR FNREF="1">*</FOR>', formulae).find(".//mtext")
    assert (guest.text, formulae.guests[guest].tag) == ("*", "FOR")
