"""The site's own files: which of them may be sent, and the search box on its listings."""

import re
from pathlib import Path

_SEARCH_BOX = re.compile(rb'<form class="search"[\s>].*?</form>', re.DOTALL)


def public_path(site: Path, name: str) -> Path | None:
    """What ``name`` is in the site, whose own path is resolved.

    None if it does not exist, is hidden, or is reached by a link that leads out of the site or to
    something hidden.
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
    """A listing with the server's search box in the place of the one that needs a script."""
    return _SEARCH_BOX.sub(lambda _: box.encode(), page, count=1)
