"""Values members of any status, under the three cost methods."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property, reduce
from operator import add
from typing import Any, Literal, get_args

import numpy as np
import polars as pl

from vitalicia.core.arrays import Floats
from vitalicia.core.basis import Basis
from vitalicia.core.cashflows import CashFlows
from vitalicia.core.cohorts import cohorts_of
from vitalicia.core.legs import Leg, Legs
from vitalicia.core.plan import kernels
from vitalicia.core.plan.actives import Actives
from vitalicia.core.plan.members import CAUSE_OF, Status, annuities, basis_for
from vitalicia.core.plan.rules import COST_METHODS, Cause, CostMethod, Plan
from vitalicia.core.projection.projector import Projector
from vitalicia.core.projection.totals import YEARS, Totals
from vitalicia.core.provision import expense_share, in_provision
from vitalicia.core.scenarios import Scenario

Scope = Literal["total", "accrued"]
Places = tuple[int, ...]  # in the list of scenarios
SCOPES: tuple[Scope, ...] = get_args(Scope)
CHUNK_VALUES = 100_000  # members × scenarios, which bounds a thread's memory


@dataclass(frozen=True)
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

    # The last part of a key lists the scenarios that those totals are of.
    benefits: dict[tuple[Status, Cause, Scope, Places], Totals] = field(default_factory=dict)
    survivors: Floats | None = None  # scenario, whole year from 0: members alive, in service or not
    contributions: Floats | None = None  # scenario, year; None where nobody is active
    movements: Floats | None = None  # scenario, year, cause or kernels.STAYING
    taken_as_paid: float = 0.0  # pensions due on the valuation date, which an earlier `as_of` leaves out

    def include(self, other: "PlanFlows") -> None:
        self.taken_as_paid += other.taken_as_paid
        for key, totals in other.benefits.items():
            self.benefits.setdefault(key, Totals.empty(totals.ends, len(totals.moments))).include(totals)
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


class PlanProjector:
    """Values a plan's members on one basis under a list of scenarios. Threads may share it."""

    def __init__(self, plan: Plan, basis: Basis, scenarios: Sequence[Scenario], aged_from: date | None = None) -> None:
        self.aged_from = aged_from  # as `Actives` takes it
        self.plan, self.scenarios, self.basis = plan, tuple(scenarios), basis_for(plan, basis)
        self.curves = [scenario.discount_curve(basis.curve) for scenario in scenarios]
        self.annuities = Projector(self.basis, scenarios)
        self._run_basis, self._places = basis, tuple(range(len(scenarios)))
        self.scope: Scope = "total" if plan.cost_method == "entry_age" else "accrued"  # what the provision covers
        self.methods = [each for each in COST_METHODS if each != "entry_age" or plan.technical_rate is not None]
        factors = np.array([scenario.expense_factor for scenario in scenarios], float)
        self._expense_share = expense_share("benefits", basis.expenses, factors)
        self._loading = in_provision("benefits", basis.expenses, factors)[:, np.newaxis]
        self._base_loading = in_provision("benefits", basis.expenses, 1.0)

    def chunks(self, members: pl.DataFrame) -> Iterator[tuple[int, int]]:
        """The offset and length of each piece to `project`, for members in projection order."""
        size, start = max(CHUNK_VALUES // max(len(self.scenarios), 24), 1), 0
        for count in members["status"].rle().struct["len"]:
            yield from ((start + offset, min(size, count - offset)) for offset in range(0, count, size))
            start += count

    def project(self, members: pl.DataFrame) -> tuple[MemberValues, PlanFlows]:
        """The members have one status."""
        if self._apart:
            return _together({places: part.project(members) for places, part in self._apart.items()})
        status = members["status"][0]
        return self._actives(members) if status == "active" else self._pensioners(members, status)

    @cached_property
    def _apart(self) -> "dict[Places, PlanProjector]":
        """Scenarios that change how salaries or pensions rise have other rules, and so a projection of their own."""
        alike: dict[tuple[float, float], list[int]] = {}
        for place, scenario in enumerate(self.scenarios):
            alike.setdefault((scenario.inflation_add, scenario.salary_growth_add), []).append(place)
        return (
            {
                tuple(places): PlanProjector(
                    self.plan, self._run_basis, [self.scenarios[i] for i in places], self.aged_from
                )
                for places in alike.values()
            }
            if len(alike) > 1
            else {}
        )

    def legs(self, flows: PlanFlows, scenario: int, status: Status | None = None) -> Legs:
        """The flows whose value is the provision under the plan's cost method."""
        by_entry_age = self.plan.cost_method == "entry_age"
        benefits = flows.payments(scenario, self.scope, status)
        contributes, share = by_entry_age and status in (None, "active"), float(self._expense_share[scenario])
        contributions = flows.future_contributions(scenario) if contributes else CashFlows()
        return Legs(benefits, contributions, benefits * share if share else CashFlows())

    def opening(self, flows: PlanFlows) -> dict[Leg, Floats]:
        """Of the first scenario's `legs`, by year: what falls at a whole number of years, in advance for the next."""
        covered = (
            each.opening for (*_, scope, places), each in flows.benefits.items() if scope == self.scope and 0 in places
        )
        benefits, due = sum(covered, np.zeros(YEARS)), self.legs(flows, 0).premiums
        premiums = np.bincount(due.times.astype(np.int64), due.amounts, YEARS).astype(float)
        return {"benefits": benefits, "premiums": premiums, "expenses": benefits * self._expense_share[0]}

    def _actives(self, members: pl.DataFrame) -> tuple[MemberValues, PlanFlows]:
        actives, technical_rate = (
            Actives(members, self.plan, self.basis, self.aged_from, self.scenarios),
            self.plan.technical_rate,
        )
        rates = np.zeros(members.height)
        if technical_rate is not None:
            rates = actives.entry_age_rates(technical_rate) * self._base_loading
        projected = actives.project(self.scenarios, self.curves, rates)
        values = np.moveaxis(projected.values, -1, 0)
        loaded = values * self._loading
        provision = loaded[kernels.PUC], loaded[kernels.UC], loaded[kernels.BENEFITS] - rates * values[kernels.SALARIES]
        level_cost = np.broadcast_to(rates * actives.first_years_salary(), values.shape[1:])
        normal_cost = loaded[kernels.PUC_COST], loaded[kernels.UC_COST], level_cost
        tpv = loaded[kernels.ACCRUED_BENEFITS_T]
        if self.plan.cost_method == "entry_age":
            tpv = loaded[kernels.BENEFITS_T] - rates * values[kernels.SALARIES_T]

        member_values = MemberValues(
            pv_benefits=values[kernels.BENEFITS],
            provision=dict(zip(self.methods, provision, strict=False)),
            normal_cost=dict(zip(self.methods, normal_cost, strict=False)),
            tpv=tpv,
            service_annuity=values[kernels.SERVICE_ANNUITY],
            contribution_rate=None if technical_rate is None else rates,
        )
        flows = PlanFlows({}, actives.survivors(self.scenarios), projected.contributions, projected.movements)
        for cause, both in projected.benefits.items():
            for scope, totals in zip(SCOPES, both, strict=True):
                flows.benefits["active", cause, scope, self._places] = totals
        return member_values, flows

    def _pensioners(self, members: pl.DataFrame, status: Status) -> tuple[MemberValues, PlanFlows]:
        policies = annuities(members, self.plan, self.basis, self.scenarios[0].inflation_add)
        amounts = policies["amount"].to_numpy()
        cohorts, membership = cohorts_of(policies, self.basis.mortality)
        projection = self.annuities.project(cohorts)
        pv, tpv = (unit["amount"][:, membership] * amounts for unit in (projection.pv, projection.tpv))
        loading, nothing = self._loading, np.zeros(pv.shape)
        provision, normal_cost = dict.fromkeys(self.methods, pv * loading), dict.fromkeys(self.methods, nothing)
        benefits = {(status, CAUSE_OF[status], scope, self._places): projection.totals["benefits"] for scope in SCOPES}
        flows = PlanFlows(benefits, self.annuities.survivors(cohorts, projection.lives))
        flows.taken_as_paid = projection.taken_as_paid["benefits"]
        return MemberValues(pv, provision, normal_cost, tpv * loading, nothing, None), flows

    def frame(self, values: MemberValues, keys: pl.Series) -> pl.DataFrame:
        """A row for each scenario and member, under the plan's cost method."""
        names, count = pl.Series("scenario", [scenario.name for scenario in self.scenarios]), len(keys)
        provision = pl.col("provision")
        return pl.DataFrame(
            {
                keys.name: keys.gather(np.tile(np.arange(count, dtype=np.uint32), len(names))),
                "scenario": names.gather(np.repeat(np.arange(len(names), dtype=np.uint32), count)),
                "pv_benefits": values.pv_benefits.ravel(),
                "provision": values.provision[self.plan.cost_method].ravel(),
                "normal_cost": values.normal_cost[self.plan.cost_method].ravel(),
                "duration": values.tpv.ravel(),
                "service_annuity": values.service_annuity.ravel(),
            }
        ).with_columns(  # at entry, two large values cancel and leave only rounding
            duration=pl.when(provision.abs() > 1e-9 * pl.col("pv_benefits")).then(pl.col("duration") / provision)
        )


def _together(parts: dict[Places, tuple[MemberValues, PlanFlows]]) -> tuple[MemberValues, PlanFlows]:
    """Projections of the same members under different scenarios, as one."""
    order, (values, flows) = np.argsort(np.concatenate(list(parts))), zip(*parts.values(), strict=True)

    def joined(arrays: list[Any]) -> Any:
        if isinstance(arrays[0], dict):
            return {method: joined([each[method] for each in arrays]) for method in arrays[0]}
        return None if arrays[0] is None else np.concatenate(arrays)[order]

    def fields(sources: Sequence[object], *names: str) -> dict[str, Any]:
        return {name: joined([getattr(source, name) for source in sources]) for name in names}

    benefits = {(*key[:3], places): each for places, (_, part) in parts.items() for key, each in part.benefits.items()}
    return (
        replace(values[0], **fields(values, "pv_benefits", "provision", "normal_cost", "tpv", "service_annuity")),
        replace(flows[0], benefits=benefits, **fields(flows, "survivors", "contributions", "movements")),
    )
