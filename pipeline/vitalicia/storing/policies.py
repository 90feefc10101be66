"""Writes `policies`. Arrow lets each column have the encoding that suits it, which halves the time."""

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet

from vitalicia.storing.layout import start_flush, written_whole
from vitalicia.storing.run import StoredRun, schema_of

_TABLE = "policies"
_ROWS_IN_A_GROUP = 2**17


def write_policies(run: StoredRun, part: int, policies: pl.DataFrame) -> None:
    """Any columns besides the table's own are kept ones, of text."""
    own = schema_of(_TABLE)
    kept = [name for name in policies.columns if name not in own]
    columns = [*(policies[name].cast(dtype) for name, dtype in own.items()), *(policies[name] for name in kept)]
    arrays = {"run_id": _repeated(run.id, policies.height)}
    arrays |= {column.name: column.to_arrow(compat_level=pl.CompatLevel.newest()) for column in columns}
    fields = [pa.field(name, array.type, nullable=array.null_count > 0) for name, array in arrays.items()]
    with written_whole(run.path(_TABLE, part)) as draft, pa.OSFile(str(draft), "wb") as file:
        pyarrow.parquet.write_table(
            pa.Table.from_arrays(list(arrays.values()), schema=pa.schema(fields)),
            file,
            row_group_size=_ROWS_IN_A_GROUP,
            compression={name: "none" if name in ("cohort", "amount") else "snappy" for name in arrays},
            use_dictionary=["run_id", *kept],
            column_encoding={"cohort": "DELTA_BINARY_PACKED"},
            write_statistics=[name for name in arrays if name != "premium"],
            write_batch_size=_ROWS_IN_A_GROUP,
            store_schema=False,  # or readers would take the run's id for a category
        )
    start_flush(run.path(_TABLE, part))


def _repeated(text: str, rows: int) -> "pa.Array":
    """`pa.array` would first load pandas, if that is installed."""
    places = pa.Array.from_buffers(pa.int8(), rows, [None, pa.py_buffer(np.zeros(rows, np.int8))])
    return pa.DictionaryArray.from_arrays(
        places, pl.Series([text]).to_arrow(compat_level=pl.CompatLevel.oldest()), safe=False
    )
