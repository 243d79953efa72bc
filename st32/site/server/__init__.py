"""A site over HTTP, with search at any size. Its modules need the extra ``search``.

``application`` answers three kinds of address: the site's own ``files``, the results page, and the
same results as JSON. ``request`` reads a search from an address and writes the addresses of its
neighbours, and ``answers`` presents what was found. ``listener`` runs the application in waitress.

The server has an ``index`` of its own, which remembers the last of the site's ``changes`` that it
has taken in. Each search compares that mark with the site, so an answer always says whether any
document is still missing from the index.
"""

from importlib.util import find_spec

from st32.diagnostics import refusal


def require_extra() -> None:
    """Raise an ``Error`` that says how to install the extra, if any of it is missing."""
    if not all(map(find_spec, ("flask", "waitress", "tantivy"))):
        message = 'the server needs the extra "search": in the clone, run pip install ".[search]"'
        raise refusal("extra-missing", message)
