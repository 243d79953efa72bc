"""An office's extensions as one object, and how they are found by name.

Code is loaded here and nowhere else, and only what the caller, the caller's settings file or an
installed package names. Nothing in a document or a delivery can name it.
"""

import os
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from importlib.machinery import PathFinder
from pathlib import Path

from st32.api.inputs import PathName
from st32.checks.findings import DeliveryRule, Rule
from st32.diagnostics import UsageError
from st32.dialects.supplement import Supplement

_ENTRY_POINTS = "st32.plugins"


@dataclass(frozen=True, kw_only=True)
class Plugin:
    """An office's rules, supplements and templates. A module offers its own as ``plugin``."""

    name: str
    rules: Sequence[Rule] = ()
    delivery_rules: Sequence[DeliveryRule] = ()
    supplements: Sequence[Supplement] = ()
    #: A folder with ``elements/TAG.html``. A template in the caller's own ``templates`` wins.
    templates: PathName | None = None


def installed_plugins() -> list[Plugin]:
    """Return the plug-ins that installed packages offer as entry points.

    The command uses them all. Raises ``UsageError`` if one cannot be loaded.
    """
    if not _may_have_entry_points():
        return []
    from importlib.metadata import entry_points

    return loaded(sorted(point.value for point in entry_points(group=_ENTRY_POINTS)))


def _may_have_entry_points() -> bool:
    """Say whether an installed package may offer a plug-in. False is certain, and True is not.

    To ask ``importlib.metadata`` takes a sixth of the time of a short call, so the usual places are
    looked at first. An archive on the path or another finder of packages may hold anything.
    """
    if any(
        each is not PathFinder and hasattr(each, "find_distributions") for each in sys.meta_path
    ):
        return True
    for folder in map(Path, sys.path):
        try:
            names = [entry.name for entry in os.scandir(folder)]
        except FileNotFoundError:
            continue
        except OSError:
            return True
        for name in names:
            if name.lower().endswith(("dist-info", "egg-info")):
                with suppress(OSError):
                    if _ENTRY_POINTS.encode() in (folder / name / "entry_points.txt").read_bytes():
                        return True
    return False


def loaded(plugins: Iterable[Plugin | str]) -> list[Plugin]:
    """Return each plug-in once, and import those named as ``MODULE`` or ``MODULE:ATTRIBUTE``."""
    found: dict[str, Plugin] = {}
    for given in [plugins] if isinstance(plugins, str) else plugins:
        plugin = given if isinstance(given, Plugin) else _load(given)
        if found.setdefault(plugin.name, plugin) != plugin:
            raise UsageError(f"two different plug-ins are named {plugin.name}")
    return list(found.values())


def _load(name: str) -> Plugin:
    module, _, attribute = (part.strip() for part in name.partition(":"))
    try:
        plugin = getattr(import_module(module), attribute or "plugin", None)
    except (Exception, SystemExit) as error:  # A plug-in's module can raise anything.
        cause = f"{type(error).__name__}: {error}"
        if isinstance(error, ModuleNotFoundError) and module.startswith(error.name or "?"):
            cause = "no such module is installed or on PYTHONPATH"
        raise UsageError(f"the plug-in {name} cannot be loaded ({cause})") from error
    if not isinstance(plugin, Plugin):
        raise UsageError(f"the module {module} has no st32.Plugin named {attribute or 'plugin'}")
    return plugin
