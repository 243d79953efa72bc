"""Defines the parts of a document that are stored, from which it is rebuilt without its source."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from lxml import etree
from lxml.etree import _Element

from st32 import dialects
from st32.dialects.supplement import Supplement
from st32.document import Document, Image
from st32.reader.links import Links, Problem
from st32.sgml import prolog
from st32.sgml.positions import Positions
from st32.sgml.trees import PARSER
from st32.sources.loose import LooseFiles, page_and_frame

if TYPE_CHECKING:
    import st35
    from st32.ocr.results import PageText


@dataclass(frozen=True)
class LooseImage:
    """An image that is no component of a record: from a file, or left from an earlier version."""

    name: str
    picture: st35.Picture
    #: The tags that show it, as ``tag_keys`` names them; none if the text does not name it.
    tags: tuple[str, ...]


@dataclass(frozen=True)
class StoredDocument:
    """The normalised XML, and the records and images as they were delivered."""

    id: str
    xml_file: bytes
    has_text: bool = True
    #: The logical record that the text came in, with its updates applied.
    record: st35.Document | None = None
    #: The record of images that came apart from the text, or that has no text at all.
    facsimile: st35.Document | None = None
    images: tuple[LooseImage, ...] = ()
    #: The user's supplements that it was read with.
    supplements: tuple[Supplement, ...] = ()
    #: What OCR has read on the facsimile's pages. A document with a text has none of this.
    pages_read: tuple[PageText, ...] = ()
    #: The document as it was read from its source, with its lines and its diagnostics. Only the
    #: call that read it has this.
    parsed: Document | None = field(default=None, compare=False)

    @property
    def records(self) -> list[st35.Document]:
        return [record for record in (self.record, self.facsimile) if record]

    def document(self, source: str) -> Document:
        """Rebuild the document. Its XML is not validated again, so no office's DTD is needed."""
        text = self.xml_file.decode()
        dialect = dialects.choose(prolog.doctype_of(text), text)
        root = etree.fromstring(self.xml_file, PARSER)
        document = Document(self.id, root, dialect, source, Positions(), has_text=self.has_text)
        document.xml_file = self.xml_file
        document.supplements = dialects.supplements(dialect, self.id[:2], self.supplements)
        link_again(document, self.records, self.images)
        return document


def xml_has_text(xml: bytes) -> bool:
    """Say whether a stored XML file has a text, and not only what a facsimile's prefix says."""
    return not (b"</B190></B100></SDOBI></PATDOC>" in xml[-40:] and b' DNUM="' in xml[:120])


def tag_keys(document: Document) -> dict[_Element, str]:
    """Return a key for each image's tag, which finds that tag in another version of the text."""
    keys, earlier = {}, Counter[str]()
    for tag in document.xml.iter("EMR", *document.dialect.image_tags):
        id = tag.get("ID", "")
        if numbers := page_and_frame(id):
            id = "{}.{}".format(*numbers)
        key = f"{tag.tag!s} {id.upper()} {tag.get('FILE', '').lower()}"
        keys[tag] = f"{key} {earlier[key]}"
        earlier[key] += 1
    return keys


def loose_images(document: Document, images: Iterable[Image]) -> list[LooseImage]:
    """Return these images of a document, each with the keys of the tags that show it."""
    tags: dict[Image, list[str]] = {image: [] for image in images}
    for tag, key in tag_keys(document).items() if tags else ():
        if (image := document.links.get(tag)) in tags:
            tags[image].append(key)
    return [LooseImage(image.name, image.picture, tuple(keys)) for image, keys in tags.items()]


def link_again(
    document: Document, records: list[st35.Document], spares: Iterable[LooseImage]
) -> list[Problem]:
    """Link a document's tags to images anew, and return the problems that remain.

    A tag gets its image from the ``records`` if they have it, and otherwise from the first of the
    ``spares`` that was shown by that tag. A spare that no tag ever showed is added to the
    document's images too.
    """
    keys = tag_keys(document)
    links = Links(list(keys), records, {}, LooseFiles([], document.id, ""))
    links.add_unnamed(document.has_text)
    images = {image.name.lower(): image for image in links.images}
    unlinked = {key: tag for tag, key in keys.items() if tag not in links.by_element}
    for spare in spares:
        tags = [unlinked.pop(key) for key in spare.tags if key in unlinked]
        if tags or not spare.tags:
            image = Image(spare.name, spare.picture, None, referenced=bool(tags))
            links.by_element |= dict.fromkeys(tags, images.setdefault(spare.name.lower(), image))
    # In the order of the text, which does not depend on which delivery brought which image.
    shown = (links.by_element[tag] for tag in keys if tag in links.by_element)
    document.images = list(dict.fromkeys((*shown, *images.values())))
    document.links = links.by_element
    document.logical_record = records[0] if records else None
    return [
        problem
        for problem in links.problems
        if problem.element not in links.by_element
        and not (problem.diagnostic.code == "images-absent" and links.by_element)
    ]
