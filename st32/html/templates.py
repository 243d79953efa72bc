"""Fills the Jinja templates. A house style's templates take the place of the built-in ones."""

from __future__ import annotations

import hashlib
import os
import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import jinja2

import st32.stylesheets
from st32.diagnostics import Diagnostic, Error
from st32.patterns import regex

_BUILT_IN = Path(st32.stylesheets.__file__).parent
_TEMPLATE_SUFFIXES = (".html", ".inc", ".j2", ".jinja")
_LINKED_PAGE = regex(rb"\{\{\s*root\s*\}\}([^\s\"'#?<>{}]+\.html)")


def assets(templates: Path | None) -> dict[str, Path]:
    """Return the files that a site needs beside its pages, by their paths in the site.

    They are the built-in styles and scripts, and all files of the house style that are not
    templates, such as a logo or a font.
    """
    built_in = {path.name: path for path in _BUILT_IN.iterdir() if path.suffix in (".css", ".js")}
    own = _style_files(templates).items()
    return built_in | {name: path for name, path in own if path.suffix not in _TEMPLATE_SUFFIXES}


def own_pages(templates: Path | None) -> list[str]:
    """Return the names of a house style's own pages: those that it links as ``{{ root }}NAME``."""
    files = _style_files(templates)
    texts = (path.read_bytes() for path in files.values() if path.suffix in _TEMPLATE_SUFFIXES)
    linked = {os.fsdecode(name) for text in texts for name in _LINKED_PAGE.findall(text)}
    return sorted(name for name in linked if name in files and not (_BUILT_IN / name).exists())


def _style_files(folder: Path | None) -> dict[str, Path]:
    """Return a house style's files by their paths in it, less hidden ones and any site in it."""
    files = {}
    for path in sorted(folder.glob("[!.]*")) if folder else ():
        if path.is_file():
            files[path.name] = path
        elif path.is_dir() and not links_to_ancestor(path) and not any(path.glob(".st32-*")):
            files |= {f"{path.name}/{name}": file for name, file in _style_files(path).items()}
    return files


def links_to_ancestor(path: Path) -> bool:
    """Tell whether a path is a symbolic link to a folder that contains it."""
    return path.is_symlink() and path.parent.resolve().is_relative_to(path.resolve())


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
    environment.filters["css_string"] = _css_string
    return environment


def _css_string(text: str) -> str:
    """Return the text as a string of CSS that can end neither itself nor its ``style`` element."""
    escaped = re.sub(r"[^\w ,./-]", lambda match: f"\\{ord(match[0]):x} ", text)
    return f'"{escaped}"'


def encoded(pieces: list[str]) -> bytes:
    """Join the pieces of a page as UTF-8.

    To join them before encoding would be slower, since one dash doubles the size of the string.
    """
    return b"".join(map(str.encode, pieces))


def check_templates(templates: Path | None) -> None:
    """Compile each template of a house style, and raise `Error` for the first mistake."""
    if templates is not None:
        with _template_errors(templates):
            for name, path in _style_files(templates).items():
                if path.suffix == ".html":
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
    """Fill the template with this name, and return the result in pieces.

    `Error` is raised if a template of the house style fails.
    """
    templates = None if templates is None else Path(templates)
    with _template_errors(templates):
        return list(_environment(templates).get_template(name).generate(values))


def call_macro(name: str, macro: str, templates: Path | None, /, *values: object) -> str:
    """Call one macro of the template with this name, and return its HTML."""
    with _template_errors(templates):
        return str(getattr(_environment(templates).get_template(name).module, macro)(*values))


def digest(templates: Path | None) -> str:
    """Return a hash that changes with any built-in template, and with any file of a house style.

    A template can include a file of any name.
    """
    hasher = hashlib.sha256()
    built_in = ((path.name, path) for path in sorted(_BUILT_IN.glob("*.html")))
    for name, path in (*built_in, *_style_files(templates).items()):
        hasher.update(os.fsencode(name) + path.read_bytes())
    return hasher.hexdigest()


@contextmanager
def _template_errors(templates: Path | None) -> Iterator[None]:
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
