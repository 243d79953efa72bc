"""Keeps a report's verdicts for later, on disk once they are many, so that memory stays flat."""

import os
import pickle
import weakref
from collections.abc import Iterator
from tempfile import SpooledTemporaryFile

from st32.checks.reports.summary import Verdict

_MOST_IN_MEMORY = 4 * 2**20


class VerdictStore:
    """The verdicts that have remarks, in the order in which they were added."""

    def __init__(self) -> None:
        self._file = SpooledTemporaryFile(_MOST_IN_MEMORY)  # noqa: SIM115 - closed with this object
        weakref.finalize(self, self._file.close)
        self._count = 0

    def add(self, verdict: Verdict) -> None:
        if verdict.remarks:
            self._file.seek(0, os.SEEK_END)
            pickle.dump(verdict, self._file)
            self._count += 1

    def __iter__(self) -> Iterator[Verdict]:
        offset = 0
        for _ in range(self._count):
            self._file.seek(offset)
            verdict: Verdict = pickle.load(self._file)
            offset = self._file.tell()
            yield verdict
