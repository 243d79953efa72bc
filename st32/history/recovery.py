"""Recognises sites and documents by their files alone, for a folder that has no catalogue."""

import json
import os
from collections.abc import Iterator
from contextlib import suppress
from glob import escape
from pathlib import Path

from st32.diagnostics import Error
from st32.history import stored_parts
from st32.history.change import REVISORY, digest
from st32.history.rules import DocumentState
from st32.reader.stored import xml_has_text
from st32.sources.source import StoredPlace


def is_site(folder: Path) -> bool:
    """Say whether st32 wrote a folder that has an ``index.html``."""
    with (folder / "index.html").open("rb") as page:
        head = page.read(4096)
    is_ours = b'<meta name="generator" content="st32">' in head and b"site.css" in head
    return is_ours or next(document_folders(folder), None) is not None


def document_folders(site: Path) -> Iterator[str]:
    """Return the names of a site's document folders, in order, without the catalogue's help."""
    names = sorted(os.listdir(site))  # noqa: PTH208 - a million Paths take too much memory
    return (name for name in names if is_document_folder(site, name))


def is_document_folder(site: Path, name: str) -> bool:
    """Say whether this sub-folder of a site holds a published document."""
    files = (f"{site}/{name}/{file}" for file in ("entry.json", "document.xml"))
    return name[0] != "." and all(os.access(file, os.F_OK) for file in files)


def site_state(site: Path, name: str, id: str = "") -> DocumentState | None:
    """Return a state for this folder of a site, or None if it holds no document."""
    try:
        state = _state_of((site / name / "document.xml").read_bytes(), name, id)
    except OSError:
        return None
    with suppress(OSError, ValueError, KeyError, TypeError):  # Its name will do for an id.
        entry = json.loads((site / name / "entry.json").read_bytes())
        state = state._replace(id=str(entry["id"]) + REVISORY * (REVISORY in name))
    return state


def xml_state(folder: Path, name: str, id: str) -> DocumentState | None:
    """Return a state for ``NAME.xml`` in a folder, or None if that is no file of XML.

    An export is known by the text in its stored parts, and has the images that it names.
    """
    if not os.access(f"{folder}/{name}.xml", os.F_OK):  # This is asked for each new document.
        return None
    parts, path = stored_parts.files_at(place := StoredPlace(folder, False, name, id))
    try:
        xml = path.read_bytes()
        stored = stored_parts.load(place) if parts.exists() else None
    except (OSError, Error):
        return None
    if not xml.startswith(b"<?xml"):
        return None
    state = _state_of(stored.xml_file if stored else xml, name, id)._replace(size=len(xml))
    if not stored:
        return state
    beside = sorted(file.name for file in folder.glob(f"{escape(name)}-*"))
    images = (file for file in beside if os.fsencode(file) in xml)
    files = path.name, *images, f"{stored_parts.NAME}/{name}"
    return state._replace(attachments="\n".join(files), has_facsimile=bool(stored.facsimile))


def _state_of(xml: bytes, name: str, id: str) -> DocumentState:
    text, has_text = digest([xml]), xml_has_text(xml)
    state = DocumentState(id or name, name, has_text=has_text, has_facsimile=not has_text)
    return state._replace(parts_digest=text, history={text: 0})
