"""The dialects of ST.32. Each is a DTD and data; no code elsewhere tests a dialect's name.

``wipo`` and ``uspto`` each fill a ``Dialect``, and ``choose`` tells which one a text is in. An
office adds tags of its own to a dialect with a ``supplement``; the one in ``epo`` is built in.
``derive`` writes the XML DTDs.
"""

from collections.abc import Iterable

from st32.dialects.dialect import Dialect
from st32.dialects.epo import EP_DOCUMENT_TYPE, EPO
from st32.dialects.supplement import Supplement
from st32.dialects.uspto import USPTO
from st32.dialects.wipo import WIPO
from st32.patterns import regex
from st32.sgml.document_type import DocumentType
from st32.sgml.external import matches
from st32.sgml.grammar import Entity

__all__ = [
    "DIALECTS",
    "DOCUMENT_TYPES",
    "EPO",
    "USPTO",
    "WIPO",
    "Dialect",
    "choose",
    "document_type",
    "stated_office",
    "supplements",
]

DIALECTS = (WIPO, USPTO)
DOCUMENT_TYPES = (WIPO.document_type, EP_DOCUMENT_TYPE, USPTO.document_type)

_OFFICE = regex(r"(?i)<B190\s*[>/]\s*([A-Z]{2})\b")
_OFFICE_OF_ROOT = regex(r"""(?i)<PATDOC\s[^<>]*?\bCY\s*=\s*["']?([A-Z]{2})\b""")
#: A document's identification is within this many characters of its start.
_HEAD = 20_000
_FRONT_PAGE = regex(r"<[Bb]1[1-9]0\b")


def choose(doctype: Entity | None, text: str) -> Dialect:
    """Return the dialect of a text, by its DOCTYPE or by the USPTO's wrapping of text in PDAT."""
    if doctype and matches(USPTO.document_type.identifiers, doctype):
        return USPTO
    first = _FRONT_PAGE.search(text)
    front = text[first.start() : first.start() + 4000] if first else text
    return USPTO if "<PDAT>" in front or "<pdat>" in front else WIPO


def stated_office(text: str) -> str | None:
    """Return the office that a text names as its publisher, without parsing the text."""
    match = _OFFICE.search(text, 0, _HEAD) or _OFFICE_OF_ROOT.search(text, 0, _HEAD)
    return match[1].upper() if match else None


def supplements(
    dialect: Dialect, office: str, users: Iterable[Supplement]
) -> tuple[Supplement, ...]:
    """Return the supplements that apply to a document: the user's, and then the built-in ones."""
    return tuple(each for each in (*users, EPO) if each.applies_to(dialect, office))


def document_type(dialect: Dialect, applying: tuple[Supplement, ...]) -> DocumentType:
    """Return the dialect's DTD, with the built-in supplement if that is among those that apply."""
    return EP_DOCUMENT_TYPE if EPO in applying else dialect.document_type
