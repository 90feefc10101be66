"""The engine against the plain reference, on random books of every product and term."""

import random
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from support import books
from support.agreement import assert_agrees
from support.books import STRESSES, basis_on, project, random_book
from vitalicia.core.engine import timetables
from vitalicia.core.interest.cashflows import LEGS

EXPENSES = {"per_policy": 45.0, "inflation": 0.025, "share_of_benefits": 0.015, "share_of_premiums": 0.06}
BASES = {
    "year end": basis_on(date(2020, 12, 31), **EXPENSES),
    "leap day": basis_on(date(2024, 2, 29), spots=((1.0, -0.005),), per_policy=30.0),
    "extract of a leap day": basis_on(date(2025, 2, 28), date(2024, 2, 29), **EXPENSES),
    "extract of last month": basis_on(date(2026, 7, 17), date(2026, 6, 30), age_basis="nearest", **EXPENSES),
    "extract years old": basis_on(date(2024, 1, 30), date(2020, 8, 31), **EXPENSES),
    "zero rate": basis_on(date(2023, 3, 1), spots=((1.0, 0.0),), age_basis="last", share_of_premiums=0.1),
    "year ages": basis_on(date(2022, 6, 30), date(2021, 12, 31), age_basis="year"),
}


@pytest.mark.parametrize("name", BASES)
def test_each_policy_and_each_leg_agree_with_the_reference(name):
    basis = BASES[name]
    assert_agrees(random_book(random.Random(name), basis, 80), basis, STRESSES)


@pytest.mark.parametrize(("name", "expense_frequency"), [*zip(BASES, (12, 4, 1, 12, 2, 1, 1), strict=True)])
def test_a_real_book_agrees_with_the_reference(name, expense_frequency):
    basis = replace(BASES[name], expense_frequency=expense_frequency)
    assert_agrees(books.real_book(random.Random(name), basis, 70), basis, (*STRESSES[3:6], STRESSES[0]))


@pytest.mark.parametrize("scenarios", [1, 8, 9])
def test_any_number_of_scenarios(scenarios):
    basis = BASES["extract years old"]
    assert_agrees(random_book(random.Random(scenarios), basis, 16), basis, STRESSES[-scenarios:])


def test_a_book_of_one_policy_with_only_the_columns_it_needs():
    rng = random.Random(1)
    for basis in [*BASES.values()] * 6:
        policy = {name: value for name, value in books.random_policy(rng, basis).items() if value is not None}
        assert_agrees([policy], basis, STRESSES[3:5])


@pytest.mark.parametrize("frequency", [1, 12])
def test_a_book_of_plain_annuities(frequency):
    rng, basis = random.Random(frequency), basis_on(date(2020, 12, 31))
    book = [
        {
            "birth_date": books.awkward_date(rng, basis.as_of, -99, -55),
            "sex": rng.choice("MF"),
            "amount": rng.uniform(100, 9_000),
            "frequency": frequency,
        }
        for _ in range(24)
    ]
    assert_agrees(book, basis, STRESSES)


def test_streams_split_over_many_batches_of_times(monkeypatch):
    monkeypatch.setattr(timetables, "BATCH_TIMES", 50)
    basis = BASES["extract of last month"]
    assert_agrees(random_book(random.Random(2), basis, 40), basis, STRESSES[:2])


@pytest.mark.parametrize("seed", range(3))
def test_a_book_is_the_sum_of_its_policies_in_any_order(seed):
    rng, basis = random.Random(seed), BASES["extract years old"]
    book, curve = random_book(rng, basis, 24), books.engine_curve(basis.spots)
    alone = np.array([project([policy], basis, STRESSES[:1])[1].item() for policy in book])
    order = rng.sample(range(len(book)), len(book))
    projection, pv, _ = project([book[index] for index in order], basis, STRESSES[:1])
    benefits, premiums, expenses = (projection.totals[leg].cashflows(0).pv(curve) for leg in LEGS)
    assert pv[0] == pytest.approx(alone[order], rel=1e-13)
    assert benefits + expenses - premiums == pytest.approx(alone.sum(), rel=1e-12)
