"""The extensions of a made-up patent office, XX: one rule, one supplement and one template."""

from collections.abc import Iterator
from pathlib import Path

import st32

HERE = Path(__file__).parent
LONGEST_TITLE = 60


@st32.rule(
    "office-title-long",
    severity="warning",
    meaning=f"The office's bulletin has room for {LONGEST_TITLE} characters of a title.",
    mend="Shorten the title.",
)
def titles_are_short(document: st32.Document) -> Iterator[st32.Finding]:
    for title in document.xml.iter("B542"):
        length = len("".join(title.itertext()).strip())
        if length > LONGEST_TITLE:
            yield st32.Finding("office-title-long", f"the title has {length} characters", title)


supplement = st32.Supplement(
    name="example-office",
    dtd=HERE / "office.dtd",
    offices=("XX",),
    tags={"B199XX": st32.Tag("Renewal fee due", field="renewal_due", kind="date")},
    claims=("XCLAIM",),
    paragraphs=("HAZARD",),
)

plugin = st32.Plugin(
    name="example-office",
    rules=[titles_are_short],
    supplements=[supplement],
    templates=HERE / "templates",
)
