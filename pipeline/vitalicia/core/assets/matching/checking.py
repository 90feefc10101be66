"""Checks a portfolio against the payments themselves, without the solver or the programme's matrix."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence

import numpy as np

from vitalicia.core.assets.matching.problem import Problem, due_times, must_be_covered, period_ends
from vitalicia.core.interest.cashflows import CashFlows
from vitalicia.core.interest.curve import Curve
from vitalicia.core.interest.fitting.instruments import TIME_DECIMALS
from vitalicia.core.numerics.arrays import Floats

_COVER_TOLERANCE = 1e-9  # as a share of the payments concerned, however small they are
_MEASURE_TOLERANCE = 1e-7


def breaches(problem: Problem, scenarios: Sequence[CashFlows], nominals: Floats, cash: float) -> Iterator[str]:
    rules, schedule = problem.rules, problem.schedule
    if not (np.all(nominals >= 0) and np.all(nominals <= (rules.cap or np.inf)) and cash >= 0):
        yield "a holding is negative or above the cap"
        return
    receipts, first_receipt = schedule.flows(nominals), schedule.times.min().round(TIME_DECIMALS)
    covered = [must_be_covered(flows, rules, first_receipt) for flows in scenarios]
    for flows in covered:
        yield from _overdrafts(receipts + CashFlows(0, cash), flows, rules.reinvest or 0.0)
        if rules.reinvest is None:
            yield from _short_periods(problem, period_ends(covered, rules).tolist(), receipts, flows, first_receipt)
    if problem.target is not None:
        yield from _unmet_conditions(problem, nominals, cash - problem.cash)


def _overdrafts(receipts: CashFlows, owed: CashFlows, rate: float) -> Iterator[str]:
    """Whatever the periods, every payment must be met on its own day."""
    at_rate, order = Curve.flat(rate), np.argsort(owed.times, kind="stable")
    times, values = owed.times[order], owed.discounted(at_rate)[order]
    # Times this close are the same day, computed in two ways.
    in_hand = np.append(0.0, receipts.discounted(at_rate).cumsum())[np.searchsorted(receipts.times, times + 1e-7)]
    spent = values.cumsum()[np.searchsorted(times, times + 1e-7) - 1]
    if (short := spent - in_hand > _COVER_TOLERANCE * np.abs(values).cumsum()).any():
        yield f"the money runs out at year {times[short.argmax()]:g}"


def _short_periods(
    problem: Problem, ends: list[float], receipts: CashFlows, owed: CashFlows, first_receipt: float
) -> Iterator[str]:
    received, paid = [0.0] * (len(ends) + 1), [0.0] * len(ends)
    for time, amount in zip(receipts.times.round(TIME_DECIMALS), receipts.amounts, strict=True):
        received[bisect_left(ends, time)] += amount
    for time, amount in zip(due_times(owed, problem.rules), owed.amounts, strict=True):
        paid[bisect_left(ends, time)] += amount
    for place, end in enumerate(ends):
        if end >= first_receipt and received[place] < paid[place] * (1 - _COVER_TOLERANCE):
            yield f"the period to year {end:g} is not covered"


def _unmet_conditions(problem: Problem, nominals: Floats, spare_cash: float) -> Iterator[str]:
    assert problem.target is not None and problem.rules.curve is not None
    held, owed = problem.measures(nominals, spare_cash), problem.target.measures(problem.rules.curve)
    for name in ("pv", "duration", "convexity"):
        have, need = getattr(held, name) or 0.0, getattr(owed, name) or 0.0
        error = need - have if name == "convexity" else abs(need - have)
        if not error <= _MEASURE_TOLERANCE * abs(need):
            yield f"its {name} is {have:.9g} against {need:.9g}"
