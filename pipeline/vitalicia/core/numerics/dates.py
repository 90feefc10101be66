"""Calendar arithmetic on whole arrays. A day that a month lacks becomes its last."""

from collections.abc import Callable
from datetime import date
from functools import cache, lru_cache
from typing import Any, Literal, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vitalicia.core.numerics.arrays import Dates, Floats, Integers

AgeBasis = Literal["exact", "nearest", "last", "year"]
DateLike = date | np.datetime64 | Dates

_TABULATED_YEARS = ("1880", "2200")
_WORTH_LOOKING_UP = 5000  # dates
_WORTH_TABULATING = 5000
_TABULATED_DAYS = 125 * 366  # on each side of a date
_Span = TypeVar("_Span", bound=NDArray[Any])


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
    return _looked_up(_whole_months, as_dates(start), as_dates(end))


def years_between(start: DateLike, end: DateLike) -> Floats:
    """Whole anniversaries, plus the days since the last one over the days to the next. Negative if `end` is earlier."""
    return _looked_up(_years_between, as_dates(start), as_dates(end))


def _whole_months(start: Dates, end: Dates) -> Integers:
    month, day = month_and_day(start)
    end_month, _ = month_and_day(end)
    return end_month - month - (day_in_month(end_month, day) > end)


def _years_between(start: Dates, end: Dates) -> Floats:
    month, day = month_and_day(start)
    years = _whole_months(start, end) // 12
    last, following = day_in_month(month + 12 * years, day), day_in_month(month + 12 * years + 12, day)
    return years + (end - last) / (following - last)


def age_on(born: DateLike, on: DateLike, basis: AgeBasis = "exact") -> Floats:
    if basis == "year":
        return (calendar_year(on) - calendar_year(born)).astype(np.float64)
    exact = years_between(born, on)
    return exact if basis == "exact" else np.floor(exact + (0.5 if basis == "nearest" else 0.0))


def _looked_up(span: Callable[[Dates, Dates], _Span], start: Dates, end: Dates) -> _Span:
    """`span(start, end)`, from a table where one of them is a single date and the other is very many."""
    one, many = (start, end) if start.ndim == 0 else (end, start)
    if one.ndim == 0 and many.size >= _WORTH_TABULATING and not np.isnat(one):
        day, days = int(one.astype(np.int64)), many.view(np.int64)
        if day - _TABULATED_DAYS <= days.min() and days.max() < day + _TABULATED_DAYS:
            # Most dates lie in the past, so the future is tabulated only when it is asked for.
            table = _spans(span, day, one is start, stop=day + (_TABULATED_DAYS if days.max() > day else 1))
            return cast(_Span, table.take(days - (day - _TABULATED_DAYS)))
    return span(start, end)


@lru_cache(maxsize=16)
def _spans(span: Callable[[Dates, Dates], NDArray[Any]], day: int, starts: bool, stop: int) -> NDArray[Any]:
    one, days = np.array(day, "datetime64[D]"), np.arange(day - _TABULATED_DAYS, stop).astype("datetime64[D]")
    return span(one, days) if starts else span(days, one)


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
