"""A plan's payments and exits by year, for reading."""

import numpy as np
import polars as pl

from vitalicia.core.interest.cashflows import CashFlows
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.plan.benefit_formula import YEARS
from vitalicia.core.plan.rules import CAUSES, SCOPES
from vitalicia.core.plan.valuation import PlanFlows


def by_year(times: Floats, amounts: Floats) -> Floats:
    """Year k holds what falls after k − 1 and up to k."""
    return np.bincount(np.ceil(times).astype(np.int64), amounts, YEARS).astype(float)


def payments_by_year(flows: PlanFlows, scenario: int) -> pl.DataFrame:
    """All benefits by cause, the accrued ones as `accrued_` and the cause, and the entry-age contributions."""
    streams: dict[str, CashFlows] = {"contributions": flows.future_contributions(scenario)}
    for scope, prefix in zip(SCOPES, ("", "accrued_"), strict=True):
        streams |= {prefix + cause: flows.payments(scenario, scope, cause=cause) for cause in CAUSES}
    return _until_the_last({name: by_year(stream.times, stream.amounts) for name, stream in streams.items()})


def movements_by_year(flows: PlanFlows, scenario: int) -> pl.DataFrame:
    """Of those now active: how many leave in each year by each cause, and how many are in service at its end."""
    movements = np.zeros((YEARS, len(CAUSES) + 1)) if flows.movements is None else flows.movements[scenario]
    return _until_the_last(dict(zip((*CAUSES, "in_service"), movements.T, strict=True)))


def _until_the_last(columns: dict[str, Floats]) -> pl.DataFrame:
    years = np.flatnonzero(np.any(list(columns.values()), axis=0)).max(initial=-1) + 1
    return pl.DataFrame({"year": np.arange(YEARS), **columns}).head(years)
