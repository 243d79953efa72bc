"""Merges the faults of a front page that lacks its grouping tags into one fault, not a dozen."""

from st32.patterns import regex
from st32.sgml.faults import MarkupFault, listing
from st32.sgml.grammar import Grammar
from st32.sgml.sgml_input import Parsed

#: Fewer faults of a kind than this are reported one by one.
_HABIT = 3
_NAME = regex(r"<([\w.-]+)")


def merge_repeats(grammar: Grammar, parsed: Parsed) -> list[MarkupFault]:
    """Return the faults, with those merged that report missing wrappers in the first part.

    The first part of a document is a short list of fields, so the names in the one message are
    enough to find the places.
    """
    first_part = grammar.elements[grammar.root].model.start.required
    kinds: dict[str, dict[MarkupFault, str]] = {}
    for fault in parsed.faults:
        state = parsed.states.get(fault.offset)
        is_wrapping = (fault.repair or "").startswith("wrapped ")
        if state and is_wrapping and any(e.element.key == first_part for e in state.outward()):
            tag = _NAME.match(parsed.text, fault.offset)
            name = tag[1] if tag else f"the text of {state.element.name}"
            kinds.setdefault(fault.code, {})[fault] = name
    faults = parsed.faults
    for names in (each for each in kinds.values() if len(each) >= _HABIT):
        first, *others = names
        likewise = listing(dict.fromkeys(names[each] for each in others), "and", most=30)
        summary = first._replace(repair=f"{first.repair}, and likewise {likewise}")
        faults = [summary, *(fault for fault in faults if fault not in names)]
    return faults
