"""``st32 inspect``."""

import json
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from st32.cli.arguments import Option
from st32.cli.console import Console, harmless
from st32.cli.options import Inputs, Quiet
from st32.diagnostics import Diagnostic
from st32.volumes.survey import VolumeSurvey
from st35 import listing
from st35.volumes import describe


def inspect(
    inputs: Inputs,
    as_json: Annotated[
        bool, Option("Print everything as one JSON object.", flags=("--json",))
    ] = False,
    prefixes: Annotated[bool, Option("Show the items of every record's prefix.")] = False,
    quiet: Quiet = False,
) -> int:
    """List the labels, documents, components and prefixes of volumes.

    Example: st32 inspect week19.aws --prefixes
    """
    console = Console(inputs, quiet)
    survey = _print_json(inputs, console) if as_json else _print_text(inputs, console, prefixes)
    return int(survey.failed) if survey.inputs else 2


def _print_text(inputs: list[Path], console: Console, prefixes: bool) -> VolumeSurvey:
    survey = VolumeSurvey(inputs, console.report)
    for name, path in survey.inputs:
        _print_lines(listing.volume_lines(describe(name, path)))
    for id, document in survey.documents(patents_expected=False):
        _print_lines(listing.document_lines(document, id, prefixes))
    return survey


def _print_lines(lines: Iterable[str]) -> None:
    for line in lines:
        print(harmless(line))


def _print_json(inputs: list[Path], console: Console) -> VolumeSurvey:
    """A document to a line, as it is read, so that a long tape needs no more memory."""
    diagnostics: list[Diagnostic] = []

    def report(diagnostic: Diagnostic, failed: bool) -> None:
        diagnostics.append(diagnostic)
        console.report(diagnostic, failed)

    survey = VolumeSurvey(inputs, report)
    print('{"schema": 1, "documents": [', end="")
    for count, (id, document) in enumerate(survey.documents(patents_expected=False)):
        print(
            "," * bool(count), json.dumps(listing.document_values(document, id)), sep="\n", end=""
        )
    volumes = [listing.volume_values(volume) for volume in survey.volumes]
    print(f'\n], "volumes": {json.dumps(volumes)},')
    print(f'"diagnostics": {json.dumps([asdict(found) for found in diagnostics])}}}')
    return survey
