"""Seeded bonds of every frequency and day count, with QuantLib as the judge."""

from datetime import date, timedelta

import numpy as np
import polars as pl
import pytest
import QuantLib as ql

import vitalicia as vt
from vitalicia.core.assets.bonds import FREQUENCIES
from vitalicia.core.assets.coupons import DAY_COUNTS, DAYS_A_YEAR
from vitalicia.core.assets.holdings import Assets
from vitalicia.reading.assets.bonds import read_bonds
from vitalicia.settings.assets import HoldingsOptions

RULES = {
    "ACT/ACT": ql.ActualActual(ql.ActualActual.ISMA),
    "30/360": ql.Thirty360(ql.Thirty360.BondBasis),
    "30E/360": ql.Thirty360(ql.Thirty360.European),
    "ACT/360": ql.Actual360(),
    "ACT/365": ql.Actual365Fixed(),
}
DAYS = [date(2025, 12, 31), date(2024, 2, 29), date(2026, 3, 30), date(2025, 8, 15)]


def seeded(on, count=100):
    """A third mature on a month's last day, and some on the valuation date's own day of the month."""
    random, rows = np.random.default_rng(on.toordinal()), []
    for number in range(count):
        day = on + timedelta(int(random.integers(40, 12_000)))
        day = [day, day.replace(day=1) - timedelta(1), day.replace(day=min(on.day, 28))][number % 3]
        terms = random.integers(1, 60) / 800, FREQUENCIES[number % 4], DAY_COUNTS[number % 5]
        rows.append((f"B{number}", day, *terms, round(random.uniform(99, 101), 4), 1e6))
    names = ["bond_id", "maturity_date", "coupon_rate", "frequency", "day_count", "clean_price", "nominal"]
    return pl.DataFrame(rows, names, orient="row")


def judge(row, on, day_count=None):
    end, months = ql.Date.from_date(row["maturity_date"]), 12 // row["frequency"]
    start = ql.Date.from_date(on) - ql.Period(3, ql.Years)
    conventions = ql.NullCalendar(), ql.Unadjusted, ql.Unadjusted, ql.DateGeneration.Backward, ql.Date.isEndOfMonth(end)
    schedule = ql.Schedule(start, end, ql.Period(months, ql.Months), *conventions)
    return ql.FixedRateBond(0, 100, schedule, [row["coupon_rate"]], RULES[day_count or row["day_count"]])


@pytest.mark.parametrize("on", DAYS)
def test_accrued_interest_and_each_payment(on):
    frame, today = seeded(on), ql.Date.from_date(on)
    file = read_bonds(frame, on, HoldingsOptions(), held=True)
    for place, (row, bond) in enumerate(zip(frame.iter_rows(named=True), file.bonds, strict=True)):
        assert bond.price == pytest.approx(row["clean_price"] + judge(row, on).accruedAmount(today), abs=1e-11), row
        # Only the last two day counts change a coupon's size.
        *coupons, repaid = judge(row, on, None if row["day_count"] in DAYS_A_YEAR else "ACT/ACT").cashflows()
        due, own = [each for each in coupons if each.date() > today], file.schedule.payer == place
        assert file.schedule.dates[own].tolist() == [each.date().to_date() for each in due], row
        amounts = [each.amount() + repaid.amount() * (each.date() == repaid.date()) for each in due]
        assert 100 * file.schedule.amounts[own] == pytest.approx(amounts, abs=1e-11), row


def test_its_yields_and_durations_are_ours_and_raise_no_doubt():
    on, rows = DAYS[0], []
    today = ql.Date.from_date(on)
    for row in seeded(on).filter(day_count="ACT/ACT").iter_rows(named=True):
        bond, price, rule = judge(row, on), ql.BondPrice(row["clean_price"], ql.BondPrice.Clean), RULES["ACT/ACT"]
        yearly, own = (bond.bondYield(price, rule, ql.Compounded, each, today) for each in (1, row["frequency"]))
        duration = ql.BondFunctions.duration(bond, yearly, rule, ql.Compounded, 1, ql.Duration.Modified, today)
        rows.append(
            row | {"yearly": yearly, "ytm": own, "mod duration": duration, "accrued": bond.accruedAmount(today)}
        )
    frame = pl.DataFrame(rows)
    file = read_bonds(frame.drop("yearly"), on, HoldingsOptions(), held=True)
    assets = Assets.priced_on(file.schedule, vt.Curve.flat(0.0))
    assert not file.warnings
    # Its times count coupon periods, and ours days, so they differ by up to two days.
    assert assets.spread_durations == pytest.approx(frame["mod duration"].to_numpy(), abs=0.006)
    assert (assets.spreads - frame["yearly"].to_numpy()) * assets.spread_durations == pytest.approx(0, abs=4e-4)
