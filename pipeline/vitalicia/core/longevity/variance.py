"""The mean and variance of each policy's present value, over the month in which each of its lives may die.

`core/contingencies/one_contract.py` lists every pair of deaths, which is exact and slow. Here the sum over the
spouse's death is carried along, so a couple costs no more than its payments. Lapses are taken as expected, so this is
the variance that deaths alone cause.
"""

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.basis.scenarios import BASE, Scenario
from vitalicia.core.contracts.streams import LAST_MONTH, Records
from vitalicia.core.engine.persistency import allow_for_lapses
from vitalicia.core.engine.shocks import Shocks, mortality_shocks
from vitalicia.core.engine.surrenders import surrenders_of
from vitalicia.core.engine.survival import Generations, Survival, alive_at, blank_survival, trace
from vitalicia.core.engine.timetables import ByCohort, by_cohort
from vitalicia.core.engine.unrolling import cover_opens, is_death_cover, is_guaranteed, unroll_unstressed
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.numerics.compiling import inlined, kernel
from vitalicia.core.numerics.lanes import aligned_zeros, store

# What is paid, by the month of a death. Month 0 stands for a life that has already died.
_OWN = 0  # of the holder
_REVERTED = 1  # of the spouse, less the same at the holder's, if that came first
_UNVESTED = 2  # of the spouse, if the holder died before a guarantee vested
_SECOND = 3  # of whoever dies last
_MONTHS = LAST_MONTH + 26
_ROUNDING = 1e-12  # of the mean's square: what is left of the variance of payments that are certain


def moments(policies: pl.DataFrame, basis: Basis) -> tuple[Floats, Floats]:
    """The policies are given as cohorts of one."""
    shocks, out = mortality_shocks([Scenario(BASE)]), np.zeros((policies.height, 2))
    scratch = blank_survival(shocks), aligned_zeros(_MONTHS), np.zeros((4, _MONTHS)), aligned_zeros(2, _MONTHS)
    for rows, lives, book in by_cohort(policies, basis, surrenders_of):
        inputs = book, basis.curve.discount(book.times), lives.holder, lives.spouse, lives.generations, shocks
        _moments(*inputs, *scratch, out[rows])
    mean, variance = out.T
    return mean, np.where(variance > _ROUNDING * mean**2, variance, 0.0)


@inlined
def _after(time: float) -> int:
    """The first month in which a life that was alive at that time can die."""
    return int(12 * time + 1.5) if time >= 0.0 else 0


@inlined
def _note(steps: Floats, stream: np.void, weight: float, book: ByCohort, discount: Floats, sizes: Floats) -> None:
    """Adds each payment to the month from which a death earns it."""
    first, times = stream["position"], book.times
    unroll_unstressed(stream, sizes)
    allow_for_lapses(stream, times[first:], book.lapses, 0, book.surrender_values, sizes)
    opens = cover_opens(stream, times[first])
    for k in range(stream["count"]):
        t, value = times[first + k], weight * discount[first + k] * sizes[k, 0]
        if is_death_cover(stream):
            row, closes = _SECOND if stream["reversion"] > 0.0 else _OWN, t + stream["covers_after"]
            steps[row, _after(opens)] += value
            steps[row, _after(closes)] -= value
            opens = closes
            continue
        is_certain = is_guaranteed(stream, k, t)
        steps[_OWN, _after(stream["vests"] if is_certain else t)] += value
        steps[_UNVESTED if is_certain else _REVERTED, _after(t)] += stream["reversion"] * value


@kernel
def _moments(
    book: ByCohort,
    discount: Floats,
    holders: Records,
    spouses: Records,
    generations: Generations,
    shocks: Shocks,
    path: Survival,
    sizes: Floats,
    paid: Floats,
    alive: Floats,  # holder or spouse, month: at its start
    out: Floats,
) -> None:
    for policy in range(len(holders)):
        last, vests = 0.0, 0
        for index in book.order[book.first[policy] : book.first[policy + 1]]:
            stream = book.streams[index]
            _note(paid, stream, stream["weight"] * book.in_provision[book.leg[index]], book, discount, sizes)
            last = max(last, book.times[stream["position"] + stream["count"] - 1] + stream["covers_after"])
            vests = _after(stream["vests"]) if stream["guaranteed"] > 0 else vests
        months = _after(last) + 1  # the last one holds every later death
        for row in range(len(paid)):
            for month in range(1, months):
                paid[row, month] += paid[row, month - 1]
        for who, life in enumerate((holders[policy], spouses[policy])):
            trace(path, life, generations, shocks, 0, last + 1.0)
            piece = 0
            store(alive, (who, 0), 1.0)
            for month in range(1, months):
                share, piece = alive_at(path, piece, (month - 1) / 12)
                store(alive, (who, month), share)
            store(alive, (who, months), 0.0)

        # Σ p · g and Σ p · g² over the spouse's later deaths, where g is what they add to the holder's payments.
        mean = square = later = later_square = unvested = unvested_square = 0.0
        for month in range(months - 1, -1, -1):
            dies, outlives = alive[0, month, 0] - alive[0, month + 1, 0], alive[1, month + 1, 0]
            as_last, as_first = paid[_OWN, month] + paid[_SECOND, month], paid[_OWN, month] - paid[_REVERTED, month]
            more, more_square = (unvested, unvested_square) if month < vests else (later, later_square)
            mean += dies * ((1 - outlives) * as_last + outlives * as_first + more)
            square += dies * ((1 - outlives) * as_last**2 + outlives * as_first**2 + 2 * as_first * more + more_square)

            spouse_dies, adds = alive[1, month, 0] - outlives, paid[_REVERTED, month] + paid[_SECOND, month]
            later, later_square = later + spouse_dies * adds, later_square + spouse_dies * adds**2
            adds += paid[_UNVESTED, month]
            unvested, unvested_square = unvested + spouse_dies * adds, unvested_square + spouse_dies * adds**2
            for row in range(len(paid)):
                paid[row, month] = 0.0
        out[policy, 0], out[policy, 1] = mean, square - mean**2
