"""Values a family of streams in one pass over its payments, however many they are. docs/methods.md has the formulas.

A family has the same payments, made while one life or two are alive, and its lives were born in the same years. A
member is older than the youngest possible by f, less than a year. If that youngest is n + s years past a whole age
at a payment, the member's survivors are

    l = U₀(n) + U₁(n) · (s + f) + U₂(n) · max(s + f − 1, 0)

Payments with the same s make up a season, and a year has few. So the family's sums over n are made once for each
season, and a member's value is then bilinear in the f of its two lives.
"""

from typing import NamedTuple

import numpy as np

from vitalicia.core.contracts.streams import Records
from vitalicia.core.engine.kernel import Outputs, Pricing, unroll_in_block
from vitalicia.core.engine.shocks import NEVER, Shocks
from vitalicia.core.engine.survival import Generations, closing_age_of, rate_of
from vitalicia.core.numerics.arrays import Floats, Integers
from vitalicia.core.numerics.compiling import inlined, item, kernel
from vitalicia.core.numerics.lanes import add_to, every_lane, load, minimum, prefetch, store

# A term counts always, or once the first life has passed its birthday, or the second, or both.
_ALWAYS, _FIRST, _SECOND, _BOTH = range(4)
_PV, _TPV, _PAID = range(3)
_MEMBERS_AHEAD = 12
Line = tuple[Floats, Floats]  # its value at f = 0, and its slope in f


class Seasons(NamedTuple):
    """Each timetable's payments, gathered by s. A timetable's seasons come in falling order of s."""

    origin: float  # by how much the youngest possible life is past a whole age today
    year: Integers  # n, by time
    part: Floats  # s, by season
    payments: Integers  # the times' positions, season by season, in order of time
    first_payment: Integers  # by season, and one more
    first_season: Integers  # by timetable, and one more


class Families(NamedTuple):
    streams: Records  # one for each, whose lives have the whole ages that n counts from. A lone life is the `spouse`
    pattern: Integers  # equal for families whose payments are the same
    until: Floats  # no member is paid from this time on
    first_member: Integers  # by family, and one more
    is_joint: bool


class Relatives(NamedTuple):
    cohort: Integers
    size: Floats  # of its payments, for each unit of the amount
    weight: Floats  # the cohort's amount
    older: Floats  # f: life, member
    passed: Integers  # life, member: in how many seasons it has passed its birthday


class FamilyScratch(NamedTuple):
    sizes: Floats  # time, lane: the payments of the pattern in hand
    tables: Floats  # life, n, term, lane: U
    sums: Floats  # _PV, _TPV or _PAID; seasons passed; _ALWAYS … _BOTH; the factor of 1, f₂, f₁ or f₁ · f₂; lane
    alive: Floats  # member, lane


@inlined
def _tabulate(
    table: Floats, life: np.void, years: range, generations: Generations, shocks: Shocks, block: int, time: float
) -> None:
    """U(n) = l(n), −d(n) and d(n) − d(n + 1), on the rates in force from that time. l starts from 1."""
    age, closing_age = int(life["age"]), closing_age_of(life, generations, shocks, block)
    alive = every_lane(1.0)
    dying = rate_of(life, age + years.start, closing_age, time, generations, shocks, block)
    for n in years:
        left = alive - dying
        dying_next = left * rate_of(life, age + n + 1, closing_age, time, generations, shocks, block)
        store(table, (n, 0), alive)
        store(table, (n, 1), 0.0 - dying)
        store(table, (n, 2), dying - dying_next)
        alive, dying = left, dying_next


@inlined
def _survivors(tables: Floats, is_joint: bool, members: Relatives, member: int, years: float) -> Floats:
    """l, or the product of both lives' l, that many years past the whole ages."""
    product = every_lane(1.0)
    for life in range(2):
        if is_joint or life == 1:
            older = years + item(members.older[life], member)
            n = int(older)
            product *= load(tables, (life, n, 0)) + (older - n) * load(tables, (life, n, 1))
    return product


@inlined
def _weigh(sums: Floats, weight: Floats, members: Relatives, member: int, is_joint: bool) -> None:
    """Notes a member's weight times 1, f₂, f₁ and f₁ · f₂, under the number of seasons that its lives have passed."""
    first, second = item(members.passed[0], member), item(members.passed[1], member)
    by_second = weight * item(members.older[1], member)
    for when, passed in ((_SECOND, second), (_FIRST, first), (_BOTH, min(first, second))):
        add_to(sums, (_PAID, passed, when, 0), weight)
        add_to(sums, (_PAID, passed, when, 1), by_second)
        if not is_joint:
            break
        add_to(sums, (_PAID, passed, when, 2), weight * item(members.older[0], member))
        add_to(sums, (_PAID, passed, when, 3), by_second * item(members.older[0], member))


@inlined
def _clear_weights(sums: Floats, seasons: int, is_joint: bool) -> None:
    for when in range(_FIRST, _BOTH + 1):
        for passed in range(seasons + 1 if is_joint or when == _SECOND else 0):
            for factor in range(4):
                store(sums, (_PAID, passed, when, factor), 0.0)


@inlined
def _accumulate_weights(sums: Floats, seasons: int, is_joint: bool) -> None:
    """From those who have passed just so many seasons, to those who have passed at least so many."""
    for when in range(_FIRST, _BOTH + 1):
        for passed in range(seasons if is_joint or when == _SECOND else 0, 0, -1):
            for factor in range(4):
                add_to(sums, (_PAID, passed - 1, when, factor), load(sums, (_PAID, passed, when, factor)))


@inlined
def _weights(sums: Floats, passed: int, when: int, first: tuple[float, float]) -> Line:
    """Σ weight · (the first life's term), and the same times f₂, over those who have passed that many seasons."""
    return (
        first[0] * load(sums, (_PAID, passed, when, 0)) + first[1] * load(sums, (_PAID, passed, when, 2)),
        first[0] * load(sums, (_PAID, passed, when, 1)) + first[1] * load(sums, (_PAID, passed, when, 3)),
    )


@inlined
def _carry(sums: Floats, at: tuple[int, int, int], since: int, first: tuple[float, float], second: Line) -> None:
    """Sets a running sum to that of `since`, plus the product of a line in f₁ and a line in f₂."""
    measure, passed, when = at
    store(sums, (measure, passed, when, 0), load(sums, (measure, since, when, 0)) + first[0] * second[0])
    store(sums, (measure, passed, when, 1), load(sums, (measure, since, when, 1)) + first[0] * second[1])
    store(sums, (measure, passed, when, 2), load(sums, (measure, since, when, 2)) + first[1] * second[0])
    store(sums, (measure, passed, when, 3), load(sums, (measure, since, when, 3)) + first[1] * second[1])


@inlined
def _pay_season(
    payments: Integers,
    term: int,
    s: float,
    passed: int,
    year: Integers,
    times: Floats,
    discount: Floats,
    scratch: FamilyScratch,
    flows: Floats,
) -> None:
    """One of the first life's three terms, times the second life's three, over a season's payments."""
    sums, tables, when = scratch.sums, scratch.tables, _FIRST if term == 2 else _ALWAYS
    first = (1.0, 0.0) if term == 0 else (s, 1.0) if term == 1 else (s - 1.0, 1.0)
    everyone = _weights(sums, passed, _FIRST, first) if term == 2 else _weights(sums, 0, _SECOND, first)
    past = _weights(sums, passed, when + _SECOND, first)
    weight_0, weight_1, weight_2 = everyone[0], s * everyone[0] + everyone[1], (s - 1.0) * past[0] + past[1]

    pv_0 = pv_1 = pv_2 = tpv_0 = tpv_1 = tpv_2 = every_lane(0.0)
    for k in payments:
        n = item(year, k)
        u_0, u_1, u_2 = load(tables, (1, n, 0)), load(tables, (1, n, 1)), load(tables, (1, n, 2))
        payment = load(scratch.sizes, k) * load(tables, (0, n, term))
        add_to(flows, k, payment * (weight_0 * u_0 + weight_1 * u_1 + weight_2 * u_2))
        value = payment * load(discount, k)
        pv_0, pv_1, pv_2 = pv_0 + value * u_0, pv_1 + value * u_1, pv_2 + value * u_2
        value *= item(times, k)
        tpv_0, tpv_1, tpv_2 = tpv_0 + value * u_0, tpv_1 + value * u_1, tpv_2 + value * u_2

    since = passed if term == 1 else passed - 1  # the first two terms share their sums
    _carry(sums, (_PV, passed, when), since, first, (pv_0 + s * pv_1, pv_1))
    _carry(sums, (_PV, passed, when + _SECOND), since, first, ((s - 1.0) * pv_2, pv_2))
    _carry(sums, (_TPV, passed, when), since, first, (tpv_0 + s * tpv_1, tpv_1))
    _carry(sums, (_TPV, passed, when + _SECOND), since, first, ((s - 1.0) * tpv_2, tpv_2))


@inlined
def _value(sums: Floats, measure: int, seasons: int, members: Relatives, member: int, is_joint: bool) -> Floats:
    first, second = item(members.passed[0], member), item(members.passed[1], member)
    f_1, f_2, value = item(members.older[0], member), item(members.older[1], member), every_lane(0.0)
    for when, passed in ((_ALWAYS, seasons), (_SECOND, second)):
        value += load(sums, (measure, passed, when, 0)) + f_2 * load(sums, (measure, passed, when, 1))
        if is_joint:
            value += f_1 * (load(sums, (measure, passed, when, 2)) + f_2 * load(sums, (measure, passed, when, 3)))
    if is_joint:
        for when, passed in ((_FIRST, first), (_BOTH, min(first, second))):
            value += load(sums, (measure, passed, when, 0)) + f_2 * load(sums, (measure, passed, when, 1))
            value += f_1 * (load(sums, (measure, passed, when, 2)) + f_2 * load(sums, (measure, passed, when, 3)))
    return value


@inlined
def _place(ascending: Floats | Integers, value: float) -> int:
    """How many are below the value."""
    low, high = 0, len(ascending)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if item(ascending, middle) < value else (low, middle)
    return low


@kernel
def pay_families(
    families: Families,
    members: Relatives,
    seasons: Seasons,
    generations: Generations,
    shocks: Shocks,
    pricing: Pricing,
    blocks: Integers,
    scratch: FamilyScratch,
    out: Outputs,
) -> None:
    """Each stretch between the ends of shocks has its own rates, so it is valued by itself."""
    times, tables, sums, is_joint = pricing.times, scratch.tables, scratch.sums, families.is_joint
    for n in range(0 if is_joint else tables.shape[1]):
        store(tables, (0, n, 0), 1.0)
    for block in blocks:
        discount, flows, sized_to = pricing.discount[pricing.curve_set[block]], out.flows[block], 0
        for family, stream in enumerate(families.streams):
            first = stream["position"]
            end = first + _place(times[first : first + stream["count"]], families.until[family])
            if end > sized_to or families.pattern[family] != families.pattern[family - 1]:
                sized_to = first + stream["count"]
                unroll_in_block(stream, stream["count"], 1.0, pricing, block, scratch.sizes[first:])
            own = range(families.first_member[family], families.first_member[family + 1])
            first_season = seasons.first_season[stream["timetable"]]
            count = seasons.first_season[stream["timetable"] + 1] - first_season
            for member in own:
                store(scratch.alive, member - own.start, item(members.size, member))

            opens = 0.0
            for closes in shocks.own_ends[block]:
                if first == end:
                    break
                stop = first + _place(times[first:end], closes)
                years = range(int(seasons.origin + opens), int(seasons.origin + min(closes, times[end - 1])) + 2)
                if is_joint:
                    _tabulate(tables[0], stream["life"], years, generations, shocks, block, opens)
                _tabulate(tables[1], stream["spouse"], years, generations, shocks, block, opens)

                _clear_weights(sums, count, is_joint)
                for member in own:
                    scale = load(scratch.alive, member - own.start)
                    scale /= _survivors(tables, is_joint, members, member, seasons.origin + opens)
                    store(scratch.alive, member - own.start, scale)
                    _weigh(sums, item(members.weight, member) * scale, members, member, is_joint)
                _accumulate_weights(sums, count, is_joint)

                for passed in range(1, count + 1):
                    season = first_season + passed - 1
                    every = seasons.payments[seasons.first_payment[season] : seasons.first_payment[season + 1]]
                    due, s = every[_place(every, first) : _place(every, stop)], seasons.part[season]
                    for term in range(3 if is_joint else 1):
                        _pay_season(due, term, s, passed, seasons.year, times, discount, scratch, flows)

                for member in own:
                    coming = item(members.cohort, min(member + _MEMBERS_AHEAD, own.stop - 1))
                    prefetch(out.pv[block], coming)
                    prefetch(out.tpv[block], coming)
                    scale, at = load(scratch.alive, member - own.start), (block, item(members.cohort, member))
                    add_to(out.pv, at, scale * _value(sums, _PV, count, members, member, is_joint))
                    add_to(out.tpv, at, scale * _value(sums, _TPV, count, members, member, is_joint))
                    if stop < end:
                        scale *= _survivors(tables, is_joint, members, member, seasons.origin + closes)
                        store(scratch.alive, member - own.start, scale)
                opens, first = closes, stop


@kernel
def count_passed(older: Floats, timetable: Integers, seasons: Seasons, passed: Integers) -> None:
    """In how many of its seasons each life has passed its birthday."""
    for life, f in enumerate(older):
        count = 0
        for season in range(seasons.first_season[timetable[life]], seasons.first_season[timetable[life] + 1]):
            count += item(seasons.part, season) + f > 1.0
        passed[life] = count


@kernel
def least_survival(
    lives: Records,
    origin: float,
    generations: Generations,
    shocks: Shocks,
    blocks: Integers,
    table: Floats,
    out: Floats,
) -> None:
    """For each life, the least l that a member's survival is ever divided by. NaN where a rate is missing."""
    for number, life in enumerate(lives):
        for block in blocks:
            opens = 0.0
            for closes in shocks.own_ends[block]:
                n = int(origin + opens)
                _tabulate(table, life, range(n, n + 3), generations, shocks, block, opens)
                store(out, number, minimum(load(table, (n + 2, 0)), load(out, number)))
                if closes == NEVER:
                    break
                opens = closes
