"""How a run's files differ from those that it stored."""

import os
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from vitalicia.frozen import frozen
from vitalicia.saying.messages.store import AND_MORE, CHANGED, DAMAGED, FOREIGN, MISSING, MORE_DAMAGED, UNREADABLE
from vitalicia.saying.wording import Message, Wording
from vitalicia.storing.layout import DETAIL_FOLDER, MANIFEST, is_pruned, table_files, table_in
from vitalicia.storing.manifest import sha256_of
from vitalicia.storing.store import Store

_PARQUET_MARK = b"PAR1"
_BYTES_HASHED_IN_PASSING = 64 * 2**20
_MOST_NAMED = 10


@frozen
class Fault:
    file: str  # relative to the run's folder
    problem: Wording

    def __str__(self) -> str:
        return str(self.problem(file=self.file))


@frozen
class Inspection:
    """Of one run."""

    files: list[str]  # its own, of those that are there
    faults: list[Fault]

    def sound_files(self) -> list[str]:
        """None of a table that has lost a part, since the rest would pass for all of it."""
        spoilt = {table_in(fault.file) for fault in self.faults if fault.problem != FOREIGN}
        return [file for file in self.files if table_in(file) not in spoilt]


def glance(store: Store, run_ids: Sequence[str], tables: Collection[str] = ()) -> dict[str, Inspection]:
    """Cheap enough for every query: it lists each run's files, and looks inside those of the tables named.

    The smallest are hashed, up to a budget. Of the others it sees only that they start and end as Parquet does.
    """
    found = {run_id: _listed(store, run_id) for run_id in run_ids}
    wanted = [(run_id, file) for run_id in run_ids for file in found[run_id].files if table_in(file) in tables]
    budget = _BYTES_HASHED_IN_PASSING
    for size, run_id, file in sorted((_size(store.folder(run_id) / file), run_id, file) for run_id, file in wanted):
        manifest, budget = store.manifest_if_sound(run_id), budget - size
        if not is_sound(store.folder(run_id) / file, manifest.files[file] if manifest and budget >= 0 else None):
            found[run_id].faults.append(Fault(file, CHANGED))
    return found


def faults(store: Store, run_id: str) -> list[Fault]:
    """Reads every byte."""
    from vitalicia.work.parallel import map_on_threads

    listed, manifest = _listed(store, run_id), store.manifest_if_sound(run_id)
    digests = manifest.files if manifest else {}
    sound = map_on_threads(lambda file: is_sound(store.folder(run_id) / file, digests.get(file)), listed.files)
    return [Fault(file, CHANGED) for file, ok in zip(listed.files, sound, strict=True) if not ok] + listed.faults


def is_sound(path: Path, sha256: str | None) -> bool:
    try:
        if sha256 is not None:
            return sha256_of(path) == sha256
        with path.open("rb") as file:
            start = file.read(len(_PARQUET_MARK))
            file.seek(-len(_PARQUET_MARK), os.SEEK_END)
            return start == file.read() == _PARQUET_MARK
    except OSError:
        return False


def damage_warnings(found: Mapping[str, Inspection]) -> list[Message]:
    damaged = [run_id for run_id in reversed(list(found)) if found[run_id].faults]
    said = [DAMAGED(run=run_id, faults=_in_brief(*found[run_id].faults)) for run_id in damaged[:_MOST_NAMED]]
    if more := damaged[_MOST_NAMED:]:
        said.append(MORE_DAMAGED(count=len(more), first=more[-1], last=more[0]))
    return said


def _in_brief(first: Fault, *others: Fault) -> Message:
    fault = first.problem(file=first.file)
    return AND_MORE(fault=fault, count=len(others)) if others else fault


def _listed(store: Store, run_id: str) -> Inspection:
    folder = store.folder(run_id)
    present = table_files(folder)
    if (manifest := store.manifest_if_sound(run_id)) is None:
        return Inspection(present if store.origin(run_id) else [], [Fault(MANIFEST, UNREADABLE)])
    expected = list(manifest.files)
    if is_pruned(folder):  # asked after the listing, in case it is being pruned just now
        expected, present = ([f for f in files if not f.startswith(DETAIL_FOLDER)] for files in (expected, present))
    return Inspection(
        [file for file in present if file in manifest.files],
        [Fault(file, MISSING) for file in sorted(set(expected) - set(present))]
        + [Fault(file, FOREIGN) for file in present if file not in manifest.files],
    )


def _size(path: Path) -> int:
    try:
        return path.stat().st_size
    except OSError:
        return 0
