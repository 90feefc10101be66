"""Lays streams on shared lists of exact payment times.

Streams that pay on the same days share one list, so each time is discounted once, however many cohorts use it.
"""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import Basis, in_provision
from vitalicia.core.basis.scenarios import BASE, Scenario
from vitalicia.core.contracts.streams import LAST_MONTH, PHASES, STREAM, Records, payment_times, raw, rows_of
from vitalicia.core.engine.lives import Lives, lives_of
from vitalicia.core.engine.outstanding import NO_SURRENDERS, Surrenders, streams_of
from vitalicia.core.engine.persistency import Persistency, persistency
from vitalicia.core.interest.cashflows import LEGS, Leg
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Floats, Integers
from vitalicia.core.numerics.distinct import in_order_of
from vitalicia.core.numerics.lanes import aligned_zeros, to_lanes
from vitalicia.errors import InputError

# About this many times are in memory at once, also when no two streams share any.
BATCH_TIMES = 8192
MOST_TIMES = 2_000_000  # where whole contracts are held at once; reached only if few streams pay on the same days


def timetables(streams: Records, valuation_date: date) -> Iterator[tuple[Records, Floats]]:
    """Batches of streams, with the times into which their `position` points."""
    if not len(streams):
        return
    every, month = streams["every"], streams["month"]
    rhythm = ((streams["day"] * 13 + every) * 12 + month % every) * PHASES + streams["phase"]
    if np.any(rhythm[1:] < rhythm[:-1]):
        order = in_order_of(rhythm if (rhythm % PHASES).any() else rhythm // PHASES)
        streams, rhythm = rows_of(streams, order), rhythm.take(order)
        every, month = streams["every"], streams["month"]
    opens = np.flatnonzero(np.diff(rhythm, prepend=-1))
    closes = np.append(opens[1:], len(streams))

    first_month = np.minimum.reduceat(month, opens)
    last_month = np.maximum.reduceat(month + (streams["count"] - 1) * every, opens)
    if last_month.max() >= LAST_MONTH - 1:
        raise InputError(f"A guarantee runs for over {LAST_MONTH // 12 - 1} years. Correct its length or end date.")
    lengths = (last_month - first_month) // every[opens] + 1
    batch_of_list = (np.cumsum(lengths) - lengths) // BATCH_TIMES

    for lists in np.split(np.arange(len(opens)), np.flatnonzero(np.diff(batch_of_list)) + 1):
        offsets, sharing = np.cumsum(lengths[lists]) - lengths[lists], closes[lists] - opens[lists]
        batch = streams[opens[lists[0]] : closes[lists[-1]]]
        waits = (batch["month"] - np.repeat(first_month[lists], sharing)) // batch["every"]
        batch["position"] = np.repeat(offsets, sharing) + waits
        batch["timetable"] = np.repeat(np.arange(len(lists)), sharing)

        owner = np.repeat(opens[lists], lengths[lists])
        k = np.arange(len(owner)) - np.repeat(offsets, lengths[lists])
        months = np.repeat(first_month[lists], lengths[lists]) + k * every[owner]
        yield batch, payment_times(months, streams["day"][owner], streams["phase"][owner], valuation_date)


def discount_lanes(curves: Sequence[Curve], times: Floats) -> tuple[Floats, Integers]:
    """From a curve for each scenario: the factors by set of curves, time and lane, and each block's set."""
    distinct = list(dict.fromkeys(curves))
    factors = np.stack([curve.discount(times) for curve in distinct], axis=-1)
    sets, set_of_block = _sets_of_curves(tuple(map(distinct.index, curves)))
    discount = aligned_zeros(len(sets), *times.shape)
    for lanes, chosen in zip(discount, sets, strict=True):
        lanes[...] = factors[..., chosen if np.ptp(chosen) else chosen[:1]]
    return discount, set_of_block


@lru_cache
def _sets_of_curves(curve_of_scenario: tuple[int, ...]) -> tuple[Integers, Integers]:
    return np.unique(to_lanes(np.array(curve_of_scenario, float)).astype(np.int64), axis=0, return_inverse=True)


class ByCohort(NamedTuple):
    """All the streams of some cohorts on one list of times, for the kernels that take a whole contract at once."""

    streams: Records
    leg: Integers  # by stream: its place in LEGS
    order: Integers  # the streams, cohort by cohort
    first: Integers  # by cohort, and one more: where its streams start in `order`
    in_provision: Floats  # by leg: what a payment of 1 adds to the provision
    times: Floats
    lapses: Persistency  # the basis's own, in every lane
    surrender_values: Floats


Laid = tuple[slice, Lives, ByCohort]  # a run of cohorts
SurrendersOf = Callable[[pl.DataFrame, Lives, Basis], Surrenders]


def by_cohort(
    cohorts: pl.DataFrame,
    basis: Basis,
    surrenders_of: SurrendersOf | None = None,
    of_one: Lives | None = None,
    at_once: int | None = None,
) -> Iterator[Laid]:
    """The cohorts in runs, as long as memory allows. Surrenders are worked out from such runs, and so are passed in.

    A single contract may bring its own lives, `of_one`.
    """
    if basis.lapse.pays and not surrenders_of:
        raise ValueError("This basis pays surrenders, which would be left out.")
    size = at_once or max(cohorts.height, 1)
    waiting = [slice(first, min(first + size, cohorts.height)) for first in reversed(range(0, cohorts.height, size))]
    while waiting:
        rows = waiting.pop()
        lives = of_one or lives_of(cohorts[rows], basis.mortality, basis.valuation_date)
        surrenders = surrenders_of(cohorts[rows], lives, basis) if surrenders_of else NO_SURRENDERS
        if laid := _laid(cohorts[rows], lives, basis, surrenders):
            yield rows, lives, laid
        else:
            middle = (rows.start + rows.stop) // 2
            waiting += [slice(middle, rows.stop), slice(rows.start, middle)]


def _laid(cohorts: pl.DataFrame, lives: Lives, basis: Basis, surrenders: Surrenders) -> ByCohort | None:
    kept = KeptStreams()
    on_lapse: tuple[Leg, str, Records] = "benefits", "lapse", surrenders.streams
    for leg, _, streams in chain(streams_of(cohorts, lives, basis), [on_lapse]):
        for batch, times in timetables(streams, basis.valuation_date):
            if not kept.add(leg, batch, times):
                return None
    return kept.by_cohort(cohorts.height, basis, surrenders.values)


class KeptStreams:
    """Gathers batches of streams, unless they come to have too many times."""

    def __init__(self) -> None:
        self.batches, self.count = [(0, np.empty(0, STREAM), np.empty(0))], 0

    def add(self, leg: Leg, batch: Records, times: Floats) -> bool:
        self.count += len(times)
        self.batches = [*self.batches, (LEGS.index(leg), batch, times)] if self.count <= MOST_TIMES else []
        return bool(self.batches)

    def by_cohort(self, cohorts: int, basis: Basis, surrender_values: Floats) -> ByCohort | None:
        if not self.batches:
            return None
        legs, batches, times = zip(*self.batches, strict=True)
        streams, sizes = np.concatenate(list(map(raw, batches))).view(STREAM), list(map(len, batches))
        streams["position"] += np.repeat(np.cumsum([0, *map(len, times[:-1])]), sizes)
        cohort = np.ascontiguousarray(streams["cohort"])
        order = in_order_of(cohort) if len(cohort) else cohort
        first = np.append(0, np.bincount(cohort, minlength=cohorts).cumsum())
        weights = np.array([in_provision(leg, basis.expenses, 1.0) for leg in LEGS])
        leg_of, lapses = np.repeat(legs, sizes), persistency(basis.lapse, [Scenario(BASE)])
        return ByCohort(streams, leg_of, order, first, weights, np.concatenate(times), lapses, surrender_values)
