"""Work that pauses between its stages, so that many documents can go through them side by side.

A stage is much quicker the second time, while its code is still in the processor's cache.
"""

from collections import deque
from collections.abc import Generator, Iterable
from typing import TypeVar

T = TypeVar("T")

#: Yields between its stages, and returns the result.
Stages = Generator[None, None, T]


def in_step(works: Iterable[Stages[T]]) -> list[T]:
    """Take each work through its first stage, then each through its second, and so on."""
    results: dict[int, T] = {}
    waiting = deque(enumerate(works))
    while waiting:
        place, stages = waiting.popleft()
        try:
            next(stages)
        except StopIteration as end:
            results[place] = end.value
        else:
            waiting.append((place, stages))
    return [results[place] for place in range(len(results))]


def alone(stages: Stages[T]) -> T:
    return in_step([stages])[0]
