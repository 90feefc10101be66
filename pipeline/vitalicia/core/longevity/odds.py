"""From losses to probabilities."""

import math
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from vitalicia.core.numerics.arrays import Floats

LONGEST_PERIOD = 1e6  # years. No history of a few decades says anything beyond it
RAY = np.array([0.5, 1.0, 1.5, 2.0, 3.0, 3.6, 4.2, 4.8])  # standard deviations. The last is rarer than that period
_CONFIDENCE = 1.96


class Quantile(NamedTuple):
    value: float
    low: float | None  # its 95% interval; None where the paths are too few to bound it
    high: float | None

    @property
    def standard_error(self) -> float | None:
        return None if self.low is None or self.high is None else (self.high - self.low) / (2 * _CONFIDENCE)


def quantile(values: Floats, level: float) -> Quantile:
    """The interval is between two of the values in order, and assumes nothing about their distribution."""
    ordered, count = np.sort(values), len(values)
    reach = _CONFIDENCE * math.sqrt(count * level * (1 - level))
    ranks = math.floor(count * level - reach), math.ceil(count * level + reach) + 1
    low, high = (float(ordered[rank - 1]) if 1 <= rank <= count else None for rank in ranks)
    return Quantile(float(np.quantile(ordered, level)), low, high)


def return_period(loss: float, deviations: Floats, losses: Floats) -> float | None:
    """One in how many futures loses that much, given the `losses` at some `deviations` along the adverse path."""
    if loss <= 0:
        return None
    order = np.argsort(deviations, kind="stable")
    at, reached = np.append(0.0, deviations[order]), np.append(0.0, losses[order])
    if not (reached >= loss).any():
        return LONGEST_PERIOD
    first = int(np.argmax(reached >= loss))
    deviation = np.interp(loss, reached[first - 1 : first + 1], at[first - 1 : first + 1])
    return min(1 / NormalDist().cdf(-deviation), LONGEST_PERIOD)
