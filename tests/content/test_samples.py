"""Records of real documents, against what is counted in their source without a parser."""

import re

import pytest

import st32
from tests.outside import SAMPLES, needs_shared

pytestmark = needs_shared


def record(path):
    (document,) = st32.read(SAMPLES / path)
    return document.record


@pytest.mark.parametrize("name", ["US06336130", "US06337117", "USD0435854"])
def test_sgml_and_xml_give_the_same_record(name):
    assert record(f"derived/{name}.sgm") == record(f"uspto/{name}.xml")


def test_counts_in_every_grant():
    grants = 0
    for path in [*SAMPLES.glob("uspto/*.[xs][mg][lm]"), *SAMPLES.glob("derived/US*")]:
        sources = path.read_text("latin-1").split("<PATDOC")[1:]
        for source, document in zip(sources, st32.read(path), strict=True):
            found = document.record
            counted = {
                "B56[12]": found.citations,
                "CITED-BY-EXAMINER": [c for c in found.citations if c.cited_by == "examiner"],
                "B561": [citation for citation in found.citations if citation.id],
                "B721": found.inventors,
                "B731": found.assignees,
                "B310": found.priorities,
                "B51[12]": found.ipc + found.locarno,
                "B52[12](US)?": [symbol for symbol in found.national_classes if "/" in symbol],
                "B58[123](US)?": [symbol for symbol in found.field_of_search if "/" in symbol],
            }
            for tag, values in counted.items():
                assert len(values) == len(re.findall(f"<{tag}/?>", source)), (found.id, tag)
            assert len(found.claims) == int(re.search(r"<B577><PDAT>(\d+)", source)[1])
            grants += 1
    assert grants == 57


def test_the_three_languages_of_a_grant_agree_on_dependencies():
    for name in ("EP0874807B2", "EP1451194B2", "EP0430402B2", "EP1019261B1"):
        claims = record(f"derived/{name}.sgm").claims
        en, de, fr = ([c.depends_on for c in claims if c.language == x] for x in ("en", "de", "fr"))
        assert any(en)
        assert en == de == fr, name
