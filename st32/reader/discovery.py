"""Finds all the sources of a run, in the order of its inputs.

A file may go on from one volume to another, and a later volume may change an earlier one. So the
inputs are first searched for volumes, and these are read together, at the place of the first.
Facsimiles come last, so that a text which is given with one can claim its pages.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from st32.reader.sharing import SharedImages
from st32.settings import Settings
from st32.sources.source import Notice, Source, VolumeFile
from st32.sources.walk import Input, Walk

if TYPE_CHECKING:
    from st32.reader.facsimiles import Facsimiles


def find_sources(
    inputs: Sequence[Input], settings: Settings, walk: Walk | None = None, merge: bool = True
) -> Iterator[Source | Notice]:
    """Each document of the inputs, not yet read, and between them what is wrong with an input.

    Without ``merge``, the records that change a document come as they stand, for a caller that
    applies them to what it holds already.
    """
    facsimiles: Facsimiles | None = None
    sharing = SharedImages(settings)
    for found in _in_order(walk or Walk(settings.encoding), inputs, settings, merge):
        if isinstance(found, Source) and settings.link_images:
            yield from sharing.notices(found)
        if isinstance(found, VolumeFile):
            from st32.reader.facsimiles import Facsimiles  # Late: loose texts need no st35.

            facsimiles = facsimiles or Facsimiles(settings, merge)
            facsimiles.add(found)
        elif facsimiles and isinstance(found, Source) and found.content:
            yield from facsimiles.paired(found)
        else:
            yield found
    if facsimiles:
        yield from facsimiles.unclaimed()


def _in_order(
    walk: Walk, inputs: Sequence[Input], settings: Settings, merge: bool
) -> Iterator[Source | Notice | VolumeFile]:
    """The sources, and each ST.33 volume, unread, as soon as it is known."""
    known = walk.volumes(inputs)
    yield from (volume for volume in known if volume.kind == "st33")
    names = {volume.name for volume in known}
    waiting = [volume for volume in known if volume.kind != "st33"]
    late = []  # Those that the search could not see: in a pipe, or in an archive within another.
    for found in walk.over(inputs, settings.images):
        if not isinstance(found, VolumeFile) or (found.name not in names and found.kind == "st33"):
            yield found
        elif found.name not in names:
            late.append(found)
        elif waiting and found.kind != "st33":
            yield from _documents(walk, waiting, settings, merge)
            waiting = []
    if late:
        yield from _documents(walk, late, settings, merge)


def _documents(
    walk: Walk, volumes: list[VolumeFile], settings: Settings, merge: bool
) -> Iterator[Source | Notice]:
    from st32.sources.volumes import documents

    for found in documents(volumes, settings.encoding, merge):
        if isinstance(found, Source):
            walk.meter.read += found.size
        yield found
