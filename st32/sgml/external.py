"""Finds the text of external entities, and of DTDs, without leaving the folders allowed."""

import re
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from st32.files.lookup import Beside, File, on_disk
from st32.sgml import decoding
from st32.sgml.document_type import Dialect
from st32.sgml.dtd import Finder, Part
from st32.sgml.grammar import Entity
from st32.sgml.syntax import LOOSE_COMMENT

if TYPE_CHECKING:
    from st32.sgml.catalog import Catalog

#: Some DTD files are a whole prolog.
_DOCTYPE_AROUND = rf"(?i)(?>(?:\s|{LOOSE_COMMENT}|<!SGML\s[^>]*>)*)<!DOCTYPE\s[^\[>]*\["
_ISO_SETS = r"^ISO[ /].*//ENTITIES|(^|[\\/])(iso|mml)[\w-]*\.ent$"


class External(NamedTuple):
    """Where a document's DTD and entities may come from."""

    #: The user's own or supplementary DTD.
    dtd: Path | None = None
    catalog: Path | None = None
    #: The document's own folder or archive.
    beside: Beside | None = None

    @property
    def _catalog(self) -> Path | None:
        return self.catalog or (_catalog_beside(self.dtd) if self.dtd else None)

    def finder(self, dialect: Dialect) -> Finder:
        return partial(self._find, dialect, self.beside)

    def users_dtd(self, dialect: Dialect) -> Part | None:
        return self._part(dialect, on_disk(self.dtd)) if self.dtd else None

    def named_dtd(self, dialect: Dialect, doctype: Entity) -> Part | None:
        """The DTD that a DOCTYPE names, if the catalog has it or it is the document's own."""
        file = self._catalog and _catalog(self._catalog).find("", doctype)
        if not file and self.beside and not matches(dialect.identifiers, doctype):
            file = self.beside.find(doctype.system or "")
        return self._part(dialect, file) if file else None

    def _find(
        self, dialect: Dialect, near: Beside | None, name: str, entity: Entity
    ) -> Part | None:
        if name.startswith("%") and matches(_ISO_SETS, entity):
            return Part("", "", self.finder(dialect))
        file = self._catalog and _catalog(self._catalog).find(name, entity)
        folders = [near, Beside.folder_at(self.catalog.parent) if self.catalog else None]
        for folder in filter(None, folders):
            file = file or folder.find(entity.system or "")
        if file:
            return self._part(dialect, file)
        if name.startswith("%") and matches(dialect.entity_sets, entity):
            return Part("", "", self.finder(dialect))
        return own_dtd(dialect) if name[0] == "%" and matches(dialect.identifiers, entity) else None

    def _part(self, dialect: Dialect, file: File) -> Part:
        text, _ = decoding.decode(file.read())
        if wrapping := re.match(_DOCTYPE_AROUND, text):
            text = "\n" * wrapping[0].count("\n") + re.sub(
                r"\]\s*>\s*\Z", "", text[wrapping.end() :]
            )
        return Part(file.name, text, partial(self._find, dialect, file.beside))


def own_dtd(dialect: Dialect) -> Part:
    def module(name: str, entity: Entity) -> Part:
        return Part("", (dialect.dtd.parent / (entity.system or "")).read_text("utf-8"), module)

    return module("", Entity("TEXT", None, system=dialect.dtd.name))


def matches(pattern: str, entity: Entity) -> bool:
    search = _compiled(pattern).search
    return bool(search(entity.public or "") or search(entity.system or ""))


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


@lru_cache(maxsize=4)
def _catalog(path: Path) -> "Catalog":
    from st32.sgml.catalog import Catalog

    return Catalog(path)


@lru_cache(maxsize=4)
def _catalog_beside(dtd: Path) -> Path | None:
    """An office's DTD may name its parts by public identifiers that only its catalog knows."""
    paths = sorted(path for path in dtd.parent.iterdir() if path.is_file())
    return next(
        (p for p in paths if p.name.lower() == "catalog" or p.suffix.lower() == ".cat"), None
    )
