"""What a site knows of each document: `entry.json`, in the document's folder."""

from __future__ import annotations

import json
from dataclasses import dataclass
from io import FileIO
from pathlib import Path

from st32.diagnostics import Diagnostic, Error

FILE = "entry.json"
VERSION = 1


@dataclass
class Entry:
    """All values are plain text, and empty if unknown."""

    id: str
    #: The id as the office prints it, and its three parts.
    name: str
    office: str
    number: str
    kind: str
    #: ISO 8601.
    date: str
    title: str
    language: str
    summary: str
    parties: list[str]
    inventors: list[str]
    classes: list[str]
    #: The path of a drawing that stands for the document.
    picture: str
    facsimile: bool
    #: The `data-cites` of the page's citations.
    cites: list[str]

    def to_json(self) -> bytes:
        return json.dumps({"version": VERSION, **vars(self)}, ensure_ascii=False).encode()


def read_entry(folder: Path) -> Entry:
    try:
        with FileIO(f"{folder}/{FILE}") as file:  # A third of the time that a Path takes.
            stored = json.loads(file.readall().decode().removeprefix("\ufeff"))
        version = stored.pop("version")
        if version == VERSION:
            return Entry(**stored)
        problem = f"it has version {version}, and this st32 reads version {VERSION}"
    except (OSError, ValueError, TypeError, KeyError, AttributeError) as error:
        problem = f"it is damaged ({error})"
    message = f"{FILE} cannot be read: {problem}"
    repair = "left the document out of the index"
    raise Error(Diagnostic("site-version", "error", message, str(folder), repair=repair))
