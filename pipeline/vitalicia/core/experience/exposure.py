"""Cuts each spell at birthdays and at each 31 December, and adds up the pieces. A day stands for its end."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vitalicia.core.numerics.arrays import Booleans, Floats, Integers
from vitalicia.core.numerics.compiling import inlined, kernel

Days = NDArray[np.int32]  # since 1970

SUMS = ("exposure", "deaths", "expected", "exposure_amount", "deaths_amount", "expected_amount", "variance_amount")
FIRST_YEAR = 1800
NEW_YEARS_DAYS = np.arange(f"{FIRST_YEAR}", "2303", dtype="datetime64[Y]").astype("datetime64[D]").astype(np.int64)
LEAP_DAY = 59  # counted from 0 on 1 January


class Spells(NamedTuple):
    since: Days  # not before the birth
    until: Days
    died: Booleans
    birth_year: Integers  # since FIRST_YEAR
    birthday: Integers  # its place in a leap year
    sex: Integers
    amount: Floats
    multiplier: Floats


@inlined
def _birthday(new_years: Integers, year: int, place: int) -> int:
    is_leap = new_years[year + 1] - new_years[year] == 366
    day: int = new_years[year] + place
    return day - 1 if place >= LEAP_DAY and not is_leap else day


@kernel
def expose(
    spells: Spells,
    generation: Integers,
    rates: Floats,
    new_years: Integers,
    first_year: int,
    cells: Floats,
    by_spell: Floats,
    left_out: Floats,
) -> None:
    """Adds SUMS to `cells[sex, age, year − first_year]`, and the first three of them to `by_spell[:, spell]`.

    `rates[generation, age]` is NaN where the table has none. The exposure and deaths of those pieces, and of pieces
    whose rate is 1, go to `left_out`.
    """
    for spell in range(len(generation)):
        at, until = np.int64(spells.since[spell]), np.int64(spells.until[spell])
        born, place, amount = spells.birth_year[spell], spells.birthday[spell], spells.amount[spell]
        year = first_year
        while new_years[year + 1] <= at + 1:
            year += 1
        age = year - born - (1 if _birthday(new_years, year, place) > at else 0)
        last, following = _birthday(new_years, born + age, place), _birthday(new_years, born + age + 1, place)
        while at < until:
            year_end = new_years[year + 1] - 1
            stop = min(following, year_end, until)
            exposure = (stop - at) / (following - last)
            deaths = 1.0 if stop == until and spells.died[spell] else 0.0
            q = rates[generation[spell], age] * spells.multiplier[spell] if age < rates.shape[1] else 1.0
            if q < 1.0:
                expected = math.log1p(exposure * q / (1.0 - q * (stop - last) / (following - last)))
                sex, column = spells.sex[spell], year - first_year
                cells[sex, age, column, 0] += exposure
                cells[sex, age, column, 1] += deaths
                cells[sex, age, column, 2] += expected
                cells[sex, age, column, 3] += amount * exposure
                cells[sex, age, column, 4] += amount * deaths
                cells[sex, age, column, 5] += amount * expected
                cells[sex, age, column, 6] += amount * amount * expected
                by_spell[0, spell] += exposure
                by_spell[1, spell] += deaths
                by_spell[2, spell] += expected
            else:
                left_out[0] += exposure
                left_out[1] += deaths
            if stop == following:
                age += 1
                last, following = following, _birthday(new_years, born + age + 1, place)
            if stop == year_end:
                year += 1
            at = np.int64(stop)
