"""Lists the files of an ISO 9660 image, such as that of a CD-ROM (ECMA-119).

A disc has a tree of directories with short names, to which Rock Ridge may add long ones. Joliet
adds a second tree for the same files. The tree with the best names is read first, and the other
then gives any file that the first has lost. The path tables repeat the trees, and are not read.

A disc has no checksums, but each number in a directory is written twice, and a directory has a
fixed shape. Whatever breaks that shape is reported, and costs no more than the rest of its sector.
"""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, NamedTuple

from st32.files.members import ArchiveContents, FileExtent, find_all, open_extents, read_at
from st32.patterns import regex

_SECTOR = 2048
_FIRST_DESCRIPTOR, _MOST_DESCRIPTORS = 16 * _SECTOR, 64
_PRIMARY, _SUPPLEMENTARY, _LAST = b"\1CD001", b"\2CD001", b"\xffCD001"
_JOLIET_ESCAPES = (b"%/@", b"%/C", b"%/E")
_SHORTEST_RECORD = 34
_IS_FOLDER, _GOES_ON = 0x02, 0x80
_ITSELF, _PARENT = b"\0", b"\1"
#: The number 1 in both orders of bytes. Nearly every record has it as its volume's number.
_VOLUME_ONE, _VOLUME_OFFSET = b"\1\0\0\1", 28
#: The version that ends a name, with the full stop of one that has no suffix: ``README.;1``.
_VERSION = regex(r"\.?;[0-9]+\Z")
#: ISO 9660 allows 8 levels of folders, and its extensions any number.
_DEEPEST = 64
_MOST_CONTINUATIONS = 8


class _DirectoryRecord(NamedTuple):
    """One entry of a directory (ECMA-119, 9.1)."""

    offset: int
    #: How many blocks of extended attributes stand before the data.
    attribute_blocks: int
    block: int
    size: int
    flags: int
    name: bytes
    #: The bytes after the name, where Rock Ridge has its entries.
    system_use: bytes


def disc_contents(path: Path) -> ArchiveContents:
    """Return the plain files of a disc, under their long names if it has any."""
    with path.open("rb") as image:
        return _DiscReader(path, image).read()


class _DiscReader:
    """Lists the files of one disc image, and collects the damage that it meets."""

    def __init__(self, path: Path, image: IO[bytes]) -> None:
        self._path, self._image, self._size = path, image, path.stat().st_size
        self._contents = ArchiveContents()
        self._block_size = _SECTOR
        self._directory_sectors: set[int] = set()

    def read(self) -> ArchiveContents:
        primary, joliet = self._descriptors()
        if primary is None:
            self._contents.report(_FIRST_DESCRIPTOR, "the disc has no primary volume descriptor")
        else:
            self._check_size(primary)
        roots = [(primary, "utf-8"), (joliet, "utf-16-be")]
        if not (primary and self._has_rock_ridge(primary)):
            roots.reverse()
        known: set[int] = set()
        for descriptor, codec in roots:
            files = list(self._tree(descriptor, codec)) if descriptor else []
            for name, extents in files:
                if not known or (extents[0].size and extents[0].start not in known):
                    self._contents.add(name, partial(open_extents, self._path, *extents))
            known = {extents[0].start for _, extents in files}
        return self._contents

    def _descriptors(self) -> tuple[int | None, int | None]:
        """Return the offsets of the primary volume descriptor and of Joliet's."""
        primary = joliet = None
        for offset in islice(range(_FIRST_DESCRIPTOR, self._size, _SECTOR), _MOST_DESCRIPTORS):
            head = read_at(self._image, offset, 91)
            if head.startswith(_LAST):
                break
            if head.startswith(_PRIMARY):
                primary = primary or offset
            elif head.startswith(_SUPPLEMENTARY) and head.endswith(_JOLIET_ESCAPES):
                joliet = joliet or offset
        return primary, joliet

    def _check_size(self, descriptor: int) -> None:
        blocks = _number(read_at(self._image, descriptor + 80, 4))
        stated = blocks * _number(read_at(self._image, descriptor + 128, 2))
        later = find_all(self._image, _PRIMARY, max(stated, descriptor + 1), self._size)
        if self._size < stated:
            message = f"the image is cut short: the disc has {stated:,} bytes"
            self._contents.report(self._size, message)
        elif offset := next(later, None):
            message = "another disc or session follows, which was not read; mount it to read it"
            self._contents.report(offset, message)

    def _has_rock_ridge(self, descriptor: int) -> bool:
        root = self._root(descriptor)
        start = root.block * self._block_size if root else self._size
        return read_at(self._image, start + _SHORTEST_RECORD, 2) == b"SP"

    def _root(self, descriptor: int) -> _DirectoryRecord | None:
        self._block_size = _number(read_at(self._image, descriptor + 128, 2))
        return _record(read_at(self._image, descriptor + 156, _SHORTEST_RECORD), descriptor + 156)

    def _tree(self, descriptor: int, codec: str) -> Iterator[tuple[str, list[FileExtent]]]:
        """Yield the path and the extents of each file in one tree of directories."""
        has_rock_ridge = self._has_rock_ridge(descriptor)
        if (root := self._root(descriptor)) is None:
            self._contents.report(descriptor, "the disc's volume descriptor is damaged")
            return
        folders = [("", root.block + root.attribute_blocks)]
        for folder, block in folders:  # It grows as folders are met.
            extents: list[FileExtent] = []
            records = list(self._directory(folder, block * self._block_size))
            for record, following in zip(records, [*records[1:], None], strict=False):
                entries = self._rock_ridge(record) if has_rock_ridge else {}
                written = (entries.get(b"NM") or record.name).decode(codec, "replace")
                path = f"{folder}/{_VERSION.sub('', written)}"
                first_block = record.block + record.attribute_blocks
                if b"CL" in entries:  # A deep folder, which is stored further up.
                    folders.append((path, _number(entries[b"CL"][:4])))
                elif self._is_folder(record):
                    folders += [] if b"RE" in entries else [(path, first_block)]
                elif b"SL" not in entries:  # A symbolic link could lead anywhere.
                    self._check_attributes(record, path)
                    extents.append(FileExtent(first_block * self._block_size, record.size))
                    if not (
                        record.flags & _GOES_ON and following and following.name == record.name
                    ):
                        yield path, extents
                        extents = []

    def _is_folder(self, record: _DirectoryRecord) -> bool:
        """Say whether a record is that of a folder.

        A folder that has lost its flag is known by its first record, which points to the folder
        itself.
        """
        if record.flags & _IS_FOLDER or not record.size or record.size % _SECTOR:
            return bool(record.flags & _IS_FOLDER)
        first = _record(read_at(self._image, record.block * self._block_size, 255), 0)
        return first is not None and (first.name, first.block) == (_ITSELF, record.block)

    def _check_attributes(self, record: _DirectoryRecord, path: str) -> None:
        """Report a record whose extended attributes lack their version (ECMA-119, 9.5)."""
        version = record.block * self._block_size + 180
        if record.attribute_blocks and read_at(self._image, version, 1) != b"\1":
            self._contents.report(record.offset, f"the directory's record of {path} is damaged")

    def _directory(self, folder: str, start: int) -> Iterator[_DirectoryRecord]:
        """Yield the records of a folder's files and sub-folders, and report the damage to them."""
        message = f"the directory of {folder or '/'} is damaged, and files may be missing"
        own = _record(read_at(self._image, start, 255), start)
        if own is None or own.name != _ITSELF or folder.count("/") > _DEEPEST:
            self._contents.report(min(start, self._size), message)
            return
        for offset in range(start, start + max(own.size, 1), _SECTOR):
            sector = read_at(self._image, offset, min(_SECTOR, start + own.size - offset))
            if not sector or offset in self._directory_sectors:
                self._contents.report(min(offset, self._size), message)
                return
            self._directory_sectors.add(offset)
            position = 0
            while record := _record(sector[position : position + 255], offset + position):
                position += sector[position]
                if record.name not in (_ITSELF, _PARENT):
                    yield record
            if not position or sector[position:].strip(b"\0"):
                self._contents.report(offset + position, message)

    def _rock_ridge(self, record: _DirectoryRecord) -> dict[bytes, bytes]:
        """Return the data of a record's entries by their signatures. A name's parts are joined."""
        entries: dict[bytes, bytes] = {}
        area = record.system_use
        for _ in range(_MOST_CONTINUATIONS):
            while len(area) >= 4 and area[2] >= 4:
                signature, data, area = area[:2], area[4 : area[2]], area[area[2] :]
                is_name = signature == b"NM"
                entries[signature] = entries.get(signature, b"") + data[1:] if is_name else data
            if (continuation := entries.pop(b"CE", None)) is None:
                break
            block, offset, size = (_number(continuation[at : at + 4]) for at in (0, 8, 16))
            area = read_at(self._image, block * self._block_size + offset, min(size, _SECTOR))
        return entries


def _record(data: bytes, offset: int) -> _DirectoryRecord | None:
    """Return the directory record that these bytes begin with, or None if they begin with none."""
    if len(data) < _SHORTEST_RECORD or not data[32] or not 33 + data[32] <= data[0] <= len(data):
        return None
    name_end = 33 + data[32]
    if data.endswith(b"\0\0", 33, name_end):  # It was wiped from the middle of its name on.
        return None
    system_use = data[name_end + name_end % 2 : data[0]]
    # A length that is too great would take the next record for a part of this one.
    inner = data.find(_VOLUME_ONE, _SHORTEST_RECORD + _VOLUME_OFFSET, data[0] + _VOLUME_OFFSET)
    if not _numbers_agree(data) or (inner > 0 and _numbers_agree(data[inner - _VOLUME_OFFSET :])):
        return None
    block, size = _number(data[2:6]), _number(data[10:14])
    return _DirectoryRecord(offset, data[1], block, size, data[25], data[33:name_end], system_use)


def _numbers_agree(record: bytes) -> bool:
    """Say whether a record's block and size are the same in both their byte orders.

    Some writers leave the second form of a number empty, or give it the byte order of the first.
    Both are accepted.
    """
    pairs = ((record[at : at + 4], record[at + 4 : at + 8]) for at in (2, 10))
    return all(second in (first[::-1], first, bytes(4)) for first, second in pairs)


def _number(data: bytes) -> int:
    return int.from_bytes(data, "little")
