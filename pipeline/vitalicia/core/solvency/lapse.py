"""The lapse charges of every future year, each as a valuation on that day would find it.

A shock that starts at T changes W(t) / W(T) alone, so it needs no projection of its own. The surrenders of the policy
year under way at T are worked out afresh, since a lapse charge is the small difference between them and the provision.
A couple is tested in each state of its lives.
"""

from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np
import polars as pl

from vitalicia.core.basis.assumptions import SCALED_BY
from vitalicia.core.basis.scenarios import BASE, Scenario
from vitalicia.core.contracts.events import spouse_lives
from vitalicia.core.contracts.policy_years import Lasting, PolicyYears
from vitalicia.core.contracts.terms import Contracts
from vitalicia.core.engine.ahead import IN_FORCE, STAYING, SURRENDERS, TODAY, Discounting, Gone, Moments, values_ahead
from vitalicia.core.engine.lives import Lives
from vitalicia.core.engine.outstanding import lapsing
from vitalicia.core.engine.persistency import persistency
from vitalicia.core.engine.surrenders import Surrendering, surrenders_of
from vitalicia.core.engine.timetables import ByCohort, Laid, by_cohort
from vitalicia.core.interest.cashflows import LEGS
from vitalicia.core.interest.curve import Curve
from vitalicia.core.numerics.arrays import Booleans, Floats, Integers
from vitalicia.core.solvency.risk_margin import HORIZON
from vitalicia.core.solvency.rules import LAPSE_SHOCKS

_BENEFITS = LEGS.index("benefits")
_YEARS_AT_ONCE = 30_000  # of all the cohorts together, which bounds the memory
_NOBODY = 1e-250
_NOISE = 1e-12  # a smaller chance of a state is lost in the subtraction that gives it
_PASSES: tuple[Gone, ...] = ((), ("spouse",), ("holder", "guarantee"))
_GUARANTEE_PASSES: tuple[Gone, ...] = (("holder",), ("holder", "spouse"), ("spouse", "guarantee"))
_ENOUGH_YEARS = 15  # at a rate that the shock takes to 1, next to nobody is left after these on the base rates either


def lapse_charges_by_year(
    surrendering: Surrendering,
    policies: pl.DataFrame,
    shocks: Sequence[Scenario],
    mass: float,
    curves: Sequence[Curve],
    laid: Sequence[Laid] = (),
    owed: Floats | None = None,
) -> Floats:
    """By curve, year and LAPSE_SHOCKS, discounted to time 0. The `shocks` are up and down.

    `policies` has each one's `row` among the cohorts, and its `amount`, `premium` and `lives`. Give the cohorts as they
    are `laid`, and the surrender values that are `owed` today, if they are at hand.
    """
    cohorts, basis = surrendering.contracts.cohorts, surrendering.basis
    lapses = cohorts.with_columns(lapses=basis.lapse.applies)["lapses"].to_numpy()
    is_couple = cohorts.with_columns(is_couple=spouse_lives(cohorts))["is_couple"].to_numpy()
    guarantee = (pl.col("guarantee_years") > 0) | pl.col("guarantee_end_date").is_not_null()
    has_heirs = cohorts.select(guarantee.fill_null(False)).to_series().to_numpy()  # which take twice the passes
    kinds = (_RunOff, ~is_couple), (_CouplesRunOff, is_couple & ~has_heirs), (_CouplesRunOff, is_couple & has_heirs)
    owed = surrendering.today() if owed is None else owed
    rows = policies.sort("row", maintain_order=True)
    owner, money = rows["row"].to_numpy(), rows.select(SCALED_BY[leg] for leg in LEGS).to_numpy().T
    # A rate of 1 would leave nobody to start a later shock from, so each such year leaves a trace.
    ends_all = np.array(basis.lapse.rates) * shocks[0].lapse_factor >= 1
    trace = _NOBODY ** (0.9 / (1 + ends_all.sum() + _ENOUGH_YEARS * ends_all[-1:].sum()))
    shocked = persistency(basis.lapse, [Scenario(BASE), *shocks], float(trace) * ends_all.any())
    charges = np.zeros((len(curves), HORIZON, len(LAPSE_SHOCKS)))
    for some, lives, book in (laid or by_cohort(cohorts, basis, surrenders_of)) if lapses[owner].any() else ():
        for kind, of_kind in kinds:
            if (chosen := (lapses & of_kind)[some]).any():
                run_off = kind(surrendering, some, chosen, lives, book._replace(lapses=shocked), owed[some])
                _add_charges(charges, run_off, owner.astype(np.int64) - some.start, money, curves)
    charges[..., LAPSE_SHOCKS.index("lapse_mass")] *= mass
    return charges


def _add_charges(charges: Floats, run_off: "_RunOff", owner: Integers, money: Floats, curves: Sequence[Curve]) -> None:
    marks = np.searchsorted(run_off.first, np.arange(0, run_off.first[-1], _YEARS_AT_ONCE))
    for start, stop in zip(marks, [*marks[1:], len(run_off.first) - 1], strict=True):
        own = slice(*np.searchsorted(owner, [start, stop]))
        first, years = run_off.first[owner[own]] - run_off.first[start], np.diff(run_off.first)[owner[own]]
        for by_year, curve in zip(charges, curves, strict=True) if years.any() else ():
            changes = run_off.changes(start, stop, curve)
            # A cohort may have any number of policies.
            for some in np.array_split(np.arange(len(years)), 1 + years.sum() // (2 * _YEARS_AT_ONCE)):
                _add_rises(by_year, changes, money[:, own][:, some], first[some], years[some])


def _add_rises(by_year: Floats, changes: Floats, money: Floats, first: Integers, years: Integers) -> None:
    year = np.arange(years.sum()) - np.repeat(years.cumsum() - years, years)
    rises = np.einsum("slr,lr->sr", changes.take(first.repeat(years) + year, axis=2), money.repeat(years, axis=1))
    for place, each in enumerate(np.maximum(rises, 0.0)):
        by_year[:, place % len(LAPSE_SHOCKS)] += np.bincount(year, each, HORIZON)


class _RunOff:
    """A row for each `chosen` cohort and each whole year T at which it may be in force."""

    def __init__(
        self, surrendering: Surrendering, some: slice, chosen: Booleans, lives: Lives, book: ByCohort, owed: Floats
    ) -> None:
        basis = surrendering.basis
        contracts = Contracts.of(surrendering.cohorts[some], basis.valuation_date, basis.as_of)
        self.lives, self.book, self.lasting = lives, book, Lasting.of(contracts)
        lapsing(contracts, basis)(self.lasting.streams)
        left = np.maximum(lives.years_left(lives.holder), lives.years_left(lives.spouse))
        ends = np.minimum(self.lasting.ends, np.maximum(left, self.lasting.certain_until))
        years = np.maximum(np.ceil(ends), 1).astype(np.int64) * chosen
        self.first, cohort = np.append(0, years.cumsum()), np.repeat(np.arange(len(years)), years)
        year = (np.arange(len(cohort)) - self.first[cohort]).astype(float)
        self.discount = cache(lambda curve: curve.discount(book.times))
        self.surrendering, self.offset, self.basis, self.cohort = surrendering, some.start, basis, cohort

        # Where a lapse is taken to pay nothing, a surrender value in the file is still owed in a mass lapse.
        self.moments = np.where(year > 0, year, TODAY)[:, np.newaxis]
        self.at_once, self.in_the_year = owed[cohort], np.zeros(len(year))
        if basis.lapse.pays:
            policy_years = PolicyYears.of(contracts)
            turns = policy_years.anniversary[cohort] + policy_years.at(cohort, year) - policy_years.current[cohort]
            closes = np.clip(np.minimum(turns, self.lasting.ends[cohort]), year, year + 1)
            # T, and the middle and the end of what is then left of the policy year.
            self.moments = np.column_stack([self.moments, (year + closes) / 2, closes])
            paid = surrendering.values(np.repeat(cohort + self.offset, 2), self.moments[:, :2].ravel())
            self.at_once, self.in_the_year = np.where(year > 0, paid[::2], self.at_once), paid[1::2]

    def changes(self, start: int, stop: int, curve: Curve) -> Floats:
        """By shock, leg and row of those cohorts: what it adds to the provision of a unit. In the last, all leave."""
        rows = slice(self.first[start], self.first[stop])
        found = self._ahead(rows, self.moments[rows], curve)
        return self._changes(rows, found, self.at_once[rows], self.in_the_year[rows], curve)

    def _ahead(self, rows: slice, times: Floats, curve: Curve, gone: Gone = ()) -> Floats:
        """By moment of a row, lane, column and row."""
        first = times.shape[1] * (np.clip(self.first, rows.start, rows.stop) - rows.start)
        moments, discounting = Moments(times.ravel(), first), Discounting(self.discount(curve))
        found = values_ahead(self.book, self.lives, self.lasting, moments, discounting, lanes=3, gone=gone)
        return np.moveaxis(found.reshape(*found.shape[:2], *times.shape), -1, 0)

    def _changes(self, rows: slice, found: Floats, at_once: Floats, in_the_year: Floats, curve: Curve) -> Floats:
        times, now = self.moments[rows], found[0]
        stays, values = now[:, STAYING], now[:, :SURRENDERS]
        if self.basis.lapse.pays:
            middle, close = found[1:]
            paid = in_the_year * curve.discount(times[:, 1]) * middle[0, IN_FORCE] * self.book.in_provision[_BENEFITS]
            values[:, _BENEFITS] += close[:, SURRENDERS] + paid * (stays - close[:, STAYING])
        today = curve.discount(np.arange(HORIZON))[times[:, 0].astype(np.int64)]
        changes = np.zeros(values.shape)
        changes[:-1] = values[1:] * (stays[0] / np.maximum(stays[1:], _NOBODY))[:, np.newaxis]
        changes[-1, _BENEFITS] = at_once * today * now[0, IN_FORCE] * stays[0]
        changes -= values[0]
        return changes


class _CouplesRunOff(_RunOff):
    """The same in each state at T, times its chance: both alive, the holder alone, and the spouse alone.

    A guarantee adds two states, in which it pays a dead holder's heirs, with the spouse alive or not.
    """

    @cached_property
    def passes(self) -> tuple[Gone, ...]:
        return _PASSES + _GUARANTEE_PASSES if self.lasting.certain_until[self.cohort].any() else _PASSES

    def changes(self, start: int, stop: int, curve: Curve) -> Floats:
        """By state and shock, leg and row."""
        rows = slice(self.first[start], self.first[stop])
        passes = np.array([self._ahead(rows, self.moments[rows], curve, gone) for gone in self.passes])
        alive = passes[:, 0, 0, IN_FORCE]
        found = _by_state(passes, alive)
        found[..., STAYING, :] = passes[0, ..., STAYING, :]
        at_once, in_the_year = (np.tile(each[rows], (len(found), 1)) for each in (self.at_once, self.in_the_year))
        if any(self.basis.lapse.surrender_share):
            later, in_the_year, found[:, -1, :, SURRENDERS] = self._shares_by_state(rows, alive, curve)
            at_once = np.where(self.moments[rows, 0] > 0, later, at_once)
        states = zip(found, at_once, in_the_year, strict=True)
        return np.concatenate([self._changes(rows, state, now, soon, curve) for state, now, soon in states])

    def _shares_by_state(self, rows: slice, alive: Floats, curve: Curve) -> tuple[Floats, Floats, Floats]:
        """SV at T and in the rest of that policy year, and by lane the value of the surrenders of the later ones.

        A valuation at T knows who is alive, and works out every later pricing provision from that.
        """
        cohort, opens = self.cohort[rows], self.moments[rows, 2]
        years_left = self.first[cohort + 1] - np.arange(rows.start, rows.stop)
        closes = np.where(years_left > 1, np.roll(opens, -1), np.clip(self.lasting.ends[cohort], opens, opens + 1))
        middles = (opens + closes) / 2  # of the policy year that begins in each row
        now, soon, later = (self._priced(cohort, times) for times in (*self.moments[rows, :2].T, middles))
        priced_alive = now[:, -1]

        ahead = np.array(
            [self._ahead(rows, np.column_stack([opens, middles, closes]), curve, gone) for gone in self.passes]
        )
        leaving = (ahead[0, 0, :, STAYING] - ahead[0, 2, :, STAYING]) * curve.discount(middles)
        at_once, in_the_year = (_surrender_values(each, priced_alive) for each in (now, soon))
        in_force, surrenders = ahead[:, 1, 0, IN_FORCE], np.zeros((len(at_once), *leaving.shape))
        for wait in range(years_left.max(initial=0)):
            row = np.flatnonzero(years_left > wait)
            paid = _surrender_values(later[:, :2].take(row + wait, axis=-1), priced_alive[:, row])
            paid *= _by_state(in_force[:, row + wait], alive[:, row])
            surrenders[..., row] += paid[:, np.newaxis] * leaving[:, row + wait]
        surrenders *= self.book.in_provision[_BENEFITS]
        return at_once, in_the_year, surrenders

    def _priced(self, cohort: Integers, times: Floats) -> Floats:
        """As `priced_ahead`, of the share that a lapse pays."""
        priced = self.surrendering.priced_ahead(cohort + self.offset, times, self.passes)
        priced[:, 0] *= self.surrendering.shares(cohort + self.offset, times)
        return priced


def _by_state(passes: Floats, alive: Floats) -> Floats:
    """From what each pass gives for the time after T, and its L at T. The rows are the last axis."""
    holder_or_heirs, spouse_dead = alive[1], 1 - alive[2]
    holder, spouse = passes[1] * spouse_dead, passes[2] * (1 - holder_or_heirs)
    both = passes[0] - holder - spouse
    if len(passes) == len(_PASSES):
        return np.array([both, holder, spouse])
    heirs = holder_or_heirs - alive[5]
    heirs_alone = passes[4] * heirs * spouse_dead
    heirs_and_spouse = passes[3] * heirs - heirs_alone
    return np.array([both - heirs_and_spouse, holder - heirs_alone, spouse, heirs_and_spouse, heirs_alone])


def _surrender_values(priced: Floats, alive: Floats) -> Floats:
    value, in_force = _by_state(priced[:, :2], alive).swapaxes(0, 1)
    values: Floats = np.divide(np.maximum(value, 0.0), in_force, out=np.zeros(value.shape), where=in_force > _NOISE)
    return values
