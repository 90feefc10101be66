"""Holdings of every kind, and what they pay."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Literal, Self, get_args

import numpy as np

from vitalicia.core.assets.coupons import DAYS_A_YEAR, CouponPeriod, DayCount, coupon_days
from vitalicia.core.assets.coupons import on_month_ends as on_month_ends
from vitalicia.core.assets.credit import IssuerKind
from vitalicia.core.interest.cashflows import CashFlows
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Booleans, Dates, Floats, Integers
from vitalicia.core.numerics.dates import add_months, day_in_month, whole_months, years_between
from vitalicia.core.numerics.roots import first_root
from vitalicia.frozen import frozen, frozen_by_identity

PAR = 100.0  # prices and redemptions are quoted for this much nominal
FREQUENCIES = (1, 2, 4, 12)
_WORTH_TABULATING = 5000  # payments
Kind = Literal["bond", "linker", "floater", "cash", "equity", "fund", "property"]
KINDS: tuple[Kind, ...] = get_args(Kind)
WITH_COUPONS: tuple[Kind, ...] = ("bond", "linker", "floater")
REAL_ASSETS: tuple[Kind, ...] = ("equity", "fund", "property")


@frozen
class Bond:
    """A holding, or one lot of it. Coupons are counted back from maturity, and each is paid in full.

    A kind without coupons has a maturity of 0 years, and its market value as its nominal. So has cash.
    """

    bond_id: str
    maturity: float | date  # in years, or on a date
    coupon_rate: float = 0.0
    price: float = PAR  # accrued interest and a linker's index ratio included
    frequency: int = 1
    redemption: float = PAR
    nominal: float = 0.0  # what is held; negative if it is short
    kind: Kind = "bond"
    day_count: DayCount = "ACT/ACT"
    index_ratio: float = 1.0
    inflation: float = 0.0  # by which a linker's payments grow
    payments: tuple[tuple[date, float], ...] = ()  # given ones, in order, for a unit of nominal, in place of coupons
    rating: str | None = None  # as written
    issuer: str | None = None
    issuer_kind: IssuerKind | None = None
    book_yield: float | None = None
    segment_name: str | None = None

    def __post_init__(self) -> None:
        if self.maturity == 0 and self.kind == "bond":
            object.__setattr__(self, "kind", "cash")

    @property
    def is_cash(self) -> bool:
        return self.kind == "cash" and not self.payments

    @property
    def is_fixed(self) -> bool:
        """Whether it has payments to come that are known today: a plain bond's, or given ones."""
        return self.kind != "linker" if self.payments else self.kind == "bond"

    @property
    def floats(self) -> bool:
        return self.kind == "floater" and not self.payments

    @property
    def cost(self) -> float:
        return self.nominal * self.price / PAR


@frozen_by_identity
class Schedule:
    """Every payment of some holdings, for a unit of nominal, in order of holding and then of time.

    A floater has one, on its next coupon date, which `Assets` sizes by the curve.
    """

    bonds: Sequence[Bond]
    payer: Integers  # each payment's place in `bonds`
    times: Floats
    amounts: Floats
    dates: Dates  # the nearest day, where a maturity is in years; missing without a valuation date
    on: date | None

    @classmethod
    def of(cls, bonds: Sequence[Bond], on: date | None) -> Self:
        """`on` is the valuation date, which only bonds with dates need. Those must come after it."""
        payer, times, amounts, dates = _coupons(bonds, on)
        is_given, floats = (np.array([bool(getattr(b, name)) for b in bonds], bool) for name in ("payments", "floats"))
        kept = ~is_given[payer] & ~(floats[payer] & (np.diff(payer, prepend=-1) == 0))
        columns = [each[kept] for each in (payer, times, np.where(floats[payer], 1.0, amounts), dates)]
        if given := [(place, *payment) for place, bond in enumerate(bonds) for payment in bond.payments]:
            assert on is not None
            places, days, sums = zip(*given, strict=True)
            due = _as_dates(days)
            more = [np.asarray(each) for each in (places, years_between(on, due), sums, due)]
            columns = [np.concatenate(pair) for pair in zip(columns, more, strict=True)]
            order = np.argsort(columns[0], kind="stable")
            columns = [each[order] for each in columns]
        payer, times, amounts, dates = columns
        if any(bond.kind == "linker" for bond in bonds):
            ratio, inflation = np.array([(bond.index_ratio, bond.inflation) for bond in bonds]).T
            amounts = amounts * ratio[payer] * (1 + inflation[payer]) ** times
        return cls(bonds, payer, times, amounts, dates, on)

    @cached_property
    def prices(self) -> Floats:
        """Of a unit of each bond's nominal."""
        prices: Floats = np.array([bond.price for bond in self.bonds]) / PAR
        return prices

    @property
    def maturities(self) -> Floats:
        """The time of each one's last payment."""
        return self.times[np.cumsum(np.bincount(self.payer)) - 1]

    @cached_property
    def distinct_times(self) -> tuple[Floats, Integers]:
        """In order, and each payment's place among them. Reading a curve is most of the work of a valuation."""
        return np.unique(self.times, return_inverse=True)

    def by_bond(self, of_payments: Floats) -> Floats:
        return np.bincount(self.payer, of_payments, len(self.bonds)).astype(float)

    def flows(self, nominals: Floats) -> CashFlows:
        """What those holdings receive, with one amount for each time."""
        (times, place), held = self.distinct_times, nominals[self.payer]
        paid = np.bincount(place, held != 0, len(times)) > 0
        return CashFlows(times[paid], np.bincount(place, self.amounts * held, len(times))[paid])

    def only(self, chosen: Booleans) -> Self:
        bonds, kept = [self.bonds[place] for place in np.flatnonzero(chosen).tolist()], chosen[self.payer]
        payer = (np.cumsum(chosen) - 1)[self.payer[kept]]
        return type(self)(bonds, payer, self.times[kept], self.amounts[kept], self.dates[kept], self.on)

    def paying(self, amounts: Floats) -> Self:
        """Other amounts at the same times."""
        other = replace(self, amounts=amounts)
        vars(other)["distinct_times"] = self.distinct_times
        return other


def accrued_interest(bonds: Sequence[Bond], on: date | None) -> Floats:
    """For a unit of nominal. Given payments have none."""
    coupons = np.array([0.0 if bond.payments else bond.coupon_rate * bond.index_ratio for bond in bonds])
    dated, days, years = _maturities(bonds, on)
    frequency = np.array([bond.frequency for bond in bonds], dtype=np.int64)
    period = CouponPeriod.of(np.where(dated, days, np.datetime64("NaT", "D")), years, frequency, on)
    accrued: Floats = coupons * period.accrued([bond.day_count for bond in bonds])
    return accrued


def _maturities(bonds: Sequence[Bond], on: date | None) -> tuple[Booleans, Dates, Floats]:
    """Which have a date; that date; and the years of the others."""
    dated = np.array([isinstance(bond.maturity, date) for bond in bonds], dtype=bool)
    days = _as_dates([bond.maturity if isinstance(bond.maturity, date) else on or date.min for bond in bonds])
    return dated, days, on_month_ends(np.array([0.0 if isinstance(b.maturity, date) else b.maturity for b in bonds]))


def _as_dates(days: Sequence[date]) -> Dates:
    """NumPy is slow to convert `date` objects."""
    return np.datetime64(date.min) + (np.array([day.toordinal() for day in days], dtype=np.int64) - 1)


def _coupons(bonds: Sequence[Bond], on: date | None) -> tuple[Integers, Floats, Floats, Dates]:
    """The payer, time, amount and date of each coupon to come, with the redemption in the last."""
    frequency = np.array([bond.frequency for bond in bonds], dtype=np.int64)
    coupon = np.array([bond.coupon_rate for bond in bonds]) / frequency
    redemption = np.array([bond.redemption for bond in bonds]) / PAR
    dated, days, years = _maturities(bonds, on)
    if on is not None:
        years[dated] = (whole_months(on, days[dated]) + 1) / 12  # enough to count the coupons by

    has_coupons = (coupon > 0) | np.array([bond.floats for bond in bonds], dtype=bool)
    counts = np.where(has_coupons, np.ceil(years * frequency).astype(np.int64) + 1, 1)
    payer = np.repeat(np.arange(len(bonds)), counts)
    still_to_come = np.cumsum(counts)[payer] - np.arange(len(payer)) - 1
    months = 12 // frequency[payer]
    times = on_month_ends(years[payer] - still_to_come * months / 12)
    dates: Dates = np.full(len(payer), "NaT", "datetime64[D]")
    length = 365 / frequency[payer]
    year = np.array([DAYS_A_YEAR.get(bond.day_count, 0) for bond in bonds], dtype=np.int64)[payer]
    if on is not None:
        month, day = (each[payer] for each in coupon_days(days))
        month, by_date = month - still_to_come * months, dated[payer]
        dates = day_in_month(month, day)
        times[by_date] = _years_to(on, dates[by_date])
        dates[~by_date] = _days_at(on, times[~by_date])
        counted = by_date & (year > 0)
        length[counted] = (dates[counted] - day_in_month((month - months)[counted], day[counted])).astype(np.int64)
    sizes = coupon[payer] * np.divide(length * frequency[payer], year, out=np.ones(len(payer)), where=year > 0)
    last = still_to_come == 0
    due = last | (times > 0)
    return payer[due], times[due], (sizes + last * redemption[payer])[due], dates[due]


def _years_to(on: date, days: Dates) -> Floats:
    """Many payments share few days."""
    if len(days) < _WORTH_TABULATING:
        return years_between(on, days)
    every = np.arange(days.min(), days.max() + 1)
    years: Floats = years_between(on, every)[(days - every[0]).view(np.int64)]
    return years


def _days_at(on: date, times: Floats) -> Dates:
    months = np.floor(times * 12 + 1e-6).astype(np.int64)
    start, end = add_months(on, months), add_months(on, months + 1)
    days: Dates = start + np.round((times * 12 - months) * (end - start).astype(np.int64)).astype(np.int64)
    return days


def one_payment_like(market_value: float, duration: float, curve: Curve) -> Bond:
    """The zero-coupon bond that has that value on the curve, and that duration."""
    maturity = float(on_month_ends(np.array(duration)))
    discount = float(curve.discount(maturity))
    return Bond("all assets", maturity, price=PAR * discount, nominal=market_value / discount)


def duration_of(modified_duration: float, curve: Curve) -> float:
    """Of one payment: the t at which t / (1 + spot(t)) is that."""
    found = first_root(lambda time: time / (1 + curve.spot(time)) - modified_duration, 0.0, 2 * modified_duration)
    return found or 0.0
