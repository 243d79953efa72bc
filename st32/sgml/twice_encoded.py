"""Undoes UTF-8 that a program took for a code page and encoded again: ``Ã¼`` for ``ü``."""

from st32.patterns import regex
from st32.sgml.faults import MarkupFault, quote

#: How the first two bytes of a character look in Windows-1252 or Latin-1, and in code page 437.
_SIGN = regex("[Â-ï][\x80-\xbfŒ-ƒˆ˜–-›€™]|[├┬╬Γ][^\x00-\x7f]")
#: The same for Latin-1's own letters and signs and for punctuation, which sound text hardly has.
_SURE_SIGN = regex("[ÂÃ][\x80-\xbf]|â[€\x80]")
_RUN = regex(r"[^\x00-\x7f]+")
#: Windows-1252's characters, as the Latin-1 characters that have the same bytes.
_AS_LATIN_1 = {
    ord(character): byte
    for byte in range(128, 160)
    if (character := bytes([byte]).decode("cp1252", "ignore"))
}


def undo(text: str, sample: str) -> tuple[str, list[MarkupFault]]:
    """Return the text as it was meant, and a warning if it was encoded twice.

    ``sample`` has all the text's characters beyond ASCII. Unless all of them can be explained so,
    the text is reported and left as it is.
    """
    if not _SIGN.search(sample):
        return text, []
    runs, sure = set(_RUN.findall(text)), _SURE_SIGN.search(text)
    meant = _decoded(runs, "latin-1") or _decoded(runs, "cp437")
    if meant and (sure or len(runs) > 1):
        first = next(_RUN.finditer(text))
        done = f"read {quote(first[0])} as {quote(meant[first[0]])}, and so on"
        return _RUN.sub(lambda run: meant[run[0]], text), [_fault(first.start(), "the text", done)]
    return text, [_fault(sure.start(), quote(sure[0]), "kept it")] if sure else []


def _decoded(runs: set[str], page: str) -> dict[str, str]:
    """Return what each run of characters meant, if all of them are UTF-8 read in this code page."""
    table = _AS_LATIN_1 if page == "latin-1" else {}
    try:
        return {run: run.translate(table).encode(page).decode() for run in runs}
    except UnicodeError:
        return {}


def _fault(offset: int, subject: str, done: str) -> MarkupFault:
    message = f"{subject} is UTF-8 that was encoded twice"
    return MarkupFault(offset, "encoded-twice", message, done, "warning")
