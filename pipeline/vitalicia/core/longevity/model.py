"""One model fitted to a population, and what a departure of its indices does to any table."""

from collections.abc import Mapping
from functools import cached_property
from typing import Self

import numpy as np

from vitalicia.core.basis.scenarios import FactorGrid, Scenario
from vitalicia.core.contracts.policies import Sex
from vitalicia.core.longevity.design import TITLES, ModelName
from vitalicia.core.longevity.fitting import INDICES, Fit, NoConvergence, fitted
from vitalicia.core.longevity.population import SEX_WORDS, Population
from vitalicia.core.longevity.walk import RandomWalk
from vitalicia.core.numerics.arrays import Floats
from vitalicia.errors import InputError
from vitalicia.frozen import frozen_by_identity


@frozen_by_identity
class Model:
    name: ModelName
    data: Population  # as fitted
    fits: Mapping[Sex, Fit]
    walk: RandomWalk  # of every sex's indices, men's first

    @classmethod
    def of(cls, name: ModelName, data: Population) -> Self:
        fits = {}
        for sex, counts in data.counts.items():
            try:
                fits[sex] = fitted(name, counts, data.ages)
            except NoConvergence:
                raise InputError(
                    f"{data.name}: the {TITLES[name]} fit for {SEX_WORDS[sex]} does not converge. That happens when "
                    "many cells have no deaths, or mortality never changes. Narrow `ages` to where deaths are many, "
                    "or use a larger population."
                ) from None
        return cls(name, data, fits, RandomWalk.of(np.vstack([fit.indices for fit in fits.values()]), data.years))

    @property
    def index_names(self) -> list[tuple[Sex, str]]:
        return [(sex, index) for sex in self.fits for index in INDICES[self.name]]

    def indices_of(self, sex: Sex) -> slice:
        first = self.index_names.index((sex, INDICES[self.name][0]))
        return slice(first, first + len(INDICES[self.name]))

    @cached_property
    def loadings(self) -> Floats:
        """By sex, index and age."""
        return np.array([fit.loadings for fit in self.fits.values()])

    def scenario(self, name: str, departures: Floats) -> Scenario:
        """q′ = q · exp(b(age) · W(h)). Other ages take the nearest fitted one's b, and a lone sex serves both."""
        by_sex = departures.reshape(*self.loadings.shape[:2], -1)
        factors = np.exp(np.einsum("sia,sih->sah", self.loadings, by_sex))
        return Scenario(name, mortality_path=FactorGrid.of(factors, first_age=self.data.ages.start))
