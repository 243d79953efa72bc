"""The types of the record's fields, and how a text is put into a field of each type."""

from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from typing import Any, NamedTuple, get_args, get_origin

from st32.content.front.used_leaves import Draft
from st32.content.front.values import Value
from st32.patterns import regex

_COUNT = regex(r"[0-9]{1,9}")
_COUNTS = regex(r"[0-9]{1,9}(?:[ ,;]+[0-9]{1,9})*")


class FieldType(NamedTuple):
    """The type of a field: `str`, `int`, `bool` or a class of the record, alone or in a list."""

    item: Any
    #: `list` or `tuple`, for a field that takes many.
    sequence: Any
    is_list: bool


TEXT = FieldType(str, None, False)


@cache
def field_types(holder: type) -> Mapping[str, FieldType]:
    """Return the type of each field of one of the record's classes. Other types have no fields."""
    if not is_dataclass(holder):
        return {}
    types = {}
    for field in fields(holder):
        origin, item = get_origin(field.type), next(iter(get_args(field.type)), field.type)
        is_list = origin in (list, tuple)
        types[field.name] = FieldType(item, origin if is_list else None, is_list)
    return types


@cache
def has_only_optional_fields(holder: type) -> bool:
    """Tell whether none of a class's fields is required."""
    return is_dataclass(holder) and all(field.default is not MISSING for field in fields(holder))


def fill(entry: Draft, name: str, field_type: FieldType, leaf: Value) -> bool:
    """Put a leaf's text in a field. Returns whether all of it is there."""
    text, earlier = leaf.text, entry.get(name)
    if field_type.item is int and field_type.is_list:
        entry.setdefault(name, []).extend(map(int, _COUNT.findall(text)))
        return _COUNTS.fullmatch(text) is not None
    if field_type.item is int:
        if earlier is None and (digits := _COUNT.match(text)):
            entry[name] = int(digits[0])
            return digits[0] == text
        return False
    if field_type.is_list:
        items = leaf.items()
        # B517EP repeats symbols in their printed form, and a state may be in several lists.
        if leaf.kind == "states" or leaf.row.tag == "B517EP":
            known = set(earlier or ())
            items = [item for item in dict.fromkeys(items) if item not in known]
        if earlier is None:
            entry[name] = field_type.sequence(items)
        else:
            entry[name] += field_type.sequence(items)
    elif earlier is None:
        entry[name] = text
    elif leaf.kind == "text" and leaf.row.follows:  # Such as the claims of B564.
        entry[name] = f"{earlier}, {text}"
    else:
        return bool(earlier == text)
    return True


def build_field(field_type: FieldType, gathered: Any) -> Any:
    """Return a field in its final form. Drafts become the record's classes, and empty ones go."""
    members = field_types(field_type.item)
    if not members or gathered is None:
        return gathered
    drafts = gathered if field_type.is_list else [gathered]
    made = [field_type.item(**draft) for draft in drafts if any(draft.values())]
    return made if field_type.is_list else next(iter(made), None)
