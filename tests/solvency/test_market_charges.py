"""The market charges, the SCR and the MCR, against plain sums."""

from dataclasses import replace
from datetime import date

import polars as pl
import pytest

from support import capital
from vitalicia.core.assets.bonds import Bond, Schedule
from vitalicia.core.assets.credit import ISSUER_KINDS
from vitalicia.core.assets.holdings import Assets
from vitalicia.core.interest.curve import Curve
from vitalicia.core.solvency.company import after_tax, market_charge, minimum_capital
from vitalicia.core.solvency.company_rules import with_company
from vitalicia.core.solvency.market import Exposures
from vitalicia.core.solvency.rules import RULES
from vitalicia.settings.solvency import CompanySettings
from vitalicia.steps.solvency.change import _scr_steps
from vitalicia.steps.solvency.holdings import about_the_holdings, exposures

ON = date(2025, 12, 31)


def rules(regime="2016", adjustment=0.0, capacity=0.0, floor=0.0):
    return with_company(RULES[regime], adjustment, 0.25, capacity, floor)


def market_charges(rows, rules):
    return Exposures(rows, rules).charged()


def priced(bonds):
    return Assets.priced_on(Schedule.of(bonds, ON), Curve.flat(0.03))


def test_the_spread_factor_at_the_edges_of_every_band():
    edges = [0.0, 0.4, 200.0, *(edge + by for edge in (1, 5, 10, 15, 20) for by in (-1e-6, 0, 1e-6))]
    cases = [(kind, step, edge) for kind in ISSUER_KINDS for step in (*range(7), None) for edge in edges]
    rows = pl.DataFrame(cases, {"issuer_kind": str, "credit_step": int, "duration": float}, orient="row")
    found = market_charges(rows.with_columns(kind=pl.lit("bond"), issuer=pl.lit("X"), market_value=1.0), rules())
    found = found.holdings["factor"].to_list()
    assert found == pytest.approx([capital.spread_factor(*case) for case in cases], abs=1e-14)
    jump = [found[cases.index(("corporate", 4, 20 + by))] for by in (0, 1e-6)]  # in the legal text's own figures
    assert jump == pytest.approx([0.465, 0.466])


@pytest.mark.parametrize("seed", range(3))
def test_seeded_holdings_of_every_kind(seed):
    rows = exposures(priced(capital.random_holdings(seed, ON, 150)))
    expected, found = capital.market_charges(rows.to_dicts(), -0.04), market_charges(rows, rules(adjustment=-0.04))
    assert all(expected.values())
    assert {name: found.modules[name] for name in expected} == pytest.approx(expected, rel=1e-12)
    assert found.holdings.filter(module="spread")["charge"].sum() == pytest.approx(expected["spread"])


def test_an_issuer_is_one_however_it_is_typed_and_its_step_is_not_rounded_up_by_rounding():
    names = {"Banco Sur": 0.1, " BANCO  SUR": 0.2, "banco sur": 0.7}
    held = [Bond(name, 3.0, 0.03, nominal=nominal, issuer=name, rating="BBB") for name, nominal in names.items()]
    (issuer,) = market_charges(exposures(priced(held)), rules()).issuers.to_dicts()
    assert (issuer["issuer"], issuer["credit_step"], issuer["charge"]) == ("Banco Sur", 3, pytest.approx(0.27 * 0.985))


@pytest.mark.parametrize("only", [Bond("K", 0.0, nominal=5.0), Bond("S", 3.0, 0.03, nominal=-5.0)])
def test_cash_or_a_short_position_alone_has_no_charge(only):
    assert not any(market_charges(exposures(priced([only])), rules()).modules.values())


@pytest.mark.parametrize(
    ("regime", "shock", "expected"),
    [("2016", "interest_up", 242.178), ("2016", "interest_down", 285.745), ("2027", "interest_down", 278.657)],
)
def test_interest_is_correlated_by_the_shock_that_bites(regime, shock, expected):
    charges = {"interest_up": 1, "interest_down": 1, shock: 100, "equity": 100, "property": 50, "spread": 80}
    assert round(market_charge(charges | {"concentration": 20, "currency": 30}, rules(regime)), 3) == expected


def test_across_the_reform_the_new_correlation_is_a_step_of_its_own():
    charges = {"interest_up": 0, "interest_down": 100, "equity": 100, "property": 50, "spread": 80, "concentration": 20}
    charges |= {"currency": 30, "operational": 0, "tax": 0}
    old, new = charges | {"scr": market_charge(charges, rules())}, charges | {"operational": 7}
    steps = {step: amount for _, step, amount in _scr_steps(old, new, "2027") if amount}
    assert steps == {"rules": pytest.approx(278.657 - 285.745, abs=1e-3), "operational": pytest.approx(7)}


def test_tax_the_corridor_and_the_floor():
    assert [after_tax(90, 10, rules(capacity=most))["scr"] for most in (0, 10, 99)] == [100, 90, 75]
    found = [minimum_capital(provision, 10_000, 100, rules())["mcr"] for provision in (-9_000, 1_000, 9_000)]
    assert found == pytest.approx([25, 28, 45])
    assert minimum_capital(1_000, 10_000, 100, rules(floor=60))["mcr"] == 60
    assert [rules(regime, -0.12)["symmetric_adjustment"] for regime in RULES] == [-0.10, -0.12]


def test_each_gap_is_doubted_with_its_effect_until_it_is_filled_or_confirmed():
    bare = [Bond(f"B{years}", float(years), 0.03, nominal=1e6) for years in (4, 12)]
    before = market_charges(exposures(priced(bare)), rules()).modules
    doubts = about_the_holdings(CompanySettings(), priced(bare), rules())
    assert [doubt.code for doubt in doubts] == [f"position.no_{gap}" for gap in ("rating", "issuer", "issuer_kind")]
    for doubt, filled in zip(doubts, ({"rating": "A"}, {"issuer": "X"}, {"issuer_kind": "government"}), strict=True):
        held = priced([replace(bond, **filled) for bond in bare])
        after, effect = market_charges(exposures(held), rules()).modules, doubt.values["effect"].values
        assert effect == pytest.approx({name: after[name] - before[name] for name in effect})
        assert doubt.code not in [each.code for each in about_the_holdings(CompanySettings(), held, rules())]
        settled = about_the_holdings(CompanySettings(**doubt.choices[0].keys), priced(bare), rules())
        assert settled == [each for each in settled if each.code != doubt.code] and len(settled) == 2


def test_a_setting_that_cannot_act_is_doubted():
    held = priced([Bond("G", 4.0, 0.03, nominal=1e6, issuer_kind="government")])
    idle = about_the_holdings(CompanySettings(tax_rate=0.3, symmetric_adjustment=0.02), held, rules())
    assert [doubt.values["key"].split()[1] for doubt in idle] == ["tax_rate", "symmetric_adjustment"]
