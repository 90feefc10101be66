"""Commutation columns."""

import numpy as np
import polars as pl

from vitalicia.core.contingencies.statuses import Person
from vitalicia.core.contracts.policies import DeathTiming
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Floats


def commutation_columns(person: Person, rate: float, death_timing: DeathTiming, radix: float) -> pl.DataFrame:
    """D = vˣ · survivors and C = v^(x + ½ or 1) · deaths. N and M are their tail sums, and S and R those of N and M."""
    years = np.arange(person.years_left + 1)
    alive, ages = radix * person.survival(years), person.age + years[:-1]
    survivors, deaths, curve = alive[:-1], alive[:-1] - alive[1:], Curve.flat(rate)
    d = survivors * curve.discount(ages)
    c = deaths * curve.discount(ages + (0.5 if death_timing == "mid_year" else 1.0))
    n, m = _tail_sums(d), _tail_sums(c)
    columns = {"D": d, "N": n, "S": _tail_sums(n), "C": c, "M": m, "R": _tail_sums(m)}
    return (
        pl.DataFrame({"age": ages.astype(np.int64), "survivors": survivors, "deaths": deaths, **columns})
        .filter(pl.col("survivors") > 0)
        .select("age", (pl.col("deaths") / pl.col("survivors")).alias("q"), pl.exclude("age"))
    )


def _tail_sums(column: Floats) -> Floats:
    return np.cumsum(column[::-1])[::-1]
