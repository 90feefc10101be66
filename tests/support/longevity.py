"""The longevity loss by plain, slow sums, for lives of whole ages who are paid 1 a year in advance."""

from functools import cached_property
from statistics import NormalDist

import numpy as np

import vitalicia as vt

YEARS = 70


class PlainBook:
    def __init__(self, lives, fit):
        table, ages = vt.table("PER2020_IND_2"), fit.age_parameters
        self.q, self.loadings = np.ones((len(lives), YEARS)), np.zeros((len(lives), fit.trend.height, YEARS))
        for life, (sex, age) in enumerate(lives):
            rates = table.of(sex).generation(2025 - age)[age:][:YEARS]
            self.q[life, : len(rates)] = rates
            for index, (its_sex, name) in enumerate(fit.trend["sex", "index"].rows()):
                b = ages.filter(sex=sex)[name.replace("k", "b")].to_numpy()
                self.loadings[life, index] = b[np.clip(age + np.arange(YEARS), 55, 95) - 55] * (its_sex == sex)

    def value(self, departures):
        q = np.where(self.q < 1, np.minimum(1, self.q * np.exp((self.loadings * departures).sum(axis=1))), 1)
        return (1 + (np.cumprod(1 - q, axis=1) * 1.02 ** -np.arange(1, YEARS + 1)).sum(axis=1)).sum()

    @cached_property
    def gradient(self):
        """With one valuation for each index and year."""
        shape = self.loadings.shape[1:]
        units = 1e-6 * np.eye(np.prod(shape)).reshape(-1, *shape)
        return np.array([self.value(unit) - self.value(-unit) for unit in units])

    def loss(self, covariance, span, horizon):
        shape, gradient = self.loadings.shape[1:], self.gradient
        h, j = np.meshgrid(np.arange(1, YEARS + 1), np.arange(1, YEARS + 1))
        one_year, run_off = (span + h) * (span + j) / (span * (span + 1)), np.minimum(h, j) + h * j / span
        full = np.kron(covariance, one_year if horizon == "one_year" else run_off)
        path = NormalDist().inv_cdf(0.995) * full @ gradient / np.sqrt(gradient @ full @ gradient)
        return self.value(path.reshape(shape)) - self.value(np.zeros(shape))
