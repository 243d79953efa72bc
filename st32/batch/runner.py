"""Does the work for each source, and gives the outcomes in the sources' order.

Sources go to a pool in parcels, with only a few parcels in flight, so memory does not follow the
size of the input.
"""

from __future__ import annotations

import os
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from st32.batch.work import Outcome, ReadThen, Task, failure, noticed
from st32.reader.discovery import find_sources
from st32.settings import Settings
from st32.sources.source import Notice, Source
from st32.sources.walk import Input, Walk

if TYPE_CHECKING:
    from st32.batch.pools import Pending, Pool

T = TypeVar("T")

#: A parcel is full at this many bytes of source, or this many documents.
_PARCEL_BYTES = 2**20
_PARCEL_DOCUMENTS = 48
_PARCELS_PER_WORKER = 3
_MOST_BYTES_IN_FLIGHT = 64 * 2**20
#: With no ``--jobs``, the work moves to all cores once it has taken this many seconds on one.
WORTH_A_POOL = 0.25


class Parallelism(NamedTuple):
    jobs: int | None = None
    scheduler: str | None = None


class Job(NamedTuple, Generic[T]):
    source: Source
    #: What is done with the source, in whichever process. It must pickle, and must not raise.
    work: Callable[[Source], Outcome[T]]


Item = Job[T] | Outcome[T]
Done = tuple[Job[T] | None, Outcome[T]]


def run_task(
    task: Task[T], inputs: list[Input], walk: Walk, settings: Settings, parallelism: Parallelism
) -> Generator[Outcome[T], None, None]:
    """Find the documents in the inputs, and give what the task makes of each."""
    work = ReadThen(task, settings)
    items: Iterator[Item[T]] = (
        noticed(found) if isinstance(found, Notice) else Job(found, work)
        for found in find_sources(inputs, settings, walk)
    )
    with closing(run(items, parallelism)) as done:
        for _, outcome in done:
            yield outcome


def run(items: Iterator[Item[T]], parallelism: Parallelism) -> Generator[Done[T], None, None]:
    """An item that is an outcome already keeps its place among the others."""
    jobs, scheduler = parallelism
    workers = jobs or cores()
    parcels = _parcels(items)
    if not scheduler and (jobs is None or workers == 1):
        deadline = time.monotonic() + WORTH_A_POOL
        for parcel, _ in parcels:
            yield from _paired(parcel, _do(_jobs(parcel)))
            if workers > 1 and time.monotonic() > deadline:
                break
        else:
            return
    from st32.batch import pools

    pool = pools.Cluster(scheduler) if scheduler else pools.Processes(workers)
    try:
        yield from _spread(parcels, pool)
    finally:
        pool.close()


def cores() -> int:
    """How many this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _do(jobs: list[Job[T]]) -> list[Outcome[T]]:
    return [job.work(job.source) for job in jobs]


def _jobs(parcel: list[Item[T]]) -> list[Job[T]]:
    return [item for item in parcel if isinstance(item, Job)]


def _paired(parcel: list[Item[T]], outcomes: list[Outcome[T]]) -> Iterator[Done[T]]:
    ready = iter(outcomes)
    return ((item, next(ready)) if isinstance(item, Job) else (None, item) for item in parcel)


def _parcels(items: Iterator[Item[T]]) -> Iterator[tuple[list[Item[T]], int]]:
    """Parcels start small and grow, so that a short run is shared out too."""
    parcel: list[Item[T]] = []
    size, sent = 0, 0
    for item in items:
        parcel.append(item)
        size += item.source.size if isinstance(item, Job) else 0
        if size >= _PARCEL_BYTES or len(parcel) >= min(_PARCEL_DOCUMENTS, 1 + sent // 4):
            yield parcel, size
            parcel, size, sent = [], 0, sent + 1
    if parcel:
        yield parcel, size


def _spread(parcels: Iterator[tuple[list[Item[T]], int]], pool: Pool) -> Iterator[Done[T]]:
    flying: deque[tuple[list[Item[T]], int, Pending[list[Outcome[T]]]]] = deque()
    for parcel, size in parcels:
        flying.append((parcel, size, pool.submit(_do, _jobs(parcel))))
        while len(flying) > pool.workers * _PARCELS_PER_WORKER or (
            len(flying) > pool.workers and sum(f[1] for f in flying) > _MOST_BYTES_IN_FLIGHT
        ):
            parcel, _, pending = flying.popleft()
            yield from _collect(parcel, pending(), pool)
    for parcel, _, pending in flying:
        yield from _collect(parcel, pending(), pool)


def _collect(
    parcel: list[Item[T]], outcomes: list[Outcome[T]] | None, pool: Pool
) -> Iterator[Done[T]]:
    """``outcomes`` is None if a worker died. Each document then runs alone, to find the cause."""
    if outcomes is None:
        outcomes = []
        for job in _jobs(parcel):
            died: Outcome[T] = failure(job.source, "worker-died", "the process that read it died")
            outcomes += pool.alone(_do, [job]) or [died]
    return _paired(parcel, outcomes)
