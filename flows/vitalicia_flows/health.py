"""Whether a store is as its operator would want to find it in the morning."""

import shutil
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime, timedelta
from pathlib import Path

from vitalicia.frozen import frozen
from vitalicia.steps.guards import tripped_guards
from vitalicia.storing.damage import glance
from vitalicia.storing.manifest import DamagedRun
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store
from vitalicia.storing.tables import TABLES
from vitalicia_flows.due import Served, due_since, listed

_DATES_LOOKED_AT = 31
_TIME_TO_VALUE = timedelta(hours=1)
_RUNS_OF_ROOM = 3  # tonight's, its working files, and a night in which to act
# From the sparsest to the densest.
_RHYTHMS: dict[str, Callable[[date], bool]] = {
    "each year's end": lambda day: (day.month, day.day) == (12, 31),
    "each quarter's end": lambda day: (day + timedelta(1)).day == 1 and day.month % 3 == 0,
    "each month's end": lambda day: (day + timedelta(1)).day == 1,
    "each weekday": lambda day: day.weekday() < 5,
    "each day": lambda day: True,
}


@frozen
class Check:
    check: str
    ok: bool
    value: date | int | None
    detail: str


def health(store: Store, served: Served | None, now: datetime, since: date | None, max_age: int | None) -> list[Check]:
    if served is None or store.run_ids():
        store.some_run_ids()
    history = {date.fromisoformat(run_id[:10]): run_id for run_id in store.history()}
    damaged = [run_id for run_id, found in glance(store, store.run_ids(), TABLES).items() if found.faults]
    expected, rhythm = expected_dates(store, served, now, list(history))
    expected = [day for day in expected if day >= since] if since else expected[-_DATES_LOOKED_AT:]
    gaps = [day for day in expected if day not in history]
    looked_at = [day for day in history if day >= since] if since else list(history)[-_DATES_LOOKED_AT:]
    flagged = {day: tripped for day in looked_at if (tripped := _tripped(store, history[day]))}
    good = (day for day in reversed(history) if history[day] not in damaged and not _tripped(store, history[day]))
    last_good = next(good, None)

    too_old = max_age is not None and last_good is not None and (now.date() - last_good).days > max_age
    about_last = f"Run {history[last_good]}." if last_good else "No run stands that is sound and within its guards."
    about_gaps = f"No run stands for {listed(gaps)}. " if gaps else ""
    about_guards = " ".join(f"{day}: {' '.join(tripped)}" for day, tripped in reversed(flagged.items()))
    about_damage = f"{', '.join(damaged)}. `vitalicia verify` says how to repair each." if damaged else ""
    return [
        Check("last_good_date", bool(last_good) and not too_old, last_good, about_last + " It is too old." * too_old),
        Check("gaps", not gaps, len(gaps), f"{about_gaps}Expected: {rhythm}."),
        # Earlier ones are shown and not held against the store, or a change that was meant would never be cleared.
        Check("tripped_guards", max(history, default=None) not in flagged, len(flagged), about_guards),
        Check("damaged_runs", not damaged, len(damaged), about_damage),
        _disk(store, list(history.values())),
    ]


def expected_dates(store: Store, served: Served | None, now: datetime, valued: list[date]) -> tuple[list[date], str]:
    if served:
        overdue = now - timedelta(minutes=served.schedule.wait_minutes) - _TIME_TO_VALUE
        return list(due_since(store, served, overdue)), f"the dates of the schedule '{served.schedule.cron}'"
    tried = {date.fromisoformat(run_id[:10]) for run_id, said in store.states().items() if said != "trial"}
    recent = valued[-_DATES_LOOKED_AT:]
    if len(tried) > 1:
        days = [min(tried) + timedelta(offset) for offset in range((max(tried) - min(tried)).days + 1)]
        for name, includes in _RHYTHMS.items():
            if all(map(includes, recent)):
                expected = list(filter(includes, days))
                latest = expected[-_DATES_LOOKED_AT:]
                if 2 * len(tried.intersection(latest)) >= len(latest):  # or the dates follow no rhythm that we know
                    return expected, f"{name} up to {max(tried)}, going by the store's dates, since it has no schedule"
    return sorted(tried), "no particular dates, since the store has no schedule"


def _tripped(store: Store, run_id: str) -> list[str]:
    with suppress(DamagedRun):  # which has its own check
        return tripped_guards(StoredRun(run_id, store.folder(run_id)))
    return []


def _disk(store: Store, history: list[str]) -> Check:
    used, free = _size(store.path), shutil.disk_usage(store.path).free
    night = max((_size(store.folder(run_id)) for run_id in history[-2:]), default=0)
    room = f", which is room for {free // night:,} more runs of {night / 1e6:,.1f} MB" if night else ""
    detail = f"The store takes {used / 1e6:,.1f} MB, and {free / 1e6:,.0f} MB are free{room}."
    return Check("disk_bytes", free >= _RUNS_OF_ROOM * night, used, detail)


def _size(folder: Path) -> int:
    total = 0
    for path in folder.rglob("*"):
        with suppress(OSError):  # a live run's working file
            total += path.stat().st_size if path.is_file() else 0
    return total
