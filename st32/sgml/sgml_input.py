"""Runs the parser over a document, twice if need be, and makes a tree of its XML."""

from typing import NamedTuple

from lxml import etree
from lxml.etree import _Element

from st32.diagnostics import Error
from st32.patterns import regex
from st32.sgml import engine, limits, schemas
from st32.sgml.cache import CachedParser, Converted
from st32.sgml.context import Context
from st32.sgml.corrections.edits import Edit, offset_before
from st32.sgml.engine import ElementStack
from st32.sgml.faults import MarkupFault, Refused
from st32.sgml.repairs import marks
from st32.sgml.trees import PARSER, LazyTree

#: A ">" after a name or a value, as in a tag that has lost its "<".
_LIKE_TAG_END = regex(rb""">(?:(?<=[A-Z0-9"'=./-][A-Z0-9"']>)|(?<=[\n/=]\w>))""")


class Parsed(NamedTuple):
    """The result of parsing a text once."""

    text: str
    tree: LazyTree
    faults: list[MarkupFault]
    #: Whether it took a second pass, and whether the cache read the valid parts.
    is_second_pass: bool
    used_cache: bool
    #: The open elements at each token that needed a repair, by the token's offset.
    states: dict[int, ElementStack]
    #: False if it is known that no ">" in its text follows what could be the end of a tag.
    may_have_text_like_tags: bool
    #: Whether the cache alone has read it and met no id, so that the tree cannot show a fault.
    is_proven_valid: bool = False


def parse(
    context: Context,
    text: str,
    is_xml: bool,
    is_second_pass: bool = False,
    with_offsets: bool = False,
) -> Parsed:
    """Parse the context's text, or a corrected form of it.

    ``with_offsets`` writes each element's offset into an attribute, which the cache cannot do.
    """
    grammar = schemas.for_text(context.grammar, text)
    if is_xml or is_second_pass or with_offsets:
        converted, cached_parser = Converted(b"", engine.initial(grammar), context.start), None
    else:
        cached_parser = CachedParser(grammar, context.references(is_xml=False), text, context.start)
        converted = cached_parser.begin()
        if converted.is_complete:
            return _parsed_by_cache(text, converted.xml, cached_parser)
    from st32.sgml.parser import Parser  # Late: the repairs are a tenth of the start-up time.

    parser = Parser(grammar, context.references(is_xml), text, context.document_type.usual, is_xml)
    try:
        xml = parser.parse(converted, cached_parser, with_offsets, is_second_pass)
    except Error as error:
        # Lists that are never closed nest in each other, until a second pass ends them.
        if is_second_pass or not isinstance(error, limits.TooDeep):
            raise Refused(error, parser.offset) from None
        return parse(context, text, is_xml, True, with_offsets)
    if parser.needs_second_pass and not is_second_pass:
        return parse(context, text, is_xml, True, with_offsets)
    tree, faults = _tree(xml), parser.faults
    if parser.has_marks:
        from st32.sgml.repairs.arrange import arrange

        faults += arrange(grammar, tree.root)
        tree.xml = etree.tostring(tree.root, encoding="utf-8")
    return Parsed(text, tree, faults, is_second_pass, not is_xml, parser.states, True)


def _parsed_by_cache(text: str, xml: bytes, cached_parser: CachedParser) -> Parsed:
    """Return the result for a text that the cache has converted to its end."""
    data = cached_parser.text_without_markup()
    has_greater_than = b">" in data
    tree = _tree(xml) if has_greater_than else LazyTree(xml)
    has_text_like_tag = has_greater_than and bool(_LIKE_TAG_END.search(data))
    return Parsed(text, tree, [], False, True, {}, has_text_like_tag, not cached_parser.has_met_ids)


def _tree(xml: bytes) -> LazyTree:
    """Build the tree of the parser's XML."""
    try:
        return LazyTree(xml, etree.fromstring(xml, PARSER))
    except etree.XMLSyntaxError:  # The cache leaves ">" as it is, which XML forbids after "]]".
        xml = xml.replace(b"]]>", b"]]&gt;")
        return LazyTree(xml, etree.fromstring(xml, PARSER))


def offsets(
    context: Context, is_xml: bool, parsed: Parsed, edits: list[Edit]
) -> dict[_Element, int]:
    """Return the offset that each element's start tag had before the edits.

    This takes a further parse, without the cache.
    """
    twin = parse(context, parsed.text, is_xml, parsed.is_second_pass, with_offsets=True).tree
    pairs = zip(parsed.tree.root.iter(etree.Element), twin.root.iter(etree.Element), strict=False)
    return {
        node: offset_before(edits, int(at)) for node, other in pairs if (at := other.get(marks.AT))
    }
