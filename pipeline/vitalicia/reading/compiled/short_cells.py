"""Work on a column whose cells have twelve bytes at most, as most ids, dates, codes and amounts do."""

import numpy as np
import polars as pl
from numba import uint64
from numpy.typing import NDArray

from vitalicia.core.arrays import Floats
from vitalicia.core.compiling import item, kernel
from vitalicia.reading.compiled.views import MOST_INLINE, TEXT_START, Bytes, Views, nulls_of, short_views, with_nulls_of

Numbers = NDArray[np.uint32]

_SPACE, _ZERO, _NINE, _LAST_ASCII = b" 09\x7f"
_LATIN_LETTER = 0xC3  # the first byte of Ñ, Á and their like
_POWERS_OF_TEN = np.array([10**exponent for exponent in range(MOST_INLINE)], np.float64)
_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)  # 2⁶⁴ over the golden ratio
_SLOT_BITS = 17
_MOST_DISTINCT = 2 ** (_SLOT_BITS - 1)  # 179 years of days


def is_surely_trimmed(cells: pl.Series) -> bool:
    """False if some cell may start or end with a space of any kind."""
    views = short_views(cells)
    return views is not None and _have_plain_ends(views.view(np.uint8))


def plain_amounts(cells: pl.Series, decimal: str) -> pl.Series | None:
    """None unless every cell is null, or digits with that mark once at most."""
    if (views := short_views(cells)) is None:
        return None
    amounts = np.zeros(len(views))
    if not _read_digits(views.view(np.uint8), nulls_of(cells), ord(decimal), amounts):
        return None
    return with_nulls_of(cells, pl.Series(cells.name, amounts))


def distinct_short_cells(cells: pl.Series) -> tuple[pl.Series, pl.Series] | None:
    """As `cells.distinct_cells`, or None if some cell is long or too many differ."""
    if (views := short_views(cells)) is None:
        return None
    slots, examples = np.zeros(2**_SLOT_BITS, np.uint32), np.empty(_MOST_DISTINCT, np.uint32)
    positions = np.zeros(len(views), np.uint32)
    if (count := _number_in_order(views, nulls_of(cells), slots, examples, positions)) < 0:
        return None
    return cells.gather(examples[:count]), with_nulls_of(cells, pl.Series(positions))


@kernel
def _have_plain_ends(views: Bytes) -> bool:
    for row in range(len(views)):
        length = views[row, 0]
        first, last = views[row, TEXT_START], views[row, TEXT_START + length - 1]
        if length and (min(first, last) <= _SPACE or last > _LAST_ASCII):
            return False
        if first > _LAST_ASCII and first != _LATIN_LETTER:
            return False
    return True


@kernel
def _read_digits(views: Bytes, is_null: NDArray[np.bool_], mark: int, amounts: Floats) -> bool:
    """Twelve digits and a power of ten are both exact, so their quotient is the nearest number to the text."""
    for row in range(len(views)):
        if is_null[row]:
            continue
        whole, digits, before_mark = 0, 0, -1
        for place in range(TEXT_START, TEXT_START + views[row, 0]):
            byte = views[uint64(row), uint64(place)]
            if _ZERO <= byte <= _NINE:
                whole, digits = 10 * whole + byte - _ZERO, digits + 1
            elif byte == mark and before_mark < 0:
                before_mark = digits
            else:
                return False
        if not digits:
            return False
        amounts[row] = whole / item(_POWERS_OF_TEN, 0 if before_mark < 0 else digits - before_mark)
    return True


@kernel
def _number_in_order(
    views: Views, is_null: NDArray[np.bool_], slots: Numbers, examples: Numbers, positions: Numbers
) -> int:
    """How many values there are, or -1 if too many. A slot holds the row at which a value first appears, plus one."""
    count = 0
    for row in range(len(views)):
        if is_null[row]:
            continue
        low, high = views[row, 0], views[row, 1]
        mixed = low * _SCRAMBLE
        slot = ((mixed ^ (mixed >> uint64(32)) ^ high) * _SCRAMBLE) >> uint64(64 - _SLOT_BITS)
        while slots[slot] and (views[slots[slot] - 1, 0] != low or views[slots[slot] - 1, 1] != high):
            slot = (slot + uint64(1)) & uint64(len(slots) - 1)
        if slots[slot]:
            positions[row] = positions[slots[slot] - 1]
        elif count == len(examples):
            return -1
        else:
            slots[slot], examples[count], positions[row] = row + 1, row, count
            count += 1
    return count
