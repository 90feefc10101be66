"""A database as a destination. Each date is one transaction."""

import zlib
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from io import BytesIO
from pathlib import Path
from typing import Any

import polars as pl
import pyarrow.parquet
import sqlalchemy as sa

from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.reading.remote.databases import connected, database_errors
from vitalicia.settings.addresses import Address
from vitalicia.storing.publishing.destination import FAILURE, INDEX, Published
from vitalicia.work.parallel import Progress

_ROWS_IN_A_BATCH = 50_000
_KEYS: dict[str, sa.types.TypeEngine[Any]] = {
    "entity": sa.Unicode(40),
    "valuation_date": sa.Date(),
    "run_id": sa.String(23),
}
_TYPES: dict[Any, sa.types.TypeEngine[Any]] = {
    pl.String: sa.UnicodeText(),
    pl.Boolean: sa.Boolean(),
    pl.Date: sa.Date(),
    pl.Datetime: sa.DateTime(),
}


@contextmanager
def database_at(address: Address, schema: str | None, progress: Progress) -> Iterator["Database"]:
    with connected(address, FAILURE(address=str(address))) as connection:
        index = sa.Table(
            INDEX,
            sa.MetaData(schema=schema),
            *(sa.Column(name, kind, primary_key=name != "run_id") for name, kind in _KEYS.items()),
            sa.Column("tables", sa.UnicodeText()),
            sa.Column("approved_by", sa.UnicodeText()),
            sa.Column("approved_at", sa.DateTime()),
        )
        yield Database(address, connection, index, progress)


@frozen
class Database:
    address: Address
    connection: sa.Connection
    index: sa.Table
    progress: Progress

    def holding(self, run_ids: Collection[str]) -> set[str]:
        return {each.entity for each in self._listed() if each.run_id in run_ids}

    def published(self, entities: Collection[str]) -> list[Published]:
        return [each for each in self._listed() if each.entity in entities]

    def replace(self, old: Published | None, new: Published, files: Mapping[str, Path]) -> None:
        with self._transaction():
            # First, since some databases commit at each change to a table's definition.
            self.index.create(self.connection, checkfirst=True)
            tables = {name: self._table_for(name, pl.read_parquet_schema(path)) for name, path in files.items()}
            if old and old.entity != new.entity:
                self._delete(old, ())
            self._delete(new, files.keys())
            self.connection.execute(self.index.insert(), asdict(new))
            for name, path in files.items():
                self._load(tables[name], path)

    def amend(self, new: Published) -> None:
        with self._transaction():
            self.connection.execute(self.index.update().where(_of(self.index, new)).values(asdict(new)))

    def remove(self, old: Published) -> None:
        with self._transaction():
            self._delete(old, ())

    def _listed(self) -> list[Published]:
        with self._transaction():
            if not sa.inspect(self.connection).has_table(INDEX, self.index.schema):
                return []
            return [Published(*row) for row in self.connection.execute(self.index.select())]

    @contextmanager
    def _transaction(self) -> Iterator[None]:
        """One at a time, since several entities may be creating the same tables."""
        with database_errors(self.connection, FAILURE(address=str(self.address))), self.connection.begin():
            if self.connection.dialect.name == "sqlite":
                self.connection.exec_driver_sql("BEGIN IMMEDIATE")
            elif self.connection.dialect.name == "postgresql":
                self.connection.execute(sa.select(sa.func.pg_advisory_xact_lock(zlib.crc32(b"vitalicia"))))
            yield

    def _delete(self, run: Published, tables: Collection[str]) -> None:
        listed = self.connection.scalar(sa.select(self.index.c.tables).where(_of(self.index, run))) or ""
        for name in sorted({*tables, *listed.split(), INDEX}):
            if sa.inspect(self.connection).has_table(name, self.index.schema):
                table = self._defined(name, _KEYS)
                self.connection.execute(table.delete().where(_of(table, run)))

    def _defined(self, name: str, columns: Mapping[str, sa.types.TypeEngine[Any]]) -> sa.Table:
        return sa.Table(name, sa.MetaData(schema=self.index.schema), *(sa.Column(*each) for each in columns.items()))

    def _table_for(self, name: str, schema: Mapping[str, pl.DataType]) -> sa.Table:
        """With those columns, in order. It is created, or given any that it lacks."""
        inspector, dialect = sa.inspect(self.connection), self.connection.dialect
        exists = inspector.has_table(name, self.index.schema)
        there = [column["name"] for column in inspector.get_columns(name, self.index.schema)] if exists else []
        spelt = {column.lower(): column for column in there}  # some databases ignore case
        if exists and not _KEYS.keys() <= spelt.keys():
            raise InputError(
                f"{self.address} has a table called {name} that is not Vitalicia's. Publish to another database, or "
                "to a schema of its own with database_schema."
            )
        columns = {}
        for column, dtype in schema.items():
            short = column.encode()[: dialect.max_identifier_length].decode(errors="ignore")
            number: sa.types.TypeEngine[Any] = sa.BigInteger() if dtype.is_integer() else sa.Double()
            columns[spelt.get(short.lower(), short)] = _KEYS.get(column) or _TYPES.get(dtype.base_type(), number)
        table = self._defined(name, columns)
        if not exists:
            sa.Index(f"{name}_by_date", table.c.entity, table.c.valuation_date)
            table.create(self.connection)
        for added in (column for column in table.columns if exists and column.name not in there):
            definition = sa.schema.CreateColumn(added).compile(dialect=dialect)
            altered = dialect.identifier_preparer.format_table(table)
            self.connection.exec_driver_sql(f"ALTER TABLE {altered} ADD {definition}", ())
        return table

    def _load(self, table: sa.Table, path: Path) -> None:
        names = [column.name for column in table.columns]
        with pyarrow.parquet.ParquetFile(path) as file:
            batches = self._batches(file)
            if self.connection.dialect.driver == "psycopg":
                self._copy(table, names, batches)
                return
            for rows in batches:
                self.connection.execute(table.insert(), [dict(zip(names, row, strict=True)) for row in rows.rows()])

    def _batches(self, file: pyarrow.parquet.ParquetFile) -> Iterator[pl.DataFrame]:
        for number, batch in enumerate(file.iter_batches(_ROWS_IN_A_BATCH)):
            self.progress("Publishing rows", number * _ROWS_IN_A_BATCH, file.metadata.num_rows)
            yield pl.DataFrame(batch)

    def _copy(self, table: sa.Table, names: list[str], batches: Iterator[pl.DataFrame]) -> None:
        """PostgreSQL's COPY is many times faster than its INSERT."""
        from psycopg import sql

        statement = sql.SQL("COPY {} ({}) FROM STDIN (FORMAT csv, ENCODING 'UTF8')").format(
            sql.Identifier(*filter(None, [table.schema, table.name])), sql.SQL(", ").join(map(sql.Identifier, names))
        )
        cursor: Any = self.connection.connection.cursor()
        with cursor, cursor.copy(statement) as copy:
            for rows in batches:
                rows.write_csv(text := BytesIO(), include_header=False)
                copy.write(text.getbuffer())


def _of(table: sa.Table, run: Published) -> sa.ColumnElement[bool]:
    return (table.c.entity == run.entity) & (table.c.valuation_date == run.valuation_date)
