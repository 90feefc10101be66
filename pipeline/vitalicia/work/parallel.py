"""How independent pieces of work are run: on this machine's cores, unless a flow supplies a cluster."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Protocol, TypeVar

from vitalicia.errors import InputError

Piece = TypeVar("Piece")
Outcome = TypeVar("Outcome")
Progress = Callable[[str, int, int], None]  # what is being done, how much of it is done, out of how much (0: unknown)

THREADS_VARIABLE = "VITALICIA_THREADS"


def counted(items: Iterable[Piece], doing: str, progress: Progress, total: int = 0, every: int = 1) -> Iterator[Piece]:
    for done, item in enumerate(items):
        if not done % every:
            progress(doing, done, total)
        yield item


class Mapper(Protocol):
    """Like `map`, with outcomes in order.

    The work may run in another process, and more than once. So the function and its pieces pickle and are small
    (paths, not frames), and whatever the function writes it writes whole, under a name that the piece fixes.
    """

    def __call__(self, work: Callable[[Piece], Outcome], pieces: Iterable[Piece], /) -> Iterator[Outcome]: ...


def thread_count() -> int:
    chosen = os.environ.get(THREADS_VARIABLE) or os.environ.get("NUMBA_NUM_THREADS")
    if chosen is None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        return cores + 1  # the spare one works while another waits for the disk or the GIL
    if not chosen.isdecimal() or int(chosen) < 1:
        raise InputError(f"{THREADS_VARIABLE} must be a whole number from 1 up, not '{chosen}'.")
    return int(chosen)


def map_on_threads(work: Callable[[Piece], Outcome], pieces: Iterable[Piece], /) -> Iterator[Outcome]:
    """Keeps only a few pieces in flight, so that memory does not grow with their number."""
    threads = thread_count()
    if isinstance(pieces, list) and len(pieces) == 1:
        yield work(pieces[0])
        return
    in_flight: deque[Future[Outcome]] = deque()
    pool = ThreadPoolExecutor(threads)
    try:
        for piece in pieces:
            in_flight.append(pool.submit(work, piece))
            if len(in_flight) > threads:
                yield in_flight.popleft().result()
        while in_flight:
            yield in_flight.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
