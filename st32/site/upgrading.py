"""Brings a document's folder whose entry has version 1 up to date, from the folder alone."""

from dataclasses import replace
from pathlib import Path

from st32.html import entries
from st32.html.describing import entry_of
from st32.html.entries import Entry
from st32.reader.reading import read_source
from st32.settings import Settings
from st32.site import thumbnails
from st32.site.files import put
from st32.site.slots import with_empty_slots
from st32.sources.source import Source


def upgrade(site: Path, folder: str, old: Entry) -> Entry:
    """Add a thumbnail and the page's slots. The entry comes last, so a kill does no harm."""
    xml = site / folder / "document.xml"
    document = read_source(Source(str(xml), xml.read_bytes()), Settings(link_images=False))
    entry = entry_of(replace(document, id=old.id), old.language)
    entry = replace(entry, picture=old.picture, facsimile=old.facsimile, cites=old.cites)
    if old.picture and (picture := site / folder / old.picture).is_file():
        entry.thumbnail = thumbnails.FILE
        put(site, f"{folder}/{entry.thumbnail}", thumbnails.thumbnail(picture.read_bytes()))
    page = (site / folder / "index.html").read_bytes()
    put(site, f"{folder}/index.html", with_empty_slots(page, document.bibliography.language))
    put(site, f"{folder}/{entries.FILE}", entry.to_json().encode())
    return entry
