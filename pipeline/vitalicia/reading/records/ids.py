"""Ids: those that span columns, those of persons, and those that are repeated.

An id may be a policy's number and a certificate's. The settings name its later parts `id/2`, …
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

from vitalicia.errors import InputError
from vitalicia.reading import compiled
from vitalicia.reading.records.kind import RecordKind
from vitalicia.reading.values.fields import Field
from vitalicia.settings.portfolio import JOINER
from vitalicia.work.parallel import map_on_threads
from vitalicia.work.scratch import read_columns


def is_later_part(name: str) -> bool:
    return name.partition(JOINER)[2].isdecimal()


def parts_of(whole: str, names: Iterable[str]) -> list[str]:
    return [name for name in names if name.partition(JOINER)[0] == whole]


def with_id_parts(kind: RecordKind, mapped: Iterable[str]) -> RecordKind:
    """With a field for each later part that `columns` maps."""
    ids, parts = [field.name for field in kind.fields if field.kind == "text"], list(filter(is_later_part, mapped))
    for whole in (name.partition(JOINER)[0] for name in parts):
        if whole not in ids:
            raise InputError(f"`columns` gives several headers for {whole}. Only {' or '.join(ids)} can span columns.")
    return replace(kind, fields=(*kind.fields, *(Field(name, "text", once_ignored=True) for name in parts)))


def joined_ids(frame: pl.DataFrame) -> pl.DataFrame:
    """An empty later part is left out. Without its first part, there is no id."""
    later = list(filter(is_later_part, frame.columns))
    for whole in dict.fromkeys(name.partition(JOINER)[0] for name in later):
        joined = pl.concat_str(parts_of(whole, frame.columns), separator=JOINER, ignore_nulls=True)
        frame = frame.with_columns(pl.when(pl.col(whole).is_not_null()).then(joined).alias(whole))
    return frame.drop(later)


# Says which rows are one person. Not "Persona" alone, which often holds física or jurídica.
PERSON_ID = Field(
    "person_id", "text", ("person", "person number"), ("id persona", "código persona", "nº persona"), once_ignored=True
)


def with_person_hashed(frame: pl.DataFrame) -> pl.DataFrame:
    """It is often a tax id, so only a hash of it leaves the reader. 01234567-l and 1234567L are the same."""
    if PERSON_ID.name not in frame.columns:
        return frame
    plain = pl.col(PERSON_ID.name).cast(pl.String).str.to_uppercase().str.replace_all(r"[\s./-]", "")
    frame = frame.with_columns(plain.str.strip_chars_start("0"))
    return frame.with_columns(pl.when(pl.col(PERSON_ID.name) != "").then(pl.col(PERSON_ID.name).hash()))


def find_repeated(files: Sequence[Path], column: str, rows: int) -> tuple[pl.Series, set[Path]]:
    """The repeated ids, and the files that hold any of them. It holds only eight bytes for each row."""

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
    """Of what `ends_if_ascending` gave for each batch, in order."""
    found: list[str] = []
    for some in ends:
        if some is None:
            return False
        found += some
    return _rise(pl.Series(found, dtype=pl.String))


def _rise(ids: pl.Series) -> bool:
    return (ids[1:] > ids[:-1]).all()
