"""Turns the logical records of volumes into sources."""

from collections.abc import Iterator, Sequence
from hashlib import sha256
from typing import NamedTuple

import st35
from st32.diagnostics import Diagnostic
from st32.files.disk import DiskFile
from st32.sources.ranges import RecordRange
from st32.sources.source import Notice, RecordOrigin, Source, VolumeFile
from st35.byte_ranges import in_memory
from st35.media import HEAD_SIZE
from st35.spans import span_of
from st35.tapes import TapeFormat, tape_format
from st35.volumes import scan, survey

#: How much of each end of a volume goes into its digest.
_DIGESTED = 65536


def documents(
    volumes: Sequence[VolumeFile], encoding: str | None, merge: bool = True
) -> Iterator[Source | Notice]:
    """The documents of these volumes, which are read as one, since a file may span several.

    With ``merge``, a change to some components comes as the whole document after the change.
    """
    inputs = [(volume.name, volume.path) for volume in volumes]
    known = {volume.name: _looked_at(volume) for volume in volumes}
    for found in scan(inputs) if merge else survey(inputs, []):
        if isinstance(found, st35.Fault):
            yield Notice(as_diagnostic(found), found.lost)
        else:
            origins = (known[found.source].origin_of(found),)
            yield Source(found.source, found.text, encoding, logical_record=found, origins=origins)


class _KnownVolume(NamedTuple):
    digest: str
    #: None for a temporary copy, which may be gone by the time that a worker looks.
    file: DiskFile | None = None
    form: TapeFormat | None = None

    def origin_of(self, record: st35.Document) -> RecordOrigin:
        if self.file and (span := span_of(record, self.form)):
            return RecordOrigin(self.digest, RecordRange(self.file, span))
        return RecordOrigin(self.digest)


def _looked_at(volume: VolumeFile) -> _KnownVolume:
    """A volume's size and its two ends, where the labels are, stand for the whole in its digest."""
    try:
        file = DiskFile.at(volume.path)
        with volume.path.open("rb") as stream:
            head = stream.read(HEAD_SIZE)
            stream.seek(max(0, file.size - _DIGESTED))
            digest = sha256(b"%d %b%b" % (file.size, head[:_DIGESTED], stream.read())).hexdigest()
    except OSError:  # It is reported when the volume is read.
        return _KnownVolume("")
    return _KnownVolume(digest, None if volume.is_copy else file, tape_format(in_memory(head, "")))


def as_diagnostic(fault: st35.Fault, document: str | None = None) -> Diagnostic:
    place = fault.source, document
    return Diagnostic(fault.code, fault.severity, fault.message, *place, offset=fault.offset)
