"""The columns that are read only for the accounting provision and for lapses."""

import polars as pl
import pytest

from support.running import command, rows
from vitalicia.core.contracts.policies import ON_REQUEST, Wanted
from vitalicia.settings.run import RunSettings

BOOK = """Póliza;F. Nacimiento;Sexo;Renta anual;F. Efecto;\
Interés técnico;Fin primer tramo;Interés 2º tramo;Tabla tarifa;Valor de rescate
A;25/03/1948;H;1000;12/04/2005;4%;12/04/2035;1,5%;PER2000_P;500,50
B;25/03/1948;H;2000;13/04/2005;2%;;;;0
C;25/03/1948;H;3000;14/04/2005;2%;;;;
"""
RUN = (
    'valuation_date = 2025-12-31\nstandard_scenarios = false\ncurve.flat_rate = 0.03\n[portfolio]\npath = "book.csv"\n'
)
TERMS = f"SELECT {', '.join(ON_REQUEST)}, entry_date FROM policy_terms ORDER BY policy_id"


@pytest.fixture
def wanting(monkeypatch):
    wanted = Wanted().also(*ON_REQUEST, "entry_date", needed=("technical_rate",))
    monkeypatch.setattr(RunSettings, "wanted_columns", wanted)


def run(folder, book=BOOK, keys=""):
    (folder / "book.csv").write_text(book, encoding="utf-8")
    (folder / "run.toml").write_text(RUN + keys, encoding="utf-8")
    return command("run", folder / "run.toml")


def test_a_run_with_no_use_for_them_keeps_its_cohorts(tmp_path):
    run(tmp_path, BOOK.replace("4%", "cuatro"), "defaults = { technical_rate = 0.02 }").succeeded()
    assert pl.read_parquet(tmp_path / "results/**/cohorts.*.parquet")["lives"].to_list() == [3]
    assert {value for row in rows(tmp_path / "results", TERMS) for value in row.values()} == {None}


def test_they_are_stored_when_wanted(tmp_path, wanting):
    run(tmp_path).succeeded()
    assert [list(row.values()) for row in rows(tmp_path / "results", TERMS)] == [
        [0.04, "2035-04-12", 0.015, "PER2000_P", pytest.approx(500.5), "2005-04-12"],
        [0.02, None, None, None, 0, "2005-04-13"],
        [0.02, None, None, None, None, "2005-04-14"],
    ]


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("4%", "", "accounting provision needs it"),
        ("4%", "4", "looks like a percentage"),
        ("4%", "0,25", "looks like a percentage"),
        ("1,5%", "", "later_technical_rate"),
        ("12/04/2035", "", "no date from which to hold"),
        ("500,50", "-1", "negative"),
        ("12/04/2005", "pronto", "not a possible date"),
    ],
)
def test_bad_rows(tmp_path, wanting, old, new, reason):
    assert reason in run(tmp_path, BOOK.replace(old, new)).refusal()
