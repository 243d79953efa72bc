"""The declarations of a DTD: its elements, attributes and entities.

SGML matches names without regard to case. Every table here is keyed by the name in upper case,
and each entry keeps the spelling that the XML is to have.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from st32.sgml.models import Model, Term, model_of


class Attribute(NamedTuple):
    """One attribute of an ATTLIST declaration."""

    name: str
    #: A declared value such as ``CDATA`` or ``NUMBER``; ``GROUP`` for a list of ``values``.
    type: str
    values: Mapping[str, str]
    #: ``#REQUIRED``, ``#IMPLIED``, ``#FIXED``, or empty where there is a plain default.
    presence: str
    default: str | None


class Entity(NamedTuple):
    """An entity as it is declared: with its text, or with the identifiers of a file."""

    #: ``TEXT`` (which is parsed), ``CDATA``, ``SDATA``, ``PI``, ``NDATA`` or ``SUBDOC``.
    kind: str
    #: None for an external entity.
    text: str | None
    public: str | None = None
    system: str | None = None
    notation: str | None = None


@dataclass(eq=False)
class ElementType:
    """An element as it is declared. ``key`` is its name in upper case."""

    key: str
    name: str
    term: Term
    #: ``MODEL``, ``ANY``, ``EMPTY``, ``CDATA`` or ``RCDATA``.
    content: str = "MODEL"
    omit_start: bool = False
    omit_end: bool = False
    inclusions: tuple[str, ...] = ()
    exclusions: tuple[str, ...] = ()
    attributes: Mapping[str, Attribute] = field(default_factory=dict)
    declared: bool = True
    #: What the element holds, if its declaration ends with a short comment that says so.
    comment: str = ""
    #: What messages call the DTD that declares the element.
    origin: str = "the DTD"

    @cached_property
    def model(self) -> Model:
        """The automaton of the element's content model."""
        return model_of(self.term)

    @cached_property
    def required_attributes(self) -> list[str]:
        """The keys of the attributes that every start tag must have."""
        return [key for key, item in self.attributes.items() if item.presence == "#REQUIRED"]

    @cached_property
    def id_attributes(self) -> list[str]:
        """The names of the attributes that hold the element's id, or refer to other ids."""
        return [item.name for item in self.attributes.values() if item.type.startswith("ID")]


@dataclass(eq=False)
class Grammar:
    """All the declarations by which a document is read."""

    root: str
    elements: Mapping[str, ElementType]
    entities: Mapping[str, Entity]
    #: Parameter entities, which a marked section in a document may use.
    parameters: Mapping[str, Entity]
    #: Whether name tokens in attribute values are written in upper case.
    fold_tokens: bool = True
    #: Elements of a supplement that no model names. They may stand anywhere.
    free: frozenset[str] = frozenset()

    @cached_property
    def sometimes_empty(self) -> list[str]:
        """Elements that are EMPTY in a document which has no end tag for them.

        No DTD can say this, so ours list them in the parameter entity ``sometimes-empty``.
        """
        entity = self.parameters.get("sometimes-empty")
        return (entity.text or "").upper().replace("|", " ").split() if entity else []

    @cached_property
    def parents(self) -> dict[str, list[ElementType]]:
        """For each name, the elements whose models have it."""
        parents: dict[str, list[ElementType]] = {}
        for element in self.elements.values():
            for name in element.model.names:
                parents.setdefault(name, []).append(element)
        return parents

    def spell(self, key: str) -> str:
        """Return an element's name as the XML has it."""
        return self.elements[key].name if key in self.elements else key

    def changed(self, *elements: ElementType) -> Grammar:
        """Return a copy of this grammar in which these elements replace those of their names."""
        return replace(self, elements={**self.elements, **{e.key: e for e in elements}})
