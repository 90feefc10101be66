"""What has happened to runs since they were stored, and so which one stands for each date.

An event is an empty file, and its name says it all. So it appears whole, cannot be garbled, and needs no lock.

The run that stands is the one asked for last, among those that are neither trials nor withdrawn. `sql/standalone.sql`
has the same rule, for clients that have no Vitalicia.
"""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Literal, cast, get_args

from vitalicia.storing.layout import EVENTS, RUN_ID, flush

Kind = Literal["repeated", "withdrawn", "reinstated", "pruned", "restored"]

TIME_FORMAT = "%Y%m%dT%H%M%S.%f"
EVENT_NAME = rf"(\d{{8}}T\d{{6}}\.\d{{6}})_({RUN_ID})_({'|'.join(get_args(Kind))})"
RunState = Literal["stands", "superseded", "withdrawn", "trial"]


@dataclass(frozen=True, order=True)
class Event:
    at: datetime  # UTC
    run_id: str
    kind: Kind

    @property
    def name(self) -> str:
        return f"{self.at.strftime(TIME_FORMAT)}_{self.run_id}_{self.kind}"


def read_events(store: Path) -> list[Event]:
    """Oldest first."""
    events = []
    with suppress(FileNotFoundError, NotADirectoryError), os.scandir(store / EVENTS) as entries:
        for entry in entries:
            if found := re.fullmatch(EVENT_NAME, entry.name):
                with suppress(ValueError):  # no such day
                    events.append(Event(datetime.fromisoformat(found[1]), found[2], cast(Kind, found[3])))
    return sorted(events)


def write_event(store: Path, event: Event) -> None:
    (store / EVENTS).mkdir(exist_ok=True)
    (path := store / EVENTS / event.name).touch()
    for each in (path, path.parent, store):
        flush(each)


@dataclass(frozen=True)
class Origin:
    """How a run came into the store."""

    run_id: str
    created_at: datetime
    is_trial: bool


def states(origins: Iterable[Origin], events: Iterable[Event]) -> dict[str, RunState]:
    """By run, in the order of `origins`. The events come oldest first."""
    runs = {origin.run_id: origin for origin in origins}
    asked_at = {run_id: origin.created_at for run_id, origin in runs.items()}
    withdrawn = set()
    for event in events:
        if event.kind == "withdrawn":
            withdrawn.add(event.run_id)
        elif event.kind in ("repeated", "reinstated"):
            withdrawn.discard(event.run_id)
        if event.kind == "repeated" and event.run_id in runs:
            asked_at[event.run_id] = max(asked_at[event.run_id], event.at)

    found: dict[str, RunState] = {
        run_id: "trial" if origin.is_trial else "withdrawn" if run_id in withdrawn else "superseded"
        for run_id, origin in runs.items()
    }
    candidates = sorted((asked_at[run_id], run_id) for run_id in runs if found[run_id] == "superseded")
    for run_id in {run_id[:10]: run_id for _, run_id in candidates}.values():
        found[run_id] = "stands"
    return found
