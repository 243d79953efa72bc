"""Prints single values of the front page, such as dates, codes and numbers, in readable form.

A text that is shown in another form than the source's is noted in `Writer.coded`, which the page
lists, so that nothing of the source is lost.
"""

from st32.content.front.applications import spaced_application
from st32.content.front.dates import first_day
from st32.content.front.numbers import Number, spaced_bulletin
from st32.content.front.values import Value
from st32.html.changes import all_changed
from st32.html.markup import escape, inline, word_set
from st32.html.writer import Writer

#: Markup that may stand inside a link.
_LINKABLE = word_set("B I U SB SP PDAT STEXT HIL BOLD ITALIC BCHG ECHG CHG INS-S INS-E DEL-S DEL-E")


class PrintedLeaves:
    """Holds the HTML of each leaf of a value. A leaf is a part that has a text and no parts.

    All are written at once, in the order of the source, since a change that opens in one marks
    those that follow. They may then be put together in any order.
    """

    def __init__(self, writer: Writer, leaves: list[Value]) -> None:
        self._writer = writer
        #: The leaves that have markup in them, or a change around them.
        self._marked: set[Value] = set()
        self._html = {leaf: self._amended(leaf).strip() for leaf in leaves}

    def html(self, leaf: Value) -> str:
        """Return the HTML of one leaf."""
        return self._html[leaf]

    def is_marked(self, value: Value) -> bool:
        """Tell whether any of a value's text is highlighted, inserted or deleted."""
        return not self._marked.isdisjoint(value.leaves())

    def as_one(self, leaves: list[Value], shown: str) -> str:
        """Return `shown` as the HTML of several leaves together.

        If a leaf has markup, the leaves are printed one by one, so that the markup stays in its
        place.
        """
        leaves = sorted(leaves, key=lambda leaf: {"CTRY": 0, "KIND": 2}.get(leaf.row.tag, 1))
        if not self._marked.isdisjoint(leaves):
            return " ".join(self.html(leaf) for leaf in leaves)
        self._note(" ".join(leaf.text for leaf in leaves), shown)
        return escape(shown)

    def linked(self, number: Number, html: str, leaves: list[Value]) -> str:
        """Wrap a cited number in a link that has no address yet.

        The site adds the address if it has the cited document.
        """
        nodes = [node for leaf in leaves for node in leaf.markup if not isinstance(node, str)]
        if not number.office or not number.number or not all(leaf.row.is_listed for leaf in leaves):
            return html
        if any(inner.tag not in _LINKABLE for node in nodes for inner in node.iter()):
            return html
        name = f"{number.office}{number.number}-{number.kind}"
        self._writer.cited.add(name)
        return f'<a data-cites="{name}">{html}</a>'

    def _amended(self, leaf: Value) -> str:
        if not leaf.changes:
            return self._leaf(leaf)
        with all_changed(self._writer, leaf.changes):
            return self._leaf(leaf)

    def _leaf(self, leaf: Value) -> str:
        writer = self._writer
        if leaf.markup or writer.changes:
            self._marked.add(leaf)
        if not leaf.row.is_listed and leaf.tag in writer.built_in:  # Such as an image or a table.
            return writer.element(leaf.element)
        shown = leaf.text if leaf.kind == "text" else self._readable(leaf)
        if leaf.markup:
            # Marks of a change may stand around a value. If they divide it, it stays as written.
            whole = leaf.written.strip() if shown != leaf.written.strip() else None
            html = "".join(
                writer.element(node)
                if not isinstance(node, str)
                else writer.text(shown if node.strip() == whole else node)
                for node in leaf.markup
            )
        else:
            html = writer.text(shown) if shown else ""
        if leaf.kind == "date" and first_day(leaf.text):
            return inline("time", html, "", f' datetime="{leaf.text}"')
        if leaf.kind == "flag" and not leaf.text and leaf.row.is_field:
            return html + writer.marked(writer.labels["yes"])
        return html

    def _readable(self, leaf: Value) -> str:
        """Return a leaf's text as people write it, such as a date in words."""
        labels, shown = self._writer.labels, leaf.text
        if leaf.kind == "date":
            shown = labels.date(shown)
        elif leaf.kind == "language":
            shown = labels.words.get(f"LA={shown}", shown)
        elif leaf.kind == "code":
            shown = labels.words.get(f"{leaf.tag}={shown}", shown)
        elif leaf.kind == "application":
            shown = spaced_application(self._writer.document.front_page.office, shown)
        elif leaf.kind == "bulletin":
            shown = spaced_bulletin(shown)
        elif leaf.kind == "years":  # The label has the unit.
            shown = shown.removesuffix(" years") if leaf.written.strip().isdigit() else shown
        self._note(leaf.written, shown)
        return shown

    def _note(self, written: str, shown: str) -> None:
        """Record the source's form of a text, if the page shows another."""
        if shown != written and shown.split() != written.split():
            self._writer.coded[written.strip()] = shown
