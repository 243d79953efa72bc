"""Reads an SGML Open catalog (OASIS Technical Resolution 9401)."""

from pathlib import Path

from st32.diagnostics import refusal
from st32.files.lookup import FoundFile, SearchFolder, on_disk
from st32.patterns import regex
from st32.sgml.grammar import Entity
from st32.sgml.syntax import COMMENT, LITERAL

_WORD = regex(rf"{COMMENT}|({LITERAL}|[^\s\"']+)")
_PAIRS = ("PUBLIC", "SYSTEM", "DOCTYPE", "ENTITY", "DTDDECL", "NOTATION", "LINKTYPE", "DELEGATE")
_SINGLES = ("CATALOG", "BASE", "OVERRIDE", "SGMLDECL", "DOCUMENT")


class Catalog:
    """The entries of a catalog, and of the catalogs that it names.

    A catalog is the user's own file, so unlike a document it may name any path.
    """

    def __init__(self, path: Path) -> None:
        self._entries: dict[tuple[str, str], tuple[Path, str]] = {}
        self._read: set[Path] = set()
        self._add(path)
        if not self._entries:
            raise refusal("dtd-malformed", f"{path.name} has no entry of an SGML Open catalog")

    def _add(self, path: Path) -> None:
        if path.resolve() in self._read:
            return
        self._read.add(path.resolve())
        written_words = _WORD.findall(path.read_text("latin-1"))
        words = (word[1:-1] if word[0] in "\"'" else word for word in written_words if word)
        base, further = path.parent, []
        for keyword in map(str.upper, words):
            argument = next(words, "") if keyword in (*_PAIRS, *_SINGLES) else ""
            if keyword in _PAIRS:
                name = argument.upper() if keyword == "DOCTYPE" else " ".join(argument.split())
                self._entries.setdefault((keyword, name), (base, next(words, "")))
            elif keyword == "BASE":
                base = path.parent / argument
            elif keyword == "CATALOG" and (base / argument).is_file():
                further.append(base / argument)
        for other in further:
            self._add(other)

    def find(self, name: str, entity: Entity) -> FoundFile | None:
        """Return the file for an entity, or for a document type if ``name`` is empty."""
        keys = [("SYSTEM", entity.system), ("PUBLIC", entity.public), ("ENTITY", name)]
        if not name:
            keys.append(("DOCTYPE", entity.notation))
        for keyword, key in keys:
            if key and (entry := self._entries.get((keyword, key))):
                base, written = entry
                exact = base / written.replace("\\", "/")
                if exact.is_file():
                    return on_disk(exact)
                if file := SearchFolder.folder_at(base).find(written):
                    return file
        return None
