"""Stochastic models of a population's mortality, with no store."""

import os
from collections.abc import Mapping, Sequence
from typing import Annotated, cast

import numpy as np
import polars as pl
from pydantic import Field, StrictInt

from vitalicia.api.arguments import checked, section_of, warn
from vitalicia.api.frames import Frame, PathLike, frame_of
from vitalicia.core.basis.mortality import MortalityTable
from vitalicia.core.basis.scenarios import YEARS
from vitalicia.core.contracts.policies import Sex
from vitalicia.core.longevity import forecast
from vitalicia.core.longevity.design import AGES_FITTED, LEVEL, PANDEMIC_YEARS, SPAIN, TITLES, ModelName
from vitalicia.core.longevity.fitting import INDICES
from vitalicia.core.longevity.model import Model
from vitalicia.core.longevity.population import Population
from vitalicia.core.numerics.arrays import Floats
from vitalicia.errors import InputError
from vitalicia.settings.longevity import FitSettings, Level
from vitalicia.steps.longevity.read import history_of

_Years = Annotated[StrictInt, Field(ge=1, le=YEARS)]
_MOST_VALUES = 50_000_000


class MortalityFit:
    """A model fitted to a population, as `fit_mortality` returns it.

    `age_parameters` and `indices` hold the parameters, `trend` each index's drift and sigma, and `residuals` the
    deviance residual of each age and year. `deviance` and `log_likelihood` are summed over the sexes fitted.

    >>> import vitalicia as vt
    >>> fit = vt.fit_mortality("ES", sex="F")
    >>> round(fit.trend["drift"].item(), 4)
    -0.7245
    """

    def __init__(self, model: Model, population: Population) -> None:
        self._model, self._population = model, population
        self.model, self.trend = model.name, forecast.trends(model)
        self.age_parameters, self.indices = forecast.by_age(model), forecast.by_year(model)
        self.residuals = forecast.by_cell(model)
        self.covariance: Floats = model.walk.covariance.copy()  # of the yearly steps, in the order of `trend`
        sexes = self.trend.unique("sex", maintain_order=True)
        self.deviance, self.log_likelihood = float(sexes["deviance"].sum()), float(sexes["log_likelihood"].sum())

    def __repr__(self) -> str:
        return f"MortalityFit({self._title}, deviance {self.deviance:,.1f})"

    def simulate(self, paths: int, years: int = 50, *, seed: int = 0) -> pl.DataFrame:
        """The indices in each of that many years after the last one fitted, with the drift's own uncertainty."""
        paths, years = checked("paths", paths, Annotated[StrictInt, Field(ge=1)]), checked("years", years, _Years)
        if paths * years > _MOST_VALUES:
            raise InputError(f"paths × years is at most {_MOST_VALUES:,}. Simulate in batches, with different seeds.")
        generator = np.random.default_rng(checked("seed", seed, Annotated[StrictInt, Field(ge=0)]))
        model = self._model
        drawn = forecast.central_indices(model, years) + model.walk.draw(generator, paths, "run_off", years)
        by_sex = drawn.reshape(paths, len(model.fits), -1, years)
        path, sex, year = np.indices(by_sex[:, :, 0].shape).reshape(3, -1)
        keys = {
            "path": path + 1,
            "sex": pl.Series(list(model.fits)).gather(sex),
            "year": model.data.years[-1] + 1 + year,
        }
        return pl.DataFrame(keys | {name: by_sex[:, :, at].ravel() for at, name in enumerate(INDICES[model.name])})

    def table(self, path: pl.DataFrame | None = None) -> MortalityTable:
        """The central projection, or that along one `path` of `simulate`, after whose end the drift goes on."""
        future = forecast.central_indices(self._model, YEARS)
        if path is not None:
            given = self._indices_in(path)
            future[:, given.shape[1] :] += given[:, -1:] - future[:, given.shape[1] - 1, np.newaxis]
            future[:, : given.shape[1]] = given
        rates = {sex: forecast.rates_along(self._model, self._population, sex, future) for sex in self._model.fits}
        return MortalityTable(self._title + ("" if path is None else ", one path"), rates, self._population.source)

    def life_expectancy(self, age: int = 65, years: int = 30, *, level: float = LEVEL) -> pl.DataFrame:
        """The population's, on each calendar year's rates: `observed`, `central`, and `low` and `high` at the level."""
        ages = self._model.data.ages
        age = checked("age", age, Annotated[StrictInt, Field(ge=ages[0], le=ages[-1])])
        years, level = checked("years", years, _Years), checked("level", level, Level)
        return forecast.expectancy(self._model, self._population, age, years, level)

    @property
    def _title(self) -> str:
        data = self._model.data
        return f"{TITLES[self.model]} on {data.name}, {data.years[0]}-{data.years[-1]}"

    def _indices_in(self, path: pl.DataFrame) -> Floats:
        refusal = InputError("Give one whole path of this fit's simulation, such as fit.simulate(10).filter(path=3).")
        try:
            rows = path.sort("year")
            indices = np.array([rows.filter(sex=sex)[name].to_numpy() for sex, name in self._model.index_names], float)
            ahead = rows["year"].to_numpy()[:: len(self._model.fits)] - self._model.data.years[-1]
        except (AttributeError, TypeError, ValueError, pl.exceptions.PolarsError):
            raise refusal from None
        if ahead.tolist() != list(range(1, indices.shape[1] + 1)) or not (indices.size and np.isfinite(indices).all()):
            raise refusal
        return indices[:, :YEARS]


def fit_mortality(
    population: PathLike | Sequence[PathLike] | Frame = SPAIN,
    /,
    model: ModelName = "lee_carter",
    *,
    sex: Sex | None = None,
    ages: tuple[int, int] = AGES_FITTED,
    years: tuple[int, int] | None = None,
    omit: Sequence[int] = PANDEMIC_YEARS,
) -> MortalityFit:
    """Fits Lee-Carter or CBD to deaths and exposures, by Poisson likelihood. Without `sex`, each is fitted by itself.

    The population is "ES", a file or a frame with year, age, sex, deaths and exposure, or a pair of the Human Mortality
    Database's files: the deaths, and the exposures.

    >>> import vitalicia as vt
    >>> fit = vt.fit_mortality("ES", model="lee_carter", sex="M", ages=(55, 95), omit=(2020, 2021, 2022))
    >>> round(fit.deviance, 2)
    3595.77
    """
    model, sex = checked("model", model, ModelName), checked("sex", sex, Sex | None)
    frame = None if _names_files(population) else frame_of(cast(Frame, population), "population")
    keys = {"population": population if frame is None else {}, "ages": ages, "years": years, "omit": omit or ()}
    reading, data = history_of(section_of(FitSettings, keys), [sex] if sex else [], frame)
    warn(reading.warnings)
    return MortalityFit(Model.of(model, data), reading.population)


def _names_files(given: object) -> bool:
    if isinstance(given, Mapping):
        return any(isinstance(given.get(key), str | os.PathLike) for key in ("path", "deaths", "exposures"))
    return all(isinstance(each, str | os.PathLike) for each in (given if isinstance(given, list | tuple) else [given]))
