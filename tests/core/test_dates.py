"""Long arrays of dates are looked up in tables, which must agree with the calendar up to and past their ends."""

from calendar import monthrange
from datetime import date, timedelta

import numpy as np
import pytest

from vitalicia.core.numerics.dates import add_months, month_and_day, whole_months, years_between


def every_day(first, last):
    return [first + timedelta(days) for days in range((last - first).days + 1)]


def months_later(day, months):
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


@pytest.mark.parametrize(
    ("first", "last"),
    [
        (date(1880, 1, 1), date(2199, 12, 31)),
        (date(1879, 12, 31), date(1890, 1, 1)),
        (date(2190, 1, 1), date(2200, 1, 1)),
        (date(1895, 1, 1), date(2105, 1, 1)),
    ],
)
def test_many_dates_follow_the_calendar(first, last):
    days = every_day(first, last)
    months, day_of_month = month_and_day(dates := np.array(days, "datetime64[D]"))
    assert months.tolist() == [12 * (day.year - 1970) + day.month - 1 for day in days]
    assert day_of_month.tolist() == [day.day for day in days]
    assert add_months(dates, -1).tolist() == [months_later(day, -1) for day in days]


def test_a_missing_date_among_many_gives_no_number():
    dates = np.array([None, *every_day(date(1950, 1, 1), date(1960, 1, 1))], "datetime64[D]")
    years = years_between(dates, date(2020, 1, 1))
    assert np.flatnonzero(np.isnan(years)).tolist() == [0]
    assert (years[1], years[-1]) == (70, 60)


@pytest.mark.parametrize("span", [whole_months, years_between])
@pytest.mark.parametrize("day", [date(2020, 12, 31), date(2024, 2, 29)])
@pytest.mark.parametrize(("first", "last"), [(-45750, 0), (-45751, 0), (-6000, 1), (0, 45749), (0, 45750)])
def test_spans_from_one_day_are_the_same_for_many_dates_as_for_few(span, day, first, last):
    dates = np.datetime64(day) + np.arange(first, last + 1)
    few = np.array_split(dates, 50)
    assert np.array_equal(span(day, dates), np.concatenate([span(day, some) for some in few]))
    assert np.array_equal(span(dates, day), np.concatenate([span(some, day) for some in few]))
