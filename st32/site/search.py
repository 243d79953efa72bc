"""Full-text search of a site, through Pagefind, which the `search` extra installs."""

from __future__ import annotations

import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from st32.diagnostics import Diagnostic

FOLDER = "search-index"
#: Labels are the same on every page, so they would only clutter the results.
_OUR_WORDS = ".inid, .fields dt, .masthead .label, .kicker, main h2"


def remove_index(site: Path) -> None:
    """An index that is out of date would find documents that have gone."""
    shutil.rmtree(site / FOLDER, ignore_errors=True)


def build_index(site: Path) -> list[Diagnostic]:
    """Index the documents' pages. If that cannot be done, the result says why."""
    if find_spec("pagefind") is None:
        message = "the site has no full-text search, which needs st32's `search` extra"
        return [Diagnostic("site-search-absent", "note", message, str(site))]
    command = [sys.executable, "-m", "pagefind", "--site", str(site.resolve()), "--silent"]
    # One index for all languages: Pagefind would otherwise search only those of the index page.
    command += ["--glob", "[!.]*/index.html", "--force-language", "en", "--output-subdir", FOLDER]
    command += ["--exclude-selectors", _OUR_WORDS]
    # Pagefind takes settings from files in the folder where it runs, so not in the user's.
    done = subprocess.run(
        command, cwd=Path(__file__).parent, capture_output=True, text=True, errors="replace"
    )
    if done.returncode == 0 and (site / FOLDER / "pagefind.js").is_file():
        return []
    remove_index(site)
    reason = ((done.stderr + done.stdout).strip().splitlines() or [f"status {done.returncode}"])[-1]
    message = f"Pagefind failed, so the site has no full-text search: {reason}"
    return [Diagnostic("site-search-failed", "warning", message, str(site))]
