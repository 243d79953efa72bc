"""Defines a dialect: a DTD, and the facts in which its documents differ from other dialects."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import st32.dtd
from st32.patterns import regex
from st32.sgml.document_type import DocumentType
from st32.sgml.grammar import Entity

DTDS = Path(st32.dtd.__file__).parent
#: What XML does not allow in a system identifier.
_UNFIT = regex('["#]')


@dataclass(frozen=True, kw_only=True, eq=False)
class Dialect:
    """The facts about one dialect. Code outside this package asks for these, never for the name.

    The defaults are those of ST.32 as WIPO prints it.
    """

    name: str
    document_type: DocumentType
    #: The DTD that its XML names in a DOCTYPE, if it has one.
    system_id: str | None = None
    #: The office and the language of all its documents, which then go without saying.
    office: str | None = None
    language: str | None = None
    #: The elements that stand for an image or an attached file.
    image_tags: tuple[str, ...]
    #: The attribute by which a reader knows an image that is missing.
    image_name_attribute: str = "ID"
    #: The attribute by which a reference names its target, and what each may point at.
    reference_attribute: str
    reference_targets: Mapping[str, tuple[str, ...]]
    #: Whether images and footnotes have number tokens, which no parser checks, in place of IDs.
    has_number_tokens: bool = True
    #: Whether a footnote's sign is part of its text, and of the text of its references.
    footnotes_have_signs: bool = True
    #: Whether F holds ST.32's formula markup, as opposed to MathML or highlighted text.
    has_formula_markup: bool = True
    #: Whether its SGML writes MathML's keywords with prefixes, such as ``astrue``.
    prefixes_mathml_values: bool = False
    #: Whether B731 is an assignee, as opposed to the proprietor of a granted patent.
    has_assignees: bool = False
    #: The first letters of the kinds that always have a Locarno class, and of those that may.
    design_kinds: tuple[str, ...] = ()
    possible_design_kinds: tuple[str, ...] = ("S",)
    #: Codes of its own that may stand for an office, beside those of ST.3.
    own_office_codes: tuple[str, ...] = ()
    #: Whether its text writes accents and fractions as codes in braces: ``{acute over (e)}``.
    has_brace_codes: bool = False
    #: Whether the EPO's form of ST.36 has a place for its elements.
    exports_to_st36: bool = True

    def doctype(self, files: Mapping[str, Entity]) -> str:
        """Return the DOCTYPE for the XML of a document that declares these files."""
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
