"""Defines diagnostics, which say what is wrong, where it is, and what was done about it.

An error is a *repair* if st32 mended the fault and lost nothing, which leaves the exit status 0.
It is a *loss* if text, an image or a document was sent and does not reach the output. A ``Loss``
is one kind of ``Failure``, and every ``Failure`` gives exit status 1.
"""

from collections.abc import Callable
from dataclasses import astuple, dataclass
from typing import Literal, Self

from st32.patterns import regex

Severity = Literal["error", "warning", "note"]
_SURROGATE = regex("[\ud800-\udfff]")
#: What would move the cursor, change the colours or turn the text round in a terminal.
_UNPRINTABLE = regex("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def encodable(text: str) -> str:
    r"""The text, with each byte of a file's name that is not UTF-8 spelt out, as in ``\xe9``.

    Python holds such a byte as a lone surrogate, which neither UTF-8 nor JSON can carry.
    """
    return _SURROGATE.sub(lambda found: f"\\x{ord(found[0]) & 0xFF:02x}", text)


def printable(text: str) -> str:
    """Return the text on one line, with a mark for each character that a terminal would obey."""
    return _UNPRINTABLE.sub(lambda match: " " if match[0] in "\t\n\r" else "\ufffd", text)


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """One finding. An ``error`` breaks the standard, whether or not it could be repaired."""

    code: str
    severity: Severity
    message: str
    source: str | None = None
    document: str | None = None
    line: int | None = None
    column: int | None = None
    offset: int | None = None
    repair: str | None = None

    def __post_init__(self) -> None:
        for name in ("source", "message", "repair"):
            if (text := getattr(self, name)) and not text.isascii():
                object.__setattr__(self, name, encodable(text))

    @property
    def effect(self) -> Literal["loss", "repair"] | None:
        """Whether this reports a loss or a repaired error. It is None for any other finding."""
        if isinstance(self, Failure):
            return "loss" if isinstance(self, Loss) else None
        return "repair" if self.severity == "error" and self.repair else None

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.document, self.line, self.column) if part)
        byte = None if self.offset is None or self.line else f"byte {self.offset}"
        where = "".join(f"{part}: " for part in (self.source, place, byte) if part)
        repair = f"; {self.repair}" if self.repair else ""
        effect = f" [{self.effect}]" if self.effect else ""
        return f"{where}{self.severity}[{self.code}]: {self.message}{repair}{effect}"


class Failure(Diagnostic):
    """An error by which something was lost or refused, as opposed to one that was repaired.

    It stays a ``Failure`` through ``dataclasses.replace`` and through pickling.
    """

    __slots__ = ()

    @classmethod
    def of(cls, diagnostic: Diagnostic) -> Self:
        """Return the same finding as an instance of this class. A ``Loss`` stays a ``Loss``."""
        return diagnostic if isinstance(diagnostic, cls) else cls(*astuple(diagnostic))


class Loss(Failure):
    """A failure by which text, an image or a document that was sent cannot be read."""

    __slots__ = ()


#: Takes a diagnostic, and whether something was lost or refused with it.
Reporter = Callable[[Diagnostic, bool], None]


class UsageError(ValueError):
    """The call itself is at fault, whatever the inputs hold. The message says how."""


class Error(Exception):
    """Raised for an input or a document that cannot be read at all. ``diagnostic`` says why."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic


class ReadWarning(UserWarning):
    """The warning that ``st32.read`` issues for an input that fails while others can be read."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic


def refusal(code: str, message: str) -> Error:
    """Return an ``Error`` that names no place. The caller that knows the place adds it."""
    return Error(Diagnostic(code, "error", message))
