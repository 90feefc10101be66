"""One real `vitalicia serve` for all these tests. The local server that it starts also tracks their own runs."""

import os
import sqlite3
from contextlib import ExitStack, closing
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import Any

import httpx
import pytest

from support.nightly import (
    BAD_BOOK,
    Webhook,
    configured_server,
    eventually,
    free_port,
    is_listening,
    started,
    write_run_file,
)
from support.running import COMMAND
from vitalicia.storing.store import Store
from vitalicia_flows.due import record_served, schedule_of

# Noon UTC is already the next day in this zone. Nothing is due before a test asks for it, but the last leap day, which
# was missed.
SCHEDULE = """[schedule]
cron = "0 4 29 2 *"
timezone = "Pacific/Kiritimati"
lag_days = 3
settle_seconds = 0.1
catch_up_days = 1461
"""
QUICKER = {
    "PREFECT_RUNNER_POLL_FREQUENCY": "1",
    "PREFECT_SERVER_SERVICES_SCHEDULER_LOOP_SECONDS": "5",
    "PREFECT_API_BLOCKS_REGISTER_ON_START": "false",  # Vitalicia uses none, nor any of these services
    **{
        f"PREFECT_SERVER_SERVICES_{service}_ENABLED": "false"
        for service in ("FOREMAN", "PAUSE_EXPIRATIONS", "REPOSSESSOR", "CLEANUP_RECONCILER", "TRIGGERS")
    },
}


@dataclass
class Served:
    folder: Path
    port: int
    webhook: Webhook
    api: httpx.Client
    process: Any = None

    @property
    def output(self):
        return (self.folder / "serve.log").read_text(encoding="utf-8", errors="replace")

    def post(self, route, **content):
        return self.api.post(route, json=content).json()

    @property
    def missed(self):
        leap_days = (date(year, 2, 29) for year in range(2024, 2100, 4))
        now = datetime.now(UTC) + timedelta(hours=14 - 4)
        return max(day for day in leap_days if day <= now.date()) - timedelta(3)

    @property
    def deployment(self):
        return self.post("/deployments/filter", sort="CREATED_DESC")[-1]

    def due_at(self, time):
        state = {"type": "SCHEDULED", "state_details": {"scheduled_time": time}}
        return self.post(f"/deployments/{self.deployment['id']}/create_flow_run", state=state)

    def of_flow_run(self, kind, flow_run):
        return self.post(f"/{kind}/filter", flow_runs={"id": {"any_": [flow_run["id"]]}})

    def last_flow_run(self):
        return self.post("/flow_runs/filter", sort="END_TIME_DESC", flow_runs={"end_time": {"is_null_": False}})[0]

    def records(self):
        return b"".join(path.read_bytes() for path in (self.folder / "home").glob("prefect.db*"))


@pytest.fixture(autouse=True)
def _no_pauses(monkeypatch):
    monkeypatch.setattr("vitalicia_flows.notifying._PAUSES", (0, 0, 0))


@pytest.fixture
def webhook():
    with Webhook() as listening:
        yield listening


def api_client(port):
    """Prefect's own, which tries again on the 503 that the server gives while its database is busy."""
    import vitalicia_flows  # noqa: F401  (switches the analytics off)

    # isort: split
    from prefect.client.base import PrefectHttpxSyncClient

    return PrefectHttpxSyncClient(base_url=f"http://127.0.0.1:{port}/api", timeout=120)


@pytest.fixture(scope="package")
def served(tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("served"), free_port()
    with ExitStack() as stack:
        api = stack.enter_context(api_client(port))
        served = Served(folder, port, stack.enter_context(Webhook()), api)
        run_file = write_run_file(folder, SCHEDULE + served.webhook.table)
        record_served(Store(folder / "results"), schedule_of(run_file), datetime(2016, 1, 1, tzinfo=UTC))
        (folder / f"book_{served.missed}.csv").write_text(BAD_BOOK)
        environment = os.environ | QUICKER | {"PREFECT_HOME": str(folder / "home")}
        arguments = [*COMMAND, "serve", run_file, "--port", port]
        served.process = stack.enter_context(started(arguments, folder / "serve.log", env=environment))
        eventually(lambda: "Serving" in served.output or served.process.poll() is not None, lambda: served.output)
        assert served.process.poll() is None, served.output
        eventually(lambda: "Finished in state" in served.output, lambda: served.output)
        yield served
        # It is stopped while a run waits for its file.
        served.due_at("2021-09-30T12:00:00Z")
        eventually(lambda: "book_2021-09-28.csv has not arrived" in served.output, lambda: served.output)
    if os.name != "nt":  # where terminating is SIGTERM
        assert served.process.returncode == 0, served.output
        assert served.output.endswith("Stopped.\n")
        assert not is_listening(port)
        assert [post["event"] for post in served.webhook.posts if post["valuation_date"] == "2021-09-28"] == ["failed"]


@pytest.fixture
def migrated_home(served, tmp_path, monkeypatch):
    """A Prefect home with no runs, whose database is spared the migrations that `served` has been through."""
    (home := tmp_path / "home").mkdir()
    monkeypatch.setenv("PREFECT_API_BLOCKS_REGISTER_ON_START", "false")
    with closing(sqlite3.connect(served.folder / "home" / "prefect.db")) as old:
        old.execute("VACUUM INTO ?", [str(home / "prefect.db")])
    with closing(sqlite3.connect(home / "prefect.db")) as new:
        new.executescript("PRAGMA foreign_keys = ON; DELETE FROM task_run; DELETE FROM flow")
    return home


@pytest.fixture
def tracked(served, monkeypatch):
    """Makes that server the configured one, for commands in this process."""
    with configured_server(served.port, monkeypatch):
        from prefect.events.worker import EventsWorker
        from prefect.logging.handlers import APILogWorker

        yield served
        EventsWorker.drain_all()
        APILogWorker.drain_all()


@pytest.fixture
def no_report(monkeypatch):
    """It takes longer than a small valuation."""
    monkeypatch.setattr("vitalicia_flows.operating._write_report", lambda *_: None)
