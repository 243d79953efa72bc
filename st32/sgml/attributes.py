"""Checks attribute values against their declarations, and folds their case (ISO 8879, 7.9)."""

from collections.abc import Iterable, Iterator

from st32.patterns import regex
from st32.sgml.faults import MarkupFault, listing, quote
from st32.sgml.grammar import Attribute, ElementType

_NAME = "[A-Za-z][A-Za-z0-9.-]*"
_TOKENS = {
    "NUMBER": ("[0-9]+", "a whole number"),
    "NUTOKEN": ("[0-9][A-Za-z0-9.-]*", "a token that starts with a digit"),
    "NMTOKEN": ("[A-Za-z0-9.-]+", "a token of letters, digits, dots and hyphens"),
    **dict.fromkeys(("NAME", "ID", "IDREF", "ENTITY"), (_NAME, "a name that starts with a letter")),
}
_FORMS = {kind: (regex(form), words) for kind, (form, words) in _TOKENS.items()} | {
    "ENTITIES" if kind == "ENTITY" else f"{kind}S": (
        regex(f"{form}(?: {form})*"),
        f"a list, each item {words}",
    )
    for kind, (form, words) in _TOKENS.items()
}


def owner_of(element: ElementType, value: str) -> str | None:
    """Return the attribute that a value belongs to, where a tag gives the value without a name."""
    wanted = value.upper()
    return next((key for key, item in element.attributes.items() if wanted in item.values), None)


def _normalise(attribute: Attribute, value: str, fold: bool) -> tuple[str, str | None]:
    """Return the value as the XML is to have it and, if it is not allowed, what was expected."""
    if attribute.type != "CDATA":
        tokens = " ".join(filter(None, value.split(" ")))
        if attribute.type == "GROUP":
            if tokens.upper() not in attribute.values:
                return value, listing(attribute.values.values())
            value = attribute.values[tokens.upper()]
        else:
            form, words = _FORMS[attribute.type]
            if not form.fullmatch(tokens):
                return value, words
            folded = attribute.type.startswith("ID") or (fold and attribute.type[0] == "N")
            value = tokens.upper() if folded else tokens
    if attribute.presence == "#FIXED":
        fixed = attribute.default or ""
        if value != fixed and (attribute.type == "CDATA" or value.upper() != fixed.upper()):
            return value, quote(fixed)
    return value, None


def check(
    element: ElementType,
    given: Iterable[tuple[str, str, int]],
    fold: bool,
    faults: list[MarkupFault],
) -> dict[str, str]:
    """Check each (name, value, offset) of a start tag, and return the attributes to write.

    A faulty attribute is kept, and its fault is added to ``faults``. With ``fold``, name tokens are
    put into upper case.
    """
    values: dict[str, str] = {}
    for key, value, offset in given:
        attribute = element.attributes.get(key)
        name = attribute.name if attribute else key
        if name in values:
            message = f"{element.name} has {name} twice"
            repair = f"kept the first, and not {quote(value, 200)}"
            faults.append(MarkupFault(offset, "attribute-repeated", message, repair))
            continue
        if attribute:
            value, expected = _normalise(attribute, value, fold)
            if expected:
                message = f"{name} of {element.name} is {quote(value)}, but must be {expected}"
                faults.append(MarkupFault(offset, "attribute-invalid", message, "kept it"))
        elif element.declared:
            known = listing((item.name for item in element.attributes.values()), "and") or "none"
            message = f"{element.name} has no attribute {name} (it has {known})"
            faults.append(MarkupFault(offset, "attribute-undeclared", message, "kept it"))
        values[name] = value
    return values


def missing(element: ElementType, present: Iterable[str], offset: int) -> Iterator[MarkupFault]:
    """Yield one fault that names all the required attributes which a start tag lacks."""
    keys = {name.upper() for name in present}
    if absent := [element.attributes[k].name for k in element.required_attributes if k not in keys]:
        noun = "attributes" if len(absent) > 1 else "attribute"
        message = f"{element.name} lacks the required {noun} {listing(absent, 'and')}"
        yield MarkupFault(offset, "attribute-missing", message)
