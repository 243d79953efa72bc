"""A patent document, read: what every output starts from."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from lxml.etree import _Element

    import st35
    from st32.diagnostics import Diagnostic
    from st32.dialects import Dialect
    from st32.dialects.supplement import Supplement
    from st32.record import Record
    from st32.sgml.positions import Positions

Status = Literal["new", "replacement", "deletion", "update"]


@dataclass(frozen=True, eq=False)
class Image:
    """An image of a document, or another file that belongs to it."""

    #: Unique in the document, and safe as the stem of a file's name.
    name: str
    picture: st35.Picture
    component: st35.Component | None
    #: Whether the text names it.
    referenced: bool


@dataclass(eq=False, repr=False)
class Document:
    """The normalised XML of one document, with its images and all that was wrong with it."""

    id: str
    xml: _Element
    dialect: Dialect
    source: str
    positions: Positions
    diagnostics: list[Diagnostic] = field(default_factory=list)
    images: list[Image] = field(default_factory=list)
    #: The image of each element that names one. An element whose image is missing is absent.
    links: Mapping[_Element, Image] = field(default_factory=dict)
    #: An ``update`` holds only changes to a document that was not among the inputs.
    status: Status = "new"
    #: The logical record that the document came in, if it came from a volume.
    logical_record: st35.Document | None = None
    #: False for a facsimile or a deletion, whose XML holds only what the prefix says.
    has_text: bool = True
    #: Whether the XML, as repaired, is valid against the XML DTD.
    valid: bool = True
    #: The XML as it was read, as a file in UTF-8.
    xml_file: bytes = b""
    #: The supplements that apply to it, which say what its office's own tags mean.
    supplements: tuple[Supplement, ...] = ()
    #: Writes its page for a notebook. `st32.read` and `st32.parse` set it.
    as_html: Callable[[Document], str] | None = None

    @property
    def faultless(self) -> bool:
        """Whether its source was read without an error. A repaired one is `valid`, but not this."""
        return not any(found.severity == "error" for found in self.diagnostics)

    @cached_property
    def decoded(self) -> Document:
        """This document, or a copy in which the brace codes of its text are characters."""
        if not self.dialect.has_brace_codes or b"{" not in self.xml_file:
            return self
        from st32.content.brace_codes import decoded

        if (xml := decoded(self.xml)) is self.xml:
            return self
        twins = dict(zip(self.xml.iter(), xml.iter(), strict=True))
        links = {twins[named]: image for named, image in self.links.items() if named in twins}
        return replace(self, xml=xml, links=links)

    @cached_property
    def bibliography(self) -> Record:
        """The record without its abstract, description and claims, and so much cheaper."""
        from st32.content.front.bibliography import bibliography  # Late: ``xml`` needs none.

        images = [image.name for image in self.images]
        return bibliography(self.decoded.xml, self.id, self.dialect, images)

    @cached_property
    def record(self) -> Record:
        """The front page and the plain text, worked out on first use."""
        from st32.content.body import read_body
        from st32.content.ocr import with_ocr

        body = read_body(self.decoded.xml, self.supplements)
        found = replace(
            self.bibliography,
            abstract=body.abstract,
            description=body.description,
            claims=body.claims,
            claim_headings=body.claim_headings,
        )
        return with_ocr(found, self.logical_record) if self.logical_record else found

    def _repr_html_(self) -> str | None:
        return self.as_html(self) if self.as_html else None

    def __repr__(self) -> str:
        return f"<Document {self.id} from {self.source}>"
