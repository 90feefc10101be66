"""Finds each cohort's ages and its rows of mortality rates."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import MortalityBasis
from vitalicia.core.basis.mortality import ULTIMATE
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.contracts.events import holder_lives, spouse_lives
from vitalicia.core.contracts.policies import OLDEST_AGE, SEXES, Sex
from vitalicia.core.contracts.products import KINDS, PRODUCTS, Product
from vitalicia.core.contracts.streams import LIFE, Records, rows_of
from vitalicia.core.engine.shocks import blocks_with_tables, sets_death_cover_apart
from vitalicia.core.engine.survival import CLOSED, Generations
from vitalicia.core.numerics.arrays import Dates, Floats, Integers
from vitalicia.core.numerics.dates import age_on, as_dates, month_and_day
from vitalicia.core.numerics.distinct import distinct_values
from vitalicia.core.numerics.lanes import aligned_zeros
from vitalicia.errors import InputError
from vitalicia.frozen import frozen

_YEARS = 10_000  # packs product, table, sex and birth year into one number
_ENTRY_AGES = OLDEST_AGE + 2  # and, under a select table, the age at entry
_PRODUCTS: list[Product] = sorted(PRODUCTS, key=lambda product: product != "annuity")  # the default comes first
_PLACES = np.array([_PRODUCTS.index(product) for product in PRODUCTS])
_OF_A_LIFE = ("birth_date", "sex", "mortality_multiplier")
_THE_DEAD = 0  # need no rates: they are aged 1, in a generation that closes at 0


@frozen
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
    terms = pl.col(*_OF_A_LIFE, *(f"spouse_{name}" for name in _OF_A_LIFE)).to_physical()
    who = cohorts.select("table", terms, holder=holder_lives(cohorts), spouse=spouse_lives(cohorts))
    married = np.flatnonzero(who["spouse"].to_numpy())
    cohort, alive = np.append(np.arange(who.height), married), np.append(who["holder"], np.ones(len(married), bool))
    born, sexes, multipliers = (
        np.concatenate([who[name].to_numpy(), who[f"spouse_{name}"].gather(married).to_numpy()]) for name in _OF_A_LIFE
    )
    born = as_dates(born)

    table = who["table"].cast(pl.Enum(names)).to_physical().to_numpy().astype(np.int64)
    if (blocks or is_apart) and "product" in cohorts.columns:
        table += _PLACES.take(cohorts["product"].to_physical().to_numpy()) * len(names)
    key = (table.take(cohort) * len(SEXES) + sexes) * _YEARS + month_and_day(born)[0] // 12 + 1970
    ages = np.where(alive, age_on(born, on, mortality.age_basis), 1.0)
    tables = [*(mortality.tables[name] for name in names), *(each for one in scenarios for _, each in one.tables)]
    select_years = max(each.select_years for each in tables) if "entry_date" in cohorts.columns else 0
    entries = _ENTRY_AGES if select_years else 1
    if select_years:
        entered = cohorts["entry_date"].to_numpy().take(cohort)
        key = key * entries + _entry_ages(born, entered, ages, select_years, mortality) - ULTIMATE
    key[~alive] = _THE_DEAD
    examples, generation = distinct_values(key) if len(key) else (key, key)
    keys = key.take(examples)

    generations = Generations(np.ones((len(keys), OLDEST_AGE + 1)), *np.zeros((2, len(keys)), np.int64))
    replaceable: dict[int, tuple[Product, Sex, int, int]] = {}
    for row, packed in enumerate(keys.tolist()):
        if packed != _THE_DEAD:
            packed, entry_age = packed // entries, packed % entries + ULTIMATE
            (name, sex), birth_year = divmod(packed // _YEARS, len(SEXES)), packed % _YEARS
            place, name = divmod(name, len(names))
            if (names[name], SEXES[sex]) not in mortality.irreplaceable:
                replaceable[row] = _PRODUCTS[place], SEXES[sex], birth_year, entry_age
            q = mortality.tables[names[name]].of(SEXES[sex]).generation(birth_year, entry_age)
            generations.q[row, : len(q)] = q
            generations.closing_age[row] = len(q) - 1
            generations.sex[row] = sex + len(SEXES) * (is_apart and KINDS[_PRODUCTS[place]].pays_on_death)
    if blocks:
        generations = _with_other_tables(generations, replaceable, blocks)

    if not np.all(ages >= 0):
        raise ValueError("A life is not yet born on the valuation date.")  # the kernels index by age unchecked
    lives, spouses = np.empty(len(key), LIFE), np.arange(who.height)
    lives["generation"], lives["age"], lives["multiplier"] = generation, ages, multipliers * mortality.multiplier
    spouses[married] = np.arange(who.height, len(lives))
    return Lives(generations, lives[: who.height], rows_of(lives, spouses))


def _entry_ages(born: Dates, entered: Dates, ages: Floats, years: int, basis: MortalityBasis) -> Integers:
    """ULTIMATE where it no longer matters, so that those lives share a row of rates."""
    is_known = ~np.isnat(entered)
    then = np.floor(age_on(born, np.where(is_known, entered, born), basis.age_basis)).astype(np.int64)
    return np.where(is_known & (then >= 0) & (then + years > ages) & (then <= OLDEST_AGE), then, ULTIMATE)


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
                        q = tables[product].of(sex).generation(*born_and_entered)[:-1]
                    except InputError as error:
                        raise InputError(f"Scenario '{scenario.name}': {error} Give it a table of both.") from None
                    rates = others[place, row, :, lane]
                    rates[: len(q)], rates[len(q) :] = np.where(np.isnan(q), rates[: len(q)], q), CLOSED
                    last_closing_age[place, row] = max(last_closing_age[place, row], len(q))
    for age in reversed(range(OLDEST_AGE)):  # a plan's spouses may be younger than every table
        others[:, :, age] = np.where(np.isnan(others[:, :, age]), others[:, :, age + 1], others[:, :, age])
    return own._replace(others=others, last_closing_age=last_closing_age)
