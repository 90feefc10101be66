"""Grids and tables, as the readers of curves, mortality tables and bonds use them."""

import zipfile
from datetime import date

import openpyxl
import polars as pl
import pytest

from vitalicia.core.checks.rules import Rule
from vitalicia.errors import InputError
from vitalicia.reading.tabular.grid import read_grids
from vitalicia.reading.tabular.table import read_table
from vitalicia.reading.values.fields import Field
from vitalicia.settings.files import FileOptions

BONDS = [
    Field("bond_id", "text", english=("isin",), required=True),
    Field("coupon", "rate", spanish=("cupón",), required=True),
    Field("maturity", "end_date", spanish=("vencimiento",), required=True),
    Field("price", "number", spanish=("precio",)),
]


def test_a_grid_keeps_titles_and_line_numbers(tmp_path):
    (path := tmp_path / "curve.csv").write_bytes(
        "Curva, año 2020\n\nplazo;tipo\n0,5;-0,62 %\n1;1,125%\n".encode("cp1252")
    )
    (grid,) = read_grids(path)
    assert [row.line for row in grid.rows] == [1, 3, 4, 5]
    assert grid.rows[0].cells == ("Curva, año 2020", None)
    assert grid.numbers([row.cells[1] for row in grid.rows], "rate") == [None, None, -0.0062, 0.01125]


def test_a_grid_reads_thousands_under_its_decimal_mark(tmp_path):
    (path := tmp_path / "lives.csv").write_text("x;l\n0;100.000\n1;99.876\n2;987,5\n")
    for mark, expected in ((",", [100_000, 99_876, 987.5]), (".", [100, 99.876, None])):
        (grid,) = read_grids(path, FileOptions(decimal=mark))
        assert grid.numbers([row.cells[1] for row in grid.rows[1:]], "amount") == expected


def test_a_workbook_in_a_zip_keeps_every_digit(tmp_path):
    book = openpyxl.Workbook()
    book.active["B3"], book.active["C3"] = 0.000123456789012345, "#REF!"
    book.create_sheet("Other")["A1"] = "x"
    book.save(tmp_path / "book.xlsx")
    with zipfile.ZipFile(tmp_path / "both.zip", "w") as archive:
        archive.write(tmp_path / "book.xlsx", "wanted.xlsx")
        archive.writestr("other.csv", "a")
    first, _ = read_grids(tmp_path / "both.zip", member="wanted")
    assert [(row.line, row.cells) for row in first.rows] == [(3, (0.000123456789012345, "#REF!"))]
    with pytest.raises(InputError, match="several files"):
        list(read_grids(tmp_path / "both.zip"))


def test_a_table_is_typed_and_lists_its_bad_rows(tmp_path):
    path = tmp_path / "bonds.csv"
    path.write_text(
        "Bonos\nISIN;Cupón;Vencimiento;Precio\nA;1,5%;10/31/66;101,125\nB;x;1/2/30;\nC;0;1/2/30;-1\n", "utf-8"
    )
    table = read_table(path, BONDS, today=date(2020, 12, 31))
    assert table.frame.row(0) == (3, "A", 0.015, date(2066, 10, 31), 101.125)
    with pytest.raises(InputError, match=r"(?s)line 4: coupon 'x'.*line 5: price '-1' is negative"):
        table.refuse_bad_rows([Rule("price", pl.col("price") < 0, "is negative")])
