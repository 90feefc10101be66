"""Signs that a study misleads: flaws in its rows, and deaths that seem incomplete or counted more than once."""

import math
from collections import Counter
from datetime import date
from typing import NamedTuple

import numpy as np
import polars as pl

from vitalicia.core.experience.design import Design
from vitalicia.core.experience.ratios import garwood
from vitalicia.core.experience.spells import DIED, IS_OBSERVED
from vitalicia.core.numerics.arrays import Integers

_LEAST_TRUE_SHARE = 2 / 3  # of later years' ratio. The pandemic of 2020 left earlier years at about 0.85 of its own
_LEAST_TRUE_QUARTER = 0.75  # of a usual one. Summer has fewer deaths than that year's mean, but not so few
_CHANCE = 0.005
_SURELY_SOME = 15.0  # expected deaths
_QUARTER = 91
_LEAST_REPEATED_SHARE = 0.01
_DAYS = 2**20


class Break(NamedTuple):
    year: int  # the first that seems whole
    before: float
    after: float


def flaws_of(spells: pl.DataFrame, design: Design) -> Counter[str]:
    """Numbers of rows. They are counted before a person's policies are joined."""
    has_row, is_zero, death = pl.col("life") != "spouse", pl.col("amount") == 0, pl.col("death")
    in_period = death.is_between(design.start, design.end, closed="right")
    counts = spells.select(
        observed=(IS_OBSERVED & has_row).sum(),
        no_entry=(IS_OBSERVED & has_row & pl.col("entry").is_null()).sum(),
        undated_deaths=pl.col("is_undated").sum(),
        undated_exits=(IS_OBSERVED & pl.col("left_undated")).sum(),
        expired=(IS_OBSERVED & pl.col("has_expired")).sum(),
        died_before_entry=(has_row & in_period & (death <= pl.col("entry"))).sum(),
        dead=(IS_OBSERVED & has_row & DIED).sum(),
        dead_for_nothing=(IS_OBSERVED & has_row & DIED & is_zero).sum(),
        alive_for_nothing=(IS_OBSERVED & has_row & ~DIED & is_zero).sum(),
    )
    return Counter(counts.row(0, named=True))


def deaths_of(observed: pl.DataFrame) -> pl.DataFrame:
    """The functions below take these three columns as an array."""
    return observed.filter(DIED).select(pl.col("birth_date", "until", "sex").to_physical().cast(pl.Int64))


def break_in_deaths(by_year: pl.DataFrame) -> Break | None:
    """The year before which the ratio is lowest against the later one, if chance cannot explain the gap."""
    deaths, expected = (by_year[name].to_numpy().astype(float) for name in ("deaths", "expected"))
    found = []
    for cut in range(1, by_year.height):
        (early, late), (due_early, due_late) = ((each[:cut].sum(), each[cut:].sum()) for each in (deaths, expected))
        if not (due_early and due_late):
            continue
        before, after = early / due_early, late / due_late
        is_real = garwood(early)[1] / due_early < garwood(late)[0] / due_late
        if not early:
            is_real |= due_early >= _SURELY_SOME or (due_late / (due_early + due_late)) ** late < _CHANCE
        if before < _LEAST_TRUE_SHARE * after and is_real:
            found.append((after * due_early - early, Break(int(by_year["value"][cut]), before, after)))
    return max(found)[1] if found else None


def thin_last_quarter(deaths: Integers, design: Design) -> tuple[int, float] | None:
    """The deaths of the last three months and of a usual quarter of the year before, if the former are far fewer."""
    if (design.end - design.start).days < 5 * _QUARTER:
        return None
    ago = (design.end - date(1970, 1, 1)).days - deaths[:, 1]
    last, usual = int((ago < _QUARTER).sum()), int(((ago >= _QUARTER) & (ago < 5 * _QUARTER)).sum()) / 4
    return (last, usual) if garwood(last)[1] < _LEAST_TRUE_QUARTER * usual else None


def repeated_deaths(deaths: Integers) -> int:
    """How many have another's birth date, death date and sex, if chance would give far fewer. Otherwise 0."""
    born, died = (deaths[:, 0] * 2 + deaths[:, 2]) * _DAYS, deaths[:, 1]
    found, by_chance = (
        int((np.diff(np.sort(born + days)) == 0).sum()) for days in (died, np.random.default_rng(0).permutation(died))
    )
    excess = found - by_chance
    return found if excess > max(3 * math.sqrt(2 * by_chance), _LEAST_REPEATED_SHARE * len(deaths)) else 0
