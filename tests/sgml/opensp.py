"""Compares the normaliser with OpenSP on generated documents.

For a long run: ``python -m tests.sgml.opensp 10000``.
"""

import re
import sys
from bisect import bisect_right
from collections import Counter
from itertools import accumulate

from lxml import etree

import st32
from st32.dialects import WIPO
from st32.sgml.schemas import own_grammar
from tests.sgml.fixtures import markup_faults
from tests.sgml.generator import Generator
from tests.sgml.osx import osx

GRAMMAR = own_grammar(WIPO.document_type)


def shape(element, grammar=None):
    """Elements, attributes and text as plain data; with a grammar, defaults are filled in."""
    attributes = {name.upper(): value for name, value in element.items()}
    for key, item in grammar.elements[element.tag.upper()].attributes.items() if grammar else ():
        if item.default is not None:
            attributes.setdefault(
                key, item.default if item.type == "CDATA" else item.default.upper()
            )
    content = [element.text or ""]
    for child in element:
        if isinstance(child.tag, str):
            content += [shape(child, grammar), ""]
        content[-1] += child.tail or ""
    return element.tag.upper(), attributes, content


def compare(seeds):
    """The seeds that differ, how many OpenSP accepted, and the elements that these had."""
    sources = [Generator(GRAMMAR, seed).document() for seed in seeds]
    done = osx("".join(sources), batch=True)
    ends = list(accumulate(source.count("\n") for source in sources))
    lines = re.findall(rb"document\.sgm:(\d+):\d+:[EXQ]:", done.stderr)
    rejected = {bisect_right(ends, int(line) - 1) for line in lines}
    theirs = etree.fromstring(done.stdout, etree.XMLParser(recover=True)).findall("PATDOC")
    if len(theirs) != len(sources):  # A rejected document ran into the next.
        halves = [compare(part) for part in (seeds[::2], seeds[1::2])] if len(seeds) > 1 else []
        differing = [seed for half in halves for seed in half[0]]
        return differing, sum(h[1] for h in halves), sum((h[2] for h in halves), Counter())
    differing, elements = [], Counter()
    for index, (seed, source, expected) in enumerate(zip(seeds, sources, theirs, strict=True)):
        if index not in rejected:
            document = st32.parse(source)
            elements.update(node.tag for node in expected.iter(etree.Element))
            faults = markup_faults(document)
            if faults or not document.valid or shape(document.xml, GRAMMAR) != shape(expected):
                differing.append(seed)
    return differing, len(seeds) - len(rejected), elements


if __name__ == "__main__":
    accepted, first, different = 0, 0, []
    while accepted < int(sys.argv[1]):
        found, count, _ = compare(range(first, first + 200))
        accepted, first, different = accepted + count, first + 200, different + found
    print(f"{first} generated, {accepted} valid for OpenSP, differing seeds: {different}")
    sys.exit(bool(different))
