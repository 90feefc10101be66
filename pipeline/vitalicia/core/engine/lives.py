"""Finds each cohort's ages and its rows of mortality rates."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import MortalityBasis
from vitalicia.core.basis.mortality import ULTIMATE, Rates
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.contracts.events import holder_lives, spouse_lives
from vitalicia.core.contracts.policies import OLDEST_AGE, SEXES, Sex
from vitalicia.core.contracts.products import KINDS, PRODUCTS, Product
from vitalicia.core.contracts.streams import LIFE, Records
from vitalicia.core.engine.shocks import blocks_with_tables, sets_death_cover_apart
from vitalicia.core.engine.survival import CLOSED, Generations
from vitalicia.core.numerics.arrays import Floats, Integers
from vitalicia.core.numerics.dates import age_on
from vitalicia.core.numerics.lanes import aligned_zeros
from vitalicia.errors import InputError

_generation = lru_cache(maxsize=16384)(Rates.generation)
_YEARS = 10_000  # packs product, table, sex and birth year into one number
_ENTRY_AGES = OLDEST_AGE + 2  # and, under a select table, the age at entry
_PRODUCTS: list[Product] = sorted(PRODUCTS, key=lambda product: product != "annuity")  # the default comes first
_PLACES = {product: place for place, product in enumerate(_PRODUCTS)}
_THE_DEAD = 0  # need no rates: they are aged 1, in a generation that closes at 0


@dataclass(frozen=True)
class Lives:
    """The policyholder and the spouse of each cohort. Without a reversion, the spouse repeats the policyholder."""

    generations: Generations
    holder: Records
    spouse: Records

    def years_left(self, lives: Records) -> Floats:
        """The time by which each is certainly dead."""
        closing_age = self.generations.closing_age
        if len(self.generations.others):
            closing_age = np.maximum(closing_age, self.generations.last_closing_age.max(axis=0))
        years: Floats = closing_age[lives["generation"]] + 1 - lives["age"]
        return years


def lives_of(cohorts: pl.DataFrame, mortality: MortalityBasis, on: date, scenarios: Sequence[Scenario] = ()) -> Lives:
    """Give the scenarios that they will be projected under, if any may have tables or factors by product."""
    blocks, is_apart = blocks_with_tables(scenarios), sets_death_cover_apart(scenarios)
    names = sorted(cohorts["table"].unique())
    own = ("birth_date", "sex", "mortality_multiplier")
    holder, spouse = holder_lives(cohorts), spouse_lives(cohorts)
    spouses = (pl.when(spouse).then(f"spouse_{name}").otherwise(name).alias(name) for name in own)
    people = pl.concat(
        [cohorts.select("table", *own, alive=holder), cohorts.select("table", *spouses, alive=holder | spouse)]
    )

    table = pl.col("table").cast(pl.Enum(names)).to_physical().cast(pl.Int64)
    if (blocks or is_apart) and "product" in cohorts.columns:
        product = cohorts["product"].cast(pl.String).replace_strict(_PLACES, return_dtype=pl.Int64)
        table += pl.lit(pl.concat([product, product])) * len(names)
    key = (table * len(SEXES) + pl.col("sex").to_physical()) * _YEARS + pl.col("birth_date").dt.year()
    ages = np.where(people["alive"], age_on(people["birth_date"].to_numpy(), on, mortality.age_basis), 1.0)
    tables = [*(mortality.tables[name] for name in names), *(each for one in scenarios for _, each in one.tables)]
    select_years = max(each.select_years for each in tables) if "entry_date" in cohorts.columns else 0
    entries = _ENTRY_AGES if select_years else 1
    if select_years:
        entered = pl.concat([cohorts["entry_date"]] * 2)
        key = key * entries + pl.Series(_entry_ages(people, entered, ages, select_years, mortality) - ULTIMATE)
    key_of_life = people.select(pl.when("alive").then(key).otherwise(_THE_DEAD)).to_series()
    keys = key_of_life.unique().sort().to_numpy()

    generations = Generations(np.ones((len(keys), OLDEST_AGE + 1)), *np.zeros((2, len(keys)), np.int64))
    replaceable: dict[int, tuple[Product, Sex, int, int]] = {}
    for row, packed in enumerate(keys.tolist()):
        if packed != _THE_DEAD:
            packed, entry_age = packed // entries, packed % entries + ULTIMATE
            (name, sex), birth_year = divmod(packed // _YEARS, len(SEXES)), packed % _YEARS
            place, name = divmod(name, len(names))
            if (names[name], SEXES[sex]) not in mortality.irreplaceable:
                replaceable[row] = _PRODUCTS[place], SEXES[sex], birth_year, entry_age
            q = _generation(mortality.tables[names[name]].of(SEXES[sex]), birth_year, entry_age)
            generations.q[row, : len(q)] = q
            generations.closing_age[row] = len(q) - 1
            generations.sex[row] = sex + len(SEXES) * (is_apart and KINDS[_PRODUCTS[place]].pays_on_death)
    if blocks:
        generations = _with_other_tables(generations, replaceable, blocks)

    lives = np.empty(people.height, LIFE)
    lives["generation"] = np.searchsorted(keys, key_of_life.to_numpy())
    lives["age"], lives["multiplier"] = ages, people["mortality_multiplier"].to_numpy() * mortality.multiplier
    if not np.all(lives["age"] >= 0):
        raise ValueError("A life is not yet born on the valuation date.")  # the kernels index by age unchecked
    return Lives(generations, lives[: cohorts.height], lives[cohorts.height :])


def _entry_ages(people: pl.DataFrame, entered: pl.Series, ages: Floats, years: int, basis: MortalityBasis) -> Integers:
    """ULTIMATE where it no longer matters, so that those lives share a row of rates."""
    born = people["birth_date"]
    then = np.floor(age_on(born.to_numpy(), entered.fill_null(born).to_numpy(), basis.age_basis)).astype(np.int64)
    matters = entered.is_not_null().to_numpy() & (then >= 0) & (then + years > ages) & (then <= OLDEST_AGE)
    return np.where(matters, then, ULTIMATE)


def _with_other_tables(
    own: Generations, replaceable: dict[int, tuple[Product, Sex, int, int]], blocks: list[Sequence[Scenario]]
) -> Generations:
    """At ages that a scenario's table does not reach down to, a life keeps its own rates."""
    others = aligned_zeros(len(blocks), *own.q.shape)
    others[...] = np.where(np.arange(OLDEST_AGE + 1) < own.closing_age[:, np.newaxis], own.q, CLOSED)[..., np.newaxis]
    last_closing_age = np.tile(own.closing_age, (len(blocks), 1))
    for place, block in enumerate(blocks):
        for lane, scenario in enumerate(block):
            tables = dict(scenario.tables)
            for row, (product, sex, *born_and_entered) in replaceable.items():
                if product in tables:
                    try:
                        q = _generation(tables[product].of(sex), *born_and_entered)[:-1]
                    except InputError as error:
                        raise InputError(f"Scenario '{scenario.name}': {error} Give it a table of both.") from None
                    rates = others[place, row, :, lane]
                    rates[: len(q)], rates[len(q) :] = np.where(np.isnan(q), rates[: len(q)], q), CLOSED
                    last_closing_age[place, row] = max(last_closing_age[place, row], len(q))
    for age in reversed(range(OLDEST_AGE)):  # a plan's spouses may be younger than every table
        others[:, :, age] = np.where(np.isnan(others[:, :, age]), others[:, :, age + 1], others[:, :, age])
    return own._replace(others=others, last_closing_age=last_closing_age)
