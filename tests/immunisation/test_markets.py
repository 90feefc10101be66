"""Holdings of every kind under scenarios that move the market: on their own, and in a run that has every feature."""

import shutil
import tomllib
from datetime import date

import numpy as np
import polars as pl
import pytest

import vitalicia as vt
from support.plans import write_plan
from support.reports import blocks_of
from support.running import command
from support.shared import DATA
from vitalicia.core.assets.bonds import Bond, Schedule
from vitalicia.core.assets.holdings import Assets
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.reporting.blocks import Table
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections.sentences import definition
from vitalicia.storing.assumptions import stored_scenarios
from vitalicia.storing.holdings import stored_assets

ON, CURVE, FILES = date(2025, 12, 31), vt.Curve.flat(0.03), DATA / "inputs" / "holdings"
RUN_FILE = """valuation_date = 2025-12-31
standard_scenarios = false
portfolio.path = "policy.csv"
curve.flat_rate = 0.03
assets = { path = "holdings.csv", inflation = 0.02, keep = ["Cartera", "rating"] }
"""
FEATURES = """segment = [{ name = "matched", product = "annuity", assets = { rating = ["A", "aa-"], Libro = "x" } }]
scenario = [
  { name = "flatter", rate_shift = [{ years = 10, shift = 0.005 }, { years = 30, shift = -0.005 }] },
  { name = "inflation", inflation_add = 0.01 },
  { name = "lower", rate_shift = -0.01 },
  { name = "flat", curve = 0.02 },
  { name = "file", curve = "other.csv", mortality_factor = 0.8 },
  { name = "crash", spread_shift = { Baa2 = 0.01, government = 0.002 }, equity_shift = -0.3, property_shift = -0.1 },
  { name = "idle", spread_shift = { covered = 0.01 } },
]
solvency = {}
"""


def priced(*bonds):
    return Assets.priced_on(Schedule.of(bonds, ON), CURVE)


def test_a_floater_has_the_rate_risk_of_its_next_coupon_and_the_spread_risk_of_its_life():
    terms = date(2036, 3, 15), 0.04, 98.0, 4
    floater, fixed = (priced(Bond("F", *terms, nominal=100, kind=kind)) for kind in ("floater", "bond"))
    assert floater.schedule.dates.tolist() == [date(2026, 3, 15)]
    assert floater.value(CURVE.shifted(0.01)) == pytest.approx(98 * (1.03 / 1.04) ** (74 / 365))
    assert floater.spread_durations == pytest.approx(fixed.spread_durations)
    wider = Scenario("wider", spread_shift=0.01)
    assert floater.under(wider).value(CURVE) == pytest.approx(fixed.value(CURVE.shifted(0.01)))


def test_a_swap_is_a_bond_and_a_short_floater():
    swap = priced(Bond("S", 10.0, 0.03, nominal=1e6), Bond("S", 10.0, 0.03, nominal=-1e6, kind="floater"))
    assert swap.value(CURVE) == pytest.approx(0, abs=1e-6)
    assert swap.value(CURVE.shifted(-0.01)) == pytest.approx(1e4 * sum(1.02**-t for t in range(2, 11)))
    assert swap.under(Scenario("wider", spread_shift=0.01)).value(CURVE) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("given", "shifts"),
    [
        (0.01, [0.01, 0.01, 0, 0.01, 0]),
        ((("A", 0.01), ("unrated", 0.03)), [0.01, 0.03, 0.01, 0, 0]),
        ((("A", 0.01), ("corporate", 0.02), ("government", 0.0)), [0.01, 0.02, 0, 0, 0]),
    ],
)
def test_who_takes_a_spread_shift(given, shifts):
    issuers = [("A+", None), (None, "corporate"), ("A2", "government"), ("AA", "other_government")]
    held = priced(*(Bond("B", 5.0, rating=each, issuer_kind=kind) for each, kind in issuers), Bond("cash", 0))
    assert held.under(Scenario("s", spread_shift=given)).spreads - held.spreads == pytest.approx(shifts)


def test_the_quick_value_of_many_payments_is_the_plain_one():
    held = priced(*(Bond("B", years, 0.03, frequency=12, nominal=1) for years in np.linspace(1, 100, 20)))
    quick = held.by_shift(CURVE, 0.1)
    for shift in (-0.1, -0.013, 0.0, 0.07):
        assert quick(shift) == pytest.approx(held.value(CURVE.shifted(shift)), rel=1e-11)


def folder_with(folder, more=""):
    shutil.copy(FILES / "policy.csv", folder)
    labels = {"Cartera": pl.Series(list("VVVVVLLL")), "Libro": pl.Series(list("xyxxxxxx"))}
    pl.read_csv(FILES / "holdings.csv").with_columns(**labels).write_csv(folder / "holdings.csv")
    (folder / "other.csv").write_text("maturity,rate\n1,0.02\n100,0.02\n", encoding="utf-8")
    (folder / "run.toml").write_text(RUN_FILE + more, encoding="utf-8")
    return folder / "run.toml"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    with pytest.warns(UserWarning, match="'idle', spread_shift has no effect"):
        return vt.value(folder_with(tmp_path_factory.mktemp("markets"), FEATURES))


def test_each_holding_has_its_right_value(run):
    held = run.holdings.sort("position")
    values = [61_245.95, 43_611.78, 29_550.42, 39_360, 25_890.56, 12_000, 30_000, 15_000]
    assert held["market_value"].to_list() == pytest.approx(values, abs=0.005)
    assert held["modified_duration"][:5].to_list() == pytest.approx([7.4878, 14.5622, 10.1529, 2.3602, 4.681], abs=5e-5)
    assert held["Cartera"].to_list() == list("VVVVVLLL")
    assert held.filter(segment_name="matched")["bond_id"].to_list() == ["G1", "C2", "L1"]
    assert run._run.table("cash_balance")["bond_receipts"][0] == 15_000  # shares and property are no cash
    assert len(run.warnings) == 1


def test_a_stored_run_is_revalued_under_its_scenarios(run):
    assets, surplus = (
        stored_assets(run._run),
        run._run.table("surplus").rows_by_key("scenario", named=True, unique=True),
    )
    values = {each.name: assets.under(each).values(each.asset_curve(CURVE)) for each in stored_scenarios(run._run)}
    assert {name: each.sum() for name, each in values.items()} == pytest.approx(
        {n: surplus[n]["bonds"] for n in values}
    )
    assert values["flatter"][:5] == pytest.approx([59_004.26, 43_208.93, 28_569.15, 38_899.39, 25_293.15], abs=0.005)
    assert values["inflation"] - values["base"] == pytest.approx([0, 0, 0, 0, 27_136.80 - 25_890.56, 0, 0, 0], abs=0.01)
    assert values["flat"] == pytest.approx(values["lower"]) and values["file"] == pytest.approx(values["lower"])
    shifts = [0.002, 0.002, 0.01, 0, 0.002]
    moved = [assets.values(CURVE.shifted(shift))[place] for place, shift in enumerate(shifts)]
    assert values["crash"] == pytest.approx([*moved, 8_400, 27_000, 15_000])

    owed = run.net_flows()
    twisted = 1.03 + np.interp(owed.times, [10, 30], [0.005, -0.005])
    assert surplus["flatter"]["liabilities"] == pytest.approx((owed.amounts * twisted**-owed.times).sum())
    assert run.explain("1", "flatter").pv == pytest.approx(surplus["flatter"]["liabilities"])
    assert surplus["file"]["liabilities"] > surplus["flat"]["liabilities"] == pytest.approx(owed.pv(0.02))


def test_the_report_says_what_each_scenario_moves_and_what_is_held(run):
    said = {each.name: definition(each, Language("en")).replace("\u00a0", " ") for each in stored_scenarios(run._run)}
    assert said["flatter"] == "rates +50 bp at 10 years, −50 bp at 30 years"
    assert said["crash"].startswith("spreads +100 bp (BBB), +20 bp (government); shares and funds −30")
    tables = {block.title: block.rows for block in blocks_of(run, "es") if isinstance(block, Table)}
    assert tables["Activo por clase"]["kind"][:2].to_list() == ["Bonos a tipo fijo", "Bonos indexados"]
    assert tables["Activo por clase"]["market_value"][-1] == pytest.approx(256_658.70, abs=0.005)


def test_a_plans_fund_moves_with_its_holdings(tmp_path):
    crash = "[[scenario]]\nname = 'crash'\nequity_shift = -0.3\n[curve]\nflat_rate = 0.03\n"
    held = {"bond_id": ["S", "K"], "kind": ["Shares", "Cash"], "market_value": [1000, 500]}
    run = vt.value(write_plan(tmp_path, "technical_rate = 0.03\nkeep = ['site']", crash), assets=held)
    assert (run._run.table("plan_funding")["fund_value"].to_list(), run.warnings) == (pytest.approx([1500, 1200]), [])
    with pytest.warns(UserWarning, match="supersedes"):
        assert vt.value(tmp_path / "run.toml", assets=held | {"market_value": [1000, 501]}).id != run.id


def test_prices_that_have_not_moved_with_the_curve_or_the_date_are_warned_of(run):
    def warnings(*flags):
        return command("check", run.store.parent / "run.toml", *flags).succeeded().err

    assert 'name = "other curve" and curve = 0.02' in " ".join(warnings("--rate", 0.02).split())
    assert "have not moved" not in warnings("--rate", 0.03)
    assert "same as the holdings of the run of 2025-12-31" in " ".join(warnings("--date", "2026-01-31").split())


def test_check_accounts_for_each_column_and_writes_what_it_settled(tmp_path):
    held = pl.read_csv(FILES / "coupon_in_percent.csv").with_columns(
        Rating=pl.lit("A+"), Cartera=pl.lit("Vida"), Custodio=pl.Series(list("abc"))
    )
    held.write_csv(tmp_path / "held.csv")
    files = "--policies", FILES / "policy.csv", "--assets", tmp_path / "held.csv", "--write", tmp_path / "run.toml"
    account = command("check", *files, "--date", ON, "--rate", 0.03, "--format", "json").json()["column_account"]
    became = {each["header"]: each["became"] for each in account["held.csv"]}
    assert (became["Coupon"], became["Cartera"]) == ("read as coupon_rate", "kept")
    keys = tomllib.loads(text := (tmp_path / "run.toml").read_text(encoding="utf-8"))["assets"]
    assert "DOUBT" not in text
    assert keys == {"path": "held.csv", "unit": "percent", "keep": ["Cartera"], "ignore": ["Custodio"]}
