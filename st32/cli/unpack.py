"""``st32 unpack``."""

from pathlib import Path
from typing import Annotated

import st35
from st32.cli.arguments import output_option
from st32.cli.console import Console
from st32.cli.options import Encoding, Inputs, Quiet
from st32.files.atomic import numbered, write_whole_folder
from st32.sgml import decoding
from st32.volumes.survey import VolumeSurvey
from st35.faults import counted
from st35.packing import Manifest, read_manifest
from st35.prefixes import TEXT_CODECS
from st35.unpacking import MANIFEST, digest, document_files, raw_records
from st35.writing import PackError


def unpack(
    inputs: Inputs,
    output: Annotated[Path, output_option("Write each document to DIR/ID/.", "DIR")],
    encoding: Encoding = None,
    quiet: Quiet = False,
) -> int:
    """Turn volumes into ordinary files: text in UTF-8, TIFFs and a manifest.

    No folder is overwritten. st32 pack makes the same records of them again.

    Example: st32 unpack week19.aws -o week19
    """
    console = Console(inputs, quiet)
    survey = VolumeSurvey(inputs, console.report)
    # Later volumes may change earlier ones, so pack must know which came first.
    manifests = (_manifest(path.parent) for path in output.glob(f"*/{MANIFEST}"))
    order = max((manifest.order for manifest in manifests if manifest), default=0)
    used: set[str] = set()
    for id, document in survey.documents():
        folder = _folder_for(document, id, output, used)
        used.add(folder.name)
        if not folder.exists():
            order += 1
            codec, container = encoding or _codec(document), survey.volumes[-1].container
            write_whole_folder(folder, document_files(document, id, codec, order, container))
    if not used:
        return 2
    console.say(f"Unpacked {counted(len(used), 'document')}.")
    return int(survey.failed)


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
