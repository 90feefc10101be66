"""One member's provision, term by term."""

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import Basis, expense_share
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.contracts.cohorts import cohorts_of
from vitalicia.core.engine.payments import expected_payments
from vitalicia.core.plan import kernels
from vitalicia.core.plan.actives import Actives
from vitalicia.core.plan.members import annuities, basis_for
from vitalicia.core.plan.rules import CAUSES, Plan


def member_payments(member: pl.DataFrame, plan: Plan, basis: Basis, scenario: Scenario, rate: float) -> pl.DataFrame:
    """Rows whose `pv` adds up to the provision of a member (a frame of one row) with that contribution rate.

    A pension that is already earned has the rows of `expected_payments`. An active member has one for each exit that
    starts a pension: `payment` is the yearly pension that the provision covers, and `annuity` the value at the exit
    of 1 a year of it, the spouse's part included.
    """
    own_basis, share = basis_for(plan, basis), expense_share("benefits", basis.expenses, scenario.expense_factor)
    if member["status"][0] == "active":
        rows = _exits(Actives(member, plan, own_basis, scenarios=[scenario]), own_basis, scenario, rate)
    else:
        cohort, _ = cohorts_of(
            annuities(member, plan, own_basis, scenario.inflation_add), own_basis.mortality.by_product
        )
        rows = expected_payments(cohort, own_basis, scenario).with_columns(pl.col("leg").cast(pl.String))
    money = pl.col("payment", "expected", "pv")
    expenses = rows.filter(pl.col("leg") == "benefits", share > 0).with_columns(money * share, leg=pl.lit("expenses"))
    return pl.concat([rows, expenses]).sort("time", maintain_order=True)


def _exits(actives: Actives, basis: Basis, scenario: Scenario, rate: float) -> pl.DataFrame:
    curve, by_entry_age = basis.curve_under(scenario), actives.plan.cost_method == "entry_age"
    projected = actives.project([scenario], [curve], np.array([rate]))
    retires, scratch = actives.groups["retires"][0], projected.scratch
    periods, scope = int(np.ceil(retires)), kernels.TOTAL if by_entry_age else kernels.ACCRUED
    rows: list[tuple[str, str, float, float, float, float]] = []
    for k in range(periods + 1):
        if by_entry_age and k < periods and (paid := projected.contributions[0, k]):
            rows.append(("premiums", "in_service", k, projected.movements[0, k, kernels.STAYING], -paid, 1.0))
        time = (min(k, retires) + min(k + 1, retires)) / 2
        for cause, name in enumerate(CAUSES):
            if expected := scratch.started[cause, k, scope, 0] * (share := actives.rules.share[cause]):
                annuity = scratch.unit_values[cause, k, 0, 0] / share / curve.discount(time)
                rows.append(
                    ("benefits", name, time, projected.movements[0, min(k + 1, periods), cause], expected, annuity)
                )

    numbers = dict.fromkeys(("time", "probability", "expected", "annuity"), pl.Float64)
    frame = pl.DataFrame(rows, {"leg": pl.String, "event": pl.String, **numbers}, orient="row")
    times, discount = pl.col("time"), pl.Series(curve.discount(frame["time"].to_numpy()))
    return frame.select(
        "leg",
        "event",
        "time",
        (times + actives.groups["own"]["age"][0]).alias("age"),
        (times + actives.members["service"][0]).alias("service"),
        (pl.col("expected") / pl.col("probability")).alias("payment"),
        "probability",
        "expected",
        "annuity",
        discount=discount,
        pv=pl.col("expected") * pl.col("annuity") * discount,
    )
