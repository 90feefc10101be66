"""The sentences and tables must be true of any run."""

import math
import re
import shutil
from datetime import date

import pytest

import vitalicia as vt
from support.plans import FLAT, write_plan
from support.reports import ANNUITANT, Page, blocks_of, sentences, valued
from support.running import command
from support.shared import DATA
from vitalicia.reporting.blocks import Chart, Heading, Table
from vitalicia.reporting.language import Language
from vitalicia.steps.portfolio.group import MOST_KEPT_VALUES

TERM = {**ANNUITANT, "product": "term", "term_years": 10, "amount": 100_000}
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def tables(run):
    found = [block.table if isinstance(block, Chart) else block for block in blocks_of(run)]
    return {table.title: table.rows for table in found if isinstance(table, Table)}


def test_the_opening_sentences_carry_the_results(sample):
    run = vt.open_run(sample / "results")
    longevity, covid = (run.results.filter(scenario=name).row(0, named=True) for name in ("longevity_20", "covid_2020"))
    text = sentences(run)
    assert (
        f"20% in mortality raises the value by {longevity['pv_change'] / 1e6:.2f} million "
        f"({longevity['pv_change_ratio']:.1%}) and lengthens the duration by {longevity['duration_change']:.2f} years"
    ) in text
    assert f"for ever, which is only a bound, lowers the value by {-covid['pv_change'] / 1e6:.2f} million" in text
    assert "lasting one year, lowers the value" in text
    assert f"aumenta el valor en {longevity['pv_change'] / 1e6:.2f} millones".replace(".", ",") in sentences(run, "es")


def test_every_split_adds_up_to_the_result(sample):
    run = vt.open_run(sample / "results")
    base, found = run.results.row(0, named=True), tables(run)
    for title in ("By birth cohort", "By product", "By region", "By age band and sex", "Base cash flows by period"):
        *parts, total = found[title]["pv"]
        assert [math.fsum(parts), total] == pytest.approx([base["pv"]] * 2, rel=1e-12)
    total = found["By region"].row(-1, named=True)
    assert total["duration"] == pytest.approx(base["duration"], rel=1e-12)
    assert total["stress_0"] == pytest.approx(run.results.filter(scenario="longevity_20")["pv_change_ratio"].item())


def test_longevity_lowers_the_value_of_death_cover(tmp_path):
    text = sentences(valued(tmp_path, [TERM]))
    assert "20% in mortality lowers the value" in text
    assert "lasting one year, raises the value" in text
    assert "0 men and 1 woman, aged 70." in text


def test_a_negative_value_is_explained(tmp_path):
    run = valued(tmp_path, [TERM | {"premium": 5000, "premium_years": 10}])
    text = sentences(run)
    assert "The value is negative because future premiums" in text
    assert "not a mean time to payment" in text


def test_a_value_of_zero_has_no_ratios(tmp_path):
    run = valued(tmp_path, [ANNUITANT | {"amount": 0}])
    run.report(tmp_path / "r.html", "es")
    run.report(tmp_path / "r.xlsx", "es")
    text = Page(tmp_path / "r.html").text
    assert "mortalidad no altera el valor." in text
    assert not re.search(r"\b(nan|inf|null|None)\b", text)


def test_a_scenario_that_borrows_a_standard_name_is_not_taken_for_it(tmp_path):
    own = [{"name": "longevity_20", "mortality_factor": 1.5, "years": 2, "rate_shift": 0.01}]
    run = valued(tmp_path, [ANNUITANT], standard_scenarios=False, scenario=own)
    text = sentences(run)
    assert "switched off" in text
    assert "“longevity_20” lowers the value" in text
    assert "20% in mortality" not in text
    defined = tables(run)["Custom scenarios"]["definition"][1].replace("\u00a0", " ")
    assert defined == "q × 1.5, for 2 years; rates +100 bp"


def test_base_alone_has_no_stresses(tmp_path):
    run = valued(tmp_path, [ANNUITANT], standard_scenarios=False)
    assert Heading("Stresses") not in blocks_of(run)


def test_bad_rows_are_in_the_summary_and_their_cells_stay_out(tmp_path):
    bad = ANNUITANT | {"policy_id": "A2", "sex": "Ximena"}
    run = valued(tmp_path, [ANNUITANT, bad], portfolio={"on_bad_rows": "set_aside", "tolerance": 0.5})
    run.report(tmp_path / "r.html")
    text = Page(tmp_path / "r.html").text
    assert text.index("Rows set aside: 1") < text.index("Present value") < text.index("Rows set aside: 1 of 2.")
    assert f"of average value: {run.results['pv'][0]:,.0f}." in text
    run.report(tmp_path / "r.html", "es")
    assert "no es un código de sexo conocido" in Page(tmp_path / "r.html").text
    assert run.rejects["value"].to_list() == ["Ximena"]
    assert run.rejects["reason"][0] in text
    assert "Ximena" not in text


def test_a_kept_column_with_too_many_values_is_named(tmp_path):
    book = [ANNUITANT | {"policy_id": f"A{n}", "agent": f"x{n}"} for n in range(MOST_KEPT_VALUES + 1)]
    text = sentences(valued(tmp_path, book, portfolio={"keep": ["agent"]}))
    assert f"over {MOST_KEPT_VALUES:,} different values: agent" in text


def test_history_shows_the_standing_run_of_each_earlier_date(tmp_path):
    superseded = valued(tmp_path, [ANNUITANT | {"amount": 5}], "2019-12-31")
    first, second, third = (valued(tmp_path, [ANNUITANT], f"{year}-12-31") for year in (2019, 2020, 2021))
    assert Heading("History") not in blocks_of(first)
    assert tables(second)["Value by date"].select("valuation_date", "pv").rows() == [
        (date(2020, 12, 31), second.results["pv"][0]),
        (date(2019, 12, 31), first.results["pv"][0]),
    ]
    assert f"superseded by {first.id}" in sentences(superseded)
    assert "superseded" not in sentences(third)


def test_a_pruned_run_keeps_its_report(tmp_path):
    old, _ = (valued(tmp_path, [ANNUITANT], f"{year}-12-31") for year in (2019, 2020))
    before = tables(old)
    command("prune", "--store", old.store, "--keep", 1).succeeded()
    assert "was pruned" in sentences(old)
    assert all(rows.equals(before[title]) for title, rows in tables(old).items())
    assert "pruned" in command("explain", "A1", "--store", old.store, "--run", old.id).refusal()


def test_a_plan_without_a_portfolio_speaks_of_members(sample, tmp_path):
    run = vt.value(sample / "plan.toml", store=tmp_path, settings={"plan": {"cost_method": "entry_age"}})
    assert "With contributions netted off" in sentences(run)
    assert "polic" not in sentences(run)
    assert tables(run)["By product"]["group"].to_list() == ["Pension plan", "Total"]


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    """A policy with premiums beside a plan with a small fund, each keeping a column of its own."""
    others = (
        "[portfolio]\npath = 'policies.csv'\nkeep = ['branch']\n[mortality]\ntable = 'PER2020_IND_2'\n"
        "[assets]\npath = 'bonds.csv'\n[solvency]\n[[scenario]]\nname = 'longevity_20'\nrate_shift = 0.01\n"
    )
    run_file = write_plan(
        tmp_path_factory.mktemp("mixed"),
        "keep = ['site']\ncost_method = 'entry_age'\nfund = { value = 1000, duration = 10 }",
        FLAT + others,
        policies="birth_date,sex,amount,product,term_years,premium,premium_years,branch\n"
        "1970-01-01,F,90000,endowment,10,8000,10,east\n",
        bonds="bond_id,maturity_years,coupon_rate,price,nominal\nB,10,0.03,100,500000\n",
    )
    return vt.value(run_file, store=run_file.parent / "results")


def test_a_split_of_part_of_the_run_says_whom_it_leaves_out(mixed, sample):
    def notes(run):
        return {block.title: block.note for block in blocks_of(run) if isinstance(block, Table)}

    assert "leave out the plan’s members" in notes(mixed)["By branch"]
    assert "leave out the policies" in notes(mixed)["By site"]
    assert not notes(vt.open_run(sample / "results"))["By region"]


def test_a_plan_short_of_funds_is_not_said_to_have_a_surplus(mixed):
    assert tables(mixed)["What remains to fund"]["to_fund"][1] < 0
    assert "is a surplus" not in sentences(mixed)
    assert "is taken as already funded" in sentences(mixed)


def test_funding_keeps_the_name_of_a_scenario_that_borrows_a_standard_one(mixed):
    assert tables(mixed)["What remains to fund"]["scenario"].to_list() == ["Base", "longevity_20"]


def test_surplus_and_capital_say_that_they_leave_out_a_plans_fund(mixed):
    assert sentences(mixed).count("the fund given under [plan] is not among the assets") == 2


def test_the_chart_of_cash_shows_every_receipt(mixed):
    charts = {block.title: block for block in blocks_of(mixed) if isinstance(block, Chart)}
    cash = charts["Cash by year, base scenario"]
    labels = {cash.table.column(key).label for key in cash.series}
    assert labels == {"Bonds and cash", "Premiums and contributions", "Payments"}


def test_the_page_cuts_none_of_its_own_words(mixed, tmp_path):
    mixed.report(tmp_path / "r.html")
    assert "…" not in Page(tmp_path / "r.html").text


def test_each_language_has_its_number_formats():
    english, spanish = Language("en"), Language("es")
    assert (english.number(-1234567.891), spanish.number(-1234567.891)) == ("−1,234,567.89", "−1.234.567,89")
    assert (english.percent(0.0878, signed=True), spanish.percent(0.0878)) == ("+8.8%", "8,8\u00a0%")
    assert (english.number(-0.001), english.years(0.00234)) == ("0.00", "0.002\u00a0years")
    assert spanish.money(12_345e6) == "12.345\u00a0millones"
    assert spanish.cell(date(2020, 3, 1), "date") == "01/03/2020"
    assert spanish.date(date(2020, 3, 1)) == "1 de marzo de 2020"


def test_what_is_second_hand_goes_by_the_evidence_that_the_run_stored(tmp_path):
    today = valued(tmp_path, [ANNUITANT], standard_scenarios=False, solvency={"regime": "2027"})
    released = vt.open_run(shutil.copytree(DATA / "store_format_1", tmp_path / "released"))
    assert "the risk margin’s taper and the extrapolation’s formulas are second-hand" in sentences(today)
    assert "several parameters and the extrapolation’s formulas are second-hand" in sentences(released)
