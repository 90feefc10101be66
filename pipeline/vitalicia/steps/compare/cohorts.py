"""Revalues both runs' cohorts, piece by piece, and leaves their unit values for the policies to look up."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from vitalicia.core.change.claims import claims_on
from vitalicia.core.change.earlier_tables import earlier_default, on_earlier_tables
from vitalicia.core.change.lapsing import paid_on_lapse, share_lapsing
from vitalicia.core.change.rolling import Boundary, carry, revalue, revalue_on, roll, value_of
from vitalicia.core.contracts.cohorts import COHORT_TERMS, TOTALS
from vitalicia.core.contracts.events import holder_lives
from vitalicia.core.contracts.policies import with_defaults
from vitalicia.core.contracts.products import is_renewable
from vitalicia.core.engine.projection import Projection
from vitalicia.core.engine.surrenders import Surrendering
from vitalicia.core.numerics.arrays import Floats
from vitalicia.steps.compare.bases import Bases
from vitalicia.steps.compare.ledger import Ledger
from vitalicia.steps.portfolio.project import Chunk
from vitalicia.storing.large_tables import read_base_values
from vitalicia.storing.run import scan_table
from vitalicia.work.scratch import read_columns, write_whole

UNITS = tuple(f"per_{total}" for total in TOTALS)
# The store does not say whether a policy named its table. Where the default has changed, these are the values of a
# policy that named the new default itself, and so was on it all along.
OWN_TABLE_UNITS = tuple(f"own_{unit}" for unit in UNITS)
# Of the opening cohorts: see `rolling.Boundary`.
PREPAID_UNITS = tuple(f"prepaid_{unit}" for unit in UNITS)
FINAL_UNIT = "final_per_amount"
CLAIM_UNIT = "claim_per_amount"  # if a policy that is gone on the closing date has died
SURRENDER_UNIT = "surrender_per_amount"  # if it has lapsed; NaN where it cannot have


class Stored(NamedTuple):
    """One part of a run's cohorts."""

    cohorts: Path
    values: Path
    numbers: range
    segment: str


class Part(NamedTuple):
    stored: list[Stored]  # they follow each other, and are of one segment
    by_this_engine: bool  # or their stored values are of no use
    on_opening_curve: Path | None  # where `leave_units` may have written
    target: Path
    among: int  # the cohorts of the whole run

    @property
    def segment(self) -> str:
        return self.stored[0].segment

    def cohorts(self) -> pl.DataFrame:
        return cohorts_in([each.cohorts for each in self.stored])

    def stored_units(self) -> Floats:
        return np.hstack([read_base_values(each.values, len(each.numbers)) for each in self.stored])

    def units_left(self) -> Floats | None:
        if not (folder := self.on_opening_curve):
            return None
        paths = [folder / str(each.numbers.start) for each in self.stored]
        if not all(path.exists() for path in paths):
            return None
        return pl.concat(read_columns(path, lambda name: True) for path in paths).to_numpy().T


class Units(NamedTuple):
    """A file of unit values for cohorts with consecutive numbers."""

    path: Path
    first: int
    segment: str


def roll_part(whole: Bases, exits_are_deaths: bool, part: Part) -> tuple[Ledger, Units]:
    """From the opening value to that of the same policies on the closing date."""
    cohorts, ledger = part.cohorts(), Ledger()
    matched = whole.of(part.segment)
    bases = replace(matched, old=whole.old.of_segment(part.segment))
    units = part.stored_units() if part.by_this_engine else revalue(cohorts, bases.old, part.among)
    ledger.opening = value_of(cohorts, units)
    boundary, years = Boundary(*np.zeros((3, *units.shape))), bases.period.years
    if bases.new.valuation_date > bases.old.valuation_date:
        rolled = roll(cohorts, ledger.opening, bases.period, part.among)
        units, boundary, (lapses, paid) = rolled.units, rolled.boundary, rolled.on_lapse
        ledger.add(rolled.steps)
        ledger.claims["expected_claims"] = rolled.expected_claims
        if rolled.past_the_table:
            ledger.note("past_the_table", rolled.past_the_table)
    else:
        lapses, paid = paid_on_lapse(Surrendering(cohorts, bases.old), np.zeros(cohorts.height, bool), years)
    # What the closing cohorts cannot be valued on is taken off the opening ones.
    if matched.old.lapse != bases.old.lapse:
        earlier, units = units, carried(cohorts, replace(bases, old=replace(bases.old, lapse=matched.old.lapse)))[0]
        ledger.add({"lapse_rates": value_of(cohorts, units - earlier)})
    if bases.old.mortality.select_tables and not matched.old.mortality.select_tables:
        earlier, units = units, carried(cohorts, matched)[0]
        ledger.add({"mortality": value_of(cohorts, units - earlier)})
    columns = dict(zip(UNITS + PREPAID_UNITS, np.vstack([units, boundary.prepaid]), strict=True))
    columns[FINAL_UNIT] = boundary.final[TOTALS.index("amount")]
    if bases.old.lapse.rates:
        # Expected lapses are paid as the actual ones are, so that as many of each give no result.
        share = share_lapsing(cohorts, bases.old, years)
        ledger.lapses["expected_lapses"] = float((cohorts["lives"].to_numpy() * share)[lapses].sum())
        ledger.lapses["expected_surrenders"] = float((cohorts["amount"].to_numpy() * share * paid).sum())
    columns[SURRENDER_UNIT] = np.where(lapses, paid, np.nan)
    columns[CLAIM_UNIT] = np.zeros(cohorts.height)
    if exits_are_deaths:  # unless the cover has run out, which is cause enough
        days = (pl.lit(bases.new.valuation_date + timedelta(later)) for later in (0, 1))
        today, tomorrow = (
            claims_on(cohorts, pl.when(pl.col("standing") != "not_in_force").then(day), bases.old.as_of) for day in days
        )
        columns[CLAIM_UNIT] = today * (tomorrow > 0) * ~lapses
    return ledger, _save(whole, part, cohorts, columns)


def leave_units(aside: str, folder: Path, chunk: Chunk, projection: Projection) -> None:
    """Those of a chunk that is being valued, on another curve."""
    folder.mkdir(exist_ok=True)
    units = dict(zip(UNITS, projection.asides[aside], strict=True))
    write_whole(pl.DataFrame(units), folder / str(projection.cohorts["cohort"][0]))


def rebase_part(whole: Bases, part: Part) -> tuple[Ledger, Units]:
    """From the closing policies on the opening assumptions to the closing value."""
    cohorts, ledger = part.cohorts(), Ledger()
    bases = whole.of(part.segment)
    old, new = bases.old, bases.new
    if part.by_this_engine:
        units = closing = part.stored_units()
        if old.curve != new.curve:
            left = part.units_left()
            units = revalue(cohorts, bases.before_curve, part.among) if left is None else left
    else:
        units, closing = revalue_on([old.curve, new.curve], cohorts, new, part.among)
    ledger.closing = value_of(cohorts, closing)
    ledger.add({"curve": value_of(cohorts, closing - units)})
    if old.expenses != new.expenses:
        units, later = revalue(cohorts, bases.before_expenses, among=part.among), units
        ledger.add({"expenses": value_of(cohorts, later - units)})
    if not bases.same_lapses:
        units, later = revalue(cohorts, bases.before_lapses, among=part.among), units
        ledger.add({"lapse_rates": value_of(cohorts, later - units)})
    if whole.same_mortality_throughout:  # all parts must have the same columns
        return ledger, _save(whole, part, cohorts, dict(zip(UNITS, units, strict=True)))

    tables = cohorts.select(earlier_default(old.mortality, new.mortality)).to_series()
    earlier = units
    if not bases.same_mortality:
        earlier = on_earlier_tables(cohorts, tables, bases.before_mortality, new.mortality, part.among)
        ledger.add({"mortality": value_of(cohorts, units - earlier)})
    own = earlier.copy()
    in_doubt = ((tables != cohorts["table"]) & cohorts["table"].is_in(list(old.mortality.tables))).to_numpy()
    if in_doubt.any():
        some = cohorts.filter(in_doubt)
        own[:, in_doubt] = on_earlier_tables(some, some["table"], bases.before_mortality, new.mortality, part.among)
    columns = dict(zip(UNITS + OWN_TABLE_UNITS, np.vstack([earlier, own]), strict=True))
    return ledger, _save(whole, part, cohorts, columns | {"earlier_table": tables.hash().to_numpy()})


def carried(cohorts: pl.DataFrame, bases: Bases) -> tuple[Floats, Floats]:
    """The unit values of opening cohorts on the closing date, and what is prepaid then."""
    if bases.new.valuation_date == bases.old.valuation_date:
        return revalue(cohorts, bases.old), np.zeros((len(TOTALS), cohorts.height))
    return carry(cohorts, bases.period)


def cohorts_in(paths: Sequence[Path], numbers: pl.Series | None = None) -> pl.DataFrame:
    """Of those stored parts: all, or those with the `numbers`, in their stored order."""
    cohorts = scan_table("cohorts", list(paths))
    wanted = cohorts if numbers is None else cohorts.filter(pl.col("cohort").is_in(numbers.implode()))
    return with_defaults(wanted.collect(), COHORT_TERMS).rechunk()


def who_is_there(cohorts: pl.DataFrame) -> list[pl.Expr]:
    """The `holder` and the `spouse`, as a number for each birth date and sex, and whether the holder lives.

    The spouse is null without a reversion.
    """

    def person(whose: str) -> pl.Expr:
        return pl.col(f"{whose}birth_date").cast(pl.Int32) * 2 + pl.col(f"{whose}sex").to_physical().cast(pl.Int32)

    spouse = pl.when(pl.col("reversion") > 0).then(person("spouse_"))
    return [person("").alias("holder"), spouse.alias("spouse"), holder_lives(cohorts).alias("holder_lives")]


def _save(whole: Bases, part: Part, cohorts: pl.DataFrame, columns: dict[str, Floats]) -> Units:
    lapse = whole.of(part.segment).old.lapse
    rows = cohorts.select(
        *map(pl.Series, columns, columns.values()),
        *who_is_there(cohorts)[:2],
        terms=cohorts[whole.compared_terms].hash_rows(),
        table=pl.col("table").hash(),
        segment=pl.lit(part.segment, pl.Enum(whole.segments)),
        renews_on=pl.when(is_renewable()).then("end_date"),
        by_share=lapse.applies & any(lapse.surrender_share),
        escalates=(pl.col("escalation") != 0) | (pl.col("step_share") != 0),
    )
    write_whole(rows, part.target)
    return Units(part.target, part.stored[0].numbers.start, part.segment)
