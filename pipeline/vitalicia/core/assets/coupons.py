"""When coupons fall, and how much of one has accrued."""

from datetime import date
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from vitalicia.core.interest.fitting.instruments import TIME_DECIMALS
from vitalicia.core.numerics.arrays import Dates, Floats, Integers
from vitalicia.core.numerics.dates import as_dates, day_in_month, month_and_day
from vitalicia.frozen import frozen_by_identity

DayCount = Literal["ACT/ACT", "30/360", "30E/360", "ACT/360", "ACT/365"]
DAY_COUNTS: tuple[DayCount, ...] = get_args(DayCount)
DAYS_A_YEAR = {"ACT/360": 360, "ACT/365": 365}  # under these, a coupon's size follows the days of its period
# People write seven months as 0.5833 or 0.583. Such a maturity must not gain a coupon, or miss a payment's date.
_ROUNDED_MONTH = 5e-4


def on_month_ends(years: Floats) -> Floats:
    """Times as they were meant: within four hours of a whole number of months, that number exactly."""
    months = np.round(years * 12) / 12
    return np.where(np.abs(years - months) < _ROUNDED_MONTH, months, years.round(TIME_DECIMALS))


def coupon_days(maturities: Dates) -> tuple[Integers, Integers]:
    """The month of each maturity, and the day on which its bond pays: the last, if it matures on a month's last."""
    month, day = month_and_day(maturities)
    return month, np.where(day_in_month(month, 31) == maturities, 31, day)


@frozen_by_identity
class CouponPeriod:
    """The one that is running on the valuation date, for each of some bonds. A coupon due that day has been paid."""

    start: Dates  # missing where the maturity is given in years
    end: Dates
    on: Dates
    frequency: Integers
    elapsed: Floats  # as a share of the period

    @classmethod
    def of(cls, maturities: Dates, years: Floats, frequency: Integers, on: date | None) -> "CouponPeriod":
        """`years` counts where a bond has no date."""
        today, dated, months = as_dates(on or date.min), ~np.isnat(maturities), 12 // frequency
        month, day = coupon_days(np.where(dated, maturities, today))
        month = month - ((month - month_and_day(today)[0]) // months * months).astype(np.int64)
        month = month + months * (day_in_month(month, day) <= today)
        start, end = day_in_month(month - months, day), day_in_month(month, day)
        by_years = -np.round(on_month_ends(np.nan_to_num(years)) * frequency, TIME_DECIMALS - 2) % 1
        elapsed = np.where(dated, (today - start) / (end - start), by_years)
        missing = np.datetime64("NaT", "D")
        return cls(np.where(dated, start, missing), np.where(dated, end, missing), today, frequency, elapsed)

    def accrued(self, day_count: ArrayLike) -> Floats:
        """The share of a year's coupon. ACT/ACT is ICMA's rule, and 30/360 is ISDA's bond basis."""
        rule, dated = np.asarray(day_count), ~np.isnat(self.start)
        start, share = np.where(dated, self.start, self.on), self.elapsed / self.frequency
        (first_month, first_day), (month, day) = month_and_day(start), month_and_day(self.on)
        day = np.where((rule == "30E/360") | (first_day >= 30), np.minimum(day, 30), day)
        in_thirties = (30 * (month - first_month) + day - np.minimum(first_day, 30)) / 360
        days = np.where(dated, (self.on - start).astype(np.int64), 365 * share)
        rules = [rule == "ACT/360", rule == "ACT/365", (rule != "ACT/ACT") & dated]
        return np.select(np.broadcast_arrays(*rules), [days / 360, days / 365, in_thirties], share)
