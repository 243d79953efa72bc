"""The kinds of output that are files in a folder."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from st32.document import Document

if TYPE_CHECKING:
    from st32.site.options import SiteOptions

Files = dict[str, bytes]


def _no_name(name: str) -> bool:
    return False


class Product(NamedTuple):
    #: A text that changes with whatever changes the files: the format, or the templates.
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


@dataclass(frozen=True)
class _MakePage:
    options: SiteOptions
    audits: bool

    def __call__(self, document: Document) -> Files:
        from st32.site.building import document_files

        made, diagnostics = document_files(document, self.options)
        document.diagnostics += diagnostics
        if self.audits:
            from st32.checks.audit import audit_page

            document.diagnostics += audit_page(document, made["index.html"])
        return made | {"document.xml": document.xml_file}


XML = Product("xml", _xml, uses_images=False)
ST36 = Product("st36", _st36)


def pages(options: SiteOptions, templates_digest: str, audits: bool) -> Product:
    """A site's folder for each document."""
    from st32.site.building import is_reserved

    name = f"pages {templates_digest}"
    return Product(name, _MakePage(options, audits), has_own_folder=True, is_reserved=is_reserved)
