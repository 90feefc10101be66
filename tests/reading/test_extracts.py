"""What real systems and workbooks put in an extract, and the doubts that deserve a warning."""

from datetime import date

import openpyxl
import polars as pl
import pytest
import xlsxwriter

import vitalicia as vt
from support.policy_files import CLEAN, CLEAN_TEXT, HEADER, LENIENT, policies, read, refusal


def beside(header, *cells):
    rows = [f"{','.join(map(str, row))},{cell}\n" for row, cell in zip(CLEAN, cells, strict=False)]
    return f"{HEADER},{header}\n{''.join(rows)}"


def written(path, rows):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for line, row in enumerate(rows):
            sheet.write_row(line, 0, [str(cell) if isinstance(cell, date) else cell for cell in row])
    return path


def test_rejects_have_their_ids(tmp_path):
    content = CLEAN_TEXT + " 0005 ,1950-02-30,F,1\n0006,1950-01-01\n,1950-01-01,F,1\n"
    assert read(tmp_path, content, **LENIENT).rejects["id"].to_list() == ["0005", "0006", None]
    numbered = read(tmp_path, "age,sex,amount\n65,F,1\n65,F,-1\n", **LENIENT)
    assert numbered.rejects["id"].to_list() == ["2"]


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("end_date", ["31/12/9999", "99991231", "Vitalicia", "31/12/2030"], [None] * 3 + [date(2030, 12, 31)]),
        ("term_years", ["Life", "vitalicia", "10"], [None, None, 10]),
        ("start_date", ["00/00/0000", "01/01/0001", "0", "25/01/2030"], [None] * 3 + [date(2030, 1, 25)]),
        ("start_date", ["2030-01-25-00.00.00.000000", "25-JAN-30 12.00.00.000000 AM"], [date(2030, 1, 25)] * 2),
        ("start_date", ["250140", "20140"], [date(2040, 1, 25), date(2040, 1, 2)]),
        ("start_date (mm/dd/yyyy)", ["01/02/2030"], [date(2030, 1, 2)]),
        ("frequency", ["M", "T", "S", "A"], [12, 4, 2, 1]),
        ("escalation", ["(0.01)", "0.01-", "(1%)", "0.01+"], [-0.01, -0.01, -0.01, 0.01]),
        ("escalation_step", ["00012.50+", "-   €", "(1.50)"], [12.5, 0, -1.5]),
    ],
)
def test_cells_as_systems_write_them(tmp_path, header, cells, expected):
    assert policies(read(tmp_path, beside(header, *cells)))[header.split()[0]].to_list() == expected


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Annual Pension (£ p.a.)", "£1,200"), ("RENTA_ANUAL_2020", "1.200'00"), ("Renta anual a 31/12/2020", "1200")],
)
def test_amounts(tmp_path, header, cell):
    assert policies(read(tmp_path, f"age;sex;{header}\n65;F;{cell}\n"))["amount"].to_list() == [1200]


def test_the_run_file_says_what_codes_mean(tmp_path):
    content = beside("product,term_years,escalation", "RV1,0,IPC", "rv1,00,0.01", "TAR,10,")
    assert "`codes`" in str(refusal(tmp_path, content))
    codes = {"product": {"RV1": "annuity", "TAR": "term"}, "term_years": {"0": ""}, "escalation": {"IPC": 0.02}}
    found = policies(read(tmp_path, content, codes=codes)).select("product", "term_years", "escalation").rows()
    assert found == [("annuity", None, 0.02), ("annuity", None, 0.01), ("term", 10, None)]
    book = written(tmp_path / "book.xlsx", [[*HEADER.split(","), "term_years"], [*CLEAN[0], 999], [*CLEAN[1], 5]])
    assert policies(read(tmp_path, book, codes={"term_years": {"999": ""}}))["term_years"].to_list() == [None, 5]
    for name, cause in (("prodct", "'product'"), ("sex", "sex_codes"), ("product", "no effect")):
        assert cause in str(refusal(tmp_path, CLEAN_TEXT, codes={name: {"a": "b"}}))


def test_amounts_in_thousands_or_cents(tmp_path):
    content = "age;sex;Renta (miles €);Prima;premium_years\n65;F;4,15645;0,1;2\nTotal;;4,15645;;\n"
    assert "money_unit" in str(refusal(tmp_path, content))
    reading = read(tmp_path, content, money_unit=1000, columns={"amount": "Renta (miles €)"})
    assert policies(reading).select("amount", "premium").rows() == [(4156.45, 100)]
    assert policies(read(tmp_path, "age,sex,amount\n65,F,0000415645\n", money_unit=0.01))["amount"][0] == 4156.45


TWO_DECIMALS = f"{HEADER}\n1,1950-01-01,F,10.25\n2,1950-01-01,F,20.50\n3,1950-01-01,F,1234.75"
WHOLE = HEADER + "".join(f"\n{n},1950-01-01,F,{1000 + n}" for n in range(40))
MEN = HEADER + "".join(f"\n{n},1950-01-01,M,1" for n in range(40)) + "\n40,1950-01-01,H,1\n"


@pytest.mark.parametrize(
    ("content", "warning", "settled"),
    [
        *((TWO_DECIMALS[:-cut], "cut short", {}) for cut in (1, 2, 3, 5)),
        (WHOLE[:-1], "cut short", {}),
        (MEN, "only because 1 row(s) have H, as on line 42", {"sex_codes": {"M": "male"}}),
        (f"{HEADER}\n1,1950-01-01,F,0001250050\n", "may be in cents", {"money_unit": 1}),
        (f"En miles de euros\n{CLEAN_TEXT}", "title speaks of thousands", {"money_unit": 1}),
        (f"Importes mensuales\n{CLEAN_TEXT}", "title speaks of monthly", {"columns": {"amount": "amount"}}),
        (f",,,Monthly\n{CLEAN_TEXT}", "in spite of 'Monthly'", {}),
        (f"{HEADER}\n1,1950-01-01,F,5 €\n2,1950-01-01,F,$5\n", "dollars and euros", {}),
        (beside("policy_count", "86"), "as one policy", {"ignore": ["policy_count"]}),
        (beside("Forma de pago", "F3"), "taken as yearly", {"ignore": ["Forma de pago"]}),
        (
            beside("Pagas", "12").replace("amount", "Pensión").replace(",M,", ",H,"),
            "whole year's",
            {"columns": {"amount": "Pensión"}},
        ),
        (beside("spouse_age,spouse_sex", "60,F"), "no reversion", {"defaults": {"reversion": 0.5}}),
        (beside("Guarantee", "5", "120"), "line 3, guarantee_years", {"columns": {"guarantee_months": "Guarantee"}}),
        (
            beside("product,term", "Temporal,5").replace("amount", "annuity"),
            "read as term insurance",
            {"codes": {"product": {"Temporal": "annuity"}}},
        ),
        (beside("escalation", "0.25"), "over 15%", {}),
        (beside("frequency,term_years", "12,10.67"), "term_years is just over a whole number", {}),
        (beside("frequency,guarantee_years", "12,5.167"), "give guarantee_end_date instead", {}),
        (
            beside("product,premium,premium_end_date", "whole_life,50,2030-06-30"),
            "one too many",
            {"defaults": {"next_premium_date": date(2021, 6, 30)}},
        ),
    ],
    ids=lambda content: "",
)
def test_doubts_are_warned_of(tmp_path, content, warning, settled):
    assert warning in " ".join(map(str, read(tmp_path, content).warnings))
    if settled:
        assert warning not in " ".join(map(str, read(tmp_path, content, **settled).warnings))


@pytest.mark.parametrize(
    "content",
    [
        beside("frequency,term_years", "12,10.5", "12,10.33", f"12,{128 / 12}", "1,10.5"),
        beside("product,premium,premium_end_date", "whole_life,50,2030-12-31"),
    ],
    ids=len,
)
def test_terms_that_count_as_they_were_meant_raise_no_doubt(tmp_path, content):
    assert read(tmp_path, content).warnings == []


@pytest.mark.parametrize("content", [TWO_DECIMALS, TWO_DECIMALS[:-3] + "\n", WHOLE, CLEAN_TEXT.strip()], ids=len)
def test_a_whole_file_needs_no_final_line_end(tmp_path, content):
    assert read(tmp_path, content).warnings == []


def test_files_of_one_pattern_bear_on_each_other(tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.csv").write_text("dob,sex,amount\n1950-01-01,M,1\n")
    assert "valued twice" in str(read(tmp_path, tmp_path / "?.csv").warnings[0])
    (tmp_path / "b.csv").write_text("dob,sex,amount\n1950-01-01,M,1\n1950-01-01,H,1\n")
    assert "a.csv, line 2, sex 'M'" in str(refusal(tmp_path, tmp_path / "?.csv"))


def test_a_formula_saved_without_its_value_is_a_bad_cell(tmp_path):
    rows = [[*HEADER.split(","), "escalation"], [*CLEAN[0], "=1/50"], [*CLEAN[1], 0.01]]
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(tmp_path / "empty.xlsx")
    for path in (tmp_path / "empty.xlsx", written(tmp_path / "zero.xlsx", rows)):
        assert "line 2: escalation '#UNCALCULATED!' is a formula" in str(refusal(tmp_path, path))


def test_calculated_formulas_and_percentage_cells(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["age", "sex", "amount", "% Revalorización"])
        for line, value in enumerate((0.02, 0), 1):
            sheet.write_row(line, 0, [65, "F", 1])
            sheet.write_formula(line, 3, f"={value}", book.add_format({"num_format": "0%"}), value)
        book.add_worksheet("More").write_row(0, 0, [66, "F", 1, 0])
    reading = read(tmp_path, tmp_path / "book.xlsx")
    assert policies(reading)["escalation"].to_list() == [0.02, 0]
    assert "the sheet More was not read" in str(reading.warnings[0])


def test_a_first_payment_date_is_used_instead_of_timing(tmp_path):
    terms = {"first_payment_date": date(2021, 3, 1), "frequency": 12}
    frame = pl.DataFrame(
        {"birth_date": CLEAN[0][1], "sex": "M", "amount": 1, "timing": ["advance", "arrears"], **terms}
    )
    assert read(tmp_path, frame).valued == 2
    life = vt.Life(born=CLEAN[0][1], sex="M", table=vt.table("GR95"))
    timings = (None, "advance", "arrears")
    assert len({vt.Annuity(1, timing=each, **terms).pv(life, 0.02, on=date(2020, 12, 31)) for each in timings}) == 1
