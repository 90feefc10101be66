"""The accounting basis: the rates and table on which a policy was sold, and the supervisor's limits."""

from collections.abc import Mapping
from dataclasses import field, replace
from datetime import date
from typing import Any, Final, Literal, NamedTuple, Self

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import Basis, Expenses
from vitalicia.core.contracts.policies import term
from vitalicia.core.contracts.products import Product
from vitalicia.core.contracts.segments import SEGMENT
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.numerics.dates import years_between
from vitalicia.frozen import frozen

CURVE: Final = "curve"
MaxRate = float | Literal["curve"] | None
_PRODUCT = pl.col("product")


@frozen
class Loadings:
    """What the premium allowed for expenses: shares of each benefit, of the amount each year, and of each premium."""

    benefits: float = 0.0
    amount: float = 0.0
    premiums: float = 0.0

    def as_expenses(self) -> Expenses:
        """For cohorts whose `lives` are their amounts."""
        return Expenses(self.amount, share_of_benefits=self.benefits, share_of_premiums=self.premiums)


@frozen
class Accounting:
    tables: Mapping[Product, str] = field(default_factory=dict)  # that the supervisor requires, as keys of the basis's
    max_rate: MaxRate = None
    loadings: Loadings = Loadings()
    earned_yield: float | None = None

    @classmethod
    def restored(cls, fields: Mapping[str, Any]) -> Self:
        """From what `asdict` gave."""
        return cls(**{**fields, "loadings": Loadings(**fields["loadings"])})


class TechnicalRates(NamedTuple):
    """By cohort: the `first` rate holds for `until` years, and the `later` one after that."""

    first: Floats
    later: Floats
    until: Floats  # 0 where one rate is left, which then is both

    @classmethod
    def of(cls, cohorts: pl.DataFrame, on: date) -> Self:
        first = term(cohorts, "technical_rate").fill_null(0.0)  # a policy that is not in force needs none
        day = term(cohorts, "technical_rate_until")
        later = pl.when(day.is_not_null()).then(term(cohorts, "later_technical_rate")).fill_null(first)
        rows = cohorts.with_columns(
            first=pl.when(day <= on).then(later).otherwise(first),
            later=later,
            day=pl.when(day > on, first != later).then(day).otherwise(on),
        )
        return cls(rows["first"].to_numpy(), rows["later"].to_numpy(), years_between(on, rows["day"].to_numpy()))

    def capped(self, most: MaxRate) -> Self:
        if most is None or isinstance(most, str):
            return self
        return self._replace(first=np.minimum(self.first, most), later=np.minimum(self.later, most))

    def discount(self, time: Floats) -> Floats:
        """v(t), of one cohort at many times or of each cohort at its own."""
        early = np.minimum(time, self.until)
        factors: Floats = np.exp(-early * np.log1p(self.first) - (time - early) * np.log1p(self.later))
        return factors


def on_pricing_table(cohorts: pl.DataFrame, basis: Basis) -> tuple[pl.DataFrame, Basis]:
    """Cohorts and a basis that `project` to A, on the pricing table, or the required one, or the best estimate's."""
    return _loaded(cohorts, basis, [term(cohorts, "pricing_table"), required_table(basis)], premiums_loaded=True)


def on_required_table(cohorts: pl.DataFrame, basis: Basis, premiums_loaded: bool = True) -> tuple[pl.DataFrame, Basis]:
    """The same on the required table, where there is one."""
    return _loaded(cohorts, basis, [required_table(basis), term(cohorts, "pricing_table")], premiums_loaded)


def required_table(basis: Basis, product: pl.Expr = _PRODUCT) -> pl.Expr:
    """Null where none is required. On a basis that has segments, it is that of each row's own."""
    tables = (basis.accounting or Accounting()).tables
    table = product.cast(pl.String).replace_strict(tables, default=None, return_dtype=pl.String)
    for name in (name for name, segment in basis.segments.items() if segment.accounting):
        table = pl.when(pl.col(SEGMENT) == name).then(required_table(basis.of_segment(name), product)).otherwise(table)
    return table


def required_tables(basis: Basis) -> set[str]:
    rules = (basis.accounting, *(segment.accounting for segment in basis.segments.values()))
    return {table for each in rules if each for table in each.tables.values()}


def _loaded(
    cohorts: pl.DataFrame, basis: Basis, tables: list[pl.Expr], premiums_loaded: bool
) -> tuple[pl.DataFrame, Basis]:
    """With the loadings for expenses, and neither lapses nor the segment's multiplier. A policy's own multiplier stays.

    The loading on the amount is paid as an expense for each policy is, so the amounts stand in for the `lives`.
    """
    rules = basis.accounting or Accounting()
    expenses = (rules.loadings if premiums_loaded else replace(rules.loadings, premiums=0.0)).as_expenses()
    terms = basis.valuation_date, basis.as_of, replace(basis.mortality, multiplier=1.0), basis.curve, expenses
    on_table = cohorts.with_columns(lives="amount", table=pl.coalesce(*tables, "table"))
    return on_table, Basis(*terms, accounting=rules, segment=basis.segment)
