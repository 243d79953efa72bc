"""Escapes text and wraps it in tags. HTML is handled as plain strings.

Text is escaped as it is written, so in these strings every `<` begins a tag of ours.
"""

from __future__ import annotations

from st32.patterns import regex

_BLOCK = regex(r"<(?:div|p|ol|ul|dl|h\d|figure|pre)[ >]")


def word_set(listed: str) -> frozenset[str]:
    """Return the set of the words in a string. This is shorter to write than a set literal."""
    return frozenset(listed.split())


def escape(text: str) -> str:
    """Return a text escaped so that it can stand between tags."""
    # Looking is much quicker than replacing, and a ">" by itself means nothing to a browser.
    if "&" in text or "<" in text:
        return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return text


def quote(value: str) -> str:
    """Return a text escaped so that it can stand between double quotes."""
    return escape(value).replace('"', "&quot;").replace(">", "&gt;")


def has_block(html: str) -> bool:
    """Tell whether some HTML has an element that may not stand in a paragraph.

    The XML cannot tell this, since a user's template may write such an element.
    """
    return "<" in html and _BLOCK.search(html) is not None


def inline(tag: str, html: str, kind: str = "", attributes: str = "") -> str:
    """Wrap HTML in an inline element, or in a div that is styled like one if it holds a block.

    ST.32 lets a highlight hold lists and tables, and HTML does not.
    """
    if "<" in html and has_block(html):
        return f'<div class="phrase {kind or tag}"{attributes}>{html}</div>'
    if kind:
        attributes = f' class="{kind}"{attributes}'
    return f"<{tag}{attributes}>{html}</{tag}>"


def link(address: str | None, html: str, kind: str, attributes: str = "") -> str:
    """Wrap HTML in a link of the class `kind`.

    A span is used if there is no address, if the HTML is blank, or if it already has a link.
    """
    if address is None or "<a " in html or not html.strip():
        return inline("span", html, kind, attributes)
    return f'<a class="{kind}" href="{address}"{attributes}>{html}</a>'
