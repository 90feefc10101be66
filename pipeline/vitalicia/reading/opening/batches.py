"""A batch is a run of rows that any process can read by itself."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from numbers import Number
from pathlib import Path
from typing import Protocol

import polars as pl

from vitalicia.errors import InputNotReady
from vitalicia.frozen import frozen

BATCH_ROWS = 500_000
_SAMPLE_ROWS = 2_000


class RowBatch(Protocol):
    @property
    def rows(self) -> int: ...

    @property
    def is_last(self) -> bool: ...

    def read(self) -> pl.DataFrame:
        """`line`, and the cells in columns named by position: "0", "1", …

        Beside a workbook's text column "3" stands "number:3", with the cells that are numbers in their own right.
        `flaw`, where present, says why a row could not be split, and `inner_quote` marks a quote that was kept as text.
        """

    def sample(self) -> "RowBatch":
        """Its first rows."""


@frozen
class ParquetBatch:
    name: str
    path: Path
    columns: dict[str, str]  # the file's name: ours
    offset: int
    rows: int
    is_last: bool

    def read(self) -> pl.DataFrame:
        with parquet_errors(self.name):
            rows = pl.scan_parquet(self.path, glob=False).slice(self.offset, self.rows)
            frame = rows.select(
                pl.selectors.by_name(theirs).alias(ours) for theirs, ours in self.columns.items()
            ).collect()
        if "line" not in frame.columns:
            frame = frame.with_columns(line=pl.int_range(self.offset + 1, self.offset + 1 + frame.height))
        return with_plain_types(frame)

    def sample(self) -> "ParquetBatch":
        return replace(self, rows=min(self.rows, _SAMPLE_ROWS), is_last=False)


def parquet_batches(name: str, path: Path, columns: dict[str, str]) -> list[RowBatch]:
    with parquet_errors(name):
        rows = pl.scan_parquet(path, glob=False).select(pl.len()).collect().item()
    return [
        ParquetBatch(name, path, columns, offset, min(BATCH_ROWS, rows - offset), offset + BATCH_ROWS >= rows)
        for offset in range(0, rows, BATCH_ROWS)
    ]


@contextmanager
def parquet_errors(name: str) -> Iterator[None]:
    try:
        yield
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
        raise InputNotReady(
            f"{name} is a damaged Parquet file, or is still being written. Get a whole copy, with no decimal column of "
            "over 38 digits."
        ) from None


def with_plain_types(frame: pl.DataFrame) -> pl.DataFrame:
    """Extension types and Python's objects as text, or as numbers where they are such: their 12.500 is no thousands."""
    return frame.with_columns(_plain(cells) for cells in frame if isinstance(cells.dtype, pl.BaseExtension | pl.Object))


def _plain(cells: pl.Series) -> pl.Series:
    if isinstance(cells.dtype, pl.BaseExtension):
        is_numeric = '"numeric"' in (cells.dtype.ext_metadata() or "")  # PostgreSQL's NUMERIC, through ADBC
        cells = cells.ext.storage()
    else:
        is_numeric = all(cell is None or (isinstance(cell, Number) and not isinstance(cell, bool)) for cell in cells)
        cells = pl.Series(cells.name, [None if cell is None else str(cell) for cell in cells], pl.String)
    # Whole numbers stay as they are written, since an id may have more digits than a float.
    if is_numeric and cells.dtype == pl.String and not cells.str.contains("^-?[0-9]+$").all():
        numbers = cells.cast(pl.Float64, strict=False)
        return numbers if numbers.null_count() == cells.null_count() else cells
    return cells
