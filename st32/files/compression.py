"""Decompresses gzip, bzip2 and xz, and goes on after damage.

A file may hold many compressed streams, one after another. The standard library's readers stop at
the first that is damaged, and those of bzip2 and xz take it for padding and say nothing. Here every
byte of the file has to be part of a sound stream, or padding. Reading goes on at the next stream,
and zeros take the place of what was lost, so that the two sides are never joined unnoticed.
"""

import bz2
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from typing import NamedTuple, Protocol

from st32.patterns import regex

#: How much is decompressed at a time. What the step that meets the damage has made is lost.
_INPUT_STEP, _OUTPUT_STEP = 2**14, 2**17
_KEPT = 2**17
_LONGEST_SIGNATURE = 10
_IN_PLACE_OF_LOST = bytes(512)


class _Decompressor(Protocol):
    @property
    def eof(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...
    def decompress(self, data: bytes, /, max_length: int) -> bytes: ...


class _Compression(NamedTuple):
    signature: re.Pattern[bytes]
    decompressor: Callable[[], _Decompressor]


_COMPRESSIONS = {
    "gzip": _Compression(regex(rb"\x1f\x8b\x08[\0-\x1f]"), lambda: zlib.decompressobj(31)),
    "bzip2": _Compression(regex(rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)"), bz2.BZ2Decompressor),
    "xz": _Compression(regex(rb"\xfd7zXZ\0"), lzma.LZMADecompressor),
}


class _CompressedBytes:
    """The file's bytes as they are used up. The latest are kept, so that they can be searched."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks, self._held = chunks, bytearray()
        #: The offsets in the file of the first byte that is held, and of the next to be used.
        self._first = self.offset = 0

    def peek(self) -> bytes:
        """Return the next bytes without using them up. They are empty at the end of the file."""
        start = self.offset - self._first
        end = start + _INPUT_STEP
        while len(self._held) < end and (chunk := next(self._chunks, None)) is not None:
            self._held += chunk
        return bytes(self._held[start:end])

    def advance(self, count: int) -> None:
        self.offset += count
        first = max(self._first, self.offset - _KEPT)
        del self._held[: first - self._first]
        self._first = first

    def go_back(self, offset: int) -> None:
        """Return to this offset, or to the earliest byte that is still held."""
        self.offset = max(offset, self._first)

    def skip_to(self, signature: re.Pattern[bytes]) -> bool:
        """Go on to the next signature or the end, and say whether only zeros were passed."""
        only_zeros = True
        while data := self.peek():
            match = signature.search(data)
            unsearched = _LONGEST_SIGNATURE if len(data) == _INPUT_STEP else 0
            count = match.start() if match else len(data) - unsearched
            only_zeros &= not data[:count].strip(b"\0")
            self.advance(count)
            if match:
                break
        return only_zeros


def decompress(kind: str, chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Yield all that can be decompressed. If anything cannot, raise OSError after that."""
    compression, source = _COMPRESSIONS[kind], _CompressedBytes(chunks)
    first_fault, faults, has_output, has_hole = None, 0, False, False
    while source.peek():
        start = None
        try:
            _pass_padding(source, compression.signature)
            start = source.offset
            for data in _one_stream(source, compression.decompressor()):
                yield _IN_PLACE_OF_LOST + data if has_hole else data
                has_output, has_hole = True, False
        except _StreamError as error:
            first_fault = first_fault or f"the {kind} data {error}"
            faults, has_hole = faults + 1, has_output
            if start is not None:  # A decoder may run into the next stream before it gives up.
                source.go_back(start + 1)
            source.skip_to(compression.signature)
    if first_fault:
        raise OSError(first_fault + (f"; {faults - 1:,} more parts are damaged" * (faults > 1)))


class _StreamError(Exception):
    """One stream cannot be read to its end. The message completes a sentence about the data."""


def _pass_padding(source: _CompressedBytes, signature: re.Pattern[bytes]) -> None:
    start = source.offset
    only_zeros = source.skip_to(signature)
    if count := source.offset - start:
        from st35.blocks import is_padding  # Late: loose texts need nothing of st35.

        if not (only_zeros and is_padding(count, source.offset)):
            what = "only zeros" if only_zeros else "no stream"
            raise _StreamError(f"has {what} between bytes {start:,} and {source.offset:,}")


def _one_stream(source: _CompressedBytes, decompressor: _Decompressor) -> Iterator[bytes]:
    start = source.offset
    while not decompressor.eof and (data := source.peek()):
        rest, is_full = data, True
        while is_full and not decompressor.eof:
            try:
                output = decompressor.decompress(rest, _OUTPUT_STEP)
            except (OSError, zlib.error, lzma.LZMAError):
                place = f"between bytes {start:,} and {source.offset + len(data):,}"
                message = f"is damaged {place}, and any text that came from there may be wrong"
                raise _StreamError(message) from None
            if output:
                yield output
            # Only zlib hands back the input that it has not used.
            rest = getattr(decompressor, "unconsumed_tail", b"")
            is_full = len(output) == _OUTPUT_STEP
        source.advance(len(data) - len(decompressor.unused_data))
    if not decompressor.eof and source.offset > start:
        raise _StreamError(f"is cut short at byte {source.offset:,}")
