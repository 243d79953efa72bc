"""The record of a document in ST.32 as WIPO prints it (Annex B)."""

from collections.abc import Callable

from lxml.etree import _Element

from st32.content.front import bibliography
from st32.content.front.classes import us_class
from st32.content.front.page import FrontPage, value
from st32.content.languages import UNDETERMINED, document_language, language_code
from st32.content.text import one_line
from st32.dialects import Known
from st32.record import Record


def _titles(page: FrontPage, language: str | None) -> dict[str, str]:
    """Each B542, in the language of the B541 before it, or else in that of the front page."""
    titles: dict[str, str] = {}
    for element in page.all("B542"):
        before = element.getprevious()
        stated = value(before) if before is not None and before.tag == "B541" else None
        part = next(element.iterancestors("SDOBI"))
        own = language_code(stated or part.get("LA")) or language or UNDETERMINED
        if title := value(element):
            titles[own] = f"{titles[own]}; {title}" if own in titles else title
    return titles


def _national(page: FrontPage) -> Callable[[str], str]:
    return us_class if (page.text("B527") or page.text("B190")) == "US" else one_line


_DIALECT = bibliography.Conventions(
    home=None, language=document_language, titles=_titles, national=_national
)


def record(xml: _Element, known: Known, spend_xml: bool) -> Record:
    return bibliography.record(xml, known, _DIALECT, spend_xml)
