"""Curves as they are published: other kinds of rate, rows of dates, and the remedy for each doubt."""

import math
from datetime import date

import pytest
import xlsxwriter

from support.remedies import proposals
from vitalicia.errors import InputError
from vitalicia.reading.curves.read import read_curve
from vitalicia.saying.choices import merged
from vitalicia.saying.doubts import Doubt
from vitalicia.settings.basis import CurveSettings

ON = date(2025, 12, 31)
BODY = "1,0.02\n2,0.04\n"
TABLE = "maturity,rate\n" + BODY
# The discount factor at 2 years, under each reading of 2% at one year and 4% at two.
SPOT, FORWARD, CONTINUOUS, HALF_YEARLY = 1.04**-2, 1 / 1.02 / 1.04, math.exp(-0.08), 1.02**-4
INSTANTANEOUS, PAR = math.exp(-0.02 - 0.03), (1 - 0.04 / 1.02) / 1.04
# With two coupons a year, the half-year discount x of the second year solves 1.02 x² + 0.02 x = what is left of par.
_LEFT = (1 - 0.02 / 1.01 - 0.02 / 1.01**2) * 1.01**2
PAR_TWICE = ((math.sqrt(0.02**2 + 4 * 1.02 * _LEFT) - 0.02) / 2.04) ** 2 / 1.01**2
TREASURY = 'Date,"1 Mo","1.5 Month","3 Mo","6 Mo","1 Yr","2 Yr","3 Yr","5 Yr","7 Yr","10 Yr","30 Yr"\n'


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, name="curve.csv", on=ON, **keys):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return read_curve(CurveSettings(path=tmp_path / name, **keys), on)

    return write_and_read


def doubts(reading):
    return [each for each in reading.warnings if isinstance(each, Doubt)]


@pytest.mark.parametrize(
    ("text", "keys", "expected"),
    [
        ("Forward rates\n" + TABLE, {}, FORWARD),
        ("# Curva de tipos forward\n" + BODY, {"columns": {"rate": "#2"}, "rates": "forward"}, FORWARD),
        ("maturity,1y forward\n" + BODY, {}, FORWARD),
        ("maturity,forward\n0,0.02\n1,0.04\n", {}, FORWARD),
        ("maturity,forward,spot\n1,0.02,0.1\n2,0.04,0.1\n", {"columns": {"rate": "forward"}}, FORWARD),
        ("maturity,forward,spot\n1,0.02,0.1\n2,0.04,0.1\n", {"rates": "forward"}, FORWARD),
        (",Spot,Forward\nterm,EUR,EUR\n1,0.1,0.02\n2,0.1,0.04\n", {"columns": {"rate": "#3"}}, FORWARD),
        ("type,maturity,rate\nforward,1,0.02\nforward,2,0.04\n", {}, FORWARD),
        ("maturity,1,2\nforward,0.02,0.04\n", {}, FORWARD),
        ("Instantaneous forward curve\n" + TABLE, {}, INSTANTANEOUS),
        ("Zero rates, continuously compounded\n" + TABLE, {}, CONTINUOUS),
        ("plazo,tipo continuo\n" + BODY, {}, CONTINUOUS),
        ("Spot rates (semi-annual compounding)\n" + TABLE, {}, HALF_YEARLY),
        ("Forward rates, compounded continuously\nyears,1,2\n2025-12-31,0.02,0.04\n", {}, math.exp(-0.06)),
        ("Discount factors\nDate,1Y,2Y\n2025-12-31,0.98,0.9\n", {}, 0.9),
        (TABLE, {"rates": "par"}, PAR),
        ("Spot rates bootstrapped from par swap rates\n" + TABLE, {}, SPOT),
        ("Ultimate forward rate,3.3%\n" + TABLE, {}, SPOT),
        ("Spot and forward rates\nterm,rate,forward\n1,0.02,0\n2,0.04,0\n", {}, SPOT),
        ("Date,12 Mo,2 Yr\n12/30/2025,0.1,0.1\n12/31/2025,0.02,0.04\n01/02/2026,0.1,0.1\n", {}, SPOT),
        ("Fecha;1A;2A\n31/12/2025;;\n30/12/2025;2%;4%\n29/12/2025;1%;1%\n", {}, SPOT),
        ("Rates in percent\nDate,1Y,2Y\n46021,1,1\n46022,2,4\n", {}, SPOT),
        ("months:,12,24\n31 Dec 25,0.02,0.04\n", {}, SPOT),
        ("maturity,2025-11-30,2025-12-31,2026-01-31\n1,0.1,0.02,0.1\n2,0.1,0.04,0.1\n", {}, SPOT),
        ("maturity,rate\n0.5,\n" + BODY, {}, SPOT),
        ("Date,1Y,2Y\n2019-06-28,0.02,0.04\n2025-12-31,0.1,0.1\n", {"date": "2019-06-28"}, SPOT),
        ("Country,1,2\nES,0.02,0.04\nPT,0.1,0.1\n", {"where": {"Country": "es"}}, SPOT),
        ("Synthetic curve\na,b,c\n0.02,x,1\n0.04,y,2\n", {"columns": {"maturity": "#3", "rate": "#1"}}, SPOT),
        ("1,0.1,0.02\n2,0.1,0.04\n", {"columns": {"rate": "#3"}, "rates": "spot"}, SPOT),
        ("maturity   rate\n   1   0.02\n   2   0.04\n", {}, SPOT),
    ],
)
def test_what_a_file_plainly_says_is_read(read, text, keys, expected):
    reading = read(text, **keys)
    assert reading.curve.discount(2) == pytest.approx(expected, abs=1e-14)
    assert doubts(reading) == []


@pytest.mark.parametrize(
    ("text", "keys", "stops", "expected"),
    [
        ("Par yields\n" + TABLE, {}, True, [PAR, PAR_TWICE, SPOT]),
        ("maturity,par\n" + BODY, {"columns": {"rate": "par"}}, True, [PAR, PAR_TWICE, SPOT]),
        ("maturity,swap rate\n" + BODY, {"compounding": "yearly"}, True, [PAR, SPOT]),
        ("plazo,tipo implícito\n" + BODY, {}, True, [FORWARD, SPOT]),
        ("EUR swap curve\n" + TABLE, {"compounding": "yearly"}, False, [PAR, SPOT]),
        ("Forward rates\nmaturity,spot\n" + BODY, {}, False, [FORWARD, SPOT]),
        ("Forward rates\n" + TABLE, {"columns": {"rate": "rate"}}, False, [FORWARD, SPOT]),
        (TABLE + "Note: these are forwards\n", {}, False, [FORWARD, SPOT]),
        (TABLE, {"name": "forwards.csv"}, False, [FORWARD, SPOT]),
        ("One-year forwards\nmaturity,rate\n2,0.04\n5,0.05\n", {}, True, [SPOT]),
        ("UK nominal spot curve\nyears:,1,2\n2025-12-31,0.02,0.04\n", {}, False, [CONTINUOUS, SPOT]),
        (TREASURY + "12/31/2025,4,,4,4,4,4,4,4,4,4,4\n", {}, True, [HALF_YEARLY, SPOT]),
        ("maturity,rate\n1,2\n2,4\n", {}, True, [SPOT]),
        ("maturity,rate\n1,200\n2,400\n", {}, True, [SPOT]),
        ("maturity,value\n1,0.98\n2,0.9\n", {}, True, [0.9, 1.009**-2]),
        ("maturity,rate (%)\n" + BODY, {}, True, [1.0004**-2, SPOT]),
        ("Rates in %\n" + TABLE, {}, False, [1.0004**-2, SPOT]),
        ("maturity,rate\n1,0.02\n2,0.15\n", {}, False, [1.0015**-2, 1.15**-2]),
        ("maturity,factor\n1,1.02\n2,1.05\n", {}, False, [1.05]),
        ("term,rate\n2,0.02\n24,0.04\n36,0.04\n48,0.04\n", {}, False, [SPOT, 1.02**-2]),
        ("term,rate\n24,0.04\n730,0.02\n", {}, True, [SPOT, 1.02**-2]),
        (BODY, {}, False, [SPOT]),
        ("term,A,A,forward\n1,0.02,0,0.02\n2,0.04,0,0.04\n", {}, True, [SPOT, 1, FORWARD]),
        ("ccy,term,rate\nEUR,1,0.02\nEUR,2,0.04\nJPY,1,0\nJPY,2,0\n", {}, True, [SPOT, 1]),
        ("Date,Kind,1Y,2Y\n2025-12-31,spot,0.02,0.04\n2025-12-31,fwd,0.02,0.04\n", {}, True, [SPOT, FORWARD]),
        ("Curve at 28 June 2019\n" + TABLE, {}, False, [SPOT]),
        ("Curve at 2025-11-30\n" + TABLE, {"name": "eur_20251231.csv"}, False, [SPOT, SPOT]),
        ("Curva a 11/12/2025\n" + TABLE, {"on": date(2025, 12, 20)}, False, [SPOT, SPOT]),
        ("Date,1Y,2Y\n01/12/2025,0.02,0.04\n02/12/2025,0.02,0.04\n", {"date_order": "month_first"}, False, [SPOT]),
    ],
)
def test_each_remedy_as_printed_gives_its_reading_and_settles_the_doubt(read, text, keys, stops, expected):
    if stops:
        with pytest.raises(InputError) as asked:
            read(text, **keys)
        message = str(asked.value)
    else:
        (message,) = doubts(read(text, **keys))
    readings = [read(text, **merged(keys, remedy)) for remedy in proposals(message)]
    assert [float(each.curve.discount(2)) for each in readings] == pytest.approx(expected, abs=1e-12)
    assert [doubts(each) for each in readings] == [[]] * len(readings)


def test_bootstrapped_yields_price_their_bonds_at_par(read):
    curve = read(TABLE, rates="par", compounding="half_yearly").curve
    assert 0.02 * curve.discount([0.5, 1, 1.5, 2]).sum() + curve.discount(2) == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("Curva a 28/06/2019\n" + TABLE, date(2019, 6, 28)),
        ("Reference date,2019-06-28\n" + TABLE, date(2019, 6, 28)),
        ("Curva de junio de 2019\n" + TABLE, date(2019, 6, 30)),
        ('"As of June 28, 2019. Published 3 July 2019"\n' + BODY, date(2019, 6, 28)),
        ("maturity,rate 28.06.2019\n" + BODY, date(2019, 6, 28)),
        ("maturity,2019-06-28\n" + BODY, date(2019, 6, 28)),
        ("cierre,term,rate\n28/06/2019,1,0.02\n28/06/2019,2,0.04\n", date(2019, 6, 28)),
        ("years,1,2\n2026-03-31,0.02,0.04\n", date(2026, 3, 31)),
    ],
)
def test_a_date_is_found_wherever_the_file_gives_it(read, text, day):
    reading = read(text)
    assert reading.curve_date == day
    assert any(f"is dated {day}" in str(each) for each in doubts(reading))


def test_a_stated_date_must_be_in_the_file(read):
    with pytest.raises(InputError, match=r"asks for the curve of 2025-12-31, and curve\.csv gives that of 2025-12-30"):
        read("Date,1Y,2Y\n2025-12-29,0.02,0.04\n2025-12-30,0.02,0.04\n", date=ON)


def test_a_folder_of_tables_with_their_dates_inside(read, tmp_path):
    read("Curve at 2025-11-30\nmaturity,rate\n1,0.01\n", "november.csv")
    read("Curve at 2025-12-31\n" + TABLE, "december.csv")
    assert read_curve(CurveSettings(path=tmp_path), ON).files == [tmp_path / "december.csv"]


def test_an_empty_long_maturity_is_said(read):
    assert "no rate at 30 years" in str(read("Date,1Y,2Y,30Y\n2025-12-31,0.02,0.04,\n").warnings[0])


def test_the_ecbs_two_downloads(read):
    key = "YC.B.U2.EUR.4F.G_N_A.SV_C_YM"
    series = {"BETA0": 1.5, "PY_2Y": 9, "IF_1Y": 2, "IF_2Y": 4, "SR_1Y6M": 2, "SR_2Y": 4}
    long = "KEY,DATA_TYPE_FM,TIME_PERIOD,OBS_VALUE\n" + "".join(
        f"{key}.{code},{code},{day},{rate * scale}\n"
        for code, rate in series.items()
        for day, scale in (("2025-12-30", 2), ("2025-12-31", 1))
    )
    wide = "DATE,TIME PERIOD," + ",".join(f"AAA yield curve ({key}.{code})" for code in series)
    wide += "\n2025-12-31,31 Dec 2025," + ",".join(map(str, series.values())) + "\n"
    for text in (long, wide):
        reading = read(text)
        assert (reading.curve.maturities, reading.curve_date, reading.warnings) == ((1.5, 2), ON, [])
        assert reading.curve.discount(2) == pytest.approx(CONTINUOUS, abs=1e-14)
        assert read(text, rates="instantaneous_forward").curve.discount(2) == pytest.approx(INSTANTANEOUS, abs=1e-14)


def test_a_workbook_laid_out_as_the_bank_of_englands(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "nominal.xlsx") as book:
        for name, title in (
            ("2. fwd curve", "UK instantaneous nominal forward curve"),
            ("4. spot", "UK nominal spot curve"),
        ):
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(
                [[title], ["Maturity"], ["months:", 6, 12, 24], ["years:", 0.5, 1, 2], ["#VALUE!"]]
            ):
                sheet.write_row(row, 0, cells)
            sheet.write_column("A6", [date(2025, 12, 30), ON], book.add_format({"num_format": "dd mmm yy"}))
            sheet.write_row("B6", [9, 9, 9])
            sheet.write_row("C7", [2, 4])
    with pytest.raises(InputError, match="several sheets") as asked:
        read_curve(CurveSettings(path=path, unit="percent"), ON)
    forward, spot = (
        read_curve(CurveSettings(path=path, unit="percent", **keys), ON) for keys in proposals(str(asked.value))
    )
    assert (forward.curve.discount(2), spot.curve.discount(2)) == pytest.approx((INSTANTANEOUS, SPOT), abs=1e-14)
    assert "Bank of England" in str(doubts(spot)[0])
