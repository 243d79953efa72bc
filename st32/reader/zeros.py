"""Tells the zero bytes that pad a text from those that stand where some of it was wiped.

A tape drive or a file transfer fills its last block with zeros, and some programs fill each line or
record. Such zeros end where a block ends. Any other run of them is a loss.
"""

from itertools import accumulate

from st32.files import charsets
from st32.patterns import regex
from st32.sources.source import Source
from st35.blocks import fills_block, is_padding

_RUN = regex(rb"\0+")
_LINE_ENDS = b"\r\n\x85"
_AFTER_DOCUMENT = regex(rb"(?i)</PATDOC\s*>[\s\x85\x1a]*\Z")
_BEFORE_DOCUMENT = regex(rb"(?i)[\s\x85]*(?:\xef\xbb\xbf)?<(?:PATDOC|[!|?])")
_LOOKS_BACK = 200
_CARD, _SECTOR = 80, 512
#: A few zeros beside a line end are a string's terminator, or a terminal's delay.
_LONGEST_TERMINATOR = 3


def without_padding(data: bytes, source: Source) -> tuple[bytes, list[tuple[int, int]]]:
    """Remove the zeros that are padding, and those that lie outside the document.

    Zeros that are left are holes in the text. The list has the offset in ``data`` and the length of
    each run outside the document that is no padding, and so may have been another document.
    """
    family = charsets.family_of(data, source.encoding)
    if family not in ("ascii", "ebcdic"):
        return data, []
    text = data.translate(charsets.EBCDIC_TO_LATIN_1) if family == "ebcdic" else data
    component_ends, text_end = _component_ends(source), len(text.rstrip(b"\0\x1a \t" + _LINE_ENDS))
    kept, outside, position, filled_lines = bytearray(), [], 0, None
    for run in _RUN.finditer(text):
        start, end = run.span()
        kept += data[position:start]
        position = end
        if start >= text_end or _is_outside(text, start, end):
            # However few they are, zeros before a trailer may have wiped the start of a document.
            explains = fills_block if 0 < start < text_end else is_padding
            is_filling = any(explains(end - start, at) for at in (end, source.offset + end))
            # A volume counts its records, so no document can be lost in a text component.
            if not (is_filling or source.logical_record):
                outside.append((start, end - start))
        elif end not in component_ends and not _pads_line(text, start, end, source.offset):
            filled_lines = _are_cards(text) if filled_lines is None else filled_lines
            position = end if filled_lines else start
    return bytes(kept + data[position:]), outside


def _is_outside(text: bytes, start: int, end: int) -> bool:
    """Say whether a run directly follows the document's end tag, or precedes all its markup."""
    return bool(
        _AFTER_DOCUMENT.search(text, max(0, start - _LOOKS_BACK), start)
        or (start < _LOOKS_BACK and not text[:start].strip() and _BEFORE_DOCUMENT.match(text, end))
    )


def _pads_line(text: bytes, start: int, end: int, offset: int) -> bool:
    """Say whether a run beside a line end is a terminator, or fills a card or a block."""
    count, ends_line = end - start, text[end] in _LINE_ENDS
    if not (ends_line or (start and text[start - 1] in _LINE_ENDS)):
        return False
    before_card = end - _CARD - 1
    is_card = ends_line and (
        before_card == -1 or (before_card >= 0 and text[before_card] in _LINE_ENDS)
    )
    if count <= _LONGEST_TERMINATOR or (is_card and count <= _CARD):
        return True
    # A disk loses whole sectors, and these too end where a block ends.
    return count % _SECTOR != 0 and any(fills_block(count, at) for at in (end, offset + end))


def _are_cards(text: bytes) -> bool:
    """Say whether the text is made of records of one length, each filled with zeros."""
    runs = [run.span() for run in _RUN.finditer(text)]
    return len(runs) > 2 and all(
        (end - start) % _SECTOR and fills_block(end - start, end) for start, end in runs
    )


def _component_ends(source: Source) -> set[int]:
    """Return the offsets in a volume's text at which its components end."""
    components = source.logical_record.components if source.logical_record else ()
    return set(accumulate(len(part.data) for part in components if part.type == "TXT"))
