"""Lists the files of an ISO 9660 image, such as that of a CD-ROM.

pycdlib reads the directories. A file is then read straight from its extents, through a handle of
its own, so that any number can be open at once and in any process.
"""

import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import IO, NamedTuple

from pycdlib.dr import DirectoryRecord
from pycdlib.pycdlib import PyCdlib

from st32.files.archives import Member, distinct, safe_path

#: The version that ends a name, with the full stop of one that has no suffix: ``README.;1``.
_VERSION = re.compile(r"\.?;[0-9]+\Z")
#: ISO 9660 allows 8 levels of folders, and its extensions any number.
_DEEPEST = 64


class _Extent(NamedTuple):
    start: int
    size: int


class _DiscFile(NamedTuple):
    image: Path
    extents: tuple[_Extent, ...]
    #: Whether the image is cut short before the file's end.
    is_cut: bool

    def open(self) -> IO[bytes]:
        return io.BufferedReader(_ExtentReader(self))


class _ExtentReader(io.RawIOBase):
    def __init__(self, file: _DiscFile) -> None:
        self._image = file.image.open("rb", buffering=0)
        self._left = [extent for extent in reversed(file.extents) if extent.size > 0]
        self._is_cut = file.is_cut

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        if not self._left:
            if self._is_cut:
                raise EOFError("the disc's image is cut short before the end of this file")
            return 0
        start, size = self._left.pop()
        self._image.seek(start)
        count = self._image.readinto(buffer[:size])
        if count < size and count:
            self._left.append(_Extent(start + count, size - count))
        return count

    def close(self) -> None:
        self._image.close()
        super().close()


def disc_members(path: Path) -> Iterator[Member]:
    """The plain files, under their long names if the disc has any. Raises OSError for damage."""
    size = path.stat().st_size
    with path.open("rb") as image:
        image.seek(16 * 2048)  # The primary volume descriptor has the disc's size in blocks.
        descriptor = image.read(132)
        stated = int.from_bytes(descriptor[84:88]) * int.from_bytes(descriptor[130:132])
        lacking = f"the image has {size:,} of the disc's {stated:,} bytes" if size < stated else ""
        try:
            disc = PyCdlib()
            disc.open_fp(image)
            members = list(_members(disc, path, size, bool(lacking)))
        except Exception as error:  # pycdlib raises a dozen kinds on bad data.
            cause = lacking or f"{type(error).__name__}: {error}".removeprefix(
                "PyCdlibInvalidISO: "
            )
            raise OSError(f"the disc's directories cannot be read ({cause})") from None
    if not members:
        raise OSError("the disc's directories list no file")
    return distinct(iter(members))


def _members(disc: PyCdlib, path: Path, size: int, is_short: bool) -> Iterator[Member]:
    """Rock Ridge's names are preferred to Joliet's, which are cut at 64 characters."""
    naming = "rr_path" if disc.has_rock_ridge() else "joliet_path" if disc.has_joliet() else ""
    codec = "utf-16-be" if naming == "joliet_path" else "utf-8"
    block = disc.logical_block_size
    folders = [("", disc.get_record(**{naming or "iso_path": "/"}))]
    for folder, record in folders:  # It grows as folders are met.
        assert isinstance(record, DirectoryRecord)
        if folder.count("/") > _DEEPEST:
            raise ValueError(f"folders are nested deeper than {_DEEPEST}")
        continued = {id(child.data_continuation) for child in record.children}
        for child in record.children:
            if child.is_dot() or child.is_dotdot() or child.is_symlink() or id(child) in continued:
                continue
            ridge = child.rock_ridge if naming == "rr_path" else None
            written = (ridge and ridge.name()) or child.file_identifier()
            name = f"{folder}/{_VERSION.sub('', written.decode(codec, 'replace'))}"
            if ridge and ridge.cl_to_moved_dr:  # A deep folder, which is stored further up.
                folders.append((name, ridge.cl_to_moved_dr))
            elif not child.is_dir():
                extents = tuple(_extents(child, block))
                # pycdlib makes a file that reaches past the end of the image end there.
                is_cut = any(
                    length < 0 or start + length > size or (start + length == size and is_short)
                    for start, length in extents
                )
                yield Member(safe_path(name), _DiscFile(path, extents, is_cut).open)
            elif not (ridge and ridge.relocated_record()):
                folders.append((name, child))


def _extents(record: DirectoryRecord | None, block: int) -> Iterator[_Extent]:
    while record is not None:
        # A file's extended attributes, if it has any, fill the first blocks of its extent.
        yield _Extent((record.extent_location() + record.xattr_len) * block, record.data_length)
        record = record.data_continuation
