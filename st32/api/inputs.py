"""Accepts paths and open binary files as inputs and outputs.

An output path is written whole or not at all, and a report may not replace an input or patent data.
"""

import io
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, cast

from st32.diagnostics import UsageError
from st32.files.atomic import whole_file
from st32.patterns import regex
from st32.sources import kinds
from st32.sources.walk import Input

_PATENT_LINE = regex(rb"(?im)^(?:\xef\xbb\xbf)?\s*<(?:\?xml|(?:!DOCTYPE\s+)?PATDOC|SDO)")

PathName = str | os.PathLike[str]
#: A path, a binary file, or any iterable of them.
Inputs = PathName | IO[bytes] | Iterable[PathName | IO[bytes]]
#: A file that is written whole or not at all, or an open binary file.
Output = PathName | IO[bytes]


def listed(inputs: Iterable[Inputs]) -> list[Input]:
    """Return all the inputs in one flat list. Raises ``TypeError`` for what is no input."""
    found: list[Input] = []
    for each in inputs:
        if isinstance(each, str | os.PathLike):
            found.append(Path(each))
        elif isinstance(each, io.TextIOBase):
            raise TypeError('an input file must be opened in binary mode, with "rb"')
        elif hasattr(each, "read"):
            found.append(cast("IO[bytes]", each))
        elif isinstance(each, bytes | bytearray):
            raise TypeError("bytes are no input; give them to st32.parse, or in an io.BytesIO")
        elif isinstance(each, Iterable):
            found += listed(cast("Iterable[Inputs]", each))
        else:
            raise TypeError(f"an input is a path or a binary file, not {type(each).__name__}")
    return found


def path_of(output: Output | None) -> Path | None:
    """Return the output's path, or None if the output is an open file."""
    return Path(output) if isinstance(output, str | os.PathLike) else None


def refuse_to_replace_data(output: Path, inputs: Iterable[Input]) -> None:
    """Raise ``UsageError`` if a report or a log would replace an input or any patent data."""
    if not output.is_file():
        return
    if any(isinstance(each, Path) and each.exists() and output.samefile(each) for each in inputs):
        raise UsageError(f"{output} is one of the inputs")
    with output.open("rb") as file:
        head = file.read(kinds.HEAD)
    # A report quotes tags too, but no line of it begins with one of a patent.
    if b"\0" in head or _PATENT_LINE.search(head) or head.startswith(b"%PDF"):
        raise UsageError(f"{output} exists, and is no report; choose another name")


@contextmanager
def opened(output: Output) -> Iterator[IO[bytes]]:
    """Yield a stream that writes to the output. The caller's own file is left open."""
    if isinstance(output, str | os.PathLike):
        with whole_file(Path(output)) as stream:
            yield stream
    elif isinstance(output, io.TextIOBase):
        raise TypeError('an output file must be opened in binary mode, with "wb"')
    else:
        yield output
