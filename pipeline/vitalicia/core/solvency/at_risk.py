"""What a death today would pay or start, for the MCR's capital at risk."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.basis.scenarios import Scenario
from vitalicia.core.change.claims import claims_on
from vitalicia.core.contracts.events import holder_lives, spouse_lives
from vitalicia.core.contracts.standing import after_death
from vitalicia.core.contracts.terms import HAS_DEATH_BENEFIT
from vitalicia.core.engine.projection import Policies
from vitalicia.core.numerics.arrays import Floats
from vitalicia.core.plan.events import RECORD_COLUMNS
from vitalicia.core.plan.membership import members_of
from vitalicia.core.plan.valuation import Members
from vitalicia.core.valuation import project


def on_death_today(cohorts: pl.DataFrame, basis: Basis, scenarios: list[Scenario]) -> Floats:
    """By scenario and cohort, for a unit of the amount: the claim, and the value of what goes on being paid.

    The cohorts have all their terms. What an annuity goes on paying is part of its best estimate. So it is valued only
    where premiums or a death benefit could put the contract's capital at risk above zero.
    """
    today, holder, spouse = basis.valuation_date, holder_lives(cohorts), spouse_lives(cohorts)
    # A year of cover includes its last day, so the one still to run is that of the day after. But a loan falls daily,
    # and cover that starts tomorrow pays nothing today.
    is_literal = (pl.col("loan_rate") != 0) | (pl.col("start_date") > today)
    day = pl.when(is_literal).then(today).otherwise(today + timedelta(days=1))
    paid = claims_on(cohorts, pl.when(holder != spouse).then(day), basis.as_of)
    values = np.tile(paid, (len(scenarios), 1))
    may_matter = cohorts.select(holder & ((pl.col("premium") > 0) | HAS_DEATH_BENEFIT)).to_series()
    if len(rows := may_matter.arg_true()):
        dead = cohorts[rows]
        dead = dead.with_columns(after_death(dead, pl.repeat(today, len(rows), eager=True), today, basis.as_of))
        if (goes_on := dead["standing"] != "not_in_force").any():
            values[:, rows.filter(goes_on)] += project(Policies(dead.filter(goes_on)), basis, scenarios).pv["amount"]
    return values


def on_members_death_today(actives: Members, basis: Basis, scenarios: list[Scenario]) -> Floats:
    """By scenario and active member: the value of the pension of the spouse whom the plan assumes.

    What any other member would leave to a spouse is part of that member's provision, and so puts nothing at risk.
    """
    plan = replace(actives.plan, extract=replace(actives.plan.extract, survivors="assumed"))
    dead = actives.rows.drop("starts").with_columns(
        pl.col("status").cast(pl.String).cast(RECORD_COLUMNS["status"].dtype),
        death_date=basis.valuation_date,
        exit_date=pl.lit(None, pl.Date),
    )
    spouses = members_of(dead.with_row_index("row"), plan, basis)
    values = np.zeros((len(scenarios), dead.height))
    if spouses.height:
        values[:, spouses["row"]] = project(Members(spouses, plan), basis, scenarios).values.pv_benefits
    return values
