"""Writes what was read on a facsimile's pages as an ST.32 text that is valid against Annex B."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import st35
from st32.content.machine_read import ocr_statement
from st32.ocr.body import TextPassage
from st32.ocr.flow import PlacedLine, PlacedPicture
from st32.ocr.front import FrontValues
from st32.ocr.languages import language_of_text, likeliest_language
from st32.ocr.parties import PrintedParty
from st32.ocr.results import LOW_CONFIDENCE, Box, PageText, box_around, mean_confidence
from st32.ocr.structure import Structure
from st32.patterns import regex
from st32.record import Ocr
from st35.facsimile import Page, pages

#: Pictures that are cut from a page are numbered as frames from here on, clear of the real ones.
FIRST_CUT_FRAME = 9001
#: The white that is left around a cut picture, in tenths of a millimetre.
_CUT_MARGIN = 5
_ESCAPES = {ord(character): f"&#{ord(character)};" for character in "&<>"}
#: In "claim l" and "claim S", a figure was read as a letter or a stroke. In "ofclaim1" the spaces
#: were lost. A claim's dependencies are read from these words.
_CLAIM = r"([Cc]laims?|Anspruch|Anspr[üu]chen?|revendications?)"
_MISREAD_REFERENCES = [
    (regex(rf"\b(of|in|to){_CLAIM}"), r"\1 \2"),
    (regex(rf"\b{_CLAIM}\.? ?[liI|!\]](?=[\s,.;]|$)"), r"\1 1"),
    (regex(rf"\b{_CLAIM} S(?=[\s,.;]|$)"), r"\1 5"),
    (regex(rf"\b{_CLAIM}(?:\. ?)?(?=\d)"), r"\1 "),
]
_GROUPS_OF_PARTIES = {"B711": "B710", "B721": "B720", "B731": "B730", "B741": "B740"}


def st32_text(record: st35.Document, read: Sequence[PageText], structure: Structure) -> str:
    """Return the ST.32 text of a facsimile, from what was read on each of its pages.

    The record's prefix decides the number, the kind and the date. Drawings and search reports are
    named by their frames. A table or a formula is an EMI whose attributes say where on which page
    it is to be cut out.
    """
    sheets = {page.number: page for page in pages(record)}
    office, number, kind = structure.number
    stated = {"CY": office, "DNUM": number, "KIND": kind, "DATE": structure.front.published}
    attributes = "".join(f' {name}="{value}"' for name, value in stated.items() if value)
    writer = _TextWriter(structure, read)
    parts = [
        f"<PATDOC{attributes}>",
        *writer.front_page(),
        *writer.sub_documents(),
        *_frames("SDODR", "DR", (sheets[number] for number in structure.drawings)),
        *_frames("SDOSR", "SR", (sheets[number] for number in structure.search_report)),
        "</PATDOC>\n",
    ]
    return "\n".join(filter(None, parts))


def doubtful_pages(read: Iterable[PageText]) -> list[PageText]:
    """Return the pages whose words were read with low confidence."""
    return [page for page in read if page.lines and mean_confidence(page.lines) < LOW_CONFIDENCE]


class _TextWriter:
    """Writes the parts of one text, and keeps count of the pages and of the pictures cut out."""

    def __init__(self, structure: Structure, read: Sequence[PageText]) -> None:
        self._structure = structure
        self._pages = {page.number: page for page in read}
        self._cuts: Counter[int] = Counter()
        self._page = 0

    def front_page(self) -> Iterator[str]:
        front, read = self._structure.front, list(self._pages.values())
        number = self._structure.number
        ocr = Ocr(
            ", ".join(dict.fromkeys(page.engine for page in read)),
            round(mean_confidence(line for page in read for line in page.lines)),
            tuple(page.number for page in doubtful_pages(read)),
        )
        yield f'<SDOBI LA="{self._structure.language.upper()}">'
        remarks = (_data("B053EP", remark) for remark in front.remarks)
        yield _group("B000", _group("EPTAGS", *remarks))
        yield _group(
            "B100",
            _data("B110", number.number),
            _data("B130", number.kind),
            _date("B140", front.published),
            _data("B190", number.office),
            _data("B195", ocr_statement(ocr)),
        )
        yield from _filings(front)
        classes = (_data("B512" if n else "B511", symbol) for n, symbol in enumerate(front.ipc))
        yield _group("B500", _group("B510", *classes), _group("B540", *self._titles()))
        parties = (
            _group(group, *(_party(tag, party) for party in front.parties.get(tag, ())))
            for tag, group in _GROUPS_OF_PARTIES.items()
        )
        yield _group("B700", *parties)
        yield "</SDOBI>"

    def _titles(self) -> Iterator[str]:
        """Yield the titles. The first is in the document's language, and later titles in others."""
        titles, own = self._structure.front.titles, self._structure.language
        others = [code for code in ("de", "en", "fr") if code != own]
        for index, title in enumerate(titles):
            language = likeliest_language(title, others) if index and others else own
            others = [code for code in others if code != language]
            yield _data("B541", language.upper()) + _data("B542", title)

    def sub_documents(self) -> Iterator[str]:
        structure = self._structure
        for abstract in structure.abstracts:
            yield self._sub_document("SDOAB", abstract)
        yield self._sub_document("SDODE", structure.description)
        for claims in structure.claim_sets:
            yield self._sub_document("SDOCL", claims)

    def _sub_document(self, tag: str, passages: Sequence[TextPassage]) -> str:
        if not passages:
            return ""
        text = " ".join(block.text for passage in passages for block in passage.blocks)
        language = language_of_text(text, self._structure.languages).upper()
        content = "\n".join(filter(None, map(self._passage, passages)))
        return f'<{tag} LA="{language}">\n{content}\n</{tag}>' if content else ""

    def _passage(self, passage: TextPassage) -> str:
        blocks = []
        for index, block in enumerate(passage.blocks):
            texts = [line.text for line in block.lines]
            if index == 0 and texts:
                texts[0] = texts[0][passage.label_length :]
            mended = iter(self._structure.words.mended(texts))
            pieces = (
                self._line(item, next(mended)) if isinstance(item, PlacedLine) else self._cut(item)
                for item in block.items
            )
            blocks.append(" ".join(filter(None, pieces)))
        content = "<BR>".join(filter(None, blocks))
        if passage.kind == "heading":
            words, mark, pictures = content.partition("<EMI")
            return f"<H>{words.strip()}</H>" + (mark and f"\n<P>{mark}{pictures}</P>")
        if passage.kind == "claim":
            for pattern, replacement in _MISREAD_REFERENCES:
                content = pattern.sub(replacement, content)
            return f"<P>{passage.number}. {content}</P>"
        number = "" if passage.number is None else f' N="{passage.number:04}"'
        return content and f"<P{number}>{content}</P>"

    def _line(self, line: PlacedLine, text: str) -> str:
        """Return a line's text, after the mark of its page if that page begins here."""
        if not text:
            return ""
        mark = f'<DP N="{line.page}">' if line.page != self._page else ""
        self._page = line.page
        return mark + text.translate(_ESCAPES)

    def _cut(self, picture: PlacedPicture) -> str:
        page, (left, top, right, bottom) = self._pages[picture.page], picture.box
        corners = (page.place_on_scan(x, y) for x in (left, right) for y in (top, bottom))
        box = box_around(Box(round(x), round(y), round(x), round(y)) for x, y in corners)
        x, y = max(box.left - _CUT_MARGIN, 0), max(box.top - _CUT_MARGIN, 0)
        width, height = box.right + _CUT_MARGIN - x, box.bottom + _CUT_MARGIN - y
        frame = FIRST_CUT_FRAME + self._cuts[page.number]
        self._cuts[page.number] += 1
        return _image(f"{page.number}.{frame}", x / 10, y / 10, width / 10, height / 10)


def _filings(front: FrontValues) -> Iterator[str]:
    if front.application or front.filed:
        yield _group("B200", _data("B210", front.application), _date("B220", front.filed))
    priorities = (
        _data("B310", number) + _date("B320", date) + f"<B330>{_data('CTRY', office)}</B330>"
        for number, date, office in front.priorities
    )
    yield _group("B300", *priorities)


def _party(tag: str, party: PrintedParty) -> str:
    street = party.address and _data("STR", party.address)
    country = party.country and _data("CTRY", party.country)
    address = f"<ADR>{street}{country}</ADR>" if street or country else ""
    return f"<{tag}>{_data('SNM', party.name)}{address}</{tag}>"


def _frames(tag: str, subject: str, sheets: Iterable[Page]) -> Iterator[str]:
    """Yield a sub-document that shows the frames of these pages, or "" if there are none."""
    images = (
        _image(_frame_id(frame.component), frame.x, frame.y, frame.width, frame.height, subject)
        for sheet in sheets
        for frame in sheet.frames
        if frame.component.type == "EMI" and frame.component.id.isdecimal()
    )
    yield _group(tag, *images)


def _frame_id(component: st35.Component) -> str:
    return f"{int(component.id[:4])}.{int(component.id[4:])}"


def _image(id: str, x: float, y: float, width: float, height: float, subject: str = "") -> str:
    """Return an EMI for a place that is given in millimetres."""
    size = f'HE="{math.ceil(height)}" WI="{math.ceil(width)}"'
    place = f'LX="{max(round(x * 10), 0)}" LY="{max(round(y * 10), 0)}"'
    return f'<EMI ID="{id}" {size} {place}' + (f' TI="{subject}">' if subject else ">")


def _group(tag: str, *children: str) -> str:
    """Return an element around the children, or "" if they are all empty."""
    content = "\n".join(filter(None, children))
    return content and f"<{tag}>\n{content}\n</{tag}>"


def _data(tag: str, text: str) -> str:
    return f"<{tag}>{text.translate(_ESCAPES)}</{tag}>"


def _date(tag: str, date: str) -> str:
    return f"<{tag}>{_data('DATE', date)}</{tag}>"
