"""The columns that describe a policy.

A frame of policies has `policy_id`, `birth_date`, `sex` and `amount`, and any of the others. An absent column and a
null cell both mean the default.
"""

from dataclasses import dataclass
from functools import cache
from typing import Literal, get_args

import polars as pl

from vitalicia.core.mortality import SEXES
from vitalicia.core.products import DEFAULT_PRODUCT, PRODUCTS

Timing = Literal["arrears", "advance"]
DeathTiming = Literal["mid_year", "year_end"]

PolicyStatus = Literal["in_force", "suspended", "dead", "ended"]

STATUSES: tuple[PolicyStatus, ...] = get_args(PolicyStatus)
PREMIUM_FREQUENCIES = (1, 2, 4, 12)
FREQUENCIES = (1, 2, 4, 12, 14)
SEX = pl.Enum(SEXES)


@dataclass(frozen=True)
class Column:
    dtype: pl.DataType
    default: str | float | bool | None = None


# What a policy promises, for each unit of its amounts. Policies that agree on all of these form a cohort.
TERMS: dict[str, Column] = {
    "birth_date": Column(pl.Date()),
    "sex": Column(SEX),
    "product": Column(pl.Enum(PRODUCTS), DEFAULT_PRODUCT),
    "frequency": Column(pl.Int8(), 1),
    "timing": Column(pl.Enum(get_args(Timing)), "arrears"),
    "deferral_years": Column(pl.Float64(), 0.0),
    "term_years": Column(pl.Float64()),  # null: for life
    "first_payment_date": Column(pl.Date()),
    "start_date": Column(pl.Date()),  # instead of deferral_years
    "end_date": Column(pl.Date()),  # instead of term_years
    "escalation": Column(pl.Float64(), 0.0),
    "escalation_step": Column(pl.Float64(), 0.0),  # money added to the yearly amount each year
    "guarantee_years": Column(pl.Float64(), 0.0),
    "guarantee_end_date": Column(pl.Date()),  # instead of guarantee_years
    "reversion": Column(pl.Float64(), 0.0),
    "spouse_birth_date": Column(pl.Date()),
    "spouse_sex": Column(SEX),
    "premium_years": Column(pl.Float64(), 0.0),
    "premium_end_date": Column(pl.Date()),  # instead of premium_years
    "next_premium_date": Column(pl.Date()),
    "revisable": Column(pl.Boolean(), False),
    "death_timing": Column(pl.Enum(get_args(DeathTiming)), "mid_year"),
    "table": Column(pl.String()),  # null: the run's table for the product
    "mortality_multiplier": Column(pl.Float64(), 1.0),  # on the policyholder's q
    "spouse_mortality_multiplier": Column(pl.Float64(), 1.0),
    "death_benefit": Column(pl.Float64(), 0.0),  # of an annuity, at `as_of`
    "death_benefit_step": Column(pl.Float64(), 0.0),  # money added to it, or to a sum insured, each year
    "death_benefit_floor": Column(pl.Float64(), 0.0),
    "escalation_month": Column(pl.Int8()),  # null: on the annuity's anniversary
    "indexed": Column(pl.Boolean(), False),
    "premium_frequency": Column(pl.Int8(), 1),
}

# What has happened to a policy. `events.py` says what they mean together.
EVENTS: dict[str, Column] = {
    "status": Column(pl.String(), "in_force"),  # one of STATUSES, or a code that was not understood
    "death_date": Column(pl.Date()),
    "spouse_death_date": Column(pl.Date()),
    "exit_date": Column(pl.Date()),
}
HISTORY: dict[str, Column] = {"entry_date": Column(pl.Date()), "previous_id": Column(pl.String())}  # change no value
AMOUNTS: dict[str, Column] = {"amount": Column(pl.Float64()), "premium": Column(pl.Float64(), 0.0)}
COLUMNS: dict[str, Column] = {"policy_id": Column(pl.String()), **TERMS, **AMOUNTS, **EVENTS, **HISTORY}
REQUIRED = ("birth_date", "sex", "amount")


@cache
def _default_of(column: Column) -> pl.Expr:
    """Every piece of a large book asks for hundreds."""
    return pl.lit(column.default, column.dtype)


def term(frame: pl.DataFrame, name: str) -> pl.Expr:
    """A column with its default in place of nulls. One that the frame lacks costs nothing."""
    default = _default_of(COLUMNS[name])
    if name not in frame.columns:
        return default
    return pl.col(name) if COLUMNS[name].default is None else pl.col(name).fill_null(default)


def given(frame: pl.DataFrame, name: str) -> pl.Expr:
    """Whether a row says anything other than the default."""
    default = COLUMNS[name].default
    return term(frame, name).is_not_null() if default is None else term(frame, name) != default


def with_defaults(frame: pl.DataFrame, columns: dict[str, Column]) -> pl.DataFrame:
    """The frame with every one of those columns present, and their defaults in place of nulls."""

    def filled(name: str, column: Column) -> pl.Expr:
        default = _default_of(column)
        if name not in frame.columns:
            return default.alias(name)
        given = pl.col(name).cast(column.dtype)
        return given if column.default is None else given.fill_null(default)

    return frame.with_columns(filled(name, column) for name, column in columns.items())
