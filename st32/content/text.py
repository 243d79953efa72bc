"""Plain text fit for indexing: no blank inside ``H2O``, and one line to a paragraph or table row.

``plain.xsl`` walks the elements, so that the work for each is done in C. Blanks are tidied here.
"""

import re
import unicodedata
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from lxml import etree
from lxml.etree import _Element

from st32.content.changes import current

_SIMPLE = frozenset({"B", "BR", "DP", "I", "SB", "U"})
_BLANKS = bytes.maketrans(b"\n\t", b"  ")
_END = "\ufdd1".encode()
_RUNS = re.compile(b"  +")
_SUPERSCRIPT = "\ufdd0".encode()
#: The mark, and the first byte of a combining accent.
_ACCENT = _SUPERSCRIPT + b"\xcc"
_ACCENTED = re.compile("(.)\ufdd0([\u0300-\u033f]+)")
_EXPONENT = re.compile("\ufdd0(?<=[0-9]\ufdd0)(?=(?:[-+]|−|–)?[0-9])".encode())


def plain_text(element: _Element) -> str:
    """The text of an element, without what is marked in it as deleted."""
    return all_text(current(element))


def all_text(element: _Element) -> str:
    """The text of an element, deletions included."""
    return _tidy(_raw(element)) if len(element) else one_line(element.text)


def rough_text(element: _Element) -> str:
    """Like `all_text` but for its blanks, which stay as they are. Much quicker on simple text."""
    parts = [element.text or ""]
    for child in element[:]:
        if len(child) or (tag := child.tag) not in _SIMPLE:
            return all_text(element)
        parts += ["\n" if tag == "BR" else child.text or "", child.tail or ""]
    return "".join(parts).strip()


def all_texts(xml: _Element, parts: tuple[str, ...] = ()) -> dict[_Element, str]:
    """`all_text` of each CLM of a document, and of its sub-documents with these tags.

    To start the stylesheet costs more than a claim or an abstract does.
    """
    elements = [
        element
        for part in xml.iterchildren("SDOCL", *parts)
        for element in (part.iter("CLM") if part.tag == "SDOCL" else [part])
    ]
    if not elements:
        return {}
    texts = bytes(_transform(("SDOCL/descendant::CLM", *parts))(xml)).split(_END)[:-1]
    if len(texts) != len(elements):  # The text has the mark in it.
        texts = list(map(_raw, elements))
    return dict(zip(elements, map(_tidy, texts), strict=True))


def _raw(element: _Element) -> bytes:
    return bytes(_transform((".",))(element)).removesuffix(_END)


def _tidy(data: bytes) -> str:
    """As bytes, which is twice as quick on a long description."""
    lines = data.translate(_BLANKS).split(b"\r")
    data = _RUNS.sub(b" ", b"\n".join(filter(None, map(bytes.strip, lines))))
    if _SUPERSCRIPT in data:
        if _ACCENT in data:
            data = _ACCENTED.sub(_composed, data.decode()).encode()
        # Run together, 10 and its exponent 3 would read as 103.
        data = _EXPONENT.sub(b"^", data).replace(_SUPERSCRIPT, b"")
    return data.decode()


def _composed(accented: re.Match[str]) -> str:
    return unicodedata.normalize("NFC", accented[1] + accented[2])


def one_line(text: str | None) -> str:
    """The words, with one blank between each and the next."""
    return " ".join(text.split()) if text else ""


@cache
def _transform(paths: tuple[str, ...]) -> Callable[[_Element], Any]:
    """The stylesheet, for the elements at these paths from the one that it is given."""
    stylesheet = etree.fromstring(Path(__file__).with_name("plain.xsl").read_bytes())
    selection = stylesheet.find("*[@match='/']/*")
    assert selection is not None
    selection.set("select", " | ".join(f"*/{path}" for path in paths))
    return etree.XSLT(stylesheet, access_control=etree.XSLTAccessControl.DENY_ALL)
