"""A document's sub-documents, written in the source's order, for the templates to lay out."""

from __future__ import annotations

from dataclasses import dataclass, field

from lxml.etree import _Element

from st32.content.languages import language_of
from st32.html.claims import Claims
from st32.html.drawings import Drawing, drawings, is_front_drawing, name_sheets
from st32.html.figures import link_figures
from st32.html.front import Field, Fields, language_tag, search_report
from st32.html.highlights import place_prescripts
from st32.html.images import picture
from st32.html.labels import LANGUAGES, labels_in
from st32.html.markup import escape, plain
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


@dataclass(slots=True)
class Parts:
    front: Fields
    sections: list[Section] = field(default_factory=list)
    drawings: list[Drawing] = field(default_factory=list)
    #: HTML: the drawing that the USPTO prints on the front page, and the front page's footnotes.
    front_drawing: str = ""
    front_notes: str = ""


def write_parts(writer: Writer) -> Parts:
    xml, parts = writer.document.xml, Parts(Fields(writer))
    name_sheets(writer)
    claims = Claims(writer)
    # What floats between sub-documents, such as a page break, opens the next one.
    loose = writer.text(xml.text or "")
    for part in xml:
        if part.tag == "SDOBI":
            parts.front.read(part)
            parts.front_notes += _notes(writer)
        elif part.tag == "SDODR":
            sheets, rest = drawings(writer, part)
            parts.drawings += sheets
            for image in filter(is_front_drawing, part.iterchildren("EMI")):
                parts.front_drawing += picture(writer, image, writer.labels["TI=AD"])
            loose += rest
        elif part.tag in _KINDS:
            parts.sections.append(_section(writer, part, claims, loose.strip()))
            loose = ""
        else:
            loose += writer.element(part)
        loose += writer.text(part.tail or "")
    if plain(loose) or "<img" in loose or writer.footnotes:
        parts.sections.append(added_section(writer, "other", loose))
        parts.sections[-1].notes = _notes(writer)
    elif parts.sections:
        parts.sections[-1].html += loose
    else:
        parts.front_notes += loose.strip()
    _qualify(parts.sections)
    _link_figures(parts)
    return parts


def added_section(writer: Writer, kind: str, html: str, label: str = "") -> Section:
    """A section that is no sub-document."""
    return Section(kind, writer.anchors.new(kind), writer.labels[label or kind], html)


def _notes(writer: Writer) -> str:
    notes, writer.footnotes = "".join(writer.footnotes), []
    return notes


def _section(writer: Writer, part: _Element, claims: Claims, lead: str) -> Section:
    tag, language = str(part.tag), language_tag(language_of(part))
    writer.part, writer.language, writer.headings = tag, language, []
    # As in print, the claims in each language are headed in that language.
    labels = labels_in(language) if language in LANGUAGES else writer.labels
    section = Section(_KINDS[tag], writer.anchors.new(_KINDS[tag]), labels[tag], lead, language)
    if tag == "SDOSR":
        report = search_report(writer, part)
        section.html += report.html
        section.citations, section.fields = report.citations, report.fields
    else:
        html = claims.html(part) if tag == "SDOCL" else writer.content(part)
        section.html += place_prescripts(writer, html)
    state = part.get("CY", "") if tag == "SDOCL" else ""
    section.qualifier = " ".join(filter(None, (state, part.get("STATUS", "").strip())))
    section.headings, section.notes = writer.headings, _notes(writer)
    return section


def _link_figures(parts: Parts) -> None:
    # A search report names the figures of other documents.
    sections = [section for section in parts.sections if section.kind != "search-report"]
    texts = link_figures(
        [section.html for section in sections], parts.drawings, parts.front.figures
    )
    for section, html in zip(sections, texts, strict=True):
        section.html = html


def _qualify(sections: list[Section]) -> None:
    """Name the language of each section that has a twin in another."""
    languages: dict[str, set[str]] = {}
    for section in sections:
        languages.setdefault(section.kind, set()).add(section.language)
    for section in sections:
        if len(languages[section.kind]) > 1:
            section.qualifier = f"{section.language.upper()} {section.qualifier}".strip()


def leftovers(writer: Writer) -> list[Section]:
    """The images and files that came with the document and that its text never names."""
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
    found = {"images": images, "files": files and f"<ul>{files}</ul>"}
    return [added_section(writer, kind, html) for kind, html in found.items() if html]
