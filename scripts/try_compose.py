"""Runs docker-compose.yml's services as local processes, against a real PostgreSQL, until a nightly run is stored.

    python scripts/try_compose.py

Each gets the file's own command, environment and health check. Only what a container would supply is replaced: host
names become loopback, ports become free ones, and volumes become temporary folders. It needs Linux or macOS,
PostgreSQL's server programs, and the development environment with the `dask` extra. As root, it runs PostgreSQL as
the user postgres.
"""

import os
import re
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import httpx
import yaml

COMPOSE = Path(__file__).parents[1] / "docker-compose.yml"
SCHEDULE = '\n[schedule]\ncron = "* * * * *"\ntimezone = "UTC"\nsettle_seconds = 1\n'
PATIENCE_SECONDS = 600


class Stack:
    def __init__(self, folder: Path, exits: ExitStack) -> None:
        self.folder, self.exits, self.processes = folder, exits, dict[str, subprocess.Popen[bytes]]()
        self.variables = {
            "POSTGRES_PASSWORD": secrets.token_hex(8),
            "VITALICIA_UI_PASSWORD": secrets.token_hex(8),
            "VITALICIA_BROWSE_PASSWORD": secrets.token_hex(8),
            "VITALICIA_DASK": "tcp://dask-scheduler:8786",
        }
        self.ports = {port: free_port() for port in ("5432", "4200", "4300", "8080", "8786", "8787", "8788")}
        self.services = yaml.safe_load(COMPOSE.read_text(encoding="utf-8"))["services"]
        programs = [Path(sys.executable).parent, *Path("/usr/lib/postgresql").glob("*/bin"), os.environ["PATH"]]
        self.base = {"PATH": os.pathsep.join(map(str, programs)), "HOME": str(folder / "home"), "LANG": "C.UTF-8"}

    def local(self, text: str) -> str:
        text = re.sub(r"\$\{(\w+)(?::-([^}]*)|:\?[^}]*)?\}", lambda m: self.variables.get(m[1], m[2] or ""), text)
        text = re.sub(rf"\b(0\.0\.0\.0|({'|'.join(self.services)})(?=:\d))", "127.0.0.1", text)
        text = re.sub(rf"\b({'|'.join(self.ports)})\b", lambda m: str(self.ports[m[1]]), text)
        return re.sub(r"^/(data|home)(/vitalicia)?", lambda m: str(self.folder / m[1]), text)

    def environment(self, name: str) -> dict[str, str]:
        return self.base | {key: self.local(value) for key, value in self.services[name]["environment"].items()}

    def start(self, name: str, command: list[str], **options: Any) -> None:
        with (self.folder / f"{name}.log").open("wb") as log:
            process = subprocess.Popen(
                command, env=self.environment(name), cwd=self.folder / "data", stdout=log, stderr=log, **options
            )
        self.processes[name] = process
        self.exits.callback(stop, name, process)

    def await_health(self, name: str) -> None:
        check = [self.local(word) for word in self.services[name]["healthcheck"]["test"][1:]]
        self.await_(
            f"{name} is healthy", lambda: not subprocess.run(check, env=self.base, capture_output=True).returncode
        )

    def await_(self, what: str, condition: Callable[[], object]) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            if time.monotonic() > deadline or any(process.poll() is not None for process in self.processes.values()):
                logs = [f"--- {log.name}\n{log.read_text()[-3000:]}" for log in self.folder.glob("*.log")]
                sys.exit("\n".join([*logs, f"Not so: {what}."]))
            time.sleep(1)
        print(what, flush=True)

    def start_postgres(self) -> None:
        """Does what the image's entry point does with the three variables."""
        given, cluster = self.environment("postgres"), self.folder / "postgres"
        user, port = given["POSTGRES_USER"], str(self.ports["5432"])
        owner = self.services["postgres"]["user"] if os.geteuid() == 0 else None
        cluster.mkdir()
        if owner:
            self.folder.chmod(0o755)
            shutil.chown(cluster, owner)
        (password := self.folder / "password").write_text(given["POSTGRES_PASSWORD"])
        create = ["initdb", "-D", str(cluster), "-U", user, "--auth=scram-sha-256", f"--pwfile={password}"]
        subprocess.run(create, env=self.base, user=owner, cwd=cluster, check=True, stdout=subprocess.DEVNULL)
        self.start("postgres", ["postgres", "-D", str(cluster), "-h", "127.0.0.1", "-p", port, "-k", ""], user=owner)
        self.await_health("postgres")
        self.sql(f"CREATE DATABASE {given['POSTGRES_DB']}", "postgres")

    def sql(self, statement: str, database: str) -> str:
        given = self.environment("postgres")
        client = ["psql", "-At", "-h", "127.0.0.1", "-p", str(self.ports["5432"]), "-U", given["POSTGRES_USER"]]
        environment = self.base | {"PGPASSWORD": given["POSTGRES_PASSWORD"]}
        return subprocess.check_output([*client, "-d", database, "-c", statement], env=environment, text=True).strip()


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def stop(name: str, process: subprocess.Popen[bytes]) -> None:
    process.send_signal(signal.SIGINT if name == "postgres" else signal.SIGTERM)  # the images' stop signals
    try:
        print(f"{name} stopped with status {process.wait(90)}", flush=True)
    finally:
        process.kill()


def main() -> None:
    with TemporaryDirectory(prefix="vitalicia-compose-") as temporary, ExitStack() as exits:
        folder = Path(temporary)
        stack, data = Stack(folder, exits), folder / "data"
        (folder / "home").mkdir()
        subprocess.run(["vitalicia", "init", str(data)], env=stack.base, check=True, capture_output=True)
        with (data / "run.toml").open("a", encoding="utf-8") as run_file:
            run_file.write(SCHEDULE)

        stack.start_postgres()
        for name in ("server", "dask-scheduler", "dask-worker", "nightly", "browse"):
            command = [stack.local(word) for word in stack.services[name]["command"]]
            stack.start(name, [*command, "--host", "127.0.0.1"] if name == "dask-worker" else command)
            stack.await_health(name)

        count = stack.local("http://server:4200/api/flow_runs/count")
        stack.await_("the API asks for a password", lambda: httpx.post(count, timeout=60).status_code == 401)
        database = stack.environment("postgres")["POSTGRES_DB"]
        completed = "SELECT name FROM flow_run WHERE auto_scheduled AND state_type = 'COMPLETED' LIMIT 1"
        stack.await_("PostgreSQL has a completed scheduled run", lambda: stack.sql(completed, database))
        stack.await_("it ran on Dask", lambda: stack.sql("SELECT 1 FROM task_run WHERE name LIKE 'dask%'", database))
        run_id = stack.sql(completed, database)
        stack.await_(f"the store has run {run_id}", (data / "results" / "runs" / run_id).is_dir)
    print(f"The services worked together at {datetime.now(UTC):%Y-%m-%d %H:%M} UTC.")


if __name__ == "__main__":
    main()
