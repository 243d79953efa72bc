"""The jobs on volumes as such: to list them, to turn them into files, and to make them."""

import datetime
import re
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Literal, Unpack

from st32.api.inputs import Inputs, Output, PathName, opened, path_of
from st32.api.options import Callbacks, Options, refuse_unknown
from st32.api.results import Result
from st32.api.run import Run
from st32.diagnostics import Diagnostic, UsageError


@dataclass(frozen=True, kw_only=True)
class Inspection(Result):
    #: How many volumes the inputs held.
    volumes: int


def inspect(
    *inputs: Inputs,
    output: Output,
    format: Literal["text", "json"] = "text",
    prefixes: bool = False,
    **callbacks: Unpack[Callbacks],
) -> Inspection:
    """Write a listing of the labels, documents, components and prefixes of volumes."""
    from st32.volumes import inspection
    from st32.volumes.survey import VolumeSurvey

    run = _run(inputs, callbacks)
    diagnostics: list[Diagnostic] = []

    def report(diagnostic: Diagnostic, failed: bool) -> None:
        diagnostics.append(diagnostic)
        run.report(diagnostic, failed)

    survey = VolumeSurvey(run.inputs, report)
    if format == "json":
        listing = inspection.as_json(survey, diagnostics)
    else:
        listing = inspection.as_text(survey, prefixes)
    with opened(output) as stream:
        stream.writelines(text.encode("utf-8", "backslashreplace") for text in listing)
    run.counts.documents = run.counts.done = survey.count
    return Inspection(**vars(run.result(expects_documents=False)), volumes=len(survey.inputs))


def unpack(
    *inputs: Inputs, output: PathName, encoding: str | None = None, **callbacks: Unpack[Callbacks]
) -> Result:
    """Write each document of the volumes to a folder of its own under ``output``."""
    from st32.volumes.survey import VolumeSurvey
    from st32.volumes.unpacking import unpack_into

    run = _run(inputs, callbacks, encoding)
    survey = VolumeSurvey(run.inputs, run.report)
    count = unpack_into(Path(output), survey, run.settings.encoding)
    run.counts.documents = run.counts.done = count
    return run.result()


def pack(
    *inputs: Inputs,
    output: Output,
    format: Literal["aws", "records", "blocks"] | None = None,
    charset: Literal["ascii", "ebcdic"] | None = None,
    serial: str = "PAT001",
    date: datetime.date | None = None,
    tiff: bool = False,
    encoding: str | None = None,
    images: PathName | None = None,
    **callbacks: Unpack[Callbacks],
) -> Result:
    """Build an ST.35 volume from unpacked folders, or from SGML and image files."""
    from st32.volumes.pack_inputs import PackInputs
    from st32.volumes.submission import Style
    from st35.writing import volume_bytes

    if not re.fullmatch("[A-Z0-9]{1,6}", serial):
        raise UsageError("--serial must be 1 to 6 capitals or digits")
    run = _run(inputs, callbacks, encoding, images)
    paths = [each for each in run.inputs if isinstance(each, Path)]
    if len(paths) < len(run.inputs):
        raise UsageError("pack takes paths, since it has to find each text's images")
    file = path_of(output)
    found = PackInputs(run.report, run.settings, Style(charset, date, tiff), file)
    records = chain.from_iterable(map(found.records, paths))
    if (first := next(records, None)) is not None:
        is_tape = file is not None and file.suffix.lower() in (".aws", ".het")
        container = format or ("aws" if is_tape else found.container)
        with opened(output) as stream:
            stream.writelines(volume_bytes(chain([first], records), container, serial))
    run.counts.documents = run.counts.done = found.documents
    return run.result()


def _run(
    inputs: tuple[Inputs, ...],
    callbacks: Callbacks,
    encoding: str | None = None,
    images: PathName | None = None,
) -> Run:
    refuse_unknown(callbacks, Callbacks.__annotations__)
    options = Options(encoding=encoding, images=images)
    options["on_diagnostic"] = callbacks.get("on_diagnostic")
    options["on_progress"] = callbacks.get("on_progress")
    return Run(inputs, options)
