"""Writes and reads `cohort_values`, which is most of a store. Its numbers go as they are, and its keys take no room."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import polars as pl

from vitalicia.core.contracts.cohorts import TOTALS
from vitalicia.core.numerics.arrays import Floats
from vitalicia.storing.layout import start_flush, written_whole
from vitalicia.storing.plain_parquet import counting, labels, no_numbers, numbers, write_columns
from vitalicia.storing.run import StoredRun, scan_files, too_large
from vitalicia.storing.tables import TABLES

_TABLE = "cohort_values"


def write_unit_values(
    run: StoredRun, part: int, scenarios: Sequence[str], cohorts: range, values: Mapping[str, Floats]
) -> None:
    """Each of `values` is a column, by scenario and cohort. The others are left empty."""
    pages, rows = len(scenarios), len(cohorts)
    columns = {
        "run_id": labels([run.id] * pages, rows),
        "scenario": labels(scenarios, rows),
        "cohort": counting(pages, cohorts),
    }
    for name in [name for name in TABLES[_TABLE] if name not in columns]:
        if name in values and not np.isfinite(values[name].sum()):
            raise too_large(_TABLE, name)
        columns[name] = numbers(values[name]) if name in values else no_numbers(pages, rows)
    with written_whole(run.path(_TABLE, part)) as draft, draft.open("xb") as file:
        write_columns(file, columns, rows)
    start_flush(run.path(_TABLE, part))


def read_unit_values(path: Path, scenarios: Sequence[str]) -> Floats:
    """Σ PV_t of one file, by TOTALS, scenario and cohort."""
    columns = [pl.col(f"pv_{total}").fill_null(0.0) for total in TOTALS]
    rows = scan_files([path]).filter(pl.col("scenario").is_in(scenarios)).select("scenario", *columns).collect()
    return np.stack([rows.filter(scenario=name).drop("scenario").to_numpy().T for name in scenarios], axis=1)
