"""The ratio of actual to expected deaths, its interval and its credibility."""

import math
from collections.abc import Mapping

from vitalicia.core.experience.design import FEWEST_DEATHS, FEWEST_IN_EXCESS, LARGEST_UNPROVEN_CHANGE
from vitalicia.core.experience.poisson import garwood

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
