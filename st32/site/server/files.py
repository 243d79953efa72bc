"""Decides which of the site's files may be sent, and puts the server's search box on listings."""

import re
from pathlib import Path

from st32.patterns import regex

_SEARCH_BOX = regex(rb'<form class="search"[\s>].*?</form>', re.DOTALL)


def public_path(site: Path, name: str) -> Path | None:
    """Return the path of ``name`` in the site, if it may be sent. ``site`` is a resolved path.

    Returns None if the file does not exist, is hidden, or is reached by a link that leads out of
    the site or to something hidden.
    """
    if "\\" in name or any(part.startswith(".") for part in name.split("/")):
        return None
    try:
        path = (site / name).resolve(strict=True)
        parts = path.relative_to(site).parts
    except (OSError, ValueError, RuntimeError):  # The last is for a loop of links.
        return None
    return None if any(part.startswith(".") for part in parts) else path


def with_search_box(page: bytes, box: str) -> bytes:
    """Replace a listing's own search box, which needs a script, by the server's box."""
    return _SEARCH_BOX.sub(lambda _: box.encode(), page, count=1)
