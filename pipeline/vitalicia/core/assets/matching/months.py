"""Payments by month of the calendar. Month 0 is the first that has a day after the valuation date."""

from datetime import date
from functools import cached_property

import numpy as np

from vitalicia.core.contracts.streams import LAST_MONTH
from vitalicia.core.numerics.arrays import Booleans, Dates, Floats, Integers
from vitalicia.core.numerics.dates import as_dates, day_in_month, month_and_day, years_between
from vitalicia.frozen import frozen

_SAME_TIME = 1e-6  # years: half a minute


@frozen
class Calendar:
    valuation_date: date

    @cached_property
    def first(self) -> int:
        return int(month_and_day(as_dates(self.valuation_date) + 1)[0])

    @cached_property
    def ends(self) -> Dates:
        return day_in_month(self.first + np.arange(LAST_MONTH + 2), 31)

    @cached_property
    def end_times(self) -> Floats:
        return years_between(self.valuation_date, self.ends)

    def month_of(self, times: Floats, dated: Booleans | bool, as_of: date | None = None) -> Integers:
        """A twelfth of a year is no whole number of days. So where a schedule has no dates, k twelfths of a year after
        `as_of` is taken as k months after it. What is due on the valuation date falls in the first month."""
        start = as_of or self.valuation_date
        twelfths = 12 * (times + years_between(start, self.valuation_date))
        counted = (np.abs(twelfths - twelfths.round()) < 12 * _SAME_TIME) & ~np.asarray(dated)
        by_count = month_and_day(start)[0] + twelfths.round().astype(np.int64) - self.first
        by_days = np.searchsorted(self.end_times, times - _SAME_TIME)
        months: Integers = np.where(counted, np.maximum(by_count, 0), by_days)
        return months

    def summed(self, months: Integers, amounts: Floats) -> Floats:
        return np.bincount(months, amounts, len(self.ends)).astype(float)
