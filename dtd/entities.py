"""Character entities: the names that a patent may use without declaring them.

The HTML standard's list grew out of the ISO sets that ST.32 calls for, so it is the base.
entities.tsv adds what it lacks: names from ISO 8879, ISO 9573-13 and MathML 1.0, the signs of
ST.32's Annex C, and the USPTO's own.
"""

from functools import cache
from pathlib import Path


def character(name: str) -> str | None:
    """The text that ``&name;`` stands for, or None if it is unknown or not in Unicode."""
    return _table().get(name)


def is_declared(name: str) -> bool:
    """Whether a standard defines the name, even as a sign that Unicode lacks."""
    return name in _table()


@cache
def _table() -> dict[str, str | None]:
    from html.entities import html5

    table: dict[str, str | None] = {name[:-1]: html5[name] for name in html5 if name[-1] == ";"}
    for line in Path(__file__).with_name("entities.tsv").read_text("utf-8").splitlines():
        if line and not line.startswith("#"):
            name, points, _description = line.split("\t")
            table[name] = "".join(chr(int(point, 16)) for point in points.split()) or None
    return table
