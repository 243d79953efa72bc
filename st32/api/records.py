"""The records of many documents as Python objects, made on all cores."""

import warnings
from collections.abc import Callable, Generator
from typing import Unpack

from st32.api.entries import entries, from_record
from st32.api.inputs import Inputs
from st32.api.options import Options
from st32.api.run import Run
from st32.diagnostics import Diagnostic, Error, Failure, ReadWarning
from st32.export.from_json import record_from_json
from st32.record import Record, json_line

_DELETED = "document-deleted"
#: These say that a record is left out, no longer holds, or has another id than its document.
_CHANGES = (_DELETED, "id-taken", "update-skipped")


def records(
    *inputs: Inputs,
    on_deletion: Callable[[str], object] | None = None,
    **options: Unpack[Options],
) -> Generator[Record, None, None]:
    """Yield the record of each document, in the order of the inputs, with its id as in a feed.

    A replacement comes as a second record with the same id. A deletion has no record: its id goes
    to ``on_deletion``, or without that is reported as ``document-deleted``.

    One bad input does not end the reading. All diagnostics go to ``on_diagnostic``. Without that,
    a ``ReadWarning`` is issued for each failure, deletion, skipped update and changed id, and
    ``Error`` is raised if the inputs gave no document at all.
    """
    held: list[Diagnostic] = []

    def hold(found: Diagnostic) -> None:
        is_of_input = found.document is None and found.severity != "note"
        is_change = found.code in _CHANGES and not (on_deletion and found.code == _DELETED)
        if isinstance(found, Failure) or is_change or is_of_input:
            held.append(found)

    options["on_diagnostic"] = options.get("on_diagnostic") or hold
    # The run is made here, so that a wrong argument is refused at the call.
    return _records(Run(inputs, options), on_deletion, held)


def _records(
    run: Run, on_deletion: Callable[[str], object] | None, held: list[Diagnostic]
) -> Generator[Record, None, None]:
    with run:
        run.unwanted.add("images-absent")
        found = entries(run, from_record(json_line), _no_record)
        for entry in found or ():
            _warn(held)
            if entry.data:
                yield record_from_json(entry.data)
            elif on_deletion:
                on_deletion(entry.id)
    run.result()
    first = None if found else next((each for each in held if each.severity == "error"), None)
    if first:
        held.remove(first)
    _warn(held)
    if first:
        raise Error(first)


def _no_record(id: str) -> str:
    return ""


def _warn(held: list[Diagnostic]) -> None:
    while held:
        warnings.warn(ReadWarning(held.pop(0)), stacklevel=3)
