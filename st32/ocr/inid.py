"""Parts a front page into its fields, by their INID codes (WIPO ST.9) or else by their captions."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from st32.ocr.flow import PlacedLine
from st32.ocr.forms import DIGIT, as_digits
from st32.ocr.results import TextLine
from st32.patterns import regex

_CODE = regex(rf"[\[({{] ?([1-9Il$S]{DIGIT}) ?[\])}}][\s_—|]*")
#: What Tesseract makes of a code that is printed in a circle, or very small.
_UNREADABLE_CODE = regex(r"(?:\S{0,3}[@®©&€¢]\S{0,2}|[\[(]?\w{0,3}[)\]]|\(\w{1,3})\s+(?=[A-ZÀ-Ý])")
#: The words that offices print after each code, in English, German and French.
_CAPTIONS = {
    "21": r"(?:international )?appl(?:\.|ication) ?n(?:o|umber)|anmeldenummer|(?:internationales )?"
    r"aktenzeichen|n(?:um[ée]ro|°) d(?:e d[ée]p[ôo6é]t|e la demande(?: internationale)?"
    r"|.enregistrement national)",
    "22": r"(?:pct )?filed|date of filing|(?:international )?filing date|anmeldetag"
    r"|(?:internationales )?anmeldedatum|date d[eu] d[ée]p[ôo6é]t(?: international)?",
    "30": r"foreign application priority data|(?:unions)?priorit(?:y(?: data)?|[äa]t(?:sdaten)?"
    r"|[ée]s?)|donn[ée]es relatives . la priorit[ée]",
    "43": r"date of publication(?: of application)?|(?:international )?publication date|pub\. date"
    r"|offenlegungstag|ver[öo]ffentlichungstag(?: der anmeldung)?"
    r"|date de publication(?: de la demande)?",
    "45": r"date of patent",
    "51": r"int\.? ?c[l1i][\W\d]{0,4}?(?=[ :]|$)|international patent classification",
    "54": r"title|bezeichnung|titre",
    "57": r"abstract(?: of the disclosure)?|zusammenfassung|abr[ée]g[ée]",
    "71": r"applicants?|anmelder(?:in)?|demandeurs?|d[ée]posants?",
    "72": r"inventors?|erfinder(?:in)?|inventeurs?",
    "73": r"assignees?|proprietors?|(?:patent)?inhaber(?:in)?|titulaires?",
    "74": r"attorney, agent,? or firm|representatives?|agents?|vertreter|mandataires?",
}
#: Fields that are not taken apart, but must be known so that the field before them ends.
_OTHER_CAPTIONS = regex(
    r"""\(\s?\*\s?\) | (?:Primary|Assistant)\ Examiner | Related\ U\.\s?S\.\ Application
      | \d+\ Claims?,\ ?(?:\d+|No)\ Drawing | \(Continued\) | \(Cont\.\ next | Printed\ by
      | (?:Note|Anmerkung):\ | Il\ est\ rappel | Designated\ Contracting | Benannte\ Vertrags""",
    re.VERBOSE,
)
_CAPTION = {
    code: regex(
        # A caption ends in a colon or a dash, or stands alone, or is an abbreviation.
        rf"(?i)(?:{words})(?: ?\((?:s|n|in|for all[^)]*)\))*(?: ?[:;—]+|\.[:;]?|$|(?<=[.l]))\s*"
    )
    for code, words in _CAPTIONS.items()
}
#: How a caption is known, after its code, even though some of its letters were misread.
_MISREAD_CAPTION = {"57": regex(r"[A-Z][A-Z\W]{4,16}$")} | dict.fromkeys(
    ("21", "22", "71", "72", "73", "74", "75", "76"), regex(r"[^:]{3,28}:\s*")
)
#: Codes that share another code's caption.
_SAME_CAPTION = {"75": "72", "76": "72", "32": "30", "41": "43"}
#: A field ends above a line that is this many usual distances below the line before it.
_WIDE_SPACING = 2.6


@dataclass(slots=True)
class PrintedField:
    """One field of a front page."""

    #: Its INID code. The code is ``?`` if it could not be read, and empty if there is none.
    code: str
    lines: list[PlacedLine]
    #: How many characters of the first line are the code and the caption.
    label_length: int = 0

    @property
    def printed(self) -> list[str]:
        """The lines as they were read."""
        return [line.text for line in self.lines]

    @property
    def values(self) -> list[str]:
        """The lines without the code and the caption."""
        first, *others = self.printed
        return list(filter(None, (first[self.label_length :], *others)))


def fields_of(lines: Sequence[PlacedLine]) -> list[PrintedField]:
    """Return the fields in the lines of a front page. Every line is in exactly one."""
    fields: list[PrintedField] = []
    for line in (part for whole in lines for part in _parted_at_codes(whole)):
        current = fields[-1] if fields else None
        code, length = _label(line.text)
        if code and current and _is_running_text(current, line):
            code = ""
        if code == "?" and current and current.code and _is_indented_under(current, line):
            code = ""  # It is the bullet before a name.
        if code:
            fields.append(PrintedField(code, [line], length))
        elif current and _continues(current, line):
            current.lines.append(line)
        else:
            fields.append(PrintedField("", [line]))
    _name_title_and_abstract(fields)
    return fields


def count_codes(lines: Sequence[TextLine]) -> int:
    """Count the different fields that the lines open. A front page has several."""
    return len({_label(line.text)[0] for line in lines} & {*_CAPTIONS, *_SAME_CAPTION, "56"})


def _label(text: str) -> tuple[str, int]:
    """Return the code of the field that a line opens, and the length of its code and caption."""
    code = _CODE.match(text)
    mark = code or _UNREADABLE_CODE.match(text)
    start = mark.end() if mark else 0
    number = as_digits(code[1]) if code else ""
    for own, pattern in _CAPTION.items():
        caption = pattern.match(text, start)
        if not caption or not text[start].isupper():
            continue
        if number:
            # The code decides: (86) has the caption of (21), and (87) that of (43).
            return number, caption.end()
        if mark or re.search("[:—]", caption[0]) or (own == "57" and caption.end() == len(text)):
            return own, caption.end()
    if text[start : start + 1].islower():
        return "", 0
    if number in _MISREAD_CAPTION and (caption := _MISREAD_CAPTION[number].match(text, start)):
        return number, caption.end()
    return number or ("?" if mark else ""), start


def _parted_at_codes(line: PlacedLine) -> Iterator[PlacedLine]:
    """Split a line wherever a wide gap and a code show that two fields stand side by side."""
    words = line.line.words
    cuts = [
        index
        for index, (before, word) in enumerate(pairwise(words), 1)
        if word.box.left - before.box.right > 2 * line.size and _CODE.fullmatch(word.text)
    ]
    for start, end in pairwise([0, *cuts, len(words)]):
        yield replace(line, line=TextLine(words[start:end]))


def _is_running_text(field: PrintedField, line: PlacedLine) -> bool:
    """Say whether what looks like a code is a reference sign in the middle of an abstract."""
    is_prose = field.code == "57" or (field.code == "?" and len(field.lines[-1].line.words) > 6)
    is_close = 0 < line.spacing < 1.3 or (line.spacing == 0 and line.column == "right")
    return is_prose and is_close and not field.lines[-1].text.endswith(".")


def _is_indented_under(field: PrintedField, line: PlacedLine) -> bool:
    first = field.lines[0]
    is_short_mark = len(line.line.words[0].text) == 1 and line.text[0] not in "@®©"
    return line.indent > first.indent + 1 or (is_short_mark and field.code in ("71", "72", "73"))


def _continues(field: PrintedField, line: PlacedLine) -> bool:
    last = field.lines[-1]
    if _OTHER_CAPTIONS.match(line.text) or line.page != last.page:
        return False
    if last.column == "left" and line.column == "right":
        # A list or an abstract runs on at the top of the next column.
        return field.code not in ("21", "22", "54") and line.line.box.top <= last.line.box.top
    if not field.values:
        return True
    distance = (line.line.box.top - last.line.box.bottom) / line.size
    return distance < 4 and line.spacing < _WIDE_SPACING


def _name_title_and_abstract(fields: list[PrintedField]) -> None:
    """Where their codes cannot be read, find the abstract by its length and the title before it."""
    codes = [field.code for field in fields]
    if "57" not in codes:
        long = (i for i, f in enumerate(fields) if f.code == "?" and _is_like_an_abstract(f))
        if (index := next(long, None)) is None:
            return
        codes[index] = fields[index].code = "57"
    before = codes.index("57") - 1
    if "54" not in codes and before >= 0 and codes[before] == "?":
        fields[before].code = "54"


def _is_like_an_abstract(field: PrintedField) -> bool:
    words = " ".join(field.values).split()
    return len(words) > 20 and sum(word.islower() for word in words) > 0.4 * len(words)
