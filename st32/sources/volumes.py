"""Turns the logical records of volumes into sources."""

import os
from collections.abc import Iterator, Sequence
from hashlib import sha256
from pathlib import Path

import st35
from st32.diagnostics import Diagnostic
from st32.sources.source import Notice, Source, VolumeFile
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
    digests = {name: _digest(path) for name, path in inputs}
    for found in scan(inputs) if merge else survey(inputs, []):
        if isinstance(found, st35.Fault):
            yield Notice(as_diagnostic(found), found.lost)
        else:
            digest = digests[found.source]
            yield Source(
                found.source, found.text, encoding, logical_record=found, volumes=(digest,)
            )


def _digest(path: Path) -> str:
    """A volume's size and its two ends, where the labels are, stand for the whole."""
    try:
        with path.open("rb") as file:
            start, size = file.read(_DIGESTED), file.seek(0, os.SEEK_END)
            file.seek(max(0, size - _DIGESTED))
            return sha256(b"%d %b%b" % (size, start, file.read())).hexdigest()
    except OSError:  # It is reported when the volume is read.
        return ""


def as_diagnostic(fault: st35.Fault, document: str | None = None) -> Diagnostic:
    place = fault.source, document
    return Diagnostic(fault.code, fault.severity, fault.message, *place, offset=fault.offset)
