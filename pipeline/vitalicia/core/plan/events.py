"""What has happened to each member by the valuation date. Dates decide, and a status speaks only where there is none.

A *record* is a row of the member file. `membership.py` turns records into the *members* that are valued.
"""

from datetime import date
from typing import Literal, get_args

import polars as pl

from vitalicia.core.contracts.policies import ColumnType
from vitalicia.core.plan.members import MEMBER_COLUMNS, STATUSES
from vitalicia.core.plan.rules import Plan

Gone = Literal[
    "dead", "left", "ended"
]  # one who has left service may keep a pension; one who has ended is owed nothing
GONE: tuple[Gone, ...] = get_args(Gone)
EVENT_COLUMNS: dict[str, ColumnType] = {
    "death_date": ColumnType(pl.Date()),
    "exit_date": ColumnType(pl.Date()),
    "previous_id": ColumnType(pl.String()),  # of a survivor: the member who died
}
RECORD_COLUMNS = MEMBER_COLUMNS | {"status": ColumnType(pl.Enum((*STATUSES, *GONE)), "active")} | EVENT_COLUMNS

HAS_NEWS = pl.col("status").is_in(GONE) | pl.any_horizontal(pl.col(*EVENT_COLUMNS).is_not_null())
CAN_SERVE = pl.col("entry_date").is_not_null() & pl.col("salary").is_not_null()


def with_events(records: pl.DataFrame, plan: Plan, on: date) -> pl.DataFrame:
    """Adds `held`, the status before any event, and `died_on`, `left_on` and `ended_on`, null unless by that day.

    `dies_later` marks a death that the file knows of, and that has not yet happened.
    """
    status, written_exit, as_of = pl.col("status").cast(pl.String), pl.col("exit_date"), plan.extract.as_of or on
    # Files give an exit date at a death too, and some give no other.
    death = pl.coalesce("death_date", pl.when(status == "dead").then(written_exit.fill_null(as_of)))
    undated = pl.when((status == "left") & death.is_null()).then(pl.lit(as_of))
    leaving = pl.when(written_exit >= death).then(None).otherwise(pl.coalesce(written_exit, undated))
    ending: pl.Expr = pl.when(status == "ended").then(pl.coalesce(written_exit, death, pl.lit(as_of)))
    if plan.extract.exit_date_means == "left_plan":
        ending = pl.coalesce(ending, leaving)

    has_pension = pl.col("pension").fill_null(0.0) != 0
    still_serves = status.is_in(["deferred", "retired", "disabled"]) & (leaving > on) & ending.is_null() & CAN_SERVE
    held = (
        pl.when(still_serves)
        .then(pl.lit("active"))
        .when(~status.is_in(GONE))
        .then(status)
        .when(~has_pension | (leaving.is_not_null() & ending.is_null() & ((status == "left") | CAN_SERVE)))
        .then(pl.lit("active"))
        .when((status != "dead") & (pl.col("birth_date").dt.year() > on.year - plan.retirement_age))
        .then(pl.lit("deferred"))
        .otherwise(pl.lit("retired"))
    )

    def by_then(day: pl.Expr) -> pl.Expr:
        return pl.when(day <= on).then(day)

    return records.with_columns(
        held=held.cast(MEMBER_COLUMNS["status"].dtype),
        died_on=by_then(death),
        left_on=pl.when(held == "active", ending.is_null()).then(by_then(leaving)),
        ended_on=by_then(ending),
        dies_later=(death > on).fill_null(False),
    )
