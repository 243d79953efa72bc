"""Reads an output back, and confirms that each text of the XML reached it.

The comparison is of words, since an output adds its own signs and blanks. A word is a run of
letters or a run of digits, without case or accents. Each must be in the output as often as in the
XML, though it may be joined to its neighbours there, as in H2O. On the front page, where outputs
put codes into normal form and drop repeats, a word of some length must be there at all.
"""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import lxml.html
from lxml import etree
from lxml.etree import _Element

from st32.content.claims import claims
from st32.content.subdocuments import sub_documents
from st32.content.text import one_line
from st32.content.unknown import OwnTags
from st32.diagnostics import Diagnostic, Loss
from st32.patterns import regex
from st32.reader.image_check import decoding_loss

if TYPE_CHECKING:
    from st32.content.front.page import FrontPage
    from st32.document import Document

#: Combining accents, and the spacing ones that Unicode counts as letters.
_ACCENTS = regex("[\u02b0-\u036f\u20d0-\u20f0]")
_WORD = regex(r"\d+|[^\W\d_]+")
#: Anything shorter on a front page may be a code, which an output gives as its meaning.
_SHORTEST_FRONT_WORD = 4
_CENTURY = regex(r"^(?:19|20)(?=\d{7})")
#: How an export quotes what it has no place for.
_QUOTE = regex('left out "(.*)"', re.DOTALL)
_MOST_NAMED = 20
_LONGEST_QUOTE = 60
#: The USPTO has all its text in these, so their names would tell nothing.
_WRAPPERS = ("PDAT", "PTEXT", "STEXT")
_BODY_FIELDS = ("abstract", "description", "claims", "claim_headings")


class _Text(NamedTuple):
    """One node of text, and the element that it is in."""

    element: _Element
    text: str
    words: list[str]


def audit_record(document: Document) -> list[Diagnostic]:
    """Return an error for each text that is not deleted and is not in the document's record."""
    if not document.has_text:
        return []
    xml, record = document.current_front_page.xml, document.record.to_dict()
    body = [text for field in _BODY_FIELDS for text in _strings(record.get(field))]
    # The record has a claim's number as a field, and not as the words that open its text.
    body += [claim.label for claim in claims(xml, OwnTags.of(document.supplements))]
    front = [record[field] for field in record if field not in _BODY_FIELDS]
    # A phantom only keeps room in a formula.
    texts, front_texts = _split_texts(xml, without=("mphantom",))
    lost = _lost(texts, " ".join(body))
    lost += _lost_values(front_texts, " ".join(_strings(front)), document.current_front_page)
    return _diagnostics(document, lost, "record")


def audit_page(document: Document, page: str | bytes) -> list[Diagnostic]:
    """Return an error for each text, deleted or not, that is not on the document's page."""
    if not document.has_text:
        return []
    parser = lxml.html.HTMLParser(encoding="utf-8", huge_tree=True)
    data = page.encode() if isinstance(page, str) else page
    root = etree.fromstring(data + b"<p>", parser)  # It refuses an empty page.
    # These repeat some of the text, and so could hide its loss.
    etree.strip_elements(root, "head", "script", "style", "nav", with_tail=False)
    shown = " ".join(root.itertext())
    texts, front_texts = _split_texts(document.decoded.xml, data=("CIT", "B830", "DNUM"))
    # The page has a date in words, and the date itself beside them.
    values = " ".join((shown, *root.xpath("//@datetime | //@lang")))
    lost = _lost(texts, shown) + _lost_values(front_texts, values, document.decoded.front_page)
    return _diagnostics(document, lost, "page")


def audit_export(
    document: Document, files: Mapping[str, bytes], report: Sequence[Diagnostic]
) -> list[Diagnostic]:
    """Confirms that a document's texts and images are in an ST.36 or ST.96 export or its report.

    Deleted text is not looked for. The pixels of the images are not compared, and an image that
    cannot be decoded is not confirmed.

    Args:
        document: The document that was exported.
        files: The files of the export. The first is the XML.
        report: What the export said that it had no place for.

    Returns:
        An error for each text or image that is in neither, or else a note of what was confirmed.
    """
    parser = etree.XMLParser(huge_tree=True, resolve_entities=False)
    root = etree.fromstring(next(iter(files.values())), parser)
    quotes = [quote[1] for each in report if (quote := _QUOTE.fullmatch(each.repair or ""))]
    written = " ".join([*root.itertext(), *root.xpath("//@alt | //@claim-type"), *quotes])
    front = document.current_front_page
    texts, front_texts = _split_texts(front.xml, data=("CIT", "B830", "DNUM"))
    values = " ".join((written, *root.xpath("//@*")))
    lost = _lost(texts, written) + _lost_values(front_texts, values, front)
    named = {*root.xpath("*//@file | //*[local-name() = 'FileName']/text()")}
    named.update(word for each in report for word in each.message.split())
    errors = _diagnostics(document, lost, "export") + _lost_images(document, named & files.keys())
    if errors:
        return errors
    broken = sum(decoding_loss(image, document) is not None for image in document.images)
    words, images = sum(len(text.words) for text in texts), len(document.images) - broken
    message = (
        f"the export has the front page, {words:,} word{'s' * (words != 1)} of text"
        f" and {images:,} image{'s' * (images != 1)}"
    )
    if quotes:
        message += ", apart from what its warnings quote"
    if broken:
        message += (
            f"; {broken:,} broken {'image is' if broken == 1 else 'images are'} not confirmed"
        )
    return [Diagnostic("audit-confirmed", "note", message, document.source, document.id)]


def _lost_images(document: Document, files: set[str]) -> list[Diagnostic]:
    """Returns an error for each image that has none of these files.

    The frames of a facsimile may share the file of their page.
    """
    stems = {name.removeprefix(f"{document.id}-").partition(".")[0] for name in files}
    joined: set[int] = set()
    if document.logical_record and not document.has_text:
        from st35.facsimile import pages  # Late: a loose text has no need of st35.

        whole = (
            page for page in pages(document.logical_record) if f"page{page.number:04}" in stems
        )
        joined = {id(frame.component) for page in whole for frame in page.frames}
    lost = [
        i.name for i in document.images if i.name not in stems and id(i.component) not in joined
    ]
    place = document.source, document.id
    return [
        Loss("audit-image-lost", "error", f"image {name} did not reach the export", *place)
        for name in lost
    ]


def _strings(value: object) -> Iterator[str]:
    """Yield every key and value in some JSON. Keys count, because a key may be a language."""
    if isinstance(value, dict):
        yield from _strings([*value, *value.values()])
    elif isinstance(value, list):
        for item in value:
            yield from _strings(item)
    elif value is not None:
        yield str(value)


def _words(text: str) -> list[str]:
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", _ACCENTS.sub("", text)))
    return _WORD.findall(text.casefold())


def _split_texts(
    xml: _Element, data: tuple[str, ...] = (), without: tuple[str, ...] = ()
) -> tuple[list[_Text], list[_Text]]:
    """Return the running texts of a document and its field values, as two lists.

    The field values are the texts of the front page, of the search report and of the elements named
    in ``data``. The elements named in ``without`` are in neither list.
    """
    parts = [*sub_documents(xml, "SDOBI", "SDOSR"), *(xml.iter(*data) if data else ())]
    front = {element for part in parts for element in part.iter()}
    hidden = {e for outer in xml.iter(*without) for e in outer.iter()} if without else set()
    found: tuple[list[_Text], list[_Text]] = [], []
    for text in xml.xpath(".//text()"):
        element = text.getparent().getparent() if text.is_tail else text.getparent()
        if element not in hidden and (words := _words(text)):
            found[element in front].append(_Text(element, str(text), words))
    return found


def _lost(texts: list[_Text], output: str) -> list[_Text]:
    """Return the texts with a word that the output has less often than the XML."""
    written = _words(output)
    have, joined = Counter(written), "".join(written)
    need = Counter(word for text in texts for word in text.words)
    short = {word for word in need if have[word] < need[word] and joined.count(word) < need[word]}
    suspects = [text for text in texts if not short.isdisjoint(text.words)]
    # Most texts with such a word are there. If all seem to be, one of several alike is not.
    return [text for text in suspects if "".join(text.words) not in joined] or suspects[-1:]


def _lost_values(texts: list[_Text], output: str, front: FrontPage) -> list[_Text]:
    """Return the front page's texts that the output has neither as written nor normalised."""
    joined = "".join(_words(output)).replace("0", "")  # Zeros may be padding.

    def is_absent(word: str) -> bool:
        # In the number of a document, a year may lose its century.
        word = _CENTURY.sub("", word).replace("0", "")
        return len(word) >= _SHORTEST_FRONT_WORD and word not in joined

    def is_lost(text: _Text) -> bool:
        if not any(map(is_absent, text.words)):
            return False
        forms = (normal[e] for e in (text.element, *text.element.iterancestors()) if e in normal)
        form = "".join(_words(next(forms, ""))).replace("0", "")
        return not form or form not in joined

    normal = {leaf.element: leaf.text for leaf in front.leaves if leaf.text != leaf.written.strip()}
    return list(filter(is_lost, texts))


def _diagnostics(document: Document, texts: list[_Text], output: str) -> list[Diagnostic]:
    found: list[Diagnostic] = []
    for element, text, _ in texts[:_MOST_NAMED]:
        # The text may have been read from a copy, and only the original has positions.
        tree = element.getroottree()
        originals = document.xml.getroottree().findall(tree.getelementpath(element))
        line, column = (document.positions.of(originals[0]) if originals else None) or (None, None)
        named = next(
            (e for e in (element, *element.iterancestors()) if e.tag not in _WRAPPERS), element
        )
        quoted = one_line(text)
        quoted = quoted[:_LONGEST_QUOTE] + "…" * (len(quoted) > _LONGEST_QUOTE)
        message = f'the text of {named.tag!s} did not reach the {output}: "{quoted}"'
        if len(found) == _MOST_NAMED - 1 and len(texts) > _MOST_NAMED:
            message += f" (nor did {len(texts) - _MOST_NAMED} more)"
        place = document.source, document.id, line, column
        found.append(Loss("audit-text-lost", "error", message, *place))
    return found
