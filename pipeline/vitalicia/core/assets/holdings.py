"""The bonds held, valued on any curve. Each keeps the spread that its price implies over the basic curve."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from vitalicia.core.assets.bonds import Schedule
from vitalicia.core.interest.cashflows import CashFlows, Measures
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Floats
from vitalicia.errors import InputError

_LOWEST_SPREAD, _HIGHEST_SPREAD = -0.3, 10.0
_NEWTON_STEPS = 60
_PRICED = 1e-13  # the error in ln(value / price) at which a spread has been found


@dataclass(frozen=True)
class _CurveWithSpreads(Curve):
    """For one stream only: it holds a spread for each of that stream's payments."""

    spreads: Floats = field(default_factory=lambda: np.zeros(0))

    def spot(self, time: ArrayLike) -> Floats:
        return super().spot(time) + self.spreads


@dataclass(frozen=True, eq=False)
class Assets:
    """Every method's curve is a basic one, without volatility adjustment: the run's, or that shifted or shocked."""

    schedule: Schedule
    spreads: Floats  # by bond, added to every spot rate

    @classmethod
    def priced_on(cls, schedule: Schedule, curve: Curve) -> Self:
        return cls(schedule, _implied_spreads(schedule, curve))

    @cached_property
    def nominals(self) -> Floats:
        return np.array([bond.nominal for bond in self.schedule.bonds])

    @cached_property
    def flows(self) -> CashFlows:
        """Coupons and redemptions, undiscounted. Cash is a flow at time 0."""
        return self.schedule.flows(self.nominals)

    @cached_property
    def payments(self) -> CashFlows:
        """The same, bond by bond: the stream to measure on `with_spreads(curve)`."""
        return CashFlows(self.schedule.times, self.schedule.amounts * self.nominals[self.schedule.payer])

    def with_spreads(self, curve: Curve) -> Curve:
        return _CurveWithSpreads(curve.maturities, curve.rates, curve.shift, self.spreads[self.schedule.payer])

    def value(self, curve: Curve) -> float:
        """On the curve that they were priced on, this is their market value."""
        return self.payments.pv(self.with_spreads(curve))

    def measures(self, curve: Curve) -> Measures:
        return self.payments.measures(self.with_spreads(curve))


def _implied_spreads(schedule: Schedule, curve: Curve) -> Floats:
    """Newton's method on ln(value), which is convex in the spread: after one step it closes in from below."""
    times, growth, log_prices = schedule.times, 1 + curve.spot(schedule.times), np.log(schedule.prices)
    spreads = np.zeros(len(schedule.bonds))
    for _ in range(_NEWTON_STEPS):
        growths = growth + spreads[schedule.payer]
        discounted = schedule.amounts * growths**-times
        values = schedule.by_bond(discounted)
        errors = np.log(values) - log_prices
        if not (unpriced := np.abs(errors) > _PRICED).any():
            return spreads
        slopes = schedule.by_bond(times * discounted / growths) / values
        steps = np.divide(errors, slopes, out=np.zeros_like(errors), where=unpriced & (slopes > 0))
        spreads = np.clip(spreads + steps, _LOWEST_SPREAD, _HIGHEST_SPREAD)
    place = int(unpriced.argmax())
    bond, on_curve = schedule.bonds[place], schedule.by_bond(schedule.amounts * growth**-times)[place]
    raise InputError(
        f"no credible spread gives bond '{bond.bond_id}' its price of {bond.price:g}: on the curve it is worth "
        f"{100 * on_curve:.2f}. Give the price for 100 of nominal on the valuation date, accrued interest included."
    )
