"""Fixed-coupon and zero-coupon bonds, and what they pay."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Self

import numpy as np

from vitalicia.core.interest.cashflows import CashFlows
from vitalicia.core.interest.curve import Curve
from vitalicia.core.interest.fitting.instruments import TIME_DECIMALS
from vitalicia.core.numerics.arrays import Floats, Integers
from vitalicia.core.numerics.dates import add_months, whole_months, years_between
from vitalicia.core.numerics.roots import first_root

PAR = 100.0  # prices and redemptions are quoted for this much nominal
FREQUENCIES = (1, 2, 4, 12)
# People write seven months as 0.5833 or 0.583. Such a maturity must not gain a coupon, or miss a payment's date.
_ROUNDED_MONTH = 5e-4


@dataclass(frozen=True)
class Bond:
    """Coupons are counted back from maturity, and each is paid in full. A maturity of 0 years is cash."""

    bond_id: str
    maturity: float | date  # in years, or on a date
    coupon_rate: float = 0.0
    price: float = PAR  # accrued interest included
    frequency: int = 1
    redemption: float = PAR
    nominal: float = 0.0  # what is held

    @property
    def is_cash(self) -> bool:
        return self.maturity == 0

    @property
    def cost(self) -> float:
        return self.nominal * self.price / PAR


@dataclass(frozen=True, eq=False)
class Schedule:
    """Every payment of some bonds, for a unit of nominal."""

    bonds: Sequence[Bond]
    payer: Integers  # each payment's place in `bonds`
    times: Floats
    amounts: Floats

    @classmethod
    def of(cls, bonds: Sequence[Bond], on: date | None) -> Self:
        """`on` is the valuation date, which only bonds with a maturity date need. They must mature after it."""
        frequency = np.array([bond.frequency for bond in bonds], dtype=np.int64)
        coupon = np.array([bond.coupon_rate for bond in bonds]) / frequency
        redemption = np.array([bond.redemption for bond in bonds]) / PAR
        days = np.array([b.maturity if isinstance(b.maturity, date) else None for b in bonds], dtype="datetime64[D]")
        years = on_month_ends(np.array([0.0 if isinstance(b.maturity, date) else b.maturity for b in bonds]))
        dated = ~np.isnat(days)
        if on is not None:
            years[dated] = (whole_months(on, days[dated]) + 1) / 12  # enough to count the coupons by

        counts = np.where(coupon > 0, np.ceil(years * frequency).astype(np.int64) + 1, 1)
        payer = np.repeat(np.arange(len(bonds)), counts)
        still_to_come = np.cumsum(counts)[payer] - np.arange(len(payer)) - 1
        months_early = still_to_come * (12 // frequency[payer])
        times = on_month_ends(years[payer] - months_early / 12)
        if (by_date := dated[payer]).any():
            assert on is not None
            dates, which = np.unique(add_months(days[payer[by_date]], -months_early[by_date]), return_inverse=True)
            times[by_date] = years_between(on, dates)[which]
        last = still_to_come == 0
        due = last | (times > 0)
        return cls(bonds, payer[due], times[due], (coupon[payer] + last * redemption[payer])[due])

    @property
    def prices(self) -> Floats:
        """Of a unit of each bond's nominal."""
        prices: Floats = np.array([bond.price for bond in self.bonds]) / PAR
        return prices

    @property
    def maturities(self) -> Floats:
        """In years."""
        return self.times[np.cumsum(np.bincount(self.payer)) - 1]

    def by_bond(self, of_payments: Floats) -> Floats:
        return np.bincount(self.payer, of_payments, len(self.bonds)).astype(float)

    def flows(self, nominals: Floats) -> CashFlows:
        """What those holdings receive, with one amount for each time."""
        held = nominals[self.payer] > 0
        return CashFlows() + CashFlows(self.times[held], (self.amounts * nominals[self.payer])[held])


def one_payment_like(market_value: float, duration: float, curve: Curve) -> Bond:
    """The zero-coupon bond that has that value on the curve, and that duration."""
    maturity = float(on_month_ends(np.array(duration)))
    discount = float(curve.discount(maturity))
    return Bond("all assets", maturity, price=PAR * discount, nominal=market_value / discount)


def duration_of(modified_duration: float, curve: Curve) -> float:
    """Of one payment: the t at which t / (1 + spot(t)) is that."""
    found = first_root(lambda time: time / (1 + curve.spot(time)) - modified_duration, 0.0, 2 * modified_duration)
    return found or 0.0


def on_month_ends(years: Floats) -> Floats:
    """Times as they were meant: within four hours of a whole number of months, that number exactly."""
    months = np.round(years * 12) / 12
    return np.where(np.abs(years - months) < _ROUNDED_MONTH, months, years.round(TIME_DECIMALS))
