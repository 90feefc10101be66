"""A contract's chance of not having lapsed, W(t), under eight scenarios at once. All that needs it asks here.

The force of lapse is constant within a policy year. A power for each payment would cost more than all the rest of a
projection, so W is read from tables, and a short series takes it from the nearest step to the exact time.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from vitalicia.core.basis.lapse import Lapse
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.contracts.streams import LAST_MONTH, Records
from vitalicia.core.numerics.arrays import Floats, Integers
from vitalicia.core.numerics.compiling import inlined, item, kernel
from vitalicia.core.numerics.lanes import aligned_zeros, load, store, to_lanes

_STEPS = 256  # in a year: W is then good to 15 digits for rates up to 50%, and to 12 at 99%
_LAST_STEP = _STEPS + 1  # the year to an anniversary on 29 February may be a day too long
_YEARS = LAST_MONTH // 12 + 3
NO_VALUES = np.zeros(0)

Staying = tuple[int, int, float, Floats]  # a set of rates, today's policy year, when it ends, and W by then


class Persistency(NamedTuple):
    """Policy year 0 is the time before entry, and the last one continues."""

    force: Floats  # set of rates, policy year, lane
    part: Floats  # set, policy year, step, lane: the chance of staying for that much of it
    whole: Floats  # set, policy year, years, lane: and for that many whole years after it
    rate_set: Integers  # by block: most blocks lapse alike, and share one


def persistency(lapse: Lapse, scenarios: Sequence[Scenario], least: float = 0.0) -> Persistency:
    """At `least` that share stays in a year. Shared between callers, who must not write to it."""
    shocks = [(each.lapse_factor, each.lapse_fall_limit) if lapse.rates else (1.0, 1.0) for each in scenarios]
    return _persistency(lapse.rates, tuple(shocks), least)


@lru_cache(maxsize=32)
def _persistency(rates: tuple[float, ...], shocks: tuple[tuple[float, float], ...], least: float) -> Persistency:
    base, (factor, fall_limit) = np.array([0.0, *rates]), np.array(shocks).T[..., np.newaxis]
    shocked = np.maximum(base * factor, base - fall_limit)
    sets, rate_set = np.unique(to_lanes(shocked), axis=0, return_inverse=True)
    stays, shape = np.maximum(1 - sets, least), sets.shape[:2]
    force, part, whole = aligned_zeros(*shape), aligned_zeros(*shape, _LAST_STEP + 1), aligned_zeros(*shape, _YEARS)
    force[...] = -np.log(np.where(stays > 0, stays, 1.0))  # where all leave at once, the table says so alone
    part[...] = stays[:, :, np.newaxis] ** (np.arange(_LAST_STEP + 1) / _STEPS)[:, np.newaxis]
    following = np.minimum(np.add.outer(np.arange(len(base)), np.arange(1, _YEARS)), len(rates))
    whole[:, :, 0], whole[:, :, 1:] = 1.0, stays[:, following].cumprod(axis=2)
    return Persistency(force, part, whole, rate_set.ravel())


@inlined
def _within(lapses: Persistency, rates: int, year: int, span: float) -> Floats:
    step = min(int(span * _STEPS + 0.5), _LAST_STEP)
    x = load(lapses.force, (rates, year)) * (step / _STEPS - span)
    return load(lapses.part, (rates, year, step)) * (1.0 + x * (1.0 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24)))))


@inlined
def staying_of(stream: np.void, lapses: Persistency, block: int) -> Staying:
    rates, year = lapses.rate_set[block], min(stream["policy_year"], lapses.force.shape[1] - 1)
    anniversary = stream["anniversary"] if stream["anniversary"] > 0.0 else np.inf
    return rates, year, anniversary, _within(lapses, rates, year, stream["anniversary"])


@inlined
def stays_until(staying: Staying, lapses: Persistency, time: float) -> Floats:
    """W(time), which is not before 0."""
    rates, year, anniversary, by_then = staying
    if time <= anniversary:
        return _within(lapses, rates, year, time)
    whole_years = int(time - anniversary)
    later = min(year + 1 + whole_years, lapses.force.shape[1] - 1)
    in_that_year = _within(lapses, rates, later, time - anniversary - whole_years)
    return by_then * load(lapses.whole, (rates, year, whole_years)) * in_that_year


@inlined
def allow_for_lapses(
    stream: np.void, times: Floats, lapses: Persistency, block: int, surrender_values: Floats, sizes: Floats
) -> None:
    """Multiplies each payment by the chance that lapses leave it to be paid, which is independent of the lives.

    That is W(t) on survival, W at the middle of its period for death cover, and W(a) − W(b) for the surrenders of the
    policy year (a, b], which fall in the middle of it.
    """
    anniversary = stream["anniversary"]
    if anniversary == 0.0:
        return
    staying = staying_of(stream, lapses, block)
    if stream["surrenders_from"]:
        first = item(times, 0)
        opens = anniversary + int(first - anniversary) if first > anniversary else 0.0
        before, to_close = stays_until(staying, lapses, opens), first - opens
        for k in range(stream["count"]):
            after = stays_until(staying, lapses, item(times, k) + to_close)
            store(sizes, k, item(surrender_values, stream["surrenders_from"] - 1 + k) * (before - after))
            before = after
    else:
        to_middle = (stream["covers_after"] - stream["covers_before"]) / 2
        for k in range(stream["count"]):
            store(sizes, k, load(sizes, k) * stays_until(staying, lapses, item(times, k) + to_middle))


def chances_of(stream: np.void, times: Floats, lapse: Lapse, scenario: Scenario) -> Floats:
    """What `allow_for_lapses` multiplies the stream's payments by, if they fall at those times."""
    chances, streams = aligned_zeros(len(times)), np.array([stream])
    chances[...], streams["count"] = 1.0, len(times)
    if stream["anniversary"] and len(times):
        streams["surrenders_from"] = stream["surrenders_from"] > 0
        _list_chances(streams, np.array(times, float), persistency(lapse, [scenario]), np.ones(len(times)), chances)
    return chances[:, 0]


@kernel
def _list_chances(streams: Records, times: Floats, lapses: Persistency, values: Floats, out: Floats) -> None:
    allow_for_lapses(streams[0], times, lapses, 0, values, out)
