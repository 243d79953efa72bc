"""A second opinion: sgmllib3k re-reads the source, to confirm that the XML holds all of its text.

sgmllib3k shares no code with the parser. It knows no DTD, so the two are compared by how often
each visible character occurs, which no repair changes; the words then say where a loss is.
"""

import re
from collections import Counter
from collections.abc import Callable

import sgmllib
from lxml import etree

from st32.sgml.faults import MarkupFault, quote
from st32.sgml.normaliser import Normalised
from st32.sgml.syntax import numbered_character

#: What sgmllib3k misreads without noticing.
_BLIND_SPOTS = {
    "a marked section": r"<!\[",
    '">" or "<" in an attribute value': r"""<[A-Za-z][^<>]*=\s*(?:"[^"<>]*[<>]|'[^'<>]*[<>])""",
    "a null end tag": r"""<[A-Za-z](?>(?:[^<>"'/]|"[^"]*"|'[^']*')*)/""",
    "an unclosed end tag": r"</\w+\s*<",
    "an empty start tag": r"<>",
    "a comment declaration with other than one comment": r"<!>|<!--(?>(?:(?!--).)*)--\s*--",
    "a reference by function name or in hexadecimal": r"&#[A-Za-z]",
}
_LOOSE_CODES = ("markup-malformed", "tag-malformed", "attribute-unquoted")


class _Reader(sgmllib.SGMLParser):  # type: ignore[misc]
    """Collects the character data, each run with its offset."""

    def __init__(self, character: Callable[[str], str | None], cdata: set[str]) -> None:
        super().__init__()
        self.runs: list[tuple[int, str]] = []
        self.unread: tuple[int, str] | None = None
        self._character, self._cdata = character, cdata
        self._offset = 0
        self._in_cdata = False

    def parse_starttag(self, i: int) -> int:
        self._offset = i
        return int(super().parse_starttag(i))

    def unknown_starttag(self, tag: str, attributes: object) -> None:
        if self._in_cdata:
            self.unread = self.unread or (self._offset, "a tag inside a CDATA element")
        self._in_cdata = tag.upper() in self._cdata

    def unknown_endtag(self, tag: str) -> None:
        self._in_cdata = False

    def handle_data(self, data: str) -> None:
        self.runs.append((self._offset, data))

    def handle_charref(self, name: str) -> None:
        self.handle_data(f"&#{name}" if self._in_cdata else numbered_character(name) or "")

    def handle_entityref(self, name: str) -> None:
        text = None if self._in_cdata else self._character(name)
        if text is not None and "<" in text and len(text) > 1:
            self.unread = self.unread or (self._offset, "an entity that holds markup")
        self.handle_data(f"&{name}" if text is None else text)


def audit(document: Normalised) -> list[MarkupFault]:
    """Compare the source with the XML, and return what is to be reported.

    That is nothing if all the text is there, an error if some is not, and a warning if the source
    has markup that sgmllib3k cannot read.
    """
    source = document.text[document.context.start :]
    if document.is_xml:
        source = re.sub("(?<!<)/>", " >", source)
    for construct, pattern in _BLIND_SPOTS.items():
        if match := re.search(pattern, source, re.DOTALL):
            return [_cannot_tell(document.context.start + match.start(), construct)]
    if loose := next((fault for fault in document.faults if fault.code in _LOOSE_CODES), None):
        return [_cannot_tell(loose.offset, "a malformed tag")]
    references = document.context.references(document.is_xml)

    def character(name: str) -> str | None:
        entity = document.context.entities.get(name)
        text = references.character(name) or (entity.text if entity else None)
        return "<?>" if entity and (text is None or "&" in text or entity.kind == "PI") else text

    elements = document.context.grammar.elements.values()
    reader = _Reader(character, {e.key for e in elements if e.content == "CDATA"})
    if document.is_xml:
        reader = _Reader(character, set())
    trailer = [f.offset for f in document.faults if f.code == "text-outside-document"]
    end = max(trailer, default=0) - document.context.start
    try:
        reader.feed(source[:end] if end > 0 else source)
        reader.close()
    except (sgmllib.SGMLParseError, AssertionError, ValueError):
        return [_cannot_tell(document.context.start, "a declaration in the text")]
    if reader.unread:
        return [_cannot_tell(document.context.start + reader.unread[0], reader.unread[1])]
    return _compare(document, reader.runs)


def _compare(document: Normalised, runs: list[tuple[int, str]]) -> list[MarkupFault]:
    held = etree.tostring(document.tree.root, method="text", encoding=str)
    lost = Counter("".join("".join(text for _, text in runs).split())) - Counter(held)
    if not lost:
        return []
    words = ((offset, word) for offset, text in runs for word in text.split())
    offset, word = next(((at, word) for at, word in words if word not in held), (0, "".join(lost)))
    message = f"the XML lacks {lost.total()} characters of the source's text, such as {quote(word)}"
    return [MarkupFault(document.context.start + offset, "audit-failed", message)]


def _cannot_tell(offset: int, construct: str) -> MarkupFault:
    message = f"the text was not audited, since sgmllib3k cannot read {construct}"
    return MarkupFault(offset, "audit-incomplete", message, severity="warning")
