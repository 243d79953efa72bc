"""Patent documents in WIPO ST.32 SGML, and the ST.35 and ST.33 volumes that carry them.

Only the names in ``__all__`` are public.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from st32.version import VERSION

if TYPE_CHECKING:
    from st32.api.documents import parse, read, render
    from st32.diagnostics import Diagnostic, Error, ReadWarning
    from st32.document import Document, Image
    from st32.record import Record

__all__ = [
    "Diagnostic",
    "Document",
    "Error",
    "Image",
    "ReadWarning",
    "Record",
    "parse",
    "read",
    "render",
]
__version__ = VERSION

# Imported on first use, so that a command loads only what it needs.
_HOMES = {
    **dict.fromkeys(("parse", "read", "render"), "api.documents"),
    **dict.fromkeys(("Diagnostic", "Error", "ReadWarning"), "diagnostics"),
    "Document": "document",
    "Image": "document",
    "Record": "record",
}


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'st32' has no attribute '{name}'")
        return getattr(import_module(f"st32.{_HOMES[name]}"), name)
