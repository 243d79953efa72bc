"""The text after the front page, as the record has it: abstract, description and claims.

Every text that is not deleted has a place here, but for that of SDOBI and SDOSR. What is in no
sub-document, and what the drawings have by way of text, joins the description.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from lxml.etree import _Element

from st32.content.claims import MOST_NAMED, MarkedClaim, claim_parts, claims, outside_claims
from st32.content.languages import language_of
from st32.content.subdocuments import sub_documents, top_level
from st32.content.text import all_texts, joined_text
from st32.content.unknown import OwnTags
from st32.diagnostics import Diagnostic
from st32.dialects.supplement import Supplement
from st32.record import Claim

_DESCRIPTION = ("SDODE", "SDOCR")


@dataclass(frozen=True)
class Body:
    """The plain text of a document. Each dictionary is keyed by language."""

    abstract: dict[str, str]
    description: dict[str, str]
    claims: list[Claim]
    #: What stands among the claims and is part of none.
    claim_headings: dict[str, str]
    #: The limits that were reached. The caller says which document it is.
    diagnostics: list[Diagnostic]


def read_body(xml: _Element, supplements: Sequence[Supplement] = ()) -> Body:
    """The text of a tree from which ``changes.current`` has taken what is marked as deleted."""
    own = OwnTags.of(supplements)
    texts = all_texts(xml, ("SDOAB", *_DESCRIPTION), own.blocks)
    marked, parts = claims(xml, own, texts), claim_parts(xml, own)
    within = {part: list(found) for part, found in groupby(marked, key=lambda claim: claim.part)}
    headings = [
        (part, joined_text(outside_claims(part, within.get(part, [])), part, own)) for part in parts
    ]
    return Body(
        abstract=_by_language(item for item in texts.items() if item[0].tag == "SDOAB"),
        description=_by_language(_description(xml, texts, set(parts), own)),
        # A claim whose text is all deleted is no longer one.
        claims=[
            Claim(c.number, c.language, c.text, c.depends_on, c.set, c.state)
            for c in marked
            if c.text or _is_picture(c.elements[0])
        ],
        claim_headings=_by_language(headings),
        diagnostics=_limits_reached(marked),
    )


def _description(
    xml: _Element, texts: dict[_Element, str], claimed: set[_Element], own: OwnTags
) -> Iterator[tuple[_Element, str]]:
    """Its pieces in order, each with the element that tells its language."""
    described = next(iter(sub_documents(xml, *_DESCRIPTION)), xml)
    loose: list[_Element | str] = []
    for piece in top_level(xml):
        if isinstance(piece, str) or not (
            piece.tag in ("SDOBI", "SDOSR", "SDOAB", *_DESCRIPTION) or piece in claimed
        ):
            loose.append(piece)
            continue
        yield described, joined_text(loose, xml, own)
        loose = []
        if piece.tag in _DESCRIPTION:
            yield piece, texts[piece]
    yield described, joined_text(loose, xml, own)


def _is_picture(claim: _Element) -> bool:
    return next(claim.iter("EMI"), None) is not None and next(claim.iter("DEL-S"), None) is None


def _by_language(texts: Iterable[tuple[_Element, str]]) -> dict[str, str]:
    found: dict[str, list[str]] = {}
    for part, text in texts:
        if text:
            found.setdefault(language_of(part), []).append(text)
    return {language: "\n".join(pieces) for language, pieces in found.items()}


def _limits_reached(marked: list[MarkedClaim]) -> list[Diagnostic]:
    if not (cut := [claim.number for claim in marked if claim.names_too_many]):
        return []
    others = f" (and {len(cut) - 1} more like it)" if len(cut) > 1 else ""
    message = f"claim {cut[0]} depends on more than {MOST_NAMED} claims{others}"
    repair = f"listed the first {MOST_NAMED} in depends_on"
    return [Diagnostic("claim-dependencies-cut", "warning", message, "", repair=repair)]
