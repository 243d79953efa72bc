"""Jinja, over the built-in templates and the user's folder that overrides them."""

from __future__ import annotations

import hashlib
import os
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import jinja2

import st32.stylesheets
from st32.diagnostics import Diagnostic, Error

_BUILT_IN = Path(st32.stylesheets.__file__).parent


def assets(templates: Path | None) -> dict[str, Path]:
    """The files beside a site's pages: styles, scripts, and the user's logo or font."""
    built_in = [path for path in _BUILT_IN.iterdir() if path.suffix in (".css", ".js")]
    own = [path for path in templates.iterdir() if path.suffix != ".html"] if templates else []
    return {path.name: path for path in built_in + own if path.is_file() and path.name[0] != "."}


@cache
def _environment(templates: Path | None) -> jinja2.Environment:
    built_in = jinja2.FileSystemLoader(_BUILT_IN)
    # Under "st32/", a template can extend the built-in one that it replaces.
    loaders = [built_in, jinja2.PrefixLoader({"st32": built_in})]
    if templates:
        loaders.insert(0, jinja2.FileSystemLoader(templates))
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader(loaders),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        auto_reload=templates is not None,
    )
    environment.globals["asset"] = lambda name: assets(templates)[name].read_text("utf-8")
    return environment


def encoded(pieces: list[str]) -> bytes:
    """To join them first would be slower: one dash makes the whole text twice as wide."""
    return b"".join(map(str.encode, pieces))


def check_templates(templates: Path | None) -> None:
    """Compile each template of a house style, so that a mistake is told once and at the start."""
    if templates is not None:
        with _blamed_on(templates):
            for path in sorted(templates.rglob("*.html")):
                name = path.relative_to(templates).as_posix()
                if path.is_file() and "/." not in f"/{name}":
                    _check_encoding(path)
                    _environment(templates).get_template(name)


def _check_encoding(template: Path) -> None:
    try:
        template.read_bytes().decode()
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        place = f"{template}:{line}"
        raise Error(Diagnostic("template-error", "error", "this is not UTF-8", place)) from None


def fill(name: str, templates: Path | None, /, **values: object) -> list[str]:
    """The template with this name, filled with these values, in pieces."""
    templates = None if templates is None else Path(templates)
    with _blamed_on(templates):
        return list(_environment(templates).get_template(name).generate(values))


def call_macro(name: str, macro: str, templates: Path | None, /, *values: object) -> str:
    """What one macro of the template with this name gives for these values."""
    with _blamed_on(templates):
        return str(getattr(_environment(templates).get_template(name).module, macro)(*values))


def digest(templates: Path | None) -> str:
    """A value that changes with any template, built in or the user's."""
    found = hashlib.sha256()
    for folder in filter(None, (_BUILT_IN, templates)):
        for path in sorted(filter(Path.is_file, folder.rglob("*.html"))):
            found.update(os.fsencode(path.name) + path.read_bytes())
    return found.hexdigest()


@contextmanager
def _blamed_on(templates: Path | None) -> Iterator[None]:
    """Turn whatever a user's template raises into an error that names its file and line."""
    if templates is None:
        yield
        return
    if not templates.is_dir():
        raise Error(Diagnostic("template-error", "error", "this is no folder", str(templates)))
    try:
        yield
    except Error:
        raise
    except Exception as error:
        frames = [
            f for f in traceback.extract_tb(error.__traceback__) if f.filename[-5:] == ".html"
        ]
        source = f"{frames[-1].filename}:{frames[-1].lineno}" if frames else str(templates)
        missing = "no such template: " * isinstance(error, jinja2.TemplateNotFound)
        raise Error(Diagnostic("template-error", "error", f"{missing}{error}", source)) from None
