"""A patent document, read: what every output starts from."""

from __future__ import annotations

from collections.abc import Mapping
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

    @cached_property
    def bibliography(self) -> Record:
        """The record without its abstract, description and claims, and so much cheaper."""
        from st32.content.front.bibliography import bibliography  # Late: ``xml`` needs none.

        return bibliography(self.xml, self.id, self.dialect, [image.name for image in self.images])

    @cached_property
    def record(self) -> Record:
        """The front page and the plain text, worked out on first use."""
        from st32.content.body import read_body
        from st32.content.ocr import with_ocr

        body = read_body(self.xml, self.supplements)
        found = replace(
            self.bibliography,
            abstract=body.abstract,
            description=body.description,
            claims=body.claims,
        )
        return with_ocr(found, self.logical_record) if self.logical_record else found

    def __repr__(self) -> str:
        return f"<Document {self.id} from {self.source}>"
