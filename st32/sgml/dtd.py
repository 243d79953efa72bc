"""Reads a DTD, or a document's internal subset, into a grammar.

The first declaration of a name binds, so a subset or a supplement that is read before the DTD
that it amends takes precedence. A declaration that cannot be read is reported and passed over.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from st32.patterns import regex
from st32.sgml import declarations, limits, syntax
from st32.sgml.declarations import Malformed, Unsupported, Words
from st32.sgml.faults import MarkupFault, quote
from st32.sgml.grammar import Attribute, ElementType, Entity, Grammar
from st32.sgml.models import TEXT, any_of
from st32.sgml.syntax import COMMENT, LITERAL, NAME

_PIECE = regex(
    rf"""\s*(?:
        <!ENTITY\s+(?P<file>{NAME})\s+SYSTEM\s+"(?P<system>[^"]*)"\s+NDATA\s+(?P<notation>\w+)\s*>
      | (?P<skip>{syntax.LOOSE_COMMENT} | <!> | <\?[^>]*>)
      | <!(?P<keyword>[A-Za-z]+)(?P<body>(?>(?:[^"'>-]++ | {LITERAL} | (?<!\w){COMMENT} | -)*))>
      | %(?P<reference>{NAME});?
      | (?P<section>{syntax.SECTION_START})
      | (?P<close>\]\]>)
      | (?P<end>\] | \Z | (?=<[A-Za-z]))
      | (?P<junk>.[^<%\]]*)
    )""",
    re.VERBOSE | re.DOTALL | re.ASCII,
)
_WORD = regex(rf"{COMMENT}|({LITERAL}|%{NAME};?|#?[A-Za-z0-9][A-Za-z0-9._:-]*|(?<![\w)])[-+]\(|\S)")
_IN_LITERAL = regex(rf"%({NAME});?|&#(\d+|x[0-9A-Fa-f]+);?")
_LONGEST_COMMENT = 60
_UNSUPPORTED = {
    "SHORTREF": "short references (SHORTREF)",
    "USEMAP": "short references (USEMAP)",
    "LINKTYPE": "link processes (LINK)",
}


class DtdText(NamedTuple):
    """The text of an external entity, and how to find the entities that it names in turn."""

    name: str
    text: str
    find: Finder
    #: What messages call a built-in DTD, which has no file name that a user would know.
    title: str = ""


Finder = Callable[[str, Entity], DtdText | None]


class DtdReader:
    """Gathers declarations from any number of texts."""

    def __init__(self, borrowed: Callable[[str], Entity | None] = lambda name: None) -> None:
        """Start with no declarations.

        ``borrowed`` gives the parameter entities of the DTD that the declarations amend.
        """
        self._borrowed = borrowed
        self.elements: dict[str, ElementType] = {}
        self.attributes: dict[str, dict[str, Attribute]] = {}
        self.entities: dict[str, Entity] = {}
        self.parameters: dict[str, Entity] = {}
        self.faults: list[MarkupFault] = []
        self._finders: dict[str, Finder] = {}
        self._expansion = limits.Expansion()
        #: The texts being read, outermost first, each with the offset reached in it.
        self._reading: list[tuple[DtdText, int]] = []

    def read(self, part: DtdText, start: int = 0) -> int:
        """Read declarations up to the end or to a subset's ``]``, and return that offset."""
        sections = 0
        self._reading.append((part, start))
        while (piece := _PIECE.match(part.text, start)) and piece["end"] is None:
            start = piece.end()
            if piece["file"]:  # A short cut, since one document may declare hundreds of these.
                entity = Entity("NDATA", None, None, piece["system"], piece["notation"])
                self.entities.setdefault(piece["file"], entity)
                continue
            self._reading[-1] = part, start - len(piece[0].lstrip())
            if piece["keyword"]:
                self._declare(piece["keyword"].upper(), piece["body"], part.find)
            elif piece["reference"]:
                self.read(self._parameter(piece["reference"]))
            elif piece["section"]:
                if syntax.section_status(self.interpret(piece["section"][3:-1])) == "IGNORE":
                    start = syntax.ignored_section_end(part.text, start) or len(part.text)
                else:
                    sections += 1
            elif piece["close"] and sections:
                sections -= 1
            elif not piece["skip"]:
                self._report("dtd-malformed", f"{quote(piece[0])} is not a declaration")
        if part.name and piece and piece.start("end") < len(part.text):
            self._reading[-1] = part, piece.start("end")
            self._report("dtd-malformed", "this is not a declaration", "read no further")
        self._reading.pop()
        return piece.start("end") if piece else start

    def continued(self) -> DtdReader:
        """Return a reader that goes on from these declarations, without the general entities."""
        reader = DtdReader(self._borrowed)
        reader.elements, reader.attributes = self.elements, self.attributes
        reader.parameters, reader._finders = dict(self.parameters), self._finders
        return reader

    def grammar(self, root: str) -> Grammar:
        """Return the grammar of all that has been read, for documents with this root element."""
        elements = {}
        for key, element in self.elements.items():
            element.attributes = self.attributes.get(key, {})
            if element.content == "ANY":
                element = replace(element, term=any_of([TEXT, *self.elements]))
            elements[key] = element
        return Grammar(root, elements, self.entities, self.parameters)

    def interpret(self, literal: str) -> str:
        """Return a parameter literal with its references resolved."""

        def resolve(reference: re.Match[str]) -> str:
            if reference[1]:
                return self._parameter(reference[1]).text
            return syntax.numbered_character(reference[2]) or reference[0]

        return _IN_LITERAL.sub(resolve, literal)

    def words(self, text: str, depth: int = 0) -> list[str]:
        """Cut a declaration into its parameters, and expand the parameter entities among them."""
        written = list(filter(None, _WORD.findall(text)))
        if "%" not in text:
            return written
        words = []
        for word in written:
            if word[0] == "%" and len(word) > 1:
                words += self.words(self._parameter(word.strip("%;"), depth).text, depth + 1)
            else:
                words.append(word)
        return words

    def _parameter(self, name: str, depth: int = 0) -> DtdText:
        entity = self.parameters.get(name) or self._borrowed(name)
        find = self._finders.get(name, _find_nothing)
        if entity is None:
            self._report("dtd-malformed", f"parameter entity %{name}; is not declared")
            return DtdText("", "", find)
        part = find(f"%{name}", entity) if entity.text is None else DtdText("", entity.text, find)
        if part is None:
            wanted = entity.system or entity.public
            self._report("dtd-part-missing", f'%{name}; names "{wanted}", which was not found')
            return DtdText("", "", find)
        self._expansion.add(f"%{name};", part.text, depth + len(self._reading))
        return part

    def _declare(self, keyword: str, body: str, find: Finder) -> None:
        try:
            words = Words(self.words(body))
            if keyword == "ELEMENT":
                comment, origin = _closing_comment(body), self._origin()
                for element in declarations.elements(words):
                    element.origin = origin
                    binding = self.elements.setdefault(element.key, element)
                    binding.comment = binding.comment or comment
            elif keyword == "ATTLIST":
                self._add_attributes(*declarations.attributes(words))
            elif keyword == "ENTITY":
                table = self.parameters if words.accept("%") else self.entities
                name, entity = declarations.entity(words, self.interpret)
                if table.setdefault(name, entity) is entity and table is self.parameters:
                    self._finders[name] = find
            elif keyword in _UNSUPPORTED:
                raise Unsupported(_UNSUPPORTED[keyword])
            elif keyword != "NOTATION":
                raise Malformed("it has no place in a DTD")
        except Malformed as reason:
            start = quote(f"<!{keyword} {body}", 30)
            self._report("dtd-malformed", f"the declaration {start} cannot be read: {reason}")
        except Unsupported as feature:
            self._report("feature-unsupported", f"{feature} are not supported")

    def _origin(self) -> str:
        """Return what a message calls the DTD that is being read."""
        names = (part.name or part.title for part, _ in reversed(self._reading))
        return next(filter(None, names), "the document's DOCTYPE")

    def _add_attributes(self, owners: list[str], attributes: list[Attribute]) -> None:
        for attribute in attributes:
            if attribute.presence in ("#CURRENT", "#CONREF"):
                message = f"{attribute.presence} is not supported (attribute {attribute.name})"
                self._report("feature-unsupported", message, "read it as #IMPLIED")
                attribute = attribute._replace(presence="#IMPLIED")
            for owner in owners:
                self.attributes.setdefault(owner, {}).setdefault(attribute.name.upper(), attribute)

    def _report(self, code: str, message: str, repair: str = "went on without it") -> None:
        """Add a fault at the document's own offset.

        For a fault in a file, the message has its line.
        """
        for part, offset in reversed(self._reading):
            if part.name:
                line = part.text.count("\n", 0, offset) + 1
                message = f"{part.name}:{line}: {message}"
                break
        in_document = self._reading and not self._reading[0][0].name
        self.faults.append(
            MarkupFault(self._reading[0][1] if in_document else 0, code, message, repair)
        )


def _closing_comment(declaration: str) -> str:
    """Return the comment at the end of a declaration, if it is short enough for a message."""
    pieces = declaration.rstrip().rsplit("--", 2)
    comment = " ".join(pieces[1].split()) if len(pieces) == 3 and not pieces[2] else ""
    return comment if len(comment) <= _LONGEST_COMMENT else ""


def _find_nothing(name: str, entity: Entity) -> None:
    return None
