"""A factor on q by sex, attained age and projection year."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from vitalicia.core.arrays import Floats
from vitalicia.core.mortality import OLDEST_AGE, SEXES

AGES = YEARS = OLDEST_AGE + 1  # nobody outlives that many projection years


@dataclass(frozen=True)
class FactorGrid:
    """Any such factors, as a value that can be compared and hashed. Build it with `of`."""

    shape: tuple[int, int, int]
    content: bytes = field(repr=False)
    first_age: int = 0

    @classmethod
    def of(cls, factors: ArrayLike, first_age: int = 0) -> Self:
        """`factors[sex, age - first_age, h - 1]` holds in projection year h, the time (h − 1, h]. Men come first.

        The last entry of each axis continues: a single sex serves both, the last age all older ones, and the last
        year all later ones. So a shock that passes ends with a year of ones. The first age serves all younger ones.
        """
        grid = np.asarray(factors, dtype=float)
        if grid.ndim != 3 or not grid.size or len(grid) > len(SEXES):
            raise ValueError(f"Factors are by sex, age and projection year, and cannot have the shape {grid.shape}.")
        if not (np.isfinite(grid) & (grid >= 0)).all():
            raise ValueError("A factor on mortality is a finite number, and is not negative.")
        sexes, ages, years = (grid := grid[:, : AGES - first_age, :YEARS]).shape
        return cls((sexes, ages, years), grid.tobytes(), first_age)

    def given(self) -> Floats:
        return np.frombuffer(self.content).reshape(self.shape)

    def in_full(self) -> Floats:
        """For both sexes, all AGES and all YEARS."""
        (sexes, ages, years), young = self.shape, self.first_age
        missing = (0, len(SEXES) - sexes), (young, AGES - young - ages), (0, YEARS - years)
        return np.pad(self.given(), missing, mode="edge")
