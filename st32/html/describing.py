"""A document's entry in the index, read off its page, which costs less than making its Record."""

from __future__ import annotations

import re

from st32.content.front.dates import iso_date
from st32.content.front.numbers import own_number
from st32.html.entries import Entry
from st32.html.markup import plain
from st32.html.sections import Parts
from st32.html.values import spaced
from st32.html.writer import Writer

_SUMMARY_LENGTH = 280
_NOT_WORDS = re.compile(
    r'<a class="number".*?</a>|<del .*?</del>|<span class="placeholder .*?</span>|</(?:p|div)>',
    re.DOTALL,
)
_DATE = re.compile(r'<time datetime="([^"]+)">(?!<del)')
#: An image of at least 100 pixels across: a drawing, not a character.
_PICTURE = re.compile(r'<img src="(images/[^"]+)" width="\d{3}')


def describe(writer: Writer, parts: Parts, language: str) -> Entry:
    """Also puts the title in the document's language first among `parts.front.titles`."""
    document, front = writer.document, parts.front
    number = own_number(document.xml)
    front.titles = [title for title in front.titles if title[1]]
    front.titles.sort(key=lambda title: title[0] not in ("", language))
    stated, title = front.titles[0] if front.titles else ("", "")
    language = stated or language
    # A granted European patent has no abstract, so its first claim has to speak for it.
    gists = [section for section in parts.sections if section.kind in ("abstract", "claims")]
    gist = min(gists, key=lambda part: (part.kind, part.language != language), default=None)
    summary = gist.html if gist else ""
    if (start := summary.find('<div class="claim ')) >= 0:
        summary = summary[start : summary.find("</li>\n", start)].partition("<ol><li value")[0]
    drawn = [parts.front_drawing, summary, *(drawing.image for drawing in parts.drawings[:1])]
    picture = _PICTURE.search("".join(drawn))
    date = _DATE.search("".join(front.values("B140")))
    return Entry(
        id=document.id,
        name=spaced(number) if number.number else document.id,
        office=number.office,
        number=number.number,
        kind=number.kind,
        date=date[1] if date else iso_date(document.xml.get("DATE", "")),
        title=_current(title),
        language=language,
        summary=_shortened(_current(summary)),
        parties=_names(front.values("B731") or front.values("B711")),
        inventors=_names(front.values("B721")),
        classes=[symbol for html in front.values("B511") for symbol in _symbols(html)],
        picture=picture[1] if picture else "",
        facsimile=not document.has_text,
        cites=sorted(writer.cited),
    )


def _current(html: str) -> str:
    """The words of some markup, without those that are deleted and those that we added."""
    return plain(_NOT_WORDS.sub(" ", html) if "<" in html else html)


def _names(parties: list[str]) -> list[str]:
    """A party's name is what stands before its address and its other details."""
    names = (_current(html.partition('<span class="apart')[0]).strip(" ,") for html in parties)
    return list(filter(None, names))


def _symbols(html: str) -> list[str]:
    return list(filter(None, _current(html).split(", ")))


def _shortened(text: str) -> str:
    if len(text) <= _SUMMARY_LENGTH:
        return text
    return text[:_SUMMARY_LENGTH].rsplit(" ", 1)[0] + " …"
