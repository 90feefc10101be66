"""`serve`, with the real Prefect server that it starts."""

import json
import os
import subprocess
import sys
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from types import SimpleNamespace

import httpx
import pytest

from support.nightly import PERSONAL, SECRET, book, dead_port, eventually, write_run_file
from support.running import command, rows

ENDINGS = ["COMPLETED", "FAILED", "CRASHED"]


def ended(served, flow_run):
    def final():
        now = served.api.get(f"/flow_runs/{flow_run['id']}").json()
        return now if now["state_type"] in ENDINGS else None

    return eventually(final, lambda: served.output)


def is_idle_without_its_queue(served):
    """A run left over from one test would end in the middle of another."""
    unended = served.post("/flow_runs/filter", flow_runs={"state": {"type": {"not_any_": ENDINGS}}})
    for flow_run in unended:
        if flow_run["state_type"] == "SCHEDULED":
            with suppress(httpx.HTTPStatusError):  # the server may be quicker to delete it
                served.api.delete(f"/flow_runs/{flow_run['id']}")
    return not unended


def test_it_prints_the_address_and_registers_the_schedule(served):
    assert f"http://127.0.0.1:{served.port}" in served.output
    schedule = served.deployment["schedules"][0]["schedule"]
    assert (schedule["cron"], schedule["timezone"]) == ("0 4 29 2 *", "Pacific/Kiritimati")


def test_the_servers_scheduler_fires_a_run_that_rereads_the_run_file_and_lands_in_the_store(served):
    run_file = served.folder / "run.toml"
    run_file.write_text(run_file.read_text().replace("0.03", "0.025"))
    for lag in range(1, 5):
        (served.folder / f"book_{datetime.now(UTC).date() - timedelta(lag)}.csv").write_text(book(40))
    # The sixth field is seconds. The extra schedule goes once it has fired, or its runs would queue up for ever.
    schedules = f"/deployments/{served.deployment['id']}/schedules"
    often = [{"schedule": {"cron": "* * * * * */4", "timezone": "UTC"}}]
    (schedule,) = served.api.post(schedules, json=often).json()
    begun = {"state": {"type": {"not_any_": ["SCHEDULED"]}}, "tags": {"all_": ["auto-scheduled"]}}
    flow_run = eventually(lambda: served.post("/flow_runs/filter", flow_runs=begun), lambda: served.output)[0]
    served.api.delete(f"{schedules}/{schedule['id']}")
    eventually(lambda: is_idle_without_its_queue(served), lambda: served.output)
    flow_run = ended(served, flow_run)

    on = (datetime.fromisoformat(flow_run["expected_start_time"]) + timedelta(hours=14)).date() - timedelta(3)
    assert flow_run["auto_scheduled"]
    assert flow_run["state_name"] == "Completed", served.output
    assert flow_run["name"] == str(on)
    (stored,) = rows(served.folder / "results", f"FROM runs WHERE valuation_date = '{on}'")
    assert (stored["policies"], json.loads(stored["settings"])["curve"]["flat_rate"]) == (40, 0.025)
    assert (served.folder / "results" / "reports" / f"{stored['run_id']}.html").exists()
    assert served.webhook.beats


def made_good(served):
    (flow_run,) = served.post("/flow_runs/filter", flow_runs={"tags": {"all_": ["made-good"]}})
    return ended(served, flow_run)


def test_on_starting_it_makes_good_what_it_missed_and_names_what_is_too_old(served):
    post = served.webhook.posts[0]
    assert post["event"] == "missed"
    assert post["messages"][0] == f"Making good, oldest first: {served.missed}."
    assert "over 1,461 days late (catch_up_days): 2016-02-26, 2020-02-26" in post["messages"][1]
    assert all(message in served.output for message in post["messages"])
    assert made_good(served)["parameters"] == {"date": str(served.missed)}


def test_a_bad_file_fails_at_once_and_only_the_terminal_sees_the_cell(served):
    flow_run = made_good(served)

    assert (flow_run["name"], flow_run["state_name"]) == (f"{served.missed} failed", "Failed")
    assert f"book_{served.missed}.csv" in flow_run["state"]["message"]
    assert PERSONAL in served.output
    (post,) = (post for post in served.webhook.posts if post["valuation_date"] == str(served.missed))
    assert post["event"] == "failed"
    eventually(lambda: any("Finished" in log["message"] for log in logs(served, flow_run)))
    assert PERSONAL not in str(post)
    assert PERSONAL.encode() not in served.records()
    assert SECRET.encode() not in served.records()
    assert SECRET not in served.output


def logs(served, flow_run):
    return served.post(
        "/logs/filter", logs={"flow_run_id": {"any_": [flow_run["id"]]}, "task_run_id": {"is_null_": True}}
    )


def test_abandoned_runs_are_closed_and_no_date_is_planned_twice(tracked):
    from vitalicia_flows.deployment import Deployment
    from vitalicia_flows.due import schedule_of

    flow_id = tracked.deployment["flow_id"]
    idle = tracked.post("/deployments/", name="served by nobody", flow_id=flow_id)["id"]
    deployment = Deployment(idle, schedule_of(tracked.folder / "run.toml"))
    due = {date(2021, 6, day - 2): datetime(2021, 6, day, 12, tzinfo=UTC) for day in (10, 11, 12)}
    for kind, time in (("RUNNING", "2021-06-10T12:00:00Z"), ("SCHEDULED", "2021-06-11T12:00:00Z")):
        state = {"type": "SCHEDULED", "state_details": {"scheduled_time": time}}
        made = tracked.post(f"/deployments/{idle}/create_flow_run", state=state)
        if kind == "RUNNING":
            tracked.post(f"/flow_runs/{made['id']}/set_state", state={"type": kind}, force=True)

    assert deployment.close_abandoned() == ["2021-06-08"]
    for _ in range(2):
        deployment.plan(due)
    deployment.name_planned()

    runs = tracked.post("/flow_runs/filter", deployments={"id": {"any_": [idle]}})
    for run in runs:
        tracked.api.delete(f"/flow_runs/{run['id']}")
    assert sorted((run["expected_start_time"][8:10], run["state_type"]) for run in runs) == [
        ("10", "CRASHED"),
        *((day, "SCHEDULED") for day in ("10", "11", "12")),
    ]
    assert {run["name"] for run in runs if run["state_type"] == "SCHEDULED"} == set(map(str, due))


def test_it_fails_and_says_so_when_its_server_ends(tracked, tmp_path, webhook, monkeypatch):
    from prefect.runner import Runner

    from vitalicia.settings.loading import Request
    from vitalicia_flows.nightly import _run_while_served
    from vitalicia_flows.notifying import Notifier
    from vitalicia_flows.server import Server

    monkeypatch.setattr("signal.signal", lambda *_: None)
    monkeypatch.setattr("vitalicia_flows.nightly._SECONDS_TO_STOP", 90)  # after which it would end this process
    monkeypatch.setattr("vitalicia_flows.server._SECONDS_BETWEEN_LOOKS", 0.01)  # so the runner is still starting
    runner, notifier = (
        Runner(pause_on_shutdown=False),
        Notifier(Request(write_run_file(tmp_path, webhook.table)), print),
    )
    with subprocess.Popen([sys.executable, "-c", ""]) as stand_in:
        stand_in.wait()
        deployment = SimpleNamespace(name_planned=lambda: None)
        with pytest.raises(ConnectionError, match="has ended"):
            _run_while_served(runner, Server("its address", stand_in), deployment, notifier, print)
    assert [post["event"] for post in webhook.posts] == ["stopped"]


def test_a_run_file_is_served_once(served, monkeypatch):
    import vitalicia_flows  # noqa: F401  (switches the analytics off)

    # isort: split
    from prefect.settings import PREFECT_HOME, temporary_settings

    monkeypatch.setattr(os, "environ", os.environ.copy())  # `serve` takes these two over
    monkeypatch.setattr("signal.signal", lambda *_: None)
    with dead_port() as port, temporary_settings({PREFECT_HOME: served.folder / "home"}):
        assert "already being served" in command("serve", served.folder, "--port", port).refusal()


@pytest.mark.parametrize(
    ("table", "cause"),
    [("", "has no schedule"), ('[schedule]\ncron = "0 25 * * *"\ntimezone = "UTC"', "is not a cron line")],
)
def test_a_wrong_schedule_is_refused(tmp_path, table, cause):
    with dead_port() as port:
        assert cause in command("serve", write_run_file(tmp_path, table), "--port", port).refusal()
