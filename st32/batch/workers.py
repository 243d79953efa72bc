"""Spreads work that needs no input over the cores or the cluster: a site's listings, a rebuild."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, TypeVar

from st32.batch.runner import WORTH_A_POOL, Parallelism, cores
from st32.diagnostics import Error, refusal

if TYPE_CHECKING:
    from st32.batch.pools import Pending, Pool

A = TypeVar("A")
R = TypeVar("R")

_MOST_IN_A_PARCEL = 16
_PARCELS_PER_WORKER = 3


class Workers:
    """Its processes start when they are first worth it, and last until ``close``."""

    def __init__(self, parallelism: Parallelism) -> None:
        self._jobs, self._scheduler = parallelism
        self._pool: Pool | None = None

    def map(
        self, function: Callable[[A], R], arguments: list[A], died: Callable[[A], R] | None = None
    ) -> Iterator[R]:
        """The function's result for each argument, in order.

        An argument that kills its worker gets the result of ``died``, or else raises ``Error``.
        """
        done, workers = 0, self._jobs or cores()
        deadline = time.monotonic() + (0 if self._jobs or self._pool else WORTH_A_POOL)
        while not self._scheduler and done < len(arguments):
            if workers > 1 and len(arguments) - done > 1 and time.monotonic() >= deadline:
                break
            yield function(arguments[done])
            done += 1
        if done < len(arguments):
            yield from _spread(self._opened(workers), function, arguments[done:], died)

    def close(self) -> None:
        if self._pool:
            self._pool.close()

    def _opened(self, workers: int) -> Pool:
        from st32.batch import pools

        if self._pool is None:
            self._pool = (
                pools.Cluster(self._scheduler) if self._scheduler else pools.Processes(workers)
            )
        return self._pool


def _spread(
    pool: Pool, function: Callable[[A], R], arguments: list[A], died: Callable[[A], R] | None
) -> Iterator[R]:
    most = pool.workers * _PARCELS_PER_WORKER
    size = min(_MOST_IN_A_PARCEL, 1 + len(arguments) // (4 * most))
    waiting = deque(arguments[at : at + size] for at in range(0, len(arguments), size))
    flying: deque[tuple[list[A], Pending[Any]]] = deque()
    while waiting or flying:
        while waiting and len(flying) < most:
            parcel = waiting.popleft()
            flying.append((parcel, pool.submit(_do, (function, parcel))))
        parcel, pending = flying.popleft()
        if (results := pending()) is not None:
            yield from _raised(results)
            continue
        for argument in parcel:  # A worker died. Each runs alone, to find the cause.
            if (results := pool.alone(_do, (function, [argument]))) is not None:
                yield from _raised(results)
            elif died:
                yield died(argument)
            else:
                raise refusal("worker-died", "a process died while it worked on the site")


def _do(work: tuple[Callable[[A], R], list[A]]) -> list[R] | Error | OSError:
    """An error comes back as a value, or a cluster would report it as a failure of its own."""
    function, parcel = work
    try:
        return [function(argument) for argument in parcel]
    except (Error, OSError) as error:
        return error


def _raised(results: list[R] | Error | OSError) -> list[R]:
    if isinstance(results, Exception):
        raise results
    return results
