"""What bonds pay, what they are worth when rates move, and how their files are read."""

from datetime import date, timedelta

import numpy as np
import polars as pl
import pytest

import vitalicia as vt
from support.reference import months_after, years_between
from support.shared import DATA
from vitalicia.core.assets.bonds import Bond, Schedule
from vitalicia.core.assets.holdings import Assets
from vitalicia.core.assets.surplus import cash_balance
from vitalicia.core.interest.cashflows import Legs
from vitalicia.core.interest.sensitivity import KEY_MATURITIES, key_rates
from vitalicia.reading.assets.bonds import read_bonds
from vitalicia.settings.files import FileOptions
from vitalicia.storing.holdings import save_holdings

ON = date(2020, 12, 31)
CURVE = vt.Curve.from_spots([1, 5, 20], [-0.005, 0.01, 0.03])
HEADER = "bond_id,maturity_years,coupon_rate,price,nominal\n"


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "bonds.csv").write_text(text, encoding=encoding)
    return read_bonds(tmp_path / "bonds.csv", ON, FileOptions(), held=True).bonds


@pytest.mark.parametrize("frequency", [1, 2, 4, 12])
@pytest.mark.parametrize("maturity", [date(2021, 1, 1), date(2024, 2, 29), date(2025, 8, 31), date(2030, 12, 31)])
def test_coupons_are_counted_back_from_the_maturity_date(maturity, frequency):
    on_month_ends = timedelta((maturity + timedelta(1)).day == 1)
    every = (months_after(maturity + on_month_ends, -k * 12 // frequency) - on_month_ends for k in range(200))
    days = sorted(day for day in every if day > ON)
    schedule = Schedule.of([Bond("B", maturity, 0.06, frequency=frequency, redemption=105)], ON)
    assert schedule.times == pytest.approx([float(years_between(ON, day)) for day in days], abs=1e-12)
    assert schedule.amounts == pytest.approx([0.06 / frequency + 1.05 * (day == maturity) for day in days])


def test_a_rounded_maturity_gains_no_coupon():
    schedule = Schedule.of([Bond("A", 0.1667, 0.12, frequency=12), Bond("B", 1.3, 0.04, frequency=2)], None)
    assert schedule.times == pytest.approx([1 / 12, 2 / 12, 0.3, 0.8, 1.3], abs=1e-12)


def test_each_bond_keeps_its_spread_and_cash_keeps_its_value():
    def price(spread, shift=0.0):
        return sum((4 + 100 * (t == 7)) * (1 + CURVE.spot(t) + spread + shift) ** -t for t in range(1, 8))

    spreads = (-0.02, 0.0, 0.015, 0.6)
    bonds = [*(Bond(str(z), 7, 0.04, price(z), nominal=100) for z in spreads), Bond("cash", 0, nominal=50)]
    assets = Assets.priced_on(Schedule.of(bonds, None), CURVE)
    assert assets.spreads == pytest.approx([*spreads, 0], abs=1e-12)
    for shift in (0, -0.01, 0.02):
        assert assets.value(CURVE.shifted(shift)) == pytest.approx(
            50 + sum(price(z, shift) for z in spreads), rel=1e-12
        )
    slope = (assets.value(CURVE.shifted(-1e-6)) - assets.value(CURVE.shifted(1e-6))) / 2e-6
    assert assets.measures(CURVE).dv01 == pytest.approx(slope / 10_000, rel=1e-7)


def test_key_rates_are_the_effect_of_moving_one_spot_rate():
    times = np.arange(0.25, 70, 0.5)
    flows = vt.CashFlows(times, np.cos(times / 9))
    for key, dv01 in zip(KEY_MATURITIES, key_rates(flows, CURVE)["dv01"], strict=True):
        move = 1e-7 * np.interp(times, KEY_MATURITIES, np.equal(KEY_MATURITIES, key))
        down, up = ((flows.amounts * (1 + CURVE.spot(times) + sign * move) ** -times).sum() for sign in (-1, 1))
        assert dv01 == pytest.approx((down - up) / 2e-7 / 10_000, rel=1e-5)


def test_key_rates_of_nothing_have_no_duration():
    parts = key_rates(vt.CashFlows(), CURVE)
    assert parts["duration"] is None and not parts["dv01"].any()


def test_the_1997_cash_balance():
    paper, owed = (pl.read_csv(DATA / "reference" / f"pension_1997_{name}.csv") for name in ("balance", "liabilities"))
    receipts, legs = vt.CashFlows(paper["time"], paper["asset_flow"]), Legs(vt.CashFlows(*owed))
    balance = cash_balance(receipts, legs, paper["reinvestment_rate"].to_list())["balance"]
    assert balance[1:] == pytest.approx(paper["balance"].to_numpy(), abs=2000)


def test_the_cash_balance_follows_each_flow_within_the_year():
    legs = Legs(vt.CashFlows([0.5], [100]), vt.CashFlows([2], [10]))
    rolled = cash_balance(vt.CashFlows([0, 1], [40, 70]), legs, [0.21, 0.1])
    first = (40 * 1.1 - 100) * 1.1 + 70
    assert rolled["balance"] == pytest.approx([40, first, first * 1.1 + 10])
    assert rolled["lowest_balance"][1] == pytest.approx(first - 70)
    assert rolled["interest"] == pytest.approx([0, 4 - 5.6, first * 0.1])


def test_a_file_from_spanish_excel(tmp_path):
    text = "ISIN;Vencimiento;Cupón;Precio;Frecuencia;Nominal\nES01;31/10/2030;1,25%;101,125;semestral;1.500.000,00\n"
    assert read(tmp_path, text, "cp1252") == [Bond("ES01", date(2030, 10, 31), 0.0125, 101.125, 2, nominal=1_500_000)]


@pytest.mark.parametrize(
    ("price", "column", "cell", "ignore", "words"),
    [
        ("Precio", "Cupón corrido", 0.8, (), "'Precio' was taken to include accrued interest"),
        ("price", "accrued_interest", 0.8, (), "'price' was taken to include accrued interest"),
        ("Precio sucio", "Cupón corrido", 1.5, (), None),
        ("Precio", "Cupón corrido", 0.8, ("cupon corrido",), "quotes are usually clean"),
        ("price", "Divisa", "USD", (), "in the liabilities' currency"),
        ("price", "redemption", 1, (), "repay only 1 for 100"),
        ("price", "redemption", 100, (), None),
    ],
)
def test_columns_that_put_the_value_in_doubt_are_warned_of(price, column, cell, ignore, words):
    row = {"bond_id": "A", "maturity_years": 29.5, "coupon_rate": 0.03, price: 101, column: cell}
    warnings = read_bonds(pl.DataFrame([row]), ON, FileOptions(ignore=ignore), held=False).warnings
    assert words in str(warnings[0]) if words else not warnings


def test_saved_holdings_are_read_back_exactly(tmp_path):
    bonds = [
        Bond("cash", 0.0, nominal=123.456),
        Bond("=1+1", date(2031, 1, 2), 0.035, 99.125, 2, nominal=1e-9),
        Bond('#7, "añejo"', 7 / 12, redemption=107.3, nominal=1e11 / 3),
        Bond("007", 3.0, nominal=5.0),
    ]
    save_holdings(bonds, tmp_path / "held.csv")
    assert read_bonds(tmp_path / "held.csv", ON, FileOptions(), held=True).bonds == bonds
    assert "\n=" not in (tmp_path / "held.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEADER + "A,5,3.5,100,1", "line 2: coupon_rate '3.5' looks like a percentage"),
        (HEADER + "A,5,0,100,1\nA,6,0,100,1", "line 3: bond_id 'A' is repeated"),
        (HEADER + "A,5,0,90,1\nB,6,0,90,1\nTotal,11,0,180,2", "looks like a total"),
        (HEADER + "A,2030,0,100,1", "not a number of years"),
        (HEADER + "A,,0,100,1", "maturity_years is missing"),
        (HEADER + "A,5,0,0,1", "price '0' must be above 0"),
        (HEADER + "A,5,0,100,", "nominal is missing"),
        (HEADER + "A,0,0,98,1", "maturity 0 is cash"),
        (HEADER.replace("years", "date") + "A,2020-12-31,0,100,1", "is not after 2020-12-31"),
        ("frequency," + HEADER + "3,A,5,0.01,100,1", "is not one of 1, 2, 4, 12"),
        ("maturity_date," + HEADER + "2030-01-31,A,5,0.01,100,1", "both given"),
        ("bond_id,coupon_rate,price,nominal\nA,0,100,1", "no column holds the maturity"),
    ],
)
def test_bad_bonds_are_refused(tmp_path, text, words):
    with pytest.raises(vt.InputError) as refusal:
        read(tmp_path, text)
    assert words in " ".join(str(refusal.value).replace(" ''", "").split())
