"""The EPO's supplement against Annex B, and against the EPO's own DTD for ST.36."""

import re

from st32.dialects.epo import EP_DOCUMENT_TYPE
from st32.sgml.schemas import own_grammar
from tests.dtd.grammars import REFERENCE, disagreements, grammar, wipo
from tests.outside import needs_shared


def test_it_takes_all_that_annex_b_takes():
    elements = own_grammar(EP_DOCUMENT_TYPE).elements
    for key, standard in wipo().elements.items():
        if elements[key].term != standard.term:
            assert disagreements(elements[key], standard)[1] is None, key
        assert elements[key].attributes == standard.attributes
        assert (elements[key].omit_start, elements[key].omit_end) == (
            standard.omit_start,
            standard.omit_end,
        )


@needs_shared
def test_it_takes_each_b_tag_of_st36_where_the_epo_has_it():
    theirs = grammar(REFERENCE / "epo-st36/ep-patent-document-v1-5.dtd").elements
    ours = own_grammar(EP_DOCUMENT_TYPE).elements
    tags = [key for key in theirs if re.fullmatch(r"B\d+(EP)?|EPTAGS", key)]
    assert len(set(tags) - set(wipo().elements)) > 60
    refused = {key for key in tags if disagreements(ours[key], theirs[key])[1] is not None}
    assert refused == {"B002EP", "B561", "B562"}  # These hold elements of ST.36 alone.
