"""The keyword arguments that the functions share, and the ``Settings`` that they make."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import NamedTuple, TypedDict

from st32.api.config import Config, read_config
from st32.api.inputs import PathName
from st32.api.plugins import Plugin, loaded
from st32.api.results import Progress
from st32.checks.findings import DeliveryRule, Rule
from st32.diagnostics import Diagnostic, UsageError
from st32.dialects.supplement import Supplement
from st32.files import charsets
from st32.settings import Settings


class Callbacks(TypedDict, total=False):
    """The keywords by which every job tells its caller of diagnostics and progress."""

    on_diagnostic: Callable[[Diagnostic], object] | None
    on_progress: Callable[[Progress], object] | None


class ReadOptions(TypedDict, total=False):
    """The keywords for reading documents. Each means what the option of its name does."""

    encoding: str | None
    dtd: PathName | None
    catalog: PathName | None
    images: PathName | None
    strict: bool
    audit: bool
    supplements: Iterable[Supplement]
    plugins: Iterable[Plugin | str]
    config: PathName | None


class Options(ReadOptions, Callbacks, total=False):
    """The keywords of every job that reads many documents."""

    jobs: int | None
    scheduler: str | None
    receipt: PathName | None


def refuse_unknown(options: Mapping[str, object], known: Iterable[str]) -> None:
    """Raise ``TypeError`` for a misspelt keyword, which ``**options`` would let through."""
    if unknown := sorted(options.keys() - known):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")


class Setup(NamedTuple):
    """The caller's options, the settings file and the plug-ins, taken together."""

    settings: Settings
    config: Config
    plugins: list[Plugin]

    @property
    def rules(self) -> list[Rule]:
        return [rule for plugin in self.plugins for rule in plugin.rules]

    @property
    def delivery_rules(self) -> list[DeliveryRule]:
        return [rule for plugin in self.plugins for rule in plugin.delivery_rules]

    @property
    def plugin_templates(self) -> tuple[Path, ...]:
        return tuple(Path(each.templates).resolve() for each in self.plugins if each.templates)


def set_up(options: ReadOptions) -> Setup:
    """Combine the options, the settings file and the plug-ins.

    Raises ``LookupError`` for an unknown encoding, and ``OSError`` for a missing file.
    """
    file = options.get("config")
    config = Config() if file is None else read_config(Path(file))
    plugins = loaded([*loaded(options.get("plugins", ())), *config.plugins])
    supplements = [*options.get("supplements", ()), *(s for p in plugins for s in p.supplements)]
    for each in supplements:
        if not Path(each.dtd).is_file():
            raise UsageError(f"the DTD of the supplement {each.name}, {each.dtd}, is not a file")
    for plugin in plugins:
        if plugin.templates and not Path(plugin.templates).is_dir():
            raise UsageError(f"{plugin.templates}, of the plug-in {plugin.name}, is not a folder")
    encoding = options.get("encoding") or config.encoding
    codec = encoding and charsets.codec(encoding)
    if encoding and not codec:
        raise LookupError(f"unknown text encoding: {encoding}")
    settings = Settings(
        encoding=codec,
        dtd=_existing(options.get("dtd")) or config.dtd,
        catalog=_existing(options.get("catalog")) or config.catalog,
        images=_existing(options.get("images")) or config.images,
        strict=options.get("strict", config.strict),
        audit=options.get("audit", config.audit),
        supplements=tuple(dict.fromkeys(supplements)),
    )
    return Setup(settings, config, plugins)


def _existing(path: PathName | None) -> Path | None:
    return None if path is None else Path(path).resolve(strict=True)
