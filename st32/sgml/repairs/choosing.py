"""Chooses the repair for a token that the engine does not allow.

Candidates come from the content models, each with a cost. The cheapest are then tried on the next
few tags, since the right repair is the one after which the document makes sense again.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache, partial
from operator import attrgetter

from st32.sgml import engine
from st32.sgml.engine import ElementStack
from st32.sgml.grammar import Grammar
from st32.sgml.repairs import closing, costs, placing, tag_typos, undeclared
from st32.sgml.repairs.context import Repair, RepairContext, is_phrase_in_text
from st32.sgml.tokens import Kind, Token

#: How many tokens a candidate is tried on, and how many candidates are tried.
HORIZON = 24
_MOST_TRIED = 8


def choose(
    context: RepairContext,
    ahead: Sequence[Token],
    owed: Counter[str],
    token_at: Callable[[int], Token],
) -> Repair:
    """The best repair. ``token_at`` reads an earlier start tag again."""
    trouble = cache(partial(_trouble_ahead, context, ahead, owed))
    candidates = sorted(_candidates(context, ahead, token_at, trouble), key=attrgetter("cost"))
    best, least = candidates[0], float("inf")
    for candidate in candidates[:_MOST_TRIED] if len(candidates) > 1 else ():
        if candidate.cost >= least:
            break
        cost = candidate.cost + trouble(candidate)
        if cost < least:
            best, least = candidate, cost
    return best


def _candidates(
    context: RepairContext,
    ahead: Sequence[Token],
    token_at: Callable[[int], Token],
    trouble: Callable[[Repair], float],
) -> Iterator[Repair]:
    state, token = context.state, context.token
    target = engine.null_end_target(state) if token.kind is Kind.SLASH else None
    if token.kind is Kind.END:
        key = token.name or state.element.key
        target = next((item for item in state.outward() if item.element.key == key), None)
    if target or token.kind is Kind.END:
        for repair in closing.for_end_tag(context, target):
            yield repair
            if repair.faults and repair.owed and ahead and ahead[0].kind is not Kind.END:
                yield from _resumed(context, repair, token_at)
    elif token.kind is Kind.START and token.name in context.grammar.free:
        yield from undeclared.places_for_free(context)
    elif token.kind is Kind.START and not engine.element_for(context.grammar, state, token):
        yield from undeclared.repairs(context) if token.name else [Repair(state)]
    elif token.kind in (Kind.START, Kind.TEXT, Kind.SLASH):
        if token.kind is Kind.START:
            yield from tag_typos.of_start_tag(context, ahead)
            yield from undeclared.adoption(context)
        yield from placing.Placing(context, trouble).repairs()
    else:
        yield tag_typos.stray_space(context)


def _resumed(
    context: RepairContext, repair: Repair, token_at: Callable[[int], Token]
) -> Iterator[Repair]:
    """For highlights that overlap, begin the inner ones again after the outer one has ended."""
    for key in reversed(repair.owed):
        start = context.survey.opening(key, context.token.offset)
        tag = None if start is None else token_at(start)
        step = tag and tag.kind is Kind.START and engine.step(context.grammar, repair.state, tag)
        if not step or not step.state.place.model.mixed or ' ID="' in step.xml:
            return
        repair = repair.then(step._replace(state=step.state._replace(lenient=True)))
    *others, fault = repair.faults
    fault = fault._replace(repair=f"{fault.repair}, and began it again")
    yield repair._replace(cost=repair.cost - 0.5, faults=(*others, fault), owed=())


def _trouble_ahead(
    context: RepairContext, ahead: Sequence[Token], owed: Counter[str], repair: Repair
) -> float:
    """A repair's further cost: 0 if the next tokens fit, and more the sooner one does not."""
    grammar, state = context.grammar, repair.state
    for index, token in enumerate(ahead[repair.taken :], repair.taken):
        if not state.parent:
            break
        if after := _state_after(
            grammar, state, token.kind, token.name, token.null_end, token.is_data
        ):
            state = after
        elif token.kind is Kind.START and is_phrase_in_text(grammar, state, token.name):
            state = engine.enter(state, grammar.elements[token.name]).state  # It would be kept.
        elif token.kind is not Kind.END or not (token.name in repair.owed or owed[token.name]):
            if (token.kind, token.name) == (context.token.kind, context.token.name) and index > 2:
                break  # The same mistake again says nothing about this repair.
            return costs.TROUBLE * (1 - index / HORIZON / 2)
    return 0


@lru_cache(maxsize=8192)
def _state_after(
    grammar: Grammar, state: ElementStack, kind: Kind, name: str, null_end: bool, is_data: bool
) -> ElementStack | None:
    """The engine's next state, which depends on nothing else of a token."""
    step = engine.step(grammar, state, Token(kind, 0, "", name, null_end=null_end, is_data=is_data))
    return step.state if step else None
