"""Spain's matching tests, against plain sums by the calendar."""

from datetime import date, timedelta

import numpy as np
import pytest

import vitalicia as vt
from vitalicia.core.assets.bonds import Bond, Schedule
from vitalicia.core.assets.holdings import Assets
from vitalicia.core.assets.matching import statutory
from vitalicia.core.assets.matching.months import Calendar
from vitalicia.core.numerics.dates import years_between

ON, FLAT = date(2025, 12, 31), vt.Curve.flat(0.03)


def receipts(*bonds, on=ON):
    return statutory.Receipts.of(Assets.priced_on(Schedule.of(bonds, on), FLAT), Calendar(on))


def zero(months, nominal, rating="AAA", **terms):
    return Bond(f"Z{months}", months / 12, price=100 * 1.03 ** (-months / 12), nominal=nominal, rating=rating, **terms)


def balance(paid, *bonds, rate=0.0, on=ON):
    held = receipts(*bonds, on=on)
    return statutory.monthly_balance(held, held.calendar.summed(np.arange(len(paid)), np.array(paid, float)), rate)


@pytest.mark.parametrize("on", [ON, date(2027, 6, 30), date(2028, 2, 29), date(2026, 3, 15)])
def test_every_day_and_every_twelfth_of_a_year_falls_in_its_own_month(on):
    calendar, days = Calendar(on), [on + timedelta(count) for count in range(1, 1600)]
    ends = calendar.ends[calendar.month_of(years_between(on, np.array(days, "datetime64[D]")), True)].tolist()
    assert [(end.year, end.month) for end in ends] == [(day.year, day.month) for day in days]
    ends_month = days[0].day == 1
    assert calendar.month_of(np.arange(50) / 12, False).tolist() == [0, *range(1 - ends_month, 50 - ends_month)]


def test_an_older_extracts_schedule_keeps_its_months():
    on = date(2026, 3, 31)
    months = Calendar(on).month_of(np.array([4, 12, 14]) / 12 - years_between(ON, on), False, as_of=ON)
    assert months.tolist() == [0, 8, 10]


def test_an_overdraft_pays_half_as_much_again():
    found = balance([100, 100, 100], Bond("K", 0, nominal=50), zero(3, 400), rate=0.04)
    first = 50 * 1.04 ** (1 / 12) - (each := 100 * 1.04 ** (1 / 24))
    second = first * 1.06 ** (1 / 12) - each
    assert found.balance == pytest.approx([first, second, second * 1.06 ** (1 / 12) + 400 - each])
    assert found.verdict.passed


@pytest.mark.parametrize(
    ("paid", "bonds", "failure", "rule"),
    [
        ([10] * 6, [zero(4, 60)], None, "keeps within"),
        ([10] * 6, [zero(5, 60)], date(2026, 4, 30), "the two before"),
        ([10] * 13, [zero(1, 105), zero(13, 25)], None, "keeps within"),
        ([10] * 13, [zero(1, 104.99), zero(13, 26)], date(2026, 12, 31), "12.5%"),
        ([10, 10], [zero(1, 19.99)], date(2026, 2, 28), "last month"),
        ([10, 10, 0.009], [zero(1, 20)], None, "keeps within"),
        ([10], [zero(1, 10, "CCC"), zero(1, 10, None), zero(1, 10, kind="linker")], date(2026, 1, 31), "-10.00"),
        ([10], [zero(1, 10, "B-")], None, "keeps within"),
    ],
)
def test_each_limit_of_the_cash_flow_test(paid, bonds, failure, rule):
    verdict = balance(paid, *bonds).verdict
    assert (verdict.passed, verdict.first_failure) == (failure is None, failure)
    assert rule in str(verdict.reason)


@pytest.mark.parametrize(
    ("terms", "shares"),
    [
        ({"rating": "AA-"}, (0.95, 0.93)),
        ({"rating": "A"}, (0.92, 0.90)),
        ({"rating": "Baa3"}, (0.89, 0.87)),
        ({"rating": "BB+"}, (0.80, 0.78)),
        ({"rating": "B"}, (0.63, 0.61)),
        ({"rating": "BBB", "issuer_kind": "government"}, (0.95, 0.93)),
    ],
)
def test_an_exact_match_allows_its_ratings_share_of_the_book_yield(terms, shares):
    bond = zero(120, 150, book_yield=0.04, **terms)  # what is left over allows no more
    found, held = balance([0] * 119 + [100], bond), receipts(bond)
    rates = [statutory.highest_rate(test, held, vt.CashFlows(10, 100), found) for test in ("cashflow", "duration")]
    assert rates == pytest.approx([0.04 * share for share in shares], rel=1e-10)


def test_each_condition_of_the_duration_test():
    def compared(received, paid, tolerance=0.0):
        flows = (vt.CashFlows(list(side), [value * 1.03**t for t, value in side.items()]) for side in (received, paid))
        return statutory.comparisons(*flows, FLAT, (1, 5, 10, 20, 30), tolerance)

    def reason(*given):
        return str(statutory.duration_verdict(compared(*given)).reason)

    assert "every ratio is within" in reason({5: 110, 20: 100}, {5: 100, 20: 100})
    assert reason({5: 99, 20: 100}, {5: 100, 20: 100}) == "The receipts are worth 199.00, and the payments 200.00."
    assert "duration of 38.83 is not within 20% of the payments' 29.13" in reason({40: 100}, {30: 100})
    assert reason({5: 50, 15: 50}, {10: 100}) == "The sensitivities differ by over 20% at years 5, 10 and 20."
    have, need = 0.5 * ((1.03 / 1.035) ** 15 - 1), (1.03 / 1.04) ** 10 - 1
    assert compared({5: 50, 15: 50}, {10: 100})[4][1:5] == pytest.approx((10, have, need, have / need))
    assert "at year 10." in reason({5: 50, 15: 50}, {10: 100}, have - need - 1e-6)
    assert "every ratio is within" in reason({5: 50, 15: 50}, {10: 100}, have - need + 1e-6)
