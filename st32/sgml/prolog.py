"""Reads what stands before the root element: declarations, comments, and perhaps a banner."""

import re
from functools import cache
from typing import NamedTuple

from st32.patterns import regex
from st32.sgml import declarations
from st32.sgml.dtd import DtdReader, DtdText, Finder
from st32.sgml.faults import MarkupFault, outside_text
from st32.sgml.grammar import Entity
from st32.sgml.syntax import COMMENT, LITERAL, LOOSE_COMMENT, NAME

_ITEM = regex(
    rf"""\s*(?:
        (?P<xml><\?xml\s[^>]*>)
      | {LOOSE_COMMENT} | <!> | <\?[^>]*>
      | (?P<doctype><!DOCTYPE\s+(?P<name>{NAME})
            (?P<identifier>(?>(?:\s+|PUBLIC|SYSTEM|{LITERAL}|{COMMENT})*)) (?P<subset>\[)?)
      | (?P<declaration><!SGML\s(?>(?:[^"'>-]++|{LITERAL}|{COMMENT}|-)*)>)
      | (?P<instance><[A-Za-z][A-Za-z0-9.-]*+[\s<>/] | \Z)
      | (?P<banner>.[^<]*)
    )""",
    re.VERBOSE | re.DOTALL | re.IGNORECASE | re.ASCII,
)
_DOCTYPE_END = regex(rf"\]?(?>(?:\s|{COMMENT})*)(>?)")
_FEATURES = regex(
    r"\b(?:(?:DATATAG|RANK|CONCUR|SIMPLE|IMPLICIT|EXPLICIT)\s+YES|GENERAL\s+NO|ENTITY\s+YES)\b"
)
_ONLY_SYSTEM = regex(r'\s*SYSTEM\s*"([^"]*)"\s*')
_WRAPPER = regex(r"<[^<>]*>\s*")
_WORD = regex(rf"{COMMENT}|({LITERAL}|\w+)")


class Prolog(NamedTuple):
    """What was read before the root element."""

    #: Where the instance begins.
    end: int
    declares_xml: bool
    #: The DOCTYPE's identifiers, with its name as the notation.
    doctype: Entity | None
    faults: list[MarkupFault]


def doctype_of(text: str) -> Entity | None:
    """Return the identifiers of the text's DOCTYPE, without reading its internal subset."""
    at = 0
    while (item := _ITEM.match(text, at)) and item["instance"] is None:
        if item["doctype"]:
            return _doctype(item)
        at = item.end()
    return None


def read(text: str, root: str, subset: DtdReader, find: Finder) -> Prolog:
    """Read the prolog of a text. The declarations of its internal subset go into ``subset``."""
    at, declares_xml, doctype = 0, False, None
    faults: list[MarkupFault] = []
    banner: list[int] = []
    while item := _ITEM.match(text, at):
        start = item.end() - len(item[0].lstrip())
        if item["instance"] is not None and not _is_in_banner(text, start, root, bool(banner)):
            at = start
            break
        at = item.end()
        declares_xml |= bool(item["xml"])
        if item["doctype"]:
            doctype = _doctype(item)
            at = subset.read(DtdText("", text, find), at) if item["subset"] else at
            at = _end_of_doctype(text, at, faults)
        elif item["declaration"] and (feature := _FEATURES.search(item[0])):
            message = f"the SGML declaration's {' '.join(feature[0].split())} is not supported"
            faults.append(
                MarkupFault(start, "feature-unsupported", message, "read it without that")
            )
        elif item["banner"] or item["instance"]:
            banner[1 if banner else 0 :] = [at] if banner else [start, at]
    if banner and (not _start_tag(root).match(text, at) or "</" in text[banner[0] : banner[1]]):
        at = banner[0]  # The root's start tag is missing or late, so this is the document's text.
    elif banner:
        faults.append(outside_text(text[banner[0] : banner[1]], banner[0], "before"))
    return Prolog(at, declares_xml, doctype, faults + subset.faults)


def _is_in_banner(text: str, start: int, root: str, after_banner: bool) -> bool:
    """Say whether what looks like a tag is part of a banner, or wraps a whole file of documents."""
    tag = _start_tag(root)
    if tag.match(text, start):  # A mention of the root, unless it is typed twice.
        after = text.find("<", start + 1, start + 2000)
        return (
            after > 0
            and bool(tag.match(text, after))
            and not _WRAPPER.fullmatch(text, start, after)
        )
    match = tag.search(text, start + 1, start + 2000)
    before = text[start : match.start()] if match else ""
    return "</" not in before and bool(before) if after_banner else bool(_WRAPPER.fullmatch(before))


@cache
def _start_tag(name: str) -> re.Pattern[str]:
    return re.compile(rf"<{name}\b", re.IGNORECASE)


def _doctype(item: re.Match[str]) -> Entity:
    if only := _ONLY_SYSTEM.fullmatch(item["identifier"]):
        return Entity("TEXT", None, None, only[1], item["name"].upper())
    words = declarations.Words(list(filter(None, _WORD.findall(item["identifier"]))))
    public, system = declarations.external_identifier(words) or (None, None)
    return Entity("TEXT", None, public, system, item["name"].upper())


def _end_of_doctype(text: str, at: int, faults: list[MarkupFault]) -> int:
    end = _DOCTYPE_END.match(text, at)
    assert end is not None
    if not end[1]:
        faults.append(
            MarkupFault(at, "dtd-malformed", "the DOCTYPE is not closed", "ended it here")
        )
    return end.end()
