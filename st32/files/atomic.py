"""Writes files and folders whole or not at all: under another name first, and then renamed.

No other module of st32 renames anything.
"""

import os
import stat
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from io import FileIO
from itertools import count
from pathlib import Path
from typing import BinaryIO


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """Yield a stream whose bytes take the place of ``path`` only if the block ends without error.

    A symbolic link stays, and the file that it points to is replaced. A file keeps its permissions.
    """
    if path.exists() and not path.is_file():  # A pipe or a device must not be replaced.
        with path.open("wb") as stream:
            yield stream
        return
    target = Path(os.path.realpath(path))
    draft = draft_beside(target)
    try:
        with draft.open("wb") as stream:
            if target.exists():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            yield stream
        move(str(draft), str(target))
    except BaseException as error:
        with suppress(OSError):
            draft.unlink()
        if isinstance(error, OSError) and error.filename in (None, str(draft)):
            error.filename = str(path)
        raise


def write_whole(path: Path, data: bytes) -> None:
    """Put these bytes in the place of ``path``, as ``whole_file`` does."""
    with whole_file(path) as stream:
        stream.write(data)


def write_new(path: str, data: bytes) -> None:
    """Write a file directly, not atomically. That suits only a file that nobody reads yet."""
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


def move_all(moves: Sequence[tuple[Path, Path]]) -> None:
    """Rename each source to its target, in order. An error or an interruption undoes them all."""
    begun = 0
    try:
        for begun, (source, target) in enumerate(moves, 1):  # noqa: B007 - it is read below
            move(str(source), str(target))
    except BaseException:
        for source, target in reversed(moves[:begun]):
            if not source.exists():
                move(str(target), str(source))
        raise


def write_files(folder: str, files: Mapping[str, bytes]) -> None:
    """Make a folder with these files directly, not atomically. Nobody may be reading it yet."""
    Path(folder).mkdir(parents=True)
    for inner in {name.rpartition("/")[0] for name in files} - {""}:
        Path(folder, inner).mkdir(parents=True, exist_ok=True)
    for name, data in files.items():
        write_new(f"{folder}/{name}", data)


def remove(path: Path) -> None:
    """Remove a file, or a folder with all that is in it, if it is there."""
    if path.is_dir() and not path.is_symlink():
        import shutil  # Late: it loads every library for compression.

        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def write_whole_folder(path: Path, files: Mapping[str, bytes]) -> None:
    """Make a new folder with these files, which appears only once they are all written."""
    draft = draft_beside(path)
    try:
        remove(draft)  # A process with the same id may have been killed here.
        write_files(str(draft), files)
        move(str(draft), str(path))
    except BaseException as error:
        with suppress(OSError):
            remove(draft)
        if isinstance(error, OSError):
            error.filename = str(path)
        raise


def draft_beside(path: Path) -> Path:
    """Return the name under which this process writes a file before it renames it to ``path``."""
    return path.with_name(f".{path.name}.{os.getpid()}.part")


def numbered(name: str) -> Iterator[str]:
    """Yield names to try until one is free: ``name``, ``name-2``, ``name-3`` and so on."""
    yield name
    yield from (f"{name}-{number}" for number in count(2))
