"""Fuzzes the reader of ISO 9660 images, and pycdlib behind it.

    mkdir -p /tmp/corpus && genisoimage -J -r -no-pad examples/office/delivery \\
        | tail -c +32769 > /tmp/corpus/disc
    python fuzz/discs.py /tmp/corpus -max_total_time=300 -timeout=10

The bytes stand after the disc's empty system area. Whatever they are, only what a damaged archive
raises may be raised, and no file's path may lead upward.
"""

import contextlib
import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["st32.files", "pycdlib"]):
    from st32.files.discs import disc_members
    from st32.files.stores import READ_ERRORS

_SYSTEM_AREA = bytes(16 * 2048)


def try_disc(data: bytes) -> None:
    with tempfile.TemporaryDirectory() as scratch, contextlib.suppress(*READ_ERRORS):
        image = Path(scratch, "disc.iso")
        image.write_bytes(_SYSTEM_AREA + data)
        for member in disc_members(image):
            if member.path.startswith("/") or ".." in member.path.split("/"):
                raise AssertionError(f"{member.path} leads out of the disc")
            with member.open() as file:
                file.read(2**20)


if __name__ == "__main__":
    atheris.Setup(sys.argv, try_disc)
    atheris.Fuzz()
