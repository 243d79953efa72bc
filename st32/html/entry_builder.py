"""Builds a document's entry for the listings: its number, title, names, classes and summary."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from lxml.etree import _Element

from st32.content.claims import MarkedClaim, claims
from st32.content.front.numbers import Number, spaced
from st32.content.languages import UNDETERMINED, language_of
from st32.content.subdocuments import sub_documents
from st32.content.text import all_text, one_line
from st32.content.unknown import OwnTags
from st32.html.drawings import is_front_drawing
from st32.html.entries import Entry

if TYPE_CHECKING:
    from st32.document import Document
    from st32.html.gallery import Gallery
    from st32.html.writer import Writer

_SUMMARY_LENGTH = 280
#: An image that is narrower than this, in pixels, is a character and no drawing.
_NARROWEST_DRAWING = 300


def page_entry(writer: Writer, language: str, marked: list[MarkedClaim]) -> Entry:
    """Return the entry of a document whose page ``writer`` has written.

    It includes the picture and the citations, which only the page knows.
    """
    entry = entry_of(writer.document, language, marked)
    picture = _picture(writer.document, writer.gallery)
    return replace(entry, picture=picture, cites=sorted(writer.cited))


def entry_of(document: Document, language: str, marked: list[MarkedClaim] | None = None) -> Entry:
    """Return a document's entry without its picture and citations.

    The title is in ``language`` if the document has such a title.

    A caller that has read the document's claims already gives them as ``marked``.
    """
    front = document.summary_record
    number = Number(front.office or "", front.number or "", front.kind or "")
    titled = language if language in front.title else next(iter(front.title), UNDETERMINED)
    language = language if titled == UNDETERMINED else titled
    return Entry(
        id=document.id,
        name=spaced(number) if number.number else document.id,
        office=number.office,
        number=number.number,
        kind=number.kind,
        date=front.date or "",
        title=front.title.get(titled, ""),
        language=language,
        summary=_shortened(one_line(_summary(document, language, marked))),
        parties=[party.name for party in front.assignees or front.applicants if party.name],
        inventors=[party.name for party in front.inventors if party.name],
        classes=list(dict.fromkeys(front.ipc + front.locarno)),
        picture="",
        facsimile=not document.has_text,
        cites=[],
        application=(front.application and front.application.number) or "",
    )


def _summary(document: Document, language: str, marked: list[MarkedClaim] | None) -> str:
    """Return the text of the abstract.

    A granted European patent has no abstract, so its first claim is used.
    """
    xml, own = document.current_front_page.xml, OwnTags.of(document.supplements)
    for part in sorted(sub_documents(xml, "SDOAB"), key=lambda part: language_of(part) != language):
        if abstract := all_text(part, own.blocks):
            return abstract
    if marked is None or xml is not document.decoded.xml:  # Those have their deleted text.
        marked = claims(xml, own)
    worded = [claim for claim in marked if claim.text]
    first = min(worded, key=lambda claim: claim.language != language, default=None)
    return first.text if first else ""


def _shortened(text: str) -> str:
    if len(text) <= _SUMMARY_LENGTH:
        return text
    return text[:_SUMMARY_LENGTH].rsplit(" ", 1)[0] + " …"


def _picture(document: Document, gallery: Gallery) -> str:
    """Return the path of the first drawing that can be shown, or of a facsimile's first image."""
    images = [document.links.get(element) for element in _drawings(document.xml)]
    for image in images if document.has_text else document.images:
        if image in gallery.used and image.picture.displayable and not gallery.embedded:
            sheet = next(iter(gallery.sheets(image)), None)
            if sheet and image.picture.size(0)[0] >= _NARROWEST_DRAWING:
                return sheet.address
    return ""


def _drawings(xml: _Element) -> list[_Element]:
    """Return the EMI of the front page, then those of the abstract, the sheets and the claims."""
    sheets = xml.findall("SDODR//EMI")
    front = list(filter(is_front_drawing, sheets))
    return front + xml.findall("SDOAB//EMI") + sheets + xml.findall("SDOCL//EMI")
