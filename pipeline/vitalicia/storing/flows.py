"""Each scenario's total cash flows: at most two payments a month for each leg, with the true value and duration."""

from collections.abc import Mapping

import polars as pl

from vitalicia.core.interest.cashflows import LEGS, CashFlows, Legs
from vitalicia.storing.run import StoredRun


def write_flows(run: StoredRun, by_scenario: Mapping[str, Legs]) -> None:
    frames = [
        pl.DataFrame({"time": flows.times, "amount": flows.amounts}).with_columns(
            scenario=pl.lit(name), leg=pl.lit(leg)
        )
        for name, legs in by_scenario.items()
        for leg, flows in legs.items()
    ]
    run.write("flows", pl.concat(frames))


def stored_flows(run: StoredRun, scenario: str) -> Legs:
    rows = run.scan("flows").filter(scenario=scenario).collect()
    return Legs(*(CashFlows(*rows.filter(leg=leg).select("time", "amount")) for leg in LEGS))
