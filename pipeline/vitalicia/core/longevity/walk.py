"""The indices as one random walk with drift, and W: their departure from the central path, by index and year."""

from typing import Self

import numpy as np

from vitalicia.core.basis.scenarios import YEARS
from vitalicia.core.longevity.design import Horizon
from vitalicia.core.numerics.arrays import Floats, Integers
from vitalicia.frozen import frozen_by_identity


@frozen_by_identity
class RandomWalk:
    drift: Floats  # d, by index
    covariance: Floats  # V, of one year's steps
    span: int  # T: the years from the first that was fitted to the last

    @classmethod
    def of(cls, indices: Floats, years: Integers) -> Self:
        """An omitted year widens the gap between two fitted ones."""
        steps, gaps = np.diff(indices), np.diff(years)
        drift = steps.sum(axis=1) / gaps.sum()
        surprises = (steps - gaps * drift[:, np.newaxis]) / np.sqrt(gaps)
        return cls(drift, np.einsum("it,jt->ij", surprises, surprises) / (len(gaps) - 1), int(gaps.sum()))

    @property
    def sigma(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))

    def through_time(self, horizon: Horizon, years: int = YEARS) -> Floats:
        """Cov(W(h), W(j)) is V times this."""
        h, span = np.arange(1.0, years + 1), self.span
        if horizon == "one_year":
            return np.asarray(np.outer(span + h, span + h) / (span * (span + 1)))
        return np.asarray(np.minimum.outer(h, h) + np.outer(h, h) / span)

    def worst(self, gradient: Floats, horizon: Horizon) -> tuple[Floats, float]:
        """C·G / √(G′·C·G), the likeliest W that adds one standard deviation to a value; and that deviation."""
        towards = np.einsum("ij,jh->ih", self.covariance, np.einsum("ig,gh->ih", gradient, self.through_time(horizon)))
        deviation = float(np.sqrt(max((gradient * towards).sum(), 0.0)))
        return towards / (deviation or np.inf), deviation

    def draw(self, generator: np.random.Generator, paths: int, horizon: Horizon, years: int = YEARS) -> Floats:
        """By path, index and year."""
        h, span, count = np.arange(1.0, years + 1), self.span, len(self.drift)
        if horizon == "one_year":
            independent = generator.standard_normal((paths, count, 1)) * (span + h) / np.sqrt(span * (span + 1))
        else:
            normal = generator.standard_normal((paths, count, 1 + years))
            independent = normal[..., :1] * h / np.sqrt(span) + normal[..., 1:].cumsum(axis=-1)
        # The symmetric root exists also where two indices move as one.
        variances, axes = np.linalg.eigh(self.covariance)
        root = np.einsum("ik,k,jk->ij", axes, np.sqrt(np.maximum(variances, 0.0)), axes)
        departures: Floats = np.einsum("ij,pjh->pih", root, independent)
        return departures
