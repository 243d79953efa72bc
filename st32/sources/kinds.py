"""Recognises a file by its first bytes, and says what one is that cannot be read."""

import re

from st32.files import charsets
from st32.files.stores import ArchiveKind
from st32.patterns import regex

#: How many bytes ``recognise`` wants.
HEAD = 128 * 1024
COMPRESSED = ("gzip", "bzip2", "xz")
ARCHIVES: dict[str, ArchiveKind] = {"zip": "zip", "tar": "tar", "disc": "disc"}
VOLUMES = ("st35", "st33", "tape")

_SIGNATURES = {
    "gzip": (b"\x1f\x8b\x08",),
    "bzip2": tuple(b"BZh%d" % level for level in range(1, 10)),
    "xz": (b"\xfd7zXZ\0",),
    # The last two begin a zip file that was written for several floppy disks.
    "zip": (b"PK\x03\x04", b"PK\x05\x06", b"PK00PK\x03\x04", b"PK\x07\x08PK\x03\x04"),
    "image": (b"II*\0", b"MM\0*", b"II2\0", b"MM\x002", b"\x89PNG", b"\xff\xd8\xff", b"GIF8"),
    "pdf": (b"%PDF-",),
    "compress": (b"\x1f\x9d",),
    "7z": (b"7z\xbc\xaf\x27\x1c",),
    "rar": (b"Rar!\x1a\x07",),
    "zstd": (b"\x28\xb5\x2f\xfd",),
    "cabinet": (b"MSCF\0\0\0\0",),
    "raw disc": (b"\0" + b"\xff" * 10 + b"\0",),
}
_PROGRAMS = (b"MZ", b"\x7fELF")
#: The signatures that stand further in, each with its offset. A disc's is in its sector 16.
_INNER_SIGNATURES = (
    ("tar", 257, b"ustar"),
    ("disc", 32769, b"CD001"),
    ("other disc", 32769, b"BEA01"),
    ("other disc", 32777, b"CDROM"),
)
#: What may well hold patents, but has to be unpacked or converted first.
_UNOPENED = {
    "compress": "it is packed with compress(1); unpack it with gzip -d first",
    "7z": "it is a 7z archive; unpack it with 7z x first",
    "rar": "it is a RAR archive; unpack it with unrar x first",
    "zstd": "it is compressed with Zstandard; unpack it with zstd -d first",
    "cabinet": "it is a Microsoft cabinet; unpack it with cabextract first",
    "raw disc": "it is a disc's image with raw sectors; make an ISO image of it with bchunk first",
    "other disc": "it is a UDF or High Sierra disc; mount it, and give the folder",
}
#: Patents in formats that came before or beside ST.32, by how they are marked up.
_OTHER_FORMATS = {
    "the JPO's gazette SGML": regex(rb"(?i)\A[^<]{0,400}(?:<[^<>]*>[^<]*)??<SDO +[A-Z]{3}>"),
    "the USPTO's Green Book (APS) text": regex(rb"(?:\A|[\r\n ])PATN\s+WKU  "),
}
_DESCRIPTIONS = {
    "empty": "it is empty",
    "image": "it is an image",
    "pdf": "it is a PDF",
    "program": "it is a program; if it is a self-extracting archive, unpack it with 7z x first",
    "other": "it is neither ST.32 text, an ST.35 or ST.33 volume, nor an archive",
}

_COMMENT = regex(rb"<!--(?:(?!<!--).)*?-->", re.DOTALL)
#: A root or a DOCTYPE that is followed as in a document, and not as in a read-me.
_DOCUMENT = regex(
    rb"<!DOCTYPE\s+PATDOC\b[^<>\[]*+(?:>\s*+<|\[\s*+[<%\]])"
    rb"|<PATDOC\b[^<>]*+>?\s*+(?:<[A-Za-z!?]|\Z)|\A\s*<PATDOC\b",
    re.IGNORECASE,
)
_PATENT_TAG = regex(rb"<(?:PATDOC|SDO[A-Z]{2}|B[1-9]\d\d)\b", re.IGNORECASE)
_DECLARATION = regex(rb"<!(?:ELEMENT|ATTLIST)\s")
_ROOT = regex(rb"\s*(?:<[?!][^>]*>\s*|\]>\s*)*<([A-Za-z][\w:.-]*)")
_LATER_ROOT = regex(r"(?i)[\w:-]*patent-?(?:document|grant|application|publication)|(?:wo|jp)-")


def recognise(head: bytes, encoding: str | None = None) -> str:
    """Name the kind of file that begins with these bytes.

    The kind is ``text``, ``empty``, ``program``, ``other``, one of ``VOLUMES``, or a name from the
    tables of signatures.
    """
    for kind, signatures in _SIGNATURES.items():
        if head.startswith(signatures):
            return kind
    for kind, offset, signature in _INNER_SIGNATURES:
        if head.startswith(signature, offset) and b"\0" in head:
            return kind
    if b"\0" in head:
        from st32.files import tars  # Late: loose texts need no archives and no st35.
        from st35 import volumes

        if tars.is_tar(head):
            return "tar"
        if head.startswith(_PROGRAMS):
            return "program"
        if volume := volumes.recognise(head):
            return volume
    text = as_ascii(head, encoding)
    if not text.strip(b" \t\r\n\0\x1a"):
        return "empty" if len(head) < HEAD else "other"
    text = _COMMENT.sub(b"", text)
    found = _DOCUMENT.search(text)
    return "text" if found and not _DECLARATION.search(text, 0, found.start()) else "other"


def may_hide_zip(kind: str, name: str, head: bytes) -> bool:
    """Say whether a file could be a self-extracting zip file, or one whose start is missing."""
    is_unknown = kind == "other" or (kind == "text" and b"PK\x03\x04" in head)
    return kind == "program" or (is_unknown and name.lower().endswith(".zip"))


def has_patent_tags(head: bytes, encoding: str | None) -> bool:
    """Say whether a file has any of ST.32's tags. This is looser than ``recognise``."""
    text = _COMMENT.sub(b"", as_ascii(head, encoding))
    root = _ROOT.match(text)
    is_foreign = root and b"-" in root[1]  # ST.36 has the same B tags.
    return bool(_PATENT_TAG.search(text)) and not is_foreign and not _DECLARATION.search(text)


def describe(kind: str, head: bytes) -> str:
    """Say in words what a file without documents is, and what to do about it if that is known."""
    if obstacle := why_unreadable(kind, head):
        return obstacle
    if root := _root_name(head):
        return f"its root element is <{root}>, not <PATDOC>"
    if kind == "empty" and b"\0" in head:
        return "it has nothing but zero bytes"
    return _DESCRIPTIONS.get(kind, "it is an archive or a volume, not a text")


def why_unreadable(kind: str, head: bytes) -> str | None:
    """Say in words what keeps st32 from reading a file that has or may have patents.

    Returns None if the content does not suggest any.
    """
    if kind != "other":
        return _UNOPENED.get(kind)
    if b"\0" in head:
        from st35 import transfers

        if conversion := transfers.text_conversion(head):
            return transfers.advice(conversion)
    root = _root_name(head)
    if root.upper() == "PATDOC":
        return "it is ST.32 text, but not in the encoding that was named"
    advice = "convert it with a tool for that format"
    if _LATER_ROOT.match(root):
        return f"it is a patent in a later XML format (<{root}>), not in ST.32; {advice}"
    text = as_ascii(head, None)
    formats = (name for name, pattern in _OTHER_FORMATS.items() if pattern.search(text))
    return next((f"it is {name}, not ST.32; {advice}" for name in formats), None)


def _root_name(head: bytes) -> str:
    root = _ROOT.match(_COMMENT.sub(b"", as_ascii(head, None)))
    return root[1].decode() if root else ""


def as_ascii(head: bytes, encoding: str | None) -> bytes:
    """Recode the start of a text in any encoding, so that its tags can be searched for as ASCII."""
    family = charsets.family_of(head, encoding)
    if family == "ebcdic":
        return head.translate(charsets.FROM_EBCDIC)
    if family != "ascii":
        return head.decode(encoding or family, "replace").lstrip("\ufeff").encode()
    return head.removeprefix(b"\xef\xbb\xbf")
