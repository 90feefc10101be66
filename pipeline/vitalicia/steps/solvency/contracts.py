"""What a company's position adds up contract by contract: the MCR's capital at risk, and the surrender values."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.contracts.cohorts import COHORT_TERMS, TOTALS
from vitalicia.core.contracts.policies import with_defaults
from vitalicia.core.contracts.products import is_renewable
from vitalicia.core.engine.surrenders import surrender_values_today
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.solvency.at_risk import on_death_today, on_members_death_today
from vitalicia.core.solvency.biometric import rises_today
from vitalicia.steps.plan.project import PlanJob, ProjectedPlan
from vitalicia.steps.portfolio.group import Batch
from vitalicia.steps.portfolio.project import ProjectedPortfolio
from vitalicia.steps.solvency.read import Regimes
from vitalicia.steps.solvency.run_off import policies_of
from vitalicia.steps.workspace import Host
from vitalicia.storing.large_tables import read_unit_values
from vitalicia.storing.run import scan_table

_DOING = "Adding up the capital at risk"


class Sums(NamedTuple):
    capital_at_risk: float  # what a death today would pay or start, less the provision, where that is positive
    surrender_value: float
    best_estimate_with_options: float  # of the policies that have a surrender value, now or later


ContractSums = dict[str, Sums]  # by the scenario of each regime's best estimate


def add_up_contracts(
    regimes: Regimes, portfolio: ProjectedPortfolio | None, plan: ProjectedPlan | None, basis: Basis, host: Host
) -> ContractSums:
    scenarios = list({stresses.base.name: stresses.base for stresses in regimes.stresses}.values())
    sums = np.zeros((len(Sums._fields), len(scenarios)))
    if portfolio:
        sums = sum(host.map(_DOING, partial(_of_policies, basis, scenarios, portfolio.batches), portfolio.parts), sums)
    if plan and (chunks := plan.job.chunks()):
        sums[0] = sum(host.map(_DOING, partial(_of_members, plan.job, scenarios), chunks), sums[0])
    return {scenario.name: Sums(*each) for scenario, each in zip(scenarios, sums.T.tolist(), strict=True)}


def _of_policies(basis: Basis, scenarios: list[Scenario], batches: list[Batch], part: tuple[Path, Path]) -> Floats:
    cohorts = with_defaults(scan_table("cohorts", [part[0]]).collect(), COHORT_TERMS)
    basis, units = basis.of(cohorts), read_unit_values(part[1], [each.name for each in scenarios])
    rises = dict(zip(TOTALS, -units, strict=True))
    rises["amount"] += on_death_today(cohorts, basis, scenarios)
    at_risk = sum(rises_today(policies, rises).sum(axis=1) for policies in policies_of(cohorts, batches, basis))

    surrendered = surrender_values_today(cohorts, basis) * cohorts["amount"].to_numpy()
    will_have = cohorts.select(basis.lapse.applies & ~is_renewable() & any(basis.lapse.surrender_share))
    has_option = (surrendered > 0) | will_have.to_series().to_numpy()
    provisions = (units * cohorts.select(TOTALS).to_numpy().T[:, np.newaxis]).sum(axis=0)
    return np.array(np.broadcast_arrays(at_risk, surrendered.sum(), provisions[:, has_option].sum(axis=1)))


def _of_members(job: PlanJob, scenarios: list[Scenario], chunk: slice) -> Floats:
    book = job.book(chunk)
    if book.rows["status"][0] != "active":
        return np.zeros(len(scenarios))
    ids, values = book.rows.lazy().select("member_id"), job.run.scan("plan_members")
    provisions = pl.collect_all(
        ids.join(values.filter(scenario=each.name), on="member_id", maintain_order="left").select("provision")
        for each in scenarios
    )
    rises = on_members_death_today(book, job.basis, scenarios) - [each.to_series().to_numpy() for each in provisions]
    total: Floats = np.maximum(rises, 0.0).sum(axis=1)
    return total
