"""Cohorts' terms as arrays, and the dates and counts that follow from them, whoever is alive."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from vitalicia.core.contracts.cohorts import RARE_TERMS
from vitalicia.core.contracts.events import spouse_lives
from vitalicia.core.contracts.policies import with_defaults
from vitalicia.core.contracts.products import pays_at_maturity, pays_instalments, pays_on_death
from vitalicia.core.contracts.streams import (
    BEFORE_DEATH,
    ROUNDING,
    STREAM,
    UNLIMITED,
    Records,
    start_in,
    whole_count,
)
from vitalicia.core.numerics.arrays import Booleans, Dates, Floats, Integers
from vitalicia.core.numerics.dates import add_months, whole_months, years_between

# Months are not twelfths of a year. Counted in years from a date, a payment due tomorrow could seem to be past.
BY_CALENDAR = pays_instalments() & (pl.col("first_payment_date").is_not_null() | pl.col("start_date").is_not_null())
HAS_DEATH_BENEFIT = pays_instalments() & pl.any_horizontal(
    pl.col("death_benefit_share", "death_step_share", "death_floor_share") > 0
)

INSURES_A_SUM = pays_on_death() | (pays_at_maturity() & (pl.col("death_benefit_share") > 0))  # within a term of cover


class Scheduled(NamedTuple):
    """Streams from their very first payment. Sizes and rises are already those after the `past` ones."""

    streams: Records
    past: Integers


@dataclass(frozen=True)
class Contracts:
    """Some of the cohorts, with their terms as arrays. Times are in years from the valuation date."""

    terms: pl.DataFrame
    valuation_date: date
    as_of: date

    @classmethod
    def of(cls, cohorts: pl.DataFrame, valuation_date: date, as_of: date) -> Self:
        absent = {name: column for name, column in RARE_TERMS.items() if name not in cohorts.columns}
        reversion = pl.col("reversion") * spouse_lives(cohorts)
        return cls(with_defaults(cohorts.with_columns(reversion), absent).with_row_index("row"), valuation_date, as_of)

    def where(self, condition: pl.Expr) -> Iterator["Contracts"]:
        """Those that meet the condition, if any do."""
        if (is_met := self.terms.select(condition).to_series()).any():
            yield replace(self, terms=self.terms if is_met.all(ignore_nulls=False) else self.terms.filter(is_met))

    def __getitem__(self, name: str) -> Floats:
        return self.terms[name].to_numpy()

    def has(self, name: str) -> Booleans:
        column = self.terms[name]
        if column.null_count() in (0, len(column)):  # as most are, and polars would unpack every bit
            return np.full(len(column), not column.has_nulls())
        return column.is_not_null().to_numpy()

    def dates(self, name: str) -> Dates:
        return self.terms[name].fill_null(self.as_of).to_numpy()

    def time_of(self, name: str, otherwise: ArrayLike) -> Floats:
        """A date that stands for a count of years from `as_of`, where there is one."""
        if not (given := self.has(name)).any():
            return np.broadcast_to(np.asarray(otherwise, float), given.shape)
        return np.where(given, years_between(self.as_of, self.dates(name)) - self.elapsed, otherwise)

    @cached_property
    def elapsed(self) -> float:
        return float(years_between(self.as_of, self.valuation_date))

    @cached_property
    def by_calendar(self) -> Booleans:
        return self.terms.select(BY_CALENDAR).to_series().to_numpy()

    @cached_property
    def first_day(self) -> Dates:
        """The date from which an annuity's months are counted."""
        return np.where(self.has("first_payment_date"), self.dates("first_payment_date"), self.dates("start_date"))

    @cached_property
    def starts(self) -> Floats:
        in_years = self.time_of("start_date", self["deferral_years"] - self.elapsed)
        if not self.by_calendar.any():
            return in_years
        return np.where(self.by_calendar, years_between(self.valuation_date, self.first_day), in_years)

    @cached_property
    def term(self) -> Floats:
        given = self.terms["term_years"].fill_null(UNLIMITED).to_numpy()
        # From a start date, whole months end on a date too. Added as years, a leap day could move the end past today.
        months = np.round(12 * given)
        dated = self.has("start_date") & (given < UNLIMITED) & (np.abs(12 * given - months) < ROUNDING)
        if dated.any():
            last_day = add_months(self.dates("start_date"), (months * dated).astype(np.int64))
            given = np.where(dated, years_between(self.as_of, last_day) - self.elapsed - self.starts, given)
        return np.where(self.has("end_date"), self.time_of("end_date", 0.0) - self.starts, given)

    @cached_property
    def per_year(self) -> Integers:
        return np.clip(self["frequency"].astype(np.int64), 1, 12)  # other products may carry any frequency

    @cached_property
    def in_arrears(self) -> Booleans:
        """Whether payments fall a period late. A first payment date leaves `timing` unused."""
        late: Booleans = (self.terms["timing"] == "arrears").to_numpy() & ~self.has("first_payment_date")
        return late

    @cached_property
    def has_death_benefit(self) -> Booleans:
        return self.terms.select(HAS_DEATH_BENEFIT).to_series().to_numpy()

    def has_vested_by(self, name: str) -> Booleans:
        """Whether an annuity's guarantee holds after a death on that date. One with no deferral has long begun."""
        day, deferral = self.dates(name), self["deferral_years"]
        by_years = (deferral == 0) | (years_between(self.as_of, day) > deferral - ROUNDING)
        return np.where(self.by_calendar, day >= self.first_day, by_years)

    def guarantee(self, streams: Records, payments: Integers) -> None:
        """Makes that many of the first payments certain, for a holder who lives until the annuity starts."""
        streams["guaranteed"], streams["vests"] = payments, np.maximum(self.starts, 0.0)
        if (standing := self.terms["standing"]).ne("in_force").any():
            has_vested = standing.eq("guarantee").to_numpy()
            streams["guaranteed"] *= has_vested | standing.eq("in_force").to_numpy()
            streams["vests"][has_vested] = BEFORE_DEATH

    def instalments(self, years: str, end: str) -> Integers:
        """How many payments of an annuity, past ones too, lie within its term or its guarantee."""
        count = whole_count(self.terms[years].fill_null(UNLIMITED).to_numpy() * self.per_year)
        if not (given := self.has(end)).any():
            return count
        # By the calendar: months are not twelfths of a year, and a day too many would add a whole payment.
        dated, since, last = self.has("first_payment_date"), self.first_day, self.dates(end)
        months = whole_months(since, last)
        opens, closes = add_months(since, months), add_months(since, months + 1)
        periods = (months + (last - opens) / (closes - opens) - 12 * self["deferral_years"]) * self.per_year / 12
        ended = np.maximum(np.floor(periods + ROUNDING).astype(np.int64) + dated, 0)
        return np.where(given, np.where(dated | self.in_arrears, ended, whole_count(periods)), count)

    def streams(self, weight: str, every: ArrayLike = 12) -> Records:
        """One level stream of 1 for each."""
        rows = self.terms["row"].to_numpy()
        streams = np.zeros(len(rows), STREAM)
        streams["cohort"], streams["weight"], streams["every"], streams["size"] = rows, self[weight], every, 1.0
        streams["first_rise"] = streams["first_double"] = streams["indexed_from"] = UNLIMITED
        return streams

    def start_in(self, streams: Records, years: ArrayLike, in_advance: Booleans | bool = False) -> Integers:
        past = start_in(streams, years, today_counts=self.elapsed == 0)
        streams["opens_years"] = in_advance & (streams["phase"] == 0) & (self.elapsed == 0)
        return past
