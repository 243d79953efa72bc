"""How long ``st32 serve`` takes to answer on a large site, beside a static file from that server.

    python -m benchmarks.serving FOLDER             # 100,000 small documents
    python -m benchmarks.serving FOLDER --grants 5000

The site is that of ``benchmarks.back_file``. It and its index stay in FOLDER for a second run.
Each search is a whole results page, with twenty hits, their snippets and five facets. The kinds of
search take turns over one kept connection, and nothing is cached between them.
"""

import argparse
import random
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median, quantiles
from urllib.parse import urlencode

import urllib3

from benchmarks.back_file import built, facts, grant, small

ROUNDS = 30
STATIC = "a static file"


def searches(serial: int, size: int) -> dict[str, dict[str, str]]:
    """One of each kind, about the document with this serial number."""
    made = facts(serial)
    rare, owner = made.words.split()[1], made.assignee.split()[0]
    return {
        "a rare word": {"q": rare},
        "a word in every document": {"q": "device"},
        "the same, newest first": {"q": "device", "sort": "newest"},
        "the same, narrowed": {"q": "device", "class": made.subclasses[0]},
        "the same, a late page": {"q": "device", "page": str(min(400, size // 40))},
        "a phrase": {"q": f'"{made.words.split()[0]} {rare}"'},
        "near": {"q": f"{made.words.split()[0]} NEAR5 {rare}"},
        "a prefix": {"q": f"{rare[:4]}*"},
        "a suffix": {"q": f"*{rare[2:]}"},
        "a number": {"q": f"{made.number:,}"},
        "class and owner": {"q": f"ipc:{made.subclasses[0]} AND owner:{owner}"},
        "no query": {},
    }


@contextmanager
def server(site: Path) -> Iterator[str]:
    """The address of the command, once its index is complete."""
    index = site.with_name(f"{site.name}-index")
    command = [sys.executable, "-m", "st32", "serve", str(site), "--port=0", f"--index={index}"]
    with subprocess.Popen([*command, "--quiet"], stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout is not None
            if not (found := re.search(r"http://\S+", process.stdout.readline())):
                raise SystemExit(f"{command} failed")
            start = time.perf_counter()
            while urllib3.request("GET", f"{found[0]}search.json?q=none").json()["waiting"] != 0:
                time.sleep(2)
            print(f"the index was complete after {time.perf_counter() - start:.0f} s")
            yield found[0]
        finally:
            process.terminate()


def measure(address: str, size: int) -> dict[str, list[float]]:
    """The milliseconds of each request, by its kind."""
    connection, chance = urllib3.PoolManager(), random.Random(1)
    times: dict[str, list[float]] = {}
    for _ in range(ROUNDS):
        asked = searches(chance.randrange(size), size)
        paths = {kind: f"search?{urlencode(parameters)}" for kind, parameters in asked.items()}
        for kind, path in {STATIC: "site.css", **paths}.items():
            start = time.perf_counter()
            reply = connection.request("GET", address + path)
            times.setdefault(kind, []).append(1000 * (time.perf_counter() - start))
            if reply.status != 200 or (kind != STATIC and b"data-id" not in reply.data):
                raise SystemExit(f"{path} found nothing (status {reply.status})")
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--grants", type=int, metavar="N", help="So many real-size grants instead.")
    arguments = parser.parse_args()
    make, size = (grant, arguments.grants) if arguments.grants else (small, 100_000)
    arguments.folder.mkdir(parents=True, exist_ok=True)
    with server(built(arguments.folder, make, size, ["--no-search"])) as address:
        times = measure(address, size)
    times["all searches"] = [each for kind in times if kind != STATIC for each in times[kind]]
    print(f"{f'{size:,} documents':<28}{'median':>10}{'95%':>10}")
    for kind, values in times.items():
        print(f"{kind:<28}{median(values):>7.1f} ms{quantiles(values, n=20)[-1]:>7.1f} ms")


if __name__ == "__main__":
    main()
