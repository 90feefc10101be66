"""What may stand for a file: its path, or a table of polars, pandas or Arrow, or of plain lists."""

import os
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, Protocol

import polars as pl

from vitalicia.errors import InputError
from vitalicia.reading.opening.batches import with_plain_types


class ArrowStream(Protocol):
    """How pandas, Arrow and DuckDB all hand over a table."""

    def __arrow_c_stream__(self, requested_schema: object = None) -> object: ...


PathLike = str | os.PathLike[str]
Frame = pl.DataFrame | pl.LazyFrame | ArrowStream | Mapping[str, object] | Sequence[Mapping[str, object]]


def frame_of(table: Frame, what: str) -> pl.DataFrame:
    try:
        return with_plain_types(_in_polars(table))
    except (TypeError, ValueError, RuntimeError, pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
        raise InputError(f"The {what} must be a path, or a table with one type in each column: {error}") from None


def _in_polars(table: Any) -> pl.DataFrame:
    if isinstance(table, pl.DataFrame | pl.LazyFrame):
        return table.collect() if isinstance(table, pl.LazyFrame) else table
    if type(table).__module__.startswith("pandas"):  # told by name, since it may not be installed
        table = table.reset_index() if any(name is not None for name in table.index.names) else table.copy(deep=False)
        for place, dtype in enumerate(table.dtypes):
            if str(dtype).startswith(("object", "decimal256")) and _has_decimals(cells := table.iloc[:, place]):
                table.isetitem(place, _numbers(cells.astype(object).where(cells.notna(), None)).to_pandas().array)
        return pl.DataFrame(pl.from_pandas(table))
    if isinstance(table, Mapping):
        table = {
            name: _numbers(cells) if isinstance(cells, list | tuple) and _has_decimals(cells) else cells
            for name, cells in table.items()
        }
    elif hasattr(table, "__arrow_c_stream__"):
        import pyarrow as pa

        table = pa.table(table)
        for place, column in enumerate(table.schema):
            if pa.types.is_decimal256(column.type):
                table = table.set_column(place, column.name, _numbers(table[place].to_pylist()).to_arrow())
    elif isinstance(table, Sequence) and all(isinstance(row, Mapping) for row in table):
        decimal = {name for row in table for name, cell in row.items() if isinstance(cell, Decimal)}
        numbers = {name: _numbers(row.get(name) for row in table).to_list() for name in sorted(decimal)}
        table = [{**row, **{name: cells[at] for name, cells in numbers.items()}} for at, row in enumerate(table)]
    return pl.DataFrame(table, infer_schema_length=None)  # a term may first appear in the last row


def _has_decimals(cells: Iterable[object]) -> bool:
    return Decimal in set(map(type, cells))


def _numbers(cells: Iterable[object]) -> pl.Series:
    """Polars has no type for a decimal of over 38 digits, nor for decimals among floats."""
    return with_plain_types(pl.Series(list(cells), dtype=pl.Object).to_frame()).to_series()
