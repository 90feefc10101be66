"""Projects the mortality, longevity, catastrophe and lapse charges through the run-off, policy by policy.

A pension that is already earned is an annuity, and is projected as one. Active members have a kernel of their own.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import Basis, Expenses, in_provision
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.contracts.cohorts import COHORT_TERMS, TOTALS, cohorts_of
from vitalicia.core.contracts.events import main_life
from vitalicia.core.contracts.policies import with_defaults
from vitalicia.core.contracts.segments import PLAN
from vitalicia.core.engine.surrenders import surrender_values_today
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.plan.actives import Actives
from vitalicia.core.plan.members import annuities, basis_for
from vitalicia.core.plan.run_off import future_charges
from vitalicia.core.solvency.biometric import charges_by_year, may_disagree, rises_today
from vitalicia.core.solvency.interest import Curves
from vitalicia.core.solvency.lapse import lapse_charges_by_year
from vitalicia.core.solvency.regimes import Stresses
from vitalicia.core.solvency.risk_margin import HORIZON
from vitalicia.core.solvency.rules import BIOMETRIC, LAPSE_SHOCKS
from vitalicia.steps.inputs import Assumptions
from vitalicia.steps.plan.project import PlanJob, ProjectedPlan
from vitalicia.steps.portfolio.group import Batch
from vitalicia.steps.portfolio.project import ProjectedPortfolio
from vitalicia.steps.solvency.read import Regimes
from vitalicia.steps.workspace import Host, Workspace
from vitalicia.storing.large_tables import read_unit_values
from vitalicia.storing.run import StoredRun, scan_files, scan_table

_MOST_POLICIES = 1_000_000  # held by a thread at once


@dataclass
class RunOff:
    """Charges are by pair of curves first, and by module last."""

    curves: list[Curves]  # regimes that have the same share a place
    by_year: Floats  # on the basic curve, discounted to time 0
    lapses_by_year: Floats  # the same
    premiums: Floats  # due from the first day of each year
    by_birth_year: dict[tuple[str, int], Floats] = field(default_factory=dict)  # now, on the valuation curve
    by_segment: dict[str, Floats] = field(default_factory=dict)  # the same
    lapses_by_segment: dict[str, Floats] = field(default_factory=dict)  # the same, of those that have lapse rates

    def add_today(self, key: tuple[str, int], charges: Floats) -> None:
        self.by_birth_year[key] = self.by_birth_year.get(key, 0.0) + charges


def project_run_off(
    chosen: Regimes,
    portfolio: ProjectedPortfolio | None,
    plan: ProjectedPlan | None,
    assumed: Assumptions,
    work: Workspace,
) -> RunOff:
    regimes = list({stresses.curves: stresses for stresses in chosen.stresses}.values())
    total, host = _blank(regimes), work.host
    if portfolio:
        project = partial(_project, assumed.basis, regimes, portfolio.batches, work.run)
        for part in host.map("Projecting capital", project, list(enumerate(portfolio.parts))):
            total.by_year += part.by_year
            total.lapses_by_year += part.lapses_by_year
            total.premiums += part.premiums
            for key, charges in part.by_birth_year.items():
                total.add_today(key, charges)
            for sums, more in ((total.by_segment, part.by_segment), (total.lapses_by_segment, part.lapses_by_segment)):
                sums |= {segment: sums.get(segment, 0.0) + charges for segment, charges in more.items()}
    if plan:
        today = [_members_today(plan, stresses) for stresses in regimes]
        total.by_year += _members_by_year(plan, _shocks(regimes), [each.basic for each in total.curves], host)
        charges = np.array([members.select(BIOMETRIC).to_numpy() for members in today])
        total.by_segment[PLAN] = charges.sum(axis=1)
        for sex, year, rows in today[0].with_row_index().group_by("sex", "birth_year").agg("index").iter_rows():
            total.add_today((sex, year), charges[:, rows].sum(axis=1))
    return total


def _blank(regimes: list[Stresses]) -> RunOff:
    by_year, lapses = (np.zeros((len(regimes), HORIZON, len(shocks))) for shocks in (BIOMETRIC, LAPSE_SHOCKS))
    return RunOff([stresses.curves for stresses in regimes], by_year, lapses, np.zeros(HORIZON))


def _shocks(regimes: list[Stresses]) -> list[Scenario]:
    return [regimes[0].by_module[module] for module in BIOMETRIC]  # the reform leaves them as they are


def _project(
    basis: Basis, regimes: list[Stresses], batches: list[Batch], run: StoredRun, numbered: tuple[int, tuple[Path, Path]]
) -> RunOff:
    """Today's charges come from the stored values, as those of `scr_policies` do."""
    number, part = numbered
    cohorts, run_off = with_defaults(scan_table("cohorts", [part[0]]).collect(), COHORT_TERMS), _blank(regimes)
    basis = basis.of(cohorts)
    units = _unit_values(part[1], regimes, BIOMETRIC)
    changes = _by_total(units[:, :, 1:] - units[:, :, :1])
    today, curves = np.zeros(changes["amount"].shape), [each.basic for each in run_off.curves]
    add_lapses = _lapses_of(cohorts, basis, regimes, part[1], partial(run.write, "surrender_values", part=number))
    for policies in policies_of(cohorts, batches, basis):
        by_year, premiums = charges_by_year(cohorts, policies, basis, _shocks(regimes), curves)
        run_off.by_year += by_year
        run_off.premiums += premiums
        today += rises_today(policies, changes)
        add_lapses(run_off, policies)

    run_off.by_segment[basis.segment] = today.sum(axis=1).reshape(len(regimes), -1)
    keys = cohorts.select(main_life(cohorts))
    # Cohorts of one sex and birth year lie together, though a key may come back.
    starts = np.flatnonzero(np.diff(keys["birth_year"] * 2 + keys["sex"].to_physical(), prepend=-1))
    for key, sums in zip(keys[starts].rows(), np.add.reduceat(today, starts, axis=1).T, strict=True):
        run_off.add_today(key, sums.reshape(len(regimes), -1))
    return run_off


def _unit_values(path: Path, regimes: list[Stresses], modules: Sequence[str]) -> Floats:
    """By TOTALS, regime, scenario and cohort. The base comes before the modules' shocks."""
    names = [each.name for one in regimes for each in (one.base, *(one.by_module[module] for module in modules))]
    return read_unit_values(path, names).reshape(len(TOTALS), len(regimes), 1 + len(modules), -1)


def _by_total(changes: Floats) -> dict[str, Floats]:
    return dict(zip(TOTALS, changes.reshape(len(TOTALS), -1, changes.shape[-1]), strict=True))


def _lapses_of(
    cohorts: pl.DataFrame, basis: Basis, regimes: list[Stresses], values: Path, store: Callable[[pl.DataFrame], None]
) -> Callable[[RunOff, pl.DataFrame], None]:
    """Stores today's surrender values, and returns what adds the lapse charges of some of the cohorts' policies."""
    if not (lapses := cohorts.select(basis.lapse.applies).to_series()).any():
        return lambda run_off, policies: None
    mass, owed = basis.lapse.mass or regimes[0].rules["lapse_mass"], surrender_values_today(cohorts, basis)
    store(cohorts.select("cohort", value=owed, mass=mass).filter(lapses))
    units = _unit_values(values, regimes, LAPSE_SHOCKS[:2])
    base, left = units[:, :, :1], np.zeros_like(units[:, :, :1])
    left[TOTALS.index("amount")] = owed
    changes = _by_total(np.concatenate([units[:, :, 1:] - base, mass * (left - base)], axis=2) * lapses.to_numpy())
    shocks, curves = [regimes[0].by_module[name] for name in LAPSE_SHOCKS[:2]], [each.curves.basic for each in regimes]

    def add(run_off: RunOff, policies: pl.DataFrame) -> None:
        run_off.lapses_by_year += lapse_charges_by_year(cohorts, policies, basis, shocks, mass, curves)
        today = rises_today(policies, changes).sum(axis=1).reshape(len(regimes), -1)
        run_off.lapses_by_segment[basis.segment] = run_off.lapses_by_segment.get(basis.segment, 0.0) + today

    return add


def policies_of(cohorts: pl.DataFrame, batches: list[Batch], basis: Basis) -> Iterator[pl.DataFrame]:
    """A cohort's totals where they will do, and its policies where they will not."""
    first, one_by_one = cohorts["cohort"][0], cohorts.select(may_disagree(basis)).to_series()
    row, money = (pl.col("cohort") - first).alias("row"), ("amount", "premium")
    frames = [cohorts.select(row, *money, pl.col("lives").cast(pl.Float64)).filter(~one_by_one)]
    batch = next(batch for batch in batches if batch.first <= first < batch.first + batch.count)
    for path in batch.policies if one_by_one.any() else ():
        if sum(frame.height for frame in frames) >= _MOST_POLICIES:
            yield pl.concat(frames)
            frames = []
        among = scan_files([path]).filter(pl.col("cohort").is_between(first, first + cohorts.height - 1))
        policies = among.select(row, *money, lives=pl.lit(1.0)).collect()
        frames.append(policies.filter(one_by_one.gather(policies["row"])))
    yield pl.concat(frames)


def _members_by_year(plan: ProjectedPlan, shocks: list[Scenario], curves: list[Curve], host: Host) -> Floats:
    """By curve, year and module, discounted to time 0."""
    project, chunks = partial(_project_members, plan.job, shocks, curves), plan.job.chunks()
    return sum(host.map("Projecting the plan's capital", project, chunks) if chunks else (), np.zeros(()))


def _project_members(job: PlanJob, shocks: list[Scenario], curves: list[Curve], chunk: slice) -> Floats:
    expenses, members = Expenses(share_of_benefits=job.basis.expenses.share_of_benefits), job.book(chunk).rows
    basis = replace(basis_for(job.plan, job.basis), expenses=expenses)
    if members["status"][0] == "active":
        actives, loading = Actives(members, job.plan, basis), in_provision("benefits", expenses, 1.0)
        charges = np.array([future_charges(actives, shocks, curve, loading) for curve in curves])
        return np.pad(charges, ((0, 0), (0, HORIZON - charges.shape[1]), (0, 0)))
    cohorts, _ = cohorts_of(annuities(members, job.plan, basis), basis.mortality.by_product)
    return charges_by_year(cohorts, cohorts.select(TOTALS).with_row_index("row"), basis, shocks, curves)[0]


def _members_today(plan: ProjectedPlan, stresses: Stresses) -> pl.DataFrame:
    """Each member's `status`, `sex`, `birth_year`, and the rise in the provision under each module's shock, or zero."""
    values = plan.job.run.scan("plan_members")
    rows = plan.job.run.scan("members").select("member_id", "status", "sex", birth_year=pl.col("birth_date").dt.year())
    scenarios = {"base": stresses.base, **{module: stresses.by_module[module] for module in BIOMETRIC}}
    for column, scenario in scenarios.items():
        provisions = values.filter(scenario=scenario.name).select("member_id", pl.col("provision").alias(column))
        rows = rows.join(provisions, on="member_id", maintain_order="left")
    return rows.with_columns((pl.col(*BIOMETRIC) - pl.col("base")).clip(0.0)).collect()
