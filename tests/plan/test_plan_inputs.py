"""Member files, decrement tables and the [plan] table, good and bad."""

import pytest

import vitalicia as vt
from support.plans import EVERY_BENEFIT, FLAT, HEADER, MEMBERS, check_plan, rates, write_plan
from support.running import command, rows
from support.shared import public_file
from vitalicia.reading.plan.decrements import read_decrement
from vitalicia.settings.plan import DecrementFile

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
TURNOVER = 'turnover_table = "turnover.csv"'
CURVE = '[curve]\npath = "curve.csv"\n'


def test_a_spanish_file_gives_the_same_values(tmp_path):
    spanish = (
        "Nº partícipe;F. Nacimiento;Sexo;Situación;Fecha de alta;Salario anual;Pensión anual\r\n"
        "007;15/03/1980;H;Activo;01/06/2005;40.000,00;\r\n"
        "A2;01/07/1956;M;;15/01/1990;52.000,00;\r\n"
        "A3;31/12/1995;M;EN ACTIVO;31/12/2020;25.000,00;0\r\n"
        "D1;28/02/1970;H;En suspenso;;;4.000,00\r\n"
        "R1;10/10/1945;M;Jubilada;01/01/1970;30.000,00;15.000,00\r\n"
        "I1;05/05/1965;H;Inválido;;;12.000,00\r\n"
        "S1;20/01/2008;M;Viudedad;;;3.000,00\r\n"
    ).encode("windows-1252")
    values = [
        vt.value(write_plan(tmp_path / name, members=members)).plan_members.sort("member_id", "scenario")
        for name, members in (("en", MEMBERS), ("es", spanish))
    ]
    assert values[0].equals(values[1])
    assert values[0]["member_id"][0] == "007"


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("X,1980-01-01,M,active,2021-01-01,1,,", "entry_date '2021-01-01' is after the valuation date"),
        ("X,1980-01-01,M,active,1993-12-31,1,,", "is before the age of 14"),
        ("X,1980-01-01,M,active,,1,,", "entry_date is missing"),
        ("X,1980-01-01,M,active,2000-01-01,,,", "salary is missing"),
        ("X,1980-01-01,M,active,2000-01-01,-5,,", "is negative"),
        ("X,1950-01-01,M,,1980-01-01,1,9000,", "is given for an active member"),
        ("X,1950-01-01,M,retired,,,,", "pension is missing"),
        ("X,1950-01-01,M,beneficiario,,,1,", "status 'beneficiario'"),
        ("X,1890-01-01,M,retired,,,1,", "past the last age"),
        ("X,2010-01-01,M,disabled,,,1,", "below the first age of table GK80"),
        ("X,2019-01-01,M,retired,,,1,", "gives a spouse below the first age"),
        ("X,2022-01-01,M,survivor,,,1,", "is after the valuation date"),
        ("X,,,active,2000-01-01,1,,", "birth_date"),
        ("007,1950-01-01,M,retired,,,1,", "is repeated"),
    ],
)
def test_a_bad_row_is_refused_with_its_line(tmp_path, row, reason):
    message = check_plan(tmp_path, EVERY_BENEFIT, members=f"{MEMBERS}{row}\n").refusal()
    assert "members.csv, line 9" in message
    assert reason in message


def test_bad_rows_can_be_set_aside(tmp_path):
    members = MEMBERS + "X,1980-01-01,M,active,,1,,\n"
    command("run", write_plan(tmp_path, 'on_bad_rows = "set_aside"\ntolerance = 0.2', members=members)).succeeded()
    assert rows(tmp_path / "results", "SELECT policies, rejected FROM runs") == [{"policies": 7, "rejected": 1}]
    assert rows(tmp_path / "results", 'SELECT line, "column" FROM rejects') == [{"line": 9, "column": "entry_date"}]


def test_a_monthly_salary_is_not_taken_for_a_yearly_one(tmp_path):
    members = MEMBERS.replace("salary", "salario mensual")
    assert "a whole year's" in check_plan(tmp_path, members=members).refusal()


def test_amounts_may_be_in_thousands(tmp_path):
    members = (
        HEADER.replace("salary", "Salario (miles)")
        + "A,1980-03-15,M,,2005-06-01,40.5,,\nR,1945-10-10,F,retired,,,15,\n"
    )
    assert "money_unit = 1000" in check_plan(tmp_path, members=members).refusal()
    run = vt.value(write_plan(tmp_path, 'money_unit = 1000\ncolumns = { salary = "Salario (miles)" }', members=members))
    assert run.plan_member_terms.select("salary", "pension").sum().row(0) == (40_500, 15_000)


@pytest.mark.parametrize(
    ("members", "warning", "settled"),
    [
        (f"En miles de euros\n{MEMBERS}", "title speaks of thousands", "money_unit = 1"),
        (f"Pensiones mensuales\n{MEMBERS}", "'pension' was read as a whole year's", "columns.pension = 'pension'"),
        (f"{HEADER}A,1980-03-15,M,,2005-06-01,0004000050,,\n", "may be in cents", "money_unit = 0.01"),
        *(
            (MEMBERS.replace("site", header), f"'{header}' was not used", f"ignore = ['{header}']")
            for header in ("Edad de jubilación", "F. Nac. cónyuge", "Moneda", "Pagas")
        ),
    ],
    ids=lambda text: text[:20],
)
def test_what_could_change_a_value_is_warned_of(tmp_path, members, warning, settled):
    assert warning in check_plan(tmp_path, members=members).succeeded().err
    assert warning not in check_plan(tmp_path, settled, members=members).succeeded().err


@pytest.mark.parametrize(("figures", "lost"), [("147000,34000", "I1"), ("147000,", "A2"), (",34000", "I1")])
def test_a_total_row_controls_salaries_and_pensions(tmp_path, figures, lost):
    members = f"{MEMBERS}Total,,,,,{figures},\n"
    assert "could not be checked" not in check_plan(tmp_path, members=members).succeeded().err
    short = "".join(line for line in members.splitlines(keepends=True) if not line.startswith(lost))
    assert "may be cut short" in check_plan(tmp_path, members=short).refusal()


def test_a_rate_that_may_be_a_percentage_is_warned_of(tmp_path):
    assert "is 25% a year. For 0.25%, write 0.0025" in check_plan(tmp_path, "pension_indexation = 0.25").succeeded().err


def test_doubtful_members_are_valued_with_a_warning(tmp_path):
    members = HEADER + "late,1950-01-01,M,,1980-01-01,1,,\nyoung,1990-01-01,F,,2006-01-01,1,,\n"
    warnings = check_plan(tmp_path, TURNOVER, members=members).succeeded().err
    assert "1 active or deferred member(s) are past the retirement age" in warnings
    assert "first rate" not in warnings
    warnings = check_plan(tmp_path, f'{TURNOVER}\ncost_method = "entry_age"', members=members).succeeded().err
    assert "1 active member(s) need an age below the first of turnover_table" in warnings


@pytest.mark.parametrize(
    ("table", "reason"),
    [
        (rates(0.1, range(18, 60)), "no rate at age 60 and 4 more"),
        (rates(0.1).replace("40,0.1\n", ""), "no rate at age 40."),
        (rates(0.1) + "40,0.2\n", "line 49: age '40' is repeated"),
        (rates(12), 'unit = "per_mille"'),
        (rates(-0.1), "is negative"),
        (rates("0.1,0.2").replace("age,q", "age,qx,qy"), "one rate serves both sexes"),
        (rates(0.1) + "70.5,0.2\n", "must be a whole age"),
        ("age,entry_age,q\n64,60,0.1\n60,55,0.1\n", "no rate at age 61 and 3 more, for entry age 55"),
    ],
)
def test_a_bad_decrement_table_is_refused(tmp_path, table, reason):
    assert reason in check_plan(tmp_path, TURNOVER, turnover=table).refusal()


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        (rates("2.5%"), None),
        (rates(25), "per_mille"),
        (rates(25).replace("age,q", "Edad,q (‰)"), None),
        (rates(2.5).replace("age,q", "age,q (%)"), None),
        (rates(2.5).replace("age,q", "age,q (%)"), "percent"),
        (rates(2.5).replace("age,q", "age,q_pct"), "percent"),
        (rates(0.025).replace("age,q", "age,q (%)"), "per_unit"),
        ("En tanto por mil\n" + rates(25), "per_mille"),
    ],
)
def test_decrements_come_in_any_unit(tmp_path, text, unit):
    (tmp_path / "q.csv").write_text(text, encoding="utf-8")
    decrement, _ = read_decrement(DecrementFile(path=tmp_path / "q.csv", unit=unit), 65, by_entry_age=False)
    assert decrement.q == ((0.025,) * 47,)


def test_a_header_that_is_named_keeps_its_unit(tmp_path):
    (tmp_path / "q.csv").write_text(rates(0.5).replace("age,q", "edad,Invalidez por mil"))
    file = DecrementFile(path=tmp_path / "q.csv", columns={"q": "Invalidez por mil"})
    assert read_decrement(file, 65, by_entry_age=False)[0].q == ((0.0005,) * 47,)


@pytest.mark.parametrize(
    ("text", "unit", "reason"),
    [
        (rates("2.5%"), "percent", "their own % signs"),
        (rates(0.5).replace("age,q", "age,q (‰)"), "per_unit", "gives another unit"),
        ("Tasas en tanto por mil\n" + rates(0.5), None, "title speaks of a unit"),
    ],
)
def test_a_doubtful_unit_of_decrements_is_refused(tmp_path, text, unit, reason):
    (tmp_path / "q.csv").write_text(text, encoding="utf-8")
    with pytest.raises(vt.InputError, match=reason):
        read_decrement(DecrementFile(path=tmp_path / "q.csv", unit=unit), 65, by_entry_age=False)


def test_winklevoss_tables_are_read_as_published(tmp_path):
    files = {
        name: public_file(f"decrements/winklevoss_{name}.csv")
        for name in ("termination", "disability_incidence", "disabled_mortality")
    }
    turnover, _ = read_decrement(DecrementFile(path=files["termination"]), 65, by_entry_age=True)
    assert turnover.grid()[turnover.row_of([18, 24.9, 25]), 25].tolist() == [0.1616, 0.1616, 0.2119]
    plan = (
        f"turnover_table = '{files['termination']}'\ndisability_table = '{files['disability_incidence']}'\n"
        f"disabled_mortality_table = {{ path = '{files['disabled_mortality']}', sex = 'unisex' }}\n"
        "disability_pension = {}"
    )
    run = vt.value(write_plan(tmp_path, plan))
    assert run.plan_cashflows["disability"].sum() > 0
    assert run.explain("I1").payments["q"][0] == pytest.approx(
        vt.table(files["disabled_mortality"], sex="unisex").q(55, "M", 1965)
    )


@pytest.mark.parametrize(
    ("plan", "tables", "reason"),
    [
        ("vesting_years = 2", FLAT, "nobody leaves without a turnover_table"),
        ("disability_pension = {}", FLAT, "nobody becomes disabled"),
        ("survivor_pension = { share = 60 }", FLAT, "write 0.6 for 60%"),
        ("pension_frequency = 14", FLAT, "Write 12"),
        ("pension_indexation = 2", FLAT, "looks like a percentage"),
        ("service_kap = 30", FLAT, "Did you mean 'service_cap'"),
        ('disabled_mortality_table = "GK81"', FLAT, "Did you mean 'GK80'"),
        ('cost_method = "entry_age"', CURVE, "needs a technical_rate"),
        ("fund = { value = 1, duration = 5 }", CURVE, "needs a technical_rate"),
        ("", FLAT + "[expenses]\nper_policy = 50", "would have no effect"),
        ('disability_table = "select.csv"', FLAT, "only turnover may depend on the entry age"),
    ],
)
def test_a_bad_setting_is_refused(tmp_path, plan, tables, reason):
    files = {"curve": "maturity,rate\n1,0.01\n10,0.02\n", "select": "age,entry_age,q\n64,20,0.1\n"}
    assert reason in check_plan(tmp_path, plan, tables, **files).refusal()
