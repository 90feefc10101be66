"""Cohorts' terms as arrays, and the dates and counts that follow from them, whoever is alive."""

from collections.abc import Callable, Iterator
from dataclasses import field, replace
from datetime import date
from functools import wraps
from typing import Any, NamedTuple, Self, TypeVar, cast

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

from vitalicia.core.contracts.cohorts import RARE_TERMS
from vitalicia.core.contracts.events import spouse_lives
from vitalicia.core.contracts.policies import with_defaults
from vitalicia.core.contracts.products import KINDS, ProductKind, pays_at_maturity, pays_instalments, pays_on_death
from vitalicia.core.contracts.streams import (
    BEFORE_DEATH,
    ROUNDING,
    STREAM,
    UNLIMITED,
    Records,
    raw,
    start_in,
    whole_count,
)
from vitalicia.core.numerics.arrays import Booleans, Dates, Floats, Integers
from vitalicia.core.numerics.dates import add_months, whole_months, years_between
from vitalicia.frozen import frozen

# Months are not twelfths of a year. Counted in years from a date, a payment due tomorrow could seem to be past.
BY_CALENDAR = pays_instalments() & (pl.col("first_payment_date").is_not_null() | pl.col("start_date").is_not_null())
HAS_DEATH_BENEFIT = pays_instalments() & pl.any_horizontal(
    pl.col("death_benefit_share", "death_step_share", "death_floor_share") > 0
)

INSURES_A_SUM = pays_on_death() | (pays_at_maturity() & (pl.col("death_benefit_share") > 0))  # within a term of cover
_Method = TypeVar("_Method", bound=Callable[..., NDArray[Any]])


class Scheduled(NamedTuple):
    """Streams from their very first payment. Sizes and rises are already those after the `past` ones."""

    streams: Records
    past: Integers


def _kept(find: _Method) -> _Method:
    """Works a term out once, and for the whole book. Some of its contracts take their rows of that."""

    @wraps(find)
    def found(contracts: "Contracts", *names: object) -> NDArray[Any]:
        if (key := (find, *names)) not in contracts.found:
            whole = contracts.whole
            values = find(contracts, *names) if whole is None else found(whole, *names).take(contracts.rows)
            values.flags.writeable = False
            contracts.found[key] = values
        return contracts.found[key]

    return cast(_Method, found)


@frozen
class Contracts:
    """Some of the cohorts, with their terms as arrays. Times are in years from the valuation date."""

    cohorts: pl.DataFrame  # all of them, with every term
    rows: Integers  # these among those
    valuation_date: date
    as_of: date
    elapsed: float  # from the second to the first
    whole: "Contracts | None" = None
    found: dict[object, NDArray[Any]] = field(default_factory=dict)

    @classmethod
    def of(cls, cohorts: pl.DataFrame, valuation_date: date, as_of: date) -> Self:
        absent = {name: column for name, column in RARE_TERMS.items() if name not in cohorts.columns}
        terms = with_defaults(cohorts.with_columns(pl.col("reversion") * spouse_lives(cohorts)), absent)
        return cls(terms, np.arange(terms.height), valuation_date, as_of, float(years_between(as_of, valuation_date)))

    def at(self, places: Integers) -> "Contracts":
        return replace(self, rows=self.rows.take(places), whole=self.whole or self, found={})

    def where(self, condition: pl.Expr | Booleans) -> Iterator["Contracts"]:
        """Those that meet the condition, if any do."""
        if (is_met := self.meet(condition) if isinstance(condition, pl.Expr) else condition).any():
            yield self if is_met.all() else self.at(np.flatnonzero(is_met))

    def meet(self, condition: pl.Expr) -> Booleans:
        is_met = self.cohorts.select(condition.fill_null(False)).to_series().to_numpy()
        return np.broadcast_to(is_met, self.cohorts.height).take(self.rows)

    @property
    def valued(self) -> "Contracts":
        """Without those that can pay nothing, unless no other is left."""
        return next(self.where(~self.are("standing", "not_in_force")), self)

    @_kept
    def __getitem__(self, name: str) -> Floats:
        return self.cohorts[name].to_numpy()

    @_kept
    def has(self, name: str) -> Booleans:
        column = self.cohorts[name]
        if column.null_count() in (0, len(column)):  # as most are, and polars would unpack every bit
            return np.full(len(column), not column.has_nulls())
        return column.is_not_null().to_numpy()

    @_kept
    def filled(self, name: str, otherwise: float | np.datetime64) -> NDArray[Any]:
        if not (given := self.has(name)).any():
            return np.full(len(given), otherwise)
        return np.where(given, self[name], otherwise)

    def dates(self, name: str) -> Dates:
        return self.filled(name, np.datetime64(self.as_of))

    @_kept
    def are(self, name: str, *values: str) -> Booleans:
        """Whether a term that is a choice is one of those."""
        choices = cast(pl.Enum, self.cohorts[name].dtype).categories.to_list()
        return np.array([each in values for each in choices]).take(self._codes(name))

    @_kept
    def _codes(self, name: str) -> Integers:
        return self.cohorts[name].to_physical().to_numpy()

    def are_kind(self, test: Callable[[ProductKind], bool]) -> Booleans:
        return self.are("product", *(name for name, kind in KINDS.items() if test(kind)))

    @property
    def are_annuities(self) -> Booleans:
        return self.are_kind(lambda kind: kind.pays_instalments)

    def time_of(self, name: str, otherwise: ArrayLike) -> Floats:
        """A date that stands for a count of years from `as_of`, where there is one."""
        if not (given := self.has(name)).any():
            return np.broadcast_to(np.asarray(otherwise, float), given.shape)
        return np.where(given, years_between(self.as_of, self.dates(name)) - self.elapsed, otherwise)

    @property
    @_kept
    def by_calendar(self) -> Booleans:
        return self.meet(BY_CALENDAR)

    @property
    @_kept
    def first_day(self) -> Dates:
        """The date from which an annuity's months are counted."""
        return np.where(self.has("first_payment_date"), self.dates("first_payment_date"), self.dates("start_date"))

    @property
    @_kept
    def starts(self) -> Floats:
        in_years = self.time_of("start_date", self["deferral_years"] - self.elapsed)
        if not self.by_calendar.any():
            return in_years
        return np.where(self.by_calendar, years_between(self.valuation_date, self.first_day), in_years)

    @property
    @_kept
    def term(self) -> Floats:
        given = self.filled("term_years", float(UNLIMITED))
        # From a start date, whole months end on a date too. Added as years, a leap day could move the end past today.
        months = np.round(12 * given)
        dated = self.has("start_date") & (given < UNLIMITED) & (np.abs(12 * given - months) < ROUNDING)
        if dated.any():
            last_day = add_months(self.dates("start_date"), (months * dated).astype(np.int64))
            given = np.where(dated, years_between(self.as_of, last_day) - self.elapsed - self.starts, given)
        return np.where(self.has("end_date"), self.time_of("end_date", 0.0) - self.starts, given)

    @property
    @_kept
    def per_year(self) -> Integers:
        return np.clip(self["frequency"].astype(np.int64), 1, 12)  # other products may carry any frequency

    @property
    @_kept
    def in_arrears(self) -> Booleans:
        """Whether payments fall a period late. A first payment date leaves `timing` unused."""
        late: Booleans = self.are("timing", "arrears") & ~self.has("first_payment_date")
        return late

    @property
    @_kept
    def has_death_benefit(self) -> Booleans:
        return self.meet(HAS_DEATH_BENEFIT)

    def has_vested_by(self, name: str) -> Booleans:
        """Whether an annuity's guarantee holds after a death on that date. One with no deferral has long begun."""
        day, deferral = self.dates(name), self["deferral_years"]
        by_years = (deferral == 0) | (years_between(self.as_of, day) > deferral - ROUNDING)
        return np.where(self.by_calendar, day >= self.first_day, by_years)

    def guarantee(self, streams: Records, payments: Integers) -> None:
        """Makes that many of the first payments certain, for a holder who lives until the annuity starts."""
        streams["guaranteed"], streams["vests"] = payments, np.maximum(self.starts, 0.0)
        if not (in_force := self.are("standing", "in_force")).all():
            has_vested = self.are("standing", "guarantee")
            streams["guaranteed"] *= has_vested | in_force
            streams["vests"][has_vested] = BEFORE_DEATH

    def instalments(self, years: str, end: str) -> Integers:
        """How many payments of an annuity, past ones too, lie within its term or its guarantee."""
        count = whole_count(self.filled(years, float(UNLIMITED)) * self.per_year)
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
        level = np.zeros(1, STREAM)
        level["size"], level["first_rise"], level["first_double"], level["indexed_from"] = 1.0, *[UNLIMITED] * 3
        streams: Records = raw(level).repeat(len(self.rows)).view(STREAM)
        streams["cohort"], streams["weight"], streams["every"] = self.rows, self[weight], every
        return streams

    def start_in(self, streams: Records, years: ArrayLike, in_advance: Booleans | bool = False) -> Integers:
        past = start_in(streams, years, today_counts=self.elapsed == 0)
        streams["opens_years"] = in_advance & (streams["phase"] == 0) & (self.elapsed == 0)
        return past
