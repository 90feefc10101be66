"""The plan's projection against direct sums, the annuity engine and the identities of pension funding."""

import random
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import polars as pl
import pytest

from support import books
from support.plan_reference import Member
from support.reference import Stress, months_after
from vitalicia.core import valuation as projecting
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.contracts.cohorts import cohorts_of
from vitalicia.core.engine.projection import Policies
from vitalicia.core.plan.members import MEMBER_COLUMNS, STATUSES, in_projection_order
from vitalicia.core.plan.rules import CAUSES, COST_METHODS, Decrement, DisabilityPension, Plan, SurvivorPension
from vitalicia.core.plan.valuation import Members
from vitalicia.errors import InputError
from vitalicia.steps.plan.measure import movements_by_year

ON = date(2023, 3, 31)
FLAT = ((1.0, 0.03),)
TURNOVER = Decrement(
    entry_ages=(20, 33),
    first_ages=(20, 33),
    q=(tuple(0.2 * 0.93**n for n in range(48)), tuple(0.3 * 0.9**n for n in range(35))),
)
DISABILITY = Decrement(first_ages=(18,), q=(tuple(0.002 * 1.07**n for n in range(50)),))
PLAIN = Plan(65, 0.015, 0.025, technical_rate=0.03)
FULL = replace(
    PLAIN,
    service_cap=28.5,
    final_average_years=4,
    pension_indexation=0.015,
    deferred_indexation=0.01,
    vesting_years=3,
    disability_pension=DisabilityPension(0.8, "prospective"),
    survivor_pension=SurvivorPension(0.6, 0.75, 2.5),
    turnover=TURNOVER,
    disability=DISABILITY,
    disabled_mortality_table="static",
    disabled_mortality_multiplier=1.5,
)


def member(age, service=None, status="active", sex="M"):
    row = {"birth_date": months_after(ON, -round(12 * age)), "sex": sex, "status": status}
    if status != "active":
        return row | {"pension": 9000.0}
    return row | {"entry_date": months_after(ON, -round(12 * service)), "salary": 30_000.0}


def random_actives(rng):
    """Young, old, about to retire and late; and two who share a life."""
    rows = []
    for youngest, oldest in ((19, 30), (30, 63), (64.1, 64.9), (66.6, 70)):
        born = books.awkward_date(rng, ON, -oldest, -youngest)
        for _ in range(2 if youngest == 30 else 1):
            entered = books.awkward_date(rng, ON, 16 - (ON - born).days / 365.25, 0)
            terms = {"birth_date": born, "entry_date": entered, "salary": rng.uniform(1e4, 1e5)}
            rows.append(terms | {"sex": "MF"[born.day % 2], "status": "active"})
    return rows


def project(rows, plan, basis, stresses=books.STRESSES[:1]):
    """The rows in the order in which they were valued, each scenario's curve, the values and the flows."""
    engine = books.engine_basis(basis)
    frame = pl.DataFrame(rows, {name: column.dtype for name, column in MEMBER_COLUMNS.items()})
    frame = in_projection_order(frame, plan, engine)
    scenarios = [books.engine_scenario(stress) for stress in stresses]
    curves = list(map(engine.curve_under, scenarios))
    return frame.to_dicts(), curves, *projecting.project(Members(frame, plan), engine, scenarios)


def annuity_value(row, basis, stresses, **terms):
    engine = books.engine_basis(basis)
    policy = {"birth_date": row["birth_date"], "sex": row["sex"], "amount": 1.0, "timing": "advance"} | terms
    cohorts, _ = cohorts_of(books.frame_of([policy]), engine.mortality.by_product)
    return projecting.project(Policies(cohorts), engine, list(map(books.engine_scenario, stresses))).pv["amount"][:, 0]


def close(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-6)


@pytest.mark.parametrize(
    ("plan", "age_basis", "checked"),
    [
        (replace(PLAIN, turnover=TURNOVER, disability=DISABILITY, pension_frequency=12), "exact", (0, 3, 9)),
        (replace(FULL, cost_method="entry_age"), "exact", (0, 3, 5, 6)),
        (replace(FULL, cost_method="unit_credit", retirement_age=66.5, pension_timing="arrears"), "nearest", (2, 8)),
        (
            replace(
                FULL,
                pension_frequency=2,
                salary_growth=-0.01,
                disability_pension=DisabilityPension(),
                survivor_pension=SurvivorPension(0.5, 1.0, -4, "prospective", after_service=False),
            ),
            "exact",
            (9,),
        ),
    ],
)
def test_active_members_agree_with_direct_sums(plan, age_basis, checked):
    basis = books.basis_on(ON, age_basis=age_basis)
    rows, curves, values, flows = project(random_actives(random.Random(sum(checked))), plan, basis, books.STRESSES)
    rates = [Member(row, plan, basis).contribution_rate() for row in rows]
    assert values.contribution_rate == pytest.approx(rates, rel=1e-9)

    for scenario in checked:
        all_benefits, provisions = Counter(), Counter()
        for position, (row, rate) in enumerate(zip(rows, rates, strict=True)):
            slow = Member(row, plan, basis, books.STRESSES[scenario])
            benefits, at = slow.benefits(), (scenario, position)
            net = {"entry_age": benefits["total"] | {key: -rate * paid for key, paid in slow.salaries().items()}}
            costs = {"entry_age": rate * row["salary"] * min(slow.retires, 1)}
            for method in ("projected_unit_credit", "unit_credit"):
                net[method] = benefits[method]
                costs[method] = slow.pv(benefits[f"{method} next"]) - slow.pv(benefits[method])
            assert values.pv_benefits[at] == close(slow.pv(benefits["total"]))
            assert values.tpv[at] == close(slow.pv(net[plan.cost_method], power=1))
            for method in COST_METHODS:
                assert values.provision[method][at] == close(slow.pv(net[method]))
                assert values.normal_cost[method][at] == close(costs[method])
            all_benefits.update(benefits["total"])
            provisions.update(net[plan.cost_method])

        for cause in CAUSES:
            paid = flows.payments(scenario, "total", cause=cause)
            direct = [(t, amount) for (its_cause, t), amount in all_benefits.items() if its_cause == cause]
            times, amounts = np.reshape(direct, (-1, 2)).T
            by_year = np.bincount(np.ceil(paid.times).astype(int), paid.amounts, 130)
            assert by_year == close(np.bincount(np.ceil(times).astype(int), amounts, 130))
        curve = curves[scenario]
        measures, moments = (
            flows.legs(scenario).net.measures(curve),
            [slow.pv(provisions, n) for n in range(3)],
        )
        assert measures.pv == close(moments[0])
        assert measures.duration == close(moments[1] / moments[0])
        assert measures.convexity == close((moments[1] + moments[2]) / moments[0])


@pytest.mark.parametrize("status", STATUSES[1:])
def test_earned_pensions_agree_with_direct_sums(status):
    plan, basis = (
        replace(FULL, pension_frequency=4, survivor_pension=SurvivorPension(0.6, 0.75, 10)),
        books.basis_on(ON),
    )
    # The last one's husband would be past the end of the table.
    people = [member(age, status=status, sex=sex) for age, sex in ((41.25, "F"), (70.5, "M"), (103.5, "F"))]
    rows, _, values, _ = project(people, plan, basis, books.STRESSES[:4])
    for scenario, stress in enumerate(books.STRESSES[:4]):
        slow = [Member(row, plan, basis, stress) for row in rows]
        for method in COST_METHODS:
            assert values.provision[method][scenario] == close([each.pv(each.pension_in_payment()) for each in slow])
            assert not values.normal_cost[method].any()


def test_exits_and_stayers_add_up_to_the_members():
    stresses = (*books.STRESSES, Stress(add=1.0))
    rows, _, _, flows = project(random_actives(random.Random(1)), FULL, books.basis_on(ON), stresses)
    for scenario in range(len(stresses)):
        years = movements_by_year(flows, scenario)
        gone = years.select(pl.sum_horizontal(CAUSES).cum_sum()).to_series()
        assert (gone + years["in_service"]).to_numpy() == pytest.approx(len(rows), rel=1e-13)
        assert years["in_service"][-1] == 0
    assert all(movements_by_year(flows, 0)[cause].sum() > 0.05 for cause in CAUSES)


@pytest.mark.parametrize("method", COST_METHODS)
def test_the_provision_is_zero_at_entry(method):
    entrants = [member(age, service=0) for age in (20, 37.25, 64.5)]
    _, _, values, _ = project(entrants, replace(FULL, cost_method=method), books.basis_on(ON, spots=FLAT))
    assert values.provision[method][0] == pytest.approx([0, 0, 0], abs=1e-8)
    assert (values.normal_cost[method] > 100).all()


@pytest.mark.parametrize("age", [65, 68.25])
def test_the_provision_at_retirement_is_the_annuitys_value(age):
    row, basis = member(age, service=20), books.basis_on(ON)
    plan = replace(FULL, final_average_years=1, pension_frequency=12)
    _, _, values, _ = project([row], plan, basis, books.STRESSES)
    spouse = {"spouse_birth_date": months_after(row["birth_date"], 30), "spouse_sex": "F", "reversion": 0.45}
    annuity = annuity_value(row, basis, books.STRESSES, frequency=12, escalation=0.015, indexed=True, **spouse)
    for method in COST_METHODS:
        assert values.provision[method][:, 0] == close(0.015 * 20 * 30_000 / 1.025 * annuity)
        assert not values.normal_cost[method].any()


@pytest.mark.parametrize(("age", "rises"), [(40, 24), (53, 11)])
def test_with_no_exit_but_death_a_member_is_a_deferred_annuity(age, rises):
    row, basis = member(age, service=10, sex="F"), books.basis_on(ON)
    _, _, values, _ = project([row], PLAIN, basis, books.STRESSES)
    waits = float(Member(row, PLAIN, basis).retires)
    a_year = 0.015 * 30_000 * annuity_value(row, basis, books.STRESSES, deferral_years=waits)
    assert values.pv_benefits[:, 0] == close(a_year * (10 + waits) * 1.025**rises)
    assert values.provision["projected_unit_credit"][:, 0] == close(a_year * 10 * 1.025**rises)
    assert values.normal_cost["projected_unit_credit"][:, 0] == close(a_year * 1.025**rises)
    assert values.provision["unit_credit"][:, 0] == close(a_year * 10 / 1.025)
    assert values.normal_cost["unit_credit"][:, 0] == close(a_year * (11 - 10 / 1.025))


@pytest.mark.parametrize("method", COST_METHODS)
@pytest.mark.parametrize("age", [45, 64, 65])
def test_nothing_jumps_on_a_birthday(method, age):
    plan, row = replace(FULL, cost_method=method), member(age, service=20.25)
    days = [project([row], plan, books.basis_on(ON + timedelta(n), spots=FLAT))[2] for n in (-1, 0, 1)]
    provisions = [values.provision[method].item() for values in days]
    assert provisions == pytest.approx([provisions[1]] * 3, rel=5e-4)


def test_the_entry_age_provision_is_the_past_contributions_accumulated():
    row, basis = member(50, service=12.5), books.basis_on(ON, spots=FLAT)
    plan = replace(PLAIN, turnover=TURNOVER, disability=DISABILITY, service_cap=15)
    _, _, values, _ = project([row], plan, basis)
    past = Member(row, plan, basis)
    past.origin = -past.service
    past.trace_lives()
    still_here = next(active for start, _, active in past.career(past.origin)[1] if start == 0)
    paid = sum(salary * 1.03**-t for (_, t), salary in past.salaries(past.origin).items() if t < 0)
    assert values.provision["entry_age"][0, 0] == close(values.contribution_rate[0] * paid / still_here)


def test_a_stress_that_kills_only_the_disabled_is_refused():
    with pytest.raises(InputError, match="no disabled member lives to the retirement age"):
        project([member(40, 5)], FULL, books.basis_on(ON), [Stress(factor=25.0, years=20)])


class BetterPaid(Member):
    def salary(self, year):
        """The rises to come are a point higher. Those in the past, which an average takes in, stay."""
        whole, part = divmod(year, 1)
        paid = [self.row["salary"] * (1.035 if k > 0 else 1.025) ** k for k in (int(whole), int(whole) + 1)]
        return paid[0] * float(1 - part) + paid[1] * float(part)


def test_faster_salary_growth_agrees_with_direct_sums():
    basis, rows = books.basis_on(ON), [member(50.5, 20), member(63.25, 10)]
    engine, scenarios = books.engine_basis(basis), [Scenario("faster", salary_growth_add=0.01), Scenario("base")]
    rows = project(rows, FULL, basis)[0]
    frame = pl.DataFrame(rows, {name: column.dtype for name, column in MEMBER_COLUMNS.items()})
    values, _ = projecting.project(Members(frame, FULL), engine, scenarios)
    for position, row in enumerate(rows):
        for scenario, slow in enumerate(kind(row, FULL, basis) for kind in (BetterPaid, Member)):
            benefits, rate = slow.benefits(), slow.contribution_rate()  # which no scenario changes
            net = slow.pv(benefits["total"]) - rate * slow.pv(slow.salaries())
            assert values.provision["entry_age"][scenario, position] == close(net)
            for method in ("projected_unit_credit", "unit_credit"):
                assert values.provision[method][scenario, position] == close(slow.pv(benefits[method]))
