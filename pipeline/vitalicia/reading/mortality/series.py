"""What every kind of table file is first read into: numbers by age, and perhaps by year."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, Self, TypedDict, Unpack

import numpy as np
from numpy.typing import NDArray

from vitalicia.core.contracts.policies import OLDEST_AGE, Sex
from vitalicia.core.numerics.arrays import Floats
from vitalicia.errors import InputError
from vitalicia.frozen import frozen_by_identity
from vitalicia.saying.wording import Description, Message, Words
from vitalicia.settings.mortality import Compounding, DeathRates, Unit, YearKind

Measure = Literal["q", "l", "improvement"]
YEARS = range(1700, 2301)
DIVISORS: dict[Unit, int] = {"per_unit": 1, "percent": 100, "per_mille": 1000}


class Point(NamedTuple):
    age: float
    year: float | None
    value: float  # NaN where the cell is empty
    line: int | None = None


class Declared(TypedDict, total=False):
    """What a file itself says about a series."""

    measure: Measure | None
    divisor: float | None
    year_kind: YearKind | None
    base_year: int | None
    compounding: Compounding | None
    rates: DeathRates
    titled_sex: Sex | None
    titled_divisor: int | None
    titled_by_birth: bool
    header: str
    open_age: int | None
    has_groups: bool


@frozen_by_identity
class Series:
    """`values[i, age]` belongs to `years[i]`, and is NaN where the file has nothing. Without years there is one row.

    The fields after `lines` hold what the file itself says, if anything.
    """

    place: Words  # the file and column, for messages
    values: Floats
    years: range | None
    lines: dict[tuple[int, int], int]
    measure: Measure | None = None
    divisor: float | None = None
    year_kind: YearKind | None = None
    base_year: int | None = None
    compounding: Compounding | None = None
    rates: DeathRates = "probability"
    header: str = ""
    open_age: int | None = None  # the last age, where it is written as "85+"
    has_groups: bool = False  # ages written as 65-69
    expectancies: Floats | None = None  # of life, in the shape of `values`
    select: Floats | None = None  # as in `Rates`
    # What a title says, which counts for less than a header.
    titled_sex: Sex | None = None
    titled_divisor: int | None = None
    titled_by_birth: bool = False

    @classmethod
    def from_points(cls, place: Words, points: Iterable[Point], **declared: Unpack[Declared]) -> Self:
        filled = [point for point in points if not np.isnan(point.value)]
        if not filled:
            raise InputError(f"{place} has no values.")
        for point in filled:
            if point.age not in range(OLDEST_AGE + 1):
                raise InputError(f"{_at(place, point.line)}: {point.age:g} is not a whole age from 0 to {OLDEST_AGE}.")
            if point.year is not None and point.year not in YEARS:
                raise InputError(f"{_at(place, point.line)}: {point.year:g} is not a year.")
        named = {int(point.year) for point in filled if point.year is not None}
        years = range(min(named), max(named) + 1) if named else None
        if years and (absent := sorted(set(years) - named)):
            raise InputError(
                f"{place} has nothing for {absent[0]}. A grid needs every year from its first to its last."
            )
        values, lines = np.full((len(years or [0]), OLDEST_AGE + 1), np.nan), {}
        for point in filled:
            position = int(point.year or 0) - (years.start if years else 0), int(point.age)
            if not np.isnan(values[position]):
                raise InputError(f"{_at(place, point.line)}: age {point.age:g} comes twice. Keep one.")
            values[position] = point.value
            if point.line:
                lines[position] = point.line
        return cls(place, values, years, lines, **declared)

    def from_first_survivor(self) -> Self:
        """A table by generation has 0 at the ages that a generation had passed when the table starts."""
        started = np.cumsum(np.nan_to_num(self.values) != 0, axis=1) > 0
        return replace(self, values=np.where(started | ~started.any(axis=1, keepdims=True), self.values, np.nan))

    def holds_survivors(self) -> bool:
        """Where the file does not say, survivors are the numbers that start at 1 or more and fall."""
        if self.measure is not None:
            return self.measure == "l"
        rows = (row[~np.isnan(row)] for row in self.from_first_survivor().values)
        return all(row[0] >= 1 and row[0] == row.max() and row[len(row) // 2] < row[0] for row in rows)

    def at(self, row: int, age: int) -> str:
        year = f" in {self.years[row]}" if self.years else ""
        return f"{_at(self.place, self.lines.get((row, age)))}, age {age}{year}"

    def refuse(self, wrong: NDArray[np.bool_], reason: str) -> None:
        """Stops at the first value that the mask marks."""
        for row, age in np.argwhere(wrong)[:1]:
            raise InputError(f"{self.at(row, age)}: {self.values[row, age]:g} {reason}")


def divided(values: Floats, divisor: float) -> Floats:
    """Rounded, so that 2.176 per mille is the very same number as 0.002176."""
    return values if divisor == 1 else np.round(values / divisor, 15)


def _at(place: Words, line: int | None) -> str:
    return f"{place}, line {line}" if line else str(place)


@dataclass
class Contents:
    """One file's series. The sex is None where the file does not say it."""

    rates: dict[Sex | None, Series] = field(default_factory=dict)
    improvement: dict[Sex | None, Series] = field(default_factory=dict)
    description: Description = field(default_factory=dict)
    warnings: list[Message] = field(default_factory=list)


@dataclass
class Notes:
    """How one sex's rates were understood."""

    description: Description
    warnings: list[Message]
    used: set[str]  # which of `close` and `holes` had an effect, on either sex
