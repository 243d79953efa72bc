"""Works out a facsimile's front page, description and claims from the words on its pages."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import st35
from st32.content.front.numbers import Number
from st32.ocr.body import TextPassage, passages, read_body
from st32.ocr.flow import FlowItem, PlacedLine, PlacedPicture, flow_of, with_tables_as_pictures
from st32.ocr.front import FrontValues, read_front
from st32.ocr.furniture import without_furniture
from st32.ocr.hyphens import Vocabulary
from st32.ocr.inid import PrintedField, fields_of
from st32.ocr.languages import language_of_text, office_languages
from st32.ocr.paragraphs import TextBlock, blocks_of
from st32.ocr.parts import PagePart, parts_of
from st32.ocr.results import Box, PageText, Zone, mean_confidence
from st32.ocr.scans import scans_of
from st32.ocr.spelling import corrected
from st32.patterns import regex

_START_OF_TEXT = regex(r"(?i)(?:description|beschreibung)$|\[0001\]")
#: A picture on a front page that is lower than this, in tenths of a millimetre, is a logo.
_LEAST_DRAWING = 250
#: The confidence below which the words of a page are no text at all.
_NONSENSE = 60


@dataclass(frozen=True, slots=True)
class Structure:
    """The parts of a facsimile as they were read: its front page, its texts and its drawings."""

    number: Number
    #: All the pages, with their spelling corrected and their furniture still there.
    pages: Sequence[PageText]
    #: The language of the description, and then the others that pages were read in.
    languages: tuple[str, ...]
    words: Vocabulary
    front: FrontValues
    abstracts: list[list[TextPassage]]
    description: list[TextPassage]
    claim_sets: list[list[TextPassage]]
    #: The numbers of the pages of these three parts.
    front_pages: list[int]
    drawings: list[int]
    search_report: list[int]

    @property
    def language(self) -> str:
        return self.languages[0]


def structure_of(record: st35.Document, pages: Sequence[PageText]) -> Structure:
    """Return the structure of a facsimile, from its prefixes and from the words on its pages."""
    stated = record.office, record.number, record.kind
    number = Number(*(re.sub(r"[^\w ./-]", "", item) for item in stated))
    date = record.date if re.fullmatch("[0-9]{8}", record.date) else ""
    flags = {scan.number: scan.page.sub_documents for scan in scans_of(record)}
    pages = corrected(pages)
    parts = parts_of(pages, flags)
    # The head of the first page is no furniture: it has the number and the date.
    skipped = int(parts[:1] == ["front"])
    cleaned = [*pages[:skipped], *without_furniture(pages[skipped:], number.number)]

    def pages_of(wanted: PagePart) -> list[PageText]:
        return [page for page, part in zip(cleaned, parts, strict=True) if part == wanted]

    front_flow, text_flow = _split_at_description(flow_of(pages_of("front")), flags)
    text_flow += flow_of([_as_picture_if_unread(page) for page in pages_of("text")])
    lines = [line.text for page in cleaned for line in page.lines]
    read_in = [code for page in pages for code in page.languages] or office_languages(number.office)
    opening = [item.text for item in text_flow if isinstance(item, PlacedLine)][:100]
    language = language_of_text(" ".join(opening or lines), read_in)
    words = Vocabulary(lines, language)
    fields = fields_of([item for item in front_flow if isinstance(item, PlacedLine)])
    _add_to_abstract(fields, flow_of(pages_of("abstract")))
    front = read_front(fields, number, date, words)
    claim_pages = {page for page, names in flags.items() if "claims" in names}
    body = read_body(blocks_of(with_tables_as_pictures(text_flow)), claim_pages)
    annexes = passages(blocks_of(flow_of(pages_of("annex"))))
    return Structure(
        number=number,
        pages=pages,
        languages=tuple(dict.fromkeys([language, *read_in])),
        words=words,
        front=front,
        abstracts=_abstracts(front, front_flow),
        description=body.description + annexes,
        claim_sets=body.claim_sets,
        front_pages=[page.number for page in pages_of("front")],
        drawings=[page.number for page in pages_of("drawings")],
        search_report=[page.number for page in pages_of("search_report")],
    )


def _split_at_description(
    flow: list[FlowItem], flags: Mapping[int, Sequence[str]]
) -> tuple[list[FlowItem], list[FlowItem]]:
    """Split the flow of the front pages at the line where the description begins, if it does."""
    lines = [item for item in flow if isinstance(item, PlacedLine)]
    start = next((line for line in lines if _START_OF_TEXT.match(line.text)), None)
    if start is None and lines and "description" in flags.get(lines[-1].page, ()):
        fields = fields_of(lines)
        last_coded = max((index for index, field in enumerate(fields) if field.code), default=-1)
        start = fields[last_coded + 1].lines[0] if last_coded + 1 < len(fields) else None
    cut = flow.index(start) if start in flow else len(flow)
    return flow[:cut], flow[cut:]


def _as_picture_if_unread(page: PageText) -> PageText:
    """Show a page as it is if it could not be read, or gave nonsense, as a turned page does."""
    whole = Zone("full", Box(0, 0, page.width, page.height), is_picture=True)
    is_nonsense = page.lines and mean_confidence(page.lines) < _NONSENSE
    return replace(page, zones=(whole,)) if page.failure or is_nonsense else page


def _add_to_abstract(fields: list[PrintedField], flow: list[FlowItem]) -> None:
    """Add the lines of the pages that the prefix flags as having only the abstract."""
    lines = [item for item in flow if isinstance(item, PlacedLine)]
    abstracts = [field for field in fields if field.code == "57"]
    if abstracts and not abstracts[-1].printed[-1].endswith("."):
        abstracts[-1].lines += lines
    elif lines:
        fields.append(PrintedField("57", lines))


def _abstracts(front: FrontValues, flow: list[FlowItem]) -> list[list[TextPassage]]:
    """Return the paragraphs of each abstract. The first also gets the front page's drawing."""
    abstracts = [
        [
            TextPassage("paragraph", [block], label_length=0 if index else label_length)
            for index, block in enumerate(blocks)
        ]
        for blocks, label_length in front.abstracts
    ]
    pictures = (item for item in flow if isinstance(item, PlacedPicture))
    drawings: list[FlowItem] = [item for item in pictures if item.box.height > _LEAST_DRAWING]
    if abstracts and drawings:
        abstracts[0].append(TextPassage("paragraph", [TextBlock(drawings)]))
    return abstracts
