"""Decodes a patent's bytes, with the help of the language and the office that it states."""

from collections.abc import Iterator

from st32 import dialects
from st32.patterns import regex
from st32.sgml import decoding
from st32.sgml.faults import MarkupFault

_LANGUAGES = (
    regex(r"""LA(?<=\sLA)\s*=\s*["']?([A-Z]{2})\b"""),
    regex(r"<B(?:260|541)>\s*([A-Z]{2})\b"),
)
#: The front page states its language within this many bytes.
_HEAD = 2000
#: The offices (ST.3) whose language code page 437 cannot write, by that language.
_OFFICES = {
    "be": "BY",
    "bg": "BG",
    "cs": "CZ CS",
    "el": "GR",
    "et": "EE",
    "hr": "HR",
    "hu": "HU",
    "ja": "JP",
    "ko": "KR KP",
    "lt": "LT",
    "lv": "LV",
    "mk": "MK",
    "pl": "PL",
    "ro": "RO",
    "ru": "RU SU EA KZ KG",
    "sk": "SK",
    "sl": "SI",
    "tr": "TR",
    "uk": "UA",
    "zh": "CN TW HK",
}
_LANGUAGE_OF_OFFICE = {
    office: language for language, offices in _OFFICES.items() for office in offices.split()
}


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[MarkupFault]]:
    """Return the decoded text, and the faults of its bytes."""
    return decoding.decode(data, encoding, _stated_languages(data))


def codec_of(data: bytes) -> str:
    """Return the codec that ``decode`` would choose."""
    return decoding.codec_of(data, _stated_languages(data))


def _stated_languages(data: bytes) -> Iterator[str]:
    """Yield the languages that a text states, and then the language of its office.

    This is a generator, so that the text is searched only if the bytes leave a doubt.
    """
    text = data[:_HEAD].upper().decode("latin-1")
    for pattern in _LANGUAGES:
        yield from map(str.lower, pattern.findall(text))
    if language := _LANGUAGE_OF_OFFICE.get(dialects.stated_office(text) or ""):
        yield language
