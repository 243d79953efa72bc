"""Writes the authority file of WIPO ST.37: a sorted list with one line for each publication.

A worker process reduces each document to a small ``Publication``. An ``Inventory`` collects these
in a temporary database and lets it do the sorting, so memory does not grow with their number.
"""

import re
import sqlite3
from collections.abc import Iterable, Iterator
from itertools import groupby
from string import ascii_uppercase
from typing import NamedTuple, Self

from st32.content.front.numbers import number_of_id
from st32.diagnostics import Diagnostic
from st32.document import Document
from st32.patterns import regex

#: The exception codes of ST.37 that st32 can tell from the documents.
DEFECTIVE, DELETED = "C", "D"
#: The codes for a part that has no text, and for one whose text is in an unknown language.
_NO_TEXT, _UNKNOWN = "N", "U"
_PARTS = ("ABST", "DESC", "CLMS")
_FULL_DATE = regex(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_OFFICE = regex("[A-Z]{2}")
_LANGUAGE = regex("[a-z]{2}")
#: The STATUS of a document that says of itself that it no longer stands.
_WITHDRAWN = regex(r"withdrawn|deleted", re.IGNORECASE)


class Publication(NamedTuple):
    """What an authority file says of one document. A field that is not known is empty."""

    office: str
    number: str
    kind: str
    #: The day of publication, as YYYYMMDD.
    date: str = ""
    exception: str = ""
    #: The languages in which each part has text, with blanks between them.
    abstract: str = ""
    description: str = ""
    claims: str = ""


def publication_of(document: Document) -> Publication:
    """Reduce a document to its entry."""
    record = document.record
    date = record.date if record.date and _FULL_DATE.fullmatch(record.date) else ""
    publication = Publication(
        record.office if record.office and _OFFICE.fullmatch(record.office) else "",
        record.number or "",
        record.kind or "",
        date.replace("-", ""),
        DELETED if _WITHDRAWN.fullmatch(record.status or "") else "",
        _languages(record.abstract),
        _languages(record.description),
        _languages(claim.language for claim in record.claims if claim.text),
    )
    if not publication.number and document.logical_record:  # The id is that of its prefix.
        return Publication(*number_of_id(document.id), *publication[3:])
    return publication


def _languages(codes: Iterable[str]) -> str:
    return " ".join({code if _LANGUAGE.fullmatch(code) else _UNKNOWN for code in codes})


def missing_fields_diagnostic(
    publication: Publication, source: str | None, id: str
) -> Diagnostic | None:
    """Returns a diagnostic that names the mandatory fields which an entry lacks, or None."""
    fields = {
        "office": publication.office,
        "number": publication.number,
        "kind code": publication.kind,
        "full date of publication": publication.date,
    }
    if not (absent := [name for name, value in fields.items() if not value]):
        return None
    message = f"the document has no {' and no '.join(absent)}"
    if publication.office and publication.number:
        return Diagnostic("inventory-incomplete", "warning", f"{message} for its line", source, id)
    return Diagnostic("inventory-omitted", "error", f"{message}, so it has no line", source, id)


class Inventory:
    """The publications of one call, by the ids of their documents. Use it in a ``with`` block."""

    def __init__(self) -> None:
        self._database = sqlite3.connect("")  # SQLite keeps it in a temporary file.
        columns = ", ".join(Publication._fields)
        self._database.execute(f"CREATE TABLE entries (id PRIMARY KEY, {columns}) WITHOUT ROWID")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._database.close()

    def store(self, id: str, publication: Publication, is_defective: bool = False) -> None:
        """Add a document's entry, in the place of any earlier one with this id."""
        if is_defective and not publication.exception:
            publication = publication._replace(exception=DEFECTIVE)
        if publication.office and publication.number:
            marks = ", ".join("?" * len(publication))
            self._database.execute(f"REPLACE INTO entries VALUES (?, {marks})", (id, *publication))

    def delete(self, id: str, deletion: Publication | None = None) -> Publication:
        """Mark a document as deleted, and return its new entry.

        Its number and date are those of its earlier entry. Without an earlier entry they are those
        that the ``deletion`` states, and without that the number is taken from the id.
        """
        row = self._database.execute("SELECT * FROM entries WHERE id = ?", (id,)).fetchone()
        known = Publication(*row[1:]) if row else deletion or Publication(*number_of_id(id))
        deleted = Publication(known.office, known.number, known.kind, known.date, DELETED)
        self.store(id, deleted)
        return deleted

    def forget(self, id: str) -> None:
        """Remove the entry of a document that now has another id."""
        self._database.execute("DELETE FROM entries WHERE id = ?", (id,))

    def lines(self) -> Iterator[str]:
        """Yields the lines of the file, by office, number, kind and date. 99 comes before 100."""
        series = "rtrim(number, '0123456789')"
        serial = f"CAST(ltrim(number, '{ascii_uppercase}') AS INTEGER)"
        order = f"office, {series}, {serial}, number, kind, date"
        rows = self._database.execute(f"SELECT * FROM entries ORDER BY {order}")
        publications = (Publication(*row[1:]) for row in rows)
        for _, group in groupby(publications, key=lambda publication: publication[:3]):
            namesakes = list(group)
            # A deletion with no date is no publication of its own beside one that has a date.
            dated = [each for each in namesakes if each.date or each.exception != DELETED]
            for _, same in groupby(dated or namesakes, key=lambda publication: publication.date):
                yield _line(list(same))


def _line(documents: list[Publication]) -> str:
    """Returns the line of one publication, which several documents may share.

    The publication is deleted only if all of them are, and defective only if none is whole.
    """
    exception = min(document.exception for document in documents)  # "", then C, then D.
    present = [document for document in documents if document.exception != DELETED]
    fields = [*documents[0][:4], exception]
    for index, part in enumerate(_PARTS, Publication._fields.index("abstract")):
        codes = {code for document in present for code in document[index].split()}
        shown = sorted(codes - {_UNKNOWN}) or [_UNKNOWN if codes else _NO_TEXT]
        fields.append(" ".join(f"{part}-{code}" for code in shown))
    return ",".join(fields) + "\r\n"
