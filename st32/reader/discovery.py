"""Finds all the sources of a run, in the order of its inputs.

Volumes are read together, at the place of the first, since a file may go on from one to another.
Facsimiles come last, so that a text which is given with one can claim its images first.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from st32.settings import Settings
from st32.sources.source import Notice, Source
from st32.sources.walk import Input, VolumeFile, Walk

if TYPE_CHECKING:
    from st32.reader.facsimiles import Facsimiles


def find_sources(
    inputs: Sequence[Input], settings: Settings, walk: Walk | None = None
) -> Iterator[Source | Notice]:
    walk = walk or Walk(settings.encoding)
    known = walk.volumes(inputs)
    facsimiles: Facsimiles | None = None
    if st33 := [volume for volume in known if volume.kind == "st33"]:
        from st32.reader.facsimiles import Facsimiles

        facsimiles = Facsimiles(st33, settings)
    for found in _in_order(walk, inputs, known, settings):
        if facsimiles and isinstance(found, Source) and found.text:
            found = found._replace(facsimile=facsimiles.claim(found))
        yield found
    if facsimiles:
        yield from facsimiles.unclaimed()


def _in_order(
    walk: Walk, inputs: Sequence[Input], known: list[VolumeFile], settings: Settings
) -> Iterator[Source | Notice]:
    names = {volume.name for volume in known}
    waiting = [volume for volume in known if volume.kind != "st33"]
    late = []
    for found in walk.over(inputs):
        if not isinstance(found, VolumeFile):
            yield found
        elif found.name not in names:
            late.append(found)
        elif waiting and found.kind != "st33":
            yield from _documents(walk, waiting, settings)
            waiting = []
    if late:
        yield from _documents(walk, late, settings)


def _documents(
    walk: Walk, volumes: list[VolumeFile], settings: Settings
) -> Iterator[Source | Notice]:
    from st32.sources.volumes import documents

    for found in documents(volumes, settings.encoding):
        if isinstance(found, Source):
            walk.meter.read += found.size
        yield found
