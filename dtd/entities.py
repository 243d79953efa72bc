"""Character entities: the names that a patent may use without declaring them.

The HTML standard's list grew out of the ISO sets that ST.32 calls for, so it is the base.
entities.tsv adds what it lacks: names from ISO 8879, ISO 9573-13 and MathML 1.0, the signs of
ST.32's Annex C, and the USPTO's own.
"""

from functools import cache, lru_cache
from pathlib import Path


@lru_cache(maxsize=4096)
def character(name: str) -> str | None:
    """The text that ``&name;`` stands for, or None if it is unknown or not in Unicode."""
    from html.entities import html5  # Late: many documents have no entity.

    own = _own_table()
    if name not in own:
        return html5.get(f"{name};")
    return "".join(chr(int(point, 16)) for point in own[name].split()) or None


def is_declared(name: str) -> bool:
    """Whether a standard defines the name, even as a sign that Unicode lacks."""
    return name in _own_table() or character(name) is not None


@cache
def _own_table() -> dict[str, str]:
    """Return the code points of each name in entities.tsv, in hexadecimal."""
    lines = Path(__file__).with_name("entities.tsv").read_text("utf-8").splitlines()
    rows = (line.split("\t") for line in lines if line and not line.startswith("#"))
    return {name: points for name, points, _description in rows}
