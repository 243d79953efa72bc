"""``st32 pack``."""

import datetime
import re
import sys
from contextlib import nullcontext
from enum import StrEnum
from itertools import chain
from pathlib import Path
from typing import Annotated

from st32.cli.arguments import Option, UsageError, output_option, positional
from st32.cli.console import Console
from st32.cli.options import Encoding, Images, Quiet
from st32.diagnostics import Diagnostic
from st32.files.atomic import whole_file
from st32.settings import Settings
from st32.volumes.pack_inputs import Gatherer
from st32.volumes.submission import Style
from st35.faults import counted
from st35.writing import volume_bytes


class Format(StrEnum):
    AWS = "aws"
    RECORDS = "records"
    BLOCKS = "blocks"


class Charset(StrEnum):
    ASCII = "ascii"
    EBCDIC = "ebcdic"


def _day(text: str) -> datetime.date:
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        raise UsageError(f"{text} is not a date") from None


def pack(
    inputs: Annotated[
        list[Path],
        positional("What unpack wrote, or SGML files with their images.", "DIR"),
    ],
    output: Annotated[
        Path,
        output_option("The volume; - is standard output.", "FILE"),
    ],
    format: Annotated[
        Format | None,
        Option(
            "A labelled AWSTAPE image, records with RDW, or blocks with BDW. "
            "By default a tape if FILE ends in .aws, or else records."
        ),
    ] = None,
    charset: Annotated[
        Charset | None, Option("By default as it was unpacked, or else ASCII.")
    ] = None,
    serial: Annotated[str, Option("The tape's name.", "NAME")] = "PAT001",
    date: Annotated[
        datetime.date | None,
        Option(
            "The date of production of new records; by default, that of publication.",
            "YYYY-MM-DD",
            convert=_day,
        ),
    ] = None,
    tiff: Annotated[bool, Option("Store new images as TIFF, not as bare Group 4.")] = False,
    encoding: Encoding = None,
    images: Images = None,
    quiet: Quiet = False,
) -> int:
    """Build an ST.35 volume from unpacked folders, or from SGML and TIFF files.

    Example: st32 pack week19 -o week19.aws --charset ebcdic --serial WEEK19
    """
    if not re.fullmatch("[A-Z0-9]{1,6}", serial):
        raise UsageError("--serial must be 1 to 6 capitals or digits")
    style = Style(charset.value if charset else None, date, tiff)
    settings = Settings(encoding, images=images)
    gatherer = Gatherer(Console(inputs, quiet), settings, style, output)
    records = chain.from_iterable(map(gatherer.records, inputs))
    if (first := next(records, None)) is None:
        if not gatherer.failed:
            nothing = Diagnostic("no-documents", "error", "no patent was found", str(inputs[0]))
            gatherer.report(nothing, True)
        return 2
    is_tape = output.suffix.lower() in (".aws", ".het")
    container = format.value if format else "aws" if is_tape else gatherer.container
    with nullcontext(sys.stdout.buffer) if str(output) == "-" else whole_file(output) as stream:
        stream.writelines(volume_bytes(chain([first], records), container, serial))
    gatherer.console.say(f"Packed {counted(gatherer.documents, 'document')}.")
    return int(gatherer.failed)
