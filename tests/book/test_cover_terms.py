"""Renewable term, cover that follows a loan, and death benefits on savings."""

from datetime import date
from random import Random

import polars as pl
import pytest

import vitalicia as vt
from support import books, nested
from support.agreement import assert_agrees
from support.reference import Contract
from support.walks import valued, walked
from vitalicia.core.contracts.cohorts import group, merge
from vitalicia.core.contracts.renewal import unearned_share, with_boundary
from vitalicia.core.contracts.terms import Contracts
from vitalicia.core.solvency import biometric
from vitalicia.core.solvency.interest import Curves
from vitalicia.core.solvency.regimes import Stresses
from vitalicia.core.solvency.rules import BIOMETRIC, RULES

TODAY = date(2025, 12, 31)
EXPENSES = {"per_policy": 30.0, "inflation": 0.02, "share_of_premiums": 0.05}
WOMAN = {"birth_date": date(1985, 5, 5), "sex": "F"}
RENEWABLE = WOMAN | {"product": "renewable_term", "amount": 1e5, "premium": 120.0, "entry_date": date(2019, 3, 31)}
LOAN = WOMAN | {"product": "term", "amount": 150_000.0, "term_years": 20.0, "loan_rate": 0.03}
SAVINGS = WOMAN | {"product": "pure_endowment", "amount": 30_000.0, "term_years": 7.0, "death_benefit": 20_000.0}


def cover_book(basis, size):
    rng = Random(size)
    insurances = [policy for policy in books.real_book(rng, basis, size) if policy["product"] != "annuity"]
    return [books.with_cover_terms(rng, basis, policy) for policy in insurances]


@pytest.mark.parametrize("dates", [(TODAY,), (date(2024, 2, 29), date(2022, 7, 15))])
def test_the_engine_agrees_with_the_reference(dates):
    basis = books.basis_on(*dates, **EXPENSES)
    assert_agrees(cover_book(basis, 90), basis, books.STRESSES[:4])


def test_the_solvency_run_off_agrees_with_a_nested_valuation():
    plain = books.basis_on(TODAY, **EXPENSES)
    book, basis = [RENEWABLE, LOAN, SAVINGS], books.engine_basis(plain)
    stresses = Stresses.of(RULES["2016"], Curves(basis.curve, basis.curve), None)
    cohorts, row = books.cohorts_in(book, basis)
    policies = books.frame_of(book).select("amount", pl.col("premium").fill_null(0), row=row, lives=1.0)
    shocks = [stresses.by_module[module] for module in BIOMETRIC]
    by_year = biometric.charges_by_year(cohorts, policies, basis, shocks, [basis.curve])[0][0]
    slowly = [nested.charges(Contract(policy, plain), 0, plain.spots) for policy in book]
    assert by_year[0][: len(BIOMETRIC)] == pytest.approx([sum(each[name] for each in slowly) for name in BIOMETRIC])


@pytest.mark.parametrize(
    ("terms", "share"),
    [
        ({}, 90 / 365),
        ({"premium_frequency": 4}, 1 / 4),  # paid today, for January to March
        ({"premium_frequency": 12, "entry_date": date(2020, 2, 29)}, 29 / 31 / 12),
        ({"entry_date": date(2026, 2, 1)}, 0),
        ({"end_date": date(2025, 3, 31)}, 0),
        ({"status": "dead"}, 0),
        ({"product": "term", "term_years": 3.0}, 0),
    ],
)
def test_the_unearned_premium_runs_by_days(terms, share):
    cohorts, _ = books.cohorts_in([RENEWABLE | terms], books.engine_basis(books.basis_on(TODAY)))
    assert unearned_share(Contracts.of(cohorts, TODAY, TODAY)) == pytest.approx([share])


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """Half a year apart, in which one policy renews and two holders die."""
    store, book = tmp_path_factory.mktemp("store"), {"R": RENEWABLE, "L": LOAN, "S": SAVINGS}
    opening = [terms | {"policy_id": name, "status": "in_force"} for name, terms in book.items()]
    closing = opening[:1] + [terms | {"death_date": date(2026, 3, 14)} for terms in opening[1:]]
    settings = {"table": None, "as_of": TODAY, "mortality": {"products": {"term": "GK95"}}, "compare": True}
    return [valued(store, rows, day, **settings) for rows, day in ((opening, TODAY), (closing, date(2026, 6, 30)))]


def test_python_contracts_and_explain_give_the_same_values(runs):
    values = dict(runs[0].sql("SELECT policy_id, pv FROM policy_values").rows())
    contracts = {
        "R": (vt.RenewableTerm(1e5, premium=120, entry_date=date(2019, 3, 31)), "GK95"),
        "L": (vt.Term(150_000, term_years=20, loan_rate=0.03), "GK95"),
        "S": (vt.PureEndowment(30_000, term_years=7, death_benefit=20_000), "PER2020_IND_2"),
    }
    for name, (contract, table) in contracts.items():
        life = vt.Life(born=WOMAN["birth_date"], sex="F", table=vt.table(table))
        assert contract.pv(life, 0.03, on=TODAY) == pytest.approx(values[name], rel=1e-12)
        assert runs[0].explain(name).payments["pv"].sum() == pytest.approx(values[name], rel=1e-12)


def test_the_walk_takes_a_renewal_as_new_business_and_claims_by_their_terms(runs):
    steps, _ = walked(*runs)
    renewed = runs[1].sql("SELECT pv FROM policy_values WHERE policy_id = 'R'").item()
    assert steps["new"] == pytest.approx(renewed) and not {"amendments", "as_of", "exits"} & steps.keys()
    balance = 150_000 * (1 - 1.03 ** (73 / 365 - 20)) / (1 - 1.03**-20)
    claims = dict(runs[1].sql("SELECT policy_id, claim FROM change_deaths").rows())
    assert claims == pytest.approx({"L": balance, "S": 20_000})


def test_parts_with_and_without_renewable_policies_are_merged():
    parts = [with_boundary(books.frame_of([RENEWABLE, LOAN])[rows], TODAY) for rows in ([1], [0, 1])]
    cohorts, moves = merge([group(part)[0] for part in parts])
    assert cohorts.select("product", "end_date", "lives").sort("lives").rows() == [
        ("renewable_term", date(2026, 3, 31), 1),
        ("term", None, 2),
    ]
    assert moves[0][0] in moves[1]
