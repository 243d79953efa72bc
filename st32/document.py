"""Defines the document as it has been read, from which every output is made."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, cast

from lxml import etree

from st32.dialects import DIALECTS
from st32.sgml.trees import LazyTree

if TYPE_CHECKING:
    from lxml.etree import _Element

    import st35
    from st32.content.body import Body
    from st32.content.front.page import FrontPage
    from st32.diagnostics import Diagnostic
    from st32.dialects import Dialect
    from st32.dialects.supplement import Supplement
    from st32.ocr.results import PageText
    from st32.record import Paragraph, Record
    from st32.sgml.positions import Positions

Status = Literal["new", "replacement", "deletion", "update"]
#: The codes of the losses that leave a hole in a document's own text.
_TEXT_LOSSES = ("document-cut-short", "text-zeroed")
#: The fields of `Document.summary_record`.
_SUMMARY_FIELDS = frozenset(
    {"date", "title", "application", "assignees", "applicants", "inventors"}
    | {"ipc", "locarno", "figures"}
)


@dataclass(frozen=True, eq=False)
class Image:
    """An image of a document, or another file that belongs to it."""

    #: Unique in the document, and safe as the stem of a file's name.
    name: str
    picture: st35.Picture
    component: st35.Component | None
    #: Whether the text names it.
    referenced: bool
    #: The path of the loose file that it was read from, if any.
    file: str | None = None


class _RootField:
    """The field ``Document.xml``. It is set to a root or to a ``LazyTree``, and gives the root."""

    def __get__(self, document: Document | None, owner: type) -> _Element:
        if document is None:
            raise AttributeError("only a document has xml, and not its class")
        return document._tree.root

    def __set__(self, document: Document, xml: _Element | LazyTree) -> None:
        document._tree = xml if isinstance(xml, LazyTree) else LazyTree(b"", xml)


def as_lazy_root(tree: LazyTree) -> _Element:
    """Return the lazy tree, typed as an element, since ``Document.xml`` may be set to either."""
    return cast("_Element", tree)


@dataclass(eq=False, repr=False)
class Document:
    """The normalised XML of one document, with its images and its diagnostics."""

    id: str
    #: The root element. The tree may be built only when this is first read.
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
    #: What was read on each scanned page, if the text has just been made of that by OCR.
    ocr_pages: tuple[PageText, ...] = ()
    if TYPE_CHECKING:
        _tree: LazyTree = field(init=False)

    @property
    def front_xml(self) -> _Element:
        """The root of a tree that has the front page, and may lack all that follows it."""
        return self._tree.partial_root("SDOBI")

    @property
    def faultless(self) -> bool:
        """Whether the source had no error. A repaired document can be `valid` but not faultless."""
        return not any(found.severity == "error" for found in self.diagnostics)

    @property
    def text_lost(self) -> bool:
        """Whether some of the text is missing because it was cut off, zeroed or on lost records."""
        components = self.logical_record.components if self.logical_record else ()
        return any(diagnostic.code in _TEXT_LOSSES for diagnostic in self.diagnostics) or any(
            component.is_text and not component.intact for component in components
        )

    @property
    def decoded(self) -> Document:
        """This document, or a copy in which the brace codes of its text are characters."""
        return self._decoded_copy or self

    @cached_property
    def _decoded_copy(self) -> Document | None:
        """A copy with the brace codes as characters, or None if the text has no such codes.

        To cache the document itself would make a reference cycle, which would keep it in memory.
        """
        if not self.dialect.has_brace_codes or b"{" not in self.xml_file:
            return None
        from st32.content.brace_codes import decoded

        if (xml := decoded(self.xml)) is self.xml:
            return None
        twins = dict(zip(self.xml.iter(), xml.iter(), strict=True))
        links = {twins[named]: image for named, image in self.links.items() if named in twins}
        return replace(self, xml=xml, links=links, positions=self.positions.moved(twins))

    @cached_property
    def front_page(self) -> FrontPage:
        """The typed values of the front page, superseded ones included, read on first use."""
        from st32.content.front.page import read_front_page  # Late: ``xml`` needs none.

        return read_front_page(self.xml, self.dialect, self.supplements)

    @cached_property
    def current_front_page(self) -> FrontPage:
        """The front page without what is marked as deleted, and with brace codes as characters."""
        from st32.content.changes import current

        decoded = self.decoded
        xml = current(decoded.xml)
        return (decoded if xml is decoded.xml else replace(self, xml=xml)).front_page

    @cached_property
    def bibliography(self) -> Record:
        """The record without the abstract, description and claims. It is much quicker to make."""
        from st32.content.front.bibliography import bibliography
        from st32.content.machine_read import stated_ocr

        images = [image.name for image in self.images]
        record = bibliography(self.current_front_page, self.id, images)
        return replace(record, ocr=ocr) if (ocr := stated_ocr(self.xml)) else record

    @cached_property
    def summary_record(self) -> Record:
        """A record with only the number and the fields that a page and its listings need."""
        from st32.content.front.bibliography import bibliography

        return bibliography(self.current_front_page, self.id, [], _SUMMARY_FIELDS)

    @cached_property
    def record(self) -> Record:
        """The record of the front page and the plain text, which is made on first use."""
        body = self._body
        return replace(
            self.bibliography,
            abstract=body.text_of("abstract"),
            description=body.text_of("description"),
            claims=body.claims,
            claim_headings=body.claim_headings,
            government_interest=body.government_interest,
        )

    @cached_property
    def paragraphs(self) -> list[Paragraph]:
        """The headings, paragraphs, tables and formulae of the abstract and the description."""
        from st32.content.paragraphs import paragraphs

        return paragraphs(self._body.parts, self.id)

    @cached_property
    def _body(self) -> Body:
        """The text after the front page, from which both the record and the paragraphs are made."""
        from st32.content.body import read_body

        front, recognised = self.current_front_page, []
        if self.logical_record:
            from st32.content.ocr import ocr_text  # Late: a loose text has no need of st35.

            recognised.append(ocr_text(self.logical_record, front.language))
        body = read_body(front.xml, self.supplements, recognised)
        self.diagnostics += [
            replace(each, source=self.source, document=self.id) for each in body.diagnostics
        ]
        return body

    def __getstate__(self) -> dict[str, object]:
        """Return the state for pickle and deepcopy, with each element given by its index.

        Cached values are left out.
        """
        index = {element: at for at, element in enumerate(self.xml.iter())}
        return {each.name: getattr(self, each.name) for each in fields(self)} | {
            "xml": etree.tostring(self.xml, encoding="utf-8", with_tail=False),
            "links": {index[named]: image for named, image in self.links.items() if named in index},
            "positions": self.positions.detached(self.xml),
            "dialect": DIALECTS.index(self.dialect),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        parser = etree.XMLParser(huge_tree=True, collect_ids=False)
        self.xml = xml = etree.fromstring(state.pop("xml"), parser)
        elements = list(xml.iter())
        vars(self).update(
            state,
            links={elements[at]: image for at, image in state["links"].items()},
            positions=state["positions"].attached(xml),
            dialect=DIALECTS[state["dialect"]],
        )

    def _repr_html_(self) -> str | None:
        return self.as_html(self) if self.as_html else None

    def __repr__(self) -> str:
        return f"<Document {self.id} from {self.source}>"


# Inside the class, ``dataclass`` would take this for the field's default value.
Document.xml = _RootField()  # type: ignore[assignment]
