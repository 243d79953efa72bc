"""The functions that ``st32`` exports."""

import os
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from st32.diagnostics import Diagnostic, Error, ReadWarning
from st32.document import Document
from st32.files import charsets
from st32.reader.discovery import find_sources
from st32.reader.reading import read_source
from st32.settings import Settings
from st32.sources import kinds, splitting
from st32.sources.source import Notice, Source

PathName = str | os.PathLike[str]


def read(
    *inputs: PathName,
    encoding: str | None = None,
    dtd: PathName | None = None,
    catalog: PathName | None = None,
    images: PathName | None = None,
    on_diagnostic: Callable[[Diagnostic], object] | None = None,
) -> Iterator[Document]:
    """The documents in any files, folders, archives and volumes, one at a time.

    One bad input does not end the reading. What belongs to no document that could be read goes to
    ``on_diagnostic``; without that, an error or a warning is issued as a ``ReadWarning``, and
    ``Error`` is raised if the inputs gave no document at all.
    """
    settings = _settings(encoding, dtd, catalog, images)
    held: list[Diagnostic] | None = []
    for found in _documents([Path(path) for path in inputs], settings):
        if isinstance(found, Document):
            _warn(held or [])
            held = None
            yield found
        elif on_diagnostic:
            on_diagnostic(found)
        elif held is None:
            _warn([found])
        else:
            held.append(found)
    if first := next((found for found in held or () if found.severity == "error"), None):
        _warn([found for found in held or () if found is not first])
        raise Error(first)
    _warn(held or [])


def parse(
    source: str | bytes,
    *,
    encoding: str | None = None,
    dtd: PathName | None = None,
    catalog: PathName | None = None,
    images: PathName | None = None,
) -> Document:
    """One document, from its SGML or XML. Raises ``Error`` if ``source`` is anything else."""
    settings = _settings(encoding, dtd, catalog, images)
    data, encoding = source, settings.encoding
    if isinstance(data, str):
        data, encoding = data.encode("utf-8", "surrogatepass"), "utf-8"
    head = data[: kinds.HEAD]
    kind = kinds.recognise(head, encoding)
    if kind != "text" and not kinds.has_patent_tags(head, encoding):
        raise Error(Diagnostic("input-not-recognised", "error", kinds.describe(kind, head)))
    first, *others = splitting.split(iter([data]), encoding)
    if others:
        message = f"it holds {len(others) + 1} documents; st32.read takes such a file"
        raise Error(Diagnostic("input-not-recognised", "error", message, line=others[0].line))
    return read_source(Source("<string>", first.data or data, first.encoding), settings)


def render(document: Document, *, templates: PathName | None = None) -> str:
    """The document as a web page that stands alone."""
    from st32.html import page

    return page.render(document, None if templates is None else Path(templates))


def _settings(encoding: str | None, *paths: PathName | None) -> Settings:
    codec = encoding and charsets.codec(encoding)
    if encoding and not codec:
        raise LookupError(f"unknown text encoding: {encoding}")
    dtd, catalog, images = (None if path is None else Path(path).resolve(True) for path in paths)
    return Settings(codec, dtd, catalog, images)


def _documents(inputs: list[Path], settings: Settings) -> Iterator[Document | Diagnostic]:
    for found in find_sources(inputs, settings):
        if isinstance(found, Notice):
            yield found.diagnostic
            continue
        try:
            document = read_source(found, settings)
        except Error as error:
            yield replace(error.diagnostic, source=found.name)
        else:
            yield document


def _warn(diagnostics: list[Diagnostic]) -> None:
    for diagnostic in diagnostics:
        if diagnostic.severity != "note":
            warnings.warn(ReadWarning(diagnostic), stacklevel=3)
