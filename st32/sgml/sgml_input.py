"""Runs the parser over a document, twice if need be, and makes a tree of its XML."""

from typing import NamedTuple

from lxml import etree
from lxml.etree import _Element

from st32.diagnostics import Error
from st32.sgml import engine, limits, schemas
from st32.sgml.cache import Progress, Runner
from st32.sgml.context import Context
from st32.sgml.faults import MarkupFault, Refused
from st32.sgml.repairs import marks
from st32.sgml.xml_input import PARSER


class Parsed(NamedTuple):
    root: _Element
    xml: bytes
    faults: list[MarkupFault]
    was_wary: bool


def parse(
    context: Context,
    is_xml: bool,
    is_wary: bool = False,
    with_offsets: bool = False,
    use_cache: bool = False,
) -> Parsed:
    """With ``use_cache``, the engine reads only what the cache cannot: nothing, if all is valid."""
    grammar = schemas.for_text(context.grammar, context.text)
    progress, runner = Progress(b"", engine.initial(grammar), context.start), None
    if use_cache:
        runner = Runner(grammar, context.references(is_xml=False), context.text, context.start)
        progress = runner.begin()
        if progress.is_complete:
            return Parsed(*_tree(progress.xml), [], is_wary)
    from st32.sgml.parser import Parser  # Late: the repairs are a tenth of the start-up time.

    usual = context.document_type.usual
    parser = Parser(grammar, context.references(is_xml), context.text, usual, is_xml)
    try:
        xml = parser.parse(progress, runner, with_offsets, is_wary)
    except Error as error:
        # Lists that are never closed nest in each other, until a wary parse ends them.
        if is_wary or not isinstance(error, limits.TooDeep):
            raise Refused(error, parser.offset) from None
        return parse(context, is_xml, True, with_offsets)
    if parser.is_in_doubt and not is_wary:
        return parse(context, is_xml, True, with_offsets)
    root, xml = _tree(xml)
    if not parser.has_marks:
        return Parsed(root, xml, parser.faults, is_wary)
    from st32.sgml.repairs.arrange import arrange

    faults = parser.faults + arrange(grammar, root)
    return Parsed(root, etree.tostring(root, encoding="utf-8"), faults, is_wary)


def _tree(xml: bytes) -> tuple[_Element, bytes]:
    try:
        return etree.fromstring(xml, PARSER), xml
    except etree.XMLSyntaxError:  # The cache leaves ">" as it is, which XML allows but here.
        xml = xml.replace(b"]]>", b"]]&gt;")
        return etree.fromstring(xml, PARSER), xml


def offsets(context: Context, is_xml: bool, parsed: Parsed) -> dict[_Element, int]:
    """The offset of each element's start tag. It takes another parse, without the cache."""
    twin = parse(context, is_xml, parsed.was_wary, with_offsets=True).root
    pairs = zip(parsed.root.iter(etree.Element), twin.iter(etree.Element), strict=False)
    return {node: int(at) for node, other in pairs if (at := other.get(marks.AT))}
