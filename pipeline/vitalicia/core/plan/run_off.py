"""The mortality, longevity and catastrophe charges that today's active members bring in each future year.

At a whole year T a member is either still in service, or has left it with a pension. In service, a shock may raise the
provision or lower it, so each member is tested alone. A pension moves one way whoever is left to draw it, so a group's
pensions are tested together. A lasting shock that starts at T needs no projection of its own: given survival to T, it
is the shock that started today. All values are discounted to time 0.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vitalicia.core.basis.scenarios import BASE, Scenario
from vitalicia.core.contracts.streams import Records
from vitalicia.core.engine.shocks import Shocks, mortality_shocks
from vitalicia.core.engine.survival import Generations, alive_at
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.numerics.compiling import inlined, kernel
from vitalicia.core.numerics.lanes import add_to, aligned_zeros, load, store
from vitalicia.core.plan.actives import Actives, blank_outputs, blank_scratch, discount_by_block, timetable
from vitalicia.core.plan.benefit_formula import YEARS, BenefitRules
from vitalicia.core.plan.kernels import (
    ACCRUED,
    BOTH,
    DEATH,
    OWN,
    RETIREMENT,
    SPOUSE,
    STAYING,
    TOTAL,
    TURNOVER,
    MemberOutputs,
    Scratch,
    Timetable,
    over,
    pension_list,
    serve,
    value_group,
)

# The lanes. A catastrophe that never ends has, in each year, the rates of one that starts then.
_BASE, _MORTALITY, _LONGEVITY, _CATASTROPHE, _ENDLESS = range(5)


class _Terms(NamedTuple):
    scope: int  # the pensions that the provision covers: TOTAL, less the contributions, or ACCRUED
    loading: float  # what a pension of 1 adds to the provision
    catastrophe: float  # added to q


class _Sums(NamedTuple):
    value: Floats  # lane: of one member's exits from some year on
    started: Floats  # cause, exit: the group's expected new pensions, on base mortality
    later: Floats  # year, whose life, lane: Σ v(t) · indexation · S(t) over the payments after that year begins
    alive: Floats  # whose life, lane


@inlined
def _exit_value(cause: int, k: int, lane: int, valued_in: int, terms: _Terms, scratch: Scratch) -> float:
    value: float = scratch.started[cause, k, terms.scope, lane] * scratch.unit_values[cause, k, 0, valued_in]
    return terms.loading * value


@inlined
def _charge_in_service(
    periods: int,
    terms: _Terms,
    discount: Floats,
    scratch: Scratch,
    member: MemberOutputs,
    value: Floats,
    charges: Floats,
) -> None:
    """Works back from retirement, through the exits of the member who was last served."""
    staying = member.movements[0, :, STAYING]
    for lane in range(_ENDLESS):
        value[lane] = _exit_value(RETIREMENT, periods, lane, lane, terms, scratch)
    stay_on = member.movements[0, periods, RETIREMENT]
    for year in range(periods - 1, -1, -1):
        # A catastrophe changes the year's exits, and takes half a year's toll of their pensions. All later is as base.
        struck = stay_on[_ENDLESS] * value[_BASE] / stay_on[_BASE] if stay_on[_BASE] > 0.0 else 0.0
        for cause in range(TURNOVER, DEATH + 1):
            struck += _exit_value(cause, year, _ENDLESS, _BASE, terms, scratch) * (1.0 - terms.catastrophe / 2)
            for lane in range(_ENDLESS):
                value[lane] += _exit_value(cause, year, lane, lane, terms, scratch)
        if terms.scope == TOTAL:
            struck -= member.contributions[0, year, _ENDLESS] * discount[0, year, _BASE]
            for lane in range(_ENDLESS):
                value[lane] -= member.contributions[0, year, lane] * discount[0, year, _BASE]

        stay_on = staying[year]
        for module in range(_MORTALITY, _CATASTROPHE + 1):
            later_catastrophe = module == _CATASTROPHE and year > 0
            shocked, there = (struck, stay_on[_ENDLESS]) if later_catastrophe else (value[module], stay_on[module])
            if there > 0.0:
                charges[year, module - 1] += max(shocked * stay_on[_BASE] / there - value[_BASE], 0.0)


@inlined
def _charge_pensions(
    group: np.void,
    kind: int,
    rules: BenefitRules,
    terms: _Terms,
    table: Timetable,
    scratch: Scratch,
    sums: _Sums,
    charges: Floats,
) -> None:
    """Those of one list of times, from the year after each exit on."""
    first_cause, k, end_exit, first_year, row = pension_list(group, kind)
    life, index, years = scratch.own if kind == 0 else scratch.disabled, 1.0 + rules.indexation, group["years"]
    sums.later[: years + 3] = 0.0
    piece = spouse_piece = 0
    size = 1.0
    for year in range(first_year, years):
        for payment in range(year * rules.per_year, (year + 1) * rules.per_year):
            t, value = table.times[row, payment], size * load(table.discount, (0, row, payment))
            alive, piece = alive_at(life, piece, t)
            spouse_alive, spouse_piece = alive_at(scratch.spouse, spouse_piece, t)
            falls_in = max(int(np.ceil(t)) - 1, 0)
            add_to(sums.later, (falls_in, OWN), value * alive)
            add_to(sums.later, (falls_in, SPOUSE), value * spouse_alive)
            add_to(sums.later, (falls_in, BOTH), value * alive * spouse_alive)
        size *= index
    for year in range(years + 1, -1, -1):
        for whose in range(3):
            add_to(sums.later, (year, whose), load(sums.later, (year + 1, whose)))

    own = spouse = both = 0.0
    piece = spouse_piece = 0
    for year in range(years + 1):
        # Retirement is the last exit of its list, and falls at the start of its year or before.
        while k < end_exit and (k < year or (kind == 0 and k == year == end_exit - 1)):
            for cause in range(first_cause, first_cause + 2):
                started = sums.started[cause, k] / index ** (0 if kind == 0 else k - first_year)
                own += started * scratch.weights[cause, k, OWN, _BASE]
                spouse += started * scratch.weights[cause, k, SPOUSE, _BASE]
                both += started * scratch.weights[cause, k, BOTH, _BASE]
            k += 1
        alive, piece = alive_at(life, piece, float(year))
        spouse_alive, spouse_piece = alive_at(scratch.spouse, spouse_piece, float(year))
        store(sums.alive, OWN, alive)
        store(sums.alive, SPOUSE, spouse_alive)
        store(sums.alive, BOTH, alive * spouse_alive)
        store(sums.value, (), 0.0)
        for whose, weight in enumerate((own, spouse, -both)):
            each = over(load(sums.later, (year, whose)), load(sums.alive, whose))
            add_to(sums.value, (), weight * sums.alive[whose, _BASE] * each)
        for module in (_MORTALITY, _LONGEVITY):  # a catastrophe never raises the value of a pension
            charges[year, module - 1] += terms.loading * max(sums.value[module] - sums.value[_BASE], 0.0)


@kernel
def _project_charges(
    groups: Records,
    members: Records,
    rules: BenefitRules,
    terms: _Terms,
    generations: Generations,
    shocks: Shocks,
    discount: Floats,
    timetables: tuple[Timetable, Timetable],
    scratch: Scratch,
    member: MemberOutputs,  # room for one
    sums: _Sums,
    charges: Floats,  # year, module
) -> None:
    for group in groups:
        kinds = value_group(group, rules, generations, shocks, timetables, 0, scratch)
        periods = int(np.ceil(group["retires"]))
        sums.started[:] = 0.0
        for index in range(group["first"], group["end"]):
            scratch.started[:, : periods + 1] = 0.0
            member.contributions[0, : periods + 1] = 0.0
            member.movements[0, : periods + 1] = 0.0
            serve(members[index], group, rules, discount, 0, scratch, member, member.values[0, 0])
            _charge_in_service(periods, terms, discount, scratch, member, sums.value, charges)
            for cause in range(STAYING):
                for k in range(periods + 1):
                    sums.started[cause, k] += scratch.started[cause, k, terms.scope, _BASE]
        for kind in range(kinds):
            if pension_list(group, kind)[1] < pension_list(group, kind)[2]:
                _charge_pensions(group, kind, rules, terms, timetables[min(kind, 1)], scratch, sums, charges)


def future_charges(actives: Actives, shocks: Sequence[Scenario], curve: Curve, loading: float) -> Floats:
    """By year and module. `shocks` are mortality, longevity and catastrophe, in that order."""
    plan, members, catastrophe = actives.plan, actives.members.copy(), shocks[-1]
    by_entry_age = plan.cost_method == "entry_age"
    if by_entry_age and plan.technical_rate is not None:
        members["contribution_rate"] = actives.entry_age_rates(plan.technical_rate) * loading
    lanes = mortality_shocks([Scenario(BASE), *shocks, replace(catastrophe, years=None)])
    terms = _Terms(TOTAL if by_entry_age else ACCRUED, loading, float(catastrophe.additions().max()))
    inputs = (
        members,
        actives.rules,
        terms,
        actives.generations,
        lanes,
        discount_by_block([curve], np.arange(float(YEARS))),
    )
    sums = _Sums(aligned_zeros(), np.zeros((STAYING, YEARS)), aligned_zeros(YEARS + 3, 3), aligned_zeros(3))
    work, charges = (blank_scratch(lanes), blank_outputs(1, 1), sums), np.zeros((YEARS + 1, len(shocks)))
    for batch, on_retirement, on_exit in actives.batches(actives.groups):
        tables = timetable(on_retirement, [curve], False), timetable(on_exit, [curve], False)
        _project_charges(batch, *inputs, tables, *work, charges)
    return charges
