"""The settings file: an office's options, plug-ins and choice of rules, in TOML."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple, get_args

from st32.diagnostics import Severity, UsageError
from st32.files import charsets


class Config(NamedTuple):
    """The values in the settings file. An explicit option overrides the key of the same name."""

    encoding: str | None = None
    dtd: Path | None = None
    catalog: Path | None = None
    images: Path | None = None
    strict: bool = False
    audit: bool = False
    jobs: int | None = None
    scheduler: str | None = None
    plugins: tuple[str, ...] = ()
    templates: Path | None = None
    search: bool | None = None
    base_url: str | None = None
    select: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    severities: Mapping[str, Severity] | None = None


#: The kind of value that each key of the file takes.
_KINDS = {
    "encoding": "encoding",
    "dtd": "file",
    "catalog": "file",
    "images": "folder",
    "strict": "flag",
    "audit": "flag",
    "jobs": "count",
    "scheduler": "text",
    "plugins": "list",
    "templates": "folder",
    "search": "flag",
    "base-url": "text",
    "select": "list",
    "ignore": "list",
    "severities": "severities",
}
_EXPECTED = {
    "count": "a number from 1 up",
    "encoding": "the name of a text encoding",
    "file": "the path of a file that exists",
    "flag": "true or false",
    "folder": "the path of a folder that exists",
    "list": "a list of strings",
    "severities": 'a table of codes, each "error", "warning" or "note"',
    "text": "a string",
}


def read_config(path: Path) -> Config:
    """Read the settings file. Its relative paths start from the file's own folder.

    Raises ``UsageError``, which names the file and the key, for a wrong value.
    """
    import tomllib  # Late, as is the next: most calls have no settings file.
    from difflib import get_close_matches

    try:
        table = tomllib.loads(path.read_text("utf-8-sig"))
    except OSError as error:
        raise UsageError(f"{path} cannot be read: {error.strerror}") from None
    except UnicodeDecodeError:
        raise UsageError(f"{path} is not in UTF-8, as TOML has to be") from None
    except tomllib.TOMLDecodeError as error:
        raise UsageError(f"{path} is not TOML: {error}") from None
    values: dict[str, Any] = {}
    for key, given in table.items():
        if key not in _KINDS:
            near = get_close_matches(key.lower(), _KINDS, n=1)
            advice = f"the nearest is {near[0]}" if near else f"the keys are {', '.join(_KINDS)}"
            raise UsageError(f"{path} has the unknown key {key!r}; {advice}")
        if (value := _value(_KINDS[key], given, path.parent)) is None:
            raise UsageError(f"{path}: {key} is {given!r}, and must be {_EXPECTED[_KINDS[key]]}")
        values[key.replace("-", "_")] = value
    return Config(**values)


def _value(kind: str, given: object, folder: Path) -> object:
    """Return the value for a key, or None if what is given is of the wrong kind."""
    match kind, given:
        case ("flag", bool()) | ("text", str()):
            return given
        case "count", int(count) if count > 0 and count is not True:
            return count
        case "encoding", str(name):
            return charsets.codec(name)
        case "file", str(name) if (folder / name).is_file():
            return (folder / name).resolve()
        case "folder", str(name) if (folder / name).is_dir():
            return (folder / name).resolve()
        case "list", list(items) if all(isinstance(item, str) for item in items):
            return tuple(items)
        case "severities", dict(codes) if all(s in get_args(Severity) for s in codes.values()):
            return codes
    return None
