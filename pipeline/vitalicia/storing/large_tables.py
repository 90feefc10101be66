"""`policies` and `cohort_values`, which are most of a store.

Arrow writes them, since it lets each column have the encoding that suits it, which halves the time. A small part is
written as any other table is, so a small run never loads Arrow.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from vitalicia.core.contracts.cohorts import TOTALS
from vitalicia.core.numerics.arrays import Floats
from vitalicia.storing.layout import flush, written_whole
from vitalicia.storing.run import StoredRun, scan_files, schema_of, too_large

if TYPE_CHECKING:
    import pyarrow as pa

WORTH_ARROW = 10_000  # policies or cohorts
_ROWS_AT_ONCE = 2**17


def write_policies(run: StoredRun, part: int, policies: pl.DataFrame) -> None:
    """Any columns besides the table's own are kept ones, of text."""
    own = schema_of("policies")
    kept = tuple(name for name in policies.columns if name not in own)
    if policies.height < WORTH_ARROW:
        run.write("policies", policies, part, kept)
        return
    columns = [*(policies[name].cast(dtype) for name, dtype in own.items()), *(policies[name] for name in kept)]
    arrays = {"run_id": _labels([run.id], policies.height)} | {column.name: _array(column) for column in columns}
    _write(
        run.path("policies", part),
        arrays,
        row_group_size=_ROWS_AT_ONCE,
        compression={name: "none" if name in ("cohort", "amount") else "snappy" for name in arrays},
        use_dictionary=["run_id", *kept],
        write_statistics=[name for name in arrays if name != "premium"],
    )


def write_unit_values(
    run: StoredRun, part: int, scenarios: Sequence[str], cohorts: range, values: Mapping[str, Floats]
) -> None:
    """Each of `values` is a column, by scenario and cohort. The others are left empty. They would not compress."""
    rows = len(scenarios) * len(cohorts)
    columns = {"cohort": pl.Series(np.tile(np.arange(cohorts.start, cohorts.stop), len(scenarios)))}
    for name in [name for name in schema_of("cohort_values") if name not in ("scenario", "cohort")]:
        if name in values and not np.isfinite(values[name].sum()):
            raise too_large("cohort_values", name)
        columns[name] = pl.Series(values[name].ravel()) if name in values else pl.Series(dtype=pl.Float64).clear(rows)
    if len(cohorts) < WORTH_ARROW:
        names = pl.Series(scenarios, dtype=pl.Enum(scenarios)).gather(np.arange(rows) // len(cohorts))
        run.write("cohort_values", pl.DataFrame(columns | {"scenario": names}), part)
        return
    labels = {"run_id": _labels([run.id], rows), "scenario": _labels(scenarios, len(cohorts))}
    _write(
        run.path("cohort_values", part),
        labels | {name: _array(column) for name, column in columns.items()},
        compression="none",
        use_dictionary=["run_id", "scenario"],
        write_statistics=["run_id", "cohort"],
    )


def read_base_values(path: Path, cohorts: int) -> Floats:
    """Σ PV_t of one file, by TOTALS and cohort. The base scenario comes first, and Arrow reads no further."""
    columns = [f"pv_{total}" for total in TOTALS]
    if cohorts < WORTH_ARROW:
        return scan_files([path]).head(cohorts).select(columns).collect().fill_null(0.0).to_numpy().T
    import pyarrow as pa
    import pyarrow.parquet

    with pa.OSFile(str(path)) as file:
        stored = pyarrow.parquet.ParquetFile(file, buffer_size=2**20, pre_buffer=False)
        rows = next(stored.iter_batches(cohorts, columns=columns, use_threads=False))
    return pl.DataFrame(rows).fill_null(0.0).to_numpy().T


def _write(path: Path, arrays: Mapping[str, "pa.Array"], **options: object) -> None:
    import pyarrow as pa
    import pyarrow.parquet

    fields = [pa.field(name, array.type, nullable=array.null_count > 0) for name, array in arrays.items()]
    with written_whole(path) as draft, pa.OSFile(str(draft), "wb") as file:
        pyarrow.parquet.write_table(
            pa.Table.from_arrays(list(arrays.values()), schema=pa.schema(fields)),
            file,
            column_encoding={"cohort": "DELTA_BINARY_PACKED"},
            write_batch_size=_ROWS_AT_ONCE,
            store_schema=False,  # or readers would take the run's id for a category
            **options,
        )
    if len(arrays["run_id"]) >= _ROWS_AT_ONCE:  # now, while other threads work, and not at the end with none
        flush(path)


def _array(column: pl.Series) -> "pa.Array":
    """`pa.array` would first load pandas, if that is installed."""
    return column.to_arrow(compat_level=pl.CompatLevel.newest())


def _labels(texts: Sequence[str], rows: int) -> "pa.Array":
    """Each text in turn, for that many rows."""
    import pyarrow as pa

    places = _array(pl.Series(np.repeat(np.arange(len(texts), dtype=np.int32), rows)))
    dictionary = pl.Series(texts).to_arrow(compat_level=pl.CompatLevel.oldest())
    return pa.DictionaryArray.from_arrays(places, dictionary, safe=False)
