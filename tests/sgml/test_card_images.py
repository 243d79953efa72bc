"""Texts that came through records of fixed length."""

import textwrap

import pytest

import st32
from tests.patents import codes, patent, text_of

SENTENCE = "The spring holds the gasket against the housing whenever the pressure rises. "
SOURCE = patent("<SDODE>\n" + "".join(f"<P N={n}>{SENTENCE * n}It stops.\n" for n in range(1, 6)))
WRAPPED = "\n".join(
    textwrap.fill(line, 71, break_long_words=False)
    for line in SOURCE.replace("<B1", "\n<B1").splitlines()
)


def words(document):
    return [text_of(node).split() for node in document.xml.iter("B110", "DATE", "P")]


def folded(text, width):
    lines = text.splitlines()
    return [line[at : at + width] for line in lines for at in range(0, len(line), width)]


@pytest.mark.parametrize("width", [64, 72, 80, 132])
@pytest.mark.parametrize("is_padded", [False, True])
def test_folded_lines_are_joined(width, is_padded):
    lines = [line.ljust(width * is_padded) for line in folded(SOURCE, width)]
    document = st32.parse("\n".join(lines))
    assert words(document) == words(st32.parse(SOURCE))
    assert codes(document) == ["lines-folded"]
    assert f"column {width}" in document.diagnostics[0].message


def test_a_fault_after_a_fold_has_its_place_in_the_file():
    lines = folded(SOURCE.replace("stops.\n</PATDOC>", "&nil;\n</PATDOC>"), 80)
    fault = st32.parse("\n".join(lines)).diagnostics[-1]
    assert lines[fault.line - 1][fault.column - 1 :] == "&nil;"


@pytest.mark.parametrize(
    ("form", "columns"),
    [
        ("{:72}{:08}", "73 to 80"),
        ("{:72}PAT{:05}", "73 to 80"),
        ("{:74}{:06}", "75 to 80"),
        ("{1:06} {0}", "1 to 7"),
    ],
)
def test_card_numbers_are_left_out(form, columns):
    cards = [form.format(line, 10 * n) for n, line in enumerate(WRAPPED.splitlines())]
    document = st32.parse("\n".join(cards) + "\n")
    assert (document.id, words(document)) == ("XX1A1", words(st32.parse(SOURCE)))
    assert codes(document) == ["lines-numbered"]
    assert columns in document.diagnostics[0].message


def test_cards_may_be_both_numbered_and_folded():
    cards = [f"{line:72}{n:08}" for n, line in enumerate(folded(SOURCE, 72))]
    document = st32.parse("\n".join(cards))
    assert words(document) == words(st32.parse(SOURCE))
    assert codes(document) == ["lines-numbered", "lines-folded"]


@pytest.mark.parametrize(
    "source",
    [
        WRAPPED,
        "\n".join(line.ljust(80) for line in WRAPPED.splitlines()),
        patent(
            "<SDODE><P>\n" + "".join(f"{'gattacagat ' * 8}{60 * n + 6000}\n" for n in range(30))
        ),
    ],
    ids=["wrapped between words", "padded", "a sequence listing"],
)
def test_other_lines_are_left_alone(source):
    document = st32.parse(source)
    assert codes(document) == []
    assert text_of(document.xml[1]).count("\n") > 10
