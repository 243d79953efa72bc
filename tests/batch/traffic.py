"""Prints the bytes that cross the network for each document: ``python -m tests.batch.traffic``."""

import tempfile
from pathlib import Path

from tests.batch.hosts import cluster
from tests.batch.test_hosts import write_texts

COUNT = 400


def main():
    with tempfile.TemporaryDirectory() as scratch, cluster(Path(scratch)) as hosts:
        for job, options in ("xml", []), ("publish", ["--no-search"]):
            for words in 2000, 20_000, 200_000:
                write_texts(source := Path(scratch, "week.sgm"), COUNT, words)
                before = hosts.traffic()
                if hosts.st32(job, source, "-o", f"{job}{words}", "--quiet", *options).wait():
                    raise SystemExit(f"{job} failed")
                size, sent = source.stat().st_size, hosts.traffic() - before
                print(f"{job}, {size // COUNT:,} bytes each: {sent // COUNT:,} bytes sent")


if __name__ == "__main__":
    main()
