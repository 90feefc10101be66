"""Finds ids that occur more than once over all parts, holding only eight bytes for each row."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import polars as pl

from vitalicia.reading import compiled
from vitalicia.work.parallel import map_on_threads
from vitalicia.work.scratch import read_columns


def find_repeated(files: Sequence[Path], column: str, rows: int) -> tuple[pl.Series, set[Path]]:
    """The repeated ids, and the files that hold any of them."""

    def ids_in(path: Path) -> pl.Series:
        return read_columns(path, lambda name: name == column).to_series().drop_nulls()

    hashes, filled = np.empty(rows, np.uint64), 0
    for some in map_on_threads(lambda path: ids_in(path).hash().to_numpy(), files):
        hashes[filled : filled + len(some)] = some
        filled += len(some)
    hashes = hashes[:filled]
    if filled:  # the lower half and the upper are sorted side by side
        hashes.partition(filled // 2)
        list(map_on_threads(np.ndarray.sort, np.split(hashes, [filled // 2])))
    suspects = pl.Series(hashes[1:][hashes[1:] == hashes[:-1]]).implode()
    if not len(suspects[0]):
        return pl.Series(column, [], pl.String), set()

    # Different ids may share a hash, so the ids themselves decide.
    def suspects_in(path: Path) -> pl.Series:
        ids = ids_in(path)
        return ids.filter(ids.hash().is_in(suspects))

    found = list(map_on_threads(suspects_in, files))
    ids = pl.concat(found)
    return ids.filter(ids.is_duplicated()).unique(), {
        path for path, some in zip(files, found, strict=True) if len(some)
    }


def ends_if_ascending(ids: pl.Series) -> list[str] | None:
    """The first id and the last. Most extracts are sorted by id, and seeing that is far quicker than hashing."""
    ids = ids.drop_nulls()
    if compiled.pays_for(len(ids)):
        from vitalicia.reading.compiled.short_cells import surely_ascend

        if surely_ascend(ids):
            return [ids[0], ids[-1]]
    return [*ids[:1], *ids[1:][-1:]] if _rise(ids) else None


def all_ascend(ends: Iterable[list[str] | None]) -> bool:
    """Of what `ends_if_ascending` gave for each piece, in order."""
    found: list[str] = []
    for some in ends:
        if some is None:
            return False
        found += some
    return _rise(pl.Series(found, dtype=pl.String))


def _rise(ids: pl.Series) -> bool:
    return (ids[1:] > ids[:-1]).all()
