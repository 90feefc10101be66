"""The sums of a study. They are made for each piece of the book, and added in the pieces' order."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np
import polars as pl

from vitalicia.core.basis.mortality import ULTIMATE, Rates
from vitalicia.core.contracts.policies import OLDEST_AGE, SEXES
from vitalicia.core.contracts.segments import SEGMENT
from vitalicia.core.experience.design import Design
from vitalicia.core.experience.exposure import FIRST_YEAR, LEAP_DAY, NEW_YEARS_DAYS, SUMS, Spells, expose
from vitalicia.core.experience.spells import DIED
from vitalicia.core.numerics.arrays import Floats, Integers
from vitalicia.core.numerics.dates import years_between

MOST_VALUES = 1000  # a kept column with more is no dimension
_YEARS = len(NEW_YEARS_DAYS)

Groups = dict[str | None, Floats]  # SUMS, by a dimension's value

_generation = lru_cache(maxsize=8192)(Rates.generation)


@dataclass
class Sums:
    cells: Floats  # by table (each life's own, then the compared ones), sex, age, year and SUMS
    left_out: Floats  # exposure and deaths where a life's own rate is 1, or unknown
    groups: dict[str, Groups | None]  # None: too many values
    tables: set[int]  # the lives' own
    lives: int = 0

    @classmethod
    def empty(cls, design: Design) -> Self:
        shape = (1 + len(design.compared), len(SEXES), OLDEST_AGE + 1, len(design.years), len(SUMS))
        return cls(np.zeros(shape), np.zeros(2), {}, set())

    def include(self, other: "Sums") -> None:
        self.cells += other.cells
        self.left_out += other.left_out
        self.tables |= other.tables
        self.lives += other.lives
        for dimension, theirs in other.groups.items():
            if (mine := self.groups.get(dimension, {})) is None or theirs is None:
                self.groups[dimension] = None
                continue
            mine = mine | {value: mine.get(value, 0.0) + sums for value, sums in theirs.items()}
            self.groups[dimension] = mine if len(mine.keys() - {None}) <= MOST_VALUES else None


def sums_of(observed: pl.DataFrame, lives: int, design: Design, kept: Mapping[str, str]) -> Sums:
    """Of spells that are not empty."""
    sums = Sums.empty(design)
    if observed.is_empty():
        return sums
    spells, first_year = _arrays(observed), design.start.year - FIRST_YEAR
    own, by_spell = observed["table"].fill_null(-1).to_numpy().astype(np.int64), np.zeros((3, observed.height))
    entry_ages = _entry_ages(observed, design)
    on_own_basis = spells
    if design.multipliers:  # they go with the segments' own tables, and not with the compared ones
        factors = observed[SEGMENT].replace_strict(design.multipliers, default=1.0, return_dtype=pl.Float64)
        on_own_basis = spells._replace(multiplier=spells.multiplier * factors.to_numpy())
    expose(
        on_own_basis,
        *_rates(spells, own, entry_ages, design),
        NEW_YEARS_DAYS,
        first_year,
        sums.cells[0],
        by_spell,
        sums.left_out,
    )

    amount = spells.amount
    measures = [*by_spell, *(by_spell * amount), by_spell[2] * amount * amount]
    bands = np.searchsorted(design.amount_bands, amount, side="right")
    sums.groups["amount"] = _grouped(bands, [*design.amount_labels], measures)
    for dimension, column in {"product": "product", "life": "life", **kept}.items():
        sums.groups[dimension] = _by_value(observed[column], measures)

    for name, cells in zip(design.compared, sums.cells[1:], strict=True):
        rates = _rates(spells, design.table_numbers[name], entry_ages, design)
        expose(spells, *rates, NEW_YEARS_DAYS, first_year, cells, np.zeros_like(by_spell), np.zeros(2))
    sums.tables, sums.lives = set(observed["table"].unique().drop_nulls()), lives
    return sums


def _arrays(observed: pl.DataFrame) -> Spells:
    born = observed["birth_date"].to_physical().to_numpy()
    days = np.arange(born.min(), born.max() + 1)  # far fewer than the lives of a large book
    year = np.searchsorted(NEW_YEARS_DAYS, days, side="right") - 1
    place = days - NEW_YEARS_DAYS[year]
    place += (place >= LEAP_DAY) & (np.diff(NEW_YEARS_DAYS)[year] == 365)
    # numba would compile again for arrays that are read-only, so each is a copy.
    return Spells(
        since=observed["since"].to_physical().to_numpy(writable=True),
        until=observed["until"].to_physical().to_numpy(writable=True),
        died=observed.select(DIED).to_series().to_numpy(writable=True),
        birth_year=year[born - days[0]],
        birthday=place[born - days[0]],
        sex=observed["sex"].to_physical().to_numpy().astype(np.int64),
        amount=observed["amount"].to_numpy(writable=True),
        multiplier=observed["multiplier"].to_numpy(writable=True),
    )


def _entry_ages(observed: pl.DataFrame, design: Design) -> Integers | None:
    """None where no table is select."""
    if not design.mortality.select_tables:
        return None
    born, selected = observed["birth_date"], observed["selected"]
    ages = np.floor(years_between(born.to_numpy(), selected.fill_null(born).to_numpy())).astype(np.int64)
    return np.where(selected.is_not_null().to_numpy() & (ages >= 0) & (ages <= OLDEST_AGE), ages, ULTIMATE)


def _rates(
    spells: Spells, table: Integers | int, entry_ages: Integers | None, design: Design
) -> tuple[Integers, Floats]:
    """Each spell's row in a grid of rates by age. Table −1 has none."""
    tables = [None, *design.mortality.tables.values()]
    key = ((table + 1) * len(SEXES) + spells.sex) * _YEARS + spells.birth_year
    entries = 1 if entry_ages is None else OLDEST_AGE + 2
    key = key if entry_ages is None else key * entries + entry_ages - ULTIMATE
    is_used = np.bincount(key) > 0
    rates = np.full((int(is_used.sum()), OLDEST_AGE + 1), np.nan)
    for row, packed in enumerate(np.flatnonzero(is_used).tolist()):
        packed, entry_age = packed // entries, packed % entries + ULTIMATE
        (number, sex), year = divmod(packed // _YEARS, len(SEXES)), packed % _YEARS
        if (chosen := tables[number]) and SEXES[sex] in chosen.rates:
            q = _generation(chosen.rates[SEXES[sex]], FIRST_YEAR + year, entry_age)[:-1]  # no multiplier opens its end
            rates[row, : len(q)] = q
            rates[row, : chosen.rates[SEXES[sex]].assumed_below] = np.nan
    return (np.cumsum(is_used) - 1)[key], rates


def _by_value(column: pl.Series, measures: list[Floats]) -> Groups | None:
    if not isinstance(column.dtype, pl.Enum):
        if len(values := column.unique().drop_nulls().sort()) > MOST_VALUES:
            return None
        column = column.cast(pl.Enum(values))
    assert isinstance(column.dtype, pl.Enum)
    labels: list[str | None] = [*column.dtype.categories, None]
    return _grouped(column.to_physical().cast(pl.Int64).fill_null(len(labels) - 1).to_numpy(), labels, measures)


def _grouped(group: Integers, labels: list[str | None], measures: list[Floats]) -> Groups:
    if group.min() == group.max():  # as with the product in most books, and much quicker
        return {labels[group[0]]: np.array([each.sum() for each in measures])}
    sums = np.array([np.bincount(group, each, len(labels)) for each in measures]).T
    return dict(zip(labels, sums, strict=True))
