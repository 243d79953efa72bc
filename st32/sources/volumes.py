"""Turns the logical records of volumes into sources."""

from collections.abc import Iterator, Sequence

import st35
from st32.diagnostics import Diagnostic
from st32.sources.source import Notice, Source
from st32.sources.walk import VolumeFile
from st35.volumes import scan


def documents(volumes: Sequence[VolumeFile], encoding: str | None) -> Iterator[Source | Notice]:
    """All volumes are read together, since a file may go on from one to another."""
    for found in scan([(volume.name, volume.path) for volume in volumes]):
        if isinstance(found, st35.Fault):
            yield Notice(as_diagnostic(found), found.lost)
        else:
            yield Source(found.source, found.text, encoding, logical_record=found)


def as_diagnostic(fault: st35.Fault, document: str | None = None) -> Diagnostic:
    place = fault.source, document
    return Diagnostic(fault.code, fault.severity, fault.message, *place, offset=fault.offset)
