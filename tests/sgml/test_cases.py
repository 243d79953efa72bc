import pytest
from lxml import etree

import st32
from tests.outside import needs
from tests.patents import text_of
from tests.sgml.fixtures import cases, markup_faults, written
from tests.sgml.osx import osx


@pytest.mark.parametrize("case", cases("valid.txt"))
def test_valid(case):
    document = st32.parse(case.source)
    assert written(document.xml) == case.xml
    assert markup_faults(document) == []
    assert document.valid


@needs("osx")
@pytest.mark.parametrize("case", cases("valid.txt"))
def test_opensp_reads_the_valid_cases_alike(case):
    done = osx(case.source)
    assert done.returncode == 0, done.stderr
    theirs, ours = etree.fromstring(done.stdout), st32.parse(case.source).xml
    for other, element in zip(theirs.iter("*"), ours.iter("*"), strict=True):
        assert (element.tag, text_of(element)) == (other.tag, text_of(other))
        assert set(element.items()) <= set(other.items())


@pytest.mark.parametrize("case", cases("broken.txt"))
def test_broken(case):
    document = st32.parse(case.source)
    assert written(document.xml) == case.xml
    assert [
        f"{found.line - case.first_line}:{found.column} {found.code}"
        for found in markup_faults(document)
    ] == case.diagnostics


@pytest.mark.parametrize("case", [*cases("valid.txt"), *cases("broken.txt")])
def test_the_xml_read_again_is_the_same(case):
    first = st32.parse(case.source)
    again = st32.parse(first.xml_file)
    assert again.xml_file == first.xml_file
    assert etree.tostring(again.xml) == etree.tostring(first.xml)


@pytest.mark.parametrize("case", cases("broken.txt"))
def test_what_stays_invalid_is_reported_again_from_the_xml(case):
    first = st32.parse(case.source)
    assert first.valid or markup_faults(st32.parse(first.xml_file))
