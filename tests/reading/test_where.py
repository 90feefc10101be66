"""`where`, columns by position, and text lined up with spaces, in files of policies and in small tables."""

from datetime import date

import polars as pl
import pytest
import xlsxwriter
from pydantic import ValidationError

from support.policy_files import CLEAN, CLEAN_TEXT, policies, read, refusal
from support.shared import public_file
from vitalicia.errors import InputError
from vitalicia.reading.opening import text_files
from vitalicia.reading.tabular.grid import read_grids
from vitalicia.reading.tabular.table import read_table
from vitalicia.reading.values.fields import Field
from vitalicia.saying.doubts import Doubt
from vitalicia.settings.files import FileOptions

FUNDS = (
    "policy_id,birth_date,sex,amount,Fund,Year\n"
    "1,1950-01-31,M,100,León,2020\n"
    "1,not a date,F,200,Soria,2020\n"
    "3,1950-01-31,F,400, LEON ,2021\n"
    "4,1950-01-31,F,800,,2021\n"
)
HMD = [
    Field("year", "number", required=True),
    Field("age", "number", required=True, codes={"110+": 110}),
    Field("male", "number", empty=r"^\.$"),
]


def amounts(reading):
    return policies(reading)["amount"].to_list()


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ({"fund": "leon"}, [100, 400]),
        ({"#5": "León", "Year": 2021}, [400]),
        ({"Fund": ["León", ""]}, [100, 400, 800]),
        ({"amount": 800.0}, [800]),
    ],
)
def test_rows_that_are_left_out_are_counted_and_are_not_bad(tmp_path, where, expected):
    reading = read(tmp_path, FUNDS, where=where)
    assert amounts(reading) == expected
    assert reading.description["files"][0]["left_out_by_where"] == 4 - len(expected)
    assert any(f"`where` left out {4 - len(expected)} of 4 rows" in str(each) for each in reading.warnings)


def test_three_decimals_after_a_zero_are_no_thousands(tmp_path):
    content = "birth_date;sex;amount;Code\n1950-01-31;M;1;0.040\n1950-01-31;M;2;0,04\n1950-01-31;M;4;4.000\n"
    assert amounts(read(tmp_path, content, where={"Code": [0.04, 4]})) == [1, 2]


def test_where_in_every_format(tmp_path):
    days = [date(2020, 12, 31), date(2020, 11, 30)]
    frame = pl.DataFrame({"birth_date": ["1950-01-31"] * 2, "sex": "F", "amount": [1, 2], "day": days, "n": [7.0, 8.0]})
    frame.write_parquet(tmp_path / "book.parquet")
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        frame.write_excel(book)
    for source in (frame, tmp_path / "book.parquet", tmp_path / "book.xlsx"):
        found = policies(read(tmp_path, source, where={"day": days[1], "#5": 8}))
        assert found.select("policy_id", "amount").rows() == [("1", 2)]


def test_a_total_still_controls_the_whole_file_across_pieces(tmp_path, monkeypatch):
    monkeypatch.setattr(text_files, "BATCH_BYTES", 40)
    assert amounts(read(tmp_path, FUNDS + "Total,,,1500,,\n", where={"Year": 2021})) == [400, 800]
    assert "add up to 1,500.00" in refusal(tmp_path, FUNDS + "Total,,,1600,,\n", where={"Year": 2021}).args[0]


def test_rows_left_out_still_say_what_m_means(tmp_path):
    text = "birth_date,sex,amount\n1950-01-31,H,1\n1950-01-31,M,2\n"
    assert policies(read(tmp_path, text, where={"sex": "M"}))["sex"].to_list() == ["F"]


def test_a_row_that_cannot_be_split_is_never_left_out(tmp_path):
    assert "line 6" in str(refusal(tmp_path, FUNDS + "5,1950-01-31,F,1,5,León,2021\n", where={"Year": 2021}))


def test_a_value_that_no_row_has(tmp_path):
    error = refusal(tmp_path, FUNDS, where={"Fund": "Sorai"})
    assert "Did you mean 'Soria'" in str(error)
    assert "Soria" not in error.redacted
    assert "all its conditions" in str(refusal(tmp_path, FUNDS, where={"Fund": "Soria", "Year": 2021}))
    assert "no such column" in str(refusal(tmp_path, FUNDS, where={"Fondo": "Soria"}))
    warnings = read(tmp_path, FUNDS, where={"Fund": ["León", "Sorai"]}).warnings
    assert any("'Sorai'" in str(each) for each in warnings if isinstance(each, Doubt))
    with pytest.raises(ValidationError, match="list of values"):
        FileOptions(where={"Fund": []})


def test_a_number_names_a_column_whatever_its_header(tmp_path):
    body = CLEAN_TEXT.partition("\n")[2]
    columns = {"policy_id": "#1", "birth_date": "#2", "sex": "#3", "amount": "#4"}
    for header in ("Book of 2020\na,b,c,d", "policy_id,birth_date,sex,", "#4,b,c,d"):
        assert amounts(read(tmp_path, f"{header}\n{body}", columns=columns)) == [row[3] for row in CLEAN]
    assert "no header row" in str(refusal(tmp_path, body, columns=columns))
    assert "#1 to #4" in str(refusal(tmp_path, CLEAN_TEXT, columns={"amount": "#5"}))


def test_two_columns_with_one_header(tmp_path):
    text = "birth_date,sex,amount,amount\n1950-01-31,F,1,2\n"
    assert '{ amount = "#3" }. If it is \'#4\', write columns = { amount = "#4" }' in str(refusal(tmp_path, text))
    assert amounts(read(tmp_path, text, columns={"amount": "#4"})) == [2]
    assert amounts(read(tmp_path, text, ignore=["#4"])) == [1]


def test_columns_lined_up_with_spaces(tmp_path):
    text = "Utopia, Deaths (period 1x1), \tLast modified: 1 May 2022;  v6\n\n  Year   Age   Male\n"
    text += "  2020   109   1.50\n  2020   110+     .\n  2021     0  20.25\n"
    (path := tmp_path / "deaths.txt").write_text(text)
    (grid,) = read_grids(path)
    assert [row.line for row in grid.rows] == [1, 3, 4, 5, 6]
    assert (grid.rows[3].cells, grid.description["separator"]) == (("2020", "110+", "."), "spaces")
    table = read_table(path, HMD, FileOptions(where={"Year": 2020}))
    table.refuse_bad_rows()
    assert table.frame.rows() == [(4, 2020, 109, 1.5), (5, 2020, 110, None)]
    assert "Deaths (period 1x1)" in table.titles
    path.write_text(text + "  2021          3.00\n")
    with pytest.raises(InputError, match="line 7: the row has 2 cells"):
        read_table(path, HMD)


def test_policies_lined_up_with_spaces(tmp_path):
    text = "policy id  birth date  sex  amount\n" + CLEAN_TEXT.partition("\n")[2].replace(",", "   ")
    assert policies(read(tmp_path, text)).select("policy_id", "birth_date", "sex", "amount").rows() == CLEAN


@pytest.mark.parametrize("note", ['"fitted; smoothed"', "fitted; smoothed", '"a; 1; b"', "a|b"])
def test_a_separator_within_a_note_is_not_the_files(tmp_path, note):
    (path := tmp_path / "table.csv").write_text("age,q,note\n" + f"60,0.01,{note}\n" * 9)
    assert next(read_grids(path)).rows[1].cells == ("60", "0.01", note.strip('"'))


def test_the_human_mortality_databases_deaths():
    table = read_table(public_file("population/hmd_GBRTENW.Deaths_1x1.txt"), HMD, FileOptions(where={"Year": 1841}))
    table.refuse_bad_rows()
    assert (table.frame.height, table.frame["male"][0]) == (111, 41525)
