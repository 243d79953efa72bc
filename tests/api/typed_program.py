"""A user's program, for ``mypy --strict --disallow-any-expr`` against the installed wheel."""

from collections.abc import Iterator
from pathlib import Path
from typing import assert_type

import st32


@st32.rule("office-title-long", meaning="The title is too long.", mend="Shorten it.")
def short_titles(document: st32.Document) -> Iterator[st32.Finding]:
    for title in document.xml.iter("B542"):
        if len(title.text or "") > 200:
            yield st32.Finding("office-title-long", "the title has over 200 characters", title)


def show(progress: st32.Progress) -> None:
    print(progress.stage, progress.done, progress.total)


def main(tape: Path) -> None:
    for document in st32.read([tape, "more/"], strict=True, audit=True):
        assert_type(document.faultless, bool)
        assert_type(document.record.claims[0], st32.Claim)
        assert_type(document.record.inventors[0].address, st32.Address | None)
        assert_type(document.images[0].picture.png(), bytes)
        print(st32.render(document), document.record.to_dict()["id"])
    for record in st32.records(tape, jobs=8):
        assert_type(record.title, dict[str, str])
    with tape.open("rb") as file:
        report = st32.validate(file, rules=[short_titles], severities={"claim-order": "note"})
    assert_type(report.diagnostics[0].severity, st32.Severity)
    assert_type(report.to_json(), str)
    assert_type(st32.publish(tape, output="site", on_progress=show).counts.done, int)
    assert_type(st32.convert(tape, output="xml", format="st36").ok, bool)
    print(st32.feed(tape, output="feed.jsonl"), st32.index(tape, output="index"))
    assert_type(st32.search("index", "winch").hits[0].id, str)
    print(st32.unpack(tape, output="loose"), st32.pack("loose", output="again.aws"))
    print(st32.withdraw("site", "EP9000001A1"), st32.rebuild("site"), st32.inspect(tape))
    assert_type(st32.explain("claim-order").mend, str)
