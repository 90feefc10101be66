"""Stores the losses on the adverse paths, the odds of the ladder's rungs, and the fits behind them."""

from statistics import NormalDist

import numpy as np
import polars as pl

from vitalicia.core.basis.scenarios import BASE, STANDARD_SCENARIOS
from vitalicia.core.longevity.design import STANDARD_FALL
from vitalicia.core.longevity.flat_shocks import FlatShocks
from vitalicia.core.longevity.forecast import expectancy, trends
from vitalicia.core.longevity.odds import RAY, return_period
from vitalicia.saying.messages import longevity as said
from vitalicia.saying.wording import Message
from vitalicia.steps.inputs import Assumptions
from vitalicia.steps.longevity.adverse import Adverse, AdversePath
from vitalicia.steps.longevity.read import Longevity, omitted_years
from vitalicia.steps.projected import Measured
from vitalicia.storing.run import StoredRun

_NEARLY_CANCELLED = 2 / 3
_PENSION_AGE, _YEARS_AHEAD = 65, 30


def measure_longevity(
    adverse: Adverse, measured: Measured, flat_shocks: FlatShocks, assumed: Assumptions
) -> list[Message]:
    settings, run, results = adverse.longevity.settings, measured.run, measured.run.table("results")
    loss_in = dict(results.select("scenario", "pv_change").iter_rows())
    standard = flat_shocks.value_at(1 - STANDARD_FALL) - results.filter(scenario=BASE)["pv"].item()
    rungs = [each for each in assumed.scenarios if each in STANDARD_SCENARIOS and (each.flat_factor or 1) < 1]
    deviations = np.append(RAY, NormalDist().inv_cdf(settings.level))
    risks, odds = [], []
    for path in adverse.paths:
        named, loss = {"model": path.model.name, "horizon": path.horizon}, loss_in[path.scenario.name]
        losses = loss * np.append(path.along, 1.0)
        risks.append(
            named
            | {"scenario": path.scenario.name, "level": settings.level, "may_mislead": _may_mislead(path, loss)}
            | {"standard_loss": standard, "standard_return_period": return_period(standard, deviations, losses)}
        )
        odds += [
            named | {"scenario": rung.name, "return_period": return_period(loss_in[rung.name], deviations, losses)}
            for rung in rungs
        ]
    run.write("longevity_risk", pl.DataFrame(risks, infer_schema_length=None))
    if odds:
        run.write("longevity_return_periods", pl.DataFrame(odds, infer_schema_length=None))
    _write_models(adverse.longevity, run)
    doubtful = [str(row["scenario"]) for row in risks if row["may_mislead"]]
    return [said.MAY_MISLEAD(names=doubtful)] if doubtful and not settings.paths else []


def _may_mislead(path: AdversePath, loss: float) -> bool:
    """Cover that offsets within one policy shows only as a loss far from what the gradient expects."""
    is_bent = path.linear_loss > 0 and not path.linear_loss / 2 < loss < 2 * path.linear_loss
    return bool(path.offset > _NEARLY_CANCELLED or is_bent)


def _write_models(longevity: Longevity, run: StoredRun) -> None:
    population, data, fits, expectations = longevity.population, longevity.models[0].data, [], []
    age = min(max(_PENSION_AGE, data.ages[0]), data.ages[-1])
    fitted_to: dict[str, pl.Expr | int] = {
        "population": pl.lit(population.source or population.name),
        "first_age": data.ages[0],
        "last_age": data.ages[-1],
        "first_year": int(data.years[0]),
        "last_year": int(data.years[-1]),
        "omitted": pl.lit(", ".join(map(str, omitted_years(data)))),
    }
    for model in longevity.models:
        named = pl.lit(model.name)
        fits.append(trends(model).with_columns(model=named, **fitted_to))
        rows = expectancy(model, population, age, _YEARS_AHEAD, longevity.settings.level)
        expectations.append(rows.with_columns(model=named, age=age))
    run.write("longevity_models", pl.concat(fits))
    run.write("longevity_expectancy", pl.concat(expectations))
