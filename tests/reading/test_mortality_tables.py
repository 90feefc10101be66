import math

import numpy as np
import pytest
import xlsxwriter
from pydantic import ValidationError

import vitalicia as vt
from support.shared import ROOT, public_file
from support.tables import AGES, lines, q, spanish, survivors
from vitalicia.errors import InputError, InputNotReady
from vitalicia.reading.mortality.basis import read_basis
from vitalicia.reading.mortality.bundled import BUNDLED, bundled_table, catalogue
from vitalicia.reading.mortality.table import read_own_table
from vitalicia.saying.codes import decoded, encoded
from vitalicia.settings.fields import Origin
from vitalicia.settings.mortality import MortalitySettings, TableSettings

WIDE = lines("age,male,female", lambda x: f"{x},{q(x)},{q(x, 'F')}")
SINGLE = lines("age,q", lambda x: f"{x},{q(x)}")


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, scale=None, **keys):
        (tmp_path / "own.csv").write_text(text, encoding="utf-8")
        if scale:
            (tmp_path / "scale.csv").write_text(scale, encoding="utf-8")
            keys["improvement"] = tmp_path / "scale.csv"
        return read_own_table(TableSettings(path=tmp_path / "own.csv", **keys))

    return write_and_read


def assert_is_the_synthetic_table(table, tolerance=0.0):
    for sex in "MF":
        found = [table.q(age, sex, 1950) for age in AGES]
        assert found == pytest.approx([q(age, sex) for age in AGES], rel=0, abs=tolerance)


@pytest.mark.parametrize(
    "text",
    [
        WIDE,
        lines("age,sex,q", lambda x: f"{x},M,{q(x)}\n{x},F,{q(x, 'F')}"),
        lines("Sexo;Edad;qx", lambda x: f"H;{x};{spanish(q(x), 6)}\nM;{x};{spanish(q(x, 'F'), 6)}", AGES[::-1]),
        lines("Sexo;Edad;qx", lambda x: f"Hombres;{x} años;{q(x)}\nMujeres;{x} años;{q(x, 'F')}"),
        lines("edad;qx_m;qx_h", lambda x: f"{x};{spanish(q(x, 'F') * 1000)};{spanish(q(x) * 1000)}"),
        lines("edad;qx_m;qx_f", lambda x: f"{x};{spanish(q(x) * 1000)};{spanish(q(x, 'F') * 1000)}"),
        lines("x,qx,qy", lambda x: f"{x},{q(x):.4%},{q(x, 'F'):.4%}"),
        lines("x\tGRM95\tGRF95", lambda x: f"{x}\t{q(x) * 100:.4f}\t{q(x, 'F') * 100:.4f}"),
        lines("Age,Men per 100000,Women per 100000", lambda x: f"{x},{q(x) * 1e5:.1f},{q(x, 'F') * 1e5:.1f}"),
        lines("Tabla por edad;2020\n\nEdad;Hombres;Mujeres", lambda x: f"{x};{q(x)};{q(x, 'F')}") + "Fuente: propia\n",
        lines(";Hombres;;Mujeres;\nEdad;qx;px;qx;px", lambda x: f"{x};{q(x)};{1 - q(x)};{q(x, 'F')};{1 - q(x, 'F')}"),
        lines("Edad;qx;\n;H;M", lambda x: f"{x};{q(x)};{q(x, 'F')}"),
        lines("Mujeres;;;Hombres;\nEdad;qx;;Edad;qx", lambda x: f"{x};{q(x, 'F')};;{172 - x};{q(172 - x)}"),
        f"# {WIDE}# closed at 112\n",
        lines("age,male,female\nyears,per unit,per unit", lambda x: f"{x:.2E},{q(x)},{q(x, 'F')}"),
        WIDE + "113,1,0\n114,,\n",
    ],
)
def test_every_shape_gives_the_same_rates(read, text):
    reading = read(text)
    assert_is_the_synthetic_table(reading.table)
    assert reading.warnings == []
    assert decoded(encoded(reading.description)) == reading.description


@pytest.mark.parametrize("header", ["edad;lx hombres;lx mujeres", "edad;hombres;mujeres"])
def test_survivors(read, header):
    text = lines(header, lambda x: f"{x};{spanish(survivors(x), 12)};{spanish(survivors(x, 'F'), 12)}", range(60, 115))
    assert_is_the_synthetic_table(read(text).table, tolerance=1e-11)


def test_the_fall_of_the_survivors_tells_thousands_from_decimals(read):
    assert read("age,lx\n0,2.000\n1,1.000\n2,250\n3,0\n").table.q(1, "M", 1950) == 0.75
    assert read("age,lx\n0,2.000\n1,1.000\n2,0.250\n3,0\n").table.q(1, "M", 1950) == 0.75


def test_a_workbook_with_a_sheet_for_each_sex(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "own.xlsx") as book:
        book.add_worksheet("Notas").write("A1", "Sintética")
        for name, sex in (("Mujeres", "F"), ("Hombres", "M")):
            sheet = book.add_worksheet(name)
            sheet.write_column("B3", ["Edad", *AGES])
            sheet.write_column("C3", ["qx", *(q(age, sex) for age in AGES)])
    assert_is_the_synthetic_table(vt.table(path))
    assert_is_the_synthetic_table(vt.table(path, male={"sheet": 3}, female={"sheet": "mujeres"}))
    with pytest.warns(UserWarning, match="says it is female, but is used as male"):
        vt.table(path, sheet="Mujeres", sex="male")


def test_a_table_padded_with_zeros_is_warned_of(read):
    padded = lines("age,q", lambda x: f"{x},{q(x) if x < 105 else 0}")
    assert "a rate of 0 at 8 ages, from 105 to 112" in str(read(padded, sex="unisex").warnings[0])


def test_a_table_that_names_no_sex(read):
    unsaid = read(SINGLE)
    assert unsaid.table.q(70, "F", 1950) == q(70)
    assert "names no sex" in str(unsaid.warnings[0])
    assert read(SINGLE, sex="unisex").warnings == []
    assert list(read(SINGLE, sex="female").table.rates) == ["F"]


@pytest.mark.parametrize(
    ("text", "keys", "cause"),
    [
        (SINGLE.replace(f"70,{q(70)}\n", ""), {}, "age 70 has no value.*holes"),
        (SINGLE.replace(f"70,{q(70)}", "70,"), {}, "age 70 has no value"),
        (SINGLE.replace(f"70,{q(70)}", "70,#REF!"), {}, "line 12: '#REF!' is not a number"),
        (SINGLE.replace(f"70,{q(70)}", "70,-0.1"), {}, "line 12, age 70: -0.1 is negative"),
        (SINGLE.replace(f"70,{q(70)}", "70,1.8"), {}, "line 12, age 70: 1.8 is more than 1"),
        (SINGLE.replace(f"70,{q(70)}", "70,187"), {}, "far too low.*line 12"),
        (SINGLE.replace(f"70,{q(70)}", "70,1"), {}, "age 71.*follows a rate of 1"),
        (SINGLE.replace(f"70,{q(70)}", "70,0,018"), {}, "line 12.*more cells"),
        (SINGLE.replace("\n70,", "\n69,"), {}, "line 12: age 69 comes twice"),
        (SINGLE.replace("\n70,", "\n70.5,"), {}, "70.5 is not a whole age"),
        (SINGLE.replace("\n70,", "\n70-74,"), {}, "line 12: '70-74' is not a whole age"),
        (SINGLE.replace("\n60,", "\nsixty,"), {}, "line 2: 'sixty' is not a whole age"),
        (SINGLE, {"unit": "per_mille"}, "far too low"),
        (SINGLE, {"base_year": 2012}, "no effect"),
        (SINGLE, {"years": "birth"}, "no effect"),
        (SINGLE, {"part": 1}, "no effect"),
        (SINGLE, {"sex_codes": {"1": "male"}}, "no effect"),
        (SINGLE, {"columns": {"q": "qx"}}, "no column 'qx'"),
        (SINGLE, {"columns": {"qmale": "q"}}, "Did you mean 'q_male'"),
        (WIDE, {"sex": "male"}, "no effect"),
        (lines("age,q", lambda x: f"{x},{q(x)}", range(60, 100)), {}, "age 99: the table ends.*close"),
        ("age,q\n60,8\n61,9\n", {}, "unit is not clear"),
        ("age,lx\n60,100\n61,101\n62,0\n", {}, "line 3.*more than the survivors"),
        ("edad;qx_m\n60;1\n", {}, "masculino or mujer"),
        ("age,sex,q\n60,1,1\n60,2,1\n", {}, "sex_codes"),
        ("age,sex,q\n60,M,1\n60,X,1\n", {}, "line 3: 'X' is not a sex"),
        ("age,qx first order,qx second order\n60,1,1\n", {}, "several columns may be q"),
        ("age,px,ex\n60,1,1\n", {}, "no column is clearly q"),
        ("60,0.5\n61,1\n", {}, "no header row"),
        ("age,q,improvement\n60,0.5,0.01\n61,1,0\n", {}, "base_year"),
        ("age,PER2020 qx,lambda\n60,0.5,0.01\n61,1,0\n", {}, "base_year"),
        ("age,q,improvement\n60,0.5,1.5\n61,1,0\n", {"base_year": 2012}, "line 2.*too large"),
        ("age,q,improvement (%)\n60,0.5,0.015\n61,1,0\n", {"base_year": 2012}, "look like decimals"),
        ("age,q,improvement\n60,0.5,-0.01\n61,1,0\n", {"base_year": 2012}, "no positive factor"),
        ("age,1950,1951\n60,0.5,0.4\n61,1,1\n", {}, "calendar years or years of birth"),
        ("age,2020,2021\n60,0.5,\n61,1,\n", {}, "column 2021 is empty"),
        ("age,2020,2025\n60,0.5,0.4\n61,1,1\n", {}, "nothing for 2021"),
    ],
)
def test_a_doubtful_table_is_refused(read, text, keys, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **keys)


def test_the_run_file_settles_the_doubts(read):
    coded = lines("años,s,tanto", lambda x: f"{x},1,{q(x)}\n{x},2,{q(x, 'F')}")
    keys = {"columns": {"age": "años", "sex": "s"}, "sex_codes": {"1": "male", "2": "female"}}
    assert_is_the_synthetic_table(read(coded, **keys).table)
    several = lines("age,qx,A,B,C", lambda x: f"{x},1,{q(x)},{q(x, 'F')},0.01")
    assert "not used: C." in str(read(several, columns={"q_male": "A", "q_female": "B"}).warnings[0])
    reading = read(several, columns={"q_male": "A", "q_female": "B"}, ignore=["C"])
    assert_is_the_synthetic_table(reading.table)
    assert reading.warnings == []
    assert read("age,q\n60,8\n61,9\n", unit="per_mille", close="next_age").table.q(61, "M", 1950) == 0.009


def test_rates_that_are_not_like_mortality_are_warned_of(read):
    accidents = lines("age,male", lambda x: f"{x},{0.0005 if x < 112 else 1}")
    assert "around 0.0005 at ages 60 to 90" in str(read(accidents).warnings[0])
    assert "rate of 0 at age 70" in str(read(WIDE.replace(f"70,{q(70)}", "70,0")).warnings[0])


def test_closing_rules(read):
    def gompertz(age):
        return -math.expm1(-0.01 * 1.1 ** (age - 60))

    short = lines("age,male", lambda x: f"{x},{gompertz(x)}", range(60, 100))
    assert read(short, close="next_age").table.of("M").generation(1950)[99:].tolist() == [gompertz(99), 1]
    extended = read(short, close="extrapolate").table.of("M").generation(1950)
    assert extended[100:] == pytest.approx([*map(gompertz, range(100, 120)), 1], abs=1e-13)
    old_enough = read(lines("age,male", lambda x: f"{x},{gompertz(x)}", range(60, 111)))
    assert old_enough.table.q(111, "M", 1950) == 1
    assert "closed with a rate of 1 at age 111" in str(old_enough.warnings[0])


def test_holes_are_filled_geometrically(read):
    reading = read("age,male\n60,0.01\n63,0.08\n64,1\n", holes="interpolate")
    assert reading.table.of("M").generation(1950)[60:] == pytest.approx([0.01, 0.02, 0.04, 0.08, 1])
    assert "interpolated at 2 ages" in str(reading.warnings[0])


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("age,q,improvement,base_year\n60,0.1,0.02,2012\n61,1,0.02,2012\n", {}),
        ("edad_2012;qx;fac\n60;100;0,02\n61;1000;0,02\n", {}),
        ("nacimiento;edad;qx;λx\n1952;60;0,1;2%\n1951;61;1;2%\n", {}),
        ("year,age,q,improvement (%)\n2012,60,0.1,2\n2012,61,1,2\n", {}),
        ("age,q,trend\n60,0.1,0.02\n61,1,0\n", {"base_year": 2012, "columns": {"improvement": "trend"}}),
    ],
)
def test_improvement_factors_beside_the_rates(read, text, keys):
    assert read(text, **keys).table.q(60, "F", 1962) == pytest.approx(0.1 * math.exp(-0.2), abs=1e-16)
    yearly = read(text, compounding="yearly", **keys).table
    assert [yearly.q(60, "F", 1962), yearly.q(61, "F", 1962)] == pytest.approx([0.1 * 0.98**10, 1], abs=1e-16)


def test_a_scale_by_age_must_say_how_it_compounds(read):
    scale = "age,male,female\n60,0.01,0.02\n61,0.01,0.02\n"
    with pytest.raises(InputError, match="compounding"):
        read(WIDE, scale, base_year=2000)
    reading = read(WIDE, scale, base_year=2000, compounding="yearly")
    assert reading.table.q(80, "F", 1930) == pytest.approx(q(80, "F") * 0.98**10)
    assert "take the nearest factor" in str(reading.warnings[0])


@pytest.mark.parametrize("base_year", [2019, 2020, 2022, 2030])
def test_a_scale_by_age_and_year_against_the_plain_product(read, base_year):
    def factor(age, year):
        return (min(year, 2022) - 2020.5) / 100 + age / 10_000

    scale = lines(",2020,2021,2022+", lambda x: ",".join(map(str, [x, *(factor(x, y) for y in (2020, 2021, 2022))])))
    table = read(WIDE, scale, base_year=base_year).table
    for age in (60, 90):
        for year in range(2019, 2040):
            since_2019 = [math.prod(1 - factor(age, y) for y in range(2020, end + 1)) for end in (year, base_year)]
            assert table.q(age, "M", year - age) == pytest.approx(q(age) * since_2019[0] / since_2019[1], rel=1e-13)
    assert table.q(112, "M", 1950) == 1
    with pytest.raises(InputError, match="too late to project from 2018"):
        read(WIDE, scale, base_year=2018)


def test_grids_by_calendar_year(read):
    wide = "age,sex,2020,2021\n60,F,0.1,0.09\n61,F,0.2,0.19\n62,F,1,1\n"
    long = "year,age,female\n2020,60,0.1\n2020,61,0.2\n2020,62,1\n2021,60,0.09\n2021,61,0.19\n2021,62,1\n"
    two_rows = "Age,Sex,Year,\n,,2020,2021\n" + wide.partition("\n")[2]
    for text in (wide, long, two_rows):
        rates = read(text).table.of("F")
        assert rates.generation(1960)[60:].tolist() == [0.1, 0.19, 1]
        assert rates.generation(1990)[60:].tolist() == [0.09, 0.19, 1]
        assert rates.covered_ages(1959) == range(61, 62)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("age,1950,1951\n60,0.1,0.09\n61,0.2,1\n62,1,\n", {"years": "birth"}),
        ("Edad / Generación;1950;1951\n60;1000;1000\n61;900;910\n62;720;0\n63;0;0\n", {}),
        ("cohort,age,q\n1950,60,0.1\n1950,61,0.2\n1950,62,1\n1951,60,0.09\n1951,61,1\n", {}),
    ],
)
def test_grids_by_year_of_birth(read, text, keys):
    rates = read(text, **keys).table.of("M")
    assert rates.generation(1950)[60:].tolist() == [0.1, 0.2, 1]
    assert rates.generation(1951)[60:].tolist() == [0.09, 1]
    assert not rates.covered_ages(1949)
    assert not rates.covered_ages(1952)


@pytest.mark.parametrize("name", BUNDLED)
def test_a_bundled_table_read_as_a_users_file_is_the_same(name):
    own = read_own_table(TableSettings(path=ROOT / "pipeline/vitalicia/reading/bundled" / f"{name}.csv")).table
    for sex in "MF":
        np.testing.assert_array_equal(own.of(sex).generation(1955), bundled_table(name).of(sex).generation(1955))


def test_the_catalogue_has_every_bundled_file():
    files = {path.stem for path in (ROOT / "pipeline/vitalicia/reading/bundled").glob("*.csv")}
    assert set(catalogue()["name"]) == files
    assert set(catalogue().filter("generational")["name"]) == {name for name in files if name.startswith("PER")}


def test_tables_as_a_spanish_actuary_keeps_them():
    own, bundled = vt.table(public_file("spain/per2020_col_2ord.csv")), bundled_table("PER2020_COL_2")
    for sex in "MF":
        # That copy has more decimals than the published six, and four for the factors.
        assert own.of(sex).q[0] == pytest.approx(bundled.of(sex).q[0, :119], abs=5e-7)
        assert own.of(sex).improvement == pytest.approx(bundled.of(sex).improvement[:119], abs=5e-5)
        assert own.of(sex).first_year == 2012
    assert vt.table(public_file("spain/permf2000c.csv")).q(1, "F", 2009) == pytest.approx(0.000298 * math.exp(-0.4))


def test_the_standard_ultimate_life_table():
    path = public_file("sult.csv")
    with pytest.warns(UserWarning, match="not used"):
        table = vt.table(path, columns={"l": "lx"}, close="extrapolate", sex="unisex")
    alive = np.cumprod([1, *(1 - table.of("M").generation(1950)[65:])])
    assert alive @ 1.05 ** -np.arange(len(alive)) == pytest.approx(13.5498, abs=5e-5)


def basis(folder, **keys):
    return read_basis(MortalitySettings.model_validate(keys, context=Origin(folder, None)))


def test_death_cover_has_no_default_table(tmp_path):
    assert basis(tmp_path).basis.by_product == {"annuity": "PER2020_IND_2", "pure_endowment": "PER2020_IND_2"}


def test_each_product_takes_its_table_and_files_are_listed_once(tmp_path):
    (tmp_path / "GR95.csv").write_text(WIDE)
    own = {"male": "GR95.csv", "female": "GR95.csv"}
    products = {"term": "gk95", "whole_life": "Own", "endowment": "GR95.csv"}
    reading = basis(tmp_path, table="GR95.csv", products=products, tables={"own": own, "old": "GR80"})
    assert list(reading.basis.by_product.values()) == ["GR95.csv", "GR95.csv", "own", "GK95", "GR95.csv", "GK95"]
    assert reading.files == [tmp_path / "GR95.csv"]
    assert reading.basis.tables["GR95"] is bundled_table("GR95")
    assert_is_the_synthetic_table(reading.basis.tables["own"])


def test_unknown_or_absent_tables_and_clashing_names(tmp_path):
    with pytest.raises(InputError, match="Did you mean 'PER2020_IND_2'"):
        basis(tmp_path, table="PER2020_IND2")
    with pytest.raises(InputError, match="already a table called gr95"):
        basis(tmp_path, tables={"gr95": "GR80"})
    with pytest.raises(InputNotReady):
        basis(tmp_path, table="absent.csv")


@pytest.mark.parametrize(
    "table",
    [
        {"unit": "percent"},
        {"path": "a.csv", "male": "b.csv"},
        {"path": "a.csv", "male": "b.csv", "female": "c.csv"},
        {"male": "b.csv", "sex": "male"},
        {"path": "a.csv", "date_order": "day_first"},
        3,
    ],
)
def test_settings_that_make_no_table(table):
    with pytest.raises(ValidationError):
        MortalitySettings(table=table)


def test_settings_survive_being_written_out():
    settings = MortalitySettings(table={"male": "m.xml", "female": "f.xml", "improvement": "g.csv", "base_year": 2012})
    assert MortalitySettings.model_validate_json(settings.model_dump_json()) == settings


def across(label, cell):
    return ",".join([label, *(str(cell(age)) for age in AGES)]) + "\n"


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("Tabla propia\n" + across("Edad", int) + across("H", q) + across("M", lambda x: q(x, "F")), {}),
        (WIDE.partition("\n")[2], {"columns": {"q_male": "#2", "q_female": "#3"}}),
        (WIDE.replace("male,female", "PERM2000P,PERF2000P"), {}),
        (lines("Sexo;Edad;qx", lambda x: f"Ambos sexos;{x};0.5\nHombres;{x};{q(x)}\nMujeres;{x};{q(x, 'F')}"), {}),
    ],
    ids=lambda content: "",
)
def test_other_shapes(read, text, keys):
    assert_is_the_synthetic_table(read(text, **keys).table)


def test_without_a_header_one_column_is_clear_and_two_are_not(read):
    assert read(SINGLE.partition("\n")[2], sex="male").table.q(70, "M", 1950) == q(70)
    with pytest.raises(InputError, match="#2, #3"):
        read(WIDE.partition("\n")[2])


@pytest.mark.parametrize(("corner", "first", "steps"), [("year/age", 2015, 5), ("Generación", 1947, 3)])
def test_a_grid_with_ages_across_the_top(read, corner, first, steps):
    rows = [across(str(first + n), lambda x, n=n: q(x) if q(x) == 1 else q(x) * 0.99**n) for n in range(10)]
    table = read(across(corner, int) + "".join(rows), sex="male").table
    assert table.q(70, "M", 1950) == pytest.approx(q(70) * 0.99**steps, rel=1e-12)
