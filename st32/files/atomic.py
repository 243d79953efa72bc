"""Writes files whole or not at all."""

import os
import shutil
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from io import FileIO
from itertools import count
from pathlib import Path
from typing import BinaryIO


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """A stream whose bytes take the place of ``path`` only if the block ends without an error."""
    if path.exists() and not path.is_file():  # A pipe or a device must not be replaced.
        with path.open("wb") as stream:
            yield stream
        return
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with draft.open("wb") as stream:
            yield stream
        move(str(draft), str(path))
    except BaseException as error:
        _abandon(draft, path, error)
        raise


def write_whole(path: Path, data: bytes) -> None:
    """As ``whole_file``, for a name of our own choosing. It is done for every document."""
    draft = f"{str(path).removesuffix(path.name)}.{path.name}.part"
    try:
        write_new(draft, data)
        move(draft, str(path))
    except BaseException as error:
        _abandon(Path(draft), path, error)
        raise


def write_new(path: str, data: bytes) -> None:
    """Write a file that nobody reads yet, such as a draft."""
    with FileIO(path, "w") as file:
        while data:
            data = data[file.write(data) :]


def move(draft: str, path: str) -> None:
    """Rename a draft into place. Windows refuses that for as long as a reader has the file open."""
    for pause in (0.01, 0.1, 1, 3) if sys.platform == "win32" else ():
        with suppress(PermissionError):
            return os.replace(draft, path)  # noqa: PTH105
        time.sleep(pause)
    return os.replace(draft, path)  # noqa: PTH105 - to make a Path costs as much as the call


def _abandon(draft: Path, path: Path, error: BaseException) -> None:
    with suppress(OSError):
        draft.unlink()
    if isinstance(error, OSError) and error.filename in (None, str(draft)):
        error.filename = str(path)


def write_whole_folder(path: Path, files: Mapping[str, bytes]) -> None:
    """Put a folder of these files in the place of ``path``."""
    draft, old = (path.with_name(f".{path.name}.{role}.part") for role in ("new", "old"))
    try:
        draft.mkdir(parents=True)
        for folder in {name.rpartition("/")[0] for name in files} - {""}:
            (draft / folder).mkdir(parents=True, exist_ok=True)
        for name, data in files.items():
            write_new(f"{draft}/{name}", data)
        is_replacing = path.exists()
        if is_replacing:
            path.rename(old)
        draft.rename(path)
    except BaseException as error:
        shutil.rmtree(draft, ignore_errors=True)
        if isinstance(error, OSError):
            error.filename = str(path)
        raise
    if is_replacing:
        shutil.rmtree(old, ignore_errors=True)


def numbered(name: str) -> Iterator[str]:
    """Names to try until one is free: ``name``, ``name-2``, ``name-3`` and so on."""
    yield name
    yield from (f"{name}-{number}" for number in count(2))
