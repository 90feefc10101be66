"""What a plan promises, and what is assumed about its members."""

from dataclasses import field
from datetime import date
from typing import Literal, get_args

import numpy as np

from vitalicia.core.contracts.policies import OLDEST_AGE, Timing
from vitalicia.core.numerics.arrays import Floats, Integers
from vitalicia.frozen import frozen

CostMethod = Literal["projected_unit_credit", "unit_credit", "entry_age"]
Service = Literal["completed", "prospective"]  # up to the exit, or up to the retirement age
Cause = Literal["retirement", "turnover", "disability", "death"]
Scope = Literal["total", "accrued"]  # of the pensions
ExitMeaning = Literal["left_service", "left_plan"]
Survivors = Literal["listed", "assumed"]  # whether the file has a row for each spouse whom a death has left

COST_METHODS: tuple[CostMethod, ...] = get_args(CostMethod)
CAUSES: tuple[Cause, ...] = get_args(Cause)
SCOPES: tuple[Scope, ...] = get_args(Scope)
YOUNGEST_ENTRY_AGE = 14  # Spain's working age until 1980
LARGEST_AGE_DIFFERENCE = 10  # so that the youngest entrant's spouse is born


@frozen
class Decrement:
    """Yearly probabilities of one kind of exit, as if it were the only kind.

    Row i is for those who entered from `entry_ages[i]` on, and has consecutive ages from `first_ages[i]`.
    """

    entry_ages: tuple[int, ...] = (0,)
    first_ages: tuple[int, ...] = (0,)
    q: tuple[tuple[float, ...], ...] = ((0.0,),)

    def row_of(self, entry_ages: Floats) -> Integers:
        return np.maximum(np.searchsorted(self.entry_ages, entry_ages, side="right") - 1, 0)

    def grid(self) -> Floats:
        """By row and age. Younger ages take the row's first rate."""
        grid = np.zeros((len(self.q), OLDEST_AGE + 2))
        for row, first, rates in zip(grid, self.first_ages, self.q, strict=True):
            row[:first], row[first : first + len(rates)] = rates[0], rates
        return grid


@frozen
class DisabilityPension:
    share: float = 1.0  # of the pension that the plan's formula gives
    service: Service = "completed"


@frozen
class SurvivorPension:
    share: float
    married: float = 1.0
    age_difference: float = 0.0  # the man's age less the woman's
    service: Service = "completed"
    after_service: bool = True  # also on the death of a retired, disabled or deferred member


@frozen
class Extract:
    """How to take the member file. None is the default, about which a run may have doubts."""

    as_of: date | None = None  # when its amounts were true; None: the valuation date
    exit_date_means: ExitMeaning | None = None
    survivors: Survivors | None = None


@frozen
class Plan:
    retirement_age: float
    accrual_rate: float
    salary_growth: float
    cost_method: CostMethod = "projected_unit_credit"
    technical_rate: float | None = None
    service_cap: float | None = None
    final_average_years: int = 1
    pension_frequency: int = 1
    pension_timing: Timing = "advance"
    pension_indexation: float = 0.0
    deferred_indexation: float = 0.0
    vesting_years: float | None = None  # None: leavers keep nothing
    disability_pension: DisabilityPension | None = None
    survivor_pension: SurvivorPension | None = None
    turnover: Decrement = Decrement()
    disability: Decrement = Decrement()
    mortality_table: str | None = None  # a table of the basis; None: the one for annuities
    disabled_mortality_table: str | None = None  # None: the same as the others'
    disabled_mortality_multiplier: float = 1.0
    extract: Extract = Extract()
    weights_final_salary: bool = True  # False only to explain a stored run that took the last whole year's salary
    indexed: bool = field(default=True, compare=False)  # the indexations are inflation. It moves no base value

    def indexation(self, inflation_add: float) -> tuple[float, float]:
        """In payment and in deferment, under a scenario. A pension that does not rise is not indexed."""
        added, paid, deferred = inflation_add * self.indexed, self.pension_indexation, self.deferred_indexation
        return float(paid and paid + added), float(deferred and deferred + added)

    @property
    def scope(self) -> Scope:
        """What the provision covers."""
        return "total" if self.cost_method == "entry_age" else "accrued"

    @property
    def methods(self) -> list[CostMethod]:
        return [each for each in COST_METHODS if each != "entry_age" or self.technical_rate is not None]

    @property
    def reversion(self) -> float:
        """The share of a member's own pension that is expected to pass to a spouse who outlives the member."""
        survivor = self.survivor_pension
        return survivor.share * survivor.married if survivor and survivor.after_service else 0.0
