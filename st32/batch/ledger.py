"""What earlier runs have written to a folder: a line for each document, added as it is done.

Its entries are looked up in a temporary SQLite table, so that memory stays flat over millions. They
go there in batches, since a first run seldom looks anything up.
"""

from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from st32.diagnostics import Diagnostic, Error

if TYPE_CHECKING:
    import sqlite3

NAME = ".st32-ledger"
_HEADING = b"st32 ledger, version 1\n"
_BATCH = 1000


class LedgerEntry(NamedTuple):
    #: The document's file or folder.
    name: str
    id: str
    #: Digests: of the input's path; of the source and the options; of the XML and the images.
    origin: str
    input: str
    content: str
    #: The bytes in the file, or the files in the folder; 0 for a deletion.
    size: int


class Ledger:
    def __init__(self, folder: Path) -> None:
        self._path = folder / NAME
        self._file = self._path.open("a+b", buffering=0)
        if sys.platform != "win32":
            import fcntl

            fcntl.lockf(self._file, fcntl.LOCK_EX)  # Runs into one folder take turns.
        self._database: sqlite3.Connection | None = None
        self._waiting: list[tuple[object, ...]] = []
        self._load()

    def _load(self) -> None:
        with open(self._file.fileno(), "rb", closefd=False) as lines:
            lines.seek(0)
            line = first = lines.readline()
            if not _HEADING.startswith(first.rstrip()):
                message = "it was written by a later release of st32"
                raise Error(Diagnostic("format-too-new", "error", message, str(self._path)))
            for line in lines:
                *fields, size = line.decode("utf-8", "replace").rstrip("\n").split("\t")
                if len(fields) == len(LedgerEntry._fields) - 1 and size.isdecimal():
                    self._insert(LedgerEntry._make([*fields, int(size)]), is_of_this_run=False)
        if line and not line.endswith(b"\n"):  # A kill or a full disk cut the last line short.
            self._append(b"")
        self._is_new = not first
        if not first:
            self._append(_HEADING.rstrip())

    def _append(self, line: bytes) -> None:
        data = line + b"\n"
        try:
            while data:
                data = data[os.write(self._file.fileno(), data) :]
        except OSError as error:
            error.filename = str(self._path)
            raise

    def _insert(self, entry: LedgerEntry, is_of_this_run: bool) -> None:
        self._waiting.append((*entry, entry.name.lower(), is_of_this_run))
        if len(self._waiting) >= _BATCH:
            self._table()

    def _table(self) -> sqlite3.Connection:
        """The table, brought up to date."""
        if self._database is None:
            import sqlite3

            self._database = sqlite3.connect("")
            self._database.executescript(
                f"CREATE TABLE entry ({', '.join(LedgerEntry._fields)}, key, is_of_this_run);"
                "CREATE INDEX by_name ON entry (key); CREATE INDEX by_input ON entry (input);"
            )
        rows, self._waiting = self._waiting, []
        self._database.executemany("INSERT INTO entry VALUES (?, ?, ?, ?, ?, ?, ?, ?)", rows)
        return self._database

    def record(self, entry: LedgerEntry) -> None:
        self._append("\t".join(map(str, entry)).encode())
        self._insert(entry, is_of_this_run=True)

    def confirm(self, entry: LedgerEntry) -> None:
        """Note that this run has met the entry's document again."""
        self._insert(entry, is_of_this_run=True)

    def history(self, name: str) -> tuple[list[LedgerEntry], bool]:
        """Who has had the name, the latest last; and whether the latest is of this run."""
        query = "SELECT * FROM entry WHERE key = ? ORDER BY rowid"
        rows = self._table().execute(query, (name.lower(),)).fetchall()
        return [LedgerEntry(*row[:-2]) for row in rows], bool(rows and rows[-1][-1])

    def current(self, input: str) -> LedgerEntry | None:
        """The entry for this input, unless another has had its name since."""
        if self._is_new:
            return None
        query = "SELECT * FROM entry WHERE input = ? ORDER BY rowid DESC LIMIT 1"
        row = self._table().execute(query, (input,)).fetchone()
        entry = row and LedgerEntry(*row[:-2])
        return entry if entry and self.history(entry.name)[0][-1] == entry else None

    def close(self) -> None:
        if self._database:
            self._database.close()
        self._file.close()
