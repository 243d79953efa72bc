"""A record in which every field has a value, and no two have the same."""

from dataclasses import fields, is_dataclass
from typing import get_args, get_origin, get_type_hints

from st32.record import Record


def filled_record():
    """The record, and all its values. A text names its field: ``<.application.number>``."""
    values = []

    def filled(hint, name):
        origin, inner = get_origin(hint), get_args(hint)
        if is_dataclass(hint):
            hints = get_type_hints(hint)
            return hint(**{f.name: filled(hints[f.name], f"{name}.{f.name}") for f in fields(hint)})
        if origin in (list, tuple):
            return origin([filled(inner[0], name)])
        if origin is dict:
            return {key: filled(inner[1], f"{name}.{key}") for key in ("de", "fr")}
        if inner:
            return filled(inner[0], name)
        if hint is bool:
            return True
        values.append(7_000_000 + len(values) if hint is int else f"<{name}>")
        return values[-1]

    return filled(Record, ""), values
