"""Recovers a document's parts from the folder that release 1.0.0 published for it.

That release kept the XML, a PNG file of each image, and the page. The images find their tags again
by their names. A facsimile's layout and OCR text are read from its page, whose markup for them no
template could change.
"""

import html
import io
import json
import re
from collections import defaultdict
from dataclasses import replace
from pathlib import Path, PurePosixPath

from lxml.etree import _Element
from PIL import Image, PngImagePlugin

import st35
from st32.content.front.numbers import own_number
from st32.document import Document
from st32.patterns import regex
from st32.reader.stored import LooseImage, StoredDocument, link_again, tag_keys, xml_has_text
from st32.sources.loose import page_and_frame
from st35.layouts import Standard
from st35.prefixes import Value, blank_prefix
from st35.records import PhysicalRecord

_COMPONENT = regex(r"(?:(rti|gai|ocr)-)?([0-9]{8})")
_FIGURE = regex(
    r"<h2>(?P<heading>[^<]*)|"
    r'<figure class="facsimile" id="page-(?P<page>\d+)[^"]*"><div class="paper" '
    r'style="width:(?P<width>\d+)px;aspect-ratio:(?P<shape>[\d.]+)">(?P<frames>.*?)</figure>',
    re.DOTALL,
)
_FRAME = regex(
    r'<div class="frame" style="left:([-\d.]+)%;top:([-\d.]+)%;width:([\d.]+)%;height:([\d.]+)%">'
    r'.*?(?:"images/([\w-]+)|<span class="name">(\w+))'
)
_OCR = regex(r'<div class="read">([^<]*)</div>')
_SUB_DOCUMENTS = {
    "Front page": "bibliography",
    "Abstract": "abstract",
    "Description": "description",
    "Claims": "claims",
    "Drawings": "drawings",
    "Search report": "search_report",
    "Amendments": "amendment",
}
_MM_PER_PIXEL = 25.4 / 96


def recover(folder: Path) -> StoredDocument:
    """Rebuild a document's parts from its published files.

    Raises ``OSError`` or ``ValueError`` if the folder is not whole.
    """
    xml = (folder / "document.xml").read_bytes()
    page = (folder / "index.html").read_text("utf-8") if (folder / "index.html").exists() else ""
    document = StoredDocument(folder.name, xml).document(str(folder))
    id = _stated_id(folder) or own_number(document.xml).id or folder.name
    pictures = _pictures(folder / "images")
    if not xml_has_text(xml) and (parts := _frames(page, pictures)):
        shown = {part.stem for part in parts}
        others = (LooseImage(name, pictures[name], ()) for name in pictures if name not in shown)
        parts += _ocr(
            page.rpartition('<figure class="facsimile"')[2].partition("</figure>")[2], 9000
        )
        return StoredDocument(id, xml, False, None, _record(parts, document), tuple(others))
    ocr = _ocr(page, 1)
    record = _record(ocr, document) if ocr else None
    return StoredDocument(id, xml, xml_has_text(xml), record, None, _tagged(document, pictures))


def _stated_id(folder: Path) -> str | None:
    try:
        return str(json.loads((folder / "entry.json").read_bytes())["id"])
    except (OSError, ValueError, KeyError, TypeError):
        return None


def _pictures(folder: Path) -> dict[str, st35.Picture]:
    """Each image by its name: the file as it came if that was kept, and otherwise its PNG pages."""
    pages, originals = defaultdict(list), {}
    for path in sorted(folder.glob("[!.]*"), key=lambda path: (len(path.name), path.name)):
        name, _, suffix = path.name.partition(".")
        if suffix == "png":
            pages[name.partition("~")[0]].append(path.read_bytes())
        else:
            file = path.name.removesuffix(".bin") if suffix != "bin" else name
            originals[name] = st35.Picture.from_file(path.read_bytes(), file)
    return dict(
        sorted(({name: _of_pages(pngs) for name, pngs in pages.items()} | originals).items())
    )


def _of_pages(pngs: list[bytes]) -> st35.Picture:
    try:
        images: list[Image.Image] = [PngImagePlugin.PngImageFile(io.BytesIO(png)) for png in pngs]
    except SyntaxError:  # Pillow's word for a damaged file, which the page will report.
        return st35.Picture(pngs[0], "PNG")
    dpi = round(images[0].info.get("dpi", [0])[0]) or None
    if len(pngs) == 1:
        return st35.Picture(pngs[0], "PNG", resolution=dpi)
    file = io.BytesIO()
    images[0].save(file, "TIFF", save_all=True, append_images=images[1:], compression="tiff_lzw")
    return st35.Picture(file.getvalue(), "TIFF", resolution=dpi)


def _tagged(document: Document, pictures: dict[str, st35.Picture]) -> tuple[LooseImage, ...]:
    """Match each picture to its image tags, first by component id and then by file name."""
    named = filter(None, map(_COMPONENT.fullmatch, pictures))
    parts = [_component("ST.35", found[0], b"?", {}) for found in named]
    link_again(document, [_record(parts, document)] if parts else [], ())
    keys = tag_keys(document)
    names = {tag: image.name for tag, image in document.links.items()}
    dtd = document.xml.getroottree().docinfo.internalDTD
    files = {str(each.name): each.system_url or "" for each in dtd.iterentities()} if dtd else {}
    for tag in keys:
        if tag not in names and (name := _file_for(tag, files, list(pictures))):
            names[tag] = name
    return tuple(
        LooseImage(name, picture, tuple(keys[tag] for tag in keys if names.get(tag) == name))
        for name, picture in pictures.items()
    )


def _file_for(tag: _Element, files: dict[str, str], names: list[str]) -> str | None:
    """The image that was named after the file of this tag's entity, FILE or ID."""
    written, id = tag.get("FILE", ""), tag.get("ID", "")
    path = PurePosixPath(re.split(r"[\\:]", files.get(written) or written)[-1])
    whole = [f"{path.stem}-{path.suffix[1:]}", path.stem] if path.suffix else []
    ends = [id, id.replace(".", "-")]
    if numbers := page_and_frame(id):
        page, frame = numbers
        ends += [f"{page:04}{frame:04}", f"{page:04}.{frame:04}", f"{page:04}{frame * 100:04}"]
        ends += [f"{frame:04}0000"] * (not page)
    forms = [*map(_safe, whole), *(f"{tag.tag!s}[-_]{_safe(end)}".lower() for end in ends if end)]
    forms += [*map(_safe, ends), _safe(written), *(f".*[-_]{_safe(end)}" for end in ends if end)]
    for form in filter(None, forms):
        if found := [name for name in names if re.fullmatch(form, name.lower())]:
            return found[0]
    return None


def _safe(name: str) -> str:
    return re.sub(r"[^a-z0-9-]+", "_", name.lower()).strip("-_")[:100]


def _frames(page: str, pictures: dict[str, st35.Picture]) -> list[st35.Component]:
    """A facsimile's frames in their places, and the words that stand under each sheet."""
    parts, flags = [], {}
    for found in _FIGURE.finditer(page):
        if found["page"] is None:
            labels = found["heading"].strip().split(" · ")
            flags = {_SUB_DOCUMENTS[label]: "1" for label in labels if label in _SUB_DOCUMENTS}
            continue
        width = round(int(found["width"]) * _MM_PER_PIXEL)
        height = round(width / float(found["shape"]))
        name = ""
        for *place, file, missing in _FRAME.findall(found["frames"]):
            x, y, across, down = (float(share) / 100 for share in place)
            sizes = {"page_width": width, "page_height": height}
            sizes |= {"frame_width": round(across * width), "frame_height": round(down * height)}
            values: dict[str, Value] = {item: min(size, 999) for item, size in sizes.items()}
            for item, tenths in (("x", x * width * 10), ("y", y * height * 10)):
                values[item] = min(max(round(tenths), 0), 9999)
            name = file or missing
            if _COMPONENT.fullmatch(name):
                data = pictures[name].data if name in pictures else b""
                standard: Standard = "ST.33" if name.isdecimal() else "ST.35"
                parts.append(_component(standard, name, data, values | flags))
        number = int(found["page"])
        parts += _ocr(found["frames"], number if name.startswith("0000") else number * 10_000)
    return parts


def _ocr(markup: str, first_id: int) -> list[st35.Component]:
    return [
        _component("ST.35", f"ocr-{id:08}", html.unescape(words).encode(), {"data_type": "T"})
        for id, words in enumerate(_OCR.findall(markup), first_id)
    ]


def _component(
    standard: Standard, name: str, data: bytes, values: dict[str, Value]
) -> st35.Component:
    kind, _, id = name.rpartition("-")
    if standard == "ST.33":
        values = values | {"page": id[:4], "frame": id[4:]}
    else:
        values = values | {"type": kind.upper() or "EMI", "id": id}
    prefix = blank_prefix(standard, "ascii").replace(values)
    return st35.Component((PhysicalRecord(prefix, "", 0, len(data)),), data)


def _record(parts: list[st35.Component], document: Document) -> st35.Document:
    number, first = own_number(document.xml), parts[0].records[0]
    stated = {"office": number.office[:2], "kind": number.kind[:2], "number": number.number[-8:]}
    prefix = first.prefix.replace({item: text for item, text in stated.items() if text.isascii()})
    return st35.Document(tuple(parts), "N", replace(first, prefix=prefix))
