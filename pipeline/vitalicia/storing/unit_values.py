"""Writes `cohort_values`, which is most of a store. Arrow takes its numbers uncopied, and packs its keys to nothing."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet

from vitalicia.core.arrays import Floats
from vitalicia.storing.layout import start_flush, written_whole
from vitalicia.storing.run import StoredRun, too_large
from vitalicia.storing.tables import TABLES

_TABLE = "cohort_values"
_KEYS = ("run_id", "scenario", "cohort")
_ROWS_AT_ONCE = 2**16


def write_unit_values(
    run: StoredRun, part: int, scenarios: Sequence[str], cohorts: range, values: Mapping[str, Floats]
) -> None:
    """Each of `values` is a column, by scenario and cohort. The others are left empty."""
    rows = len(scenarios) * len(cohorts)
    keys = (
        *_names(run.id, tuple(scenarios), len(cohorts)),
        np.tile(np.arange(cohorts.start, cohorts.stop), len(scenarios)),
    )
    columns = dict(zip(_KEYS, keys, strict=True))
    for name in (name for name in TABLES[_TABLE] if name not in _KEYS):
        if name in values and not np.isfinite(values[name].sum()):
            raise too_large(_TABLE, name)
        columns[name] = values[name].ravel() if name in values else _nothing(rows)
    arrays = {name: _as_arrow(column) for name, column in columns.items()}
    fields = [pa.field(name, array.type, nullable=array.null_count > 0) for name, array in arrays.items()]
    with written_whole(run.path(_TABLE, part)) as draft, pa.OSFile(str(draft), "wb") as file:
        pyarrow.parquet.write_table(
            pa.Table.from_arrays(list(arrays.values()), schema=pa.schema(fields)),
            file,
            compression="none",  # no two values share their digits
            use_dictionary=list(_KEYS[:2]),
            column_encoding={"cohort": "DELTA_BINARY_PACKED"},
            write_statistics=["run_id", "cohort"],  # every part holds every scenario
            write_batch_size=_ROWS_AT_ONCE,
            store_schema=False,  # or readers would take the names for categories
        )
    start_flush(run.path(_TABLE, part))


def _as_arrow(column: "pa.Array | Floats") -> "pa.Array":
    """`pa.array` would first load pandas, if that is installed."""
    if not isinstance(column, np.ndarray):
        return column
    return pa.Array.from_buffers(pa.from_numpy_dtype(column.dtype), len(column), [None, pa.py_buffer(column)])


@lru_cache(maxsize=2)
def _names(run_id: str, scenarios: tuple[str, ...], cohorts: int) -> tuple["pa.Array", ...]:
    """Most parts have the same."""
    places = np.repeat(np.arange(len(scenarios), dtype=np.int32), cohorts)
    return tuple(
        pa.DictionaryArray.from_arrays(
            _as_arrow(codes), pl.Series(names).to_arrow(compat_level=pl.CompatLevel.oldest())
        )
        for codes, names in ((np.zeros_like(places), [run_id]), (places, scenarios))
    )


@lru_cache(maxsize=2)
def _nothing(rows: int) -> "pa.Array":
    return pa.nulls(rows, pa.float64())
