"""The spread of the value from the chance of who dies."""

import random
from datetime import date

import numpy as np
import polars as pl
import pytest

import vitalicia as vt
from support import books
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.contingencies.one_contract import variance
from vitalicia.core.engine.lives import lives_of
from vitalicia.core.engine.payments import promised_payments, survival_curve
from vitalicia.core.longevity.sampling import in_proportion
from vitalicia.core.longevity.variance import moments
from vitalicia.steps.longevity import small_numbers

BASE = Scenario("base")


def survival_of(life, lives):
    return lambda times: np.where(times < 0, 1.0, survival_curve(life, lives.generations, BASE)(times))


def test_every_kind_of_policy_agrees_with_a_list_of_every_pair_of_deaths():
    plain = books.basis_on(date(2024, 2, 29), date(2023, 11, 30), per_policy=40.0, share_of_benefits=0.01)
    basis = books.engine_basis(plain)
    cohorts, _ = books.cohorts_in(books.real_book(random.Random(5), plain, 80), basis)
    exact = []
    for cohort in cohorts.iter_slices(1):
        lives = lives_of(cohort, basis.mortality, basis.valuation_date)
        curves = (survival_of(life, lives) for life in (lives.holder, lives.spouse))
        exact.append(variance(promised_payments(cohort, lives, basis, BASE), *curves, basis.curve))
    found, exact = np.sqrt(moments(cohorts, basis)[1]), np.sqrt(exact)
    # A death is placed to the month, which shows on a policy with weeks to run.
    np.testing.assert_array_less(abs(found - exact), 0.01 * exact + 0.02 * cohorts["amount"].to_numpy())
    assert np.hypot.reduce(found) == pytest.approx(np.hypot.reduce(exact), rel=2e-3)


def deviation(book):
    settings = {"standard_scenarios": False, "longevity": {"models": "lee_carter"}}
    return vt.value(book, valuation_date="2025-12-31", rate=0.02, settings=settings).small_numbers.row(0, named=True)


def alike(amounts):
    return pl.DataFrame({"amount": amounts}).with_columns(birth_date=pl.lit("1960-12-31"), sex=pl.lit("M"))


def variance_of_one():
    life = vt.Life(born=date(1960, 12, 31), sex="M", table=vt.table("PER2020_IND_2"))
    return vt.Annuity(1).variance(life, 0.02, on=date(2025, 12, 31))


def test_a_few_large_annuities_dominate():
    found = deviation(alike([1.0] * 1000 + [100.0] * 10))
    assert found["standard_deviation"] == pytest.approx(np.sqrt(variance_of_one() * 101_000), rel=1e-10)
    assert found["largest_share"] == pytest.approx(100 / 101)
    assert not found["is_sampled"]


def test_one_persons_policies_end_together():
    found = deviation(alike([1.0, 2.0, 4.0, 5.0]).with_columns(person_id=pl.Series(["a", "a", None, None])))
    assert found["standard_deviation"] == pytest.approx(np.sqrt(variance_of_one() * (9 + 16 + 25)), rel=1e-10)


def test_a_large_book_is_sampled_closely(monkeypatch):
    draw = np.random.default_rng(2)
    born = np.datetime64("2025-12-31") - draw.integers(55 * 365, 95 * 365, 3000)
    book = alike(draw.lognormal(8, 1, 3000)).with_columns(birth_date=born)
    whole = deviation(book)
    monkeypatch.setattr(small_numbers, "_LIVES", 500)
    sampled = deviation(book)
    assert sampled["is_sampled"]
    assert sampled["standard_deviation"] == pytest.approx(whole["standard_deviation"], rel=0.01)


def test_a_sample_keeps_the_total_and_every_large_item():
    sizes = np.random.default_rng(3).pareto(1, 10_000) * (np.arange(10_000) % 7 > 0)
    chosen, stands_for = in_proportion(sizes, 200)
    assert len(chosen) == 200
    assert (sizes[chosen] * stands_for).sum() == pytest.approx(sizes.sum())
    assert set(np.argsort(sizes)[-10:]) <= set(chosen[stands_for == 1])
