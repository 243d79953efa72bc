"""The ST.36 export against the EPO's DTD and the EPO's own files."""

import re
import subprocess

import pytest
from lxml import etree

from st32 import parse, read
from st32.dialects import WIPO
from st32.export.st36 import files
from st32.sgml.schemas import own_grammar
from tests.outside import ROOT, SAMPLES, SHARED, needs, needs_shared, st32
from tests.sgml.generator import Generator

pytestmark = needs_shared
DTD = SHARED / "reference/epo-st36/ep-patent-document-v1-5.dtd"


@needs("xmllint")
def test_the_samples_are_valid(tmp_path):
    texts = sorted(SAMPLES.glob("[sd]*/EP*.sgm"))
    volumes = [SAMPLES / "volumes/facsimile.st33", ROOT / "examples/patents.aws"]
    for name, inputs in {
        "texts": [*texts, ROOT / "tests/content/wipo.sgm"],
        "volumes": volumes,
    }.items():
        assert st32("xml", *inputs, "--format", "st36", "-o", tmp_path / name).returncode == 0
    assert len(texts) == 11
    exports = sorted(tmp_path.glob("*/*.xml"))
    assert len(exports) > 15
    judged = subprocess.run(
        ["xmllint", "--noout", "--dtdvalid", DTD, *exports], capture_output=True
    )
    assert judged.returncode == 0, judged.stderr.decode()


def letters(element):
    """Its text without blanks, and without the formulae, which the samples' conversion changed."""
    return re.sub(r"\s", "", "".join(element.xpath(".//text()[not(ancestor::maths)]")))


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("epo-st36/*.xml")), ids=lambda path: path.stem)
def test_agreement_with_the_office(path):
    (document,) = read(SAMPLES / f"derived/{path.stem}.sgm")
    ours, theirs = etree.fromstring(files(document)[0][path.name]), etree.parse(path).getroot()
    etree.strip_elements(theirs, "B780")  # The conversion left the opponents out.
    for part in (
        ".//B541",
        ".//B542",
        ".//snm",
        ".//city",
        "abstract/p",
        "description/p",
        ".//claim",
    ):
        assert list(map(letters, ours.findall(part))) == list(map(letters, theirs.findall(part)))
    assert ours.xpath("claims/@lang") == theirs.xpath("claims/@lang")


def test_random_documents_are_valid():
    dtd, grammar = etree.DTD(DTD), own_grammar(WIPO.document_type)
    for seed in range(len(grammar.elements)):
        document = parse(Generator(grammar, seed, plain=True).document())
        written, _ = files(document)
        assert dtd.validate(etree.fromstring(written[f"{document.id}.xml"])), (seed, dtd.error_log)
