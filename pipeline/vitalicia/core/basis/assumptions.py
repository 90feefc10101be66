"""A basis: the tables, the curve and the expenses. It is a value, and a run may have several."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import TYPE_CHECKING, TypeVar

import polars as pl

from vitalicia.core.basis.lapse import Lapse
from vitalicia.core.basis.mortality import MortalityTable
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.contracts.policies import Sex
from vitalicia.core.contracts.products import PRODUCTS, Product
from vitalicia.core.contracts.segments import OTHER, segment_of
from vitalicia.core.interest.cashflows import Leg
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.numerics.dates import AgeBasis
from vitalicia.frozen import frozen

if TYPE_CHECKING:
    from vitalicia.core.basis.accounting import Accounting


@frozen
class MortalityBasis:
    """A policy's `table` is a key of `tables`. Where it is null, `by_product` gives the key.

    A product that is missing from `by_product` has no default, as with death cover when the run names no table.
    """

    tables: Mapping[str, MortalityTable]
    by_product: Mapping[Product, str]
    age_basis: AgeBasis = "exact"
    irreplaceable: frozenset[tuple[str, Sex]] = frozenset()  # the rates that stay under a scenario with another table
    multiplier: float = 1.0  # a segment's, on both lives and on top of their own

    @property
    def select_tables(self) -> list[str]:
        return [name for name, table in self.tables.items() if table.select_years]


@dataclass(frozen=True)
class Expenses:
    """What it costs to run a policy: a yearly sum that grows with `inflation`, and shares of benefits and premiums.

    >>> import vitalicia as vt
    >>> man = vt.Life(age=65, sex="M", table=vt.table("GR95"))
    >>> annuity = vt.Annuity(10_000, term_years=1, timing="advance", expenses=vt.Expenses(40, share_of_benefits=0.01))
    >>> round(annuity.legs(man).expenses.pv(0.03), 2)
    140.0
    """

    per_policy: float = 0.0  # a year, in advance, while the policy is in force
    inflation: float = 0.0
    share_of_benefits: float = 0.0
    share_of_premiums: float = 0.0
    frequency: int = 1  # `per_policy` is paid in this many equal parts a year


@frozen
class Segment:
    """Where a segment departs from the run's basis. None is as the run has it."""

    table: str | None = None
    mortality_multiplier: float = 1.0
    # Each of the others replaces the field of `Basis` that has its name.
    expenses: Expenses | None = None
    lapse: Lapse | None = None
    accounting: "Accounting | None" = None


@frozen
class Basis:
    """A run's basis may have `segments`. Cohorts are then projected on what `of` gives for them, which has none."""

    valuation_date: date
    as_of: date  # when the policies' amounts and year counts were true
    mortality: MortalityBasis
    curve: Curve
    expenses: Expenses = field(default_factory=Expenses)
    accounting: "Accounting | None" = field(default=None, kw_only=True)  # changes no best estimate, but for surrenders
    lapse: Lapse = field(default=Lapse(), kw_only=True)
    segments: Mapping[str, Segment] = field(default_factory=dict, kw_only=True)  # in the run file's order
    segment: str = field(default=OTHER, kw_only=True)  # whose basis this is

    def of_segment(self, name: str) -> "Basis":
        """A name that is not among `segments`, such as `other` or `plan`, takes the run's own assumptions."""
        own = {key: value for key, value in vars(self.segments.get(name, Segment())).items() if value is not None}
        mortality = replace(self.mortality, multiplier=self.mortality.multiplier * own.pop("mortality_multiplier"))
        if table := own.pop("table", None):
            mortality = replace(mortality, by_product=dict.fromkeys(PRODUCTS, table))
        return replace(self, segment=name, segments={}, mortality=mortality, **own)

    def of(self, cohorts: pl.DataFrame) -> "Basis":
        """They must all be of one segment."""
        return self.of_segment(segment_of(cohorts))

    @property
    def lapses(self) -> list[Lapse]:
        """Its own and those of its segments, where they have rates."""
        return [each for each in (self.lapse, *(own.lapse for own in self.segments.values())) if each and each.rates]

    @property
    def has_lapses(self) -> bool:
        return bool(self.lapses)

    def curve_under(self, scenario: Scenario) -> Curve:
        return scenario.discount_curve(self.curve)


Factor = TypeVar("Factor", float, Floats)  # a scenario's `expense_factor`, or one for each of several

SIGN: dict[Leg, float] = {"benefits": 1.0, "premiums": -1.0, "expenses": 1.0}
# The column of a cohort that each leg is proportional to.
SCALED_BY: dict[Leg, str] = {"benefits": "amount", "premiums": "premium", "expenses": "lives"}


def expense_share(leg: Leg, expenses: Expenses, factor: Factor) -> Factor:
    """The expenses that go with a payment of 1 on that leg."""
    return {"benefits": expenses.share_of_benefits, "premiums": expenses.share_of_premiums}.get(leg, 0.0) * factor


def in_provision(leg: Leg, expenses: Expenses, factor: Factor) -> Factor:
    """What a payment of 1 adds to the provision, with the expenses that go with it."""
    return SIGN[leg] + expense_share(leg, expenses, factor)
