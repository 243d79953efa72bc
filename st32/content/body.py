"""The text after the front page, as the record has it: abstract, description and claims."""

from collections.abc import Sequence
from dataclasses import dataclass

from lxml.etree import _Element

from st32.content.changes import current
from st32.content.claims import claims
from st32.content.languages import language_of
from st32.content.text import all_texts
from st32.dialects.supplement import Supplement
from st32.record import Claim

_ABSTRACT, _DESCRIPTION = ("SDOAB",), ("SDODE", "SDOCR")


@dataclass(frozen=True)
class Body:
    """The plain text of a document. Abstracts and descriptions are keyed by their language."""

    abstract: dict[str, str]
    description: dict[str, str]
    claims: list[Claim]
    #: What stands among the claims and is part of none.
    claim_headings: dict[str, str]


def read_body(whole: _Element, supplements: Sequence[Supplement] = ()) -> Body:
    """The text of the document as it now stands, without what is marked as deleted."""
    xml = current(whole)
    texts = all_texts(xml, (*_ABSTRACT, *_DESCRIPTION))
    return Body(
        _by_language(texts, _ABSTRACT), _by_language(texts, _DESCRIPTION), _claims(xml, texts), {}
    )


def _claims(xml: _Element, texts: dict[_Element, str]) -> list[Claim]:
    """A claim whose text is all deleted is no longer one."""
    return [
        Claim(claim.number, claim.language, claim.text, claim.depends_on, claim.set, claim.state)
        for claim in claims(xml, texts=texts)
        if claim.text or _is_picture(claim.elements[0])
    ]


def _is_picture(claim: _Element) -> bool:
    return next(claim.iter("EMI"), None) is not None and next(claim.iter("DEL-S"), None) is None


def _by_language(texts: dict[_Element, str], tags: tuple[str, ...]) -> dict[str, str]:
    found: dict[str, str] = {}
    for part, text in texts.items():
        if text and part.tag in tags:
            language = language_of(part)
            found[language] = f"{found[language]}\n{text}" if language in found else text
    return found
