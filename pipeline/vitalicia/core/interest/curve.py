"""A discount curve."""

import math
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from vitalicia.core.numerics.arrays import Floats
from vitalicia.errors import InputError

# No yearly rate of interest or growth is this large in practice, so such a number was meant as a percentage.
LARGEST_RATE = 0.5
LARGEST_CONTRACT_RATE = 0.2  # above what is guaranteed or lent at, and below a quarter of a point written as 0.25
_LARGEST_FIRST_DISCOUNT = 10
_TABULATED_YEARS = 150
Twist = tuple[tuple[float, float], ...]  # years, in order, each with its shift: linear between, and flat outside


def checked_rate(rate: float, largest: float = LARGEST_RATE) -> float:
    """Refuses a rate that only makes sense as a percentage."""
    if not math.isfinite(rate):
        raise InputError(f"{rate} is not a rate.")
    if abs(rate) >= largest:
        meant = f"{rate / 100:g} for {rate:g}%"
        if abs(rate) >= 100 * LARGEST_RATE:
            meant = f"{rate / 10_000:g} for {rate:g} basis points"
        raise InputError(f"{rate:g} looks like a percentage. Rates are decimals: write {meant}.")
    return rate


@dataclass(frozen=True)
class Curve:
    """Spot rates compounded yearly. ln v is linear between maturities, and the last forward rate continues.

    >>> import vitalicia as vt
    >>> round(float(vt.Curve.flat(0.05).discount(2)), 6)
    0.907029
    """

    maturities: tuple[float, ...]
    rates: tuple[float, ...]
    shift: float = 0.0  # added to the spot rate at every time, after interpolation
    twist: Twist = ()  # added too

    def __post_init__(self) -> None:
        object.__setattr__(self, "maturities", tuple(map(float, self.maturities)))
        object.__setattr__(self, "rates", tuple(checked_rate(float(rate)) for rate in self.rates))
        if not self.rates or len(self.rates) != len(self.maturities):
            raise InputError("A curve needs one rate for each maturity, and at least one of each.")
        if not (np.all(np.diff((0.0, *self.maturities)) > 0) and np.isfinite(self.maturities[-1])):
            raise InputError("A curve's maturities must be positive, finite and increasing.")
        checked_rate(self.shift)
        object.__setattr__(self, "twist", tuple((float(years), float(shift)) for years, shift in self.twist))

    @classmethod
    def flat(cls, rate: float) -> Self:
        return cls((1.0,), (rate,))

    @classmethod
    def from_spots(cls, maturities: ArrayLike, rates: ArrayLike) -> Self:
        return cls(tuple(np.ravel(maturities)), tuple(np.ravel(rates)))

    @classmethod
    def from_discounts(cls, maturities: ArrayLike, discounts: ArrayLike) -> Self:
        factors = np.asarray(discounts, dtype=float)
        if not np.all(factors > 0):
            raise InputError("Discount factors must be positive.")
        if factors.size and factors.flat[0] > _LARGEST_FIRST_DISCOUNT:
            raise InputError("These discount factors look like prices for 100. Give them for 1: 0.98, not 98.")
        return cls.from_spots(maturities, np.expm1(-np.log(factors) / np.asarray(maturities, dtype=float)))

    @classmethod
    def from_forwards(cls, maturities: ArrayLike, forwards: ArrayLike) -> Self:
        """Each yearly-compounded forward rate runs from the previous maturity, or from 0, to its own."""
        spans = np.diff(np.asarray(maturities, dtype=float), prepend=0.0)
        return cls.from_discounts(maturities, np.exp(-np.cumsum(spans * np.log1p(forwards))))

    def shifted(self, shift: float) -> Self:
        moved = copy(self)  # a new curve would check every rate again
        object.__setattr__(moved, "shift", checked_rate(self.shift + shift))
        return moved

    def twisted(self, twist: Twist) -> Self:
        if not twist:
            return self
        years = sorted({float(at) for at, _ in (*self.twist, *twist)})
        shifts = sum(_shift_at(years, each) for each in (self.twist, twist) if each)
        moved = copy(self)
        object.__setattr__(moved, "twist", tuple(zip(years, np.ravel(shifts).tolist(), strict=True)))
        return moved

    def by_months(self) -> "Curve":
        """With any twist worked into the rates of each month, as a run's own curve must be to be stored."""
        if not self.twist:
            return self
        times = np.union1d(np.arange(1, 12 * _TABULATED_YEARS + 1) / 12, self.maturities)
        return Curve.from_spots(times, self.spot(times))

    @cached_property
    def _knots(self) -> tuple[Floats, Floats]:
        """The times from 0, and ln v at each before the shift."""
        times = np.array((0.0, *self.maturities))
        return times, -times * np.log1p((0.0, *self.rates))

    def spot(self, time: ArrayLike) -> Floats:
        """The spot rate; at time 0, its limit."""
        times, log_discounts = self._knots
        # Up to the first maturity the rate is constant, and reading it there avoids 0/0.
        t = np.maximum(np.asarray(time, dtype=float), times[1])
        last_force = (log_discounts[-2] - log_discounts[-1]) / (times[-1] - times[-2])
        log_discount = np.interp(t, times, log_discounts) - last_force * np.maximum(t - times[-1], 0.0)
        rates: Floats = np.expm1(-log_discount / t) + self.shift
        return rates + _shift_at(time, self.twist) if self.twist else rates

    def discount(self, time: ArrayLike) -> Floats:
        return discount_at(self.spot(time), time)

    def forward(self, start: ArrayLike, end: ArrayLike) -> Floats:
        """The yearly-compounded rate between two times."""
        span = np.asarray(end, dtype=float) - np.asarray(start, dtype=float)
        if not np.all(span > 0):
            raise InputError("A forward rate needs an end after its start.")
        rates: Floats = np.expm1(np.log(self.discount(start) / self.discount(end)) / span)
        return rates


def discount_at(rates: Floats, time: ArrayLike) -> Floats:
    factors: Floats = np.exp(-np.asarray(time, dtype=float) * np.log1p(rates))
    return factors


def _shift_at(time: ArrayLike, twist: Twist) -> Floats:
    years, shifts = np.transpose(twist)
    moves: Floats = np.interp(np.asarray(time, dtype=float), years, shifts)
    return moves
