"""What ten more documents cost in a large site and in a small one, and its search in a browser.

    python -m benchmarks.back_file grants FOLDER    # real-size grants: 1,000 against 100
    python -m benchmarks.back_file small FOLDER     # --no-search: 100,000 against 1,000
    python -m benchmarks.back_file search FOLDER    # 5,000 real-size grants, in Chromium

The sites stay in FOLDER, and a second run uses them again. The documents come as an office's do:
3,500 to a week, with many assignees of which a few have most, and with citations of earlier ones.
"""

import argparse
import os
import random
import re
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from datetime import date, timedelta
from functools import cache, partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from benchmarks.corpora import SAMPLES

FIRST_NUMBER = 7_000_000
#: How many times ten documents are added. More than the eight after which small parts are joined.
CALLS = 9

_SYLLABLES = [consonant + vowel for consonant in "bdfgklmnprstvz" for vowel in "aeiou"]
#: A rare word, which also opens the index; another; a word that is nowhere; and common ones.
_QUERIES = ("pugibabax", "sevebabax", "xylophonqz", "telecommunications", "recording layer")


class Facts(NamedTuple):
    """What is made up for the document with some serial number."""

    number: int
    date: str
    subclasses: list[str]
    assignee: str
    cited: list[int]
    #: Words that few other documents have, as a real vocabulary grows with each document.
    words: str


class Usage(NamedTuple):
    #: Of the command and all its processes.
    cpu_seconds: float
    #: The peak of the largest process.
    megabytes: float


def word(serial: int) -> str:
    """A made-up word, different for each number."""
    return "".join(_SYLLABLES[serial // 70**place % 70] for place in range(4)) + "x"


def facts(serial: int) -> Facts:
    chance = random.Random(serial)
    subclasses = [int(600 ** chance.random()) for _ in range(2)]
    rare = [serial, *(chance.randrange(10**6, 2 * 10**6) for _ in range(30))]
    return Facts(
        FIRST_NUMBER + serial,
        f"{date(2002, 1, 1) + timedelta(weeks=serial // 3500):%Y%m%d}",
        [f"{'ABCDEFGH'[n % 8]}{n // 8 % 15 + 1:02}{'BCDFG'[n // 120]}" for n in subclasses],
        f"{word(int(50_000 ** chance.random())).title()} Example Works",
        [FIRST_NUMBER + chance.randrange(-serial - 1, serial) for _ in range(8)],
        " ".join(map(word, rare)),
    )


@cache
def _real_grant(name: str) -> str:
    return (SAMPLES / "uspto" / name).read_text("utf-8")


def grant(serial: int) -> str:
    """One of two real grants, of 242 and 31 kB, in a mix that has 152 kB on average."""
    text, made = _real_grant(f"US0633{6130 if serial % 7 % 2 else 7117}.xml"), facts(serial)
    for tag, values in (
        ("B110", [f"{made.number:08}"]),
        ("B140", [made.date]),
        ("B210", [f"{9_000_000 + serial:08}"]),
        ("B511", [f"{made.subclasses[0]}  100"]),
        ("B731", [made.assignee]),
        ("B561", list(map(str, made.cited))),
    ):
        text = _with_values(text, tag, values)
    return re.sub(r"(?s)<SDOAB>.*?<PDAT>", rf"\g<0>{made.words} ", text, count=1)


def _with_values(text: str, tag: str, values: list[str]) -> str:
    """The grant with these values in the first elements with this tag."""
    pattern, rest = rf"(?s)(<{tag}>.*?<PDAT>)[^<]*", iter(values)
    return re.sub(pattern, lambda found: found[1] + next(rest), text, count=len(values))


def small(serial: int) -> str:
    """A front page, an abstract and a claim."""
    made = facts(serial)
    return (
        f"<PATDOC><SDOBI LA=EN><B100><B110>{made.number}<B130>A1<B140><DATE>{made.date}<B190>EP"
        f"</B100><B200><B210>{serial + 1}<B220><DATE>20000101</B200>"
        f"<B500><B510><B511>{made.subclasses[0]} 1/00"
        f"<B512>{made.subclasses[1]} 3/02</B510><B540><B542>Made-up {word(serial)} device</B540>"
        f"<B560>{''.join(f'<B561>EP-A-{number}' for number in made.cited)}</B560></B500>"
        f"<B700><B710><B711><SNM>{made.assignee}</B710></B700></SDOBI>"
        f"<SDOAB LA=EN><P>A device with {made.words}.</SDOAB>"
        f"<SDOCL LA=EN><OL><LI>A device with a {word(serial)}.</OL></SDOCL></PATDOC>\n"
    )


def publish(site: Path, make: Callable[[int], str], serials: range, options: list[str]) -> Usage:
    """Run the command on the documents with these serial numbers."""
    # Not beside the sites, where the search for a text's images would look into them.
    source = site.parent / "input" / "week.sgm"
    source.parent.mkdir(exist_ok=True)
    with source.open("w", encoding="utf-8") as file:
        file.writelines(map(make, serials))
    command = [sys.executable, "-m", "st32", "publish", str(source), "-o", str(site), *options]
    with site.with_suffix(".log").open("w") as log:
        _, status, usage = os.wait4(subprocess.Popen(command, stderr=log).pid, 0)
    source.unlink()
    if status:
        raise SystemExit(f"{command} failed; see {log.name}")
    return Usage(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def built(folder: Path, make: Callable[[int], str], size: int, options: list[str]) -> Path:
    """The site of so many documents, which is published unless an earlier run has left it."""
    site = folder / f"{make.__name__}-{size}"
    if not (site / "index.html").exists():
        seconds, megabytes = publish(site, make, range(size), options)
        print(f"{site.name}: built in {seconds:.0f} s of CPU, with at most {megabytes:.0f} MB")
    return site


def compare(folder: Path, make: Callable[[int], str], sizes: list[int], options: list[str]) -> None:
    """Add ten documents to each site in turn, several times."""
    sites = {built(folder, make, size, options): list[Usage]() for size in sizes}
    starts = {site: sum(path.name[:2] in ("EP", "US") for path in site.iterdir()) for site in sites}
    for call in range(CALLS):
        for site, costs in sites.items():
            first = starts[site] + 10 * call
            costs.append(publish(site, make, range(first, first + 10), options))
    for site, costs in sites.items():
        seconds, megabytes = zip(*costs, strict=True)
        print(
            f"ten more in {starts[site]:,}: median {median(seconds):.2f} s of CPU"
            f" ({min(seconds):.2f} to {max(seconds):.2f}), at most {max(megabytes):.0f} MB"
        )
    few, many = (median(cost.cpu_seconds for cost in costs) for costs in sites.values())
    print(f"ratio {many / few:.2f}; it must not pass 1.5")


class _CountingHandler(SimpleHTTPRequestHandler):
    sent = 0

    def copyfile(self, source: Any, outputfile: Any) -> None:
        data = source.read()
        _CountingHandler.sent += len(data)
        outputfile.write(data)

    def log_message(self, format: str, *args: Any) -> None:
        pass


def search(site: Path) -> None:
    """Time searches in Chromium, from the last key to the results, over HTTP on loopback."""
    from playwright.sync_api import sync_playwright

    ThreadingHTTPServer.request_queue_size = 128
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(_CountingHandler, directory=site))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    print(f"{len(list(site.glob('search-index/part-*')))} parts")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page()
        tab.set_default_timeout(300_000)
        tab.goto(f"http://127.0.0.1:{server.server_port}/index.html")
        box = tab.get_by_placeholder("Search the full text")
        session = browser.new_browser_cdp_session()

        def processes() -> Any:
            return session.send("SystemInfo.getProcessInfo")["processInfo"]

        for query in _QUERIES:
            before = sum(process["cpuTime"] for process in processes())
            start, _CountingHandler.sent = time.perf_counter(), 0
            box.fill(query)
            answer = tab.locator(".count", has_text="found").inner_text()
            seconds, megabytes = time.perf_counter() - start, _CountingHandler.sent / 1e6
            cpu = sum(process["cpuTime"] for process in processes()) - before
            print(f"{query}: {answer} in {seconds:.1f} s ({cpu:.1f} of CPU), {megabytes:.1f} MB")
        statuses = [Path(f"/proc/{process['id']}/status").read_text() for process in processes()]
        peak = max(int(size) for text in statuses for size in re.findall(r"VmHWM:\s*(\d+)", text))
        print(f"the browser's largest process: {peak / 1024:.0f} MB")
    server.shutdown()


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("measure", choices=["grants", "small", "search"])
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    if arguments.measure == "grants":
        compare(arguments.folder, grant, [100, 1_000], [])
    elif arguments.measure == "small":
        compare(arguments.folder, small, [1_000, 100_000], ["--no-search"])
    else:
        search(built(arguments.folder, grant, 5_000, []))


if __name__ == "__main__":
    main()
