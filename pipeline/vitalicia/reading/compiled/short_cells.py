"""Work on a column whose cells have twelve bytes at most, as most ids, dates, codes and amounts do."""

import numpy as np
import polars as pl
from numba import int64, uint64
from numpy.typing import NDArray

from vitalicia.core.numerics.arrays import Booleans, Floats
from vitalicia.core.numerics.compiling import inlined, item, kernel
from vitalicia.reading.compiled.views import MOST_INLINE, TEXT_START, Bytes, Views, nulls_of, short_views, with_nulls_of
from vitalicia.reading.compiled.words import first_byte_highest, lowest_bit

Numbers = NDArray[np.uint32]

_SPACE, _ZERO, _NINE, _LAST_ASCII = b" 09\x7f"
_LATIN_LETTER = 0xC3  # the first byte of Ñ, Á and their like
_POWERS_OF_TEN = np.array([10**exponent for exponent in range(MOST_INLINE)], np.float64)
_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)  # 2⁶⁴ over the golden ratio
_ONES = np.uint64(0x0101010101010101)
_SLOT_BITS = 17
_MOST_DISTINCT = 2 ** (_SLOT_BITS - 1)  # 179 years of days


def is_surely_trimmed(cells: pl.Series) -> bool:
    """False if some cell may be empty, or start or end with a space of any kind."""
    views = short_views(cells)
    return views is not None and _have_plain_ends(views.view(np.uint8), nulls_of(cells))


def surely_ascend(cells: pl.Series) -> bool:
    """False if some cell may not come after the one above it."""
    views = None if cells.has_nulls() else short_views(cells)
    return views is not None and _ascend(views)


def plain_amounts(cells: pl.Series, decimal: str) -> pl.Series | None:
    """None unless every cell is null, or digits with that mark once at most."""
    if (views := short_views(cells)) is None:
        return None
    amounts = np.zeros(len(views))
    if not _read_digits(views, views.view(np.uint8), nulls_of(cells), ord(decimal), amounts):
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
def _have_plain_ends(views: Bytes, is_null: Booleans) -> bool:
    for row in range(len(views)):
        if is_null[row]:
            continue
        length = views[row, 0]
        first, last = views[row, TEXT_START], views[row, TEXT_START + length - 1]
        if min(first, last) <= _SPACE or last > _LAST_ASCII:
            return False
        if first > _LAST_ASCII and first != _LATIN_LETTER:
            return False
    return True


@kernel
def _ascend(views: Views) -> bool:
    above = uint64(0), uint64(0)
    for row in range(len(views)):
        text = first_byte_highest(views[row, 0] >> uint64(32)), first_byte_highest(views[row, 1])
        if text[0] < above[0] or (text[0] == above[0] and text[1] <= above[1]):
            return False
        above = text
    return True


@inlined
def _eight_bytes(word: np.uint64, length: int, mark: int) -> tuple[int, int]:
    """As `_any_bytes`, all at once: the length of an amount cannot be guessed, so a loop over its bytes is slow."""
    word = (word ^ _ONES * uint64(_ZERO)) << uint64(64 - 8 * length)  # digits from 0 to 9, with zeros before them
    others = word ^ _ONES * uint64(mark ^ _ZERO)
    marks = (others - _ONES) & ~others & _ONES * uint64(128)  # the lowest is the first mark
    before = (marks ^ (marks - uint64(1))) * uint64(marks != 0)
    word = (word & ~before) | (word << uint64(8) & before)
    if (word | word + _ONES * uint64(6)) & _ONES * uint64(0xF0) or length == (marks != 0):
        return -1, 0
    word = (word * uint64(10) + (word >> uint64(8))) & uint64(0x00FF00FF00FF00FF)
    word = (word * uint64(100) + (word >> uint64(16))) & uint64(0x0000FFFF0000FFFF)
    word = (word * uint64(10_000) + (word >> uint64(32))) & uint64(0xFFFFFFFF)
    return int64(word), 7 - min(lowest_bit(marks) // 8, 7)


@inlined
def _any_bytes(text: Bytes, row: int, mark: int) -> tuple[int, int]:
    """The digits as a whole number, or -1, and how many of them follow the mark."""
    whole, digits, before_mark = 0, 0, -1
    for place in range(TEXT_START, TEXT_START + text[row, 0]):
        byte = text[uint64(row), uint64(place)]
        if _ZERO <= byte <= _NINE:
            whole, digits = 10 * whole + byte - _ZERO, digits + 1
        elif byte == mark and before_mark < 0:
            before_mark = digits
        else:
            return -1, 0
    return whole if digits else -1, 0 if before_mark < 0 else digits - before_mark


@kernel
def _read_digits(views: Views, text: Bytes, is_null: Booleans, mark: int, amounts: Floats) -> bool:
    """Twelve digits and a power of ten are both exact, so their quotient is the nearest number to the text."""
    for row in range(len(views)):
        if is_null[row]:
            continue
        if 0 < text[row, 0] <= 8:
            word = views[row, 0] >> uint64(32) | views[row, 1] << uint64(32)
            whole, decimals = _eight_bytes(word, text[row, 0], mark)
        else:
            whole, decimals = _any_bytes(text, row, mark)
        if whole < 0:
            return False
        amounts[row] = whole / item(_POWERS_OF_TEN, decimals)
    return True


@kernel
def _number_in_order(views: Views, is_null: Booleans, slots: Numbers, examples: Numbers, positions: Numbers) -> int:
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
