"""Reads a column of dates that all have ten characters, as 2020-12-31 and 31/12/2020 do."""

from typing import NamedTuple

import numpy as np
import polars as pl
from numba import int64, uint64
from numpy.typing import NDArray

from vitalicia.core.numerics.arrays import Booleans, Dates, Integers
from vitalicia.core.numerics.compiling import inlined, item, kernel
from vitalicia.reading.compiled.views import TEXT_START, Bytes, Views, nulls_of, short_views, with_nulls_of

_FIRST_YEAR, _YEARS = 1800, 500
_MONTH_STARTS = (np.datetime64(str(_FIRST_YEAR), "M") + np.arange(12 * _YEARS + 1)).astype("datetime64[D]").astype(int)
_HIGH_HALVES, _SIXES = np.uint64(0xF0F0F0F0F0F0F0F0), np.uint64(0x0606060606060606)
_DIGITS = str.maketrans("YMD", "000")


class _Form(NamedTuple):
    zeros: Views  # the view of a date whose digits are all 0
    fixed: Views  # a mask over all of that but the digits
    year: int  # where each starts, in a view
    month: int
    day: int


def padded_dates(cells: pl.Series, form: str) -> tuple[pl.Series, Dates, Integers] | None:
    """The dates, the distinct ones, and the row in which each of those first appears. `form` is as "DD/MM/YYYY".

    None unless every cell is null, or a real date in that form, from 1800 to 2299.
    """
    if (views := short_views(cells)) is None:
        return None
    zeros = (len(form).to_bytes(TEXT_START, "little") + form.translate(_DIGITS).encode()).ljust(16, b"\0")
    fixed = (b"\xff" * TEXT_START + bytes(0 if letter in "YMD" else 255 for letter in form)).ljust(16, b"\xff")
    layout = _Form(
        np.frombuffer(zeros, np.uint64),
        np.frombuffer(fixed, np.uint64),
        *(TEXT_START + form.index(letter) for letter in "YMD"),
    )
    days, firsts = np.zeros(len(views), np.int32), np.empty(len(views), np.int64)
    is_seen = np.zeros(_MONTH_STARTS[-1] - _MONTH_STARTS[0], np.bool_)
    if (count := _read(views, views.view(np.uint8), nulls_of(cells), layout, is_seen, days, firsts)) < 0:
        return None
    dates = with_nulls_of(cells, pl.Series(cells.name, days).cast(pl.Date))
    return dates, days.take(firsts[:count]).astype("datetime64[D]"), firsts[:count]


@inlined
def _two_digits(text: Bytes, row: int, at: int) -> int:
    number: int = 10 * int64(text[uint64(row), uint64(at)] & 15) + int64(text[uint64(row), uint64(at + 1)] & 15)
    return number


@kernel
def _read(
    views: Views,
    text: Bytes,
    is_null: Booleans,
    form: _Form,
    is_seen: Booleans,
    days: NDArray[np.int32],
    firsts: Integers,
) -> int:
    """How many dates are distinct, or -1."""
    count = 0
    for row in range(len(views)):
        if is_null[row]:
            continue
        for word in range(2):
            digits = views[row, word] ^ form.zeros[word]  # each byte from 0 to 9, and so still below 16 if 6 is added
            if digits & form.fixed[word] or (digits | digits + _SIXES) & _HIGH_HALVES:
                return -1
        year = 100 * _two_digits(text, row, form.year) + _two_digits(text, row, form.year + 2) - _FIRST_YEAR
        month, day = _two_digits(text, row, form.month) - 1, _two_digits(text, row, form.day) - 1
        if not (0 <= year < _YEARS and 0 <= month < 12 and day >= 0):
            return -1
        days[row] = date = item(_MONTH_STARTS, 12 * year + month) + day
        if date >= item(_MONTH_STARTS, 12 * year + month + 1):
            return -1
        firsts[uint64(count)] = row
        count += not item(is_seen, date - _MONTH_STARTS[0])
        is_seen[uint64(date - _MONTH_STARTS[0])] = True
    return count
