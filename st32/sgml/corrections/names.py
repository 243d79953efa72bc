"""Finds misspelt names, and start tags that are lost altogether."""

import re
from bisect import bisect_left
from collections.abc import Iterator

from st32.patterns import regex
from st32.sgml import engine
from st32.sgml.corrections.edits import Correction, Edit, insertion
from st32.sgml.corrections.evidence import TAG_START, Evidence, Suspect
from st32.sgml.faults import MarkupFault
from st32.sgml.grammar import ElementType
from st32.sgml.repairs.misspellings import one_slip_from
from st32.sgml.tokens import Kind, Token

_LONGEST_HEADING = 300
_NAME_WITH_DIGIT_FIRST = regex(r"</?([0-9][A-Za-z0-9-]*)[\s>]")


def misspelt_names(evidence: Evidence) -> Iterator[Suspect]:
    """Find undeclared names that are one slip of the hand from a declared one.

    A correction renames all the tags of that name at once.
    """
    text = evidence.text
    tags = [tag for at in evidence.tags if (tag := TAG_START.match(text, at))]
    tags += [  # To the parser these are text, so the fault comes later.
        tag
        for match in _NAME_WITH_DIGIT_FIRST.finditer(text, evidence.start)
        if (tag := TAG_START.match(text, match.start()))
        and (tag[1] or not tag[2].isdigit() or evidence.is_near_fault(*match.span()))
    ]
    unknown: dict[str, list[re.Match[str]]] = {}
    for tag in tags:
        if tag[2].upper() not in evidence.grammar.elements:
            unknown.setdefault(tag[2], []).append(tag)
    starts = sorted(tag.start() for each in unknown.values() for tag in each if not tag[1])
    for name, faulty in unknown.items():
        if re.fullmatch(evidence.document_type.office_tags, name.upper()):
            continue
        meant = [
            element
            for element in one_slip_from(evidence.grammar, name.upper())
            if all(_may_stand_for(evidence, tag, element) for tag in faulty)
        ]
        if meant and not _holds_unknown(evidence, faulty[0], starts):
            corrections = [_renaming(evidence, faulty, element) for element in meant]
            yield Suspect(faulty[0].start(), "misspelt", corrections, must_be_unambiguous=True)


def _may_stand_for(evidence: Evidence, tag: re.Match[str], element: ElementType) -> bool:
    name, state = tag[2], evidence.states.get(tag.start())
    if name.islower() and element.name.isupper() and not evidence.is_lower_case:
        return False
    if len(name) == 1 and element.omit_end and evidence.text[tag.start() - 1] not in "\n>":
        return False  # Any one letter is a slip from P.
    if state is None:
        return True
    token = Token(Kind.END if tag[1] else Kind.START, tag.start(), name=element.key)
    return engine.step(evidence.grammar, state, token) is not None


def _holds_unknown(evidence: Evidence, tag: re.Match[str], starts: list[int]) -> bool:
    """Say whether the element encloses other undeclared ones, as one of an office's own would."""
    end = evidence.text.find(f"</{tag[2]}>", tag.end())
    return bisect_left(starts, tag.end()) < bisect_left(starts, end)


def _renaming(evidence: Evidence, faulty: list[re.Match[str]], element: ElementType) -> Correction:
    name = faulty[0][2]
    pattern = re.compile(rf"</?({re.escape(name)})(?![A-Za-z0-9._-])")
    everywhere = [match.start(1) for match in pattern.finditer(evidence.text, evidence.start)]
    places = everywhere if name[0].isalpha() else sorted({tag.start(2) for tag in faulty})
    message, done = f"element {name.upper()} is not declared", f"read it as {element.name}"
    return Correction(
        tuple(Edit(at, len(name), element.name) for at in reversed(places)),
        tuple(MarkupFault(tag.start(), "element-undeclared", message, done) for tag in faulty),
    )


def _is_outside(text: str, at: int, name: str, depth: int) -> bool:
    """Say whether the offset is outside the named part of the document, where it should be inside.

    That is so if the part's next tag is its end tag or, where it has no further tag, if no other
    part is open.
    """
    following = re.compile(rf"(?i)<(/?){name}\b").search(text, at)
    return bool(following[1]) if following else depth == 1


def lost_start_tags(evidence: Evidence) -> Iterator[Suspect]:
    """Find parts of the document that have lost their start tag but begin in a known way.

    The sign is an end tag that ends nothing, or such content where it is not allowed.
    """
    text = evidence.text
    for key, pattern in evidence.document_type.openings:
        name, opening = evidence.grammar.spell(key), re.compile(pattern, re.IGNORECASE)
        message = f"{name} has no start tag"
        for at, state in evidence.states.items():
            if text[at : at + len(key) + 3].upper() == f"</{key}>":
                places = [each.start() for each in opening.finditer(text, evidence.start, at)]
            elif opening.match(text, at) and _is_outside(text, at, name, state.depth):
                matches = opening.finditer(text, max(evidence.start, at - _LONGEST_HEADING))
                places = [next((each.start() for each in matches if each.end() > at), at)]
            else:
                continue
            faults = (
                MarkupFault(each, "start-tag-missing", message, "added it")
                for each in places[:-9:-1]
            )
            yield Suspect(at, key, [insertion(each.offset, f"<{name}>", each) for each in faults])
