"""Every row is valued or rejected, however the file is cut into pieces."""

import io
import json
import pickle
from datetime import date, timedelta

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.policy_files import CLEAN, CLEAN_TEXT, HEADER, LENIENT, policies, read, refusal
from support.shared import DATA
from vitalicia.core.contracts.policies import COLUMNS
from vitalicia.errors import InputNotReady
from vitalicia.reading.opening import text_files
from vitalicia.reading.opening.splitting import count_lines, split_frame, split_rows
from vitalicia.work.parallel import map_on_threads

BAD_ROWS = DATA / "inputs" / "bad_rows.csv"


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr(text_files, "BATCH_BYTES", 300)


def as_on_workers(work, pieces):
    """Everything is pickled, and every piece is run twice."""
    for piece in pieces:
        remote_work, remote_piece = pickle.loads(pickle.dumps((work, piece)))
        remote_work(remote_piece)
        yield pickle.loads(pickle.dumps(remote_work(remote_piece)))


def test_bad_rows_stop_the_run_and_are_listed(tmp_path):
    error = refusal(tmp_path, BAD_ROWS)
    assert [line for line in range(1, 11) if f"line {line}:" in str(error)] == list(range(3, 10))
    assert "1951-02-29" in str(error)
    assert not any(value in error.redacted for value in ("1951", "0007", "-300"))


def test_bad_rows_can_be_set_aside_within_the_tolerance(tmp_path):
    assert "tolerance" in str(refusal(tmp_path, BAD_ROWS, on_bad_rows="set_aside", tolerance=0.87))
    reading = read(tmp_path, BAD_ROWS, on_bad_rows="set_aside", tolerance=0.875)
    assert policies(reading).rows() == CLEAN[:1]
    assert (reading.rows_read, reading.valued) == (8, 1)
    assert reading.rejects["line"].to_list() == list(range(3, 10))
    assert "7 of 8 rows were set aside" in str(reading.warnings[0])
    assert "1951" not in json.dumps([reading.description, reading.warnings], default=str)


def test_many_bad_rows_are_summarised_and_none_left_is_refused(tmp_path):
    message = str(refusal(tmp_path, HEADER + "\n" + "".join(f"{n},1950-01-01,F,-1\n" for n in range(500)), **LENIENT))
    assert "500  amount is negative" in message
    assert "No row is left" in message
    assert len(message.splitlines()) < 30


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("9,1950-01-01,F", "cut short"),
        ("9", "cut short"),
        ("9,1950-01-01,F,12,50", "more cells"),
        ('9,"1950-01-01,F,12', "quote"),
        ('9,"1950"-01-01,F,12', "quote"),
        ("9,1950-01-01,F,inf", "finite"),
        ("9,1950-01-01,F,NaN", "finite"),
        ("9,1950-01-01,F,1e999", "finite"),
        ("9,1950-01-01,F,(300)", "negative"),
        ("9,1950-01-01,F,1 2", "finite"),
        ("9,1950-01-01,F, ", "missing"),
        ("9,,,12", "missing; also sex is missing"),
        (",1950-01-01,F,12", "missing"),
        ("9,1950-01-01,X,12", "sex_codes"),
        ("9,1950-13-01,F,12", "possible date"),
        ("#N/A,#N/A,#N/A,#N/A", "Excel error"),
        ("Total Ltd,1950-01-01,,12", "missing"),
        ("see the note", "cut short"),
    ],
)
def test_a_bad_row_spoils_only_itself(tmp_path, row, reason):
    reading = read(tmp_path, CLEAN_TEXT.replace("0003", f"{row}\n0003"), **LENIENT)
    assert policies(reading).rows() == CLEAN
    assert reading.rejects["line"].to_list() == [4]
    assert reason in reading.rejects["reason"][0]


def test_two_stray_quotes_do_not_swallow_the_rows_between(tmp_path):
    rows = ['1,1950-01-01,F,1,"Ana', "2,1950-01-01,F,1,Eva", '3,1950-01-01,F,1,Luz"', '4,1950-01-01,F,1,"A\nB"']
    reading = read(tmp_path, "\n".join([f"{HEADER},name", *rows]), keep=["name"], **LENIENT)
    assert policies(reading)["kept:name"].to_list() == ["Eva", 'Luz"', "A\nB"]
    assert reading.rejects["line"].to_list() == [2]
    assert any("1 row(s) have a quote" in str(warning) for warning in reading.warnings)


def test_a_decimal_comma_that_shifts_cells_is_caught(tmp_path):
    content = f"{HEADER},term_years\n1,1950-01-01,F,12,\n2,1950-01-01,F,12,50,\n3,1950-01-01,F,12,\n"
    assert "line 3: the row has more cells" in str(refusal(tmp_path, content))


@pytest.mark.parametrize("joined", ["\n\ufeff0001", "\n\ufeff0003", f"\n\ufeff{HEADER}\n0003"])
def test_byte_order_marks_left_by_joining_files_are_no_part_of_a_row(tmp_path, joined):
    assert policies(read(tmp_path, CLEAN_TEXT.replace("\n" + joined[-4:], joined))).rows() == CLEAN


def test_an_id_may_start_like_a_comment(tmp_path):
    assert read(tmp_path, CLEAN_TEXT.replace("000", "#")).valued == 4


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.lists(st.sampled_from(["a", ",", ",", "\n", "\r\n", '"', '"b,c"', '"d\ne"', '""', " "]), max_size=14))
def test_the_fast_splitter_agrees_with_the_careful_one(tokens):
    text = "".join(tokens) + "\n"
    fast = split_frame(text.encode(), ",", 20, "file", 1)
    cells = fast.select(pl.col("^[0-9]+$")).rows()
    found = [
        (line, tuple((cell or "").strip() or None for cell in row[:count]), stray)
        for row, (line, count, stray) in zip(cells, fast.select("line", "cells", "stray_quote").rows(), strict=True)
    ]
    assert found == list(split_rows(text, ","))


@pytest.mark.parametrize("mapper", [map_on_threads, as_on_workers])
def test_the_last_row_can_decide_for_all_pieces(tmp_path, small_batches, mapper):
    rows = [f'{n};01/02/1950;M;1.200;"two\nlines"' for n in range(40)] + ["7;12/25/1950;H;1,5;Peña"]
    content = "\n".join(["id;dob;sex;amount;note", *rows, "Total;;;48.001,50;"]).encode("cp1252")
    reading = read(tmp_path, content, mapper=mapper, **LENIENT)
    assert len(reading.parts) > 3
    assert policies(reading).drop("policy_id").unique().rows() == [(date(1950, 1, 2), "F", 1200.0)]
    assert reading.rejects.select("line", "value").rows() == [(16, "7"), (82, "7")]
    assert (reading.rows_read, reading.valued) == (41, 39)
    assert pickle.loads(pickle.dumps(reading)).parts == reading.parts


def test_rows_are_numbered_across_pieces_and_files(tmp_path, small_batches):
    for name in "ab":
        rows = "".join(f"{date(1950, 1, 1) + timedelta(n)},F,1\n" + "\n" * (n % 7 == 0) for n in range(40))
        (tmp_path / f"{name}.csv").write_text(f"birth_date,sex,amount\n{rows}")
    reading = read(tmp_path, tmp_path / "*.csv")
    assert policies(reading)["policy_id"].to_list() == [str(n) for n in range(1, 81)]
    assert not reading.has_ids


def test_several_files_each_have_their_own_conventions(tmp_path):
    folder = tmp_path / "in [2020]"
    folder.mkdir()
    (folder / "a.csv").write_text(CLEAN_TEXT)
    (folder / "b.csv").write_text("poliza;nacimiento;sexo;renta;pagas\n5;25/01/1950;M;1,5;12\n0001;25/01/1950;H;1;1\n")
    reading = read(tmp_path, folder / "?.csv", **LENIENT)
    assert policies(reading).rows() == [*((*row, None) for row in CLEAN[1:]), ("5", date(1950, 1, 25), "F", 1.5, 12)]
    assert reading.rejects.select("file", "line").rows() == [("a.csv", 2), ("b.csv", 3)]
    assert isinstance(refusal(tmp_path, folder / "*.txt"), InputNotReady)


def test_every_column_has_the_type_of_the_core(tmp_path):
    content = f"{HEADER},{','.join(name for name in COLUMNS if name not in HEADER.split(','))}\n1,1950-01-01,F,1"
    frame = policies(read(tmp_path, content + "," * (len(COLUMNS) - 4) + "\n", wanted=COLUMNS))
    assert dict(frame.schema) == {name: column.dtype for name, column in COLUMNS.items()}


def test_defaults_fill_only_the_rows_they_suit(tmp_path):
    content = f"{HEADER},product,end_date,escalation\n" + "".join(
        f"{n},1960-01-01,F,1,{rest}\n" for n, rest in enumerate([",,", ",2030-01-01,0", "Vida entera,,", "term,,"])
    )
    frame = policies(read(tmp_path, content, defaults={"escalation": "2%", "term_years": 10, "timing": "advance"}))
    assert frame.select("escalation", "term_years", "timing").rows() == [
        (0.02, 10, "advance"),
        (0, None, "advance"),
        (None, None, None),
        (None, 10, None),
    ]


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ({"defaults": {"timng": "advance"}}, "Did you mean 'timing'"),
        ({"defaults": {"timing": "early"}}, "is not one of"),
        ({"defaults": {"end_date": "01/02/2030"}}, "two ways"),
        ({"columns": {"amont": "amount"}}, "Did you mean 'amount'"),
        ({"columns": {"amount": "PRESTACION"}}, "no such column"),
        ({"keep": ["segment"]}, "no such column"),
        ({"keep": ["PV"]}, "clashes"),
        ({"keep": ["sex", "Sex"]}, "clashes"),
        ({"as_of": date(2021, 1, 1)}, "after the valuation date"),
        ({"encoding": "utf-16"}, "not valid utf-16"),
    ],
)
def test_wrong_settings(tmp_path, setting, cause):
    assert cause in str(refusal(tmp_path, CLEAN_TEXT, **setting))


def test_a_frame_may_mark_empty_cells_with_nan(tmp_path):
    nan = float("nan")
    frame = pl.DataFrame({"id": [1.0, 2.0], "age": 65, "sex": "F", "amount": [1, nan], "term_years": nan}, strict=False)
    reading = read(tmp_path, frame, keep=["sex"], **LENIENT)
    assert policies(reading).rows() == [("1", date(1955, 12, 31), "F", 1.0, None, "F")]
    assert reading.rejects.select("line", "column").rows() == [(2, "amount")]


@pytest.mark.parametrize(("start", "size"), [(0, 1), (3, 2**17), (5, 300_001), (100, 10**7), (10**7, 10)])
def test_lines_are_counted_in_just_the_bytes_asked_for(start, size):
    content = b"1,plain\n" * 20_000 + b'2,"quoted"\n' * 20_000
    part = content[start : start + size]
    assert count_lines(io.BytesIO(content), start, size) == (part.count(b"\n"), len(part))
