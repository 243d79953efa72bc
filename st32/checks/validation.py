"""Runs every rule on a document, and puts the findings among what reading it found."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from st32.checks.cascades import MarkupFaults
from st32.checks.catalogue import catalogue
from st32.checks.excerpts import Excerpt, excerpt
from st32.checks.findings import Finding
from st32.checks.rules import claims, codes, dates, identity, images, references, tables, volume
from st32.diagnostics import Diagnostic

if TYPE_CHECKING:
    from st32.document import Document

RULES = (
    *identity.RULES,
    *dates.RULES,
    *codes.RULES,
    *claims.RULES,
    *references.RULES,
    *tables.RULES,
    *images.RULES,
)

#: How many lines from an element's start the words at fault are looked for.
_LONGEST_ELEMENT = 200


def check_document(document: Document) -> list[tuple[Diagnostic, Excerpt | None]]:
    """All that is wrong with the document, in the order of its source, each with its line."""
    markup = MarkupFaults(document)
    diagnostics = document.diagnostics + [
        _located(document, finding)
        for rule in (*RULES, *(volume.RULES if document.logical_record else ()))
        for finding in rule(document)
        if not markup.account_for(finding)
    ]
    diagnostics.sort(key=lambda found: (found.line or 0, found.column or 0, found.offset or 0))
    return [(found, _excerpt(document, found)) for found in diagnostics]


def _located(document: Document, finding: Finding) -> Diagnostic:
    position = None if finding.element is None else document.positions.of(finding.element)
    if position and finding.words:
        position = _find(document, finding.words, *position) or position
    line, column = position or (None, None)
    offset = finding.offset
    if offset is None and document.logical_record:
        offset = document.logical_record.offset
    severity = catalogue()[finding.code].severity
    place = document.source, document.id, line, column, offset
    return Diagnostic(finding.code, severity, finding.message, *place)


def _find(document: Document, words: str, line: int, column: int) -> tuple[int, int] | None:
    """The place of the last of the words, which line ends and tags may part in the source."""
    *others, last = re.findall(r"\d+|[A-Za-z]+", words)
    gap = r"(?>(?:<[^<>]*+>|&\w+;|[^A-Za-z0-9<])*)"
    pattern = re.compile(gap.join((*others, rf"({last})(?!\d)")))
    text = "\n".join(map(document.positions.line, range(line, line + _LONGEST_ELEMENT)))
    if not (found := pattern.search(text, column - 1)):
        return None
    at = found.start(1)
    return line + text.count("\n", 0, at), at - text.rfind("\n", 0, at)


def _excerpt(document: Document, diagnostic: Diagnostic) -> Excerpt | None:
    line = document.positions.line(diagnostic.line) if diagnostic.line else ""
    return excerpt(line, diagnostic.column or 1) if line.strip() else None
