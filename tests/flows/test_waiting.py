"""Late files, on a clock that the tests wind."""

from datetime import UTC, datetime
from pathlib import Path

import pytest

from support.nightly import BAD_BOOK, book, write_run_file
from support.running import command, rows
from vitalicia.settings.operation import ScheduleSettings

SCHEDULE = '[schedule]\ncron = "0 4 * * *"\ntimezone = "UTC"\nwait_minutes = 10\nsettle_seconds = 30'


class Clock:
    """Writes each content to the book when its time comes."""

    def __init__(self, path, contents):
        self.now, self.path, self.contents = 0, path, dict(contents)
        self.sleep(0)

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds
        for time in [time for time in self.contents if time <= self.now]:
            self.path.write_text(self.contents.pop(time))


@pytest.fixture
def run(tmp_path, monkeypatch):
    def run(contents):
        monkeypatch.setattr("vitalicia_flows.waiting.time", clock := Clock(tmp_path / "book_2024-12-31.csv", contents))
        return command("run", write_run_file(tmp_path, SCHEDULE), "--date", "2024-12-31", "--wait"), clock.now

    return run


@pytest.mark.parametrize(
    "contents",
    [
        {300: book(50)},
        {0: book(10), 20: book(20), 45: book(30), 70: book(50)},  # each is a valid file, and all but one are wrong
        {0: "", 200: book(50)},
    ],
    ids=["late", "growing", "empty at first"],
)
def test_the_whole_file_is_valued(run, tmp_path, contents):
    result, _ = run(contents)
    assert "Waiting" in result.succeeded().err
    assert rows(tmp_path / "results", "SELECT policies FROM runs") == [{"policies": 50}]


def test_a_file_that_changes_while_it_is_read_is_tried_again(run, tmp_path, monkeypatch):
    from vitalicia.steps.portfolio import read as read_portfolio

    read = read_portfolio.read_portfolio

    def finish_writing(*arguments):
        monkeypatch.setattr(read_portfolio, "read_portfolio", read)
        try:
            return read(*arguments)
        finally:
            (tmp_path / "book_2024-12-31.csv").write_text(book(50))

    monkeypatch.setattr(read_portfolio, "read_portfolio", finish_writing)
    run({0: book(10) + "A10,19"})[0].succeeded()
    assert rows(tmp_path / "results", "SELECT policies FROM runs") == [{"policies": 50}]


def test_a_file_that_its_copy_still_locks_is_waited_for(run, monkeypatch):
    from vitalicia_flows import waiting

    def locked_at_first(path, *arguments, _open=Path.open, **options):
        if path.suffix == ".csv" and path.name.startswith("book_") and arguments == ("rb",) and waiting.time.now < 100:
            raise PermissionError(13, "Permission denied")
        return _open(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", locked_at_first)
    result, waited = run({0: book(5)})
    assert "Waiting" in result.succeeded().err
    assert waited < 200


def test_a_bad_file_is_not_waited_for(run):
    result, waited = run({0: BAD_BOOK})
    assert "birth_date" in result.refusal()
    assert waited == 30


@pytest.mark.parametrize("contents", [{}, {20 * n: book(n + 1) for n in range(99)}], ids=["absent", "endless"])
def test_patience_ends(run, tmp_path, contents):
    result, waited = run(contents)
    assert "Gave up after 10 minutes" in result.refusal()
    assert 600 <= waited <= 630
    assert not (tmp_path / "results").exists()


def test_a_months_end_waits_for_its_own_curve(tmp_path, monkeypatch):
    (curves := tmp_path / "curves").mkdir()
    (curves / "euro_2024-11-30.csv").write_text("maturity,rate\n1,0.02\n2,0.021\n")
    (tmp_path / "book.csv").write_text(book(3))

    def attempt(name, require, day, *flags):
        curve = 'path = "curves"' + (f'\nrequire = "{require}"' if require else "")
        return command(name, write_run_file(tmp_path, SCHEDULE, "book.csv", curve), "--date", day, *flags)

    assert "is valued on that of 2024-11-30" in attempt("check", None, "2024-12-31").succeeded().err
    for require, day in ((None, "2024-12-30"), ("latest", "2024-12-31"), ("month_end", "2024-12-30")):
        assert "Warning" not in attempt("check", require, day).succeeded().err
    for require, day in (("date", "2024-12-30"), ("month_end", "2024-12-31")):
        assert f"The curve of {day} has not arrived" in attempt("check", require, day).refusal()

    clock = Clock(curves / "euro_2024-12-31.csv", {400: "maturity,rate\n1,0.03\n2,0.031\n"})
    monkeypatch.setattr("vitalicia_flows.waiting.time", clock)
    assert "Waiting" in attempt("run", "month_end", "2024-12-31", "--wait").succeeded().err
    assert "euro_2024-12-31.csv" in rows(tmp_path / "results", "runs")[0]["input_hashes"]


def test_a_curve_without_a_date_cannot_be_required(tmp_path):
    (tmp_path / "euro.csv").write_text("maturity,rate\n1,0.02\n2,0.021\n")
    for source, cause in (('path = "euro.csv"', "has no date"), ("flat_rate = 0.03", "the rate is flat")):
        run_file = write_run_file(tmp_path, curve=f'{source}\nrequire = "date"')
        assert cause in command("check", run_file, "--date", "2024-12-30").refusal()


@pytest.mark.parametrize(
    ("scheduled", "lag", "expected"),
    [
        ("2025-06-30T22:30", 0, "2025-07-01"),
        ("2025-12-31T22:30", 0, "2025-12-31"),
        ("2025-12-31T23:30", 1, "2025-12-31"),
    ],
)
def test_the_date_is_the_scheduled_times_in_the_schedules_zone(scheduled, lag, expected):
    schedule = ScheduleSettings(cron="30 0 * * *", timezone="Europe/Madrid", lag_days=lag)
    assert str(schedule.valuation_date(datetime.fromisoformat(scheduled).replace(tzinfo=UTC))) == expected
