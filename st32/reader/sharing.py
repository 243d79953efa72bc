"""Notices two documents that get the same loose image.

``00010001.tif`` is page 1, frame 1 of whichever text lies beside it. Where two texts do, and both
have that id, one shows the other's drawing. Neither can see that alone, so it is looked for while
the sources are listed. That costs a second reading, but only in a folder that has both several
documents and images named by a bare id.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from hashlib import sha256

from st32.diagnostics import Diagnostic, Error
from st32.files.lookup import SearchFolder
from st32.reader.reading import read_source
from st32.settings import Settings
from st32.sources.loose import is_bare_id, shared_folders
from st32.sources.source import Notice, Source

#: How many folders are remembered, since the walk leaves one for its sub-folders and comes back.
_FOLDERS = 16


@dataclass
class _Folder:
    #: The first text, until a second comes.
    first: Source | None
    #: The stems of the images that any text here would find.
    stems: set[str] = field(default_factory=set)
    #: For each such image, by its stem and its digest, the first document that got it.
    owners: dict[tuple[str, bytes], str] = field(default_factory=dict)


class SharedImages:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings._replace(audit=False)
        self._folders: dict[SearchFolder, _Folder] = {}

    def notices(self, source: Source) -> Iterator[Notice]:
        """A warning for each image of this source that another document has had."""
        if source.beside is None:
            return
        folder = self._folders.pop(source.beside, None)
        self._folders[source.beside] = folder or _Folder(source)
        if len(self._folders) > _FOLDERS:
            del self._folders[next(iter(self._folders))]
        if folder and (first := folder.first):
            folder.first, folder.stems = None, self._bare_stems(source.beside)
            yield from self._claim(first, folder)
        if folder:
            yield from self._claim(source, folder)

    def _bare_stems(self, beside: SearchFolder) -> set[str]:
        images = self._settings.images
        roots = [beside, *([SearchFolder.folder_at(images)] if images else [])]
        listings = (folder.listing() for root in roots for folder in shared_folders(root))
        stems = (stem for listing in listings for stem in listing.images)
        return {stem.replace(".", "_") for stem in stems if is_bare_id(stem)}

    def _claim(self, source: Source, folder: _Folder) -> Iterator[Notice]:
        if not folder.stems:
            return
        try:
            document = read_source(source, self._settings)
        except Error:  # It is reported when the source has its turn.
            return
        for image in document.images:
            if image.referenced and image.name.lower() in folder.stems:
                key = image.name.lower(), sha256(image.picture.data).digest()
                if (owner := folder.owners.setdefault(key, document.id)) != document.id:
                    message = f"it gets the image file {image.name}, and so does {owner}"
                    place = source.name, document.id, source.first[0]
                    yield Notice(Diagnostic("image-shared", "warning", message, *place), False)
