"""Which valuation dates a schedule asks for, which of them a store lacks, and what is said of those."""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

from croniter import CroniterError, croniter

from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.saying.messages import change as said
from vitalicia.saying.wording import Message
from vitalicia.settings.loading import Request, load_settings, load_table
from vitalicia.settings.operation import CRON_HINT, ScheduleSettings
from vitalicia.storing.layout import SCHEDULE, flush, written_whole
from vitalicia.storing.store import Store
from vitalicia_flows.alerts import Alert


@frozen
class Served:
    """What `serve` leaves in its store, so that the store alone tells which nights are missing."""

    schedule: ScheduleSettings
    since: datetime  # when the store was first served


@frozen
class Missed:
    recent: dict[date, datetime]  # to be made good, each with the time when it was due
    older: list[date]  # beyond `catch_up_days`, and after the last date before them that has a run


def due_times(schedule: ScheduleSettings, start: datetime, end: datetime) -> dict[date, datetime]:
    """For each valuation date, the first time between those two at which it is due."""
    zone, found = ZoneInfo(schedule.timezone), dict[date, datetime]()
    after = start.astimezone(zone).replace(tzinfo=None)
    while True:
        try:  # by the wall clock, as Prefect does
            due = croniter(schedule.cron, after - timedelta(seconds=1)).get_next(datetime).replace(tzinfo=zone)
        except CroniterError:
            raise InputError(f"schedule.cron: '{schedule.cron}' is not a cron line. {CRON_HINT}") from None
        if due > end:
            return found
        found[schedule.valuation_date(due)] = due.astimezone(UTC)
        after = datetime.combine(due.date() + timedelta(1), time.min)


def due_since(store: Store, served: Served, end: datetime) -> dict[date, datetime]:
    """Since the store's first date, or since it was first served if that is earlier."""
    schedule, starts = served.schedule, [served.since]
    for first in store.history()[:1]:
        day = date.fromisoformat(first[:10]) + timedelta(schedule.lag_days)
        starts.append(datetime.combine(day, time.min, ZoneInfo(schedule.timezone)))
    return due_times(schedule, min(starts), end)


def missed(store: Store, served: Served, now: datetime) -> Missed:
    """A date whose run was withdrawn is not missed: someone has seen to it."""
    valued = {run_id[:10] for run_id, state in store.states().items() if state != "trial"}
    limit = now - timedelta(served.schedule.catch_up_days)
    recent, older = {}, list[date]()
    for day, due in due_since(store, served, now).items():
        if due < limit:
            older = [] if str(day) in valued else [*older, day]
        elif str(day) not in valued:
            recent[day] = due
    return Missed(recent, older)


def read_served(store: Store) -> Served | None:
    with suppress(OSError, ValueError, KeyError, TypeError):
        stored = json.loads((store.path / SCHEDULE).read_bytes())
        return Served(ScheduleSettings.model_validate(stored["schedule"]), datetime.fromisoformat(stored["since"]))
    return None


def record_served(store: Store, schedule: ScheduleSettings, now: datetime) -> Served:
    served = Served(schedule, known.since if (known := read_served(store)) else now)
    try:
        store.path.mkdir(parents=True, exist_ok=True)
        with written_whole(store.path / SCHEDULE) as draft:
            content = {"schedule": schedule.model_dump(), "since": served.since.isoformat()}
            draft.write_text(json.dumps(content, indent=2), encoding="utf-8")
            flush(draft)
    except OSError as error:
        raise InputError(f"Cannot write to the store {store.path}: {error.strerror}. Choose another folder.") from None
    return served


def listed(days: Sequence[date]) -> str:
    if len(days) <= 10:
        return ", ".join(map(str, days))
    return f"{len(days):,} dates from {days[0]} to {days[-1]}"


def schedule_of(run_file: Path) -> ScheduleSettings:
    if (schedule := load_table(run_file, "schedule")) is None:
        raise InputError(
            f'{run_file} has no schedule. Add one, such as:\n[schedule]\ncron = "0 4 * * *"\n'
            'timezone = "Europe/Madrid"\nlag_days = 1'
        )
    return schedule


def missed_alert(found: Missed, cut_off: Sequence[str], limit: int) -> Alert | None:
    messages = []
    if cut_off:
        messages.append(f"Cut off when `serve` last stopped: {', '.join(cut_off)}.")
    if found.recent:
        messages.append(f"Making good, oldest first: {listed(list(found.recent))}.")
    if found.older:
        messages.append(
            f"Not made good, being over {limit:,} days late (catch_up_days): {listed(found.older)}. "
            f"`vitalicia backfill --from {found.older[0]} --to {found.older[-1]}` values them."
        )
    return Alert("missed", "`serve` has started, and some dates were missed.", messages) if messages else None


def lateness_warnings(request: Request, due: datetime, now: datetime) -> tuple[Message, ...]:
    """A file with a fixed name may by now hold a later night's book."""
    with suppress(InputError):  # the valuation itself will say so
        settings = load_settings(request)
        if (
            not (settings.schedule and settings.portfolio)
            or settings.portfolio.as_of
            or settings.portfolio.asks_by_date
        ):
            return ()
        later = [day for day in due_times(settings.schedule, due, now) if day > settings.valuation_date]
        if later and load_settings(replace(request, valuation_date=later[0])).portfolio == settings.portfolio:
            return (said.VALUED_LATE(day=now.date()),)
    return ()
