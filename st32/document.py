"""A patent document, read: what every output starts from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from st32.content.front.numbers import own_number
from st32.dialects import Known

if TYPE_CHECKING:
    from lxml.etree import _Element

    import st35
    from st32.diagnostics import Diagnostic
    from st32.dialects import Dialect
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

    @cached_property
    def record(self) -> Record:
        """The front page and the plain text, worked out on first use."""
        return record_of(self, spend_xml=False)

    def __repr__(self) -> str:
        return f"<Document {self.id} from {self.source}>"


def record_of(document: Document, spend_xml: bool) -> Record:
    """``spend_xml`` is quicker, for a caller with no further use for the tree, which it spoils."""
    known = Known(document.id, own_number(document.xml), [image.name for image in document.images])
    found = document.dialect.record(document.xml, known, spend_xml)
    if document.logical_record is None:
        return found
    from st32.content.ocr import with_ocr

    return with_ocr(found, document.logical_record)
