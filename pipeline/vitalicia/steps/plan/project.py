"""Values a plan's members in chunks. The chunks and the order of their sums do not depend on who runs them."""

from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import Basis, expense_share
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.contracts.policies import OLDEST_AGE
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.numerics.dates import years_between
from vitalicia.core.numerics.group_sums import GroupSums
from vitalicia.core.plan.funding import funding_sums
from vitalicia.core.plan.members import MEMBER_COLUMNS, PRODUCT, Status, ages, in_projection_order, table_names
from vitalicia.core.plan.rules import Plan
from vitalicia.core.plan.valuation import Members, MemberValues, PlanFlows, chunks
from vitalicia.core.valuation import project
from vitalicia.frozen import frozen
from vitalicia.reading.records.batch import KEPT
from vitalicia.steps.inputs import Assumptions
from vitalicia.steps.plan.read import PlanReading
from vitalicia.steps.portfolio.group import MOST_KEPT_VALUES
from vitalicia.steps.projected import Projected
from vitalicia.steps.workspace import Host, Workspace
from vitalicia.storing.plan import member_rows, write_plan
from vitalicia.storing.run import StoredRun

CENSUS = ("members", "men", "age", "service", "salary", "pension")


@dataclass
class PlanSums:
    flows: PlanFlows
    groups: GroupSums = field(default_factory=GroupSums)
    kept: GroupSums = field(default_factory=GroupSums)
    funding: Floats = field(default_factory=lambda: np.zeros(()))
    census: dict[Status, Floats] = field(default_factory=dict)  # sums of CENSUS
    costs: dict[Status, Floats] = field(default_factory=dict)  # provision or normal cost, method, scenario

    def include(self, other: "PlanSums") -> None:
        self.flows.include(other.flows)
        self.groups.include(other.groups)
        self.kept.include(other.kept)
        self.funding = self.funding + other.funding
        for mine, theirs in ((self.census, other.census), (self.costs, other.costs)):
            mine.update({status: mine.get(status, 0.0) + sums for status, sums in theirs.items()})


@frozen
class PlanJob:
    plan: Plan
    basis: Basis
    scenarios: list[Scenario]
    run: StoredRun
    members: Path
    summarised: tuple[str, ...]  # kept columns

    def scan(self) -> pl.LazyFrame:
        """The members, in projection order."""
        return pl.scan_ipc(self.members, glob=False, hive_partitioning=False)

    def chunks(self) -> list[slice]:
        return chunks(self.scan().select("status").collect(), len(self.scenarios))

    def book(self, chunk: slice) -> Members:
        return Members(self.scan()[chunk].collect(), self.plan)


@frozen
class ProjectedPlan(Projected):
    job: PlanJob
    sums: PlanSums


def project_plan(reading: PlanReading, assumed: Assumptions, work: Workspace) -> ProjectedPlan:
    plan, basis, scenarios, names = reading.plan, assumed.basis, list(assumed.scenarios), assumed.names
    members = pl.scan_ipc(reading.members, glob=False, hive_partitioning=False).collect()
    members = in_projection_order(members, plan, basis)
    members.write_ipc(path := work.scratch / "members.arrow", compression="uncompressed", record_batch_size=8192)
    kept = tuple(each.name for each in members if each.name.startswith(KEPT) and each.n_unique() <= MOST_KEPT_VALUES)
    job, sums = PlanJob(plan, basis, scenarios, work.run, path, kept), PlanSums(PlanFlows.empty(plan, basis, scenarios))
    for part in work.host.map("Projecting members", partial(_project, job), list(enumerate(job.chunks()))):
        sums.include(part)

    legs = {name: sums.flows.legs(position) for position, name in enumerate(names)}
    survivors = np.zeros((len(names), OLDEST_AGE + 2)) if sums.flows.survivors is None else sums.flows.survivors
    write_plan(work.run, plan)
    tables, paid = frozenset(table_names(plan, basis.mortality)), sums.flows.taken_as_paid
    return ProjectedPlan(
        legs,
        survivors,
        sums.groups,
        sums.kept,
        tables,
        job,
        sums,
        opening=sums.flows.opening(),
        taken_as_paid={"benefits": paid, "expenses": paid * expense_share("benefits", basis.expenses, 1.0)},
    )


def revalue_members(plan: ProjectedPlan, basis: Basis, scenarios: list[Scenario], host: Host, doing: str) -> Floats:
    """The provision under each of some other scenarios. Nothing is stored."""
    job = replace(plan.job, basis=basis, scenarios=scenarios)
    return sum(host.map(doing, partial(_provisions, job), job.chunks()), np.zeros(len(scenarios)))


def _provisions(job: PlanJob, chunk: slice) -> Floats:
    book = replace(job.book(chunk), with_payments=False)
    provisions: Floats = project(book, job.basis, job.scenarios).provisions[0].sum(axis=1)
    return provisions


def _retrospective(job: PlanJob, book: Members, values: MemberValues) -> Floats | None:
    """Each member's provision on the technical basis."""
    if job.plan.technical_rate is None:
        return None
    technical = replace(job.basis, curve=Curve.flat(job.plan.technical_rate))
    if technical.curve != job.basis.curve:
        values = project(
            replace(book, contribution_rates=values.contribution_rate, with_payments=False), technical
        ).values
    provisions: Floats = values.provision[job.plan.cost_method][0]
    return provisions


def _project(job: PlanJob, chunk: tuple[int, slice]) -> PlanSums:
    book, plan = job.book(chunk[1]), job.plan
    (values, flows), members = project(book, job.basis, job.scenarios), book.rows
    status, retrospective = members["status"][0], _retrospective(job, book, values)
    _store(job, chunk[0], book, values, retrospective)

    provision, ones, service = values.provision[plan.cost_method], np.ones(members.height), np.zeros(members.height)
    salary, pension = service, members["pension"].to_numpy()
    if status == "active":
        service = years_between(members["entry_date"].to_numpy(), job.basis.valuation_date)
        salary = members["salary"].to_numpy()
        pension = plan.accrual_rate * np.minimum(service, plan.service_cap or np.inf) * salary

    def summed(*keys: pl.Expr | str) -> GroupSums:
        return GroupSums.of(members.select(keys), ones, pension, provision, values.tpv)

    census = ones, (members["sex"] == "M").to_numpy(), ages(members, job.basis), service, salary, pension
    costs = [[each.sum(axis=1) for each in by_method.values()] for by_method in (values.provision, values.normal_cost)]
    sums = PlanSums(
        flows=flows,
        groups=summed(pl.lit(PRODUCT), "sex", pl.col("birth_date").dt.year()),
        census={status: np.sum(census, axis=1)},
        costs={status: np.array(costs)},
    )
    if retrospective is not None:
        sums.funding = funding_sums(provision, retrospective, values.service_annuity)
    for name in job.summarised:
        sums.kept.include(summed(pl.lit(name.removeprefix(KEPT)), name))
    return sums


def _store(job: PlanJob, part: int, book: Members, values: MemberValues, retrospective: Floats | None) -> None:
    members = book.rows
    kept = {name: name.removeprefix(KEPT) for name in members.columns if name.startswith(KEPT)}
    on_base: dict[str, Floats | None] = {
        "contribution_rate": values.contribution_rate,
        "retrospective_provision": retrospective,
        "entry_age_provision": None,
        "entry_age_normal_cost": None,
    }
    for method in job.plan.methods:
        on_base |= {f"{method}_provision": values.provision[method][0]}
        on_base |= {f"{method}_normal_cost": values.normal_cost[method][0]}
    rows = pl.DataFrame({**{name: members[name] for name in MEMBER_COLUMNS}, **on_base})
    job.run.write(
        "members", rows.hstack([members[name].alias(kept[name]) for name in kept]), part, extra=tuple(kept.values())
    )
    job.run.write("plan_members", member_rows(book, values, job.scenarios), part)
