"""What a rule is: a function from a document to the things that are wrong with it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lxml.etree import _Element

    from st32.document import Document


@dataclass(frozen=True, slots=True)
class Finding:
    """A fault that a rule found. Its severity is that of its code, and its line the element's."""

    code: str
    message: str
    element: _Element | None = None
    #: The place in a volume, for a fault that is not in the text.
    offset: int | None = None
    #: The words at fault, where the element is long enough to run over several lines.
    words: str | None = None


Rule = Callable[["Document"], Iterable[Finding]]
