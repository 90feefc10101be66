"""The doubt about a file of people that is far older than the valuation date."""

from datetime import date
from pathlib import Path

import polars as pl

from vitalicia.core.numerics.dates import years_between
from vitalicia.saying.choices import confirming
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import position as said

_OLD = 0.75  # years. A nightly run on the last quarter's or half-year's extract is ordinary


def about_an_old_extract(table: str, parts: list[Path], as_of: date | None, valuation_date: date) -> list[Doubt]:
    """A file that gives a recent death is kept up to date, though its amounts are those of `as_of`."""
    if as_of is None or (years := float(years_between(as_of, valuation_date))) <= _OLD:
        return []
    rows, died = pl.scan_ipc(parts, glob=False, hive_partitioning=False), pl.col("death_date")
    if "death_date" in rows.collect_schema():
        latest = rows.select(died.filter(died <= valuation_date).max()).collect().item()
        if latest and years_between(latest, valuation_date) <= _OLD:
            return []
    return [Doubt(said.OLD_EXTRACT(table=table, as_of=as_of, years=years), None, [confirming("old_extract")])]
