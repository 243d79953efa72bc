"""Measures the work on a tape whose drawings fill A4 pages at 300 dpi, in CPU time.

    python -m benchmarks.tapes [DOCUMENTS]

Each document is the first example's text with eight sheets, on which the examples' drawings are
laid out in a different way each time.
"""

import io
import random
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from PIL import Image

import st32
import st35
from benchmarks.corpora import EXAMPLES, renumbered

_A4 = 2480, 3508
_SHEETS = 8
_RUNS = 3


def write_tape(folder: Path, count: int) -> Path:
    """A tape of this many documents, which share their sheets."""
    drawings = [Image.open(path) for path in sorted(EXAMPLES.rglob("*.tif"))]
    chance = random.Random(35)
    (folder / "sheets").mkdir()
    for page in range(1, _SHEETS + 1):
        sheet = Image.new("1", _A4, "white")
        for top in (120, _A4[1] // 2):
            sheet.paste(chance.choice(drawings), (chance.randrange(100, 500), top))
        sheet.save(folder / f"sheets/{page}.tif", compression="group4", dpi=(300, 300))
    text = (EXAMPLES / "EP9000001A1/EP9000001A1.sgm").read_bytes()
    lines = (line for line in text.splitlines(keepends=True) if b"<EMI" not in line)
    tags = (f'<EMI ID="{n}.1" HE=297 WI=210 FILE="{n}.tif">' for n in range(1, _SHEETS + 1))
    text = b"".join(lines).replace(b"</SDODR>", "".join(tags).encode() + b"</SDODR>")
    (folder / "texts.sgm").write_bytes(b"".join(renumbered(text, n) for n in range(count)))
    tape = folder / "tape.aws"
    if not st32.pack(folder / "texts.sgm", images=folder / "sheets", output=tape).ok:
        raise SystemExit("the tape could not be packed")
    return tape


def command_seconds(*arguments: str | Path) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [sys.executable, "-m", "st32", *arguments, "--jobs", "1"]
    subprocess.run(command, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def milliseconds_each(convert: Callable[[bytes], object], files: list[bytes]) -> float:
    start = time.process_time()
    for file in files:
        convert(file)
    return (time.process_time() - start) * 1000 / len(files)


def by_st32(file: bytes) -> None:
    st35.Picture.from_file(file, "sheet.tif").png()


def by_pillow(file: bytes) -> None:
    Image.open(io.BytesIO(file)).save(io.BytesIO(), "PNG")


def main(count: int) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        tape, site = write_tape(Path(scratch), count), Path(scratch, "site")
        sheets = [path.read_bytes() for path in Path(scratch, "sheets").iterdir()]
        rounds = []
        for _ in range(_RUNS):
            shutil.rmtree(site, ignore_errors=True)
            rounds.append(
                (
                    command_seconds("validate", tape),
                    command_seconds("publish", tape, "-o", site, "--no-search"),
                    milliseconds_each(by_st32, sheets),
                    milliseconds_each(by_pillow, sheets),
                )
            )
        size = tape.stat().st_size / 1e6
    validate, publish, ours, pillow = map(min, zip(*rounds, strict=True))
    print(f"{count} documents, {count * _SHEETS} sheets, {size:.0f} MB; the best of {_RUNS} runs")
    print(f"validate {validate:.2f} s, publish {publish:.2f} s: {validate / publish:.2f}")
    print(f"a sheet to PNG {ours:.1f} ms, by Pillow {pillow:.1f} ms: {ours / pillow:.2f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100)
