"""The keyword arguments that the functions share, and the ``Settings`` that they make."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TypedDict

from st32.api.inputs import PathName
from st32.api.results import Progress
from st32.diagnostics import Diagnostic
from st32.dialects.supplement import Supplement
from st32.files import charsets
from st32.settings import Settings


class Callbacks(TypedDict, total=False):
    """What every job takes."""

    on_diagnostic: Callable[[Diagnostic], object] | None
    on_progress: Callable[[Progress], object] | None


class ReadOptions(TypedDict, total=False):
    """How documents are read. Each means what the command's option of its name does."""

    encoding: str | None
    dtd: PathName | None
    catalog: PathName | None
    images: PathName | None
    strict: bool
    audit: bool
    supplements: Iterable[Supplement]


class Options(ReadOptions, Callbacks, total=False):
    """What every job takes that reads many documents."""

    jobs: int | None
    scheduler: str | None


def refuse_unknown(options: Mapping[str, object], known: Iterable[str]) -> None:
    """Python lets any keyword into ``**options``, and a misspelt one must not pass in silence."""
    if unknown := sorted(options.keys() - known):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")


def settings_of(options: ReadOptions) -> Settings:
    """Raises ``LookupError`` for an unknown encoding, and ``OSError`` for a missing file."""
    encoding = options.get("encoding")
    codec = encoding and charsets.codec(encoding)
    if encoding and not codec:
        raise LookupError(f"unknown text encoding: {encoding}")
    return Settings(
        encoding=codec,
        dtd=_existing(options.get("dtd")),
        catalog=_existing(options.get("catalog")),
        images=_existing(options.get("images")),
        strict=options.get("strict", False),
        audit=options.get("audit", False),
        supplements=tuple(options.get("supplements", ())),
    )


def _existing(path: PathName | None) -> Path | None:
    return None if path is None else Path(path).resolve(strict=True)
