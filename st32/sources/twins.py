"""Recognises the second copy of a grant, where a weekly file has each as SGML and as XML."""

import re

_IDENTITY = re.compile(rb"<B110>.{1,400}?<B190>", re.DOTALL)
_MARKUP = re.compile(rb"<[^>]*>|\s")


def is_xml(name: str) -> bool:
    return name.lower().endswith((".xml", ".xml.gz", ".xml.bz2", ".xml.xz"))


class Twins:
    """The documents read so far from one archive, or from files that share a stem."""

    def __init__(self) -> None:
        self._forms: dict[bytes, bool] = {}

    def has_seen(self, name: str, text: bytes) -> bool:
        """Whether a file of another type had the document with this number, kind and date."""
        identity = _IDENTITY.search(text)
        if identity is None:
            return False
        form = is_xml(name)
        return self._forms.setdefault(_MARKUP.sub(b"", identity[0]), form) != form
