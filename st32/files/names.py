"""Sorts file names as people expect, and avoids the names that Windows forbids."""

from st32.patterns import regex

_DIGITS = regex(r"([0-9]+)")
_DEVICE = regex(r"(?i)(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(?:COM|LPT)[0-9¹²³])(?= *(?:\.|\Z))")


def natural_key(name: str) -> list[tuple[int, str]]:
    """Return a sort key by which ``week9`` comes before ``week10``, in any letter case."""
    parts = _DIGITS.split(name.casefold())
    # Text and numbers alternate. Of two numbers the shorter is the smaller.
    return [
        (len(part.lstrip("0")), part.lstrip("0")) if index % 2 else (0, part)
        for index, part in enumerate(parts)
    ]


def unreserved(name: str) -> str:
    """Add ``_`` to the name of a file or folder that Windows would take for a device.

    ``CON`` becomes ``CON_``, and ``nul.png`` becomes ``nul_.png``. This is done on every system,
    since an output folder may be copied to any other.
    """
    found = _DEVICE.match(name)
    return f"{found[1]}_{name[found.end() :]}" if found else name
