"""Endowments with surrender values: what `[lapse]` adds to their run."""

import numpy as np
import polars as pl

import books
from books import VALUATION_DATE, written
from timing import Timing, in_turns
from valuing import valued

LAPSE = "[lapse]\nrates = [0.10, 0.08, 0.06, 0.04]\nsurrender_share = [0, 0.9, 0.95]\n"


def endowments(size: int, draw: np.random.Generator) -> pl.DataFrame:
    """Aged 25 to 60, sold on any day of the last ten years for 15 to 30, with a premium on each anniversary."""
    entry, years = pl.Series(VALUATION_DATE - draw.integers(0, 3650, size)), pl.Series(draw.integers(15, 31, size))

    def anniversary(number: pl.Series) -> pl.Series:
        return entry.dt.offset_by(number.cast(pl.String) + "y")

    return books.singles(size, draw).with_columns(
        product=pl.lit("endowment"),
        birth_date=VALUATION_DATE - draw.integers(25 * 365, 60 * 365, size),
        entry_date=entry,
        end_date=anniversary(years),
        premium=(0.8 * pl.col("amount") / years).round(2),
        next_premium_date=anniversary(VALUATION_DATE.item().year + 1 - entry.dt.year()),
        premium_end_date=anniversary(years),
        technical_rate=draw.integers(2, 17, size) / 400,
        pricing_table=pl.lit("GK95"),
    )


def with_and_without(size: int, repeats: int) -> list[Timing]:
    book = written(endowments, size)
    return in_turns(
        [lambda: valued(book, 1, frequency=None, more=LAPSE), lambda: valued(book, 1, frequency=None)], repeats
    )
