"""Reads the IPC symbols of a front page a second time, upright and with only their own characters.

Offices print the symbols in bold italics, in which Tesseract takes B65B for B05B. No form can show
such a slip, since both are symbols.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from PIL import Image, ImageOps

from st32.ocr.engine import Engine
from st32.ocr.ink import Ink
from st32.ocr.results import Box, TextLine, Word, Zone, box_around
from st32.patterns import regex

_CAPTION = regex(r"Int\.? ?C[l1LI]")
_NEXT_FIELD = regex(r"[(\[]\d\d[)\]]")
_SUBCLASS, _GROUP = regex(r"[A-H486]\S{2,5}"), regex(r"\w{1,4}/\w{2,6}")
_SYMBOL = regex(r"([A-H]\d\d[A-Z])(\d{1,4}/\d{2,6})")
_CHARACTERS = "ABCDEFGHJKLMNPQRSTUVWYZ0123456789/"
#: How far the top of an italic letter leans, as a share of its height.
_SLANT = 0.25


def with_symbols_reread(zones: list[Zone], ink: Ink, engine: Engine, language: str) -> list[Zone]:
    """Return the zones with each symbol as it is read the second time, if that fits the form."""
    pairs = [pair for zone in zones for pair in _symbols_in(zone)]
    if not pairs:
        return zones
    images = [_upright(ink, box_around(word.box for word in pair)) for pair in pairs]
    better: dict[Word, Word] = {}
    for pair, lines in zip(pairs, engine.read(images, language, _CHARACTERS), strict=True):
        if symbol := _SYMBOL.fullmatch("".join(line.text for line in lines).replace(" ", "")):
            texts = zip(pair, symbol.groups(), strict=True)
            better |= {word: word._replace(text=text) for word, text in texts}

    def reread(line: TextLine) -> TextLine:
        return TextLine(tuple(better.get(word, word) for word in line.words))

    return [replace(zone, lines=tuple(map(reread, zone.lines))) for zone in zones]


def _symbols_in(zone: Zone) -> Iterator[tuple[Word, Word]]:
    """Yield the subclass and the group of each symbol under the caption "Int. Cl."."""
    is_inside = False
    for line in zone.lines:
        is_inside = bool(_CAPTION.search(line.text)) or (
            is_inside and not _NEXT_FIELD.match(line.text)
        )
        for first, second in zip(line.words, line.words[1:] if is_inside else (), strict=False):
            if _SUBCLASS.fullmatch(first.text) and _GROUP.fullmatch(second.text):
                yield first, second


def _upright(ink: Ink, box: Box) -> Image.Image:
    """Cut a box out of the page, and take the slant out of it if it is in italics."""
    pixels = ink.pixels[max(box.top - 2, 0) : box.bottom + 2, max(box.left - 2, 0) : box.right + 2]
    cut = ImageOps.expand(Image.fromarray(~pixels).convert("L"), 24, "white")
    shear = 1, -_SLANT, _SLANT * cut.height / 2, 0, 1, 0
    sheared = cut.transform(
        cut.size, Image.Transform.AFFINE, shear, Image.Resampling.BICUBIC, fillcolor="white"
    )
    # Upright strokes put the ink into few columns.
    return max(cut, sheared, key=lambda image: ((np.asarray(image) < 128).sum(axis=0) ** 2).sum())
