"""Reads the population and fits the models."""

from collections.abc import Sequence

import polars as pl

from vitalicia.core.contracts.policies import Sex
from vitalicia.core.longevity.model import Model
from vitalicia.core.longevity.population import Population, to_fit
from vitalicia.frozen import frozen
from vitalicia.reading.mortality.populations import PopulationReading, read_population
from vitalicia.saying.messages import longevity as said
from vitalicia.saying.wording import Description
from vitalicia.settings.longevity import FitSettings, LongevitySettings
from vitalicia.steps.inputs import Findings

_LONGEST_USUAL, _RECENT = 75, 40  # years of history


@frozen
class Longevity:
    settings: LongevitySettings
    population: Population  # all of it
    models: list[Model]
    findings: Findings


def fit_longevity(settings: LongevitySettings) -> Longevity:
    (population, files, warnings), data = history_of(settings)
    if len(data.counts) == 1:
        warnings.append(said.ONE_SEX(place=population.name))
    models = [Model.of(name, data) for name in settings.models]
    understood: Description = {
        "population": files,
        "ages": f"{data.ages[0]} to {data.ages[-1]}",
        "years": f"{data.years[0]} to {data.years[-1]}",
        "omitted": omitted_years(data),
        "models": list(settings.models),
        "level": settings.level,
    }
    return Longevity(settings, population, models, Findings({"longevity": understood}, warnings))


def history_of(
    settings: FitSettings, sexes: Sequence[Sex] = (), frame: pl.DataFrame | None = None
) -> tuple[PopulationReading, Population]:
    """The population, and the part of it to fit: by default, of every sex that it has."""
    reading, ages = read_population(settings.population, frame), range(settings.ages[0], settings.ages[1] + 1)
    data = to_fit(reading.population, sexes or list(reading.population.counts), ages, settings.years, settings.omit)
    first, last = int(data.years[0]), int(data.years[-1])
    if settings.years is None and last - first > _LONGEST_USUAL:
        reading.warnings.append(said.LONG_HISTORY(first=first, last=last, recent=last - _RECENT))
    return reading, data


def omitted_years(data: Population) -> list[int]:
    return sorted(set(range(data.years[0], data.years[-1])) - set(data.years.tolist()))
