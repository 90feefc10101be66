"""Lee-Carter and CBD for one sex, by Poisson likelihood.

Both have the form ln m(x, t) = a(x) + b(x) · k(t). The sums are NumPy's own and not a BLAS's, whose last bits
depend on its threads.
"""

import math
from collections.abc import Callable

import numpy as np

from vitalicia.core.longevity.design import ModelName
from vitalicia.core.longevity.population import Counts
from vitalicia.core.numerics.arrays import Floats
from vitalicia.frozen import frozen_by_identity

INDICES: dict[ModelName, tuple[str, ...]] = {"lee_carter": ("k",), "cbd": ("k1", "k2")}
_MOST_ROUNDS = 5000
_SETTLED = 1e-12  # the largest move of any ln m in a round


class NoConvergence(ArithmeticError):
    pass


@frozen_by_identity
class Fit:
    level: Floats  # a, by age
    loadings: Floats  # b: index, age
    indices: Floats  # k: index, year

    def log_rates(self, indices: Floats | None = None) -> Floats:
        """By age and year, at the fitted indices or at others."""
        moved: Floats = np.einsum("ia,it->at", self.loadings, self.indices if indices is None else indices)
        return self.level[:, np.newaxis] + moved

    def deaths(self, counts: Counts) -> Floats:
        return counts.exposure * np.exp(self.log_rates())

    def residuals(self, counts: Counts) -> Floats:
        """Their squares add up to the deviance."""
        actual, fitted = counts.deaths, self.deaths(counts)
        log_ratio = np.log(actual / fitted, out=np.zeros(actual.shape), where=actual > 0)
        sizes: Floats = np.sqrt(np.maximum(2 * (actual * log_ratio - actual + fitted), 0.0))
        return np.copysign(sizes, actual - fitted)

    def deviance(self, counts: Counts) -> float:
        return float((self.residuals(counts) ** 2).sum())

    def log_likelihood(self, counts: Counts) -> float:
        fitted, factorials = self.deaths(counts), math.fsum(math.lgamma(each + 1) for each in counts.deaths.flat)
        return float((counts.deaths * np.log(fitted) - fitted).sum()) - factorials


def fitted(model: ModelName, counts: Counts, ages: range) -> Fit:
    with np.errstate(all="ignore"):  # a fit that runs away is caught by not settling
        return _lee_carter(counts) if model == "lee_carter" else _cbd(counts, ages)


def _lee_carter(counts: Counts) -> Fit:
    """One Newton step at a time for k, b and a, as in Brouhns, Denuit and Vermunt (2002). Σb = 1 and Σk = 0."""
    deaths, exposure = counts

    def improved(fit: Fit) -> Fit:
        a, b, k = fit.level, fit.loadings.T, fit.indices
        expected = fit.deaths(counts)
        k = k + ((deaths - expected) * b).sum(axis=0) / (expected * b**2).sum(axis=0)
        expected = Fit(a, b.T, k).deaths(counts)
        b = b + ((deaths - expected) * k).sum(axis=1, keepdims=True) / (expected * k**2).sum(axis=1, keepdims=True)
        b, k = b / b.sum(), (k - k.mean()) * b.sum()
        return Fit(np.log(deaths.sum(axis=1) / (exposure * np.exp(b * k)).sum(axis=1)), b.T, k)

    ages, level = len(deaths), np.log(deaths.sum(axis=1) / exposure.sum(axis=1))
    by_year = np.log(deaths.sum(axis=0) / (exposure * np.exp(level[:, np.newaxis])).sum(axis=0))
    return _settled(Fit(level, np.full((1, ages), 1 / ages), ages * by_year[np.newaxis]), improved)


def _cbd(counts: Counts, ages: range) -> Fit:
    """Each year is a Poisson regression of its own, on 1 and the age less the mean age."""
    deaths, exposure = counts
    loadings = np.array([np.ones(len(ages)), np.array(ages) - np.mean(ages)])

    def regressed(weights: Floats, targets: Floats) -> Fit:
        information = np.einsum("ia,ja,at->tij", loadings, loadings, weights)
        score = np.einsum("ia,at->ti", loadings, weights * targets)
        try:
            return Fit(np.zeros(len(ages)), loadings, np.linalg.solve(information, score[..., np.newaxis])[..., 0].T)
        except np.linalg.LinAlgError:
            raise NoConvergence from None

    def improved(fit: Fit) -> Fit:
        expected = fit.deaths(counts)
        return regressed(expected, fit.log_rates() + deaths / expected - 1)

    return _settled(regressed(deaths + 0.1, np.log((deaths + 0.1) / exposure)), improved)


def _settled(fit: Fit, improved: Callable[[Fit], Fit]) -> Fit:
    for _ in range(_MOST_ROUNDS):
        before, fit = fit, improved(fit)
        if (move := np.abs(fit.log_rates() - before.log_rates()).max()) < _SETTLED:
            return fit
        if not np.isfinite(move):
            break
    raise NoConvergence
