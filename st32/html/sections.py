"""Writes a document's sub-documents in the source's order, as sections for the templates.

Text that is in no sub-document joins the description, as it does in the record.
"""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import dataclass, field

from lxml.etree import _Element

from st32.content.changes import is_withdrawn
from st32.content.claims import MarkedClaim, claim_parts
from st32.content.languages import language_of
from st32.content.subdocuments import sub_documents, top_level
from st32.content.text import shows_anything
from st32.html.changes import all_changed
from st32.html.claims import Claims
from st32.html.drawings import Drawing, drawings, front_drawing, name_sheets
from st32.html.figures import link_figures
from st32.html.front import Field, Fields, language_tag, search_report
from st32.html.highlights import move_prescripts
from st32.html.labels import LANGUAGES, labels_in
from st32.html.markup import escape
from st32.html.writer import Heading, Writer

#: The kind of section that each sub-document makes, which is also its anchor.
_KINDS = {
    "SDOAB": "abstract",
    "SDOCL": "claims",
    "SDOCR": "ocr",
    "SDODE": "description",
    "SDOSR": "search-report",
}


@dataclass(slots=True)
class Section:
    """A part of the page with a heading of its own."""

    kind: str
    anchor: str
    title: str
    html: str
    language: str = ""
    #: What tells it from others of its kind: a language, a state, a status.
    qualifier: str = ""
    headings: list[Heading] = field(default_factory=list)
    #: The HTML of its footnotes.
    notes: str = ""
    #: Only a search report has these.
    fields: list[Field] = field(default_factory=list)
    citations: list[Field] = field(default_factory=list)
    #: Whether any of its claims depends on another.
    has_dependent_claims: bool = False


@dataclass(slots=True)
class Parts:
    """All that the sub-documents give the page."""

    front: Fields
    sections: list[Section] = field(default_factory=list)
    drawings: list[Drawing] = field(default_factory=list)
    claims: list[MarkedClaim] = field(default_factory=list)
    #: HTML: the drawing that the USPTO prints on the front page, and the front page's footnotes.
    front_drawing: str = ""
    front_notes: str = ""
    #: HTML: the pages that a machine-read text was read from.
    scans: str = ""


def write_parts(writer: Writer) -> Parts:
    """Write all the sub-documents of the writer's document."""
    return _PartsWriter(writer).parts


class _PartsWriter:
    """Goes through the top level of a document, and adds each piece to `parts`."""

    def __init__(self, writer: Writer) -> None:
        self._writer, xml = writer, writer.document.xml
        self.parts = parts = Parts(Fields(writer))
        name_sheets(writer)
        move_prescripts(writer)
        self._claims, self._claim_parts = Claims(writer), {*claim_parts(xml, writer.own_tags)}
        parts.claims = self._claims.marked
        #: The section that takes loose text, and whether that is all it has so far.
        self._description: Section | None = None
        self._awaits_description = False
        #: What floats between sub-documents and has no words, such as a page break.
        self._pending_marks = ""
        for front in sub_documents(xml, "SDOBI"):
            with self._changes(front):
                parts.front.read(front)
            parts.front_notes += _take_footnotes(writer)
        figures = link_figures(writer, parts.front.figures)
        for piece in top_level(xml):
            if isinstance(piece, str):
                self._add_to_description(f'<p class="p">{writer.text(piece)}</p>')
            elif piece.tag != "SDOBI":
                with self._changes(piece):
                    self._add(piece)
        for drawing in parts.drawings:
            drawing.figures = figures.get(drawing.anchor, [])
        if parts.sections:
            parts.sections[-1].html += self._pending_marks
        else:
            parts.front_notes += self._pending_marks
        _add_languages_to_headings(parts.sections)

    def _changes(self, piece: _Element) -> ExitStack:
        """Open each CHG around a piece, and a deletion if the piece's STATUS withdraws it."""
        changes = list(piece.iterancestors("CHG"))
        if piece.tag != "CHG" and is_withdrawn(piece):
            changes.append(piece)
        return all_changed(self._writer, changes)

    def _add(self, piece: _Element) -> None:
        writer, parts = self._writer, self.parts
        tag = "SDOCL" if piece in self._claim_parts else piece.tag
        if tag in _KINDS:
            self._write_section(str(tag), piece)
        elif tag == "SDODR":
            sheets, rest, marks = drawings(writer, piece)
            parts.drawings += sheets
            parts.front_drawing += front_drawing(writer, piece)
            self._pending_marks += marks
            if rest or writer.footnotes:
                self._add_to_description(rest)
        elif shows_anything(piece):
            self._enter(self._description_section(), "SDODE")
            self._add_to_description(writer.element(piece))
        else:
            self._pending_marks += writer.element(piece)

    def _description_section(self) -> Section:
        """Return the section that takes text outside any sub-document, and make it if need be."""
        if self._description is None:
            xml = self._writer.document.xml
            self._description = self._section("SDODE", next(iter(sub_documents(xml, "SDODE")), xml))
            self._awaits_description = True
            sections = self.parts.sections
            sections.insert(sum(s.kind == "abstract" for s in sections), self._description)
        return self._description

    def _add_to_description(self, html: str) -> None:
        section = self._description_section()
        section.html, self._pending_marks = section.html + self._pending_marks + html, ""
        section.notes += _take_footnotes(self._writer)

    def _section(self, tag: str, part: _Element) -> Section:
        writer, language = self._writer, language_tag(language_of(part))
        # As in print, the claims in each language are headed in that language.
        labels = labels_in(language) if language in LANGUAGES else writer.labels
        return Section(_KINDS[tag], writer.anchors.new(_KINDS[tag]), labels[tag], "", language)

    def _enter(self, section: Section, tag: str) -> None:
        """Tell the writer which section it is now writing."""
        writer = self._writer
        writer.part, writer.language, writer.headings = tag, section.language, section.headings

    def _write_section(self, tag: str, part: _Element) -> None:
        writer, is_deleted = self._writer, is_withdrawn(part)
        if tag == "SDODE" and self._awaits_description and not is_deleted:
            section, self._awaits_description = self._description_section(), False
        else:
            self.parts.sections.append(section := self._section(tag, part))
        if tag == "SDODE" and not is_deleted:
            self._description = section
        self._enter(section, tag)
        section.html, self._pending_marks = section.html + self._pending_marks, ""
        if tag == "SDOSR":
            report = search_report(writer, part)
            section.html += report.html
            section.citations, section.fields = report.citations, report.fields
        elif tag == "SDOCL":
            section.html += writer.inside(part, lambda _, claimed: self._claims.html(claimed))
            section.has_dependent_claims = part in self._claims.with_dependants
        else:
            section.html += writer.inside(part)
        state = part.get("CY", "") if tag == "SDOCL" else ""
        status = writer.labels["deleted"] if is_deleted else part.get("STATUS", "").strip()
        section.qualifier = " ".join(filter(None, (state, status)))
        section.notes += _take_footnotes(writer)


def added_section(writer: Writer, kind: str, html: str, label: str = "") -> Section:
    """Return a section that no sub-document makes, such as that of the scanned pages."""
    return Section(kind, writer.anchors.new(kind), writer.labels[label or kind], html)


def _take_footnotes(writer: Writer) -> str:
    notes, writer.footnotes = "".join(writer.footnotes), []
    return notes


def _add_languages_to_headings(sections: list[Section]) -> None:
    """Add the language to each heading, if sections of its kind come in several languages."""
    languages: dict[str, set[str]] = {}
    for section in sections:
        languages.setdefault(section.kind, set()).add(section.language)
    for section in sections:
        if len(languages[section.kind]) > 1:
            section.qualifier = f"{section.language.upper()} {section.qualifier}".strip()


def unreferenced_sections(writer: Writer) -> list[Section]:
    """Return sections for the document's images and files that its text never names."""
    gallery, images, files = writer.gallery, "", ""
    for image in writer.document.images:
        if image in gallery.used:
            continue
        name = escape(image.name)
        if image.picture.displayable:
            html = gallery.show(image, f"{writer.labels['image']} {image.name}", (0, 0))
            images += f'<figure class="image">{html}<figcaption>{name}</figcaption></figure>'
        else:
            files += f"<li>{name} {gallery.attachment(image)}</li>"
    by_kind = {"images": images, "files": files and f"<ul>{files}</ul>"}
    return [added_section(writer, kind, html) for kind, html in by_kind.items() if html]
