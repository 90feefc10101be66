"""The backward pass against a nested valuation, on random books of every product."""

from dataclasses import replace
from datetime import date, timedelta
from random import Random
from types import SimpleNamespace

import numpy as np
import polars as pl
import pytest

from support import books, nested
from support.reference import Contract
from vitalicia import table
from vitalicia.core.basis.lapse import Lapse
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.engine import timetables
from vitalicia.core.engine.projection import LARGE_BOOK, Policies
from vitalicia.core.interest.cashflows import LEGS, Legs
from vitalicia.core.solvency import biometric, risk_margin
from vitalicia.core.solvency.interest import Curves
from vitalicia.core.solvency.regimes import Stresses
from vitalicia.core.solvency.rules import BIOMETRIC, LIFE_MODULES, RULES
from vitalicia.core.valuation import project

BASIC = ((1.0, 0.01), (9.5, 0.02), (40.0, 0.025))
EXPENSES = {"per_policy": 120.0, "inflation": 0.02, "share_of_benefits": 0.01, "share_of_premiums": 0.05}
TABLES = (("annuity", table("GR95")),)
BASES = {
    "today": books.basis_on(date(2025, 12, 31), **EXPENSES),
    "older extract": books.basis_on(date(2024, 2, 29), date(2022, 7, 15), **EXPENSES),
    "whole ages": books.basis_on(date(2026, 6, 30), age_basis="nearest"),
}


def engine(book, basis, among=0):
    """The regime, the cohorts, the policies, and their charges and premiums by year."""
    basis = books.engine_basis(basis)
    stresses = Stresses.of(RULES["2016"], Curves(basis.curve, books.engine_curve(BASIC)), None)
    cohorts, row = books.cohorts_in(book, basis)
    money = {name: [policy.get(name, 0.0) for policy in book] for name in ("amount", "premium")}
    policies = pl.DataFrame({"row": row, **money, "lives": 1.0})
    shocks, curves = [stresses.by_module[module] for module in BIOMETRIC], [stresses.curves.basic]
    halves = [
        biometric.charges_by_year(cohorts, policies[first::2], basis, shocks, curves, among=among) for first in (0, 1)
    ]
    by_year, premiums = map(sum, zip(*halves, strict=True))
    return SimpleNamespace(stresses=stresses, cohorts=cohorts, policies=policies, by_year=by_year[0], premiums=premiums)


def slowly(contracts, year, spots):
    each = [nested.charges(contract, year, spots) for contract in contracts]
    return {name: sum(charges[name] for charges in each) for name in each[0]}


@pytest.mark.parametrize(
    ("name", "make", "expense_frequency"),
    [
        *((name, books.random_book, 1) for name in BASES),
        ("today", books.real_book, 12),
        ("older extract", books.real_book, 4),
    ],
)
def test_each_future_years_charges_equal_a_nested_valuation(name, make, expense_frequency):
    basis = replace(BASES[name], expense_frequency=expense_frequency)
    book = make(Random(name), basis, 24)
    charges = engine(book, basis)
    stresses = charges.stresses
    scenarios = [stresses.base, *stresses.scenarios()]
    projection = project(Policies(charges.cohorts), books.engine_basis(basis), scenarios)
    legs = {each.name: Legs(*(projection.totals[leg].cashflows(n) for leg in LEGS)) for n, each in enumerate(scenarios)}
    expense = risk_margin.expense_charges(stresses, legs, books.engine_basis(basis))
    run_off = risk_margin.projected(stresses, legs, charges.by_year, expense, charges.premiums, 0.0)

    contracts = [Contract(policy, basis) for policy in book]
    now = slowly(contracts, 0, basis.spots)
    changes = {total: units[1:4] - units[0] for total, units in projection.pv.items()}
    assert biometric.rises_today(charges.policies, changes).sum(axis=1) == pytest.approx(
        [now[module] for module in BIOMETRIC], rel=1e-10
    )
    for year in (0, 1, 4, 13, 35):
        expected, row = slowly(contracts, year, BASIC), run_off.row(year, named=True)
        for module in (*LIFE_MODULES, "best_estimate"):
            discounted = row[module] * stresses.curves.basic.discount(year)
            assert discounted == pytest.approx(expected[module], rel=1e-9, abs=1e-7), (year, module)


def test_a_guarantee_that_has_not_vested_follows_both_lives():
    basis = BASES["today"]
    policy = {
        **{"birth_date": date(1950, 3, 9), "sex": "M", "amount": 1000.0, "frequency": 4},
        **{"deferral_years": 3.4, "guarantee_years": 9.0, "premium": 900.0, "premium_years": 3.0},
        **{"reversion": 0.6, "spouse_birth_date": date(1948, 10, 1), "spouse_sex": "F"},
    }
    by_year = engine([policy], basis).by_year
    for year in range(15):
        expected = nested.charges(Contract(policy, basis), year, BASIC)
        assert by_year[year] == pytest.approx([expected[module] for module in BIOMETRIC], rel=1e-10, abs=1e-9)


def test_a_shock_that_would_have_killed_everyone_still_starts_afresh_each_year():
    basis = BASES["today"]  # twice the table's 0.45 leaves survivors, and 1.15 times that leaves none
    policy = {"birth_date": date(1927, 5, 5), "sex": "M", "amount": 1e9, "mortality_multiplier": 2.0}
    policy |= {"product": "whole_life"}
    by_year = engine([policy], basis).by_year
    for year in range(6):
        expected = nested.charges(Contract(policy, basis), year, BASIC)["mortality"]
        assert expected > 0
        assert by_year[year, 0] == pytest.approx(expected, rel=1e-9)


def test_premiums_are_those_due_from_the_first_day_of_each_year():
    basis = BASES["today"]
    book = books.real_book(Random(5), basis, 30)
    expected = np.zeros(risk_margin.HORIZON)
    for policy in book:
        for time, amount in Contract(policy, basis).expected(books.STRESSES[0])["premiums"]:
            expected[int(time)] += amount
    assert engine(book, basis).premiums == pytest.approx(expected, rel=1e-11, abs=1e-9)


def test_a_book_with_too_many_payment_times_is_taken_in_parts(monkeypatch):
    basis = BASES["today"]
    book = books.random_book(Random(6), basis, 30)
    whole = engine(book, basis)
    [(_, _, laid)] = timetables.by_cohort(whole.cohorts, books.engine_basis(basis))
    monkeypatch.setattr(timetables, "MOST_TIMES", len(laid.times) - 1)
    parts = engine(book, basis)
    assert np.array_equal(parts.by_year, whole.by_year)
    assert np.array_equal(parts.premiums, whole.premiums)
    assert not project(Policies(whole.cohorts, keeps_streams=True), books.engine_basis(basis)).laid
    assert engine(book, basis, LARGE_BOOK).by_year == pytest.approx(whole.by_year, rel=1e-11, abs=1e-12)


def test_a_large_books_short_cut_changes_no_charge():
    """Some annuities pay alike, whatever their ages, and the others each in its own way."""
    basis, draw = books.engine_basis(BASES["older extract"]), Random(8)
    book = books.real_book(draw, BASES["older extract"], 40)
    for number in range(45):
        born, spouse_born = (date(1912, 1, 1) + timedelta(draw.randrange(25_000)) for _ in range(2))
        spouse = {"reversion": draw.random(), "spouse_birth_date": spouse_born, "spouse_sex": "F"} if number % 3 else {}
        term = {"term_years": float(draw.choice([5, 40]))} if number % 4 == 0 else {}
        book.append({"birth_date": born, "sex": "M", "amount": 900.0 + number, "frequency": 12, **spouse, **term})
    cohorts, row = books.cohorts_in(book, basis)
    money = {name: [policy.get(name, 0.0) for policy in book] for name in ("amount", "premium")}
    policies, curves = pl.DataFrame({"row": row, **money, "lives": 1.0}), [basis.curve, books.engine_curve(BASIC)]
    shocks = [Scenario("up", 1.15), Scenario("down", 0.8), Scenario("once", mortality_add=0.0015, years=1)]

    def charges(shocks, **how):
        return biometric.charges_by_year(cohorts, policies, basis, shocks, curves, **how)[0]

    laid = project(Policies(cohorts, keeps_streams=True), basis, [Scenario("base"), Scenario("x", tables=TABLES)]).laid
    plain, short = charges(shocks), charges(shocks, laid=laid, among=LARGE_BOOK)
    assert laid and not np.array_equal(short, plain)
    assert short == pytest.approx(plain, rel=1e-11, abs=1e-12)
    passing = [Scenario("for a year", 0.8, years=1)]
    assert np.array_equal(charges(passing, among=LARGE_BOOK), charges(passing))
    basis = replace(basis, lapse=Lapse((0.1,), annuities=True))
    assert charges(shocks, among=LARGE_BOOK) == pytest.approx(charges(shocks), rel=1e-11, abs=1e-12)


def test_seven_shocks_go_in_one_pass_and_each_gives_what_it_does_alone():
    basis, book = books.engine_basis(BASES["today"]), books.real_book(Random(7), BASES["today"], 20)
    cohorts, _ = books.cohorts_in(book, basis)
    policies = cohorts.select("amount", "premium", "lives").with_row_index("row")
    laid = list(timetables.by_cohort(cohorts, basis))
    shocks = [Scenario(f"{n}", 0.7 + n / 10, years=1 if n % 2 else None) for n in range(7)]

    def charges(some):
        return biometric.charges_by_year(cohorts, policies, basis, some, [basis.curve], laid)[0][0]

    assert np.array_equal(charges(shocks), np.hstack([charges([shock]) for shock in shocks]))
    assert np.count_nonzero(charges(shocks)[5]) == 6  # one factor is 1
