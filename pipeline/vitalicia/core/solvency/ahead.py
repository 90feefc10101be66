"""The market charges and the risk margin at a later year, by which the forward rates have come true."""

import numpy as np
import polars as pl

from vitalicia.core.assets.holdings import Assets
from vitalicia.core.assets.outlook import year_of
from vitalicia.core.interest.cashflows import CashFlows
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Floats, Integers
from vitalicia.core.solvency.regimes import Stresses


class _Forward:
    """The payments that come after a year, as they are discounted then. `spreads` are by payer."""

    def __init__(
        self,
        flows: CashFlows,
        distinct: tuple[Floats, Integers],
        payer: Integers,
        spreads: Floats,
        curve: Curve,
        year: int,
    ) -> None:
        (times, place), self.curve = distinct, curve
        later = np.flatnonzero((year_of(times, year) > year)[place])
        self.terms, self.place, self.payer = np.maximum(times - year, 0.0), place[later], payer[later]
        self.amounts, self.left = flows.amounts[later], self.terms[self.place]
        force = np.log1p(curve.spot(times)[self.place] + spreads[self.payer]) * times[self.place]
        force -= (year * np.log1p(curve.spot(year) + spreads))[self.payer]
        self.values, self.growth = self.amounts * np.exp(-force), np.exp(force / self.left)

    def rise(self, shocked: Curve) -> float:
        """In their value, if the rate of each remaining term moves as that of the same term does today."""
        factors = (shocked.spot(self.terms) - self.curve.spot(self.terms))[self.place]
        factors += self.growth  # in place, since fresh memory for each step costs as much as the arithmetic
        np.log(factors, out=factors)
        factors *= self.left
        np.exp(np.negative(factors, out=factors), out=factors)
        factors *= self.amounts
        return float(factors.sum() - self.values.sum())


def _held(assets: Assets, year: int) -> tuple[_Forward, Floats, Floats]:
    """With each holding's value and modified duration."""
    schedule = assets.schedule
    paid = _Forward(assets.payments, schedule.distinct_times, schedule.payer, assets.spreads, assets.curve, year)
    values, timed = (
        np.bincount(paid.payer, each, len(assets.spreads)).astype(float)
        for each in (paid.values, paid.values * paid.left / paid.growth)
    )
    return paid, values, np.divide(timed, values, out=np.zeros(len(values)), where=values != 0)


def market_at(
    year: int, assets: Assets, owed: CashFlows, stresses: Stresses
) -> tuple[Floats, Floats, dict[str, float]]:
    """Each holding's value and duration, and the interest charges. The assets are priced on the basic curve."""
    receipts, values, durations = _held(assets, year)
    if assets.floats.any():  # its one payment is soon made, but its issuer still owes it
        _, values[assets.floats], durations[assets.floats] = _held(assets.floaters_as_fixed, year)
    curve = stresses.curves.valuation
    values[assets.is_real] = assets.market_values[assets.is_real] / curve.discount(year)
    each = np.arange(len(owed))
    payments = _Forward(owed, (owed.times, each), np.zeros_like(each), np.zeros(1), curve, year)
    charges = {
        f"interest_{direction}": max(0.0, payments.rise(shocked.valuation) - receipts.rise(shocked.basic))
        for direction, shocked in (stresses.shocked._asdict().items() if stresses.shocked else ())
    }
    return values, durations, charges


def risk_margin_at(year: int, run_off: pl.DataFrame, stresses: Stresses) -> float:
    """The cost of the capital from then on. The taper starts again."""
    later, taper = run_off[year:], run_off["taper"].to_numpy()
    costs = taper[: later.height] * later["scr"].to_numpy() * later["discount"].to_numpy()
    return float(stresses.rules["cost_of_capital"] * costs.sum() / stresses.curves.basic.discount(year))
