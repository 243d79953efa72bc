"""The embedded index against a plain evaluator, on seeded Boolean and proximity queries.

Each query is made together with the function that says whether a document matches it. That
function follows docs/searching.md, and uses nothing of st32.
"""

import random
import re
from fnmatch import fnmatchcase
from itertools import pairwise, product
from typing import Any, NamedTuple

import pytest

from st32.export.entry import FeedEntry
from st32.record import Claim, Record

pytest.importorskip("tantivy")

from st32.fulltext.index import update
from st32.fulltext.schema import store
from st32.fulltext.searcher import Searcher

#: No stemmer changes these words, and several begin or end alike.
WORDS = ["cam", "cap", "cog", "cord", "drum", "gear", "pawl", "pin", "rim", "rod", "ram", "web"]
PATTERNS = ["ca*", "co*", "r?m", "p*", "*rum"]
FIELDS = ("title", "abstract", "claims")
#: The levels of precedence, from the loosest.
BESIDE, OR, AND, NOT, NEAR, TERM = range(6)


class Query(NamedTuple):
    text: str
    level: int
    #: Takes a document, which has for each field a list of lists of words.
    matches: Any

    def at(self, level):
        """The text as an operand at this level, with brackets only if it needs them."""
        return self.text if self.level >= level else f"({self.text})"


def some_document(chance):
    def words(most):
        return chance.choices(WORDS, range(len(WORDS), 0, -1), k=chance.randint(1, most))

    claims = [words(8) for _ in range(chance.randint(1, 3))]
    return {"title": [words(4)], "abstract": [words(20)], "claims": claims}


def record_of(id, document):
    texts = {field: [" ".join(words) for words in document[field]] for field in FIELDS}
    return Record(
        id=id,
        title={"en": texts["title"][0]},
        abstract={"en": texts["abstract"][0]},
        claims=[Claim(1, "en", text, depends_on=[]) for text in texts["claims"]],
    )


def some_operand(chance, *, may_be_choice=True):
    """A word, a phrase or several with OR: its text, and the phrases that it stands for."""
    if may_be_choice and chance.random() < 0.2:
        one, other = (some_operand(chance, may_be_choice=False) for _ in range(2))
        return f"({one[0]} OR {other[0]})", one[1] + other[1]
    words = chance.choices(WORDS * 2 + PATTERNS, k=chance.choice([1, 1, 1, 2]))
    if len(words) > 1:  # In quotes, a wildcard before the end may also be punctuation.
        words[0] = chance.choice(WORDS)
        words[1] = words[1] if words[1].rstrip("*").isalpha() else "ca*"
    return words[0] if len(words) == 1 else f'"{" ".join(words)}"', [words]


def places(phrases, words):
    """The first and the last position of each occurrence of any of the phrases."""
    return [
        (at, at + len(phrase) - 1)
        for phrase in phrases
        for at in range(len(words) - len(phrase) + 1)
        if all(map(fnmatchcase, words[at:], phrase))
    ]


def are_near(before, after, link, words):
    distance = int(link.lstrip("NEARDJ"))
    return any(
        0 < other[0] - one[1] <= distance or ("NEAR" in link and 0 < one[0] - other[1] <= distance)
        for one, other in product(places(before, words), places(after, words))
    )


def some_term(chance):
    """One operand, or a chain of them with NEAR and ADJ, perhaps in a field."""
    texts, operands = zip(
        *(some_operand(chance) for _ in range(chance.choice([1, 1, 2, 2, 3]))), strict=True
    )
    # In a longer chain, ADJ1 would join its neighbours into one phrase.
    distances = range(1 if len(texts) == 2 else 2, 10)
    links = [f"{chance.choice(['NEAR', 'ADJ'])}{chance.choice(distances)}" for _ in texts[1:]]
    text = texts[0] + "".join(f" {a} {b}" for a, b in zip(links, texts[1:], strict=True))

    def in_field(values):
        return any(places(operands[0], words) for words in values) and all(
            any(are_near(before, after, link, words) for words in values)
            for (before, after), link in zip(pairwise(operands), links, strict=True)
        )

    field = chance.choice([None, *FIELDS])
    fields = [field] if field else FIELDS
    query = Query(text, NEAR if links else TERM, lambda d: any(in_field(d[f]) for f in fields))
    if not field:
        return query
    spelling = chance.choice(["{1}:{0}", "{1}={0}", "{0}.{1}."])
    return Query(spelling.format(query.at(TERM), field), TERM, query.matches)


def some_query(chance, depth):
    if not depth or chance.random() < 0.2:
        return some_term(chance)
    a, b = some_query(chance, depth - 1), some_query(chance, depth - 1)
    # After another term, NOT is the binary operator, so a negation beside a term is bracketed.
    beside = f"({b.text})" if b.at(OR).startswith("NOT") else b.at(OR)
    both = lambda d: a.matches(d) and b.matches(d)  # noqa: E731
    first_only = lambda d: a.matches(d) and not b.matches(d)  # noqa: E731
    return chance.choice(
        [
            Query(f"{a.at(OR)} {beside}", BESIDE, both),
            Query(f"{a.at(OR)} OR {b.at(OR)}", OR, lambda d: a.matches(d) or b.matches(d)),
            Query(f"{a.at(AND)} AND {b.at(AND)}", AND, both),
            Query(f"{a.at(AND)} NOT {b.at(NEAR)}", AND, first_only),
            Query(f"{a.at(AND)} AND NOT {b.at(NEAR)}", AND, first_only),
            Query(f"NOT {b.at(NEAR)}", NOT, lambda d: not b.matches(d)),
        ]
    )


@pytest.fixture(scope="module")
def documents():
    chance = random.Random(1)
    return {f"X{number:02}": some_document(chance) for number in range(60)}


@pytest.fixture(scope="module")
def searcher(documents, tmp_path_factory):
    folder = tmp_path_factory.mktemp("evaluated")
    entries = [FeedEntry(id, store(record_of(id, d))) for id, d in documents.items()]
    for batch in (entries[20:], entries[:30]):  # Two segments, and ten replaced documents.
        update(folder, batch)
    return Searcher(folder)


@pytest.mark.parametrize("seed", range(4))
def test_the_index_finds_what_the_evaluator_finds(documents, searcher, seed):
    chance, selective = random.Random(seed), 0
    for _ in range(60):
        query = some_query(chance, chance.randint(0, 3))
        expected = [id for id, document in documents.items() if query.matches(document)]
        hits = searcher.search(query.text, limit=len(documents)).hits
        assert sorted(hit.id for hit in hits) == expected, query.text
        selective += 0 < len(expected) < len(documents)
    assert selective > 30


def test_each_snippet_of_a_proximity_marks_words_that_are_near(searcher):
    chance, checked = random.Random(0), 0
    for _ in range(40):
        (one, other), link = chance.sample(WORDS, 2), chance.choice(["NEAR2", "ADJ3", "NEAR5"])
        for hit in searcher.search(f"{one} {link} {other}").hits:
            starts = {start for start, _ in hit.snippet.highlights}
            words = re.finditer(r"\w+", hit.snippet.text)
            marked = [word[0] if word.start() in starts else "-" for word in words]
            assert are_near([[one]], [[other]], link, marked), (one, link, other, hit)
            checked += 1
    assert checked > 100
