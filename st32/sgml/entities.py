"""Resolves the entity and character references of one document.

The document's own declarations come first, then its DTD's, then the tables of character entities.
"""

import re
from collections.abc import Mapping

from st32.dtd import entities as tables
from st32.patterns import regex
from st32.sgml import limits, syntax
from st32.sgml.dtd import Finder
from st32.sgml.faults import MarkupFault
from st32.sgml.grammar import Entity

#: A reference ends with ``;``, with a line end, or where its name does (ISO 8879, 9.4.5).
REFERENCE = regex(r"&(#[0-9]+|#?[A-Za-z][A-Za-z0-9.-]*)([;\n]?)")
FUNCTIONS = {"#RE": "\n", "#RS": "", "#SPACE": " ", "#TAB": "\t"}
#: Those that XML writes in the same way.
_OF_XML = ("amp", "lt", "gt")
_AFTER_AMPERSAND = rb"(?:#[0-9]++;?+|#?[A-Za-z][A-Za-z0-9.-]*+;?+|)"
_NOT_OF_XML = regex(b"(&(?!amp;|[lg]t;)%s)" % _AFTER_AMPERSAND)


class Entities:
    """Resolves the references of one parse, and counts how much text they bring in."""

    def __init__(
        self,
        declared: Mapping[str, Entity],
        parameters: Mapping[str, Entity],
        find: Finder,
        is_xml: bool,
        has_split_references: bool = False,
    ) -> None:
        #: Whether a blank before a reference's ``;`` is a mistake, and not text.
        self.has_split_references = has_split_references
        self.declared = declared
        self.parameters = parameters
        self.expansion = limits.Expansion()
        self._find = find
        self._is_xml = is_xml
        self._plain: dict[bytes, bytes] = {}
        is_usual = declared.keys().isdisjoint(_OF_XML)
        self._to_resolve = _NOT_OF_XML if is_usual else re.compile(b"(&%s)" % _AFTER_AMPERSAND)

    def character(self, name: str) -> str | None:
        """Return the text of a reference that means the same in every document, or else None."""
        if name.startswith("#") and name != "#":
            decimal = name[1:].isdigit()
            return syntax.numbered_character(name[1:]) if decimal or self._is_xml else None
        entity = self.declared.get(name)
        text: str | None = tables.character(name)
        return text if entity is None or entity.kind == "SDATA" else None

    def resolve_by_table(self, data: bytes) -> bytes:
        """Return UTF-8 data with its references written as XML.

        The result is empty if a reference needs more than a look-up in a table, and is left to the
        parser.
        """
        pieces = self._to_resolve.split(data)
        try:
            for at in range(1, len(pieces), 2):
                pieces[at] = self._plain.get(pieces[at]) or self._look_up(pieces[at])
        except KeyError:
            return b""
        return b"".join(pieces)

    def _look_up(self, written: bytes) -> bytes:
        """Return the XML for a reference.

        Raises ``KeyError`` if a table is not enough to read it.
        """
        if written == b"&" and not self._is_xml:
            return b"&amp;"
        if not (text := written.endswith(b";") and self.character(written[1:-1].decode())):
            raise KeyError(written)
        escape = syntax.escape_value if self._is_xml else syntax.escape
        xml = self._plain[written] = escape(text).encode()
        return xml

    def resolve(self, reference: re.Match[str], offset: int) -> tuple[Entity, MarkupFault | None]:
        """Return the entity that a reference names, with its text, and the fault if there is one.

        A reference that cannot be resolved stays visible as it was written.
        """
        name = reference[1]
        visible = Entity("CDATA", reference[0].rstrip("\n"))

        def kept(code: str, message: str) -> tuple[Entity, MarkupFault]:
            return visible, MarkupFault(offset, code, message, "kept it as text")

        if (text := self.character(name)) is not None:
            return Entity("CDATA", text), None
        if name.startswith("#"):
            if (text := syntax.numbered_character(name[1:])) is None:
                return kept("reference-invalid", f"{visible.text} is not a character")
            message = f"{visible.text} is hexadecimal, which SGML does not allow"
            return Entity("CDATA", text), MarkupFault(
                offset, "reference-invalid", message, "read it so"
            )
        entity = self.declared.get(name)
        if entity is None and tables.is_declared(name):
            return Entity("CDATA", f"&{name};"), None
        entity = entity or self.declared.get("#DEFAULT")
        if entity is None:
            return kept("entity-undeclared", f"entity {visible.text} is not declared")
        if entity.kind in ("NDATA", "SUBDOC"):
            message = f"references to {entity.kind} entities, as {visible.text}, are not supported"
            return kept("feature-unsupported", message)
        if entity.text is not None:
            return _specific_data(name, entity.text) if entity.kind == "SDATA" else entity, None
        if part := self._find(name, entity):
            return entity._replace(text=part.text), None
        wanted = entity.system or entity.public
        return kept("entity-not-found", f'{visible.text} names "{wanted}", which was not found')

    def in_value(self, value: str, offset: int, faults: list[MarkupFault], depth: int = 0) -> str:
        """Return an attribute's value with its references resolved (ISO 8879, 7.9.3)."""
        pieces, start = [], 0
        for reference in REFERENCE.finditer(value):
            pieces.append(_blanks(value[start : reference.start()]))
            start = reference.end()
            if reference[1].upper() in FUNCTIONS:
                pieces.append(_blanks(FUNCTIONS[reference[1].upper()]))
                continue
            entity, fault = self.resolve(reference, offset)
            faults += [fault] if fault else []
            text = entity.text or ""
            if reference[1] in self.declared:
                self.expansion.add(reference[0], text, depth)
            parsed = entity.kind == "TEXT"
            pieces.append(self.in_value(text, offset, faults, depth + 1) if parsed else text)
        return "".join(pieces) + _blanks(value[start:])

    def in_keywords(self, keywords: str) -> str:
        """Return a marked section's keywords, with their parameter entities expanded."""

        def text(reference: re.Match[str]) -> str:
            entity = self.parameters.get(reference[1])
            return reference[0] if entity is None else f" {entity.text} "

        return re.sub(rf"%({syntax.NAME});?", text, keywords)


def _specific_data(name: str, text: str) -> Entity:
    """Return the character of an SDATA entity.

    The ISO sets define ``alpha`` as ``[alpha ]``, which is a name and not the text to show.
    """
    if named := re.fullmatch(r"\[([\w.-]+) *\]", text):
        text = tables.character(named[1]) or f"&{name};"
    return Entity("CDATA", text)


def _blanks(text: str) -> str:
    return text.replace("\n", " ").replace("\t", " ")
