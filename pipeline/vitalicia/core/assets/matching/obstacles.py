"""Why no portfolio exists, in the user's terms, with the remedy."""

import math

import numpy as np

from vitalicia.core.assets.matching.problem import Problem
from vitalicia.core.assets.matching.programme import CONVEXITY, DURATION, VALUE, Programme


def uncovered_periods(problem: Problem) -> str | None:
    """Without reinvestment, each period with something to pay needs a bond that pays in it."""
    cover, rules = problem.cover, problem.rules
    bare = (cover.needs > 0) & (np.bincount(cover.period, minlength=len(cover.needs)) == 0)
    if rules.reinvest is not None or not bare.any():
        return None
    last_receipt, first = problem.schedule.times.max(), int(bare.argmax())
    owed = cover.needs[bare].sum()
    share = owed / (problem.cash + cover.needs.clip(min=0).sum())
    size = f"{_money(owed)}, or {f'{share:.2%}' if share >= 1e-4 else 'under 0.01%'} of those to be covered"
    remedies = ["--reinvest 0, or another rate, to keep earlier receipts for them"]
    if cover.starts[first] >= last_receipt - 1e-9:
        cause = (
            f"No bond pays after year {_years(last_receipt)}, but payments go on until year "
            f"{_years(cover.ends[bare][-1])}. The later ones come to {size}."
        )
    else:
        others = f", nor in {bare.sum() - 1:,} later periods" if bare.sum() > 1 else ""
        cause = (
            f"No bond pays after year {_years(cover.starts[first])} and by year {_years(cover.ends[first])}{others}. "
            f"The payments due then come to {size}."
        )
        if rules.period == "month":
            remedies.append("--period year")
    if (horizon := math.floor(cover.starts[first])) >= 1:
        remedies.append(f"--strategy horizon, with a --horizon of {horizon} or less, to match the rest by duration")
    return f"{cause} Offer bonds that pay then, or use {'; or '.join(remedies)}."


def obstacle(programme: Programme, conditions: int) -> str:
    """Finds the first requirement that cannot be met, by asking for them one at a time."""
    rules, targets = programme.problem.rules, programme.targets
    if rules.cap is not None and (least := programme.least_cap(conditions)) is not None:
        return (
            f"The cap of {_money(rules.cap)} on each bond's nominal is too low. "
            f"Raise --cap to {math.ceil(least * (1 + 1e-9)):,} or more, or offer more bonds."
        )
    if targets[VALUE] <= 0:
        return (
            "Future premiums and cash are worth at least as much as the payments, so there is no provision whose "
            "duration bonds could match. Use --strategy cashflow."
        )

    def extreme(condition: int, sign: int) -> float | None:
        """Its least or greatest ratio to the value, among the portfolios that meet the earlier conditions."""
        spent = programme.minimise(-sign * programme.moments[condition], condition, None)
        return None if spent is None else float(programme.moments[condition] @ spent / targets[VALUE])

    needed, by_horizon = targets / targets[VALUE], rules.strategy == "horizon"
    once_covered = f", once payments are covered to year {rules.horizon:g}," if by_horizon else ""
    shorten = ", shorten --horizon" if by_horizon else ""
    otherwise = f"{shorten}, or use --strategy cashflow --reinvest 0."
    longest, shortest = extreme(DURATION, 1), extreme(DURATION, -1)
    if longest is None or shortest is None:
        return (
            f"Bonds that cover the payments to year {rules.horizon:g} are worth more than all the liabilities, so the "
            "two values cannot be equal. Shorten --horizon, or use --strategy cashflow."
        )
    if (convexity := extreme(CONVEXITY, 1)) is not None:
        wanted, best = _told_apart(needed[CONVEXITY], convexity)
        return (
            f"The convexity needed is {wanted}, and the most that these bonds give{once_covered} at the right duration "
            f"is {best}. Offer both shorter and longer bonds{otherwise}"
        )
    too_short = needed[DURATION] > (longest + shortest) / 2
    wanted, best = _told_apart(needed[DURATION], longest if too_short else shortest)
    most, more = ("longest", "longer") if too_short else ("shortest", "shorter")
    return (
        f"The duration needed is {wanted} years, and the {most} on offer{once_covered} is {best}. "
        f"Offer {more} bonds{otherwise}"
    )


def _told_apart(one: float, other: float) -> tuple[str, str]:
    places = next((places for places in range(2, 9) if round(one, places) != round(other, places)), 9)
    return f"{round(one, places):.12g}", f"{round(other, places):.12g}"


def _years(time: float) -> str:
    return f"{round(time, 3):g}"


def _money(amount: float) -> str:
    return f"{amount:,.2f}" if amount >= 0.01 else f"{np.format_float_positional(amount, 2, fractional=False)}"
