"""The walk by segment: each segment's steps reach its own closing value, and they add up to the whole's."""

import warnings

import polars as pl
import pytest

import vitalicia as vt
from support.walks import pv, valued

COUPLE = {"reversion": 0.5, "spouse_birth_date": "1950-02-11", "spouse_sex": "F"}
BOOK = [
    {"policy_id": f"P{at}", "birth_date": f"194{at}-05-0{at + 1}", "sex": "M", "amount": 1000 * (at + 5), "Ramo": line}
    | {"first_payment_date": "2015-01-15", "frequency": 12, "death_date": None, **COUPLE}
    for at, line in enumerate(["A", "A", "A", "B", "B", "X"])
]
A = {"name": "a", "where": {"Ramo": "A"}, "table": "PER2020_COL_2", "expenses": {"per_policy": 30}}
B = {"name": "b", "where": {"Ramo": "B"}, "mortality_multiplier": 1.3}
LATER = "2021-06-30"


@pytest.fixture(scope="module")
def opening(tmp_path_factory):
    return valued(tmp_path_factory.mktemp("walk"), BOOK, segment=[A, B])


def steps(old, new):
    """Those that are not zero, by segment."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        rows = vt.compare(old, new, by_segment=True)
    rows = rows.filter(~pl.col("step").is_in(["opening", "closing"]), pl.col("amount").abs() > 1e-7)
    return {(name, step): amount for name, step, amount in rows.rows()}


def values(run):
    return dict(run._run.table("segment_values").select("segment_name", "pv").rows())


def test_a_segments_new_table_multiplier_and_expenses_are_no_amendments(opening, tmp_path):
    changed = [A | {"table": "GR95"}, B | {"mortality_multiplier": 1.1}]
    halfway = valued(tmp_path, BOOK, segment=changed)
    closing = valued(tmp_path, BOOK, segment=[changed[0] | {"expenses": {"per_policy": 45}}, changed[1]])
    before, between, after = map(values, (opening, halfway, closing))
    wanted = {(name, "mortality"): between[name] - before[name] for name in "ab"}
    assert steps(opening, closing) == pytest.approx(wanted | {("a", "expenses"): after["a"] - between["a"]})


def test_a_renamed_segment_moves_no_value(opening, tmp_path):
    closing, moved = valued(tmp_path, BOOK, segment=[A | {"name": "z"}, B]), values(opening)["a"]
    assert steps(opening, closing) == pytest.approx({("a", "transfers"): -moved, ("z", "transfers"): moved})


def test_naming_segments_for_the_first_time_changes_the_assumptions(opening, tmp_path):
    plain = valued(tmp_path, BOOK)
    whole = {step: amount for step, amount in vt.compare(plain, opening)[1:-1].rows() if amount}
    assert list(whole) == ["mortality", "expenses"]
    assert sum(whole.values()) == pytest.approx(pv(opening) - pv(plain))


def test_a_period_with_a_transfer_an_amendment_and_a_death(opening, tmp_path):
    moved = BOOK[0] | {"Ramo": "B", "amount": 7000, "escalation": 0.01}
    widowed = BOOK[3] | {"death_date": "2021-03-03", "Ramo": "X"}
    book = [moved, *BOOK[1:3], widowed, BOOK[5], BOOK[4] | {"policy_id": "N"}]
    closing = valued(opening.store, book, LATER, as_of="2020-12-31", segment=[A, B], compare=True)
    stored = closing._run.table("segment_changes")
    found = {(name, step): amount for name, step, amount in stored.select("segment_name", "step", "amount").rows()}

    def alone(policy, of):
        return pv(valued(tmp_path, [policy], LATER, as_of="2020-12-31", segment=[of | {"where": {"sex": "M"}}]))

    assert found["a", "transfers"] == pytest.approx(-alone(BOOK[0], A))
    assert found["b", "transfers"] == pytest.approx(alone(BOOK[0], B) - alone(widowed, B))
    assert found["b", "amendments"] == pytest.approx(alone(moved, B) - alone(BOOK[0], B))
    assert found["b", "exits"] == pytest.approx(-found["b", "new"])
    assert {name for name, step in found if step == "deaths"} == {"b"}
    for name, value in values(closing).items():
        *before, last = stored.filter(segment_name=name)["amount"]
        assert (before[0], sum(before), last) == pytest.approx((values(opening)[name], value, value), rel=1e-10)
    added = dict(stored.group_by("step").agg(pl.sum("amount")).rows())
    assert added == pytest.approx(dict(closing._run.table("changes").select("step", "amount").rows()), rel=1e-10)
