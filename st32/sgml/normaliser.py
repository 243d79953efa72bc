"""Turns a document's text into a validated XML tree, whether it is SGML or XML already."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from functools import cache, partial

from lxml.etree import _Element

from st32.diagnostics import Error
from st32.patterns import regex
from st32.sgml import sgml_input, xml_input
from st32.sgml.context import Context
from st32.sgml.document_type import DocumentType
from st32.sgml.external import External
from st32.sgml.faults import MarkupFault, Refused
from st32.sgml.positions import nearest_offset
from st32.sgml.trees import LazyTree

_XML_EMPTY_TAG = r"""<[\w-]+(?:\s+[\w-]+="[^"<]*")*\s*/>"""
_UNQUOTED = regex(r"<\w+ \w+=\w")


def _may_be_xml(context: Context) -> bool:
    """Say whether the text has an XML declaration, or else an empty-element tag.

    An unquoted value near the start shows that it is SGML, and spares the search for such a tag.
    """
    text, start = context.text, context.start
    return context.declares_xml or (
        not _UNQUOTED.search(text, start, start + 1000) and "/>" in text
    )


class Normalised:
    """One document as XML, with all that was wrong with its markup.

    Raises ``Refused`` for a document that cannot be read at all.
    """

    tree: LazyTree
    is_xml: bool
    #: The source, with its mistyped tags corrected.
    text: str
    #: Gives the offset of each element's start tag.
    offsets: Callable[[], Mapping[_Element, int]]

    def __init__(
        self, text: str, document_type: DocumentType, outside: External, needs_tree: bool = True
    ) -> None:
        """Parse the text by its DTD, and have lxml validate the result against the XML DTD.

        A caller that wants only the XML's bytes and the faults can pass ``needs_tree=False``. lxml
        then validates only where it could add a fault. Elsewhere ``valid`` is the parser's verdict.
        """
        self.text = text
        try:
            self.context = Context(text, document_type, outside)
            self.faults = list(self.context.faults)
            self.is_xml = self.context.declares_xml
            was_well_formed = _may_be_xml(self.context) and self._read_xml()
            is_proven_valid = not was_well_formed and self._read_sgml()
            may_skip_lxml = not (needs_tree or was_well_formed) and self.context.is_built_in
            if may_skip_lxml and (is_proven_valid or self._has_error_and_no_ids()):
                self.valid = is_proven_valid
                return
            validator = self.context.validator
        except Error as error:
            raise Refused(error, 0) from None
        #: Whether the XML, as repaired, is valid against the XML DTD.
        self.valid = bool(validator.validate(self.tree.root))
        by_grammar = was_well_formed and not (
            self.valid and self.context.document_type.exact_in_xml
        )
        if by_grammar or not self.valid:
            self._check_tree(by_grammar)
        if not self.valid and all(fault.severity != "error" for fault in self.faults):
            message = f"the XML is not valid: {validator.error_log[0].message}"
            self.faults.append(MarkupFault(self.context.start, "xml-invalid", message))

    def _read_xml(self) -> bool:
        """Read the text as XML, and say whether it was well-formed and had the right root."""
        context, text, start = self.context, self.context.text, self.context.start
        parsed = xml_input.parse(text, start, context.references(is_xml=True))
        # Even broken, it is XML if it has more empty-element tags than SGML could have by chance.
        self.is_xml |= parsed is not None or len(re.findall(_XML_EMPTY_TAG, text)) > 1
        if parsed is None or parsed[0].root.tag != context.document_type.root:
            return False
        self.tree, faults = parsed
        self.faults += faults
        self.offsets = partial(xml_input.offsets, text, start, self.tree.root)
        return True

    def _read_sgml(self) -> bool:
        """Read the text as SGML, and repair it if need be. Say whether it has been proved valid."""
        parse = partial(sgml_input.parse, self.context, is_xml=self.is_xml)
        parsed, edits = parse(self.text), []
        if parsed.faults or parsed.may_have_text_like_tags:
            from st32.sgml.corrections.trials import Corrector  # Late, as the parser is.

            corrector = Corrector(self.context, parsed, parse)
            self.faults += corrector.run()
            parsed, edits = corrector.parsed, corrector.edits
        self.tree, self.text = parsed.tree, parsed.text
        self.offsets = partial(sgml_input.offsets, self.context, self.is_xml, parsed, edits)
        return parsed.is_proven_valid

    def _has_error_and_no_ids(self) -> bool:
        """Say whether an error has been found, and no element of the tree can have an id.

        Once there is an error, a repeated or a missing id is the only fault that lxml can add.
        """
        if all(fault.severity != "error" for fault in self.faults):
            return False
        elements = self.context.grammar.elements.values()
        with_ids = [element.name for element in elements if element.id_attributes]
        return next(self.tree.root.iter(*with_ids), None) is None

    def _check_tree(self, by_grammar: bool) -> None:
        """Check the ids and, with ``by_grammar``, all that the SGML parser would have checked."""
        from st32.sgml import tree_checks  # Late: valid documents need none of these.

        grammar, root = self.context.grammar, self.tree.root
        is_whole = all(fault.code != "document-cut-short" for fault in self.faults)
        findings = [
            *tree_checks.ids(grammar, root, is_whole),
            *(tree_checks.markup(grammar, root) if by_grammar else ()),
        ]
        self.offsets = cache(self.offsets)
        for node, fault in findings:
            self.faults.append(fault._replace(offset=nearest_offset(self.offsets(), node) or 0))
