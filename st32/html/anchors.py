"""Gives each part of a page an id that is unique, and safe whatever the source says."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property, lru_cache
from itertools import islice

from lxml.etree import _Element

from st32.content.text import plain_text
from st32.patterns import regex

#: For each element that can be referred to: the word that begins its anchor, and the
#: attribute that names it. Whichever rule writes one of these must write its anchor.
TARGETS = {
    "CHE": ("chemistry", "ID"),
    "CHEM-US": ("chemistry", "ID"),
    "CHR": ("chemistry", "ID"),
    "CLM": ("claim", "ID"),
    "DF": ("formula", "ID"),
    "DFG": ("formula", "ID"),
    "FOO": ("note", "FN"),
    "LST": ("list", "ID"),
    "MATH-US": ("formula", "ID"),
    "PARA": ("p", "ID"),
    "SEQLST-US": ("sequences", "ID"),
    "TABLE-US": ("table", "ID"),
}
_RARE_TARGETS = TARGETS.keys() - {"PARA"}

_UNSAFE = regex(r"[^a-z0-9]+")
_LEADING_ZEROS = regex(r"(?<!\d)0+(?=\d)")


@lru_cache(maxsize=4096)
def key(name: str | None) -> str:
    """Return a name in the form in which references are matched.

    ST.32 ignores case, and lets leading zeros be left out.
    """
    return _LEADING_ZEROS.sub("", (name or "").strip().upper())


def name_of(element: _Element) -> str:
    """Return the name by which references know an element, which must be one of the `TARGETS`."""
    return key(element.get(TARGETS[str(element.tag)][1]) or element.get("ID"))


def serial(element: _Element) -> str:
    """Return the number that ends one of the USPTO's ids, such as "12" for "P-00012"."""
    return _serial_in(element.get("ID", ""))


@lru_cache(maxsize=4096)  # Every grant has the same ids.
def _serial_in(id: str) -> str:
    digits = id.rpartition("-")[2]
    return digits.lstrip("0") if digits.isascii() and digits.isdigit() else ""


def paragraph_anchor(serial: str) -> str:
    """Return the id for the USPTO's paragraph with this serial number."""
    return f"p{serial.zfill(4)}"


def _by_name(elements: Iterable[_Element]) -> dict[str, _Element]:
    """Return the first of the elements that has each name."""
    return {name: each for each in reversed(list(elements)) if (name := name_of(each))}


class Anchors:
    """Gives out the ids of one page, and finds the elements that references name."""

    def __init__(self, xml: _Element) -> None:
        self._xml = xml
        self._uses: dict[str, int] = {}
        self._given: dict[_Element, str] = {}
        #: For a CLREF that points to a CLM with several claims, the element that opens its claim.
        self.claims_meant: dict[_Element, _Element] = {}

    def new(self, wanted: str) -> str:
        """Return `wanted` as an id, with a suffix if it is taken.

        `wanted` must be made of letters, digits and hyphens.
        """
        uses = self._uses[wanted] = self._uses.get(wanted, 0) + 1
        return wanted if uses == 1 else f"{wanted}_{uses}"

    def named(self, word: str, name: str) -> str:
        """Return a new id such as ``note-3``, from a fixed word and any name from the source."""
        if name.isdigit() and name.isascii():
            return self.new(f"{word}-{name}")
        return self.new(_UNSAFE.sub("-", f"{word}-{name[:40].lower()}").strip("-"))

    def of(self, element: _Element, wanted: str = "") -> str:
        """Return the id of an element.

        The id is the same whether the element's rule or a reference to it asks first.
        """
        if anchor := self._given.get(element):
            return anchor
        if wanted:
            anchor = self.new(wanted)
        elif element.tag == "PARA":
            anchor = self.new(paragraph_anchor(serial(element)))
        else:
            anchor = self.named(TARGETS[str(element.tag)][0], serial(element) or name_of(element))
        self._given[element] = anchor
        return anchor

    @contextmanager
    def temporary_ids(self) -> Iterator[None]:
        """Free the ids that `new` gives inside this block, unless an element has taken them."""
        uses, given = self._uses.copy(), len(self._given)
        yield
        for anchor in islice(self._given.values(), given, None):
            wanted = anchor.partition("_")[0]
            uses[wanted] = self._uses[wanted]
        self._uses = uses

    def target(self, name: str | None) -> _Element | None:
        """Return the element that a reference with this name points at, or None."""
        # To search a whole document is slow. Most references are to claims, and few to paragraphs.
        name = key(name)
        if (target := self._claims.get(name)) is None:
            target = self._targets.get(name)
        return self._paragraphs.get(name) if target is None else target

    @cached_property
    def _claims(self) -> dict[str, _Element]:
        return _by_name(self._xml.iterfind("SDOCL/CL/CLM"))

    @cached_property
    def _targets(self) -> dict[str, _Element]:
        named = [(name_of(element), element) for element in self._xml.iter(*_RARE_TARGETS)]
        # A CRF names a structure by one of its files (Red Book 33).
        for structure in [element for _, element in named if element.tag == "CHEM-US"]:
            files = structure.iter("CHEMCDX", "CHEMMOL")
            named += [(key(file.get("ID")), structure) for file in files]
        return {name: element for name, element in reversed(named) if name}

    @cached_property
    def _paragraphs(self) -> dict[str, _Element]:
        return _by_name(self._xml.iter("PARA"))

    @cached_property
    def footnote_references(self) -> dict[str, list[_Element]]:
        """The FOR elements that name each footnote."""
        references = defaultdict(list)
        for reference in self._xml.iter("FOR"):
            references[key(reference.get("FNREF") or reference.get("ID"))].append(reference)
        return references

    @cached_property
    def images(self) -> dict[str, _Element]:
        """The EMI of each id."""
        return {key(image.get("ID")): image for image in self._xml.iter("EMI")}

    @cached_property
    def legends(self) -> dict[str, str]:
        """The text of the ELE of each image's id."""
        return {key(legend.get("ID")): plain_text(legend) for legend in self._xml.iter("ELE")}
