"""Makes a facsimile of a TIFF file that is named by its publication number."""

import re
from collections.abc import Iterable
from datetime import date
from pathlib import PurePath

import st35
from st32.diagnostics import refusal
from st32.files import limits
from st32.patterns import regex
from st35 import tiff
from st35.composing import document_prefix, image_part
from st35.records import PhysicalRecord
from st35.writing import PackError, Part

_NAME = regex(
    r"([A-Z]{2})[-_ ]?((?:D|H|PP|RE|S|T)?[0-9]{4,13})(?:[-_ ]?([A-Z][0-9]?))?\.TIFF?", re.ASCII
)
#: A prefix must have a date of production. A fixed one keeps the record the same on every day.
_PRODUCED = date(1970, 1, 1)
#: The width in millimetres beyond which the resolution that a file states cannot be true.
_WIDEST_PAGE, _A4_HEIGHT = 450, 297
#: Nor can a resolution of more pixels to the millimetre than this.
_FINEST = 50


class NamedTiffs:
    """Reads TIFF files that are named by a publication number, for the walk over the inputs."""

    def takes(self, name: str) -> bool:
        """Say whether a file's name is a publication number followed by ``.tif`` or ``.tiff``."""
        return bool(_NAME.fullmatch(PurePath(name).name.upper()))

    def read(self, name: str, chunks: Iterable[bytes]) -> st35.Document:
        """Return the facsimile of a file that `takes` accepts. Raises ``Error`` if it is broken."""
        data = bytearray()
        for chunk in chunks:
            data += chunk
            if len(data) > limits.TEXT:
                raise limits.too_large("the TIFF file")
        try:
            record = facsimile_of(name, bytes(data))
        except (st35.PictureError, PackError) as error:
            raise refusal("input-unreadable", str(error)) from None
        assert record
        return record


def facsimile_of(name: str, data: bytes) -> st35.Document | None:
    """Return an ST.35 record of the file's pages, or None if the file's name is no number.

    Group 4 data that is in one strip is taken unchanged, and no pixel of any page is changed.
    Raises PictureError if the file cannot be read.
    """
    number = _NAME.fullmatch(PurePath(name).name.upper())
    if not number:
        return None
    if not data.startswith(tiff.SIGNATURES):
        raise st35.PictureError("the file is not a TIFF file")
    prefix = document_prefix(number[1], number[2], number[3] or "", "ascii", _PRODUCED)
    file = st35.Picture(data, "TIFF")
    components = []
    errors = []
    for index in range(len(file.directories)):
        own = prefix.replace({"type": "EMI", "id": f"{index + 1:04}0000"})  # Frame 0 is a page.
        try:
            part = _page_part(own, file, index)
        except (st35.PictureError, PackError) as error:
            # The page keeps its place, as a broken image, which every output reports.
            errors.append(str(error).removeprefix(f"EMI {index + 1:04}0000: "))
            part = Part(own.replace({"data_type": "F"}), data[:4])
        record = PhysicalRecord(part.prefix, name, 0, len(part.data))
        components.append(st35.Component((record,), part.data))
    if len(errors) == len(components):
        raise st35.PictureError(errors[0] if errors else "the file has no page")
    return st35.Document(tuple(components), "N", components[0].records[0])


def _page_part(prefix: st35.Prefix, file: st35.Picture, index: int) -> Part:
    """Return the component for one page, which fills its sheet."""
    page = _single_page(file, index)
    width, height = _millimetres(file, index)
    if page.orientation() in (6, 8):  # A prefix gives the size of the page as it is stored.
        width, height = height, width
    sizes = {"page_width": width, "page_height": height}
    sizes |= {"frame_width": width, "frame_height": height}
    part = image_part(prefix, page, as_tiff=True)
    return Part(part.prefix.replace(sizes), part.data)


def _single_page(file: st35.Picture, index: int) -> st35.Picture:
    """Return one page of a TIFF file as a picture of its own."""
    page = file.directories[index]
    strip = page.strip() if page.bilevel and not page.departures() else None
    if strip is None:
        return st35.Picture(file.png(index), "PNG")
    tags = {tiff.WIDTH: page.size[0], tiff.HEIGHT: page.size[1]}
    tags[tiff.ORIENTATION] = file.orientation(index)
    if dpi := file.stored_resolutions:
        tags |= {tiff.X_RESOLUTION: round(dpi[0]), tiff.Y_RESOLUTION: round(dpi[1])}
    return st35.Picture(tiff.wrap([(strip, tags)]), "TIFF")


def _millimetres(file: st35.Picture, index: int) -> tuple[int, int]:
    """Return the width and height of the upright page. With no true resolution, it is A4."""
    size, pixels = file.millimetres(index), file.size(index)
    if size is None or max(size) > _WIDEST_PAGE or max(pixels) / max(size) > _FINEST:
        size = pixels[0] * _A4_HEIGHT / max(pixels), pixels[1] * _A4_HEIGHT / max(pixels)
    width, height = (max(round(length), 1) for length in size)
    return width, height
