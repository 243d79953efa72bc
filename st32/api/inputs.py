"""Inputs and outputs in the forms in which Python's users have them."""

import io
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, cast

from st32.files.atomic import whole_file
from st32.sources.walk import Input

PathName = str | os.PathLike[str]
#: A path, a binary file, or any iterable of them.
Inputs = PathName | IO[bytes] | Iterable[PathName | IO[bytes]]
#: A file that is written whole or not at all, or an open binary file.
Output = PathName | IO[bytes]


def listed(inputs: Iterable[Inputs]) -> list[Input]:
    """All the inputs in one list, which is gone through twice: volumes are looked for first."""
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
    """The output's path, unless it is an open file."""
    return Path(output) if isinstance(output, str | os.PathLike) else None


@contextmanager
def opened(output: Output) -> Iterator[IO[bytes]]:
    """A stream to write to. The caller's own file is left open."""
    if isinstance(output, str | os.PathLike):
        with whole_file(Path(output)) as stream:
            yield stream
    elif isinstance(output, io.TextIOBase):
        raise TypeError('an output file must be opened in binary mode, with "wb"')
    else:
        yield output
