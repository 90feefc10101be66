"""Running valuations unattended: as Prefect flows, on a schedule, on a Dask cluster.

Only `cluster`, `deployment`, `nightly`, `scheduled`, `server`, `subflow`, `tracking` and `valuation` import Prefect.
The others also serve direct runs, so they never do. `valuation_flow` is the one public name.
"""

import os
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from vitalicia_flows.subflow import valuation_flow as valuation_flow

# Prefect starts its analytics when it is imported, and this comes before any module here.
for _name, _value in {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
}.items():
    os.environ.setdefault(_name, _value)


def __getattr__(name: str) -> object:
    if name != "valuation_flow":
        raise AttributeError(f"module 'vitalicia_flows' has no attribute '{name}'")
    return import_module("vitalicia_flows.subflow").valuation_flow
