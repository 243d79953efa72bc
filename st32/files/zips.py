"""Lists the members of a zip file, and finds those that its directory has lost.

A zip file describes each member twice: in a header before its data, and in the directory at the end
of the file. ``zipfile`` trusts the directory. Here an entry counts only if the member's header
agrees with it, and all the bytes that no such entry accounts for are searched for more headers. So
a file that is cut short, joined to another, or damaged in its directory still gives its members.
"""

import io
import lzma
import struct
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple, cast

from st32.files.members import ArchiveContents, FileExtent, find_all, open_extents, read_at

_HEADER = struct.Struct("<4sBxHH4xIIIHH")
_MEMBER, _DESCRIPTOR, _END = b"PK\3\4", b"PK\7\x08", b"PK\5\6"
_END_SIZE, _LONGEST_COMMENT = 22, 65535
_ENCRYPTED, _HAS_DESCRIPTOR, _UTF8 = 0x01, 0x08, 0x800
#: A count or a size with this value stands in a Zip64 record instead.
_LARGE_COUNT, _LARGE_SIZE = 0xFFFF, 0xFFFF_FFFF
_NEWEST_VERSION, _LAST_METHOD, _LONGEST_NAME = 63, 99, 4096
_JOIN = "join the parts with zip -s 0 first"
#: The methods of compression that ``zipfile`` does not know. It knows Zstandard from Python 3.14.
_OTHER_METHODS = {
    1: "Shrink",
    **dict.fromkeys(range(2, 6), "Reduce"),
    6: "Implode",
    9: "Deflate64",
    93: "Zstandard",
    95: "xz",
    98: "PPMd",
}
#: What ``zipfile`` raises for a damaged member, apart from ``stores.READ_ERRORS``.
_MEMBER_ERRORS: tuple[type[Exception], ...] = (lzma.LZMAError, zipfile.BadZipFile)
if sys.version_info >= (3, 14):
    with suppress(ImportError):  # Python can be built without Zstandard.
        from compression.zstd import ZstdError

        _MEMBER_ERRORS += (ZstdError,)


class _MemberStream(zipfile.ZipExtFile):
    """The bytes of a member. Damage raises ``OSError``, as it does in any other file."""

    def read(self, n: int | None = -1) -> bytes:
        try:
            return super().read(n)
        except _MEMBER_ERRORS as error:
            raise OSError(str(error)) from None

    def read1(self, n: int | None = -1) -> bytes:
        try:
            return super().read1(n)
        except _MEMBER_ERRORS as error:
            raise OSError(str(error)) from None


class _MemberHeader(NamedTuple):
    """A member as its header describes it."""

    info: zipfile.ZipInfo
    #: The offset of its data.
    start: int

    @property
    def end(self) -> int:
        return self.start + self.info.compress_size


def has_members(path: Path) -> bool:
    """Say whether a file that does not begin as a zip file has members of one further in."""
    with path.open("rb") as file:
        return next(_unlisted(file, 0, path.stat().st_size), None) is not None


def zip_contents(path: Path) -> ArchiveContents:
    """Return the files of a zip file, with or without a sound directory."""
    contents, size = ArchiveContents(), path.stat().st_size
    with path.open("rb") as file:
        entries, fault = _directory(file, size)
        confirmed = {entry: header for entry in entries if (header := _confirmed(file, entry))}
        members = _with_unlisted(file, list(confirmed.values()), size)
        is_first_part = read_at(file, 0, 4) == _DESCRIPTOR
    for member in members:
        if not member.info.filename.endswith("/"):
            contents.add(member.info.filename, partial(_open, path, member))
    offsets = {member.info.header_offset for member in members}
    for entry in entries:
        if entry not in confirmed and entry.header_offset not in offsets:
            offset = min(max(entry.header_offset, 0), size)
            contents.report(offset, f"the header of {entry.filename} is damaged or missing")
    unlisted = [member.info for member in members if member.info not in confirmed]
    if fault:
        advice = f"; if it is a part of a split zip file, {_JOIN}"
        found = f"; {len(members):,} members were found by their own headers"
        contents.report(size, fault + found + advice * is_first_part)
    elif unlisted:
        message = (
            f"the directory does not account for {len(unlisted):,} of the members, which were found"
            " by their own headers; either it is damaged, or two zip files were joined"
        )
        contents.report(unlisted[0].header_offset, message)
    return contents


def _directory(file: IO[bytes], size: int) -> tuple[list[zipfile.ZipInfo], str | None]:
    """Return the entries of the directory, and what is wrong with the directory as a whole."""
    tail = read_at(file, max(0, size - _END_SIZE - _LONGEST_COMMENT), _END_SIZE + _LONGEST_COMMENT)
    end = tail.rfind(_END, 0, max(0, len(tail) - _END_SIZE + len(_END)))
    if end < 0:
        return [], "the zip file is cut short: its directory is missing"
    if any(tail[end + 4 : end + 6].strip(b"\xff")):  # The number of this part, from 0.
        return [], f"it is the last part of a split zip file; {_JOIN}"
    try:
        entries = zipfile.ZipFile(file).infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OverflowError, OSError):
        return [], "the directory of the zip file is damaged"
    count = int.from_bytes(tail[end + 10 : end + 12], "little")
    if count not in (len(entries) & _LARGE_COUNT, _LARGE_COUNT):
        return entries, f"the directory counts {count:,} members, but lists {len(entries):,}"
    return entries, None


def _confirmed(file: IO[bytes], entry: zipfile.ZipInfo) -> _MemberHeader | None:
    """Return the member of this entry of the directory, if its header says the same."""
    header = _header_at(file, entry.header_offset) if 0 <= entry.header_offset < 2**62 else None
    if header is None:
        return None
    own = header.info
    # Some writers put backslashes in only one of the two names.
    if own.orig_filename.replace("\\", "/") != entry.orig_filename.replace("\\", "/"):
        return None
    return _MemberHeader(entry, header.start)


def _with_unlisted(file: IO[bytes], listed: list[_MemberHeader], size: int) -> list[_MemberHeader]:
    """Return the listed members and those that lie between them, in the order of the file."""
    members: list[_MemberHeader] = []
    position = unlisted_end = 0
    for member in sorted(listed, key=lambda member: member.start):
        if between := list(_unlisted(file, position, member.info.header_offset)):
            members += between
            unlisted_end = between[-1].end
        # A file that is cut short may end with the directory of a zip file that is its member.
        if member.start > unlisted_end:
            members.append(member)
        position = max(member.end, unlisted_end)
    return members + list(_unlisted(file, position, size))


def _unlisted(file: IO[bytes], start: int, end: int) -> Iterator[_MemberHeader]:
    """Yield the members whose headers begin in this range."""
    while header := next(
        filter(None, (_header_at(file, at) for at in find_all(file, _MEMBER, start, end))), None
    ):
        if header.info.flag_bits & _HAS_DESCRIPTOR or header.info.compress_size == _LARGE_SIZE:
            _measure(file, header)
        yield header
        start = header.end


def _header_at(file: IO[bytes], offset: int) -> _MemberHeader | None:
    fixed = read_at(file, offset, _HEADER.size).ljust(_HEADER.size, b"\0")
    signature, version, flags, method, crc, packed, size, name_size, extra = _HEADER.unpack(fixed)
    if signature != _MEMBER or version > _NEWEST_VERSION or method > _LAST_METHOD:
        return None
    name = file.read(name_size) if name_size <= _LONGEST_NAME else b""
    if not name or b"\0" in name:
        return None
    info = zipfile.ZipInfo(name.decode("utf-8" if flags & _UTF8 else "cp437", "replace"))
    info.header_offset, info.flag_bits, info.compress_type = offset, flags, method
    info.CRC, info.compress_size, info.file_size = crc, packed, size
    return _MemberHeader(info, offset + _HEADER.size + name_size + extra)


def _measure(file: IO[bytes], header: _MemberHeader) -> None:
    """Fill in the sizes of a member whose header has none, from the record after its data."""
    info, end = header.info, file.seek(0, io.SEEK_END)
    info.file_size = 2**62  # The data ends where its compression says, and the CRC checks that.
    for offset in find_all(file, b"PK", header.start, end):
        signature, crc, size = struct.unpack("<4sII", read_at(file, offset, 12).ljust(12, b"\0"))
        if signature == _DESCRIPTOR and size == (offset - header.start) & _LARGE_SIZE:
            info.CRC, end = crc, offset
            break
        # A zip file that is stored in this one has headers too, and they do not end the member.
        if info.compress_type != zipfile.ZIP_STORED and _header_at(file, offset):
            end = offset
            break
    info.compress_size = max(0, end - header.start)


def _open(path: Path, member: _MemberHeader) -> IO[bytes]:
    """Open a member. Its CRC is checked when it has been read to its end."""
    info = member.info
    if info.flag_bits & _ENCRYPTED:
        raise OSError("it is encrypted; unpack the zip file with its password first")
    data = open_extents(path, FileExtent(member.start, info.compress_size))
    try:
        return cast("IO[bytes]", _MemberStream(data, "r", info, None, True))
    except RuntimeError:  # That includes NotImplementedError.
        data.close()
        method = _OTHER_METHODS.get(info.compress_type, f"method {info.compress_type}")
        raise OSError(
            f"it is compressed with {method}, which st32 cannot read; unpack it with 7z x first"
        ) from None
