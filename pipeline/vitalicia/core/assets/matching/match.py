"""Finds the portfolio, and returns it only once it has been checked."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from vitalicia.core.assets.bonds import Bond, Schedule
from vitalicia.core.assets.matching.checking import breaches
from vitalicia.core.assets.matching.obstacles import Obstacle, bare_periods
from vitalicia.core.assets.matching.problem import Problem, heaviest, pose
from vitalicia.core.assets.matching.programme import CONVEXITY, VALUE, Programme
from vitalicia.core.assets.matching.rules import MatchingRules, Period
from vitalicia.core.interest.cashflows import CashFlows, Legs, Measures
from vitalicia.core.interest.fitting.instruments import TIME_DECIMALS
from vitalicia.core.numerics.arrays import Floats
from vitalicia.errors import InputError
from vitalicia.frozen import frozen

_ROUNDING = 1e-12
_TIE_BREAK = 1e-7  # as a share of the cost: less than any price's last digit


@frozen
class Portfolio:
    holdings: list[Bond]  # cash first, if there is any
    flows: CashFlows
    # On the curve, if one was given. The liabilities are net of premiums, and include the margin.
    measures: Measures | None
    liabilities: Measures | None


def match(
    market: Sequence[Bond],
    on: date | None,
    scenarios: Sequence[Legs],
    rules: MatchingRules,
    usual_period: Period | None = None,
) -> Portfolio:
    """`usual_period` is the one that the user would get by changing to a strategy that covers the payments."""
    if not (bonds := [bond for bond in market if not bond.is_cash]):
        raise InputError("No bonds are on offer. Give at least one that matures after the valuation date.")
    owed = [_net_payments(legs, rules.margin) for legs in scenarios]
    if not any((flows.amounts > 0).any() for flows in owed):
        raise InputError("There is nothing to match: no payment is larger than the premiums received with it.")

    def works(other: MatchingRules, more: Sequence[Bond]) -> bool:
        return can_match([*bonds, *more], on, scenarios, other)

    problem = pose(Schedule.of(bonds, on), owed, rules)
    if (cheapest := _cheapest(problem)) is None:
        raise InputError(str(Obstacle(problem, works, usual_period)))
    nominals, cash = cheapest
    if found := list(breaches(problem, owed, nominals, cash)):
        raise RuntimeError(f"The solver's portfolio failed its check, and is withheld: {found[0]}.")

    held = [replace(bond, nominal=float(nominal)) for bond, nominal in zip(bonds, nominals, strict=True) if nominal]
    flows = problem.schedule.flows(nominals)
    if cash:
        name, taken = "cash", {bond.bond_id for bond in bonds}
        while name in taken:
            name += "_"
        held, flows = [Bond(name, 0.0, nominal=cash), *held], flows + CashFlows(0, cash)
    if rules.curve is None:
        return Portfolio(held, flows, None, None)
    return Portfolio(held, flows, problem.measures(nominals, cash), heaviest(owed).measures(rules.curve))


def can_match(market: Sequence[Bond], on: date | None, scenarios: Sequence[Legs], rules: MatchingRules) -> bool:
    owed = [_net_payments(legs, rules.margin) for legs in scenarios]
    try:
        problem = pose(Schedule.of([bond for bond in market if not bond.is_cash], on), owed, rules)
        return (held := _cheapest(problem)) is not None and not any(breaches(problem, owed, *held))
    except (RuntimeError, InputError):  # the solver cannot decide, or a price gives no spread
        return False


def _net_payments(legs: Legs, margin: float) -> CashFlows:
    """The margin is on what is paid: it does not make premiums larger."""
    paid, received = (CashFlows(f.times.round(TIME_DECIMALS + 3), f.amounts) for f in (legs.outgo, legs.premiums))
    return paid * (1 + margin) - received


def _cheapest(problem: Problem) -> tuple[Floats, float] | None:
    """The nominals and the cash."""
    if bare_periods(problem).any():
        return None
    programme, rules = Programme(problem), problem.rules
    conditions, convexities = programme.conditions, programme.moments[CONVEXITY]
    # Of portfolios that cost the same, the more convex gains more when rates move.
    costs = 1 - _TIE_BREAK * convexities / (convexities.max() or 1.0)
    if conditions and rules.market_curve and not rules.pricing_curve:
        costs = convexities  # all cost the same, and the least convex follows the payments most closely
    no_provision = conditions and programme.targets[VALUE] <= 0
    if no_provision or (spent := programme.minimise(costs, conditions, rules.cap)) is None:
        return None
    nominals = np.minimum(spent[:-1] / programme.prices, rules.cap or np.inf)
    return _topped_up(problem, nominals, problem.cash + float(spent[-1]))


def _topped_up(problem: Problem, nominals: Floats, cash: float) -> tuple[Floats, float]:
    """The solver cannot see an amount a trillion times smaller than the largest. The oldest lives' are that small."""
    cover, cap = problem.cover, problem.rules.cap or np.inf

    def shortfalls() -> Floats:
        return cover.needs - np.bincount(cover.period, cover.receipts * nominals[cover.payer], len(cover.needs))

    if problem.rules.reinvest is not None:
        short = shortfalls().cumsum() - (cash - problem.cash)
        return nominals, cash + float(short[short > _ROUNDING * np.abs(cover.needs).cumsum()].max(initial=0))
    prices, short = problem.schedule.prices, shortfalls()
    for period in np.flatnonzero((cover.needs > 0) & (short > _ROUNDING * cover.needs))[::-1]:
        payers, receipts = cover.payer[cover.period == period], cover.receipts[cover.period == period]
        extra = max(cover.needs[period] - (receipts * nominals[payers]).sum(), 0.0) / receipts
        # The best is within the cap, then already held, then cheapest.
        best = np.lexsort((extra * prices[payers], nominals[payers] == 0, nominals[payers] + extra > cap))[0]
        nominals[payers[best]] = min(nominals[payers[best]] + extra[best], cap)
    return nominals, cash
