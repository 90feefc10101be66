"""Factors by sex, age and projection year, and other tables, in the kernel and against the plain reference."""

import random
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

import vitalicia as vt
from support import books, plans
from support.agreement import assert_agrees
from support.books import OTHER_TABLES, PATHS, STRESSES, basis_on, project
from support.reference import Stress
from support.small_runs import CLEAN
from vitalicia.core.basis.scenarios import STANDARD_SCENARIOS, FactorGrid, Scenario
from vitalicia.core.engine.payments import expected_payments
from vitalicia.core.engine.shocks import NEVER, mortality_shocks
from vitalicia.settings.run import RunSettings
from vitalicia.storing.assumptions import stored_scenarios
from vitalicia.storing.run import open_run
from vitalicia.storing.store import Store

BASIS = basis_on(date(2024, 1, 30), date(2023, 8, 31), per_policy=45.0, inflation=0.025)
PLAIN = (Stress(),) * 7


@pytest.mark.parametrize("age_basis", ["exact", "last"])
def test_a_real_book_agrees_with_the_reference(age_basis):
    basis = replace(BASIS, age_basis=age_basis)
    assert_agrees(books.real_book(random.Random(age_basis), basis, 40), basis, (*PATHS, *OTHER_TABLES, STRESSES[3]))


def test_blocks_that_cut_time_differently_do_not_disturb_each_other():
    book = books.real_book(random.Random(3), BASIS, 60)
    leaders = (STRESSES[3], PATHS[2], OTHER_TABLES[0], STRESSES[1], PATHS[0], OTHER_TABLES[1])
    _, pv, _ = project(book, BASIS, [stress for leader in leaders for stress in (leader, *PLAIN)])
    for block, leader in enumerate(leaders):
        np.testing.assert_allclose(pv[8 * block], project(book, BASIS, [leader])[1][0], rtol=1e-11, atol=1e-8)
        np.testing.assert_allclose(pv[8 * block + 1], pv[1], rtol=1e-11, atol=1e-8)


def test_a_block_without_a_path_keeps_its_bits_and_its_few_pieces():
    book = books.real_book(random.Random(4), BASIS, 40)
    alone, beside = (project(book, BASIS, (*STRESSES[:8], *more))[1][:8] for more in ((), PATHS[:1]))
    assert (alone == beside).all()
    ends = mortality_shocks([*STANDARD_SCENARIOS, books.engine_scenario(PATHS[2])]).ends
    assert [sorted(set(block) - {NEVER}) for block in ends.tolist()] == [[1], [1], [1, 2, 3]]


@pytest.mark.parametrize("stress", [*PATHS, *OTHER_TABLES])
def test_listed_payments_add_up_and_show_the_rate_that_was_used(stress):
    basis = basis_on(date(2020, 12, 31))
    policy = {"product": "term", "term_years": 50.0, "birth_date": date(1950, 12, 31), "sex": "F", "amount": 1.0}
    cohort, _ = books.cohorts_in([policy], engine := books.engine_basis(basis))
    cover = expected_payments(cohort, engine, books.engine_scenario(stress))
    assert cover["pv"].sum() == pytest.approx(project([policy], basis, [stress])[1].item(), rel=1e-12)
    whole_years = cover.filter(cover["time"] != 2.5)  # a shock ends within that one
    assert whole_years["probability"].to_list() == pytest.approx((whole_years["survival"] * whole_years["q"]).to_list())


def test_the_last_sex_age_and_year_of_a_grid_continue():
    path = Scenario("", mortality_path=FactorGrid.of([[[1.0, 2.0], [3.0, 4.0]]])).path()
    assert path[1, [0, 0, 0, 90, 90], [0, 1, 70, 0, 70]].tolist() == [1, 2, 2, 3, 4]


@pytest.mark.parametrize("factors", [np.ones((5, 5)), np.ones((3, 5, 5)), np.ones((2, 0, 5)), [[[np.nan]]], [[[-1]]]])
def test_a_grid_of_the_wrong_shape_or_with_impossible_factors_is_refused(factors):
    with pytest.raises(ValueError, match="actor"):
        FactorGrid.of(factors)


def test_a_grid_is_stored_with_the_run_and_serves_explain_plans_and_the_joint_stress(tmp_path, monkeypatch):
    grid = Scenario("grid", mortality_path=books.grid_of(books.jagged))
    level = Scenario("level", mortality_path=FactorGrid.of([[[0.8]]]))
    monkeypatch.setattr(RunSettings, "scenarios", lambda *_: [Scenario("base"), Scenario("flat", 0.8), grid, level])
    (tmp_path / "bonds.csv").write_text("bond_id,coupon_rate,maturity_years,price,nominal\nB,0.03,10,100,1000000\n")
    more = f"{plans.FLAT}[portfolio]\npath = '{CLEAN}'\n[assets]\npath = 'bonds.csv'\n"
    run = vt.value(plans.write_plan(tmp_path, f"ignore = ['site']\n{plans.EVERY_BENEFIT}", more))

    assert stored_scenarios(open_run(Store(tmp_path / "results")))[2:] == [grid, level]
    pv = dict(run.results["scenario", "pv"].iter_rows())
    assert pv["level"] == pytest.approx(pv["flat"], rel=1e-12)
    assert pv["grid"] != pytest.approx(pv["base"], rel=1e-3)
    assert set(run.sql("FROM joint_stress")["scenario"]) == set(pv)
    for who in ("007", "I1"):
        stored = run.sql(f"SELECT provision FROM plan_members WHERE scenario = 'grid' AND member_id = '{who}'").item()
        assert run.explain(who, scenario="grid").payments["pv"].sum() == pytest.approx(stored, rel=1e-11)
