"""Holds the settings for reading the inputs, which are sent to every worker."""

from pathlib import Path
from typing import NamedTuple

from st32.dialects.supplement import Supplement


class Settings(NamedTuple):
    """The options of one call that decide how its documents are read."""

    encoding: str | None = None
    dtd: Path | None = None
    catalog: Path | None = None
    images: Path | None = None
    #: Refuse a document that has an error, instead of repairing it.
    strict: bool = False
    audit: bool = False
    #: False spares the search for images, for an output that has no use for them.
    link_images: bool = True
    #: False spares lxml's tree where possible, for an output that is the normalised XML itself.
    needs_tree: bool = True
    #: The user's supplements, beside those that are built in.
    supplements: tuple[Supplement, ...] = ()
    #: Whether each outcome has to say what a receipt lists: its components and its further files.
    for_receipt: bool = False
