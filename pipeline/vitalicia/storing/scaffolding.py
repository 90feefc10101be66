"""The files that let a plain DuckDB client read a store: `views.sql`, and an empty file for each table.

They hold no results, so they can always be made again, and are not flushed: any command mends what a power cut left.
"""

from contextlib import suppress
from functools import cache
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING

from vitalicia.saying.messages.store import NOT_REBUILT, REBUILT
from vitalicia.saying.wording import Message
from vitalicia.storing.damage import is_sound
from vitalicia.storing.format_1 import FORMAT_1
from vitalicia.storing.history import EVENT_NAME, TIME_FORMAT
from vitalicia.storing.layout import (
    DETAIL_FOLDER,
    EVENTS,
    MANIFEST,
    RUN_ID,
    RUNS,
    SCHEMA,
    VIEWS,
    shipped,
    written_whole,
)
from vitalicia.storing.store import Store
from vitalicia.storing.tables import DETAIL, LATER_COLUMNS, TABLES
from vitalicia.storing.views import LATEST, comments, definition, latest_definition, scripts, views_behind

if TYPE_CHECKING:
    import polars as pl

_ATTACH_LATEST = f"""-- Each view again, for the latest run alone.
-- A schema cannot be temporary, and would be written into the client's own database, which may be read-only.
-- A database in memory gives the same names.
ATTACH IF NOT EXISTS ':memory:' AS {LATEST} (READ_WRITE);"""
# Looked up by each query, so that a client that stays open overnight moves on to the new run.
_LATEST_RUN = "(SELECT max(run_id) FROM store_standings() WHERE in_history)"


def refresh_scaffolding(store: Store, scratch: Path | None = None) -> None:
    """Brings it up to this version. Drafts go to `scratch`, which is on the store's disk."""
    from vitalicia.storing.run import schema_of

    (store.folder(SCHEMA) / DETAIL_FOLDER).mkdir(parents=True, exist_ok=True)

    def write(path: Path, content: bytes) -> None:
        try:
            with written_whole(path, beside=scratch) as draft:
                draft.write_bytes(content)
        except PermissionError:  # any run would write it alike, and Windows refuses while another has it open
            if not path.exists():
                raise

    stale = [name for name in TABLES if not _is_current(_empty_table(store, name), name)]
    for name, content in zip(stale, _no_rows(*(tuple(schema_of(name).items()) for name in stale)), strict=True):
        write(_empty_table(store, name), content)
    script, views = standalone_script().encode(), store.path / VIEWS
    if not views.exists() or views.read_bytes() != script:
        write(views, script)


def _is_current(path: Path, table: str) -> bool:
    """A later release may have given it more columns, and it keeps them."""
    import polars as pl

    if not is_sound(path, None):
        return False
    with suppress(pl.exceptions.PolarsError):
        return table not in LATER_COLUMNS or TABLES[table].keys() <= pl.read_parquet_schema(path.read_bytes()).keys()
    return False


@cache
def _no_rows(*schemas: tuple[tuple[str, "pl.DataType"], ...]) -> list[bytes]:
    """A Parquet file for each. Together they take a third less time than one by one."""
    import polars as pl

    empty = cache(lambda dtype: pl.Series(dtype=dtype))
    files, sinks = [BytesIO() for _ in schemas], []
    for schema, file in zip(schemas, files, strict=True):
        frame = pl.DataFrame([empty(dtype).alias(name) for name, dtype in (("run_id", pl.String()), *schema)])
        sinks.append(frame.lazy().sink_parquet(file, lazy=True))
    pl.collect_all(sinks)
    return [file.getvalue() for file in files]


def mend_scaffolding(store: Store) -> list[Message]:
    """For commands that only read: a store that has lost nothing is not written to. Returns what to tell the user."""
    lost = []
    paths = {name: _empty_table(store, name) for name in TABLES}
    if not all(is_sound(path, None) for name, path in paths.items() if name in FORMAT_1 or path.exists()):
        lost.append(str(store.folder(SCHEMA)))
    if not _holds_views(store.path / VIEWS):
        lost.append(str(store.path / VIEWS))
    if not lost:
        return []
    try:
        refresh_scaffolding(store)
    except OSError as error:
        return [NOT_REBUILT(path=path, cause=str(error.strerror)) for path in lost]
    return [REBUILT(path=path) for path in lost]


def _holds_views(script: Path) -> bool:
    with suppress(OSError):
        content = script.read_bytes()
        return b"CREATE OR REPLACE" in content and content.rstrip().endswith(b";")
    return False


def _empty_table(store: Store, name: str) -> Path:
    return store.path.joinpath(RUNS, SCHEMA, DETAIL_FOLDER if name in DETAIL else "", f"{name}.parquet")


def standalone_script() -> str:
    opening = (shipped("sql") / "standalone.sql").read_text(encoding="utf-8")
    opening = opening.strip().format(
        runs=RUNS,
        events=EVENTS,
        manifest=MANIFEST,
        detail=list(DETAIL),
        detail_folder=DETAIL_FOLDER,
        grown=list(LATER_COLUMNS),
        run_id=RUN_ID,
        event_name=EVENT_NAME,
        time_format=TIME_FORMAT,
    )
    return f"{opening}\n\n{_definitions(tuple(scripts('views').items()))}"


@cache
def _definitions(scripted: tuple[tuple[str, str], ...]) -> str:
    views = views_behind(" ".join(dict(scripted)))
    every_run = [f"{definition(view)}\n{comments(view)}" for view in views]
    latest = [f"{latest_definition(view, _LATEST_RUN)}\n{comments(view, LATEST)}" for view in views]
    return "\n\n".join([*every_run, _ATTACH_LATEST, *latest]) + "\n"
