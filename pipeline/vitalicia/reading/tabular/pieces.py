"""A piece is a run of rows that any process can read by itself."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Protocol
from uuid import uuid4

import polars as pl

from vitalicia.errors import InputNotReady

PIECE_ROWS = 500_000
_SAMPLE_ROWS = 2_000


@dataclass(frozen=True)
class Cells:
    """`line`, and columns named by position: "0", "1", …

    Beside a workbook's text column "3" stands "number:3", with the cells that are numbers in their own right.
    `flaw`, where present, says why a row could not be split, and `inner_quote` marks a quote that was kept as text.
    """

    frame: pl.DataFrame
    encoding: str | None = None  # where it could only be told from this piece


class Piece(Protocol):
    @property
    def rows(self) -> int: ...

    @property
    def is_last(self) -> bool: ...

    def read(self) -> Cells: ...

    def sample(self) -> "Piece":
        """Its first rows."""


@dataclass(frozen=True)
class ParquetPiece:
    name: str
    path: Path
    columns: dict[str, str]  # the file's name: ours
    offset: int
    rows: int
    is_last: bool

    def read(self) -> Cells:
        with parquet_errors(self.name):
            rows = pl.scan_parquet(self.path, glob=False).slice(self.offset, self.rows)
            frame = rows.select(
                pl.selectors.by_name(theirs).alias(ours) for theirs, ours in self.columns.items()
            ).collect()
        if "line" not in frame.columns:
            frame = frame.with_columns(line=pl.int_range(self.offset + 1, self.offset + 1 + frame.height))
        return Cells(frame)

    def sample(self) -> "ParquetPiece":
        return replace(self, rows=min(self.rows, _SAMPLE_ROWS), is_last=False)


def parquet_pieces(name: str, path: Path, columns: dict[str, str]) -> list[Piece]:
    with parquet_errors(name):
        rows = pl.scan_parquet(path, glob=False).select(pl.len()).collect().item()
    return [
        ParquetPiece(name, path, columns, offset, min(PIECE_ROWS, rows - offset), offset + PIECE_ROWS >= rows)
        for offset in range(0, rows, PIECE_ROWS)
    ]


@contextmanager
def parquet_errors(name: str) -> Iterator[None]:
    try:
        yield
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
        raise InputNotReady(f"{name} is a damaged Parquet file, or is still being written. Get a whole copy.") from None


def write_whole(frame: pl.DataFrame, path: Path, rows_in_batch: int | None = None) -> None:
    """A piece of work may run twice, even at once, so its file appears whole or not at all."""
    unfinished = path.with_name(f"{uuid4().hex}.unfinished")
    # Given a path, polars truncates the file, and ext4 then sends to the disk what need never leave memory.
    with unfinished.open("xb") as file:
        frame.write_ipc(file, record_batch_size=rows_in_batch)
    unfinished.replace(path)


def read_columns(path: Path, is_wanted: Callable[[str], bool]) -> pl.DataFrame:
    """Of a file from `write_whole`. polars would check its text again, which takes several times longer."""
    import pyarrow as pa

    # Mapping saves a copy, but Windows would refuse to replace or remove the file while any column is in use.
    with pa.OSFile(str(path)) if os.name == "nt" else pa.memory_map(str(path)) as file:
        table = pa.ipc.open_file(file, options=pa.ipc.IpcReadOptions(use_threads=False)).read_all()
    return pl.DataFrame(table.select([name for name in table.schema.names if is_wanted(name)]))
