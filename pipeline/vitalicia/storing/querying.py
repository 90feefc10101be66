"""SQL over a store."""

import re
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, TypeVar

import duckdb

from vitalicia.errors import InputError, suggestion
from vitalicia.storing.defining import Warn, define_views, reads_latest_alone
from vitalicia.storing.exports import spare_store, statements_of
from vitalicia.storing.groups import Member, define_group
from vitalicia.storing.mentions import with_nearest_names
from vitalicia.storing.store import Store
from vitalicia.storing.views import scripts

if TYPE_CHECKING:
    import pyarrow

Answer = TypeVar("Answer")

_ROWS_AT_A_TIME = 10_000
_SECONDS_BETWEEN_LOOKS = 0.1


def runs_read_by(store: Store, text: str, run: str | None = None) -> list[str] | None:
    """The run that is asked for, if any. None stands for the whole store.

    A query on the latest run alone is spared the files of all the others.
    """
    sql = saved_or_given(text.strip())
    if run is not None or reads_latest_alone(sql) or (sql in scripts("queries").values() and "latest_run" in sql):
        return [store.find(run)]
    return None


@contextmanager
def query(
    store: Store, text: str, run_ids: Sequence[str] | None, warn: Warn | None = None
) -> Iterator[duckdb.DuckDBPyConnection]:
    """Runs SQL or a saved query, and yields the connection to fetch from.

    It sees the same runs in every view, whatever is stored meanwhile: all, or else those named, which then make up
    the history whether they stand or not. `warn` is told of each run whose rows may be missing. With nobody
    to warn, damage to a table that the query reads is an error.
    """
    with _connected(store, text, run_ids, warn) as (connection, sql):
        yield _interruptibly(connection, lambda: connection.execute(sql))


@contextmanager
def query_group(members: Sequence[Member], text: str, warn: Warn) -> Iterator[duckdb.DuckDBPyConnection]:
    """As `query`, over the stores of several entities."""
    with _opened([each.store for each in members], text, partial(define_group, members, warn)) as (connection, sql):
        yield _interruptibly(connection, lambda: connection.execute(sql))


def query_to_arrow(
    store: Store, text: str, run_ids: Sequence[str] | None, warn: Warn | None = None
) -> "pyarrow.Table | None":
    """None for a statement that gives no rows."""
    with _connected(store, text, run_ids, warn) as (connection, sql):
        relation = _interruptibly(connection, lambda: connection.sql(sql))
        return None if relation is None else _interruptibly(connection, relation.to_arrow_table)


def rows_of(cursor: duckdb.DuckDBPyConnection) -> Iterator[tuple[object, ...]]:
    while batch := _interruptibly(cursor, lambda: cursor.fetchmany(_ROWS_AT_A_TIME)):
        yield from batch


def _interruptibly(connection: duckdb.DuckDBPyConnection, work: Callable[[], Answer]) -> Answer:
    """On another thread, since DuckDB may not look for Ctrl-C until the query has ended."""
    with ThreadPoolExecutor(1) as pool:
        task = pool.submit(work)
        try:
            while not task.done():
                wait([task], _SECONDS_BETWEEN_LOOKS)  # on Windows, Ctrl-C does not end a wait
        finally:
            while not task.done():
                connection.interrupt()
                wait([task], _SECONDS_BETWEEN_LOOKS)
    return task.result()


@contextmanager
def _connected(
    store: Store, text: str, run_ids: Sequence[str] | None, warn: Warn | None
) -> Iterator[tuple[duckdb.DuckDBPyConnection, str]]:
    def define(connection: duckdb.DuckDBPyConnection, sql: str, scratch: Path) -> str:
        define_views(connection, store, sql, run_ids, scratch, warn)
        return sql

    with _opened([store], text, define) as opened:
        yield opened


@contextmanager
def _opened(
    stores: Sequence[Store], text: str, define: Callable[[duckdb.DuckDBPyConnection, str, Path], str]
) -> Iterator[tuple[duckdb.DuckDBPyConnection, str]]:
    """With the last statement, which is yet to be run. `define` returns the SQL to run."""
    sql = saved_or_given(text.strip())
    with TemporaryDirectory(prefix="vitalicia-") as spill, _database(spill) as connection:
        try:
            statements = statements_of(define(connection, sql, Path(spill)))
            for number, statement in enumerate(statements, 1):
                for store in stores:
                    spare_store(connection, statement, store)
                if number < len(statements):
                    _interruptibly(connection, partial(connection.execute, statement))
            yield connection, statements[-1]
        except duckdb.Error as error:
            raise InputError(with_nearest_names(str(error))) from None


def _database(spill: str) -> duckdb.DuckDBPyConnection:
    return duckdb.connect(
        config={"autoinstall_known_extensions": False, "autoload_known_extensions": False, "temp_directory": spill}
    )


def saved_or_given(text: str) -> str:
    if not re.fullmatch(r"(?i)(latest\.)?[\w-]*", text):
        return text
    name, saved = text.lower().replace("-", "_"), scripts("queries")
    if name in saved:
        return saved[name]
    if name.removeprefix("latest.") in scripts("views"):
        return f"FROM {name}"
    hint = suggestion(name.removeprefix("latest."), [*saved, *scripts("views")])
    raise InputError(f"No saved query or view is called '{text}'.{hint} The saved queries are: {', '.join(saved)}.")
