"""What was worked out from a column's cells, kept while one file is read again and again under other answers."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from hashlib import blake2b
from typing import Any, TypeVar

import polars as pl

T = TypeVar("T")
_MOST_CELLS = 20_000  # a larger batch is one of many, whose columns would fill the memory
_memories: list[dict[object, Any]] = []  # not a context variable, since batches are read on other threads


@contextmanager
def remembering() -> Iterator[None]:
    _memories.append({})
    try:
        yield
    finally:
        _memories.pop()


def kept_guesses() -> dict[Any, Any]:
    """A place for what only saves a reading if it is right, and is checked anyway."""
    return recalled(dict, [], "guesses")


def recalled(work: Callable[[], T], columns: Sequence[pl.Series | None], *terms: object) -> T:
    """The work depends on nothing but those columns and terms. Its result is shared."""
    memory, given = next(iter(_memories), None), [each for each in columns if each is not None]
    if memory is None or any(len(each) > _MOST_CELLS for each in given):
        return work()
    cells = [None if each is None else (each.dtype, each.to_list()) for each in columns]
    if (key := blake2b(repr((cells, terms)).encode()).digest()) not in memory:
        memory[key] = work()
    result: T = memory[key]
    return result
