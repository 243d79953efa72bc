"""The kinds of output that are files in a folder."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from st32.document import Document

Files = dict[str, bytes]


def _no_name(name: str) -> bool:
    return False


class Product(NamedTuple):
    #: Tells it, and its options, from any other.
    name: str
    #: A document's files. Unless it has a folder of its own, the first is ``ID.xml``.
    make: Callable[[Document], Files]
    uses_images: bool = True
    has_own_folder: bool = False
    #: Whether a name belongs to the output as a whole, and so cannot be a document's.
    is_reserved: Callable[[str], bool] = _no_name


def _xml(document: Document) -> Files:
    return {f"{document.id}.xml": document.xml_file}


def _st36(document: Document) -> Files:
    from st32.export.st36 import files

    made, diagnostics = files(document)
    document.diagnostics += diagnostics
    return made


def _pages(templates: Path | None, document: Document) -> Files:
    from st32.site.building import document_files

    made, diagnostics = document_files(document, templates)
    document.diagnostics += diagnostics
    return made | {"document.xml": document.xml_file}


XML = Product("xml", _xml, uses_images=False)
ST36 = Product("st36", _st36)


def pages(templates: Path | None) -> Product:
    from st32.site.building import is_reserved

    own = sorted(path for path in templates.rglob("*") if path.is_file()) if templates else []
    name = f"pages {[(path.name, path.read_bytes()) for path in own]}"
    return Product(name, partial(_pages, templates), has_own_folder=True, is_reserved=is_reserved)
