"""Turns words, phrases and proximity into clauses on one field of words.

A whole word is looked for among the stems, and a truncated word among the unstemmed words. No
engine measures a distance across two fields, so a phrase with both kinds is tried in each.
"""

import re
from collections.abc import Iterator
from itertools import pairwise, product

from st32.export.fields import UNSTEMMED
from st32.export.words import LETTER, UNSPACED, folded, with_scripts_joined
from st32.fulltext.query.clauses import (
    AllOf,
    Clause,
    Phrase,
    Slot,
    Span,
    Wildcard,
    is_truncated,
    variants,
)
from st32.fulltext.query.errors import invalid, too_costly
from st32.fulltext.query.lexer import QueryToken
from st32.fulltext.query.parser import Operation, Proximity, ProximityLink, QueryNode, QueryValue
from st32.patterns import regex

#: Words side by side.
Run = tuple[Slot, ...]

_WORD = regex(rf"(?:{LETTER}|[*?])+|[{UNSPACED}]")
_DOLLAR = regex(r"(?:(?<=[^\W_])|(?<=[0-9][/.]))\$(?![0-9])|\$(?=[^\W\d_])")
_MOST_RUNS = 32
#: How many titles and middle names may stand between the parts of a name.
_NAME_GAP = 4
_LARGEST_NAME_SLOP = 40


def with_stars(text: str) -> str:
    """Replace the USPTO's sign for truncation, $, by *."""
    return _DOLLAR.sub("*", text)


def run_of(token: QueryToken) -> Run:
    """Split a value into its words. A wildcard with no letter beside it counts as punctuation."""
    text = with_stars(with_scripts_joined(token.text))
    words = [word for word in _WORD.findall(text) if word.strip("*?")]
    if not words:
        raise invalid(token.at, f'"{token.text}" has no letter or digit to search for; take it out')
    return tuple(_slot(folded(re.sub(r"\*+", "*", word))) for word in words)


def _slot(word: str) -> Slot:
    """Return the forms of a word. A final ? may stand for nothing, so ``gear?`` finds "gear"."""
    return tuple(word[:end] for end in range(len(word), len(word.rstrip("?")) - 1, -1))


def in_field(field: str, value: QueryValue, *, any_order: bool) -> Clause:
    """Return the clause for a word or a phrase.

    With ``any_order``, the words need only be in the same name.
    """
    run = run_of(value.token)
    slop = value.slop
    if any_order and len(run) > 1:
        slop = max(slop, min(_NAME_GAP * (len(run) + 1), _LARGEST_NAME_SLOP))
    literal = Phrase(field, value.token.text, slop)
    if not _has_wildcard(run):
        return literal
    if value.slop:
        raise invalid(value.token.at, "~ does not go with * or ?; write NEAR between the words")
    spans = list(_spans(field, run, (), 0))
    for cut in range(1, len(run) if any_order else 0):
        spans += _spans(field, run[:cut], run[cut:], _NAME_GAP)
        spans += _spans(field, run[cut:], run[:cut], _NAME_GAP)
    # In quotes the signs may be the text's own, as in "L*a*b* values".
    is_text = value.token.kind == "phrase" and re.search(r"[*?](?!$)", value.token.text)
    return variants([*spans, literal] if is_text else spans)


def near(field: str, chain: Proximity) -> Clause:
    """Return the clause for a chain of NEAR and ADJ.

    A plain ADJ joins its terms into a phrase. Every other link holds between its two neighbours.
    """
    terms, links = _phrases(chain)
    if not links:
        return variants(span for run in terms[0] for span in _spans(field, run, (), 0))
    pairs = []
    for (before, after), link in zip(pairwise(terms), links, strict=True):
        orders = [*product(before, after), *([] if link.ordered else product(after, before))]
        gap = link.distance - 1
        pairs.append(variants(span for a, b in orders for span in _spans(field, a, b, gap)))
    return pairs[0] if len(pairs) == 1 else AllOf(tuple(pairs))


def count_pairs(chain: Proximity) -> int:
    """Count the pairs of phrases that `near` tries, which decides how large its clause is."""
    terms, _ = _phrases(chain)
    return sum(len(before) * len(after) for before, after in pairwise(terms)) or len(terms[0])


def _phrases(chain: Proximity) -> tuple[list[list[Run]], list[ProximityLink]]:
    """Join the terms around each plain ADJ. Return each term's runs, and the remaining links."""
    terms, links = [_runs(chain.parts[0], chain.links[0])], []
    for link, part in zip(chain.links, chain.parts[1:], strict=True):
        runs = _runs(part, link)
        if link.ordered and link.distance == 1:
            terms[-1] = [a + b for a, b in product(terms[-1], runs)]
        else:
            terms.append(runs)
            links.append(link)
        if max(len(runs), len(terms[-1])) > _MOST_RUNS:
            raise too_costly("NEAR or ADJ has too many phrases beside it; split the query")
    return terms, links


def _runs(node: QueryNode, link: ProximityLink) -> list[Run]:
    """Return the runs of words that a term beside NEAR stands for, or raise `Error`."""
    match node:
        case QueryValue(token, slop=0) if token.kind != "range":
            return [run_of(token)]
        case Operation("or", parts):
            runs = [run for part in parts for run in _runs(part, link)]
            words = tuple(word for run in runs if len(run) == 1 for word in run[0])
            return [run for run in runs if len(run) > 1] + ([(words,)] if words else [])
        case Proximity():
            terms, links = _phrases(node)
            if not links:
                return terms[0]
    reason = "NEAR and ADJ join words, phrases, or several of them with OR"
    raise invalid(link.at, f"{reason}; write a chain, as in a NEAR b NEAR c, or use AND")


def _has_wildcard(run: Run) -> bool:
    return any(is_truncated(word) for slot in run for word in slot)


def _spans(field: str, first: Run, second: Run, gap: int) -> Iterator[Clause]:
    """Yield the ways to find two runs with a gap, among the stems and the unstemmed words."""
    words = [word for slot in first + second for word in slot]
    unstemmed = UNSTEMMED.get(field, field)
    if len(first + second) == 1:
        for word in words:
            yield Wildcard(unstemmed, word) if is_truncated(word) else Phrase(unstemmed, word)
    elif unstemmed == field or not _has_wildcard(first + second):
        yield Span(field, first, second, gap)
    else:
        yield Span(unstemmed, _with_plurals(first), _with_plurals(second), gap)
        # A stem is the start of its word, so what ends in * can be looked for among stems too.
        truncated = [word for word in words if is_truncated(word)]
        if len(truncated) < len(words) and all(word.endswith("*") for word in truncated):
            yield Span(field, first, second, gap)


def _with_plurals(run: Run) -> Run:
    return tuple(
        slot
        if _has_wildcard((slot,))
        else tuple(form for word in slot for form in _singular_and_plural(word))
        for slot in run
    )


def _singular_and_plural(word: str) -> Slot:
    """Return a word both with and without a final s."""
    if len(word) < 3:
        return (word,)
    return word, word[:-1] if word.endswith("s") else f"{word}s"
