"""A population's own future under a model: its rates, a table of them, and its expectation of life."""

from functools import partial
from statistics import NormalDist

import numpy as np
import polars as pl

from vitalicia.core.basis.mortality import Rates
from vitalicia.core.contracts.policies import Sex
from vitalicia.core.longevity.fitting import INDICES, Fit
from vitalicia.core.longevity.model import Model
from vitalicia.core.longevity.population import Population
from vitalicia.core.numerics.arrays import Floats

CLOSING_AGE = 120
_AGES_IN_A_STEP = 5  # the slope above the fitted ages is that between the last two such steps
_HIGHEST_RATE = 1.0  # mortality levels off among the very old
_RECENT_YEARS = 5
_NUDGE = 1e-6


def central_indices(model: Model, years: int) -> Floats:
    """By index, in each of that many years after the last one fitted."""
    last = np.concatenate([fit.indices[:, -1] for fit in model.fits.values()])
    return last[:, np.newaxis] + model.walk.drift[:, np.newaxis] * np.arange(1, years + 1)


def rates_along(model: Model, population: Population, sex: Sex, future: Floats) -> Rates:
    """From the first year fitted, through the `future` of all the indices. The last year's rates then stay."""
    ages, years = model.data.ages, model.data.years
    m = np.exp(model.fits[sex].log_rates(_through(model, sex, future)))
    younger = np.outer(_younger_shares(model, population, sex), m[0])
    q = _probabilities(np.vstack([younger, m]), ages)
    return Rates(ages.start - len(younger), int(years[0]), np.ascontiguousarray(q.T), np.zeros(len(q)))


def _younger_shares(model: Model, population: Population, sex: Sex) -> Floats:
    """The recent rates below the first age fitted, as shares of that age's, down to where the data have a hole."""
    below, recent = range(population.ages.start, model.data.ages.start), model.data.years[-_RECENT_YEARS:]
    deaths, exposure = population.part([sex], below, np.isin(population.years, recent)).counts[sex]
    with np.errstate(all="ignore"):
        at_first_age = np.exp(model.fits[sex].log_rates()[0, -_RECENT_YEARS:])
        shares: Floats = deaths.sum(axis=1) / (exposure * at_first_age).sum(axis=1)
    return shares[np.flatnonzero(~np.isfinite(shares)).max(initial=-1) + 1 :]


def expectancy(model: Model, population: Population, age: int, years: int, level: float) -> pl.DataFrame:
    """Each calendar year's expectation of life, on that year's rates alone.

    `observed` is the `population`'s, in any year that it has. `central` is the model's. After the last year fitted,
    the truth is below `high` with the probability `level`, and above `low` with the same.
    """
    ages, fitted_years, frames = model.data.ages, model.data.years, []
    future, spread = central_indices(model, years), np.diag(model.walk.through_time("run_off", years))
    for sex, fit in model.fits.items():
        own, at = model.indices_of(sex), partial(_expectation_at, fit, ages, age)
        ahead, nudges = future[own], _NUDGE * np.eye(len(fit.indices))[..., np.newaxis]
        slope = np.array([at(ahead + nudge) - at(ahead - nudge) for nudge in nudges])
        towards = np.einsum("ij,jh->ih", model.walk.covariance[own, own], slope)
        limit = NormalDist().inv_cdf(level) * towards * np.sqrt(spread / (slope * towards).sum(axis=0))
        past = np.full(model.walk.span + 1, np.nan)
        columns = {
            "year": np.arange(fitted_years[0], fitted_years[-1] + years + 1),
            "central": at(_through(model, sex, future)),
            "low": np.append(past, at(ahead - limit)),
            "high": np.append(past, at(ahead + limit)),
        }
        deaths, exposure = population.part([sex], ages).counts[sex]
        with np.errstate(all="ignore"):  # a year with a hole has no expectation
            observed = pl.DataFrame({"year": population.years, "observed": _expectation(deaths / exposure, ages, age)})
        rows = pl.DataFrame(columns).join(observed, on="year", how="left", maintain_order="left")
        frames.append(rows.select(pl.lit(sex).alias("sex"), "year", "observed", "central", "low", "high"))
    return pl.concat(frames).fill_nan(None)


def _through(model: Model, sex: Sex, future: Floats) -> Floats:
    """That sex's indices in every calendar year. They cross an omitted year in a straight line."""
    years = model.data.years
    past = [np.interp(np.arange(years[0], years[-1] + 1), years, index) for index in model.fits[sex].indices]
    return np.hstack([past, future[model.indices_of(sex)]])


def _probabilities(central_rates: Floats, ages: range) -> Floats:
    """By age and year, up to the closing age. Above the ages given, ln m goes on in a straight line."""
    step = _AGES_IN_A_STEP
    slope = np.log(central_rates[-step:].sum(axis=0) / central_rates[-2 * step : -step].sum(axis=0)) / step
    older = central_rates[-1] * np.exp(np.maximum(slope, 0.0) * np.arange(1, CLOSING_AGE - ages[-1] + 1)[:, np.newaxis])
    m = np.minimum(np.vstack([central_rates, older]), _HIGHEST_RATE)
    q: Floats = m / (1 + m / 2)  # deaths are uniform within the year
    q[-1] = 1.0
    return q


def _expectation_at(fit: Fit, ages: range, age: int, indices: Floats) -> Floats:
    return _expectation(np.exp(fit.log_rates(indices)), ages, age)


def _expectation(central_rates: Floats, ages: range, age: int) -> Floats:
    years: Floats = 0.5 + np.cumprod(1 - _probabilities(central_rates, ages)[age - ages.start :], axis=0).sum(axis=0)
    return years


def trends(model: Model) -> pl.DataFrame:
    """A row for each index, with the goodness of its sex's fit."""
    sexes, names = zip(*model.index_names, strict=True)
    counts = model.data.counts
    return pl.DataFrame(
        {
            "sex": sexes,
            "index": names,
            "drift": model.walk.drift,
            "sigma": model.walk.sigma,
            "deviance": [model.fits[sex].deviance(counts[sex]) for sex in sexes],
            "log_likelihood": [model.fits[sex].log_likelihood(counts[sex]) for sex in sexes],
        }
    )


def by_age(model: Model) -> pl.DataFrame:
    """a and b of Lee-Carter. CBD estimates nothing by age, and has its fixed loadings."""
    frames = []
    for sex, fit in model.fits.items():
        loadings = {name.replace("k", "b"): row for name, row in zip(INDICES[model.name], fit.loadings, strict=True)}
        frames.append(pl.DataFrame({"sex": sex, "age": np.array(model.data.ages), "a": fit.level, **loadings}))
    return pl.concat(frames)


def by_year(model: Model) -> pl.DataFrame:
    return pl.concat(
        pl.DataFrame({"sex": sex, "year": model.data.years, **dict(zip(INDICES[model.name], fit.indices, strict=True))})
        for sex, fit in model.fits.items()
    )


def by_cell(model: Model) -> pl.DataFrame:
    age, year = np.meshgrid(model.data.ages, model.data.years, indexing="ij")
    frames = []
    for sex, fit in model.fits.items():
        counts = model.data.counts[sex]
        grids = {"age": age, "year": year, **counts._asdict(), "fitted": fit.deaths(counts)}
        grids["residual"] = fit.residuals(counts)
        frames.append(pl.DataFrame({"sex": sex, **{name: grid.ravel() for name, grid in grids.items()}}))
    return pl.concat(frames)
