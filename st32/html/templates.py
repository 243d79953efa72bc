"""Jinja, over the built-in templates and the user's folder that overrides them."""

from __future__ import annotations

import traceback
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


def fill(name: str, templates: Path | None, /, **values: object) -> list[str]:
    """A page, in pieces."""
    if templates is None:
        return list(_environment(None).get_template(name).generate(values))
    templates = Path(templates)
    if not templates.is_dir():
        raise Error(Diagnostic("template-error", "error", "this is no folder", str(templates)))
    try:
        return list(_environment(templates).get_template(name).generate(values))
    except Exception as error:  # A user's template can raise anything.
        frames = [
            f for f in traceback.extract_tb(error.__traceback__) if f.filename[-5:] == ".html"
        ]
        source = f"{frames[-1].filename}:{frames[-1].lineno}" if frames else str(templates)
        missing = "no such template: " * isinstance(error, jinja2.TemplateNotFound)
        raise Error(Diagnostic("template-error", "error", f"{missing}{error}", source)) from None
