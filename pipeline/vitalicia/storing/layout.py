"""Where things lie in a store.

views.sql                  the views, for any DuckDB client
runs/<run_id>/             manifest.json, and each table as <name>.parquet or <name>.<part>.parquet
runs/<run_id>/detail/      the tables with a row for each person, together so that one rename prunes them
runs/_schema/              each table with no rows, so that every view has a file to read
events/                    what has happened to runs since: a file for each event
entity.txt                 whose store it is, once a run has said so
reports/                   those that runs write
covers/                    what [report] said when each run was last asked for
schedule.json              the schedule on which the store is served, if it is
staging/                   runs being written; no reader looks here
"""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from vitalicia.work.held import once_free

FORMAT = 1
COVERS = "covers"
DETAIL_FOLDER = "detail"
ENTITY = "entity.txt"
EVENTS = "events"
MANIFEST = "manifest.json"
PRUNED = "pruned"  # an empty file that says the detail was removed on purpose
PUBLISHED = "published"  # an empty file that says there is a copy elsewhere
PUBLISHING = "publishing.lock"
REPORTS = "reports"
RUN_ID = r"[0-9]{4}-[0-9]{2}-[0-9]{2}-[0-9a-f]{12}"
RUNS = "runs"
SCHEDULE = "schedule.json"
SCHEMA = "_schema"
STAGING = "staging"
VIEWS = "views.sql"


def table_files(run_folder: Path) -> list[str]:
    """Relative to the run's folder, each table's parts in order."""
    found = []
    for prefix in ("", f"{DETAIL_FOLDER}/"):
        with suppress(OSError), os.scandir(run_folder / prefix) as entries:
            found += [prefix + e.name for e in entries if e.name.endswith(".parquet") and not e.name.startswith(".")]
    return sorted(found)


def is_pruned(run_folder: Path) -> bool:
    return (run_folder / PRUNED).exists() and not (run_folder / DETAIL_FOLDER).exists()


def table_in(file: str) -> str:
    return file.rpartition("/")[2].partition(".")[0]


def shipped(name: str) -> Path:
    """A folder that lies inside the package in a wheel, and at the top of a checkout."""
    package = Path(__file__).parents[1]
    return package / name if (package / name).is_dir() else package.parents[1] / name


def flush(path: Path) -> None:
    """So that a power cut cannot leave a stored run with empty files."""
    if path.is_dir() and os.name == "nt":
        return

    def write_out() -> None:
        descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)

    once_free(write_out)


@contextmanager
def written_whole(target: Path, beside: Path | None = None) -> Iterator[Path]:
    """A path to write to, which replaces the target only if the block succeeds."""
    draft = (beside or target.parent) / f".{uuid.uuid4().hex}.part"
    try:
        yield draft
        once_free(lambda: draft.replace(target))
    except BaseException:
        draft.unlink(missing_ok=True)
        raise
