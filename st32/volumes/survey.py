"""What ``inspect`` and ``unpack`` share: the records of the inputs as they stand, with no SGML."""

from collections.abc import Iterator
from pathlib import Path

import st35
from st32.diagnostics import Diagnostic, Reporter
from st32.reader.reading import prefix_id
from st32.sources.source import Notice
from st32.sources.volumes import as_diagnostic
from st32.sources.walk import Input, name_of, volumes_among
from st35.media import Volume
from st35.volumes import survey


class VolumeSurvey:
    def __init__(self, inputs: list[Input], report: Reporter) -> None:
        self.failed = False
        #: How many documents have been read so far.
        self.count = 0
        #: Each volume so far. The last is the one that is being read.
        self.volumes: list[Volume] = []
        self.inputs: list[tuple[str, Path]] = []
        self._report = report
        for found in volumes_among(inputs):
            if isinstance(found, Notice):
                self.report(*found)
            else:
                self.inputs.append((found.name, found.path))
        if not self.inputs and not self.failed:
            names = ", ".join(map(name_of, inputs[:3]))
            self.report(Diagnostic("no-documents", "error", "no volume was found", names), True)

    def report(self, diagnostic: Diagnostic, failed: bool) -> None:
        self.failed |= failed
        self._report(diagnostic, failed)

    def documents(self, patents_expected: bool = True) -> Iterator[tuple[str, st35.Document]]:
        """Each document with its id. Faults and broken images are reported on the way."""
        for found in survey(self.inputs, self.volumes):
            if isinstance(found, st35.Document):
                id = prefix_id(found) or found.name
                self.count += 1
                for fault in (*found.faults, *found.broken_images()):
                    self.report(as_diagnostic(fault, id), fault.lost)
                yield id, found
            elif found.code == "no-patents" and not patents_expected:
                self.report(Diagnostic(found.code, "note", found.message, found.source), False)
            else:
                self.report(as_diagnostic(found), found.lost)
