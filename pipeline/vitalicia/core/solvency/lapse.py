"""The lapse charges of every future year, each as a valuation on that day would find it.

A shock that starts at T changes W(t) / W(T) alone, so it needs no projection of its own. The surrenders of the policy
year under way at T are worked out afresh, since a lapse charge is the small difference between them and the provision.
Each policy is tested as a whole, over all the states that its lives may be in.
"""

from collections.abc import Sequence

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import SCALED_BY, Basis
from vitalicia.core.basis.scenarios import BASE, Scenario
from vitalicia.core.contracts.policy_years import Lasting, PolicyYears
from vitalicia.core.contracts.terms import Contracts
from vitalicia.core.engine.ahead import IN_FORCE, STAYING, SURRENDERS, TODAY, Discounting, Moments, values_ahead
from vitalicia.core.engine.lives import Lives
from vitalicia.core.engine.outstanding import lapsing
from vitalicia.core.engine.persistency import persistency
from vitalicia.core.engine.surrenders import surrender_values, surrender_values_today, surrenders_of
from vitalicia.core.engine.timetables import ByCohort, by_cohort
from vitalicia.core.interest.cashflows import LEGS
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Floats, Integers
from vitalicia.core.solvency.risk_margin import HORIZON
from vitalicia.core.solvency.rules import LAPSE_SHOCKS

_BENEFITS = LEGS.index("benefits")
_YEARS_AT_ONCE = 30_000  # of all the cohorts together, which bounds the memory
_NOBODY = 1e-250
_ENOUGH_YEARS = 15  # at a rate that the shock takes to 1, next to nobody is left after these on the base rates either


def lapse_charges_by_year(
    cohorts: pl.DataFrame,
    policies: pl.DataFrame,
    basis: Basis,
    shocks: Sequence[Scenario],
    mass: float,
    curves: Sequence[Curve],
) -> Floats:
    """By curve, year and LAPSE_SHOCKS, discounted to time 0. The `shocks` are up and down.

    `policies` has each one's `row` among the cohorts, and its `amount`, `premium` and `lives`.
    """
    charges = np.zeros((len(curves), HORIZON, len(LAPSE_SHOCKS)))
    lapses = cohorts.with_columns(lapses=basis.lapse.applies)["lapses"]
    rows = policies.filter(lapses.gather(policies["row"])).sort("row", maintain_order=True)
    cohorts, owner = cohorts.filter(lapses), (lapses.to_numpy().cumsum() - 1)[rows["row"].to_numpy()]
    money = rows.select(SCALED_BY[leg] for leg in LEGS).to_numpy().T
    # A rate of 1 would leave nobody to start a later shock from, so each such year leaves a trace.
    ends_all = np.array(basis.lapse.rates) * shocks[0].lapse_factor >= 1
    trace = _NOBODY ** (0.9 / (1 + ends_all.sum() + _ENOUGH_YEARS * ends_all[-1:].sum()))
    shocked = persistency(basis.lapse, [Scenario(BASE), *shocks], float(trace) * ends_all.any())
    for some, lives, book in by_cohort(cohorts, basis, surrenders_of) if rows.height else ():
        run_off = _RunOff(cohorts[some], lives, book._replace(lapses=shocked), basis)
        marks = np.searchsorted(run_off.first, np.arange(0, run_off.first[-1], _YEARS_AT_ONCE))
        for start, stop in zip(marks, [*marks[1:], some.stop - some.start], strict=True):
            own = slice(*np.searchsorted(owner, [some.start + start, some.start + stop]))
            cohort = owner[own] - some.start
            first, years = run_off.first[cohort] - run_off.first[start], np.diff(run_off.first)[cohort]
            for by_year, curve in zip(charges, curves, strict=True):
                _add_rises(by_year, run_off.changes(start, stop, curve), money[:, own], first, years)
    charges[..., LAPSE_SHOCKS.index("lapse_mass")] *= mass
    return charges


def _add_rises(by_year: Floats, changes: Floats, money: Floats, first: Integers, years: Integers) -> None:
    for year in range(years.max(initial=0)):
        if (years <= year).any():
            money, first, years = money[:, years > year], first[years > year], years[years > year]
        by_year[year] += np.maximum((changes.take(first + year, axis=2) * money).sum(axis=1), 0.0).sum(axis=1)


class _RunOff:
    """A row for each cohort and each whole year T at which it may be in force."""

    def __init__(self, cohorts: pl.DataFrame, lives: Lives, book: ByCohort, basis: Basis) -> None:
        contracts = Contracts.of(cohorts, basis.valuation_date, basis.as_of)
        self.lives, self.book, self.lasting = lives, book, Lasting.of(contracts)
        lapsing(contracts, basis)(self.lasting.streams)
        left = np.maximum(lives.years_left(lives.holder), lives.years_left(lives.spouse))
        ends = np.minimum(self.lasting.ends, np.maximum(left, self.lasting.certain_until))
        years = np.maximum(np.ceil(ends), 1).astype(np.int64)
        self.first, cohort = np.append(0, years.cumsum()), np.repeat(np.arange(len(years)), years)
        year = (np.arange(len(cohort)) - self.first[cohort]).astype(float)

        policy_years = PolicyYears.of(contracts)
        turns = policy_years.anniversary[cohort] + policy_years.at(cohort, year) - policy_years.current[cohort]
        closes = np.clip(np.minimum(turns, self.lasting.ends[cohort]), year, year + 1)
        # T, and the middle and the end of what is then left of the policy year.
        self.moments = np.column_stack([np.where(year > 0, year, TODAY), (year + closes) / 2, closes])
        paid = surrender_values(cohorts, basis, np.repeat(cohort, 2), self.moments[:, :2].ravel())
        self.at_once, self.in_the_year = paid.reshape(-1, 2).T
        # Where a lapse is taken to pay nothing, a surrender value in the file is still owed in a mass lapse.
        from_today = year == 0 if basis.lapse.pays else slice(None)
        self.at_once[from_today] = surrender_values_today(cohorts, basis)[cohort[from_today]]

    def changes(self, start: int, stop: int, curve: Curve) -> Floats:
        """By shock, leg and row of those cohorts: what it adds to the provision of a unit. In the last, all leave."""
        rows = slice(self.first[start], self.first[stop])
        times, first = self.moments[rows], 3 * (np.clip(self.first, rows.start, rows.stop) - rows.start)
        discounting = Discounting(curve.discount(self.book.times))
        found = values_ahead(self.book, self.lives, self.lasting, Moments(times.ravel(), first), discounting, lanes=3)
        now, middle, close = np.moveaxis(found.reshape(*found.shape[:2], -1, 3), -1, 0)
        today, then = curve.discount(np.maximum(times[:, 0], 0.0)), curve.discount(times[:, 1])

        stays, values = now[:, STAYING], now[:, :SURRENDERS]
        surrender = self.in_the_year[rows] * then * middle[0, IN_FORCE] * self.book.in_provision[_BENEFITS]
        values[:, _BENEFITS] += close[:, SURRENDERS] + surrender * (stays - close[:, STAYING])
        base, shocked = values[0], values[1:] / np.maximum(stays[1:, np.newaxis], _NOBODY) * stays[0]
        left = np.zeros_like(base)
        left[_BENEFITS] = self.at_once[rows] * today * now[0, IN_FORCE] * stays[0]
        changes: Floats = np.concatenate([shocked, [left]]) - base
        return changes
