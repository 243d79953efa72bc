"""Writes files whole or not at all."""

import os
import shutil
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
        draft.replace(path)
    except BaseException as error:
        _abandon(draft, path, error)
        raise


def write_whole(path: Path, data: bytes) -> None:
    """As ``whole_file``, for a name of our own choosing. It is done for every document."""
    draft = f"{str(path).removesuffix(path.name)}.{path.name}.part"
    try:
        _write(draft, data)
        os.replace(draft, path)  # noqa: PTH105 - to make a Path costs as much as the call
    except BaseException as error:
        _abandon(Path(draft), path, error)
        raise


def _write(path: str, data: bytes) -> None:
    with FileIO(path, "w") as file:
        while data:
            data = data[file.write(data) :]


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
            _write(f"{draft}/{name}", data)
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
