"""Checks the codes of offices, states, kinds of document, languages and classes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain
from typing import TYPE_CHECKING

from st32.checks.findings import Finding, Rule
from st32.checks.rules import identity
from st32.checks.rules.fields import attributes, coded_value, is_cited, is_within, values_of_kind
from st32.content.front.values import Classes
from st32.content.subdocuments import SUB_DOCUMENTS
from st32.patterns import regex
from st32.vocabulary import UNKNOWN_OFFICE, is_kind, is_language, is_office

if TYPE_CHECKING:
    from st32.document import Document

#: Lists of states, where one CTRY may hold them all (Annex D does so in B840).
_DESIGNATIONS = (
    *("B244", "B475", "B475EP", "B796", "B810", "B820", "B840"),
    *("B011EP", "B716EP", "B717EP", "B736EP", "B737EP"),
)
_OWN_CLASSES = ("B511", "B512", "B513", "B514", "B515")
#: A symbol in its normal form. An indexing code has a colon for the stroke.
_IPC = regex("[A-H](?!00)[0-9]{2}[A-Z] [1-9][0-9]{0,3}[/:][0-9]{2,6}")


def offices_are_known(document: Document) -> Iterator[Finding]:
    """Check that each state or office has a code of ST.3, or one of the dialect's own."""
    root = document.xml
    for field in chain(
        identity.statements(document, identity.OFFICE),
        (
            coded_value(leaf)
            for leaf in values_of_kind(document, "states", "office")
            if leaf.tag != "B190"
        ),
        attributes(root, "CY", *SUB_DOCUMENTS),
    ):
        if is_office(field.value) or field.value.upper() in document.dialect.own_office_codes:
            continue
        if field.value == UNKNOWN_OFFICE and is_cited(field):
            continue
        codes = re.findall(r"[^\s,;]+", field.value)
        if len(codes) < 2 or not is_within(field, *_DESIGNATIONS):
            yield field.fault("country-unknown", "is not an ST.3 code of a state or an office")
        elif unknown := [code for code in codes if not is_office(code)]:
            message = f"{field.name} lists {', '.join(unknown)}, which ST.3 does not have"
            yield Finding("country-unknown", message, field.element)


def kinds_are_known(document: Document) -> Iterator[Finding]:
    """Check the document's own kind code. Elsewhere KIND may hold anything (Annex B)."""
    for field in identity.statements(document, identity.KIND):
        if not is_kind(field.value):
            yield field.fault("kind-invalid", "is not an ST.16 kind code, such as A1, B2 or U")


def languages_are_known(document: Document) -> Iterator[Finding]:
    """Check that each language has a code of ISO 639."""
    root = document.xml
    for field in chain(
        map(coded_value, values_of_kind(document, "language")),
        attributes(root, "LA", *SUB_DOCUMENTS),
        attributes(root, "LANG", "DOC"),
    ):
        if not is_language(field.value):
            yield field.fault("language-unknown", "is not a two-letter ISO 639 language code")


def classes_are_well_formed(document: Document) -> Iterator[Finding]:
    """Check the form of the document's classes, but not whether their edition has them."""
    kind = identity.agreed(document, identity.KIND)
    letter = kind.value[0].upper() if kind else None
    may_be_design = letter is None or letter in document.dialect.possible_design_kinds
    for leaf in values_of_kind(document, "ipc"):
        # A field of search or a cited patent may have less than a whole symbol.
        if leaf.tag not in _OWN_CLASSES or not isinstance(leaf, Classes):
            continue
        if may_be_design and leaf.is_locarno:
            continue
        field = coded_value(leaf)
        if letter in document.dialect.design_kinds:
            yield field.fault("class-invalid", "is not a Locarno class, such as 0201")
        elif not all(map(_IPC.fullmatch, leaf.symbols)):
            yield field.fault("class-invalid", "is not an IPC symbol, such as G01J 3/46")


RULES: tuple[Rule, ...] = (
    offices_are_known,
    kinds_are_known,
    languages_are_known,
    classes_are_well_formed,
)
