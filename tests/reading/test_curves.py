import gzip
import zipfile
from datetime import date

import numpy as np
import pytest
import xlsxwriter
from pydantic import ValidationError

import vitalicia as vt
from support import eiopa
from support.shared import ROOT, public_file
from vitalicia.errors import InputError, InputNotReady
from vitalicia.reading.curves.read import read_curve
from vitalicia.reading.values.title_dates import date_in
from vitalicia.saying.codes import decoded, encoded
from vitalicia.settings.basis import CurveSettings

ON = date(2020, 12, 31)
CLEAN = vt.Curve((0.5, 1, 10), (-0.0012, 0.011, 0.0235))


def read(path=None, on=ON, **keys):
    return read_curve(CurveSettings(path=path, **keys), on)


@pytest.fixture
def file(tmp_path):
    def write(text, name="curve.csv", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return write


def zipped(workbook, name):
    with zipfile.ZipFile(workbook.with_name(name), "w") as archive:
        archive.write(workbook, workbook.name)
        for other in ("PD_Cod", "VA_portfolios"):
            archive.writestr(workbook.name.replace("Term_Structures", other), "another workbook")
    return workbook.with_name(name)


def test_a_flat_rate_is_its_own_basic_curve():
    reading = read(flat_rate=0.0)
    assert reading.curve == reading.basic == vt.Curve.flat(0)
    assert (reading.files, reading.curve_date, reading.warnings) == ([], None, [])


def test_the_samples_pair_of_curves():
    paths = [ROOT / "sample_data" / f"euro_2020-12-31{suffix}.csv" for suffix in ("_with_va", "")]
    reading = read(paths[0], basic_path=paths[1])
    assert (reading.curve.rates[0], reading.basic.rates[0], len(reading.curve.rates)) == (-0.00553, -0.00623, 150)
    assert (reading.files, reading.curve_date, reading.warnings) == (paths, ON, [])
    assert decoded(encoded(reading.description)) == reading.description


@pytest.mark.parametrize(
    "text",
    [
        "maturity,rate\n0.5,-0.0012\n1,0.011\n10,0.0235\n",
        "Curva de tipos;\r\n\r\nPlazo (años);Tipo de interés\r\n0,5;-0,12%\r\n1;1,1 %\r\n10;2,35%\r\nFuente;\r\n",
        "Term structure,December\nTenor,Zero rate\n10Y,0.0235\n6M,-0.0012\n12M,0.011\n",
        "plazo (meses)\ttipo (%)\n0\t\n6\t-0,12\n12\t1,1\n120\t2,35\n",
        "# maturity,rate\n0.5,-0.0012\n1,0.011\n# 5,0.5\n10,0.0235\n",
        "term,rate\nmonths,%\n6,-0.12\n12,1.1\n120,2.35\n",
        "years|EUR\n0.5|-1.2e-3\n1|.011\n10|0.0235\n",
        "rate,forward rate,discount factor,maturity\n-0.0012,0,1,0.5\n0.011,0,1,1\n0.0235,0,1,10\n",
        "maturity,rate\nyears,decimal\n0.5,-0.0012\nmaturity,rate\n1,0.011\n10,0.0235\n",
    ],
)
def test_an_ordinary_table_gives_the_clean_curve(file, text):
    assert read(file(text, encoding="cp1252")).curve == CLEAN


def test_a_curve_in_a_workbook_or_packed(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "curve.xlsx") as book:
        book.add_worksheet("Notas").write("A1", "Tipos a cierre")
        sheet = book.add_worksheet("Curva")
        sheet.write_column("C3", ["Plazo", *CLEAN.maturities])
        sheet.write_column("D3", ["Tipo", *CLEAN.rates], book.add_format({"num_format": "0.00%"}))
    (tmp_path / "curve.csv.gz").write_bytes(gzip.compress(b"maturity,rate\n0.5,-0.0012\n1,0.011\n10,0.0235\n"))
    assert vt.read_curve(tmp_path / "curve.xlsx") == vt.read_curve(tmp_path / "curve.csv.gz") == CLEAN


def test_discount_factors(file):
    assert read(file("t,discount\n0,1\n2,0.9\n")).curve.discount(2) == pytest.approx(0.9, abs=1e-15)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("maturity,rate\n1,0.01\n2,\n3,0.02\n", "line 3: the rate is missing.*gap at 2 years"),
        ("maturity,rate\n1,0.01\n2,0.02\n3", "line 4: the rate is missing"),
        ("maturity,rate\n1,0.01\n2,#N/A\n", "line 3: '#N/A' is not a number"),
        ("maturity,rate\n1,0.01\n2,inf\n", "line 3: 'inf' is not a number"),
        ("maturity,rate\n1,0.01\n,0.02\n", "line 3: '' is not a maturity"),
        ("maturity,rate\n1,0.01\n#REF!,0.02\n", "line 3: '#REF!' is not a maturity"),
        ("maturity,rate\n2021,0.01\n", "not a maturity"),
        ("maturity,rate\n-1,0.01\n", "not a maturity"),
        ("maturity,rate\n1,0.01\n1.0,0.02\n", "also on line 2"),
        ("maturity,rate\n1,0,01\n2,0,02\n", "line 2.*more cells"),
        ("maturity,rate\n1,0.01\n2,3.5\n", "line 3: 3.5 looks like a percentage.*0.035"),
        ("maturity,rate\n1,0.05\n10,0.31\n", "0.31 looks like a percentage"),
        ("maturity,rate\n1,-0.12\n10,0.04\n", "-0.12 looks like a percentage"),
        ("maturity,rate (%)\n1,0.011\n10,0.035\n", "may be 0.035% or 3.5%"),
        ("maturity,rate\n1,1%\n10,350%\n", "line 3: a rate of 350%"),
        ("maturity,rate\n1,0.05\n10,0.15%\n", "line 2: 0.05 has no %"),
        ("maturity,par swap\n1,0.01\n", "par yields, which are not spot rates"),
        ("maturity,rate no VA,rate with VA\n1,0.01,0.02\n", "no one column"),
        ("maturity,discount\n1,98.5\n", "discount factors"),
        ("plazo;factor de capitalización\n1;1,01\n", "accumulation factors"),
        ("plazo (días);tipo\n365;2%\n1.825;3%\n", "line 3: '1.825' may have a thousands mark"),
        ("maturity,rate\n", "no header row"),
        (",forward\n1,0.01\n2,0.02\n", "no header row"),
    ],
)
def test_a_doubtful_table_is_refused(file, text, cause):
    with pytest.raises(InputError, match=cause):
        read(file(text))


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("plazo (m);tipo\n1;2%\n3;2%\n", "look like months"),
        ("t,rate\n1,0.02\n179,0.03\n", "look like months"),
        ("maturity,factor\n1,1.02\n2,1.05\n", "accumulation factors"),
        ("Tipos forward a un año\nplazo;tipo\n1;2%\n", "read as forward rates"),
        ("Continuously compounded zero rates\nterm,rate\n1,0.02\n", "converted to yearly"),
        ("# Ultimate forward rate 3.3%\nterm,rate,forward\n1,0.02,0.02\n", None),
        ("maturity,factor\n1,1.006\n2,1.012\n", None),
    ],
)
def test_a_table_that_may_be_of_another_kind_is_warned_of(file, text, warning):
    assert [warning in str(each) for each in read(file(text)).warnings] == ([True] if warning else [])


def test_the_run_file_settles_the_doubts(file):
    path = file("maturity,Japan,Turkey\n1,0.05,0.31\n10,0.15,0.25\n")
    assert read(path, columns={"rate": "japan"}, unit="percent").curve.rates == (0.0005, 0.0015)
    assert read(path, columns={"rate": "Turkey"}, unit="per_unit").curve.rates == (0.31, 0.25)
    assert "may be 0.15% or 15%" in str(read(path, columns={"rate": "Japan"}).warnings[0])
    with pytest.raises(InputError, match=r"no such column\. Did you mean 'Japan'"):
        read(path, columns={"rate": "Japon"})


def test_a_table_of_several_dates_gives_the_latest_not_after_the_valuation(file):
    path = file("fecha;plazo;tipo\n30/11/2020;1;0,01\n31/12/2020;1;0,02\n31/01/2021;1;0,03\n")
    reading = read(path, date(2021, 1, 15))
    assert (reading.curve.rates, reading.curve_date) == ((0.02,), ON)
    with pytest.raises(InputNotReady, match="earliest is of 2020-11-30"):
        read(path, date(2020, 1, 1))


@pytest.mark.parametrize("keys", [{"country": "Spain"}, {"volatility_adjustment": True}, {"unit": "percent"}])
def test_options_are_refused_with_a_flat_rate(keys):
    with pytest.raises(ValidationError, match="no effect"):
        CurveSettings(flat_rate=0.03, **keys)


def test_options_of_the_other_kind_of_file_are_refused(file, tmp_path):
    table, workbook = file("maturity,rate\n1,1%\n"), eiopa.write_workbook(tmp_path)
    for path, keys in [
        (table, {"country": "Spain"}),
        (table, {"volatility_adjustment": True}),
        (table, {"unit": "percent"}),
        (table, {"date_order": "day_first"}),
        (workbook, {"basic_path": table}),
        (workbook, {"sheet": "Spot_NO_VA_shock_UP"}),
    ]:
        with pytest.raises(InputError, match=f"{next(iter(keys))} would have no effect"):
            read(path, **keys)


@pytest.mark.parametrize("name", ["absent.csv", "absent.xlsx", "absent"])
def test_an_absent_file_may_yet_arrive(tmp_path, name):
    with pytest.raises(InputNotReady, match=name):
        read(tmp_path / name)


@pytest.mark.parametrize("on", [date(2015, 1, 31), date(2026, 6, 30)])
@pytest.mark.parametrize(("asked", "country"), [("Euro", "Euro"), ("czechia", "Czech Republic"), ("España", "Spain")])
def test_eiopas_workbook(tmp_path, on, asked, country):
    path = eiopa.write_workbook(tmp_path, on, name="curvas.xlsx", countries=("Euro", "Spain", "Czech Republic"))
    reading = read(path, on, country=asked, volatility_adjustment=True)
    assert list(reading.curve.rates) == eiopa.rates(country, with_va=True)
    assert list(reading.basic.rates) == eiopa.rates(country)
    assert (reading.curve_date, reading.warnings) == (on, [])
    assert reading.description["va_bp"] == eiopa.VOLATILITY_ADJUSTMENTS[country]


def test_eiopas_zip(tmp_path):
    path = zipped(eiopa.write_workbook(tmp_path), "December 2020.zip")
    reading = read(path)
    assert (list(reading.curve.rates), reading.basic, reading.files) == (eiopa.rates(), reading.curve, [path])


def test_a_country_without_a_volatility_adjustment_says_so(tmp_path):
    reading = read(eiopa.write_workbook(tmp_path), country="Brazil", volatility_adjustment=True)
    assert reading.curve == reading.basic
    assert "no volatility adjustment for Brazil" in str(reading.warnings[0])


def test_the_date_inside_outranks_the_name(tmp_path):
    reading = read(eiopa.write_workbook(tmp_path, date_cell=date(2020, 11, 30)))
    assert reading.curve_date == date(2020, 11, 30)
    assert "in spite of its name" in str(reading.warnings[0])


@pytest.mark.parametrize(
    ("edits", "country", "cause"),
    [
        ([], "Spian", "Did you mean 'Spain'"),
        ([("RFR_spot_no_VA", "C17", None)], "Euro", "line 17: Euro has no rate for 7 years"),
        ([("RFR_spot_no_VA", "B160", None)], "Euro", "does not run from 1 to 150"),
        ([("RFR_spot_no_VA", "B5", None)], "Euro", "not laid out as EIOPA's"),
        ([("RFR_spot_no_VA", "C11", 3.5)], "Euro", "reaches 350%"),
    ],
)
def test_a_spoilt_workbook_or_an_unknown_country_is_refused(tmp_path, edits, country, cause):
    with pytest.raises(InputError, match=cause):
        read(eiopa.write_workbook(tmp_path, edits=edits), country=country)


@pytest.mark.parametrize(
    ("on", "warning"),
    [(date(2021, 2, 14), None), (date(2021, 2, 15), "46 days before"), (date(2020, 12, 30), "after the valuation")],
)
def test_a_curve_far_from_the_valuation_date_is_warned_of(file, on, warning):
    warnings = read(file("maturity,rate\n1,0.01\n", "euro_20201231.csv"), on).warnings
    assert [warning in str(each) for each in warnings] == ([True] if warning else [])


def test_a_folder_gives_its_latest_curve_not_after_the_date(tmp_path, file):
    november = eiopa.write_workbook(tmp_path, date(2020, 11, 30))
    zipped(november, "EIOPA_RFR_20201130.zip")
    december = zipped(unpacked := eiopa.write_workbook(tmp_path), "December 2020.zip")
    unpacked.unlink()
    (tmp_path / "january").mkdir()
    january = eiopa.write_workbook(tmp_path / "january", date(2021, 1, 31))
    file("not a curve", "EIOPA_RFR_20201231_PD_Cod.xlsx")
    file("a lock", f"~${november.name}")
    for on, expected in [(date(2020, 12, 30), november), (ON, december), (date(2021, 2, 1), january), (None, january)]:
        assert read(tmp_path, on).files == [expected]
    with pytest.raises(InputNotReady, match="earliest is of 2020-11-30"):
        read(tmp_path, date(2020, 11, 29))


def test_a_folder_of_tables(tmp_path, file):
    with pytest.raises(InputNotReady, match="no curve dated"):
        read(tmp_path)
    file("maturity,rate\n1,0.01\n", "curva 30-11-2020.csv")
    file("maturity,rate\n1,0.02\n", "euro_2020-12-31.csv")
    file("maturity,rate\n1,0.03\n", "euro_2020-12-31_va.csv")
    assert vt.read_curve(tmp_path, on="2020-12-01").rates == (0.01,)
    with pytest.raises(InputError, match="several curves of 2020-12-31"):
        read(tmp_path)


def test_a_folder_never_gives_a_later_curve_under_an_earlier_name(tmp_path):
    eiopa.write_workbook(tmp_path, date_cell="2021-01-31")
    with pytest.raises(InputError, match="holds the curve of 2021-01-31"):
        read(tmp_path)


@pytest.mark.parametrize("name", ["01-02-2020.csv", "20201231_20211231.csv", "v120201231.csv", "2020-13-01.csv"])
def test_a_name_without_one_clear_date_has_none(name):
    assert date_in(name) is None


@pytest.mark.parametrize(
    ("on", "one_year", "va"),
    [
        (date(2015, 12, 31), 0.00063, 22),
        (ON, -0.00553, 7),
        (date(2023, 5, 31), 0.03929, 19),
        (date(2026, 6, 30), 0.02732, 14),
    ],
)
def test_eiopas_real_workbooks(on, one_year, va):
    reading = read(public_file("eiopa"), on, volatility_adjustment=True)
    assert (reading.curve_date, reading.curve.rates[0], reading.warnings) == (on, one_year, [])
    assert np.subtract(reading.curve.rates, reading.basic.rates)[:20] == pytest.approx([va / 10_000] * 20, abs=1.1e-5)
    about = reading.description
    refit = vt.SmithWilson.from_spots(
        range(1, 21), reading.curve.rates[:20], about["ufr_percent"] / 100, about["alpha"]
    )
    assert refit.curve().rates == pytest.approx(reading.curve.rates, abs=6e-5)
    assert read(reading.files[0], on, country="Czech Republic").description["country"].startswith("Czech")


@pytest.mark.parametrize(("suffix", "with_va"), [("", False), ("_with_va", True)])
def test_the_samples_curves_are_eiopas(suffix, with_va):
    published = vt.read_curve(public_file("eiopa"), on=ON, volatility_adjustment=with_va)
    assert vt.read_curve(ROOT / "sample_data" / f"euro_2020-12-31{suffix}.csv") == published


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("maturity,rate\n0.5,(0.0012)\n1,0.011\n10,0.0235\n", ""),
        ("Plazo;Tipo\n6M;0,12%-\n1;1,1%\n10;2,35%\n", ""),
        ("maturity,rate (bp)\n0.5,-12\n1,110\n10,235\n", ""),
        ("Curva de tipos\nPlazo;6M;1;10\nTipo;-0,0012;0,011;0,0235\n", ""),
        ("Euro\n0.5,-0.0012\n1,0.011\n10,0.0235\n", "no header"),
    ],
)
def test_other_shapes_and_spellings(file, text, warning):
    reading = read(file(text))
    assert reading.curve == CLEAN
    assert [warning in str(each) for each in reading.warnings] == ([True] if warning else [])


def test_without_a_header_only_two_columns_are_a_curve(file):
    for text in ("1,0.02,0.03\n2,0.02,0.03\n", "1,0,02\n2,0,03\n", "k,forward\n1,0.02\n2,0.03\n"):
        with pytest.raises(InputError):
            read(file(text))


@pytest.mark.parametrize(
    ("text", "warning"),
    [("t,rate\n12,0.02\n24,0.02\n36,0.02\n60,0.02\n", "months"), ("t,rate\n1,0.021\n2,0.022\n3,0.0", "cut short")],
)
def test_doubtful_curves_are_warned_of(file, text, warning):
    assert warning in str(read(file(text)).warnings[0])
