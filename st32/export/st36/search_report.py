"""A search report: its pages, or its classes and citations if it is in text form."""

from dataclasses import dataclass, field

from lxml.etree import Element, SubElement, _Element

from st32.content.text import one_line, plain_text
from st32.export.st36.context import Conversion

_CITATIONS = {"B561": "patcit", "B562": "nplcit"}
_RELEVANCE = {"B563": "category", "B564": "rel-claims"}


def search_report(source: _Element, context: Conversion) -> list[_Element]:
    """The content of ``search-report-data``."""
    if source.find("B510") is None and source.find("B560") is None:
        pages = list(source.iter("EMI"))
        context.losses.leftovers(source, {*pages})
        return [context.images.page(page) for page in pages]
    fields = _Fields(source)
    report = Element("srep-for-pub")
    fields.classes(report, "classification-ipc", ("edition", "B516"), "B511", "B512")
    fields.classes(report, "classification-national", ("country", "B527"), "B521", "B522")
    searched = SubElement(SubElement(report, "srep-fields-searched"), "minimum-documentation")
    fields.classes(searched, "classification-ipc", ("edition", "B516"), "B581")
    fields.classes(searched, "classification-national", ("country", "B527"), "B582")
    fields.citations(SubElement(report, "srep-citations"))
    context.losses.leftovers(source, fields.used)
    return [report]


@dataclass
class _Fields:
    """The B tags of a report, and which of them have been given a place."""

    source: _Element
    used: set[_Element] = field(default_factory=set)

    def classes(self, parent: _Element, tag: str, scheme: tuple[str, str], *tags: str) -> None:
        if symbols := list(self.source.iter(*tags)):
            group = SubElement(parent, tag)
            self._copy(next(self.source.iter(scheme[1]), None), group, scheme[0])
            self._copy(symbols[0], group, "main-classification")
            for symbol in symbols[1:]:
                self._copy(symbol, group, "further-classification")

    def citations(self, parent: _Element) -> None:
        citation = None
        for element in self.source.iter(*_CITATIONS, *_RELEVANCE):
            tag = str(element.tag)
            if tag in _CITATIONS:
                citation = SubElement(parent, "citation")
                self._copy(element, SubElement(citation, _CITATIONS[tag]), "text")
            elif citation is not None:
                self._copy(element, citation, _RELEVANCE[tag])
        if citation is None:
            SubElement(parent, "text")

    def _copy(self, element: _Element | None, parent: _Element, tag: str) -> None:
        copy = SubElement(parent, tag)
        if element is not None:
            copy.text = one_line(plain_text(element))
            self.used.add(element)
