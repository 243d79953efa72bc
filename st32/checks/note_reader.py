"""Reads a delivery note: the list of documents that a sender says a delivery holds.

A note is an ST.37 authority file, as text or as XML, or a list of numbers as people type it or save
it from a spreadsheet. Each line is cut into cells, and the cells are told apart by what they hold,
so their order and the separator do not matter. A line that seems to hold a number and cannot be
read is never passed over in silence: it comes out as an ``UnclearLine``.
"""

import codecs
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from lxml import etree

from st32.content.front.numbers import Number, listed_number
from st32.diagnostics import UsageError, printable
from st32.patterns import regex
from st32.vocabulary import is_date, is_kind

#: UTF-32 comes first, since its mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
}
#: How a spreadsheet, an old office document and a PDF begin.
_NOT_TEXT = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF", b"{\\rtf")
#: A number with fewer digits could be a count, a year or the number of a row.
_SURE_DIGITS = 5
_LONGEST_QUOTATION = 80

_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—―−", "-") | dict.fromkeys("\ufeff\u200b\xad\x1a"))
#: The commas of 6,336,130 part no cells, but the one in ``EP0484564A1,120`` does.
_THOUSANDS = regex(r"(?<![\d.])(?<!\d[A-Za-z])(?<!\d [A-Za-z])\d{1,3}(?:,\d{3})+(?![\d.]\d|\d)")
#: A spreadsheet may write 484564 as 484564.0. With three zeros, the point parts thousands.
_WHOLE_NUMBER = regex(r"^(\d+)\.00?$")
_SEPARATOR = regex(r"[,;|\t:、]")
_WRAPPING = " \"'=“”„‘’`*•·[]"
#: What people put before a number: a dash, the number of the item, or words such as "Patent No.".
_LEAD_IN = regex(
    r"""(?: -\s* | \(?\d{1,4}[.)]\s+ | \d{1,4}\s+(?=[A-Za-z]{2}[-\s]*\d) )?
        (?: (?P<us>(?i:U\.\s?S\.|US(?=\s*Pat)))\s* )?
        (?i: Pat(?:ent|\.)\s* )? (?: (?:[Nn][or]\.|NO\.|N[or](?![A-Za-z])|\#)\s* )?""",
    re.VERBOSE,
)
#: The end of a file's name, as in ``EP0484564A1.sgm`` and the USPTO's ``US06336130-20020101.XML``.
_FILE_SUFFIX = regex(r"(?:-(?:19|20)\d{6})?\.[A-Za-z][A-Za-z0-9]{2,3}$")
_DATE = regex(
    r"(?<![\w./-])(?:(?:19|20)\d\d([-./])\d\d?\1\d\d?|\d\d?([-./])\d\d?\2(?:19|20)?\d\d)(?![\d/-])"
)
_WEEK = regex(r"\d\d?[ ,/-]+\d{4}|\d{4}[ /-]\d\d?")
_LONG_NUMBER = regex(r"\d(?:[ .,/-]?\d){4,}")
#: Letters that were typed or scanned in the place of digits, as in ``EP9OOOOO4A1``.
_LOOKALIKES = regex(r"(?<=\d)[OoIl]+|O{3,}|(?<![A-Za-z])O+(?=\d)")
#: A spreadsheet shows a long number as 9.000001E+06, and may have rounded it.
_EXPONENT = regex(r"\d[\d.]*E\+\d+", re.IGNORECASE)
_RANGE = regex(r"\s*(?:-|\.\.+|TO\b|BIS\b|À)\s*(?:[A-Z]{2}\s*)?\d")
_OFFICE = regex("[A-Za-z]{2}")
_COMMENT = regex(r"\W*(?:total|sum(?:me)?|gesamt)\b|\s*(?:#|//)(?!\d)", re.IGNORECASE)
#: The headings of columns whose numbers are not those of the documents.
_OTHER_COLUMN = regex(
    r"appl|priorit|anmeld|demande|filing|bytes|size|pages|checksum|date|datum", re.IGNORECASE
)
_NUMBER_COLUMN = regex(r"publi|doc|patent|num|\bn[or]\b|\bid\b", re.IGNORECASE)

#: The elements of ST.37's two XML forms, that of its DTD and that of its schema.
_XML_ENTRIES = ("{*}authority-file-entry", "{*}AuthorityFileEntry")
_XML_FIELDS = (
    ("{*}country", "{*}IPOfficeCode"),
    ("{*}doc-number", "{*}PublicationNumber"),
    ("{*}kind", "{*}PatentDocumentKindCode"),
    ("{*}exception-code", "{*}ExceptionCode"),
)


class NoteEntry(NamedTuple):
    """One document that a note lists."""

    line: int
    #: The parts as the note writes them. The office and the kind may be empty.
    number: Number
    #: The exception code of an authority file.
    exception: str = ""


class UnclearLine(NamedTuple):
    """A line that seems to name a document, but cannot be read."""

    line: int
    text: str

    @property
    def complaint(self) -> str:
        """The line in quotation marks, and what is wrong with it."""
        quotation = f'"{printable(self.text[:_LONGEST_QUOTATION])}"'
        if _EXPONENT.search(self.text):
            return (
                f"{quotation} has a number that a spreadsheet wrote with an exponent, and may have"
                " rounded; format the column as text"
            )
        letters = _has_long_number(self.text) and _LOOKALIKES.search(self.text)
        cause = f"; it has the letter {letters[0][0]} among its digits" if letters else ""
        return f"{quotation} cannot be read as the numbers of documents{cause}"


def read_note(path: Path) -> Iterator[NoteEntry | UnclearLine]:
    """Yield the entries of a note, in order. Raises ``UsageError`` if the file is not text."""
    with path.open("rb") as file:
        head = file.peek()
        if head.startswith(_NOT_TEXT):
            raise UsageError(f"the delivery note {path} is not plain text; save it as CSV or text")
        encoding = _encoding(head)
        if re.match(r"\s*<[?!\w]", head.decode(encoding, "replace")):
            yield from _xml_entries(file, path)
        else:
            # Any other character set is read as far as it is ASCII, which is all that numbers need.
            errors = "surrogateescape" if encoding == "utf-8-sig" else "replace"
            yield from _text_entries(io.TextIOWrapper(file, encoding, errors))


def _encoding(head: bytes) -> str:
    for marks, name in _BYTE_ORDER_MARKS.items():
        if head.startswith(marks):
            return name
    if head.count(0) > len(head) // 4:
        return "utf-16-le" if head[0] else "utf-16-be"
    return "utf-8-sig"


def _xml_entries(file: io.BufferedReader, path: Path) -> Iterator[NoteEntry | UnclearLine]:
    try:
        for _, entry in etree.iterparse(file, tag=_XML_ENTRIES, resolve_entities=False):
            # The publication comes first in an entry, before the application and the priorities.
            office, number, kind, exception = (
                next(((field.text or "").strip() for field in entry.iter(*tags)), "")
                for tags in _XML_FIELDS
            )
            line = entry.sourceline or 0
            if number:
                yield NoteEntry(line, Number(office.upper(), number, kind), exception.upper())
            else:
                yield UnclearLine(line, "".join(entry.itertext()))
            while entry.getprevious() is not None and (parent := entry.getparent()) is not None:
                del parent[0]  # Or the whole file would be kept in memory.
    except etree.XMLSyntaxError as error:
        raise UsageError(f"the delivery note {path} is not well-formed XML: {error.msg}") from None


def _text_entries(lines: Iterable[str]) -> Iterator[NoteEntry | UnclearLine]:
    other_columns: set[int] = set()
    is_before_entries = True
    for line, written in enumerate(lines, 1):
        text = _plain(written)
        if _COMMENT.match(text):
            continue
        cells = _cells(text)
        if entry := _authority_entry(line, cells):
            is_before_entries = False
            yield entry
            continue
        if is_before_entries and not re.search(r"\d", text) and (columns := _other_columns(cells)):
            other_columns = columns
        cells = [cell for at, cell in enumerate(cells) if cell and at not in other_columns]
        numbers = _numbers(cells)
        if numbers is None or (not numbers and any(map(_has_long_number, cells))):
            yield UnclearLine(line, text.strip())
        for number in numbers or ():
            is_before_entries = False
            yield NoteEntry(line, number)


def _plain(line: str) -> str:
    """Return the line with ordinary blanks, dashes and digits.

    A line that is not valid UTF-8 is read as Windows-1252.
    """
    if line.isascii():
        return line.rstrip("\n\x1a")
    if re.search("[\udc80-\udcff]", line):
        line = line.encode("utf-8", "surrogateescape").decode("cp1252", "replace")
    return unicodedata.normalize("NFKC", line).translate(_DASHES).rstrip("\n")


def _cells(text: str) -> list[str]:
    """Cut a line at its separators. A separator inside quotation marks parts no columns."""
    text = _THOUSANDS.sub(lambda number: number[0].replace(",", ""), text)
    if text.count('"') > 2 or not text.startswith('"') or not text.rstrip().endswith('"'):
        text = re.sub(r'"[^"]*"', lambda quoted: _SEPARATOR.sub(" ", quoted[0]), text)
    cells = (cell.strip(_WRAPPING).rstrip(".") for cell in _SEPARATOR.split(text))
    return [_WHOLE_NUMBER.sub(r"\1", cell) for cell in cells]


def _other_columns(headings: list[str]) -> set[int]:
    """Return the columns to pass over, if these are the headings of a table of numbers."""
    others = {at for at, heading in enumerate(headings) if _OTHER_COLUMN.search(heading)}
    rest = (heading for at, heading in enumerate(headings) if at not in others)
    return others if any(map(_NUMBER_COLUMN.search, rest)) else set()


def _authority_entry(line: int, cells: list[str]) -> NoteEntry | UnclearLine | None:
    """Read a line that has the fields of ST.37, or return None for any other line.

    The German office joins the office to the number, and has more fields before the code.
    """
    if len(cells) > 2 and not _OFFICE.fullmatch(cells[0]) and _OFFICE.match(cells[0]):
        if not any(cell.startswith("ABST-") for cell in cells):
            return None
        cells = [cells[0][:2], cells[0][2:], *cells[1:]]
    if len(cells) < 4:
        return None
    office, number, kind, date = cells[:4]
    is_dated = not date or re.fullmatch(r"\d(?:[ .']?\d){7}", date) or _DATE.match(date)
    if not (_OFFICE.fullmatch(office) and (not kind or is_kind(kind)) and is_dated):
        return None
    if not re.fullmatch(r"[A-Za-z]*\d[\w/.' -]*", number):
        return UnclearLine(line, ",".join(cells)) if kind and date else None
    abstract = next((at for at, cell in enumerate(cells) if cell.startswith("ABST-")), 5)
    exception = cells[abstract - 1].upper() if abstract <= len(cells) else ""
    return NoteEntry(line, Number(office.upper(), number, kind.upper()), exception)


def _numbers(cells: list[str]) -> list[Number] | None:
    """Return the numbers in a line of a list, or None if a cell cannot be read with certainty.

    A cell that holds only an office or a kind belongs to the number, if the line has just one.
    """
    offices = [cell.upper() for cell in cells if _OFFICE.fullmatch(cell)]
    kinds = [cell.upper() for cell in cells if is_kind(cell)]
    numbers: list[Number] = []
    for cell in cells:
        # In a table, a later cell may be a title that only begins like a number.
        is_alone = len(cells) == 1 or bool(offices and kinds)
        in_cell = _numbers_in_cell(cell, is_alone, may_have_words=not numbers)
        if in_cell is None or (not in_cell and _is_mistyped_number(cell)):
            return None
        numbers += in_cell
    if named := [number for number in numbers if number.office]:
        bare = takewhile(lambda number: number.kind, (n for n in numbers if not n.office))
        numbers = [*named, *bare]
    elif len(numbers) > 1:  # The others may be a date, or the number of the row.
        long = [number for number in numbers if len(number.number) >= _SURE_DIGITS] or numbers
        numbers = [number for number in long if not is_date(number.number)] or long[:1]
    if not numbers and offices and kinds:  # The row of a table, with its number spoilt.
        return None
    office = offices[0] if offices else ""
    kind = kinds[0] if kinds and len(numbers) == 1 else ""
    return [Number(each.office or office, each.number, each.kind or kind) for each in numbers]


def _numbers_in_cell(cell: str, is_alone: bool, may_have_words: bool) -> list[Number] | None:
    """Return the numbers at the start of a cell, or None if the cell is a range or is rounded.

    A short number counts only if it has an office and a kind, or is all that the line holds.
    """
    numbers: list[Number] = []
    rest = _FILE_SUFFIX.sub("", _DATE.sub("", cell)).strip()
    if _EXPONENT.fullmatch(rest):
        return None
    while (lead_in := _LEAD_IN.match(rest)) and (listed := listed_number(rest[lead_in.end() :])):
        number, after = listed
        is_long = sum(map(str.isdigit, number.number)) >= _SURE_DIGITS
        is_whole = is_alone and not after and not numbers and not re.search(r"\s\d\d?$", rest)
        if not (is_long or is_whole or (number.office and number.kind)):
            break
        if _RANGE.match(after) and _has_long_number(after):
            return None
        if not (numbers and not number.office and is_date(number.number)):
            numbers.append(number._replace(office="US") if lead_in["us"] else number)
        rest = re.sub(r"^\W*(?:(?:AND|UND|ET)\s+)?", "", after)
    return numbers if may_have_words or not rest else []


def _with_digits(text: str) -> str:
    """Return the text with a zero for each letter that seems to stand for a digit."""
    return _LOOKALIKES.sub(lambda letters: "0" * len(letters[0]), text)


def _is_mistyped_number(cell: str) -> bool:
    """Say whether the cell would be an office and a number, but for letters among its digits."""
    mended = _with_digits(cell)
    numbers = mended != cell and _numbers_in_cell(mended, is_alone=False, may_have_words=False)
    return any(number.office for number in numbers or ())


def _has_long_number(text: str) -> bool:
    """Say whether the text has digits enough for a document's number, apart from any date."""
    runs = _LONG_NUMBER.findall(_with_digits(_DATE.sub("", text)))
    return any(not is_date(run) and not _WEEK.fullmatch(run) for run in runs)
