"""Repairs for slips of the hand, after which the document is as it was meant."""

from collections.abc import Iterator, Sequence
from itertools import takewhile

from st32.sgml import engine
from st32.sgml.engine import ElementStack
from st32.sgml.repairs import closing, costs, marks
from st32.sgml.repairs.context import Repair, RepairContext
from st32.sgml.tokens import BLANKS, Kind, Token


def of_start_tag(context: RepairContext, ahead: Sequence[Token]) -> Iterator[Repair]:
    grammar, survey, _, state, token = context
    element = engine.element_for(grammar, state, token)
    if element is None:
        return
    yield from _exchanged(context, ahead)
    key, offset = element.key, token.offset
    twin = next((item for item in state.outward() if item.element is element), None)
    is_root = key == grammar.root
    late = Repair(state, costs.SLIP, marks.late(key, token.xml))
    if twin and twin.lenient and (is_root or survey.has_only_tags_since(key, offset)):
        yield late  # A repair has opened its element, and reported that.
    elif is_root or survey.repeats_last_tag(key, offset):
        repair = late if is_root else Repair(state, costs.SLIP)
        message = f"<{element.name}> is repeated"
        yield repair.reporting(offset, "element-repeated", message, "ignored it")
    if twin and _may_lack_its_slash(context, twin):
        yield closing.read_as_end(closing.through(context, twin).costing(costs.SLIP), twin, offset)
    if state.before_space:
        before = state._replace(place=state.before_space, before_space=None)
        if step := engine.step(grammar, before, token):
            yield stray_space(context).then(step, costs.SPACE)


def _may_lack_its_slash(context: RepairContext, twin: ElementStack) -> bool:
    survey, token = context.survey, context.token
    is_bare = survey.text.startswith(">", token.offset + len(token.name) + 1)
    is_last = not twin.may_omit_end and not survey.end_is_coming(twin.element, token.offset + 1)
    inside = takewhile(lambda item: item is not twin, context.state.outward())
    return is_bare and is_last and all(item.may_omit_end for item in inside)


def _exchanged(context: RepairContext, ahead: Sequence[Token]) -> Iterator[Repair]:
    """Two start tags side by side, in the wrong order."""
    token = context.token
    index, other = next(((n, t) for n, t in enumerate(ahead) if t.kind not in BLANKS), (0, None))
    if other is None or other.kind is not Kind.START or other.faults or other.nested:
        return
    first = engine.step(context.grammar, context.state, other)
    second = first and engine.step(context.grammar, first.state, token)
    if first and second and second.state.depth > first.state.depth:
        repair = Repair(second.state, costs.EXCHANGE, first.xml + second.xml, taken=index + 1)
        message = f"{context.tag(other)} must come before {context.tag(token)}"
        yield repair.reporting(token.offset, "element-out-of-order", message, "exchanged them")


def stray_space(context: RepairContext) -> Repair:
    """White space is data in mixed content, even where the model then wants an element."""
    message = f"{context.state.element.name} cannot hold a blank or a line end beside its elements"
    repair = Repair(context.state)
    return repair.reporting(context.token.offset, "space-not-allowed", message, "ignored it")
