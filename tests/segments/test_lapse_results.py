"""Lapses in the walk and in the experience study, against sums by hand."""

import math
from datetime import date

import polars as pl
import pytest

import vitalicia as vt
from support.walks import pv, valued, walked
from vitalicia.core.basis.assumptions import MortalityBasis
from vitalicia.core.basis.lapse import Lapse
from vitalicia.core.experience.design import Design
from vitalicia.core.experience.lapses import lapse_sums, lapse_tables
from vitalicia.core.numerics.dates import years_between

SAVINGS = {"product": "pure_endowment", "birth_date": "1970-04-04", "sex": "F", "amount": 10_000, "status": "in_force"}
SAVINGS |= {"entry_date": "2019-06-30", "end_date": "2030-06-30", "surrender_value": 7000, "exit_date": None}
BOOK = [SAVINGS | {"policy_id": f"S{at}"} for at in range(4)]
LAPSE = {"rates": [0.2, 0.1, 0.05], "surrender_growth": 0.02}
IMMORTAL = vt.makeham(0, 1e-300, 1.01)
SLOPING = vt.Curve.from_spots([1, 10], [0.01, 0.03])


def run(store, book, day="2020-12-31", **settings):
    return valued(store, book, day, SLOPING, IMMORTAL, as_of="2020-12-31", **settings)


@pytest.fixture(scope="module")
def opening(tmp_path_factory):
    return run(tmp_path_factory.mktemp("lapses"), BOOK, lapse=LAPSE)


def test_the_lapse_result_of_a_year(opening):
    book = [BOOK[0] | {"status": "ended", "exit_date": "2021-09-01"}, *BOOK[1:]]
    study = {"start": "2020-12-31", "end": "2021-12-31"}
    closing = run(opening.store, book, "2021-12-31", lapse=LAPSE, compare=True, experience=study)
    steps = dict(closing._run.table("changes").select("step", "amount").rows())
    each, to_anniversary = pv(closing) / 3, 181 / 365
    stays = 0.9**to_anniversary * 0.95 ** (1 - to_anniversary)
    assert steps["persistency"] == pytest.approx((4 * each - steps["roll_down"]) * (1 - stays), rel=1e-9)
    # Nobody dies. The closing date cuts a year of surrenders in two, where the forward rate rises by under 3%.
    assert abs(steps["survivorship"]) < 4 * 7000 * 0.05 * 0.03 / 8
    result = closing.lapse_results.row(0, named=True)
    assert (result["lapses"], result["expected_lapses"]) == (1, pytest.approx(4 * (1 - stays)))
    assert result["exits"] == pytest.approx(-each) == steps["exits"]
    assert result["actual_surrenders"] == pytest.approx(7000 * 1.02, rel=1e-4)
    assert result["expected_surrenders"] == pytest.approx(4 * (1 - stays) * result["actual_surrenders"])
    studied = closing._run.table("lapse_experience").select("policy_year", "lapses").rows()
    assert studied == [(2, 0), (3, 1)]


@pytest.mark.parametrize("other", [{}, {"lapse": LAPSE | {"rates": [0.3]}}])
def test_other_lapse_rates_or_none_are_one_step_in_either_direction(opening, tmp_path, other):
    changed = run(tmp_path, BOOK, **other)
    for old, new in ((opening, changed), (changed, opening)):
        steps = {step: amount for step, amount in vt.compare(old, new)[1:-1].rows() if amount}
        assert steps == pytest.approx({"lapse_rates": pv(new) - pv(old)})


PAYING = SAVINGS | {"entry_date": "2018-12-31", "technical_rate": 0.02, "premium": 700}
PAYING |= {"next_premium_date": "2021-09-30", "premium_end_date": "2030-06-30"}
BY_SHARE = {"rates": [0.25], "surrender_share": [0.9]}


def test_lapses_as_expected_give_no_result_whatever_falls_due_in_the_period(tmp_path):
    book = [PAYING | {"policy_id": f"P{at}"} for at in range(4)]
    matures = SAVINGS | {"policy_id": "M", "technical_rate": 0.02, "end_date": "2021-11-30"}
    valued(tmp_path, [*book, matures], table=IMMORTAL, lapse=BY_SHARE)
    closing = valued(tmp_path, book[1:], "2021-12-31", table=IMMORTAL, lapse=BY_SHARE, compare=True)
    result = closing.lapse_results.row(0, named=True)
    assert (result["lapses"], result["expected_lapses"]) == (1, pytest.approx(1))
    assert result["result"] == pytest.approx(0, abs=1e-8) and result["actual_surrenders"] > 1000


def test_a_new_premium_is_an_amendment_and_a_surrender_value_that_is_not_used_is_none(tmp_path):
    in_years = PAYING | {"policy_id": "Y", "end_date": None, "term_years": 10}
    old = valued(tmp_path, [PAYING | {"policy_id": "P"}, in_years], lapse=BY_SHARE)
    book = [PAYING | {"policy_id": "P", "premium": 800}, in_years | {"surrender_value": 7100}]
    later = valued(tmp_path, book, "2021-03-31", lapse=BY_SHARE)
    unamended = valued(tmp_path, [PAYING | {"policy_id": "P"}, in_years], "2021-03-31", lapse=BY_SHARE)
    assert walked(old, later)[0]["amendments"] == pytest.approx(pv(later) - pv(unamended))


def test_exposure_and_lapses_by_policy_year():
    entry, start, end = date(2018, 3, 1), date(2018, 12, 31), date(2020, 12, 31)
    term = {"product": "term", "entry_date": entry, "end_date": date(2040, 3, 1), "exit_date": None, "death_date": None}
    policies = [
        term,
        term | {"exit_date": date(2020, 3, 1)},  # on the last day of its second year
        term | {"exit_date": date(2018, 10, 1)},  # before the study
        term | {"exit_date": date(2021, 2, 1)},  # after it
        term | {"death_date": date(2019, 3, 1), "exit_date": date(2019, 4, 1)},
        term | {"end_date": date(2020, 3, 1), "exit_date": date(2020, 3, 1)},
        term | {"product": "renewable_term", "exit_date": date(2020, 3, 1)},  # not renewed
        term | {"product": "annuity", "exit_date": date(2020, 3, 1)},
        term | {"entry_date": None, "exit_date": date(2019, 12, 31)},
    ]
    lapse, design = Lapse((0.2, 0.1)), Design(start, end, MortalityBasis({}, {}))
    sums = lapse_sums(pl.DataFrame(policies), lapse, design, date(2021, 6, 30), date(2021, 6, 30))
    by_year, whole = lapse_tables({"other": sums}, {"other": lapse})
    first, third = 1 - float(years_between(entry, start)), float(years_between(entry, end)) - 2
    assert by_year.select("policy_year", "lapses").rows() == [(1, 0), (2, 1), (3, 0), (None, 1)]
    assert by_year["exposure"].to_list() == pytest.approx([6 * first, 5, 2 * third, 1])
    assert by_year["assumed_rate"].to_list() == pytest.approx([0.2, 0.1, 0.1, 0.1])
    expected = -6 * first * math.log(0.8) - (6 + 2 * third) * math.log(0.9)
    # Garwood's limits for a count of 2.
    figures = whole.select("expected", "ratio", "low", "high").row(0)
    assert figures == pytest.approx((expected, 2 / expected, 0.242209 / expected, 7.224688 / expected), rel=1e-5)
