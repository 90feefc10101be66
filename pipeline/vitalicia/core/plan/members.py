"""The columns that describe a member, and the lives that a member's pensions hang on."""

from dataclasses import replace
from datetime import date
from typing import Literal, get_args

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import Basis, Expenses, MortalityBasis
from vitalicia.core.basis.mortality import MortalityTable
from vitalicia.core.contracts.policies import SEX, SEXES, ColumnType
from vitalicia.core.numerics.arrays import Booleans, Floats, Integers
from vitalicia.core.numerics.dates import add_months, age_on, years_between
from vitalicia.core.plan.rules import Cause, Plan

Status = Literal["active", "deferred", "retired", "disabled", "survivor"]
STATUSES: tuple[Status, ...] = get_args(Status)
CAUSE_OF: dict[Status, Cause] = {
    "deferred": "turnover",
    "retired": "retirement",
    "disabled": "disability",
    "survivor": "death",
}
PRODUCT = "pension_plan"

MEMBER_COLUMNS: dict[str, ColumnType] = {
    "member_id": ColumnType(pl.String()),
    "birth_date": ColumnType(pl.Date()),
    "sex": ColumnType(SEX),
    "status": ColumnType(pl.Enum(STATUSES), "active"),
    "entry_date": ColumnType(pl.Date()),  # these two count for active members only
    "salary": ColumnType(pl.Float64()),
    "pension": ColumnType(pl.Float64()),  # and this one for the others
}

TICKS = 2**40  # in a year: fine enough to change no figure, and equal fractions of a year compare equal
_HEALTHY = "healthy"


def table_names(plan: Plan, mortality: MortalityBasis) -> tuple[str, str]:
    """The members' table, and that of the disabled."""
    healthy = plan.mortality_table or mortality.by_product["annuity"]
    return healthy, plan.disabled_mortality_table or healthy


def as_of(plan: Plan, basis: Basis) -> date:
    return plan.extract.as_of or basis.valuation_date


def basis_for(plan: Plan, basis: Basis) -> Basis:
    """The basis that `lives` refers to.

    A couple is valued on one table. So a disabled member's has disabled rates for one sex, and ordinary ones for the
    other.
    """
    healthy, disabled = (basis.mortality.tables[name] for name in table_names(plan, basis.mortality))
    tables = {_HEALTHY: healthy} | {
        sex: MortalityTable(disabled.name, {**healthy.rates, sex: rates}) for sex, rates in disabled.rates.items()
    }
    # A scenario's table stands in for the members', and not for a table of the disabled.
    kept = frozenset((str(sex), sex) for sex in disabled.rates if plan.disabled_mortality_table)
    mortality = MortalityBasis(tables, {"annuity": _HEALTHY}, basis.mortality.age_basis, kept)
    return replace(basis, as_of=as_of(plan, basis), mortality=mortality, expenses=Expenses())


def lives(members: pl.DataFrame, plan: Plan, *, disabled: bool) -> pl.DataFrame:
    """Each member and the assumed spouse, in the columns of a policy."""
    older_by = round(12 * plan.survivor_pension.age_difference) if plan.survivor_pension else 0
    is_man = (members["sex"] == "M").to_numpy()
    return members.select(
        "birth_date",
        "sex",
        table=pl.col("sex").cast(pl.String) if disabled else pl.lit(_HEALTHY),
        mortality_multiplier=plan.disabled_mortality_multiplier if disabled else 1.0,
        spouse_birth_date=add_months(members["birth_date"].to_numpy(), np.where(is_man, older_by, -older_by)),
        spouse_sex=pl.Series(SEXES, dtype=SEX).gather(is_man.astype(np.int64)),
        spouse_mortality_multiplier=1.0,
    )


def annuities(members: pl.DataFrame, plan: Plan, basis: Basis, inflation_add: float = 0.0) -> pl.DataFrame:
    """A pension that is already earned is an annuity like any other. The members have one status, not active.

    They serve only for scenarios with that `inflation_add`.
    """
    status, (amount, deferral) = members["status"][0], pension_terms(members, plan, basis)
    in_payment, in_deferment = plan.indexation(inflation_add)
    to_wait = np.maximum(deferral - years_between(as_of(plan, basis), basis.valuation_date), 0.0)
    return lives(members, plan, disabled=status == "disabled").with_columns(
        amount=amount * ((1 + in_deferment) / (1 + plan.deferred_indexation)) ** to_wait,
        deferral_years=deferral,
        frequency=plan.pension_frequency,
        timing=pl.lit(plan.pension_timing),
        escalation=plan.pension_indexation,
        indexed=in_payment != plan.pension_indexation,
        reversion=0.0 if status == "survivor" else plan.reversion,
    )


def pension_terms(members: pl.DataFrame, plan: Plan, basis: Basis) -> tuple[Floats, Floats]:
    """Each earned pension's yearly amount when it starts, and the years from `as_of` until then."""
    age = age_on(members["birth_date"].to_numpy(), as_of(plan, basis), basis.mortality.age_basis)
    deferral = np.maximum(plan.retirement_age - age, 0.0) * (members["status"] == "deferred").to_numpy()
    starts = members["starts"].to_numpy() if "starts" in members.columns else 0.0
    return members["pension"].to_numpy() * (1 + plan.deferred_indexation) ** deferral, deferral + starts


def ages(members: pl.DataFrame, basis: Basis) -> Floats:
    return age_on(members["birth_date"].to_numpy(), basis.valuation_date, basis.mortality.age_basis)


def entry_ages(members: pl.DataFrame, basis: Basis) -> Floats:
    return age_on(members["birth_date"].to_numpy(), members["entry_date"].to_numpy(), basis.mortality.age_basis)


def ticks_to_retirement(members: pl.DataFrame, plan: Plan, basis: Basis) -> Integers:
    """Whoever is past the retirement age retires on the valuation date."""
    return np.round(np.maximum(plan.retirement_age - ages(members, basis), 0.0) * TICKS).astype(np.int64)


def in_projection_order(members: pl.DataFrame, plan: Plan, basis: Basis) -> pl.DataFrame:
    """Those who share payment days lie together, and among them those who share a life."""
    phase = pl.Series(ticks_to_retirement(members, plan, basis) % TICKS)
    return members.sort("status", phase, "sex", "birth_date", maintain_order=True)


def spouses(members: pl.DataFrame, plan: Plan) -> pl.DataFrame:
    return lives(members, plan, disabled=False).select(birth_date="spouse_birth_date", sex="spouse_sex")


def off_table(
    people: pl.DataFrame, table: MortalityTable, basis: Basis, years_back: Floats | float = 0.0
) -> tuple[Booleans, Booleans]:
    """Who is too young for the table, and who is too old."""
    age = age_on(people["birth_date"].to_numpy(), basis.valuation_date, basis.mortality.age_basis) - years_back
    years, generation = np.unique(people["birth_date"].dt.year().to_numpy(), return_inverse=True)
    first, stop = np.full(people.height, -np.inf), np.full(people.height, np.inf)
    for sex, rates in table.rates.items():
        spans = [rates.covered_ages(int(year)) for year in years]
        chosen = (people["sex"] == sex).to_numpy()
        first[chosen] = np.array([span.start for span in spans])[generation[chosen]]
        stop[chosen] = np.array([span.stop for span in spans])[generation[chosen]]
    return (age < first) & (age < stop), age >= stop
