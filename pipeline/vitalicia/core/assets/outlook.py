"""The balance sheet at the end of each coming year, of a closed book whose forward rates come true."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from vitalicia.core.assets.holdings import Assets
from vitalicia.core.assets.surplus import reinvestment_curve
from vitalicia.core.interest.cashflows import CashFlows, Legs
from vitalicia.core.interest.curve import Curve
from vitalicia.core.interest.fitting.instruments import TIME_DECIMALS
from vitalicia.core.numerics.arrays import Floats, Integers
from vitalicia.frozen import frozen


@frozen
class Held:
    """What the holdings come to in one market, whatever the liabilities."""

    bonds: Floats  # by year: the value of the payments after it
    shares_and_property: float  # today
    receipts: CashFlows  # up to the last year

    @classmethod
    def of(cls, assets: Assets, basic_curve: Curve, last_year: int) -> Self:
        schedule, years = assets.schedule, np.arange(last_year + 1)
        discounted = assets.payments.discounted(assets.with_spreads(basic_curve))
        times, place = schedule.distinct_times
        cell = year_of(times, last_year)[place] * len(assets.spreads) + schedule.payer
        by_year = np.bincount(cell, discounted, (last_year + 2) * len(assets.spreads)).reshape(last_year + 2, -1)
        growth = (1 + basic_curve.spot(years)[:, np.newaxis] + assets.spreads) ** years[:, np.newaxis]
        soon = year_of(assets.flows.times, last_year) <= last_year
        receipts = CashFlows(assets.flows.times[soon], assets.flows.amounts[soon])
        return cls(
            (_after(by_year.astype(float)) * growth).sum(axis=1), float(by_year[0, assets.is_real].sum()), receipts
        )


def outlook(held: Held, legs: Legs, curve: Curve, reinvestment: Sequence[float] | None) -> dict[str, Floats]:
    """Year 0 is before the day's own premiums and payments, and each later year is after those of its last day."""
    years = np.arange(len(held.bonds))
    discount = curve.discount(years)

    def by_year(flows: CashFlows, rates: Curve) -> Floats:
        return np.bincount(year_of(flows.times, years[-1]), flows.discounted(rates), len(years) + 1).astype(float)

    def still_due(flows: CashFlows) -> Floats:
        due = by_year(flows, curve)
        values: Floats = (_after(due) + (years == 0) * due[0]) / discount
        return values

    earned = reinvestment_curve(reinvestment or curve)
    received = by_year(held.receipts, earned)
    balance = np.cumsum(received - by_year(legs.net, earned))[:-1] / earned.discount(years)
    parts = {
        "bonds": held.bonds,
        "cash": np.append(received[0], balance[1:]),
        "shares_and_property": held.shares_and_property / discount,
        "premiums": still_due(legs.premiums),
    }
    assets, owed = np.sum(list(parts.values()), axis=0), still_due(legs.outgo)
    return {"year": years, **parts, "assets": assets, "liabilities": owed, "surplus": assets - owed}


def year_of(times: Floats, last_year: int) -> Integers:
    """As the cash account counts it. All that comes after the last year is in the one that follows."""
    years: Integers = np.minimum(np.ceil(times.round(TIME_DECIMALS)), last_year + 1).astype(np.int64)
    return years


def _after(by_year: Floats) -> Floats:
    later: Floats = np.cumsum(by_year[:0:-1], axis=0)[::-1]
    return later
