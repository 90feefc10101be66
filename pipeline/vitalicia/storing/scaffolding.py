"""The files that let a plain DuckDB client read a store: `views.sql`, and an empty file for each table.

They hold no results, so they can always be made again.
"""

from contextlib import suppress
from pathlib import Path

from vitalicia.storing.damage import is_sound
from vitalicia.storing.format_1 import FORMAT_1
from vitalicia.storing.layout import (
    DETAIL_FOLDER,
    SCHEMA,
    VIEWS,
    flush,
    unless_another_wrote,
    written_whole,
)
from vitalicia.storing.standalone import standalone_script
from vitalicia.storing.store import Store
from vitalicia.storing.tables import DETAIL, LATER_COLUMNS, TABLES


def refresh_scaffolding(store: Store, scratch: Path | None = None) -> None:
    """Brings it up to this version. Drafts go to `scratch`, which is on the store's disk."""
    import polars as pl

    from vitalicia.storing.run import schema_of
    from vitalicia.work.parallel import map_on_threads

    (store.folder(SCHEMA) / DETAIL_FOLDER).mkdir(parents=True, exist_ok=True)

    def write_empty(name: str) -> None:
        path = _empty_table(store, name)
        with unless_another_wrote(path), written_whole(path, beside=scratch) as draft:
            pl.DataFrame(schema={"run_id": pl.String, **schema_of(name)}).write_parquet(draft)
            flush(draft)

    def is_outdated(name: str) -> bool:
        if not is_sound(path := _empty_table(store, name), None):
            return True
        with suppress(pl.exceptions.PolarsError):
            return name in LATER_COLUMNS and not TABLES[name].keys() <= pl.read_parquet_schema(path.read_bytes()).keys()
        return True

    list(map_on_threads(write_empty, filter(is_outdated, TABLES)))
    script, views = standalone_script().encode(), store.path / VIEWS
    if not views.exists() or views.read_bytes() != script:
        with unless_another_wrote(views), written_whole(views, beside=scratch) as draft:
            draft.write_bytes(script)
            flush(draft)


def mend_scaffolding(store: Store) -> list[str]:
    """For commands that only read: a store that has lost nothing is not written to. Returns what to tell the user."""
    lost = []
    if not all(is_sound(_empty_table(store, name), None) for name in FORMAT_1):
        lost.append(str(store.folder(SCHEMA)))
    if not _holds_views(store.path / VIEWS):
        lost.append(str(store.path / VIEWS))
    if not lost:
        return []
    try:
        refresh_scaffolding(store)
    except OSError as error:
        return [f"{path} is lost, and cannot be rebuilt ({error.strerror}). Only other tools need it." for path in lost]
    return [f"{path} was lost or damaged, and has been rebuilt." for path in lost]


def _holds_views(script: Path) -> bool:
    with suppress(OSError):
        content = script.read_bytes()
        return b"CREATE OR REPLACE" in content and content.rstrip().endswith(b";")
    return False


def _empty_table(store: Store, name: str) -> Path:
    return store.folder(SCHEMA) / (DETAIL_FOLDER if name in DETAIL else "") / f"{name}.parquet"
