"""An index of where each element's tags stand in the source.

Repairs are chosen by this evidence.

An end tag further on says that an element is meant to stay open; an end tag with no start tag
says which start tag is missing.
"""

import re
from bisect import bisect_left, insort
from functools import cached_property, lru_cache

from st32.patterns import regex
from st32.sgml.grammar import ElementType

#: How many tags of one name are looked through for a partner.
_REACH = 100
_END_TAG = regex(r"</([A-Za-z0-9._-]+)")
_ONLY_TAGS = regex(r"(?:<[^<>]*>\s*)*")


@lru_cache(maxsize=1024)
def _tags_named(key: str) -> re.Pattern[str]:
    return re.compile(rf"<(/?)(?ai:{re.escape(key)})(?![A-Za-z0-9._-])")


class TagIndex:
    """An index of one text's tags by name. Each name is searched for when first asked about."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._tags: dict[str, list[tuple[int, bool]]] = {}

    @cached_property
    def _ended(self) -> set[str]:
        """The names that have an end tag anywhere. Most have none."""
        return set(map(str.upper, set(_END_TAG.findall(self.text))))

    def _of(self, key: str) -> list[tuple[int, bool]]:
        """Return the offset of each tag of this name, and whether it is an end tag."""
        if key not in self._tags:
            tags = _tags_named(key).finditer(self.text) if key else ()
            self._tags[key] = [(tag.start(), bool(tag[1])) for tag in tags]
        return self._tags[key]

    def note_start(self, key: str, offset: int) -> None:
        """Count an element that a repair opened just before ``offset``."""
        insort(self._of(key), (offset - 1, False))

    def end_is_coming(self, element: ElementType, offset: int, besides: int = 0) -> bool:
        """Say whether an end tag from ``offset`` on is left for an element that opened before it.

        ``besides`` is the number of such end tags that belong to other open elements.
        """
        if element.key not in self._ended:
            return False
        tags = self._of(element.key)
        first, depth = bisect_left(tags, (offset, False)), besides
        for _, is_end in tags[first : first + (1 if element.omit_end else _REACH)]:
            depth += -1 if is_end else 1
            if depth < 0:
                return True
        return False

    def opening(self, key: str, offset: int) -> int | None:
        """Return where the element of this name begins that is open at ``offset``."""
        tags = self._of(key)
        last, depth = bisect_left(tags, (offset, False)), 0
        for at, is_end in reversed(tags[max(0, last - _REACH) : last]):
            depth += 1 if is_end else -1
            if depth < 0:
                return at
        return None

    def last_start(self, key: str, offset: int) -> int:
        """Return the offset of the last start tag of this name before ``offset``, or -1."""
        tags = self._of(key)
        last = bisect_left(tags, (offset, False))
        return max((at for at, is_end in tags[max(0, last - 4) : last] if not is_end), default=-1)

    def next_start(self, key: str, offset: int) -> int:
        """Return the offset of the next start tag of this name, or an offset far past the end."""
        tags = self._of(key)
        first = bisect_left(tags, (offset + 1, False))
        return min((at for at, is_end in tags[first : first + 4] if not is_end), default=2**62)

    def has_had(self, parent: str, child: str, offset: int) -> bool:
        """Say whether the latest ``parent`` before ``offset`` has had such a child."""
        return self.last_start(child, offset) > self.last_start(parent, offset)

    def began_with(self, parent: str, child: str, offset: int) -> bool:
        """Say whether the latest ``parent`` before ``offset`` began with such a child."""
        start = self.last_start(parent, offset)
        return (
            start >= 0 and self.next_start(child, start) == self.text.find("<", start + 1) < offset
        )

    def has_only_tags_since(self, key: str, offset: int) -> bool:
        """Say whether no text stands between the latest start of such an element and ``offset``."""
        start = self.last_start(key, offset) + 1
        return start > offset - 500 and bool(_ONLY_TAGS.fullmatch(self.text, start, offset))

    def repeats_last_tag(self, key: str, offset: int) -> bool:
        """Say whether the start tag at ``offset`` is a copy of the tag just before it."""
        before = self.last_start(key, offset)
        tag = self.text[before:offset].rstrip() if 0 <= before > offset - 500 else ""
        return tag.endswith(">") and tag.count("<") == 1 and self.text.startswith(tag, offset)
