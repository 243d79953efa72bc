"""Imports run one way."""

import ast
import re
import tomllib

import pytest

import st32
from tests.outside import ROOT

#: A module may import from its own part and from earlier lines, never from later ones or sideways.
LAYERS = [
    {"st35"},
    {"version", "diagnostics", "record", "dtd", "stylesheets"},
    {"files"},
    {"sgml", "sources"},
    {"dialects"},
    {"settings", "content"},
    {"document"},
    {"reader"},
    {"html", "checks", "export"},
    {"site", "volumes"},
    {"batch"},
    {"api"},
    {"__init__"},
    {"cli"},
    {"__main__"},
]
RANK = {part: rank for rank, parts in enumerate(LAYERS) for part in parts}
MODULES = sorted(path for package in ("st32", "st35") for path in (ROOT / package).rglob("*.py"))


def part_of(module):
    package, _, rest = module.partition(".")
    part = rest.partition(".")[0]
    part = "__init__" if not part or part in st32.__all__ else part
    return {"st35": "st35", "st32": part}.get(package)


def imported(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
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
