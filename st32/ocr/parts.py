"""Says which part of the document each page belongs to.

The prefix's flags decide where there are any. Otherwise a page is known by its head, by its INID
codes, or by having only pictures.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Literal

from st32.ocr.furniture import head_of
from st32.ocr.inid import count_codes
from st32.ocr.results import PageText
from st32.patterns import regex

#: ``text`` is the description and the claims. An ``annex`` is text that follows the claims.
PagePart = Literal["front", "abstract", "text", "annex", "drawings", "search_report"]

_SHEET_OF_DRAWINGS = regex(r"Sheet ?\w{1,3} ?of ?\d|^ZEICHNUNGEN SEITE", re.MULTILINE)
_SEARCH_REPORT = regex(r"SEARCH REPORT|RECHERCHENBERICHT|RAPPORT DE RECHERCHE")
_REPORT_ANNEX = regex(r"\b(?:ANNEXE?|ANHANG)\b")
_ANNEX = regex(
    r"CERTIFICATE OF CORRECTION|REFERENCES CITED IN THE DESC|IN DER BESCHREIBUNG AUFGEF"
    r"|R.F.RENCES CIT.ES DANS LA DESC|UNITED STATES PATENT (?:AND TRADEMARK )?OFFICE"
)
_MORE_OF_THE_FRONT = regex(r"^Page ?\d+$|PATENT DOCUMENTS|OTHER PUBLICATIONS", re.MULTILINE)


def parts_of(pages: Sequence[PageText], flags: Mapping[int, Sequence[str]]) -> list[PagePart]:
    """Return the part of each page.

    ``flags`` has the names of the sub-documents, by page number.
    """
    parts: list[PagePart] = []
    for page in pages:
        parts.append(
            _flagged_part(page, flags.get(page.number, ())) or _part_by_content(page, parts)
        )
    # The report itself is a ruled form, and so looks like a drawing. Its annex can be read.
    for index, page in enumerate(pages[1:]):
        is_annex = parts[index + 1] == "search_report" and _REPORT_ANNEX.search(head_of(page))
        if is_annex and parts[index] == "drawings" and not flags.get(pages[index].number):
            parts[index] = "search_report"
    # A page of tables or formulae in the middle of the text is no sheet of drawings.
    text = [index for index, part in enumerate(parts) if part == "text"]
    for index in range(text[0], text[-1]) if text else ():
        if parts[index] == "drawings" and not flags.get(pages[index].number):
            parts[index] = "text"
    return parts


def _flagged_part(page: PageText, flags: Sequence[str]) -> PagePart | None:
    has_text = not {"description", "claims", "amendment"}.isdisjoint(flags)
    if "bibliography" in flags and (not has_text or count_codes(page.lines) >= 3):
        return "front"
    if has_text:
        return "annex" if _ANNEX.match(head_of(page).rpartition("\n")[2]) else "text"
    if "abstract" in flags:
        return "front" if count_codes(page.lines) else "abstract"
    if "search_report" in flags:
        return "search_report"
    return "drawings" if flags else None


def _part_by_content(page: PageText, earlier: list[PagePart]) -> PagePart:
    head, last = head_of(page), earlier[-1] if earlier else None
    if "text" not in earlier and count_codes(page.lines) >= (1 if last == "front" else 3):
        has_numbered_paragraphs = any(line.text.startswith("[00") for line in page.lines)
        if last != "front" or (count_codes(page.lines) > 1 and not has_numbered_paragraphs):
            return "front"
    if last == "front" and _MORE_OF_THE_FRONT.search(head):
        return "front"
    if _SEARCH_REPORT.search(head) or (last == "search_report" and not page.lines):
        return "search_report"
    if not page.lines or _SHEET_OF_DRAWINGS.search(head):
        return "drawings"
    opening = " ".join(line.text for line in page.lines[:4])
    return "annex" if "text" in earlier and (last == "annex" or _ANNEX.search(opening)) else "text"
