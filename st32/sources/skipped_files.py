"""Words the diagnostic for a file in a folder or an archive that gave no document.

A delivery is whole only if all its patents were read. A file that should have held some is a loss
if it is spoilt, and gets a warning if it is sound but in a format that st32 does not read.
``validate`` counts both as errors. A read-me gets a note.
"""

import re

from st32.diagnostics import Diagnostic, Loss
from st32.patterns import regex
from st32.sources import kinds

#: Files that travel with documents, and are passed over without a word.
_COMPANIONS = (
    *(".cdx", ".mol", ".nb", ".cgm", ".igs", ".g4", ".bmp", ".pcx", ".eps", ".bin"),
    *(".dtd", ".ent", ".cat", ".dcl", ".dec", "manifest.json"),
)
_COMPRESSED = regex(r"\.(?:gz|bz2|xz)\Z")
#: The suffixes of texts, volumes and archives, or a document's id for a name.
_MEANT_TO_BE_READ = regex(
    r"\.(?:sgml?|st3[235]|aws|het|tap|zip|tar|tgz|iso|7z|rar|z)\Z"
    r"|\A[a-z]{2,4}[-_]?[0-9]{6,}[-_]?[a-z][0-9]?(?:\.txt|\.dat|\.xml)?\Z"
)
_READ_ME = regex(r"read[-_. ]?me|lisez[-_. ]?moi|lies[-_. ]?mich")
_BEGINS_WITH_TAG = regex(rb"\s*<(?!(?:!doctype\s+)?html)", re.IGNORECASE)


def passed_over(name: str, kind: str, head: bytes, encoding: str | None) -> Diagnostic | None:
    """Return the diagnostic for a file without documents, or None if it belongs to a document."""
    last = name.replace("\\", "/").rpartition("/")[2].lower()
    if kind == "image" or (last.endswith(_COMPANIONS) and kind in ("other", "empty", "pdf")):
        return None
    reason = kinds.why_unreadable(kind, head) or _by_name_or_markup(last, kind, head, encoding)
    if reason and not _READ_ME.match(last):
        if kind == "empty" or (kind == "other" and (b"\0" in head or _COMPRESSED.search(last))):
            return Loss("input-not-read", "error", reason, name, repair="passed over it")
        return Diagnostic("input-not-read", "warning", reason, name, repair="passed over it")
    return skipped(name, kinds.describe(kind, head))


def skipped(name: str, reason: str) -> Diagnostic:
    """Return the note for a file whose absence from the output is no loss."""
    return Diagnostic("input-skipped", "note", reason, name, repair="passed over it")


def packed_output(name: str) -> Diagnostic:
    """Return the warning for the catalogue of an output folder that lies in an archive."""
    message = "an output folder of st32 gives its documents only when it is unpacked"
    done = "read its files as loose texts and images"
    return Diagnostic("input-not-read", "warning", message, name, repair=done)


def _by_name_or_markup(name: str, kind: str, head: bytes, encoding: str | None) -> str | None:
    is_markup = _BEGINS_WITH_TAG.match(kinds.as_ascii(head, encoding))
    if is_markup and kinds.has_patent_tags(head, encoding):
        return "it has ST.32's tags but no <PATDOC>; name it as an input to have it repaired"
    plain = _COMPRESSED.sub("", name)
    # An XML file may be a delivery's index, but not if it has no markup at all.
    is_meant = _MEANT_TO_BE_READ.search(plain) or (plain.endswith(".xml") and not is_markup)
    return kinds.describe(kind, head) if is_meant or (plain != name and not head) else None
