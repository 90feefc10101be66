"""Active members' future charges and risk margin, against a nested valuation."""

from dataclasses import replace
from datetime import date
from math import sqrt

import polars as pl
import pytest

import vitalicia as vt
from support import books, nested, plan_nested
from support.plan_reference import Member
from support.reference import months_after
from vitalicia.core.contracts.policies import SEX
from vitalicia.core.plan.actives import Actives
from vitalicia.core.plan.members import basis_for
from vitalicia.core.plan.rules import Decrement, DisabilityPension, Plan, SurvivorPension
from vitalicia.core.plan.run_off import future_charges

ON = date(2023, 3, 31)
WITH_SPOUSES = Plan(65, 0.015, 0.02, technical_rate=0.03, survivor_pension=SurvivorPension(0.6, 0.8, 3, "prospective"))
FULL = replace(
    WITH_SPOUSES,
    pension_indexation=0.015,
    deferred_indexation=0.01,
    vesting_years=3,
    disability_pension=DisabilityPension(0.8),
    turnover=Decrement(q=((0.05,) * 70,)),
    disability=Decrement(q=((0.01,) * 70,)),
    disabled_mortality_multiplier=2.0,
)


def active(age, service, sex="M"):
    born, entered = (months_after(ON, -round(12 * years)) for years in (age, service))
    return {"birth_date": born, "sex": sex, "status": "active", "entry_date": entered, "salary": 30_000.0}


@pytest.mark.parametrize(
    ("plan", "rows", "years"),
    [
        # Two who share a life: a death costs more than it releases for the entrant alone.
        (WITH_SPOUSES, [active(45, 1), active(45, 25)], (0, 1, 19, 20, 21, 40)),
        (FULL, [active(59.25, 2), active(66, 30, "F")], (0, 2, 5, 6, 25)),
        (replace(FULL, cost_method="entry_age", pension_timing="arrears"), [active(60.5, 4, "F")], (0, 3, 5)),
        (replace(FULL, cost_method="unit_credit", pension_frequency=4), [active(62.75, 9)], (1, 3)),
    ],
)
def test_each_years_charges_agree_with_a_nested_valuation(plan, rows, years):
    basis = books.basis_on(ON)
    engine, shocks = books.engine_basis(basis), [books.engine_scenario(each) for each in nested.SHOCKS.values()]
    members = pl.DataFrame(rows, schema_overrides={"sex": SEX})
    found = future_charges(Actives(members, plan, basis_for(plan, engine)), shocks, engine.curve, 1.0)
    rates = [Member(row, plan, basis).contribution_rate() * (plan.cost_method == "entry_age") for row in rows]
    for year in years:
        each = [plan_nested.charges(row, plan, basis, year, rate) for row, rate in zip(rows, rates, strict=True)]
        mortality, longevity, catastrophe = (sum(one[module] for one in each) for module in nested.SHOCKS)
        assert found[year, :2] == pytest.approx([mortality, longevity], rel=1e-9, abs=1e-8)
        assert found[year, 2] == pytest.approx(catastrophe, rel=2e-3 if year else 1e-9, abs=1e-8)
    assert found[:, 1].sum() > 0


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_risk_margin_with_survivor_pensions_against_a_nested_valuation(tmp_path):
    rows, basis = [active(55, 2), active(61.5, 30, "F")], books.basis_on(ON, spots=((1.0, 0.03),))
    pl.DataFrame(rows).write_csv(path := tmp_path / "members.csv")
    survivor = {"share": 0.6, "married": 0.8, "age_difference": 3, "service": "prospective"}
    plan = {"members": path, "retirement_age": 65, "accrual_rate": 0.015, "salary_growth": 0.02}
    settings = {"standard_scenarios": False, "plan": plan | {"survivor_pension": survivor}, "solvency": {}}
    run = vt.value(valuation_date=ON, rate=0.03, table=books.engine_table("generational"), settings=settings)

    members = [Member(row, WITH_SPOUSES, basis) for row in rows]
    flows = [(t, x) for each in members for (_, t), x in each.benefits()["projected_unit_credit"].items()]
    margin = 0.0
    for year in range(62):
        each = [plan_nested.charges(row, WITH_SPOUSES, basis, year) for row in rows]
        m, lo, c = (sum(one[module] for one in each) for module in nested.SHOCKS)
        life = sqrt(m * m + lo * lo + c * c - 0.5 * m * lo + 0.5 * m * c)
        best_estimate = sum(amount * 1.03**-t for t, amount in flows if t > year)
        margin += 0.06 * (life + min(0.3 * life, 0.0045 * best_estimate)) / 1.03
    assert run.scr.filter(module="risk_margin")["amount"].item() == pytest.approx(margin, rel=1e-4)
