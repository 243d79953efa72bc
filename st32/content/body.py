"""The text after the front page, read once: the abstract, the description and the claims.

Every text that is not deleted has a place here, but for that of SDOBI and SDOSR. What is in no
sub-document, and what the drawings have by way of text, joins the description.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby

from lxml.etree import _Element

from st32.content.claims import MOST_NAMED, MarkedClaim, claim_parts, claims, outside_claims
from st32.content.languages import language_of
from st32.content.paragraphs import TextPart, paragraphs
from st32.content.subdocuments import sub_documents, top_level
from st32.content.text import as_sub_document, joined_text, lines_in
from st32.content.unknown import OwnTags
from st32.diagnostics import Diagnostic
from st32.dialects.supplement import Supplement
from st32.record import Claim, SectionName

_DESCRIPTION = ("SDODE", "SDOCR")
_HAVE_A_PLACE = ("SDOBI", "SDOSR", "SDOAB", *_DESCRIPTION)


@dataclass(frozen=True)
class Body:
    """The plain text of a document."""

    #: The abstracts, and then the parts of the description in the order of the source.
    parts: list[TextPart]
    claims: list[Claim]
    #: By language, the text that stands among the claims and is part of none.
    claim_headings: dict[str, str]
    government_interest: str | None
    #: The limits that were reached. The caller says which document it is.
    diagnostics: list[Diagnostic]

    def text_of(self, section: SectionName) -> dict[str, str]:
        """Return the whole ``abstract`` or ``description``, by language."""
        chosen = (part for part in self.parts if part.section == section)
        return _by_language((part.language, part.text()) for part in chosen)


def read_body(
    xml: _Element, supplements: Sequence[Supplement] = (), appended: Sequence[TextPart] = ()
) -> Body:
    """Read a tree from which ``changes.current`` has taken what is marked as deleted.

    The parts in `appended` end the description.
    """
    own = OwnTags.of(supplements)
    marked, parts = claims(xml, own), claim_parts(xml, own)
    within = {part: list(group) for part, group in groupby(marked, key=lambda claim: claim.part)}
    headings = [
        (language_of(part), joined_text(outside_claims(part, within.get(part, [])), part, own))
        for part in parts
    ]
    abstracts = [
        TextPart("abstract", language_of(part), partial(lines_in, part, xml, own.blocks))
        for part in sub_documents(xml, "SDOAB")
    ]
    description = list(_description(xml, set(parts), own))
    has_government_interest = next(xml.iter("GOVINT"), None) is not None
    return Body(
        parts=[*abstracts, *description, *appended],
        # A claim whose text is all deleted is no longer one.
        claims=[
            Claim(c.number, c.language, c.text, c.depends_on, c.set, c.state)
            for c in marked
            if c.text or _is_picture(c.elements[0])
        ],
        claim_headings=_by_language(headings),
        government_interest=_government_interest(description) if has_government_interest else None,
        diagnostics=_limits_reached(marked),
    )


def _description(xml: _Element, claim_parts: set[_Element], own: OwnTags) -> Iterator[TextPart]:
    """Yield each sub-document of the description, and the text that is in no sub-document."""

    def is_loose(node: _Element | str) -> bool:
        return isinstance(node, str) or not (node.tag in _HAVE_A_PLACE or node in claim_parts)

    for are_loose, nodes in groupby(top_level(xml), key=is_loose):
        if not are_loose:
            for part in nodes:
                if not isinstance(part, str) and part.tag in _DESCRIPTION:
                    lines = partial(lines_in, part, xml, own.blocks)
                    yield TextPart("description", language_of(part), lines)
        elif (whole := as_sub_document(nodes)) is not None:
            language = language_of(next(iter(sub_documents(xml, *_DESCRIPTION)), xml))
            yield TextPart("description", language, partial(lines_in, whole, xml, own.blocks))


def _government_interest(description: list[TextPart]) -> str | None:
    """Return the statement of the government's rights without its heading, unless that is all."""
    section = [each for each in paragraphs(description, "") if each.section == "government"]
    statement = [each for each in section if each.kind != "heading"] or section
    return "\n".join(each.text for each in statement) or None


def _is_picture(claim: _Element) -> bool:
    """Tell whether a claim consists of an image, and has not been deleted."""
    has_image = next(claim.iter("EMI", "EMR", "RTI", "GAI"), None) is not None
    return has_image and next(claim.iter("DEL-S"), None) is None


def _by_language(texts: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Join the texts of each language. Each pair is a language and a text."""
    by_language: dict[str, list[str]] = {}
    for language, text in texts:
        if text:
            by_language.setdefault(language, []).append(text)
    return {language: "\n".join(pieces) for language, pieces in by_language.items()}


def _limits_reached(marked: list[MarkedClaim]) -> list[Diagnostic]:
    """Return a warning if any claim depends on more claims than the record lists."""
    if not (cut := [claim.number for claim in marked if claim.names_too_many]):
        return []
    others = f" (and {len(cut) - 1} more like it)" if len(cut) > 1 else ""
    message = f"claim {cut[0]} depends on more than {MOST_NAMED} claims{others}"
    repair = f"listed the first {MOST_NAMED} in depends_on"
    return [Diagnostic("claim-dependencies-cut", "warning", message, "", repair=repair)]
