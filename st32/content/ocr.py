"""Makes what a volume's OCR components say searchable, by adding it to the record."""

from dataclasses import replace

import st35
from st32.content.languages import UNDETERMINED
from st32.content.text import one_line
from st32.record import Record
from st35.ocr import ocr_components, ocr_words


def with_ocr(record: Record, volume: st35.Document) -> Record:
    """The text goes at the end of the description, where that of the USPTO's SDOCR goes too."""
    lines = list(filter(None, map(one_line, ocr_words(ocr_components(volume)).split("\n"))))
    if not lines:
        return record
    language = record.language or UNDETERMINED
    text = "\n".join(filter(None, (record.description.get(language), *lines)))
    return replace(record, description=record.description | {language: text})
