"""Plain text fit for indexing: no blank inside ``H2O``, and one line to a paragraph or table row.

``plain.xsl`` walks the elements, so that the work for each is done in C. It calls back for
formulae and for unknown elements, and leaves marks where the text depends on what is beside or
beyond an element. `highlights` and `notation` resolve those marks, and the blanks are tidied here.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any

from lxml import etree
from lxml.etree import _Element

from st32.content import notation
from st32.content.changes import current
from st32.content.formulae.linear import linear
from st32.content.highlights import resolve_highlights, unclosed_count
from st32.content.subdocuments import SUB_DOCUMENTS
from st32.content.unknown import OwnTags, stands_apart
from st32.patterns import regex

#: The first byte of every mark in UTF-8, and of little else.
_MARKED = 0xEF
#: How a mark is written depends on at most this many bytes on either side, and on whole words.
_REACH = 16
_END = "\ufdd1".encode()
#: The end of an unknown element. If another begins there, they are two fields and not one word.
_UNKNOWN_END = "\ufdd7"
#: ``paragraphs.xsl`` writes this on both sides of a block's kind and number.
_BLOCK_MARK = "\U0001fffe".encode()
_REFERENCE_MARK = "\ufdd8".encode()
_REFERENCE = regex("\ufdd8(CRF|DFREF|EMR) ([^\ufdd8]*)\ufdd8")


def plain_text(element: _Element) -> str:
    """Return the text of an element, without what is marked in it as deleted."""
    return _text(_transform(current(element)), element)


def all_text(element: _Element, blocks: Sequence[str] = ()) -> str:
    """Return an element's text, deletions included. `blocks` names an office's own paragraphs."""
    if not len(element) and (element.text or not element.attrib) and "NUM" not in element.attrib:
        return one_line(element.text)
    if element.tag in ("P", "LI", "H") and (simple := _simple_text(element)) is not None:
        return _text(simple.encode(), element)
    return _text(_transform(element, blocks), element)


def _simple_text(block: _Element) -> str | None:
    """Return the text of a block that is too simple to need the stylesheet, and otherwise None."""
    for wrapper in ("STEXT", "PDAT"):  # The USPTO's headings have their words in these.
        if len(block) == 1 and block[0].tag == wrapper and not (block.text or block[0].tail):
            block = block[0]
    if block.tag == "STEXT":  # Blanks beside its children are indentation, not text.
        return None
    parts = [block.text or ""]
    for child in block:
        if len(child) or child.tag not in ("B", "I", "BR"):
            return None
        parts += ["\r" * (child.tag == "BR"), child.text or "", child.tail or ""]
    return "".join(parts)


def claim_texts(part: _Element, blocks: Sequence[str] = ()) -> dict[_Element, str]:
    """Return `all_text` of each CLM in a sub-document.

    The claims are walked in one go, since to start the stylesheet costs more than a claim does.
    """
    elements = list(part.iter("CLM"))
    texts = _transform(part, blocks, claims=True).split(_END)[:-1] if elements else []
    if len(texts) != len(elements):  # The text itself has the mark in it.
        texts = [_transform(element, blocks) for element in elements]
    return {element: _text(text, part) for element, text in zip(elements, texts, strict=True)}


def lines_in(
    element: _Element, document: _Element, blocks: Sequence[str], with_marks: bool
) -> list[bytes]:
    """Return the lines of an element in UTF-8. `with_marks` adds a mark at each end of a block.

    `block_mark` reads the marks, and `text_of_lines` makes a text of the other lines. References
    to formulae and images are looked up in `document`.
    """
    stylesheet = "paragraphs.xsl" if with_marks else "plain.xsl"
    return _lines(_transform(element, blocks, stylesheet), document)


def block_mark(line: bytes) -> str | None:
    """Return the tag and number in an opening mark, "" for a closing mark, and None for text."""
    if line[:4] == _BLOCK_MARK and line.endswith(_BLOCK_MARK, 4):
        return line[4:-4].decode()
    return None


def text_of_lines(lines: Iterable[bytes]) -> str:
    """Join lines of UTF-8 into one text, in which each run of blanks is a single blank."""
    # A pattern for runs of blanks would stop at every single one, and take twice as long.
    pieces = b"\n".join(lines).rsplit(b"  ")
    return b" ".join(filter(None, map(bytes.strip, pieces))).decode()


def as_sub_document(nodes: Iterable[_Element | str]) -> _Element | None:
    """Return a new sub-document with copies of these elements and strings, if they have words."""
    nodes = list(nodes)
    if not any(node.strip() if isinstance(node, str) else has_words(node) for node in nodes):
        return None
    whole = etree.Element("SDODE")
    for are_strings, run in groupby(nodes, key=lambda node: isinstance(node, str)):
        if are_strings:
            etree.SubElement(whole, "run").text = "".join(map(str, run))
        else:
            whole.extend(copy(node) for node in run if not isinstance(node, str))
    for child in whole:
        child.tail = None
    etree.strip_tags(whole, "run")
    return whole


def joined_text(nodes: Iterable[_Element | str], part: _Element, own: OwnTags) -> str:
    """Return the text of some elements and strings of a sub-document, as if it had no others."""
    whole = as_sub_document(nodes)
    return "" if whole is None else _text(_transform(whole, own.blocks), part)


def shows_anything(element: _Element) -> bool:
    """Tell whether an element has words, an image or a footnote, and not only marks of pages."""
    return has_words(element) or any(True for _ in element.iter("EMI", "EMR", "RTI", "GAI", "FOO"))


def has_words(element: _Element) -> bool:
    """Tell whether there is anything but blanks in an element."""
    return bool(characters(element).strip())


def characters(element: _Element) -> str:
    """Return the characters in an element as they stand. This is much quicker than `all_text`."""
    if not len(element):
        return (element.text or "") if isinstance(element.tag, str) else ""
    return etree.tostring(element, method="text", encoding=str, with_tail=False)


def one_line(text: str | None) -> str:
    """Return the words of a text, with one blank between each word and the next."""
    return " ".join(text.split()) if text else ""


def printed_number(formula: _Element) -> str:
    """Return the number by which a reference names a formula: its own, or that of its group."""
    numbers = (one_line(each.get("NUM")) for each in (formula, *formula.iterancestors("DFG")))
    return next(filter(None, numbers), "")


def _number_beside(formula: _Element) -> str:
    """Return a formula's number in brackets, so that it cannot be taken for part of the formula."""
    number = one_line(formula.get("NUM"))
    return f"({number})" if number and not notation.is_bracketed(number) else number


def _text(data: bytes, element: _Element) -> str:
    return text_of_lines(_lines(data, element))


def _lines(data: bytes, element: _Element) -> list[bytes]:
    """Cut what the stylesheet wrote for an element into lines. As bytes, that is twice as quick."""
    data = data.replace(b"\n", b" ").replace(b"\t", b" ")
    if _MARKED in data:
        if _REFERENCE_MARK in data:
            data = _with_references(data.decode(), element).encode()
        data = _resolved(data + b"\r")
    return list(filter(None, map(bytes.strip, data.split(b"\r"))))


def _resolved(data: bytes) -> bytes:
    """Resolve the marks in lines that each end with a carriage return. Most lines have none.

    The lines that one highlight runs over are taken together.
    """
    pieces, done = list[bytes](), 0
    while (marked := data.find(_MARKED, done)) >= 0:
        start, end = _span_of_marks(data, marked)
        lines = [data[start:end].decode()]
        if (depth := unclosed_count(lines[0])) > 0:
            end = data.index(b"\r", end)
            lines = [data[start:end].decode()]
        while depth > 0 and (next_end := data.find(b"\r", end + 1)) >= 0:
            line, end = data[end + 1 : next_end], next_end
            lines.append("" if line.startswith(_BLOCK_MARK) else line.decode())
            depth += unclosed_count(lines[-1])
        text = "\r".join(lines)
        if _UNKNOWN_END in text:
            text = text.replace(_UNKNOWN_END + notation.NUMBER_GAP, notation.GAP)
            text = text.replace(_UNKNOWN_END, notation.NUMBER_GAP)
        pieces += data[done:start], notation.resolve_gaps(resolve_highlights(text)).encode()
        done = end
    return b"".join((*pieces, data[done:]))


def _span_of_marks(data: bytes, first: int) -> tuple[int, int]:
    """Return the start and end of the marks in a line, widened by the words on either side."""
    start, end = data.rfind(b"\r", 0, first) + 1, data.index(b"\r", first)
    blank_before = data.rfind(b" ", start, max(first - _REACH, 0))
    blank_after = data.find(b" ", data.rfind(_MARKED, first, end) + _REACH, end)
    return max(start, blank_before), end if blank_after < 0 else blank_after


def _with_references(text: str, element: _Element) -> str:
    """Replace each empty reference by its formula's number, and each EMR by its image's text."""
    stands_for = {}
    for target in element.getroottree().iter("CHE", "CHR", "DF", "DFG", "EMI"):
        name = target.get("ID", "").upper()
        if target.tag == "EMI":
            stands_for[True, name] = "\ufffd" if target.get("TI") == "FF" else " "
        else:
            stands_for.setdefault((False, name), printed_number(target))

    def written(reference: re.Match[str]) -> str:
        target_text = stands_for.get((reference[1] == "EMR", reference[2].upper()), "")
        return notation.NUMBER_GAP + target_text + notation.NUMBER_GAP

    return _REFERENCE.sub(written, text)


def _transform(
    element: _Element, blocks: Sequence[str] = (), name: str = "plain.xsl", claims: bool = False
) -> bytes:
    """Return what the stylesheet of this name writes for an element, or for the claims in it."""
    parameters: dict[str, Any] = {"claims": "true()"} if claims else {}
    if blocks:
        parameters["blocks"] = etree.XSLT.strparam(f" {' '.join(blocks)} ")
    # For a part of a tree, lxml would make a false root, which the callbacks must not come upon.
    root = element.getparent()
    if root is None:
        root = element
    elif root.getparent() is None and element.tag in SUB_DOCUMENTS and element.tag != "SDOAB":
        # All but an abstract are too large to copy.
        parameters["child"] = str(1 + sum(1 for _ in element.itersiblings("*", preceding=True)))
    else:
        root = copy(element)
    return bytes(_stylesheet(name)(root, **parameters))


def _linear(formula: _Element) -> str:
    return linear(formula, lambda guest: resolve_highlights(_transform(guest).decode()))


@cache
def _stylesheet(name: str) -> Callable[..., Any]:
    """Compile the stylesheet of this name, with the functions that it calls."""
    stylesheet = etree.parse(Path(__file__).with_name(name))
    functions: Any = {
        ("st32", "linear"): lambda _, nodes: _linear(nodes[0]),
        ("st32", "formula_number"): lambda _, nodes: _number_beside(nodes[0]),
        ("st32", "stands_apart"): lambda _, nodes: stands_apart(nodes[0]),
    }
    denied = etree.XSLTAccessControl.DENY_ALL
    return etree.XSLT(stylesheet, extensions=functions, access_control=denied, regexp=False)
