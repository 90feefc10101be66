"""Runs the flow from the command, and hands back its outcome as a direct run would."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from uuid import UUID

from prefect import get_client
from prefect.client.schemas.filters import FlowRunFilter, FlowRunFilterId
from prefect.events.worker import EventsWorker
from prefect.logging.handlers import APILogWorker, PrefectConsoleHandler

from vitalicia.saying.wording import Words, words
from vitalicia.settings.loading import Request
from vitalicia.steps.workspace import Host
from vitalicia.work.parallel import Progress
from vitalicia_flows.operating import Manner, Outcome
from vitalicia_flows.server import prefect_server
from vitalicia_flows.valuation import FLAGGED, UNRECORDED, Unrecorded, valuation

_SECONDS_TO_RECORD = 20
_INCOMPLETE = words(
    "Warning: the run is stored, but Prefect's record of it is incomplete: {cause!w}",
    "Aviso: la ejecución está guardada, pero su registro en Prefect está incompleto: {cause!w}",
)


@contextmanager
def tracking(
    progress: Progress, tell: Callable[[Words], None], shows_log: bool
) -> Iterator[Callable[[Request, str | None, Manner], Outcome]]:
    last: tuple[UUID | None, int] = None, 0

    def value(request: Request, dask: str | None, manner: Manner) -> Outcome:
        nonlocal last
        token = UNRECORDED.set(unrecorded := Unrecorded(Host(progress=progress), manner, None if shows_log else tell))
        try:
            state = valuation(
                run_file=_text(request.run_file),
                policies=_text(request.policies),
                date=None if request.valuation_date is None else str(request.valuation_date),
                curve=_text(request.curve),
                rate=request.rate,
                table=request.table,
                store=_text(request.store),
                assets=_text(request.assets),
                dask=dask,
                wait=manner.wait,
                trial=bool(request.keys.get("trial")),
                return_state=True,
            )
        finally:
            UNRECORDED.reset(token)
        last = state.state_details.flow_run_id, unrecorded.tasks
        if unrecorded.error is not None:
            raise unrecorded.error
        if unrecorded.outcome is None:
            raise ConnectionError(f"Prefect stopped the run: {state.message}")
        if not state.is_completed() and state.name != FLAGGED:
            tell(_INCOMPLETE(cause=str(state.message)))
        return unrecorded.outcome

    with prefect_server(tell, embedded=True) as server, ExitStack() as hushed:
        for handler in () if shows_log else logging.getLogger().handlers:
            if isinstance(handler, PrefectConsoleHandler):  # the server still gets the log
                hushed.callback(handler.setLevel, handler.level)
                handler.setLevel(logging.CRITICAL)
        try:
            yield value
        finally:
            if server.is_ours:
                _await_records(*last)


def _await_records(flow_run_id: UUID | None, tasks: int) -> None:
    """The server records tasks a moment after they end, and would lose the last few if it stopped now."""
    EventsWorker.drain_all(timeout=_SECONDS_TO_RECORD)
    APILogWorker.drain_all(timeout=_SECONDS_TO_RECORD)
    deadline = time.monotonic() + _SECONDS_TO_RECORD
    with get_client(sync_client=True) as client:
        while flow_run_id and time.monotonic() < deadline:
            recorded = client.read_task_runs(flow_run_filter=FlowRunFilter(id=FlowRunFilterId(any_=[flow_run_id])))
            if len(recorded) >= tasks and all(task.state and task.state.is_final() for task in recorded):
                return
            time.sleep(0.2)


def _text(path: Path | None) -> str | None:
    return None if path is None else str(path)
