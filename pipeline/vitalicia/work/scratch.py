"""The files in which one piece of work leaves a frame for the next."""

import os
from collections.abc import Callable
from pathlib import Path
from uuid import uuid4

import polars as pl

from vitalicia.work.held import once_free

WORTH_ARROW = 2**19  # bytes. A small run does not load it


def write_whole(frame: pl.DataFrame, path: Path, rows_in_batch: int | None = None) -> None:
    """A piece of work may run twice, even at once, so its file appears whole or not at all."""
    unfinished = path.with_name(f"{uuid4().hex}.unfinished")
    # Given a path, polars truncates the file, and ext4 then sends to the disk what need never leave memory.
    with unfinished.open("xb") as file:
        frame.write_ipc(file, record_batch_size=rows_in_batch)
    once_free(lambda: unfinished.replace(path))


def beside(path: Path, what: str) -> Path:
    """For something that was worked out from that file."""
    return path.with_name(f"{path.name}.{what}")


def read_columns(path: Path, is_wanted: Callable[[str], bool], rows: slice = slice(None)) -> pl.DataFrame:
    """Of a file from `write_whole`. polars checks its text again, and takes several times longer than Arrow."""
    if path.stat().st_size < WORTH_ARROW:
        frame = pl.read_ipc(path.read_bytes())[rows]
        return frame.drop(pl.selectors.by_index([at for at, name in enumerate(frame.columns) if not is_wanted(name)]))
    import pyarrow as pa

    # Mapping saves a copy, but Windows would refuse to replace or remove the file while any column is in use.
    with pa.OSFile(str(path)) if os.name == "nt" else pa.memory_map(str(path)) as file:
        table = pa.ipc.open_file(file, options=pa.ipc.IpcReadOptions(use_threads=False)).read_all()
    return pl.DataFrame(table.select([name for name in table.schema.names if is_wanted(name)])[rows])
