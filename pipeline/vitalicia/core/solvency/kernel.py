"""The mortality, longevity and catastrophe charges of every future year, in one backward pass for each cohort.

At each whole year T a policy is in one of a few states: both lives alive, the holder alone, or the spouse alone. Its
provision in each is made of three values, of what is paid while the holder lives, while the spouse does, and while
both do. Each obeys V(T) = the payments of year T + p(T) · V(T + 1), on base and on shocked mortality alike, so a
shock that starts at T needs no projection of its own. All values are discounted to time 0.

The lanes hold base, mortality, longevity and catastrophe on one curve, and the same four on another.
"""

from math import ceil
from typing import NamedTuple

import numpy as np

from vitalicia.core.arrays import Floats, Integers
from vitalicia.core.compiling import inlined, item, kernel
from vitalicia.core.projection.death_rates import own_rate, stressed_rate
from vitalicia.core.projection.escalation import after_a_rise, sum_insured
from vitalicia.core.projection.lanes import add_to, every_lane, load, maximum, shuffle, store
from vitalicia.core.projection.shocks import Shocks
from vitalicia.core.projection.survival import Generations, Records

AMOUNT, PREMIUM, LIVES = range(3)  # what a stream is proportional to
_HOLDER, _SPOUSE, _BOTH, _GUARANTEED = range(4)
_EARLY, _LATE, _WHOLE_YEAR, _SO_FAR = range(4)
_Deaths = tuple[Floats, Floats, float]  # the pace of deaths before a year's birthday and after it, and when it falls


class Book(NamedTuple):
    streams: Records
    money: Integers  # by stream: AMOUNT, PREMIUM or LIVES
    on_death: Integers
    order: Integers  # the streams, cohort by cohort
    first_stream: Integers  # by cohort, and one more: where its streams start in `order`
    in_provision: Floats  # by money: what a payment of 1 adds to the provision
    times: Floats


class Holdings(NamedTuple):
    """A row is a policy, or several that are sure to gain or lose together."""

    money: Floats  # row, money
    first_row: Integers  # by cohort, and one more


class Scratch(NamedTuple):
    holder: Floats  # year, (_EARLY … _SO_FAR), lane
    spouse: Floats
    paid: Floats  # year, (_HOLDER … _GUARANTEED), lane: the payments of that year, to those alive at its start
    change: Floats  # year, money, (_HOLDER … _BOTH), lane: what the shock adds to the provision in that state


class Charges(NamedTuple):
    by_year: Floats  # year, lane
    by_cohort: Floats  # cohort, lane: at time 0
    premiums: Floats  # year, lane: those due from its first day, undiscounted


_halves = shuffle(0, 1, 2, 3, 8, 9, 10, 11)
_bases = shuffle(0, 0, 0, 0, 4, 4, 4, 4)
_lasting = shuffle(0, 1, 2, 0, 4, 5, 6, 4)


@inlined
def _base(values: Floats) -> Floats:
    return _bases(values, values)


@inlined
def _a_year_on(values: Floats) -> Floats:
    """The catastrophe is over by then."""
    return _lasting(values, values)


@inlined
def _q(life: np.void, age: int, generations: Generations, shocks: Shocks) -> Floats:
    generation = life["generation"]
    if age >= generations.closing_age[generation]:
        return every_lane(1.0)
    base, at = own_rate(generations.q[generation, age], life["multiplier"]), (0, generations.sex[generation], age)
    return stressed_rate(base, load(shocks.factor, at), load(shocks.add, at))


@inlined
def _follow(path: Floats, life: np.void, years: int, generations: Generations, shocks: Shocks) -> float:
    """Fills `path`, and returns how far into each year the birthday falls.

    Each year starts afresh from one life: a shock may kill off all those whom base mortality leaves alive.
    """
    age = int(life["age"])
    birthday: float = age + 1 - life["age"]
    is_alive = age <= generations.closing_age[life["generation"]]
    so_far, q = every_lane(1.0 if is_alive else 0.0), _q(life, age, generations, shocks)
    for year in range(years):
        at_last_birthday = 1.0 / (1.0 - (1.0 - birthday) * q)
        early, at_birthday = at_last_birthday * q, at_last_birthday * (1.0 - q)
        q = _q(life, age + year + 1, generations, shocks)
        whole_year = at_birthday * (1.0 - (1.0 - birthday) * q)
        store(path, (year, _EARLY), early)
        store(path, (year, _LATE), at_birthday * q)
        store(path, (year, _WHOLE_YEAR), whole_year)
        store(path, (year, _SO_FAR), so_far)
        so_far *= _base(whole_year)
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
def _discount(discount: Floats, position: int) -> Floats:
    return _halves(every_lane(item(discount, 2 * position)), every_lane(item(discount, 2 * position + 1)))


@inlined
def _pay_on_survival(
    stream: np.void, years: int, birthdays: tuple[float, float], times: Floats, discount: Floats, work: Scratch
) -> Floats:
    """Fills `work.paid`, and returns the value of the guaranteed payments to one who lives until they vest."""
    k, per_year, couple = stream["position"], 12 // stream["every"], stream["reversion"] > 0.0
    size, next_rise, next_double = stream["size"], k + stream["first_rise"], k + stream["first_double"]
    end, guarantee_end, vests = k + stream["count"], k + stream["guaranteed"], stream["vests"]
    certain = every_lane(0.0)
    for year in range(years):
        own, other = _deaths(work.holder, birthdays[0], year), _deaths(work.spouse, birthdays[1], year)
        holder = spouse = both = guaranteed = every_lane(0.0)
        while k < end:
            t = item(times, k)
            if t > year + 1:
                break
            if k == next_rise:
                size, next_rise = after_a_rise(size, 1.0 + stream["growth"], stream["step"]), k + per_year
            value = size * _discount(discount, k)
            if k == next_double:
                value, next_double = value + value, k + 6

            if k < guarantee_end and vests < t:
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
    stream: np.void, years: int, birthdays: tuple[float, float], times: Floats, discount: Floats, work: Scratch
) -> None:
    """A claim belongs to the year of the death, whenever it is paid.

    A sum on the second death is one on each life, less one on the first death: the same three values as a reversion.
    """
    for year in range(years):
        for whose in (_HOLDER, _SPOUSE, _BOTH, _GUARANTEED):
            store(work.paid, (year, whose), 0.0)
    for k in range(stream["count"]):
        position = stream["position"] + k
        value = sum_insured(stream["size"], stream["step"], stream["floor"], k) * _discount(discount, position)
        opens, closes = max(times[position] - stream["covers_before"], 0.0), times[position] + stream["covers_after"]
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
    stream: np.void, money: int, weight: float, years: int, certain: Floats, birthday: float, work: Scratch
) -> None:
    """Adds the stream's share to `work.change`. The spouse's state also gets its probability here."""
    reversion, vests = stream["reversion"], stream["vests"]
    vesting_year, vested, unvested = -1, every_lane(1.0), every_lane(0.0)
    if stream["guaranteed"] > 0 and 0.0 < vests <= years:
        vesting_year = ceil(vests) - 1
        vested = _survives(_deaths(work.holder, birthday, vesting_year), vests - vesting_year)
        unvested = 1.0 - load(work.holder, (vesting_year, _SO_FAR)) * _base(vested)

    holder = spouse = both = guaranteed = every_lane(0.0)
    for year in range(years - 1, -1, -1):
        p_holder = load(work.holder, (year, _WHOLE_YEAR))
        holder = load(work.paid, (year, _HOLDER)) + p_holder * _a_year_on(holder)
        if year == vesting_year:
            holder += vested * certain
        add_to(work.change, (year, money, _HOLDER), weight * (holder - _base(holder)))
        if reversion > 0.0:
            p_spouse = load(work.spouse, (year, _WHOLE_YEAR))
            spouse = load(work.paid, (year, _SPOUSE)) + p_spouse * _a_year_on(spouse)
            both = load(work.paid, (year, _BOTH)) + p_holder * p_spouse * _a_year_on(both)
            guaranteed = load(work.paid, (year, _GUARANTEED)) + p_spouse * _a_year_on(guaranteed)
            if year == vesting_year:
                spouse, both, guaranteed = spouse + guaranteed, both + vested * guaranteed, every_lane(0.0)
            # A guaranteed payment hangs on the spouse only if the holder died before it vested.
            widowed = (1.0 - load(work.holder, (year, _SO_FAR))) * spouse + unvested * guaranteed
            add_to(work.change, (year, money, _SPOUSE), weight * reversion * (widowed - _base(widowed)))
            add_to(work.change, (year, money, _BOTH), weight * reversion * (spouse - both - _base(spouse - both)))


@inlined
def _change(work: Scratch, year: int, state: int, money: Floats, row: int) -> Floats:
    change: Floats = (
        money[row, AMOUNT] * load(work.change, (year, AMOUNT, state))
        + money[row, PREMIUM] * load(work.change, (year, PREMIUM, state))
        + money[row, LIVES] * load(work.change, (year, LIVES, state))
    )
    return change


@inlined
def _charge(cohort: int, year: int, couple: bool, holdings: Holdings, work: Scratch) -> Floats:
    """The rise in each policy's provision, where it rises, times the chance of the state that it rises in."""
    alone = together = widowed = every_lane(0.0)
    for row in range(holdings.first_row[cohort], holdings.first_row[cohort + 1]):
        own = _change(work, year, _HOLDER, holdings.money, row)
        alone += maximum(own, 0.0)
        if couple:
            together += maximum(own + _change(work, year, _BOTH, holdings.money, row), 0.0)
            widowed += maximum(_change(work, year, _SPOUSE, holdings.money, row), 0.0)
    holder = load(work.holder, (year, _SO_FAR))
    if not couple:
        return holder * alone
    spouse = load(work.spouse, (year, _SO_FAR))
    return holder * (spouse * together + (1.0 - spouse) * alone) + spouse * widowed


@inlined
def _count_premiums(
    stream: np.void, cohort: int, birthday: float, times: Floats, holdings: Holdings, work: Scratch, out: Charges
) -> None:
    premium = 0.0
    for row in range(holdings.first_row[cohort], holdings.first_row[cohort + 1]):
        premium += holdings.money[row, PREMIUM] * stream["size"]
    for t in times[stream["position"] : stream["position"] + stream["count"]]:
        year = int(t)
        alive = load(work.holder, (year, _SO_FAR)) * _survives(_deaths(work.holder, birthday, year), t - year)
        add_to(out.premiums, year, premium * alive)


@inlined
def _years_of(stream: np.void, times: Floats) -> int:
    return int(times[stream["position"] + stream["count"] - 1] + stream["covers_after"]) + 1


@kernel
def project_charges(
    book: Book,
    holdings: Holdings,
    generations: Generations,
    shocks: Shocks,
    discount: Floats,  # for each time, on one curve and then on the other
    work: Scratch,
    out: Charges,
) -> None:
    """Adds to `out`. `work.change` comes and is left as zeros."""
    for cohort in range(len(out.by_cohort)):
        streams = book.order[book.first_stream[cohort] : book.first_stream[cohort + 1]]
        if not len(streams) or holdings.first_row[cohort] == holdings.first_row[cohort + 1]:
            continue
        horizon, couple = 0, False
        for index in streams:
            horizon = max(horizon, _years_of(book.streams[index], book.times))
            couple |= book.streams[index]["reversion"] > 0.0
        people = book.streams[streams[0]]
        birthday = _follow(work.holder, people["life"], horizon, generations, shocks)
        birthdays = birthday, _follow(work.spouse, people["spouse"], horizon if couple else 0, generations, shocks)

        for index in streams:
            stream, money = book.streams[index], book.money[index]
            years, certain = _years_of(stream, book.times), every_lane(0.0)
            if book.on_death[index]:
                _pay_on_death(stream, years, birthdays, book.times, discount, work)
            else:
                certain = _pay_on_survival(stream, years, birthdays, book.times, discount, work)
            _roll_back(stream, money, book.in_provision[money], years, certain, birthday, work)
            if money == PREMIUM:
                _count_premiums(stream, cohort, birthday, book.times, holdings, work, out)

        for year in range(horizon):
            charge = _charge(cohort, year, couple, holdings, work)
            add_to(out.by_year, year, charge)
            if year == 0:
                add_to(out.by_cohort, cohort, charge)
            for money in range(3):
                for state in range(3):
                    store(work.change, (year, money, state), 0.0)
