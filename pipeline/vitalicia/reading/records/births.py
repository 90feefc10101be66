"""An age or a birth year in place of a birth date. `prefix` tells one life of a row from another."""

from collections.abc import Iterator, Mapping
from datetime import date

import numpy as np
import polars as pl

from vitalicia.core.checks.rules import Rule
from vitalicia.core.contracts.policies import OLDEST_AGE
from vitalicia.core.numerics.dates import add_months
from vitalicia.reading.values.dates import FIRST_YEAR, LAST_YEAR
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import common, reasons
from vitalicia.saying.messages import records as said


def with_birth_date(frame: pl.DataFrame, on: date, defaults: Mapping[str, pl.Expr], prefix: str = "") -> pl.DataFrame:
    """An age is exact on that day, or at entry, and a birth year means its first of July. Null where impossible."""
    if (name := f"{prefix}birth_year") in frame.columns:
        year = pl.col(name)
        possible = pl.when(year.is_between(FIRST_YEAR, LAST_YEAR) & (year == year.floor())).then(year)
        born = pl.date(possible.cast(pl.Int32), 7, 1)
        return frame.with_columns(
            pl.when(year == on.year).then(born.clip(None, on)).otherwise(born).alias(f"{prefix}birth_date")
        )
    if (name := f"{prefix}age") in frame.columns:
        age = pl.when(pl.col(name).is_between(0, OLDEST_AGE)).then(name)
        birthdays = pl.lit(pl.Series(add_months(on, -12 * np.arange(OLDEST_AGE + 2)).astype(np.int32)))
        later, earlier = (birthdays.gather(age.cast(pl.UInt32) + step) for step in (0, 1))
        return frame.with_columns(_between(later, earlier, age).alias(f"{prefix}birth_date"))
    if (name := f"{prefix}entry_age") in frame.columns:
        entered = pl.coalesce(pl.col("^entry_date$"), defaults.get("entry_date", pl.lit(None, pl.Date)))
        age = pl.when(pl.col(name).is_between(0, OLDEST_AGE)).then(name)
        later, earlier = (
            entered.dt.offset_by(pl.format("-{}y", age.cast(pl.UInt32) + step)).cast(pl.Int32) for step in (0, 1)
        )
        return frame.with_columns(_between(later, earlier, age).alias(f"{prefix}birth_date"))
    return frame


def _between(later: pl.Expr, earlier: pl.Expr, age: pl.Expr) -> pl.Expr:
    """From the days of birth for the whole ages on either side."""
    return (later - ((age - age.floor()) * (later - earlier)).round().cast(pl.Int32)).cast(pl.Date)


def birth_rules(frame: pl.DataFrame, prefix: str = "") -> Iterator[Rule]:
    no_age = reasons.NOT_AN_AGE(most=OLDEST_AGE)
    for stand_in, reason in (("birth_year", reasons.NOT_A_YEAR()), ("age", no_age), ("entry_age", no_age)):
        if (name := prefix + stand_in) in frame.columns:
            yield Rule(name, pl.col(name).is_not_null() & pl.col(f"{prefix}birth_date").is_null(), reason)


def birth_notices(headers: Mapping[str, str], on: date, prefix: str = "") -> Iterator[Doubt]:
    notices = {
        f"{prefix}birth_year": said.BY_BIRTH_YEAR(prefix=prefix),
        f"{prefix}age": said.BY_AGE(prefix=prefix, on=on),
        f"{prefix}entry_age": said.BY_ENTRY_AGE(prefix=prefix),
    }
    for name in filter(headers.__contains__, notices):
        choices = [Choice(common.IF_RIGHT(), {"columns": {name: headers[name]}})]
        if name == f"{prefix}age" and "entry_date" in headers:
            when = said.IF_AT_ENTRY(header=headers["entry_date"])
            choices.append(Choice(when, {"columns": {f"{prefix}entry_age": headers[name]}}))
        yield Doubt(notices[name], None if len(choices) > 1 else 0.0, choices)
