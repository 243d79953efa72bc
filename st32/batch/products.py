"""The kinds of output that are files in a folder, and the files that each makes of a document."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple

from st32.document import Document
from st32.settings import Settings

if TYPE_CHECKING:
    from st32.site.options import SiteOptions

#: The content of each file, by its path.
Files = dict[str, bytes]
XmlFormat = Literal["st32", "st36", "st96"]


class Product(NamedTuple):
    """What a folder holds for each document: a web page, or XML in one of the formats."""

    format: XmlFormat | Literal["pages"]
    #: Whether the files are checked for lost text.
    audits: bool = False
    #: For pages, the site's options and a digest of its templates.
    site: SiteOptions | None = None
    style: str = ""

    @property
    def is_site(self) -> bool:
        return self.format == "pages"

    @property
    def uses_images(self) -> bool:
        return self.format != "st32"

    def reader_settings(self, settings: Settings) -> Settings:
        """Return the settings with which to read documents for this product."""
        return settings._replace(link_images=self.uses_images, needs_tree=self.format != "st32")


def product_files(product: Product, document: Document) -> Files:
    """Make a document's files. Outside a site, the first of them is ``ID.xml``.

    What goes wrong is added to the document's diagnostics. Each format is imported only when it is
    used, since Jinja and Pillow would double the time that ``st32 xml`` takes on a small document.
    """
    if product.format == "st32":
        return {f"{document.id}.xml": document.xml_file}
    return _page_files(product, document) if product.is_site else _export_files(product, document)


def _page_files(product: Product, document: Document) -> Files:
    from st32.site.builder import document_files

    files, diagnostics = document_files(document, product.site)
    document.diagnostics += diagnostics
    if product.audits:
        from st32.checks.audit import audit_page

        document.diagnostics += audit_page(document, files["index.html"])
    return files | {"document.xml": document.xml_file}


def _export_files(product: Product, document: Document) -> Files:
    from st32.export import st36, st96

    files, diagnostics = st36.files(document) if product.format == "st36" else st96.files(document)
    document.diagnostics += diagnostics
    if product.audits:
        from st32.checks.audit import audit_export

        document.diagnostics += audit_export(document, files, diagnostics)
    return files
