"""Remembers the engine's transitions, and follows them.

The text is split, by one regular expression, into its data and the markup between: a few tags in a
row, each with the white space after it. Each piece of markup is looked up in the current state,
which gives the XML to write and the next state. A miss is put together from the transitions of its
single tags, which the engine works out. Whatever is not plain and valid is left to the parser,
which hands back as soon as it can.

The work is done on UTF-8, in which the XML is wanted. Offsets are the text's own, in characters.
"""

from __future__ import annotations

import re
from typing import NamedTuple
from weakref import WeakKeyDictionary

from st32.patterns import regex
from st32.sgml import engine, limits, start_tags, syntax
from st32.sgml.engine import ElementStack
from st32.sgml.entities import Entities
from st32.sgml.grammar import Grammar
from st32.sgml.tokens import Kind, Token

#: Transitions and states; about 20 MB. A full cache starts afresh.
CAPACITY = 50_000

_TAG = regex(rb"<[^>]*+>?+\s*+")
#: The possessive group is quicker, and safe before Python 3.11.5: a tag fails only at its "<".
_MARKUP = regex(rb"(%s(?:%s){0,11}+)" % (_TAG.pattern, _TAG.pattern))
_PLAIN = regex(
    rf"""<(?P<end>/)?(?P<name>[A-Za-z][A-Za-z0-9.-]*+)
         (?P<attributes>(?>(?:[^"'/<>]++|{syntax.LITERAL})*))>(?P<space>\s*)""",
    re.VERBOSE | re.ASCII,
)
_AMPERSAND, _NEW_LINE = b"&\n"
#: Stands for the attributes in a transition that serves all start tags of one name.
_ATTRIBUTES = b"\0"
#: Is put after the markup that ends the text, since only that may close the root.
_LAST = b"\1"
#: Marks a transition that writes an id or a reference to one. Only a whole tree can check those.
_HAS_ID = b"\2"
_TEXT = Token(Kind.TEXT, 0)
_LINE_END = Token(Kind.RECORD_END, 0)


class _Node:
    """A state, with a table of transitions for each thing that can follow the markup."""

    __slots__ = ("before_line", "before_markup", "before_text", "refused", "state")

    def __init__(self, state: ElementStack) -> None:
        self.state = state
        self.before_markup: _Table = {}
        self.before_text: _Table = {}
        #: Text that ends with a line end, which the engine holds back.
        self.before_line: _Table = {}
        #: Markup that the parser has to read, each with the ``id`` of the table that lacks it.
        self.refused: set[tuple[int, bytes]] = set()

    def table_before(self, text: bytes) -> _Table:
        """Return the table for markup that this text follows."""
        if text.endswith(b"\n"):
            return self.before_line
        return self.before_text if text else self.before_markup


_Transition = tuple[bytes, _Node]
_Table = dict[bytes, _Transition]


class _Transitions:
    """All the states and transitions that are remembered for one grammar."""

    def __init__(self, grammar: Grammar) -> None:
        self.initial = engine.initial(grammar)
        self.nodes: dict[ElementStack, _Node] = {}
        self._size = 0

    def node(self, state: ElementStack) -> _Node:
        """Return the node of a state, and make it if it is new."""
        self._make_room(0)
        node = self.nodes.get(state)
        if node is None:
            node = self.nodes[state] = _Node(state)
            self._size += 2
        return node

    def remember(self, table: _Table, markup: bytes, transition: _Transition) -> _Transition:
        """Enter a transition in a table, and return it."""
        self._make_room(1 + len(markup) // 200)
        table[markup] = transition
        return transition

    def refuse(self, node: _Node, table: _Table, markup: bytes) -> None:
        """Note that this markup has to be left to the parser in this state."""
        self._make_room(1 + len(markup) // 200)
        node.refused.add((id(table), markup))

    def _make_room(self, size: int) -> None:
        if self._size > CAPACITY:
            for node in self.nodes.values():
                for table in (node.before_markup, node.before_text, node.before_line, node.refused):
                    table.clear()
            self.nodes, self._size = {}, 0
        self._size += size


_transitions: WeakKeyDictionary[Grammar, _Transitions] = WeakKeyDictionary()


class Converted(NamedTuple):
    """The XML for a part of the text, with the open elements and the offset after that part."""

    xml: bytes
    state: ElementStack
    offset: int

    @property
    def is_complete(self) -> bool:
        """Whether the root element has ended."""
        return bool(self.xml) and not self.state.parent


class CachedParser:
    """Converts the valid parts of one SGML document by following remembered transitions."""

    def __init__(self, grammar: Grammar, entities: Entities, text: str, start: int) -> None:
        self._grammar = grammar
        self._entities = entities
        #: Whether any tag that has been converted has an id or a reference to one.
        self.has_met_ids = False
        if grammar not in _transitions:
            _transitions[grammar] = _Transitions(grammar)
        self._known = _transitions[grammar]
        self._start, self._end = start, len(text)
        #: Data, markup, data, and so on.
        self._pieces = pieces = _MARKUP.split(text[start:].encode())
        if len(pieces) > 1 and not pieces[-1]:
            pieces[-2] += _LAST
        #: The piece of markup that comes next, and where it begins.
        self._index, self._offset = 1, start + len(pieces[0].decode())

    def begin(self) -> Converted:
        """Convert from the start of the instance, as far as the text is plain and valid."""
        if self.can_resume(self._start):
            return self.run(self._known.initial)
        return Converted(b"", self._known.initial, self._start)

    def text_without_markup(self) -> bytes:
        """Return the text with a zero byte in the place of each piece of markup."""
        return b"\0".join(self._pieces[::2])

    def can_resume(self, offset: int) -> bool:
        """Say whether a piece of markup begins at the offset. Offsets must come in rising order."""
        while self._offset < offset and self._index < len(self._pieces):
            self._advance(2)
        return self._offset == offset and self._index < len(self._pieces)

    def run(self, state: ElementStack) -> Converted:
        """Convert from the present offset and this state, as far as the text is plain and valid."""
        node = self._known.node(state)
        written: list[bytes] = []
        pieces = iter(self._pieces)
        pieces.__setstate__(self._index)  # type: ignore[attr-defined]  # Skips at no cost.
        # The hot loop: all that is done for the markup of a valid document.
        for markup, text in zip(pieces, pieces, strict=False):
            if not text:
                table, data = node.before_markup, text
            elif text[-1] == _NEW_LINE:
                table, data = node.before_line, text[:-1]
            else:
                table, data = node.before_text, text
            if _AMPERSAND in data and not (data := self._entities.resolve_by_table(data)):
                break
            try:
                xml, node = table[markup]
            except KeyError:
                if not (learnt := self._learn(node, markup, text)):
                    break
                xml, node = learnt
            written.append(xml)
            written.append(data)
        self._advance(len(written))
        xml = b"".join(written)
        if _HAS_ID in xml:
            self.has_met_ids, xml = True, xml.replace(_HAS_ID, b"")
        return Converted(xml, node.state, self._offset)

    def _advance(self, count: int) -> None:
        first, self._index = self._index, self._index + count
        if self._index < len(self._pieces):
            self._offset += len(b"".join(self._pieces[first : self._index]).decode())
        else:
            self._offset = self._end

    def _learn(self, start: _Node, markup: bytes, text: bytes) -> _Transition | None:
        """Put together the transition for a piece of markup from those of its tags."""
        if (id(start.table_before(text)), markup) in start.refused:
            return None
        is_last = markup.endswith(_LAST)
        tags = _TAG.findall(markup.removesuffix(_LAST))
        xml, node = b"", start
        for number, tag in enumerate(tags, 1):
            table = node.table_before(text if number == len(tags) else b"")
            may_end = is_last and number == len(tags)
            transition = table.get(tag) or self._learn_tag(node, table, tag, may_end)
            if not transition:
                self._known.refuse(start, start.table_before(text), markup)
                return None
            xml, node = xml + transition[0], transition[1]
            if node.state.parent and len(tags) > 1 and tag not in table:
                self._known.remember(table, tag, transition)
        return self._known.remember(start.table_before(text), markup, (xml, node))

    def _learn_tag(
        self, node: _Node, table: _Table, markup: bytes, may_end: bool
    ) -> _Transition | None:
        tag = _PLAIN.fullmatch(markup.decode())
        if tag is None or _AMPERSAND in markup or (tag["end"] and tag["attributes"].strip()):
            return None
        key, space = tag["name"].upper(), tag["space"]
        if tag["end"]:
            return self._work_out(node, table, Token(Kind.END, 0, name=key), space, may_end)
        attributes = start_tags.valid_attributes(self._grammar, self._entities, tag.string)
        if attributes is None:
            return None
        general = _ATTRIBUTES + (key + space).encode()
        if not (transition := table.get(general)):
            token = Token(Kind.START, 0, _ATTRIBUTES.decode(), key)
            if not (transition := self._work_out(node, table, token, space, may_end=False)):
                return None
            self._known.remember(table, general, transition)
        id_names = self._grammar.elements[key].id_attributes
        mark = _HAS_ID * any(f' {name}="' in attributes for name in id_names)
        return transition[0].replace(_ATTRIBUTES, attributes.encode() + mark), transition[1]

    def _work_out(
        self, node: _Node, table: _Table, tag: Token, space: str, may_end: bool
    ) -> _Transition | None:
        """Ask the engine for the transition of a tag, its white space and what follows them."""
        blanks = (_LINE_END if each == "\n" else Token(Kind.SPACE, 0, each) for each in space)
        tokens = [tag, *blanks]
        if table is not node.before_markup:
            tokens += [_TEXT, _LINE_END] if table is node.before_line else [_TEXT]
        xml, state = "", node.state
        for token in tokens:
            try:
                step = engine.step(self._grammar, state, token)
            except limits.TooDeep:  # The parser knows the place, and a way round.
                return None
            if step is None or not (_has_tags(step.state) if step.state.parent else may_end):
                return None
            xml, state = xml + step.xml, step.state
        return xml.encode(), self._known.node(state)


def _has_tags(state: ElementStack) -> bool:
    """Say whether tags are recognised in the current element, which they are not in CDATA."""
    return state.element.content in ("MODEL", "ANY")
