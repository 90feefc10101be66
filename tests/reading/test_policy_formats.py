"""An ordinary file gives the same policies as a clean one, and an ambiguous one names the setting that decides."""

import gzip
import zipfile
from datetime import date, datetime

import openpyxl
import polars as pl
import pytest
import xlwt

from support.policy_files import CLEAN, CLEAN_TEXT, HEADER, LENIENT, policies, read, refusal
from support.shared import DATA, public_file
from vitalicia.errors import InputNotReady
from vitalicia.reading.opening import limits

INPUTS = DATA / "inputs"
ACCENTED = CLEAN_TEXT.replace("policy_id", "Nº Póliza")


def with_column(name, cells):
    rows = [
        dict(zip(HEADER.split(","), row, strict=True)) | {name: cell} for row, cell in zip(CLEAN, cells, strict=False)
    ]
    return "".join(";".join(map(str, row)) + "\n" for row in [rows[0].keys(), *(row.values() for row in rows)])


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("name", ["clean", "spanish_excel", "commented", "two_digit_years"])
def test_ordinary_examples(tmp_path, name):
    reading = read(tmp_path, INPUTS / f"{name}.csv")
    assert policies(reading).rows() == CLEAN
    assert any("century" in str(warning) for warning in reading.warnings) == (name == "two_digit_years")


@pytest.mark.parametrize(
    ("name", "cause"),
    [("wrong_total", "cut short"), ("ambiguous_amounts", "decimal ="), ("mixed_sex_codes", "sex_codes")],
)
def test_refused_examples(tmp_path, name, cause):
    assert cause in str(refusal(tmp_path, INPUTS / f"{name}.csv"))


def test_description_says_how_the_file_was_understood(tmp_path):
    (described,) = read(tmp_path, INPUTS / "spanish_excel.csv").description["files"]
    expected = {
        "encoding": "windows-1252",
        "separator": ";",
        "header_line": 3,
        "decimal": ",",
        "date_order": "day_first",
        "sex_codes": {"H": "male", "M": "female"},
        "ignored_columns": ["Nombre"],
        "total_amount": 18836.95,
        "totals_checked": 1,
    }
    assert {key: described[key] for key in expected} == expected


@pytest.mark.parametrize(
    "content",
    [
        *(
            ACCENTED.encode(each)
            for each in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp850", "mac-roman")
        ),
        *(CLEAN_TEXT.replace(",", separator) for separator in (";", "\t", "|", " , ")),
        *(
            CLEAN_TEXT.replace("\n", end)
            for end in ("\r\n", "\r", "\n\n", ",\n", ",,\r\n", "\r\r\n", "\n,,,\n", "\n  \n")
        ),
        "sep=~\n" + CLEAN_TEXT.replace(",", "~"),
        CLEAN_TEXT.strip(),
        CLEAN_TEXT + "\x1a",
        CLEAN_TEXT + "\n(4 rows affected)\n",
        CLEAN_TEXT + ",,,18836.95\n",
        CLEAN_TEXT + "Total: 4 policies\n",
        CLEAN_TEXT.replace("0003", "Subtotal,,,16656.95\n0003") + "Subtotal,,,2180\nTOTAL,,,18837\n",
        CLEAN_TEXT.replace("0003", f"{HEADER}\n0003"),
        CLEAN_TEXT.replace("0001", '----,----,--,---\n="0001"'),
        f'# {HEADER}\nThe "book, at year end\n{CLEAN_TEXT}',
        "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN_TEXT.splitlines()),
        CLEAN_TEXT.replace(HEADER, 'Policy No.,DOB,Gender,"Annual\nAmount"'),
        CLEAN_TEXT.replace(HEADER, "NUM_POLIZA,F. Nacimiento (dd/mm/aaaa),SEXO,Renta anual (€)"),
        CLEAN_TEXT.replace(HEADER, "policyId,FECHADENACIMIENTO,Género,Importe"),
        CLEAN_TEXT.replace("0003", "# north, 2020\n# 0009,1950-01-01,F,5\n0003"),
        ACCENTED.encode() + "# Peña\n".encode("cp1252"),
        gzip.compress(ACCENTED.encode("utf-16"), mtime=0),
    ],
    ids=lambda content: "",
)
def test_dialects(tmp_path, content):
    assert policies(read(tmp_path, content)).rows() == CLEAN


@pytest.mark.parametrize(
    "form",
    [
        *("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m-%d-%y", "%y/%m/%d", "%Y%m%d", "%d%m%Y", "%d-%b-%y", "%B %d, %Y"),
        *("%d%b%Y", "%Y-%m-%dT00:00:00Z", "%d/%m/%Y 0:00", "%m/%d/%Y 12:00:00 AM", "%A, %d %B %Y"),
    ],
)
def test_date_forms(tmp_path, form):
    content = with_column("birth_date", [row[1].strftime(form) for row in CLEAN])
    assert policies(read(tmp_path, content)).rows() == CLEAN


@pytest.mark.parametrize(
    ("column", "cells"),
    [
        ("birth_date", ["25 de marzo de 1948", "29-feb-1952", "2 nov. 1939", "14/JUL/61"]),
        ("birth_date", ["17617", "19053.0", "14551", "22476,5"]),
        ("amount", ["12.500,50 €", "4.156,45", " 980 ", "1.200"]),
        ("amount", ["$12,500.50", "4,156.45", "EUR 980", "1,200"]),
        ("amount", ["12 500,5", "4\xa0156,45", "+980,", "1,2E+3"]),
        ("amount", ["12'500.50", "4156.45", "980", "1'200"]),
        ("sex", ["V", "M", "v", "m"]),
        ("sex", ["Varón", "MUJER", "male", "Female"]),
    ],
)
def test_cell_forms(tmp_path, column, cells):
    assert policies(read(tmp_path, with_column(column, cells))).rows() == CLEAN


@pytest.mark.parametrize(
    ("column", "cells", "setting", "first"),
    [
        ("birth_date", ["01/02/1950", "03/04/1951"], {"date_order": "month_first"}, date(1950, 1, 2)),
        ("birth_date", ["25/02/1950", "03/24/1951"], {"date_order": "day_first"}, date(1950, 2, 25)),
        ("birth_date", ["25/02/15", "25/04/51"], {"century": 2000}, date(2015, 2, 25)),
        ("birth_date", ["25/02/15", "25/04/51"], {"century": 1900}, date(1915, 2, 25)),
        ("amount", ["12.500", "980"], {"decimal": ","}, 12500),
        ("amount", ["12,500", "980"], {"decimal": ","}, 12.5),
        ("amount", ["2.5", "1,5", "1.200"], {"decimal": "."}, 2.5),
        ("sex", ["2", "1"], {"sex_codes": {"1": "male", "2": "female"}}, "F"),
        ("sex", ["H", "V"], {"sex_codes": {"V": "male", "H": "female"}}, "F"),
        ("sex", ["M", "Mujer"], {"sex_codes": {"M": "female"}}, "F"),
    ],
)
def test_doubt_is_refused_until_a_setting_decides(tmp_path, column, cells, setting, first):
    content = with_column(column, cells)
    error = refusal(tmp_path, content, **LENIENT)
    assert f"{next(iter(setting))} =" in str(error)
    assert "line 2" in error.redacted
    assert f"'{cells[0]}'" not in error.redacted
    assert policies(read(tmp_path, content, **setting, **LENIENT))[column][0] == first


def test_only_m_is_male_under_english_headers_alone(tmp_path):
    content = with_column("sex", ["M", "M"])
    assert policies(read(tmp_path, content))["sex"].to_list() == ["M", "M"]
    assert "sex_codes" in str(refusal(tmp_path, content.replace("sex", "Sexo")))


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("id,birth_date,sex,Renta mensual,x", "instalment"),
        ("id,birth_date,sex,amount,escalaton", "looks like escalation"),
        ("id,birth_date,sex,amount,Tasa revaloriz.", "looks like escalation"),
        ("id,birth_date,sex,amount,Prima mensual", "cannot be premium"),
        ("id,birth_date,sex,amount,Renta anual", "both 'amount' and 'Renta anual'"),
        ("id,birth_date,x,amount,y", "no column holds sex"),
        ("a,b,c,d,e", "no header row"),
    ],
)
def test_doubtful_headers(tmp_path, header, cause):
    assert cause in str(refusal(tmp_path, f"{header}\n1,1950-01-01,F,100,1\n"))


def test_headers_can_be_mapped_or_ignored(tmp_path):
    content = "birth_date,sex,Renta mensual,escalaton\n1950-01-01,F,100,1\n"
    assert "cannot be amount" in str(refusal(tmp_path, content, columns={"amount": "Renta mensual"}))
    settings = {"columns": {"instalment": "renta mensual"}, "ignore": ["escalaton"]}
    assert "needs a frequency" in str(refusal(tmp_path, content, **settings))
    reading = read(tmp_path, content, defaults={"frequency": 12}, **settings)
    assert policies(reading).rows() == [("1", date(1950, 1, 1), "F", 1200.0, 12)]
    assert reading.warnings == []


def test_percentages(tmp_path):
    assert (
        policies(read(tmp_path, with_column("escalation", ["2,3 %", "0.023"])))["escalation"].to_list() == [0.023] * 2
    )
    assert policies(read(tmp_path, with_column("Reval. (%)", ["2,3", "0"])))["escalation"].to_list() == [0.023, 0]
    assert "may be a percentage" in str(refusal(tmp_path, with_column("Reval. (%)", ["0,02", "0"])))
    spouse = {"spouse_birth_date": date(1950, 1, 1), "spouse_sex": "F"}
    reverting = read(tmp_path, with_column("% Reversión", ["60", "0,6", "60%"]), defaults=spouse)
    assert policies(reverting)["reversion"].to_list() == [0.6] * 3


def test_ages_and_birth_years(tmp_path):
    by_age = read(tmp_path, "Edad;Sexo;Renta\n65;H;1\n65,5;M;1\n-1;H;1\n", as_of=date(2020, 6, 30), **LENIENT)
    assert policies(by_age)["birth_date"].to_list() == [date(1955, 6, 30), date(1954, 12, 30)]
    assert by_age.rejects.select("line", "column", "value", "reason").rows() == [
        (4, "age", "-1", "is not from 0 to 150")
    ]
    by_year = read(tmp_path, "Año nacimiento;Sexo;Renta\n1950;H;1\n")
    assert policies(by_year)["birth_date"].to_list() == [date(1950, 7, 1)]
    assert "possible date" in str(refusal(tmp_path, with_column("birth_date", ["1950", "65"])))


def test_lifelib_model_points(tmp_path):
    third = policies(read(tmp_path, public_file("portfolios/lifelib_uklib_pension_annuity.csv"))).row(2, named=True)
    assert (third["birth_date"], third["spouse_birth_date"]) == (date(1955, 12, 31), date(1958, 12, 31))
    assert (third["guarantee_years"], third["reversion"], third["escalation"]) == (10, 0.5, 0.03)


def test_workbook_with_numbers_and_text_mixed(tmp_path):
    rows = [
        [],
        [None, "Cartera"],
        [None, "Póliza", "Fecha nac.", "Sexo", "Renta"],
        [None, "0001", datetime(1948, 3, 25), "H", "12.500,50"],
        [None, 2, "29/02/1952", "M", 4.156],
        [None, 3, 14551, "H", "1.200"],
        [None, 4, datetime(1961, 7, 14), "M", "#DIV/0!"],
    ]
    reading = read(tmp_path, workbook(tmp_path / "book.xlsx", Notas=[["hola"]], Datos=rows, Vacía=[]), **LENIENT)
    assert policies(reading).rows() == [CLEAN[0], ("2", CLEAN[1][1], "F", 4.156), ("3", CLEAN[2][1], "M", 1200)]
    assert reading.rejects.select("line", "value").rows() == [(7, "#DIV/0!")]


def test_an_excel_error_in_an_optional_cell_is_not_taken_as_empty(tmp_path):
    path = workbook(tmp_path / "book.xlsx", A=[[*HEADER.split(","), "escalation"], [*CLEAN[0], "#N/A"]])
    assert "escalation '#N/A' is an Excel error" in str(refusal(tmp_path, path))


def test_two_sheets_of_policies_need_a_choice(tmp_path):
    path = workbook(tmp_path / "book.xlsx", A=[HEADER.split(","), CLEAN[0]], B=[HEADER.split(","), *CLEAN])
    assert "sheet =" in str(refusal(tmp_path, path))
    assert policies(read(tmp_path, path, sheet="b")).rows() == CLEAN
    assert "no effect" in str(refusal(tmp_path, CLEAN_TEXT, sheet="b"))


def test_old_excel_parquet_zip_and_frames(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("A")
    for line, row in enumerate([HEADER.split(","), *CLEAN]):
        for column, cell in enumerate(row):
            sheet.write(line, column, cell, xlwt.easyxf(num_format_str="DD/MM/YYYY" if column == 1 else "General"))
    book.save(str(tmp_path / "book.xls"))
    frame = pl.DataFrame(CLEAN, schema=HEADER.split(","), orient="row")
    typed = frame.cast({"birth_date": pl.Datetime, "sex": pl.Categorical, "amount": pl.Decimal(12, 2)})
    typed.write_parquet(tmp_path / "book [1].parquet")
    with zipfile.ZipFile(tmp_path / "book.zip", "w") as archive:
        archive.writestr("folder/book.csv", CLEAN_TEXT)
        archive.writestr("__MACOSX/folder/._book.csv", "x")
    for content in (frame, typed, *(tmp_path / name for name in ("book.xls", "book [1].parquet", "book.zip"))):
        assert policies(read(tmp_path, content)).rows() == CLEAN


@pytest.mark.parametrize(
    "content", [b"", b"PAR1 and no more", b"PK\x03\x04 and no more", gzip.compress(b"a,b\n" * 99, mtime=0)[:-9]]
)
def test_a_file_still_being_written_is_not_ready(tmp_path, content):
    assert isinstance(refusal(tmp_path, content), InputNotReady)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN_TEXT + "x" * (limits.LINE_BYTES + 2**17), "line 6: the line is longer"),
        (CLEAN_TEXT * 600 + "x" * 2 * limits.LINE_BYTES + ",,,\n", "line 3001: the line is longer"),
        (HEADER + ",x" * limits.COLUMNS + "\n", "over the limit of 2,000"),
        (gzip.compress(b"0" * (limits.ALWAYS_UNPACKED_BYTES + 1), mtime=0), "unpacks to over"),
        (b"%PDF-1.7", "is a PDF"),
        (bytes(range(256)), "is not a CSV"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "cannot be read as a workbook"),
        (HEADER, "no rows"),
    ],
    ids=lambda content: "",
)
def test_limits_and_wrong_files(tmp_path, content, cause):
    assert cause in str(refusal(tmp_path, content))


def test_xml_entities_are_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "book.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>')
    assert "entities" in str(refusal(tmp_path, tmp_path / "book.xlsx"))
