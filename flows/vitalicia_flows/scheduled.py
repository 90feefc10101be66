"""The flow that `serve` deploys. Each of its runs has a process of its own."""

from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path

from prefect import Flow, flow
from prefect.client.schemas.objects import FlowRun, State
from prefect.context import FlowRunContext

from vitalicia.errors import InputError
from vitalicia.saying.wording import Words
from vitalicia.settings.loading import Request
from vitalicia.steps.workspace import Host
from vitalicia_flows.deployment import MADE_GOOD
from vitalicia_flows.due import lateness_warnings, schedule_of
from vitalicia_flows.notifying import Notifier
from vitalicia_flows.operating import Manner
from vitalicia_flows.valuation import FLOW_NAME, UNRECORDED, Unrecorded, failure, value_in_flow

_NO_DATE = {"valuation_date": None}  # a schedule ignores the run file's own, and so must its alerts


def scheduled_flow(
    run_file: str, tell: Callable[[Words], None], complain: Callable[[BaseException], None]
) -> Flow[..., State]:
    """The run file is no parameter, so that access to Prefect's API gives no say over which files are read."""

    def cut_off(flow: Flow[..., State], flow_run: FlowRun, state: State) -> None:
        try:
            on = _date_of(flow_run, Path(run_file))
        except InputError:
            on = None
        Notifier(Request(Path(run_file), valuation_date=on, keys=_NO_DATE), tell).failed(
            "The run was stopped, or killed for lack of memory, before it finished. If it stored nothing, `serve` "
            "makes the date good when it next starts, and so does `vitalicia backfill`."
        )

    @flow(
        name=FLOW_NAME,
        persist_result=False,
        log_prints=False,
        retries=0,
        on_crashed=[cut_off],
        on_cancellation=[cut_off],
    )
    def nightly(date: str | None = None) -> State:
        return _value_scheduled(Path(run_file), complain)

    return nightly


def _value_scheduled(run_file: Path, complain: Callable[[BaseException], None]) -> State:
    context = FlowRunContext.get()
    assert context is not None and context.flow_run is not None
    run, now = context.flow_run, datetime.now(UTC)
    UNRECORDED.set(unrecorded := Unrecorded(Host(), Manner()))
    try:
        request = Request(run_file, valuation_date=_date_of(run, run_file))
        is_made_good = MADE_GOOD in run.tags
        by_hand = not (run.auto_scheduled or is_made_good)
        unrecorded.manner = Manner(
            wait=True,
            # A week of files that never came must not hold up tonight's run for a week of waits.
            minutes_waited=(now - (run.expected_start_time or now)).total_seconds() / 60 if is_made_good else 0,
            by_hand=by_hand,
            warnings=() if by_hand else lateness_warnings(request, run.expected_start_time or now, now),
        )
    except InputError as error:
        unrecorded.error = error
    undated = Request(run_file, keys=_NO_DATE)
    state = failure(undated, unrecorded.error) if unrecorded.error else value_in_flow(request, dask=None)
    if unrecorded.error is not None:
        complain(unrecorded.error)
    return state


def _date_of(run: FlowRun, run_file: Path) -> str:
    due = run.expected_start_time or datetime.now(UTC)
    return str(run.parameters.get("date") or schedule_of(run_file).valuation_date(due))
