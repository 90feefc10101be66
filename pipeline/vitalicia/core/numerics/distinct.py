"""Finds the rows of a frame, or of some arrays, that are alike."""

from collections.abc import Iterable
from typing import Any, cast

import numpy as np
import polars as pl
from numpy.typing import NDArray

from vitalicia.core.numerics.arrays import Booleans, Floats, Integers

_LARGEST_KEY = 2**62
_WIDEST_SPAN = 2**32
_MOST_RUNS = 64
_FEW_VALUES = 16
# Whole numbers that keep the values' order, the least of them, and how many there may be.
_Codes = tuple[Integers | Booleans | int, int, int]


def distinct_rows(frame: pl.DataFrame) -> tuple[Integers, Integers]:
    """The position of one row of each kind, and the kind of each row. Kinds ascend by the columns, in their order."""
    return _distinct(map(_codes, frame if frame.height else ()), frame.height)


def distinct_values(*columns: Integers | Floats | Booleans) -> tuple[Integers, Integers]:
    """The same, of arrays that are not empty and hold no NaN."""
    return _distinct(map(_codes_of_numbers, columns), len(columns[0]))


def in_order_of(keys: Integers) -> Integers:
    """The rows by their keys, none negative, and else as they are. NumPy sorts a narrow type far sooner."""
    return np.argsort(keys.astype(np.min_scalar_type(keys.max())), kind="stable")


def _distinct(columns: Iterable[_Codes], height: int) -> tuple[Integers, Integers]:
    # Each row is packed into one whole number, in place, since a new array costs more than the arithmetic.
    key, span = np.zeros(height, np.int64), 1
    for codes, least, count in columns:
        if count > 1:
            if span * count > _LARGEST_KEY:
                key, span = _ranks(key, span)
            if span > 1:
                key *= count
            key += codes
            if least:
                key -= least
            span *= count
    kinds, count = _ranks(key, span)
    examples = np.empty(count, np.int64)
    examples[kinds] = np.arange(height)
    return examples, kinds


def _codes(column: pl.Series) -> _Codes:
    """Nulls come first."""
    if column.null_count() == len(column):
        return 0, 0, 1
    if column.dtype in (pl.Date, pl.Enum, pl.Boolean, pl.Int8, pl.Int32):
        numbers = column.to_physical()
        if numbers.has_nulls():
            numbers = numbers.cast(pl.Int64)
            numbers = numbers.fill_null(numbers.min() - 1)  # type: ignore[operator]
        return _codes_of_numbers(numbers.to_numpy())
    if not column.has_nulls() and column.min() == column.max():
        return 0, 0, 1
    values = column.unique().sort()
    if column.dtype == pl.Float64 and not column.has_nulls() and not values.is_nan().any():
        return _places(column.to_numpy(), values.to_numpy())
    return column.replace_strict(values, pl.int_range(len(values), eager=True)).to_numpy(), 0, len(values)


def _codes_of_numbers(column: Integers | Floats | Booleans) -> _Codes:
    numbers = np.array(column, copy=None, order="C")
    if (least := numbers.min()) == (most := numbers.max()):
        return 0, 0, 1
    if numbers.dtype.kind != "f" and (span := int(most) - int(least) + 1) < _WIDEST_SPAN:
        return cast(Integers, numbers), int(least), span
    return _places(numbers, np.unique(numbers))


def _places(numbers: NDArray[Any], values: NDArray[Any]) -> _Codes:
    if len(values) > _FEW_VALUES:
        return np.searchsorted(values, numbers), 0, len(values)
    places = np.zeros(len(numbers), np.uint8)
    for value in values[:-1]:  # a search would guess wrong at every step
        places += numbers > value
    return cast(Integers, places), 0, len(values)


def _ranks(key: Integers, span: int) -> tuple[Integers, int]:
    if span <= 8 * len(key):  # a table of every possible key is quicker than a sort
        used = np.zeros(span, np.bool_)
        used[key] = True
        rank = np.cumsum(used) - 1
        return rank.take(key), int(rank[-1]) + 1
    is_in_runs = np.count_nonzero(key[1:] < key[:-1]) < _MOST_RUNS  # which a stable sort only has to merge
    order = np.argsort(key, kind="stable" if is_in_runs else "quicksort")
    ordered, ranks = key.take(order), np.zeros(len(key), np.int64)
    ranks[order[1:]] = np.cumsum(ordered[1:] != ordered[:-1])
    return ranks, int(ranks.max(initial=-1)) + 1
