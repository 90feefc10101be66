"""Adds a plan's mortality, longevity and catastrophe charges to the run-off.

A pension that is already earned is an annuity, and is projected as one. Active members have a kernel of their own.
"""

from dataclasses import replace
from functools import partial

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import Expenses, in_provision
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.contracts.cohorts import TOTALS, cohorts_of
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.plan.actives import Actives
from vitalicia.core.plan.members import annuities, basis_for
from vitalicia.core.plan.run_off import future_charges
from vitalicia.core.solvency.biometric import charges_by_year
from vitalicia.core.solvency.regimes import Stresses
from vitalicia.core.solvency.risk_margin import HORIZON
from vitalicia.core.solvency.rules import BIOMETRIC
from vitalicia.steps.plan.project import PlanJob, ProjectedPlan
from vitalicia.steps.workspace import Host


def members_by_year(plan: ProjectedPlan, shocks: list[Scenario], curves: list[Curve], host: Host) -> Floats:
    """By curve, year and module, discounted to time 0."""
    project, chunks = partial(_project, plan.job, shocks, curves), plan.job.chunks()
    return sum(host.map("Projecting the plan's capital", project, chunks) if chunks else (), np.zeros(()))


def _project(job: PlanJob, shocks: list[Scenario], curves: list[Curve], chunk: slice) -> Floats:
    expenses, members = Expenses(share_of_benefits=job.basis.expenses.share_of_benefits), job.book(chunk).rows
    basis = replace(basis_for(job.plan, job.basis), expenses=expenses)
    if members["status"][0] == "active":
        actives, loading = Actives(members, job.plan, basis), in_provision("benefits", expenses, 1.0)
        charges = np.array([future_charges(actives, shocks, curve, loading) for curve in curves])
        return np.pad(charges, ((0, 0), (0, HORIZON - charges.shape[1]), (0, 0)))
    cohorts, _ = cohorts_of(annuities(members, job.plan, basis), basis.mortality.by_product)
    return charges_by_year(cohorts, cohorts.select(TOTALS).with_row_index("row"), basis, shocks, curves)[0]


def charges_today(plan: ProjectedPlan, stresses: Stresses) -> pl.DataFrame:
    """Each member's `status`, `sex`, `birth_year`, and the rise in the provision under each module's shock, or zero."""
    values = plan.job.run.scan("plan_members")
    rows = plan.job.run.scan("members").select("member_id", "status", "sex", birth_year=pl.col("birth_date").dt.year())
    scenarios = {"base": stresses.base, **{module: stresses.by_module[module] for module in BIOMETRIC}}
    for column, scenario in scenarios.items():
        provisions = values.filter(scenario=scenario.name).select("member_id", pl.col("provision").alias(column))
        rows = rows.join(provisions, on="member_id", maintain_order="left")
    return rows.with_columns((pl.col(*BIOMETRIC) - pl.col("base")).clip(0.0)).collect()
