"""Recognises a file by its first bytes."""

import re

from st32.files import charsets

#: How many bytes ``recognise`` wants.
HEAD = 128 * 1024
COMPRESSED = ("gzip", "bzip2", "xz")
VOLUMES = ("st35", "st33", "tape")

_SIGNATURES = {
    "gzip": (b"\x1f\x8b\x08",),
    "bzip2": tuple(b"BZh%d" % level for level in range(1, 10)),
    "xz": (b"\xfd7zXZ\0",),
    "zip": (b"PK\x03\x04", b"PK\x05\x06"),
    "image": (b"II*\0", b"MM\0*", b"II2\0", b"MM\x002", b"\x89PNG", b"\xff\xd8\xff", b"GIF8"),
    "pdf": (b"%PDF-",),
    "compress": (b"\x1f\x9d",),
}
_COMMENT = re.compile(rb"<!--.*?-->", re.DOTALL)
#: A root or a DOCTYPE that is followed as in a document, and not as in a read-me.
_DOCUMENT = re.compile(
    rb"<!DOCTYPE\s+PATDOC\b[^<>\[]*+(?:>\s*+<|\[\s*+[<%\]])"
    rb"|<PATDOC\b[^<>]*+>?\s*+(?:<[A-Za-z!?]|\Z)|\A\s*<PATDOC\b",
    re.IGNORECASE,
)
_PATENT_TAG = re.compile(rb"<(?:PATDOC|SDO[A-Z]{2}|B[1-9]\d\d)\b", re.IGNORECASE)
_DECLARATION = re.compile(rb"<!(?:ELEMENT|ATTLIST)\s")
_ROOT = re.compile(rb"\s*(?:<[?!][^>]*>\s*|\]>\s*)*<([A-Za-z][\w:.-]*)")
_DESCRIPTIONS = {
    "empty": "it is empty",
    "image": "it is an image",
    "pdf": "it is a PDF",
    "compress": "it is packed with compress(1); unpack it with gzip -d first",
    "other": "it is neither ST.32 text, an ST.35 or ST.33 volume, nor an archive",
}


def recognise(head: bytes, encoding: str | None = None) -> str:
    """``text``, ``tar``, ``empty``, ``other``, a kind of volume, or a key of the signatures."""
    for kind, signatures in _SIGNATURES.items():
        if head.startswith(signatures):
            return kind
    if head[257:262] == b"ustar":
        return "tar"
    if b"\0" in head:
        from st35 import volumes

        if volume := volumes.recognise(head):
            return volume
    text = _as_ascii(head, encoding)
    if not text.strip(b" \t\r\n\0\x1a"):
        return "empty" if len(head) < HEAD else "other"
    text = _COMMENT.sub(b"", text)
    found = _DOCUMENT.search(text)
    return "text" if found and not _DECLARATION.search(text, 0, found.start()) else "other"


def has_patent_tags(head: bytes, encoding: str | None) -> bool:
    """A looser test than ``recognise``, for what is known to be meant as a document."""
    text = _COMMENT.sub(b"", _as_ascii(head, encoding))
    root = _ROOT.match(text)
    is_foreign = root and b"-" in root[1]  # ST.36 has the same B tags.
    return bool(_PATENT_TAG.search(text)) and not is_foreign and not _DECLARATION.search(text)


def describe(kind: str, head: bytes) -> str:
    """What a file is that holds nothing to read."""
    if root := _ROOT.match(_COMMENT.sub(b"", _as_ascii(head, None))):
        name = root[1].decode()
        if name.upper() == "PATDOC":
            return "it is ST.32 text, but not in the encoding that was named"
        if "patent" in name.lower() or name.lower().startswith(("wo-", "jp-")):
            return f"it is a patent in a later XML format (<{name}>), not in ST.32"
        return f"its root element is <{name}>, not <PATDOC>"
    return _DESCRIPTIONS.get(kind, "it is an archive or a volume, not a text")


def _as_ascii(head: bytes, encoding: str | None) -> bytes:
    family = charsets.family_of_codec(encoding) if encoding else charsets.family(head)
    if family == "ebcdic":
        return head.translate(charsets.FROM_EBCDIC)
    if family != "ascii":
        return head.decode(encoding or family, "replace").lstrip("\ufeff").encode()
    return head.removeprefix(b"\xef\xbb\xbf")
