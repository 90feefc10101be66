"""Runs the kernel over a frame of active members."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.basis.scenarios import BASE, Scenario
from vitalicia.core.contracts.policies import OLDEST_AGE
from vitalicia.core.contracts.streams import Records
from vitalicia.core.engine.lives import lives_of
from vitalicia.core.engine.shocks import Shocks, mortality_shocks
from vitalicia.core.engine.survival import (
    Generations,
    blank_survival,
    own_rate,
    require_tables,
    stressed_rate,
    survivors,
)
from vitalicia.core.engine.timetables import discount_lanes
from vitalicia.core.engine.totals import Totals
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Floats, Integers
from vitalicia.core.numerics.dates import years_between
from vitalicia.core.numerics.lanes import WIDTH, aligned_zeros, from_lanes
from vitalicia.core.plan import kernels
from vitalicia.core.plan.benefit_formula import YEARS, benefit_rules, final_salaries
from vitalicia.core.plan.kernels import GROUP, MEMBER, MemberOutputs, Scratch, Timetable
from vitalicia.core.plan.members import TICKS, entry_ages, lives, ticks_to_retirement
from vitalicia.core.plan.rules import CAUSES, Cause, Plan
from vitalicia.errors import InputError
from vitalicia.frozen import frozen

_BATCH_TIMES = 4096  # about this many payment times are in memory at once
_LIVES = ("own", "disabled", "spouse")


@frozen
class ActiveProjection:
    values: Floats  # scenario, member, one of kernels.VALUES
    contributions: Floats  # scenario, year
    movements: Floats  # scenario, year, cause or kernels.STAYING
    benefits: dict[Cause, tuple[Totals, Totals]]  # total and accrued
    scratch: Scratch  # as the last group left it


class Actives:
    """Active members on the plan's own basis (`members.basis_for`). Quickest in `members.in_projection_order`.

    With `aged_from`, ages are rounded on that earlier day, and have advanced exactly since. Give the `scenarios` that
    they will be projected under, if any may have tables of its own.
    """

    def __init__(
        self,
        members: pl.DataFrame,
        plan: Plan,
        basis: Basis,
        aged_from: date | None = None,
        scenarios: Sequence[Scenario] = (),
    ) -> None:
        self.plan, self.rules = plan, benefit_rules(plan)
        self.members = np.zeros(members.height, MEMBER)
        self.members["service"] = years_between(members["entry_date"].to_numpy(), basis.valuation_date)
        self.members["salary"], self.members["entry_discount"] = members["salary"].to_numpy(), 1.0
        if elapsed := years_between(basis.as_of, basis.valuation_date):
            self.members["salary"] *= final_salaries(plan, np.array([elapsed]), np.zeros(1))
        self.members["turnover_row"] = plan.turnover.row_of(entry_ages(members, basis))
        self.groups, self.generations = _groups(
            members, plan, replace(basis, valuation_date=aged_from or basis.valuation_date), scenarios
        )
        if aged_from:
            older = years_between(aged_from, basis.valuation_date)
            self.groups["retires"] = np.maximum(self.groups["retires"] - older, 0.0)
            for life in _LIVES:
                self.groups[life]["age"] += older
        self.sizes = self.groups["end"] - self.groups["first"]

    def first_years_salary(self) -> Floats:
        """What each will earn in the coming year, or up to retirement if that is sooner."""
        salaries: Floats = self.members["salary"] * np.repeat(np.minimum(self.groups["retires"], 1.0), self.sizes)
        return salaries

    def entry_age_rates(self, technical_rate: float) -> Floats:
        """The share of salary that paid for all benefits at entry: the same projection, begun that many years ago."""
        groups, members = self.groups.copy(), self.members.copy()
        years_back = np.ceil(np.maximum.reduceat(members["service"], groups["first"])).astype(np.int64)
        for life in _LIVES:
            groups[life]["age"] -= years_back
        groups["retires"] += years_back
        groups["years"] += years_back
        members["service"] -= np.repeat(years_back, self.sizes)
        members["entry_discount"] = (1 + technical_rate) ** -(-members["service"] % 1)
        values = self._run(groups, members, [Scenario(BASE)], [Curve.flat(technical_rate)], False).values[0]
        salaries = values[:, kernels.SALARIES]
        rates: Floats = np.divide(values[:, kernels.BENEFITS], salaries, out=np.zeros(len(members)), where=salaries > 0)
        return rates

    def project(
        self,
        scenarios: Sequence[Scenario],
        curves: Sequence[Curve],
        contribution_rates: Floats,
        with_payments: bool = True,
    ) -> ActiveProjection:
        """Each scenario discounts on its own curve. All must add the same to inflation and to salary growth."""
        self._require_disabled_lives(scenarios)
        members = self.members.copy()
        members["contribution_rate"] = contribution_rates
        return self._run(self.groups, members, scenarios, curves, with_payments)

    def survivors(self, scenarios: Sequence[Scenario]) -> Floats:
        return survivors(
            self.groups["own"], self.sizes.astype(float), self.generations, scenarios, np.arange(OLDEST_AGE + 2.0)
        )

    def _run(
        self,
        groups: Records,
        members: Records,
        scenarios: Sequence[Scenario],
        curves: Sequence[Curve],
        with_payments: bool,
    ) -> ActiveProjection:
        if min(groups[life]["age"].min() for life in _LIVES) < 0:
            raise ValueError("A life is not yet born on entering the plan.")  # the kernel indexes by age unchecked
        shocks = mortality_shocks(scenarios)
        require_tables(self.generations, shocks)
        blocks, nothing = len(shocks.years), Totals.empty(curves)
        paid = [cause for cause, share in zip(CAUSES, self.rules.share, strict=True) if share and with_payments]
        benefits = {cause: (nothing.emptied(), nothing.emptied()) for cause in paid}
        out, scratch = blank_outputs(blocks, len(members)), blank_scratch(shocks)
        rules = benefit_rules(self.plan, scenarios[0])
        inputs = members, rules, self.generations, shocks, discount_by_block(curves, np.arange(float(YEARS)))
        for batch, on_retirement, on_exit in self.batches(groups):
            tables = timetable(on_retirement, curves, with_payments), timetable(on_exit, curves, with_payments)
            kernels.project_groups(batch, *inputs, tables, with_payments, scratch, out)
            for cause, both in benefits.items():
                table, position = tables[CAUSES.index(cause) // 2], CAUSES.index(cause) % 2
                for totals, flows in zip(both, table.flows[position], strict=True):
                    totals.record(
                        table.times.ravel(), flows.reshape(blocks, -1, WIDTH), self.plan.pension_timing == "advance"
                    )
        values, contributions, movements = (from_lanes(lanes, len(scenarios)) for lanes in out)
        return ActiveProjection(values, contributions, movements, benefits, scratch)

    def batches(self, groups: Records) -> Iterator[tuple[Records, Floats, Floats]]:
        """Groups, with the payment times of the pensions that start on retirement and on an earlier exit."""
        per_year, fraction = self.plan.pension_frequency, groups["retires"] % 1
        opens = np.diff(fraction, prepend=-1.0) != 0
        phase, lists = np.cumsum(opens) - 1, max(_BATCH_TIMES // (int(groups["years"].max()) * per_year), 1)
        on_exit = self.rules.share[kernels.DISABILITY :].any()
        for rows in np.split(np.arange(len(groups)), np.flatnonzero(np.diff(phase // lists)) + 1):
            batch, fractions = groups[rows], fraction[rows][opens[rows], np.newaxis]
            batch["phase"] = phase[rows] % lists
            waits = (np.arange(batch["years"].max() * per_year) + (self.plan.pension_timing == "arrears")) / per_year
            yield batch, fractions + waits, np.vstack([[1.0], fractions]) / 2 + waits if on_exit else np.zeros((0, 0))

    def _require_disabled_lives(self, scenarios: Sequence[Scenario]) -> None:
        """A disability pension is valued by the survivors of the disabled table, so there must be some."""
        if self.plan.disability_pension is None:
            return
        youngest, oldest = int(self.groups["own"]["age"].min()), int(np.ceil(self.plan.retirement_age))
        pairs = np.unique(np.column_stack([self.groups[life]["generation"] for life in _LIVES[:2]]), axis=0).T
        rates = own_rate(
            self.generations.q[pairs], np.reshape([1.0, self.plan.disabled_mortality_multiplier], (2, 1, 1))
        )
        for scenario in scenarios:
            sex = self.generations.sex[pairs[0]]
            worst = scenario.factors() * (scenario.path().max(axis=-1) if scenario.has_path else 1.0)
            stressed = stressed_rate(rates, worst[sex], scenario.additions()[sex])
            own, disabled = stressed[..., youngest:oldest] >= 1
            if (disabled & ~own).any():
                raise InputError(
                    f"Under scenario '{scenario.name}' no disabled member lives to the retirement age, so later "
                    "disability pensions cannot be valued. Soften the scenario, or check the disabled mortality."
                )


def _groups(
    members: pl.DataFrame, plan: Plan, basis: Basis, scenarios: Sequence[Scenario]
) -> tuple[Records, Generations]:
    life = members.select(pl.struct("sex", "birth_date").rle_id()).to_series().to_numpy()
    firsts: Integers = np.flatnonzero(np.diff(life.astype(np.int64), prepend=-1))
    leaders, count = members[firsts], len(firsts)
    couples = pl.concat(lives(leaders, plan, disabled=each) for each in (False, plan.disability_pension is not None))
    has_spouse = pl.lit(float(plan.survivor_pension is not None))
    found = lives_of(couples.with_columns(reversion=has_spouse), basis.mortality, basis.valuation_date, scenarios)
    q = found.generations.q
    for age in reversed(range(q.shape[1] - 1)):  # ages before a table begins take its first rate
        q[:, age] = np.where(np.isnan(q[:, age]), q[:, age + 1], q[:, age])

    groups = np.zeros(count, GROUP)
    groups["own"], groups["disabled"], groups["spouse"] = (
        found.holder[:count],
        found.holder[count:],
        found.spouse[:count],
    )
    groups["retires"] = ticks_to_retirement(leaders, plan, basis) / TICKS
    years_left = np.max([groups["retires"] + 1, *(found.years_left(groups[life]) for life in _LIVES)], axis=0)
    groups["years"], groups["first"], groups["end"] = np.ceil(years_left), firsts, [*firsts[1:], members.height]
    return groups, found.generations


def blank_outputs(blocks: int, members: int) -> MemberOutputs:
    return MemberOutputs(
        values=aligned_zeros(blocks, members, kernels.VALUES),
        contributions=aligned_zeros(blocks, YEARS),
        movements=aligned_zeros(blocks, YEARS, len(CAUSES) + 1),
    )


def blank_scratch(shocks: Shocks) -> Scratch:
    return Scratch(
        blank_survival(shocks),
        blank_survival(shocks),
        blank_survival(shocks),
        annuities=aligned_zeros(YEARS, 3, 2),
        weights=aligned_zeros(len(CAUSES), YEARS, 3),
        unit_values=aligned_zeros(len(CAUSES), YEARS, 2),
        started=aligned_zeros(len(CAUSES), YEARS, 2),
    )


def timetable(times: Floats, curves: Sequence[Curve], with_payments: bool) -> Timetable:
    discount = discount_by_block(curves, times)
    return Timetable(times, discount, aligned_zeros(2 if with_payments else 0, 2, *discount.shape[:-1]))


def discount_by_block(curves: Sequence[Curve], times: Floats) -> Floats:
    sets, set_of_block = discount_lanes(curves, times)
    if np.array_equal(set_of_block, np.arange(len(set_of_block))):
        return sets
    return sets.take(set_of_block, axis=0, out=aligned_zeros(len(set_of_block), *times.shape), mode="clip")
