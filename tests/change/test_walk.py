"""Each cause moves its own step, and no other."""

from functools import partial

import polars as pl
import pytest

import vitalicia as vt
from support import walks
from support.walks import pv, walked
from vitalicia.steps.compare import matching

valued = walks.once(partial(walks.valued, trial=True))  # no walk here needs a history
ANNUITY = {"policy_id": "A", "birth_date": "1950-12-31", "sex": "F", "amount": 1000.0}
BOOK = [
    ANNUITY,
    ANNUITY | {"policy_id": "B", "amount": 500.0},
    ANNUITY | {"policy_id": "C", "birth_date": "1946-03-02", "timing": "advance", "frequency": 12, "term_years": 9.0},
    ANNUITY | {"policy_id": "D", "first_payment_date": "2015-01-31", "frequency": 14, "escalation": 0.02},
    ANNUITY | {"policy_id": "E", "reversion": 0.6, "spouse_birth_date": "1949-05-05", "spouse_sex": "M"},
    ANNUITY | {"policy_id": "F", "product": "endowment", "term_years": 7.0, "premium": 120.0, "premium_years": 5.0},
]
NEWCOMER = {"policy_id": "N", "birth_date": "1955-07-07", "sex": "M", "amount": 2400.0}
SLOPED = vt.Curve((1, 5, 20), (0.01, 0.02, 0.035))
TIME = {"unwind", "payments", "survivorship"}


def without_ids(book):
    return [{key: value for key, value in policy.items() if key != "policy_id"} for policy in book]


def changed(book, policy_id, **terms):
    return [policy | terms if policy["policy_id"] == policy_id else policy for policy in book]


@pytest.mark.parametrize(
    ("step", "book", "settings"),
    [
        ("curve", BOOK, {"curve": SLOPED}),
        ("mortality", BOOK, {"table": "PER2020_IND_2"}),
        ("mortality", BOOK, {"mortality": {"age_basis": "nearest"}}),
        ("expenses", BOOK, {"expenses": {"per_policy": 25.0, "share_of_premiums": 0.03}}),
        ("exits", BOOK[1:], {}),
        ("new", [NEWCOMER, *BOOK], {}),
        ("new", [*BOOK, NEWCOMER | {"table": "PER2020_COL_1"}], {}),
        ("amendments", changed(BOOK, "B", amount=650.0), {}),
        ("amendments", changed(BOOK, "F", premium=0.0), {}),
        ("amendments", changed(BOOK, "A", sex="M"), {}),
        ("amendments", changed(BOOK, "A", table="GR80"), {}),
        ("as_of", BOOK, {"as_of": "2020-06-30"}),
    ],
)
def test_one_cause_moves_one_step(store, step, book, settings):
    old, new = valued(store, BOOK), valued(store, book, **settings)
    assert walked(old, new)[0] == {step: pytest.approx(pv(new) - pv(old), rel=1e-9)}


def test_a_row_is_passed_over_only_if_nothing_in_it_has_changed(store, monkeypatch):
    guaranteed = BOOK[4] | {"guarantee_years": 10.0}
    pairs = [
        (BOOK[5], {}),
        *((BOOK[5], each) for each in ({"amount": 5.0}, {"premium": 5.0}, {"term_years": 6.0}, {"table": "GR80"})),
        (BOOK[5], {"line": "own"}),
        (guaranteed | {"death_date": "2020-02-02"}, {"death_date": "2020-03-03"}),
        (BOOK[5] | {"exit_date": "2020-02-02"}, {}),
        (BOOK[4] | {"spouse_death_date": "2020-02-02"}, {"spouse_death_date": "2020-03-03"}),
    ]
    before = [row | {"policy_id": f"P{n}", "line": "any"} for n, (row, _) in enumerate(pairs)]
    after = [row | change for row, (_, change) in zip(before, pairs, strict=True)]
    segment = [{"name": "own", "where": {"line": "own"}, "mortality_multiplier": 2.0}]
    old, new = valued(store, before, segment=segment), valued(store, after, "2021-01-31", segment=segment)
    passed_over, is_unchanged = [], matching._is_unchanged

    def none(rows):
        passed_over.extend(rows.filter(is_unchanged(rows))["policy_id"])
        return pl.col("value").is_null()

    quick, _ = walked(old, new)
    monkeypatch.setattr(matching, "_is_unchanged", none)
    assert quick == pytest.approx(walked(old, new)[0], rel=1e-12)
    assert passed_over == ["P0"]


def test_the_order_of_the_rows_moves_nothing(store):
    assert walked(valued(store, BOOK), valued(store, BOOK[::-1]))[0] == {}


@pytest.mark.parametrize("date", ["2021-01-01", "2021-08-17", "2031-12-31"])
def test_an_old_extract_shows_only_time(store, date):
    steps, _ = walked(valued(store, BOOK), valued(store, BOOK, date, as_of="2020-12-31"))
    assert steps.keys() == TIME


@pytest.mark.parametrize("timing", ["arrears", "advance"])
def test_a_year_of_an_annuity_follows_the_textbook_recursion(store, timing):
    book, q = [ANNUITY | {"timing": timing}], vt.table("GR95").q(70, "F", 1950)
    old, new = valued(store, book), valued(store, book, "2021-12-31")
    paid, invested = (1000, pv(old) - 1000) if timing == "advance" else (1000 * (1 - q), pv(old))
    expected = {"unwind": 0.03 * invested, "payments": -paid, "survivorship": q * pv(new)}
    assert walked(old, new)[0] == pytest.approx(expected, rel=1e-10)


def test_a_year_of_term_cover_follows_it_too(store):
    cover = ANNUITY | {"product": "term", "death_timing": "year_end", "premium": 9.0}
    old = valued(store, [cover | {"term_years": 10.0, "premium_years": 10.0}])
    new = valued(store, [cover | {"term_years": 9.0, "premium_years": 9.0}], "2021-12-31")
    q = vt.table("GR95").q(70, "F", 1950)
    expected = {"unwind": 0.03 * (pv(old) + 9), "payments": 9 - 1000 * q, "survivorship": q * pv(new)}
    assert walked(old, new)[0] == pytest.approx(expected, rel=1e-10)


def test_an_extract_brought_up_to_date_has_no_amendments(store):
    rising = ANNUITY | {"timing": "advance", "escalation": 0.02}
    deferred = ANNUITY | {"policy_id": "B", "timing": "advance"}
    maturing = ANNUITY | {"policy_id": "C", "product": "pure_endowment", "term_years": 1.0}
    settings = {"expenses": {"per_policy": 10.0, "share_of_benefits": 0.01}}
    old = valued(store, [rising, deferred | {"deferral_years": 1.0}, maturing], **settings)
    new = valued(store, [rising | {"amount": 1020.0}, deferred], "2021-12-31", **settings)
    assert walked(old, new)[0].keys() == TIME


def test_a_year_count_that_restarts_is_no_amendment(store):
    old = valued(store, BOOK)
    fixed, moved = (valued(store, BOOK, "2021-03-31", as_of=as_of) for as_of in ("2020-12-31", None))
    steps, said = walked(old, moved)
    expected = walked(old, fixed)[0]
    # Schedules in years pay 90 days' worth, in place of what fell due: three monthly payments, less a premium.
    accrued = 90 / 365 * (2500 + 1000 - 120) - (3 / 12 * 1000 - 120)
    expected |= {"payments": expected["payments"] - accrued, "as_of": pv(moved) - pv(fixed) + accrued}
    assert steps == pytest.approx(expected)
    assert "fix `as_of`" in said

    raised = valued(store, changed(BOOK, "B", amount=650.0), "2021-03-31")
    assert walked(old, raised)[0] == pytest.approx(steps | {"amendments": pv(raised) - pv(moved)})


def test_an_unchanged_curve_rolls_down_and_is_no_change_of_curve(store):
    old, new = (valued(store, [ANNUITY], date, SLOPED) for date in ("2020-12-31", "2021-12-31"))
    steps, _ = walked(old, new)
    assert steps.keys() == TIME | {"roll_down"}
    assert steps["unwind"] == pytest.approx(0.01 * pv(old))


def test_whole_ages_that_stand_still_have_their_own_step(store):
    def pair(age_basis):
        settings = {"as_of": "2020-12-31", "mortality": {"age_basis": age_basis}}
        return [valued(store, [ANNUITY], date, **settings) for date in ("2020-12-31", "2021-06-30")]

    exact, last = pair("exact"), pair("last")
    assert walked(*last)[0] == pytest.approx(walked(*exact)[0] | {"age_rounding": pv(last[1]) - pv(exact[1])})


def test_every_step_is_the_difference_between_two_real_runs(store):
    settings = {"book": BOOK, "curve": SLOPED, "as_of": "2020-12-31", "expenses": {"per_policy": 5.0}}
    old = valued(store, **settings)
    settings["date"] = "2021-05-20"
    last, expected = valued(store, **settings), {}
    for step, change in {
        "exits": {"book": BOOK[1:]},
        "new": {"book": [NEWCOMER, *BOOK[1:]]},
        "amendments": {"book": changed([NEWCOMER, *BOOK[1:]], "E", reversion=1.0, amount=900.0)},
        "mortality": {"table": "PER2020_IND_1"},
        "expenses": {"expenses": {"per_policy": 8.0, "inflation": 0.02}},
        "curve": {"curve": 0.01},
    }.items():
        settings |= change
        before, last = last, valued(store, **settings)
        expected[step] = pv(last) - pv(before)
    steps, _ = walked(old, last)
    assert {step: steps[step] for step in expected} == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("own", ["GR95", "GR80", "PER2020_IND_2"])
def test_a_policy_on_its_own_table_ignores_the_default(store, own):
    book = [ANNUITY, ANNUITY | {"policy_id": "twin", "table": own}]
    old, new = valued(store, book), valued(store, book[::-1], table="GR80")
    alone = pv(valued(store, [ANNUITY], table="GR80")) - pv(valued(store, [ANNUITY]))
    assert walked(old, new)[0] == {"mortality": pytest.approx(alone)}


def test_a_newcomer_too_young_for_the_old_table_comes_in_on_the_new(store):
    child = NEWCOMER | {"birth_date": "2018-01-01"}
    old, new = valued(store, BOOK), valued(store, [*BOOK, child], table="PER2020_IND_2")
    steps, _ = walked(old, new)
    assert steps.keys() == {"new", "mortality"}
    assert steps["new"] == pytest.approx(pv(valued(store, [child], table="PER2020_IND_2")))


def test_a_life_that_passes_the_end_of_the_table_releases_nothing(store):
    closing_age = vt.table("GR95").of("F").covered_ages(1900).stop
    oldest = ANNUITY | {"policy_id": "Z", "birth_date": f"{2021 - closing_age}-12-31"}
    steps, said = walked(valued(store, [ANNUITY, oldest]), valued(store, [ANNUITY], "2023-12-31"))
    assert steps.keys() == TIME
    assert "(1) pass the end of their mortality table" in said


def test_rows_set_aside_are_not_called_deaths(store):
    portfolio = {"on_bad_rows": "set_aside", "tolerance": 0.5}
    whole, short = valued(store, BOOK), valued(store, changed(BOOK, "A", sex="?")[:-1], portfolio=portfolio)
    still_owed, gone = pv(valued(store, [ANNUITY])), pv(valued(store, BOOK[-1:]))
    steps, said = walked(whole, short)
    assert steps == pytest.approx({"set_aside": -still_owed, "exits": -gone})
    assert "They are not deaths" in said
    steps, said = walked(short, whole)
    assert steps == pytest.approx({"set_aside": still_owed, "new": gone})
    assert "They are not new business" in said


@pytest.mark.parametrize("old_book", [BOOK, without_ids(BOOK)])
def test_row_numbers_are_never_matched(store, old_book):
    old, fewer = valued(store, old_book), valued(store, without_ids(BOOK[1:]))
    new = valued(store, without_ids(BOOK[1:]), curve=0.02)
    steps, said = walked(old, new)
    assert steps == pytest.approx({"unsplit": pv(fewer) - pv(old), "curve": pv(new) - pv(fewer)})
    assert "cannot be told apart" in said


def test_the_same_file_needs_no_ids(store):
    with_ids, without = (
        walked(valued(store, book), valued(store, book, "2021-02-01", table="GR80"))[0]
        for book in (BOOK, without_ids(BOOK))
    )
    assert without == pytest.approx(with_ids)


def test_two_different_books_are_pointed_out(store):
    steps, said = walked(valued(store, BOOK), valued(store, [NEWCOMER]))
    assert steps.keys() == {"exits", "new"}
    assert "No id is in both runs" in said


def test_pieces_and_threads_change_nothing(tmp_path, monkeypatch):
    book = [
        ANNUITY | {"policy_id": f"P{n}", "birth_date": f"{1930 + n % 41}-03-{1 + n % 28:02}", "amount": 100.0 + n}
        for n in range(600)
    ]
    later = [policy | {"amount": 77.0} if n % 7 == 0 else policy for n, policy in enumerate(book[50:])]
    whole, _ = walked(valued(tmp_path / "a", book[:-50]), valued(tmp_path / "a", later, "2021-02-01", 0.02, "GR80"))

    monkeypatch.setattr("vitalicia.steps.portfolio.project._SMALLEST_CHUNK", 1)
    monkeypatch.setattr("vitalicia.steps.compare.portfolio._POLICIES_IN_A_BUCKET", 100)
    monkeypatch.setattr("vitalicia.steps.compare.portfolio._SMALLEST_PIECE", 150)
    old, new = valued(tmp_path / "b", book[:-50]), valued(tmp_path / "b", later, "2021-02-01", 0.02, "GR80")
    by_threads = []
    for threads in ("1", "3"):
        monkeypatch.setenv("VITALICIA_THREADS", threads)
        by_threads.append(walked(old, new)[0])
    assert by_threads[0] == by_threads[1] == pytest.approx(whole, rel=1e-10)


def test_a_book_in_many_files_is_matched_as_one(tmp_path):
    before = pl.DataFrame([ANNUITY | {"policy_id": f"P{n}", "amount": 100.0 + n} for n in range(100)])
    row = pl.int_range(pl.len())
    after = before[::-1][5:].with_columns(
        amount=pl.when(row % 7 == 0).then(77.0).otherwise("amount"),
        death_date=pl.when(row % 9 == 0).then(pl.lit("2021-01-10")),
    )

    def walk(rows_in_a_file):
        runs, store = [], tmp_path / str(rows_in_a_file)
        for day, book in (("2020-12-31", before), ("2021-02-01", after)):
            (folder := tmp_path / f"{day}.{rows_in_a_file}").mkdir()
            for number, rows in enumerate(book.iter_slices(rows_in_a_file)):
                rows.write_csv(folder / f"{number}.csv")
            runs.append(valued(store, None, day, portfolio={"path": folder / "*.csv"}))
        return walked(*runs)[0]

    whole = walk(100)
    assert all(whole[step] for step in ("deaths", "exits", "amendments"))
    assert walk(4) == pytest.approx(whole, rel=1e-10)
