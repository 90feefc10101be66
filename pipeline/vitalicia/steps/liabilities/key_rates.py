"""Stores each scenario's key-rate durations."""

import polars as pl

from vitalicia.core.interest.sensitivity import key_rates
from vitalicia.steps.inputs import Assumptions
from vitalicia.steps.projected import Measured
from vitalicia.storing.run import StoredRun


def measure_key_rates(measured: Measured, assumed: Assumptions, run: StoredRun) -> None:
    frames = []
    for scenario in assumed.scenarios:
        columns = key_rates(measured.legs[scenario.name].net, assumed.curves[scenario.name])
        frames.append(pl.DataFrame({"scenario": scenario.name, **columns}))
    run.write("key_rates", pl.concat(frames, how="vertical_relaxed"))
