"""Builds the benchmarks' inputs from sample documents. Every copy gets a number of its own."""

import re
import shutil
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SAMPLES = ROOT.parent / "shared" / "samples"
EXAMPLES = ROOT / "examples" / "sources"

_OWN_NUMBER = re.compile(rb"(<B110>(?:<DNUM><PDAT>)?[A-Z]*)([0-9]+)")
_FRONT = "<SDOBI><B100><B110>{}<B130>A1<B140><DATE>19990101<B190>EP</SDOBI>"


def documents(paths: list[Path]) -> list[bytes]:
    """The documents of these files, some of which hold many."""
    texts = (path.read_bytes() for path in sorted(paths))
    return [part for text in texts for part in re.split(rb"(?=<\?xml )", text) if part]


def renumbered(document: bytes, serial: int) -> bytes:
    """A copy with another number, wherever that stands: in the names of its files too."""
    found = _OWN_NUMBER.search(document)
    assert found is not None
    old = found[2]
    return document.replace(old, b"%0*d" % (len(old), 100_000 + serial))


def copies(originals: list[bytes], size: int) -> Iterator[bytes]:
    """Rounds of all the originals, until there are ``size`` bytes."""
    total = 0
    for serial, original in enumerate(cycle(originals)):
        if total >= size and serial % len(originals) == 0:
            return
        total += len(original)
        yield renumbered(original, serial)


def write(path: Path, originals: list[bytes], size: int) -> Path:
    with path.open("wb") as file:
        file.writelines(copies(originals, size))
    return path


def utility_grants(path: Path, size: int, form: str = "xml") -> Path:
    """A weekly file of US utility grants that have 150 kB on average, as ``xml`` or ``sgm``.

    They are copies of two real grants, of 240 kB and 30 kB, four to three.
    """
    folder = SAMPLES / ("uspto" if form == "xml" else "derived")
    long, short = ((folder / f"US0{n}.{form}").read_bytes() for n in (6337117, 6336130))
    return write(path, [long, short] * 3 + [long], size)


def with_drawings(folder: Path, count: int) -> int:
    """Copies of the example's documents with their TIFF files; returns how many images."""
    originals = sorted(path for path in EXAMPLES.iterdir() if path.is_dir())
    for serial, original in zip(range(count), cycle(originals)):
        copy = folder / str(serial)
        shutil.copytree(original, copy)
        for text in copy.glob("*.sgm"):
            text.write_bytes(renumbered(text.read_bytes(), serial))
    return len(list(folder.rglob("*.tif")))


def long_document(path: Path, piece: str, size: int) -> Path:
    """One document whose description is ``piece`` again and again; a row makes one long table."""
    body = "".join(piece.format(number) for number in range(size // len(piece)))
    body = f"<P><TAB CO=3>{body}</TAB>" if piece.startswith("<ROW>") else body
    path.write_text(f"<PATDOC>{_FRONT.format(1)}<SDODE>{body}</PATDOC>")
    return path


def tiny_documents(path: Path, count: int) -> Path:
    """Documents of one line, whose cost is all that of a document as such."""
    fronts = (_FRONT.format(100_000 + serial) for serial in range(count))
    path.write_text("".join(f"<PATDOC>{front}<SDODE><P>A gear.</PATDOC>\n" for front in fronts))
    return path
