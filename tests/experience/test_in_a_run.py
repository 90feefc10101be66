"""The study as part of a run: its files, its scenario, its warnings and its report."""

import warnings
from datetime import date

import numpy as np
import polars as pl
import pytest

import vitalicia as vt
from support import plans
from support.exposure import dying_book
from support.nightly import bytes_under
from support.reports import Page, sentences, write_both
from support.running import command, remembering

BOOK = dying_book(np.random.default_rng(3), 3000, vt.table("GR95"), 0.75)
DEATH = pl.col("death_date")


def valued(store, book=BOOK, study=None, **settings):
    settings = {"standard_scenarios": False, "experience": {"start": "2015-12-31", **(study or {})}, **settings}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        run = vt.value(book, valuation_date="2021-06-30", rate=0.02, table="GR95", store=store, settings=settings)
    return remembering(run)


def total(run):
    return run.experience_summary.filter(dimension="all").drop("position", "dimension", "value").row(0, named=True)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    assets = {"market_value": 2e8, "duration": 8}
    return valued(tmp_path_factory.mktemp("study"), study={"compare": ["GR80"]}, solvency={}, assets=assets)


def test_a_run_stores_what_python_gives_and_has_no_doubt(run):
    alone = vt.study_experience(BOOK, start="2015-12-31", end="2021-03-31", table="GR95")
    assert run.experience.sort("sex", "age", "year").rows() == alone.experience.sort("sex", "age", "year").rows()
    assert total(run)["low"] < 0.75 < total(run)["high"] < 1
    assert [each for each in run.warnings if "experience" in each] == []


def test_the_scenario_is_each_sexs_factor_and_works_like_any_other(run, tmp_path):
    factors = dict(run.experience_summary.filter(dimension="sex")["value", "factor_amount"].rows())
    same = {"name": "same", "mortality_factor": {"male": factors["M"], "female": factors["F"]}}
    values = dict(valued(tmp_path, scenario=[same]).results["scenario", "pv"].rows())
    assert values["experience"] == values["same"] > values["base"]
    policy, pv = run.policy_values.filter(pl.col("pv") > 0, scenario="experience")["policy_id", "pv"].row(0)
    assert run.explain(policy, "experience").payments["pv"].sum() == pytest.approx(pv)
    assert run.surplus.filter(scenario="experience")["liabilities"].item() == pytest.approx(values["experience"])


@pytest.mark.parametrize("history", [BOOK, BOOK.drop_nulls("death_date")], ids=["everyone", "the dead alone"])
def test_the_dead_may_be_in_a_file_of_their_own(run, tmp_path, history):
    history.write_csv(tmp_path / "history.csv")
    apart = valued(tmp_path / "s", BOOK.filter(DEATH.is_null()).drop("death_date"), {"path": tmp_path / "history.csv"})
    assert total(apart) == pytest.approx(total(run), rel=1e-12)


def test_a_spouse_is_observed_from_the_holders_death(tmp_path):
    couple = {"policy_id": "1", "birth_date": "1940-12-31", "sex": "M", "amount": 100, "reversion": 0.5}
    couple |= {"entry_date": "2000-01-01", "death_date": "2017-12-31", "spouse_sex": "F"}
    couple |= {"spouse_birth_date": "1944-12-31", "spouse_death_date": "2020-12-31"}
    living = couple | {"policy_id": "2", "death_date": None, "spouse_death_date": "2018-12-31"}
    found = valued(tmp_path, pl.DataFrame([couple, living]), {"end": "2020-12-31"}).experience_summary
    assert found.filter(dimension="sex")["value", "exposure", "deaths"].rows() == [("M", 7, 1), ("F", 3, 1)]


def test_a_plans_members_count(tmp_path):
    members = "member_id,birth_date,sex,status,entry_date,salary,pension,death_date\n"
    members += "1,1950-12-31,M,retired,1980-01-01,,9000,2018-12-31\n2,1980-12-31,F,active,2017-12-31,30000,,\n"
    study = "[experience]\nstart = 2015-12-31\nend = 2019-12-31\n"
    run = vt.value(plans.write_plan(tmp_path, "", plans.FLAT + study, members))
    assert (total(run)["exposure"], total(run)["deaths"]) == (5, 1)


TWICE = pl.concat([BOOK, BOOK.with_columns(pl.col("policy_id") + "b")])
UNDATED = BOOK.with_columns(status=pl.when(DEATH.is_null()).then(pl.lit("in_force")).otherwise(pl.lit("dead")))
MISLEADING = {
    "no_deaths": (BOOK.filter(DEATH.is_null()), {}),
    "dropped": (BOOK.filter(DEATH.is_null() | (DEATH.dt.year() >= 2019)), {}),
    "no_entry": (BOOK.drop("entry_date"), {}),
    "undated_deaths": (UNDATED.with_columns(pl.when(pl.col("policy_id") < "P8").then(DEATH)), {}),
    "late_months": (BOOK, {"end": "2021-06-30"}),
    "thin_quarter": (BOOK.with_columns(pl.when(DEATH.dt.year() < 2021).then(DEATH)), {}),
    "several_policies": (TWICE, {}),
}


@pytest.mark.parametrize("code", MISLEADING)
def test_each_way_of_misleading_is_warned_of(tmp_path, code):
    assert f"experience.{code}" in valued(tmp_path, *MISLEADING[code]).sql("SELECT code FROM warnings")["code"]


def test_a_person_counts_once_and_is_not_stored(run, tmp_path):
    once = valued(tmp_path, TWICE.with_columns(person_id="Zqxplanted" + pl.col("policy_id").str.strip_suffix("b")))
    figures = ("deaths", "expected", "low", "high", "low_amount", "high_amount")
    assert [total(once)[name] for name in figures] == pytest.approx([total(run)[name] for name in figures])
    assert b"Zqxplanted" not in bytes_under(tmp_path)
    for path in tmp_path.rglob("*.parquet"):
        assert "Zqxplanted" not in pl.read_parquet(path).write_ndjson()


def test_too_few_deaths_show_nothing_and_leave_the_scenario_near_the_base(tmp_path):
    unlucky = BOOK.head(6).with_columns(death_date=pl.Series([date(2016, 1, 5)] * 5 + [None]))
    run = valued(tmp_path, unlucky)
    assert total(run)["ratio"] > 5
    assert max(run.experience_study["factor_male", "factor_female"].row(0)) == 1.1
    assert "too few to show anything" in sentences(run)


def test_the_output_gives_the_verdict_and_the_guard_trips(run, tmp_path):
    BOOK.write_csv(tmp_path / "book.csv")
    (tmp_path / "run.toml").write_text(
        "standard_scenarios = false\nexperience.start = 2015-12-31\nguards.experience = true\n"
    )
    flags = ["--policies", tmp_path / "book.csv", "--date", "2021-06-30", "--rate", 0.02, "--table", "GR95", "--direct"]
    said = command("run", tmp_path / "run.toml", *flags)
    found, change = total(run), run.results.filter(scenario="experience")["pv_change"].item()
    for words in (f"{found['deaths']} deaths against {found['expected']:.1f}", "live longer", f"{change / 1e6:.2f}"):
        assert words in said.out + said.err
    assert "excludes 1" in said.err
    assert vt.open_run(tmp_path / "results").guards["tripped"].to_list() == [True]


@pytest.mark.parametrize(("lang", "words"), [("en", "Ratio by age"), ("es", "Cociente por importe anual")])
def test_the_report_has_the_study(run, tmp_path, lang, words):
    write_both(run, tmp_path, lang)
    assert all(each in Page(tmp_path / "report.html").text for each in (words, "GR80", str(total(run)["deaths"])))


@pytest.mark.parametrize(
    ("study", "cause"),
    [
        ({"start": "2021-05-01"}, "not before its end"),
        ({"end": "2022-01-01"}, "after the valuation date"),
        ({"compare": ["GR59"]}, "GR95"),
        ({"sheet": "x"}, "no effect"),
    ],
)
def test_a_study_that_cannot_be_made_is_refused(tmp_path, study, cause):
    with pytest.raises(vt.InputError, match=cause):
        valued(tmp_path, study=study)
