"""A parsed text and its faults, as the searches for mistyped tags consult them."""

from bisect import bisect_left
from typing import NamedTuple

from st32.patterns import regex
from st32.sgml.context import Context
from st32.sgml.corrections.edits import Correction
from st32.sgml.grammar import ElementType
from st32.sgml.sgml_input import Parsed

WORD = regex(r"[A-Za-z0-9-]+")
#: The slash of an end tag, and the name.
TAG_START = regex(r"<(/?)([A-Za-z0-9][A-Za-z0-9._-]*)")
#: A mistake shows as a fault within this many tags, or else as one that names its element.
_NEAR = 3


class Suspect(NamedTuple):
    """A place that looks like a mistyped tag."""

    offset: int
    kind: str
    #: The likeliest first.
    corrections: list[Correction]
    #: Whether it is left alone when two corrections do equally well.
    must_be_unambiguous: bool = False


class Evidence:
    """One reading of a text, with the questions that the searches ask about its faults."""

    def __init__(self, context: Context, parsed: Parsed) -> None:
        self.text, self.start, self.states = parsed.text, context.start, parsed.states
        self.grammar, self.document_type = context.grammar, context.document_type
        self._faults = parsed.faults
        #: Where the faults are, in order.
        self.offsets = sorted({fault.offset for fault in parsed.faults})
        #: The last "<" at or before each fault.
        self.tags = sorted({self.tag_before(at + 1) for at in self.offsets} - {-1})
        #: Whether the document writes its tags in lower case.
        self.is_lower_case = self.text.startswith(self.grammar.root.lower(), self.start + 1)

    def tag_before(self, offset: int) -> int:
        """Return the offset of the last ``<`` before this one, or -1."""
        return self.text.rfind("<", self.start, max(0, offset))

    def element(self, name: str) -> ElementType | None:
        """Return the element of this name, if the name has the letter case of the text's tags."""
        element = self.grammar.elements.get(name.upper())
        is_spelt_so = element and (name.islower() if self.is_lower_case else name == element.name)
        return element if is_spelt_so else None

    def is_near_fault(self, start: int, end: int) -> bool:
        """Say whether there is a fault between the two offsets, or a few tags after them."""
        index = bisect_left(self.offsets, start)
        following = self.offsets[index : index + 1]
        return bool(following) and self.text.count("<", end, following[0]) <= _NEAR

    def is_named_in_fault(self, element: ElementType) -> bool:
        """Say whether any tag of the element is reported as missing or spare."""
        faults = (fault for fault in self._faults if "tag" in fault.code)
        return any(element.name in WORD.findall(fault.message) for fault in faults)
