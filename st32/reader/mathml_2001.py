"""Spells the MathML of the USPTO's 2001 SGML as the office spelled it from 2002.

SGML lets an element have a keyword in only one of its attributes, so version 2.4 told them apart
by prefixes: ``stretchy="astrue"``, ``fontstyle="fsnormal"``.
"""

from lxml.etree import _Element

from st32.patterns import regex

_PREFIXED = regex(r"(?:af|as|ay|al|am|aa|aay|ds)(true|false)|f[ws](normal)")
_RENAMED = {"var": "variance", "select": "selector"}


def respell(root: _Element) -> None:
    """Change the MathML in a tree, in place, to the spelling of 2002."""
    for math in root.iter("math"):
        for node in math.iter("*"):
            node.tag = _RENAMED.get(str(node.tag), node.tag)
            for name, value in node.items():
                if keyword := _PREFIXED.fullmatch(value):
                    node.set(name, keyword[1] or keyword[2])
