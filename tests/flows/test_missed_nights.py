"""Which nights are missing, what `status` makes of a store, and the watch on the server. None needs a server."""

import json
import shutil
from datetime import UTC, date, datetime, timedelta
from types import SimpleNamespace

import pytest

from support.nightly import book, write_run_file
from support.running import command
from vitalicia.settings.loading import Request
from vitalicia.settings.operation import ScheduleSettings
from vitalicia.storing.store import Store
from vitalicia_flows import server
from vitalicia_flows.due import Served, due_times, lateness_warnings, missed, record_served
from vitalicia_flows.health import health

NIGHTLY = ScheduleSettings(cron="0 4 * * *", timezone="Europe/Madrid", lag_days=1, catch_up_days=3)
TABLE = '[schedule]\ncron = "0 4 * * *"\ntimezone = "Europe/Madrid"\nlag_days = 1\n'


def at(day, hour=12):
    return datetime(2024, 3, day, hour, tzinfo=UTC)


@pytest.fixture(scope="module")
def week(tmp_path_factory):
    """Monday 4 March to Friday 8, without the Wednesday. The book doubles on the Friday."""
    folder = tmp_path_factory.mktemp("week")
    run_file = write_run_file(folder, "[guards]\nmax_policies_change = 0.1")
    for day, policies in ((4, 2), (5, 2), (7, 2), (8, 4)):
        (folder / f"book_2024-03-0{day}.csv").write_text(book(policies))
        command("run", run_file, "--date", f"2024-03-0{day}").succeeded()
    return folder


@pytest.fixture
def store(week, tmp_path):
    return Store(shutil.copytree(week, tmp_path / "week") / "results")


def status(*arguments):
    result = command("status", *arguments, "--format", "json")
    checks = {row["check"]: row for row in json.loads(result.out)}
    failed = {name: row["value"] for name, row in checks.items() if not row["ok"]}
    assert result.status == bool(failed)
    return failed, checks


@pytest.mark.parametrize("cron", ["30 2 * * *", "0 4 * * 2-6", "0 0 1 * 1", "0 */6 * * *", "0 23 L * *", "1 1 * * * 9"])
def test_the_dates_that_are_due_are_those_of_prefects_scheduler(cron):
    from prefect.server.schemas.schedules import CronSchedule

    schedule = NIGHTLY.model_copy(update={"cron": cron})
    start, end = at(1, 1), datetime(2024, 11, 5, tzinfo=UTC)  # over both changes of the clocks
    expected = {}
    for due in CronSchedule(cron=cron, timezone=schedule.timezone)._get_dates_generator(start=start, end=end):
        expected.setdefault(schedule.valuation_date(due), due.astimezone(UTC))
    assert due_times(schedule, start, end) == expected


def test_what_is_made_good(store, tmp_path):
    def days(now, store=store, since=None):
        found = missed(store, Served(NIGHTLY, since or now), now)
        return [day.day for day in found.recent], [day.day for day in found.older]

    assert days(at(10, 2)) == ([6], [])  # 03:00 in Madrid
    assert days(at(10, 3)) == ([6, 9], [])
    assert days(at(15)) == ([12, 13, 14], [9, 10, 11])
    command("withdraw", "2024-03-08", "--store", store.path).succeeded()
    assert days(at(9)) == ([6], [])
    assert days(at(9), Store(tmp_path / "new")) == ([], [])
    assert days(at(9), Store(tmp_path / "new"), since=at(8)) == ([8], [])  # its very first night was cut off


def test_a_date_valued_late_from_a_file_with_a_fixed_name_carries_a_warning(tmp_path):
    def warned(policies, now):
        request = Request(write_run_file(tmp_path, TABLE, policies), valuation_date="2024-03-04")
        return bool(lateness_warnings(request, at(5, 3), now))

    assert [warned("book.csv", at(6)), warned("book.csv", at(5)), warned("{date}.csv", at(6))] == [True, False, False]


def test_status_fails_until_each_thing_is_seen_to(store):
    failed, checks = status("--store", store.path)
    assert failed == {"gaps": 1, "tripped_guards": 1}
    assert checks["last_good_date"]["value"] == "2024-03-07"
    assert "2024-03-06" in checks["gaps"]["detail"]
    assert checks["disk_bytes"]["value"] == sum(file.stat().st_size for file in store.path.rglob("*") if file.is_file())

    (store.path.parent / "book_2024-03-11.csv").write_text(book(4))
    command("run", store.path.parent, "--date", "2024-03-11").succeeded()
    assert status("--store", store.path)[0] == {"gaps": 1}
    assert status("--store", store.path, "--since", "2024-03-07")[0] == {}
    assert status("--store", store.path, "--since", "2024-03-07", "--max-age", 3)[0] == {"last_good_date": "2024-03-11"}

    (store.folder(store.find()) / "legs.parquet").write_text("")
    failed, checks = status("--store", store.path, "--since", "2024-03-07")
    assert (failed, checks["last_good_date"]["value"]) == ({"damaged_runs": 1}, "2024-03-07")
    assert "no runs" in command("status", "--store", store.path / "nowhere").refusal()


def test_status_knows_the_schedule_from_the_run_file_or_from_serve(store, monkeypatch):
    assert status(write_run_file(store.path.parent, TABLE))[0]["gaps"] == 31
    served = record_served(store, NIGHTLY, at(1))
    assert record_served(store, NIGHTLY, at(20)) == served
    assert status("--store", store.path)[0]["gaps"] == 31

    def check(name, now):
        return next(each for each in health(store, served, now, date(2024, 3, 7), None) if each.check == name)

    # Due at 03:00 UTC, with two hours to wait and one to value.
    assert [check("gaps", at(10, hour)).value for hour in (5, 6)] == [0, 1]
    monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(free=10_000))
    assert not check("disk_bytes", at(9)).ok


@pytest.mark.parametrize(
    ("down", "fate"),
    [(range(30, 100), None), (range(30, 1000), "has not answered for 2 minutes")],
    ids=["blip", "gone"],
)
def test_a_silent_server_is_given_time_to_return(monkeypatch, down, fate):
    clock = SimpleNamespace(now=timedelta())

    def wait(seconds):
        clock.now += timedelta(seconds=seconds)
        return clock.now > timedelta(minutes=10)

    def call():
        if clock.now.seconds in down:
            raise ConnectionError

    monkeypatch.setattr(server, "time", SimpleNamespace(monotonic=lambda: clock.now.total_seconds()))
    assert server.await_loss(lambda: False, call, SimpleNamespace(wait=wait)) == fate
