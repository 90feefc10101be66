"""Checks our reading of each bond against the yield and the duration that the file gives for it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import polars as pl

from vitalicia.core.assets.bonds import PAR, Schedule
from vitalicia.core.assets.holdings import yields_of
from vitalicia.core.numerics.arrays import Booleans, Floats
from vitalicia.reading.assets.lots import Lots, bonds_in
from vitalicia.saying.choices import confirming
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import holdings as said

_IS_PLAIN = (pl.col("kind") == "bond") & ~pl.col("is_given")
_YIELD_GAP, _PRICE_GAP = 2e-4, 5e-4  # what rounding and a later settlement explain; the second is a share of the price
_DURATION_GAP, _DURATION_SHARE = 0.06, 0.02
_SHORT = 1.05  # years: no floater's duration is longer


def _off_yield(schedule: Schedule, prices: Floats, stated: Floats) -> tuple[Floats, Floats, Floats]:
    """The stated yield less ours, compounded yearly or as the coupons are; our yield; and Macaulay's duration at it."""
    ours = yields_of(schedule, prices)
    discounted = schedule.amounts * np.exp(-schedule.times * np.log1p(ours)[schedule.payer])
    frequency = np.array([bond.frequency for bond in schedule.bonds])
    gaps = np.array([stated - each * np.expm1(np.log1p(ours) / each) for each in (1, 2, frequency)])
    nearest = np.take_along_axis(gaps, np.nan_to_num(np.abs(gaps)).argmin(axis=0)[np.newaxis], axis=0)[0]
    return nearest, ours, schedule.by_bond(schedule.times * discounted) / prices


def _is_near(gaps: Floats, durations: Floats) -> Booleans:
    return np.abs(gaps) <= _YIELD_GAP + _PRICE_GAP / durations


def _gives(schedule: Schedule, prices: Floats, stated: Floats) -> Booleans:
    gaps, _, durations = _off_yield(schedule, prices, stated)
    return _is_near(gaps, durations)


def yield_votes(lots: Lots, rows: Booleans, prices: Floats, accrued: Floats) -> int:
    """How many more of those bonds have their stated yield if the price is clean than if it is dirty."""
    if not (rows := rows & lots.where(_IS_PLAIN & pl.col("yield").is_not_null())).any():
        return 0
    schedule = Schedule.of(bonds_in(lots.frame.filter(rows)), lots.on)
    stated = lots.numbers("yield")[rows]
    if_clean, if_dirty = (_gives(schedule, each[rows] / PAR, stated) for each in (prices + accrued, prices))
    votes = int(if_clean.sum() - if_dirty.sum())
    return votes if 2 * (if_clean if votes > 0 else if_dirty).sum() > rows.sum() else 0


def about_yields(lots: Lots, schedule: Schedule, accrued: Floats) -> Iterator[Doubt]:
    if not any(map(lots.has, ("yield", "duration", "modified_duration"))) or not (plain := lots.where(_IS_PLAIN)).any():
        return
    lots, schedule = replace(lots, frame=lots.frame.filter(plain)), schedule.only(plain)
    stated, values = lots.numbers("yield"), lots.numbers("value")
    gaps, ours, durations = _off_yield(schedule, schedule.prices, stated)
    in_price = gaps * durations / (1 + ours)  # the share by which our price is above the one at that yield
    floats = np.fmin(lots.numbers("duration"), lots.numbers("modified_duration")) < np.minimum(_SHORT, durations / 2)

    if (rows := ~np.isnan(gaps) & ~_is_near(gaps, durations) & ~floats).any():
        interest, odd = accrued[plain][rows] / PAR, schedule.only(rows)
        causes = {said.PRICE_IS_CLEAN(): rows.copy(), said.PRICE_IS_DIRTY(): rows.copy(), said.OTHER_YIELD(): rows}
        for fits, sign in zip(causes.values(), (1, -1), strict=False):
            fits[rows] = _gives(odd, np.abs(odd.prices + sign * interest), stated[rows])
        for cause, fits in causes.items():
            if (own := rows & fits).any():
                at = np.flatnonzero(own)[np.nan_to_num(np.abs(in_price * values)[own]).argmax()]
                problem = said.YIELD_DIFFERS(header=lots.header("yield"), stated=stated[at], ours=ours[at], cause=cause)
                yield from lots.doubt(own, problem, [confirming("yield")], in_price * values)
                rows = rows & ~own

    name = "modified_duration" if lots.has("modified_duration") else "duration"
    stated, modified = lots.numbers(name), durations / (1 + ours)
    allowed = _DURATION_GAP + _DURATION_SHARE * durations  # a bare Duration may be either of the two
    is_less, is_more = stated < modified - allowed, stated > durations + allowed
    for cause, own in (
        (said.MAY_FLOAT(), floats),
        (said.MAY_END_EARLY(), is_less & ~floats),
        (said.MAY_PAY_LESS(), is_more),
    ):
        if own.any():
            at = np.flatnonzero(own)[np.nan_to_num(np.abs(values)[own]).argmax()]
            figure = (durations if name == "duration" else modified)[at]
            problem = said.DURATION_DIFFERS(header=lots.header(name), stated=stated[at], ours=figure, cause=cause)
            yield from lots.doubt(own, problem, [confirming("duration")])
