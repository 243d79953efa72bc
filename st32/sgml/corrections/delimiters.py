"""Finds tags that have lost their ``<``, ``>`` or ``/``.

The tests here spare needless trials, and protect text such as ``T<Pmax`` that could pass as a tag.
"""

import re
from collections.abc import Iterator

from st32.patterns import regex
from st32.sgml.corrections.edits import Correction, Edit, insertion
from st32.sgml.corrections.evidence import TAG_START, WORD, Evidence, Suspect
from st32.sgml.faults import MarkupFault, quote
from st32.sgml.grammar import ElementType
from st32.sgml.start_tags import BEFORE_A_BREAK

_ATTRIBUTE = r"""\s+[\w-]+=(?:"[^"<]*"|'[^'<]*'|[A-Za-z0-9.-]+)"""
_ATTRIBUTES = regex(f"(?:{_ATTRIBUTE})*")
_NAMED_VALUE = regex(r"\s+[\w-]+=")
#: Data that ends with ">".
_BEFORE_BRACKET = regex(r">[^<>]*+(?=>)")
_UNCLOSED = regex(r"<[^<>]*+(?!>)")
_BARE_START_TAG = regex(r"<([A-Za-z][A-Za-z0-9-]*)>")
_LONGEST_NAME, _LONGEST_TAG = 24, 300


def unclosed_tags(evidence: Evidence) -> Iterator[Suspect]:
    """Find tags that may have lost their ``>``, as in ``<SB2</SB>``.

    ``0<I<5`` and ``a<b/2`` look the same, but are to stay text.
    """
    text = evidence.text
    for at in evidence.tags:
        tag = TAG_START.match(text, at)
        if not tag or not (_UNCLOSED.match(text, at) or text.startswith("/", tag.end())):
            continue
        corrections = list(_closings(evidence, tag))
        if not tag[1] and text[tag.end() : tag.end() + 9].lstrip()[:1] in ("<", "/"):
            message = f"{quote(text[at : at + 80], 24)} opens a tag, but is not one"
            fault = MarkupFault(at, "markup-malformed", message, "kept it as text")
            corrections.append(Correction((Edit(at, 1, "&lt;"),), (fault,)))
        yield Suspect(at, "unclosed", corrections)


def _closings(evidence: Evidence, tag: re.Match[str]) -> Iterator[Correction]:
    text, at, is_end = evidence.text, tag.start(), bool(tag[1])
    names = [tag[2][:n] for n in range(1, _LONGEST_NAME) if n <= len(tag[2])]
    declared = [(name, element) for name in names if (element := evidence.element(name))]
    for name, element in sorted(declared, key=lambda each: -text.count(f"<{each[0]}>")):
        end = tag.start(2) + len(name)
        given = "" if is_end else next(_ATTRIBUTES.finditer(text, end))[0]
        # No end tag can bear out "<P" in the middle of a sentence.
        is_in_sentence = text[at - 1] not in BEFORE_A_BREAK
        if not (is_end or given) and element.omit_end and len(name) < 3 and is_in_sentence:
            continue
        if text.startswith("/", end) and not is_end:  # It is closed, for a null end tag.
            continue
        if _NAMED_VALUE.match(text, end + len(given)):  # It goes on, with "<" in a value.
            continue
        # A value without quotation marks has run into the text, and may end anywhere.
        last = re.search(r"=[\w.-]([\w.-]*)\Z", given)
        whole, shortest = end + len(given), len(last[1]) if last else 0
        ends = [whole - cut for cut in range(shortest + 1)][-8:]
        kind = "end" if is_end else "start"
        message = f'the {kind} tag of {element.name} has no ">"'
        for each in ends:
            done = f"read it as {text[at:each]}>"
            yield insertion(each, ">", MarkupFault(at, "tag-malformed", message, done))


def unopened_tags(evidence: Evidence) -> Iterator[Suspect]:
    """Find tags that may have lost their ``<``, as in ``textSB>``."""
    text = evidence.text
    runs = [match.span() for match in _BEFORE_BRACKET.finditer(text, evidence.start)]
    if not text.startswith("<", evidence.start):  # The root's own.
        runs.insert(0, (evidence.start, text.find(">", evidence.start)))
    for start, end in runs:
        is_near = evidence.is_near_fault(evidence.tag_before(start), end)
        corrections = [
            insertion(at, "<", _unopened(evidence, at, end, element))
            for at, element in _tags_ending_at(evidence, max(start, end - _LONGEST_TAG), end)
            if is_near or evidence.is_named_in_fault(element)
        ]
        yield Suspect(end, "unopened", corrections)


def _tags_ending_at(evidence: Evidence, start: int, end: int) -> Iterator[tuple[int, ElementType]]:
    text = evidence.text
    for word in WORD.finditer(text, start, end):
        if text[word.start() - 1] != "&" and _ATTRIBUTES.fullmatch(text, word.end(), end):
            for at in range(max(word.start(), word.end() - _LONGEST_NAME), word.end()):
                if element := evidence.element(text[at : word.end()]):
                    yield at - (text[at - 1] == "/" and word.end() == end), element


def _unopened(evidence: Evidence, at: int, end: int, element: ElementType) -> MarkupFault:
    kind = "end" if evidence.text[at] == "/" else "start"
    done = f"read it as <{' '.join(evidence.text[at:end].split())}>"
    return MarkupFault(at, "tag-malformed", f'the {kind} tag of {element.name} has no "<"', done)


def end_tags_without_slash(evidence: Evidence) -> Iterator[Suspect]:
    """Find start tags that may be meant as end tags, such as ``<OL>`` for ``</OL>``.

    Such a tag may be allowed where it stands, and then shows as a fault only later.
    """
    for at in sorted(
        {before for tag in evidence.tags for before in (tag, evidence.tag_before(tag))}
    ):
        tag = _BARE_START_TAG.match(evidence.text, max(at, 0))
        element = tag and evidence.element(tag[1])
        if not tag or not element or not _may_be_end_tag(evidence, tag, element):
            continue
        name = element.name
        done = f"read this <{name}> as </{name}>"
        fault = MarkupFault(at, "end-tag-missing", f"{name} has no end tag", done)
        yield Suspect(at, "slash", [insertion(at + 1, "/", fault)])


def _may_be_end_tag(evidence: Evidence, tag: re.Match[str], element: ElementType) -> bool:
    text, at = evidence.text, tag.start()
    if element.omit_end and text[tag.end() : tag.end() + 80].lstrip()[:1] != "<":
        return False
    opened = max(text.rfind(f"<{tag[1]}{after}", 0, at) for after in "> \n")
    return text.rfind(f"</{tag[1]}>", 0, at) < opened < at - len(tag[0])


def text_like_tags(evidence: Evidence) -> Iterator[Correction]:
    """Find text such as ``SmithFNM>John``, which is valid but was probably meant to have a tag.

    A name of one or two letters counts only at the start of a line, since ``pH>7`` is ordinary.
    """
    text = evidence.text
    for run in _BEFORE_BRACKET.finditer(text, evidence.start):
        end = run.end()
        for at, element in _tags_ending_at(evidence, max(run.start(), end - _LONGEST_TAG), end):
            if end - at > 2 or text[at - 1] == "\n":
                written = quote(text[at : end + 1])
                message = f'{written} looks like a tag of {element.name} that has lost its "<"'
                fault = MarkupFault(at, "text-like-tag", message, "kept it as text", "warning")
                yield insertion(at, "<", fault)
                break
