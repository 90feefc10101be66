"""The columns of a whole book's extract: those read only on request, names, units, and amounts by product."""

from datetime import date

import pytest

from support.extracts import as_written, whole_book
from support.policy_files import policies, read, refusal
from support.remedies import proposals
from vitalicia.core.contracts.policies import ON_REQUEST
from vitalicia.reading.mortality.basis import read_basis
from vitalicia.reading.mortality.bundled import BUNDLED, bundled_table
from vitalicia.reading.policies.fields import policy_fields
from vitalicia.saying.choices import merged
from vitalicia.saying.doubts import stopping
from vitalicia.settings.mortality import MortalitySettings

PRICED = """F. Nacimiento;Sexo;Renta anual;Interés técnico;Fin primer tramo;Interés 2º tramo;Tabla tarifa;Valor rescate
25/03/1948;H;1000;4%;12/04/2035;1,5%;GRM/F-95;500,50
25/03/1948;H;2000;2%;31/12/9999;;;0
"""
FIELDS = {field.name: field for field in policy_fields(BUNDLED)}


def cover(**columns):
    cells = {"birth_date": "1980-03-25", "sex": "F", "amount": 1000, "product": "term", "term_years": 9} | columns
    cells = {name: cell for name, cell in cells.items() if cell is not None}
    return f"{';'.join(cells)}\n{';'.join(map(str, cells.values()))}\n"


def test_a_run_with_no_use_for_them_reads_none_and_points_to_what_would(tmp_path):
    reading = read(tmp_path, PRICED.replace("4%", "cuatro"), unit={"technical_rate": "percent"}, keep=["Tabla tarifa"])
    assert not set(ON_REQUEST) & set(policies(reading).columns)
    assert ["[accounting]" in str(each) for each in reading.warnings] == [True] * 5
    assert "[lapse]" in str(reading.warnings[-1]) and reading.warnings[-1].at_stake == 500.5
    assert not stopping(reading.warnings, True)


def test_they_are_read_in_silence_when_wanted(tmp_path):
    reading = read(tmp_path, PRICED, wanted=ON_REQUEST)
    assert not reading.warnings
    assert policies(reading).select(ON_REQUEST).rows() == [
        (0.04, date(2035, 4, 12), 0.015, "GR95", 500.5),
        (0.02, None, None, None, 0),
    ]


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("4%", "0,25", "looks like a percentage"),
        ("1,5%", "", "later_technical_rate is missing"),
        ("12/04/2035", "", "no date from which to hold"),
        ("500,50", "-1", "negative"),
        ("25/03/1948;H;1000", "25/03/2015;H;1000", "table GR95"),
    ],
)
def test_bad_rows(tmp_path, old, new, reason):
    assert reason in str(refusal(tmp_path, PRICED.replace(old, new), wanted=ON_REQUEST))


def test_a_table_that_is_not_known_is_listed_once_with_its_codes_line(tmp_path):
    content = PRICED.replace("GRM/F-95", "GR 95 recargada").replace(";;;0", ";;GR 95 recargada;0")
    error = str(refusal(tmp_path, content, wanted=ON_REQUEST))
    assert "pricing_table 'GR 95 recargada', in 2 row(s)" in error
    assert set(policies(read(tmp_path, content, wanted=ON_REQUEST, **proposals(error)[0]))["pricing_table"]) == {"GR95"}


@pytest.mark.parametrize(
    ("column", "meaning", "names"),
    [
        ("table", "PER2000_P", "PERM/F-2000P,PERM2000P,PERF 2000 NP,PERM/PERF 2000 Nueva Producción"),
        ("table", "PER2000_C", "PERM/F-2000C,Tabla PER-2000 Cartera"),
        ("table", "PER2020_IND_1", "PER2020 Ind 1er orden,PER 2020 1º ORDEN INDIVIDUAL,PER2020_Ind_1er.orden"),
        ("table", "PER2020_COL_2", "PER2020_Col_2ndo.orden,PERM/F 2020 Colectivos 2º orden"),
        ("table", "GR95", "GRM95,GRM/F-95,GRF 1995"),
        ("table", "PASEM2020_NOREL_1", "PASEM2020_NoRel_1er.orden,PASEM 2020 no relacionados"),
        ("table", None, "PERM2000,PER2020,PER2020 Ind,GRM95 80%,GRM95-2,PASEM2020,PASEM 2010 unisex,GK95 + GR95"),
        ("product", "renewable_term", "TAR COLECTIVO,Vida Riesgo T.A.R.,Temporal renovable hipoteca"),
        ("product", "term", "Temporal amortización préstamo,Vida temporal prima nivelada,Decreasing term"),
        ("product", "endowment", "Seguro mixto ahorro,With-profits endowment"),
        ("product", "whole_life", "Vida entera primas temporales"),
        ("product", None, "Vida hipoteca,Temporal diferida,Unit linked mixto,Accidentes TAR,Temporal renovable 5 años"),
    ],
)
def test_only_plain_names_are_understood(column, meaning, names):
    assert {FIELDS[column].by_pattern(name) for name in names.split(",")} == {meaning}


def test_a_users_own_table_keeps_a_name_that_was_bundled_later(tmp_path):
    tables = read_basis(MortalitySettings(table="PER2000_P", tables={"PER2000_P": "GR80"})).basis.tables
    assert tables["PER2000_P"] is bundled_table("GR80")
    assert bundled_table("PER2000_P").q(1, "M", birth_year=1999) == pytest.approx(0.000565)


SAVINGS = {"product": "pure_endowment"}
RENEWABLE = {"product": "TAR", "table": "PASEM2010", "entry_date": "2015-06-30", "premium": 12}
SUMS = {"amount": None, "Renta anual": 0, "Capital fallecimiento": 700}


@pytest.mark.parametrize(
    ("content", "settings", "column", "values"),
    [
        (cover(INT_PRESTAMO="3%"), {}, "loan_rate", [None, 0.03, None]),
        (cover(loan_rate=0.03), {"keep": ["loan_rate"]}, "loan_rate", [None, 0.03, None]),
        (cover(loan_rate=0.03, **SAVINGS), {}, "loan_rate", [0.03, 0.03]),
        (cover(product="Temporal amortización"), {}, "product", ["term", "term"]),
        (cover(product="Capital diferido con reembolso"), {}, "amount", [1000, 1000]),
        (cover(product="Renta vitalicia con P.B.", term_years=None), {}, "amount", [1000, 1000]),
        (cover(death_benefit=1000, **SAVINGS), {}, "death_benefit", [1000, 1000, None]),
        (cover(table="GRM95"), {"columns": {"table": "table"}}, "table", ["GR95", "GR95"]),
        (cover(table="GRM/F-95"), {}, "table", ["GR95", None, "GR95"]),
        (cover(**RENEWABLE, end_date="2016-06-30"), {}, "end_date", [date(2016, 6, 30)] * 2),
        (cover(**RENEWABLE, next_premium_date="2021-01-30"), {}, "end_date", [date(2021, 6, 30)] * 2),
        (cover(loan_rate=0.03), {"unit": {"loan_rate": "percent"}}, "loan_rate", [0.0003] * 2),
        (cover(VR=9), {"wanted": ON_REQUEST}, "surrender_value", [None, 9, None]),
        (
            cover(surrender_value=9),
            {"wanted": ON_REQUEST, "ignore": ["surrender_value"]},
            "surrender_value",
            [None, 9, None],
        ),
    ],
)
def test_each_new_doubt_passes_strict_and_is_settled_as_printed(tmp_path, content, settings, column, values):
    """`values` are the column's before any choice, and after each."""

    def value_and_doubts(keys):
        reading = read(tmp_path, content, **merged(settings, keys))
        frame = policies(reading)
        return frame[column][0] if column in frame else None, stopping(reading.warnings, "all")

    before, (doubt,) = value_and_doubts({})
    assert not stopping([doubt], True)
    after = [value_and_doubts(keys) for keys in proposals(doubt)]
    assert [before, *(value for value, _ in after)] == values and not any(doubts for _, doubts in after)


def test_a_run_that_confirmed_it_pays_no_death_benefit_on_savings_still_pays_none(tmp_path):
    content = cover(death_benefit=600, **SAVINGS)
    assert policies(read(tmp_path, content))["death_benefit"][0] == 600
    reading = read(tmp_path, content, confirmed=["death_benefit_on_insurance"])
    assert policies(reading)["death_benefit"][0] is None and not reading.warnings


@pytest.mark.parametrize(
    ("terms", "end", "years"),
    [
        ({}, date(2029, 12, 31), 0),
        ({"product": "whole_life", "term_years": None}, None, 150),
        ({"product": "annuity", "deferral_years": 2.5}, date(2023, 6, 30), 0),
    ],
)
def test_premiums_with_no_end_are_asked_about(tmp_path, terms, end, years):
    content = cover(premium=10, **terms)
    go_on, paid = (policies(read(tmp_path, content, **keys)) for keys in proposals(refusal(tmp_path, content)))
    assert go_on.select("premium", "premium_end_date", "premium_years").row(0) == (10, end, years)
    assert paid["premium"][0] == 0


def test_each_product_needs_a_column_of_amounts(tmp_path):
    content = cover(**SUMS)
    reading = read(tmp_path, content, columns={"amount": {"term": "Capital fallecimiento"}}, money_unit=10)
    assert policies(reading)["amount"][0] == 7000
    assert "`columns.amount.term`" in str(refusal(tmp_path, content, columns={"amount": {"annuity": "Renta anual"}}))
    assert "Did you mean 'term'" in str(refusal(tmp_path, content, columns={"amount": {"terms": "Renta anual"}}))


def test_decimals_and_blanks_are_read_as_percentages_and_fillers_are(tmp_path):
    book = [policy for policy in whole_book(24) if policy["product"] in ("annuity", "term")]
    columns = {"policy_id": ["NUM_POLIZA", "NUM_CERTIF"], "product": "DES_MODALIDAD", "loan_rate": "INT_PRESTAMO"}
    columns |= {"first_payment_date": "FEC_INI_RENTA", "next_premium_date": "FEC_PROX_RECIBO"}
    columns |= {"spouse_birth_date": "FEC_NAC_2CAB", "spouse_sex": "SEXO_2CAB"}
    columns["amount"] = {"annuity": "IMP_RENTA", "term": "CAP_FALLECIMIENTO"}
    keys = {"columns": columns, "defaults": {"premiums_due": "if_dated"}, "decimal": ","}
    filled = as_written(book).replace(b"31/12/9999;;0,00", b"31/12/9999;0;0,00")  # the sex of no spouse
    blank = as_written(book, percent=False, zeros=False, never="")
    one, other = (
        policies(read(tmp_path, content, unit=unit, **keys)).fill_null(0)
        for content, unit in ((filled, {"loan_rate": "percent"}), (blank, {"escalation": "per_unit"}))
    )
    assert one.equals(other) and one["death_benefit"].sum() > 0
    assert one["loan_rate"].to_list() == [policy.get("loan_rate", 0) for policy in book]


def test_a_column_of_product_names_is_taken_though_some_need_codes(tmp_path):
    content = "dob;sex;amount;DES_MODALIDAD\n1950-03-25;F;1;Renta vitalicia inmediata\n1950-03-25;F;1;Ahorro Plus\n"
    (doubt,) = read(tmp_path, content).warnings
    assert doubt.choices[0].is_sure and doubt.choices[0].keys == {"columns": {"product": "DES_MODALIDAD"}}
