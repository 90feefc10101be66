"""Why no portfolio exists, in the user's terms. A remedy is offered only once it has been solved."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from vitalicia.core.assets.bonds import PAR, Bond
from vitalicia.core.assets.matching.problem import Problem
from vitalicia.core.assets.matching.programme import CONVEXITY, DURATION, VALUE, Programme
from vitalicia.core.assets.matching.rules import MatchingRules, Period
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Booleans
from vitalicia.frozen import frozen

# The zero-coupon bonds that a remedy may name, in the order in which they are tried.
_SHORT, _LONG = (1.0, 0.25), (10.0, 20.0, 30.0, 40.0, 50.0, 75.0, 100.0)
_FURTHER_ZEROS = (*((years,) for years in (*_SHORT, *_LONG)), *((short, long) for short in _SHORT for long in _LONG))


def zeros_that_help(works: Callable[[list[Bond]], bool], curve: Curve) -> Iterator[str]:
    """The first further bond, or pair of them, that makes it work when priced on that curve."""
    if not works(_zeros((*_SHORT, *_LONG), curve)):
        return
    for maturities in _FURTHER_ZEROS:
        if works(_zeros(maturities, curve)):
            bonds = "a zero-coupon bond" if len(maturities) == 1 else "zero-coupon bonds"
            years = " and ".join(map(_years, maturities))
            yield f"offer {bonds} of {years} year{'s' * (years != '1')}, priced on the curve"
            return


def with_remedies(cause: str, remedies: Sequence[str], otherwise: str) -> str:
    if len(remedies) > 1:
        return f"{cause} Each of these has been solved, and works: {'; or '.join(remedies)}."
    return f"{cause} This has been solved, and works: {remedies[0]}." if remedies else f"{cause} {otherwise}"


def bare_periods(problem: Problem) -> Booleans:
    """Without reinvestment, each period with something to pay needs a bond that pays in it."""
    cover = problem.cover
    unpaid = np.bincount(cover.period, minlength=len(cover.needs)) == 0
    bare: Booleans = (cover.needs > 0) & unpaid & (problem.rules.reinvest is None)
    return bare


@frozen
class Obstacle:
    problem: Problem
    works: Callable[[MatchingRules, Sequence[Bond]], bool]  # under other rules, and with further bonds on offer
    usual_period: Period | None  # by which these payments are covered, unless the rules say

    def __str__(self) -> str:
        rules, programme = self.problem.rules, Programme(self.problem)
        if (bare := bare_periods(self.problem)).any():
            cause, remedies = self._uncovered(bare), [*self._by_cover(bare), *self._by_horizon()]
        elif rules.cap is not None and (least := programme.least_cap(programme.conditions)) is not None:
            cause = f"The cap of {_money(rules.cap)} on each bond's nominal is too low."
            cap = math.ceil(least * (1 + 1e-9))
            remedies = [*self._trying(f"raise --cap to {cap:,}", replace(rules, cap=cap))]
        else:
            cause, curve = _unmet_condition(programme), rules.pricing_curve or rules.market_curve or rules.curve
            assert curve is not None
            remedies = [*zeros_that_help(lambda more: self.works(rules, more), curve)]
            remedies += [*(self._by_horizon() if rules.horizon else ()), *self._by_cash_flow()]
        return with_remedies(cause, remedies or [*self._by_cash_flow()], "Offer more bonds.")

    def _trying(self, remedy: str, rules: MatchingRules, more: Sequence[Bond] = ()) -> Iterator[str]:
        if self.works(rules, more):
            yield remedy

    def _uncovered(self, bare: Booleans) -> str:
        cover, first, last_receipt = self.problem.cover, int(bare.argmax()), self.problem.schedule.times.max()
        owed = cover.needs[bare].sum()
        share = owed / (self.problem.cash + cover.needs.clip(min=0).sum())
        size = f"{_money(owed)}, or {f'{share:.2%}' if share >= 1e-4 else 'under 0.01%'} of those to be covered"
        if cover.starts[first] >= last_receipt - 1e-9:
            return (
                f"No bond pays after year {_years(last_receipt)}, but payments go on until year "
                f"{_years(cover.ends[bare][-1])}. The later ones come to {size}."
            )
        others = f", nor in {bare.sum() - 1:,} later periods" if bare.sum() > 1 else ""
        return (
            f"No bond pays after year {_years(cover.starts[first])} and by year {_years(cover.ends[first])}{others}. "
            f"The payments due then come to {size}."
        )

    def _by_cover(self, bare: Booleans) -> Iterator[str]:
        rules = self.problem.rules
        curve = rules.pricing_curve or rules.market_curve or rules.curve or Curve.flat(0.0)
        more = _zeros(self.problem.cover.ends[bare].tolist(), curve)
        yield from self._trying("offer zero-coupon bonds that mature then", rules, more)
        yield from self._trying("use --reinvest 0, to keep earlier receipts for them", replace(rules, reinvest=0.0))
        if rules.period == "month":
            yield from self._trying("use --period year", replace(rules, period="year"))

    def _by_horizon(self) -> Iterator[str]:
        """The longest that works, which is found by halving: a shorter one asks for less."""
        rules, ends = self.problem.rules, self.problem.cover.ends
        if rules.curve is None or not len(ends):
            return

        def fails(horizon: int) -> bool:
            return not self.works(replace(rules, strategy="horizon", horizon=horizon), ())

        horizons = range(1, math.ceil(min(ends[-1], rules.covered_until)))
        if horizons and not fails(1):
            longest = horizons[bisect_left(horizons, True, lo=1, key=fails) - 1]
            yield f"use {'--strategy horizon ' * (rules.strategy != 'horizon')}--horizon {longest}"

    def _by_cash_flow(self) -> Iterator[str]:
        rules = self.problem.rules
        idle = ["--horizon"] * (rules.horizon is not None) + ["--market-value"] * (rules.market_curve is not None)
        flags = "--strategy cashflow" + " --reinvest 0" * (rules.reinvest is None)
        period, reinvest = rules.period or self.usual_period, rules.reinvest or 0.0
        covering = MatchingRules("cashflow", rules.curve, None, reinvest, rules.margin, rules.cap, period)
        yield from self._trying(f"use {flags}" + f", without {' and '.join(idle)}" * bool(idle), covering)


def _unmet_condition(programme: Programme) -> str:
    """Finds the first requirement that cannot be met, by asking for them one at a time."""
    rules, targets = programme.problem.rules, programme.targets
    if targets[VALUE] <= 0:
        return (
            "Future premiums and cash are worth at least as much as the payments, so there is no provision whose "
            "duration bonds could match."
        )

    def extreme(condition: int, sign: int) -> float | None:
        """Its least or greatest ratio to the value, among the portfolios that meet the earlier conditions."""
        spent = programme.minimise(-sign * programme.moments[condition], condition, None)
        return None if spent is None else float(programme.moments[condition] @ spent / targets[VALUE])

    needed = targets / targets[VALUE]
    once_covered = f", once payments are covered to year {rules.horizon:g}," if rules.strategy == "horizon" else ""
    longest, shortest = extreme(DURATION, 1), extreme(DURATION, -1)
    if longest is None or shortest is None:
        return (
            f"Bonds that cover the payments to year {rules.horizon:g} are worth more than all the liabilities, so the "
            "two values cannot be equal."
        )
    if (convexity := extreme(CONVEXITY, 1)) is not None:
        wanted, best = _told_apart(needed[CONVEXITY], convexity)
        return (
            f"The convexity needed is {wanted}, and the most that these bonds give{once_covered} at the right duration "
            f"is {best}."
        )
    too_short = needed[DURATION] > (longest + shortest) / 2
    wanted, best = _told_apart(needed[DURATION], longest if too_short else shortest)
    most = "longest" if too_short else "shortest"
    return f"The duration needed is {wanted} years, and the {most} on offer{once_covered} is {best}."


def _zeros(maturities: Sequence[float], curve: Curve) -> list[Bond]:
    return [Bond(f"zero {years:g}", years, price=PAR * float(curve.discount(years))) for years in maturities]


def _told_apart(one: float, other: float) -> tuple[str, str]:
    places = next((places for places in range(2, 9) if round(one, places) != round(other, places)), 9)
    return f"{round(one, places):.12g}", f"{round(other, places):.12g}"


def _years(time: float) -> str:
    return f"{round(time, 3):g}"


def _money(amount: float) -> str:
    return f"{amount:,.2f}" if amount >= 0.01 else f"{np.format_float_positional(amount, 2, fractional=False)}"
