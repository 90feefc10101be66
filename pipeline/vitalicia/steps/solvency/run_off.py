"""Projects the mortality, longevity, catastrophe and lapse charges through the run-off, policy by policy.

A pension that is already earned is an annuity, and is projected as one. Active members have a kernel of their own.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import Basis, Expenses, in_provision
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.contracts.cohorts import RARE_TERMS, TOTALS, cohorts_of
from vitalicia.core.contracts.events import main_life
from vitalicia.core.contracts.policies import with_defaults
from vitalicia.core.contracts.segments import PLAN
from vitalicia.core.engine.projection import Projection
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.numerics.distinct import distinct_rows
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
from vitalicia.steps.portfolio.project import Chunk, ProjectedPortfolio, Rider
from vitalicia.steps.solvency.contracts import Sums, members_at_risk, rises_on_death, surrender_sums
from vitalicia.steps.solvency.read import Regimes
from vitalicia.steps.workspace import Host
from vitalicia.storing.run import StoredRun, scan_files

_RIDER = "run_off"
_MOST_POLICIES = 1_000_000  # held by a thread at once


@dataclass
class RunOff:
    """Charges are by pair of curves first, and by module last."""

    curves: list[Curves]  # regimes that have the same share a place
    by_year: Floats  # on the basic curve, discounted to time 0
    lapses_by_year: Floats  # the same
    premiums: Floats  # due from the first day of each year
    contracts: Floats  # by `Sums`, for a company's whole position
    by_birth_year: dict[tuple[str, int], Floats] = field(default_factory=dict)  # now, on the valuation curve
    by_segment: dict[str, Floats] = field(default_factory=dict)  # the same
    lapses_by_segment: dict[str, Floats] = field(default_factory=dict)  # the same, of those that have lapse rates

    def add_today(self, key: tuple[str, int], charges: Floats) -> None:
        self.by_birth_year[key] = self.by_birth_year.get(key, 0.0) + charges


def riders_for(chosen: Regimes, assumed: Assumptions, run: StoredRun) -> dict[str, Rider]:
    """The policies' part is done as their cohorts are projected."""
    is_company = bool(chosen.settings.company)
    work = partial(_of_cohorts, assumed.basis, _distinct(chosen), is_company, assumed.names, run)
    return {_RIDER: Rider(work, needs_streams=True)}


def project_run_off(
    chosen: Regimes, portfolio: ProjectedPortfolio | None, plan: ProjectedPlan | None, host: Host
) -> RunOff:
    total = _blank(regimes := _distinct(chosen))
    for part in portfolio.found[_RIDER] if portfolio else ():
        total.by_year += part.by_year
        total.lapses_by_year += part.lapses_by_year
        total.premiums += part.premiums
        total.contracts += part.contracts
        for key, charges in part.by_birth_year.items():
            total.add_today(key, charges)
        for sums, more in ((total.by_segment, part.by_segment), (total.lapses_by_segment, part.lapses_by_segment)):
            sums |= {segment: sums.get(segment, 0.0) + charges for segment, charges in more.items()}
    if plan and chosen.settings.company and (chunks := plan.job.chunks()):
        at_risk = partial(members_at_risk, plan.job, [each.base for each in regimes])
        total.contracts[:, 0] += sum(host.map("Adding up the capital at risk", at_risk, chunks))
    if plan:
        today = [_members_today(plan, stresses) for stresses in regimes]
        total.by_year += _members_by_year(plan, _shocks(regimes), [each.basic for each in total.curves], host)
        charges = np.array([members.select(BIOMETRIC).to_numpy() for members in today])
        total.by_segment[PLAN] = charges.sum(axis=1)
        for sex, year, rows in today[0].with_row_index().group_by("sex", "birth_year").agg("index").iter_rows():
            total.add_today((sex, year), charges[:, rows].sum(axis=1))
    return total


def _distinct(chosen: Regimes) -> list[Stresses]:
    return list({stresses.curves: stresses for stresses in chosen.stresses}.values())


def _blank(regimes: list[Stresses]) -> RunOff:
    by_year, lapses = (np.zeros((len(regimes), HORIZON, len(shocks))) for shocks in (BIOMETRIC, LAPSE_SHOCKS))
    sums = np.zeros((len(regimes), len(Sums._fields)))
    return RunOff([stresses.curves for stresses in regimes], by_year, lapses, np.zeros(HORIZON), sums)


def _shocks(regimes: list[Stresses]) -> list[Scenario]:
    return [regimes[0].by_module[module] for module in BIOMETRIC]  # the reform leaves them as they are


def _of_cohorts(
    basis: Basis,
    regimes: list[Stresses],
    is_company: bool,
    names: list[str],
    run: StoredRun,
    chunk: Chunk,
    projection: Projection,
) -> RunOff:
    """Today's charges come from the values that are stored, as those of `scr_policies` do."""
    cohorts, basis, laid = projection.cohorts, basis.of_segment(chunk.segment), projection.laid
    cohorts = with_defaults(cohorts, {name: each for name, each in RARE_TERMS.items() if name not in cohorts.columns})
    run_off, bases, curves = _blank(regimes), [each.base for each in regimes], [each.curves.basic for each in regimes]

    def units(scenarios: Sequence[Scenario]) -> dict[str, Floats]:
        places = [names.index(each.name) for each in scenarios]
        nothing = np.zeros((len(places), cohorts.height))
        return {"amount": nothing} | {total: each[places] for total, each in projection.pv.items()}

    def changes(modules: Sequence[str]) -> dict[str, Floats]:
        """By total, then by module and regime, and by cohort."""
        shocked = units([each.by_module[module] for module in modules for each in regimes])
        return {total: each - np.tile(base[total], (len(modules), 1)) for total, each in shocked.items()}

    def by_regime(rises: Floats) -> Floats:
        return rises.reshape(-1, len(regimes)).T

    base, lapses = units(bases), cohorts.select(basis.lapse.applies).to_series().to_numpy()
    owed = projection.surrendering.today() if is_company or lapses.any() else np.zeros(0)
    if lapses.any():
        mass = basis.lapse.mass or regimes[0].rules["lapse_mass"]
        run.write("surrender_values", cohorts.select("cohort", value=owed, mass=mass).filter(lapses), chunk.number)
        on_lapse = {
            total: np.vstack([each, mass * (owed * (total == "amount") - base[total])]) * lapses
            for total, each in changes(LAPSE_SHOCKS[:2]).items()
        }
        run_off.lapses_by_segment[basis.segment] = np.zeros((len(regimes), len(LAPSE_SHOCKS)))
    if is_company:
        on_death = rises_on_death(cohorts, basis, bases, base)
        run_off.contracts[:, 1:] = surrender_sums(cohorts, basis, base, owed)

    biometric, today = changes(BIOMETRIC), np.zeros((len(BIOMETRIC) * len(regimes), cohorts.height))
    for policies in _policies_of(cohorts, chunk.batch, basis):
        by_year, premiums = charges_by_year(cohorts, policies, basis, _shocks(regimes), curves, laid, chunk.among)
        run_off.by_year += by_year
        run_off.premiums += premiums
        today += rises_today(policies, biometric)
        if lapses.any():
            shocks = [regimes[0].by_module[name] for name in LAPSE_SHOCKS[:2]]
            run_off.lapses_by_year += lapse_charges_by_year(
                projection.surrendering, policies, shocks, mass, curves, laid, owed
            )
            run_off.lapses_by_segment[basis.segment] += by_regime(rises_today(policies, on_lapse).sum(axis=1))
        if is_company:
            run_off.contracts[:, 0] += rises_today(policies, on_death).sum(axis=1)

    run_off.by_segment[basis.segment] = by_regime(today.sum(axis=1))
    examples, key = distinct_rows(keys := projection.cohorts.select(main_life(projection.cohorts)))
    sums = np.column_stack([np.bincount(key, each) for each in today])
    run_off.by_birth_year = dict(zip(keys[examples].rows(), map(by_regime, sums), strict=True))
    return run_off


def _policies_of(cohorts: pl.DataFrame, batch: Batch, basis: Basis) -> Iterator[pl.DataFrame]:
    """A cohort's totals where they will do, and its policies where they will not."""
    first, one_by_one = cohorts["cohort"][0], cohorts.select(may_disagree(basis)).to_series()
    row, money = (pl.col("cohort") - first).alias("row"), ("amount", "premium")
    frames = [cohorts.select(row, *money, pl.col("lives").cast(pl.Float64)).filter(~one_by_one)]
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
