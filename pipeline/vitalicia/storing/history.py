"""What has happened to runs since they were stored, and so which one stands for each date.

An event is a file whose name says all that decides which run stands. So it appears whole, cannot be garbled, and needs
no lock. It is empty, but for an approval or its undoing, which holds the person and the note.

The run that stands is the approved one, or else the one asked for last among those that are neither trials nor
withdrawn. `sql/standalone.sql` has the same rule, for clients that have no Vitalicia.
"""

import json
import os
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Literal, cast, get_args

from vitalicia.frozen import frozen
from vitalicia.storing.layout import EVENTS, RUN_ID, flush, written_whole

Kind = Literal["repeated", "withdrawn", "reinstated", "pruned", "restored", "approved", "unapproved"]
SIGNED = ("approved", "unapproved")

TIME_FORMAT = "%Y%m%dT%H%M%S.%f"
EVENT_NAME = rf"(\d{{8}}T\d{{6}}\.\d{{6}})_({RUN_ID})_({'|'.join(get_args(Kind))})"
RunState = Literal["stands", "superseded", "withdrawn", "trial"]


@dataclass(frozen=True, order=True)
class Event:
    at: datetime  # UTC
    run_id: str
    kind: Kind
    person: str | None = field(default=None, compare=False)
    note: str | None = field(default=None, compare=False)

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
                    signature = _signature(Path(entry)) if found[3] in SIGNED else ()
                    events.append(Event(datetime.fromisoformat(found[1]), found[2], cast(Kind, found[3]), *signature))
    return sorted(events)


def _signature(path: Path) -> tuple[str | None, ...]:
    """An approval holds even if its file can no longer be read."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        content = json.loads(path.read_bytes())
        return tuple(None if content[key] is None else str(content[key]) for key in ("person", "note"))
    return ()


def write_event(store: Path, event: Event) -> None:
    (store / EVENTS).mkdir(exist_ok=True)
    path = store / EVENTS / event.name
    if event.kind in SIGNED:
        with written_whole(path) as draft:
            draft.write_text(json.dumps({"person": event.person, "note": event.note}), encoding="utf-8")
            flush(draft)
    else:
        path.touch()
    for each in (path, path.parent, store):
        flush(each)


def approvals(events: Iterable[Event]) -> dict[str, list[Event]]:
    """By run, those that have not been undone. The events come oldest first."""
    found: dict[str, list[Event]] = {}
    for event in events:
        if event.kind == "approved":
            found.setdefault(event.run_id, []).append(event)
        elif event.kind == "unapproved":
            found.pop(event.run_id, None)
    return found


@frozen
class Origin:
    """How a run came into the store."""

    run_id: str
    created_at: datetime
    is_trial: bool


def states(origins: Iterable[Origin], events: Sequence[Event]) -> dict[str, RunState]:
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

    approved = approvals(events)
    withdrawn -= approved.keys()  # by a release that knew no approvals, or at the same moment
    found: dict[str, RunState] = {
        run_id: "trial" if origin.is_trial else "withdrawn" if run_id in withdrawn else "superseded"
        for run_id, origin in runs.items()
    }
    candidates = sorted((each in approved, asked_at[each], each) for each in runs if found[each] == "superseded")
    for run_id in {run_id[:10]: run_id for *_, run_id in candidates}.values():
        found[run_id] = "stands"
    return found
