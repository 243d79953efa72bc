"""Holds a document's XML as bytes, and builds lxml's tree of it only when that is asked for.

To build, validate and free the tree takes a quarter of the time of writing a valid document as XML,
and that job needs no more of the tree than its beginning.
"""

from lxml import etree
from lxml.etree import _Element

#: No DTD is loaded and no entity expanded. Depth and size have limits of our own.
PARSER = etree.XMLParser(
    resolve_entities=False, no_network=True, huge_tree=True, remove_comments=True, collect_ids=False
)


class LazyTree:
    """Well-formed XML in UTF-8, and its tree."""

    def __init__(self, xml: bytes, root: _Element | None = None) -> None:
        """Take the XML, and its ``root`` if the caller has built the tree already.

        With a ``root``, ``xml`` may be empty, if nobody will ask for the bytes.
        """
        self.xml, self._root = xml, root
        self._partial_roots: dict[str, _Element] = {}

    @property
    def root(self) -> _Element:
        """The root of the whole tree, which is built on first use."""
        if self._root is None:
            self._root = etree.fromstring(self.xml, PARSER)
        return self._root

    def partial_root(self, child: str) -> _Element:
        """Return a root that has at least the first child of this name, and all before it.

        The result is for reading only, since it may be a shorter copy of the whole tree.
        """
        if self._root is not None:
            return self._root
        if child not in self._partial_roots:
            end_tag = f"</{child}>".encode()
            beginning = self.xml[: self.xml.find(end_tag) + len(end_tag)]
            root_end_tag = self.xml[self.xml.rfind(b"</") :]
            try:
                self._partial_roots[child] = etree.fromstring(beginning + root_end_tag, PARSER)
            except etree.XMLSyntaxError:  # The element is missing, or lies deeper.
                return self.root
        return self._partial_roots[child]
