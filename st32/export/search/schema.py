"""The fields of the index, how their text is analysed, and a record as a document of them."""

from functools import cache

import tantivy
from tantivy import Filter, TextAnalyzer, TextAnalyzerBuilder, Tokenizer

from st32.content.front.dates import first_day
from st32.export import fields
from st32.export.entry import compact
from st32.record import Record

#: The version of an index. Any change to the fields or the analysers needs a new one.
VERSION = 1

#: Every way of writing the document's own number: with and without its office and its kind.
NUMBERS = "numbers"
#: The date and the title that a hit is shown with.
SHOWN = "shown"
SUFFIXES = (*fields.LANGUAGES, fields.OTHER)
#: The analyser of each field that holds words.
ANALYSED = {
    **{f"{name}_{suffix}": suffix for name in fields.TEXTS for suffix in SUFFIXES},
    **dict.fromkeys(fields.NAMES, fields.OTHER),
}

# Scripts that are written without blanks are searched as phrases of single characters.
_UNSPACED = r"\p{Han}\p{Hiragana}\p{Katakana}\p{Hangul}"
_WORD = rf"[{_UNSPACED}]|[\p{{L}}\p{{N}}\p{{M}}--[{_UNSPACED}]]+"
_LONGEST_WORD = 120


@cache
def schema() -> tantivy.Schema:
    """Text is stored, since snippets are cut from it."""
    builder = tantivy.SchemaBuilder()
    for name in ("id", SHOWN, NUMBERS, *fields.CODES):
        builder.add_text_field(
            name, stored=name in ("id", SHOWN), tokenizer_name="raw", index_option="basic"
        )
    for name in fields.DATES:
        builder.add_integer_field(name, indexed=True, fast=True)
    for name, suffix in ANALYSED.items():
        builder.add_text_field(name, stored=True, tokenizer_name=f"st32_{suffix}")
    return builder.build()


@cache
def analyser(suffix: str) -> TextAnalyzer:
    """Accents go before stemming, because titles in capitals are printed without them."""
    stemmer = fields.LANGUAGES[suffix].stemmer if suffix in fields.LANGUAGES else None
    builder = TextAnalyzerBuilder(Tokenizer.simple() if stemmer else Tokenizer.regex(_WORD))
    for step in (Filter.remove_long(_LONGEST_WORD), Filter.lowercase(), Filter.ascii_fold()):
        builder = builder.filter(step)
    return (builder.filter(Filter.stemmer(stemmer)) if stemmer else builder).build()


def code(written: str) -> str:
    """A symbol or a number as it is indexed and searched, so that its layout does not matter."""
    return "".join(written.upper().replace(",", "").split())


def _day_number(iso: str) -> int | None:
    """YYYYMMDD as a number. tantivy's own dates do not reach back to every patent's."""
    day = first_day(iso)
    return day.year * 10000 + day.month * 100 + day.day if day else None


def store(record: Record) -> str:
    """A record's document, as JSON."""
    document: dict[str, object] = {"id": record.id}
    for name, texts in fields.flat_fields(record).items():
        if name in fields.DATES:
            document[name] = list(filter(None, map(_day_number, texts)))
        else:
            document[name] = list(map(code, texts)) if name in fields.CODES else texts
    number = record.number or record.id
    document[NUMBERS] = [code(record.id), code(f"{record.office or ''}{number}"), code(number)]
    title = record.title.get(record.language or "") or next(iter(record.title.values()), "")
    return compact(document | {SHOWN: [record.date or "", title]})


def delete(id: str) -> str:
    """An entry with no data takes its id out of the index."""
    return ""
