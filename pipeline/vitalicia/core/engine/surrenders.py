"""What a lapse pays: a share of the pricing provision, or the policy's own surrender value as it grows."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import polars as pl

from vitalicia.core.basis.accounting import TechnicalRates, on_pricing_table
from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.contracts.policy_years import Lasting, PolicyYears, mid_policy_years
from vitalicia.core.contracts.products import is_renewable
from vitalicia.core.contracts.streams import PHASES, ROUNDING, rows_of
from vitalicia.core.contracts.terms import Contracts
from vitalicia.core.engine.ahead import IN_FORCE, SURRENDERS, TODAY, Discounting, Gone, Moments, values_ahead
from vitalicia.core.engine.lives import Lives
from vitalicia.core.engine.outstanding import NO_SURRENDERS, Surrenders, lapsing, still_to_pay
from vitalicia.core.engine.persistency import NO_VALUES
from vitalicia.core.engine.timetables import MOST_TIMES, Laid, by_cohort
from vitalicia.core.numerics.arrays import Booleans, Floats, Integers
from vitalicia.errors import InputError

_PRICED_AT_ONCE = 8192  # cohorts


class _Priced(NamedTuple):
    """Some of the cohorts on their terms of sale."""

    chosen: Booleans  # among all
    forces: Floats  # as `Discounting` has them
    lasting: Lasting
    premium_share: Floats  # of the amount, which is the same for all the policies of a cohort
    runs: Iterable[Laid]


class Surrendering:
    """Of some cohorts. It keeps their pricing streams, since a run asks for surrender values at several sets of times.

    A single contract may bring its lives `as_priced`, in place of a pricing table.
    """

    def __init__(self, cohorts: pl.DataFrame, basis: Basis, as_priced: Lives | None = None) -> None:
        self.cohorts, self.basis, self.as_priced = cohorts, basis, as_priced

    @cached_property
    def contracts(self) -> Contracts:
        return Contracts.of(self.cohorts, self.basis.valuation_date, self.basis.as_of)

    def surrenders(self, lives: Lives, until: float = np.inf) -> Surrenders:
        """They are benefits, for each unit of the amount. `until` shortens them as the contract's end does."""
        lapse = self.basis.lapse
        for contracts in self.contracts.valued.where(lapse.applies) if lapse.pays and any(lapse.rates) else ():
            streams = still_to_pay(mid_policy_years(contracts, until), "lapse", lives)
            lapsing(self.contracts, self.basis)(streams)
            count = streams["count"]
            first = np.cumsum(count) - count
            streams["surrenders_from"] = first + 1
            starts = (streams["month"] + streams["phase"] / PHASES) / 12
            times = np.repeat(starts - first, count) + np.arange(count.sum())
            values = self.values(np.repeat(streams["cohort"], count), times)
            if values.any():
                return Surrenders(rows_of(streams, np.maximum.reduceat(values, first) > 0), values)
        return NO_SURRENDERS

    def values(self, cohort: Integers, times: Floats) -> Floats:
        """SV of each of those cohorts at its time, for a unit of the amount. They are sorted by cohort and time."""
        lapse = self.basis.lapse
        if lapse.surrender_growth is not None:
            own, years = self.contracts.filled("surrender_value_share", 0.0), np.maximum(times, 0.0)
            grown: Floats = own[cohort] * (1 + lapse.surrender_growth) ** (years + self.contracts.elapsed)
            return grown
        if not lapse.pays or not len(times):
            return np.zeros(len(times))
        [(value, in_force, _)] = self.priced_ahead(cohort, times)
        provisions = np.divide(value, in_force, out=np.zeros(len(times)), where=in_force > 0)
        values: Floats = self.shares(cohort, times) * np.maximum(provisions, 0.0)
        return values

    def shares(self, cohort: Integers, times: Floats) -> Floats:
        shares = np.array(self.basis.lapse.surrender_share)
        return shares.take(self._policy_years.at(cohort, np.maximum(times, 0.0)) - 1, mode="clip")

    def today(self) -> Floats:
        """For a unit of each cohort's amount: the file's, or else what a lapse would pay."""
        contracts, lapse = self.contracts, self.basis.lapse
        values = np.array(contracts.filled("surrender_value_share", 0.0))
        is_worked_out = pl.col("surrender_value_share").is_null() | (lapse.surrender_growth is not None)
        rows = np.flatnonzero(contracts.meet(lapse.applies & is_worked_out))
        values[rows] = self.values(rows, np.full(len(rows), TODAY))
        is_running = Lasting.of(contracts).ends > (ROUNDING if contracts.elapsed else -ROUNDING)
        values *= is_running & ~contracts.are("standing", "not_in_force")
        return values

    def priced_ahead(self, cohort: Integers, times: Floats, passes: Sequence[Gone] = ((),)) -> Floats:
        """For each of the `passes`, on the terms of sale: the value of what is paid after m, v(m) · L(m), and L(m).

        V(m) is the first over the second, as a share of the amount. The cohorts are among those that may lapse.
        """
        counts = np.bincount(cohort, minlength=self.cohorts.height)
        if not (asked := (counts > 0) & self._has_provision).any():
            return np.zeros((len(passes), 3, len(times)))
        if (asked & ~self.contracts.has("technical_rate")).any():
            # Reading refuses such a policy. This is for those that are revalued on the lapses of another run.
            raise InputError("surrender_share is a share of the pricing provision, and a policy has no technical_rate.")
        priced = self._kept or self._priced(asked)
        first = np.append(0, counts[priced.chosen].cumsum())
        places = slice(None) if first[-1] == len(times) else np.flatnonzero(priced.chosen[cohort])
        found, when = np.empty((len(passes), 3, first[-1])), times[places]
        for rows, lives, book in (run for run in priced.runs if first[run[0].start] < first[run[0].stop]):
            own, forces = slice(first[rows.start], first[rows.stop]), priced.forces[rows]
            moments = Moments(np.array(when[own]), first[rows.start : rows.stop + 1] - own.start)
            spread, lasts = np.diff(moments.first), Lasting._make(each[rows] for each in priced.lasting)
            (force, later, until), t = forces.T.repeat(spread, axis=1), np.maximum(moments.times, 0.0)
            discount = np.exp((later - force) * np.minimum(t, until) - later * t)
            for out, gone in zip(found, passes, strict=True):
                [ahead] = values_ahead(book, lives, lasts, moments, Discounting(NO_VALUES, forces), gone=gone)
                benefits, premiums, loadings = ahead[:SURRENDERS]
                out[0, own] = benefits + loadings + priced.premium_share[rows].repeat(spread) * premiums
                out[1, own], out[2, own] = ahead[IN_FORCE] * discount, ahead[IN_FORCE]
        if isinstance(places, slice):
            return found
        everywhere = np.zeros((len(passes), 3, len(times)))
        everywhere[..., places] = found
        return everywhere

    @cached_property
    def _policy_years(self) -> PolicyYears:
        return PolicyYears.of(self.contracts)

    @cached_property
    def _has_provision(self) -> Booleans:
        """That of renewable term is its unearned premium."""
        is_valued = ~self.contracts.are("standing", "not_in_force")
        return self.contracts.meet(self.basis.lapse.applies & ~is_renewable()) & is_valued

    @cached_property
    def _kept(self) -> _Priced | None:
        """All that may be asked for, unless their times would take too much memory."""
        priced, runs = self._priced(self._has_provision & self.contracts.has("technical_rate")), list[Laid]()
        for run in priced.runs:
            runs.append(run)
            if sum(len(book.times) for *_, book in runs) > MOST_TIMES:
                return None
        return priced._replace(runs=runs)

    def _priced(self, chosen: Booleans) -> _Priced:
        cohorts, pricing = on_pricing_table(self.cohorts if chosen.all() else self.cohorts.filter(chosen), self.basis)
        whole = Contracts.of(cohorts, pricing.valuation_date, pricing.as_of)
        rates = TechnicalRates.of(cohorts, pricing.valuation_date)
        forces = np.column_stack([np.log1p(rates.first), np.log1p(rates.later), rates.until])
        share = np.divide(whole["premium"], whole["amount"], out=np.zeros(cohorts.height), where=whole["amount"] > 0)
        runs = by_cohort(cohorts, pricing, of_one=self.as_priced, at_once=_PRICED_AT_ONCE)
        return _Priced(chosen, forces, Lasting.of(whole), share, runs)


def surrenders_of(cohorts: pl.DataFrame, lives: Lives, basis: Basis) -> Surrenders:
    return Surrendering(cohorts, basis).surrenders(lives)
