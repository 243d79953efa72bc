"""The dialects of ST.32: which DTD a document has, and how its front page reads."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple, cast

import st32.dtd
from st32.sgml.document_type import DocumentType
from st32.sgml.external import matches

if TYPE_CHECKING:
    from lxml.etree import _Element

    from st32.content.front.numbers import Number
    from st32.record import Record
    from st32.sgml.grammar import Entity

_DTDS = Path(st32.dtd.__file__).parent


@cache
def _module(name: str) -> ModuleType:
    """Imported late, since only some outputs need a record."""
    return import_module(f"st32.content.front.{name}")


class Known(NamedTuple):
    """What a record has that was worked out before it."""

    id: str
    number: Number
    images: list[str]


class Dialect(NamedTuple):
    #: Also the name of the module here that has its ``record`` function.
    name: str
    document_type: DocumentType
    #: The elements that stand for an image or an attached file.
    image_tags: tuple[str, ...]
    #: The DTD that its XML names in a DOCTYPE, if it has one.
    system_id: str | None

    def record(self, xml: _Element, known: Known, spend_xml: bool) -> Record:
        return cast("Record", _module(self.name).record(xml, known, spend_xml))

    def doctype(self, files: Mapping[str, Entity]) -> str:
        """The DOCTYPE of a document that declares these files."""
        if self.system_id is None:
            return ""
        declarations = "".join(
            f'<!ENTITY {name} SYSTEM "{system}" NDATA {file.notation}>\n'
            for name, file in files.items()
            for system in [_UNFIT.sub("_", file.system or name)]
        )
        return (
            f'<!DOCTYPE {self.document_type.root} SYSTEM "{self.system_id}" [\n{declarations}]>\n'
        )


#: What XML does not allow in a system identifier.
_UNFIT = re.compile('["#]')

WIPO = Dialect(
    "wipo",
    DocumentType(
        dtd=_DTDS / "wipo.dtd",
        xml_dtd=_DTDS / "xml" / "wipo.dtd",
        root="PATDOC",
        identifiers=r"WIPO.*//DTD|(^|[\\/])st\.?32(v?\d*)\.dtd$",
        entity_sets="WIPO.*//ENTITIES",
        usual=("SDODE", "CEL", "P", "LI", "DD", "STR", "SNM", "FNM", "DNUM", "ADR", "F", "SL"),
        fold_tokens=True,
        exact_in_xml=False,
    ),
    image_tags=("EMI", "RTI", "GAI"),
    system_id=None,
)
USPTO = Dialect(
    "uspto",
    DocumentType(
        dtd=_DTDS / "uspto.dtd",
        xml_dtd=_DTDS / "xml" / "uspto.dtd",
        root="PATDOC",
        identifiers=r"USPTO//DTD|US-Grant.*\.dtd$",
        entity_sets=r"USPTO//ENTITIES|uspto\.ent$",
        usual=("PDAT", "PTEXT", "STEXT", "PARA", "HIL", "MTEXT", "ENTRY"),
        fold_tokens=False,
        exact_in_xml=True,
    ),
    image_tags=("EMI", "RTI", "CUSTOM-CHARACTER", "CHEMCDX", "CHEMMOL", "MATHEMATICA"),
    system_id="ST32-US-Grant-025xml.dtd",
)
DIALECTS = (WIPO, USPTO)
_FRONT_PAGE = re.compile(r"<[Bb]1[1-9]0\b")


def choose(doctype: Entity | None, text: str) -> Dialect:
    """By the DOCTYPE, or else by the USPTO's wrapping of all text in PDAT."""
    if doctype and matches(USPTO.document_type.identifiers, doctype):
        return USPTO
    first = _FRONT_PAGE.search(text)
    front = text[first.start() : first.start() + 4000] if first else text
    return USPTO if "<PDAT>" in front or "<pdat>" in front else WIPO
