"""Goes through the inputs of ``pack``, and gives the records of each document that it can."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from st32.diagnostics import Diagnostic, Error, Reporter
from st32.reader.discovery import find_sources
from st32.reader.reading import likely_id, read_source
from st32.settings import Settings
from st32.sources.source import Notice, Source
from st32.sources.walk import Walk
from st32.volumes import submission
from st35.packing import folder_records, read_manifest
from st35.records import FRAMINGS
from st35.unpacking import MANIFEST
from st35.writing import Container, PackError


@dataclass
class PackInputs:
    reporter: Reporter
    settings: Settings
    style: submission.Style
    #: The volume being written, which may lie among the inputs.
    output: Path | None
    documents: int = 0
    failed: bool = False
    #: What the records were in before they were unpacked, short of a tape.
    container: Container = "records"

    def records(self, path: Path) -> Iterator[bytes]:
        """First the unpacked folders under this input, in their order; then all other texts."""
        folders = {manifest.parent for manifest in path.rglob(MANIFEST)}
        folders = {f for f in folders if not any(p[0] == "." for p in f.relative_to(path).parts)}
        for folder in sorted(folders, key=lambda folder: (folder.parent, _order(folder), folder)):
            yield from self._unpacked(folder)
        walk = Walk(self.settings.encoding, avoid=self.output)
        for found in find_sources([path], self.settings, walk):
            name = found.diagnostic.source if isinstance(found, Notice) else found.name
            if not folders.isdisjoint(Path(name or "").parents):
                continue
            if isinstance(found, Notice):
                self.report(*found)
            else:
                yield from self._loose(found)

    def report(self, diagnostic: Diagnostic, failed: bool) -> None:
        self.failed |= failed
        self.reporter(diagnostic, failed)

    def _unpacked(self, folder: Path) -> list[bytes]:
        try:
            manifest = read_manifest(folder)
            records = folder_records(manifest, self.style.charset)
        except PackError as error:
            return self._refuse(str(error), str(folder), None)
        if manifest.damage:
            message = f"it was unpacked from damaged records ({manifest.damage[0]})"
            self.report(Diagnostic("packed-damaged", "warning", message, str(folder)), False)
        if manifest.container == FRAMINGS[8]:
            self.container = "blocks"
        self.documents += 1
        return records

    def _loose(self, source: Source) -> list[bytes]:
        if source.logical_record:
            return self._refuse(
                "it is in a volume; unpack that first", source.name, likely_id(source)
            )
        try:
            document = read_source(source, self.settings)
        except Error as error:
            self.report(replace(error.diagnostic, source=source.name), True)
            return []
        try:
            records = submission.records(source, document, self.settings, self.style)
        except PackError as error:
            return self._refuse(str(error), source.name, document.id)
        for diagnostic in document.diagnostics:
            self.report(diagnostic, False)
        self.documents += 1
        return records

    def _refuse(self, message: str, source: str, id: str | None) -> list[bytes]:
        refusal = Diagnostic("pack-failed", "error", message, source, id, repair="left it out")
        self.report(refusal, True)
        return []


def _order(folder: Path) -> int:
    try:
        return read_manifest(folder).order
    except PackError:
        return 0
