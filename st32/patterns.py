"""Compiles each of the package's regular expressions when it is first used, and not on import.

A call uses few of the patterns in the modules that it loads. To compile them all would take a tenth
of the time that one document takes.
"""

import re
from typing import Any, AnyStr, cast


def regex(pattern: AnyStr, flags: int = 0) -> re.Pattern[AnyStr]:
    """Return a stand-in for ``re.compile(pattern, flags)``, with the same methods and attributes.

    Call the stand-in's own methods. The functions of ``re``, such as ``re.sub``, do not accept it.
    """
    return cast("re.Pattern[AnyStr]", _LazyPattern(pattern, flags))


class _LazyPattern:
    """Compiles its pattern when an attribute is first read, and caches each attribute."""

    def __init__(self, pattern: str | bytes, flags: int) -> None:
        self.pattern, self._flags = pattern, flags

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):  # pickle and copy ask for these before ``__init__`` has run.
            raise AttributeError(name)
        value = getattr(re.compile(self.pattern, self._flags), name)
        setattr(self, name, value)
        return value
