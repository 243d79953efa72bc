"""A program loads only the jobs that it calls, so that it starts quickly."""

import ast
import gc
import pickle
import pkgutil
import re
import subprocess
import sys
from importlib import import_module

import pytest

import st32
from st32.patterns import regex
from tests.outside import ROOT
from tests.patents import patent

#: The site, the reports, search, the exports and archives, and the libraries that only these need.
NOT_FOR_XML = (
    *("st32.site", "st32.html", "st32.checks.reports", "st32.checks.rules"),
    *("st32.fulltext", "st32.export", "st32.record", "st35"),
    *("jinja2", "PIL", "rich", "tantivy", "urllib3", "flask", "tarfile", "zipfile"),
)


def modules_loaded_by(code, *arguments, cwd=None):
    script = f"import atexit, sys; atexit.register(lambda: print('\\0', *sys.modules)); {code}"
    command = [sys.executable, "-c", script, *arguments]
    printed = subprocess.check_output(command, cwd=cwd, text=True, timeout=60)
    return set(printed.partition("\0")[2].split())


@pytest.mark.parametrize("output", ["-", "folder"])
def test_xml_loads_nothing_of_the_site_the_reports_or_search(tmp_path, output):
    (tmp_path / "a.sgm").write_text(patent())
    command = "from st32.cli import main; main()"
    loaded = modules_loaded_by(command, "xml", "a.sgm", "-o", output, cwd=tmp_path)
    assert "st32.sgml.cache" in loaded
    assert loaded.intersection(NOT_FOR_XML) == set()
    assert loaded.isdisjoint(f"st32.cli.{name}" for name in ("publish", "validate", "search"))


def test_importing_the_package_loads_no_job():
    loaded = modules_loaded_by("import st32")
    assert {name for name in loaded if name.startswith("st3")} == {"st32", "st32.version"}


def test_type_checkers_see_the_names_that_are_exported_at_run_time():
    tree = ast.parse((ROOT / "st32/__init__.py").read_text("utf-8"))
    imports = (node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom))
    typed = {name.asname: node.module for node in imports for name in node.names if name.asname}
    assert typed == st32._MODULES
    assert set(typed) <= set(dir(st32))


def test_an_unknown_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="module 'st32' has no attribute 'publsh'"):
        _ = st32.publsh


def test_every_pattern_compiles_and_none_is_compiled_on_import():
    """A pattern is compiled on first use, so a mistake in a rare one would not show otherwise."""
    names = (module.name for module in pkgutil.walk_packages(st32.__path__, "st32."))
    values = [value for name in names for value in vars(import_module(name)).values()]
    assert [value for value in values if isinstance(value, re.Pattern)] == []
    patterns = [each for each in gc.get_objects() if type(each) is type(regex(""))]
    assert len(patterns) > 300
    assert all(each.groups >= 0 for each in patterns)


def test_a_pattern_works_after_pickling():
    assert pickle.loads(pickle.dumps(regex("a+", re.IGNORECASE))).findall("bAab") == ["Aa"]
