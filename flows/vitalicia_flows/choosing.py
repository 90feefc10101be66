"""Chooses between a direct run and a flow run. Importing Prefect to ask it would double the time of a small run."""

import os
import re
import signal
import threading
import tomllib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from vitalicia.errors import InputError
from vitalicia.saying.wording import Words
from vitalicia.settings.loading import Request, load_settings
from vitalicia.steps.workspace import Host
from vitalicia.work.parallel import Progress
from vitalicia_flows.alerts import FAILURES, redacted
from vitalicia_flows.notifying import Notifier
from vitalicia_flows.operating import Manner, Outcome, operate, scheduler_address

_ASSIGNMENT = re.compile(r"""^\s*(?:export\s+)?(\w+)[ \t]*=[ \t]*["']?([^"'#\r\n]*)""", re.MULTILINE)


@contextmanager
def valuer(
    *, prefect: bool, direct: bool, dask: str | None, manner: Manner, progress: Progress, tell: Callable[[Words], None]
) -> Iterator[Callable[[Request], Outcome]]:
    """A function that values requests, and raises the same errors either way. They share any embedded server."""
    if direct and (prefect or dask):
        raise InputError(f"Give {'--prefect' if prefect else '--dask'} or --direct, not both.")
    tracker = None

    def value(request: Request) -> Outcome:
        nonlocal tracker
        try:
            if direct or not (prefect or server_is_configured() or scheduler_address(request.run_file, dask)):
                return operate(request, Host(progress=progress), tell, manner)
            if tracker is None:
                if not server_is_configured():
                    load_settings(request)  # a mistake here need not wait for a server to start
                from vitalicia_flows.tracking import tracking

                tracker = servers.enter_context(tracking(progress, tell, manner.shows_log))
        except FAILURES as error:
            if manner.alerts:
                Notifier(request, tell).failed(redacted(error))
            raise
        return tracker(request, dask, manner)  # a flow run tells the webhook itself

    def value_or_say_why_not(request: Request) -> Outcome:
        with _last_words(lambda: Notifier(request, tell).failed("The run was stopped by SIGTERM before it finished.")):
            return value(request)

    with ExitStack() as servers:
        yield value_or_say_why_not


@contextmanager
def _last_words(say: Callable[[], object]) -> Iterator[None]:
    """SIGTERM still ends the process, unless the program that called us handles it."""
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return

    def end(*_: object) -> None:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        say()
        signal.raise_signal(signal.SIGTERM)

    signal.signal(signal.SIGTERM, end)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


def server_is_configured() -> bool:
    """Looks where Prefect does, in the same order."""
    url = _setting("api", "url")
    if url is None:
        home = Path(os.environ.get("PREFECT_HOME") or "~/.prefect").expanduser()
        profiles = _toml(Path(_setting("profiles_path") or home / "profiles.toml"))
        active = os.environ.get("PREFECT_PROFILE") or profiles.get("active", "")
        url = _within(profiles, "profiles", active, "PREFECT_API_URL")
    return bool(url)


def _setting(*key: str) -> str | None:
    variable = "_".join(["prefect", *key]).upper()
    found = (
        os.environ.get(variable),
        _dotenv().get(variable),
        _within(_toml(Path("prefect.toml")), *key),
        _within(_toml(Path("pyproject.toml")), "tool", "prefect", *key),
    )
    return next((value for value in found if value is not None), None)


def _dotenv() -> dict[str, str]:
    with suppress(OSError):
        text = Path(".env").read_text(encoding="utf-8", errors="replace")
        return {name.upper(): value.strip() for name, value in _ASSIGNMENT.findall(text)}
    return {}


def _toml(path: Path) -> dict[str, Any]:
    with suppress(OSError, ValueError):
        return tomllib.loads(path.read_text(encoding="utf-8"))
    return {}


def _within(table: Any, *key: str) -> Any:
    for part in key:
        table = table.get(part) if isinstance(table, dict) else None
    return table
