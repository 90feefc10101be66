"""The ratio of actual to expected deaths, its interval and its credibility."""

import math
from collections.abc import Mapping
from itertools import count

from vitalicia.core.experience.design import FEWEST_DEATHS, FEWEST_IN_EXCESS, LARGEST_UNPROVEN_CHANGE

_TAIL = 0.025
_PRECISION = 1e-15
_LEAST_LOG = -700.0


def gamma_tails(shape: float, x: float) -> tuple[float, float]:
    """P(X ≤ x) and P(X > x) for a gamma variable of scale 1 (Abramowitz and Stegun, 6.5.29 and 6.5.31)."""
    if x <= 0:
        return 0.0, 1.0
    front = math.exp(shape * math.log(x) - x - math.lgamma(shape))
    if x < shape + 1:
        total = term = 1 / shape
        for step in count(1):
            term *= x / (shape + step)
            total += term
            if term < _PRECISION * total:
                break
        return front * total, 1 - front * total
    # The continued fraction is summed from its far end. It settles within a few times √shape terms.
    rest = 0.0
    for step in range(100 + int(10 * math.sqrt(shape)), 0, -1):
        rest = step * (shape - step) / (x - shape + 2 * step + 1 + rest)
    upper = front / (x - shape + 1 + rest)
    return 1 - upper, upper


def gamma_quantile(shape: float, share: float) -> float:
    """By Newton's method in ln x, halving the bracket where a step would leave it."""
    low, high = _LEAST_LOG, math.log(shape + 10 * math.sqrt(shape) + 10)
    at = math.log(shape)
    for _ in range(200):
        miss = gamma_tails(shape, x := math.exp(at))[0] - share
        low, high = (low, at) if miss > 0 else (at, high)
        slope = math.exp(shape * at - x - math.lgamma(shape))
        following = at - miss / slope if slope else math.inf
        if abs(following - at) < 1e-10:
            return math.exp(following)
        at = following if low < following < high else (low + high) / 2
    return math.exp(at)


def garwood(deaths: float) -> tuple[float, float]:
    """The exact 95% interval for a Poisson mean. The count need not be whole."""
    return gamma_quantile(deaths, _TAIL) if deaths else 0.0, gamma_quantile(deaths + 1, 1 - _TAIL)


def chi_square_tail(statistic: float, degrees: int) -> float:
    return gamma_tails(degrees / 2, statistic / 2)[1]


FULL_CREDIBILITY = (1.6448536269514722 / 0.05) ** 2  # the deaths needed to be within 5% nine times in ten
_FIGURES = ("ratio", "low", "high", "credibility", "factor")
FIGURES = (*_FIGURES, *(f"{name}_amount" for name in _FIGURES))

Figures = dict[str, float | None]


def figures_of(sums: Mapping[str, float]) -> Figures:
    """Where nothing was expected there is no ratio, and the factor is 1."""
    deaths, expected, weighted = sums["deaths"], sums["expected"], sums["expected_amount"]
    unit = sums["variance_amount"] / weighted if weighted else 0.0
    dispersion = expected * unit / weighted if weighted else 0.0
    by_lives = _figures(deaths, expected, 1.0, deaths)
    by_amount = _figures(sums["deaths_amount"], weighted, unit, deaths / dispersion if dispersion else 0.0)
    return dict(zip(FIGURES, (*by_lives, *by_amount), strict=True))


def _figures(actual: float, expected: float, unit: float, telling_deaths: float) -> tuple[float | None, ...]:
    if not (expected and unit):
        return None, None, None, 0.0, 1.0
    ratio, credibility = actual / expected, min(1.0, math.sqrt(telling_deaths / FULL_CREDIBILITY))
    low, high = (limit * unit / expected for limit in garwood(actual / unit))
    return ratio, low, high, credibility, 1 + credibility * (ratio - 1)


def is_conclusive(total: Mapping[str, float]) -> bool:
    """Few deaths show something too, where their interval excludes 1."""
    if not total["expected"]:
        return False
    return total["high"] < 1 or total["deaths"] >= (FEWEST_IN_EXCESS if total["low"] > 1 else FEWEST_DEATHS)


def scenario_factor(deaths: float, factor_amount: float) -> float:
    """Credibility alone does not tame a few deaths: one, against 0.02 expected, gives a factor of 2.5."""
    if deaths >= FEWEST_DEATHS:
        return factor_amount
    return min(max(factor_amount, 1 - LARGEST_UNPROVEN_CHANGE), 1 + LARGEST_UNPROVEN_CHANGE)
