"""Survival business and death cover are studied apart. All the lives are synthetic."""

import warnings

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import vitalicia as vt
from support.exposure import dying_book
from support.reports import Page, sentences, write_both
from support.running import remembering
from vitalicia.storing.tables import STUDY

pytestmark = pytest.mark.filterwarnings("ignore:experience")
GR95, DEATH, ROW = vt.table("GR95"), pl.col("death_date"), pl.int_range(pl.len())
ANNUITIES = dying_book(np.random.default_rng(3), 1500, GR95, 0.7).with_columns(product=pl.lit("annuity"))
COVER = dying_book(np.random.default_rng(4), 1500, GR95, 1.49).with_columns(
    pl.col("policy_id") + "c",
    pl.col("amount") * 20,
    product=pl.when(ROW % 2 == 0).then(pl.lit("term")).otherwise(pl.lit("whole_life")),
    term_years=pl.when(ROW % 2 == 0).then(10),
    mortality_multiplier=pl.when(ROW % 50 == 1).then(4.0),  # so that some rates reach 1 before the factor
)
PERIOD = {"start": "2015-12-31", "end": "2021-03-31"}
TREND = {"name": "trend", "mortality_trend": 0.01}


def together(*books):
    return pl.concat(books, how="diagonal")


def valued(store, book, study=None, **settings):
    settings = {"standard_scenarios": False, "experience": PERIOD | (study or {}), **settings}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        run = vt.value(book, valuation_date="2021-06-30", rate=0.02, table="GR95", store=store, settings=settings)
    return remembering(run)


def price(run):
    return run.results.filter(scenario="experience")["pv_change"].item()


def codes(run):
    return run.sql("SELECT code FROM warnings")["code"].to_list()


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    books = {"mixed": together(ANNUITIES, COVER), "survival": ANNUITIES, "death_cover": COVER}
    others = [TREND, {"name": "other", "table": "GR80"}]
    settings = {"study": {"compare": ["GR80"]}, "scenario": others, "guards": {"experience": True}}
    return {name: valued(tmp_path_factory.mktemp(name), book, **settings) for name, book in books.items()}


def test_a_mixed_book_is_the_sum_of_its_two_kinds_valued_apart(runs):
    mixed, *apart = runs.values()
    assert min(map(price, apart)) > 0  # both get dearer, though their ratios lie on either side of 1
    assert price(mixed) == pytest.approx(sum(map(price, apart)), rel=1e-10)
    values = [run.policy_values.select("policy_id", "scenario", "pv") for run in runs.values()]
    assert_frame_equal(values[0], pl.concat(values[1:]), check_row_order=False, rel_tol=1e-11)
    assert_frame_equal(mixed.life_expectancy, runs["survival"].life_expectancy)
    assert mixed.flat_equivalents.filter(scenario="experience").height == 1


@pytest.mark.parametrize("business", ["survival", "death_cover"])
def test_each_business_has_the_study_and_the_payments_that_it_has_alone(runs, business):
    mixed, alone = runs["mixed"], runs[business]
    for view in STUDY:
        for run in (mixed, alone):
            own = getattr(run, f"{view}_by_business").filter(business=business).drop("business")
            assert_frame_equal(own, getattr(alone, view), rel_tol=1e-12)
    policy = alone.policy_values.filter(pl.col("pv") > 0)["policy_id"][0]
    assert_frame_equal(*(run.explain(policy, "experience").payments for run in (mixed, alone)), rel_tol=1e-12)


def test_the_released_views_count_each_life_once_and_add_no_amounts(runs):
    mixed, deaths = runs["mixed"], together(ANNUITIES, COVER).filter(pl.date(2021, 3, 31) >= DEATH).height
    total = mixed.experience_summary.filter(dimension="all")
    assert total["deaths"].to_list() == [deaths - mixed.experience_study["deaths_left_out"].item()]
    assert mixed.experience["deaths"].sum() == total["deaths"].item()
    assert "amount" not in mixed.experience_summary["dimension"]
    products = mixed.experience_summary.filter(dimension="product")
    assert products["ratio_amount"].count() == 3
    others = mixed.experience_summary.filter(pl.col("dimension") != "product")
    for rows in (others, mixed.experience, mixed.experience_fit, mixed.experience_deviations):
        assert not any(column.count() for column in rows.select(pl.selectors.ends_with("_amount")))
    assert mixed.experience_study["factor_male", "factor_female"].rows() == [(None, None)]


def test_python_gives_each_business_and_counts_a_person_once_in_each(runs):
    study = vt.study_experience(together(ANNUITIES, COVER), **PERIOD, table="GR95")
    assert study.factors == {"M": None, "F": None}
    for business, each in study.by_business.items():
        assert tuple(each.factors.values()) == runs[business].experience_study["factor_male", "factor_female"].row(0)
    people = ANNUITIES.with_columns(person_id="policy_id")
    insured = people.with_columns(pl.col("policy_id") + "c", product=pl.lit("whole_life"))
    study = vt.study_experience(together(people, insured), **PERIOD, table="GR95")
    assert [each.experience_study["lives"].item() for each in (study, *study.by_business.values())] == [1500] * 3


def test_the_guard_watches_each_business(runs):
    guard = runs["mixed"].guards.row(0, named=True)
    assert guard["tripped"]
    assert all(runs[each].guards["message"].item() in guard["message"] for each in ("survival", "death_cover"))


@pytest.mark.parametrize(
    ("lang", "words"),
    [
        ("en", ["live longer", "die sooner", "Death cover: Ratio by sum insured", "Survival: Ratio by yearly amount"]),
        ("es", ["se vive más", "se fallece antes", "Fallecimiento: Cociente por capital", "En los de fallecimiento"]),
    ],
)
def test_the_reports_tell_of_each(runs, tmp_path, lang, words):
    write_both(runs["mixed"], tmp_path, lang)
    text = Page(tmp_path / "report.html").text
    prices = (f"{price(run) / 1e6:.2f}".replace(".", "," if lang == "es" else ".") for run in runs.values())
    assert [each for each in (*words, *prices) if each not in text] == []


def test_a_plan_is_survival_business(runs, tmp_path):
    members = ANNUITIES.select(
        "birth_date", "sex", "entry_date", DEATH, member_id="policy_id", pension="amount", status=pl.lit("retired")
    )
    plan = {"members": tmp_path / "members.csv", "retirement_age": 65, "accrual_rate": 0.01, "salary_growth": 0.0}
    members.write_csv(plan["members"])
    both = valued(tmp_path / "both", COVER, plan=plan)
    assert price(both) == pytest.approx(price(valued(tmp_path / "plan", None, plan=plan)) + price(runs["death_cover"]))


def test_one_business_without_deaths_is_a_doubt_that_only_strict_all_stops_at(tmp_path):
    book = together(ANNUITIES, COVER.filter(DEATH.is_null()).head(200))
    assert "experience.in_business" in codes(valued(tmp_path, book, strict=True))
    with pytest.raises(vt.InputError, match=r"no deaths at all.*concerns death cover"):
        valued(tmp_path, book, strict="all")


def test_a_history_without_products_is_of_the_portfolios_business(runs, tmp_path):
    COVER.drop_nulls("death_date").drop("product", "term_years").write_csv(path := tmp_path / "dead.csv")
    living = COVER.filter(DEATH.is_null())
    assert price(valued(tmp_path, living, {"path": path})) == pytest.approx(price(runs["death_cover"]))
    assert "experience.no_product" in codes(valued(tmp_path, together(living, ANNUITIES), {"path": path}))


def test_a_business_that_is_not_observed_keeps_its_table(runs, tmp_path):
    ANNUITIES.write_csv(path := tmp_path / "annuitants.csv")
    run = valued(tmp_path, together(ANNUITIES, COVER), {"path": path})
    assert price(run) == pytest.approx(price(runs["survival"]))
    assert "experience.not_observed" in codes(run)


def test_few_deaths_against_many_expected_show_a_great_deal(tmp_path):
    run = valued(tmp_path, together(ANNUITIES.filter(DEATH.is_null()), ANNUITIES.drop_nulls("death_date").head(19)))
    assert run.experience_study["is_conclusive"].item()
    assert "live longer" in sentences(run)
    assert "too few" not in sentences(run)


def test_a_compared_table_that_cannot_be_fitted_is_named(tmp_path):
    for name, ages in (("young", range(18, 50)), ("short", range(18, 80))):
        rows = [f"{age},{GR95.q(age, 'M', birth_year=1940)},{GR95.q(age, 'F', birth_year=1940)}" for age in ages]
        (tmp_path / f"{name}.csv").write_text("\n".join(["age,male,female", *rows, f"{ages.stop},1,1"]))
    tables = {"tables": {name: tmp_path / f"{name}.csv" for name in ("young", "short")}}
    run = valued(tmp_path / "store", ANNUITIES, {"compare": ["young", "short", "GR80"]}, mortality=tables)
    said = " ".join(run.warnings)
    assert "young in `compare` cannot be tested" in said
    assert "short in `compare` lacks" in said
    run.report(tmp_path / "report.html")
    text = Page(tmp_path / "report.html").text
    assert all(each in text for each in ("these lives: young.", "some ages: short."))
