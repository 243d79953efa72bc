"""The one ordered parallel map: in this process, on all the cores, or on a cluster.

Items go to the workers in parcels, and only a few parcels are in flight at a time, so memory does
not follow the size of the input. The results come back in the order of the items.
"""

from __future__ import annotations

import os
import sys
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sized
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from st32.diagnostics import Diagnostic, Error, refusal

if TYPE_CHECKING:
    from st32.batch.executors import Executor, Pending

A = TypeVar("A")
R = TypeVar("R")

_PARCELS_PER_WORKER = 3
#: A parcel is full at this many items, or at this many bytes.
_PARCEL_ITEMS, _PARCEL_BYTES = 48, 2 * 2**20
_BYTES_IN_FLIGHT = 64 * 2**20
#: With no ``--jobs``, the work moves to all cores once it has taken this many seconds on one.
_WORTH_A_POOL = 0.25
#: Windows cannot wait for more processes than this at once.
_MOST_ON_WINDOWS = 61


def _no_size(item: object) -> int:
    return 0


def _as_it_is(item: A) -> A:
    return item


class Workers:
    """The workers of one call. Processes start when they are worth it, and end with ``close``."""

    def __init__(self, jobs: int | None = None, scheduler: str | None = None) -> None:
        self.jobs, self.scheduler = jobs, scheduler
        self._executor: Executor | None = None

    @property
    def processes(self) -> int:
        """How many processes to use on this machine."""
        count = self.jobs or cores()
        return min(count, _MOST_ON_WINDOWS) if sys.platform == "win32" else count

    @property
    def are_several(self) -> bool:
        """Whether any work may leave this process."""
        return bool(self.scheduler) or self.processes > 1

    def start(self) -> Executor:
        """Start the workers now, or connect to the cluster. All further work goes to them."""
        from st32.batch import executors  # Late: a short run needs no multiprocessing.

        if self._executor is None and self.scheduler:
            self._executor = executors.Cluster(self.scheduler)
        self._executor = self._executor or executors.Processes(self.processes)
        return self._executor

    def share_folder(self, folder: Path) -> list[Diagnostic]:
        """Leave a cluster for this machine's cores, with a warning, if it cannot write here."""
        if not self.scheduler or not (apart := self.start().workers_without_access(folder)):
            return []
        message = f"the cluster's worker {apart[0]} cannot write to this folder by the same path"
        self.close()
        self.scheduler, done = None, "worked on this machine alone"
        return [Diagnostic("cluster-unshared", "warning", message, str(folder.parent), repair=done)]

    def map(
        self, function: Callable[[A], R], items: Iterable[A], died: Callable[[A], R] | None = None
    ) -> Iterator[R]:
        """Yield the function's result for each item, in order.

        An item that kills its worker gets the result of ``died``, or else raises ``Error``.
        """
        return (result for _, result in self.map_with_items(function, items, died))

    def map_with_items(
        self,
        function: Callable[[A], R],
        items: Iterable[A],
        died: Callable[[A], R] | None = None,
        size_of: Callable[[A], int] = _no_size,
        for_sending: Callable[[A], A] = _as_it_is,
    ) -> Iterator[tuple[A, R]]:
        """Do as ``map`` does, but yield each item together with its result.

        ``size_of`` gives an item's bytes. ``for_sending`` gives its form for another process.
        With ``size_of``, the items are taken a parcel at a time even on one core.
        """
        count = len(items) if isinstance(items, Sized) else None
        remaining, began = iter(items), time.monotonic()
        if size_of is not _no_size and not self.are_several:
            # Parcels are quicker here too, since the code of each step stays in the CPU's cache.
            for parcel, _ in _parcels(remaining, size_of, count, 1):
                yield from zip(parcel, [function(item) for item in parcel], strict=True)
            return
        for done, item in enumerate(remaining):
            if self._should_share(began, is_last=done + 1 == count):
                parcels = _parcels(chain([item], remaining), size_of, count, self.start().workers)
                yield from _spread(self.start(), function, parcels, died, for_sending)
                return
            yield item, function(item)

    def _should_share(self, began: float, is_last: bool) -> bool:
        if self._executor or self.scheduler:
            return True
        if is_last or self.jobs == 1:
            return False
        return bool(self.jobs or time.monotonic() - began > _WORTH_A_POOL) and self.are_several

    def close(self) -> None:
        """End the workers. They start again if there is more work."""
        executor, self._executor = self._executor, None
        if executor:
            executor.close()


def cores() -> int:
    """Return how many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _parcels(
    items: Iterator[A], size_of: Callable[[A], int], count: int | None, workers: int
) -> Iterator[tuple[list[A], int]]:
    """Yield parcels with their sizes. They start small and grow, to share out a short run too."""
    largest = _PARCEL_ITEMS
    if count is not None:
        largest = min(largest, 1 + count // (4 * workers * _PARCELS_PER_WORKER))
    parcel: list[A] = []
    size, sent = 0, 0
    for item in items:
        parcel.append(item)
        size += size_of(item)
        if size >= _PARCEL_BYTES or len(parcel) >= min(largest, 1 + sent // 4):
            yield parcel, size
            parcel, size, sent = [], 0, sent + 1
    if parcel:
        yield parcel, size


def _spread(
    executor: Executor,
    function: Callable[[A], R],
    parcels: Iterator[tuple[list[A], int]],
    died: Callable[[A], R] | None,
    for_sending: Callable[[A], A],
) -> Iterator[tuple[A, R]]:
    flying: deque[tuple[list[A], int, Pending[list[R] | Exception]]] = deque()

    def is_full() -> bool:
        is_heavy = sum(size for _, size, _ in flying) > _BYTES_IN_FLIGHT
        return len(flying) > executor.workers * (1 if is_heavy else _PARCELS_PER_WORKER)

    def run_isolated(item: A) -> R:
        """After a worker has died, each item of its parcel runs alone, to find the cause."""
        if (results := executor.run_isolated(_do, (function, [for_sending(item)]))) is not None:
            return _results_or_raise(results)[0]
        if died is None:
            raise refusal("worker-died", "a process died while it worked on the site")
        return died(item)

    def collect() -> Iterator[tuple[A, R]]:
        parcel, _, pending = flying.popleft()
        results = pending()
        return zip(
            parcel,
            map(run_isolated, parcel) if results is None else _results_or_raise(results),
            strict=True,
        )

    for parcel, size in parcels:
        flying.append((parcel, size, executor.submit(_do, (function, [*map(for_sending, parcel)]))))
        while is_full():
            yield from collect()
    while flying:
        yield from collect()


def _do(work: tuple[Callable[[A], R], list[A]]) -> list[R] | Exception:
    """An error comes back as a value, or a cluster would report it as a failure of its own."""
    function, parcel = work
    try:
        return [function(item) for item in parcel]
    except (Error, OSError) as error:
        return error


def _results_or_raise(results: list[R] | Exception) -> list[R]:
    if isinstance(results, Exception):
        raise results
    return results
