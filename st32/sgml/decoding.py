"""Turns a document's bytes into text with plain line ends and only what XML can hold."""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from st32.files import charsets
from st32.patterns import regex
from st32.sgml import codepages, national_codecs, twice_encoded
from st32.sgml.faults import MarkupFault

_ORDINARY = bytes([9, 10, *range(32, 127)])
_DECLARED = regex(rb"""\s*<\?xml[^>]*\sencoding=["']([\w.-]+)""")
_CONTROL = "[\x01-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]"
_ASCII_BASED = ("cp437", "cp850", "cp1252", "utf-8")
#: Ctrl-Z, a form feed, and the byte order mark of a file that was appended.
_ENDINGS = ("\x1a", "\x0c", "\ufeff")
#: The escape sequence that begins Japanese or, with the bracket, Korean.
_ISO_2022 = regex(rb"\x1b\$(?:[@B]|(\)C))")
_MOST_REPORTED = 20
_MOST_REPLACED = 16


def _escape_bytes(error: UnicodeError) -> tuple[str, int]:
    """Handle an undecodable byte as ``surrogateescape`` does, but also one below 128."""
    assert isinstance(error, UnicodeDecodeError)
    return chr(0xDC00 + error.object[error.start]), error.start + 1


codecs.register_error("st32-escape", _escape_bytes)


def decode(
    data: bytes, encoding: str | None = None, languages: Iterable[str] = ()
) -> tuple[str, list[MarkupFault]]:
    """Return the text of a document's bytes, and the faults that they have.

    Without an ``encoding``, one is detected. The ``languages`` of the text help with that.
    """
    unusual = data.translate(None, _ORDINARY)
    if encoding in (None, *_ASCII_BASED) and not unusual.strip(b"\r"):  # The commonest case.
        return (b"\n".join(data.splitlines()) if unusual else data).decode("ascii"), []
    sure = True
    if encoding is None:
        encoding, sure = _detect(data, unusual, languages)
    # Searching a long text is slow; in these codecs, its few odd bytes tell as much.
    sample = unusual.decode(encoding, "st32-escape") if encoding in _ASCII_BASED else None
    if sample and encoding != "utf-8":
        text = _from_code_page(data, set(unusual), encoding)
    else:
        text = data.decode(encoding, "st32-escape")
    twice: list[MarkupFault] = []
    if encoding.startswith("utf"):
        text, twice = twice_encoded.undo(text, sample or text)
    text, faults = _tidy(text, text if twice else sample or text)
    faults += twice
    if not sure:
        first = re.search(r"[^\x00-\x7f]", text)
        message = "the bytes do not say how they are encoded"
        done = f"read them as {encoding}; --encoding names another"
        offset = first.start() if first else 0
        faults.append(MarkupFault(offset, "encoding-guessed", message, done, "warning"))
    return text, faults


def _from_code_page(data: bytes, unusual: set[int], page: str) -> str:
    """Decode as Latin-1 and replace the few characters that differ, which is the quicker way."""
    odd = bytes(unusual)
    pairs = zip(odd.decode("latin-1"), odd.decode(page, "st32-escape"), strict=True)
    wrong = {read: meant for read, meant in pairs if read != meant}
    if len(wrong) > _MOST_REPLACED or not wrong.keys().isdisjoint(wrong.values()):
        return data.decode(page, "st32-escape")
    text = data.decode("latin-1")
    for read, meant in wrong.items():
        text = text.replace(read, meant)
    return text


def codec_of(data: bytes, languages: Iterable[str] = ()) -> str:
    """Return the codec that ``decode`` would choose."""
    return _detect(data, data.translate(None, _ORDINARY), languages)[0]


def _detect(data: bytes, unusual: bytes, languages: Iterable[str]) -> tuple[str, bool]:
    """Return the likeliest codec, and whether the bytes leave no real doubt of it."""
    family = charsets.family(data)
    if family == "ebcdic":
        return codepages.ebcdic_page(data)
    if family != "ascii" or data.startswith(codecs.BOM_UTF8):
        return "utf-8" if family == "ascii" else family, True
    if unusual.isascii():
        escape = _ISO_2022.search(data) if 0x1B in unusual else None
        return ("iso2022_kr" if escape[1] else "iso2022_jp_2") if escape else "cp437", True
    # The odd bytes alone are quick to test, and rule out most texts.
    if _is_mostly_utf8(unusual) and _is_mostly_utf8(data):
        return "utf-8", True
    declared = _DECLARED.match(data)
    codec = declared and charsets.codec(declared[1].decode())
    if codec and not codec.startswith("utf") and charsets.family_of_codec(codec) == "ascii":
        return codec, True
    page, is_sure = codepages.ascii_page(data, {byte for byte in set(unusual) if byte > 127})
    national = national_codecs.choose(data, languages, is_western=is_sure)
    return (national, False) if national else (page, is_sure)


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    bad = text.count("\ufffd") - data.count("\ufffd".encode())
    return bad * 3 <= len(text) - len(text.encode("ascii", "ignore"))


def _tidy(text: str, sample: str) -> tuple[str, list[MarkupFault]]:
    """Make the line ends plain, and take out padding and control characters.

    ``sample`` has all the text's unusual characters, and is quicker to search.
    """
    if "\x85" in sample:  # EBCDIC's line end, which outlives a conversion to Unicode.
        text = text.replace("\x85", "\n")
    if "\r" in sample:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = text.removeprefix("\ufeff")
    holes: list[MarkupFault] = []
    if "\0" in sample:
        text, holes = _mark_holes(text.rstrip("\0"))
    if text[-100:].strip(" \n").endswith(_ENDINGS):
        text = text.rstrip("".join(_ENDINGS) + " \n")
    if sample.replace("\r", "").isprintable() or not re.search(_CONTROL, text):
        return text, holes
    return re.sub(_CONTROL, _stand_in, text), [
        *holes,
        *islice(_control_faults(text), _MOST_REPORTED),
    ]


def _mark_holes(text: str) -> tuple[str, list[MarkupFault]]:
    """Put one replacement character in the place of each run of zeros, and report the runs."""
    faults, removed = [], 0
    for run in islice(re.finditer("\0+", text), _MOST_REPORTED):
        count = len(run[0])
        zeros = f"{count:,} zeros stand" if count > 1 else "a zero stands"
        message = f"{zeros} where text should be"
        faults.append(
            MarkupFault(run.start() - removed, "text-zeroed", message, 'wrote "\ufffd" there')
        )
        removed += count - 1
    return re.sub("\0+", "\ufffd", text), faults


def _stand_in(match: re.Match[str]) -> str:
    """Return the one character that is written for a control character, so that offsets hold."""
    point = ord(match[0])
    if match[0] in "\x0b\x0c":
        return " "
    return chr(0x2400 + point) if point < 32 else match[0] if point < 0xA0 else "\ufffd"


def _control_faults(text: str) -> Iterator[MarkupFault]:
    for match in re.finditer(_CONTROL, text):
        point, shown = ord(match[0]), _stand_in(match)
        if 0xDC00 <= point <= 0xDCFF:
            message = f"byte 0x{point & 0xFF:02X} is not in the character set; see --encoding"
        else:
            message = f"the control character U+{point:04X} is not allowed"
        done = "kept it" if shown == match[0] else f'wrote "{shown}" for it'
        yield MarkupFault(match.start(), "character-not-allowed", message, done)
