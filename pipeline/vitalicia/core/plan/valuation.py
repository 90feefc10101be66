"""Values members of any status, under the three cost methods."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import reduce
from itertools import pairwise
from operator import add
from typing import Any, NamedTuple, Self

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import Basis, expense_share, in_provision
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.contracts.cohorts import cohorts_of
from vitalicia.core.engine.projection import Policies, project_policies
from vitalicia.core.engine.totals import YEARS, Totals
from vitalicia.core.interest.cashflows import CashFlows, Leg, Legs
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.plan import kernels
from vitalicia.core.plan.actives import Actives
from vitalicia.core.plan.members import CAUSE_OF, Status, annuities, basis_for
from vitalicia.core.plan.rules import SCOPES, Cause, CostMethod, Plan, Scope
from vitalicia.frozen import frozen

Places = tuple[int, ...]  # in the list of scenarios
CHUNK_VALUES = 100_000  # members × scenarios, which bounds a thread's memory


@frozen
class Members:
    """Some of a plan's members, of one status. Quickest in `members.in_projection_order`."""

    rows: pl.DataFrame
    plan: Plan
    aged_from: date | None = None  # as `Actives` takes it
    contribution_rates: Floats | None = None  # under entry age, if they are known already
    with_payments: bool = True  # False: only their values are wanted


@frozen
class MemberValues:
    """By scenario and member. Entry age is missing from the two dictionaries where there is no technical rate."""

    pv_benefits: Floats
    provision: dict[CostMethod, Floats]
    normal_cost: dict[CostMethod, Floats]
    tpv: Floats  # Σ t · PV_t of the provision under the plan's method
    service_annuity: Floats  # the value of 1 a year, in advance, while in service
    contribution_rate: Floats | None  # by member alone


@dataclass
class PlanFlows:
    """What some members are expected to do, and to be paid, under each scenario."""

    plan: Plan
    expense_shares: Floats  # by scenario: the expenses that go with a pension of 1
    # The last part of a key lists the scenarios that those totals are of.
    benefits: dict[tuple[Status, Cause, Scope, Places], Totals] = field(default_factory=dict)
    survivors: Floats | None = None  # scenario, whole year from 0: members alive, in service or not
    contributions: Floats | None = None  # scenario, year; None where nobody is active
    movements: Floats | None = None  # scenario, year, cause or kernels.STAYING
    taken_as_paid: float = 0.0  # pensions due on the valuation date, which an earlier `as_of` leaves out

    @classmethod
    def empty(cls, plan: Plan, basis: Basis, scenarios: Sequence[Scenario]) -> Self:
        return cls(
            plan, expense_share("benefits", basis.expenses, np.array([each.expense_factor for each in scenarios]))
        )

    @property
    def loading(self) -> Floats:
        """What a pension of 1 adds to the provision, as a column by scenario."""
        return 1.0 + self.expense_shares[:, np.newaxis]

    def include(self, other: "PlanFlows") -> None:
        self.taken_as_paid += other.taken_as_paid
        for key, totals in other.benefits.items():
            self.benefits.setdefault(key, totals.emptied()).include(totals)
        for name in ("survivors", "contributions", "movements"):
            if (more := getattr(other, name)) is not None:
                setattr(self, name, more if getattr(self, name) is None else getattr(self, name) + more)

    def payments(
        self, scenario: int, scope: Scope, status: Status | None = None, cause: Cause | None = None
    ) -> CashFlows:
        chosen = [
            totals.cashflows(places.index(scenario))
            for (its_status, its_cause, its_scope, places), totals in self.benefits.items()
            if its_scope == scope and status in (None, its_status) and cause in (None, its_cause) and scenario in places
        ]
        return reduce(add, chosen, CashFlows())

    def future_contributions(self, scenario: int) -> CashFlows:
        if self.contributions is None:
            return CashFlows()
        years = np.flatnonzero(self.contributions[scenario])
        return CashFlows(years, self.contributions[scenario, years])

    def legs(self, scenario: int, status: Status | None = None) -> Legs:
        """The flows whose value is the provision under the plan's cost method."""
        benefits, share = self.payments(scenario, self.plan.scope, status), float(self.expense_shares[scenario])
        contributes = self.plan.cost_method == "entry_age" and status in (None, "active")
        contributions = self.future_contributions(scenario) if contributes else CashFlows()
        return Legs(benefits, contributions, benefits * share if share else CashFlows())

    def opening(self) -> dict[Leg, Floats]:
        """Of the first scenario's `legs`, by year: what falls at a whole number of years, in advance for the next."""
        covered = (each.opening for key, each in self.benefits.items() if key[2] == self.plan.scope and 0 in key[3])
        benefits, due = sum(covered, np.zeros(YEARS)), self.legs(0).premiums
        premiums = np.bincount(due.times.astype(np.int64), due.amounts, YEARS).astype(float)
        return {"benefits": benefits, "premiums": premiums, "expenses": benefits * self.expense_shares[0]}


class PlanProjection(NamedTuple):
    values: MemberValues
    flows: PlanFlows

    @property
    def provisions(self) -> Floats:
        """Σ PV_t and Σ t · PV_t under the plan's cost method, by scenario and member."""
        return np.array([self.values.provision[self.flows.plan.cost_method], self.values.tpv])


def chunks(members: pl.DataFrame, scenarios: int = 1) -> list[slice]:
    """The pieces to project, of members in projection order."""
    size, edges = max(CHUNK_VALUES // max(scenarios, 24), 1), np.cumsum([0, *members["status"].rle().struct["len"]])
    return [slice(at, min(at + size, end)) for start, end in pairwise(edges.tolist()) for at in range(start, end, size)]


def project_members(book: Members, basis: Basis, scenarios: Sequence[Scenario]) -> PlanProjection:
    """Scenarios that change how salaries or pensions rise have other rules, and so a projection of their own."""
    alike: dict[tuple[float, float], list[int]] = {}
    for place, scenario in enumerate(scenarios):
        alike.setdefault((scenario.inflation_add, scenario.salary_growth_add), []).append(place)
    project = _actives if book.rows["status"][0] == "active" else _pensioners
    parts = {tuple(places): project(book, basis, [scenarios[each] for each in places]) for places in alike.values()}
    return _together(parts) if len(parts) > 1 else next(iter(parts.values()))


def _actives(book: Members, basis: Basis, scenarios: Sequence[Scenario]) -> PlanProjection:
    plan, flows = book.plan, PlanFlows.empty(book.plan, basis, scenarios)
    actives, rates = (
        Actives(book.rows, plan, basis_for(plan, basis), book.aged_from, scenarios),
        book.contribution_rates,
    )
    if rates is None and plan.technical_rate is not None:
        rates = actives.entry_age_rates(plan.technical_rate) * in_provision("benefits", basis.expenses, 1.0)
    paying = np.zeros(book.rows.height) if rates is None else rates
    projected = actives.project(scenarios, list(map(basis.curve_under, scenarios)), paying, book.with_payments)
    values = np.moveaxis(projected.values, -1, 0)
    loaded = values * flows.loading
    provision = loaded[kernels.PUC], loaded[kernels.UC], loaded[kernels.BENEFITS] - paying * values[kernels.SALARIES]
    level_cost = np.broadcast_to(paying * actives.first_years_salary(), values.shape[1:])
    normal_cost = loaded[kernels.PUC_COST], loaded[kernels.UC_COST], level_cost
    tpv = loaded[kernels.ACCRUED_BENEFITS_T]
    if plan.cost_method == "entry_age":
        tpv = loaded[kernels.BENEFITS_T] - paying * values[kernels.SALARIES_T]

    member_values = MemberValues(
        pv_benefits=values[kernels.BENEFITS],
        provision=dict(zip(plan.methods, provision, strict=False)),
        normal_cost=dict(zip(plan.methods, normal_cost, strict=False)),
        tpv=tpv,
        service_annuity=values[kernels.SERVICE_ANNUITY],
        contribution_rate=rates,
    )
    flows.contributions, flows.movements = projected.contributions, projected.movements
    flows.survivors = actives.survivors(scenarios) if book.with_payments else None
    for cause, both in projected.benefits.items():
        for scope, totals in zip(SCOPES, both, strict=True):
            flows.benefits["active", cause, scope, tuple(range(len(scenarios)))] = totals
    return PlanProjection(member_values, flows)


def _pensioners(book: Members, basis: Basis, scenarios: Sequence[Scenario]) -> PlanProjection:
    plan, status, flows = book.plan, book.rows["status"][0], PlanFlows.empty(book.plan, basis, scenarios)
    basis = basis_for(plan, basis)
    policies = annuities(book.rows, plan, basis, scenarios[0].inflation_add)
    cohorts, membership = cohorts_of(policies, basis.mortality.by_product)
    projection, amounts = project_policies(Policies(cohorts), basis, scenarios), policies["amount"].to_numpy()
    pv, tpv = (unit["amount"][:, membership] * amounts for unit in (projection.pv, projection.tpv))
    nothing = np.zeros(pv.shape)
    provision, normal_cost = dict.fromkeys(plan.methods, pv * flows.loading), dict.fromkeys(plan.methods, nothing)
    for scope in SCOPES:
        flows.benefits[status, CAUSE_OF[status], scope, tuple(range(len(scenarios)))] = projection.totals["benefits"]
    flows.survivors, flows.taken_as_paid = projection.survivors(), projection.taken_as_paid["benefits"]
    return PlanProjection(MemberValues(pv, provision, normal_cost, tpv * flows.loading, nothing, None), flows)


def _together(parts: dict[Places, PlanProjection]) -> PlanProjection:
    """Projections of the same members under different scenarios, as one."""
    order, (values, flows) = np.argsort(np.concatenate(list(parts))), zip(*parts.values(), strict=True)

    def joined(arrays: list[Any]) -> Any:
        if isinstance(arrays[0], dict):
            return {method: joined([each[method] for each in arrays]) for method in arrays[0]}
        return None if arrays[0] is None else np.concatenate(arrays)[order]

    def fields(sources: Sequence[object], *names: str) -> dict[str, Any]:
        return {name: joined([getattr(source, name) for source in sources]) for name in names}

    benefits = {(*key[:3], places): each for places, (_, part) in parts.items() for key, each in part.benefits.items()}
    return PlanProjection(
        replace(values[0], **fields(values, "pv_benefits", "provision", "normal_cost", "tpv", "service_annuity")),
        replace(
            flows[0], benefits=benefits, **fields(flows, "expense_shares", "survivors", "contributions", "movements")
        ),
    )
