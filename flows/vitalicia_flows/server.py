"""The Prefect server: the configured one, or one of our own on loopback."""

import os
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
from filelock import FileLock
from prefect import get_client
from prefect.settings import PREFECT_API_URL, PREFECT_CLIENT_MAX_RETRIES, get_current_settings, temporary_settings

from vitalicia.errors import InputError
from vitalicia.frozen import frozen
from vitalicia.saying.wording import Words, words
from vitalicia_flows.proxies import spare_from_proxy

_SECONDS_BETWEEN_LOOKS = 1.0
_SECONDS_BETWEEN_CALLS = 15.0
_SECONDS_OF_SILENCE = 120.0  # a server that is only restarting is back by then


_LOOPBACK = "127.0.0.1"
_USUAL_PORT = 4200
_SECONDS_TO_START = 300
_SECONDS_TO_STOP = 20


@frozen
class Server:
    address: str  # fit to show
    process: subprocess.Popen[bytes] | None = None  # if it is ours

    @property
    def is_ours(self) -> bool:
        return self.process is not None

    def has_ended(self) -> bool:
        return self.process is not None and self.process.poll() is not None


@contextmanager
def prefect_server(tell: Callable[[Words], None], *, embedded: bool, port: int | None = None) -> Iterator[Server]:
    """Within the block, Prefect talks to this server. An embedded one has no UI and no scheduler."""
    spare_from_proxy(url := get_current_settings().api.url)
    if url:
        address = str(httpx.URL(url).copy_with(userinfo=b""))
        if port is not None:
            raise InputError(f"--port would have no effect, because the Prefect server at {address} is set. Remove it.")
        if problem := server_problem():
            remedy = "Start it, or correct PREFECT_API_URL" if "answer" in problem else "Set PREFECT_API_AUTH_STRING"
            instead = " With --direct, the run needs no server." if embedded else ""
            raise ConnectionError(f"The Prefect server at {address} {problem}. {remedy}.{instead}")
        yield Server(address)
        return
    starting = words(
        "Starting {kind} Prefect server. This may take half a minute.",
        "Iniciando un servidor de Prefect. Puede tardar medio minuto.",
    )
    tell(starting(kind="an embedded" if embedded else "a local"))
    with _local_server(embedded, port) as server, temporary_settings({PREFECT_API_URL: f"{server.address}/api"}):
        yield server


def server_problem() -> str | None:
    spare_from_proxy(get_current_settings().api.url)  # also on a Dask worker
    try:
        # A busy server answers 503, which must not cost a night's run. A refused connection is never tried again.
        with temporary_settings({PREFECT_CLIENT_MAX_RETRIES: 2}), get_client(sync_client=True) as client:
            client.read_flows(limit=1)
    except Exception as error:
        cause = error.__cause__ or error
        if isinstance(cause, httpx.HTTPStatusError) and cause.response.status_code in (401, 403):
            return "refuses the credentials"
        return "does not answer"
    return None


def await_loss(has_ended: Callable[[], bool], call: Callable[[], None], stop: threading.Event) -> str | None:
    """Returns what became of the server, or None once `stop` is set. `call` raises unless the server answers.

    Prefect's runner would not notice: it would go on trying, and make no run.
    """
    first_failure, next_call = None, time.monotonic()
    while not stop.wait(_SECONDS_BETWEEN_LOOKS):
        if has_ended():
            return "has ended"
        if (now := time.monotonic()) < next_call:
            continue
        next_call = now + _SECONDS_BETWEEN_CALLS
        try:
            call()
            first_failure = None
        except Exception:
            first_failure = now if first_failure is None else first_failure
            if now - first_failure >= _SECONDS_OF_SILENCE:
                return f"has not answered for {(now - first_failure) / 60:.0f} minutes"
    return None


@contextmanager
def _local_server(embedded: bool, port: int | None) -> Iterator[Server]:
    settings = get_current_settings()
    settings.home.mkdir(parents=True, exist_ok=True)
    log, process = settings.home / "vitalicia-server.log", None
    try:
        # Two first starts would race on the database's migrations, and on the port.
        with FileLock(settings.home / "vitalicia-server.lock"), log.open("ab") as output:
            port = _free_port(0 if embedded else port)
            address = f"http://{_LOOPBACK}:{port}"
            defaults = {
                "PREFECT_SERVER_CORS_ALLOWED_ORIGINS": address,  # or any web page could start runs
                "PREFECT_SERVER_UI_API_URL": "/api",
                "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
                "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(settings.home / "ui"),  # the install may be read-only
            }
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, str(port), "embedded" if embedded else "full"],
                env=defaults | dict(os.environ),
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=output,
                # Ctrl-C must leave it up until the last run has been recorded.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
            _await_health(process, address, log)
        yield Server(address, process)
    finally:
        if process is not None:
            with suppress(subprocess.TimeoutExpired, KeyboardInterrupt):
                process.communicate(timeout=_SECONDS_TO_STOP)  # closes its input
            process.kill()
            process.wait()


def _free_port(wanted: int | None) -> int:
    with socket.socket() as probe:
        if os.name != "nt":  # as the server will, or a port would look taken for a minute after its last use
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((_LOOPBACK, _USUAL_PORT if wanted is None else wanted))
        except (OSError, OverflowError):
            if wanted is None:
                return _free_port(0)
            raise InputError(f"Port {wanted} is in use, or not allowed. Choose another with --port.") from None
        return int(probe.getsockname()[1])


def _await_health(process: subprocess.Popen[bytes], address: str, log: Path) -> None:
    deadline = time.monotonic() + _SECONDS_TO_START
    with httpx.Client(trust_env=False) as client:
        while process.poll() is None and time.monotonic() < deadline:
            with suppress(httpx.TransportError):
                if client.get(f"{address}/api/health").is_success:
                    return
            time.sleep(0.2)
    raise ConnectionError(f"The Prefect server did not start. Its log is {log}.")


def _listen(port: int, embedded: bool) -> None:
    """Serves until its input closes. So it ends with its parent, even one that was killed."""
    import uvicorn
    from prefect.server.api.server import create_app

    app = create_app(ephemeral=embedded, final=True)
    server = uvicorn.Server(uvicorn.Config(app, _LOOPBACK, port, log_level="warning", timeout_graceful_shutdown=3))

    def follow_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        server.should_exit = True
        time.sleep(_SECONDS_TO_STOP)
        os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()
    server.run()


if __name__ == "__main__":
    _listen(int(sys.argv[1]), sys.argv[2] == "embedded")
