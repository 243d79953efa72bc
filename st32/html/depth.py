"""Moved to `st32.content.depth`."""

from st32.content.depth import room_to_recurse

__all__ = ["room_to_recurse"]
