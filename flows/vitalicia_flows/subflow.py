"""The flow that a company calls from its own."""

import re
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from prefect import Flow

from vitalicia.errors import InputError
from vitalicia.settings.loading import Request
from vitalicia.steps.workspace import Host
from vitalicia_flows.alerts import redacted
from vitalicia_flows.operating import Manner
from vitalicia_flows.outcome import FailOn, Record, record_of, unless_flagged
from vitalicia_flows.proxies import spare_from_proxy
from vitalicia_flows.valuation import FLOW_NAME, UNRECORDED, Unrecorded, value_in_flow

spare_from_proxy()  # the caller's flow calls the server before any code here runs


class _DiscreetFlow(Flow[..., Record]):
    """Prefect records the arguments before a database's address is refused as a path."""

    def serialize_parameters(self, parameters: dict[str, Any]) -> dict[str, Any]:
        hidden = (name for name, each in parameters.items() if re.search(r"(?i):/.*(@|password=|pwd=)", str(each)))
        return super().serialize_parameters(parameters | dict.fromkeys(hidden, "…"))

    def with_options(self, **options: Any) -> Flow[..., Record]:
        changed = super().with_options(**options)
        changed.__class__ = type(self)  # Prefect makes a plain one
        return changed


@partial(_DiscreetFlow, name=FLOW_NAME, persist_result=False, log_prints=False, retries=0)
def valuation_flow(
    run_file: Path | None = None,
    *,
    policies: Path | None = None,
    assets: Path | None = None,
    valuation_date: date | None = None,
    curve: Path | None = None,
    rate: float | None = None,
    table: str | None = None,
    store: Path | None = None,
    dask: str | None = None,
    wait: bool = False,
    trial: bool = False,
    fail_on: FailOn | None = None,
) -> Record:
    """Does all that `vitalicia run` does, with a task for each step, and returns what `--outcome` writes.

    Prefect records an error, so one that is raised here quotes no cell. `vitalicia check` gives it in full.
    """
    request = Request(run_file, policies, valuation_date, curve, rate, table, store, assets=assets)
    token = UNRECORDED.set(unrecorded := Unrecorded(Host(), Manner(wait=wait)))
    try:
        value_in_flow(replace(request, keys={"trial": True} if trial else {}), dask)
    finally:
        UNRECORDED.reset(token)
    if unrecorded.error is not None:
        raise (InputError if isinstance(unrecorded.error, InputError) else RuntimeError)(redacted(unrecorded.error))
    assert unrecorded.outcome is not None
    return unless_flagged(record_of(unrecorded.outcome, fail_on))
