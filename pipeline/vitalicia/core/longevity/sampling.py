"""A few items that stand for many. No random number is drawn, so the same book always gives the same sample."""

import numpy as np
import polars as pl

from vitalicia.core.contracts.products import pays_instalments
from vitalicia.core.numerics.arrays import Floats, Integers

_SUM_INSURED = 1 / 30  # 1 insured moves with mortality about as much as this much a year does


def exposure_per_unit(cohorts: pl.DataFrame) -> Floats:
    """Roughly what mortality does to the value of an `amount` of 1. It only guides the choice of a sample."""
    annuity = pays_instalments() if "product" in cohorts.columns else pl.lit(True)
    is_valued = pl.col("standing") != "not_in_force" if "standing" in cohorts.columns else True
    unit = pl.when(annuity).then(1.0).otherwise(_SUM_INSURED) * is_valued
    return cohorts.with_columns(unit=unit)["unit"].to_numpy()


def in_proportion(sizes: Floats, count: int) -> tuple[Integers, Floats]:
    """At most `count` items, evenly spaced along the sum of their sizes, and how many items each stands for.

    An item as large as the spacing is always taken, and stands for itself alone. One of no size is never taken.
    """
    if np.count_nonzero(sizes) <= count:
        return (chosen := np.flatnonzero(sizes)), np.ones(len(chosen))
    ordered = np.partition(sizes, -count)
    largest = np.sort(ordered[-count:])
    spacing = ((ordered[:-count].sum() + largest.cumsum()) / np.arange(1, count + 1)).min()
    reached = np.minimum(sizes / spacing, 1.0, out=ordered).cumsum(out=ordered)
    chosen = np.unique(np.searchsorted(reached, np.arange(count) + 0.5))
    return chosen, np.maximum(spacing / sizes[chosen], 1.0)
