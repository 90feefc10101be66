"""[assets], the joint stress and `immunise`, as their users meet them."""

import html
import runpy
import sys

import polars as pl
import pytest

import vitalicia as vt
from support.running import command, remembering
from support.shared import ROOT
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections.immunisation import under_stress

POLICIES = """policy_id,birth_date,sex,amount,product,frequency,first_payment_date,term_years,premium,premium_years
1,1950-03-14,F,12000,annuity,14,2021-01-25,,,
2,1948-11-02,M,30000,annuity,12,,,,
3,1975-06-30,M,200000,endowment,,,15,6000,15
"""
HOLDINGS = "bond_id,maturity_date,coupon_rate,price,nominal\nA,2026-04-30,0.03,108,300000\nB,2045-07-30,0,55,500000\n"
RUN_FILE = """valuation_date = 2020-12-31
standard_scenarios = false
[portfolio]
path = "policies.csv"
[mortality]
table = "GR95"
[curve]
flat_rate = 0.02
[assets]
path = "held.csv"
"""
SCENARIOS = """[[scenario]]
name = "both"
mortality_factor = 0.7
rate_shift = -0.0075
[[scenario]]
name = "spreads"
spread_shift = 0.005
[[scenario]]
name = "rates"
rate_shift = 0.01
"""


def book(folder, more="", holdings=HOLDINGS):
    for name, text in (("policies.csv", POLICIES), ("held.csv", holdings), ("run.toml", RUN_FILE + more)):
        (folder / name).write_text(text, encoding="utf-8")
    return folder / "run.toml"


def by_scenario(frame):
    return {row["scenario"]: row for row in frame.iter_rows(named=True)}


def page(store, folder, *flags):
    command("report", "--store", store, "--out", folder / "report.html", *flags).succeeded()
    return " ".join(html.unescape((folder / "report.html").read_text(encoding="utf-8")).split())


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    """Monthly payments on real dates, premiums, and the user's own scenarios."""
    return remembering(vt.value(book(tmp_path_factory.mktemp("mixed"), SCENARIOS)))


@pytest.fixture(scope="module")
def market(tmp_path_factory):
    """Priced well off the curve of `mixed`."""
    rows = [f"B{year},{year}-12-31,0.03,{101 + year % 3}\n" for year in range(2021, 2061)]
    path = tmp_path_factory.mktemp("market") / "market.csv"
    path.write_text("bond_id,maturity_date,coupon_rate,price\n" + "".join(rows), encoding="utf-8")
    return path


def test_the_sample_is_immunised_until_mortality_moves(sample, tmp_path):
    rows = by_scenario(vt.open_run(sample / "results").surplus)
    base, longer, covid = rows["base"], rows["longevity_20"], rows["covid_2020"]
    assert base["immunised"] and base["surplus"] >= 0 and abs(base["duration_gap"]) < 0.001 < base["convexity_gap"]
    assert not longer["duration_matched"] and not covid["duration_matched"]
    for figure in ("surplus", "duration_gap", "surplus_dv01"):
        assert longer[figure] < 0 < covid[figure]
    text = page(sample / "results", tmp_path)
    assert "becomes exposed to falling rates" in text and "0.71 years longer than those held" in text
    remedy = under_stress("COVID", covid, base, Language("en")).replace("\u00a0", " ")
    assert "becomes exposed to rising rates" in remedy and "0.50 years shorter than those held" in remedy


def test_the_script_makes_the_samples_bonds(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["make_sample_bonds.py", str(tmp_path)])
    runpy.run_path(str(ROOT / "scripts" / "make_sample_bonds.py"), run_name="__main__")
    for name in ("bonds.csv", "holdings.csv"):
        assert (tmp_path / name).read_text() == (ROOT / "sample_data" / name).read_text()


def test_key_rates_add_up_to_the_parallel_figures_without_assets(tmp_path):
    run = remembering(vt.value(book(tmp_path, SCENARIOS), settings={"assets": None}))
    assert run.surplus.is_empty()
    for name, result in by_scenario(run.results).items():
        for figure in ("duration", "modified_duration", "dv01"):
            assert run.key_rates.filter(scenario=name)[figure].sum() == pytest.approx(result[figure], rel=1e-12)


def test_future_premiums_count_as_an_asset(mixed):
    base, legs = by_scenario(mixed.surplus)["base"], mixed.legs.filter(scenario="base")
    premiums, owed = (legs.filter(leg=leg).row(0, named=True) for leg in ("premiums", "liabilities"))
    assert base["bonds"] == pytest.approx(324_000 + 275_000, rel=1e-12)
    assert premiums["pv"] > 0 and base["assets"] == pytest.approx(base["bonds"] + premiums["pv"])
    assert base["surplus"] == pytest.approx(base["bonds"] - mixed.results["pv"][0])
    timed_premiums = premiums["pv"] * premiums["duration"]
    assets = (base["bonds"] * base["bond_duration"] + timed_premiums) / base["assets"]
    assert base["duration_gap"] == pytest.approx(assets - owed["duration"])
    required = (owed["pv"] * owed["duration"] - timed_premiums) / (owed["pv"] - premiums["pv"])
    assert base["required_duration"] == pytest.approx(required)


def test_the_joint_stress_agrees_with_scenarios_projected_in_full(mixed):
    cells = {(row["scenario"], row["rate_shift"]): row for row in mixed.joint_stress.iter_rows(named=True)}
    surplus = {name: row["surplus"] for name, row in by_scenario(mixed.surplus).items()}
    assert {name for name, _ in cells} == {"base", "both"}
    assert cells["both", -0.0075]["surplus"] == pytest.approx(surplus["both"], rel=1e-12)
    assert cells["base", 0.01]["surplus"] == pytest.approx(surplus["rates"], rel=1e-12)
    alone = cells["both", 0]["surplus"] + cells["base", -0.0075]["surplus"] - surplus["base"]
    assert cells["both", -0.0075]["cross_term"] == pytest.approx(surplus["both"] - alone)


def test_the_last_balance_is_the_accumulated_value_of_every_flow(mixed):
    rows, flows = mixed.cash_balance.filter(scenario="rates"), mixed.net_flows("rates")
    times = [120 / 365 + year for year in range(6)]
    times[3] = 3 + 121 / 366
    bonds = vt.CashFlows([*times, 24 + 211 / 365], [9000] * 5 + [309_000, 500_000])
    expected = (bonds - flows).pv(vt.Curve.flat(0.03)) * 1.03 ** rows["year"][-1]
    assert rows["balance"][-1] == pytest.approx(expected, rel=1e-7)


def test_the_report_with_base_alone(tmp_path):
    run = vt.value(book(tmp_path, "reinvestment_rate = [0.01, 0.02]"))
    assert run.cash_balance["reinvestment_rate"][1:4].to_list() == pytest.approx([0.01, 0.02, 0.02])
    assert "Ningún escenario de esta ejecución altera" in page(run.store, tmp_path, "--lang", "es")
    assert "No scenario of this run shocks" in page(run.store, tmp_path)


def test_prices_that_cannot_be_right_are_reported(tmp_path):
    assert "'A' has" in command("check", book(tmp_path, holdings=HOLDINGS.replace("108", "1.08e1"))).succeeded().err
    refusal = command("check", book(tmp_path, holdings=HOLDINGS.replace("108", "324000"))).refusal()
    assert "held.csv: no credible spread gives bond 'A'" in refusal


def rerun_with_saved(tmp_path, mixed, market, more, *flags):
    run_file = book(tmp_path, more + SCENARIOS)
    arguments = ("--bonds", market, "--run", mixed.id, "--store", mixed.store, "--save", tmp_path / "held.csv")
    found = command("immunise", *arguments, "--format", "json", *flags).json()
    assert found["cost"] == pytest.approx(sum(row["cost"] for row in found["holdings"]))
    run = remembering(vt.value(run_file))
    assert run.surplus["bonds"][0] == pytest.approx(found["cost"], rel=1e-12)
    return run


@pytest.mark.parametrize("period", ["year", "month"])
def test_a_saved_cash_flow_match_never_overdraws(tmp_path, mixed, market, period):
    flags = ("--strategy", "cashflow", "--reinvest", 0.005, "--period", period, "--scenario", "base", "both")
    run = rerun_with_saved(tmp_path, mixed, market, "reinvestment_rate = 0.005\n", *flags)
    assert run.cash_balance["lowest_balance"].min() == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize("flags", [("duration",), ("horizon", "--horizon", 8)])
def test_a_saved_match_at_market_value_is_immunised(tmp_path, mixed, market, flags):
    run = rerun_with_saved(tmp_path, mixed, market, "", "--market-value", "--strategy", *flags)
    base = by_scenario(run.surplus)["base"]
    assert base["immunised"]
    assert (base["surplus"], base["duration_gap"]) == pytest.approx((0, 0), abs=1e-4)
    if "horizon" in flags:
        assert run.cash_balance.filter(pl.col("year") <= 8, scenario="base")["lowest_balance"].min() >= 0


@pytest.mark.parametrize("scenario", ["both", "spreads"])
def test_a_match_at_market_value_is_immunised_in_a_scenario_that_moves_prices(tmp_path, mixed, market, scenario):
    vt.immunise(market, mixed, "duration", scenarios=scenario, market_value=True).save(tmp_path / "saved.csv")
    run = vt.value(book(tmp_path, SCENARIOS, (tmp_path / "saved.csv").read_text(encoding="utf-8")))
    matched = by_scenario(run.surplus)[scenario]
    assert matched["immunised"]
    assert (matched["surplus"], matched["duration_gap"]) == pytest.approx((0, 0), abs=1e-4)


def test_the_shortfall_warned_of_is_that_of_the_scenario_matched(tmp_path, mixed, market):
    with pytest.warns(UserWarning, match="--market-value") as warned:
        vt.immunise(market, mixed, "duration", scenarios="both").save(tmp_path / "saved.csv")
    run = vt.value(book(tmp_path, SCENARIOS, (tmp_path / "saved.csv").read_text(encoding="utf-8")))
    assert f"{-by_scenario(run.surplus)['both']['surplus']:,.2f} less" in str(warned[0].message)


def test_a_match_that_a_run_would_value_lower_says_so(mixed, market):
    result = command("immunise", "--bonds", market, "--store", mixed.store, "--strategy", "duration").succeeded()
    assert "Total cost" in result.out and "--market-value" in result.err


def test_a_saved_duration_match_of_the_sample_is_immunised(sample, tmp_path):
    vt.immunise(sample / "bonds.csv", vt.open_run(sample / "results"), "duration").save(tmp_path / "held.csv")
    settings = {"assets": {"path": tmp_path / "held.csv"}, "standard_scenarios": False}
    run = vt.value(sample / "run.toml", store=tmp_path, settings=settings)
    assert run.surplus["immunised"][0]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("cashflow",), "No bond pays after year 40"),
        (("horizon",), "needs --horizon"),
        (("duration", "--horizon", 5), "--horizon has no effect"),
        (("duration", "--reinvest", 0), "--reinvest has no effect"),
        (("cashflow", "--reinvest", 2), "looks like a percentage"),
        (("duration", "--margin", 4), "0.04 for 4%"),
        (("duration", "--cap", 0.1), "most nominal"),
        (("duration", "--scenario", "bth"), "Did you mean 'both'?"),
        (("duration", "--date", "2021-12-31"), "is valued at 2020-12-31"),
        (("duration", "--liabilities", "payments.csv"), "not both"),
        (("duration", "--save", "held.xlsx"), "ends in .csv"),
    ],
)
def test_bad_requests_are_refused(mixed, market, flags, words):
    assert words in command("immunise", "--bonds", market, "--store", mixed.store, "--strategy", *flags).refusal()


def test_a_liability_file_needs_a_date_and_a_curve_of_its_own(tmp_path, market):
    (tmp_path / "owed.csv").write_text("time,amount\n1,103\n", encoding="utf-8")
    start = ("immunise", "--bonds", market, "--liabilities", tmp_path / "owed.csv", "--strategy")
    assert "--date" in command(*start, "cashflow").refusal()
    assert "--curve or --rate" in command(*start, "duration", "--date", "2020-12-31").refusal()
    assert "one of the inputs" in command(*start, "cashflow", "--save", market).refusal()
    found = command(*start, "cashflow", "--date", "2020-12-31", "--format", "json").json()
    assert found["holdings"] == [{"bond_id": "B2021", "nominal": pytest.approx(100), "cost": pytest.approx(103)}]
