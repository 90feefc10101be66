"""Carries a plan's members to a later valuation date, with nobody dying or leaving.

The plan's `as_of` is given, and stays where it was.
"""

from dataclasses import replace

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import Expenses, in_provision
from vitalicia.core.basis.scenarios import BASE, Scenario
from vitalicia.core.change.rolling import Period, revalue, roll, value_of
from vitalicia.core.contracts.cohorts import TOTALS, cohorts_of
from vitalicia.core.contracts.policies import with_defaults
from vitalicia.core.contracts.streams import ROUNDING
from vitalicia.core.engine.survival import survivors
from vitalicia.core.interest.cashflows import CashFlows
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.numerics.dates import years_between
from vitalicia.core.plan.actives import Actives
from vitalicia.core.plan.benefit_formula import final_salaries
from vitalicia.core.plan.events import RECORD_COLUMNS
from vitalicia.core.plan.members import annuities, basis_for, off_table, pension_terms, table_names
from vitalicia.core.plan.membership import brought_forward, members_of, retired_since
from vitalicia.core.plan.rules import Extract, Plan
from vitalicia.core.plan.valuation import Members
from vitalicia.core.valuation import project
from vitalicia.frozen import frozen


@frozen
class RolledMembers:
    members: pl.DataFrame  # as they stand on the closing date, with their `provision` then
    opening: float
    steps: dict[str, float]
    past_the_table: int = 0


def roll_members(members: pl.DataFrame, plan: Plan, period: Period) -> list[RolledMembers]:
    """The members have one status, and are in projection order."""
    if members["status"][0] != "active":
        waits = pl.Series(pension_terms(members, plan, period.opening)[1] > 0)
        return [_roll_pensioners(members.filter(waits == each), plan, period, each) for each in waits.unique().sort()]
    later = retired_since(members, plan, period.rolled)
    parts = (later["status"] == status for status in ("active", "retired"))
    return [_roll_actives(members.filter(part), later.filter(part), plan, period) for part in parts if part.any()]


class _Opening:
    """What the opening run expected."""

    def __init__(self, members: pl.DataFrame, plan: Plan, period: Period) -> None:
        self.plan, self.period, instalment = plan, period, 1 / plan.pension_frequency
        # Totals are split at every curve's maturities, so this keeps apart the payments that count differently.
        cuts = period.years + np.array([-instalment, ROUNDING, instalment])
        cuts = cuts[cuts > ROUNDING]
        scenarios = [Scenario(BASE), Scenario("cuts", curve=Curve.from_spots(cuts, 0 * cuts))]
        values, flows = project(Members(members, plan), period.opening, scenarios)
        self.legs, self.normal_cost = flows.legs(0), values.normal_cost[plan.cost_method][0]
        disability, death = (flows.payments(0, plan.scope, cause=cause) for cause in ("disability", "death"))
        self.on_early_exits = (disability + death) * in_provision("benefits", period.opening.expenses, 1.0)
        self.value = float(values.provision[plan.cost_method][0].sum())

    def restarted(self, steps: dict[str, float], paid: float) -> dict[str, float]:
        """Where schedules restart with each run, the period pays for its own days, and `as_of` takes the difference.

        `paid` are the pensions in the step `payments`.
        """
        if not self.period.restarts:
            return steps
        outgo, per_year = self.legs.outgo, self.plan.pension_frequency
        share = (self.period.years - outgo.times) * per_year + (self.plan.pension_timing == "arrears")
        ahead = paid - float((outgo.amounts * np.clip(share, 0.0, 1.0)).sum())
        return steps | {"payments": steps["payments"] + ahead, "as_of": steps.get("as_of", 0.0) - ahead}


def _roll_pensioners(members: pl.DataFrame, plan: Plan, period: Period, waiting: bool) -> RolledMembers:
    """As annuities. Those `waiting` for a pension at `as_of` may begin to draw it within the period."""
    expenses = Expenses(share_of_benefits=period.opening.expenses.share_of_benefits)
    basis = replace(basis_for(plan, period.opening), expenses=expenses)
    policies = annuities(members, plan, basis)
    cohorts, membership = cohorts_of(policies, basis.mortality.by_product)
    opening = _Opening(members, plan, period) if waiting else None
    value = opening.value if opening else value_of(cohorts, revalue(cohorts, basis))
    rolled = roll(cohorts, value, replace(period, opening=basis))
    provision = rolled.units[TOTALS.index("amount"), membership] * policies["amount"].to_numpy()
    steps = opening.restarted(rolled.steps, -rolled.steps["payments"]) if opening else rolled.steps
    return RolledMembers(members.with_columns(provision=provision), value, steps, rolled.past_the_table)


def _roll_actives(members: pl.DataFrame, later: pl.DataFrame, plan: Plan, period: Period) -> RolledMembers:
    """All stay in service, or all retire. `later` are the same members on the closing date."""
    opening, stay = _Opening(members, plan, period), later["status"][0] == "active"
    actives = Actives(members, plan, basis_for(plan, period.opening))
    retires = np.repeat(actives.groups["retires"], actives.sizes)
    # One who is still in service on the closing date has not drawn a pension that starts at the retirement age.
    outgo = opening.on_early_exits if stay else opening.legs.outgo
    pensions = CashFlows(outgo.times, outgo.amounts * (outgo.times <= period.years + ROUNDING))
    net = pensions - _contributions(opening, retires)
    paid = float(net.amounts.sum())
    expected = opening.value * float(period.accumulation(0.0)) - float(
        (net.amounts * period.accumulation(net.times)).sum()
    )

    on_forwards, staying = Scenario("forwards", curve=_forward_curve(period)), Members(later, plan, with_payments=False)
    provision, unrounded = project(staying, period.rolled, [Scenario(BASE), on_forwards]).provisions[0]
    aged_exactly = unrounded
    if stay and period.opening.mortality.age_basis != "exact":
        ageing = replace(staying, aged_from=period.opening.valuation_date)
        aged_exactly = project(ageing, period.rolled, [on_forwards]).provisions[0, 0]

    earned_before = _earned_before(actives, members, period, retires, stay)
    surviving = aged_exactly * earned_before
    steps = {
        "service": float((aged_exactly - surviving).sum()),
        "unwind": expected + paid - opening.value,
        "payments": -paid,
        "survivorship": float(surviving.sum()) - expected,
        "age_rounding": float((unrounded - aged_exactly).sum()),
        "roll_down": float((provision - unrounded).sum()),
    }
    if stay:
        released = surviving - earned_before * _on_death(later, plan, period, on_forwards)
        rest = steps["survivorship"] - (mortality := _on_expected_deaths(actives, released, period.years))
        others_leave = any(map(any, (*plan.turnover.q, *plan.disability.q)))
        steps["survivorship"] = mortality
        steps["staying_in_service" if others_leave else "service"] = rest + (0.0 if others_leave else steps["service"])
    steps = opening.restarted(steps, float(pensions.amounts.sum()))
    return RolledMembers(later.with_columns(provision=provision), opening.value, steps)


def _contributions(opening: _Opening, retires: Floats) -> CashFlows:
    """The period's share of each year's. Every run starts the years afresh."""
    due, years = opening.legs.premiums, opening.period.years
    amounts = due.amounts * np.clip(years - due.times, 0.0, 1.0)
    first_year = np.clip(retires, ROUNDING, 1.0)  # one who retires within it pays for that part alone
    amounts[due.times == 0] = (opening.normal_cost * np.minimum(years / first_year, 1.0)).sum()
    return CashFlows(due.times, amounts)


def _earned_before(actives: Actives, members: pl.DataFrame, period: Period, retires: Floats, stay: bool) -> Floats:
    """The share of each closing provision that was earned by the opening date."""
    plan, before = actives.plan, actives.members["service"]
    if plan.cost_method == "entry_age":  # service is paid for by the contributions
        return np.ones(members.height)
    after = years_between(members["entry_date"].to_numpy(), period.end) if stay else before + retires
    elapsed = float(years_between(period.opening.as_of, period.opening.valuation_date))

    def earned(service: Floats) -> Floats:
        years: Floats = np.minimum(service, plan.service_cap or np.inf)
        if plan.cost_method == "unit_credit":  # on a salary that has risen meanwhile
            years *= final_salaries(plan, elapsed + service - before, 0 * service)
            years *= final_salaries(plan, 0 * service, service)
        return years

    share: Floats = np.divide(earned(before), earned(after), out=np.ones(members.height), where=after > 0)
    return share


def _on_death(members: pl.DataFrame, plan: Plan, period: Period, scenario: Scenario) -> Floats:
    """The value of each spouse's pension, if the member died on the closing date."""
    values = np.zeros(members.height)
    if plan.survivor_pension is None:
        return values
    today, basis = replace(plan, extract=Extract(survivors="assumed")), period.rolled
    dead = brought_forward(members, plan, float(years_between(period.opening.as_of, period.end)))
    dead = dead.select("birth_date", "sex", "entry_date", "salary", death_date=pl.lit(period.end))
    widows = members_of(with_defaults(dead, RECORD_COLUMNS).with_row_index(), today, basis)
    healthy = basis.mortality.tables[table_names(plan, basis.mortality)[0]]
    if (widows := widows.filter(~off_table(widows, healthy, basis)[0])).height:
        values[widows["index"]] = project(Members(widows, today), basis, [scenario]).provisions[0, 0]
    return values


def _on_expected_deaths(actives: Actives, released: Floats, years: float) -> float:
    by_life = np.add.reduceat(released, actives.groups["first"])
    alive = survivors(actives.groups["own"], by_life, actives.generations, [Scenario(BASE)], np.array([years]))
    return float(by_life.sum() - alive[0, 0])


def _forward_curve(period: Period) -> Curve:
    """The opening curve, as its own forward rates expect it on the closing date."""
    curve = period.opening.curve
    if len(set(curve.rates)) == 1:
        return curve
    bends = np.array(curve.maturities) - period.years
    maturities = np.append(bends[bends > ROUNDING], max(bends[-1], 0.0) + 1.0)
    return Curve.from_discounts(maturities, period.forward_discount(maturities))
