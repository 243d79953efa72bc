"""The parser's faults, which have an offset in the text but no line yet, and their wording."""

from collections.abc import Iterable
from typing import NamedTuple

from st32.diagnostics import Error, Severity
from st32.patterns import regex

#: More than this is no banner but something lost, such as a document in another encoding.
_LONGEST_BANNER = 2000
_START_OF_TAG = regex(r"<[!?]?[A-Za-z]*")
_LOSSES = (
    *("document-cut-short", "text-zeroed", "document-zeroed"),
    *("text-outside-document", "audit-failed"),
)


class MarkupFault(NamedTuple):
    """One fault of markup. ``repair`` says what was done about it, if anything."""

    offset: int
    code: str
    message: str
    repair: str | None = None
    severity: Severity = "error"

    @property
    def is_loss(self) -> bool:
        """Whether some of what was sent is missing from the XML, or could not be confirmed."""
        return self.severity == "error" and self.code in _LOSSES


class Refused(Exception):
    """Raised for a document that cannot be read at all, such as one that passes a limit."""

    def __init__(self, error: Error, offset: int) -> None:
        super().__init__(error, offset)
        self.fault = MarkupFault(offset, error.diagnostic.code, error.diagnostic.message)


def quote(text: str, width: int = 40) -> str:
    """Return a short excerpt of a text, on one line and in quotation marks, for a message."""
    text = " ".join(text[: width * 4].split())
    return f'"{text[: width - 1]}…"' if len(text) > width else f'"{text}"'


def listing(names: Iterable[str], conjunction: str = "or", most: int = 8) -> str:
    """Join names for a message, as in ``A, B or C``. A long list is cut short."""
    items = list(names)
    if len(items) > most:
        items[most - 1 :] = [f"{len(items) - most + 1} more"]
    return f" {conjunction} ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def outside_text(text: str, offset: int, side: str) -> MarkupFault:
    """Return the fault for a banner or a trailer, such as a tape dump or a mail program adds."""
    message = f"{quote(text, 200)} stands {side} the document"
    if side == "after" and _START_OF_TAG.fullmatch(text):
        message = f"the file is cut short in {quote(text)}, which would begin another document"
        return MarkupFault(offset, "text-outside-document", message)
    if len(text) <= _LONGEST_BANNER:
        return MarkupFault(offset, "text-outside-document", message, "left it out", "warning")
    return MarkupFault(
        offset, "text-outside-document", message, f"left out {len(text):,} characters"
    )
