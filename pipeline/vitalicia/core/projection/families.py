"""Finds the streams that can be valued by family, which in a large book is nearly all.

A reversion is split in three: S + reversion · S_spouse − reversion · S · S_spouse. Each term has its own families.
"""

from collections.abc import Iterator
from datetime import date

import numpy as np
import polars as pl

from vitalicia.core.arrays import Booleans, Floats, Integers
from vitalicia.core.dates import years_between
from vitalicia.core.distinct import distinct_rows
from vitalicia.core.mortality import OLDEST_AGE
from vitalicia.core.projection.family_kernel import Families, Members, Room, Seasons, least_survival, pay_families
from vitalicia.core.projection.kernels import Outputs, Pricing
from vitalicia.core.projection.lanes import aligned_zeros
from vitalicia.core.projection.lives import Lives
from vitalicia.core.projection.shocks import NEVER, Shocks
from vitalicia.core.projection.survival import LIFE, Records

_FEWEST_STREAMS = 256  # in all: fewer are valued one by one in less time than it takes to sort them
_SMALLEST_FAMILY = 3
_MOST_STRETCHES = 6
_LATEST_END = 30  # years
_LEAST_SURVIVAL = 0.02  # dividing by less would cost digits
_SAME_SEASON = 1e-13  # years
_TABLE_YEARS = OLDEST_AGE + 6
_PATTERN = ("position", "count", "first_rise", "indexed_from", "first_double", "revisable")


def settled_blocks(shocks: Shocks) -> Booleans:
    """Those whose rates change only a few times, and soon. A path that turns every year gains nothing."""
    is_end = shocks.ends < NEVER
    settled: Booleans = (is_end.sum(axis=1) < _MOST_STRETCHES) & ((shocks.ends * is_end).max(axis=1) <= _LATEST_END)
    return settled


def pay_by_family(
    streams: Records, lives: Lives, on: date, shocks: Shocks, pricing: Pricing, blocks: Integers, out: Outputs
) -> Booleans:
    """Adds to `out` for those blocks, and returns which streams it has valued."""
    valued = (streams["guaranteed"] <= 0) & (streams["step"] == 0)
    if not len(blocks) or valued.sum() < _FEWEST_STREAMS:
        return np.zeros(len(streams), np.bool_)
    origin = float(years_between(date(on.year - 1, 12, 31), on)) % 1
    terms = {name: streams[name].astype(np.int32) for name in _PATTERN}
    terms["count"] *= streams["is_for_life"] == 0
    _, pattern = distinct_rows(pl.DataFrame(terms | {"growth": streams["growth"]}))
    holders, spouses = (_Ages(streams[whose], lives, origin, shocks, blocks) for whose in ("life", "spouse"))
    holder_lives, reverts = holders.years_left > 0, streams["reversion"] > 0
    valued &= (holders.is_sound | ~holder_lives) & (spouses.is_sound | ~reverts)
    family = _numbered(pattern, holders.kind, (spouses.kind + 1) * reverts)
    valued &= np.bincount(family, valued)[family] >= _SMALLEST_FAMILY
    if valued.sum() < _FEWEST_STREAMS:
        return np.zeros(len(streams), np.bool_)

    seasons = _seasons(streams, pricing.times, origin)
    size, reverted = streams["size"], streams["size"] * streams["reversion"]
    both = holder_lives & reverts
    for counts, share, whose in (
        (holder_lives, size, [holders]),
        (reverts, reverted, [spouses]),
        (both, -reverted, [holders, spouses]),
    ):
        for families, members in _families(streams, np.flatnonzero(valued & counts), pattern, share, whose, seasons):
            room = Room(
                aligned_zeros(len(pricing.times)),
                aligned_zeros(2, _TABLE_YEARS, 3),
                aligned_zeros(3, int(np.diff(seasons.first_season).max()) + 1, 4, 4),
                aligned_zeros(int(np.diff(families.first_member).max())),
            )
            pay_families(families, members, seasons, lives.generations, shocks, pricing, blocks, room, out)
    np.maximum(out.flows, 0.0, out=out.flows)  # rounding, where the last life dies
    return valued


class _Ages:
    """One life of each stream, as a `kind` of life at a whole age, and how much `older` it is than that."""

    def __init__(self, records: Records, lives: Lives, origin: float, shocks: Shocks, blocks: Integers) -> None:
        age, generation, multiplier = (
            np.ascontiguousarray(records[name]) for name in ("age", "generation", "multiplier")
        )
        whole = np.floor(age - origin)
        self.older, self.years_left = age - origin - whole, lives.years_left(records)
        keys = {"generation": generation.astype(np.int32), "age": whole.astype(np.int32), "multiplier": multiplier}
        examples, self.kind = distinct_rows(pl.DataFrame(keys))
        self.kinds = np.empty(len(examples), LIFE)
        self.kinds["generation"], self.kinds["multiplier"] = generation[examples], multiplier[examples]
        self.kinds["age"] = np.maximum(whole[examples], 0.0)
        least = aligned_zeros(len(examples)) + 1.0
        least_survival(self.kinds, origin, lives.generations, shocks, blocks, aligned_zeros(_TABLE_YEARS, 3), least)
        self.is_sound: Booleans = ((least >= _LEAST_SURVIVAL).all(axis=1) & (whole[examples] >= 0))[self.kind]


def _numbered(*keys: Integers) -> Integers:
    return distinct_rows(pl.DataFrame([key.astype(np.int32) for key in keys], orient="col"))[1]


def _seasons(streams: Records, times: Floats, origin: float) -> Seasons:
    opens = np.flatnonzero(np.diff(streams["timetable"], prepend=-1))
    timetable = np.searchsorted(np.minimum.reduceat(streams["position"], opens), np.arange(len(times)), "right") - 1
    part, year = np.modf(origin + times)
    order = np.lexsort((-part, timetable))
    is_new = (np.diff(timetable[order], prepend=-1) > 0) | (np.diff(part[order], prepend=2.0) < -_SAME_SEASON)
    season = np.empty(len(times), np.int64)
    season[order] = is_new.cumsum() - 1
    payments, first_payment = np.argsort(season, kind="stable"), np.append(np.flatnonzero(is_new), len(times))
    earliest = payments[first_payment[:-1]]  # its s has the least rounding
    first_season = np.searchsorted(timetable[earliest], np.arange(len(opens) + 1))
    return Seasons(origin, year.astype(np.int64), part[earliest], payments, first_payment, first_season)


def _families(
    streams: Records, rows: Integers, pattern: Integers, share: Floats, whose: list[_Ages], seasons: Seasons
) -> Iterator[tuple[Families, Members]]:
    """Of the payments that hang on all of those lives, if there are any."""
    if not len(rows):
        return
    family = _numbered(pattern[rows], *(each.kind[rows] for each in whose))
    order = np.argsort(family.astype(np.min_scalar_type(family.max())), kind="stable")  # a radix sort, if small
    rows, first_member = rows[order], np.append(0, np.bincount(family).cumsum())
    starts, heads = first_member[:-1], streams[rows[first_member[:-1]]]
    heads["count"] = np.maximum.reduceat(streams["count"][rows], starts)
    heads["life"], heads["spouse"] = (each.kinds[each.kind[rows[starts]]] for each in (whose[0], whose[-1]))
    until = np.maximum.reduceat(np.minimum.reduce([each.years_left[rows] for each in whose]), starts)

    timetable, older = streams["timetable"][rows], np.array([each.older[rows] for each in (whose[0], whose[-1])])
    # A life has passed its birthday in the seasons whose 1 − s is below its f. Timetables are laid end to end.
    birthdays = (
        2 * np.repeat(np.arange(len(seasons.first_season) - 1), np.diff(seasons.first_season)) + 1 - seasons.part
    )
    passed = np.searchsorted(birthdays, 2 * timetable + older) - seasons.first_season[timetable]
    members = Members(streams["cohort"][rows], share[rows], streams["weight"][rows], older, passed)
    yield Families(heads, pattern[rows[starts]], until, first_member, len(whose) > 1), members
