"""Mortality tables: static, with improvement factors, a full grid of ages by calendar years, or from a law."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from numbers import Real
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from vitalicia.core.contracts.policies import OLDEST_AGE, SEXES, Sex
from vitalicia.core.numerics.arrays import Floats
from vitalicia.errors import InputError
from vitalicia.frozen import frozen_by_identity

ULTIMATE = -1  # in place of an age at entry
TELLING_AGE = 65  # at which life expectancy shows whether a table was read rightly


def life_expectancy(q: Floats, age: int) -> float:
    """Complete, with deaths uniform within each year. `q` is by age from 0, and closes."""
    return float(np.nansum(np.cumprod(1 - q[age:])) + 0.5)


@frozen_by_identity
class Rates:
    """One sex's yearly probabilities of death.

    `q[i, j]` is the rate in calendar year `first_year + i` at age `first_age + j`, NaN where the table has none.
    Past the last row, rates fall by exp(−improvement) a year. A single row is a base year, and is projected backwards
    too. The first rate of 1 that a generation meets closes the table for it.
    """

    first_age: int
    first_year: int
    q: Floats
    improvement: Floats
    assumed_below: int = 0  # the rates under this age are not the table's own: nobody is taken to die there
    # Factors on q in the first years after entry, by completed years and by attained age from 0.
    select: Floats = field(default_factory=lambda: np.ones((0, OLDEST_AGE + 1)))

    def __post_init__(self) -> None:
        if self.q.ndim != 2 or self.q.shape[1:] != self.improvement.shape or not self.q.size:
            raise InputError("A mortality table needs one improvement factor for each age.")
        if np.any((self.q < 0) | (self.q > 1)) or not np.isfinite(self.improvement).all():
            raise InputError("Probabilities of death must lie between 0 and 1, and improvement factors be finite.")
        if self.first_age < 0 or self.ages[-1] > OLDEST_AGE:
            raise InputError(f"A mortality table's ages must lie between 0 and {OLDEST_AGE}.")
        if np.any(self.q[:, -1] < 1):
            raise InputError("A mortality table must close: the rate at its last age must be 1.")

    @classmethod
    def from_base(cls, first_age: int, q: ArrayLike, improvement: ArrayLike = 0.0, base_year: int = 0) -> Self:
        """Rates for consecutive ages: q(age) · exp(−improvement(age) · (birth year + age − base year))."""
        row = np.array(q, dtype=float)
        return cls(first_age, base_year, row[np.newaxis], np.broadcast_to(improvement, row.shape).astype(float))

    def surviving_to(self, age: int) -> Self:
        """For lives below the first age whose contracts start at that age or later. It still covers no younger age."""
        if not 0 < self.first_age <= age < self.ages[-1]:
            return self
        q = np.pad(self.q[:, age - self.first_age :], ((0, 0), (age, 0)))
        improvement = np.pad(self.improvement, (self.first_age, 0))
        return replace(self, first_age=0, q=q, improvement=improvement, assumed_below=age)

    @property
    def ages(self) -> range:
        return range(self.first_age, self.first_age + self.q.shape[1])

    def generation(self, birth_year: int, entry_age: int = ULTIMATE) -> Floats:
        """q by age from 0 to the closing age, which is the last. NaN at ages that the table does not cover."""
        return _generation(self, birth_year, entry_age).copy()

    def _worked_out(self, birth_year: int, entry_age: int) -> Floats:
        columns = np.arange(self.q.shape[1])
        since_first = birth_year + self.first_age + columns - self.first_year
        rows = np.minimum(np.maximum(since_first, 0), len(self.q) - 1)
        base = self.q[rows, columns]
        if len(self.q) > 1:
            base = np.where(since_first < 0, np.nan, base)
        q = np.minimum(1.0, base * np.exp(-self.improvement * (since_first - rows)))
        closing = int(((base == 1) | (columns == columns[-1])).argmax())
        q = np.concatenate([[np.nan] * self.first_age, q[:closing], [1.0]])
        if entry_age != ULTIMATE:
            ages = np.arange(entry_age, min(entry_age + len(self.select), len(q) - 1))
            q[ages] = np.minimum(1.0, q[ages] * self.select[ages - entry_age, ages])
        return q

    def covered_ages(self, birth_year: int) -> range:
        """The whole ages at which a life of that generation can be valued; empty if there are none."""
        return _covered_ages(self, birth_year)


_generation = lru_cache(maxsize=16384)(Rates._worked_out)


@lru_cache(maxsize=4096)
def _covered_ages(rates: Rates, birth_year: int) -> range:
    q = rates.generation(birth_year)
    return range(int(np.flatnonzero(np.isnan(q)).max(initial=rates.assumed_below - 1)) + 1, len(q) - 1)


@dataclass(frozen=True, eq=False, repr=False)
class MortalityTable:
    """Rates for one sex or both, and where they come from."""

    name: str
    rates: Mapping[Sex, Rates]
    source: str = ""

    def __repr__(self) -> str:
        return f"MortalityTable({self.name!r})"

    @property
    def select_years(self) -> int:
        """For how long after entry its rates depend on the age then."""
        return max((len(rates.select) for rates in self.rates.values()), default=0)

    def ultimate(self) -> Self:
        return replace(self, rates={sex: replace(rates, select=rates.select[:0]) for sex, rates in self.rates.items()})

    def of(self, sex: Sex) -> Rates:
        if sex not in self.rates:
            raise InputError(f"Table {self.name} has no rates for sex {sex!r}; it has {', '.join(self.rates)}.")
        return self.rates[sex]

    def surviving_to(self, age: int) -> Self:
        return replace(self, rates={sex: rates.surviving_to(age) for sex, rates in self.rates.items()})

    def life_expectancy_at(self, age: int, year: int) -> dict[Sex, float]:
        """Of those who reach that age in that year, for each sex that the table covers there."""
        return {
            sex: life_expectancy(rates.generation(year - age), age)
            for sex, rates in self.rates.items()
            if age in rates.covered_ages(year - age)
        }

    def q(self, age: int, sex: Sex, birth_year: int, *, entry_age: int | None = None) -> float:
        """The probability that a life of that generation, at that whole age, dies within a year.

        Without an `entry_age`, a select table gives its ultimate rate.
        """
        if entry_age is not None and not 0 <= entry_age <= age:
            raise InputError(f"entry_age cannot be {entry_age}. It lies between 0 and the age, {age}.")
        rates = self.of(sex).generation(birth_year, ULTIMATE if entry_age is None else int(entry_age))
        if age not in range(len(rates)) or np.isnan(rates[int(age)]):
            raise InputError(f"Table {self.name} has no rate at age {age} for those born in {birth_year}.")
        return float(rates[int(age)])


def makeham(a: float, b: float, c: float, *, closing_age: int = 130) -> MortalityTable:
    """A table for both sexes whose force of mortality at age x is a + b · cˣ. It is exact at whole ages.

    >>> import vitalicia as vt
    >>> round(vt.makeham(0.00022, 2.7e-6, 1.124).q(65, "F", birth_year=1960), 6)
    0.005915
    """
    finite = all(isinstance(each, Real) and np.isfinite(float(each)) for each in (a, b, c))
    if not (finite and b > 0 and c > 1 and a >= -b):
        raise InputError("The force of mortality a + b · c^x needs b > 0, c > 1 and a ≥ −b, all finite numbers.")
    if closing_age not in range(1, OLDEST_AGE + 1):
        raise InputError(f"closing_age must be a whole age from 1 to {OLDEST_AGE}.")
    with np.errstate(over="ignore"):  # an infinite force is certain death
        force_over_year = a + b * float(c) ** np.arange(closing_age) * (c - 1) / np.log(c)
    rates = Rates.from_base(0, np.append(-np.expm1(-force_over_year), 1.0))
    return MortalityTable(f"μ = {a:g} + {b:g} · {c:g}^x", dict.fromkeys(SEXES, rates))


def gompertz(b: float, c: float, *, closing_age: int = 130) -> MortalityTable:
    """A table for both sexes whose force of mortality at age x is b · cˣ.

    >>> import vitalicia as vt
    >>> life = vt.Life(age=65, table=vt.gompertz(0.0003, 1.07))
    >>> round(life.survival(10), 4)
    0.7057
    """
    return makeham(0.0, b, c, closing_age=closing_age)
