"""Layouts and types that other systems give, and settings that match nothing in them."""

from datetime import date
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from support.policy_files import CLEAN, CLEAN_TEXT, HEADER, policies, read, refusal
from support.remedies import proposals
from vitalicia.api.frames import frame_of
from vitalicia.reading.opening import text_files
from vitalicia.saying.doubts import Doubt

WITH_NOTES = "".join(f"{';'.join(map(str, row))};note\n" for row in CLEAN)


@pytest.mark.parametrize(
    "header",
    [
        "Datos;;;;Notas\npolicy_id;birth_date;sex;amount",
        "Póliza;Asegurado;;Renta anual;Notas\n;F. Nacimiento;Sexo",
        "Nº;Fecha;;Renta;Notas\nPóliza;nacimiento;Sexo;anual",
        "Cartera\nid;dob;sex;amount;Notas\n;aaaa-mm-dd;M/F",
    ],
)
def test_a_second_header_row_may_be_shorter_than_the_rows(tmp_path, header):
    reading = read(tmp_path, f"{header}\n{WITH_NOTES}", keep=["Notas"])
    assert policies(reading).rows() == [(*row, "note") for row in CLEAN]
    assert ["part of the header" in str(each) for each in reading.warnings] == [True] * ("aaaa" in header)


def test_a_unit_in_either_header_row_is_not_lost(tmp_path):
    for header in ("id;dob;sex;Renta;Notas\n;;;mensual", ";;;Miles;Notas\nid;dob;sex;Renta"):
        assert "as it stands" in str(refusal(tmp_path, f"{header}\n{WITH_NOTES}"))


def test_a_short_first_row_is_still_bad(tmp_path):
    assert "1 bad row" in str(refusal(tmp_path, f"id;dob;sex;amount;Notas\nA;1950-03-25\n{WITH_NOTES}"))


@pytest.mark.parametrize("total", [",,,SUM,28.00", "Total,,,,28.00", ",,,,28.00"])
def test_the_total_of_another_column_is_checked_against_it(tmp_path, total):
    content = CLEAN_TEXT.replace("\n", ",7\n").replace("amount,7", "amount,Reserve") + f"{total}\n"
    reading = read(tmp_path, content, ignore=["Reserve"])
    assert (policies(reading).rows(), reading.warnings) == (CLEAN, [])
    short = refusal(tmp_path, content.replace("28.00", "35.00"), ignore=["Reserve"])
    assert "35.00 under 'Reserve', but the 4 rows add up to 28.00" in str(short)
    worded = content.replace(",7\n", ",seven\n", 1)
    (doubt,) = read(tmp_path, worded, ignore=["Reserve"]).warnings
    assert "stands under 'Reserve'" in str(doubt)
    assert read(tmp_path, worded, ignore=["Reserve"], **proposals(doubt)[0]).warnings == []
    assert "cut short" in str(refusal(tmp_path, content + "Total,,,5,28.00\n"))


def test_the_total_of_another_column_covers_every_piece_and_the_rows_left_out(tmp_path, monkeypatch):
    monkeypatch.setattr(text_files, "BATCH_BYTES", 200)
    rows = "1950-03-25,F,100,A,2.5,7\n1950-03-25,F,100,B,2.5,7\n" * 15
    content = f"dob,sex,amount,Zone,Mean,Reserve\n{rows}Total,,,,2.5,210\n"
    reading = read(tmp_path, content, where={"Zone": "A"}, ignore=["Mean", "Reserve"])
    assert len(reading.parts) > 2 and reading.description["files"][0]["totals_checked"] == 1


def test_too_many_titles_are_told_the_limit(tmp_path):
    assert read(tmp_path, "Title\n" * 200 + CLEAN_TEXT).valued == 4
    assert "is 200 rows" in str(refusal(tmp_path, "Title\n" * 201 + CLEAN_TEXT))


def test_an_age_at_entry_is_exact_on_the_date_of_entry(tmp_path):
    content = "Fecha efecto;Edad de entrada;sex;amount\n03/04/2007;64;F;1\n12/31/2010;60,5;F;1\n"
    reading = read(tmp_path, content)
    assert policies(reading)["birth_date"].to_list() == [date(1943, 3, 4), date(1950, 7, 2)]
    assert read(tmp_path, content, **proposals(reading.warnings[0])[0]).warnings == []
    assert "entry_date 'soon'" in str(refusal(tmp_path, content + "soon;60;F;1\n"))
    assert "is missing" in str(refusal(tmp_path, content + ";60;F;1\n"))
    assert "entry_age '-1'" in str(refusal(tmp_path, content + "12/31/2010;-1;F;1\n"))
    undated = "issue age,sex,amount\n60,F,1\n"
    assert "needs the date of entry" in str(refusal(tmp_path, undated))
    reading = read(tmp_path, undated, defaults={"entry_date": "2010-01-25"})
    assert policies(reading)["birth_date"][0] == date(1950, 1, 25)


def test_an_age_beside_a_date_of_entry_may_be_either(tmp_path):
    content = "issue_date,age,sex,amount\n2010-12-31,60,F,7\n"
    (doubt,) = read(tmp_path, content).warnings
    born = [policies(read(tmp_path, content, **keys))["birth_date"][0].year for keys in proposals(doubt)]
    assert (born, doubt.at_stake) == ([1960, 1950], 7)


DECIMALS = [Decimal("12.500"), Decimal("1.250")]
LIVES = {"birth_date": ["1950-03-25"] * 2, "sex": ["F"] * 2}


def numeric(*texts):
    return pa.ExtensionArray.from_storage(pa.opaque(pa.string(), "numeric", "PostgreSQL"), pa.array(texts))


@pytest.mark.parametrize(
    "table",
    [
        pa.table(LIVES | {"amount": numeric("12.500", "1.250")}),
        pa.table(LIVES | {"amount": pa.array(DECIMALS, pa.decimal128(20, 3))}),
        pa.table(LIVES | {"amount": pa.array(DECIMALS, pa.decimal256(50, 3))}),
        pa.table(LIVES | {"amount": pa.array(DECIMALS, pa.decimal256(50, 3))}).to_pandas(types_mapper=pd.ArrowDtype),
        pd.DataFrame(LIVES | {"amount": [DECIMALS[0], 1.25], "escalation": [None, Decimal.from_float(0.02)]}),
        LIVES | {"amount": np.array(DECIMALS, object)},
        LIVES | {"amount": DECIMALS, "escalation": [None, Decimal.from_float(0.02)]},
        [{"birth_date": "1950-03-25", "sex": "F", "amount": each} for each in (DECIMALS[0], 1.25)],
    ],
)
def test_decimals_of_every_type_are_numbers(tmp_path, table):
    assert policies(read(tmp_path, frame_of(table, "policies")))["amount"].to_list() == [12.5, 1.25]


@pytest.mark.parametrize("amount", ["NaN", "sNaN", "Infinity"])
def test_a_row_whose_decimal_is_no_number_is_a_bad_row(tmp_path, amount):
    rows = [{"birth_date": "1950-03-25", "sex": "F", "amount": each} for each in (DECIMALS[0], Decimal(amount))]
    assert "1 bad row" in str(refusal(tmp_path, frame_of(rows, "policies")))


def test_a_term_that_only_a_late_row_has_is_read():
    rows = [{"amount": 1}] * 200 + [{"amount": 1.5, "escalation": 0.02}]
    assert frame_of(rows, "policies").row(-1) == (1.5, 0.02)


def test_a_numeric_id_keeps_its_digits_in_parquet_too(tmp_path):
    ids = ["12345678901234567890", "12345678901234567891"]
    columns = {"policy_id": numeric(*ids), "amount": numeric("12.500", "1"), "other": numeric("1", "2")}
    pq.write_table(pa.table(LIVES | columns), tmp_path / "book.parquet")
    found = policies(read(tmp_path, tmp_path / "book.parquet"))
    assert (found["policy_id"].to_list(), found["amount"].to_list()) == (ids, [12.5, 1])


@pytest.mark.parametrize(
    ("idle", "acting"),
    [
        ({"ignore": ["Nombre"]}, {"ignore": ["Timing"]}),
        ({"ignore": ["timing"], "columns": {"timing": "timing"}}, {"ignore": ["#5"]}),
        ({"codes": {"timing": {"P": "advance"}}}, {"codes": {"timing": {"P": "advance", "due": "arrears"}}}),
        ({"sex_codes": {"1": "male"}}, {"sex_codes": {"M": "male", "W": "female"}}),
        ({"defaults": {"timing": "arrears"}}, {"defaults": {"frequency": 12}}),
        ({"defaults": {"sex": "F"}}, {"defaults": {"sex": "F"}, "ignore": ["sex"]}),
        ({"tolerance": 0.1}, {"tolerance": 0.1, "on_bad_rows": "set_aside"}),
        ({"encoding": "windows-1252"}, {"encoding": "utf-8-sig"}),
    ],
    ids=str,
)
def test_a_setting_that_matches_nothing_says_so(tmp_path, idle, acting):
    content = "\ufeff" + CLEAN_TEXT.replace("\n", ",due\n").replace(f"{HEADER},due", f"{HEADER},timing")
    (warning,) = read(tmp_path, content, **idle).warnings
    assert "has no effect" in str(warning) and not isinstance(warning, Doubt)
    assert read(tmp_path, content, **acting).warnings == []
