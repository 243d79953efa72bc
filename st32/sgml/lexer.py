"""Cuts a document into tokens, expanding entities and marked sections on the way.

The lexer knows the grammar but not which elements are open, so a repair can read ahead. It never
fails: what cannot be read as markup is text, and the token carries the fault.
"""

import re
from collections.abc import Generator, Iterator
from functools import lru_cache

from st32.patterns import regex
from st32.sgml import start_tags, syntax
from st32.sgml.entities import FUNCTIONS, REFERENCE, Entities
from st32.sgml.faults import MarkupFault, quote
from st32.sgml.grammar import ElementType, Grammar
from st32.sgml.tokens import Kind, Token

#: Yields tokens, and returns the offset after them.
Scan = Generator[Token, None, int]

# A line end between two runs of data is data, so it needs no token of its own.
_TEXT = regex(r".[^<&\n]*+(?>(?:\n++[^<&\n]++)*)")
_SHORT_TEXT = regex(r".[^<&\n/\]]*+")
_SPACE = regex(r"[ \t]+")
_PLAIN = regex(
    rf"""(?P<text>(?![<& \t]){_TEXT.pattern}) | (?P<line>\n) | </(?P<end>[A-Za-z][A-Za-z0-9]*)>
       | (?P<start><[A-Za-z][^<>"'/&]{{0,200}}>)""",
    re.VERBOSE,
)
_MARKUP = regex(
    r"""(?P<start><[A-Za-z])
       | (?P<end></(?P<name>[A-Za-z][A-Za-z0-9._-]*)(?P<close>\s*>|\s*(?=<)|
                 (?>(?:\ +\w+=[^<>\s]+)+)\s*>|))
       | (?P<empty></?>)
       | (?P<comment><!(?:--|>))
       | (?P<section><!\[)
       | (?P<instruction><\?(?:[^>]{0,4096}+>)?)
       | (?P<declaration><![A-Za-z])""",
    re.VERBOSE,
)
_COMMENT = regex(syntax.COMMENT_DECLARATION)
_LOOSE_COMMENT = regex(syntax.LOOSE_COMMENT)
_SECTION = regex(syntax.SECTION_START)
_END_OF_CDATA = regex(r"</[A-Za-z>]")
_END_OF_NULL_CDATA = regex(r"</[A-Za-z>]|/")
_ANY_TAG = regex(r"</?([A-Za-z][A-Za-z0-9._-]*)")
_XML_INSTRUCTION = regex(r"(?!xml\b)[A-Za-z_][A-Za-z0-9._-]*(\s|\Z)", re.IGNORECASE)


class Lexer:
    """Cuts one text into tokens. The text is a document, or an entity in it."""

    def __init__(
        self, grammar: Grammar, entities: Entities, text: str, is_xml: bool, depth: int = 0
    ) -> None:
        self._grammar = grammar
        self._entities = entities
        self._text = text
        self._is_xml = is_xml
        self._depth = depth
        self._sections: list[int] = []
        self._null_ends = False

    def tokens(self, at: int = 0) -> Iterator[Token]:
        """Yield the tokens from this offset to the end of the text."""
        text = self._text
        while at < len(text):
            if self._sections:
                at = yield from _nested(self._in_section(at))
            elif not (self._is_xml or self._null_ends) and (plain := self._plain(at)):
                token, at = plain
                yield token
            else:
                at = yield from self._next(at, len(text))
        for start in self._sections:
            fault = MarkupFault(
                start, "section-not-closed", "a marked section has no ]]>", "closed it"
            )
            yield Token(Kind.MARKUP, at, faults=(fault,), nested=True)

    def _plain(self, at: int) -> tuple[Token, int] | None:
        """Return one of the commonest tokens and the offset after it, or None for any other.

        This short cut matters because each repair reads two dozen tokens ahead.
        """
        match = _PLAIN.match(self._text, at)
        if match is None:
            return None
        if match.lastgroup == "text":
            return Token(Kind.TEXT, at, syntax.escape(match[0])), match.end()
        if match.lastgroup == "end":
            return Token(Kind.END, at, "", match["end"].upper()), match.end()
        if match.lastgroup == "line":
            return Token(Kind.RECORD_END, at, "\n"), match.end()
        tag = _valid_start_tag(self._grammar, match[0])
        return (Token(Kind.START, at, tag.attributes, tag.key), match.end()) if tag else None

    def _in_section(self, at: int) -> Scan:
        if not self._text.startswith("]]>", at):
            return (yield from self._next(at, len(self._text)))
        self._sections.pop()
        yield Token(Kind.MARKUP, at)
        return at + 3

    def _next(self, at: int, end: int, delimiters: str = "<&") -> Scan:
        text = self._text
        character = text[at]
        if character in delimiters:
            if markup := _MARKUP.match(text, at):
                return (yield from self._markup(markup))
            if reference := REFERENCE.match(text, at, end):
                return (yield from self._reference(reference, delimiters))
        if character == "\n":
            yield Token(Kind.SPACE if self._is_xml else Kind.RECORD_END, at, "\n")
            return at + 1
        if character == "/" and self._null_ends and "<" in delimiters:
            yield Token(Kind.SLASH, at, "/")
            return at + 1
        pattern = _SHORT_TEXT if self._null_ends or self._sections else _TEXT
        run = _SPACE.match(text, at, end) or pattern.match(text, at, end)
        assert run is not None
        yield Token(Kind.SPACE if character in " \t" else Kind.TEXT, at, syntax.escape(run[0]))
        return run.end()

    def _data(self, at: int, end: int, delimiters: str) -> Scan:
        """Scan content in which no markup is recognised, apart from these ``delimiters``."""
        while at < end:
            at = yield from _nested(self._next(at, end, delimiters), is_data=True)
        return at

    def _markup(self, markup: re.Match[str]) -> Scan:
        at = markup.start()
        match markup.lastgroup:
            case "start":
                return (yield from self._start_tag(at))
            case "end" if not markup["close"] and not self._is_end_tag(markup):
                return (yield from self._as_text(at, "opens a tag, but is not one"))
            case "end":
                yield _end_tag(markup)
            case "empty" if self._is_xml:
                return (yield from self._as_text(at, "opens with a tag that only SGML has"))
            case "empty":
                yield Token(Kind.START if markup[0] == "<>" else Kind.END, at)
            case "comment":
                return (yield from self._comment(at))
            case "section":
                return (yield from self._section(at))
            case "instruction" if markup[0].endswith(">"):
                yield Token(Kind.MARKUP, at, _instruction(markup[0][2:-1]))
            case "declaration" if self._text[at + 2 : at + 8].upper() in ("USEMAP", "USELIN"):
                return (yield from self._as_text(at, "is not supported", "feature-unsupported"))
            case _:
                return (yield from self._as_text(at, "is not markup that a document may hold"))
        return markup.end()

    def _is_end_tag(self, markup: re.Match[str]) -> bool:
        """Say whether ``</`` and a name, with no ``>``, is a tag and not text."""
        is_declared = markup["name"].upper() in self._grammar.elements
        return is_declared or (
            markup["name"].isupper() and self._text.startswith("<", markup.end())
        )

    def _as_text(self, at: int, reason: str, code: str = "markup-malformed") -> Scan:
        message = f"{quote(self._text[at : at + 80], 24)} {reason}"
        yield Token(
            Kind.TEXT, at, "&lt;", faults=(MarkupFault(at, code, message, "kept it as text"),)
        )
        return at + 1

    def _start_tag(self, at: int) -> Scan:
        tag = start_tags.read(self._grammar, self._entities, self._text, at, self._is_xml)
        if tag is None:
            return (yield from self._as_text(at, "opens a tag, but is not one"))
        element = self._grammar.elements.get(tag.key)
        content = element.content if element else "MODEL"
        null_end = tag.close == "/" and content != "EMPTY"
        self._null_ends |= null_end
        yield Token(Kind.START, at, tag.attributes, tag.key, tuple(tag.faults), null_end)
        if tag.close == "/>":
            if content != "EMPTY":
                yield Token(Kind.END, at, name=tag.key, nested=True)
        elif element and content in ("CDATA", "RCDATA") and not self._is_xml:
            return (yield from self._declared_content(element, tag.end, null_end))
        elif content == "EMPTY" and self._is_xml:
            end = _MARKUP.match(self._text, tag.end)
            if end and (end["name"] or "").upper() == tag.key:
                return end.end()
        return tag.end

    def _declared_content(self, element: ElementType, at: int, null_end: bool) -> Scan:
        """Scan the content of a CDATA or RCDATA element, which any end tag ends (ISO 8879, 7.6)."""
        text = self._text
        stop = (_END_OF_NULL_CDATA if null_end else _END_OF_CDATA).search(text, at)
        end = stop.start() if stop else len(text)
        closing = _ANY_TAG.match(text, end)
        if not element.omit_end and (not stop or (closing and closing[1].upper() != element.key)):
            end = yield from self._faulty_content_end(element, at)
        yield from self._data(at, end, "&" if element.content == "RCDATA" else "")
        return end

    def _faulty_content_end(self, element: ElementType, at: int) -> Scan:
        """Find the end of a CDATA element that has tags in it or lacks its end tag."""
        first = None
        for tag in _ANY_TAG.finditer(self._text, at, at + 20_000):
            key = tag[1].upper()
            if first is None and key in self._grammar.elements:
                first = tag.start()
            if key == element.key and tag[0][1] == "/":
                message = f"{element.name} holds plain text only, but has tags in it"
                fault = MarkupFault(first or at, "markup-malformed", message, "kept them as text")
                yield Token(Kind.MARKUP, at, faults=(fault,), nested=True)
                return tag.start()
            if key == element.key:
                break
        return at if first is None else first

    def _comment(self, at: int) -> Scan:
        if comment := _COMMENT.match(self._text, at):
            yield Token(Kind.MARKUP, at)
        elif comment := _LOOSE_COMMENT.match(self._text, at):
            fault = MarkupFault(
                at, "markup-malformed", 'a comment has "--" in it', 'ended it at "-->"'
            )
            yield Token(Kind.MARKUP, at, faults=(fault,))
        else:
            return (yield from self._as_text(at, "opens a comment that is never closed"))
        return comment.end()

    def _section(self, at: int) -> Scan:
        start = _SECTION.match(self._text, at)
        status = start and syntax.section_status(self._entities.in_keywords(start[1]))
        if not start or not status:
            return (yield from self._as_text(at, "does not open a marked section rightly"))
        if status == "INCLUDE":
            yield Token(Kind.MARKUP, at)
            self._sections.append(at)
            return start.end()
        if status == "IGNORE":
            end = syntax.ignored_section_end(self._text, start.end())
        else:
            end = (self._text.find("]]>", start.end()) + 1 or -2) + 2
        if not end:
            reason = "opens a marked section that has no ]]>"
            return (yield from self._as_text(at, reason, "section-not-closed"))
        yield Token(Kind.MARKUP, at)
        if status != "IGNORE":
            yield from self._data(start.end(), end - 3, "&" if status == "RCDATA" else "")
            yield Token(Kind.MARKUP, end - 3, nested=True)
        return end

    def _reference(self, reference: re.Match[str], delimiters: str) -> Scan:
        at, name = reference.start(), reference[1]
        if character := self._split_reference(reference):
            message, done = f'&{name} has a blank before its ";"', f"read it as &{name};"
            split = MarkupFault(at, "reference-split", message, done, "warning")
            yield Token(Kind.TEXT, at, syntax.escape(character), faults=(split,))
            return reference.end() + len(" ;")
        if (function := FUNCTIONS.get(name.upper())) is not None:
            kinds = {"": Kind.RECORD_START, "\n": Kind.RECORD_END}
            yield Token(kinds.get(function, Kind.SPACE), at, function)
        else:
            entity, fault = self._entities.resolve(reference, at)
            text = entity.text or ""
            if name in self._entities.declared:
                self._entities.expansion.add(reference[0].strip(), text, self._depth)
            if entity.kind == "TEXT":
                yield from self._entity(text, at, delimiters)
            elif entity.kind == "PI":
                yield Token(Kind.MARKUP, at, _instruction(text))
            elif text:
                yield Token(Kind.TEXT, at, syntax.escape(text), faults=(fault,) if fault else ())
            if fault and reference[2] == "\n":  # It was no reference, so the line end stays.
                return reference.end() - 1
        if reference[2] == "\n":
            yield Token(Kind.RECORD_START, at, nested=True)
        return reference.end()

    def _split_reference(self, reference: re.Match[str]) -> str | None:
        """Return the character of ``&icirc ;``, if the document type is known for this mistake."""
        is_split = not reference[2] and self._text.startswith(" ;", reference.end())
        is_known = is_split and self._entities.has_split_references
        return self._entities.character(reference[1]) if is_known else None

    def _entity(self, text: str, at: int, delimiters: str) -> Iterator[Token]:
        """Yield the tokens of an entity's text, each with the offset of the reference."""
        lexer = Lexer(self._grammar, self._entities, text, self._is_xml, self._depth + 1)
        tokens = lexer.tokens() if "<" in delimiters else lexer._data(0, len(text), "&")
        if self._depth:  # The outermost reference places them.
            yield from tokens
            return
        for token in tokens:
            faults = tuple(fault._replace(offset=at) for fault in token.faults)
            yield token._replace(offset=at, faults=faults, nested=True)


@lru_cache(maxsize=4096)
def _valid_start_tag(grammar: Grammar, written: str) -> start_tags.StartTag | None:
    """Read a start tag that has no references. Return None if it is faulty or opens CDATA."""
    entities = Entities({}, {}, lambda name, entity: None, is_xml=False)
    tag = start_tags.read(grammar, entities, written, 0, is_xml=False)
    if not tag or tag.faults or tag.end < len(written) or tag.key not in grammar.elements:
        return None
    return None if grammar.elements[tag.key].content in ("CDATA", "RCDATA") else tag


def _nested(scan: Scan, is_data: bool = False) -> Scan:
    try:
        while True:
            token = next(scan)
            yield token._replace(nested=True, is_data=is_data or token.is_data)
    except StopIteration as stop:
        return int(stop.value)


def _end_tag(markup: re.Match[str]) -> Token:
    at, key, close = markup.start(), markup["name"].upper(), markup["close"].strip()
    faults: tuple[MarkupFault, ...] = ()
    if close not in ("", ">"):
        message = f"the end tag of {key} has {quote(close[:-1])} in it"
        faults = (MarkupFault(at, "tag-malformed", message, "ignored that"),)
    elif not close and not markup.string.startswith("<", markup.end()):
        message = f'the end tag of {key} has no ">"'
        faults = (MarkupFault(at, "tag-malformed", message, "ended it after the name"),)
    return Token(Kind.END, at, name=key, faults=faults)


def _instruction(data: str) -> str:
    """Return a processing instruction as XML. One that has no name is given the name ``sgml``."""
    data = data.removesuffix("?").replace("?>", "? >")
    return f"<?{data}?>" if _XML_INSTRUCTION.match(data) else f"<?sgml {data}?>"
