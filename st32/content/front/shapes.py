"""What each field of the record takes, as its type says, and how a text is put into it."""

import re
from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from typing import Any, NamedTuple, get_args, get_origin

from st32.content.front.taking import Draft
from st32.content.front.values import Value

_COUNT = re.compile(r"[0-9]{1,9}")
_COUNTS = re.compile(r"[0-9]{1,9}(?:[ ,;]+[0-9]{1,9})*")


class Shape(NamedTuple):
    """The type of a field: `str`, `int`, `bool` or a class of the record, alone or in a list."""

    item: Any
    is_list: bool


@cache
def shapes(holder: type) -> Mapping[str, Shape]:
    """The shape of each field of one of the record's classes. Any other type has no fields."""
    if not is_dataclass(holder):
        return {}
    return {
        field.name: Shape(
            next(iter(get_args(field.type)), field.type), get_origin(field.type) in (list, tuple)
        )
        for field in fields(holder)
    }


def can_begin_empty(holder: type) -> bool:
    """Whether none of a class's fields is required."""
    return is_dataclass(holder) and all(field.default is not MISSING for field in fields(holder))


def fill(entry: Draft, name: str, shape: Shape, leaf: Value) -> bool:
    """Put a leaf's text in a field. Returns whether all of it is there."""
    text, earlier = leaf.text, entry.get(name)
    if shape.item is int and shape.is_list:
        entry.setdefault(name, []).extend(map(int, _COUNT.findall(text)))
        return _COUNTS.fullmatch(text) is not None
    if shape.item is int:
        if earlier is None and (digits := _COUNT.match(text)):
            entry[name] = int(digits[0])
            return digits[0] == text
        return False
    if shape.is_list:
        listed = entry.setdefault(name, [])
        # B517EP repeats symbols in their printed form, and a state may be in several lists.
        repeats = leaf.tag == "B517EP" or leaf.kind == "states"
        for item in leaf.items():
            if not (repeats and item in listed):
                listed.append(item)
    elif earlier is None:
        entry[name] = text
    elif leaf.kind == "text" and leaf.row.follows:  # Such as the claims of B564.
        entry[name] = f"{earlier}, {text}"
    else:
        return bool(earlier == text)
    return True


def built(shape: Shape, found: Any) -> Any:
    """A field in its final form: drafts become the record's classes, and empty ones go."""
    members = shapes(shape.item)
    if not members or found is None:
        return found
    made = [
        shape.item(**{name: tuple(x) if type(x) is list else x for name, x in draft.items()})
        for draft in (found if shape.is_list else [found])
        if any(draft.values())
    ]
    return made if shape.is_list else next(iter(made), None)
