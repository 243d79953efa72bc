"""Keeps account of the texts that the record has taken, so that the rest can go to ``other``."""

from collections.abc import Iterable
from typing import Any

from st32.content.front.values import Value

#: The arguments of one of the record's classes, while they are being gathered.
Draft = dict[str, Any]


class Taken(set[Value]):
    """The leaves that have a place in the record. Each method takes the texts that it returns."""

    def one(self, leaf: Value | None) -> str | None:
        """The text of a leaf, if there is one."""
        if leaf is None:
            return None
        self.add(leaf)
        return leaf.text

    def first(self, holder: Value, *tags: str) -> str | None:
        """The text of the first part that has one of these tags."""
        return self.one(holder.first(*tags))

    def each(self, parts: Iterable[Value]) -> list[str]:
        """The texts of these parts."""
        leaves = [leaf for part in parts for leaf in part.carried()]
        self.update(leaves)
        return [leaf.text for leaf in leaves]

    def joined(self, parts: Iterable[Value]) -> str | None:
        """The texts of these parts as one, as for the lines of a street."""
        return ", ".join(self.each(parts)) or None

    def items(self, parts: Iterable[Value]) -> list[str]:
        """The states or the symbols that these parts list."""
        leaves = [leaf for part in parts for leaf in part.carried()]
        self.update(leaves)
        return [item for leaf in leaves for item in leaf.items()]
