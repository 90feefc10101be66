"""[accounting] in a run. The figures of the synthetic policies A to E come from plain sums made outside the product."""

import warnings
from dataclasses import replace
from datetime import date
from unittest import mock

import polars as pl
import pytest

import vitalicia as vt
from support.reports import sentences
from support.running import command
from vitalicia.reporting.language import Language
from vitalicia.reporting.sections import accounting, basis
from vitalicia.settings.loading import Request, load_settings
from vitalicia.storing.assumptions import stored_basis
from vitalicia.storing.run import open_run
from vitalicia.storing.store import Store

ON = date(2025, 12, 31)
POLICIES = """\
policy_id,product,birth_date,sex,amount,frequency,first_payment_date,entry_date,reversion,spouse_birth_date,spouse_sex,\
technical_rate,technical_rate_until,later_technical_rate,pricing_table,term_years,premium,premium_years,surrender_value,\
death_benefit,loan_rate,death_date,exit_date,premium_frequency,line
A,annuity,1948-03-25,M,14000,14,2005-04-30,2005-04-12,0.6,1951-08-20,F,0.04,2035-04-12,0.015,PER2000_P,,,,,,,,,,
B,annuity,1956-11-02,F,6000,12,2022-01-28,2021-12-20,,,,0.005,,,PER2020_IND_1,,,,,,,,,,
C,endowment,1975-06-10,M,50000,,,2017-03-15,,,,0.03,,,GK95,12,2100,12,15000,,,,,,
D,pure_endowment,1968-01-19,F,30000,,,2024-09-01,,,,0.02,,,GR95,7,,,27500,20000,,,,,
E,term,1985-05-05,F,150000,,,2023-07-01,,,,0.01,,,PASEM2010,20,240,15,,,0.03,,,,
E2,term,1985-05-05,F,150000,,,2023-07-01,,,,0.01,,,PASEM2010,20,900,15,,,0.03,,,,
widow,annuity,1940-02-11,M,9000,12,2006-03-31,2006-03-01,0.5,1946-07-07,F,0.035,,,GR95,,,,,,,2023-05-05,,,group
single,annuity,1950-09-09,F,5000,12,2015-09-30,2015-09-01,,,,0.01,,,,,,,,,,,,,group
renewable,renewable_term,1980-04-04,M,90000,,,2019-05-15,,,,,,,,,400,,,,,,,4,
ended,endowment,1970-01-01,M,10000,,,2010-01-01,,,,,,,,5,,,8000,,,,2025-02-01,,
zeroed,endowment,1970-01-01,M,0,,,2010-01-01,,,,,,,,5,,,8000,,,,2025-02-01,,
"""
RUN = """\
valuation_date = 2025-12-31
standard_scenarios = false
portfolio = { path = "policies.csv" }
curve = { flat_rate = 0.03 }
expenses = { per_policy = 30 }
lapse = { rates = [0.10, 0.08, 0.06, 0.04] }
[mortality]
table = "PER2020_IND_2"
products = { term = "PASEM2020_GENERAL_2", endowment = "PASEM2020_GENERAL_2" }
[accounting]
table = "PER2020_IND_1"
products = { term = "PASEM2020_REL_1", endowment = "PASEM2020_REL_1" }
max_rate = 0.025
loadings = { benefits = 0.01, amount = 0.001, premiums = 0.05 }
[[segment]]
name = "savings"
product = ["endowment", "pure_endowment"]
lapse = { surrender_share = [0, 0.9, 0.95] }
[[segment]]
name = "group"
where = { line = "group" }
table = "PER2020_COL_2"
mortality_multiplier = 0.9
accounting = { table = "PER2020_COL_1", earned_yield = 0.012, loadings = { benefits = 0.02 } }
"""
PARTS = ["pricing", "rate_top_up", "table_top_up", "floor", "unearned_premium", "provision"]
STEPS = ["provision", "floors", "top_ups", "curve", "mortality", "expenses", "lapses", "best_estimate"]
GROUP_LOADINGS = {"benefits": 0.02, "amount": 0.001}


def value(*arguments, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return vt.value(*arguments, **options)


def table(run, name):
    return open_run(Store(run.store), run.id).table(name)


def codes(run):
    return set(table(run, "warnings")["code"])


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """At the last close, one segment had another name."""
    folder = tmp_path_factory.mktemp("close")
    (folder / "policies.csv").write_text(POLICIES, encoding="utf-8")
    (folder / "before.toml").write_text(RUN.replace('"savings"', '"old"'), encoding="utf-8")
    (folder / "run.toml").write_text(RUN, encoding="utf-8")
    return value(folder / "before.toml", valuation_date="2025-09-30"), value(folder / "run.toml")


@pytest.fixture(scope="module")
def provisions(runs):
    return {row["policy_id"]: row for row in table(runs[1], "accounting_provisions").to_dicts()}


def group_contracts(first, second, multiplier=1.0):
    """The two policies of the segment `group` on those tables, each with its technical rate."""

    def life(born, sex, name):
        return vt.Life(born=born, sex=sex, table=vt.table(name), mortality_multiplier=multiplier)

    reversion = {"reversion": 0.5, "spouse": life(date(1946, 7, 7), "F", first), "death_date": date(2023, 5, 5)}
    widow = vt.Annuity(9000, frequency=12, first_payment_date=date(2006, 3, 31), **reversion)
    single = vt.Annuity(5000, frequency=12, first_payment_date=date(2015, 9, 30))
    return (widow, life(date(1940, 2, 11), "M", first), 0.035), (single, life(date(1950, 9, 9), "F", second), 0.01)


@pytest.mark.parametrize(
    ("policy", "expected", "rule"),
    [
        ("A", (184_383.89, 18_491.11, 9_600.90, 0, 0, 212_475.90), "table_and_max_rate"),
        ("B", (142_975.47, 0, 0, 0, 0, 142_975.47), "pricing"),
        ("C", (16_686.57, 1_574.30, 0, 0, 0, 18_260.88), "max_rate"),
        ("D", (26_383.72, 0, 95.60, 1_020.68, 0, 27_500), "surrender_value"),
        ("E", (2_649.02, 0, 0, 0, 0, 2_649.02), "pricing"),
        ("renewable", (0, 0, 0, 0, 100 * 46 / 92, 100 * 46 / 92), "unearned_premium"),
        ("ended", (0, 0, 0, 0, 0, 0), "pricing"),
        ("zeroed", (0, 0, 0, 0, 0, 0), "pricing"),
    ],
)
def test_each_policy_has_its_provision(provisions, policy, expected, rule):
    assert [provisions[policy][name] for name in PARTS] == pytest.approx(expected, abs=0.005)
    assert provisions[policy]["rule"] == rule


def test_a_floor_is_that_of_the_policy_and_not_of_its_cohort(provisions):
    assert provisions["E2"]["pricing"] < -provisions["E"]["pricing"]
    assert (provisions["E2"]["provision"], provisions["E2"]["rule"]) == (0, "zero")


def test_an_earned_yield_below_the_mean_rate_is_the_maximum_as_for_a_contract(runs, provisions):
    def provided(most):
        rules = {"table": vt.table("PER2020_COL_1"), "max_rate": most, "loadings": GROUP_LOADINGS, "on": ON}
        contracts = group_contracts("GR95", "PER2020_COL_1")
        return [contract.accounting_provision(life, rate, **rules) for contract, life, rate in contracts]

    booked, tested = provided(0.012), provided(0.025)
    for policy, expected in zip(("widow", "single"), booked, strict=True):
        assert {name: provisions[policy][name] for name in vars(expected)} == pytest.approx(vars(expected), abs=1e-6)
    group = table(runs[1], "accounting_summary").filter(segment_name="group").row(0, named=True)
    widow, single = (each.pricing for each in tested)
    assert group["mean_rate"] == pytest.approx((0.025 * widow + 0.01 * single) / (widow + single))
    assert group["reserved_rate"] == pytest.approx((0.012 * widow + 0.01 * single) / (widow + single))
    assert group["earned_yield_cost"] == pytest.approx(booked[0].provision - tested[0].provision)
    assert any(f"adds {group['earned_yield_cost']:,.2f}" in each for each in runs[1].warnings)


def test_a_book_in_several_batches_has_the_same_provisions(provisions, tmp_path, monkeypatch):
    monkeypatch.setattr("vitalicia.steps.portfolio.group._MOST_ROWS_MERGED", 7)
    header, *lines = POLICIES.splitlines(keepends=True)
    for part in range(3):
        (tmp_path / f"part{part}.csv").write_text("".join([header, *lines[part::3]]), encoding="utf-8")
    (tmp_path / "run.toml").write_text(RUN.replace("policies.csv", "part*.csv"), encoding="utf-8")
    found = dict(table(value(tmp_path / "run.toml"), "accounting_provisions").select("policy_id", "provision").rows())
    assert found == pytest.approx({policy: row["provision"] for policy, row in provisions.items()}, rel=1e-13)


def test_renewable_term_in_python_has_the_same_unearned_premium(provisions):
    cover = vt.RenewableTerm(90_000, entry_date=date(2019, 5, 15), premium=400, premium_frequency=4)
    found = cover.accounting_provision(vt.Life(born=date(1980, 4, 4), sex="M", table=vt.table("GK95")), on=ON)
    assert found.provision == provisions["renewable"]["provision"]


def test_the_summary_adds_up_and_gives_the_change(runs, provisions):
    summary = {row["segment_name"]: row for row in runs[1].accounting_summary.to_dicts()}
    before = dict(table(runs[0], "accounting_summary").select("segment_name", "provision").rows())
    assert list(summary) == ["savings", "group", "other", "old"]
    for name, row in summary.items():
        own = [each for each in provisions.values() if each["segment_name"] == name]
        assert [row[part] for part in PARTS] == pytest.approx([sum(each[part] for each in own) for part in PARTS])
        assert (row["previous_run_id"], row["change"]) == (runs[0].id, row["provision"] - before.get(name, 0))
    book = dict(runs[1].sql("SELECT policy_id, accounting_provision FROM book").rows())
    assert book == {policy: row["provision"] for policy, row in provisions.items()}


def test_each_step_of_the_bridge_is_a_revaluation(runs):
    bridges = table(runs[1], "accounting_bridge").partition_by("segment_name", as_dict=True)
    steps = {name: dict(rows.select("step", "amount").rows()) for (name,), rows in bridges.items()}
    for name, value in table(runs[1], "segment_values").select("segment_name", "pv").rows():
        assert list(steps[name]) == STEPS
        *moves, last = steps[name].values()
        assert (sum(moves), last) == pytest.approx((value, value))
    assert steps["savings"]["lapses"] == pytest.approx(14_270.55 + 24_391.42 - 14_414.78 - 24_485.94, abs=0.02)

    def on_curve(*basis):
        loaded = (
            contract.accounting_provision(life, 0.03, loadings=GROUP_LOADINGS, on=ON)
            for contract, life, _ in group_contracts(*basis)
        )
        return sum(each.pricing for each in loaded)

    levels = pl.Series(steps["group"].values()).cum_sum()
    assert levels[3] == pytest.approx(on_curve("GR95", "PER2020_COL_1"))
    assert levels[4] == pytest.approx(on_curve("PER2020_COL_2", "PER2020_COL_2", 0.9))


def test_the_yearly_payments_are_on_the_required_table(runs):
    stored = table(runs[1], "accounting_cashflows").filter(segment_name="group")
    flows = sum(contract.cashflows(life, on=ON) for contract, life, _ in group_contracts(*["PER2020_COL_1"] * 2))
    assert stored["benefits"][1] == pytest.approx(flows.amounts[flows.times <= 1].sum())
    assert stored["benefits"].sum() == pytest.approx(flows.amounts.sum())
    assert stored["loadings"][0] == pytest.approx(0.001 * 14_000)


@pytest.mark.parametrize("policy", ["A", "C", "D", "E2", "widow", "renewable", "ended"])
def test_explain_lists_the_payments_behind_a_provision(runs, provisions, policy):
    found = runs[1].explain(policy, basis="accounting")
    assert found.payments["pv"].sum() == pytest.approx(provisions[policy]["provision"], abs=1e-7)
    assert found.basis["rule"] == provisions[policy]["rule"]
    assert "lapse" not in str([found.basis, found.remarks])


def test_the_command_says_which_rule_set_it(runs):
    explain = "explain", "D", "--store", runs[1].store, "--basis", "accounting"
    assert "set by the floor of the surrender value" in command(*explain).succeeded().out
    assert "Only a policy" in command(*explain, "--member").refusal()


def test_the_report_has_it_in_spanish(runs):
    said = sentences(runs[1], "es")
    assert "La provisión matemática es de" in said
    assert "desde el 30 de septiembre de 2025" in said


def test_the_report_tells_the_accounting_tables_from_the_best_estimates(runs):
    run, lang = open_run(Store(runs[1].store), runs[1].id), Language("en")
    assert dict(basis.in_brief(run, lang))["Mortality table"] == "PASEM2020_GENERAL_2, PER2020_COL_2 and PER2020_IND_2"
    stored = stored_basis(run)
    with mock.patch.object(type(run), "has_detail", False):  # pruned, and with pricing tables for surrenders alone
        for each in (stored, replace(stored, accounting=None)):
            assert basis._tables_in_use(run, each, lang) == ["PASEM2020_GENERAL_2", "PER2020_COL_2", "PER2020_IND_2"]
    facts = dict(basis.blocks(Store(runs[1].store), run, lang)[1].items)
    assert "PASEM2020_REL_1 (term insurance, endowment)" in facts["Accounting provision"]
    assert "PER2020_COL_1 (" in facts["Segment group"] and "Loadings: 2" in facts["Segment group"]


def test_a_segments_table_that_an_inherited_product_overrules_is_doubted(runs):
    policies = {"birth_date": ["1960-01-01"] * 3, "sex": ["F"] * 3, "amount": [100] * 3, "term_years": [5] * 3}
    products = ["annuity", "pure_endowment", "term"]
    settings = {
        "standard_scenarios": False,
        "portfolio": {"defaults": {"technical_rate": 0.03}},
        "accounting": {"products": {"annuity": "PER2020_IND_1", "term": "PASEM2020_REL_1"}},
        "segment": [{"name": "a", "product": products, "accounting": {"table": "PER2020_COL_1"}}],
    }
    run = value(policies | {"product": products}, valuation_date=ON, rate=0.03, table="GR95", settings=settings)
    (said,) = (each for each in run.warnings if "segment's `table`" in each)
    assert "annuity takes PER2020_IND_1" in said
    assert "accounting.overruled_table" not in codes(runs[1])


def test_the_change_is_since_the_last_close_and_says_when_that_is_restated(tmp_path):
    (tmp_path / "policies.csv").write_text(POLICIES, encoding="utf-8")
    (tmp_path / "close.toml").write_text(RUN, encoding="utf-8")
    night = "\n".join(line for line in RUN.splitlines() if not line.startswith(("[accounting]", "accounting")))
    night = night.replace(RUN.partition("[accounting]\n")[2].partition("[[segment]]")[0], "")
    (tmp_path / "night.toml").write_text(night, encoding="utf-8")
    first = value(tmp_path / "close.toml", valuation_date="2025-09-30")
    value(tmp_path / "night.toml", valuation_date="2025-12-30")
    last = value(tmp_path / "close.toml")
    restated = command("run", tmp_path / "close.toml", "--date", "2025-09-30", "--rate", "0.02").succeeded()
    assert f"run {last.id} was compared with run {first.id}" in restated.err
    assert f"compared with run {first.id}, which no longer stands" in sentences(last, "en")
    booked = accounting.by_segment(Store(last.store), last._run)
    note = accounting.in_brief(last._run, booked, 9, Language("en"))[-1].note
    assert note == "The provision’s change is since 30 September 2025, and the best estimate’s since 30 December 2025."
    unwalked = value(tmp_path / "close.toml", valuation_date="2026-01-31", settings={"compare": False})
    assert set(unwalked.sql("FROM accounting_summary")["previous_run_id"]) == {last.id}


def test_where_every_basis_is_the_same_it_is_the_best_estimate(tmp_path):
    """The plan is left out of both sides."""
    (tmp_path / "members.csv").write_text("member_id,birth_date,sex,status,pension\nM1,1950-01-01,F,retired,9000\n")
    policies = pl.read_csv(POLICIES.encode()).filter(pl.col("product") != "renewable_term")
    policies = policies.drop("^.*technical.*$", "pricing_table", "line").with_columns(mortality_multiplier=1.2)
    settings = {
        "standard_scenarios": False,
        "portfolio": {"defaults": {"technical_rate": 0.03}},
        "plan": {"members": tmp_path / "members.csv", "retirement_age": 65, "accrual_rate": 0.01, "salary_growth": 0.0},
        "expenses": {"share_of_benefits": 0.01, "share_of_premiums": 0.05},
        "accounting": {"max_rate": "curve", "loadings": {"benefits": 0.01, "premiums": 0.05}},
    }
    run = value(policies, valuation_date=ON, rate=0.03, table="GR95", settings=settings)
    rows = run.sql("FROM book LEFT JOIN accounting_provisions USING (run_id, policy_id, segment_name)")
    assert rows.filter("is_member")["provision"].to_list() == [None]
    rows = rows.filter(is_member=False)
    assert (rows["provision"] - rows["floor"]).to_list() == pytest.approx(rows["pv"].to_list(), rel=1e-12)
    assert table(run, "accounting_bridge")["amount"][2:7].to_list() == pytest.approx([0] * 5, abs=1e-7)
    assert {"accounting.no_pricing_table", "accounting.plan_left_out"} <= codes(run)
    booked, lang = accounting.by_segment(Store(run.store), run._run), Language("en")
    assert "without the plan" in accounting.figure(run._run, lang)[0].note
    assert accounting.in_brief(run._run, booked, 9, lang)[-1].note == "The difference leaves out the plan."
    assert run.explain("A", basis="accounting").pv == pytest.approx(rows.filter(policy_id="A")["pv"].item())


def test_a_life_off_the_required_table_is_a_bad_row_and_odd_tables_are_doubted():
    policies = {"birth_date": ["2020-01-01", "1960-01-01"], "sex": ["F", "F"], "amount": [100, 100]}
    settings = {
        "standard_scenarios": False,
        "portfolio": {"defaults": {"technical_rate": 0.03}, "on_bad_rows": "set_aside", "tolerance": 0.6},
        "segment": [
            {"name": "a", "product": "annuity", "accounting": {"table": "GK95", "loadings": {"premiums": 0.1}}}
        ],
    }
    run = value(policies, valuation_date=ON, rate=0.03, settings=settings)
    assert "GK95" in table(run, "rejects")["reason"].item()
    assert {"accounting.unsuited_table", "idle.setting"} <= codes(run)


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"accounting": {"max_rate": 2.5}}, "percentage"),
        ({"accounting": {"max_rate": 0.46}}, "write 0.0046"),
        ({"accounting": {"earned_yield": 0.25}}, "write 0.0025"),
        ({"segment": [{"name": "a", "product": "term", "matching": {"reinvestment_rate": 0.3}}]}, "write 0.003"),
        ({"accounting": {"max_rate": "spot"}}, '"curve"'),
        ({"accounting": {"loadings": {"premiums": 5}}}, "percentage"),
        ({"accounting": {"max_rate": "curve", "earned_yield": 0.03}}, "earned_yield"),
        (
            {
                "accounting": {"max_rate": "curve"},
                "segment": [{"name": "a", "product": "term", "accounting": {"earned_yield": 0.03}}],
            },
            "earned_yield",
        ),
    ],
)
def test_bad_keys_are_refused(keys, said):
    with pytest.raises(vt.InputError, match=said):
        load_settings(Request(keys={"valuation_date": ON, "portfolio": {"path": "policies.csv"}, **keys}))


def test_a_segment_may_do_without_a_rate_that_it_inherits():
    own = [{"max_rate": "curve", "earned_yield": False}, {"max_rate": False}, {"earned_yield": 0}]
    segments = [{"name": f"s{n}", "product": "term", "accounting": each} for n, each in enumerate(own)]
    keys = {"accounting": {"max_rate": 0.02, "earned_yield": 0.01}, "segment": segments}
    settings = load_settings(Request(keys={"valuation_date": ON, "portfolio": {"path": "policies.csv"}, **keys}))
    rules = [each.accounting.accounting(str) for each in settings.segment]
    assert [(each.max_rate, each.earned_yield) for each in rules] == [("curve", None), (None, 0.01), (0.02, 0)]
