"""Reads the text of a volume's OCR components, so that the record makes it searchable."""

import st35
from st32.content.languages import UNDETERMINED
from st32.content.paragraphs import TextPart
from st32.content.text import one_line
from st35.ocr import ocr_components, ocr_words


def ocr_text(volume: st35.Document, language: str | None) -> TextPart:
    """Return the text of a logical record's OCR components, as a part of the description."""
    lines = map(one_line, ocr_words(ocr_components(volume)).split("\n"))
    encoded = [line.encode() for line in lines if line]
    return TextPart("description", language or UNDETERMINED, lambda with_marks: encoded)
