"""Lists the members of zip and tar archives, and opens compressed streams."""

import bz2
import gzip
import lzma
import tarfile
import weakref
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple, cast


class Member(NamedTuple):
    """A file in an archive."""

    path: str
    open: Callable[[], IO[bytes]]


def decompressed(kind: str, stream: IO[bytes]) -> IO[bytes]:
    opener = {"gzip": gzip.open, "bzip2": bz2.open, "xz": lzma.open}[kind]
    return cast("IO[bytes]", opener(stream, "rb"))  # type: ignore[operator]


def safe_path(name: str) -> str:
    """A member's path without "..", so that it cannot climb when it is looked up."""
    return "/".join(
        part for part in name.replace("\\", "/").split("/") if part not in ("", ".", "..")
    )


def zip_members(path: Path) -> Iterator[Member]:
    if not zipfile.is_zipfile(path):
        raise zipfile.BadZipFile("the zip file is cut short: its directory is missing")
    archive = zipfile.ZipFile(path)
    entries = (entry for entry in archive.infolist() if not entry.is_dir())
    return distinct(Member(safe_path(e.filename), partial(archive.open, e)) for e in entries)


def tar_members(path: Path) -> Iterator[Member]:
    """The plain files, but no links, which could lead anywhere.

    If the archive is damaged, the last member is one that raises the error when it is opened.
    """
    archive = tarfile.open(path, "r:")  # noqa: SIM115 - it lives as long as its members do
    weakref.finalize(archive, archive.fileobj.close if archive.fileobj else int)
    members = []
    try:
        for entry in archive:
            if entry.isreg() and not entry.issparse():
                members.append(Member(safe_path(entry.name), partial(_extract, archive, entry)))
        with path.open("rb") as file:
            file.seek(archive.offset)
            if file.read(tarfile.BLOCKSIZE).strip(b"\0"):
                raise tarfile.ReadError(f"a header is damaged at byte {archive.offset}")
    except tarfile.TarError as error:
        members.append(failing_member(error))
    return distinct(iter(members))


def _extract(archive: tarfile.TarFile, entry: tarfile.TarInfo) -> IO[bytes]:
    return cast("IO[bytes]", archive.extractfile(entry))


def failing_member(error: Exception) -> Member:
    """Stands for the members that were lost: opening it raises the error."""
    return Member("(the rest)", partial(_fail, error))


def _fail(error: Exception) -> IO[bytes]:
    raise error


def distinct(members: Iterator[Member]) -> Iterator[Member]:
    """The members, with a number after a path that an earlier one has too."""
    counts: dict[str, int] = {}
    for member in members:
        counts[member.path] = count = counts.get(member.path, 0) + 1
        yield member if count == 1 else member._replace(path=f"{member.path} ({count})")
