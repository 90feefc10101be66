"""Stores a plan's totals: by status, by cost method, by year and cause, and what remains to fund."""

from dataclasses import asdict
from functools import cache

import numpy as np
import polars as pl

from vitalicia.core.assets.holdings import Assets
from vitalicia.core.interest.cashflows import CashFlows
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.plan.benefit_formula import YEARS
from vitalicia.core.plan.funding import fund_value, funding
from vitalicia.core.plan.members import Status
from vitalicia.core.plan.rules import CAUSES, SCOPES
from vitalicia.core.plan.valuation import PlanFlows
from vitalicia.core.solvency.regimes import pricing_curve
from vitalicia.settings.plan import FundSettings
from vitalicia.steps.assets.read import HeldAssets
from vitalicia.steps.inputs import Assumptions
from vitalicia.steps.plan.project import CENSUS, PlanSums, ProjectedPlan
from vitalicia.storing.run import StoredRun

_ALL = "all"


def measure_plan(
    plan: ProjectedPlan, fund: FundSettings | None, held: HeldAssets | None, assumed: Assumptions, run: StoredRun
) -> None:
    """Without a `fund`, the bonds `held` stand for it."""
    rules, sums = plan.job.plan, plan.sums
    values, methods, payments, movements = [], [], [], []
    for position, scenario in enumerate(assumed.scenarios):
        named, curve = {"scenario": scenario.name}, plan.job.basis.curve_under(scenario)
        values += [named | _values(sums, position, status, curve) for status in (*sums.census, None)]
        costs = sum(sums.costs.values(), np.zeros((2, len(rules.methods), len(assumed.scenarios))))[..., position].T
        for method, (provision, normal_cost) in zip(rules.methods, costs, strict=True):
            methods.append(named | {"cost_method": method, "provision": provision, "normal_cost": normal_cost})
        payments.append(payments_by_year(sums.flows, position).with_columns(scenario=pl.lit(scenario.name)))
        movements.append(movements_by_year(sums.flows, position).with_columns(scenario=pl.lit(scenario.name)))

    run.write("plan_census", _census(sums))
    run.write("plan_values", pl.DataFrame(values, infer_schema_length=None))
    run.write("plan_methods", pl.DataFrame(methods))
    run.write("plan_cashflows", pl.concat(payments))
    run.write("plan_exits", pl.concat(movements))
    if (rate := rules.technical_rate) is not None:
        totals = np.broadcast_to(sums.funding, (3, 3, len(assumed.scenarios)))  # a plan may have nobody left
        rows = funding(totals, _fund_values(fund, held, assumed, Curve.flat(rate)))
        run.write("plan_funding", pl.DataFrame({"scenario": assumed.names, **rows}))


def _values(sums: PlanSums, position: int, status: Status | None, curve: Curve) -> dict[str, str | float | None]:
    measures = asdict(sums.flows.legs(position, status).net.measures(curve))
    benefits = sums.flows.payments(position, "total", status).measures(curve)
    method = sums.flows.plan.methods.index(sums.flows.plan.cost_method)
    return measures | {
        "status": status or _ALL,
        "provision": measures["pv"],
        "normal_cost": sum(costs[1, method, position] for each, costs in sums.costs.items() if status in (None, each)),
        "pv_benefits": benefits.pv,
        "benefits_duration": benefits.duration,
        "benefits_convexity": benefits.convexity,
    }


def _census(sums: PlanSums) -> pl.DataFrame:
    rows = [{"status": status} | dict(zip(CENSUS, totals, strict=True)) for status, totals in sums.census.items()]
    return pl.DataFrame(rows, {"status": pl.String, **dict.fromkeys(CENSUS, pl.Float64)}).with_columns(
        women=pl.col("members") - pl.col("men"),
        mean_age=pl.col("age") / pl.col("members"),
        mean_service=pl.when(status="active").then(pl.col("service") / pl.col("members")),
    )


def _fund_values(
    fund: FundSettings | None, held: HeldAssets | None, assumed: Assumptions, technical: Curve
) -> tuple[list[float], float] | None:
    """The fund under each scenario, and at the technical rate. None where the fund is not known."""
    market = assumed.basic_curve
    moves = [(pricing_curve(each, assumed.scenarios, market), each.asset_curve(market)) for each in assumed.scenarios]
    if fund is not None:
        at_technical, *values = (fund_value(fund.value, fund.duration, *move) for move in [(market, technical), *moves])
        return values, at_technical if fund.book_value is None else fund.book_value
    if held is None:
        return None
    value = cache(Assets.value)
    return [value(*held.under(each, assumed)) for each in assumed.scenarios], held.bonds.value(technical)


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
