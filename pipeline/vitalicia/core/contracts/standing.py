"""Where each policy stands after its events: in force, paying on after a death, or not in force."""

from datetime import date

import numpy as np
import polars as pl

from vitalicia.core.contracts.cohorts import COHORT_TERMS, with_shares
from vitalicia.core.contracts.events import STANDINGS, STATE, Events
from vitalicia.core.contracts.policies import EVENTS, given, term, with_defaults
from vitalicia.core.contracts.products import pays_instalments


def with_standing(policies: pl.DataFrame, valuation_date: date, as_of: date) -> pl.DataFrame:
    """With the columns of STATE, if the policies have any column of events."""
    if not EVENTS.keys() & set(policies.columns):
        return policies
    return standing_after(policies, Events(policies, valuation_date, as_of), valuation_date, as_of)


def standing_after(policies: pl.DataFrame, events: Events, valuation_date: date, as_of: date) -> pl.DataFrame:
    """With the columns of STATE."""
    in_force, not_in_force = (pl.lit(name, STATE["standing"].dtype) for name in ("in_force", "not_in_force"))
    policies = policies.with_columns(
        standing=pl.when(events.holder_counts).then(in_force).otherwise(not_in_force),
        spouse_dead=events.spouse_death.is_not_null() & (term(policies, "reversion") > 0),
    )
    may_go_on = events.spouse_counts | given(policies, "guarantee_years") | given(policies, "guarantee_end_date")
    rows = policies.with_columns(row=events.exit.is_null() & events.death.is_not_null() & may_go_on)["row"].arg_true()
    if not len(rows):
        return policies
    dead = with_defaults(with_shares(policies[rows]), COHORT_TERMS).with_columns(died_on=events.death)
    standing = after_death(dead, dead["died_on"], valuation_date, as_of)
    return policies.with_columns(policies["standing"].scatter(rows, standing))


def after_death(cohorts: pl.DataFrame, died_on: pl.Series, valuation_date: date, as_of: date) -> pl.Series:
    """The standing of cohorts whose holders died on those days, by what is still to pay after the valuation date."""
    from vitalicia.core.contracts.annuities import annuity_payments
    from vitalicia.core.contracts.terms import BY_CALENDAR, Contracts

    standing = np.full(cohorts.height, STANDINGS.index("not_in_force"))
    terms = cohorts.with_columns(died_on=died_on, standing=pl.lit("in_force", STATE["standing"].dtype))
    book = Contracts.of(terms, valuation_date, as_of)
    for dated in (False, True):
        for annuities in book.where(pays_instalments() & (BY_CALENDAR if dated else ~BY_CALENDAR)):
            streams, past = annuity_payments(annuities, dated)
            guaranteed = annuities.has_vested_by("died_on") & (
                np.minimum(streams["guaranteed"], streams["count"]) > past
            )
            covered = annuities.has_death_benefit & (annuities.starts + annuities.term > 0)
            reverts = (streams["reversion"] > 0) & ((streams["count"] > past) | covered)
            standing[streams["cohort"][reverts]] = STANDINGS.index("widow")
            standing[streams["cohort"][guaranteed]] = STANDINGS.index("guarantee")
    return pl.Series("standing", STANDINGS, STATE["standing"].dtype).gather(standing)
