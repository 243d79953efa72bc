"""Reads a start tag, in all the forms that SHORTTAG allows, and in the ways that people mistype it.

The danger in a faulty tag is that it swallows text: a quotation mark that is never closed, a
missing ``>``, or ``a<b and c>d`` in a formula. So a tag ends at the first thing that cannot be an
attribute, and what does not look like a tag at all is left as text.
"""

import re
from typing import NamedTuple

from st32.patterns import regex
from st32.sgml import attributes, syntax
from st32.sgml.entities import Entities
from st32.sgml.faults import MarkupFault, quote
from st32.sgml.grammar import ElementType, Grammar
from st32.sgml.models import EMPTY

_NAME = regex(r"<([A-Za-z][A-Za-z0-9._-]*)")
_TOKEN = r"[A-Za-z0-9.-]++"
_ATTRIBUTE = regex(
    rf"""\s*(?:(?P<name>[A-Za-z][A-Za-z0-9._:-]*+)\s*=\s*
            (?: (?P<literal>"[^"]{{0,65536}}+"|'[^']{{0,65536}}+')
              | (?P<token>{_TOKEN})(?=[\s<>/]|\Z) | )
          | (?P<word>{_TOKEN})(?=[\s<>/]|\Z))""",
    re.VERBOSE,
)
#: A value that breaks the rules runs to the next attribute, or to the end of the tag.
_LOOSE_VALUE = regex(r"[^<>\n]*?(?=\s+[A-Za-z]+\s*=|\s*[<>\n]|\s*\Z)")
_LOOSE_WORD = regex(r"[^\s<>]*")
#: After ``FILE=img``: the rest of a path, not a null end tag's text.
_REST_OF_PATH = regex(r"""/[^\s<>]+(?>(?:\s+[A-Za-z]+\s*=\s*(?:"[^"<]*"|[^\s<>]+))*)\s*>""")
#: After ``DATE=15``: the rest of a date or a fraction.
_REST_OF_NUMBER = regex(r"(?<=[0-9])/[0-9][0-9/.-]*[\s>]")
_CLOSE = regex(r"\s*(>|/>|/|(?=<))")
#: What follows a value in a sound tag: perhaps values without names, then a name or the end.
_AFTER_VALUE = regex(rf"((?>(?:\s*{_TOKEN}(?!\s*=))*))\s*(?:[<>/]|{_TOKEN}\s*=)")
_AFTER_LITERAL = regex(rf">|\s+{_TOKEN}=")
_SIMPLE_ATTRIBUTE = regex(
    rf"""[ \n]([A-Za-z][A-Za-z0-9.-]*+)=(?:"([^"<>&\t\n]{{0,999}}+)"|({_TOKEN}))"""
)
_SIMPLE = regex(rf"{_NAME.pattern}(?:{_SIMPLE_ATTRIBUTE.pattern})*>")


#: What stands before the start tag of a paragraph or an item, and not before a comparison.
BEFORE_A_BREAK = "\n>."
#: How far a tag's partner is looked for, in characters.
_REACH = 100_000


class StartTag(NamedTuple):
    """A start tag as it was read. ``attributes`` are written as XML, and ``end`` is an offset."""

    key: str
    attributes: str
    end: int
    #: ``>``, ``/`` before a null end tag, ``/>`` in XML, or empty.
    close: str
    faults: list[MarkupFault]


class _Given(NamedTuple):
    #: None for a word that is the value of no attribute.
    key: str | None
    value: str
    start: int
    end: int
    faults: list[MarkupFault]


def read(
    grammar: Grammar, entities: Entities, text: str, start: int, is_xml: bool
) -> StartTag | None:
    """Read the start tag at ``start``. Return None if what stands there is better read as text."""
    name = _NAME.match(text, start)
    assert name is not None
    key = name[1].upper()
    element = grammar.elements.get(key) or ElementType(key, key, EMPTY, declared=False)
    given: list[_Given] = []
    end = name.end()
    while len(given) < 200 and (match := _ATTRIBUTE.match(text, end)):
        given.append(_attribute(element, entities, match, is_xml))
        end = given[-1].end
    close = _CLOSE.match(text, end)
    words = [index for index, item in enumerate(given) if item.key is None]
    faults: list[MarkupFault] = []
    is_closed = close and ">" in close[1]
    if close and (len(words) <= element.declared if is_closed else element.declared and not words):
        end, closer = close.end(), close[1]
        if (
            closer == ">"
            and len(words) == len(given)
            and _is_bracketed_word(grammar, name, given, end)
        ):
            return None
    else:
        given = given[: words[0]] if words else given
        if not _is_unclosed_tag(element, name, bool(given)):
            return None
        end, closer = given[-1].end if given else name.end(), ""
        message = f'the start tag of {element.name} has no ">"'
        faults.append(MarkupFault(start, "tag-malformed", message, "ended it before the text"))
    if closer == "/>" and not is_xml:
        end, closer = end - 1, "/"
    values = _values(element, given, grammar.fold_tokens, faults)
    if not faults:
        faults += attributes.missing(element, values, start)
    written = "".join(f' {name}="{syntax.escape_value(value)}"' for name, value in values.items())
    return StartTag(key, written, end, closer, faults)


def _is_unclosed_tag(element: ElementType, name: re.Match[str], has_attributes: bool) -> bool:
    """Say whether a name after ``<``, with no ``>``, is a tag.

    ``A<B then`` and ``a<b x=1`` are not.
    """
    if has_attributes:
        return name[1] == element.name and (element.declared or len(name[1]) > 2)
    before = name.string[max(0, name.start() - 1) : name.start()]
    is_likely = len(name[1]) > 2 or (element.omit_end and before in BEFORE_A_BREAK)
    return element.declared and name[1] == element.name and name[1].isupper() and is_likely


def _is_bracketed_word(
    grammar: Grammar, name: re.Match[str], words: list[_Given], end: int
) -> bool:
    """Say whether a faulty tag is only words in brackets, like ``<www.host.example>`` or ``<b c>``.

    No end tag answers such a word, and it is not written as the document's tags are.
    """
    text, start, word = name.string, name.start(), name[1]
    if (word.upper() in grammar.elements and not words) or text.find(
        f"</{word}", end, end + _REACH
    ) >= 0:
        return False
    is_lower_case = not word.isupper() and text.find(f"<{grammar.root.lower()}", 0, _REACH) < 0
    is_in_sentence = text[start - 1 : start] in (" ", "(") and text[end : end + 1] in tuple(
        " ,.;:)"
    )
    return "." in word or (word.replace("-", "").isalpha() and (is_lower_case or is_in_sentence))


def valid_attributes(grammar: Grammar, entities: Entities, text: str) -> str | None:
    """Return as XML the attributes of the tag that begins the text, or None if it has a fault.

    Most tags are only names with values, which need none of the care that ``read`` takes.
    """
    simple = _SIMPLE.match(text)
    element = simple and grammar.elements.get(simple[1].upper())
    if not simple or not element:
        tag = read(grammar, entities, text, 0, is_xml=False)
        return tag.attributes if tag and not tag.faults else None
    if not simple[2] and not element.required_attributes:
        return ""
    faults: list[MarkupFault] = []
    matches = _SIMPLE_ATTRIBUTE.findall(text)
    given = [(name.upper(), literal or token, 0) for name, literal, token in matches]
    values = attributes.check(element, given, grammar.fold_tokens, faults)
    if faults or (element.required_attributes and any(attributes.missing(element, values, 0))):
        return None
    return "".join([f' {name}="{value}"' for name, value in values.items()])


def _values(
    element: ElementType, given: list[_Given], fold: bool, faults: list[MarkupFault]
) -> dict[str, str]:
    value_faults: list[MarkupFault] = []
    named = [(item.key or _name_for(item.value), item.value, item.start) for item in given]
    values = attributes.check(element, named, fold, value_faults)
    # One fault to an attribute is enough.
    first = {fault.offset: fault for fault in value_faults}
    first |= {item.start: item.faults[0] for item in given if item.faults}
    faults += first.values()
    return values


def _name_for(word: str) -> str:
    return word.upper() if word[0].isalpha() else f"N{word.upper()}"


def _attribute(
    element: ElementType, entities: Entities, match: re.Match[str], is_xml: bool
) -> _Given:
    text, start = match.string, match.start("word" if match["word"] else "name")
    if word := match["word"]:
        return _Given(attributes.owner_of(element, word), word, start, match.end(), [])
    key = match["name"].upper().replace(":", "-")
    declared = element.attributes.get(key)
    is_text = declared is None or declared.type == "CDATA"
    faults: list[MarkupFault] = []
    if (literal := match["literal"]) and not _runs_on(element, is_text, match):
        value = entities.in_value(literal[1:-1], start, faults)
        return _Given(key, value, start, match.end(), faults)
    if match["token"] and (is_xml or not _has_slash_in_value(element, is_text, match)):
        return _Given(key, match["token"], start, match.end(), faults)
    begin = match.end() - len(literal or match["token"] or "")
    loose = _LOOSE_VALUE.match(text, begin)
    assert loose is not None
    if not _goes_on_soundly(element, text, loose.end()):
        loose = _LOOSE_WORD.match(text, begin) or loose
    value = loose[0].strip("\"'“”")
    message = f"the value of {key} in {element.name} is not between a pair of quotation marks"
    fault = MarkupFault(start, "attribute-unquoted", message, f"read it as {quote(value, 80)}")
    return _Given(key, value, start, loose.end(), [fault])


def _has_slash_in_value(element: ElementType, is_text: bool, match: re.Match[str]) -> bool:
    """Say whether a slash after an unquoted value is part of it, and does not end the tag."""
    text, end = match.string, match.end()
    if text.startswith("/>", end):
        return not element.model.mixed and element.content != "EMPTY" and element.declared
    return bool(_REST_OF_PATH.match(text, end)) and (
        is_text or not element.model.mixed or bool(_REST_OF_NUMBER.match(text, end))
    )


def _runs_on(element: ElementType, is_text: bool, match: re.Match[str]) -> bool:
    """Say whether a literal lacks its closing mark, and has run on to the mark of another."""
    literal = match["literal"]
    if ">" in literal and not is_text:
        return not _AFTER_LITERAL.match(match.string, match.end()) or "\n" in literal
    is_suspect = ">" in literal or literal.endswith("=", 0, -1)
    return is_suspect and not _goes_on_soundly(element, match.string, match.end())


def _goes_on_soundly(element: ElementType, text: str, at: int) -> bool:
    rest = _AFTER_VALUE.match(text, at)
    return bool(rest and all(attributes.owner_of(element, word) for word in rest[1].split()))
