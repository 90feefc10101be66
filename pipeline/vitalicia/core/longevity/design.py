"""The models and horizons, and the scenario that each pair adds to a run."""

from collections.abc import Iterable
from typing import Literal, get_args

ModelName = Literal["lee_carter", "cbd"]
Horizon = Literal["one_year", "run_off"]
MODELS: tuple[ModelName, ...] = get_args(ModelName)
HORIZONS: tuple[Horizon, ...] = get_args(Horizon)
TITLES: dict[ModelName, str] = {"lee_carter": "Lee-Carter", "cbd": "CBD"}

SPAIN = "ES"
AGES_FITTED = (55, 95)
PANDEMIC_YEARS = (2020, 2021, 2022)
LEVEL = 0.995
STANDARD_FALL = 0.2  # Solvency II's shock


def scenario_name(model: str, horizon: str) -> str:
    return f"{model}_{horizon}"


def scenario_names(models: Iterable[str]) -> list[str]:
    return [scenario_name(model, horizon) for model in models for horizon in HORIZONS]
