"""How long a life of each whole age can expect to live, under each scenario."""

from collections.abc import Sequence
from datetime import date
from functools import lru_cache

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import MortalityBasis
from vitalicia.core.basis.mortality import MortalityTable, Rates
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.contracts.policies import OLDEST_AGE, SEX, SEXES, Sex
from vitalicia.core.engine.lives import lives_of
from vitalicia.core.engine.survival import survivors

_AT_ONCE = 32  # lives, whose survival then stays in the processor's cache


def life_expectancies(table: MortalityTable, scenarios: Sequence[Scenario], on: date) -> pl.DataFrame:
    """Complete, for the generation born in the year of `on` less the age, at each age that the table covers."""
    others = (other for scenario in scenarios for product, other in scenario.tables if product == "annuity")
    rates = tuple(tuple(each.rates.items()) for each in (table, *others))
    return _in_year(table, tuple(scenarios), on.year, rates).clone()


@lru_cache(maxsize=8)  # a backfill asks for the same every night
def _in_year(
    table: MortalityTable, scenarios: tuple[Scenario, ...], year: int, rates: tuple[tuple[tuple[Sex, Rates], ...], ...]
) -> pl.DataFrame:
    by_table = list(map(dict, rates))
    covered = [
        (sex, age)
        for sex in SEXES
        if all(sex in each for each in by_table)
        for age in range(OLDEST_AGE + 1)
        if all(age in each[sex].covered_ages(year - age) for each in by_table)
    ]
    people = pl.DataFrame(covered, {"sex": SEX, "age": pl.Int64}, orient="row")
    if people.is_empty():
        return people.with_columns(scenario=pl.lit(""), years=0.0)
    born = pl.date(year - pl.col("age"), 1, 1)
    cohorts = people.with_columns(
        birth_date=born,
        table=pl.lit(table.name),
        mortality_multiplier=1.0,
        reversion=0.0,
        spouse_birth_date=born,
        spouse_sex="sex",
        spouse_mortality_multiplier=1.0,
    )
    basis = MortalityBasis({table.name: table}, {"annuity": table.name})
    lives = lives_of(cohorts, basis, date(year, 1, 1), scenarios)
    lives.holder["age"] = people["age"].to_numpy()
    # From a whole age, survival is a straight line between whole years and the ends of shocks.
    times = np.union1d(np.arange(OLDEST_AGE + 2.0), [min(each.years or 0, OLDEST_AGE) for each in scenarios])
    widths = np.convolve(np.diff(times), (0.5, 0.5))  # the trapezium rule
    few = (lives.holder[first : first + _AT_ONCE] for first in range(0, people.height, _AT_ONCE))
    alive = (survivors(some, None, lives.generations, scenarios, times) for some in few)
    years = np.hstack([np.einsum("slt,t->sl", each, widths) for each in alive])
    names = pl.DataFrame({"scenario": [scenario.name for scenario in scenarios]})
    rows = names.join(people, how="cross", maintain_order="left_right")
    return rows.with_columns(pl.col("sex").cast(pl.String), years=years.ravel())
