"""Mortality tables as they are published, and the remedy for each doubt."""

import math

import pytest
import xlsxwriter

import vitalicia as vt
from support.remedies import proposals
from support.shared import public_file
from support.tables import AGES, lines, q, spanish, survivors, xtbml
from vitalicia.errors import InputError
from vitalicia.reading.mortality.table import read_own_table
from vitalicia.saying.choices import merged
from vitalicia.saying.doubts import Doubt
from vitalicia.settings.mortality import TableSettings

MAN, WOMAN = q(70), q(70, "F")
BOTH = (MAN, WOMAN)


def m(age, sex="M"):
    return q(age, sex) / (1 - q(age, sex) / 2)


def pairs(header, rate=q):
    return lines(header, lambda x: f"{x},{rate(x)},{rate(x, 'F')}")


def single(header, rate=q, ages=AGES):
    return lines(header, lambda x: f"{x},{rate(x)}", ages)


def halved(age, sex="M"):
    return 1 if age == AGES[-1] else q(age, sex) / 2


def ine(functions, areas=("Nacional",)):
    values = {
        "Tasa de mortalidad": lambda x, sex: 1000 * m(x, sex),
        "Riesgo de muerte": lambda x, sex: 1000 * q(x, sex),
        "Supervivientes": survivors,
        "Esperanza de vida": lambda x, sex: 115 - x,
    }
    return "Provincias;Sexo;Edad;Funciones;Periodo;Total\n" + "".join(
        f"{area};{name};{x} años;{function};2024;{spanish(values[function](x, sex if area == areas[0] else 'M'), 9)}\n"
        for area in areas
        for name, sex in (("Total", "M"), ("Hombres", "M"), ("Mujeres", "F"))
        for x in AGES
        for function in functions
    )


ALL_FUNCTIONS = ine(["Tasa de mortalidad", "Riesgo de muerte", "Supervivientes", "Esperanza de vida"])
CLOSED = {"close": "next_age"}


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, name="own.csv", **keys):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return read_own_table(TableSettings(path=tmp_path / name, **keys))

    return write_and_read


def at_70(table):
    return tuple(table.q(70, sex, 1950) if sex in table.rates else None for sex in "MF")


def doubts(reading):
    return [each for each in reading.warnings if isinstance(each, Doubt)]


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (pairs("Central death rates\nage,male,female", m), {}),
        (pairs("Tasas centrales de mortalidad\nedad,hombres,mujeres", m), {}),
        (pairs("age,mx_male,m(x) female", m), {}),
        (pairs(",mx,\nage,male,female", m), {}),
        (pairs("age,mx men,mx women", m), {"columns": {"q_male": "mx men", "q_female": "mx women"}}),
        (pairs("age,a,b", m), {"columns": {"m_male": "a", "m_female": "b"}}),
        (pairs("age,male,female", m), {"rates": "central"}),
        (
            "Central rates\n"
            + "\n".join(
                ",".join(map(str, row))
                for row in [("age", *AGES), ("male", *map(m, AGES)), ("female", *(m(x, "F") for x in AGES))]
            ),
            {},
        ),
        (
            lines(
                "Utopia, Death rates (period 1x1)\n\n Year  Age  Female  Male  Total",
                lambda x: f" 2020  {x}  {m(x, 'F')}  {m(x)}  0.5",
            ),
            {},
        ),
        (pairs("Tabla MX 2020: escenario central\nedad,hombres,mujeres"), {}),
        (pairs("Probabilities derived from central rates\nage,male,female"), {}),
        (ALL_FUNCTIONS, {}),
        (ine(["Tasa de mortalidad"]), {}),
        (ALL_FUNCTIONS, {"columns": {"q": "Total"}, "where": {"Funciones": "Tasa de mortalidad", "year": 2024}}),
        (ALL_FUNCTIONS, {"columns": {"q": "Total"}, "where": {"Funciones": "Supervivientes"}, **CLOSED}),
        (
            ALL_FUNCTIONS,
            {
                "male": {"where": {"Sexo": "Hombres"}},
                "female": {"where": {"Sexo": "Mujeres"}},
                "where": {"#4": "Riesgo de muerte"},
            },
        ),
        (pairs("Deaths per 100000 lives\nage,male,female", lambda x, sex="M": q(x, sex) * 1e5), {}),
        (pairs("Tavola\netà,a,b"), {"columns": {"age": "#1", "q_male": "#2", "q_female": "#3"}}),
        (pairs("Alter,Männer,Frauen"), {}),
        ("Edad,qx\nHombres,\n" + single("")[1:] + single("Mujeres,", lambda x: q(x, "F")), {}),
        (
            "\n".join(
                ",".join(map(str, row))
                for row in [
                    ("basis", "sex", *AGES),
                    ("1", "male", *map(halved, AGES)),
                    ("2", "male", *map(q, AGES)),
                    ("2", "female", *(q(x, "F") for x in AGES)),
                ]
            ),
            {"where": {"basis": 2}},
        ),
    ],
    ids=lambda value: "",
)
def test_what_a_file_plainly_says_is_read(read, text, keys):
    reading = read(text, **keys, **({"ignore": ["Provincias"]} if "Provincias" in text else {}))
    assert at_70(reading.table) == pytest.approx(BOTH, abs=1e-11)
    assert doubts(reading) == []


CENTRAL = tuple(rate / (1 + rate / 2) for rate in BOTH)
SIDE_BY_SIDE = lines(
    ",Loaded,,Best estimate,\nAge,Males,Females,Males,Females",
    lambda x: f"{x},{halved(x)},{halved(x, 'F')},{q(x)},{q(x, 'F')}",
)
UNISEX = {"sex": "unisex"}


@pytest.mark.parametrize(
    ("text", "keys", "stops", "expected"),
    [
        (SIDE_BY_SIDE, {}, True, [(MAN / 2, WOMAN / 2), BOTH]),
        (SIDE_BY_SIDE, {"columns": {"q_male": "Males", "q_female": "Females"}}, True, [(MAN / 2, WOMAN / 2), BOTH]),
        (
            lines("age,lx,Lx", lambda x: f"{x},{survivors(x)},{survivors(x, 'F')}"),
            UNISEX | CLOSED,
            True,
            [(MAN, MAN), (WOMAN, WOMAN)],
        ),
        (pairs("age,a,b", survivors), CLOSED, True, [BOTH, BOTH[::-1], (MAN, MAN), (WOMAN, WOMAN)]),
        (ine(["Riesgo de muerte"], ("León", "Soria")), {}, True, [BOTH, (MAN, MAN)]),
        (
            lines("age,s,q", lambda x: f"{x},male,{q(x)}\n{x},female,{q(x, 'F')}"),
            {},
            True,
            [BOTH, (MAN, MAN), (WOMAN, WOMAN)],
        ),
        (pairs("Central\nage,male,female"), CLOSED, False, [CENTRAL, BOTH]),
        (pairs("Central death rates\nage,qx male,qx female"), CLOSED, False, [CENTRAL, BOTH]),
        (single("edad,tasa de mortalidad") + "Fuente: INE\n", UNISEX | CLOSED, False, [(CENTRAL[0],) * 2, (MAN, MAN)]),
        (
            single("age,force of mortality"),
            UNISEX | CLOSED,
            True,
            [(-math.expm1(-(MAN + q(71)) / 2),) * 2, (CENTRAL[0],) * 2, (MAN, MAN)],
        ),
        (
            single("age,q", lambda x: 5 * 1.05 ** (x - 70), range(60, 91)),
            UNISEX | CLOSED,
            True,
            [(0.005, 0.005), (0.05, 0.05)],
        ),
        (single("age,q", ages=range(60, 100)), UNISEX, True, [(MAN, MAN)] * 2),
        (single("age,q", ages=range(60, 112)), UNISEX, False, [(MAN, MAN)] * 2),
        (single("age,q", ages=[x for x in AGES if x != 70]), UNISEX, True, [(math.sqrt(q(69) * q(71)),) * 2]),
        (single("age,q"), {}, False, [(MAN, MAN), (MAN, None), (None, MAN)]),
        (single("Life table for women\nage,q"), {}, False, [(MAN, MAN), (None, MAN)]),
        (single("", survivors)[1:], UNISEX | CLOSED, False, [(MAN, MAN)]),
        (lines("age,male,female,note", lambda x: f"{x},{q(x)},{q(x, 'F')},fitted"), {}, False, [BOTH]),
    ],
    ids=lambda value: "",
)
def test_each_remedy_as_printed_gives_its_reading_and_settles_the_doubt(read, text, keys, stops, expected):
    if stops:
        with pytest.raises(InputError) as asked:
            read(text, **keys)
        message = str(asked.value)
    else:
        (message,) = doubts(read(text, **keys))
    readings = [read(text, **merged(keys, remedy)) for remedy in proposals(message)]
    assert [at_70(each.table) for each in readings] == [pytest.approx(pair, abs=1e-11) for pair in expected]
    assert stops or not any(map(doubts, readings))


def test_the_remedies_for_a_grid_and_for_a_scale(read, tmp_path):
    years = range(1950, 2021)
    grid = lines(
        f"age,{','.join(map(str, years))}",
        lambda x: f"{x}," + ",".join(str(q(x) if year == 1950 else halved(x)) for year in years),
    )
    with pytest.raises(InputError) as asked:
        read(grid, sex="male")
    assert [at_70(read(grid, sex="male", **keys).table)[0] for keys in proposals(str(asked.value))] == [MAN, MAN / 2]
    (tmp_path / "scale.csv").write_text(single("age,improvement", lambda x: 0.01))
    projected = {"improvement": tmp_path / "scale.csv", "base_year": 2010, "sex": "male"}
    with pytest.raises(InputError) as asked:
        read(single("age,q"), **projected)
    rates = [at_70(read(single("age,q"), **projected, **keys).table)[0] for keys in proposals(str(asked.value))]
    assert rates == pytest.approx([MAN * math.exp(-0.1), MAN * 0.99**10])


def test_sheets_are_offered_in_pairs(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "own.xlsx") as book:
        for order, rate in (("1er orden", halved), ("2º orden", q)):
            for name, sex in (("Hombres", "M"), ("Mujeres", "F")):
                sheet = book.add_worksheet(f"{name} {order}")
                sheet.write_column("A1", ["Edad", *AGES])
                sheet.write_column("B1", ["qx", *(rate(age, sex) for age in AGES)])
    with pytest.raises(InputError) as asked:
        vt.table(path)
    assert [at_70(vt.table(path, **keys)) for keys in proposals(str(asked.value))] == [(MAN / 2, WOMAN / 2), BOTH]


def test_the_ines_workbook_in_outline(tmp_path):
    rows = [["Tablas de mortalidad"], [None, "Tasa de mortalidad", "Riesgo de muerte", "Tiempo por vivir"]]
    for name, sex in (("Ambos sexos", "M"), ("Hombres", "M"), ("Mujeres", "F")):
        rows.append([name])
        for x in AGES:
            rows += [
                [f"    {x} años"],
                ["2021", 1, 1000 * halved(x, sex), 9],
                ["2020", 1000 * m(x, sex), 1000 * q(x, sex), 9],
            ]
    with xlsxwriter.Workbook(path := tmp_path / "27153.xlsx") as book:
        sheet = book.add_worksheet()
        for number, cells in enumerate([*rows, ["Fuente:"], ["Sintética"]]):
            sheet.write_row(number, 0, cells)
    assert at_70(vt.table(path)) == pytest.approx(BOTH, abs=1e-11)
    assert at_70(vt.table(path, where={"Periodo": 2021})) == pytest.approx((MAN / 2, WOMAN / 2), abs=1e-11)
    assert at_70(vt.table(path, where={"year": 2020}, columns={"q": "#2"})) == pytest.approx(BOTH, abs=1e-11)


def test_a_cohort_file_of_the_human_mortality_database_is_by_year_of_birth(read):
    text = "Utopia, Life tables (cohort 1x1), Males\n\n  Year  Age  mx  qx\n"
    text += "".join(f"  {year}  {x}  0.5  {rate(x)}\n" for year, rate in ((1950, q), (1951, halved)) for x in AGES)
    assert at_70(read(text, sex="male").table) == (MAN, None)
    assert "says it is male, but is used as female" in str(read(text, sex="female").warnings[0])


def test_an_xtbml_file_of_central_rates(read):
    text = xtbml("Central death rates, Males", (["Age"], {x: m(x) for x in AGES}))
    assert at_70(read(text, "t.xml").table) == pytest.approx((MAN, None), abs=1e-15)


def test_a_column_named_by_number_under_the_other_sex_is_pointed_out(read):
    assert "#3 is headed 'Females'" in str(read(SIDE_BY_SIDE, columns={"q_male": "#3", "q_female": "#4"}).warnings[0])


@pytest.mark.parametrize(
    ("text", "keys", "cause", "unwritten"),
    [
        (single("age,q"), {"compounding": "yearly"}, "compounding would have no effect", "base_year"),
        (single("age,q"), {"columns": {"q": "#1"}}, "needs its column of ages", "ignore"),
        (single("age,q", lambda x: 2000), {}, "not a rate of death", "unit"),
        (ine(["Esperanza de vida"]), {}, "hold Esperanza de vida", "where"),
        (pairs("Utopia Deaths (period 1x1)\nAge,Male,Female"), {}, "holds 'Deaths', and not rates", "unit"),
    ],
    ids=lambda value: "",
)
def test_a_refusal_blames_no_setting_that_nobody_wrote(read, text, keys, cause, unwritten):
    with pytest.raises(InputError, match=cause) as refused:
        read(text, **keys)
    assert unwritten not in str(refused.value)


def test_the_ines_own_workbook():
    table = vt.table(public_file("population/ine_27153.xlsx"), where={"Periodo": 2024})
    assert (table.q(0, "M", 2024), table.q(100, "F", 1924)) == (0.003353229, 1)
