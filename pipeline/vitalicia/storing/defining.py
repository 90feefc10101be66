"""Defines on a connection the views that a query needs, over the files of the runs that it reads."""

import glob
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from pathlib import Path
from urllib.parse import quote

import duckdb

from vitalicia.errors import InputError
from vitalicia.saying.wording import Message, words
from vitalicia.storing.columns import Columns, texts
from vitalicia.storing.damage import Inspection, damage_warnings, glance
from vitalicia.storing.layout import table_in
from vitalicia.storing.mentions import mixed_runs, views_read
from vitalicia.storing.store import Store
from vitalicia.storing.tables import DETAIL, LATER_COLUMNS, TABLES
from vitalicia.storing.views import (
    LATEST,
    comments,
    definition,
    latest_definition,
    quoted,
    scripts,
    stored_macro,
    tables_behind,
    views_behind,
)

Warn = Callable[[Message], None]

_STATES: Columns = {"run_id": "VARCHAR", "standing": "VARCHAR", "in_history": "BOOLEAN"}
_EVENTS: Columns = {"run_id": "VARCHAR", "happened_at": "TIMESTAMP", **texts("event", "person", "note")}
_EMPTY_FILES: dict[str, bytes] = {}  # by their columns, since a report or a browser asks for the same many times
_ASKS_FOR_CATALOGUE = re.compile(r"\b(show|information_schema|duckdb_\w+|pragma|sqlite_\w+)\b", re.IGNORECASE)


def reads_latest_alone(sql: str) -> bool:
    return _names_latest(sql) and not _ASKS_FOR_CATALOGUE.search(sql) and not _tables_of_every_run(sql)


def define_views(
    connection: duckdb.DuckDBPyConnection,
    store: Store,
    sql: str,
    chosen: Sequence[str] | None,
    scratch: Path,
    warn: Warn | None,
    schema: str = "",
) -> str:
    """Only those that are needed: with many runs, each costs time. Returns the latest run, if there is one.

    One of several stores has a `schema` of its own, which must be in use, and gets no `latest`.
    """

    def define(statement: str) -> None:
        connection.execute(statement.replace(" TEMP ", " ") if schema else statement)

    wants_all = bool(_ASKS_FOR_CATALOGUE.search(sql))
    named = " ".join([sql, *scripts("views")]) if wants_all else sql
    views, tables = views_behind(named), tables_behind(named)
    states = store.states()  # before the listing, so that no run is said to stand and has no files
    run_ids = store.some_run_ids() if chosen is None else chosen
    history = [run_id for run_id, said in states.items() if said == "stands"] if chosen is None else chosen
    latest = max(history, default="")
    if not latest and _names_latest(sql):
        latest = store.find()  # says that no run stands

    # A table that is read only through `latest` is spared the files of the other runs.
    of_every_run = tables if wants_all or chosen else _tables_of_every_run(sql)
    inspected = glance(store, run_ids, of_every_run)
    if latest and tables != of_every_run:
        inspected |= glance(store, [latest], tables)
    wanted = {run_id: tables if run_id == latest else of_every_run for run_id in run_ids if run_id in states}
    _define_files(connection, _files(store, wanted, inspected), tables, scratch, f"{schema}files_")
    define(f"CREATE TEMP MACRO store_files(name) AS getvariable('{schema}files_' || name);" + stored_macro())

    rows = [(run_id, said, run_id in history) for run_id, said in states.items()]
    define(_table_macro("store_standings", _STATES, rows))
    definitions = [definition(view) for view in views]
    events = store.events() if "store_events" in " ".join([sql, *definitions]) else []
    define(_table_macro("store_events", _EVENTS, [(e.run_id, e.at, e.kind, e.person, e.note) for e in events]))
    if not schema and (wants_all or re.search(rf"\b{LATEST}\b", sql, re.IGNORECASE)):  # also `USE latest`
        definitions += [f"CREATE SCHEMA {LATEST}", *(latest_definition(view, quoted(latest)) for view in views)]
    if wants_all and not schema:
        definitions.append("\n".join(comments(view, schema) for schema in ("", LATEST) for view in views))
    for statement in definitions:
        define(statement)

    if warn is not None:
        in_detail = [run_id for run_id, read in wanted.items() if not read.isdisjoint(DETAIL)]
        mixed = mixed_runs(sql, partial(_runs_in, connection, inspected)) if len(run_ids) > 1 else []
        for warning in damage_warnings(inspected) + _pruned(store, in_detail) + mixed:
            warn(warning)
    elif any(table_in(fault.file) in tables for found in inspected.values() for fault in found.faults):
        raise InputError(words("{all: }", "{all: }")(all=damage_warnings(inspected)))
    return latest


def _names_latest(sql: str) -> bool:
    return LATEST in sql.lower() and bool(views_read(sql).latest)


def _tables_of_every_run(sql: str) -> set[str]:
    if not _names_latest(sql):
        return tables_behind(sql)
    return tables_behind(" ".join([*views_read(sql).every_run, *re.findall(r"stored\('\w+'", sql)]))


def _runs_in(connection: duckdb.DuckDBPyConnection, inspected: Mapping[str, Inspection], view: str) -> int:
    """A view with a row for each person is too large to ask, so its files are counted."""
    if detail := tables_behind(view).intersection(DETAIL):
        return sum(not detail.isdisjoint(map(table_in, found.sound_files())) for found in inspected.values())
    return int(connection.execute(f"SELECT count(DISTINCT run_id) FROM {view}").fetchall()[0][0])


def _files(store: Store, wanted: Mapping[str, set[str]], inspected: Mapping[str, Inspection]) -> dict[str, list[str]]:
    """By table, from the tables that are wanted of each run."""
    files = defaultdict(list)
    for run_id, tables in wanted.items():
        folder = glob.escape(str(store.folder(run_id).absolute()))
        for file in inspected[run_id].sound_files():
            if (table := table_in(file)) in tables:
                files[table].append(f"{folder}/{file}")
    return files


def _define_files(
    connection: duckdb.DuckDBPyConnection,
    files: Mapping[str, list[str]],
    tables: Collection[str],
    scratch: Path,
    prefix: str,
) -> None:
    for table in filter(TABLES.__contains__, tables):
        paths = files.get(table, [])
        if table in LATER_COLUMNS or not paths:  # the store may be older than the table, or than its columns
            paths = [glob.escape(str(_empty_file(connection, table, scratch))), *paths]
        connection.execute(f"SET VARIABLE {prefix}{table} = string_split(?, chr(0))", ["\0".join(paths)])


def _pruned(store: Store, run_ids: Sequence[str]) -> list[Message]:
    if not (pruned := [run_id for run_id in run_ids if store.is_pruned(run_id)]):
        return []
    more = words(" Nor for {n:,} more.", " Ni de {n:,} más.")(n=len(pruned) - 1) if len(pruned) > 1 else ""
    warning = words(
        "run {run} was pruned, so there are no rows by policy or member for it.{more}",
        "se eliminó el detalle de la ejecución {run}, así que no hay filas de sus pólizas o partícipes.{more}",
    )(run=pruned[-1], more=more)
    return [warning]


def _table_macro(name: str, columns: Columns, rows: Sequence[tuple[object, ...]]) -> str:
    """A name or a note is the user's text, so each cell is encoded."""
    lines = "|".join(
        ",".join(quote(str(cell if cell is not None else ""), errors="replace") for cell in row) for row in rows
    )
    cells = (
        f"nullif(url_decode(split_part(line, ',', {n})), '')::{kind} AS {column}"
        for n, (column, kind) in enumerate(columns.items(), 1)
    )
    source = f"unnest(list_filter(string_split('{lines}', '|'), lambda line: line <> '')) AS lines(line)"
    return f"CREATE TEMP MACRO {name}() AS TABLE SELECT {', '.join(cells)} FROM {source}"


def _empty_file(connection: duckdb.DuckDBPyConnection, table: str, folder: Path) -> Path:
    columns = ", ".join(f'NULL::{kind} AS "{name}"' for name, kind in {"run_id": "VARCHAR", **TABLES[table]}.items())
    path = folder / f"{table}.parquet"
    if columns in _EMPTY_FILES:
        path.write_bytes(_EMPTY_FILES[columns])
    else:
        connection.sql(f"SELECT {columns} LIMIT 0").write_parquet(str(path))
        _EMPTY_FILES[columns] = path.read_bytes()
    return path
