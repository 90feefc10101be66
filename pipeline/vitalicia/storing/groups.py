"""Several entities' stores as one: each has its views in a schema of its own, and those of the query add them up."""

import re
from collections.abc import Mapping, Sequence
from itertools import combinations
from pathlib import Path

import duckdb

from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.saying.wording import as_message
from vitalicia.storing.defining import Warn, define_views
from vitalicia.storing.entities import entity_of
from vitalicia.storing.store import Store
from vitalicia.storing.views import LATEST, quoted, scripts


@frozen
class Member:
    entity: str
    store: Store
    run_ids: Sequence[str] | None  # None: all


def named_stores(stores: Sequence[Store]) -> dict[str, Store]:
    """By entity. A store that has none goes by its path."""
    named: dict[str, Store] = {}
    for store in stores:
        store.some_run_ids()
        name = entity_of(store) or str(store.path)
        if twin := next((each for key, each in named.items() if key == name or each.path.samefile(store.path)), None):
            raise InputError(f"{twin.path} and {store.path} are both of {name}, which would count twice. Give one.")
        named[name] = store
    return named


def define_group(
    members: Sequence[Member], warn: Warn, connection: duckdb.DuckDBPyConnection, sql: str, scratch: Path
) -> str:
    """Returns the SQL to run. A saved query knows of one history, so it is run in each store."""
    is_saved, latest = sql in scripts("queries").values(), {}
    schemas = {f"store_{number}": member for number, member in enumerate(members, 1)}
    for one, other in combinations(members, 2):
        if shared := set(one.store.history()).intersection(other.store.history()):
            warn(as_message(f"run {max(shared)} stands in {one.entity} and in {other.entity}, and so counts twice."))
    for schema, member in schemas.items():
        connection.execute(f"CREATE SCHEMA {schema}; USE {schema}")

        def warn_of(message: object, entity: str = member.entity) -> None:
            warn(as_message(f"in {entity}, {message}"))

        latest[schema] = define_views(connection, member.store, sql, member.run_ids, scratch, warn_of, schema)
        if is_saved:
            own = re.sub(rf"\b{LATEST}\.(\w+)", rf"(FROM \1 WHERE run_id = {quoted(latest[schema])})", sql)
            connection.execute(f"CREATE TABLE saved AS {own}")
    connection.execute(f"USE main; CREATE SCHEMA {LATEST}")

    asks_for_latest = re.search(rf"(?i)\b{LATEST}(_run)?\b", sql) or any(each.run_ids for each in members)
    if asks_for_latest and len({run_id[:10] for run_id in latest.values()}) > 1:
        dates = ", ".join(f"{schemas[schema].entity} at {run_id[:10] or 'none'}" for schema, run_id in latest.items())
        warn(as_message(f"the stores' latest runs are of different dates: {dates}. To choose one date, add --run."))
    if is_saved:
        return _union(connection, schemas, "saved", {})
    defined = connection.execute("SELECT view_name FROM duckdb_views() WHERE schema_name = 'store_1'").fetchall()
    for (view,) in defined:
        connection.execute(f"CREATE VIEW {view} AS {_union(connection, schemas, view, {})}")
        if LATEST in sql.lower():
            connection.execute(f"CREATE VIEW {LATEST}.{view} AS {_union(connection, schemas, view, latest)}")
    return sql


def _union(
    connection: duckdb.DuckDBPyConnection, schemas: Mapping[str, Member], view: str, only: Mapping[str, str]
) -> str:
    selects = []
    for schema, member in schemas.items():
        is_kept = "entity" in map(str.lower, connection.sql(f"FROM {schema}.{view}").columns)
        selects.append(
            f"SELECT {quoted(member.entity)} AS entity, *{' RENAME (entity AS kept_entity)' * is_kept} "
            f"FROM {schema}.{view}" + (f" WHERE run_id = {quoted(only[schema])}" if only else "")
        )
    return " UNION ALL BY NAME ".join(selects)
