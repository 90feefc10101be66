"""Finds the rows of a frame that are alike."""

import numpy as np
import polars as pl

from vitalicia.core.arrays import Integers

_LARGEST_KEY = 2**62


def distinct_rows(frame: pl.DataFrame) -> tuple[Integers, Integers]:
    """The position of one row of each kind, and the kind of each row. Kinds ascend by the columns, in their order."""
    # Each row is packed into one whole number.
    key, span = np.zeros(frame.height, np.int64), 1
    for column in frame if frame.height else ():
        codes, count = _codes(column)
        if count > 1:
            if span * count > _LARGEST_KEY:
                key, span = _ranks(key, span)
            key *= count
            key += codes
            span *= count
    kinds, count = _ranks(key, span)
    examples = np.empty(count, np.int64)
    examples[kinds] = np.arange(frame.height)
    return examples, kinds


def _codes(column: pl.Series) -> tuple[Integers | int, int]:
    """Whole numbers from 0 that keep the values' order, nulls first, and how many there may be."""
    if column.null_count() == len(column):
        return 0, 1
    if column.dtype in (pl.Date, pl.Enum, pl.Boolean, pl.Int8, pl.Int32):
        numbers = column.to_physical()
        if numbers.has_nulls():
            numbers = numbers.cast(pl.Int64)
            numbers = numbers.fill_null(numbers.min() - 1)  # type: ignore[operator]
        array = numbers.to_numpy()
        least, most = int(array.min()), int(array.max())
        return (np.subtract(array, least, dtype=np.int64), most - least + 1) if most > least else (0, 1)
    values = column.unique().sort()
    if len(values) == 1:
        return 0, 1
    return column.replace_strict(values, pl.int_range(len(values), eager=True)).to_numpy(), len(values)


def _ranks(key: Integers, span: int) -> tuple[Integers, int]:
    if span <= 8 * len(key):  # a table of every possible key is quicker than a sort
        used = np.zeros(span, np.bool_)
        used[key] = True
        rank = np.cumsum(used) - 1
        return rank[key], int(rank[-1]) + 1
    values, ranks = np.unique(key, return_inverse=True)
    return ranks, len(values)
