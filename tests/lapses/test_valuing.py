"""Lapses and surrenders in the engine: against the plain reference, and by identity."""

from dataclasses import replace
from datetime import date
from random import Random

import numpy as np
import pytest

from support import books
from support.lapsing import Lapsing, LapsingContract
from support.reference import Stress
from vitalicia.core.basis.accounting import Accounting, Loadings
from vitalicia.core.basis.lapse import Lapse
from vitalicia.core.basis.scenarios import BASE, Scenario
from vitalicia.core.engine.payments import expected_payments
from vitalicia.core.engine.projection import LARGE_BOOK, Policies
from vitalicia.core.engine.shortcuts import patterns
from vitalicia.core.longevity.variance import moments
from vitalicia.core.valuation import project

EXPENSES = {"per_policy": 120.0, "inflation": 0.02, "share_of_benefits": 0.01, "share_of_premiums": 0.05}
TODAY = books.basis_on(date(2025, 12, 31), **EXPENSES)
OLDER = books.basis_on(date(2023, 2, 28), date(2022, 7, 15), **EXPENSES, expense_frequency=4)
RATES = (0.7, 0.15, 0.0, 0.08, 0.04)
ON_PROVISION = Lapsing(RATES, share=(0, 0.9, 0.95), annuities=True, loadings=(0.01, 0.001, 0.05))
# Each with its lapse factor and its limit to a fall. The last three are in a second block of lanes.
SHOCKS = [
    *[(Stress(), 1.0, 1.0)] * 7,
    (books.STRESSES[3], 1.5, 1.0),
    (books.STRESSES[4], 0.5, 0.2),
    (Stress(), 0.0, 1.0),
]


def priced_book(basis, size):
    rng = Random(str(basis.valuation_date))
    book = books.real_book(rng, basis, size)
    for policy in book:
        policy["entry_date"] = rng.choice([None, basis.as_of, *[books.awkward_date(rng, basis.as_of, -6, 2)] * 4])
        policy["surrender_value"] = rng.choice([None, 0.5 * policy["amount"], 0.5 * policy["amount"]])
        policy |= {
            "technical_rate": rng.choice([0.0, 0.025, 0.06]),
            "pricing_table": rng.choice([None, "generational"]),
        }
        if rng.random() < 0.4:
            policy |= {
                "technical_rate_until": books.awkward_date(rng, basis.as_of, -2, 9),
                "later_technical_rate": 0.01,
            }
    # These differ from others only in their premiums, which take the pricing provision below zero.
    return book + [policy | {"premium": 9 * policy["amount"]} for policy in book[:8] if policy.get("premium")]


def engine_basis(basis, lapsing):
    lapse = Lapse(lapsing.rates, lapsing.share, lapsing.growth, annuities=lapsing.annuities)
    return replace(books.engine_basis(basis), lapse=lapse, accounting=Accounting(loadings=Loadings(*lapsing.loadings)))


def by_policy(book, basis, scenarios, among=0):
    cohorts, cohort = books.cohorts_in(book, basis)
    projection = project(Policies(cohorts, among), basis, scenarios)
    money = {name: [policy.get(name) or 0.0 for policy in book] for name in ("amount", "premium")} | {"lives": 1.0}
    return projection, sum(unit[:, cohort] * money[name] for name, unit in projection.pv.items())


@pytest.mark.parametrize(
    ("basis", "lapsing"),
    [(TODAY, ON_PROVISION), (OLDER, ON_PROVISION), (OLDER, Lapsing(RATES, growth=0.02)), (TODAY, Lapsing((0.05,)))],
)
def test_a_mixed_book_agrees_with_the_reference(basis, lapsing):
    book = priced_book(basis, 28)
    scenarios = [replace(books.engine_scenario(each), lapse_factor=f, lapse_fall_limit=d) for each, f, d in SHOCKS]
    projection, pv = by_policy(book, engine_basis(basis, lapsing), scenarios)
    contracts = [LapsingContract(policy, basis, lapsing) for policy in book]
    for place, (stress, factor, limit) in list(enumerate(SHOCKS))[6:]:
        legs = [each.values(stress, lambda w, f=factor, d=limit: min(1, max(w * f, w - d))) for each in contracts]
        for policy, found, own in zip(book, pv[place], legs, strict=True):
            expected = own["benefits"] + own["expenses"] - own["premiums"]
            assert found == pytest.approx(expected, abs=1e-11 * (sum(own.values()) + policy["amount"])), policy
        curve = scenarios[place].discount_curve(books.engine_curve(basis.spots))
        for name, totals in (*projection.totals.items(), ("surrenders", projection.surrenders)):
            assert totals.cashflows(place).pv(curve) == pytest.approx(sum(own[name] for own in legs), rel=1e-11)


def test_explain_and_the_variance_add_up_to_the_value():
    book, basis = priced_book(TODAY, 8), engine_basis(TODAY, ON_PROVISION)
    cohorts, scenario = books.cohorts_in(book, basis)[0], Scenario("more", 1.1, lapse_factor=1.3)
    base, stressed = project(Policies(cohorts), basis, [Scenario(BASE), scenario]).provisions[0]
    listed = [expected_payments(cohort, basis, scenario) for cohort in cohorts.iter_slices(1)]
    assert [each["pv"].sum() for each in listed] == pytest.approx(stressed, rel=1e-11)
    assert any("lapse" in each["event"] for each in listed)
    # It rounds each payment's time to a month.
    assert moments(cohorts, basis)[0].sum() == pytest.approx(base.sum(), rel=5e-3)


def test_zero_rates_change_no_bit():
    book, scenarios = priced_book(TODAY, 32), [Scenario(BASE), Scenario("more", 0.9, lapse_factor=2.0)]
    without = by_policy(book, books.engine_basis(TODAY), scenarios)
    zero = by_policy(book, engine_basis(TODAY, replace(ON_PROVISION, rates=(0.0, 0.0))), scenarios)
    assert np.array_equal(zero[1], without[1])
    assert all(np.array_equal(zero[0].totals[leg].moments, each.moments) for leg, each in without[0].totals.items())


def test_surrendering_for_the_provision_on_the_valuation_basis_changes_little_and_less_as_rates_fall():
    basis = books.basis_on(date(2025, 12, 31), spots=((1.0, 0.03),))
    policy = {"product": "endowment", "birth_date": date(1975, 6, 10), "sex": "M", "amount": 50_000.0}
    policy |= {"term_years": 12.0, "premium": 2100.0, "premium_years": 12.0, "technical_rate": 0.03}
    policy["entry_date"] = date(2017, 12, 31)
    without, *others = (
        by_policy([policy], engine_basis(basis, Lapsing((rate,), share=(1.0,))), [Scenario(BASE)])[1].item()
        for rate in (0.0, 0.2, 0.05, 0.01)
    )
    gaps = [abs(each / without - 1) for each in others]
    assert 1e-3 > gaps[0] > gaps[1] > gaps[2] > 0


def test_the_short_cuts_leave_annuities_that_lapse_to_the_plain_kernel(monkeypatch):
    monkeypatch.setattr(patterns, "WORTH_SORTING", 0)
    book = [{"birth_date": date(1950, 1, day), "sex": "F", "amount": 1.0, "frequency": 12} for day in range(1, 20)]
    basis = engine_basis(TODAY, Lapsing((0.05,), annuities=True))
    assert np.array_equal(*(by_policy(book, basis, [Scenario(BASE)], among)[1] for among in (0, LARGE_BOOK)))
