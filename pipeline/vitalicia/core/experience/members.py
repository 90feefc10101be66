"""A plan's members, in the columns of the policies that a study reads."""

import polars as pl

from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.plan.members import table_names
from vitalicia.core.plan.membership import left_with_nothing, with_outcomes
from vitalicia.core.plan.rules import Plan


def as_policies(records: pl.DataFrame, plan: Plan, basis: Basis, others: list[str]) -> pl.DataFrame:
    """A member is followed for as long as the plan owes them anything. `others` are columns to carry along."""
    rows = with_outcomes(records, plan, basis)
    healthy, disabled = table_names(plan, basis.mortality)
    is_disabled, is_dated = pl.col("held") == "disabled", pl.coalesce("death_date", "exit_date").is_not_null()
    return (
        rows.with_columns(dropped_on=pl.when(left_with_nothing(rows, plan, basis)).then("left_on"))
        .filter(pl.col("outcome") != "not_started")
        .select(
            *("birth_date", "sex", "entry_date", "previous_id", *others),
            policy_id="member_id",
            # As the row gives them, since the living and the dead must be weighed alike.
            amount=pl.coalesce(pl.when(pl.col("pension") > 0).then("pension"), "salary", 0.0),
            table=pl.when(is_disabled).then(pl.lit(disabled)).otherwise(pl.lit(healthy)),
            mortality_multiplier=pl.when(is_disabled).then(plan.disabled_mortality_multiplier).otherwise(1.0),
            status=pl.when(pl.col("died_on").is_not_null() & ~is_dated).then(pl.lit("dead")),
            death_date=pl.when(is_dated).then("died_on"),
            exit_date=pl.min_horizontal("ended_on", "dropped_on"),
            is_member=True,
        )
    )
