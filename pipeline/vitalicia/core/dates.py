"""Calendar arithmetic on whole arrays. A day that a month lacks becomes its last."""

from datetime import date
from functools import cache, lru_cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from vitalicia.core.arrays import Dates, Floats, Integers

AgeBasis = Literal["exact", "nearest", "last", "year"]
DateLike = date | np.datetime64 | Dates

_TABULATED_YEARS = ("1880", "2200")
_WORTH_LOOKING_UP = 1000  # dates
_TABULATED_DAYS = 125 * 366


def as_dates(dates: DateLike) -> Dates:
    return np.asarray(dates, dtype="datetime64[D]")


def month_and_day(dates: DateLike) -> tuple[Integers, Integers]:
    """Months since January 1970, and the day of the month."""
    days = as_dates(dates)
    months = _in_unit(days, "M")
    return months.astype(np.int64), (days - _in_unit(months, "D")).astype(np.int64) + 1


def day_in_month(month: ArrayLike, day: ArrayLike) -> Dates:
    """The inverse of `month_and_day`."""
    months = np.asarray(month).astype("datetime64[M]")
    last_day = _in_unit(months + 1, "D") - 1
    days: Dates = np.minimum(_in_unit(months, "D") + (np.asarray(day) - 1), last_day)
    return days


def add_months(dates: DateLike, months: ArrayLike) -> Dates:
    month, day = month_and_day(dates)
    return day_in_month(month + np.asarray(months), day)


def calendar_year(dates: DateLike) -> Integers:
    return as_dates(dates).astype("datetime64[Y]").astype(np.int64) + 1970


def whole_months(start: DateLike, end: DateLike) -> Integers:
    """The greatest n for which `add_months(start, n)` is not after `end`."""
    month, day = month_and_day(start)
    end_month, _ = month_and_day(end)
    return end_month - month - (day_in_month(end_month, day) > as_dates(end))


def years_between(start: DateLike, end: DateLike) -> Floats:
    """Whole anniversaries, plus the days since the last one over the days to the next. Negative if `end` is earlier."""
    month, day = month_and_day(start)
    years = whole_months(start, end) // 12
    last, following = day_in_month(month + 12 * years, day), day_in_month(month + 12 * years + 12, day)
    return years + (as_dates(end) - last) / (following - last)


def age_on(born: DateLike, on: DateLike, basis: AgeBasis = "exact") -> Floats:
    if basis == "year":
        return (calendar_year(on) - calendar_year(born)).astype(np.float64)
    days = as_dates(born)
    if as_dates(on).ndim == 0 and days.size >= _WORTH_LOOKING_UP:
        first, ages = _ages_by_birthday(int(as_dates(on).astype(np.int64)))
        if first <= (counts := days.view(np.int64)).min() and counts.max() < first + len(ages):
            return _on_basis(ages.take(counts - first), basis)
    return _on_basis(years_between(days, on), basis)


@lru_cache(maxsize=4)
def _ages_by_birthday(on: int) -> tuple[int, Floats]:
    """Dates are counted in days, and the ages start from the first of these two numbers."""
    first = on - _TABULATED_DAYS
    return first, years_between(np.arange(first, on + 1).astype("datetime64[D]"), np.datetime64(on, "D"))


def _on_basis(exact: Floats, basis: AgeBasis) -> Floats:
    return exact if basis == "exact" else np.floor(exact + (0.5 if basis == "nearest" else 0.0))


def _in_unit(dates: Dates, unit: str) -> Dates:
    """NumPy's conversion between days and months. Looking it up is several times faster."""
    if dates.size >= _WORTH_LOOKING_UP:
        first, table = _conversions(dates.dtype, unit)
        counts = dates.view(np.int64)
        if first <= counts.min() and counts.max() < first + len(table):  # a missing date is the least number of all
            return table.take(counts - first)
    return dates.astype(f"datetime64[{unit}]")


@cache
def _conversions(dtype: np.dtype[np.datetime64], unit: str) -> tuple[int, Dates]:
    first, stop = np.array(_TABULATED_YEARS, dtype)
    return int(first.astype(np.int64)), np.arange(first, stop).astype(f"datetime64[{unit}]")
