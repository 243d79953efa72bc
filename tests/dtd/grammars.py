"""Reading a DTD for comparison, and comparing content models by what they accept."""

import re
from collections import deque
from functools import cache

from st32.sgml.dtd import DtdReader, DtdText
from tests.outside import ROOT, SHARED

DTD = ROOT / "dtd"
REFERENCE = SHARED / "reference"


@cache
def grammar(path, **parts):
    """``parts`` gives files for parameter entities; other files that are absent are empty."""

    def find(name, entity):
        system = re.split(r"\\", entity.system or "")[-1]
        file = path.parent / parts.get(name.lstrip("%"), system)
        return DtdText(name, file.read_text("latin-1") if file.is_file() else "", find)

    reader = DtdReader()
    reader.read(DtdText(path.name, path.read_text("latin-1"), find))
    assert reader.faults == []
    return reader.grammar("PATDOC")


def wipo():
    return grammar(DTD / "wipo.dtd")


def uspto():
    return grammar(DTD / "uspto.dtd")


def disagreements(ours, *theirs):
    """The shortest content that only ours accepts, and that only one of theirs does; or None."""
    elements = (ours, *theirs)
    names = sorted({name for element in elements for name in element.model.names})
    start = tuple(element.model.start for element in elements)
    queue, seen, found = deque([((), start)]), {start}, {}
    while queue:
        content, places = queue.popleft()
        by_ours, *by_theirs = (place is not None and place.complete for place in places)
        if by_ours != any(by_theirs):
            found.setdefault(by_ours, " ".join(content))
        for name in names:
            following = tuple(place and place.after(name) for place in places)
            if following not in seen:
                seen.add(following)
                queue.append(((*content, name), following))
    return found.get(True), found.get(False)
