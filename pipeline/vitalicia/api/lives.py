"""One life, or two."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Annotated, ClassVar, Literal, Self, overload

import numpy as np
import polars as pl
from numpy.typing import ArrayLike
from pydantic import Field, InstanceOf

from vitalicia.api.arguments import (
    Interest,
    Positive,
    check_fields,
    checked,
    curve_of,
    date_of,
    warn,
    years_of,
)
from vitalicia.core.basis.mortality import ULTIMATE, MortalityTable, Rates
from vitalicia.core.basis.presets import PRESETS, PresetName
from vitalicia.core.basis.scenarios import BASE, YEARS, Band, Scenario
from vitalicia.core.checks.policies import LARGEST_MULTIPLIER
from vitalicia.core.checks.scenarios import contradiction
from vitalicia.core.contingencies.commutation import commutation_columns
from vitalicia.core.contingencies.statuses import Person, Status
from vitalicia.core.contracts.policies import OLDEST_AGE, SEXES, DeathTiming, Sex
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.numerics.dates import AgeBasis, age_on
from vitalicia.errors import InputError
from vitalicia.saying.messages import tables as said
from vitalicia.settings.fields import Day, NonNegative, Number
from vitalicia.settings.scenarios import Fade, Trend

Expectation = Literal["complete", "curtate"]
_Age = Annotated[int, Field(ge=0, le=OLDEST_AGE)]


class Insured(ABC):
    """What one life and two have in common. `on` is the valuation date, which a life given by age does not need.

    Where `years` is a number the result is one, and where it is a list the result is an array.
    """

    @abstractmethod
    def _status(self, on: date | None) -> Status: ...

    @overload
    def survival(self, years: float, *, on: date | None = None) -> float: ...
    @overload
    def survival(self, years: ArrayLike, *, on: date | None = None) -> Floats: ...
    def survival(self, years: ArrayLike, *, on: date | None = None) -> float | Floats:
        """The probability of lasting that many more years, ₜp."""
        times = years_of(years)
        alive = self._status(on)(times.ravel()).reshape(times.shape)
        return alive if alive.ndim else float(alive)

    def life_expectancy(self, kind: Expectation = "complete", *, on: date | None = None) -> float:
        """The expected years still to live; `curtate` counts whole years only."""
        status, complete = self._status(on), checked("kind", kind, Expectation) == "complete"
        return status.complete_expectation() if complete else status.curtate_expectation()

    @overload
    def discount_factor(self, years: float, curve: Interest, *, on: date | None = None) -> float: ...
    @overload
    def discount_factor(self, years: ArrayLike, curve: Interest, *, on: date | None = None) -> Floats: ...
    def discount_factor(self, years: ArrayLike, curve: Interest, *, on: date | None = None) -> float | Floats:
        """The value now of 1 paid after that many years if still alive: ₙE = v(n) · ₙp."""
        factor = self.survival(years, on=on) * curve_of(curve).discount(years)
        return factor if factor.ndim else float(factor)

    @overload
    def accumulation_factor(self, years: float, curve: Interest, *, on: date | None = None) -> float: ...
    @overload
    def accumulation_factor(self, years: ArrayLike, curve: Interest, *, on: date | None = None) -> Floats: ...
    def accumulation_factor(self, years: ArrayLike, curve: Interest, *, on: date | None = None) -> float | Floats:
        """What 1 paid in now grows to for each survivor: 1 / ₙE."""
        factor = self.discount_factor(years, curve, on=on)
        if np.any(factor == 0):
            raise InputError(f"No one survives {np.max(years):g} years, so nothing accumulates. Take a shorter term.")
        return 1 / factor


@dataclass(frozen=True, kw_only=True)
class Life(Insured):
    """Someone alive on the valuation date, given by `born` or by `age`.

    With `age`, a generational table also needs `birth_year`. A table from a law needs no `sex`. A select table needs
    `entry_age`, or `entry_date` with `born`.

    >>> import vitalicia as vt
    >>> round(vt.Life(age=65, sex="M", table=vt.table("GR95")).survival(1), 7)
    0.9863033
    """

    table: InstanceOf[MortalityTable]
    sex: Sex | None = None
    born: Day | None = None
    age: NonNegative | None = None
    birth_year: Annotated[int, Field(ge=1000, le=9999)] | None = None
    age_basis: AgeBasis = "exact"
    mortality_multiplier: Positive = 1.0
    entry_age: _Age | None = None
    entry_date: Day | None = None
    _stress: InstanceOf[Scenario] | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        check_fields(self)
        if (self.born is None) == (self.age is None):
            raise InputError("Give a life either born or age.")
        if self.born and self.birth_year:
            raise InputError("birth_year goes with age. With born, leave it out.")
        if self.age is not None and self.age_basis != "exact":
            raise InputError("age_basis turns a birth date into an age. With age, leave it out.")
        if self.entry_date and (self.born is None or self.entry_age is not None or self.entry_date < self.born):
            raise InputError("entry_date needs born, and cannot be before it. With age, give entry_age alone.")
        if self.mortality_multiplier >= LARGEST_MULTIPLIER:
            raise InputError(
                f"mortality_multiplier {self.mortality_multiplier:g} looks like a percentage; write 1.5 for 150%."
            )
        rates = self._rates
        if len(rates.select) and self.entry_age is None and self.entry_date is None:
            warn([said.NO_ENTRY_AGE(table=self.table.name)])
        if self.age is not None:
            if self.birth_year is None and (len(rates.q) > 1 or rates.improvement.any()):
                raise InputError(f"Table {self.table.name} differs by generation. Give birth_year with age, or born.")
            self._person(None)

    def stressed(
        self,
        factor: float = 1.0,
        *,
        add: float = 0.0,
        years: float | None = None,
        ages: tuple[int, int] = (0, OLDEST_AGE),
        by_year: Sequence[float] = (),
        fade: float | None = None,
        trend: float = 0.0,
        preset: PresetName | None = None,
    ) -> Self:
        """The same life with q′ = min(1, q · factor + add) at those ages, for that many years or for ever.

        `by_year` gives, in place of `factor`, one for each year from the first. `fade`, `trend` and `preset` are a run
        file's `fade`, `mortality_trend` and `preset`.

        >>> import vitalicia as vt
        >>> man = vt.Life(age=65, birth_year=1960, sex="M", table=vt.table("PER2020_IND_2"))
        >>> round(vt.Annuity(1, timing="advance").pv(man.stressed(1.2, years=1, fade=0.5), 0.02), 6)
        19.524291
        """
        if self._stress:
            raise InputError("This life is already stressed. Stress the original, with factor and add together.")
        ages = checked("ages", ages, tuple[_Age, _Age])
        if ages[0] > ages[1]:
            raise InputError(f"ages cannot be {ages}. Give the youngest first.")
        factors: tuple[Band, ...] = (Band(checked("factor", factor, NonNegative), ages=ages),)
        if yearly := checked("by_year", list(by_year), Annotated[list[NonNegative], Field(max_length=YEARS)]):
            if factor != 1:
                raise InputError("Give either factor or by_year.")
            factors = tuple(Band(each, ages=ages, years=(h, h)) for h, each in enumerate(yearly, start=1))
        additions = (Band(checked("add", add, Annotated[Number, Field(ge=-1, le=1)]), ages=ages),)
        stress = Scenario(
            "stress",
            factors,
            additions,
            checked("years", years, Positive | None),
            preset=None if preset is None else PRESETS[checked("preset", preset, PresetName)],
            fade=checked("fade", fade, Fade | None),
            mortality_trend=checked("trend", trend, Trend),
        )
        if fault := contradiction(stress):
            raise InputError(f"This stress contradicts itself: {fault}")
        if preset and not self.sex:
            raise InputError(f"The factors of {preset} differ by sex. Give the life sex='M' or sex='F'.")
        return replace(self, _stress=stress)

    def commutation(
        self, rate: float, *, death_timing: DeathTiming = "mid_year", radix: float = 100_000, on: date | None = None
    ) -> pl.DataFrame:
        """`q`, `survivors`, `deaths`, D, N, S, C, M and R at a flat rate, for each age from this life's on."""
        person = self._person(on)
        if person.age % 1:
            raise InputError("Commutation columns need a whole age. Give one, or an age_basis other than 'exact'.")
        timing = checked("death_timing", death_timing, DeathTiming)
        return commutation_columns(person, checked("rate", rate, Number), timing, checked("radix", radix, Positive))

    @property
    def _rates(self) -> Rates:
        if self.sex:
            return self.table.of(self.sex)
        rates, *others = self.table.rates.values()
        if any(other is not rates for other in others):
            raise InputError(f"Table {self.table.name} has rates for each sex. Give sex='M' or sex='F'.")
        return rates

    def _person(self, on: date | None) -> Person:
        on, rates = date_of(on), self._rates
        if self.born is None:
            age, birth_year = self.age or 0.0, self.birth_year or 0
        elif on is None:
            raise InputError("A life given by its birth date needs a valuation date: add on=date(…).")
        elif on < self.born:
            raise InputError(f"This life is not yet born on {on}.")
        else:
            age, birth_year = float(age_on(self.born, on, self.age_basis)), self.born.year
        if int(age) not in (covered := rates.covered_ages(birth_year)):
            reach = f"ages {covered.start} to {covered.stop - 1}" if covered else "no age of that generation"
            raise InputError(f"Table {self.table.name} cannot value a life aged {age:.4g}: it covers {reach}.")
        stress, sex = self._stress or Scenario(BASE), SEXES.index(self.sex or SEXES[0])
        entry_age = ULTIMATE if self.entry_age is None else self.entry_age
        if self.born and self.entry_date:
            entry_age = int(age_on(self.born, self.entry_date, self.age_basis))
        return Person(rates.generation(birth_year, entry_age), age, self.mortality_multiplier, stress, sex)

    def _status(self, on: date | None) -> Status:
        return Status((self._person(on),))


@dataclass(frozen=True)
class _TwoLives(Insured):
    first: InstanceOf[Life]
    second: InstanceOf[Life]
    _last_survivor: ClassVar[bool]

    def __post_init__(self) -> None:
        check_fields(self)

    def _status(self, on: date | None) -> Status:
        return Status((self.first._person(on), self.second._person(on)), self._last_survivor)


class JointLife(_TwoLives):
    """Two independent lives, until the first death. It stands wherever a life does.

    >>> import vitalicia as vt
    >>> man = vt.Life(age=65, sex="M", table=vt.table("GR95"))
    >>> wife = vt.Life(age=62, sex="F", table=vt.table("GR95"))
    >>> round(vt.JointLife(man, wife).survival(20), 4)  # both are alive
    0.4086
    >>> round(man.survival(20) * wife.survival(20), 4)
    0.4086
    """

    _last_survivor = False


class LastSurvivor(_TwoLives):
    """Two independent lives, until the second death. It stands wherever a life does.

    >>> import vitalicia as vt
    >>> man = vt.Life(age=65, sex="M", table=vt.table("GR95"))
    >>> wife = vt.Life(age=62, sex="F", table=vt.table("GR95"))
    >>> round(vt.Annuity(10_000).pv(vt.LastSurvivor(man, wife), 0.035), 2)  # paid while either lives
    185672.46
    """

    _last_survivor = True
