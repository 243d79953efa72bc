"""HTML as strings: escaping, wrapping, and reading back what has been written.

Text is escaped as it is written, so in these strings every `<` begins a tag of ours.
"""

from __future__ import annotations

import re
from html import unescape

_BLOCK = re.compile(r"<(?:div|p|ol|ul|dl|h\d|figure|pre)[ >]")
_TAG = re.compile(r"(<[^>]*>)")
_UNLINKABLE = ("<a ", "</a>", "<math", "</math>")

#: A part of a text that should be a link: its start, its end and the address.
Span = tuple[int, int, str]


def names(listed: str) -> frozenset[str]:
    """A set of tags or suffixes, written more compactly than a literal allows."""
    return frozenset(listed.split())


def escape(text: str) -> str:
    # Looking is much quicker than replacing, and a ">" by itself means nothing to a browser.
    if "&" in text or "<" in text:
        return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return text


def quote(value: str) -> str:
    """`value`, fit to stand between double quotes."""
    return escape(value).replace('"', "&quot;").replace(">", "&gt;")


def has_block(html: str) -> bool:
    return "<" in html and _BLOCK.search(html) is not None


def inline(tag: str, html: str, kind: str = "", attributes: str = "") -> str:
    """A phrase element, or a div that is styled like one.

    ST.32 lets a highlight hold lists and tables, and HTML does not.
    """
    if "<" in html and has_block(html):
        return f'<div class="phrase {kind or tag}"{attributes}>{html}</div>'
    if kind:
        attributes = f' class="{kind}"{attributes}'
    return f"<{tag}{attributes}>{html}</{tag}>"


def link(address: str | None, html: str, kind: str, attributes: str = "") -> str:
    """A link, unless there is nowhere to go, nothing to click, or a link inside already."""
    if address is None or "<a " in html or not html.strip():
        return inline("span", html, kind, attributes)
    return f'<a class="{kind}" href="{address}"{attributes}>{html}</a>'


def plain(html: str) -> str:
    """The text of some markup, on one line."""
    if "<" in html:
        html = _TAG.sub("", html.replace("<br>", " "))
    return " ".join((unescape(html) if "&" in html else html).split())


class Runs:
    """The text of some markup, to link phrases in even where tags divide them: claim <b>1</b>."""

    def __init__(self, html: str) -> None:
        self._pieces = _TAG.split(html) if "<" in html else [html]
        self.text = "".join(self._pieces[::2])

    def linked(self, spans: list[Span], kind: str) -> str:
        """The markup with links, but for those that would be inside a link or a formula."""
        pieces, spans = self._pieces.copy(), sorted(spans, reverse=True)
        limit = closed = 0
        for at in range(0, len(pieces), 2):
            if not spans:
                break
            if at and (tag := pieces[at - 1]).startswith(_UNLINKABLE):
                closed += -1 if tag[1] == "/" else 1
            offset, limit = limit, limit + len(pieces[at])
            if spans[-1][0] >= limit:
                continue
            text, html, done = pieces[at], "", 0
            while spans and spans[-1][0] < limit:
                start, end, address = spans[-1]
                start = max(start - offset, done)
                if not closed and (words := text[start : end - offset]).strip():
                    html += f'{text[done:start]}<a class="{kind}" href="{address}">{words}</a>'
                    done = start + len(words)
                if end > limit:
                    break
                spans.pop()
            pieces[at] = html + text[done:]
        return "".join(pieces)
