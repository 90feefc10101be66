"""The [longevity] table."""

from pathlib import Path
from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, StrictInt, field_validator, model_validator

from vitalicia.core.longevity.design import AGES_FITTED, LEVEL, MODELS, PANDEMIC_YEARS, SPAIN, ModelName
from vitalicia.core.longevity.population import FEWEST_AGES
from vitalicia.settings.fields import Number, RunPath, Section, or_one, refuse_idle
from vitalicia.settings.files import FileOptions

_OLDEST_FITTED = 110
_FEWEST_PATHS = 100


def _a_probability(level: float) -> float:
    if not 0.75 <= level <= 0.99999:
        hint = f" Write {level / 100:g} for {level:g}%." if 1 < level < 100 else ""
        raise ValueError(f"the level is a probability from 0.75 to 0.99999, such as 0.995.{hint}")
    return level


def _first_and_last(given: object) -> object:
    if isinstance(given, range) and given.step == 1 and given:
        return given[0], given[-1]
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise ValueError("give the first and the last, as [55, 95] for ages or [1991, 2019] for years.")
    return given


def _ascending(span: tuple[int, int]) -> tuple[int, int]:
    if not 0 <= span[0] <= span[1] <= 9999:
        raise ValueError("give the first and the last, in that order.")
    return span


Level = Annotated[Number, AfterValidator(_a_probability)]
Span = Annotated[tuple[StrictInt, StrictInt], BeforeValidator(_first_and_last), AfterValidator(_ascending)]


class PopulationFiles(FileOptions):
    """One table, or the Human Mortality Database's two files. With neither, it is Spain's."""

    path: RunPath | None = None
    deaths: RunPath | None = None
    exposures: RunPath | None = None

    @model_validator(mode="before")
    @classmethod
    def _spell_out(cls, given: object) -> object:
        if isinstance(given, str) and given.strip().upper() == SPAIN:
            return {}
        if isinstance(given, str) and len(given) <= 3 and given.isalpha():
            raise ValueError(f'the only bundled population is "{SPAIN}". For another, give the path of its file.')
        if isinstance(given, list | tuple):
            if len(given) != 2:
                raise ValueError("a list holds two files: the deaths, and then the exposures.")
            return dict(zip(("deaths", "exposures"), given, strict=True))
        return {"path": given} if isinstance(given, str | Path) else given

    @model_validator(mode="after")
    def _is_one_source(self) -> Self:
        if bool(self.deaths) != bool(self.exposures) or (self.path and self.deaths):
            raise ValueError("give path, or both deaths and exposures.")
        refuse_idle(self, "date_order", "century", because="a population's file has no dates")
        if not (self.path or self.deaths):
            refuse_idle(self, *FileOptions.model_fields, because="no file is named")
        return self


class FitSettings(Section):
    population: PopulationFiles = Field(default_factory=PopulationFiles)
    ages: Span = AGES_FITTED
    years: Span | None = None  # None: all that the population has
    omit: Annotated[tuple[StrictInt, ...], or_one(str, int)] = PANDEMIC_YEARS

    @field_validator("ages")
    @classmethod
    def _are_enough(cls, ages: tuple[int, int]) -> tuple[int, int]:
        if ages[1] - ages[0] + 1 < FEWEST_AGES or ages[1] > _OLDEST_FITTED:
            raise ValueError(f"a fit takes at least {FEWEST_AGES} ages, and none above {_OLDEST_FITTED}.")
        return ages


class LongevitySettings(FitSettings):
    models: Annotated[tuple[ModelName, ...], or_one(str, int)] = MODELS
    level: Level = LEVEL
    paths: Annotated[StrictInt, Field(ge=0, le=1_000_000)] = 0  # for each model and horizon
    seed: Annotated[StrictInt, Field(ge=0, lt=2**63)] = 0

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if not self.models or len(set(self.models)) < len(self.models):
            raise ValueError(f"models lists each model once, from: {', '.join(MODELS)}.")
        if 0 < self.paths < _FEWEST_PATHS:
            raise ValueError(f"paths is at least {_FEWEST_PATHS}, and a 1-in-200 loss needs thousands. Try 10000.")
        if not self.paths:
            refuse_idle(self, "seed", because="nothing is simulated without paths")
        return self
