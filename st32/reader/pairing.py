"""Which text and which facsimile are the same publication.

Their ids are equal, or differ only in that one gives the kind as a bare letter. Offices have
written ``A`` in a facsimile's prefix for what the text calls ``A1``, and the reverse.
"""

import re
from collections.abc import Container

_KIND = re.compile(r"(.*[0-9][A-Z])([1-7]?)")
#: ST.16 keeps 8 and 9 for corrections, which are publications of their own.
_KIND_DIGITS = "1234567"


def partner_ids(id: str) -> list[str]:
    """The ids that the other half of this publication may have, beginning with its own."""
    found = _KIND.fullmatch(id)
    if found is None:
        return [id]
    return [id, found[1]] if found[2] else [id, *(id + digit for digit in _KIND_DIGITS)]


def partner_among(id: str, others: Container[str]) -> str | None:
    """The id of a text's facsimile among those of facsimiles, or the other way round.

    An equal id is taken first. A bare letter that fits several, as ``A`` fits ``A2`` and ``A3``,
    is paired with none.
    """
    found = [other for other in partner_ids(id) if other in others]
    return found[0] if found and (found[0] == id or len(found) == 1) else None
