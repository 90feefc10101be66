"""The walk of a pension plan, alone and beside a portfolio."""

from collections import Counter
from itertools import pairwise

import polars as pl
import pytest

import vitalicia as vt
from support.plans import rates
from support.walks import once, pv, valued, walked

ACTIVE = {"member_id": "1", "birth_date": "1975-04-01", "sex": "M", "entry_date": "2000-01-01", "salary": 40_000}
RETIRED = {"member_id": "2", "birth_date": "1950-12-31", "sex": "F", "status": "retired", "pension": 1000}
MEMBERS = [ACTIVE, RETIRED]
SETTING_ASIDE = {"on_bad_rows": "set_aside", "tolerance": 0.5}
POLICY = {"policy_id": "1", "birth_date": "1950-12-31", "sex": "F", "amount": 1000.0, "timing": "advance"}


@once
def plan_run(store, members=MEMBERS, book=None, rules=None, trial=True, **settings):
    """A trial, unless a later run is to find it in the history."""
    pl.DataFrame(members, infer_schema_length=None).write_csv(path := store.parent / "members.csv")
    plan = {"members": str(path), "retirement_age": 65, "accrual_rate": 0.01, "salary_growth": 0.02} | (rules or {})
    return valued(store, book, plan=plan, trial=trial, **settings)


@pytest.mark.parametrize(
    ("step", "changes"),
    [
        ("exits", {"members": [ACTIVE]}),
        ("new", {"members": [*MEMBERS, ACTIVE | {"member_id": "3"}]}),
        ("set_aside", {"members": [ACTIVE, RETIRED | {"sex": "?"}], "rules": SETTING_ASIDE}),
        ("new", {"book": [POLICY]}),
        ("amendments", {"members": [ACTIVE | {"salary": 45_000}, RETIRED]}),
        ("plan_rules", {"rules": {"accrual_rate": 0.012}}),
        ("mortality", {"table": "GR80"}),
        ("mortality", {"rules": {"mortality_table": "GR80"}}),
        ("expenses", {"expenses": {"share_of_benefits": 0.02}}),
        ("curve", {"curve": 0.02}),
        ("unsplit", {"members": [{key: ACTIVE[key] for key in list(ACTIVE)[1:]}]}),
    ],
)
def test_one_cause_moves_one_step(store, step, changes):
    old, new = plan_run(store), plan_run(store, **changes)
    assert walked(old, new)[0] == {step: pytest.approx(pv(new) - pv(old), rel=1e-9)}


@pytest.mark.parametrize("timing", ["advance", "arrears"])
def test_a_pensioner_rolls_forward_as_an_annuitant_does(store, timing):
    dates = ("2020-12-31", "2021-12-31")
    steps, _ = walked(*(plan_run(store, [RETIRED], rules={"pension_timing": timing}, date=day) for day in dates))
    expected, _ = walked(*(valued(store, [POLICY | {"timing": timing}], day) for day in dates))
    assert steps == pytest.approx(expected, rel=1e-9)


def test_contributions_come_in_as_payments_go_out(store):
    rules = {"cost_method": "entry_age", "technical_rate": 0.03}
    old, new = (plan_run(store, [ACTIVE], rules=rules, date=day) for day in ("2020-12-31", "2021-12-31"))
    normal_cost = old.plan_members["normal_cost"].item()
    assert walked(old, new)[0]["payments"] == pytest.approx(normal_cost)


def test_a_plan_and_a_portfolio_replace_each_other(store):
    plan, portfolio = plan_run(store), valued(store, [POLICY])
    assert walked(plan, portfolio)[0] == pytest.approx({"exits": -pv(plan), "new": pv(portfolio)})
    assert walked(portfolio, plan)[0] == pytest.approx({"exits": -pv(portfolio), "new": pv(plan)})


def test_members_whom_the_old_table_cannot_value_are_not_split(store):
    orphan = RETIRED | {"member_id": "3", "birth_date": "2015-01-01", "status": "survivor"}
    steps, said = walked(plan_run(store), plan_run(store, [*MEMBERS, orphan], table="PER2020_COL_2"))
    assert steps.keys() == {"unsplit"}
    assert "cannot value some closing members" in said


def walk_between(store, members, dates, **options):
    """The steps from each date to the next, added up."""
    runs, steps = [plan_run(store, members, date=day, **options) for day in dates], Counter()
    for old, new in pairwise(runs):
        steps.update(walked(old, new)[0])
    return steps, runs


NIGHTS = ("2025-01-31", "2025-02-01", "2025-02-02", "2025-02-03")
SPOUSES = {"survivor_pension": {"share": 0.6, "married": 0.8, "age_difference": 3}}


@pytest.mark.parametrize("rules", [{}, {"pension_frequency": 12}, {"pension_timing": "arrears"}])
def test_a_night_pays_a_nights_pension(store, rules):
    nightly, runs = walk_between(store, [RETIRED | {"pension": 18_000}], NIGHTS, rules=rules)
    assert nightly["payments"] == pytest.approx(-18_000 * 3 / 365)
    assert abs(nightly["as_of"]) < 5
    assert walked(runs[0], runs[-1])[0] == pytest.approx(nightly, abs=0.1)


def test_with_as_of_a_pension_is_paid_on_its_day_and_only_time_passes(store):
    retiring = ACTIVE | {"member_id": "3", "birth_date": "1960-02-01", "entry_date": "1995-02-01"}
    rules = {"as_of": "2024-02-02", "pension_indexation": 0.01}
    nightly, _ = walk_between(store, [*MEMBERS, retiring], NIGHTS, rules=rules)
    assert nightly.keys() == {"service", "unwind", "payments", "survivorship"}
    assert nightly["payments"] == pytest.approx(-1010 - 0.01 * 30 * 40_000, rel=1e-3)
    assert nightly["service"] + nightly["survivorship"] < 200


@pytest.mark.parametrize("method", ["projected_unit_credit", "unit_credit"])
def test_a_year_that_goes_as_assumed_is_service_interest_and_survival(store, method):
    member, rules = ACTIVE | {"birth_date": "1975-12-31", "entry_date": "2000-12-31"}, {"cost_method": method}
    old = plan_run(store, [member], rules=rules)
    new = plan_run(store, [member | {"salary": 40_800}], rules=rules, date="2021-12-31")
    alive = old.cashflows.filter(year=1)["survivors"].item()
    grown = {"service": old.plan_members["normal_cost"].item() * 1.03 / alive, "unwind": 0.03 * pv(old)}
    assert walked(old, new)[0] == pytest.approx(grown | {"survivorship": 1.03 * pv(old) * (1 / alive - 1)}, rel=1e-9)


def test_not_leaving_is_kept_apart_from_not_dying(store, tmp_path):
    (tmp_path / "turnover.csv").write_text(rates(0.05))
    member, rules = ACTIVE | {"birth_date": "1975-12-31"}, {"turnover_table": str(tmp_path / "turnover.csv")}
    curve = vt.Curve.from_spots([1, 10], [0.01, 0.03])
    options = {"rules": rules | {"as_of": "2020-12-31"}, "curve": curve}
    steps, (old, _) = walk_between(store, [member], ("2020-12-31", "2021-12-31"), **options)
    alive = old.cashflows.filter(year=1)["survivors"].item()
    if_staying = 1.01 * pv(old) / alive / 0.95
    assert steps["survivorship"] == pytest.approx((1 - alive) * if_staying, rel=1e-9)
    assert steps["staying_in_service"] == pytest.approx(0.05 * alive * if_staying, rel=1e-9)
    assert steps["roll_down"] > 0


def test_a_rounded_age_that_moves_is_not_service(store):
    steps, (old, _) = walk_between(store, [ACTIVE], ("2021-03-31", "2021-04-01"), mortality={"age_basis": "last"})
    assert steps["age_rounding"] == pytest.approx(pv(old) * (1.03 / 1.02 - 1), rel=0.5)
    assert steps["service"] == pytest.approx(old.plan_members["normal_cost"].item() / 365, rel=0.01)


WIDOWER = {"birth_date": "1947-12-31", "sex": "M", "status": "survivor", "pension": 480}


@pytest.fixture(scope="module")
def pensioner(tmp_path_factory):
    """A store of its own, her runs of the second and third nights and her widower's, and the walks if she lives."""
    store = tmp_path_factory.mktemp("pensioner") / "results"
    old, alive, next_night = (plan_run(store, [RETIRED], rules=SPOUSES, date=day, trial=False) for day in NIGHTS[:3])
    widowed = plan_run(store, [RETIRED | WIDOWER], rules=SPOUSES, date=NIGHTS[1])
    return store, alive, next_night, widowed, (walked(old, alive)[0], walked(alive, next_night)[0])


@pytest.mark.parametrize(
    "closing",
    [
        [RETIRED | {"death_date": "2025-02-01"}],
        [RETIRED | {"status": "dead"}],
        [RETIRED | WIDOWER],
        [WIDOWER | {"member_id": "9", "previous_id": "2"}],
        [RETIRED | {"death_date": "2025-02-01"}, WIDOWER | {"member_id": "9", "previous_id": "2"}],
    ],
)
def test_a_death_is_the_same_step_however_the_file_shows_it(pensioner, closing):
    store, alive, next_night, widowed, if_alive = pensioner
    expected = if_alive[0] | {"deaths": pv(widowed) - pv(alive)}
    new = plan_run(store, closing, rules=SPOUSES, date=NIGHTS[1], trial=False, compare=True)
    stored = {step: amount for step, amount in new.changes["step", "amount"].rows()[1:-1] if amount}
    assert stored == pytest.approx(expected, abs=1e-6)
    listed = new.change_deaths["policy_id", "value_before", "value_after"].rows()
    assert listed == [("2", pytest.approx(pv(alive)), pytest.approx(pv(widowed)))]
    assert walked(new, alive)[0] == {"deaths": pytest.approx(-expected["deaths"])}  # and it can be taken back
    back = if_alive[1] | {"deaths": -expected["deaths"]}
    assert walked(new, next_night)[0] == pytest.approx(back, abs=1e-6)


def test_a_leaver_is_an_exit_once_and_a_death_withdrawn_is_reversed(store):
    rows = [ACTIVE | {"exit_date": NIGHTS[1]}, RETIRED | {"death_date": NIGHTS[1]}]
    rules = {"vesting_years": 2, "as_of": NIGHTS[0]}
    first, second, third = (plan_run(store, rows, rules=rules, date=day) for day in NIGHTS[:3])
    stayed = plan_run(store, [ACTIVE | {"exit_date": "2030-01-01"}, RETIRED], rules=rules, date=NIGHTS[1])
    values = [dict(run.plan_members["member_id", "provision"].rows()) for run in (second, stayed)]
    steps = walked(first, second)[0]
    assert (steps["exits"], steps["deaths"]) == pytest.approx((values[0]["1"] - values[1]["1"], -values[1]["2"]))
    assert walked(second, third)[0].keys() == {"unwind", "survivorship"}
    assert walked(second, stayed)[0].keys() == {"amendments", "deaths"}


def test_a_renumbered_member_is_the_same_member(store):
    renumbered = [RETIRED | {"member_id": "8", "previous_id": "2"}, ACTIVE | {"member_id": "2", "previous_id": "1"}]
    ended = ACTIVE | {"status": "ended"}
    for opening, closings in (
        (MEMBERS, [renumbered, [*renumbered, ended]]),
        ([renumbered[1]], [[ACTIVE]]),
        ([renumbered[1], ended], [[ACTIVE]]),
    ):
        old = plan_run(store, opening, date=NIGHTS[0])
        same, *others = (walked(old, plan_run(store, each, date=NIGHTS[1]))[0] for each in (opening, *closings))
        assert others == [pytest.approx(same)] * len(closings), opening


def test_each_book_that_gives_no_causes_has_its_exits_in_the_mortality_result(tmp_path):
    book = [POLICY | {"status": "in_force"}, POLICY | {"policy_id": "2"}]
    plan_run(tmp_path / "results", book=book, date=NIGHTS[0], trial=False)
    new = plan_run(tmp_path / "results", [ACTIVE], book[:1], date=NIGHTS[1], trial=False, compare=True)
    exits = new.changes.filter(step="exits")["amount"].item()
    assert new.mortality_results["exits"].item() == pytest.approx(exits / 2, rel=0.05)


def test_a_pension_that_starts_in_the_period_pays_for_its_days_alone(store):
    deferred = RETIRED | {"status": "deferred", "birth_date": "1960-02-01", "pension": 18_000}
    nightly, runs = walk_between(store, [deferred, ACTIVE | {"birth_date": "1960-02-01"}], NIGHTS)
    pensions = 18_000 + 0.01 * (25 + 1 / 12) * 40_000 / 1.02
    assert nightly["payments"] == pytest.approx(-pensions * 2 / 365, rel=2e-3)
    assert walked(runs[0], runs[-1])[0] == pytest.approx(nightly, abs=5)
