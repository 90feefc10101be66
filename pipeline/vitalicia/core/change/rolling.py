"""Values cohorts under the base scenario alone, and carries them to a later date with nothing else changed."""

from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import chain
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from vitalicia.core.basis.assumptions import SCALED_BY, Basis, Expenses, in_provision
from vitalicia.core.basis.scenarios import BASE, Scenario
from vitalicia.core.change.lapsing import OnLapse, paid_on_lapse, share_lapsing
from vitalicia.core.contracts.annuities import after_rises
from vitalicia.core.contracts.cohorts import TOTALS
from vitalicia.core.contracts.products import pays_at_maturity, pays_instalments
from vitalicia.core.contracts.schedules import Event
from vitalicia.core.contracts.streams import PHASES, ROUNDING, Records, payments_until, start_in
from vitalicia.core.contracts.terms import Contracts
from vitalicia.core.engine.lives import Lives, lives_of
from vitalicia.core.engine.outstanding import NO_SURRENDERS, Surrenders, schedules_on, still_to_pay, streams_of
from vitalicia.core.engine.projection import Projector
from vitalicia.core.engine.surrenders import Surrendering, surrenders_of
from vitalicia.core.engine.unrolling import share_payable, sizes_of
from vitalicia.core.interest.cashflows import Leg
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Booleans, Floats, Integers
from vitalicia.core.numerics.dates import as_dates, day_in_month, month_and_day, years_between
from vitalicia.frozen import frozen

Streams = Iterable[tuple[Leg, Records]]

_NO_INTEREST = Curve.flat(0.0)


def revalue(cohorts: pl.DataFrame, basis: Basis, among: int = 0) -> Floats:
    """By TOTALS and cohort: the value of one life, and of a unit of amount and of premium."""
    units: Floats = revalue_on([basis.curve], cohorts, basis, among)[0]
    return units


def revalue_on(
    curves: Sequence[Curve],
    cohorts: pl.DataFrame,
    basis: Basis,
    among: int = 0,
    lives: Lives | None = None,
    streams: Streams | None = None,
    surrenders: Surrenders = NO_SURRENDERS,
) -> Floats:
    """The same on each of a few curves, which cost no more than one, since each has a lane.

    `lives`, and `streams` with `surrenders`, replace the basis's own. `among` is as `Policies` has it.
    """
    units = np.zeros((len(curves), len(TOTALS), cohorts.height))
    if cohorts.is_empty():
        return units
    projector = Projector(basis, [Scenario(BASE, curve=curve) for curve in curves], among)
    lives = lives or lives_of(cohorts, basis.mortality, basis.valuation_date)
    if streams is None:
        streams = ((leg, some) for leg, _, some in streams_of(cohorts, lives, basis))
        surrenders = surrenders_of(cohorts, lives, basis)
    on_lapse: Streams = [("benefits", surrenders.streams)]
    values, unused = dict[Leg, Floats](), projector.blank_values(cohorts)
    for leg, some in chain(streams, on_lapse):
        if len(some):
            if leg not in values:
                values[leg] = projector.blank_values(cohorts)
            deque(projector.run(leg, some, lives, values[leg], unused, surrenders.values), maxlen=0)
    for leg, pv in values.items():
        units[:, TOTALS.index(SCALED_BY[leg])] = in_provision(leg, basis.expenses, 1.0) * pv[0, :, : len(curves)].T
    return units


def value_of(cohorts: pl.DataFrame, units: Floats) -> float:
    return float(sum((cohorts[name].to_numpy() * unit).sum() for name, unit in zip(TOTALS, units, strict=True)))


# A new extract counts a payment at time 0 if it is in advance, or if a date puts it there.
_COUNTS_AT_TIME_0 = (
    pl.when(pays_instalments())
    .then(pl.col("timing") == "advance")
    .otherwise(pl.col("end_date").is_not_null() | pl.col("start_date").is_not_null())
)


@frozen
class Period:
    """From the opening basis's valuation date to a later one."""

    opening: Basis
    end: date
    new_extract: bool  # the closing run's `as_of` is `end`, so it has payments at time 0

    @property
    def years(self) -> float:
        return float(years_between(self.opening.valuation_date, self.end))

    @property
    def schedule_years(self) -> float:
        """As schedules given in years count it. Around a leap day, that is not quite `years`."""
        as_of = self.opening.as_of
        return float(years_between(as_of, self.end) - years_between(as_of, self.opening.valuation_date))

    @property
    def restarts(self) -> bool:
        """Whether each run starts the schedules that are given in years on its own date."""
        return self.new_extract and self.opening.as_of == self.opening.valuation_date

    @property
    def rolled(self) -> Basis:
        return replace(self.opening, valuation_date=self.end)

    def lives_of(self, cohorts: pl.DataFrame) -> list[Lives]:
        """On each of its two dates."""
        return [lives_of(cohorts, self.opening.mortality, day) for day in (self.opening.valuation_date, self.end)]

    def may_pay(self, contracts: Contracts) -> Booleans:
        """All but the annuities that have only instalments on real dates, and none on any of its days."""
        before, by_its_end = (
            payments_until(contracts.first_day, day, 12 // contracts.per_year)
            for day in (self.opening.valuation_date - timedelta(1), self.end)
        )
        is_bare = contracts.by_calendar & ~contracts.has_death_benefit & (contracts["premium"] == 0)
        pays: Booleans = ~is_bare | (by_its_end > before)
        return pays

    def accumulation(self, times: Floats | float) -> Floats:
        """What 1 at each time from the opening date is worth on the closing date, at the opening forward rates."""
        return self.opening.curve.discount(times) / self.opening.curve.discount(self.years)

    def forward_discount(self, times: Floats) -> Floats:
        return self.accumulation(times + self.years)


class Boundary(NamedTuple):
    """What the closing date cuts through, as unit values: by TOTALS and cohort."""

    still_due: Floats  # on that very date, and counted by the closing run
    final: Floats  # the part of that which is a contract's last benefit
    prepaid: Floats  # where schedules restart: what fell due, less the period's share of a year's payments


@frozen
class Rolled:
    units: Floats  # on the closing date and the opening curve, for lives taken as still alive
    boundary: Boundary
    steps: dict[str, float]
    unit_steps: dict[str, Floats]  # the same by TOTALS and cohort, but for their `opening_shares`
    past_the_table: int  # policyholders who cannot be alive on the closing date
    expected_claims: float  # on the period's deaths, without interest or expenses
    on_lapse: OnLapse


@dataclass(frozen=True)
class _Forward(Curve):
    years: float = 0.0

    def discount(self, time: ArrayLike) -> Floats:
        return super().discount(np.add(time, self.years)) / super().discount(self.years)


def roll(cohorts: pl.DataFrame, opening_value: float, period: Period, among: int = 0) -> Rolled:
    opening, rolled, curve = period.opening, period.rolled, period.opening.curve
    lives, later = period.lives_of(cohorts)
    fallen_due, boundary = _cut(cohorts, lives, later, period)
    surrendering = Surrendering(cohorts, opening)
    surrendered = surrendering.surrenders(lives, until=period.schedule_years)
    on_lapse = paid_on_lapse(surrendering, boundary.final[TOTALS.index("amount")] > 0, period.years)
    del surrendering  # its streams would add to the peak of memory
    due = [(leg, some) for leg, _, some in fallen_due]
    paid, discounted = revalue_on([_NO_INTEREST, curve], cohorts, opening, among, lives, due, surrendered)
    with_interest = discounted * period.accumulation(0.0)

    is_flat = len(set(curve.rates)) == 1
    forward = curve if is_flat else _Forward(curve.maturities, curve.rates, curve.shift, curve.twist, period.years)
    units, on_forwards = revalue_on([curve, forward], cohorts, rolled, among, later)
    aged_exactly = on_forwards
    if opening.mortality.age_basis != "exact":
        [aged_exactly] = revalue_on([forward], cohorts, rolled, among, _older(lives, period.years))
    alive = aged_exactly + boundary.still_due
    # What those who were expected to lapse are worth, had they stayed.
    persistency = alive * (share_lapsing(cohorts, opening, period.years) if any(opening.lapse.rates) else 0.0)
    unit_steps = {
        "unwind": paid - with_interest,
        "payments": boundary.prepaid - paid,
        "survivorship": alive + with_interest - persistency,
        "persistency": persistency,
        "age_rounding": on_forwards - aged_exactly,
        "roll_down": units - on_forwards,
        "as_of": -boundary.prepaid,
    }
    shares = opening_shares(period)
    steps = {step: value_of(cohorts, each) + shares.get(step, 0) * opening_value for step, each in unit_steps.items()}
    past_the_table = (lives.years_left(lives.holder) > 0) & (later.years_left(later.holder) <= 0)
    units = units + boundary.still_due
    claims = 0.0
    if cover := [(leg, some) for leg, event, some in fallen_due if event == "death"]:
        # Savings that mature in the period pay their amount anyway, so a death costs only what it pays beyond that.
        matures = cohorts.select(pays_at_maturity()).to_series().to_numpy() & (units[TOTALS.index("amount")] == 0)
        for _, some in cover:
            for name in ("size", "floor"):
                some[name] -= matures[some["cohort"]]
        bare = replace(opening, expenses=Expenses())
        claims = value_of(cohorts, revalue_on([_NO_INTEREST], cohorts, bare, 0, lives, cover)[0])
    too_old = int(cohorts["lives"].to_numpy()[past_the_table].sum())
    return Rolled(units, boundary, steps, unit_steps, too_old, claims, on_lapse)


def carry(cohorts: pl.DataFrame, period: Period) -> tuple[Floats, Floats]:
    """Of `roll`, only the `units` and what is `prepaid`."""
    lives, later = period.lives_of(cohorts)
    _, boundary = _cut(cohorts, lives, later, period)
    [units] = revalue_on([period.opening.curve], cohorts, period.rolled, lives=later)
    return units + boundary.still_due, boundary.prepaid


def opening_shares(period: Period) -> dict[str, float]:
    """What the steps have of the opening value, besides their `unit_steps`."""
    growth = float(period.accumulation(0.0))
    return {"unwind": growth - 1, "survivorship": -growth}


def _older(lives: Lives, years: float) -> Lives:
    holder, spouse = lives.holder.copy(), lives.spouse.copy()
    holder["age"] += years
    spouse["age"] += years
    return replace(lives, holder=holder, spouse=spouse)


def _cut(
    cohorts: pl.DataFrame, lives: Lives, later: Lives, period: Period
) -> tuple[list[tuple[Leg, Event, Records]], Boundary]:
    """The opening streams up to the closing date. A payment on that date is not made if the closing run counts it."""
    counts_at_time_0, has_start_date, recurs = (
        cohorts.select(
            counts=_COUNTS_AT_TIME_0, has_start=pl.col("start_date").is_not_null(), recurs=pays_instalments()
        )
        .to_numpy()
        .T
    )
    holder_alive, spouse_alive = (later.years_left(whose) > 0 for whose in (later.holder, later.spouse))
    fallen_due, boundary = list[tuple[Leg, Event, Records]](), Boundary(*np.zeros((3, len(TOTALS), cohorts.height)))

    def note(units: Floats, leg: Leg, streams: Records, payment: Integers, times: Floats | Booleans) -> None:
        """Adds that payment of each stream, so many times."""
        streams, payment, times = streams[times != 0], payment[times != 0], times[times != 0]
        cohort, sizes = streams["cohort"], sizes_of(streams, payment + 1)[np.cumsum(payment + 1) - 1]
        sizes *= in_provision(leg, period.opening.expenses, 1.0)
        shares = share_payable(streams, payment, holder_alive[cohort], spouse_alive[cohort])
        units[TOTALS.index(SCALED_BY[leg]), cohort] += sizes * shares * times

    for leg, event, scheduled in schedules_on(cohorts, period.opening, period.may_pay):
        streams = still_to_pay(scheduled, event, lives)
        if event == "death":
            streams = _cover_given(streams, period.schedule_years)
        else:
            cohort, dated, is_benefit = streams["cohort"], streams["day"] > 0, leg == "benefits"
            made, last_is_on_the_day = _payments_made(streams, period)
            if period.new_extract:
                # Of payments on real dates, only those counted from a start date wait.
                waits = np.where(
                    dated, has_start_date[cohort] & is_benefit, counts_at_time_0[cohort] | (not is_benefit)
                )
                waits &= last_is_on_the_day
                made = made - waits
                note(boundary.still_due, leg, streams, made, waits)
                note(boundary.final, leg, streams, made, waits & is_benefit & (made + 1 == streams["count"]))
            if period.restarts:
                in_payment = ~dated & ((recurs[cohort] & (streams["vests"] <= 0)) | (not is_benefit))
                earned = np.minimum(period.schedule_years * 12 / streams["every"], streams["count"])
                excess = np.where(in_payment & (np.abs(made - earned) > ROUNDING), made - earned, 0.0)
                note(boundary.prepaid, leg, streams, np.minimum(earned.astype(np.int64), streams["count"] - 1), excess)
            streams["count"] = made
        fallen_due.append((leg, event, streams[streams["count"] > 0]))
    return fallen_due, boundary


def _payments_made(streams: Records, period: Period) -> tuple[Integers, Booleans]:
    """How many fall up to the closing date, and whether the last is on it."""
    dated, every = streams["day"] > 0, streams["every"]
    end_month = month_and_day(period.end)[0]
    months = end_month - month_and_day(period.opening.valuation_date)[0] - streams["month"]
    by_dates = (months - (day_in_month(end_month, streams["day"]) > as_dates(period.end))) // every
    months_in_years = 12 * period.schedule_years - streams["month"] - streams["phase"] / PHASES
    by_years = np.floor((months_in_years + ROUNDING) / every).astype(np.int64)
    made = np.where(dated, by_dates, by_years) + 1
    on_the_date = (months % every == 0) & (day_in_month(end_month, streams["day"]) == as_dates(period.end))
    on_the_day = np.where(dated, on_the_date, np.abs(months_in_years - by_years * every) < ROUNDING)
    return np.clip(made, 0, streams["count"]), on_the_day & (made > 0) & (made <= streams["count"])


def _cover_given(streams: Records, years: float) -> Records:
    """The periods of cover that end in time, and the part of the next: its deaths are paid in the middle of it."""
    first_paid = (streams["month"] + streams["phase"] / PHASES) / 12
    ended = np.clip(np.floor(years - first_paid - streams["covers_after"] + ROUNDING) + 1, 0, streams["count"])
    opens = first_paid + ended - streams["covers_before"]
    under_way = streams.copy()
    # Only a loan's balance has a growth, and it is taken in the middle of the part that has been covered.
    earlier = (streams["growth"] != 0) * (years - opens - streams["covers_before"] - streams["covers_after"]) / 2
    under_way["size"] = after_rises(streams, ended + earlier)
    under_way["count"] = (ended < streams["count"]) & (years - opens > ROUNDING)
    under_way["covers_before"] = under_way["covers_after"] = (years - opens) / 2
    start_in(under_way, (opens + years) / 2, today_counts=True)
    streams["count"] = ended
    return np.concatenate([streams, under_way])
