"""An extract gives this year's premium, and often does not say for how long it is paid. `premiums_due` does."""

from collections.abc import Iterator
from datetime import date

import polars as pl

from vitalicia.core.checks.rules import Rule
from vitalicia.core.contracts.policies import OLDEST_AGE, given, term
from vitalicia.core.contracts.products import is_renewable, pays_instalments
from vitalicia.reading.records.kind import RowDoubt
from vitalicia.saying.choices import Choice
from vitalicia.saying.messages import policies as said

IF_DATED = Choice(said.IF_DATED(), {"defaults": {"premiums_due": "if_dated"}})


def with_premium_ends(frame: pl.DataFrame, as_of: date) -> pl.DataFrame:
    """To the end of an insurance, or of life, or to the start of an annuity."""
    if not {"premium", "premiums_due"} <= set(frame.columns):
        return frame
    deferral, start = term(frame, "deferral_years"), term(frame, "start_date")
    begins = pl.coalesce(term(frame, "first_payment_date"), start, _later(pl.lit(as_of), deferral))
    ends = pl.coalesce(term(frame, "end_date"), _later(start.fill_null(as_of), deferral + term(frame, "term_years")))
    until = pl.when(pays_instalments(term(frame, "product"))).then(begins).otherwise(ends)
    due, is_unending = pl.col("premiums_due"), _is_unending(frame)
    are_over = (due == "none") | ((due == "if_dated") & ~given(frame, "next_premium_date"))
    go_on, have_ended = is_unending & ~are_over, is_unending & are_over
    return frame.with_columns(
        premium=pl.when(have_ended).then(0.0).otherwise("premium"),
        premium_end_date=pl.when(go_on).then(until).otherwise(term(frame, "premium_end_date")),
        premium_years=pl.when(go_on & until.is_null()).then(OLDEST_AGE).otherwise(term(frame, "premium_years")),
    )


def unending_premiums(frame: pl.DataFrame, headers: set[str]) -> Iterator[RowDoubt]:
    if "premium" in headers and not {"premium_years", "premium_end_date", "premiums_due"} & headers:
        choices = (
            Choice(said.IF_TO_THE_END(), {"defaults": {"premiums_due": "to_the_end"}}),
            Choice(said.IF_ALREADY_PAID(), {"defaults": {"premiums_due": "none"}}),
        )
        dated = [IF_DATED] * ("next_premium_date" in headers)
        yield RowDoubt(Rule("premium", _is_unending(frame), said.NO_PREMIUM_TERM()), [*choices, *dated])


def _is_unending(frame: pl.DataFrame) -> pl.Expr:
    has_end = given(frame, "premium_years") | given(frame, "premium_end_date") | is_renewable(term(frame, "product"))
    return (pl.col("premium") > 0) & ~has_end


def _later(day: pl.Expr, years: pl.Expr) -> pl.Expr:
    """Whole months by the calendar. Years that are out of range make a bad row anyway."""
    months = 12 * years.clip(0, 2 * OLDEST_AGE) + 1e-9
    return day.dt.offset_by(pl.format("{}mo{}d", months.cast(pl.Int64), (months % 1 * 30).cast(pl.Int64)))
