"""The columns that describe a policy.

A frame of policies has `policy_id`, `birth_date`, `sex` and `amount`, and any of the others. An absent column and a
null cell both mean the default.
"""

from functools import cache
from typing import Literal, get_args

import polars as pl

from vitalicia.core.contracts.products import DEFAULT_PRODUCT, PRODUCTS
from vitalicia.frozen import frozen

Sex = Literal["M", "F"]
SEXES: tuple[Sex, Sex] = ("M", "F")
SEX_NAMES: dict[Sex, str] = {"M": "male", "F": "female"}
OLDEST_AGE = 150  # every table closes by this age, which bounds all projections

Timing = Literal["arrears", "advance"]
DeathTiming = Literal["mid_year", "year_end"]

PolicyStatus = Literal["in_force", "suspended", "dead", "ended"]

STATUSES: tuple[PolicyStatus, ...] = get_args(PolicyStatus)
PREMIUM_FREQUENCIES = (1, 2, 4, 12)
FREQUENCIES = (1, 2, 4, 12, 14)
SEX = pl.Enum(SEXES)


@frozen
class ColumnType:
    dtype: pl.DataType
    default: str | float | bool | None = None


# What a policy promises, for each unit of its amounts. Policies that agree on all of these form a cohort.
TERMS: dict[str, ColumnType] = {
    "birth_date": ColumnType(pl.Date()),
    "sex": ColumnType(SEX),
    "product": ColumnType(pl.Enum(PRODUCTS), DEFAULT_PRODUCT),
    "frequency": ColumnType(pl.Int8(), 1),
    "timing": ColumnType(pl.Enum(get_args(Timing)), "arrears"),
    "deferral_years": ColumnType(pl.Float64(), 0.0),
    "term_years": ColumnType(pl.Float64()),  # null: for life
    "first_payment_date": ColumnType(pl.Date()),
    "start_date": ColumnType(pl.Date()),  # instead of deferral_years
    "end_date": ColumnType(pl.Date()),  # instead of term_years
    "escalation": ColumnType(pl.Float64(), 0.0),
    "escalation_step": ColumnType(pl.Float64(), 0.0),  # money added to the yearly amount each year
    "guarantee_years": ColumnType(pl.Float64(), 0.0),
    "guarantee_end_date": ColumnType(pl.Date()),  # instead of guarantee_years
    "reversion": ColumnType(pl.Float64(), 0.0),
    "spouse_birth_date": ColumnType(pl.Date()),
    "spouse_sex": ColumnType(SEX),
    "premium_years": ColumnType(pl.Float64(), 0.0),
    "premium_end_date": ColumnType(pl.Date()),  # instead of premium_years
    "next_premium_date": ColumnType(pl.Date()),
    "revisable": ColumnType(pl.Boolean(), False),
    "death_timing": ColumnType(pl.Enum(get_args(DeathTiming)), "mid_year"),
    "table": ColumnType(pl.String()),  # null: the run's table for the product
    "mortality_multiplier": ColumnType(pl.Float64(), 1.0),  # on the policyholder's q
    "spouse_mortality_multiplier": ColumnType(pl.Float64(), 1.0),
    "death_benefit": ColumnType(pl.Float64(), 0.0),  # of an annuity or of savings, at `as_of`
    "death_benefit_step": ColumnType(pl.Float64(), 0.0),  # money added to it, or to a sum insured, each year
    "death_benefit_floor": ColumnType(pl.Float64(), 0.0),
    "escalation_month": ColumnType(pl.Int8()),  # null: on the annuity's anniversary
    "indexed": ColumnType(pl.Boolean(), False),
    "premium_frequency": ColumnType(pl.Int8(), 1),
    "loan_rate": ColumnType(pl.Float64(), 0.0),  # 0: the sum insured follows no loan
    "technical_rate": ColumnType(pl.Float64()),
    "technical_rate_until": ColumnType(pl.Date()),  # null: for ever
    "later_technical_rate": ColumnType(pl.Float64()),
    "pricing_table": ColumnType(pl.String()),
    "surrender_value": ColumnType(pl.Float64()),  # guaranteed today; null where the file gives none
}
PRICING = ("technical_rate", "technical_rate_until", "later_technical_rate", "pricing_table")
ON_REQUEST = (*PRICING, "surrender_value")  # read only for a feature that uses them

# What has happened to a policy. `events.py` says what they mean together.
EVENTS: dict[str, ColumnType] = {
    "status": ColumnType(pl.String(), "in_force"),  # one of STATUSES, or a code that was not understood
    "death_date": ColumnType(pl.Date()),
    "spouse_death_date": ColumnType(pl.Date()),
    "exit_date": ColumnType(pl.Date()),
}
HISTORY: dict[str, ColumnType] = {
    "entry_date": ColumnType(pl.Date()),
    "previous_id": ColumnType(pl.String()),
}  # change no value, unless `entry_date` is wanted
AMOUNTS: dict[str, ColumnType] = {"amount": ColumnType(pl.Float64()), "premium": ColumnType(pl.Float64(), 0.0)}
COLUMNS: dict[str, ColumnType] = {"policy_id": ColumnType(pl.String()), **TERMS, **AMOUNTS, **EVENTS, **HISTORY}
REQUIRED = ("birth_date", "sex", "amount")


@frozen
class Wanted:
    """The columns of ON_REQUEST that a run reads. With `entry_date` among them, that is a term of its cohorts."""

    read: frozenset[str] = frozenset()
    needed: frozenset[str] = frozenset()  # a policy that is valued may not lack these

    def also(self, *names: str, needed: tuple[str, ...] = ()) -> "Wanted":
        return Wanted(self.read | {*names, *needed}, self.needed | {*needed})


@cache
def _default_of(column: ColumnType) -> pl.Expr:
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


def with_defaults(frame: pl.DataFrame, columns: dict[str, ColumnType]) -> pl.DataFrame:
    """The frame with every one of those columns present, and their defaults in place of nulls."""

    def filled(name: str, column: ColumnType) -> pl.Expr:
        default = _default_of(column)
        if name not in frame.columns:
            return default.alias(name)
        given = pl.col(name).cast(column.dtype)
        return given if column.default is None else given.fill_null(default)

    def is_filled(given: pl.Series, column: ColumnType) -> bool:
        return given.dtype == column.dtype and (column.default is None or not given.has_nulls())

    ready = {each.name for each in frame if each.name in columns and is_filled(each, columns[each.name])}
    wanted = [filled(name, column) for name, column in columns.items() if name not in ready]
    return frame.with_columns(wanted) if wanted else frame
