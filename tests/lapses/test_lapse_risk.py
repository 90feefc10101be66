"""The charges of future years with lapses in force, against a whole valuation on each of those days."""

from dataclasses import replace
from datetime import date
from random import Random

import numpy as np
import polars as pl
import pytest

from support import books
from support.lapsing import Lapsing, LapsingContract
from support.reference import Stress, months_after
from vitalicia.core.basis.lapse import Lapse
from vitalicia.core.engine import surrenders, timetables
from vitalicia.core.engine.projection import Policies
from vitalicia.core.engine.surrenders import Surrendering
from vitalicia.core.solvency import lapse as lapse_risk
from vitalicia.core.solvency.biometric import charges_by_year
from vitalicia.core.solvency.interest import Curves
from vitalicia.core.solvency.regimes import Stresses
from vitalicia.core.solvency.rules import BIOMETRIC, RULES
from vitalicia.core.valuation import project

ON = date(2025, 12, 31)
PLAIN = books.basis_on(ON, spots=((1.0, 0.03),), per_policy=40.0, share_of_benefits=0.01)
RATES, YEARS = (0.7, 0.12, 0.08, 0.05), 12


def savings_and_cover(size):
    rng, book = Random(3), []
    for _ in range(size):
        product, years = rng.choice(["endowment", "pure_endowment", "term"]), rng.randint(2, YEARS)
        entry, amount = books.awkward_date(rng, ON, -5, 0), rng.uniform(10_000, 90_000)
        policy = {"product": product, "birth_date": books.awkward_date(rng, ON, -55, -25), "sex": rng.choice("MF")}
        policy |= {"amount": amount, "entry_date": entry, "term_years": float(years), "premium_years": float(years)}
        policy |= {"premium": amount * rng.uniform(0.2, 1) * (0.02 if product == "term" else 0.7 / years)}
        book.append(policy | {"premium_frequency": rng.choice([1, 12]), "technical_rate": rng.choice([0.01, 0.05])})
    return book


@pytest.mark.parametrize("kind", [{"surrender_share": (0, 0.9, 0.95)}, {"surrender_growth": 0.04}, {}])
def test_each_charge_is_within_two_per_cent_of_a_nested_valuation(kind, monkeypatch):
    book, basis = savings_and_cover(30), replace(books.engine_basis(PLAIN), lapse=Lapse(RATES, **kind))
    if "surrender_share" not in kind:
        book = [policy | {"surrender_value": 0.4 * policy["amount"] * (policy["product"] != "term")} for policy in book]
    stresses = Stresses.of(RULES["2016"].with_lapses(), Curves(basis.curve, basis.curve), None)
    shocks = [stresses.by_module[module] for module in (*BIOMETRIC, "lapse_up", "lapse_down")]
    cohorts, row = books.cohorts_in(book, basis)
    money = {name: np.array([policy[name] for policy in book]) for name in ("amount", "premium")} | {"lives": 1.0}
    policies = pl.DataFrame({"row": row, **money})
    monkeypatch.setattr(lapse_risk, "_YEARS_AT_ONCE", 50)
    found = np.hstack(
        [
            charges_by_year(cohorts, policies, basis, shocks[:3], [basis.curve])[0][0],
            lapse_risk.lapse_charges_by_year(Surrendering(cohorts, basis), policies, shocks[3:], 0.4, [basis.curve])[0],
        ]
    )

    contracts = [LapsingContract(policy, PLAIN, Lapsing(RATES)) for policy in book]
    chances = [(each.in_force(Stress()), each.staying(lambda rate: rate)) for each in contracts]
    nested = np.zeros((YEARS, 6))
    for year in range(YEARS):
        then = replace(basis, valuation_date=months_after(ON, 12 * year))
        units = project(Policies(cohorts), then, [stresses.base, *shocks]).pv
        base, *shocked = sum(unit[:, row] * money[name] for name, unit in units.items())
        at_once = 0.4 * (Surrendering(cohorts, then).today()[row] * money["amount"] - base)
        in_force = [alive(year) * stays(year) for alive, stays in chances]
        nested[year] = np.maximum([*(shocked - base), at_once], 0) @ in_force / 1.03**year
    assert found[0, 3:] == pytest.approx(nested[0, 3:], rel=1e-3)
    assert found[:YEARS, 3:] == pytest.approx(nested[:, 3:], rel=0.02, abs=1e-4 * nested[0, 3:].max())
    assert found.sum(axis=0) == pytest.approx(nested.sum(axis=0), rel=0.02)


def couples():
    man = {"product": "annuity", "sex": "M", "spouse_sex": "F", "amount": 9000.0, "entry_date": date(2023, 5, 1)}
    terms = [
        (1950, 1955, {"reversion": 0.5, "frequency": 12, "technical_rate": 0.01, "surrender_value": 80_000.0}),
        (1944, 1941, {"reversion": 1.0, "death_benefit": 50_000.0, "technical_rate": 0.0, "surrender_value": 9e4}),
        (1952, 1950, {"reversion": 0.6, "deferral_years": 4.0, "technical_rate": 0.07, "surrender_value": 60_000.0}),
        (1948, 1953, {"reversion": 0.7, "guarantee_years": 8.0, "technical_rate": 0.02, "surrender_value": 1e5}),
    ]
    return [man | {"birth_date": date(a, 3, 9), "spouse_birth_date": date(b, 8, 20)} | own for a, b, own in terms]


@pytest.mark.parametrize(
    ("kind", "size"), [({"surrender_share": (0, 0.9, 0.95)}, 4), ({"surrender_growth": -0.03}, 4), ({}, 3)]
)
def test_a_couples_charges_are_those_of_each_state_of_its_lives(kind, size, monkeypatch):
    rates, years = (0.2, 0.12, 0.08, 0.05), range(0, 30, 3)
    basis = replace(books.engine_basis(PLAIN), lapse=Lapse(rates, **kind, annuities=True))
    book = couples()[:size]
    if "surrender_share" in kind:
        book = [policy | {"surrender_value": None, "pricing_table": "static"} for policy in book]
    stresses = Stresses.of(RULES["2016"].with_lapses(), Curves(basis.curve, basis.curve), None)
    shocks = [stresses.by_module[module] for module in ("lapse_up", "lapse_down")]
    cohorts, row = books.cohorts_in(book, basis)
    policies = pl.DataFrame({"row": row, "amount": 9000.0, "premium": 0.0, "lives": 1.0})
    monkeypatch.setattr(lapse_risk, "_YEARS_AT_ONCE", 80)
    [found] = lapse_risk.lapse_charges_by_year(Surrendering(cohorts, basis), policies, shocks, 0.4, [basis.curve])

    contracts, nested = [LapsingContract(policy, PLAIN, Lapsing(rates, annuities=True)) for policy in book], []
    for year in years:
        day = months_after(ON, 12 * year)
        then, states, chances = replace(basis, valuation_date=day), [], []
        for policy, each in zip(book, contracts, strict=True):
            holder, spouse = (each._survival(whose, Stress())(year) for whose in ("", "spouse_"))
            for his, p in (({}, holder), ({"death_date": day}, 1 - holder)):
                for hers, q in (({}, spouse), ({"spouse_death_date": day}, 1 - spouse)):
                    states.append(policy | his | hers)
                    chances.append(p * q * each.staying(lambda rate: rate)(year))
        cohorts, row = books.cohorts_in(states, then)
        units = project(Policies(cohorts), then, [stresses.base, *shocks]).pv
        base, *shocked = 9000 * units["amount"][:, row] + units["lives"][:, row]
        at_once = 0.4 * (9000 * Surrendering(cohorts, then).today()[row] - base)
        nested.append(np.maximum([*(shocked - base), at_once], 0) @ chances / 1.03**year)
    nested = np.array(nested)
    assert found[0] == pytest.approx(nested[0], rel=1e-6, abs=1e-6)
    assert found[years] == pytest.approx(nested, rel=0.02, abs=1e-3 * nested.max())
    assert found[years].sum(axis=0) == pytest.approx(nested.sum(axis=0), rel=0.02, abs=1e-6)


def test_the_charges_are_the_same_where_the_streams_do_not_fit_in_memory_together(monkeypatch):
    basis = replace(books.engine_basis(PLAIN), lapse=Lapse(RATES, surrender_share=(0, 0.9), annuities=True))
    widow, ended = (couples()[0] | {name: date(2024, 1, 9)} for name in ("death_date", "exit_date"))
    book = [each | {"surrender_value": None} for each in (*couples(), widow, ended, *savings_and_cover(8))]
    stresses = Stresses.of(RULES["2016"].with_lapses(), Curves(basis.curve, basis.curve), None)
    shocks = [stresses.by_module[module] for module in ("lapse_up", "lapse_down")]
    cohorts, row = books.cohorts_in(book, basis)
    policies = pl.DataFrame({"row": row, "amount": 9000.0, "premium": 100.0, "lives": 1.0})

    def charges():
        return lapse_risk.lapse_charges_by_year(Surrendering(cohorts, basis), policies, shocks, 0.4, [basis.curve])

    together = charges()
    [(_, _, laid)] = timetables.by_cohort(cohorts, basis, surrenders.surrenders_of)
    monkeypatch.setattr(timetables, "MOST_TIMES", len(laid.times) - 1)
    assert together.any() and charges() == pytest.approx(together, rel=1e-12)
    monkeypatch.setattr(surrenders, "MOST_TIMES", 0)
    assert charges() == pytest.approx(together, rel=1e-12)
