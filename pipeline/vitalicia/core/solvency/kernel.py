"""The mortality, longevity and catastrophe charges of every future year, in one backward pass for each cohort.

At each whole year T a policy is in one of a few states: both lives alive, the holder alone, or the spouse alone. Its
provision in each is made of three values, of what is paid while the holder lives, while the spouse does, and while
both do. Each obeys V(T) = the payments of year T + p(T) · V(T + 1), on base and on shocked mortality alike, so a
shock that starts at T needs no projection of its own. All values are discounted to time 0, and allow
for the lapses since then, which are independent of the lives.

The first lane holds the base, and each of the other seven may hold a shock: one that lasts, or one of a single year.
"""

from math import ceil
from typing import NamedTuple

import numpy as np

from vitalicia.core.engine.persistency import allow_for_lapses
from vitalicia.core.engine.shocks import Shocks
from vitalicia.core.engine.survival import Generations, closing_age_of, rate_of, uniform_deaths
from vitalicia.core.engine.timetables import ByCohort
from vitalicia.core.engine.unrolling import cover_opens, is_death_cover, is_guaranteed, unroll_unstressed
from vitalicia.core.interest.cashflows import LEGS
from vitalicia.core.numerics.arrays import Floats, Integers
from vitalicia.core.numerics.compiling import inlined, item, kernel
from vitalicia.core.numerics.lanes import add_to, every_lane, first_lane, load, maximum, store, where_less

_BENEFITS, _PREMIUMS, _EXPENSES = map(LEGS.index, ("benefits", "premiums", "expenses"))
_HOLDER, _SPOUSE, _BOTH, _GUARANTEED = range(4)
_EARLY, _LATE, _WHOLE_YEAR, _SO_FAR = range(4)
_Deaths = tuple[Floats, Floats, float]  # the pace of deaths before a year's birthday and after it, and when it falls


class Exposures(NamedTuple):
    """A row is a policy, or several that are sure to gain or lose together."""

    money: Floats  # row, leg: what it is proportional to
    first_row: Integers  # by cohort, and one more


class RunOffScratch(NamedTuple):
    holder: Floats  # year, (_EARLY … _SO_FAR), lane
    spouse: Floats
    paid: Floats  # year, (_HOLDER … _GUARANTEED), lane: the payments of that year, to those alive at its start
    sizes: Floats  # payment, lane
    change: Floats  # year, leg, (_HOLDER … _BOTH), lane: what the shock adds to the provision in that state


class Charges(NamedTuple):
    by_year: Floats  # year, lane
    premiums: Floats  # year, lane: those due from its first day, undiscounted


@inlined
def _a_year_on(values: Floats, lasting: Floats) -> Floats:
    """A shock of a single year is over by then."""
    return where_less(1.0, lasting, values, first_lane(values))


@inlined
def _follow(path: Floats, life: np.void, years: int, generations: Generations, shocks: Shocks) -> float:
    """Fills `path`, and returns how far into each year the birthday falls.

    Each year starts afresh from one life: a shock may kill off all those whom base mortality leaves alive.
    """
    age, closing_age = int(life["age"]), closing_age_of(life, generations, shocks, 0)
    birthday: float = age + 1 - life["age"]
    so_far, q = every_lane(age <= closing_age), rate_of(life, age, closing_age, 0.0, generations, shocks, 0)
    for year in range(years):
        at_birthday, early = uniform_deaths(every_lane(1.0), q, 1.0 - birthday, 1.0)
        q = rate_of(life, age + year + 1, closing_age, 0.0, generations, shocks, 0)
        whole_year, late = uniform_deaths(at_birthday, q, 0.0, 1.0 - birthday)
        store(path, (year, _EARLY), early)
        store(path, (year, _LATE), late)
        store(path, (year, _WHOLE_YEAR), whole_year)
        store(path, (year, _SO_FAR), so_far)
        so_far *= first_lane(whole_year)
    return birthday


@inlined
def _deaths(path: Floats, birthday: float, year: int) -> _Deaths:
    return load(path, (year, _EARLY)), load(path, (year, _LATE)), birthday


@inlined
def _survives(deaths: _Deaths, part_of_year: float) -> Floats:
    """The chance of living that far into the year, for one alive at its start."""
    early, late, birthday = deaths
    before = part_of_year if part_of_year < birthday else birthday
    return 1.0 - early * before - late * (part_of_year - before)


@inlined
def _pay_on_survival(
    stream: np.void, years: int, birthdays: tuple[float, float], times: Floats, discount: Floats, work: RunOffScratch
) -> Floats:
    """Fills `work.paid`, and returns the value of the guaranteed payments to one who lives until they vest."""
    k, count, couple, certain = 0, stream["count"], stream["reversion"] > 0.0, every_lane(0.0)
    for year in range(years):
        own, other = _deaths(work.holder, birthdays[0], year), _deaths(work.spouse, birthdays[1], year)
        holder = spouse = both = guaranteed = every_lane(0.0)
        while k < count:
            t = item(times, k)
            if t > year + 1:
                break
            value = load(work.sizes, k) * item(discount, k)
            if is_guaranteed(stream, k, t):
                certain += value
                if couple:
                    guaranteed += value * _survives(other, t - year)
            else:
                to_holder = value * _survives(own, t - year)
                holder += to_holder
                if couple:
                    spouse_alive = _survives(other, t - year)
                    spouse += value * spouse_alive
                    both += to_holder * spouse_alive
            k += 1
        store(work.paid, (year, _HOLDER), holder)
        store(work.paid, (year, _SPOUSE), spouse)
        store(work.paid, (year, _BOTH), both)
        store(work.paid, (year, _GUARANTEED), guaranteed)
    return certain


@inlined
def _pay_on_death(
    stream: np.void, years: int, birthdays: tuple[float, float], times: Floats, discount: Floats, work: RunOffScratch
) -> None:
    """A claim belongs to the year of the death, whenever it is paid.

    A sum on the second death is one on each life, less one on the first death: the same three values as a reversion.
    """
    for year in range(years):
        for whose in (_HOLDER, _SPOUSE, _BOTH, _GUARANTEED):
            store(work.paid, (year, whose), 0.0)
    closes = cover_opens(stream, times[0])
    for k in range(stream["count"]):
        value, opens, closes = load(work.sizes, k) * discount[k], closes, times[k] + stream["covers_after"]
        for year in range(int(opens), min(ceil(closes), years)):
            start, end = max(opens - year, 0.0), min(closes - year, 1.0)
            own = _deaths(work.holder, birthdays[0], year)
            before, after = _survives(own, start), _survives(own, end)
            add_to(work.paid, (year, _HOLDER), value * (before - after))
            if stream["reversion"] > 0.0:
                other = _deaths(work.spouse, birthdays[1], year)
                spouse_before, spouse_after = _survives(other, start), _survives(other, end)
                add_to(work.paid, (year, _SPOUSE), value * (spouse_before - spouse_after))
                add_to(work.paid, (year, _BOTH), value * (before * spouse_before - after * spouse_after))


@inlined
def _roll_back(
    stream: np.void,
    leg: int,
    weight: float,
    years: int,
    certain: Floats,
    birthday: float,
    lasting: Floats,
    work: RunOffScratch,
) -> None:
    """Adds the stream's share to `work.change`. The spouse's state also gets its probability here."""
    reversion, vests = stream["reversion"], stream["vests"]
    vesting_year, vested, unvested = -1, every_lane(1.0), every_lane(0.0)
    if stream["guaranteed"] > 0 and 0.0 < vests <= years:
        vesting_year = ceil(vests) - 1
        vested = _survives(_deaths(work.holder, birthday, vesting_year), vests - vesting_year)
        unvested = 1.0 - load(work.holder, (vesting_year, _SO_FAR)) * first_lane(vested)

    holder = spouse = both = guaranteed = every_lane(0.0)
    for year in range(years - 1, -1, -1):
        p_holder = load(work.holder, (year, _WHOLE_YEAR))
        holder = load(work.paid, (year, _HOLDER)) + p_holder * _a_year_on(holder, lasting)
        if year == vesting_year:
            holder += vested * certain
        add_to(work.change, (year, leg, _HOLDER), weight * (holder - first_lane(holder)))
        if reversion > 0.0:
            p_spouse = load(work.spouse, (year, _WHOLE_YEAR))
            spouse = load(work.paid, (year, _SPOUSE)) + p_spouse * _a_year_on(spouse, lasting)
            both = load(work.paid, (year, _BOTH)) + p_holder * p_spouse * _a_year_on(both, lasting)
            guaranteed = load(work.paid, (year, _GUARANTEED)) + p_spouse * _a_year_on(guaranteed, lasting)
            if year == vesting_year:
                spouse, both, guaranteed = spouse + guaranteed, both + vested * guaranteed, every_lane(0.0)
            # A guaranteed payment hangs on the spouse only if the holder died before it vested.
            widowed = (1.0 - load(work.holder, (year, _SO_FAR))) * spouse + unvested * guaranteed
            add_to(work.change, (year, leg, _SPOUSE), weight * reversion * (widowed - first_lane(widowed)))
            add_to(work.change, (year, leg, _BOTH), weight * reversion * (spouse - both - first_lane(spouse - both)))


@inlined
def _change(work: RunOffScratch, year: int, state: int, money: Floats, row: int) -> Floats:
    change: Floats = (
        money[row, _BENEFITS] * load(work.change, (year, _BENEFITS, state))
        + money[row, _PREMIUMS] * load(work.change, (year, _PREMIUMS, state))
        + money[row, _EXPENSES] * load(work.change, (year, _EXPENSES, state))
    )
    return change


@inlined
def _charge(cohort: int, year: int, couple: bool, exposures: Exposures, work: RunOffScratch) -> Floats:
    """The rise in each policy's provision, where it rises, times the chance of the state that it rises in."""
    alone = together = widowed = every_lane(0.0)
    for row in range(exposures.first_row[cohort], exposures.first_row[cohort + 1]):
        own = _change(work, year, _HOLDER, exposures.money, row)
        alone += maximum(own, 0.0)
        if couple:
            together += maximum(own + _change(work, year, _BOTH, exposures.money, row), 0.0)
            widowed += maximum(_change(work, year, _SPOUSE, exposures.money, row), 0.0)
    holder = load(work.holder, (year, _SO_FAR))
    if not couple:
        return holder * alone
    spouse = load(work.spouse, (year, _SO_FAR))
    return holder * (spouse * together + (1.0 - spouse) * alone) + spouse * widowed


@inlined
def _count_premiums(
    stream: np.void,
    cohort: int,
    birthday: float,
    times: Floats,
    exposures: Exposures,
    work: RunOffScratch,
    out: Charges,
) -> None:
    premium = 0.0
    for row in range(exposures.first_row[cohort], exposures.first_row[cohort + 1]):
        premium += exposures.money[row, _PREMIUMS]
    for k in range(stream["count"]):
        t = times[k]
        year = int(t)
        alive = load(work.holder, (year, _SO_FAR)) * _survives(_deaths(work.holder, birthday, year), t - year)
        add_to(out.premiums, year, premium * load(work.sizes, k) * alive)


@inlined
def _years_of(stream: np.void, times: Floats) -> int:
    return int(times[stream["position"] + stream["count"] - 1] + stream["covers_after"]) + 1


@kernel
def project_charges(
    book: ByCohort,
    exposures: Exposures,
    generations: Generations,
    shocks: Shocks,
    discount: Floats,  # for each time
    work: RunOffScratch,
    out: Charges,
) -> None:
    """Adds to `out`. `work.change` comes and is left as zeros."""
    for cohort in range(len(book.first) - 1):
        streams = book.order[book.first[cohort] : book.first[cohort + 1]]
        if not len(streams) or exposures.first_row[cohort] == exposures.first_row[cohort + 1]:
            continue
        horizon, couple = 0, False
        for index in streams:
            horizon = max(horizon, _years_of(book.streams[index], book.times))
            couple |= book.streams[index]["reversion"] > 0.0
        people = book.streams[streams[0]]
        birthday = _follow(work.holder, people["life"], horizon, generations, shocks)
        birthdays = birthday, _follow(work.spouse, people["spouse"], horizon if couple else 0, generations, shocks)

        for index in streams:
            stream, leg = book.streams[index], book.leg[index]
            years, certain = _years_of(stream, book.times), every_lane(0.0)
            times, factors = book.times[stream["position"] :], discount[stream["position"] :]
            unroll_unstressed(stream, work.sizes)
            allow_for_lapses(stream, times, book.lapses, 0, book.surrender_values, work.sizes)
            if is_death_cover(stream):
                _pay_on_death(stream, years, birthdays, times, factors, work)
            else:
                certain = _pay_on_survival(stream, years, birthdays, times, factors, work)
            _roll_back(stream, leg, book.in_provision[leg], years, certain, birthday, load(shocks.years, 0), work)
            if leg == _PREMIUMS:
                _count_premiums(stream, cohort, birthday, times, exposures, work, out)

        for year in range(horizon):
            add_to(out.by_year, year, _charge(cohort, year, couple, exposures, work))
            for leg in range(3):
                for state in range(3):
                    store(work.change, (year, leg, state), 0.0)
