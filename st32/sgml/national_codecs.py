"""Chooses among the codecs of the languages that code page 437 cannot write.

charset-normalizer ranks the readings. It is reliable on a title's worth of text only if it has few
to choose from, so the languages that the document states narrow the choice first.
"""

from collections.abc import Iterable
from itertools import islice

from st32.patterns import regex

#: The usual codecs of each language (ISO 639), the commonest first.
_CODECS = {
    language: codecs
    for languages, codecs in {
        "ru be bg mk kk": ("cp1251", "koi8-r", "cp866", "iso8859-5"),
        "uk": ("cp1251", "koi8-u", "cp1125", "iso8859-5"),
        "el": ("cp1253", "iso8859-7", "cp737"),
        "ja": ("cp932", "euc_jp"),
        "ko": ("cp949",),
        "zh": ("gb18030", "cp950"),
        "pl hu ro": ("cp1250", "iso8859-2", "cp852"),
        # In Windows-1250 these can hardly do without bytes that ISO 8859 lacks.
        "cs sk sl hr": ("iso8859-2", "cp1250", "cp852"),
        "tr": ("cp1254", "cp857"),
        "lt lv et": ("cp1257", "cp775"),
    }.items()
    for language in languages.split()
}
_OTHER_SCRIPTS = ("ru", "be", "bg", "mk", "kk", "uk", "el", "ja", "ko", "zh")
#: A word with a byte above 127. In none of these codecs is a blank or a bracket half a character.
_WORD = regex(rb"(?<![^\s<>])[^\s<>\x80-\xff]*+[\x80-\xff][^\s<>]*+")
#: Two bytes above 127, at most one byte apart.
_OF_OTHER_SCRIPT = regex(rb"[\x80-\xff][\x40-\x7e]?[\x80-\xff]")
#: A sign with a letter on either side, or a control character.
_ODD = regex(r"[^\W\d][^\w\x00-\x7f\u3000-\u30ff\uff00-\uffef’–—·][^\W\d]|[\x80-\x9f\ue000-\uf8ff]")
#: A ruled line of code page 437, with the corners at its ends.
_RULED = regex(rb"[\xb3-\xda]?(?:[\xc4\xcd]{5,}[\xb3-\xda]?)+")
_MOST_WORDS = 400
#: charset-normalizer judges the language of a text only if it has about this many bytes.
_LEAST_SAMPLE = 200


def choose(data: bytes, languages: Iterable[str], is_western: bool) -> str | None:
    """Return the likeliest codec, or None if the text is better read in a Western code page.

    ``is_western`` says whether the text reads well in code page 437.
    """
    stated = [language for language in languages if language in _CODECS]
    if is_western and not stated:
        return None
    sample = b" ".join(word[0] for word in islice(_WORD.finditer(data), _MOST_WORDS))
    sample, ruled_lines = _RULED.subn(b" ", sample)
    high = len(sample) - len(sample.decode("ascii", "ignore"))
    if len(_OF_OTHER_SCRIPT.findall(sample)) * 4 > high:  # Most such bytes come in runs.
        likely = [language for language in stated if language in _OTHER_SCRIPTS]
        if likely:
            return _best(sample, likely)
        is_enough = high >= 40 and len(set(sample)) >= 20
        if is_enough and not stated:
            return _best(sample, _OTHER_SCRIPTS, must_be_a_language=True)
    latin = [language for language in stated if language not in _OTHER_SCRIPTS]
    return _best(sample, latin) if latin and not (is_western or ruled_lines) else None


def _best(sample: bytes, languages: Iterable[str], must_be_a_language: bool = False) -> str | None:
    oddities = {}
    for codec in (codec for language in languages for codec in _CODECS[language]):
        text = sample.decode(codec, "replace")
        oddities[codec] = len(_ODD.findall(text)) + text.count("\ufffd")
    fewest = min(oddities.values())
    codecs = [codec for codec, count in oddities.items() if count == fewest]
    if len(codecs) == 1 and not must_be_a_language:
        return codecs[0]
    from charset_normalizer import from_bytes  # Late: few documents need it.

    sample = (sample + b" ") * (1 + _LEAST_SAMPLE // len(sample))
    ranks = {}
    for codec in codecs:
        reading = from_bytes(
            sample, cp_isolation=[codec], threshold=1, enable_fallback=False
        ).best()
        if reading and (
            not must_be_a_language or (reading.chaos < 0.1 and reading.coherence > 0.2)
        ):
            ranks[codec] = round(reading.chaos, 1), -round(reading.coherence, 1)
    return min(ranks, key=ranks.__getitem__, default=None if must_be_a_language else codecs[0])
