"""A folder of runs."""

import json
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import field
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

from vitalicia.errors import InputError, require_utf8, suggested
from vitalicia.frozen import frozen
from vitalicia.saying.wording import Message, words
from vitalicia.storing.history import SIGNED, Event, Kind, Origin, RunState, approvals, read_events, states, write_event
from vitalicia.storing.layout import RUN_ID, RUNS, SCHEMA, is_pruned
from vitalicia.storing.manifest import DamagedRun, Manifest


@frozen
class Store:
    """A run's id starts with its valuation date.

    Damage never changes which run stands: a run that was set right must not give way to the wrong one before it.
    """

    path: Path
    _read: dict[str, Manifest] = field(default_factory=dict, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        require_utf8(self.path)

    def folder(self, run_id: str) -> Path:
        return self.path / RUNS / run_id

    def run_ids(self) -> list[str]:
        return [name for name in self._folders() if _is_run_id(name)]

    def strays(self) -> list[str]:
        """The folders among the runs that are none: a file server's own, or someone's copy."""
        return [name for name in self._folders() if not _is_run_id(name) and name != SCHEMA]

    def _folders(self) -> list[str]:
        with suppress(FileNotFoundError, NotADirectoryError), os.scandir(self.path / RUNS) as entries:
            return sorted(entry.name for entry in entries if entry.is_dir())
        return []

    def some_run_ids(self) -> list[str]:
        if not (run_ids := self.run_ids()):
            raise InputError(
                words(
                    "There are no runs in {store}. Name the store with --store, or `vitalicia run` first.",
                    "No hay ejecuciones en {store}. Indique el almacén con --store, o use antes `vitalicia run`.",
                )(store=str(self.path))
            )
        return run_ids

    def manifests(self) -> list[Manifest]:
        """Those that can be read. Refuses a store that any newer format has written to."""
        return [manifest for manifest in map(self.manifest_if_sound, self.run_ids()) if manifest]

    def manifest(self, run_id: str) -> Manifest:
        if run_id not in self._read:
            self._read[run_id] = Manifest.read(self.folder(run_id))
        return self._read[run_id]

    def manifest_if_sound(self, run_id: str) -> Manifest | None:
        with suppress(DamagedRun):
            return self.manifest(run_id)
        return None

    def is_pruned(self, run_id: str) -> bool:
        return is_pruned(self.folder(run_id))

    def incomplete_runs(self, run_ids: Sequence[str]) -> list[Message]:
        """A warning to show beside any results, if some of those runs left bad rows out."""
        short = [manifest for manifest in map(self.manifest_if_sound, run_ids) if manifest and manifest.rejected]
        if not short:
            return []
        more = words(", and so did {n:,} more", ", como {n:,} más")(n=len(short) - 1) if len(short) > 1 else ""
        warning = words(
            "run {run} set aside {n:,} bad {n:row|rows}{more}. See the view `rejects`.",
            "la ejecución {run} rechazó {n:,} {n:fila errónea|filas erróneas}{more}. Consulte la vista `rejects`.",
        )(run=short[-1].run_id, n=short[-1].rejected, more=more)
        return [warning]

    def origin(self, run_id: str) -> Origin | None:
        """From the manifest, or else from the run's row in `runs`. With neither, a run cannot stand."""
        if manifest := self.manifest_if_sound(run_id):
            return Origin(run_id, manifest.created_at, bool(manifest.settings.get("trial")))
        import pyarrow
        import pyarrow.parquet

        with suppress(OSError, ValueError, KeyError, pyarrow.ArrowException):
            content = pyarrow.BufferReader((self.folder(run_id) / "runs.parquet").read_bytes())
            (row,) = pyarrow.parquet.ParquetFile(content).read().to_pylist()
            if row["run_id"] == run_id:
                return Origin(run_id, row["created_at"], bool(json.loads(row["settings"]).get("trial")))
        return None

    def events(self) -> list[Event]:
        return read_events(self.path)

    def record(self, run_id: str, kind: Kind, person: str | None = None, note: str | None = None) -> None:
        """After all else that has happened to that date's runs, even if the clock has been put back."""
        times = [origin.created_at for origin in self._origins(run_id[:10])]
        times += [event.at for event in self.events() if event.run_id[:10] == run_id[:10]]
        at = max([datetime.now(UTC).replace(tzinfo=None), *(time + timedelta(microseconds=1) for time in times)])
        write_event(self.path, Event(at, run_id, kind, person, note))

    def approvals(self) -> dict[str, list[Event]]:
        return approvals(self.events())

    def is_asked_last(self, run_id: str) -> bool:
        """Whether it would stand if no run were approved."""
        events = [event for event in self.events() if event.kind not in SIGNED]
        return states(self._origins(run_id[:10]), events).get(run_id) == "stands"

    def states(self, on: date | str = "") -> dict[str, RunState]:
        """Of one date's runs, or of all, in order of date."""
        return states(self._origins(str(on)), self.events())

    def _origins(self, on: str) -> list[Origin]:
        return [origin for run_id in self.run_ids() if run_id.startswith(on) and (origin := self.origin(run_id))]

    def history(self, before: date = date.max) -> list[str]:
        """The run that stands for each date, oldest first."""
        return [run_id for run_id, said in self.states().items() if said == "stands" and run_id[:10] < str(before)]

    def current(self, on: date | str) -> str | None:
        """The run that stands for that date."""
        return next((run_id for run_id, said in self.states(on).items() if said == "stands"), None)

    def before(self, on: date) -> str | None:
        """The run that stands for the last earlier date that has one."""
        earlier = sorted({run_id[:10] for run_id in self.run_ids() if run_id[:10] < str(on)}, reverse=True)
        return next(filter(None, map(self.current, earlier)), None)

    def find(self, reference: str | None = None) -> str:
        """By its id, the start of its id, or its date. By default, the run that stands for the latest date."""
        run_ids, history = self.some_run_ids(), self.history()
        if reference in (None, "latest") and history:
            return history[-1]
        wanted = "" if reference in (None, "latest") else str(reference)
        found = [run_id for run_id in run_ids if run_id.startswith(wanted) or run_id[11:].startswith(wanted)]
        if reference in (None, "latest"):
            problem = words(
                "No run stands in {store}, so name one by its id, such as {last}.",
                "No hay ejecución vigente en {store}: indique una por su identificador, como {last}.",
            )
        elif found and all(run_id[:10] == wanted for run_id in found):
            if current := self.current(wanted):
                return current
            problem = words(
                "No run stands for {wanted}, so name one by its id, such as {last}.",
                "No hay ejecución vigente para {wanted}: indique una por su identificador, como {last}.",
            )
        elif len(found) == 1:
            return found[0]
        elif found:
            problem = words(
                "{n:d} runs match '{wanted}' in {store}.{near}", "Hay {n:d} ejecuciones '{wanted}' en {store}.{near}"
            )
        else:
            problem = words(
                "No run matches '{wanted}' in {store}.{near}", "No hay ninguna ejecución '{wanted}' en {store}.{near}"
            )
        said = problem(
            wanted=wanted, store=str(self.path), n=len(found), last=found[-1:], near=suggested(wanted, run_ids)
        )
        raise InputError(
            words("{said} `vitalicia sql list_runs` lists them.", "{said} `vitalicia sql list_runs` las enumera.")(
                said=said
            )
        )


def _is_run_id(name: str) -> bool:
    with suppress(ValueError):
        return bool(re.fullmatch(RUN_ID, name) and date.fromisoformat(name[:10]))
    return False
