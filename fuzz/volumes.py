"""Fuzzes the volume reader, the pictures, and the way from records to files and back.

    mkdir -p /tmp/corpus && cp examples/patents.aws /tmp/corpus
    python fuzz/volumes.py /tmp/corpus -max_total_time=300

Whatever the bytes, only PictureError may be raised, and a document that was read without loss
must come back from its folder byte for byte.
"""

import contextlib
import json
import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["st35"]):
    from st35 import Document, PictureError
    from st35.listing import document_lines, document_values, outline, volume_lines
    from st35.media import Volume
    from st35.packing import folder_records, read_manifest
    from st35.pdf import facsimile_pdf
    from st35.unpacking import document_files, raw_records
    from st35.volumes import recognise, scan, survey

_QUICK_PIXELS = 4_000_000


def try_volume(data: bytes) -> None:
    recognise(data)
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "volume")
        path.write_bytes(data)
        for event in scan([("volume", path)]):
            if isinstance(event, Document):
                _show(event)
        volumes: list[Volume] = []
        for event in survey([("volume", path)], volumes):
            if isinstance(event, Document):
                json.dumps(document_values(outline(event, event.name)))
                list(document_lines(event, event.name, prefixes=True))
                _round_trip(event, Path(scratch))
        list(volume_lines(volumes[0]))


def _show(document: Document) -> None:
    for component in document.components:
        with contextlib.suppress(PictureError):
            if picture := component.picture:
                width, height = picture.size()
                if width * height > _QUICK_PIXELS:
                    return
                picture.png()
    facsimile_pdf(document)


def _round_trip(document: Document, folder: Path) -> None:
    if any(fault.lost for fault in document.faults):
        return
    files = document_files(document, document.name, document.encoding or "cp437", 1, "AWSTAPE")
    for name, content in files.items():
        (folder / name).write_bytes(content)
    if folder_records(read_manifest(folder)) != list(raw_records(document)):
        raise AssertionError(f"{document.name} came back changed")


if __name__ == "__main__":
    atheris.Setup(sys.argv, try_volume)
    atheris.Fuzz()
