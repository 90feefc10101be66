"""The projection of active members. docs/pension-plans.md has the same formulas.

Members of one sex and birth date form a group, which is taken in three moves, each linear in time: what a pension of 1
is worth for each cause and year of exit; each member's exits and the pensions that they start; and the payments of all
those pensions together. Exit k falls in year k of the projection, and retirement is the exit after the last year.
"""

from typing import NamedTuple

import numpy as np

from vitalicia.core.contracts.streams import LIFE, ROUNDING, Records
from vitalicia.core.engine.shocks import Shocks
from vitalicia.core.engine.survival import Generations, Survival, alive_at, trace
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.numerics.compiling import inlined, item, kernel
from vitalicia.core.numerics.lanes import add_to, every_lane, load, maximum, store, where_less
from vitalicia.core.plan.benefit_formula import BenefitRules, pensionable

RETIREMENT, TURNOVER, DISABILITY, DEATH, STAYING = range(5)  # the first four as in rules.CAUSES
TOTAL, ACCRUED = range(2)
OWN, SPOUSE, BOTH = range(3)
# A member's values. The first four are Σ PV_t and Σ t · PV_t, of all benefits and of the accrued ones.
BENEFITS, BENEFITS_T, ACCRUED_BENEFITS, ACCRUED_BENEFITS_T, PUC, PUC_COST, UC, UC_COST = range(8)
SALARIES, SALARIES_T, SERVICE_ANNUITY, VALUES = range(8, 12)

GROUP = np.dtype(
    [
        *((life, LIFE) for life in ("own", "disabled", "spouse")),
        ("retires", np.float64),
        ("years", np.int64),  # by when all three lives are dead
        ("phase", np.int64),  # which of the timetables' lists are the group's
        ("first", np.int64),  # its members
        ("end", np.int64),
    ]
)
MEMBER = np.dtype(
    [
        ("service", np.float64),  # at time 0; negative for a member who enters later
        ("salary", np.float64),
        ("contribution_rate", np.float64),
        ("entry_discount", np.float64),  # from the entry back to the start of its year
        ("turnover_row", np.int64),
    ]
)


class Timetable(NamedTuple):
    """The payment times of the pensions of two causes: a list for each fraction of a year at which they may start."""

    times: Floats  # list, payment
    discount: Floats  # block, list, payment, lane
    flows: Floats  # cause % 2, total or accrued, block, list, payment, lane


class Scratch(NamedTuple):
    own: Survival
    disabled: Survival
    spouse: Survival
    annuities: Floats  # year, whose life, power of t: Σ t^power · v(t) · indexation · S(t) from that year on
    weights: Floats  # cause, exit, whose life: a pension of 1 is expected to pay own·S + spouse·S′ − both·S·S′
    unit_values: Floats  # cause, exit, power of t
    started: Floats  # cause, exit, total or accrued: the group's expected new pensions


class MemberOutputs(NamedTuple):
    values: Floats  # block, member, one of VALUES, lane
    contributions: Floats  # block, year, lane
    movements: Floats  # block, year, cause or STAYING, lane


@inlined
def over(numerator: Floats | float, survival: Floats) -> Floats:
    return where_less(0.0, survival, numerator / survival, 0.0)


@inlined
def pension_list(group: np.void, kind: int) -> tuple[int, int, int, int, int]:
    """The pensions that share a list of times: first cause, first exit, end of the exits, first year, and the list."""
    whole, periods = int(group["retires"]), int(np.ceil(group["retires"]))
    if kind == 0:  # those that start on retirement
        return RETIREMENT, 0, periods + 1, whole, group["phase"]
    if kind == 1:  # in the middle of a whole year
        return DISABILITY, 0, whole, 0, 0
    return DISABILITY, whole, periods, whole, group["phase"] + 1  # in the middle of a shortened last year


@inlined
def _value_pensions(
    group: np.void, kind: int, rules: BenefitRules, table: Timetable, block: int, scratch: Scratch
) -> None:
    first_cause, first_exit, end_exit, first_year, row = pension_list(group, kind)
    life, annuities, retires = scratch.own if kind == 0 else scratch.disabled, scratch.annuities, group["retires"]
    times, piece, spouse_piece = table.times[row], 0, 0
    annuities[group["years"]] = 0.0
    for year in range(first_year, group["years"]):
        own = spouse = both = own_t = spouse_t = both_t = every_lane(0.0)
        for payment in range(year * rules.per_year, (year + 1) * rules.per_year):
            t, discount = item(times, payment), load(table.discount, (block, row, payment))
            alive, piece = alive_at(life, piece, t)
            spouse_alive, spouse_piece = alive_at(scratch.spouse, spouse_piece, t)
            if_own, if_spouse = discount * alive, discount * spouse_alive
            if_both = if_own * spouse_alive
            own, spouse, both = own + if_own, spouse + if_spouse, both + if_both
            own_t, spouse_t, both_t = own_t + t * if_own, spouse_t + t * if_spouse, both_t + t * if_both
        for position, value in enumerate((own, own_t, spouse, spouse_t, both, both_t)):
            store(annuities, (year, position // 2, position % 2), value)
    for year in range(group["years"] - 1, first_year - 1, -1):
        for position in range(6):
            later = load(annuities, (year + 1, position // 2, position % 2))
            add_to(annuities, (year, position // 2, position % 2), (1.0 + rules.indexation) * later)

    piece = spouse_piece = 0
    for k in range(first_exit, end_exit):
        t, year = (min(k, retires) + min(k + 1, retires)) / 2, first_year if kind == 0 else k
        alive, piece = alive_at(life, piece, t)
        spouse_alive, spouse_piece = alive_at(scratch.spouse, spouse_piece, t)
        for cause in range(first_cause, first_cause + 2):
            size = rules.share[cause] / rules.per_year
            if cause == TURNOVER:
                size *= (1.0 + rules.deferred_indexation) ** (retires - t)
            own = over(0.0 if cause == DEATH else size, alive)
            spouse = over(size if cause == DEATH else size * rules.reversion, spouse_alive)
            both = own * over(rules.reversion, spouse_alive)
            for whose, weight in enumerate((own, spouse, both)):
                store(scratch.weights, (cause, k, whose), weight)
            for power in range(2):
                value = own * load(annuities, (year, OWN, power)) + spouse * load(annuities, (year, SPOUSE, power))
                store(scratch.unit_values, (cause, k, power), value - both * load(annuities, (year, BOTH, power)))


@inlined
def value_group(
    group: np.void,
    rules: BenefitRules,
    generations: Generations,
    shocks: Shocks,
    timetables: tuple[Timetable, Timetable],
    block: int,
    scratch: Scratch,
) -> int:
    """Follows the group's lives, and values each of its pensions. Returns how many kinds of list those have."""
    for path, life in (
        (scratch.own, group["own"]),
        (scratch.disabled, group["disabled"]),
        (scratch.spouse, group["spouse"]),
    ):
        trace(path, life, generations, shocks, block, group["years"] + 2.0)
    kinds = 3 if rules.share[DISABILITY] + rules.share[DEATH] > 0.0 else 1
    for kind in range(kinds):
        if pension_list(group, kind)[1] < pension_list(group, kind)[2]:
            _value_pensions(group, kind, rules, timetables[min(kind, 1)], block, scratch)
    return kinds


@inlined
def _pay_pensions(
    group: np.void, kind: int, cause: int, rules: BenefitRules, table: Timetable, block: int, scratch: Scratch
) -> None:
    """Carries the pensions in payment forward, and takes in each year's new ones."""
    _, k, end_exit, first_year, row = pension_list(group, kind)
    life, index = scratch.own if kind == 0 else scratch.disabled, 1.0 + rules.indexation
    own = spouse = both = own_accrued = spouse_accrued = both_accrued = every_lane(0.0)
    times, piece, spouse_piece = table.times[row], 0, 0
    flows, accrued_flows = table.flows[cause % 2, TOTAL, block, row], table.flows[cause % 2, ACCRUED, block, row]
    for year in range(first_year, group["years"]):
        while k < end_exit and (kind == 0 or k == year):
            total, accrued = load(scratch.started, (cause, k, TOTAL)), load(scratch.started, (cause, k, ACCRUED))
            weight = load(scratch.weights, (cause, k, OWN))
            own, own_accrued = own + total * weight, own_accrued + accrued * weight
            weight = load(scratch.weights, (cause, k, SPOUSE))
            spouse, spouse_accrued = spouse + total * weight, spouse_accrued + accrued * weight
            weight = load(scratch.weights, (cause, k, BOTH))
            both, both_accrued = both + total * weight, both_accrued + accrued * weight
            k += 1
        for payment in range(year * rules.per_year, (year + 1) * rules.per_year):
            alive, piece = alive_at(life, piece, item(times, payment))
            spouse_alive, spouse_piece = alive_at(scratch.spouse, spouse_piece, item(times, payment))
            add_to(flows, payment, own * alive + maximum(spouse - both * alive, 0.0) * spouse_alive)
            accrued = own_accrued * alive + maximum(spouse_accrued - both_accrued * alive, 0.0) * spouse_alive
            add_to(accrued_flows, payment, accrued)
        own, spouse, both = own * index, spouse * index, both * index
        own_accrued, spouse_accrued, both_accrued = own_accrued * index, spouse_accrued * index, both_accrued * index


@inlined
def _leaving(q: Floats, row: int, age: float, span: float) -> float:
    """The probability of one kind of exit within a span of up to a year. Exits are uniform between birthdays."""
    whole = int(age)
    start, end = age - whole, age - whole + span
    staying = (1.0 - min(end, 1.0) * q[row, whole]) / (1.0 - start * q[row, whole])
    leaving: float = 1.0 - staying * (1.0 - max(end - 1.0, 0.0) * q[row, whole + 1])
    return leaving


@inlined
def _start_pension(
    member: np.void,
    retires: float,
    cause: int,
    k: int,
    served: float,
    probability: Floats,
    rules: BenefitRules,
    scratch: Scratch,
    values: Floats,
) -> None:
    """Spreads the pension of one exit evenly over the service that earns it, and values each part."""
    service, counted = member["service"], min(served, rules.service_cap)
    if rules.share[cause] == 0.0 or counted <= 0.0 or (cause == TURNOVER and served < rules.vesting_years - ROUNDING):
        return
    rate = rules.accrual_rate * member["salary"]
    if rules.prospective[cause]:
        rate *= min(service + retires, rules.service_cap) / counted
    year, next_year = float(k), min(service + 1.0, served)
    if cause == RETIREMENT:
        year = (retires if rules.weights_final_salary else year) - 1.0
    so_far, in_a_year = min(service, rules.service_cap), min(next_year, rules.service_cap)
    projected = rate * pensionable(rules, year, served)
    earned = rate * pensionable(rules, -1.0, service) * so_far
    total, accrued = projected * counted, projected * so_far if rules.projects_salary else earned

    add_to(scratch.started, (cause, k, TOTAL), probability * total)
    add_to(scratch.started, (cause, k, ACCRUED), probability * accrued)
    for power in range(2):
        value = probability * load(scratch.unit_values, (cause, k, power))
        add_to(values, BENEFITS + power, value * total)
        add_to(values, ACCRUED_BENEFITS + power, value * accrued)
    value = probability * load(scratch.unit_values, (cause, k, 0))
    add_to(values, PUC, value * (projected * so_far))
    add_to(values, PUC_COST, value * (projected * (in_a_year - so_far)))
    add_to(values, UC, value * earned)
    add_to(values, UC_COST, value * (rate * pensionable(rules, min(year, 0.0), next_year) * in_a_year - earned))


@inlined
def serve(
    member: np.void,
    group: np.void,
    rules: BenefitRules,
    discount: Floats,
    block: int,
    scratch: Scratch,
    out: MemberOutputs,
    values: Floats,
) -> None:
    """Follows one member, year by year, to retirement."""
    service, retires = member["service"], group["retires"]
    enters, periods = max(-service, 0.0), int(np.ceil(retires))
    alive, piece = alive_at(scratch.own, 0, enters)
    active = every_lane(1.0)
    for k in range(int(enters), periods):
        start, end = max(float(k), enters), min(k + 1.0, retires)
        salary = member["salary"] * rules.rises[k + 1] * (end - start)
        present = active * load(discount, (block, k)) * (member["entry_discount"] if start > k else 1.0)
        add_to(values, SALARIES, salary * present)
        add_to(values, SALARIES_T, start * salary * present)
        add_to(values, SERVICE_ANNUITY, present)
        add_to(out.contributions, (block, k), member["contribution_rate"] * salary * active)
        add_to(out.movements, (block, k, STAYING), active)

        alive_before = alive
        alive, piece = alive_at(scratch.own, piece, end)
        dies, age = maximum(1.0 - over(alive, alive_before), 0.0), group["own"]["age"] + start
        disabled = every_lane(_leaving(rules.disability, 0, age, end - start))
        leaves = every_lane(_leaving(rules.turnover, member["turnover_row"], age, end - start))
        rates = leaves, disabled, dies
        for position in range(3):  # each exit, with the other two acting evenly through the year
            one, other = rates[(position + 1) % 3], rates[(position + 2) % 3]
            exits = active * rates[position] * (1.0 - 0.5 * (one + other) + one * other * (1.0 / 3.0))
            add_to(out.movements, (block, k + 1, TURNOVER + position), exits)
            served = service + (start + end) / 2
            _start_pension(member, retires, TURNOVER + position, k, served, exits, rules, scratch, values)
        active = active * (1.0 - dies) * (1.0 - disabled) * (1.0 - leaves)
    add_to(out.movements, (block, periods, RETIREMENT), active)
    _start_pension(member, retires, RETIREMENT, periods, service + retires, active, rules, scratch, values)


@kernel
def project_groups(
    groups: Records,
    members: Records,
    rules: BenefitRules,
    generations: Generations,
    shocks: Shocks,
    yearly_discount: Floats,
    timetables: tuple[Timetable, Timetable],
    with_payments: bool,
    scratch: Scratch,
    out: MemberOutputs,
) -> None:
    """The timetables are for pensions that start on retirement, and for those that start on an earlier exit."""
    for block in range(len(out.values)):  # outermost, so that its flows stay in the processor's cache
        for group in groups:
            kinds = value_group(group, rules, generations, shocks, timetables, block, scratch)
            scratch.started[:, : int(group["retires"]) + 2] = 0.0
            for index in range(group["first"], group["end"]):
                serve(members[index], group, rules, yearly_discount, block, scratch, out, out.values[block, index])
            for kind in range(kinds if with_payments else 0):
                first_cause, first_exit, end_exit, _, _ = pension_list(group, kind)
                for cause in range(first_cause, first_cause + 2):
                    if rules.share[cause] > 0.0 and first_exit < end_exit:
                        _pay_pensions(group, kind, cause, rules, timetables[min(kind, 1)], block, scratch)
