"""The three strategies, against published cases, a plain programme, and Redington's theorem."""

import re
from dataclasses import replace

import highspy
import numpy as np
import polars as pl
import pytest

import vitalicia as vt
from support.shared import DATA, public_file
from vitalicia.core.assets.bonds import Bond
from vitalicia.core.assets.matching import match as matching
from vitalicia.core.assets.matching.rules import MatchingRules
from vitalicia.core.interest.cashflows import Legs

pytestmark = pytest.mark.filterwarnings("ignore:these bonds yield more than the curve")

BONDS_1997, PAYMENTS_1997 = (DATA / "reference" / f"pension_1997_{name}.csv" for name in ("bonds", "liabilities"))
FLAT = vt.Curve.flat(0.03)


def zeros(*years, rate=0.03):
    return [Bond(f"Z{t:g}", t, price=100 * (1 + rate) ** -t) for t in years]


def held(bonds, paid, strategy, received=(), **rules):
    """Nominal by bond. Payments are given as {time: amount}, or as a list of those, one for each scenario."""
    premiums = vt.CashFlows(list(received), list(dict(received).values()))
    scenarios = [
        Legs(vt.CashFlows(list(p), list(p.values())), premiums) for p in (paid if isinstance(paid, list) else [paid])
    ]
    portfolio = matching.match(bonds, None, scenarios, MatchingRules(strategy, FLAT, **rules))
    return {bond.bond_id: bond.nominal for bond in portfolio.holdings}


def why_not(*arguments, **rules):
    with pytest.raises(vt.InputError) as refusal:
        held(*arguments, **rules)
    return str(refusal.value)


def test_the_1997_exact_match():
    found = vt.immunise(BONDS_1997, PAYMENTS_1997, "cashflow")
    assert found.cost == pytest.approx(1_287_725_786, abs=0.5)
    assert found.cost == pytest.approx(1_287_725_023, rel=1e-6)  # the paper's, from unrounded prices
    assert found.holdings.height == 93


@pytest.mark.parametrize("horizon", [None, 5, 20])
@pytest.mark.parametrize("rate", [0.04, 0.07, None])
def test_the_1997_duration_and_horizon_matches_cost_no_more_than_the_exact_one(horizon, rate):
    bonds = pl.read_csv(BONDS_1997)
    own_prices = vt.Curve.from_discounts(bonds["maturity_years"], bonds["price"] / bonds["redemption"])
    curve = vt.Curve.flat(rate) if rate else own_prices
    found = vt.immunise(bonds, PAYMENTS_1997, "horizon" if horizon else "duration", horizon=horizon, curve=curve)
    assert found.cost <= 1_287_725_786
    if rate is None:
        assert found.flows.duration(curve) == pytest.approx(25.1, abs=0.05)


def test_the_textbook_market():
    bonds = pl.read_csv(public_file("lp_luenberger.csv")).with_columns(pl.col("coupon") / 100)
    payments = vt.CashFlows([1, 2, 3, 4, 5, 6], [100, 200, 800, 100, 800, 1200])
    assert vt.immunise(bonds, payments, "cashflow").cost == pytest.approx(2381.1388, abs=5e-5)


def random_case(seed):
    random = np.random.default_rng(seed)
    years = [*range(1, 21), *random.integers(1, 31, 25), 30]
    coupons = random.integers(0, 7, len(years)) / 100
    receipts = np.array([[c * (t <= n) + (t == n) for t in range(1, 31)] for n, c in zip(years, coupons, strict=True)])
    prices = (receipts * (1 + random.normal(0.03, 0.003, (len(years), 1))) ** -np.arange(1, 31)).sum(axis=1)
    bonds = [Bond(str(j), float(years[j]), coupons[j], 100 * prices[j]) for j in range(len(years))]
    return bonds, receipts, prices, random.uniform(-20, 100, 20)


def plain_cost(receipts, prices, payments, strategy, horizon=None, reinvest=None, cap=None):
    """The programme as a textbook writes it, for yearly payments."""
    model = highspy.Highs()
    model.silent()
    nominals = [model.addVariable(0, cap or np.inf) for _ in prices]
    cash = carried = model.addVariable(0, 0 if reinvest is None else np.inf)

    def total(weights):
        return model.qsum(float(weight) * nominal for weight, nominal in zip(weights, nominals, strict=True))

    for year in range({"cashflow": len(payments), "duration": 0, "horizon": horizon}[strategy]):
        left = model.addVariable(0)
        brought = 0 if reinvest is None else (1 + reinvest) * carried
        model.addConstr(total(receipts[:, year]) + brought - left == payments[year])
        carried = left
    if strategy != "cashflow":
        t = np.arange(1, 31)
        value, duration, convexity = (weight * 1.03**-t for weight in (1, t, t * (t + 1)))
        model.addConstr(total(receipts @ value) + cash == payments @ value[:20])
        model.addConstr(total(receipts @ duration) == payments @ duration[:20])
        model.addConstr(total(receipts @ convexity) >= payments @ convexity[:20])
    model.minimize(total(prices) + cash)
    assert model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return model.getObjectiveValue()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("strategy", "rules"),
    [
        ("cashflow", {}),
        ("cashflow", {"reinvest": 0.02}),
        ("cashflow", {"reinvest": -0.01, "cap": 40}),
        ("duration", {}),
        ("duration", {"cap": 60}),
        ("horizon", {"horizon": 6}),
        ("horizon", {"horizon": 6, "reinvest": 0.01}),
    ],
)
def test_the_cost_is_the_plain_programmes_at_any_size(seed, strategy, rules):
    bonds, receipts, prices, payments = random_case(seed)
    expected = plain_cost(receipts, prices, payments, strategy, **rules)
    for scale in (1, 1e4, 1e9):
        paid, received = ({t + 1: scale * max(sign * x, 0) for t, x in enumerate(payments)} for sign in (1, -1))
        scaled = rules | ({"cap": rules["cap"] * scale} if "cap" in rules else {})
        nominals = held(bonds, paid, strategy, received, **scaled)
        cost = sum(nominal * (1 if name == "cash" else prices[int(name)]) for name, nominal in nominals.items())
        assert cost == pytest.approx(expected * scale, rel=1e-9)


@pytest.mark.parametrize("seed", range(5))
def test_a_duration_match_on_a_flat_curve_loses_no_surplus_under_small_parallel_shifts(seed):
    bonds, receipts, _, payments = random_case(seed)
    owed = vt.CashFlows(np.arange(1, 21), np.abs(payments))
    on_the_curve = 100 * receipts @ FLAT.discount(np.arange(1, 31))
    rows = [(b.bond_id, b.maturity, b.coupon_rate, price) for b, price in zip(bonds, on_the_curve, strict=True)]
    market = pl.DataFrame(rows, ["bond_id", "maturity_years", "coupon_rate", "price"], orient="row")
    found = vt.immunise(market, owed, "duration", rate=0.03)
    assert found.cost == pytest.approx(owed.pv(FLAT), rel=1e-10)
    for points in (-25, -10, -1, 1, 10, 25):
        assert (found.flows - owed).pv(FLAT.shifted(points / 10_000)) > 0


def test_a_payment_far_below_the_solvers_tolerance_is_still_covered():
    assert held(zeros(1, 2, 3), {1: 1e11, 2: 100, 3: 1e-7}, "cashflow") == pytest.approx(
        {"Z1": 1e11, "Z2": 100, "Z3": 1e-7}, rel=1e-12, abs=0
    )


def test_what_is_due_before_any_bond_pays_is_met_from_cash():
    paid = {0: 10, 1: 20, 2: 30, 3: 40}
    for strategy, rules in (("cashflow", {}), ("duration", {}), ("horizon", {"horizon": 2})):
        assert held(zeros(2, 3), paid, strategy, **rules) == pytest.approx({"cash": 30, "Z2": 30, "Z3": 40})
    assert held(zeros(2, 3), paid, "cashflow", reinvest=0.01)["cash"] == pytest.approx(10 + 20 / 1.01)
    assert held(zeros(5), paid, "duration") == {"cash": 100}


def test_by_year_no_payment_waits_for_money_that_comes_later():
    monthly = {month / 12: 1 for month in range(1, 37)}
    expected = {"cash": 11, "Z1": 12, "Z2": 12, "Z3": 1}
    assert held(zeros(1, 2, 3), monthly, "cashflow", period="year") == pytest.approx(expected)
    late_premium = held(zeros(1, 2), {1.25: 10, 2: 10}, "cashflow", {1.5: 4}, period="year")
    assert late_premium == pytest.approx({"Z1": 10, "Z2": 6})


def test_by_month_each_month_needs_its_own_receipts():
    paid = {1: 1, 1.5: 2, 1.51: 4}
    assert held(zeros(1, 1.5), paid, "cashflow", period="month") == pytest.approx({"Z1": 1, "Z1.5": 6})
    assert "--period year" in why_not(zeros(1, 2), paid, "cashflow", period="month")


def test_spare_premiums_are_lost_unless_reinvested():
    assert held(zeros(1, 2), {2: 100}, "cashflow", {1: 50}) == pytest.approx({"Z2": 100})
    assert held(zeros(1, 2), {2: 100}, "cashflow", {1: 50}, reinvest=0.02) == pytest.approx({"Z2": 49})


def test_premiums_lengthen_the_duration_that_bonds_must_have():
    nominals = held(zeros(1, 30), {10: 100}, "duration", {0: 10, 5: 10})
    benefits, premiums = 100 * 1.03**-10, 10 + 10 * 1.03**-5
    bonds = vt.CashFlows([1, 30], [nominals["Z1"], nominals["Z30"]])
    assert bonds.pv(FLAT) == pytest.approx(benefits - premiums)
    assert bonds.duration(FLAT) == pytest.approx((10 * benefits - 5 * 10 * 1.03**-5) / (benefits - premiums))


def test_the_margin_is_on_payments_and_not_on_premiums():
    assert held(zeros(1), {1: 100}, "cashflow", {1: 50}, margin=0.04) == pytest.approx({"Z1": 54})


def test_several_scenarios_are_each_covered():
    early, late = {1: 100, 2: 10}, {1: 10, 2: 100}
    assert held(zeros(1, 2), [early, late], "cashflow") == pytest.approx({"Z1": 100, "Z2": 100})
    assert held(zeros(1, 2), [early, late], "duration") == pytest.approx({"Z1": 100, "Z2": 100})
    # What the late scenario does not spend in the first year pays for its second.
    assert held(zeros(1, 2), [early, late], "cashflow", reinvest=0.0) == pytest.approx({"Z1": 100, "Z2": 10})


@pytest.mark.parametrize(
    ("bonds", "paid", "strategy", "rules", "words"),
    [
        (zeros(30), {30: 1e9, 31: 0.5}, "cashflow", {}, ["No bond pays after year 30,", "0.50", "--reinvest 0"]),
        (zeros(1, 3), {1: 1, 2: 1, 3: 1}, "cashflow", {}, ["after year 1 and by year 2"]),
        (zeros(5, 22), {31: 1}, "duration", {}, ["duration needed is 31 years", "longest on offer is 22."]),
        ([Bond("B", 30, 0.02)], {1: 1, 2: 1}, "duration", {}, ["needed is 1.49", "shortest on offer"]),
        ([Bond("A", 9, 1e-4), *zeros(15)], {1: 1, 40: 1}, "duration", {}, ["convexity needed is 395"]),
        (zeros(1, 2), {1: 100, 2: 250}, "cashflow", {"cap": 200}, ["cap of 200.00", "--cap to 251"]),
        (zeros(1, 3), {1: 1, 2: 1}, "horizon", {"horizon": 2, "reinvest": 0}, ["worth more than all"]),
        (zeros(1, 5), {1: 1, 9: 1}, "horizon", {"horizon": 1}, ["once payments are covered to year 1"]),
        (zeros(1), {1: 0}, "cashflow", {}, ["nothing to match"]),
    ],
)
def test_where_no_portfolio_exists_it_says_why(bonds, paid, strategy, rules, words):
    message = why_not(bonds, paid, strategy, **rules)
    assert all(phrase in message for phrase in words), message


def test_a_negative_provision_has_no_duration_to_match():
    assert "no provision" in why_not(zeros(1, 5), {3: 10}, "duration", {1: 50})


@pytest.mark.parametrize(
    ("strategy", "rules", "spoil", "breach"),
    [
        ("cashflow", {}, [1, 1, 0.999], "runs out at year 3"),
        ("cashflow", {}, [3, 0.5, 1], "period to year 2"),
        ("cashflow", {"reinvest": 0.01}, [0.999, 2, 2], "runs out at year 1"),
        ("cashflow", {"cap": 100}, [1, 1, 1.001], "cap"),
        ("duration", {}, [1.001, 1.001, 1.001], "pv"),
    ],
)
def test_a_wrong_portfolio_is_never_returned(monkeypatch, strategy, rules, spoil, breach):
    monkeypatch.setattr(matching, "_topped_up", lambda problem, nominals, cash: (nominals * spoil, cash))
    with pytest.raises(RuntimeError, match=breach):
        held(zeros(1, 2, 3), {1: 100, 2: 100, 3: 100}, strategy, **rules)


def applied(remedy, bonds, paid, strategy, rules):
    """The request, changed as the words of a remedy say."""
    flags = dict(re.findall(r"--(\w+) ([\w,]*\w)", remedy.partition("without")[0]))
    strategy = flags.pop("strategy", strategy)
    rules = {name: value for name, value in rules.items() if f"--{name}" not in remedy.partition("without")[2]}
    rules |= {name: text if name == "period" else float(text.replace(",", "")) for name, text in flags.items()}
    if "mature then" in remedy:
        bonds = [*bonds, *(replace(bond, bond_id=f"+{bond.bond_id}") for bond in zeros(*paid))]
    elif remedy.startswith("offer"):
        bonds = [*bonds, *zeros(*map(float, re.findall(r"[\d.]+", remedy)))]
    return bonds, strategy, rules


@pytest.mark.parametrize(
    ("bonds", "paid", "strategy", "rules", "offered", "withheld"),
    [
        (zeros(1, 2, 3, 30), dict.fromkeys(range(1, 9), 1), "cashflow", {}, "--strategy horizon --horizon 3", "--cap"),
        (zeros(1, 2, 3), dict.fromkeys(range(1, 9), 1), "cashflow", {}, "--reinvest 0", "horizon"),
        (zeros(1, 3), {1: 1, 2: 1, 3: 5}, "cashflow", {"cap": 2}, "--reinvest 0", "mature then"),
        (zeros(1, 3), {1: 1, 2: 1, 9: 9}, "horizon", {"horizon": 2}, "without --horizon", "keep earlier"),
        (zeros(1, 5), {1: 1, 9: 1}, "horizon", {"horizon": 1}, "bond of 10 years", "use --horizon"),
        (zeros(1, 3, 9), {1: 1, 2: 1, 5: 1}, "horizon", {"horizon": 4}, "use --horizon 1", "--strategy"),
        (zeros(5, 22), {31: 1}, "duration", {}, "bond of 40 years", "horizon"),
        (zeros(9, 15), {9: 1, 40: 1}, "duration", {}, "--strategy cashflow --reinvest 0", "horizon"),
        (zeros(1, 2), {1: 100, 2: 2500}, "cashflow", {"cap": 200}, "--cap to 2,501", "offer"),
    ],
)
def test_each_remedy_works_as_it_is_printed(bonds, paid, strategy, rules, offered, withheld):
    remedies = why_not(bonds, paid, strategy, **rules).partition("works: ")[2].removesuffix(".")
    assert offered in remedies and withheld not in remedies, remedies
    for remedy in remedies.replace("--cap to", "--cap").split("; or "):
        market, other_strategy, other_rules = applied(remedy, bonds, paid, strategy, rules)
        assert held(market, paid, other_strategy, **other_rules)
