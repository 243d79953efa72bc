"""Turns the documents of volumes into folders of ordinary files."""

from pathlib import Path

import st35
from st32.files.atomic import numbered, write_whole_folder
from st32.files.names import unreserved
from st32.sgml import decoding
from st32.volumes.survey import VolumeSurvey
from st35.packing import Manifest, read_manifest
from st35.prefixes import TEXT_CODECS
from st35.unpacking import MANIFEST, digest, document_files, raw_records
from st35.writing import PackError


def unpack_into(output: Path, survey: VolumeSurvey, encoding: str | None) -> int:
    """Write a folder for each document, and return how many there are."""
    # Later volumes may change earlier ones, so pack must know which came first.
    manifests = (_manifest(path.parent) for path in output.glob(f"*/{MANIFEST}"))
    order = max((manifest.order for manifest in manifests if manifest), default=0)
    used: set[str] = set()
    for id, document in survey.documents():
        id = unreserved(id)
        folder = _folder_for(document, id, output, used)
        used.add(folder.name)
        if not folder.exists():
            order += 1
            codec, container = encoding or _codec(document), survey.volumes[-1].container
            write_whole_folder(folder, document_files(document, id, codec, order, container))
    return len(used)


def _manifest(folder: Path) -> Manifest | None:
    try:
        return read_manifest(folder)
    except PackError:
        return None


def _folder_for(document: st35.Document, id: str, output: Path, used: set[str]) -> Path:
    """A new folder, or the one in which an earlier run put these very records."""
    sha256 = digest(raw_records(document))

    def suits(folder: Path) -> bool:
        manifest = _manifest(folder)
        return manifest.sha256 == sha256 if manifest else not folder.exists()

    return next(filter(suits, (output / name for name in numbered(id) if name not in used)))


def _codec(document: st35.Document) -> str:
    if document.text is None:
        return TEXT_CODECS[document.charset]
    return decoding.codec_of(document.text)
