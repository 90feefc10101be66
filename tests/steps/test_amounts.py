"""No total adds yearly annuities to sums insured."""

import json

import polars as pl
import pytest

import vitalicia as vt
from support.reports import Page
from support.running import command

BOOK = pl.DataFrame(
    {
        "policy_id": ["1", "2", "3", "4"],
        "birth_date": ["1960-01-01", "1960-05-05", "1960-07-07", "1950-01-01"],
        "sex": "M",
        "product": ["annuity", "term", "pure_endowment", "annuity"],
        "term_years": [None, 10, 5, None],
        "amount": [1_200, 500_000, 30_000, 4_000],
        "office": ["north", "north", "south", "east"],
        "line": ["income", "capital", "capital", "income"],
    }
)
AMOUNTS = ("amount", "yearly_amount", "sum_insured")


def valued(store, book=BOOK, **settings):
    settings = {"standard_scenarios": False, "portfolio": {"keep": ["office", "line"]}, **settings}
    return vt.value(book, valuation_date="2025-12-31", rate=0.03, table="GR95", store=store, settings=settings)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return valued(tmp_path_factory.mktemp("amounts"))


def by(view, key):
    return {row[0]: row[1:] for row in view.select(key, *AMOUNTS).rows()}


def test_the_views_give_each_kind_and_never_their_sum(run):
    assert by(run.birth_year_values, "birth_year") == {1950: (None, 4_000, 0), 1960: (None, 1_200, 530_000)}
    assert by(run.product_values, "product") == {
        "annuity": (5_200, 5_200, 0),
        "term": (500_000, 0, 500_000),
        "pure_endowment": (30_000, 0, 30_000),
    }
    assert by(run.kept_values, "value") == {
        "north": (None, 1_200, 500_000),
        "south": (None, 0, 30_000),
        "east": (None, 4_000, 0),
        "income": (5_200, 5_200, 0),
        "capital": (530_000, 0, 530_000),
    }


def test_a_book_of_one_kind_keeps_its_amount(tmp_path):
    run = valued(tmp_path, BOOK.filter(line="capital"))
    assert by(run.birth_year_values, "birth_year") == {1960: (530_000, 0, 530_000)}


@pytest.mark.parametrize(("lang", "mark"), [("en", ","), ("es", ".")])
def test_the_report_totals_them_apart(run, tmp_path, lang, mark):
    run.report(tmp_path / "report.html", lang)
    text = Page(tmp_path / "report.html").text
    assert [f"{amount:,}".replace(",", mark) in text for amount in (5_200, 530_000, 535_200)] == [True, True, False]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "book",
    [BOOK.with_columns(currency=pl.lit("USD")), BOOK.with_columns(frequency=12).rename({"amount": "importe"})],
    ids=["some rows", "the whole file"],
)
def test_a_doubt_gives_each_kind_at_stake_and_still_stops_a_strict_run(tmp_path, book):
    (run := valued(tmp_path, book)).report(tmp_path / "report.html")
    stakes = run.sql("SELECT at_stake, yearly_at_stake, insured_at_stake FROM warnings WHERE at_stake > 0")
    assert stakes.rows() == [(530_000, 5_200, 530_000)]
    said = Page(tmp_path / "report.html").text + " ".join(run.warnings)
    assert "At stake: 5,200" in said
    assert "535,200" not in said
    with pytest.raises(vt.InputError, match="strict = true"):
        valued(tmp_path, book, strict=True)


def test_check_gives_the_files_control_total_and_its_two_parts(tmp_path):
    BOOK.write_csv(path := tmp_path / "book.csv")
    flags = ["--policies", path, "--date", "2025-12-31", "--rate", 0.03, "--table", "GR95", "--format", "json"]
    read = json.loads(command("check", *flags).out)["portfolio"]
    assert [read[key] for key in ("total_amount", "of_which_yearly", "of_which_sums_insured")] == [
        535_200,
        5_200,
        530_000,
    ]


def test_an_unknown_status_gives_each_kind_and_still_stops_a_strict_run(tmp_path):
    with pytest.raises(vt.InputError, match=r"4 rows with yearly amounts of 5,200\.00 and sums insured of 530,000\.00"):
        valued(tmp_path, BOOK.with_columns(status=pl.lit("Z9")), strict=True)
