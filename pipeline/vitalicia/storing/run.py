"""One run's tables, while it is being written or once it is stored."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from functools import cached_property, lru_cache
from io import BytesIO
from pathlib import Path

import numpy as np
import polars as pl

from vitalicia.core.basis.scenarios import BASE
from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.saying.codes import decoded, encoded
from vitalicia.saying.messages import common
from vitalicia.saying.messages.store import CHANGED, HAS_NO_DETAIL, IS_DAMAGED, MISSING
from vitalicia.saying.wording import Message, as_message
from vitalicia.storing.columns import Type
from vitalicia.storing.damage import is_sound
from vitalicia.storing.layout import DETAIL_FOLDER, RUNS, is_pruned, table_files, table_in, written_whole
from vitalicia.storing.manifest import DamagedRun, Manifest
from vitalicia.storing.recognising import recognised
from vitalicia.storing.store import Store
from vitalicia.storing.tables import DETAIL, LATER_COLUMNS, TABLES

_NOTED = ".messages"  # a line for each, until the run is sealed
_FEW_ROWS = 10_000  # for which an Enum saves less than its metadata costs
_DTYPES: dict[Type, pl.DataType] = {
    "VARCHAR": pl.String(),
    "VARCHAR[]": pl.List(pl.String),
    "DOUBLE": pl.Float64(),
    "BIGINT": pl.Int64(),
    "INTEGER": pl.Int32(),
    "TINYINT": pl.Int8(),
    "BOOLEAN": pl.Boolean(),
    "DATE": pl.Date(),
    "TIMESTAMP": pl.Datetime("us"),
}


@frozen
class StoredRun:
    id: str
    folder: Path

    @cached_property
    def manifest(self) -> Manifest:
        return Manifest.read(self.folder)

    @property
    def valuation_date(self) -> date:
        return date.fromisoformat(self.id[:10])

    def files(self, name: str) -> list[Path]:
        """Never fewer than were stored: a table that was lost or pruned must not pass for an empty one."""
        if self.folder.parent.name != RUNS:  # it is being written
            return [self.folder / file for file in table_files(self.folder) if table_in(file) == name]
        digests = {file: digest for file, digest in sorted(self.manifest.files.items()) if table_in(file) == name}
        for file, digest in digests.items():
            if not is_sound(self.folder / file, None if name in DETAIL else digest):  # totals are small
                if name in DETAIL:
                    self.require_detail()
                raise self.damaged(file)
        return [self.folder / file for file in digests]

    def damaged(self, file: str) -> DamagedRun:
        fault = CHANGED if (self.folder / file).exists() else MISSING
        return DamagedRun(IS_DAMAGED(run=self.id, faults=fault(file=file)))

    def path(self, name: str, part: int | None = None) -> Path:
        folder = self.folder / DETAIL_FOLDER if name in DETAIL else self.folder
        return folder / (f"{name}.parquet" if part is None else f"{name}.{part:06}.parquet")

    @property
    def has_detail(self) -> bool:
        return (self.folder / DETAIL_FOLDER).is_dir()

    def scan(self, name: str) -> pl.LazyFrame:
        """A table without its `run_id`. It is empty where the run has none."""
        files = self.files(name)
        return scan_table(name, files) if files else pl.LazyFrame(schema=schema_of(name))

    def table(self, name: str) -> pl.DataFrame:
        if name in DETAIL or self.folder.parent.name != RUNS or not (files := self.files(name)):
            return self.scan(name).collect()
        digests = (self.manifest.files[file.relative_to(self.folder).as_posix()] for file in files)
        return _totals(name, tuple(zip(files, digests, strict=True))).clone()

    def base_value(self) -> float:
        return float(self.table("results").filter(scenario=BASE)["pv"].item())

    def require_detail(self) -> None:
        if is_pruned(self.folder):
            raise InputError(HAS_NO_DETAIL(run=self.id))

    def write(self, name: str, frame: pl.DataFrame, part: int | None = None, extra: tuple[str, ...] = ()) -> None:
        """Writes the table's columns, and the `extra` ones as they are. A later column may be left out."""
        optional = LATER_COLUMNS.get(name, {})
        as_id = pl.Enum([self.id]) if frame.height > _FEW_ROWS else pl.String
        ids = pl.Series("run_id", [self.id], as_id).new_from_index(0, frame.height)
        given = set(frame.columns)
        wanted = {each: dtype for each, dtype in schema_of(name).items() if each in given or each not in optional}
        rows = pl.DataFrame(
            [ids, *(_as(frame[each], dtype) for each, dtype in wanted.items()), *map(frame.get_column, extra)]
        )
        for column in rows:
            if column.dtype.is_float() and not _is_finite(column):
                raise too_large(name, column.name)
        # Parquet holds an Enum as text, and only the metadata would make readers take it for anything else.
        plain = tuple((column, pl.String() if dtype == pl.Enum else dtype) for column, dtype in rows.schema.items())
        metadata = _metadata_of(plain) if pl.Enum in rows.dtypes else None
        with written_whole(self.path(name, part)) as draft:
            rows.write_parquet(draft, compression="snappy", metadata=metadata)

    def note(self, messages: Iterable[Message]) -> None:
        """For those whose English the run stores, so that a report can say them in any language."""
        with (self.folder / _NOTED).open("a", encoding="utf-8") as noted:  # a step may be in another process
            noted.writelines(encoded({"text": str(each), "message": encoded(each)}) + "\n" for each in messages)

    def english(self, message: Message) -> str:
        """The text to store for it. It is noted."""
        self.note([message])
        return str(message)

    def write_messages(self) -> None:
        """Those that were noted."""
        rows = pl.read_ndjson((self.folder / _NOTED).read_bytes(), schema=schema_of("messages"))
        self.write("messages", rows.unique("text", keep="first").sort("text"))

    def message(self, text: str, is_name: bool = False) -> Message:
        """The one behind a stored text. A text that has none is marked as English, unless it is a name."""
        found = recognised(text, is_name) if self._messages is None else None
        with suppress(KeyError):  # it has none, or one of a later release
            found = found or decoded((self._messages or {})[text])
        return found or (common.AS_WRITTEN(text=text) if is_name else as_message(text))

    @cached_property
    def _messages(self) -> dict[str, str] | None:
        """None in a run of version 0.1.0."""
        return dict(self.table("messages").iter_rows()) if self.files("messages") else None


@lru_cache(maxsize=64)
def _totals(name: str, digests: tuple[tuple[Path, str], ...]) -> pl.DataFrame:
    """A report or a walk asks for the same few many times. The files have just been found to have these digests."""
    return scan_table(name, [file for file, _ in digests]).collect()


def _as(column: pl.Series, dtype: pl.DataType) -> pl.Series:
    # Text that repeats is written three times faster from an Enum.
    return column if column.dtype == dtype or (dtype == pl.String and column.dtype == pl.Enum) else column.cast(dtype)


def _is_finite(column: pl.Series) -> bool:
    return bool(np.isfinite(column.drop_nulls().to_numpy() if column.has_nulls() else column.to_numpy()).all())


def too_large(table: str, column: str) -> InputError:
    return InputError(
        f"A figure in {table}.{column} is too large to compute. "
        "Look for an absurd amount, rate or escalation in the inputs."
    )


@lru_cache(maxsize=256)
def _metadata_of(schema: tuple[tuple[str, pl.DataType], ...]) -> dict[str, str]:
    pl.DataFrame(schema=schema).write_parquet(empty := BytesIO())
    return pl.read_parquet_metadata(empty.getvalue())


def open_run(store: Store, reference: str | None = None) -> StoredRun:
    """`Store.find` says what may name a run."""
    run_id = store.find(reference)
    return StoredRun(run_id, store.folder(run_id))


def schema_of(table: str) -> dict[str, pl.DataType]:
    return {column: _DTYPES[kind] for column, kind in TABLES[table].items()}


def scan_table(name: str, files: list[Path]) -> pl.LazyFrame:
    """Parts of a table, without `run_id`, and with nulls for each later column that a part lacks."""
    if name not in LATER_COLUMNS:
        return scan_files(files).drop("run_id")
    schema = {"run_id": pl.String(), **schema_of(name)}
    rows = pl.scan_parquet(files, glob=False, hive_partitioning=False, schema=schema, missing_columns="insert")
    return rows.drop("run_id")


def scan_files(files: list[Path]) -> pl.LazyFrame:
    # A folder's name is the user's text: it is no pattern and no partition.
    return pl.scan_parquet(files, glob=False, hive_partitioning=False)
