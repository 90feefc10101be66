"""From payments and bonds to the numbers of the linear programme."""

from collections.abc import Sequence

import numpy as np

from vitalicia.core.assets.bonds import Schedule
from vitalicia.core.assets.holdings import Assets
from vitalicia.core.assets.matching.rules import MatchingRules
from vitalicia.core.interest.cashflows import CashFlows, Measures
from vitalicia.core.interest.curve import Curve
from vitalicia.core.interest.fitting.instruments import TIME_DECIMALS
from vitalicia.core.numerics.arrays import Booleans, Floats, Integers
from vitalicia.frozen import frozen_by_identity


@frozen_by_identity
class Cover:
    """The periods that the bonds must cover. With reinvestment, amounts are discounted to time 0 at its rate."""

    ends: Floats
    starts: Floats
    needs: Floats
    # What a unit of each bond's nominal receives in each period, in order of bond.
    payer: Integers
    period: Integers
    receipts: Floats


@frozen_by_identity
class Problem:
    schedule: Schedule
    rules: MatchingRules
    cash: float  # for what falls due at time 0, or before any bond pays
    cover: Cover
    target: CashFlows | None  # whose value, duration and convexity the rest of the portfolio must match
    bond_curve: Curve | None  # what the schedule's payments are discounted on

    def measures(self, nominals: Floats, cash: float) -> Measures:
        assert self.bond_curve is not None
        schedule = self.schedule
        bonds = CashFlows(schedule.times, schedule.amounts * nominals[schedule.payer]).measures(self.bond_curve)
        # Cash adds value, and nothing to any sum weighted by time.
        pv = bonds.pv + cash
        ratios = (bonds.duration, bonds.convexity, bonds.modified_duration, bonds.modified_convexity)
        duration, convexity, modified, curvature = ((ratio or 0.0) * bonds.pv / pv if pv else None for ratio in ratios)
        return Measures(pv, duration, convexity, modified, curvature, bonds.dv01)


def pose(schedule: Schedule, scenarios: Sequence[CashFlows], rules: MatchingRules) -> Problem:
    """Each scenario is a stream of net payments, negative where more is received than paid."""
    first_receipt = schedule.times.min().round(TIME_DECIMALS)
    covered = [must_be_covered(flows, rules, first_receipt) for flows in scenarios]
    ends = period_ends(covered, rules)
    needs = np.array([_by_period(flows, ends, rules) for flows in covered])
    early = ends < first_receipt
    if rules.reinvest is None:
        cash = needs[:, early].clip(min=0).sum(axis=1).max()
        later = needs.max(axis=0)[~early]
    else:
        so_far = needs.cumsum(axis=1).max(axis=0)
        cash = so_far[early].max(initial=0)
        later = np.diff(so_far[~early], prepend=cash)

    period = np.searchsorted(ends[~early], schedule.times.round(TIME_DECIMALS))
    in_time = period < len(later)
    cells, cell = np.unique(schedule.payer[in_time] * len(ends) + period[in_time], return_inverse=True)
    receipts = np.bincount(cell, (schedule.amounts * _discount(schedule.times, rules))[in_time]).astype(float)
    starts = np.append(0.0, ends[:-1])
    cover = Cover(ends[~early], starts[~early], later, cells // len(ends), cells % len(ends), receipts)

    bond_curve, target = rules.curve, None
    if rules.market_curve is not None:
        priced = Assets.priced_on(schedule, rules.pricing_curve or rules.market_curve)
        bond_curve = (priced.under(rules.scenario) if rules.scenario else priced).with_spreads(rules.market_curve)
    if rules.strategy != "cashflow":
        target = _left_for_bonds(heaviest(scenarios), float(cash), first_receipt, rules)
    return Problem(schedule, rules, float(cash), cover, target, bond_curve)


def due_times(flows: CashFlows, rules: MatchingRules) -> Floats:
    """By year or by month, a payment must be in hand when its year or month opens, and a premium counts when it closes.

    So no money is spent before it has arrived.
    """
    if (parts := rules.periods_a_year) is None:
        return flows.times.round(TIME_DECIMALS)
    place = (flows.times * parts).round(TIME_DECIMALS - 2)
    return (np.where(flows.amounts > 0, np.floor(place), np.ceil(place)) / parts).round(TIME_DECIMALS)


def must_be_covered(flows: CashFlows, rules: MatchingRules, first_receipt: float) -> CashFlows:
    return _part(flows, (flows.times <= rules.covered_until + 1e-9) | (due_times(flows, rules) < first_receipt))


def period_ends(scenarios: Sequence[CashFlows], rules: MatchingRules) -> Floats:
    """From time 0."""
    due = np.concatenate([[0.0], *(due_times(flows, rules) for flows in scenarios)])
    if (parts := rules.periods_a_year) is None:
        return np.unique(due)
    return (np.arange(round(due.max() * parts) + 1) / parts).round(TIME_DECIMALS)


def heaviest(scenarios: Sequence[CashFlows]) -> CashFlows:
    """Month by month, the payments of the scenario that pays most. They are worth at least each scenario's."""
    if len(scenarios) == 1:
        return scenarios[0]
    months = [np.ceil((flows.times * 12).round(TIME_DECIMALS - 2)).astype(np.int64) for flows in scenarios]
    count = max(month.max(initial=0) for month in months) + 1
    totals = [np.bincount(month, flows.amounts, count) for month, flows in zip(months, scenarios, strict=True)]
    chosen = np.argmax(totals, axis=0)
    return sum((_part(flows, chosen[months[place]] == place) for place, flows in enumerate(scenarios)), CashFlows())


def _left_for_bonds(flows: CashFlows, cash: float, first_receipt: float, rules: MatchingRules) -> CashFlows | None:
    payments = flows.amounts > 0
    early = payments & (due_times(flows, rules) < first_receipt)
    if np.array_equal(early, payments):
        return None
    if rules.market_curve is not None:  # a run counts cash as one more asset, of no duration
        return flows - CashFlows(0, cash)
    # Premiums may meet some of the early payments, and those stay in the stream with them.
    needed = (flows.amounts * _discount(flows.times, rules))[early].sum()
    return flows - _part(flows, early) * (min(cash / needed, 1.0) if needed else 0.0)


def _by_period(flows: CashFlows, ends: Floats, rules: MatchingRules) -> Floats:
    period = np.searchsorted(ends, due_times(flows, rules))
    return np.bincount(period, flows.amounts * _discount(flows.times, rules), len(ends)).astype(float)


def _discount(times: Floats, rules: MatchingRules) -> Floats:
    return Curve.flat(rules.reinvest or 0.0).discount(times)


def _part(flows: CashFlows, chosen: Booleans) -> CashFlows:
    return CashFlows(flows.times[chosen], flows.amounts[chosen])
