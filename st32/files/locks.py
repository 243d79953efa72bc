"""A lock that nobody waits for."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path


@contextmanager
def try_lock(path: Path) -> Iterator[bool]:
    """Hold the lock of this file for the block, and say True; or say False if another has it.

    It is SQLite's lock, which works on every system, between threads too, and ends with the
    process that holds it.
    """
    path.touch()  # An OSError says more than SQLite would.
    with closing(sqlite3.connect(path, timeout=0)) as lock:
        try:
            lock.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise OSError(None, str(error), str(path)) from None
        yield lock.in_transaction
