"""The table of the front page's tags: ``tags.tsv``, and the rows that an office adds to it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

from st32.dialects.supplement import Supplement
from st32.patterns import regex

#: The kinds of value that consist of others. A group only gathers fields, and is not shown.
COMPOUND_KINDS = frozenset(
    {"group", "parts", "party", "address", "relation", "literature"}
    | {"citation", "publication", "filing", "entry"}
)
#: The kinds of value that are one text.
SIMPLE_KINDS = frozenset(
    {"text", "title", "date", "states", "office", "language", "ipc", "class", "code", "flag"}
    | {"application", "bulletin", "years", "days"}
)
_B_TAG = regex(r"B[0-9]{3,4}[A-Z]*")


class RecordPlace(NamedTuple):
    """Where a value goes in the record: ``keywords``, ``pct.language`` or ``events=lapsed``."""

    field: str
    member: str = ""
    #: What kind of entry it makes: the type of an event, the role of a party, a relation.
    role: str = ""


@dataclass(frozen=True, slots=True, eq=False)
class Row:
    """What one tag is."""

    tag: str
    kind: str = "text"
    places: tuple[RecordPlace, ...] = ()
    inid: str = ""
    #: In English, French and German, as far as there is one.
    labels: tuple[str, ...] = ()
    #: The fields that it is a detail of, when it stands after one of them.
    follows: tuple[str, ...] = ()
    #: The elements that may hold it in ST.36, and whether it may alternate with its neighbours.
    parents: tuple[str, ...] = ()
    alternates: bool = False
    #: False for an element that the table lacks.
    is_listed: bool = True

    @property
    def label(self) -> str:
        """The English label, or the tag if the row has no label."""
        return self.labels[0] if self.labels else self.tag

    @property
    def is_field(self) -> bool:
        """Whether the tag means something by itself, unlike a part such as DATE or CITY."""
        return bool(self.places) or self.kind == "group" or is_b_tag(self.tag)


Table = Mapping[object, Row]


def is_b_tag(tag: str) -> bool:
    """Tell whether a name has the form of a B tag, as an office's own tags also have."""
    return _B_TAG.fullmatch(tag) is not None


@cache
def standard_table() -> Table:
    """Return the rows of both dialects and of the EPO's supplement, in the order of the file."""
    lines = Path(__file__).with_name("tags.tsv").read_text("utf-8").splitlines()
    return {row.tag: row for row in (parse_row(line) for line in lines if line[:1] not in "#")}


def parse_row(line: str) -> Row:
    """Read one line of ``tags.tsv``. Raises ``ValueError`` if its kind is unknown."""
    tag, parents, follows, kind, places, inid, *labels = (line + "\t" * 5).split("\t")
    if kind not in COMPOUND_KINDS | SIMPLE_KINDS:
        raise ValueError(f"the row of {tag} has the unknown kind {kind!r}")
    return Row(
        tag,
        kind,
        _places(places),
        inid,
        tuple(filter(None, labels)),
        tuple(follows.split()),
        tuple(parents.rstrip("*").split()),
        alternates=parents.endswith("*"),
    )


def table_for(supplements: tuple[Supplement, ...]) -> Table:
    """Return the table with the tags of these supplements. The first of them takes precedence."""
    added: Table = {
        name: Row(
            name,
            "states" if tag.kind == "country" else tag.kind,
            _places(tag.field or ""),
            tag.inid,
            (tag.label,),
        )
        for supplement in reversed(supplements)
        for written, tag in supplement.tags.items()
        for name in [written.upper()]
    }
    return {**standard_table(), **added} if added else standard_table()


def _places(written: str) -> tuple[RecordPlace, ...]:
    """Read the column ``field``, such as ``events=search-completed, search_report.completed``."""
    places = []
    for place in filter(None, map(str.strip, written.split(","))):
        path, _, role = place.partition("=")
        field, _, member = path.partition(".")
        places.append(RecordPlace(field, member, role))
    return tuple(places)
