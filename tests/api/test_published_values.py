"""De la Peña's classic contracts on GR95, and the Standard Ultimate Life Table."""

from dataclasses import asdict
from datetime import date

import polars as pl
import pytest

import vitalicia as vt
from support import published
from support.published import CLASSIC, RATES, SULT, figures, man_on_gr95
from support.shared import public_file


@pytest.mark.parametrize(
    ("group", "count"),
    [
        (published.classic_values, 18),
        (published.classic_durations, 6),
        (published.standard_ultimate, 5),
        (published.standard_select, 3),
    ],
)
def test_published_figures_to_their_last_digit(group, count):
    assert len(figures(group)) == count
    assert [figure for figure in figures(group) if not figure.agrees] == []


@pytest.mark.parametrize("name", CLASSIC)
def test_duration_weights_a_death_with_the_time_it_is_paid(name):
    age, contract, _, duration = CLASSIC[name]
    assert round(contract.cashflows(man_on_gr95(age)).duration(vt.Curve.flat(0.035)), 4) == duration


def test_one_mixed_portfolio_gives_the_same_cents():
    products = ["annuity", "annuity", "pure_endowment", "whole_life", "term", "endowment"]
    book = [
        {"policy_id": name, "product": product, "birth_date": date(2020 - age, 12, 31), "sex": "M"}
        | {term: asdict(contract).get(term) for term in ("amount", "timing", "term_years")}
        for product, (name, (age, contract, *_)) in zip(products, CLASSIC.items(), strict=True)
    ]
    shifts = [{"name": "down", "rate_shift": -0.0025}, {"name": "up", "rate_shift": 0.0025}]
    run = vt.value(
        pl.DataFrame(book), valuation_date="2020-12-31", rate=RATES[1], table="GR95", settings={"scenario": shifts}
    )
    found = run.policy_values.rows_by_key(["policy_id", "scenario"], named=True, unique=True)
    for name, (_, _, values, duration) in CLASSIC.items():
        assert tuple(round(found[name, scenario]["pv"], 2) for scenario in ("down", "base", "up")) == values
        assert round(found[name, "base"]["duration"], 4) == duration


def test_commutation_columns_give_de_la_penas_values():
    rows = man_on_gr95(20).commutation(0.035).rows_by_key("age", named=True, unique=True)
    assert rows[20]["D"] == pytest.approx(100_000 / 1.035**20)
    assert round(10_000 * rows[65]["N"] / rows[65]["D"], 2) == 142_453.82
    assert round(rows[66]["S"] / rows[65]["N"], 4) == 9.9582
    assert round(10_000 * rows[45]["D"] / rows[40]["D"], 2) == 8_329.43
    assert round(60_000 * (rows[35]["M"] - rows[65]["M"]) / rows[35]["D"], 2) == 4_408.90
    assert round(rows[35]["R"] / rows[35]["M"], 2) == published.PRINTED_DURATIONS["Whole life"]
    assert rows[65]["q"] == pytest.approx(vt.table("GR95").q(65, "M", 1955))


def test_the_whole_standard_ultimate_life_table():
    table = pl.read_csv(public_file("sult.csv"))
    columns = vt.Life(age=20, table=SULT).commutation(0.05, death_timing="year_end").rows_by_key("age", named=True)
    cover = vt.WholeLife(death_timing="year_end")
    assert table.height > 80
    for row in table.iter_rows(named=True):
        age, life = row["age"], vt.Life(age=row["age"], table=SULT)
        (now,) = columns[age]
        ours = {"lx": (now["survivors"], 1), "qx": (now["q"], 6)}
        ours |= {"a_due": (now["N"] / now["D"], 4), "A": (now["M"] / now["D"], 5)}
        ours |= {f"E{years}": (life.discount_factor(years, 0.05), 5) for years in (5, 10, 20)}
        if age % 10 == 0:
            ours["A_second_moment"] = cover.variance(life, 0.05) + cover.pv(life, 0.05) ** 2, 5
            for years in (10, 20):
                ours[f"a_due_{years}"] = vt.Annuity(timing="advance", term_years=years).pv(life, 0.05), 4
                ours[f"A_endow_{years}"] = vt.Endowment(term_years=years, death_timing="year_end").pv(life, 0.05), 5
        for name, (value, decimals) in ours.items():
            assert round(value, decimals) == row[name], (age, name)


def test_the_validation_page_is_current():
    page = published.PAGE.read_text(encoding="utf-8")
    assert page == published.with_current_tables(page), "run scripts/update_validation.py"
