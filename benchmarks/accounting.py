"""Dated annuities with technical rates: what `[accounting]` adds to their run."""

import numpy as np
import polars as pl

import books
from books import VALUATION_DATE, written
from timing import Timing, in_turns
from valuing import valued

RULES = "[accounting]\ntable = 'PER2020_IND_1'\nmax_rate = 0.025\nloadings = { benefits = 0.01, amount = 0.001 }\n"


def own_rates(size: int, draw: np.random.Generator) -> pl.DataFrame:
    """Monthly from any day, four in ten with a spouse. A third have a second rate, and no two have the same first."""
    book, has_two = books.couples(size, draw), pl.Series(draw.random(size) < 1 / 3)
    return book.with_columns(
        pl.when(pl.Series(draw.random(size) < 0.4)).then(pl.col("spouse_birth_date", "spouse_sex", "reversion")),
        first_payment_date=VALUATION_DATE - draw.integers(0, 20 * 365, size),
        technical_rate=draw.uniform(0.01, 0.06, size),
        technical_rate_until=pl.when(has_two).then(pl.Series(VALUATION_DATE + draw.integers(0, 20 * 365, size))),
        later_technical_rate=pl.when(has_two).then(0.015),
        pricing_table=pl.Series(["PER2000_P", "PER2000_C", "PER2020_IND_1"]).gather(draw.integers(0, 3, size)),
    )


def fifty_rates(size: int, draw: np.random.Generator) -> pl.DataFrame:
    return own_rates(size, draw).with_columns((pl.col("technical_rate") * 1000).floor() / 1000)


def measure(size: int, repeats: int) -> list[Timing]:
    """With fifty rates, with a rate for each policy, and without `[accounting]`."""
    fifty, own = written(fifty_rates, size), written(own_rates, size)
    return in_turns(
        [lambda: valued(fifty, 1, more=RULES), lambda: valued(own, 1, more=RULES), lambda: valued(fifty, 1)], repeats
    )
