"""How often a repair restores a document's meaning: ``python -m benchmarks.repairs``.

Each trial seeds one fault in one tag of a faultless document, and compares the record with that of
the faultless one. The tag's name is drawn evenly from all the names in use, so that paragraphs do
not outweigh the front page. OpenSP gets the same text, and its XML is made into a record by st32.

A fault that leaves valid SGML, such as a lost ``<P>``, is counted apart: no parser may repair it.
"""

import argparse
import random
import re
import shutil
import string
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from lxml import etree

import st32
from benchmarks.corpora import EXAMPLES, SAMPLES
from tests.sgml.osx import osx

_TAG = re.compile(r"</?([A-Za-z][\w-]*)[^<>]*>")


def _misspelt(tag: str, draw: random.Random) -> str:
    """One character of the name replaced, added, left out, or exchanged with the next."""
    start, end = next(_TAG.finditer(tag)).span(1)
    at, other = draw.randrange(start, end), draw.choice(string.ascii_uppercase + string.digits)
    slips = [tag[:at] + other + tag[at + 1 :], tag[: at + 1] + other + tag[at + 1 :]]
    slips += [tag[:at] + tag[at + 1 :]] if end - start > 1 else []
    slips += [tag[:at] + tag[at + 1] + tag[at] + tag[at + 2 :]] if at + 1 < end else []
    return draw.choice(slips)


FAULTS: dict[str, Callable[[str, random.Random], str]] = {
    "`<` lost": lambda tag, _: tag[1:],
    "`>` lost": lambda tag, _: tag[:-1],
    "`/` lost": lambda tag, _: re.sub("^</", "<", tag),
    "name misspelt": _misspelt,
    "tag lost": lambda tag, _: "",
    "tag doubled": lambda tag, _: tag * 2,
}


class Trial(NamedTuple):
    kind: str
    original: str
    damaged: str
    #: Where the faulty tag begins.
    offset: int


def faultless() -> list[str]:
    """The project's valid examples, and the samples of real text where these are at hand."""
    paths = sorted([*EXAMPLES.rglob("*.sgm"), *SAMPLES.glob("derived/*.sgm")])
    texts = (path.read_text("utf-8" if EXAMPLES in path.parents else "cp437") for path in paths)
    return [text for text in texts if not has_error(st32.parse(text))]


def trials(originals: list[str], count: int, seed: int) -> Iterator[Trial]:
    draw = random.Random(seed)
    tags: dict[str, list[re.Match[str]]] = defaultdict(list)
    for text in originals:
        for tag in _TAG.finditer(text, text.index("<PATDOC")):
            tags[tag[1]].append(tag)
    for number in range(count):
        kind = list(FAULTS)[number % len(FAULTS)]
        while True:
            tag = draw.choice(tags[draw.choice(sorted(tags))])
            if (faulty := FAULTS[kind](tag[0], draw)) != tag[0]:
                break
        text = tag.string
        yield Trial(kind, text, text[: tag.start()] + faulty + text[tag.end() :], tag.start())


def has_error(document: st32.Document) -> bool:
    return any(found.severity == "error" for found in document.diagnostics)


def _by_opensp(text: str) -> dict[str, Any] | None:
    root = etree.fromstring(osx(text).stdout or b"<NOTHING/>", etree.XMLParser(recover=True))
    try:
        return st32.parse(
            etree.tostring(root, encoding="utf-8", xml_declaration=True)
        ).record.to_dict()
    except st32.Error:
        return None


def measure(all_trials: Iterator[Trial], with_opensp: bool, show: bool) -> dict[str, Counter[str]]:
    """For each kind of fault: how many were seeded and reported, and how many of these restored."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    ours: dict[str, object] = {}
    theirs: dict[str, object] = {}
    for kind, original, damaged, offset in all_trials:
        if original not in ours:
            ours[original] = st32.parse(original).record.to_dict()
            theirs[original] = with_opensp and _by_opensp(original)
        try:
            document = st32.parse(damaged)
        except st32.Error:
            counts[kind].update(
                reported=1, opensp=int(with_opensp and _by_opensp(damaged) == theirs[original])
            )
            continue
        is_same = document.record.to_dict() == ours[original]
        if not has_error(document):
            counts[kind].update(valid=1, changed=int(not is_same))
            continue
        by_opensp = with_opensp and _by_opensp(damaged) == theirs[original]
        counts[kind].update(reported=1, st32=int(is_same), opensp=int(by_opensp))
        if show and not is_same:
            was, now = original[offset : offset + 20], damaged[max(0, offset - 30) : offset + 40]
            print(f"{kind}: {was!r} in {now!r}")
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=1200)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--no-opensp", action="store_true")
    parser.add_argument("--show", action="store_true", help="print each fault that is not restored")
    options = parser.parse_args()
    with_opensp = bool(shutil.which("osx")) and not options.no_opensp
    originals = faultless()
    counts = measure(trials(originals, options.trials, options.seed), with_opensp, options.show)
    counts["all"] = sum(counts.values(), Counter())
    print(f"{options.trials} faults in {len(originals)} documents\n")
    print("| Fault | Reported | Restored by st32 | By OpenSP | Still valid | Of these, changed |")
    print("|---|---|---|---|---|---|")
    for kind, count in counts.items():
        we, they = (f"{count[who] / max(1, count['reported']):.1%}" for who in ("st32", "opensp"))
        cells = kind, count["reported"], we, they if with_opensp else "", count["valid"]
        print(f"| {' | '.join(map(str, cells))} | {count['changed']} |")


if __name__ == "__main__":
    main()
