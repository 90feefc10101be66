"""The two largest tables are written column by column. Three independent readers must find in them what was written."""

import hashlib

import duckdb
import numpy as np
import polars as pl
import pyarrow.parquet
import pytest
from polars.testing import assert_frame_equal

from vitalicia.core.contracts.cohorts import TOTALS
from vitalicia.errors import InputError
from vitalicia.storing import large_tables
from vitalicia.storing.large_tables import read_base_values, write_policies, write_unit_values
from vitalicia.storing.run import StoredRun, schema_of
from vitalicia.storing.staging import Digests
from vitalicia.work import scratch


def read_by_duckdb(*paths, where="true"):
    with duckdb.connect() as plain:
        return pl.from_arrow(plain.read_parquet(list(map(str, paths))).filter(where).to_arrow_table())


READERS = {
    "polars": pl.read_parquet,
    "arrow": lambda path: pl.from_arrow(pyarrow.parquet.read_table(path)),
    "duckdb": read_by_duckdb,
}


@pytest.fixture(params=[0, 150, 10**6], ids=["by Arrow", "by both", "by polars"])
def run(tmp_path, request, monkeypatch):
    monkeypatch.setattr(large_tables, "WORTH_ARROW", request.param)
    run = StoredRun("2020-12-31-0123456789ab", tmp_path)
    run.path("policies").parent.mkdir()
    return run


def as_stored(run, table, rows):
    kept = [name for name in rows.columns if name not in schema_of(table)]
    own = [
        (pl.col(name) if name in rows else pl.lit(None)).cast(dtype).alias(name)
        for name, dtype in schema_of(table).items()
    ]
    return rows.select(pl.lit(run.id).alias("run_id"), *own, *(rows[name] for name in kept))


def write_random_values(run, part, scenarios, cohorts):
    pv, tpv = np.random.default_rng(part).normal(size=(2, len(scenarios), len(cohorts)))
    write_unit_values(run, part, scenarios, cohorts, {"pv_amount": pv, "tpv_amount": tpv})
    keys = {"scenario": np.repeat(scenarios, len(cohorts)), "cohort": np.tile(cohorts, len(scenarios))}
    return as_stored(run, "cohort_values", pl.DataFrame(keys | {"pv_amount": pv.ravel(), "tpv_amount": tpv.ravel()}))


@pytest.mark.parametrize("read", READERS.values(), ids=READERS)
@pytest.mark.parametrize(
    ("scenarios", "cohorts"),
    [
        (["base"], range(1)),
        (["base", "año 2 'ñ' 死"], range(5, 7)),
        (["base", "b", "a"], range(63, 63 + 50_000)),
        ([f"s{n}" for n in range(300)], range(2**33, 2**33 + 3)),
    ],
    ids=lambda each: str(len(each)),
)
def test_unit_values_are_read_as_written(run, read, scenarios, cohorts):
    expected = write_random_values(run, 0, scenarios, cohorts)
    assert_frame_equal(read(run.path("cohort_values", 0)), expected, check_exact=True)


@pytest.mark.parametrize(
    "condition",
    [
        *(f"cohort = {cohort}" for cohort in (0, 199, 200, 255, 256, 299)),
        *(f"scenario = '{name}'" for name in ("base", "Z", "ñ")),
        "pv_amount > 1",
        "pv_premium IS NULL",
        "pv_amount IS NOT NULL",
    ],
)
def test_statistics_hide_no_row_from_a_query(run, condition):
    parts = [
        write_random_values(run, n, ["base", "ñ", "Z"], each) for n, each in enumerate([range(200), range(200, 300)])
    ]
    expected, files = pl.concat(parts).filter(pl.sql_expr(condition)), run.files("cohort_values")
    assert expected.height
    for found in (
        read_by_duckdb(*files, where=condition),
        pl.scan_parquet(files).filter(pl.sql_expr(condition)).collect(),
    ):
        assert_frame_equal(found, expected, check_row_order=False, check_exact=True)


@pytest.mark.parametrize("cohorts", [1, 200_000])
def test_the_base_values_are_read_back_alone(run, cohorts):
    base = write_random_values(run, 0, ["base", "a"], range(cohorts)).filter(scenario="base")
    expected = base.select(f"pv_{total}" for total in TOTALS).fill_null(0.0).to_numpy().T
    assert np.array_equal(read_base_values(run.path("cohort_values", 0), cohorts), expected)


@pytest.mark.parametrize("worth_arrow", [0, 10**6])
@pytest.mark.parametrize("wanted", [(), ("^.*$",), ("sex", "^.*$", "amount")])
def test_a_scratch_file_gives_the_columns_and_rows_asked_for(tmp_path, monkeypatch, worth_arrow, wanted):
    monkeypatch.setattr(scratch, "WORTH_ARROW", worth_arrow)
    sex = pl.Series(["M", None, "F"], dtype=pl.Enum(["M", "F"]))
    frame = pl.DataFrame({"sex": sex, "^.*$": ["a", "ñ", None], "amount": [1.0, None, 3.0]})
    scratch.write_whole(frame, path := tmp_path / "part")
    found = scratch.read_columns(path, wanted.__contains__, slice(1, 3))
    assert (found.height, tuple(found.columns)) == (2, wanted)
    assert all(found[name].equals(frame[name][1:], check_dtypes=True) for name in wanted)


@pytest.mark.parametrize("value", [np.inf, np.nan])
def test_a_unit_value_that_is_no_number_is_refused(run, value):
    with pytest.raises(InputError, match=r"cohort_values\.tpv_amount is too large"):
        write_unit_values(
            run, 0, ["base"], range(2), {"pv_amount": np.ones((1, 2)), "tpv_amount": np.array([[1.0, value]])}
        )
    assert not run.files("cohort_values")


@pytest.mark.parametrize("read", READERS.values(), ids=READERS)
@pytest.mark.parametrize("rows", [0, 3])
def test_policies_are_read_as_written_with_their_kept_columns(run, read, rows):
    own = {
        "policy_id": ["007", "a long id that is no short text", "ñ"],
        "cohort": [9, 0, 2**40],
        "amount": [0.1, 0, 3e9],
    }
    kept = {"Ramo. nº": ["a", None, ""], "^.*$": [None] * 3, "cohort.x": ["1", "1", "2"]}
    policies = pl.DataFrame(own | {"premium": [None, 2.5, None]}, strict=False)
    policies = policies.hstack(pl.DataFrame(kept, dict.fromkeys(kept, pl.String))).head(rows)
    write_policies(run, 0, policies)
    assert_frame_equal(read(run.path("policies", 0)), as_stored(run, "policies", policies), check_exact=True)


def test_a_table_written_again_or_late_is_hashed_as_it_stands(run):
    for part in range(3):
        write_random_values(run, part, ["base"], range(9 if part == 2 else 20_000))  # only large ones are begun early
    (digests := Digests()).now(run.path("cohort_values", 1))
    with digests.meanwhile(run.folder):
        early = digests.of(run.folder)
        write_random_values(run, 1, ["cafe"], range(20_000))
    write_random_values(run, 3, ["base"], range(9))
    found = digests.of(run.folder)
    assert found == {file: hashlib.sha256((run.folder / file).read_bytes()).hexdigest() for file in found}
    assert (len(found), len(found.items() - early.items())) == (4, 2)
