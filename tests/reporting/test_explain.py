"""An auditor must be able to redo any policy's value from the store."""

import csv
import io
import math
import re
import shutil
from datetime import datetime

import openpyxl
import polars as pl
import pytest

import vitalicia as vt
from support.reports import ANNUITANT, cells, records, valued
from support.running import command
from vitalicia.storing.run import open_run
from vitalicia.storing.store import Store

MARKUP = "=[bold]x[/bold]"
COUPLE = {"reversion": 0.6, "spouse_birth_date": "1948-02-29", "spouse_sex": "M", "frequency": 12, "escalation": 0.02}
BOOK = [
    ANNUITANT | {"policy_id": "007", "segment": MARKUP},
    ANNUITANT | {"policy_id": "same cohort", "amount": 77},
    ANNUITANT | {"policy_id": "couple", "guarantee_years": 5, **COUPLE},
    ANNUITANT | {"policy_id": "dated", "frequency": 14, "first_payment_date": "2021-01-31", "escalation_step": 30},
    ANNUITANT | {"policy_id": MARKUP, "product": "endowment", "term_years": 7, "premium": 150, "premium_years": 5},
    ANNUITANT | {"policy_id": "nothing", "amount": 0},
    ANNUITANT | {"policy_id": "bad", "birth_date": "1950-13-45"},
]
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("explain")
    run = valued(
        folder,
        BOOK,
        portfolio={"keep": ["segment"], "on_bad_rows": "set_aside", "tolerance": 0.5},
        expenses={"per_policy": 20, "inflation": 0.02, "share_of_benefits": 0.01},
        scenario=[{"name": "own", "mortality_factor": {"female": 1.4}, "years": 2, "rate_shift": -0.01}],
    )
    (folder / "policies.csv").unlink()
    return run


def explain(run, *arguments):
    return command("explain", *arguments, "--store", run.store)


@pytest.mark.parametrize("scenario", ["base", "covid_2020_one_year", "own"])
def test_the_csv_adds_up_to_the_stored_value(run, scenario):
    stored = dict(run.policy_values.filter(scenario=scenario).select("policy_id", "pv").iter_rows())
    assert len(stored) == len(BOOK) - 1
    for policy_id, pv in stored.items():
        result = explain(run, policy_id, "--scenario", scenario, "--format", "csv").succeeded()
        rows = list(csv.DictReader(io.StringIO(result.out)))
        assert math.fsum(float(row["pv"]) for row in rows) == pytest.approx(pv, rel=1e-11)
        assert "Terms as understood" in result.err


def test_each_row_can_be_redone_by_hand(tmp_path):
    run = valued(tmp_path, [ANNUITANT], mortality={"age_basis": "last"})
    table, alive = vt.table("GR95"), 1.0
    for year, row in enumerate(run.explain("A1", "longevity_20").payments.head(30).iter_rows(named=True), start=1):
        alive *= 1 - 0.8 * table.q(69 + year, "F", birth_year=1950)
        expected = [70 + year, 0.8 * table.q(70 + year, "F", birth_year=1950), alive, 1.02**-year]
        assert [row["age"], row["q"], row["survival"], row["discount"]] == pytest.approx(expected, rel=1e-12)
        assert row["pv"] == pytest.approx(1200 * alive / 1.02**year, rel=1e-12)
    assert year == 30


def test_the_terms_are_the_policys_own(run):
    assert run.explain("same cohort").terms["amount"] == 77
    assert run.explain("dated").terms["escalation_step"] == pytest.approx(30)
    shown = explain(run, "couple", "--format", "json").json()
    assert COUPLE.items() <= shown["terms"].items()
    assert math.fsum(row["pv"] for row in shown["payments"]) == pytest.approx(shown["pv"], rel=1e-11)


def test_the_table_shows_text_as_it_is(run):
    out = explain(run, "007").succeeded().out
    assert MARKUP in out
    assert out.endswith(f"The stored value is {run.explain('007').pv:,.2f}.\n")


def test_the_workbook_has_numbers_dates_and_no_formula(run, tmp_path):
    explain(run, MARKUP, "--out", tmp_path / "e.xlsx").succeeded()
    payments = records(openpyxl.load_workbook(tmp_path / "e.xlsx")["Payments"])
    assert math.fsum(row["pv"] for row in payments) == pytest.approx(run.explain(MARKUP).pv, rel=1e-11)
    written = cells(tmp_path / "e.xlsx")
    assert {MARKUP, datetime(1950, 6, 15)} <= {cell.value for cell in written}
    assert not [cell.value for cell in written if cell.data_type == "f"]


def test_what_cannot_be_explained_is_refused(run, tmp_path):
    assert "Did you mean '007'?" in explain(run, "7").refusal()
    assert re.search(r"set 'bad' aside.*\n.*line \d+: \w+ ", explain(run, "bad").refusal())
    assert "aside" not in explain(run, "nobody").refusal()
    assert "Did you mean 'covid_2020'?" in explain(run, "007", "--scenario", "covid2020").refusal()
    assert ".xlsx" in explain(run, "007", "--out", tmp_path / "e.txt").refusal()
    explain(run, "007", "--out", tmp_path / "e.csv").succeeded()
    assert (tmp_path / "e.csv").read_text(encoding="utf-8") == explain(run, "007", "--format", "csv").out
    assert "not both" in explain(run, "007", "--out", tmp_path / "e.xlsx", "--format", "csv").refusal()


def test_a_stored_value_that_the_payments_do_not_reach_is_refused(run, tmp_path):
    store = shutil.copytree(run.store, tmp_path / "copy")
    for path in open_run(Store(store)).files("cohort_values"):
        pl.read_parquet(path.read_bytes()).with_columns(pl.col("pv_amount") * 1.000001).write_parquet(path)
    assert "add up to" in command("explain", "007", "--store", store).refusal()
