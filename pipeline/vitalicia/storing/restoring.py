"""Mends a damaged or pruned run from a repeat of it. This is the one way in which a stored run's files change."""

import shutil
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import polars as pl

from vitalicia.storing.damage import faults, is_sound
from vitalicia.storing.layout import DETAIL_FOLDER, MANIFEST, PRUNED, flush, table_files, table_in
from vitalicia.storing.manifest import Manifest
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store
from vitalicia.work.held import once_free

# These depend on what the store held on the night, so a repeat may not give them again.
_OF_THE_NIGHT = ("changes", "change_notes", "change_mortality", "accounting_previous", "guards", "warnings", "messages")


def as_first_made(store: Store, repeat: StoredRun, manifest: Manifest) -> Manifest:
    """Gives the repeat what survives of the first run's own record: its time, its walk, its guards and its warnings."""
    folder = store.folder(repeat.id)
    if (first := store.manifest_if_sound(repeat.id) or _from_its_row(store, manifest)) is None:
        return manifest
    of_the_night = [file for file in first.files if table_in(file) in _OF_THE_NIGHT]
    if not all(is_sound(folder / file, first.files[file] or None) for file in of_the_night):
        return replace(manifest, created_at=first.created_at)
    for name in _OF_THE_NIGHT:
        repeat.path(name).unlink(missing_ok=True)
    for file in of_the_night:
        shutil.copyfile(folder / file, repeat.folder / file)
    return first


def restore(store: Store, repeat: StoredRun) -> None:
    """File by file, so that a kill leaves the run no worse than it was."""
    folder, sealed = store.folder(repeat.id), Manifest.read(repeat.folder, repeat.id)
    for path in repeat.folder.rglob("*"):
        flush(path)
    if not (folder / DETAIL_FOLDER).exists():
        with suppress(OSError):  # another process has just restored it
            once_free(partial((repeat.folder / DETAIL_FOLDER).rename, folder / DETAIL_FOLDER))
    for file, digest in sealed.files.items():
        if not is_sound(folder / file, digest):
            once_free(partial((repeat.folder / file).replace, folder / file))
    for file in set(table_files(folder)) - sealed.files.keys():
        _set_aside(folder / file)
    once_free(partial((repeat.folder / MANIFEST).replace, folder / MANIFEST))
    (folder / PRUNED).unlink(missing_ok=True)
    for path in (folder / DETAIL_FOLDER, folder):
        flush(path)
    store.record(repeat.id, "restored")


def needs_restoring(store: Store, run_id: str) -> bool:
    return store.is_pruned(run_id) or bool(faults(store, run_id))


def _from_its_row(store: Store, repeated: Manifest) -> Manifest | None:
    """What can be told of a run that has lost its manifest. Its files' hashes are unknown, and left empty."""
    folder = store.folder(repeated.run_id)
    if (origin := store.origin(repeated.run_id)) is None:
        return None
    warnings = pl.read_parquet((folder / "runs.parquet").read_bytes())["warnings"][0].to_list()
    files = {file: "" for file in table_files(folder) if file == f"{table_in(file)}.parquet"}
    return replace(repeated, created_at=origin.created_at, warnings=warnings, files=files)


def _set_aside(foreign: Path) -> None:
    """It is someone's file, so it is not deleted. Under this name no reader takes it for a table."""
    foreign.replace(foreign.with_name(f"{foreign.name}.foreign"))
