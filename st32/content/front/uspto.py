"""The record of a grant in the USPTO's variant of ST.32 (the Red Book), 2001 to 2004."""

from lxml.etree import _Element

from st32.content.front import bibliography
from st32.content.front.classes import us_class
from st32.content.front.page import FrontPage
from st32.dialects import Known
from st32.record import Record


def _titles(page: FrontPage, language: str | None) -> dict[str, str]:
    title = page.text("B540")
    return {"en": title} if title else {}


_DIALECT = bibliography.Conventions(
    home="US", language=lambda xml: "en", titles=_titles, national=lambda page: us_class
)


def record(xml: _Element, known: Known, spend_xml: bool) -> Record:
    return bibliography.record(xml, known, _DIALECT, spend_xml)
