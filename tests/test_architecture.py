"""The layout and the rules that docs/architecture.md states."""

import ast
import re
import tomllib
from collections import Counter
from graphlib import TopologicalSorter

import pytest

import st32
from tests.outside import ROOT

#: A module may import from its own part and from earlier lines, never from later ones or sideways.
LAYERS = [
    {"st35", "patterns"},
    {"version", "diagnostics", "record", "vocabulary", "dtd", "stylesheets"},
    {"files"},
    {"sgml", "sources"},
    {"dialects"},
    {"settings", "content"},
    {"ocr"},
    {"document"},
    {"reader"},
    {"history"},
    {"html", "checks", "export"},
    {"fulltext"},
    {"site", "volumes"},
    {"batch"},
    {"api"},
    {"__init__"},
    {"cli"},
    {"__main__"},
]
RANK = {part: rank for rank, parts in enumerate(LAYERS) for part in parts}
#: A module for an old format belongs to the part that it serves.
COMPAT = {
    "__init__": "version",
    "catalogue1": "history",
    "old_pages": "history",
    "index1": "fulltext",
    "old_entries": "site",
    "digests": "batch",
    "ledger": "batch",
    "old_style": "batch",
}
MODULES = sorted(path for package in ("st32", "st35") for path in (ROOT / package).rglob("*.py"))


def part_of(module):
    package, _, rest = module.partition(".")
    part = rest.partition(".")[0]
    if part == "compat":
        return COMPAT.get(rest.split(".")[1] if "." in rest else "")
    part = "__init__" if not part or part in st32.__all__ else part
    return {"st35": "st35", "st32": part}.get(package)


def imported(path):
    return imports_in(path.read_text("utf-8"))


def imports_in(code):
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_point_up():
    wrong = []
    for path in MODULES:
        own = part_of(".".join(path.relative_to(ROOT).with_suffix("").parts))
        others = {part_of(name) for name in imported(path)} - {None, own}
        wrong += [(path.name, own, other) for other in others if RANK.get(other, 99) >= RANK[own]]
    assert wrong == []


def name_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


def test_no_modules_import_each_other_in_a_circle():
    """Late imports count; those that are only for type annotations do not."""
    names, graph = set(map(name_of, MODULES)), {}
    for path in MODULES:
        code = re.sub(r"(?m)^if TYPE_CHECKING:\n(?:(?:    .*)?\n)+", "", path.read_text("utf-8"))
        used = set(imports_in(code)) - {"st32.dtd", "st32.stylesheets"}  # These lie outside st32/.
        targets = (name if name in names else name.rpartition(".")[0] for name in used)
        graph[name_of(path)] = set(targets) & names - {name_of(path)}
    assert len(list(TopologicalSorter(graph).static_order())) == len(names)


def test_the_command_calls_only_the_public_functions():
    used = {part_of(name) for path in MODULES if "cli" in path.parts for name in imported(path)}
    assert used <= {None, "__init__", "cli", "api", "files", "diagnostics", "version"}


def test_only_plug_ins_commands_and_public_names_are_imported_by_name():
    by_name = [name_of(path) for path in MODULES if "import_module" in path.read_text("utf-8")]
    assert by_name == ["st32", "st32.api.plugins", "st32.cli"]


def test_nothing_asks_for_a_dialect_by_name():
    asking = re.compile(
        r"dialect\.name|\bis (?:not )?(?:dialects\.)?(?:WIPO|USPTO)\b|\"(?:uspto|wipo)\""
    )
    others = (path for path in MODULES if "dialects" not in path.parts)
    assert [path.name for path in others if asking.search(path.read_text("utf-8"))] == []


def test_no_two_classes_share_a_name():
    """``st35.Document`` and ``st32.Document`` are both public, and so keep theirs."""
    names = Counter(
        n for p in MODULES for n in re.findall(r"(?m)^class (\w+)", p.read_text("utf-8"))
    )
    assert [name for name, count in names.items() if count > 1] == ["Document"]


def test_only_the_command_prints_and_exits():
    for path in MODULES:
        code = re.sub(r'(?s)""".*?"""', "", path.read_text("utf-8"))
        if "cli" not in path.parts and 'if __name__ == "__main__"' not in code:
            assert not re.search(r"\bprint\(|sys\.(exit|stdout|stderr)", code), path


@pytest.mark.parametrize("path", sorted((ROOT / "st32/sgml").rglob("*.py")), ids=lambda p: p.name)
def test_the_parser_names_no_patent_tag(path):
    assert not re.search(r"PATDOC|SDO[A-Z]{2}|\bB\d{3}\b|\bEMI\b|PDAT", path.read_text("utf-8"))


def test_every_package_is_installed():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    found = {".".join(p.parent.relative_to(ROOT).parts) for p in MODULES if p.name == "__init__.py"}
    assert found <= set(listed)


def test_only_one_pattern_repeats_a_group_possessively():
    """Before 3.11.5, Python may match ``(?:x)*+`` wrongly (gh-106052). Write ``(?>(?:x)*)``."""
    possessive = re.compile(r"(?<!\\)\)(?:[*+?]|\{+[\d,]+\}+)\+")
    found = [(p.name, each) for p in MODULES for each in possessive.findall(p.read_text("utf-8"))]
    assert found == [("cache.py", "){0,11}+")]
