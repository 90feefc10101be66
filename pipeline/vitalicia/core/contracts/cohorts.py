"""Exact cohorts: policies that differ only in their money amounts are projected once."""

from collections.abc import Mapping, Sequence
from typing import cast

import numpy as np
import polars as pl

from vitalicia.core.contracts.events import STATE
from vitalicia.core.contracts.policies import HISTORY, ON_REQUEST, TERMS, ColumnType, term, with_defaults
from vitalicia.core.contracts.products import DEATH_BENEFIT_COLUMNS, Product, takes
from vitalicia.core.contracts.segments import SEGMENT
from vitalicia.core.numerics.arrays import Integers
from vitalicia.core.numerics.distinct import distinct_rows
from vitalicia.work.parallel import map_on_threads

# These terms are money, so a cohort holds each as a share of the amount.
SHARES = {
    "escalation_step": "step_share",
    "death_benefit": "death_benefit_share",
    "death_benefit_step": "death_step_share",
    "death_benefit_floor": "death_floor_share",
    "surrender_value": "surrender_value_share",
}
COHORT_TERMS: dict[str, ColumnType] = {
    **{SHARES.get(name, name): column for name, column in TERMS.items()},
    "entry_date": HISTORY["entry_date"],
    **STATE,
}
# A cohort has these only under some run files, so they do not show that a policy was amended.
REQUESTED_TERMS = (*(SHARES.get(name, name) for name in ON_REQUEST), "entry_date")
# Most books lack these, so a frame of cohorts has them only where its policies do.
RARE_TERMS: dict[str, ColumnType] = {
    name: COHORT_TERMS[name]
    for name in (
        *map(SHARES.__getitem__, DEATH_BENEFIT_COLUMNS),
        "escalation_month",
        "indexed",
        "premium_frequency",
        "loan_rate",
        *REQUESTED_TERMS,
        *STATE,
    )
}
TOTALS = ("lives", "amount", "premium")


def cohorts_of(policies: pl.DataFrame, tables: Mapping[Product, str]) -> tuple[pl.DataFrame, Integers]:
    """The cohorts, ready to project, and each policy's cohort."""
    cohorts, membership = group(policies)
    return in_full(cohorts, tables), membership


def group(policies: pl.DataFrame, by_share: bool = True) -> tuple[pl.DataFrame, Integers]:
    """The cohorts, with only the terms that the policies have, and each policy's row among them.

    They are fewer if no surrender will be valued `by_share` of the pricing provision.
    """
    policies = with_shares(policies)
    present = {name: column for name, column in COHORT_TERMS.items() if name in policies.columns}
    amounts = [pl.col(name).fill_null(0.0) for name in TOTALS[1:] if name in policies.columns]
    if by_share and {"technical_rate", "premium"} <= set(policies.columns):
        # A surrender pays a share of the pricing provision only where that is positive, which is not linear.
        amounts.append((pl.col("premium").fill_null(0.0) / pl.col("amount")).fill_nan(0.0).alias("premium_share"))
    return _gathered(with_defaults(policies.select(*_segment(policies), *present, *amounts), present))


def with_shares(policies: pl.DataFrame) -> pl.DataFrame:
    def share(name: str) -> pl.Expr:
        counts = (pl.col(name) != 0) & (pl.col("amount") != 0) & takes(name, term(policies, "product"))
        nothing = pl.when(pl.col(name) == 0).then(0.0)  # a surrender value of 0 is not an absent one
        return pl.when(counts).then(pl.col(name) / pl.col("amount")).otherwise(nothing).alias(SHARES[name])

    return policies.with_columns(share(name) for name in SHARES if name in policies.columns)


def merge(groups: Sequence[pl.DataFrame]) -> tuple[pl.DataFrame, list[Integers]]:
    """Joins what `group` gave for several frames, and says where each of their rows went.

    Cohorts are in order of segment or, without one, of sex. So each of those is joined by itself, side by side.
    Only a frame with renewable policies may have more columns than another, and those are dates.
    """
    leading = [*_segment(groups[0]), "sex"][0]
    cut = [[frame[rows.start : rows.stop] for rows in rows_by(frame[leading]).values()] for frame in groups]
    apart = [frames for frames in zip(*cut, strict=True) if any(frame.height for frame in frames)]
    merged = list(map_on_threads(lambda frames: _gathered(pl.concat(frames, how="diagonal", rechunk=True)), apart))
    moves, first = list[list[Integers]](), 0
    for frames, (cohorts, membership) in zip(apart, merged, strict=True):
        moves.append(np.split(membership + first, np.cumsum([frame.height for frame in frames])[:-1]))
        first += cohorts.height
    return pl.concat(cohorts for cohorts, _ in merged), [np.concatenate(each) for each in zip(*moves, strict=True)]


def rows_by(column: pl.Series) -> dict[str, range]:
    """Where each value of an Enum lies, in a column that is in order."""
    names = cast(pl.Enum, column.dtype).categories
    bounds = np.searchsorted(column.to_physical().to_numpy(), np.arange(len(names) + 1)).tolist()
    return {name: range(start, stop) for name, start, stop in zip(names, bounds, bounds[1:], strict=False)}


def _segment(rows: pl.DataFrame) -> list[str]:
    return [SEGMENT] if SEGMENT in rows.columns else []


def in_full(cohorts: pl.DataFrame, tables: Mapping[Product, str], first: int = 0) -> pl.DataFrame:
    """Numbers the cohorts, and fills in their terms. `tables` are for those that name none."""
    table = pl.col("product").replace_strict(tables, default=None, return_dtype=pl.String)
    terms = {name: each for name, each in COHORT_TERMS.items() if name in cohorts.columns or name not in RARE_TERMS}
    return with_defaults(cohorts, {"premium": ColumnType(pl.Float64(), 0.0), **terms}).select(
        pl.int_range(first, first + cohorts.height).alias("cohort"),
        *TOTALS,
        *_segment(cohorts),
        *(pl.col(name).fill_null(table) if name == "table" else name for name in terms),
    )


def _gathered(rows: pl.DataFrame) -> tuple[pl.DataFrame, Integers]:
    # The cohorts of one life lie together, so that its survival is worked out once.
    leading = [*_segment(rows), "sex", "birth_date"]
    terms = rows.select(*leading, pl.exclude(*leading, *TOTALS))
    examples, membership = distinct_rows(terms)

    # bincount adds in row order, so the sums do not depend on the number of threads.
    totals = {name: np.bincount(membership, rows[name].to_numpy()) for name in TOTALS if name in rows.columns}
    totals["lives"] = totals["lives"].astype(np.int64) if "lives" in totals else np.bincount(membership)
    return terms[examples].with_columns(pl.Series(name, total) for name, total in totals.items()), membership
