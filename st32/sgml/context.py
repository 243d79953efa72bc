"""Reads a document's prolog, and holds the grammar and the entities for parsing its text."""

from collections.abc import Mapping

from lxml import etree

from st32.sgml import prolog, schemas
from st32.sgml.document_type import DocumentType
from st32.sgml.dtd import DtdReader
from st32.sgml.entities import Entities
from st32.sgml.external import External
from st32.sgml.grammar import Entity, Grammar


class Context:
    """Reads the prolog of one document, and settles which grammar applies to it."""

    def __init__(self, text: str, document_type: DocumentType, outside: External) -> None:
        self.text, self.document_type = text, document_type
        self._find = outside.finder(document_type)
        subset = DtdReader(lambda name: schemas.own_grammar(document_type).parameters.get(name))
        #: ``start`` is where the instance begins.
        self.start, self.declares_xml, doctype, self.faults = prolog.read(
            text, document_type.root, subset, self._find
        )
        self._schema = schemas.amended(document_type, outside, doctype, subset)
        #: The general entities that are declared, as opposed to known from the tables.
        self.entities: Mapping[str, Entity] = subset.entities
        self._parameters: Mapping[str, Entity] = subset.parameters
        if self._schema:
            self.faults += self._schema.faults
            self.entities = {**self._schema.grammar.entities, **subset.entities}
            self._parameters = {**self._schema.grammar.parameters, **subset.parameters}

    @property
    def grammar(self) -> Grammar:
        """The document's grammar. It is loaded on first use, since valid XML has no need of it."""
        return self._schema.grammar if self._schema else schemas.own_grammar(self.document_type)

    @property
    def is_built_in(self) -> bool:
        """Whether the grammar is the built-in one, with no declarations of the user's."""
        return self._schema is None

    @property
    def validator(self) -> etree.DTD:
        """The XML DTD against which the document's tree is validated."""
        return self._schema.validator if self._schema else schemas.own_validator(self.document_type)

    def references(self, is_xml: bool) -> Entities:
        """Return a new resolver of the document's entity references, for one parse."""
        are_split = self.document_type.has_split_references
        return Entities(self.entities, self._parameters, self._find, is_xml, are_split)
