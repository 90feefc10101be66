"""Runs a visitor's SQL in a process of its own, which can read the views alone, and is ended at its limits.

Two things confine it. The query's parse tree must be one SELECT that names no file and no function that opens one. And
DuckDB is locked out of every folder but that of the runs.
"""

import glob
import json
import pickle
import re
import signal
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import field
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import BoundedSemaphore
from typing import Any, Literal

import duckdb

from vitalicia.frozen import frozen
from vitalicia.saying.wording import Message
from vitalicia.storing.defining import define_views
from vitalicia.storing.layout import RUNS
from vitalicia.storing.querying import runs_read_by, saved_or_given
from vitalicia.storing.store import Store

SECONDS, GIGABYTES = 20, 1
_LARGEST_ANSWER = 50_000_000  # characters
_AT_ONCE = BoundedSemaphore(2)
_HARMLESS = {"range", "generate_series", "unnest", "stored", "store_standings", "store_events"}
_QUERIES = {"SELECT_NODE", "SET_OPERATION_NODE", "RECURSIVE_CTE_NODE", "CTE_NODE"}
_WHOLE = re.compile(r"U?(TINY|SMALL)INT|U?INTEGER|BIGINT")
_FRACTIONAL = re.compile(r"U?HUGEINT|UBIGINT|FLOAT|DOUBLE|DECIMAL\(\d+,\s*\d+\)")


@frozen
class Answer:
    failure: Literal["", "time", "memory", "refused", "mistake"] = ""
    detail: str = ""
    columns: list[tuple[str, str]] = field(default_factory=list)  # the name, and BIGINT, DOUBLE, DATE or VARCHAR
    rows: list[tuple[Any, ...]] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)


def ask(store: Store, text: str, run_ids: list[str] | None, most_rows: int) -> Answer:
    with _AT_ONCE, TemporaryDirectory(prefix="vitalicia-", ignore_cleanup_errors=True) as scratch:
        question = pickle.dumps((store.path.resolve(), text, run_ids, most_rows, Path(scratch)))
        command = [sys.executable, "-P", "-c", f"import {__name__} as confined; confined.main()"]
        try:
            done = subprocess.run(command, input=question, capture_output=True, timeout=SECONDS, cwd=scratch)
        except subprocess.TimeoutExpired:
            return Answer("time")
    return Answer("memory") if done.returncode else pickle.loads(done.stdout)


def main() -> None:
    if sys.platform == "linux":  # DuckDB's own limit leaves out some of what it allocates
        import resource

        signal.alarm(2 * SECONDS)  # should the server be gone
        _, hard = resource.getrlimit(resource.RLIMIT_DATA)
        most = 3 * GIGABYTES * 10**9
        resource.setrlimit(resource.RLIMIT_DATA, (most if hard == resource.RLIM_INFINITY else min(most, hard), hard))
    sys.stdout.buffer.write(pickle.dumps(answer(*pickle.load(sys.stdin.buffer))))


def answer(path: Path, text: str, run_ids: list[str] | None, most_rows: int, scratch: Path) -> Answer:
    store, warnings, folders = Store(path), list[Message](), [str(path / RUNS), str(scratch)]
    config: dict[str, Any] = {"memory_limit": f"{GIGABYTES}GB", "temp_directory": "", "threads": 2}
    config |= dict.fromkeys(("autoinstall_known_extensions", "autoload_known_extensions"), False)
    try:
        sql = saved_or_given(text.strip())
        with duckdb.connect(config=config) as connection:
            connection.execute("SET enable_progress_bar = false; SET python_enable_replacements = false")
            connection.execute("SET allowed_directories = ?", [[*folders, *map(glob.escape, folders)]])
            connection.execute("SET enable_external_access = false; SET lock_configuration = true")
            tree = json.loads(connection.execute("SELECT json_serialize_sql(?)", [sql]).fetchall()[0][0])
            if tree.get("error_type") == "parser":
                return Answer("mistake", tree["error_message"])
            if tree["error"] or len(tree["statements"]) != 1 or not all(map(_is_harmless, _nodes(tree))):
                return Answer("refused")
            define_views(connection, store, sql, run_ids or runs_read_by(store, sql), scratch, warnings.append)
            found = connection.sql(sql)
            columns = [(name, _plain(str(kind))) for name, kind in zip(found.columns, found.types, strict=True)]
            cells = ", ".join(f"#{place}::{kind} AS c{place}" for place, (_, kind) in enumerate(columns, 1))
            rows = found.limit(most_rows).project(cells).fetchall()
    except (duckdb.OutOfMemoryException, MemoryError):
        return Answer("memory")
    except duckdb.PermissionException:
        return Answer("refused")
    except Exception as error:  # whatever the text holds, the visitor is told
        return Answer("mistake", str(error))
    if sum(len(cell) if isinstance(cell, str) else 8 for row in rows for cell in row) > _LARGEST_ANSWER:
        return Answer("memory")
    return Answer("", "", columns, rows, warnings + store.incomplete_runs(run_ids or store.run_ids()))


def _nodes(tree: object) -> Iterator[dict[str, Any]]:
    if isinstance(tree, dict):
        yield tree
    for part in tree.values() if isinstance(tree, dict) else tree if isinstance(tree, list) else ():
        yield from _nodes(part)


def _is_harmless(node: dict[str, Any]) -> bool:
    kind = node.get("type")
    if kind == "TABLE_FUNCTION":
        return str(node["function"].get("function_name")).lower() in _HARMLESS
    if kind in ("BASE_TABLE", "SHOW_REF"):  # DuckDB takes a table's name for a file's, if it looks like one
        return not re.search(
            r"[/\\.]", "".join(node.get(f"{part}_name", "") for part in ("catalog", "schema", "table"))
        )
    return not (isinstance(kind, str) and kind.endswith("_NODE")) or kind in _QUERIES


def _plain(kind: str) -> str:
    return (
        "BIGINT"
        if _WHOLE.fullmatch(kind)
        else "DOUBLE"
        if _FRACTIONAL.fullmatch(kind)
        else "DATE"
        if kind == "DATE"
        else "VARCHAR"
    )
