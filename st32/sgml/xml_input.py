"""Reads a document that is XML already. Its structure is explicit, so it is only checked."""

import re

from lxml import etree
from lxml.etree import _Element

from st32.patterns import regex
from st32.sgml import limits, syntax
from st32.sgml.entities import Entities
from st32.sgml.faults import MarkupFault
from st32.sgml.trees import PARSER, LazyTree

#: Each step of a path costs, so the longer one is tried only for a document that is deep.
_DEEP, _TOO_DEEP = (etree.XPath(f"boolean({'/*' * steps})") for steps in (20, limits.DEPTH + 1))
_OPAQUE = r"<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>"
_START_TAG = regex(rf"{_OPAQUE}|(<)[^/]", re.DOTALL)
_REFERENCE = regex(rf"{_OPAQUE}|&(#?[\w.-]+);", re.DOTALL)


def parse(text: str, start: int, entities: Entities) -> tuple[LazyTree, list[MarkupFault]] | None:
    """Return the tree and its faults, or None if the text needs the SGML parser."""
    body = text[start:].rstrip()
    xml: bytes | None = body.encode()
    faults: list[MarkupFault] = []
    if xml and "&" in body:
        plain = not _has_opaque(body) and entities.resolve_by_table(xml)
        xml = plain or _expand(body, start, entities, faults)
    if xml is None:
        return None
    try:
        root = etree.fromstring(xml, PARSER)
    except etree.XMLSyntaxError:
        return None
    if _DEEP(root) and _TOO_DEEP(root):
        raise limits.TooDeep
    return LazyTree(xml, root), faults


def _has_opaque(body: str) -> bool:
    """Say whether the text has a CDATA section or a processing instruction, where ``&`` is text.

    The rare second character is looked for first, since one is quicker to find than two.
    """
    return any(mark[1] in body and mark in body for mark in ("<![", "<?"))


def _expand(body: str, start: int, entities: Entities, faults: list[MarkupFault]) -> bytes | None:
    """Resolve the references one by one. Return None if an entity holds markup."""
    pieces, done = [], 0
    for match in _REFERENCE.finditer(body):
        if not match[1]:
            continue
        entity, fault = entities.resolve(match, start + match.start())
        text = entity.text or ""
        if entity.kind != "CDATA" and (entity.kind != "TEXT" or "<" in text or "&" in text):
            return None
        if match[1] in entities.declared:
            entities.expansion.add(match[0], text, 0)
        faults += [fault] if fault else []
        pieces += [body[done : match.start()], syntax.escape_value(text)]
        done = match.end()
    return ("".join(pieces) + body[done:]).encode()


def offsets(text: str, start: int, root: _Element) -> dict[_Element, int]:
    """Return the offset of each element's start tag in the text."""
    starts = (match.start() for match in _START_TAG.finditer(text, start) if match[1])
    return dict(zip(root.iter(etree.Element), starts, strict=False))
